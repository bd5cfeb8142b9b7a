//! Gradients and textures as a fill.

use curvetext_mesh::Texel;
use curvetext_outline::{Color, Extend, GradientShape};
use glam::{Vec2, Vec4};
use kurbo::Point;

use crate::abi::brush;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum PaintKind {
    Gradient(GradientShape, Vec<(f32, Color)>),
    Texture(wgpu::TextureView),
}

/// A fill other than one colour.
///
/// Its coordinates run from (0, 0) at the top left to (1, 1) at the bottom right of the text's
/// box, or of each glyph's ink. Stops are mixed as premultiplied sRGB, as in CSS.
///
/// ```
/// use curvetext::{Color, Paint, glam::Vec2};
///
/// let gold = Paint::linear(Vec2::ZERO, Vec2::Y, [(0.0, Color::WHITE), (1.0, Color::hex(0xffa51f))]);
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Paint {
    pub(crate) kind: PaintKind,
    pub(crate) extend: Extend,
    pub(crate) per_glyph: bool,
    view_format: Option<wgpu::TextureFormat>,
    is_premultiplied: bool,
    is_pixelated: bool,
}

fn point(v: Vec2) -> Point {
    Point::new(v.x.into(), v.y.into())
}

impl Paint {
    /// A gradient along a line. Each stop is a position, 0 at `start` and 1 at `end`, and a colour.
    pub fn linear(start: Vec2, end: Vec2, stops: impl IntoIterator<Item = (f32, Color)>) -> Self {
        Self::gradient(GradientShape::Linear(point(start), point(end)), stops)
    }

    /// A gradient from `center`, at position 0, out to `radius`, at position 1.
    pub fn radial(
        center: Vec2,
        radius: f32,
        stops: impl IntoIterator<Item = (f32, Color)>,
    ) -> Self {
        Self::gradient(
            GradientShape::Radial((point(center), 0.0), (point(center), radius.into())),
            stops,
        )
    }

    fn gradient(shape: GradientShape, stops: impl IntoIterator<Item = (f32, Color)>) -> Self {
        let mut stops: Vec<_> = stops.into_iter().collect();
        stops.sort_by(|a, b| a.0.total_cmp(&b.0));
        Self {
            kind: PaintKind::Gradient(shape, stops),
            extend: Extend::Pad,
            per_glyph: false,
            view_format: None,
            is_premultiplied: false,
            is_pixelated: false,
        }
    }

    /// A filterable 2D texture with straight alpha, stretched over the box. An sRGB or
    /// floating-point format gives linear light, and any other is taken to be sRGB-encoded.
    pub fn texture(view: &wgpu::TextureView) -> Self {
        Self {
            kind: PaintKind::Texture(view.clone()),
            extend: Extend::Pad,
            per_glyph: false,
            view_format: None,
            is_premultiplied: false,
            is_pixelated: false,
        }
    }

    /// Gives the format of a texture's view, where that is not the texture's own. wgpu does not tell.
    #[must_use]
    pub fn view_format(self, format: wgpu::TextureFormat) -> Self {
        Self {
            view_format: Some(format),
            ..self
        }
    }

    /// With `true`, a texture's colours are already multiplied by its alpha, as in one that
    /// curvetext has drawn.
    #[must_use]
    pub fn premultiplied(self, is_premultiplied: bool) -> Self {
        Self {
            is_premultiplied,
            ..self
        }
    }

    /// With `true`, an enlarged texture shows its texels as squares with smooth edges, as pixel art should.
    #[must_use]
    pub fn pixelated(self, is_pixelated: bool) -> Self {
        Self {
            is_pixelated,
            ..self
        }
    }

    /// Sets what a gradient shows beyond its stops.
    #[must_use]
    pub fn extend(self, extend: Extend) -> Self {
        Self { extend, ..self }
    }

    /// With `true`, the paint spans each glyph and not the whole text.
    #[must_use]
    pub fn per_glyph(self, per_glyph: bool) -> Self {
        Self { per_glyph, ..self }
    }

    pub(crate) fn is_finite(&self) -> bool {
        let PaintKind::Gradient(shape, stops) = &self.kind else {
            return true;
        };
        brush::geometry(*shape)
            .1
            .as_flattened()
            .iter()
            .all(|value| value.is_finite())
            && stops
                .iter()
                .all(|(at, color)| (Vec4::from(color.to_array()) + *at).is_finite())
    }

    /// Whether what is beneath may show through it.
    pub(crate) fn is_translucent(&self) -> bool {
        match &self.kind {
            PaintKind::Gradient(_, stops) => stops.iter().any(|stop| stop.1.a < 1.0),
            PaintKind::Texture(_) => true,
        }
    }

    /// Whether it may be brighter than white, on a target that can show that.
    pub(crate) fn may_pass_white(&self) -> bool {
        match &self.kind {
            PaintKind::Gradient(_, stops) => stops
                .iter()
                .any(|(_, color)| color.r.max(color.g).max(color.b) > 1.0),
            PaintKind::Texture(_) => true,
        }
    }

    /// Its brush, for the frame table.
    pub(crate) fn texels(&self) -> Vec<Texel> {
        match &self.kind {
            PaintKind::Gradient(shape, stops) => brush::gradient(*shape, stops, self.extend),
            PaintKind::Texture(view) => vec![brush::texture(
                self.view_format.unwrap_or(view.texture().format()),
                self.is_premultiplied,
                self.is_pixelated,
            )],
        }
    }
}
