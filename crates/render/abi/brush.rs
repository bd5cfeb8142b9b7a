//! Brushes, as they lie in the frame table.

use curvetext_mesh::Texel;
use curvetext_outline::{Color, CompositeMode, Extend, GradientShape};
use glam::Vec2;

use crate::math::bounds::Bounds;
use crate::math::color::{is_linear, premultiplied};
use crate::math::convert::{index, narrow};

pub(crate) const SHAPE_LINEAR: u32 = 0;
pub(crate) const SHAPE_RADIAL: u32 = 1;
pub(crate) const SHAPE_SWEEP: u32 = 2;
const EXTEND_PAD: u32 = 0;
pub(crate) const EXTEND_REPEAT: u32 = 1;
pub(crate) const EXTEND_REFLECT: u32 = 2;

/// The shape's number, and a point and one more value for each of its ends.
pub(crate) fn geometry(shape: GradientShape) -> (u32, [[f64; 3]; 2]) {
    match shape {
        GradientShape::Linear(a, b) => (SHAPE_LINEAR, [[a.x, a.y, 0.0], [b.x, b.y, 0.0]]),
        GradientShape::Radial((a, from), (b, to)) => {
            (SHAPE_RADIAL, [[a.x, a.y, from], [b.x, b.y, to]])
        }
        GradientShape::Sweep(center, from, to) => (
            SHAPE_SWEEP,
            [[center.x, center.y, from], [center.x, center.y, to]],
        ),
        _ => (SHAPE_LINEAR, [[0.0; 3]; 2]),
    }
}

/// A gradient whose stops are in order. The first texel has its shape, its extend mode and the
/// number of stops. The next two have the geometry of each end, and the position of the stop there.
/// Then each stop has a texel for its position and one for its colour.
pub(crate) fn gradient(shape: GradientShape, stops: &[(f32, Color)], extend: Extend) -> Vec<Texel> {
    const BLANK: [(f32, Color); 1] = [(0.0, Color::TRANSPARENT)];
    let (number, [a, b]) = geometry(shape);
    let has_no_period = stops.len() > 1 && stops[0].0 == stops[stops.len() - 1].0
        || number == SHAPE_SWEEP && a[2] == b[2];
    let stops = if stops.is_empty() || (has_no_period && extend != Extend::Pad) {
        &BLANK
    } else {
        stops
    };
    let extend = match extend {
        Extend::Repeat => EXTEND_REPEAT,
        Extend::Reflect => EXTEND_REFLECT,
        _ => EXTEND_PAD,
    };
    let end = |[x, y, z]: [f64; 3], at: f32| bytemuck::cast([narrow(x), narrow(y), narrow(z), at]);
    let mut texels = vec![
        [number, extend, index(stops.len()), 0],
        end(a, stops[0].0),
        end(b, stops[stops.len() - 1].0),
    ];
    texels.extend(stops.iter().flat_map(|&(at, color)| {
        [
            [at.to_bits(); 4],
            bytemuck::cast(premultiplied(color, false)),
        ]
    }));
    texels
}

/// A caller's texture: whether it gives linear light, whether its alpha is premultiplied, and whether
/// it is pixelated.
pub(crate) fn texture(
    format: wgpu::TextureFormat,
    is_premultiplied: bool,
    is_pixelated: bool,
) -> Texel {
    [is_linear(format), is_premultiplied, is_pixelated, false].map(u32::from)
}

/// A layer that covers `bounds` of the target. Its pixels, and those of a backdrop that `mode`
/// combines it with, lie at `offsets` from the target's. A mask has coverage and no colour.
pub(crate) fn layer(
    bounds: Bounds,
    offsets: [Vec2; 2],
    mode: CompositeMode,
    is_mask: bool,
) -> [Texel; 3] {
    [
        bytemuck::cast(bounds.to_array()),
        bytemuck::cast(offsets),
        [mode as u32, is_mask.into(), 0, 0],
    ]
}
