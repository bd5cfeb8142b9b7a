//! Decides which labels have room, in the order of their priorities.

use glam::{UVec2, Vec2};

use super::label::{Label, LabelId};
use super::sighting::{DWELL_SECONDS, Sighting};
use crate::math::bounds::Bounds;
use crate::math::convert::index;

/// Labels are placed this far beyond the screen, so that in a pan they have settled when they arrive.
pub(super) const MARGIN_PX: f32 = 96.0;

/// A label needs this much more room to appear than to stay.
const SLACK_PX: f32 = 4.0;

/// A label does not appear if it is about to slide under a reserved rectangle. It looks at most this far ahead.
const AHEAD_PX: f32 = 48.0;

/// How a [`LabelSet`](super::LabelSet) keeps its labels apart.
///
/// A label with a higher priority takes the room of one with a lower. So that none blinks, one that
/// has just appeared is not pushed out by a newcomer for three quarters of a second, and one that
/// has given way waits as long. A label also needs 4 pixels more room to appear than to stay,
/// and does not appear where it is about to slide under a reserved rectangle.
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct Declutter {
    padding_px: f32,
    fade_seconds: f32,
}

impl Default for Declutter {
    fn default() -> Self {
        Self {
            padding_px: 2.0,
            fade_seconds: 0.25,
        }
    }
}

impl Declutter {
    /// Sets the least space between two labels, in logical pixels. The default is 2.
    pub fn padding(self, padding_px: f32) -> Self {
        Self {
            padding_px: padding_px.max(0.0),
            ..self
        }
    }

    /// Sets how long a label takes to fade in or out. The default is a quarter of a second.
    pub fn fade(self, seconds: f32) -> Self {
        Self {
            fade_seconds: seconds.max(0.0),
            ..self
        }
    }
}

/// How firmly a box on screen is held.
#[derive(Clone, Copy, PartialEq)]
enum Hold {
    /// By a label that has been placed in this frame, or by the caller.
    Taken,
    /// By a label that was shown there, and whose turn is still to come. It keeps out newcomers of up
    /// to this priority.
    Claimed(i32),
    Released,
}

/// The boxes that are held, listed in each cell of the screen that they touch.
#[derive(Default)]
pub(super) struct Occupancy {
    plots: Vec<(Bounds, Hold)>,
    cells: Vec<Vec<u32>>,
    counts: UVec2,
    cells_per_px: Vec2,
}

impl Occupancy {
    fn clear(&mut self, screen: Bounds) {
        const CELL_PX: Vec2 = Vec2::new(64.0, 32.0);
        const MAX_CELLS: u32 = 256;
        let size = screen.inflate(MARGIN_PX).size();
        self.counts = (size / CELL_PX)
            .as_uvec2()
            .clamp(UVec2::ONE, UVec2::splat(MAX_CELLS));
        self.cells_per_px = self.counts.as_vec2() / size;
        self.cells
            .resize_with(self.counts.element_product() as usize, Vec::new);
        self.cells.iter_mut().for_each(Vec::clear);
        self.plots.clear();
    }

    /// What lies beyond the grid counts as in its outermost cells.
    #[inline]
    fn cells_of(&self, bounds: Bounds) -> impl Iterator<Item = usize> + use<> {
        let cell = |point: Vec2| {
            ((point + MARGIN_PX) * self.cells_per_px)
                .as_uvec2()
                .min(self.counts - 1)
        };
        let (first, last, across) = (cell(bounds.min), cell(bounds.max), self.counts.x);
        (first.y..last.y + 1)
            .flat_map(move |y| (first.x..last.x + 1).map(move |x| (y * across + x) as usize))
    }

    fn add(&mut self, bounds: Bounds, hold: Hold) {
        for cell in self.cells_of(bounds) {
            self.cells[cell].push(index(self.plots.len()));
        }
        self.plots.push((bounds, hold));
    }

    #[inline]
    fn is_free(&self, bounds: Bounds, blocks: impl Fn(Hold) -> bool) -> bool {
        let is_in_the_way = |&plot: &u32| {
            let (held, hold) = self.plots[plot as usize];
            held.meets(bounds) && blocks(hold)
        };
        !self
            .cells_of(bounds)
            .any(|cell| self.cells[cell].iter().any(is_in_the_way))
    }
}

/// Where a label will have slid to by the end of a dwell, and what stands still meanwhile.
struct Course<'a> {
    ahead: Vec2,
    reserved: &'a [Bounds],
}

impl Course<'_> {
    fn is_clear(&self, bounds: Bounds) -> bool {
        let swept = bounds.union(bounds.shifted(self.ahead));
        !self.reserved.iter().any(|rect| rect.meets(swept))
    }
}

/// What a frame's labels are placed among.
pub(super) struct Room<'a> {
    pub(super) occupancy: &'a mut Occupancy,
    pub(super) screen: Bounds,
    pub(super) reserved: &'a [Bounds],
}

impl Declutter {
    /// Shows, hides and fades labels. `sightings` are in the order of their priorities, the lowest first.
    pub(super) fn place<'a>(
        &self,
        sightings: &mut [Sighting],
        label_of: impl Fn(LabelId) -> Option<&'a Label>,
        Room {
            occupancy,
            screen,
            reserved,
        }: Room<'_>,
        seconds: f32,
    ) {
        occupancy.clear(screen);
        for &bounds in reserved {
            occupancy.add(bounds, Hold::Taken);
        }
        for sighting in sightings.iter_mut().rev() {
            sighting.age += seconds;
            if sighting.is_shown {
                let priority = if sighting.is_dwelling() {
                    i32::MAX
                } else {
                    sighting.priority
                };
                occupancy.add(sighting.bounds, Hold::Claimed(priority));
            }
        }
        let mut next_claim = reserved.len();
        let step = if self.fade_seconds > 0.0 {
            seconds / self.fade_seconds
        } else {
            1.0
        };
        for sighting in sightings.iter_mut().rev() {
            let must_look = if sighting.is_shown {
                next_claim += 1;
                !self.stay(sighting, next_claim - 1, occupancy)
            } else {
                !sighting.is_dwelling()
            };
            if must_look && let Some(label) = label_of(sighting.id) {
                let ahead = sighting.step_px * DWELL_SECONDS / seconds.max(1e-4);
                let course = Course {
                    ahead: ahead.clamp_length_max(AHEAD_PX),
                    reserved,
                };
                self.look_for_room(sighting, label, &course, occupancy);
            }
            let change = if sighting.is_shown { step } else { -step };
            sighting.opacity = (sighting.opacity + change).clamp(0.0, 1.0);
        }
    }

    /// Lets a label that is shown take the plot that it has claimed, if it still can.
    fn stay(&self, sighting: &Sighting, plot: usize, occupancy: &mut Occupancy) -> bool {
        let needed = sighting.bounds.inflate(self.padding_px);
        let stays = (sighting.is_in_range || sighting.is_dwelling())
            && occupancy.is_free(needed, |hold| hold == Hold::Taken);
        occupancy.plots[plot].1 = if stays { Hold::Taken } else { Hold::Released };
        stays
    }

    /// Shows a label at the first of its anchors that has room, or else hides it.
    #[inline]
    fn look_for_room(
        &self,
        sighting: &mut Sighting,
        label: &Label,
        course: &Course<'_>,
        occupancy: &mut Occupancy,
    ) {
        let blocks = |hold| match hold {
            Hold::Taken => true,
            Hold::Claimed(priority) => priority >= label.priority,
            Hold::Released => false,
        };
        let mut places = label
            .anchors()
            .map(|anchor| (anchor, sighting.bounds_at(label, anchor)));
        let found = places.find(|(_, bounds)| {
            let needed = bounds.inflate(self.padding_px + SLACK_PX);
            sighting.is_in_range && occupancy.is_free(needed, blocks) && course.is_clear(needed)
        });
        drop(places);
        if let Some((anchor, bounds)) = found {
            occupancy.add(bounds, Hold::Taken);
            (sighting.anchor, sighting.bounds) = (anchor, bounds);
        }
        if sighting.is_shown || found.is_some() {
            (sighting.is_shown, sighting.age) = (found.is_some(), 0.0);
        }
    }
}
