//! What a set keeps of a label while it is in view.

use curvetext_outline::GlyphBlock;
use glam::Vec2;

use super::camera::{Lens, Spot};
use super::label::{Label, LabelId};
use crate::math::bounds::Bounds;
use crate::{Anchor, Shape};

/// A label that has appeared, moved to another anchor or given way is left alone for this long.
pub(super) const DWELL_SECONDS: f32 = 0.75;

/// A label's glyphs, and their box. Reading that from the block would be a cache miss in every frame.
pub(super) struct LaidOut {
    pub(super) block: GlyphBlock,
    pub(super) bounds: Bounds,
}

pub(super) struct Sighting {
    pub(super) id: LabelId,
    pub(super) priority: i32,
    pub(super) spot: Spot,
    /// How far that moved on screen in the last update.
    pub(super) step_px: Vec2,
    /// The logical pixels for each of the label's.
    pub(super) scale: f32,
    /// That of its text, in the label's pixels.
    pub(super) size: Vec2,
    pub(super) anchor: Anchor,
    /// Its whole box at that anchor, in logical pixels.
    pub(super) bounds: Bounds,
    pub(super) is_in_range: bool,
    /// Whether it has its place, though it may still be fading in.
    pub(super) is_shown: bool,
    /// The seconds since it appeared, moved to another anchor or gave way.
    pub(super) age: f32,
    pub(super) opacity: f32,
    /// What it is drawn from, unless it is hidden.
    pub(super) text: Option<LaidOut>,
    pub(super) plate: Option<Shape>,
}

impl Sighting {
    pub(super) fn new(id: LabelId) -> Self {
        Self {
            id,
            priority: 0,
            spot: Spot::default(),
            step_px: Vec2::ZERO,
            scale: 1.0,
            size: Vec2::ZERO,
            anchor: Anchor::CENTER,
            bounds: Bounds::EMPTY,
            is_in_range: false,
            is_shown: false,
            age: DWELL_SECONDS,
            opacity: 0.0,
            text: None,
            plate: None,
        }
    }

    /// Takes on a label's place in this frame. Returns whether it comes within `margin_px` of the screen.
    #[inline]
    pub(super) fn follow(
        &mut self,
        label: &Label,
        size: Vec2,
        lens: &Lens,
        margin_px: f32,
    ) -> bool {
        let Some(spot) = lens.spot(label.position) else {
            return false;
        };
        let style = &label.style.0;
        // A new sighting has no box yet.
        if !self.bounds.is_empty() {
            self.step_px = spot.point - self.spot.point;
        }
        self.spot = spot;
        self.size = size;
        self.priority = label.priority;
        self.scale = style
            .units_per_px
            .map_or(1.0, |units| units * spot.px_per_unit);
        self.is_in_range = label.distances.contains(&spot.distance);
        // It keeps another anchor only while it is seen there, and while that is still one of its own.
        let is_seen = self.is_shown || self.opacity > 0.0;
        if !(is_seen && style.other_anchors.contains(&self.anchor)) {
            self.anchor = label.own_anchor();
        }
        self.bounds = self.bounds_at(label, self.anchor);
        let near = lens
            .screen
            .inflate(margin_px + style.spill_px() * self.scale);
        // A label that has moved away to another anchor stays, or it would come back as a new one.
        self.bounds.meets(near) || self.bounds_at(label, label.own_anchor()).meets(near)
    }

    #[inline]
    pub(super) fn bounds_at(&self, label: &Label, anchor: Anchor) -> Bounds {
        let Bounds { min, max } = label.whole_box(self.size, anchor);
        Bounds {
            min: min * self.scale,
            max: max * self.scale,
        }
        .shifted(self.spot.point)
    }

    pub(super) fn is_dwelling(&self) -> bool {
        self.age < DWELL_SECONDS
    }

    /// Whether it would stay as it is, if nothing else changed.
    pub(super) fn is_settled(&self) -> bool {
        !self.is_dwelling() && self.opacity == f32::from(self.is_shown)
    }
}
