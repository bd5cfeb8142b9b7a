//! Brushes as the shaders read them. Twin: `paint.wgsl`.

use curvetext_mesh::Texel;
use curvetext_outline::{Color, CompositeMode, Extend, GradientShape};
use glam::{Vec2, Vec4};

use crate::Paint;
use crate::math::bounds::{Bounds, index, narrow};
use crate::scene::paint::PaintKind;
use crate::scene::target::is_linear;

/// A colour with premultiplied alpha, in linear light or sRGB-encoded.
pub(crate) fn premultiplied(color: Color, is_linear: bool) -> Vec4 {
    let channels = Vec4::from(if is_linear {
        color.to_linear()
    } else {
        color.to_array()
    });
    channels.with_w(1.0) * color.a.clamp(0.0, 1.0)
}

/// The shape's number, and a point and one more value for each of its ends.
fn geometry(shape: GradientShape) -> (u32, [[f64; 3]; 2]) {
    match shape {
        GradientShape::Linear(a, b) => (0, [[a.x, a.y, 0.0], [b.x, b.y, 0.0]]),
        GradientShape::Radial((a, from), (b, to)) => (1, [[a.x, a.y, from], [b.x, b.y, to]]),
        GradientShape::Sweep(center, from, to) => {
            (2, [[center.x, center.y, from], [center.x, center.y, to]])
        }
        _ => (0, [[0.0; 3]; 2]),
    }
}

pub(crate) fn is_finite(paint: &Paint) -> bool {
    let PaintKind::Gradient(shape, stops) = &paint.kind else {
        return true;
    };
    geometry(*shape)
        .1
        .as_flattened()
        .iter()
        .all(|value| value.is_finite())
        && stops
            .iter()
            .all(|(at, color)| (Vec4::from(color.to_array()) + *at).is_finite())
}

/// A gradient whose stops are in order.
pub(crate) fn gradient(shape: GradientShape, stops: &[(f32, Color)], extend: Extend) -> Vec<Texel> {
    const BLANK: [(f32, Color); 1] = [(0.0, Color::TRANSPARENT)];
    let (number, [a, b]) = geometry(shape);
    let has_no_period =
        stops.len() > 1 && stops[0].0 == stops[stops.len() - 1].0 || number == 2 && a[2] == b[2];
    let stops = if stops.is_empty() || (has_no_period && extend != Extend::Pad) {
        &BLANK
    } else {
        stops
    };
    let extend = match extend {
        Extend::Repeat => 1,
        Extend::Reflect => 2,
        _ => 0,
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

pub(crate) fn paint(paint: &Paint) -> Vec<Texel> {
    match &paint.kind {
        PaintKind::Gradient(shape, stops) => gradient(*shape, stops, paint.extend),
        PaintKind::Texture(view) => vec![[is_linear(view.texture().format()).into(), 0, 0, 0]],
    }
}

/// A layer that covers `bounds` of the target. Its pixels, and those of a backdrop that `mode`
/// combines it with, lie at `offsets` from the target's.
pub(crate) fn layer(
    bounds: Bounds,
    offsets: [Vec2; 2],
    mode: CompositeMode,
    format: wgpu::TextureFormat,
) -> [Texel; 3] {
    [
        bytemuck::cast(bounds.to_array()),
        bytemuck::cast(offsets),
        [
            mode as u32,
            (!is_linear(format)).into(),
            (format == crate::gpu::scratch::MASK_FORMAT).into(),
            0,
        ],
    ]
}
