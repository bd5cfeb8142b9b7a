//! Builds each variant of the shaders when it is first needed.

use rustc_hash::FxHashMap;
use wgpu::{BlendComponent, BlendFactor, BlendOperation, BlendState, CompareFunction};

use crate::encode::batch::Instance;
use crate::gpu::device::Gpu;
use crate::scene::target::is_linear;
use crate::{Depth, EdgeWeight, Target};

const SOURCE: &str = concat!(
    include_str!("../../../shaders/abi/tables.wgsl"),
    include_str!("../../../shaders/paint/composite.wgsl"),
    include_str!("../../../shaders/paint/shade.wgsl"),
    include_str!("../../../shaders/coverage/edge_area.wgsl"),
    include_str!("../../../shaders/draw/mesh.wgsl"),
    include_str!("../../../shaders/draw/quad.wgsl"),
    include_str!("../../../shaders/draw/stroke.wgsl"),
    include_str!("../../../shaders/draw/fan.wgsl"),
);

/// Where a fragment's coverage comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Method {
    /// One tap of a tile that was made for this size on screen.
    FlatTile,
    /// Several taps of a tile.
    Tile,
    /// Triangles with at most four segments near them.
    Mesh,
    /// Triangles with more.
    CrowdedMesh,
    /// The same, for a mesh with quartics or quintics.
    PolynomialMesh,
    /// One quad that visits all of a mesh's segments.
    Segments,
    /// One quad, wholly covered.
    Filled,
    /// The distance to a curve.
    Stroke,
    /// None: the triangles count in the stencil buffer.
    Fan,
    /// A stencil count that is not zero.
    CoverNonZero,
    /// A stencil count that is odd.
    CoverOdd,
}

impl Method {
    pub(crate) fn draws_triangles(self) -> bool {
        !matches!(
            self,
            Self::FlatTile | Self::Tile | Self::Segments | Self::Filled | Self::Stroke
        )
    }
}

/// Twin: the `BRUSH_` constants in `paint.wgsl`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Brush {
    Solid,
    Gradient,
    Texture,
    Layer,
    Composite,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Blend {
    Over,
    /// Removes what is beneath.
    Erase,
    /// Fills what was erased.
    Add,
}

/// Twin: the `override`s in `common.wgsl`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Variant {
    pub(crate) method: Method,
    pub(crate) brush: Brush,
    pub(crate) blend: Blend,
    pub(crate) is_color_tile: bool,
    pub(crate) is_clipped: bool,
    pub(crate) is_curved: bool,
}

pub(crate) struct Pipelines {
    module: wgpu::ShaderModule,
    built: FxHashMap<(Variant, Target, bool), wgpu::RenderPipeline>,
}

impl Pipelines {
    pub(crate) fn new(gpu: &Gpu) -> Self {
        let source = wgpu::ShaderSource::Wgsl(SOURCE.into());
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

fn build(
    gpu: &Gpu,
    module: &wgpu::ShaderModule,
    variant: Variant,
    target: Target,
    is_depth_only: bool,
) -> wgpu::RenderPipeline {
    let (is_multisampled, linear) = (target.sample_count > 1, is_linear(target.format));
    let is_plain = !(variant.is_clipped || variant.is_curved || is_multisampled)
        && variant.brush == Brush::Solid;
    let (vertex, fragment) = match variant.method {
        Method::FlatTile if is_plain => ("flat_vertex", "flat_fragment"),
        Method::FlatTile | Method::Tile => ("quad_vertex", "tile_fragment"),
        Method::Stroke => ("stroke_vertex", "stroke_fragment"),
        Method::Fan => ("fan_vertex", "fan_fragment"),
        Method::CoverNonZero | Method::CoverOdd => ("fan_vertex", "cover_fragment"),
        Method::Mesh | Method::CrowdedMesh | Method::PolynomialMesh => {
            ("mesh_vertex", "mesh_fragment")
        }
        Method::Segments => ("quad_vertex", "segments_fragment"),
        Method::Filled => ("quad_vertex", "filled_fragment"),
    };
    let constants = [
        ("CLIPPED", u8::from(variant.is_clipped)),
        ("CURVED", variant.is_curved.into()),
        ("BRUSH", variant.brush as u8),
        ("COLOR_TILE", variant.is_color_tile.into()),
        ("PREFILTERED", (variant.method == Method::FlatTile).into()),
        (
            "CROWDED",
            matches!(variant.method, Method::CrowdedMesh | Method::PolynomialMesh).into(),
        ),
        (
            "POLYNOMIAL",
            (variant.method == Method::PolynomialMesh).into(),
        ),
        ("SPANS_MESH", (variant.method == Method::Segments).into()),
        ("LINEAR_TARGET", linear.into()),
        (
            "PERCEPTUAL",
            (linear && target.edge_weight == EdgeWeight::Perceptual).into(),
        ),
        ("MULTISAMPLED", is_multisampled.into()),
        ("DEPTH_ONLY", is_depth_only.into()),
    ]
    .map(|(name, value)| (name, f64::from(value)));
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
            label: Some(&format!("curvetext {:?}", variant.method)),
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
                .or(stencil_state(variant.method)),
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
                    write_mask: if is_depth_only || variant.method == Method::Fan {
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
fn stencil_state(method: Method) -> Option<wgpu::DepthStencilState> {
    use wgpu::StencilOperation::{DecrementWrap, IncrementWrap, Zero};
    let (compare, [front, back], read_mask) = match method {
        Method::Fan => (
            CompareFunction::Always,
            [IncrementWrap, DecrementWrap],
            0xFF,
        ),
        Method::CoverNonZero => (CompareFunction::NotEqual, [Zero; 2], 0xFF),
        Method::CoverOdd => (CompareFunction::NotEqual, [Zero; 2], 1),
        _ => return None,
    };
    let face = |operation| wgpu::StencilFaceState {
        compare,
        fail_op: operation,
        depth_fail_op: operation,
        pass_op: operation,
    };
    Some(wgpu::DepthStencilState {
        format: crate::gpu::scratch::STENCIL_FORMAT,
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
