//! Sorts a pass's instances into few draw calls, without changing how they blend.
//!
//! An instance joins an earlier batch of its own state if it can move that far back. Where too
//! many batches remain even so, neighbours are merged, and drawn by a pipeline that can do more.

use std::ops::Range;

use glam::Vec2;
use rustc_hash::FxHashSet;

use crate::abi::instance::Instance;
use crate::abi::variant::{Blend, Features, Variant};
use crate::math::bounds::Bounds;

/// What must be the same throughout a draw call.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct State {
    pub(crate) variant: Variant,
    pub(crate) images: Images,
}

/// The textures and the material that a draw call uses, by their numbers in this frame.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Images {
    pub(crate) text_layers: Option<u16>,
    pub(crate) glyph_layers: Option<u16>,
    pub(crate) paint: Option<u32>,
    pub(crate) material: Option<u32>,
}

impl State {
    #[inline]
    pub(crate) fn new(features: Features, blend: Blend, images: Images) -> Self {
        let variant = Variant::exactly(features, blend);
        Self { variant, images }
    }

    /// A state that can draw the instances of both, if there is one whose pipeline is small or is
    /// among the `general` ones that were built ahead.
    fn merged(self, other: Self, general: &[Variant]) -> Option<Self> {
        fn either<T: PartialEq>(a: Option<T>, b: Option<T>) -> Option<Option<T>> {
            (a.is_none() || b.is_none() || a == b).then_some(a.or(b))
        }
        let (a, b) = (self.images, other.images);
        let images = Images {
            text_layers: either(a.text_layers, b.text_layers)?,
            glyph_layers: either(a.glyph_layers, b.glyph_layers)?,
            paint: either(a.paint, b.paint)?,
            material: (a.material == b.material).then_some(a.material)?,
        };
        let variant = self.variant.merged(other.variant)?;
        let is_built = images.material.is_none() && general.iter().any(|each| each.covers(variant));
        (variant == self.variant || variant.is_small() || is_built)
            .then_some(Self { variant, images })
    }
}

/// The target is cut into this many cells each way, to find what overlaps.
const GRID: usize = 64;

pub(crate) struct Batch {
    state: State,
    pub(crate) instances: Vec<Instance>,
    /// A bit for each cell of the target that the batch touches.
    cells: [u64; GRID],
}

/// Where an instance lies, for finding what it must blend over.
#[derive(Clone, Copy)]
pub(crate) enum Place {
    /// In these pixels of a target whose instances may overlap anywhere.
    Within(Bounds),
    /// In the numbered region, such as a layer. Regions never overlap.
    Region(u32),
}

/// How far a region has got through the batches.
#[derive(Clone, Copy)]
struct Cursor {
    /// The first batch that its next instance may join.
    floor: usize,
    /// The last batch that it has joined.
    top: usize,
}

impl Cursor {
    fn at(floor: usize) -> Self {
        Self { floor, top: floor }
    }
}

pub(crate) struct Batcher {
    pub(crate) batches: Vec<Batch>,
    general: Vec<Variant>,
    cells_per_px: Vec2,
    /// The batches and boxes of the instances since the last barrier.
    unordered: Vec<(usize, Bounds)>,
    cursors: Vec<Cursor>,
    /// No new region may join a batch before this one.
    floor: usize,
}

impl Batcher {
    pub(crate) fn new(target_size: Vec2, general: Vec<Variant>) -> Self {
        Self {
            batches: Vec::new(),
            general,
            cells_per_px: GRID as f32 / target_size,
            unordered: Vec::new(),
            cursors: Vec::new(),
            floor: 0,
        }
    }

    /// Opens a region, and returns its number.
    pub(crate) fn add_region(&mut self) -> u32 {
        self.cursors.push(Cursor::at(self.floor));
        crate::math::convert::index(self.cursors.len() - 1)
    }

    /// Keeps what a region draws next apart from all that is there, and from all later regions.
    pub(crate) fn isolate(&mut self, region: u32) {
        self.floor = self.batches.len();
        self.cursors[region as usize] = Cursor::at(self.floor);
    }

    /// Makes later instances blend over earlier ones. Between two barriers the order is free, which
    /// suits instances of one colour.
    #[inline]
    pub(crate) fn barrier(&mut self, region: Option<u32>) {
        if let Some(region) = region {
            let cursor = &mut self.cursors[region as usize];
            cursor.floor = cursor.top;
        }
        while let Some((batch, bounds)) = self.unordered.pop() {
            let (rows, columns) = self.cells(bounds);
            for row in &mut self.batches[batch].cells[rows] {
                *row |= columns;
            }
        }
    }

    fn cells(&self, bounds: Bounds) -> (std::ops::RangeInclusive<usize>, u64) {
        let cell = |point: Vec2| (point * self.cells_per_px).as_usizevec2();
        let [min, max] = [bounds.min, bounds.max].map(|p| cell(p).min([GRID - 1; 2].into()));
        let columns = (u64::MAX << min.x) & (u64::MAX >> (GRID - 1 - max.x));
        (min.y..=max.y.max(min.y), columns)
    }

    /// The list to which to add instances of a state. A new batch takes a list from `spare`.
    #[inline]
    pub(crate) fn instances(
        &mut self,
        state: State,
        place: Place,
        spare: &mut Vec<Vec<Instance>>,
    ) -> &mut Vec<Instance> {
        let found = match place {
            Place::Within(_) if self.batches.last().is_some_and(|last| last.state == state) => {
                Some(self.batches.len() - 1)
            }
            Place::Within(bounds) => self.find_earlier(state, bounds),
            Place::Region(region) => (self.cursors[region as usize].floor..self.batches.len())
                .find(|&batch| self.batches[batch].state == state),
        };
        let batch = found.unwrap_or_else(|| {
            self.batches.push(Batch {
                state,
                instances: spare.pop().unwrap_or_default(),
                cells: [0; GRID],
            });
            self.batches.len() - 1
        });
        match place {
            // Nothing can move in front of the first batch, so its cells do not matter.
            Place::Within(bounds)
                if batch > 0 && self.unordered.last() != Some(&(batch, bounds)) =>
            {
                self.unordered.push((batch, bounds))
            }
            Place::Within(_) => {}
            Place::Region(region) => {
                let cursor = &mut self.cursors[region as usize];
                cursor.top = cursor.top.max(batch);
            }
        }
        &mut self.batches[batch].instances
    }

    /// The last batch of a state, unless a later one has drawn within `bounds`.
    fn find_earlier(&mut self, state: State, bounds: Bounds) -> Option<usize> {
        /// With this many batches, they will be merged anyway, and a search would only take time.
        const MANY: usize = 32;
        if self.batches.len() >= MANY
            && let Some(last) = self.batches.last_mut()
            && let Some(merged) = last.state.merged(state, &self.general)
        {
            last.state = merged;
            return Some(self.batches.len() - 1);
        }
        let (rows, columns) = self.cells(bounds);
        for (number, batch) in self.batches.iter().enumerate().rev().take(MANY) {
            if batch.state == state {
                return Some(number);
            }
            let touched = &batch.cells[rows.clone()];
            if touched.iter().any(|row| row & columns != 0) {
                break;
            }
        }
        None
    }

    /// Whether any instance reads a texture of the caller's.
    pub(crate) fn has_paint(&self) -> bool {
        let has_paint = |batch: &Batch| batch.state.images.paint.is_some();
        self.batches.iter().any(has_paint)
    }

    /// The draw calls, each with its state and its batches.
    pub(crate) fn draw_calls(&self) -> Vec<(State, Range<usize>)> {
        /// Up to this many batches are each drawn by the quickest pipeline for it.
        const FEW: usize = 8;
        /// So is a batch with over this share of the instances. There are at most three such.
        const LARGE: usize = 4;
        let mut seen = FxHashSet::default();
        let must_merge =
            self.batches.len() > FEW && self.batches.iter().any(|batch| !seen.insert(batch.state));
        let total: usize = self.batches.iter().map(|batch| batch.instances.len()).sum();
        let may_merge =
            |batch: usize| must_merge && self.batches[batch].instances.len() * LARGE <= total;
        let mut calls: Vec<(State, Range<usize>)> = Vec::new();
        for (number, batch) in self.batches.iter().enumerate() {
            if let Some(last) = calls.last_mut()
                && may_merge(number - 1)
                && may_merge(number)
                && let Some(merged) = last.0.merged(batch.state, &self.general)
            {
                *last = (merged, last.1.start..number + 1);
            } else {
                calls.push((batch.state, number..number + 1));
            }
        }
        calls
    }
}
