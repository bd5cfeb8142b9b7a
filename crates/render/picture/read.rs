//! Reads a picture from its font or its figure.

use curvetext_mesh::{Dilation, MeshError};
use curvetext_outline::{Font, GlyphFormat, GlyphId};
use kurbo::{BezPath, Rect, Shape as _};

use super::sides::Sides;
use super::{Body, ColorGlyph, Picture, PictureKey, Source};
use crate::Problem;
use crate::math::bounds::Bounds;
use crate::scene::shape::Geometry;

impl Picture {
    pub(crate) fn load(key: PictureKey) -> Self {
        let (read, failure) = match Self::read(&key) {
            Ok(read) => (Some(read), None),
            Err(problem) => match Self::in_place_of_svg(&key) {
                Some(outline) => (Some(outline), Some(Problem::OutlineOnly(Box::new(problem)))),
                None => (None, Some(problem)),
            },
        };
        let sides = (read.as_ref()).and_then(|(body, bounds)| Self::sides(&key, body, *bounds));
        let (body, bounds) = read.unwrap_or((Body::Path(BezPath::new()), Bounds::EMPTY));
        Self {
            figure: key.figure(),
            key,
            body,
            bounds,
            sides,
            failure,
        }
    }

    /// The outline of an `SVG ` glyph, which fonts provide for programs that cannot draw it.
    fn in_place_of_svg(key: &PictureKey) -> Option<(Body, Bounds)> {
        let is_svg =
            |(font, glyph): &(Font, GlyphId)| font.glyph_format(*glyph) == GlyphFormat::Svg;
        let (font, glyph) = key.glyph().filter(is_svg)?;
        Self::read(&PictureKey::plain(Source::Outline(font.downgrade(), glyph))).ok()
    }

    fn sides(key: &PictureKey, body: &Body, bounds: Bounds) -> Option<Box<Sides>> {
        let Body::Path(path) = body else { return None };
        if key.bold().is_some() || matches!(key.source, Source::Figure(_) | Source::Outline(..)) {
            return None;
        }
        let advance_em = key
            .glyph()
            .map(|(font, glyph)| move || font.advance_em(glyph).unwrap_or(0.0));
        Sides::of(path, bounds, advance_em)
    }

    pub(super) fn read(key: &PictureKey) -> Result<(Body, Bounds), Problem> {
        let mut path = match &key.source {
            Source::Rect(size) => {
                let [width, height] = size.map(|bits| f64::from(f32::from_bits(bits)));
                Rect::new(0.0, 0.0, width, height).to_path(0.0)
            }
            Source::Figure(figure) => match figure.upgrade() {
                Some(figure) => match &*figure.0 {
                    Geometry::ScreenStroke(line) => return Ok((Body::ScreenStroke, line.bounds)),
                    _ => figure.outline().map_err(|cause| key.problem(cause))?,
                },
                None => BezPath::new(),
            },
            Source::Outline(font, glyph)
            | Source::Glyph(font, glyph)
            | Source::Silhouette(font, glyph) => {
                let Some(font) = &font.upgrade() else {
                    return Ok((Body::Path(BezPath::new()), Bounds::EMPTY));
                };
                let in_color = matches!(key.source, Source::Glyph(..));
                let may_have_color =
                    !matches!(key.source, Source::Outline(..)) && font.is_color_glyph(*glyph);
                match may_have_color.then(|| font.glyph_format(*glyph)) {
                    Some(GlyphFormat::Layers | GlyphFormat::Svg) => {
                        let colored = ColorGlyph::new(font, *glyph)?;
                        if in_color {
                            let bounds = colored.bounds;
                            return Ok((Body::ColorGlyph(colored), bounds));
                        }
                        colored.silhouette().map_err(|cause| key.problem(cause))?
                    }
                    Some(GlyphFormat::Bitmap) => {
                        let bounds = font
                            .bitmap(*glyph, u16::MAX)?
                            .map_or(Bounds::EMPTY, |image| image.bounds_em.into());
                        return Ok((if in_color { Body::Bitmap } else { Body::Mask }, bounds));
                    }
                    _ => font.outline(*glyph)?.to_path_em(),
                }
            }
        };
        let bold = key.bold();
        if bold.is_none() && key.slant != 0 {
            path.apply_affine(key.skew());
        }
        if !(path.is_finite() && f32::from_bits(key.embolden).is_finite() && key.skew().is_finite())
        {
            return Err(key.problem(MeshError::NotFinite));
        }
        let bounds = match bold {
            _ if path.is_empty() => Bounds::EMPTY,
            Some(bold) => Dilation::bounds(&[bold], &path).into(),
            None => path.bounding_box().into(),
        };
        Ok((Body::Path(path), bounds))
    }
}

/// Reads all that is needed to draw a glyph, with no GPU: its outline, its colour layers and their
/// outlines, or its image.
///
/// # Errors
/// The font has no such glyph, or the glyph is damaged or over a limit.
pub fn validate_glyph(font: &Font, glyph: GlyphId) -> Result<(), Problem> {
    Picture::read(&PictureKey::plain(Source::Glyph(font.downgrade(), glyph))).map(drop)
}
