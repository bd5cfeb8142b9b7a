//! The tiles and meshes that a group holds while it is in view.

use curvetext_outline::GlyphId;
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::choice::Choice;
use super::handover::Shown;
use super::records::Records;
use super::span::{Mapping, Span};
use super::viewing::{Stamp, Viewing};
use crate::Atlas;
use crate::abi::record::RECORD_TEXELS;
use crate::atlas::build::{Urgency, Wanted};
use crate::atlas::lease::{Lease, Representation};
use crate::error::Problems;
use crate::math::convert::index;
use crate::picture::placement::{PlacedPicture, Stage};

/// Where leases come from in one frame.
pub(crate) struct Leasing<'a> {
    pub(crate) atlas: &'a mut Atlas,
    pub(crate) wanted: Wanted,
    /// What replaced texts showed, if building may be put off to a later frame.
    pub(crate) shown: Option<Shown>,
    /// The glyphs whose fills have been put off, with nothing to stand in.
    pub(crate) unfilled: FxHashSet<GlyphId>,
}

/// What one picture is drawn from.
#[derive(Default)]
pub(crate) struct Slot {
    /// `None` if the picture cannot be seen.
    choice: Option<Choice>,
    /// The chosen representation, or while that is wanted a stand-in.
    pub(crate) lease: Option<Lease>,
    /// From a pixel's centre to its corner, in ems.
    reach_em: f32,
    /// Whether the atlas lacks the chosen representation.
    is_wanted: bool,
}

pub(crate) struct Resident {
    /// The address of the first of its records.
    pub(crate) records: u32,
    pub(crate) slots: Vec<Slot>,
    pub(crate) spans: SmallVec<[Span; 1]>,
    /// How many of its pictures are drawn from tiles, and how many from meshes.
    pub(crate) tile_count: u8,
    pub(crate) mesh_count: u8,
    /// What its spans are right for. `None` if it has been restyled, or something is missing.
    pub(crate) stamp: Option<Stamp>,
}

impl Slot {
    /// Leases a new choice. If the atlas lacks that, it is wanted, and the nearest thing stands in.
    fn take(
        &mut self,
        choice: Option<Choice>,
        placed: &PlacedPicture,
        viewing: &Viewing<'_>,
        leasing: &mut Leasing<'_>,
    ) {
        let (picture, old) = (&placed.picture, self.lease.take());
        (self.choice, self.is_wanted) = (choice, false);
        let Some(Choice { representation, .. }) = choice else {
            return;
        };
        self.lease = leasing.atlas.lease(picture, representation);
        if self.lease.is_some() {
            return;
        }
        if let Some(shown) = &leasing.shown {
            let handed_on = || Some(shown.like(&picture.key, &placed.placement)?.1.clone());
            let nearest = leasing.atlas.lease_nearest(picture, representation);
            self.lease = nearest.or(old).or_else(handed_on);
        }
        let urgency = Urgency {
            has_stand_in: self.lease.is_some(),
            is_effect: placed.placement.stage != Stage::Fill,
        };
        let colors = || viewing.colors_of(placed);
        let Leasing { atlas, wanted, .. } = leasing;
        atlas.want(picture, representation, urgency, colors, wanted);
        self.is_wanted = true;
    }
}

impl Resident {
    pub(crate) fn new(count: usize, records: &mut Records) -> Option<Self> {
        Some(Self {
            records: records.allocate(index(count))?,
            slots: (0..count).map(|_| Slot::default()).collect(),
            spans: SmallVec::new(),
            tile_count: 0,
            mesh_count: 0,
            stamp: None,
        })
    }

    /// Gives each span the new colour and opacity of its pictures. If those now differ, it is due again.
    pub(crate) fn recolor(&mut self, pictures: &[PlacedPicture]) {
        let ink = |placed: &PlacedPicture| (placed.placement.color, placed.placement.opacity);
        let mut end = pictures.len();
        for span in self.spans.iter_mut().rev() {
            let first = span.slot as usize;
            (span.color, span.opacity) = ink(&pictures[first]);
            let mut shown = pictures[first..end]
                .iter()
                .filter(|placed| placed.placement.opacity > 0.0);
            if shown.any(|placed| ink(placed) != (span.color, span.opacity)) {
                self.stamp = None;
            }
            end = first;
        }
    }

    /// Chooses for each picture, and leases what the atlas has. Returns whether
    /// [`finish`](Self::finish) is due.
    pub(crate) fn choose(
        &mut self,
        pictures: &[PlacedPicture],
        viewing: &Viewing<'_>,
        leasing: &mut Leasing<'_>,
    ) -> bool {
        let mut is_due = self.stamp.replace(viewing.stamp).is_none();
        let scales = viewing.scales(pictures);
        for ((slot, placed), scale) in self.slots.iter_mut().zip(pictures).zip(scales) {
            let choice = viewing.choose(placed, scale.as_ref(), slot.choice);
            let reach_em = scale.map_or(0.0, |scale| scale.reach_em);
            slot.reach_em = reach_em * viewing.stamp.criteria.reach_factor;
            if choice != slot.choice || slot.is_wanted {
                slot.take(choice, placed, viewing, leasing);
                is_due = true;
            }
            // Which of a mesh's triangles are crowded depends on its size.
            is_due |= choice
                .is_some_and(|choice| matches!(choice.representation, Representation::Mesh(_)));
        }
        is_due
    }

    /// Takes up what was built, writes the records, and lists the spans. Fills must be finished before
    /// their outlines and shadows, which are not drawn without them.
    pub(crate) fn finish(
        &mut self,
        pictures: &[PlacedPicture],
        mapping: &Mapping<'_>,
        leasing: &mut Leasing<'_>,
        records: &mut Records,
        problems: &mut Problems,
    ) {
        self.spans.clear();
        (self.tile_count, self.mesh_count) = (0, 0);
        for ((number, slot), placed) in (0..).zip(&mut self.slots).zip(pictures) {
            let (picture, glyph) = (&placed.picture, placed.picture.key.glyph_id());
            let is_fill = placed.placement.stage == Stage::Fill;
            if let Some(choice) = slot.choice.filter(|_| slot.is_wanted) {
                if let Some(lease) = leasing.atlas.lease(picture, choice.representation) {
                    (slot.lease, slot.is_wanted) = (Some(lease), false);
                } else if let Some(problem) = leasing.atlas.failure(picture, choice.representation)
                {
                    problems.add(problem);
                    slot.lease = None;
                } else if is_fill && slot.lease.is_none() {
                    leasing.unfilled.extend(glyph);
                }
            }
            let is_bare = !is_fill && glyph.is_some_and(|glyph| leasing.unfilled.contains(&glyph));
            if slot.is_wanted || is_bare {
                self.stamp = None;
            }
            let Some(lease) = slot.lease.as_ref().filter(|_| !is_bare) else {
                continue;
            };
            match lease {
                Lease::Tile(_) => self.tile_count += 1,
                Lease::Mesh(_) | Lease::Parts(_) => self.mesh_count += 1,
            }
            // A stand-in may be of any size, and so needs every tap.
            let is_oblique = slot.is_wanted || slot.choice.is_some_and(|choice| choice.is_oblique);
            let spans = &mut self.spans;
            mapping.add_spans(spans, number, placed, lease, is_oblique, slot.reach_em);
            if let Some(record) = mapping.record(placed, lease) {
                records.write(self.records + number * RECORD_TEXELS, &record);
            }
        }
    }
}
