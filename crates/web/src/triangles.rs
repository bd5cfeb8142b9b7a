//! A glyph's mesh, as a shape to draw.

use curvetext::curves::FillRule;
use curvetext::kurbo::{Affine, BezPath, PathEl};
use curvetext::{Color, Font, GlyphId, Mesh, Shape, ShapeLayer, TriangleKind};

/// The triangles of a glyph of one pixel per em, coloured by kind. `None` if it has no mesh.
pub(crate) fn diagram(font: &Font, glyph: GlyphId) -> Option<Shape> {
    const FILLS: [(TriangleKind, u32); 3] = [
        (TriangleKind::Inside, 0x8fa3c8),
        (TriangleKind::Convex, 0x3ddc97),
        (TriangleKind::Concave, 0xff6b81),
    ];
    let mesh = Mesh::new(&font.outline(glyph).ok()?.to_path_em()).ok()?;
    let path = |kind: Option<TriangleKind>| {
        let chosen = mesh
            .triangles()
            .iter()
            .filter(|triangle| kind.is_none_or(|kind| triangle.kind == kind));
        let elements = chosen
            .map(|triangle| mesh.corners(triangle))
            .flat_map(|[a, b, c]| {
                [
                    PathEl::MoveTo(a),
                    PathEl::LineTo(b),
                    PathEl::LineTo(c),
                    PathEl::ClosePath,
                ]
            });
        Affine::FLIP_Y * elements.collect::<BezPath>()
    };
    let fills = FILLS.map(|(kind, color)| {
        ShapeLayer::fill(path(Some(kind)), FillRule::NonZero)
            .color(Color::hex(color).with_alpha(0.55))
    });
    let edges = ShapeLayer::screen_stroke(path(None), &[0.8]).color(Color::WHITE);
    Shape::new(fills.into_iter().chain([edges])).ok()
}
