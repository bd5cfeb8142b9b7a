//! How a draw is seen in one frame, and what each of its pictures should then be drawn from.

use curvetext_outline::Color;
use glam::{Mat2, Mat4};

use super::choice::{Choice, Criteria, choose, choose_solid};
use super::scale::Scale;
use crate::math::convert::byte;
use crate::math::projection::Projection;
use crate::picture::Body;
use crate::picture::color_glyph::Colors;
use crate::picture::content::Change;
use crate::picture::placement::PlacedPicture;
use crate::{Draw, Palette, PrepareOptions, Target, View};

/// What a frame is prepared for.
#[derive(Clone, Copy)]
pub(crate) struct Setting<'a> {
    pub(crate) view: &'a View,
    pub(crate) target: Target,
    pub(crate) options: &'a PrepareOptions,
}

/// How a plane lies on screen, as far as its scale goes.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Pose {
    /// It has this Jacobian everywhere.
    Even(Mat2),
    /// It is seen in perspective or on a surface, through this matrix.
    Uneven(Mat4),
}

/// All that a draw's choices rest on, but for its pictures. While it stays the same, so do they.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Stamp {
    pub(crate) pose: Pose,
    pub(crate) criteria: Criteria,
    /// For a draw with colour glyphs, as [`colors_hash`] gives it.
    pub(crate) colors: Option<u64>,
    pub(crate) moving: Change,
}

impl Stamp {
    /// Whether the two differ at most in what is moving.
    pub(crate) fn sees_as(&self, other: &Self) -> bool {
        (self.pose, self.criteria, self.colors) == (other.pose, other.criteria, other.colors)
    }
}

pub(crate) struct Viewing<'a> {
    pub(crate) draw: &'a Draw<'a>,
    pub(crate) projection: Projection<'a>,
    pub(crate) stamp: Stamp,
}

/// Tells the tiles of a colour glyph apart: by the draw's palette, and any colour of the text that shows.
pub(crate) fn colors_hash(draw: &Draw<'_>, text_color: Option<Color>) -> u64 {
    let bytes = text_color.map_or([0; 4], |color| color.with_alpha(1.0).to_array().map(byte));
    draw.effects().palette.map_or(0, Palette::fingerprint) ^ u64::from(u32::from_le_bytes(bytes))
}

impl Viewing<'_> {
    /// The scale of each picture. `None` for one that is hidden, or is seen edge on.
    #[inline]
    pub(crate) fn scales(&self, pictures: &[PlacedPicture]) -> impl Iterator<Item = Option<Scale>> {
        // Neighbours mostly have one size.
        let mut last: Option<(Mat2, Option<Scale>)> = None;
        pictures.iter().map(move |placed| {
            let to_plane = &placed.placement.to_plane;
            match (self.stamp.pose, last) {
                _ if placed.placement.opacity <= 0.0 => None,
                (Pose::Uneven(_), _) => Scale::over(placed.bounds_em(), to_plane, &self.projection),
                (_, Some((axes, scale))) if axes == to_plane.matrix2 => scale,
                (Pose::Even(to_pixels), _) => {
                    let scale = Scale::uniform(to_pixels * to_plane.matrix2, true);
                    last = Some((to_plane.matrix2, scale));
                    scale
                }
            }
        })
    }

    fn text_color(&self, placed: &PlacedPicture) -> Color {
        placed.placement.color.unwrap_or(self.draw.color)
    }

    pub(crate) fn colors_of(&self, placed: &PlacedPicture) -> Colors {
        let palette = self.draw.effects().palette;
        Colors::new(&placed.picture, palette, self.text_color(placed))
    }

    /// `held` is the picture's last choice. It keeps an exact tile while only its neighbours change.
    #[inline]
    pub(crate) fn choose(
        &self,
        placed: &PlacedPicture,
        scale: Option<&Scale>,
        held: Option<Choice>,
    ) -> Option<Choice> {
        if let Some(extrusion) = &self.draw.effects().extrusion
            && let Some(solid) = choose_solid(placed, extrusion)
        {
            return Some(solid);
        }
        let mut colors = 0;
        if let Body::ColorGlyph(glyph) = &placed.picture.body {
            let foreground = glyph.uses_foreground.then(|| self.text_color(placed));
            colors = colors_hash(self.draw, foreground);
        }
        let (scale, criteria, grid) = (scale?, &self.stamp.criteria, self.projection.grid);
        let choose = |moving| choose(placed, scale, criteria, grid, colors, moving);
        if held.is_some_and(|held| held.representation.is_exact()) && choose(Change::NONE) == held {
            return held;
        }
        choose(self.stamp.moving)
    }
}
