//! A colour glyph as a flat list of filled outlines.

use anyhow::Result;
use curvetext::curves::FillRule;
use curvetext::kurbo::{Affine, BezPath};
use curvetext::{ColorPaint, Font, GlyphFormat, GlyphId, PaletteColor};

enum Figure {
    Glyph(GlyphId, Affine),
    Path(BezPath, FillRule),
}

/// One outline of a colour glyph, with what fills it.
pub struct ColorLayer {
    figure: Figure,
    /// "solid", "gradient" or "other layers".
    pub fill: &'static str,
    pub colors: Vec<PaletteColor>,
}

impl ColorLayer {
    /// The glyph whose outline it is. An `SVG ` glyph's layers have none.
    pub fn glyph(&self) -> Option<GlyphId> {
        match self.figure {
            Figure::Glyph(glyph, _) => Some(glyph),
            Figure::Path(..) => None,
        }
    }

    /// Its outline, to be filled by the non-zero rule.
    pub fn path_em(&self, font: &Font) -> Result<BezPath> {
        Ok(match &self.figure {
            Figure::Glyph(glyph, transform) => *transform * font.outline(*glyph)?.to_path_em(),
            Figure::Path(path, FillRule::NonZero) => path.clone(),
            Figure::Path(path, rule) => curvetext_mesh::resolve_path(&path.into(), *rule)?,
        })
    }
}

/// A glyph's layers from the bottom up. It has none if it is drawn as its outline.
pub fn color_layers(font: &Font, glyph: GlyphId) -> Result<Vec<ColorLayer>> {
    let mut layers = Vec::new();
    match font.color_paint(glyph) {
        Err(_) if font.glyph_format(glyph) == GlyphFormat::Svg => {}
        paint => paint?.iter().for_each(|paint| flatten(paint, &mut layers)),
    }
    Ok(layers)
}

fn flatten(paint: &ColorPaint, layers: &mut Vec<ColorLayer>) {
    let (figure, inner) = match paint {
        ColorPaint::Layers(paints) => {
            return paints.iter().for_each(|paint| flatten(paint, layers));
        }
        ColorPaint::ClipBox(_, _, inner) => return flatten(inner, layers),
        ColorPaint::Composite(_, pair) => {
            return pair.iter().rev().for_each(|paint| flatten(paint, layers));
        }
        ColorPaint::Glyph(glyph, transform, inner) => (Figure::Glyph(*glyph, *transform), inner),
        ColorPaint::Path {
            path,
            is_even_odd,
            paint,
            ..
        } => {
            let rule = if *is_even_odd {
                FillRule::EvenOdd
            } else {
                FillRule::NonZero
            };
            (Figure::Path(path.clone(), rule), paint)
        }
        _ => return,
    };
    let (fill, colors) = match &**inner {
        ColorPaint::Solid(color) => ("solid", vec![*color]),
        ColorPaint::Gradient { stops, .. } => {
            ("gradient", stops.iter().map(|stop| stop.1).collect())
        }
        _ => ("other layers", Vec::new()),
    };
    layers.push(ColorLayer {
        figure,
        fill,
        colors,
    });
    flatten(inner, layers);
}
