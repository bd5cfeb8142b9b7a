//! A sun with a shadow map, as any engine has. Nothing here is about text.

use curvetext::glam::{Mat4, Vec3, Vec4, camera};
use curvetext::{Color, View, wgpu};

use crate::common::{Context, DEPTH_FORMAT};

const MAP_SIDE: u32 = 2048;

/// The source that gives a shader `lit`, with the sun's bindings in a group.
pub(crate) fn wgsl(group: u32, rest: &str) -> String {
    include_str!("sun.wgsl").replace("GROUP", &group.to_string()) + rest
}

pub(crate) struct Sun {
    pub(crate) layout: wgpu::BindGroupLayout,
    pub(crate) binding: wgpu::BindGroup,
    /// The same with a blank map, for the pass that draws the real one.
    pub(crate) binding_for_map: wgpu::BindGroup,
    uniforms: wgpu::Buffer,
    map: wgpu::TextureView,
}

impl Sun {
    pub(crate) fn new(device: &wgpu::Device) -> Self {
        let types = [
            wgpu::BindingType::Buffer {
                ty: wgpu::BufferBindingType::Uniform,
                has_dynamic_offset: false,
                min_binding_size: None,
            },
            wgpu::BindingType::Texture {
                sample_type: wgpu::TextureSampleType::Depth,
                view_dimension: wgpu::TextureViewDimension::D2,
                multisampled: false,
            },
            wgpu::BindingType::Sampler(wgpu::SamplerBindingType::Comparison),
        ];
        let entry = |(binding, ty)| wgpu::BindGroupLayoutEntry {
            binding,
            visibility: wgpu::ShaderStages::VERTEX_FRAGMENT,
            ty,
            count: None,
        };
        let entries: Vec<_> = (0..).zip(types).map(entry).collect();
        let layout = device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
            label: Some("sun"),
            entries: &entries,
        });
        let uniforms = device.create_buffer(&wgpu::BufferDescriptor {
            label: Some("sun"),
            size: size_of::<[Vec4; 11]>() as u64,
            usage: wgpu::BufferUsages::UNIFORM | wgpu::BufferUsages::COPY_DST,
            mapped_at_creation: false,
        });
        let sampler = device.create_sampler(&wgpu::SamplerDescriptor {
            mag_filter: wgpu::FilterMode::Linear,
            min_filter: wgpu::FilterMode::Linear,
            compare: Some(wgpu::CompareFunction::LessEqual),
            ..Default::default()
        });
        let [map, blank] = [MAP_SIDE, 1].map(|side| {
            let texture = device.create_texture(&wgpu::TextureDescriptor {
                label: Some("shadow map"),
                size: wgpu::Extent3d {
                    width: side,
                    height: side,
                    depth_or_array_layers: 1,
                },
                mip_level_count: 1,
                sample_count: 1,
                dimension: wgpu::TextureDimension::D2,
                format: DEPTH_FORMAT,
                usage: wgpu::TextureUsages::RENDER_ATTACHMENT
                    | wgpu::TextureUsages::TEXTURE_BINDING,
                view_formats: &[],
            });
            texture.create_view(&Default::default())
        });
        let [binding, binding_for_map] = [&map, &blank].map(|map| {
            let resources = [
                uniforms.as_entire_binding(),
                wgpu::BindingResource::TextureView(map),
                wgpu::BindingResource::Sampler(&sampler),
            ];
            let entries: Vec<_> = (0..)
                .zip(resources)
                .map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource })
                .collect();
            device.create_bind_group(&wgpu::BindGroupDescriptor {
                label: Some("sun"),
                layout: &layout,
                entries: &entries,
            })
        });
        Self {
            layout,
            binding,
            binding_for_map,
            uniforms,
            map,
        }
    }

    /// Moves the sun. Returns the direction towards it, and its view of the street.
    pub(crate) fn prepare(
        &self,
        context: &Context,
        to_clip: Mat4,
        eye: Vec3,
        sky: Color,
    ) -> (Vec3, View) {
        let swing = 0.9 * (0.3 * context.seconds + 0.5).sin();
        let to_sun = Vec3::new(swing.sin(), 0.75, swing.cos()).normalize();
        let middle = Vec3::new(0.0, 0.0, -5.0);
        let look = camera::rh::view::look_at_mat4(middle + 60.0 * to_sun, middle, Vec3::Y);
        let projection =
            camera::rh::proj::directx::orthographic(-16.0, 16.0, -16.0, 16.0, 0.0, 160.0);
        let values = [
            &to_clip.to_cols_array()[..],
            &(projection * look).to_cols_array(),
            &to_sun.extend(0.0).to_array(),
            &eye.extend(1.0).to_array(),
            &sky.to_linear(),
        ];
        context
            .queue
            .write_buffer(&self.uniforms, 0, bytemuck::cast_slice(&values.concat()));
        (
            to_sun,
            View::new(MAP_SIDE, MAP_SIDE).camera(look, projection),
        )
    }

    /// Submits the pass in which `draw` casts the shadows.
    pub(crate) fn cast(&self, context: &Context, draw: impl FnOnce(&mut wgpu::RenderPass<'_>)) {
        let mut encoder = context.device.create_command_encoder(&Default::default());
        draw(&mut encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            label: Some("shadows"),
            depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
                view: &self.map,
                depth_ops: Some(wgpu::Operations {
                    load: wgpu::LoadOp::Clear(1.0),
                    store: wgpu::StoreOp::Store,
                }),
                stencil_ops: None,
            }),
            ..Default::default()
        }));
        context.queue.submit([encoder.finish()]);
    }
}
