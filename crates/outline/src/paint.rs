//! The layers, gradients and blends of a colour glyph.
//!
//! Coordinates are in ems with y up. Each transform leads all the way to the glyph's own space.

use kurbo::{Affine, BezPath, Point, Rect};

use crate::{Color, GlyphId};

/// A colour of the font's palettes, with a further opacity.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct PaletteColor {
    /// The index in the palette, or `None` for the `fallback`, or else the text's own colour.
    pub entry: Option<u16>,
    /// Multiplies the entry's alpha.
    pub alpha: f32,
    /// The colour where there is no entry, or the palette lacks it. Only `SVG ` glyphs have one.
    pub fallback: Option<Color>,
}

impl PaletteColor {
    /// The colour in a palette. `foreground` is the text's own colour.
    pub fn resolve(&self, palette: &[Color], foreground: Color) -> Color {
        let entry = self.entry.and_then(|entry| palette.get(usize::from(entry)));
        let color = entry.copied().or(self.fallback).unwrap_or(foreground);
        color.with_alpha(color.a * self.alpha)
    }
}

/// What a gradient shows beyond its first and last stop.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Extend {
    /// The nearer end's colour.
    #[default]
    Pad,
    /// The stops again.
    Repeat,
    /// The stops again, every other time backwards.
    Reflect,
}

/// How a gradient's position, 0 at its start and 1 at its end, varies over the plane.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum GradientShape {
    /// Along the line from the first point to the second.
    Linear(Point, Point),
    /// Through the circles between two, each given as centre and radius.
    Radial((Point, f64), (Point, f64)),
    /// Counter-clockwise about a point, from one angle to another, in radians.
    Sweep(Point, f64, f64),
}

/// How a source combines with a backdrop: the modes of W3C Compositing and Blending, in the order
/// and with the numbers of OpenType's `COLR` table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the specification defines each by this name")]
#[rustfmt::skip]
pub enum CompositeMode {
    Clear, Source, Destination, SourceOver, DestinationOver, SourceIn, DestinationIn, SourceOut,
    DestinationOut, SourceAtop, DestinationAtop, Xor, Plus, Screen, Overlay, Darken, Lighten,
    ColorDodge, ColorBurn, HardLight, SoftLight, Difference, Exclusion, Multiply, Hue, Saturation,
    Color, Luminosity,
}

impl CompositeMode {
    /// The specification asks that an unknown mode clears.
    #[rustfmt::skip]
    pub(crate) fn from_number(number: u8) -> Self {
        use CompositeMode::*;
        const ALL: [CompositeMode; 28] = [
            Clear, Source, Destination, SourceOver, DestinationOver, SourceIn, DestinationIn,
            SourceOut, DestinationOut, SourceAtop, DestinationAtop, Xor, Plus, Screen, Overlay,
            Darken, Lighten, ColorDodge, ColorBurn, HardLight, SoftLight, Difference, Exclusion,
            Multiply, Hue, Saturation, Color, Luminosity,
        ];
        ALL.get(usize::from(number)).copied().unwrap_or(Clear)
    }
}

/// One node of a colour glyph. References to other colour glyphs are already followed.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum ColorPaint {
    /// Paints, each over the last.
    Layers(Vec<ColorPaint>),
    /// One colour everywhere.
    Solid(PaletteColor),
    /// A gradient everywhere.
    #[non_exhaustive]
    Gradient {
        /// Its geometry, before `transform`.
        shape: GradientShape,
        /// Positions and colours, in order of position.
        stops: Vec<(f32, PaletteColor)>,
        /// What lies beyond the stops.
        extend: Extend,
        /// From the gradient's space to the glyph's.
        transform: Affine,
    },
    /// A paint, shown only inside the transformed outline of a glyph.
    Glyph(GlyphId, Affine, Box<ColorPaint>),
    /// A paint, shown only inside a transformed rectangle.
    ClipBox(Rect, Affine, Box<ColorPaint>),
    /// A source and then a backdrop, combined on their own.
    Composite(CompositeMode, Box<[ColorPaint; 2]>),
    /// A paint, shown only inside a path. Only `SVG ` glyphs have these.
    #[non_exhaustive]
    Path {
        /// Closed contours, in the glyph's own space.
        path: BezPath,
        /// Whether the inside is where the winding number is odd, and not wherever it is not zero.
        is_even_odd: bool,
        /// What shows there.
        paint: Box<ColorPaint>,
    },
}

/// Where a glyph's picture is stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum GlyphFormat {
    /// In its outline alone.
    Outline,
    /// In the `COLR` table: see [`Font::color_paint`](crate::Font::color_paint).
    Layers,
    /// In the `CBDT` or `sbix` table: see [`Font::bitmap`](crate::Font::bitmap).
    Bitmap,
    /// In the `SVG ` table: see [`Font::color_paint`](crate::Font::color_paint). Without the feature
    /// `svg`, the glyph is drawn as its outline.
    Svg,
}
