//! What the last frame's texts hand on to those that replace them.

use std::sync::Arc;

use curvetext_outline::GlyphId;
use rustc_hash::FxHashMap;

use crate::atlas::lease::Lease;
use crate::picture::placement::{PlacedPicture, Placement, Stage};
use crate::picture::{Picture, PictureKey};

/// What some texts showed of each flat glyph, in each stage.
#[derive(Default)]
pub(crate) struct Shown(pub(super) FxHashMap<(GlyphId, Stage), (Arc<Picture>, Lease)>);

impl Shown {
    pub(crate) fn by<'a>(leases: impl Iterator<Item = (&'a PlacedPicture, &'a Lease)>) -> Self {
        let mut shown = Self::default();
        for (placed, lease) in leases {
            let is_flat = placed.placement.solid_em_px == 0.0 && !matches!(lease, Lease::Parts(_));
            if let Some(glyph) = placed.picture.key.glyph_id().filter(|_| is_flat) {
                let entry = shown.0.entry((glyph, placed.placement.stage));
                entry.or_insert_with(|| (placed.picture.clone(), lease.clone()));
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
