//! Gives each camera a material with the lights that it sees. `lights.wgsl` reads them.

use bevy::camera::visibility::RenderLayers;
use bevy::camera::{Exposure, Hdr};
use bevy::ecs::entity::EntityHashMap;
use bevy::light::{AmbientLight, GlobalAmbientLight};
use bevy::prelude::*;
use bevy::render::renderer::{RenderDevice, RenderQueue};
use bevy::render::view::{ExtractedView, Tonemapping};
use bevy::render::{Extract, Render, RenderStartup};
use curvetext::{Material, wgpu};

use super::extract::{self, Extracted};
use super::painter::Painter;
use super::phases::ViewMaterial;
use crate::CurveTextSystems;

/// A camera's texts take this many lights: the directional ones, and then the nearest.
const MAX_LIGHTS: usize = 32;

#[derive(Resource, Default)]
struct Lights {
    /// The uniform of each camera that sees lit text.
    values: EntityHashMap<Vec<Vec4>>,
    bound: EntityHashMap<(wgpu::Buffer, Material)>,
    /// Made when the first lit text is seen.
    shader: Option<(wgpu::BindGroupLayout, Option<Material>)>,
}

pub(super) fn add(render: &mut SubApp) {
    render
        .add_systems(RenderStartup, |mut commands: Commands| {
            commands.insert_resource(Lights::default())
        })
        .init_resource::<Lights>()
        .add_systems(
            ExtractSchedule,
            extract_lights
                .in_set(CurveTextSystems::Extract)
                .after(extract::world),
        )
        .add_systems(Render, upload.in_set(CurveTextSystems::Queue));
}

fn linear(color: Color) -> Vec3 {
    color.to_linear().to_vec3()
}

fn extract_lights(
    mut lights: ResMut<Lights>,
    extracted: Res<Extracted>,
    cameras: Extract<
        Query<
            (
                &GlobalTransform,
                Option<&Exposure>,
                Option<&AmbientLight>,
                Option<&RenderLayers>,
                Option<&Tonemapping>,
                Has<Hdr>,
            ),
            With<Camera3d>,
        >,
    >,
    sources: Extract<
        Query<(
            AnyOf<(&DirectionalLight, &PointLight, &SpotLight)>,
            &GlobalTransform,
            &ViewVisibility,
            Option<&RenderLayers>,
        )>,
    >,
    ambient: Extract<Option<Res<GlobalAmbientLight>>>,
) {
    const SPHERE: f32 = 4.0 * std::f32::consts::PI;
    lights.values.clear();
    for (&entity, _) in extracted
        .cameras
        .iter()
        .filter(|(_, camera)| camera.texts.iter().any(|text| text.is_lit))
    {
        let Ok((eye, exposure, own_ambient, layers, tonemapping, is_hdr)) = cameras.get(entity)
        else {
            continue;
        };
        let exposure = exposure.copied().unwrap_or_default().exposure();
        let seen = sources.iter().filter(|light| {
            light.2.get()
                && light
                    .3
                    .unwrap_or_default()
                    .intersects(layers.unwrap_or_default())
        });
        let mut all: Vec<_> = seen
            .map(|(kinds, transform, ..)| {
                let within = |range: f32| transform.translation().extend(range.powi(-2).max(1e-18));
                let (place, color, cone) = match kinds {
                    (Some(sun), ..) => (
                        transform.back().extend(0.0),
                        linear(sun.color) * sun.illuminance,
                        Vec4::W,
                    ),
                    (_, Some(bulb), _) => (
                        within(bulb.range),
                        linear(bulb.color) * bulb.intensity / SPHERE,
                        Vec4::W,
                    ),
                    (.., Some(spot)) => {
                        let (inner, outer) = (spot.inner_angle.cos(), spot.outer_angle.cos());
                        let cone = transform.forward().extend(-outer) / (inner - outer).max(1e-4);
                        (
                            within(spot.range),
                            linear(spot.color) * spot.intensity / SPHERE,
                            cone,
                        )
                    }
                    _ => default(),
                };
                [place, (color * exposure).extend(cone.w), cone]
            })
            .collect();
        let distance = |light: &[Vec4; 3]| {
            if light[0].w > 0.0 {
                light[0].truncate().distance(eye.translation())
            } else {
                -1.0
            }
        };
        all.sort_by(|a, b| distance(a).total_cmp(&distance(b)));
        all.truncate(MAX_LIGHTS);
        let global = ambient
            .as_ref()
            .map_or(Vec3::ZERO, |light| linear(light.color) * light.brightness);
        let around =
            own_ambient.map_or(global, |light| linear(light.color) * light.brightness) * exposure;
        let maps_tones = !is_hdr
            && tonemapping
                .is_some_and(|each| !matches!(each, Tonemapping::None | Tonemapping::Linear));
        let settings = Vec4::new(all.len() as f32, f32::from(maps_tones), 0.0, 0.0);
        lights.values.insert(
            entity,
            [&[around.extend(0.0), settings], all.as_flattened()].concat(),
        );
    }
}

fn upload(
    mut commands: Commands,
    mut lights: ResMut<Lights>,
    painter: Res<Painter>,
    (device, queue): (Res<RenderDevice>, Res<RenderQueue>),
    views: Query<(Entity, &ExtractedView), With<Camera3d>>,
) {
    let (
        Lights {
            values,
            bound,
            shader,
        },
        device,
    ) = (&mut *lights, device.wgpu_device());
    bound.retain(|camera, _| values.contains_key(camera));
    for (entity, view) in &views {
        let camera = view.retained_view_entity.main_entity.id();
        let Some(values) = values.get(&camera) else {
            continue;
        };
        if !bound.contains_key(&camera) {
            let (layout, material) = shader.get_or_insert_with(|| (layout(device), None));
            let buffer = device.create_buffer(&wgpu::BufferDescriptor {
                label: Some("curvetext lights"),
                size: size_of::<[Vec4; 2 + 3 * MAX_LIGHTS]>() as u64,
                usage: wgpu::BufferUsages::UNIFORM | wgpu::BufferUsages::COPY_DST,
                mapped_at_creation: false,
            });
            let entries = [wgpu::BindGroupEntry {
                binding: 0,
                resource: buffer.as_entire_binding(),
            }];
            let group = device.create_bind_group(&wgpu::BindGroupDescriptor {
                label: Some("curvetext lights"),
                layout,
                entries: &entries,
            });
            if material.is_none() {
                let compiled = painter
                    .atlas
                    .material(include_str!("lights.wgsl"), Some((layout, &group)));
                *material = compiled
                    .inspect_err(|error| bevy::log::error_once!("text cannot be lit: {error}"))
                    .ok();
            }
            bound.extend(
                material
                    .iter()
                    .map(|material| (camera, (buffer.clone(), material.with_bind_group(&group)))),
            );
        }
        if let Some((buffer, material)) = bound.get(&camera) {
            let bytes: Vec<_> = values
                .iter()
                .flat_map(Vec4::to_array)
                .flat_map(f32::to_ne_bytes)
                .collect();
            queue.write_buffer(buffer, 0, &bytes);
            commands
                .entity(entity)
                .insert(ViewMaterial(material.clone()));
        }
    }
}

fn layout(device: &wgpu::Device) -> wgpu::BindGroupLayout {
    let ty = wgpu::BindingType::Buffer {
        ty: wgpu::BufferBindingType::Uniform,
        has_dynamic_offset: false,
        min_binding_size: None,
    };
    let entries = [wgpu::BindGroupLayoutEntry {
        binding: 0,
        visibility: wgpu::ShaderStages::FRAGMENT,
        ty,
        count: None,
    }];
    device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
        label: Some("curvetext lights"),
        entries: &entries,
    })
}
