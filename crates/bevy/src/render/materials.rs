//! Compiles the shaders of `CurveMaterial`s, and binds each text's parameters.

use bevy::ecs::entity::EntityHashMap;
use bevy::platform::collections::HashMap;
use bevy::prelude::*;
use bevy::render::Extract;
use bevy::render::renderer::{RenderDevice, RenderQueue};
use curvetext::{Material, wgpu};

use super::compiling::Compilation;
use super::painter::Painter;
use crate::look::CurveMaterial;

/// It comes after the game's source, so that an error's line is right.
const PARAMETERS: &str = "\n@group(3) @binding(0) var<uniform> parameters: array<vec4f, 4>;";

struct Compiled {
    source: String,
    /// `None` if no version has compiled yet. After a bad edit, the last good one stays.
    material: Option<Material>,
    /// That of `source`, once it has begun.
    latest: Option<Compilation>,
}

struct Bound {
    shader: AssetId<Shader>,
    parameters: [Vec4; 4],
    binding: Option<(wgpu::Buffer, wgpu::BindGroup)>,
    material: Option<Material>,
}

#[derive(Resource, Default)]
pub(super) struct Materials {
    shaders: HashMap<AssetId<Shader>, Compiled>,
    texts: EntityHashMap<Bound>,
    layout: Option<wgpu::BindGroupLayout>,
}

impl Materials {
    pub(super) fn of(&self, entity: Entity) -> Option<&Material> {
        self.texts.get(&entity)?.material.as_ref()
    }
}

pub(super) fn uniform_entry(binding: u32) -> wgpu::BindGroupLayoutEntry {
    let ty = wgpu::BindingType::Buffer {
        ty: wgpu::BufferBindingType::Uniform,
        has_dynamic_offset: false,
        min_binding_size: None,
    };
    wgpu::BindGroupLayoutEntry {
        binding,
        visibility: wgpu::ShaderStages::FRAGMENT,
        ty,
        count: None,
    }
}

pub(super) fn uniform_buffer(device: &wgpu::Device, vectors: usize) -> wgpu::Buffer {
    device.create_buffer(&wgpu::BufferDescriptor {
        label: Some("curvetext material"),
        size: (vectors * size_of::<Vec4>()) as u64,
        usage: wgpu::BufferUsages::UNIFORM | wgpu::BufferUsages::COPY_DST,
        mapped_at_creation: false,
    })
}

pub(super) fn write(queue: &RenderQueue, buffer: &wgpu::Buffer, vectors: &[Vec4]) {
    let bytes: Vec<_> = vectors
        .iter()
        .flat_map(Vec4::to_array)
        .flat_map(f32::to_ne_bytes)
        .collect();
    queue.write_buffer(buffer, 0, &bytes);
}

pub(super) fn extract(
    mut materials: ResMut<Materials>,
    texts: Extract<Query<(Entity, &CurveMaterial)>>,
    shaders: Extract<Res<Assets<Shader>>>,
) {
    materials.texts.retain(|&entity, bound| {
        texts
            .get(entity)
            .is_ok_and(|(_, own)| own.shader.id() == bound.shader)
    });
    materials.shaders.retain(|&id, _| shaders.contains(id));
    for (entity, own) in &texts {
        let Some(source) = shaders
            .get(&own.shader)
            .filter(|shader| !matches!(shader.source, bevy::shader::Source::SpirV(_)))
            .map(|shader| shader.source.as_str())
        else {
            continue;
        };
        let compiled = materials
            .shaders
            .entry(own.shader.id())
            .or_insert(Compiled {
                source: String::new(),
                material: None,
                latest: None,
            });
        if compiled.source != source {
            compiled.source = source.to_owned();
            compiled.latest = None;
        }
        let unbound = Bound {
            shader: own.shader.id(),
            parameters: own.parameters,
            binding: None,
            material: None,
        };
        materials.texts.entry(entity).or_insert(unbound).parameters = own.parameters;
    }
}

pub(super) fn upload(
    mut materials: ResMut<Materials>,
    mut painter: ResMut<Painter>,
    device: Res<RenderDevice>,
    queue: Res<RenderQueue>,
) {
    let Materials {
        shaders,
        texts,
        layout,
    } = &mut *materials;
    let (device, label) = (device.wgpu_device(), Some("curvetext material"));
    for (entity, bound) in texts {
        let layout = layout.get_or_insert_with(|| {
            device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
                label,
                entries: &[uniform_entry(0)],
            })
        });
        let (buffer, group) = bound.binding.get_or_insert_with(|| {
            let buffer = uniform_buffer(device, 4);
            let entries = [wgpu::BindGroupEntry {
                binding: 0,
                resource: buffer.as_entire_binding(),
            }];
            let group = device.create_bind_group(&wgpu::BindGroupDescriptor {
                label,
                layout,
                entries: &entries,
            });
            (buffer, group)
        });
        write(&queue, buffer, &bound.parameters);
        let Some(compiled) = shaders.get_mut(&bound.shader) else {
            continue;
        };
        let latest = compiled.latest.get_or_insert_with(|| {
            let name = format!("the CurveMaterial of {entity}");
            Compilation::start(
                &painter,
                name,
                compiled.source.clone() + PARAMETERS,
                layout,
                group,
            )
        });
        if let Some(material) = latest.material(&mut painter) {
            compiled.material = Some(material.clone());
        }
        bound.material = compiled
            .material
            .as_ref()
            .map(|material| material.with_bind_group(group));
    }
}
