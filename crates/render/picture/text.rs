//! Places a text's glyphs and rules, each moved and faded with its cluster.

use std::ops::Range;

use curvetext_outline::{GlyphBlock, Rule};
use glam::{Affine2, Mat2, Vec2};

use super::content::{Placement, Stage, Subject};
use crate::GlyphStyle;
use crate::math::bounds::Bounds;
use crate::math::convert::index;
use crate::scene::glyph_style::Cluster;

/// From ems with y up to the plane.
fn upright(em_px: f32, origin: Vec2) -> Affine2 {
    Affine2::from_mat2_translation(Mat2::from_diagonal(Vec2::new(em_px, -em_px)), origin)
}

/// A block with the styles of its glyphs.
pub(super) struct StyledBlock<'a> {
    block: &'a GlyphBlock,
    styles: &'a [GlyphStyle],
    /// Empty if there are no styles.
    clusters: Vec<Cluster>,
}

impl<'a> StyledBlock<'a> {
    pub(super) fn new(block: &'a GlyphBlock, styles: &'a [GlyphStyle]) -> Self {
        let clusters = if styles.is_empty() {
            Vec::new()
        } else {
            Cluster::all(block)
        };
        Self {
            block,
            styles,
            clusters,
        }
    }

    /// Moves a picture as a cluster's base is moved, and gives it the look of the numbered glyph.
    fn apply(&self, placement: &mut Placement, cluster: &Cluster, glyph: usize) {
        if let Some(style) = self.styles.get(cluster.base) {
            placement.to_plane = style.transform(cluster.pivot) * placement.to_plane;
        }
        if let Some(style) = self.styles.get(glyph) {
            if placement.stage != Stage::Highlight {
                placement.color = style.color.or(placement.color);
            }
            (placement.opacity, placement.style) = (style.opacity.min(1.0), Some(index(glyph)));
        }
    }

    /// The clusters that hold some glyphs.
    fn clusters_of(&self, glyphs: Range<usize>) -> &[Cluster] {
        let later = &self.clusters[self
            .clusters
            .partition_point(|each| each.glyphs.end <= glyphs.start)..];
        &later[..later.partition_point(|each| each.glyphs.start < glyphs.end && !glyphs.is_empty())]
    }

    /// Visits a rule: whole, or with styles in one piece for each of its clusters. Rules are measured
    /// in ems of `em_px`.
    pub(super) fn rule(
        &self,
        rule: &Rule,
        (stage, em_px): (Stage, f32),
        visit: &mut impl FnMut(Subject<'a>, Placement, f32),
    ) {
        /// Pieces that differ only by rounding share one picture.
        const STEPS_PER_EM: f32 = 16_384.0;
        let Bounds { min, max } = Bounds::from(rule.rect.abs());
        let place =
            |left| Placement::new(stage, upright(em_px, Vec2::new(left, max.y)), rule.color);
        let clusters =
            self.clusters_of(rule.first_glyph..rule.first_glyph.saturating_add(rule.glyph_count));
        if clusters.is_empty() {
            return visit(Subject::Rule((max - min) / em_px), place(min.x), em_px);
        }
        let mut left = min.x;
        for (number, cluster) in clusters.iter().enumerate() {
            let right = clusters
                .get(number + 1)
                .map_or(max.x, |next| next.left.min(max.x).max(left));
            let width_em = ((right - left) / em_px * STEPS_PER_EM).round() / STEPS_PER_EM;
            let mut placement = place(left);
            self.apply(&mut placement, cluster, cluster.base);
            visit(
                Subject::Rule(Vec2::new(width_em, (max.y - min.y) / em_px)),
                placement,
                em_px,
            );
            left = right;
        }
    }

    /// Visits the glyphs, each with its pixels per em.
    pub(super) fn glyphs(&self, stage: Stage, visit: &mut impl FnMut(Subject<'a>, Placement, f32)) {
        let (mut clusters, mut first) = (self.clusters.iter().peekable(), 0);
        for run in self.block.runs() {
            for (number, glyph) in (first..).zip(&run.glyphs).filter(|_| run.size_px != 0.0) {
                let to_plane = upright(run.size_px, Vec2::new(glyph.x, glyph.y));
                let mut placement = Placement::new(stage, to_plane, run.color);
                while clusters
                    .next_if(|cluster| cluster.glyphs.end <= number)
                    .is_some()
                {}
                if let Some(cluster) = clusters.peek() {
                    self.apply(&mut placement, cluster, number);
                }
                visit(Subject::Glyph(run, glyph.id), placement, run.size_px.abs());
            }
            first += run.glyphs.len();
        }
    }
}
