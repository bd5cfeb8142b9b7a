//! Changes to single glyphs, and the clusters that they move in.

use std::ops::Range;

use curvetext_outline::{Color, Glyph, GlyphBlock, Orientation};
use glam::{Affine2, Mat2, Vec2};
use kurbo::{BezPath, ParamCurve, ParamCurveArclen};

use crate::math::convert::narrow;

/// A change to one glyph, with its outline, its shadow and its share of any rule. It needs no new layout or mesh.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct GlyphStyle {
    /// Moves it, in pixels of the text plane.
    pub offset: Vec2,
    /// Turns it clockwise about the middle of its cluster's baseline, in radians.
    pub rotation: f32,
    /// Scales it about the same point.
    pub scale: f32,
    /// Replaces its fill colour.
    pub color: Option<Color>,
    /// Fades it. At 0 it is not drawn.
    pub opacity: f32,
}

impl Default for GlyphStyle {
    fn default() -> Self {
        Self {
            offset: Vec2::ZERO,
            rotation: 0.0,
            scale: 1.0,
            color: None,
            opacity: 1.0,
        }
    }
}

impl GlyphStyle {
    /// Sets the offset.
    #[must_use]
    pub const fn offset(self, x: f32, y: f32) -> Self {
        Self {
            offset: Vec2::new(x, y),
            ..self
        }
    }

    /// Sets the rotation.
    #[must_use]
    pub const fn rotation(self, rotation: f32) -> Self {
        Self { rotation, ..self }
    }

    /// Sets the scale.
    #[must_use]
    pub const fn scale(self, scale: f32) -> Self {
        Self { scale, ..self }
    }

    /// Sets the colour.
    #[must_use]
    pub const fn color(self, color: Color) -> Self {
        Self {
            color: Some(color),
            ..self
        }
    }

    /// Sets the opacity.
    #[must_use]
    pub const fn opacity(self, opacity: f32) -> Self {
        Self { opacity, ..self }
    }

    /// Styles that stand a text's first baseline on `path`, with the left of its box `start_px`
    /// along it. Glyphs beyond either end of the path are hidden.
    pub fn along_path(text: &impl AsRef<GlyphBlock>, path: &BezPath, start_px: f32) -> Vec<Self> {
        const ACCURACY_PX: f64 = 1e-4;
        const TANGENT_STEP: f64 = 1e-5;
        let block = text.as_ref();
        let mut length = 0.0;
        let stretches: Vec<_> = (path.segments())
            .filter_map(|segment| {
                let start = length;
                length += segment.arclen(ACCURACY_PX);
                (length > start).then_some((start..length, segment))
            })
            .collect();
        let clusters = Cluster::all(block);
        let baseline = clusters.first().map_or(0.0, |cluster| cluster.pivot.y);
        let place = |pivot: Vec2| {
            let distance = f64::from(pivot.x + start_px) - block.bounds().x0;
            let found =
                stretches.get(stretches.partition_point(|stretch| stretch.0.end < distance));
            let Some((range, segment)) = found.filter(|_| distance >= 0.0) else {
                return Self::default().opacity(0.0);
            };
            let t = segment.inv_arclen(distance - range.start, ACCURACY_PX);
            let tangent = (segment.eval((t + TANGENT_STEP).min(1.0))
                - segment.eval((t - TANGENT_STEP).max(0.0)))
            .normalize();
            let point = segment.eval(t) + tangent.turn_90() * f64::from(pivot.y - baseline);
            Self::default()
                .offset(narrow(point.x) - pivot.x, narrow(point.y) - pivot.y)
                .rotation(narrow(tangent.atan2()))
        };
        clusters
            .iter()
            .flat_map(|cluster| std::iter::repeat_n(place(cluster.pivot), cluster.glyphs.len()))
            .collect()
    }

    /// What it does to the plane, for a cluster that turns about `pivot`.
    pub(crate) fn transform(&self, pivot: Vec2) -> Affine2 {
        if (self.scale, self.rotation) == (1.0, 0.0) {
            return Affine2::from_translation(self.offset);
        }
        let turn = Mat2::from_scale_angle(Vec2::splat(self.scale), self.rotation);
        Affine2::from_mat2_translation(turn, pivot + self.offset - turn * pivot)
    }
}

/// Glyphs that move as one piece, such as a letter and its marks.
pub(crate) struct Cluster {
    /// Their indices in the block.
    pub(crate) glyphs: Range<usize>,
    /// The index of the glyph that the others go with.
    pub(crate) base: usize,
    /// The index of that glyph's run.
    pub(crate) run: usize,
    /// The x at which it starts, or in a column the y.
    pub(crate) start: f32,
    pub(crate) advance: f32,
    /// The middle of its baseline, or of its em box if it stands upright in a column.
    pub(crate) pivot: Vec2,
}

impl Cluster {
    /// The clusters of a block, in drawing order. One may lie in several runs.
    pub(crate) fn all(block: &GlyphBlock) -> Vec<Self> {
        // A caller who places glyphs may leave them all in cluster 0. Then only a glyph with no
        // advance belongs to the one before it, and only in a block that gives advances at all.
        let is_numbered = block.has_clusters();
        let has_advances = !is_numbered && block.glyphs().any(|glyph| glyph.advance != 0.0);
        let continues = |(_, before): &(usize, &Glyph), (_, glyph): &(usize, &Glyph)| {
            if is_numbered {
                before.cluster == glyph.cluster
            } else {
                has_advances && glyph.advance == 0.0
            }
        };
        let runs = block.runs().iter().enumerate();
        let glyphs: Vec<_> = runs
            .flat_map(|(number, run)| run.glyphs.iter().map(move |glyph| (number, glyph)))
            .collect();
        let mut end = 0;
        let cluster = |glyphs: &[(usize, &Glyph)]| {
            /// An ideograph's em box usually reaches this far over its baseline.
            const TOP_EM: f32 = 0.88;
            let first = end;
            end += glyphs.len();
            let base = glyphs
                .iter()
                .position(|each| each.1.advance != 0.0)
                .unwrap_or(0);
            let advance: f32 = glyphs.iter().map(|each| each.1.advance).sum();
            let (run, &Glyph { x, y, .. }) = glyphs[base];
            let size_px = block.runs()[run].size_px;
            let (start, pivot) = match block.runs()[run].orientation {
                Orientation::Upright => (
                    y - TOP_EM * size_px,
                    Vec2::new(x + 0.5 * size_px, y + (0.5 - TOP_EM) * size_px),
                ),
                Orientation::Sideways => (y, Vec2::new(x, y + advance / 2.0)),
                _ => (x, Vec2::new(x + advance / 2.0, y)),
            };
            Self {
                glyphs: first..end,
                base: first + base,
                run,
                start,
                advance,
                pivot,
            }
        };
        glyphs.chunk_by(continues).map(cluster).collect()
    }
}
