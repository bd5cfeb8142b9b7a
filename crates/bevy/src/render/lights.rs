//! Gives each camera the materials that light its texts and put them in fog. `lights.wgsl` is their source.

use std::fmt::Write;

use bevy::ecs::entity::EntityHashMap;
use bevy::ecs::system::SystemParam;
use bevy::pbr::{ShadowSamplers, ShadowView};
use bevy::prelude::*;
use bevy::render::render_asset::RenderAssets;
use bevy::render::render_resource::{TextureView, TextureViewId};
use bevy::render::renderer::{RenderAdapterInfo, RenderDevice, RenderQueue};
use bevy::render::texture::{DepthStencilViews, FallbackImageCubemap, GpuImage};
use bevy::render::view::ExtractedView;
use bevy::render::{Render, RenderStartup};
use curvetext::{Material, wgpu};

use super::compiling::Compilation;
use super::extract;
use super::materials::{uniform_buffer, uniform_entry, write};
use super::painter::Painter;
use super::phases::ViewMaterials;
use super::surroundings::{self, AllSurroundings, MAX_LIGHTS, Surroundings};
use crate::CurveTextSystems;

/// A camera's texts read this many shadow maps: a sun's cascade, a spot light or a side of a point light.
/// With the environment map and curvetext's own eight, that makes the 16 textures that every device allows.
const MAX_MAPS: usize = 7;
const FIRST_MAP_BINDING: u32 = 4;

/// What all cameras share. It is made when the first text needs it.
struct Shared {
    layout: wgpu::BindGroupLayout,
    /// It fills the places that have no shadow map.
    no_map: wgpu::TextureView,
    map_count: usize,
    /// Each is compiled when it is first needed.
    lit: Option<Compilation>,
    fogged: Option<Compilation>,
}

struct Bound {
    buffer: wgpu::Buffer,
    /// The bind group, and the textures that it was made for.
    group: Option<(wgpu::BindGroup, Vec<TextureViewId>)>,
}

#[derive(Resource, Default)]
struct Lights {
    shared: Option<Shared>,
    cameras: EntityHashMap<Bound>,
}

pub(super) fn add(render: &mut SubApp) {
    render
        .add_systems(RenderStartup, |mut commands: Commands| {
            commands.insert_resource(Lights::default())
        })
        .init_resource::<Lights>()
        .init_resource::<AllSurroundings>()
        .add_systems(
            ExtractSchedule,
            surroundings::extract
                .in_set(CurveTextSystems::Extract)
                .after(extract::world),
        )
        .add_systems(
            Render,
            upload
                .in_set(CurveTextSystems::Queue)
                .run_if(resource_exists::<ShadowSamplers>),
        );
}

/// OpenGL cannot read one layer of an array as a texture of its own, and so has no shadow maps.
fn map_count(backend: wgpu::Backend) -> usize {
    if backend == wgpu::Backend::Gl {
        0
    } else {
        MAX_MAPS
    }
}

/// The shader, with a binding for each shadow map, since WGSL cannot index textures.
fn source(is_lit: bool, map_count: usize) -> String {
    let (mut bindings, mut cases) = (String::new(), String::new());
    for (map, binding) in (0..map_count).zip(FIRST_MAP_BINDING..) {
        _ = writeln!(
            bindings,
            "@group(3) @binding({binding}) var map{map}: texture_depth_2d;"
        );
        _ = writeln!(
            cases,
            "case {map}: {{ share = textureSampleCompareLevel(map{map}, shadow_sampler, at.xy, at.z); }}"
        );
    }
    let function = format!(
        "fn read_map(map: i32, at: vec3f) -> f32 {{ var share = 1.0; switch map {{ {cases} default: {{}} }} return share; }}"
    );
    format!(
        "{}const IS_LIT = {is_lit};\nconst MAP_COUNT = {map_count};\n{bindings}{function}",
        include_str!("lights.wgsl")
    )
}

impl Shared {
    fn new(device: &wgpu::Device, map_count: usize) -> Self {
        let label = Some("curvetext lights");
        let entry = |binding, ty| wgpu::BindGroupLayoutEntry {
            ty,
            ..uniform_entry(binding)
        };
        let texture = |sample_type, view_dimension| wgpu::BindingType::Texture {
            sample_type,
            view_dimension,
            multisampled: false,
        };
        let mut entries = vec![
            uniform_entry(0),
            entry(
                1,
                texture(
                    wgpu::TextureSampleType::Float { filterable: true },
                    wgpu::TextureViewDimension::Cube,
                ),
            ),
            entry(
                2,
                wgpu::BindingType::Sampler(wgpu::SamplerBindingType::Filtering),
            ),
            entry(
                3,
                wgpu::BindingType::Sampler(wgpu::SamplerBindingType::Comparison),
            ),
        ];
        let map = texture(
            wgpu::TextureSampleType::Depth,
            wgpu::TextureViewDimension::D2,
        );
        entries.extend(
            (FIRST_MAP_BINDING..)
                .take(MAX_MAPS)
                .map(|binding| entry(binding, map)),
        );
        let no_map = device.create_texture(&wgpu::TextureDescriptor {
            label,
            size: default(),
            mip_level_count: 1,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format: wgpu::TextureFormat::Depth32Float,
            usage: wgpu::TextureUsages::TEXTURE_BINDING,
            view_formats: &[],
        });
        Self {
            layout: device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
                label,
                entries: &entries,
            }),
            no_map: no_map.create_view(&default()),
            map_count,
            lit: None,
            fogged: None,
        }
    }

    fn material(
        &mut self,
        is_lit: bool,
        painter: &mut Painter,
        group: &wgpu::BindGroup,
    ) -> Option<Material> {
        let slot = if is_lit {
            &mut self.lit
        } else {
            &mut self.fogged
        };
        let compilation = slot.get_or_insert_with(|| {
            let name = "the shader for light and fog".to_owned();
            let source = source(is_lit, self.map_count);
            Compilation::start(painter, name, source, &self.layout, group)
        });
        Some(compilation.material(painter)?.with_bind_group(group))
    }
}

/// A shadow map, as `lights.wgsl` has it.
struct Map<'a> {
    view: &'a TextureView,
    world_to_clip: Mat4,
    light: usize,
    texel: f32,
    cascade: u32,
}

#[derive(SystemParam)]
struct Gpu<'w, 's> {
    device: Res<'w, RenderDevice>,
    queue: Res<'w, RenderQueue>,
    adapter: Res<'w, RenderAdapterInfo>,
    images: Res<'w, RenderAssets<GpuImage>>,
    no_environment: Res<'w, FallbackImageCubemap>,
    samplers: Res<'w, ShadowSamplers>,
    maps: Query<'w, 's, (&'static ShadowView, &'static ExtractedView)>,
}

impl Gpu<'_, '_> {
    /// The shadow maps in which a camera's lit texts lie, each light's finest first.
    fn maps_for(&self, camera: Entity, surroundings: &Surroundings) -> Vec<Map<'_>> {
        let mut maps = Vec::new();
        for (shadow, view) in &self.maps {
            let key = view.retained_view_entity;
            let light = surroundings
                .lights
                .iter()
                .position(|light| light.entity == key.main_entity.id());
            let (Some(light), DepthStencilViews::DepthOnly { depth_view }) =
                (light, &shadow.depth_attachment.depth_stencil_views)
            else {
                continue;
            };
            let world_to_clip = view.clip_from_view * view.world_from_view.to_matrix().inverse();
            let holds = |point: &Vec3| {
                let clip = world_to_clip * point.extend(1.0);
                clip.xy().abs().max_element() <= clip.w
            };
            // A sun has cascades for each camera.
            let is_others = surroundings.lights[light].place.w == 0.0
                && key.auxiliary_entity != Some(camera.into());
            if !is_others && surroundings.lit_points.iter().any(holds) {
                let texel = 2.0 / (view.clip_from_view.x_axis.x * view.viewport.z as f32);
                maps.push(Map {
                    view: depth_view,
                    world_to_clip,
                    light,
                    texel,
                    cascade: key.subview_index,
                });
            }
        }
        maps.sort_by_key(|map| (map.light, map.cascade));
        maps.truncate(map_count(self.adapter.backend));
        maps
    }
}

fn uniform(surroundings: &Surroundings, maps: &[Map<'_>]) -> Vec<Vec4> {
    let mut values = surroundings.header.to_vec();
    for at in 0..MAX_MAPS {
        let (matrix, settings) = maps.get(at).map_or((Mat4::IDENTITY, Vec4::NEG_X), |map| {
            (
                map.world_to_clip,
                Vec4::new(map.light as f32, map.texel, 0.0, 0.0),
            )
        });
        values.extend([
            matrix.x_axis,
            matrix.y_axis,
            matrix.z_axis,
            matrix.w_axis,
            settings,
        ]);
    }
    values.extend(
        surroundings
            .lights
            .iter()
            .flat_map(|light| [light.place, light.color, light.cone]),
    );
    values
}

fn upload(
    mut commands: Commands,
    mut lights: ResMut<Lights>,
    all: Res<AllSurroundings>,
    mut painter: ResMut<Painter>,
    gpu: Gpu<'_, '_>,
    views: Query<(Entity, &ExtractedView), With<Camera3d>>,
) {
    let (Lights { shared, cameras }, device) = (&mut *lights, gpu.device.wgpu_device());
    cameras.retain(|camera, _| all.0.contains_key(camera));
    for (entity, view) in &views {
        let camera = view.retained_view_entity.main_entity.id();
        let Some(surroundings) = all.0.get(&camera) else {
            commands.entity(entity).remove::<ViewMaterials>();
            continue;
        };
        let (shared, maps) = (
            shared.get_or_insert_with(|| Shared::new(device, map_count(gpu.adapter.backend))),
            gpu.maps_for(camera, surroundings),
        );
        let size = surroundings.header.len() + 5 * MAX_MAPS + 3 * MAX_LIGHTS;
        let bound = cameras.entry(camera).or_insert_with(|| Bound {
            buffer: uniform_buffer(device, size),
            group: None,
        });
        let loaded = surroundings
            .environment
            .and_then(|image| gpu.images.get(image));
        let mut values = uniform(surroundings, &maps);
        // The stand-in for a map that is still loading is white.
        values[0].w *= f32::from(loaded.is_some());
        write(&gpu.queue, &bound.buffer, &values);

        let environment = loaded.unwrap_or(&gpu.no_environment);
        let ids: Vec<_> = maps
            .iter()
            .map(|map| map.view.id())
            .chain([environment.texture_view.id()])
            .collect();
        bound.group.take_if(|(_, known)| *known != ids);
        let (group, _) = bound.group.get_or_insert_with(|| {
            let mut resources = vec![
                bound.buffer.as_entire_binding(),
                wgpu::BindingResource::TextureView(&environment.texture_view),
                wgpu::BindingResource::Sampler(&environment.sampler),
                wgpu::BindingResource::Sampler(&gpu.samplers.directional_light_comparison_sampler),
            ];
            resources.extend((0..MAX_MAPS).map(|at| {
                wgpu::BindingResource::TextureView(
                    maps.get(at).map_or(&shared.no_map, |map| map.view),
                )
            }));
            let entries: Vec<_> = (0..)
                .zip(resources)
                .map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource })
                .collect();
            (
                device.create_bind_group(&wgpu::BindGroupDescriptor {
                    label: Some("curvetext lights"),
                    layout: &shared.layout,
                    entries: &entries,
                }),
                ids,
            )
        });
        let mut materials = ViewMaterials::default();
        if !surroundings.lit_points.is_empty() {
            materials.lit = shared.material(true, &mut painter, group);
        }
        if surroundings.has_fog {
            materials.fogged = shared.material(false, &mut painter, group);
        }
        commands.entity(entity).insert(materials);
    }
}
