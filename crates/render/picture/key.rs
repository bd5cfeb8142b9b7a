//! Names a picture by what it is read from.

use curvetext_mesh::{Dilation, MeshError};
use curvetext_outline::{Font, GlyphId, WeakFont};
use kurbo::{Affine, Join};

use crate::Problem;
use crate::scene::shape::{Figure, WeakFigure};

/// What a picture is read from. It keeps no font or figure alive: a draw does that, while it needs it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Source {
    /// A glyph, in colour if it has any.
    Glyph(WeakFont, GlyphId),
    /// A glyph's outline, whatever else it has.
    Outline(WeakFont, GlyphId),
    /// Everything that a glyph covers, as one colour.
    Silhouette(WeakFont, GlyphId),
    /// A rectangle from the origin, as the bits of its width and height.
    Rect([u32; 2]),
    Figure(WeakFigure),
}

/// Names a [`Picture`]. Lengths are the bits of an `f32` in ems.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct PictureKey {
    pub(crate) source: Source,
    pub(crate) slant: u32,
    pub(crate) embolden: u32,
}

impl PictureKey {
    pub(crate) fn plain(source: Source) -> Self {
        Self {
            source,
            slant: 0,
            embolden: 0,
        }
    }

    pub(crate) fn glyph(&self) -> Option<(Font, GlyphId)> {
        match &self.source {
            Source::Glyph(font, glyph)
            | Source::Outline(font, glyph)
            | Source::Silhouette(font, glyph) => Some((font.upgrade()?, *glyph)),
            Source::Rect(_) | Source::Figure(_) => None,
        }
    }

    pub(crate) fn glyph_id(&self) -> Option<GlyphId> {
        match self.source {
            Source::Glyph(_, glyph) | Source::Outline(_, glyph) | Source::Silhouette(_, glyph) => {
                Some(glyph)
            }
            Source::Rect(_) | Source::Figure(_) => None,
        }
    }

    pub(super) fn figure(&self) -> Option<Figure> {
        match &self.source {
            Source::Figure(figure) => figure.upgrade(),
            _ => None,
        }
    }

    pub(crate) fn problem(&self, cause: MeshError) -> Problem {
        Problem::Outline {
            glyph: self.glyph_id(),
            cause,
        }
    }

    pub(super) fn skew(&self) -> Affine {
        Affine::skew(f32::from_bits(self.slant).into(), 0.0)
    }

    /// Imitated bold, with the slant that follows it.
    pub(super) fn bold(&self) -> Option<Dilation> {
        let distance_em = f32::from_bits(self.embolden);
        (distance_em > 0.0)
            .then(|| Dilation::new(distance_em.into(), Join::Miter).then(self.skew()))
    }
}
