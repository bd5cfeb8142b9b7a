//! The pictures that texts are made of: outlines, colour layers and bitmaps, in ems with y up.

pub(crate) mod color_glyph;
pub(crate) mod content;

use std::sync::{Arc, OnceLock};

use curvetext_mesh::{Fringe, Mesh, MeshError, MeshOptions, PackedMesh, dilate};
use curvetext_outline::{Font, GlyphFormat, GlyphId};
use kurbo::{Affine, BezPath, Join, Rect, Shape as _};

use crate::Problem;
use crate::math::bounds::Bounds;
use crate::picture::color_glyph::ColorGlyph;
use crate::scene::screen_stroke::ScreenStroke;
use crate::scene::shape::{Figure, Geometry};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Source {
    /// A glyph, in colour if it has any.
    Glyph(Font, GlyphId),
    /// A glyph's outline, whatever else it has.
    Outline(Font, GlyphId),
    /// Everything that a glyph covers, as one colour.
    Silhouette(Font, GlyphId),
    /// A rectangle from the origin, as the bits of its width and height.
    Rect([u32; 2]),
    Figure(Figure),
}

/// Names an [`Picture`]. Lengths are the bits of an `f32` in ems.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct PictureKey {
    pub(crate) source: Source,
    pub(crate) slant: u32,
    pub(crate) embolden: u32,
    /// How far an outline or shadow reaches beyond the fill.
    pub(crate) grow: u32,
    /// The join of that growth, as `Join as u8`.
    pub(crate) join: u8,
    /// Wide where small glyphs are drawn as meshes too.
    pub(crate) fringe: Fringe,
}

impl PictureKey {
    pub(crate) fn plain(source: Source) -> Self {
        Self {
            source,
            slant: 0,
            embolden: 0,
            grow: 0,
            join: 0,
            fringe: Fringe::Narrow,
        }
    }

    /// The silhouette of this art, grown by `grow_em`.
    pub(crate) fn grown(mut self, grow_em: f32, join: Join) -> Self {
        if let Source::Glyph(font, glyph) = &self.source
            && font.has_color_glyphs()
        {
            self.source = Source::Silhouette(font.clone(), *glyph);
        }
        if grow_em > 0.0 {
            Self {
                grow: grow_em.to_bits(),
                join: join as u8,
                ..self
            }
        } else {
            self
        }
    }

    pub(crate) fn glyph(&self) -> Option<(&Font, GlyphId)> {
        match &self.source {
            Source::Glyph(font, glyph)
            | Source::Outline(font, glyph)
            | Source::Silhouette(font, glyph) => Some((font, *glyph)),
            Source::Rect(_) | Source::Figure(_) => None,
        }
    }

    pub(crate) fn problem(&self, cause: MeshError) -> Problem {
        Problem::Outline {
            glyph: self.glyph().map(|glyph| glyph.1),
            cause,
        }
    }

    fn is_plain(&self) -> bool {
        (self.slant, self.embolden, self.grow) == (0, 0, 0)
    }

    /// Applies the synthetic styles and the growth to an outline.
    fn style(&self, mut path: BezPath) -> Result<BezPath, MeshError> {
        let [slant, embolden, grow] =
            [self.slant, self.embolden, self.grow].map(|bits| f64::from(f32::from_bits(bits)));
        if embolden > 0.0 {
            path = dilate(&path, embolden, Join::Miter)?;
        }
        if slant != 0.0 {
            path.apply_affine(Affine::skew(slant, 0.0));
        }
        let join = [Join::Bevel, Join::Miter]
            .into_iter()
            .find(|&join| join as u8 == self.join);
        if grow > 0.0 {
            dilate(&path, grow, join.unwrap_or(Join::Round))
        } else {
            Ok(path)
        }
    }
}

pub(crate) enum Body {
    Path(BezPath),
    ColorGlyph(ColorGlyph),
    /// A stroke whose width is in pixels.
    ScreenStroke,
    Bitmap,
    /// A bitmap's alpha alone.
    Mask,
}

pub(crate) struct Picture {
    pub(crate) key: PictureKey,
    pub(crate) body: Body,
    /// Empty for a blank.
    pub(crate) bounds: Bounds,
    /// Why it cannot be drawn. Remembering that spares a new attempt in every frame.
    pub(crate) failure: OnceLock<Problem>,
}

impl Picture {
    pub(crate) fn load(key: PictureKey) -> Self {
        match Self::read(&key) {
            Ok((body, bounds)) => Self {
                key,
                body,
                bounds,
                failure: OnceLock::new(),
            },
            Err(problem) => Self {
                key,
                body: Body::Path(BezPath::new()),
                bounds: Bounds::EMPTY,
                failure: problem.into(),
            },
        }
    }

    fn read(key: &PictureKey) -> Result<(Body, Bounds), Problem> {
        let path = match &key.source {
            Source::Rect(size) => {
                let [width, height] = size.map(|bits| f64::from(f32::from_bits(bits)));
                Rect::new(0.0, 0.0, width, height).to_path(0.0)
            }
            Source::Figure(figure) => match &*figure.0 {
                Geometry::ScreenStroke(line) => return Ok((Body::ScreenStroke, line.bounds)),
                _ => figure.outline().map_err(|cause| key.problem(cause))?,
            },
            Source::Outline(font, glyph) => font.outline(*glyph)?.to_path_em(),
            Source::Glyph(font, glyph) | Source::Silhouette(font, glyph) => {
                let in_color = matches!(key.source, Source::Glyph(..));
                match font.has_color_glyphs().then(|| font.glyph_format(*glyph)) {
                    Some(GlyphFormat::Layers) => {
                        let layers = ColorGlyph::new(font, *glyph)?;
                        if in_color {
                            let bounds = layers.bounds;
                            return Ok((Body::ColorGlyph(layers), bounds));
                        }
                        layers.silhouette().map_err(|cause| key.problem(cause))?
                    }
                    Some(GlyphFormat::Bitmap) => {
                        let bounds = font
                            .bitmap(*glyph, u16::MAX)?
                            .map_or(Bounds::EMPTY, |image| image.bounds_em.into());
                        let grown = bounds.inflate(f32::from_bits(key.grow));
                        return Ok((if in_color { Body::Bitmap } else { Body::Mask }, grown));
                    }
                    _ => font.outline(*glyph)?.to_path_em(),
                }
            }
        };
        let path = key.style(path).map_err(|cause| key.problem(cause))?;
        let bounds = if path.is_empty() {
            Bounds::EMPTY
        } else {
            path.bounding_box().into()
        };
        Ok((Body::Path(path), bounds))
    }

    /// Why it, or any of its layers, cannot be drawn.
    pub(crate) fn failures(&self) -> impl Iterator<Item = &Problem> {
        let parts = if let Body::ColorGlyph(layers) = &self.body {
            &layers.parts[..]
        } else {
            &[]
        };
        self.failure
            .get()
            .into_iter()
            .chain(parts.iter().filter_map(|part| part.failure.get()))
    }

    pub(crate) fn is_colored(&self) -> bool {
        matches!(self.body, Body::ColorGlyph(_) | Body::Bitmap)
    }

    /// About how much memory it takes.
    pub(crate) fn bytes(&self) -> usize {
        size_of::<Self>()
            + match &self.body {
                Body::Path(path) => size_of_val(path.elements()),
                Body::ColorGlyph(layers) => layers
                    .parts
                    .iter()
                    .map(|part: &Arc<Self>| part.bytes())
                    .sum(),
                Body::ScreenStroke | Body::Bitmap | Body::Mask => 0,
            }
    }

    pub(crate) fn screen_stroke(&self) -> Option<&ScreenStroke> {
        let Source::Figure(figure) = &self.key.source else {
            return None;
        };
        if let Geometry::ScreenStroke(line) = &*figure.0 {
            Some(line)
        } else {
            None
        }
    }

    /// Its mesh, diced to the bits of a length unless those are 0.
    pub(crate) fn pack(&self, dice: u32) -> Result<PackedMesh, MeshError> {
        if let Some(line) = self.screen_stroke() {
            return Ok(line.pack());
        }
        let options = MeshOptions::default().fringe(self.key.fringe);
        let mesh = match (&self.key.source, &self.body) {
            (Source::Figure(figure), _) if self.key.is_plain() => figure.mesh(options)?,
            (_, Body::Path(path)) => Mesh::with_options(path, options)?,
            _ => Mesh::default(),
        };
        Ok(if dice == 0 {
            mesh
        } else {
            mesh.diced(f32::from_bits(dice).into())?
        }
        .pack())
    }
}

/// Reads all that is needed to draw a glyph, with no GPU: its outline, its colour layers and their
/// outlines, or its image.
pub fn validate_glyph(font: &Font, glyph: GlyphId) -> Result<(), Problem> {
    Picture::read(&PictureKey::plain(Source::Glyph(font.clone(), glyph))).map(drop)
}
