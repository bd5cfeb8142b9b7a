//! Places a text's glyphs, icons and rules, each moved and faded with its cluster.

use std::ops::Range;

use curvetext_outline::{GlyphBlock, GlyphRun, InlineIcon, Orientation, Rule};
use glam::{Affine2, Mat2, Vec2};

use super::placement::{Listed, Placement, Stage, Subject};
use crate::math::bounds::Bounds;
use crate::math::convert::index;
use crate::scene::glyph_style::Cluster;
use crate::scene::icons::Icon;
use crate::{GlyphStyle, Icons};

/// From ems with y up to the plane.
fn from_ems(em_px: f32, orientation: Orientation, origin: Vec2) -> Affine2 {
    let axes = match orientation {
        Orientation::Sideways => Mat2::from_cols(Vec2::Y * em_px, Vec2::X * em_px),
        _ => Mat2::from_diagonal(Vec2::new(em_px, -em_px)),
    };
    Affine2::from_mat2_translation(axes, origin)
}

/// A block with the styles of its glyphs.
pub(super) struct StyledBlock<'a> {
    block: &'a GlyphBlock,
    styles: &'a [GlyphStyle],
    icons: Option<&'a Icons>,
    /// Empty if nothing depends on them.
    clusters: Vec<Cluster>,
}

impl<'a> StyledBlock<'a> {
    /// `has_own_effects` says that some run has an outline or a shadow, which its rules then share.
    pub(super) fn new(
        block: &'a GlyphBlock,
        styles: &'a [GlyphStyle],
        icons: Option<&'a Icons>,
        has_own_effects: bool,
    ) -> Self {
        let needs_clusters = !styles.is_empty() || (has_own_effects && !block.rules().is_empty());
        Self {
            block,
            styles,
            icons,
            clusters: if needs_clusters {
                Cluster::all(block)
            } else {
                Vec::new()
            },
        }
    }

    /// Moves a picture as a cluster's base is moved, and gives it the look of the numbered glyph.
    fn apply(&self, placement: &mut Placement, cluster: &Cluster, glyph: usize) {
        if let Some(style) = self.styles.get(cluster.base) {
            placement.to_plane = style.transform(cluster.pivot) * placement.to_plane;
        }
        if let Some(style) = self.styles.get(glyph) {
            if placement.stage != Stage::Highlight && !placement.keeps_color {
                placement.color = style.color.or(placement.color);
            }
            placement.opacity *= style.opacity.min(1.0);
            placement.style = Some(index(glyph));
        }
    }

    /// The clusters that hold some glyphs.
    fn clusters_of(&self, glyphs: Range<usize>) -> &[Cluster] {
        let later = &self.clusters[self
            .clusters
            .partition_point(|each| each.glyphs.end <= glyphs.start)..];
        &later[..later.partition_point(|each| each.glyphs.start < glyphs.end && !glyphs.is_empty())]
    }

    /// Visits a rule: whole, or in one piece for each of its clusters. Rules are measured in ems of
    /// `em_px`.
    pub(super) fn rule(
        &self,
        rule: &Rule,
        stage: Stage,
        em_px: f32,
        visit: &mut impl FnMut(Listed<'a>),
    ) {
        /// Pieces that differ only by rounding share one picture.
        const STEPS_PER_EM: f32 = 16_384.0;
        let listed = |Bounds { min, max }: Bounds, run| Listed {
            subject: Subject::Rule((max - min) / em_px),
            placement: Placement::new(
                stage,
                from_ems(em_px, Orientation::Horizontal, Vec2::new(min.x, max.y)),
                rule.color,
            )
            .faded(rule.opacity),
            em_px,
            run,
        };
        let whole = Bounds::from(rule.rect.abs());
        let clusters =
            self.clusters_of(rule.first_glyph..rule.first_glyph.saturating_add(rule.glyph_count));
        let Some(first) = clusters.first() else {
            return visit(listed(whole, None));
        };
        let along =
            usize::from(self.block.runs()[first.run].orientation != Orientation::Horizontal);
        let mut piece = whole;
        for (number, cluster) in clusters.iter().enumerate() {
            let end = clusters
                .get(number + 1)
                .map_or(whole.max[along], |next| next.start);
            piece.max[along] = end.min(whole.max[along]).max(piece.min[along]);
            let mut listed = listed(piece, Some(&self.block.runs()[cluster.run]));
            if let Subject::Rule(size) = &mut listed.subject {
                size[along] = (size[along] * STEPS_PER_EM).round() / STEPS_PER_EM;
            }
            self.apply(&mut listed.placement, cluster, cluster.base);
            visit(listed);
            piece.min[along] = piece.max[along];
        }
    }

    /// Visits the glyphs and the parts of the icons.
    pub(super) fn glyphs(&self, stage: Stage, visit: &mut impl FnMut(Listed<'a>)) {
        let (mut clusters, mut first) = (self.clusters.iter().peekable(), 0);
        for run in self.block.runs() {
            for (number, glyph) in (first..).zip(&run.glyphs).filter(|_| run.size_px != 0.0) {
                while clusters
                    .next_if(|cluster| cluster.glyphs.end <= number)
                    .is_some()
                {}
                let to_plane = from_ems(run.size_px, run.orientation, Vec2::new(glyph.x, glyph.y));
                let mut visit = |subject, mut placement, em_px| {
                    if let Some(cluster) = clusters.peek() {
                        self.apply(&mut placement, cluster, number);
                    }
                    visit(Listed {
                        subject,
                        placement,
                        em_px,
                        run: Some(run),
                    });
                };
                let placement = Placement::new(stage, to_plane, run.color).faded(run.opacity);
                match &run.icon {
                    None => visit(Subject::Glyph(run, glyph.id), placement, run.size_px.abs()),
                    Some(icon) => self.icon(run, icon, placement, visit),
                }
            }
            first += run.glyphs.len();
        }
    }

    /// Visits the parts of an icon, each with its pixels per em. `placement` is that of its glyph.
    fn icon(
        &self,
        run: &GlyphRun,
        icon: &InlineIcon,
        placement: Placement,
        mut visit: impl FnMut(Subject<'a>, Placement, f32),
    ) {
        let room = Bounds::from(icon.bounds_em());
        match self.icons.and_then(|icons| icons.find(&icon.name)) {
            Some((_, Icon::Shape(shape))) => {
                // A shape's y points down.
                let own = Bounds::from(shape.bounds());
                let scale = (room.size() / own.size()).min_element() * Vec2::new(1.0, -1.0);
                let to_ems = Affine2::from_scale_angle_translation(
                    scale,
                    0.0,
                    room.center() - scale * own.center(),
                );
                for part in shape.layers.iter() {
                    let to_plane = placement.to_plane * to_ems * part.to_plane;
                    let (color, keeps_color) =
                        (part.color.or(placement.color), part.color.is_some());
                    let placement = Placement {
                        to_plane,
                        color,
                        keeps_color,
                        ..placement
                    };
                    visit(
                        Subject::Figure(&part.figure),
                        placement,
                        to_plane.matrix2.x_axis.length(),
                    );
                }
            }
            Some((number, Icon::Painted(..))) if placement.stage == Stage::Fill => {
                let to_plane = placement.to_plane * Affine2::from_translation(room.min);
                let placement = Placement {
                    to_plane,
                    icon: Some(index(number)),
                    ..placement
                };
                visit(Subject::Rule(room.size()), placement, run.size_px.abs());
            }
            _ => {}
        }
    }
}
