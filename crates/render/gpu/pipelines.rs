//! Builds each variant of the shaders when it is first needed.

use rustc_hash::FxHashMap;
use wgpu::{BlendComponent, BlendFactor, BlendOperation, BlendState, CompareFunction};

use crate::abi::WGSL;
use crate::abi::instance::Instance;
use crate::abi::variant::{Blend, Features, Variant};
use crate::gpu::device::Gpu;
use crate::math::color::is_linear;
use crate::{Depth, EdgeWeight, Target};

pub(crate) struct Pipelines {
    module: wgpu::ShaderModule,
    built: FxHashMap<(Variant, Target, bool), wgpu::RenderPipeline>,
}

impl Pipelines {
    pub(crate) fn new(gpu: &Gpu) -> Self {
        let source = wgpu::ShaderSource::Wgsl(WGSL.into());
        let module = gpu
            .device
            .create_shader_module(wgpu::ShaderModuleDescriptor {
                label: Some("curvetext"),
                source,
            });
        Self {
            module,
            built: FxHashMap::default(),
        }
    }

    pub(crate) fn get(
        &mut self,
        gpu: &Gpu,
        variant: Variant,
        target: Target,
        is_depth_only: bool,
    ) -> wgpu::RenderPipeline {
        let build = || build(gpu, &self.module, variant, target, is_depth_only);
        self.built
            .entry((variant, target, is_depth_only))
            .or_insert_with(build)
            .clone()
    }
}

/// The values of the shaders' `override` constants.
pub(crate) fn overrides(
    variant: Variant,
    target: Target,
    is_depth_only: bool,
) -> [(&'static str, f64); 6] {
    let linear = is_linear(target.format);
    [
        ("MAY", variant.may.bits()),
        ("ALWAYS", variant.always.bits()),
        ("LINEAR_TARGET", linear.into()),
        (
            "PERCEPTUAL",
            (linear && target.edge_weight == EdgeWeight::Perceptual).into(),
        ),
        ("MULTISAMPLED", (target.sample_count > 1).into()),
        ("DEPTH_ONLY", is_depth_only.into()),
    ]
    .map(|(name, value)| (name, f64::from(value)))
}

fn build(
    gpu: &Gpu,
    module: &wgpu::ShaderModule,
    variant: Variant,
    target: Target,
    is_depth_only: bool,
) -> wgpu::RenderPipeline {
    let [vertex, fragment] = variant.entry_points(target.sample_count > 1);
    let constants = overrides(variant, target, is_depth_only);
    let options = wgpu::PipelineCompilationOptions {
        constants: &constants,
        ..Default::default()
    };
    let (src_factor, dst_factor) = match variant.blend {
        Blend::Over => (BlendFactor::One, BlendFactor::OneMinusSrcAlpha),
        Blend::Erase => (BlendFactor::Zero, BlendFactor::OneMinusSrcAlpha),
        Blend::Add => (BlendFactor::One, BlendFactor::One),
    };
    let blend = BlendComponent {
        src_factor,
        dst_factor,
        operation: BlendOperation::Add,
    };
    gpu.device
        .create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: Some(&format!("curvetext {:?}", variant.may)),
            layout: Some(&gpu.layout),
            vertex: wgpu::VertexState {
                module,
                entry_point: Some(vertex),
                compilation_options: options.clone(),
                buffers: &[Some(Instance::LAYOUT)],
            },
            primitive: wgpu::PrimitiveState::default(),
            depth_stencil: target
                .depth
                .map(|depth| depth_state(depth, is_depth_only))
                .or(stencil_state(variant.always)),
            multisample: wgpu::MultisampleState {
                count: target.sample_count,
                ..Default::default()
            },
            fragment: Some(wgpu::FragmentState {
                module,
                entry_point: Some(fragment),
                compilation_options: options,
                targets: &[Some(wgpu::ColorTargetState {
                    format: target.format,
                    blend: Some(BlendState {
                        color: blend,
                        alpha: blend,
                    }),
                    write_mask: if is_depth_only || variant.always.contains(Features::FAN) {
                        wgpu::ColorWrites::empty()
                    } else {
                        wgpu::ColorWrites::ALL
                    },
                })],
            }),
            multiview_mask: None,
            cache: None,
        })
}

/// A fan counts up or down by each triangle's direction. A cover tests the count, and clears it.
fn stencil_state(features: Features) -> Option<wgpu::DepthStencilState> {
    use wgpu::StencilOperation::{DecrementWrap, IncrementWrap, Zero};
    let (compare, [front, back], read_mask) = match features & Features::STENCIL {
        Features::FAN => (
            CompareFunction::Always,
            [IncrementWrap, DecrementWrap],
            0xFF,
        ),
        Features::COVER_NON_ZERO => (CompareFunction::NotEqual, [Zero; 2], 0xFF),
        Features::COVER_ODD => (CompareFunction::NotEqual, [Zero; 2], 1),
        _ => return None,
    };
    let face = |operation| wgpu::StencilFaceState {
        compare,
        fail_op: operation,
        depth_fail_op: operation,
        pass_op: operation,
    };
    Some(wgpu::DepthStencilState {
        format: super::layers::STENCIL_FORMAT,
        depth_write_enabled: None,
        depth_compare: None,
        stencil: wgpu::StencilState {
            front: face(front),
            back: face(back),
            read_mask,
            write_mask: 0xFF,
        },
        bias: wgpu::DepthBiasState::default(),
    })
}

/// Text that writes depth does so in a pass of its own, first. Its colour then lies a little in
/// front of that, so that a fill and the outline in the same plane do not fight.
fn depth_state(depth: Depth, is_depth_only: bool) -> wgpu::DepthStencilState {
    /// A bias of one is this many of the depth format's smallest steps, and a pixel of slope.
    const STEPS: i16 = 16;
    let halves = 2 * i16::from(depth.bias) + i16::from(depth.writes && !is_depth_only);
    let (nearer, halves) = if depth.is_reversed {
        (CompareFunction::GreaterEqual, halves)
    } else {
        (CompareFunction::LessEqual, -halves)
    };
    wgpu::DepthStencilState {
        format: depth.format,
        depth_write_enabled: Some(is_depth_only),
        depth_compare: Some(if depth.tests {
            nearer
        } else {
            CompareFunction::Always
        }),
        stencil: wgpu::StencilState::default(),
        bias: wgpu::DepthBiasState {
            constant: (halves * STEPS / 2).into(),
            slope_scale: f32::from(halves) / 2.0,
            clamp: 0.0,
        },
    }
}
