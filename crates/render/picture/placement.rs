//! One entry in a draw's list of pictures: what it shows, and where.

use std::sync::Arc;

use curvetext_outline::{Color, GlyphFormat, GlyphId, GlyphRun};
use glam::{Affine2, Vec2};

use super::{Growth, Picture, PictureKey, Source};
use crate::math::bounds::Bounds;
use crate::scene::shape::Figure;

/// A blur is cut off at this many standard deviations.
pub(crate) const BLUR_REACH: f32 = 3.0;

/// The steps in drawing a text. All of one is drawn before any of the next, so that an outline
/// never covers a neighbour's fill.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Stage {
    Highlight,
    Shadow,
    Glow,
    Outline,
    Fill,
}

/// How one picture is placed, grown and coloured.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Placement {
    pub(crate) stage: Stage,
    /// From ems with y up.
    pub(crate) to_plane: Affine2,
    /// `None` for the colour of its stage.
    pub(crate) color: Option<Color>,
    /// At 0 the picture is hidden.
    pub(crate) opacity: f32,
    /// What the opacity would be with no glyph style.
    pub(crate) unstyled_opacity: f32,
    /// The index of the glyph style that applies to it, if one does.
    pub(crate) style: Option<u32>,
    pub(crate) growth: Growth,
    /// The standard deviation of its blur.
    pub(crate) blur_em: f32,
    /// Whether it touches another picture of its stage along a straight side.
    pub(crate) abuts: bool,
    /// Whether its colour is that of an icon's layer, which no glyph style replaces.
    pub(crate) keeps_color: bool,
    /// The number of the icon whose paint fills it.
    pub(crate) icon: Option<u32>,
    /// If it is extruded, the pixels of the extrusion that make one of its ems. Otherwise 0.
    pub(crate) solid_em_px: f32,
}

impl Placement {
    pub(super) fn new(stage: Stage, to_plane: Affine2, color: Option<Color>) -> Self {
        Self {
            stage,
            to_plane,
            color,
            opacity: 1.0,
            unstyled_opacity: 1.0,
            style: None,
            growth: Growth::NONE,
            blur_em: 0.0,
            abuts: false,
            keeps_color: false,
            icon: None,
            solid_em_px: 0.0,
        }
    }

    pub(super) fn faded(mut self, opacity: f32) -> Self {
        self.opacity *= opacity.min(1.0);
        self.unstyled_opacity *= opacity.min(1.0);
        self
    }

    pub(crate) fn is_translucent(&self) -> bool {
        self.opacity < 1.0 || self.color.is_some_and(|color| color.a < 1.0)
    }
}

/// A picture in its place: a glyph, a rule or part of a shape, or the outline or shadow of one.
pub(crate) struct PlacedPicture {
    pub(crate) picture: Arc<Picture>,
    pub(crate) placement: Placement,
}

impl PlacedPicture {
    /// A box around its ink, in ems.
    #[inline]
    pub(crate) fn bounds_em(&self) -> Bounds {
        self.picture
            .bounds
            .inflate(self.placement.growth.reach_em() + BLUR_REACH * self.placement.blur_em)
    }

    /// A box around its ink on the plane. It is empty if the picture is hidden.
    #[inline]
    pub(crate) fn bounds(&self) -> Bounds {
        let bounds = self.bounds_em().transformed(&self.placement.to_plane);
        if self.placement.opacity > 0.0 && !bounds.is_empty() {
            bounds
        } else {
            Bounds::EMPTY
        }
    }
}

/// What a picture in the list shows. Its key is made only on request, which takes longer.
#[derive(Clone, Copy)]
pub(crate) enum Subject<'a> {
    Glyph(&'a GlyphRun, GlyphId),
    /// A rectangle of this size in ems.
    Rule(Vec2),
    Figure(&'a Figure),
}

impl Subject<'_> {
    pub(crate) fn key(self, placement: &Placement) -> PictureKey {
        match self {
            Self::Glyph(run, glyph) => {
                let is_solid = || {
                    placement.solid_em_px > 0.0
                        && run.font.glyph_format(glyph) != GlyphFormat::Bitmap
                };
                let source = if (placement.stage != Stage::Fill || is_solid())
                    && run.font.has_color_glyphs()
                {
                    Source::Silhouette(run.font.downgrade(), glyph)
                } else {
                    Source::Glyph(run.font.downgrade(), glyph)
                };
                // A colour glyph is never slanted or thickened, so neither is its outline.
                let is_plain =
                    (run.slant, run.embolden_em) == (0.0, 0.0) || run.font.is_color_glyph(glyph);
                let [slant, embolden] =
                    [run.slant, run.embolden_em].map(|by| if is_plain { 0 } else { by.to_bits() });
                PictureKey {
                    source,
                    slant,
                    embolden,
                }
            }
            Self::Rule(size) => PictureKey::plain(Source::Rect(size.to_array().map(f32::to_bits))),
            Self::Figure(figure) => PictureKey::plain(Source::Figure(figure.downgrade())),
        }
    }
}

/// One entry in a draw's list of pictures, before any outline or shadow is made of it.
pub(super) struct Listed<'a> {
    pub(super) subject: Subject<'a>,
    pub(super) placement: Placement,
    /// The plane's pixels for each of its ems.
    pub(super) em_px: f32,
    /// The run that it belongs to.
    pub(super) run: Option<&'a GlyphRun>,
}
