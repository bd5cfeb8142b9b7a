//! Builds each variant of the shaders when it is first needed, or ahead of time.

use std::sync::{Arc, Weak};

use rustc_hash::FxHashMap;
use wgpu::{BlendComponent, BlendFactor, BlendOperation, BlendState, CompareFunction};

use crate::abi::instance::Instance;
use crate::abi::source::{PREFIX, built_in};
use crate::abi::variant::{Blend, Features, Variant};
use crate::gpu::device::Gpu;
use crate::gpu::layers::{MASK_FORMAT, clamping_format, layer_format};
use crate::math::color::is_linear;
use crate::{Depth, EdgeWeight, Material, Target};

/// A variant, what it draws in, and whether it writes only depth.
type Key = (Variant, Target, bool);

#[derive(Default)]
pub(crate) struct Pipelines {
    module: Option<wgpu::ShaderModule>,
    /// Each pipeline, with the variant that it was built for. That may be more general than its key.
    built: FxHashMap<Key, (wgpu::RenderPipeline, Variant)>,
    /// Those that were built ahead, the simplest first. They stand in for all that they cover.
    ahead: Vec<Key>,
    /// Those of each material of the caller's.
    materials: Vec<(Weak<()>, FxHashMap<Key, wgpu::RenderPipeline>)>,
    pub(crate) build_count: usize,
}

impl Pipelines {
    /// The pipeline for a variant, and the variant that it was built for.
    pub(crate) fn get(&mut self, gpu: &Gpu, key: Key) -> (wgpu::RenderPipeline, Variant) {
        if let Some(found) = self.built.get(&key) {
            return found.clone();
        }
        let stand_in = self
            .ahead
            .iter()
            .find(|ahead| (ahead.1, ahead.2) == (key.1, key.2) && ahead.0.covers(key.0));
        let found = match stand_in {
            Some(stand_in) => self.built[stand_in].clone(),
            None => self.build(gpu, key),
        };
        self.built.insert(key, found.clone());
        found
    }

    /// The pipeline for a variant with a caller's material.
    pub(crate) fn get_with(
        &mut self,
        gpu: &Gpu,
        key: Key,
        material: &Material,
    ) -> wgpu::RenderPipeline {
        let identity = Arc::downgrade(&material.identity);
        let known = self
            .materials
            .iter()
            .position(|each| each.0.ptr_eq(&identity));
        let number = known.unwrap_or_else(|| {
            self.drop_unused();
            self.materials.push((identity, FxHashMap::default()));
            self.materials.len() - 1
        });
        let built = self.materials[number].1.entry(key).or_insert_with(|| {
            self.build_count += 1;
            build(gpu, (&material.module, &material.layout, PREFIX), key)
        });
        built.clone()
    }

    /// Drops the pipelines of materials that are gone.
    pub(crate) fn drop_unused(&mut self) {
        self.materials.retain(|each| each.0.strong_count() > 0);
    }

    /// Drops the pipelines of a target.
    pub(crate) fn forget(&mut self, target: Target) {
        self.built.retain(|key, _| key.1 != target);
        self.ahead.retain(|key| key.1 != target);
        self.materials
            .iter_mut()
            .for_each(|each| each.1.retain(|key, _| key.1 != target));
    }

    fn build(&mut self, gpu: &Gpu, key: Key) -> (wgpu::RenderPipeline, Variant) {
        let module = self.module.get_or_insert_with(|| {
            gpu.device
                .create_shader_module(wgpu::ShaderModuleDescriptor {
                    label: Some("curvetext"),
                    source: wgpu::ShaderSource::Wgsl(built_in().into()),
                })
        });
        self.build_count += 1;
        (build(gpu, (module, &gpu.layout, ""), key), key.0)
    }

    /// Builds pipelines that can draw anything in `target`, with its layers, and the quickest ones
    /// for what is common.
    pub(crate) fn build_ahead(&mut self, gpu: &Gpu, target: Target) {
        use Features as F;
        let tiles = [
            F::empty(),
            F::SCALABLE,
            F::SCALABLE | F::OBLIQUE,
            F::OBLIQUE,
            F::SCALABLE | F::DISTANCE,
            F::COLOR_TILE,
            F::CLIPPED,
        ]
        .map(|more| F::TILE | more);
        let meshes = [F::MESH, F::MESH | F::CROWDED];
        let exact = |features: &[F]| {
            features
                .iter()
                .map(|&features| Variant::exactly(features, Blend::Over))
                .collect::<Vec<_>>()
        };
        let all = (F::SETTINGS | F::APART).complement();
        let general = |blend| {
            let quads = all
                - (F::MESH
                    | F::CROWDED
                    | F::POLYNOMIAL
                    | F::STROKE
                    | F::SEGMENTS
                    | F::COMPOSITE
                    | F::CURVED);
            [quads, all].map(|may| Variant {
                may,
                always: F::empty(),
                blend,
            })
        };
        let stencil = F::STENCIL
            .iter()
            .flat_map(|one| [one, one | F::CLIPPED])
            .map(|features| Variant::exactly(features, Blend::Add));
        let in_layers = |format| Target::new(format).edge_weight(target.edge_weight);
        let lists = [
            (
                target,
                [
                    exact(&tiles),
                    exact(&meshes),
                    exact(&[F::TEXT_LAYER]),
                    general(Blend::Over).into(),
                ]
                .concat(),
            ),
            (
                in_layers(layer_format(target.format)),
                [
                    exact(&tiles[..2]),
                    [Blend::Over, Blend::Erase, Blend::Add, Blend::Max]
                        .map(general)
                        .concat(),
                ]
                .concat(),
            ),
            (
                in_layers(wgpu::TextureFormat::Rgba8Unorm),
                [exact(&meshes), general(Blend::Over)[1..].into()].concat(),
            ),
            (
                in_layers(clamping_format(target.format)),
                general(Blend::Saturate)[1..].into(),
            ),
            (in_layers(MASK_FORMAT), stencil.collect()),
        ];
        for (target, variants) in lists {
            let keys = |&variant| {
                target
                    .passes()
                    .map(move |is_depth_only| (variant, target, is_depth_only))
            };
            for key in variants.iter().flat_map(keys) {
                if self.built.get(&key).is_none_or(|built| built.1 != key.0) {
                    let built = self.build(gpu, key);
                    self.built.insert(key, built);
                }
                self.ahead
                    .extend((!self.ahead.contains(&key)).then_some(key));
            }
        }
        self.ahead.sort_by_key(|key| key.0.may.bits().count_ones());
    }
}

/// The features that come from the target and the device.
pub(crate) fn settings(target: Target, is_depth_only: bool, has_coarse_grid: bool) -> Features {
    let mut settings = Features::empty();
    settings.set(Features::LINEAR_TARGET, is_linear(target.format));
    settings.set(
        Features::PERCEPTUAL,
        is_linear(target.format) && target.edge_weight == EdgeWeight::Perceptual,
    );
    settings.set(Features::MULTISAMPLED, target.sample_count > 1);
    settings.set(Features::DEPTH_ONLY, is_depth_only);
    settings.set(Features::COARSE_GRID, has_coarse_grid);
    settings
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

/// Builds a pipeline from a module, its layout, and the prefix of our names in it.
pub(super) fn build(
    gpu: &Gpu,
    (module, layout, prefix): (&wgpu::ShaderModule, &wgpu::PipelineLayout, &str),
    (variant, target, is_depth_only): Key,
) -> wgpu::RenderPipeline {
    let mut settings = settings(target, is_depth_only, gpu.has_coarse_grid);
    let is_solid = variant.always.contains(Features::SOLID);
    let covers_samples = target.covers_samples() && !is_solid;
    settings.set(
        Features::STRAIGHT_ALPHA,
        variant.blend == Blend::Saturate || covers_samples,
    );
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
        if is_solid {
            depth.bias(0).write(false)
        } else {
            depth.write(target.writes_depth())
        }
    });
    gpu.device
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
