//! What the last frame's texts hand on to those that replace them.

use std::sync::Arc;

use curvetext_outline::GlyphId;
use rustc_hash::FxHashMap;

use super::draw::RetainedDraw;
use crate::Budget;
use crate::atlas::build::Lease;
use crate::picture::placement::{Placement, Stage};
use crate::picture::{Picture, PictureKey};

/// What some texts showed of each flat glyph, in each stage.
#[derive(Default)]
pub(crate) struct Shown(FxHashMap<(GlyphId, Stage), (Arc<Picture>, Lease)>);

impl Shown {
    pub(crate) fn by<'a>(texts: impl Iterator<Item = &'a RetainedDraw>) -> Self {
        let mut shown = Self::default();
        for (placed, lease) in texts.flat_map(RetainedDraw::leases) {
            let is_flat = placed.placement.solid_em_px == 0.0 && !matches!(lease, Lease::Parts(_));
            if let Some(glyph) = placed.picture.key.glyph_id().filter(|_| is_flat) {
                let value = || (placed.picture.clone(), lease.clone());
                shown
                    .0
                    .entry((glyph, placed.placement.stage))
                    .or_insert_with(value);
            }
        }
        shown
    }

    /// The same glyph, from anywhere on its font's axes.
    pub(crate) fn like(
        &self,
        key: &PictureKey,
        placement: &Placement,
    ) -> Option<&(Arc<Picture>, Lease)> {
        let found = self.0.get(&(key.glyph_id()?, placement.stage))?;
        let is_alike = found.0.key.glyph()?.0.same_face(&key.glyph()?.0);
        (is_alike && placement.solid_em_px == 0.0).then_some(found)
    }
}

/// Into how many steps each side of an axis is cut, for a text whose axes start to move. The steps
/// are too small to see, unless the atlas has no room for so many.
pub(crate) fn axis_steps(text: &RetainedDraw, budget: Budget) -> u8 {
    /// From an axis's default to its end, an edge moves by about a tenth of an em. With a step for
    /// every two pixels of the em, it is never off by much over a tenth of a pixel.
    const PX_PER_STEP: f32 = 2.0;
    const CHOICES: [u8; 9] = [4, 6, 8, 12, 16, 24, 32, 48, 64];
    let (mut mesh_bytes, mut tile_bytes) = (0, 0);
    for (_, lease) in Shown::by([text].into_iter()).0.values() {
        match lease {
            Lease::Tile(tile) => tile_bytes += tile.size.element_product() as usize,
            Lease::Mesh(mesh) => {
                mesh_bytes += mesh.texels.len() * size_of::<curvetext_mesh::Texel>()
            }
            Lease::Parts(_) => {}
        }
    }
    // An axis has two sides, and heavy glyphs and the gaps between tiles take a third share.
    let fits = |steps: u8| {
        let copies = 3 * usize::from(steps);
        copies * mesh_bytes <= budget.mesh_bytes && copies * tile_bytes <= budget.tile_bytes
    };
    let needed = text.content.em_px() * text.motion.scale() / PX_PER_STEP;
    let enough = CHOICES.partition_point(|&steps| f32::from(steps) < needed);
    let affordable = CHOICES.partition_point(|&steps| fits(steps));
    CHOICES[enough.min(affordable.saturating_sub(1))]
}
