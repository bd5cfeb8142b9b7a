//! The solid things that the text stands among. Nothing here is about text.

use curvetext::glam::{Mat4, Vec3, Vec4};
use curvetext::{Color, wgpu};
use wgpu::util::DeviceExt;

use crate::common::{Context, DEPTH_FORMAT};
use crate::sun::{self, Sun};

/// Triangles whose corners each have a position, a normal and a colour.
#[derive(Default)]
pub(crate) struct Solids(Vec<[Vec3; 3]>);

impl Solids {
    fn quad(&mut self, corners: [(Vec3, Vec3); 4], color: u32) {
        let color = Vec4::from(Color::hex(color).to_linear()).truncate();
        self.0
            .extend([0, 1, 2, 2, 1, 3].map(|i| [corners[i].0, corners[i].1, color]));
    }

    pub(crate) fn block(&mut self, centre: Vec3, size: Vec3, color: u32) {
        for (axis, side) in (0..3).flat_map(|axis| [(axis, 1.0), (axis, -1.0)]) {
            let [normal, u, v] = [0, 1, 2].map(|turn| Vec3::AXES[(axis + turn) % 3] * side);
            self.quad(
                [-u - v, u - v, v - u, u + v]
                    .map(|corner| (centre + (normal + corner) * size / 2.0, normal)),
                color,
            );
        }
    }

    pub(crate) fn pillar(&mut self, foot: Vec3, radius: f32, height: f32, color: u32) {
        const SIDES: u8 = 96;
        let out = |side: u8| {
            Mat4::from_rotation_y(std::f32::consts::TAU * f32::from(side) / f32::from(SIDES))
                .transform_vector3(Vec3::Z)
        };
        for side in 0..SIDES {
            let corner = |side, y: f32| (foot + out(side) * radius + Vec3::Y * y, out(side));
            self.quad(
                [
                    corner(side, 0.0),
                    corner(side + 1, 0.0),
                    corner(side, height),
                    corner(side + 1, height),
                ],
                color,
            );
        }
    }
}

pub(crate) struct World {
    /// For the picture, and for the shadow map.
    pipelines: [wgpu::RenderPipeline; 2],
    vertices: wgpu::Buffer,
    count: u32,
}

impl World {
    pub(crate) fn new(
        context: &Context,
        solids: &Solids,
        sun: &Sun,
        samples: u32,
    ) -> crate::common::Result<Self> {
        let device = &context.device;
        let module = device.create_shader_module(wgpu::ShaderModuleDescriptor {
            label: Some("world"),
            source: wgpu::ShaderSource::Wgsl(sun::wgsl(0, include_str!("world.wgsl")).into()),
        });
        let layout = device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
            bind_group_layouts: &[Some(&sun.layout)],
            ..Default::default()
        });
        let targets = [Some(context.format.into())];
        let passes = [
            ("vertex", wgpu::CompareFunction::Greater, samples),
            ("shadow_vertex", wgpu::CompareFunction::Less, 1),
        ];
        let pipelines = passes.map(|(entry_point, nearer, count)| {
            let fragment = wgpu::FragmentState { module: &module, entry_point: None, compilation_options: Default::default(), targets: &targets };
            device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
                label: Some("world"),
                layout: Some(&layout),
                vertex: wgpu::VertexState {
                    module: &module,
                    entry_point: Some(entry_point),
                    compilation_options: Default::default(),
                    buffers: &[Some(wgpu::VertexBufferLayout {
                        array_stride: size_of::<[Vec3; 3]>() as u64,
                        step_mode: wgpu::VertexStepMode::Vertex,
                        attributes: &wgpu::vertex_attr_array![0 => Float32x3, 1 => Float32x3, 2 => Float32x3],
                    })],
                },
                primitive: Default::default(),
                depth_stencil: Some(wgpu::DepthStencilState {
                    format: DEPTH_FORMAT,
                    depth_write_enabled: Some(true),
                    depth_compare: Some(nearer),
                    stencil: Default::default(),
                    bias: Default::default(),
                }),
                multisample: wgpu::MultisampleState { count, ..Default::default() },
                fragment: (entry_point == "vertex").then_some(fragment),
                multiview_mask: None,
                cache: None,
            })
        });
        let vertices = device.create_buffer_init(&wgpu::util::BufferInitDescriptor {
            label: Some("solids"),
            contents: bytemuck::cast_slice(&solids.0),
            usage: wgpu::BufferUsages::VERTEX,
        });
        Ok(Self {
            pipelines,
            vertices,
            count: solids.0.len().try_into()?,
        })
    }

    pub(crate) fn draw(&self, pass: &mut wgpu::RenderPass<'_>, sun: &Sun, is_shadow_map: bool) {
        pass.set_pipeline(&self.pipelines[usize::from(is_shadow_map)]);
        pass.set_bind_group(
            0,
            if is_shadow_map {
                &sun.binding_for_map
            } else {
                &sun.binding
            },
            &[],
        );
        pass.set_vertex_buffer(0, self.vertices.slice(..));
        pass.draw(0..self.count, 0..1);
    }
}
