//! The tiles and meshes that a group holds while it is in view.

use curvetext_mesh::Extrusion;
use curvetext_outline::Color;
use glam::Mat2;
use smallvec::SmallVec;

use super::choice::{Choice, Criteria, choose, choose_solid};
use super::motion::Pace;
use super::records::Records;
use super::scale::Scale;
use super::span::{Mapping, Span};
use crate::abi::record::RECORD_TEXELS;
use crate::atlas::build::{Built, Lease, Representation, Wanted};
use crate::error::Problems;
use crate::math::convert::{byte, index};
use crate::math::projection::Projection;
use crate::picture::Body;
use crate::picture::color_glyph::Colors;
use crate::picture::content::Change;
use crate::picture::placement::PlacedPicture;
use crate::{Atlas, Palette};

/// How a draw is seen in this frame.
pub(crate) struct Viewing<'a> {
    pub(crate) projection: Projection<'a>,
    /// The Jacobian, if it is the same everywhere.
    pub(crate) uniform: Option<Mat2>,
    pub(crate) pace: Pace,
    pub(crate) criteria: Criteria,
    pub(crate) palette: Option<&'a Palette>,
    pub(crate) palette_hash: u64,
    pub(crate) color: Color,
    pub(crate) extrusion: Option<&'a Extrusion>,
}

impl Viewing<'_> {
    /// Tells the tiles of a colour glyph apart, if it shows the text's colour.
    pub(crate) fn colors_hash(&self, text_color: Color) -> u64 {
        self.palette_hash
            ^ u64::from(u32::from_le_bytes(
                text_color.with_alpha(1.0).to_array().map(byte),
            ))
    }
}

/// Where leases come from.
pub(crate) struct Leasing<'a> {
    pub(crate) atlas: &'a mut Atlas,
    pub(crate) wanted: Wanted,
    /// Whether what is wanted may be put off to a later frame.
    pub(crate) may_wait: bool,
}

/// What one picture is drawn from.
#[derive(Default)]
pub(crate) struct Slot {
    /// `None` if the picture cannot be seen.
    choice: Option<Choice>,
    /// The chosen representation, or while that is wanted a stand-in.
    pub(crate) lease: Option<Lease>,
    /// From a pixel's centre to its corner, in ems.
    pub(crate) reach_em: f32,
    /// Whether the choice is the one for a picture at rest.
    is_exact: bool,
    /// Whether the atlas lacks the chosen representation.
    is_wanted: bool,
    /// Whether its record is out of date.
    is_stale: bool,
}

impl Slot {
    /// Whether a tile needs more than its usual taps. A stand-in may be of any size.
    pub(crate) fn is_oblique(&self) -> bool {
        self.is_wanted || self.choice.is_some_and(|choice| choice.is_oblique)
    }
}

pub(crate) struct Resident {
    /// The address of the first of its records.
    pub(crate) records: u32,
    pub(crate) slots: Vec<Slot>,
    pub(crate) spans: SmallVec<[Span; 1]>,
    /// How many of its pictures are drawn from tiles, and how many from meshes.
    pub(crate) tile_count: u8,
    pub(crate) mesh_count: u8,
    /// Whether every choice is the one for a picture at rest.
    pub(crate) is_exact: bool,
    /// Whether it must be looked at in the next frame, because it waits, has failed or was restyled.
    pub(crate) is_incomplete: bool,
    /// Whether its spans have old colours.
    pub(crate) is_recolored: bool,
}

impl Resident {
    pub(crate) fn new(count: usize, records: &mut Records) -> Option<Self> {
        Some(Self {
            records: records.allocate(index(count))?,
            slots: (0..count).map(|_| Slot::default()).collect(),
            spans: SmallVec::new(),
            tile_count: 0,
            mesh_count: 0,
            is_exact: false,
            is_incomplete: true,
            is_recolored: false,
        })
    }

    pub(crate) fn release(self, records: &mut Records) {
        records.free(self.records);
    }

    /// Notes that its pictures have been placed anew.
    pub(crate) fn invalidate(&mut self) {
        self.is_incomplete = true;
        self.slots.iter_mut().for_each(|slot| slot.is_stale = true);
    }

    /// Chooses for each picture, and leases what the atlas has. Returns whether
    /// [`finish`](Self::finish) is due.
    pub(crate) fn choose(
        &mut self,
        pictures: &[PlacedPicture],
        viewing: &Viewing<'_>,
        leasing: &mut Leasing<'_>,
    ) -> bool {
        let mut is_due = self.is_incomplete || self.is_recolored;
        let mut last: Option<(Mat2, Option<Scale>)> = None;
        self.is_exact = true;
        for (slot, placed) in self.slots.iter_mut().zip(pictures) {
            let (picture, to_plane) = (&placed.picture, &placed.placement.to_plane);
            let scale = match (viewing.uniform, &last) {
                _ if placed.placement.opacity <= 0.0 => None,
                (Some(_), Some((matrix, scale))) if *matrix == to_plane.matrix2 => *scale,
                (Some(to_pixels), _) => {
                    last.insert((
                        to_plane.matrix2,
                        Scale::uniform(to_pixels * to_plane.matrix2, true),
                    ))
                    .1
                }
                (None, _) => Scale::over(placed.bounds_em(), to_plane, &viewing.projection),
            };
            let text_color = placed.placement.color.unwrap_or(viewing.color);
            let colors = match &picture.body {
                Body::ColorGlyph(glyph) if glyph.uses_foreground => viewing.colors_hash(text_color),
                _ => viewing.palette_hash,
            };
            let choose_for = |change| {
                choose(
                    placed,
                    scale.as_ref()?,
                    &viewing.criteria,
                    viewing.projection.grid,
                    colors,
                    change,
                )
            };
            let at_rest = || choose_for(Change::default());
            let solid = viewing
                .extrusion
                .and_then(|extrusion| choose_solid(placed, extrusion));
            let (choice, is_exact) = match viewing.pace {
                _ if solid.is_some() => (solid, true),
                Pace::Still => (at_rest(), true),
                // A glyph that keeps its size while its neighbours change keeps its tile too.
                Pace::Moving(_)
                    if slot.is_exact && slot.choice.is_some() && at_rest() == slot.choice =>
                {
                    (slot.choice, true)
                }
                Pace::Moving(change) => (choose_for(change), false),
                Pace::New => match at_rest() {
                    Some(exact)
                        if Some(exact) != slot.choice
                            && leasing.atlas.is_one_size_too_many(
                                picture,
                                exact.representation,
                                &leasing.wanted,
                            ) =>
                    {
                        (
                            choose_for(Change {
                                size: true,
                                width: false,
                            }),
                            false,
                        )
                    }
                    exact => (exact, true),
                },
            };
            slot.is_exact = is_exact;
            self.is_exact &= is_exact;
            let representation = choice.map(|choice| choice.representation);
            if matches!(representation, Some(Representation::Mesh(_))) || slot.is_wanted {
                is_due = true;
            }
            slot.reach_em =
                scale.map_or(0.0, |scale| scale.reach_em * viewing.criteria.reach_factor);
            if choice == slot.choice && !slot.is_wanted {
                continue;
            }
            let old = slot.lease.take();
            slot.lease = representation
                .and_then(|representation| leasing.atlas.lease(picture, representation));
            (slot.choice, slot.is_wanted, slot.is_stale, is_due) = (choice, false, true, true);
            if let Some(representation) = representation.filter(|_| slot.lease.is_none()) {
                if leasing.may_wait {
                    slot.lease = leasing.atlas.lease_nearest(picture, representation).or(old);
                }
                let colors = || Colors::new(picture, viewing.palette, text_color);
                leasing.atlas.want(
                    picture,
                    representation,
                    slot.lease.is_none(),
                    colors,
                    &mut leasing.wanted,
                );
                slot.is_wanted = true;
            }
        }
        is_due
    }

    /// Takes up what was built, writes the records that changed, and lists the spans.
    pub(crate) fn finish(
        &mut self,
        pictures: &[PlacedPicture],
        mapping: &Mapping<'_>,
        built: &Built,
        records: &mut Records,
        problems: &mut Problems,
    ) {
        self.spans.clear();
        (self.is_incomplete, self.is_recolored) = (false, false);
        (self.tile_count, self.mesh_count) = (0, 0);
        for ((number, slot), placed) in (0..).zip(&mut self.slots).zip(pictures) {
            if let Some(choice) = slot.choice.filter(|_| slot.is_wanted) {
                match built.outcome(&placed.picture, choice.representation) {
                    Some(Ok(lease)) => (slot.lease, slot.is_wanted) = (Some(lease.clone()), false),
                    Some(Err(problem)) => {
                        problems.add(problem);
                        slot.lease = None;
                    }
                    None => {}
                }
                self.is_incomplete |= slot.is_wanted;
            }
            let Some(lease) = &slot.lease else { continue };
            match lease {
                Lease::Tile(_) => self.tile_count += 1,
                Lease::Mesh(_) | Lease::Parts(_) => self.mesh_count += 1,
            }
            mapping.add_spans(
                &mut self.spans,
                number,
                placed,
                lease,
                slot.is_oblique(),
                slot.reach_em,
            );
            if std::mem::take(&mut slot.is_stale)
                && let Some(record) = mapping.record(placed, lease)
            {
                records.write(self.records + number * RECORD_TEXELS, &record);
            }
        }
    }
}
