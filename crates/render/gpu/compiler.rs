//! Compiles one pipeline.

use std::sync::{Arc, OnceLock};

use wgpu::{BlendComponent, BlendFactor, BlendOperation, BlendState, CompareFunction};

use super::device::Gpu;
use super::errors::{catch, device_failed};
use super::grid::SubpixelGrid;
use crate::abi::instance::Instance;
use crate::abi::source::{PREFIX, built_in};
use crate::abi::variant::{Blend, Features, Variant};
use crate::math::color::is_linear;
use crate::{Depth, EdgeWeight, Material, Problem, Target};

/// All that tells one module's pipelines apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct PipelineKey {
    pub(crate) variant: Variant,
    pub(crate) target: Target,
    /// Whether it is for the pass that writes only depth.
    pub(crate) is_depth_only: bool,
}

impl PipelineKey {
    /// Whether its pipeline can draw all that the other's can.
    pub(crate) fn covers(self, other: Self) -> bool {
        self.target == other.target
            && self.is_depth_only == other.is_depth_only
            && self.variant.covers(other.variant)
    }

    /// Whether coverage goes to the samples' mask, in place of blending.
    fn covers_samples(self) -> bool {
        self.target.covers_samples() && !self.variant.always.contains(Features::SOLID)
    }

    /// The features that come from the target, the blend and the device.
    pub(crate) fn settings(self, grid: SubpixelGrid) -> Features {
        let (target, mut settings) = (self.target, Features::empty());
        settings.set(Features::LINEAR_TARGET, is_linear(target.format));
        settings.set(
            Features::PERCEPTUAL,
            is_linear(target.format) && target.edge_weight == EdgeWeight::Perceptual,
        );
        settings.set(Features::MULTISAMPLED, target.sample_count > 1);
        settings.set(Features::DEPTH_ONLY, self.is_depth_only);
        settings.set(Features::NO_COLOR, !target.has_color);
        settings.set(Features::COARSE_GRID, grid == SubpixelGrid::Coarse);
        settings.set(
            Features::STRAIGHT_ALPHA,
            self.variant.blend == Blend::Saturate || self.covers_samples(),
        );
        settings
    }
}

#[derive(Clone)]
pub(crate) struct Compiler {
    pub(super) device: wgpu::Device,
    backend: wgpu::Backend,
    group_layouts: [wgpu::BindGroupLayout; 3],
    layout: wgpu::PipelineLayout,
    pub(crate) grid: SubpixelGrid,
    cache: Option<wgpu::PipelineCache>,
    /// The built-in module, which is parsed when it is first needed.
    module: Arc<OnceLock<wgpu::ShaderModule>>,
}

/// A shader module and its layout.
struct Program<'a> {
    module: &'a wgpu::ShaderModule,
    layout: &'a wgpu::PipelineLayout,
    /// What our own names start with in it.
    prefix: &'static str,
}

/// The `override` constants of an entry point. Some versions of Safari draw nothing if a stage is
/// given one that it does not use.
pub(crate) fn overrides(
    entry_point: &str,
    variant: Variant,
    settings: Features,
) -> Vec<(&'static str, f64)> {
    match entry_point {
        "fan_fragment" | "cover_fragment" => Vec::new(),
        _ => vec![
            ("MAY", variant.may.bits().into()),
            ("ALWAYS", (variant.always | settings).bits().into()),
        ],
    }
}

fn pipeline_layout<'a>(
    device: &wgpu::Device,
    groups: impl Iterator<Item = &'a wgpu::BindGroupLayout>,
) -> wgpu::PipelineLayout {
    device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
        label: Some("curvetext"),
        bind_group_layouts: &groups.map(Some).collect::<Vec<_>>(),
        immediate_size: 0,
    })
}

impl Compiler {
    /// The layout of a material's pipelines, which may have a fourth group.
    pub(super) fn layout_with(&self, own: Option<&wgpu::BindGroupLayout>) -> wgpu::PipelineLayout {
        pipeline_layout(&self.device, self.group_layouts.iter().chain(own))
    }

    pub(crate) fn new(gpu: &Gpu, grid: SubpixelGrid, cache: Option<wgpu::PipelineCache>) -> Self {
        Self {
            device: gpu.device.clone(),
            backend: gpu.backend,
            group_layouts: gpu.group_layouts.clone(),
            layout: pipeline_layout(&gpu.device, gpu.group_layouts.iter()),
            grid,
            cache,
            module: Arc::default(),
        }
    }

    /// Builds a pipeline of the built-in module, or of a material's.
    pub(super) fn build(
        &self,
        key: PipelineKey,
        material: Option<&Material>,
    ) -> Result<wgpu::RenderPipeline, Problem> {
        let (pipeline, outcome) = catch(&self.device, self.backend, || self.create(key, material));
        outcome.map_err(|cause| {
            Problem::Device(format!("no pipeline can draw in the target: {cause}"))
        })?;
        // A lost device makes its pipelines with no error, and objects only when one is used.
        let (_, outcome) = catch(&self.device, self.backend, || {
            pipeline.get_bind_group_layout(0)
        });
        outcome.map_err(device_failed)?;
        Ok(pipeline)
    }

    fn program<'a>(&'a self, material: Option<&'a Material>) -> Program<'a> {
        if let Some(material) = material {
            return Program {
                module: &material.module,
                layout: &material.layout,
                prefix: PREFIX,
            };
        }
        let module = self.module.get_or_init(|| {
            self.device
                .create_shader_module(wgpu::ShaderModuleDescriptor {
                    label: Some("curvetext"),
                    source: wgpu::ShaderSource::Wgsl(built_in().into()),
                })
        });
        Program {
            module,
            layout: &self.layout,
            prefix: "",
        }
    }

    /// As [`build`](Self::build), but any error goes to the caller's scope.
    pub(super) fn create(
        &self,
        key: PipelineKey,
        material: Option<&Material>,
    ) -> wgpu::RenderPipeline {
        let Program {
            module,
            layout,
            prefix,
        } = self.program(material);
        let PipelineKey {
            variant,
            target,
            is_depth_only,
        } = key;
        let (settings, covers_samples) = (key.settings(self.grid), key.covers_samples());
        let entry_points = variant.entry_points(settings);
        let named = entry_points.map(|entry_point| {
            let constants = overrides(entry_point, variant, settings).into_iter();
            constants
                .map(|(name, value)| (format!("{prefix}{name}"), value))
                .collect::<Vec<_>>()
        });
        let constants = named.each_ref().map(|all| {
            all.iter()
                .map(|(name, value)| (&name[..], *value))
                .collect::<Vec<_>>()
        });
        let [vertex, fragment] = entry_points.map(|name| format!("{prefix}{name}"));
        let [vertex_options, fragment_options] =
            constants
                .each_ref()
                .map(|constants| wgpu::PipelineCompilationOptions {
                    constants,
                    ..Default::default()
                });
        let (src_factor, dst_factor) = match variant.blend {
            Blend::Over => (BlendFactor::One, BlendFactor::OneMinusSrcAlpha),
            Blend::Erase => (BlendFactor::Zero, BlendFactor::OneMinusSrcAlpha),
            Blend::Add | Blend::Max => (BlendFactor::One, BlendFactor::One),
            Blend::Saturate => (BlendFactor::SrcAlphaSaturated, BlendFactor::One),
        };
        let blend = BlendComponent {
            src_factor,
            dst_factor,
            operation: match variant.blend {
                Blend::Max => BlendOperation::Max,
                _ => BlendOperation::Add,
            },
        };
        let color = [Some(wgpu::ColorTargetState {
            format: target.format,
            blend: Some(BlendState {
                color: if covers_samples {
                    BlendComponent::REPLACE
                } else {
                    blend
                },
                alpha: blend,
            }),
            write_mask: if is_depth_only || variant.always.contains(Features::FAN) {
                wgpu::ColorWrites::empty()
            } else {
                wgpu::ColorWrites::ALL
            },
        })];
        // A solid's hidden faces are steep, and any bias would bring them through its front.
        let depth = target.depth.map(|depth| {
            if variant.always.contains(Features::SOLID) {
                depth.bias(0).write(false)
            } else {
                depth.write(target.writes_depth())
            }
        });
        self.device
            .create_render_pipeline(&wgpu::RenderPipelineDescriptor {
                label: Some(&format!("curvetext {:?}", variant.may)),
                layout: Some(layout),
                vertex: wgpu::VertexState {
                    module,
                    entry_point: Some(&vertex),
                    compilation_options: vertex_options,
                    buffers: &[Some(Instance::LAYOUT)],
                },
                primitive: wgpu::PrimitiveState::default(),
                depth_stencil: depth
                    .map(|depth| depth_state(depth, is_depth_only))
                    .or(stencil_state(variant.always)),
                multisample: wgpu::MultisampleState {
                    count: target.sample_count,
                    alpha_to_coverage_enabled: covers_samples,
                    ..Default::default()
                },
                fragment: Some(wgpu::FragmentState {
                    module,
                    entry_point: Some(&fragment),
                    compilation_options: fragment_options,
                    targets: if target.has_color { &color } else { &[] },
                }),
                multiview_mask: None,
                cache: self.cache.as_ref(),
            })
    }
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
    /// How far the colour lies in front of the text's own depth, in sixteenths of a pixel.
    const OVER_OWN_DEPTH: f32 = 4.0;
    /// A bias also moves text by this many of the depth format's smallest steps, for a wall that
    /// faces the eye and so has no slope.
    const STEPS: i32 = 16;
    let is_over_own = depth.writes && !is_depth_only;
    let pixels = (f32::from(depth.bias) + OVER_OWN_DEPTH * f32::from(is_over_own)) / 16.0;
    let steps = STEPS * i32::from(depth.bias.div_ceil(16)) + STEPS / 2 * i32::from(is_over_own);
    let (nearer, steps, pixels) = if depth.is_reversed {
        (CompareFunction::GreaterEqual, steps, pixels)
    } else {
        (CompareFunction::LessEqual, -steps, -pixels)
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
            constant: steps,
            slope_scale: pixels,
            clamp: 0.0,
        },
    }
}
