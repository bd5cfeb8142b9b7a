//! Holds the labels, and works out in each frame which are drawn.

use std::sync::atomic::{AtomicU64, Ordering};

use glam::{DVec3, Vec2};
use kurbo::Rect;

use super::camera::{LabelCamera, Lens};
use super::declutter::{Declutter, MARGIN_PX, Occupancy, Room};
use super::error::LabelError;
use super::index::{Extent, Index};
use super::label::{Label, LabelId, LabelText};
use super::pieces::{Outlook, Piece, Plates};
use super::sighting::{DWELL_SECONDS, LaidOut, Sighting};
use crate::limits::MAX_TEXT_BYTES;
use crate::math::bounds::Bounds;
use crate::math::convert::{index, narrow};
use crate::{Anchor, Draw, Layouter};

/// A label, with what is known of it.
struct Entry {
    label: Label,
    serial: u64,
    reach_px: f32,
    /// That of its text, once it has been laid out.
    size: Option<Vec2>,
    is_sighted: bool,
}

impl Entry {
    fn extent(&self) -> Extent {
        let Label {
            position,
            distances,
            style,
            ..
        } = &self.label;
        let (reach_px, reach_units) = match style.0.units_per_px {
            Some(units) => (0.0, self.reach_px * units),
            None => (self.reach_px, 0.0),
        };
        Extent {
            min: *position,
            max: *position,
            reach_px,
            reach_units,
            near: distances.start,
            far: distances.end,
        }
    }
}

#[derive(Default)]
struct Slots(Vec<Option<Entry>>);

impl Slots {
    #[inline]
    fn label(&self, id: LabelId) -> Option<&Label> {
        let entry = self.0.get(id.slot as usize)?.as_ref()?;
        (entry.serial == id.serial).then_some(&entry.label)
    }

    #[inline]
    fn entry(&mut self, id: LabelId) -> Result<&mut Entry, LabelError> {
        match self.0.get_mut(id.slot as usize) {
            Some(Some(entry)) if entry.serial == id.serial => Ok(entry),
            _ => Err(LabelError::Removed),
        }
    }
}

/// A label that has its place on screen.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ShownLabel {
    /// Its handle.
    pub id: LabelId,
    /// Its box with any outline, plate and icon, in logical pixels.
    pub bounds: Rect,
    /// Its own anchor, or the one that it has found room at.
    pub anchor: Anchor,
    /// This is below 1 while it fades in.
    pub opacity: f32,
}

/// Any number of labels. A frame costs only what is in view and what has changed.
///
/// A label is laid out when it first comes near the screen, and keeps its layout only while it is drawn.
#[derive(Default)]
pub struct LabelSet {
    slots: Slots,
    free: Vec<u32>,
    index: Index,
    /// In the order that they are drawn.
    sightings: Vec<Sighting>,
    /// The draws, each with the place of its sighting.
    pieces: Vec<(u32, Piece)>,
    plates: Plates,
    declutter: Option<Declutter>,
    reserved: Vec<Bounds>,
    occupancy: Occupancy,
    outlook: Outlook,
    screen_size: Vec2,
}

fn check_text(text: &LabelText) -> Result<(), LabelError> {
    if text.len() > MAX_TEXT_BYTES {
        return Err(LabelError::TooLong);
    }
    Ok(())
}

fn check(label: &Label) -> Result<(), LabelError> {
    match label.not_finite() {
        Some(what) => Err(LabelError::NotFinite(what)),
        None => check_text(&label.text),
    }
}

/// One update's work on the labels in view.
struct Survey<'a> {
    layouter: &'a mut Layouter,
    lens: &'a Lens,
    /// Whether labels keep apart, so that one in view may not be drawn.
    is_decluttered: bool,
    first_error: Option<LabelError>,
}

impl Survey<'_> {
    fn margin_px(&self) -> f32 {
        if self.is_decluttered { MARGIN_PX } else { 0.0 }
    }

    fn lay_out(&mut self, id: LabelId, label: &Label) -> Option<LaidOut> {
        match label.lay_out(self.layouter) {
            Ok(block) => Some(LaidOut {
                bounds: block.bounds().into(),
                block,
            }),
            Err(cause) => {
                self.first_error
                    .get_or_insert(LabelError::Layout(id, cause));
                None
            }
        }
    }

    /// Brings a sighting up to date. Returns whether it is to be kept.
    #[inline]
    fn follow(&mut self, sighting: &mut Sighting, entry: &mut Entry) -> bool {
        if entry.size.is_none() {
            let text = self.lay_out(sighting.id, &entry.label);
            entry.size = text.as_ref().map(|text| text.bounds.size());
            let will_be_drawn = !self.is_decluttered || sighting.opacity > 0.0;
            sighting.text = text.filter(|_| will_be_drawn);
            sighting.plate = None;
        }
        let is_near = entry
            .size
            .is_some_and(|size| sighting.follow(&entry.label, size, self.lens, self.margin_px()));
        let lingers = self.is_decluttered && (sighting.is_shown || !sighting.is_settled());
        entry.is_sighted = is_near && (sighting.is_in_range || lingers);
        entry.is_sighted
    }
}

impl LabelSet {
    /// An empty set, whose labels may overlap.
    pub fn new() -> Self {
        Self::default()
    }

    /// How many labels it has.
    pub fn len(&self) -> usize {
        self.slots.0.len() - self.free.len()
    }

    /// Whether it has none.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Adds a label.
    ///
    /// # Errors
    /// One of its numbers is not finite, or its string is too long.
    pub fn insert(&mut self, label: Label) -> Result<LabelId, LabelError> {
        static NEXT_SERIAL: AtomicU64 = AtomicU64::new(0);
        check(&label)?;
        let serial = NEXT_SERIAL.fetch_add(1, Ordering::Relaxed);
        let slot = self.free.pop().unwrap_or_else(|| {
            self.slots.0.push(None);
            index(self.slots.0.len() - 1)
        });
        self.slots.0[slot as usize] = Some(Entry {
            reach_px: label.rough_reach_px(),
            label,
            serial,
            size: None,
            is_sighted: false,
        });
        self.index.add(slot);
        Ok(LabelId { serial, slot })
    }

    fn change(&mut self, id: LabelId, change: impl FnOnce(&mut Label)) -> Result<(), LabelError> {
        let entry = self.slots.entry(id)?;
        change(&mut entry.label);
        (entry.reach_px, entry.size) = (entry.label.rough_reach_px(), None);
        self.index.change(id.slot);
        Ok(())
    }

    /// Changes all about a label. It does not fade in again.
    ///
    /// # Errors
    /// It has been removed, or as for [`insert`](Self::insert). It then stays as it was.
    pub fn replace(&mut self, id: LabelId, label: Label) -> Result<(), LabelError> {
        check(&label)?;
        self.change(id, |old| *old = label)
    }

    /// Changes what a label says.
    ///
    /// # Errors
    /// It has been removed, or the string is too long.
    pub fn set_text(&mut self, id: LabelId, text: impl Into<LabelText>) -> Result<(), LabelError> {
        let text = text.into();
        check_text(&text)?;
        self.change(id, |label| label.text = text)
    }

    /// Moves a label.
    ///
    /// # Errors
    /// It has been removed, or the position is not finite.
    #[inline]
    pub fn set_position(&mut self, id: LabelId, position: DVec3) -> Result<(), LabelError> {
        if !position.is_finite() {
            return Err(LabelError::NotFinite("label's position"));
        }
        let label = &mut self.slots.entry(id)?.label;
        if label.position != position {
            label.position = position;
            self.index.change(id.slot);
        }
        Ok(())
    }

    /// Removes a label at once, with no fade.
    ///
    /// # Errors
    /// It has been removed already.
    pub fn remove(&mut self, id: LabelId) -> Result<(), LabelError> {
        self.slots.entry(id)?;
        self.slots.0[id.slot as usize] = None;
        self.free.push(id.slot);
        self.index.change(id.slot);
        Ok(())
    }

    /// Keeps labels from overlapping, or with `None` lets them. Only labels that keep apart fade.
    pub fn keep_apart(&mut self, declutter: Option<Declutter>) {
        self.declutter = declutter;
    }

    /// Sets the rectangles that labels keep out of while they keep apart, in logical pixels.
    pub fn reserve(&mut self, rects: impl IntoIterator<Item = Rect>) {
        self.reserved = rects.into_iter().map(|rect| rect.abs().into()).collect();
    }

    /// Works out what to draw in a frame, `seconds` after the last. Infinity finishes every fade.
    ///
    /// # Errors
    /// The first label in view that cannot be laid out; all the others are ready. If the camera is not
    /// finite or the time is NaN, all stays as it was.
    pub fn update(
        &mut self,
        layouter: &mut Layouter,
        camera: &LabelCamera,
        seconds: f32,
    ) -> Result<(), LabelError> {
        if !camera.is_finite() || seconds.is_nan() {
            return Err(LabelError::NotFinite("camera or the time"));
        }
        let lens = Lens::new(camera);
        self.outlook = Outlook {
            sight: lens.sight,
            zoom: narrow(lens.zoom),
        };
        self.screen_size = lens.screen.size();
        let mut survey = Survey {
            layouter,
            lens: &lens,
            is_decluttered: self.declutter.is_some(),
            first_error: None,
        };
        self.find_sightings(&mut survey);
        self.sort_sightings();
        match &self.declutter {
            Some(declutter) => {
                let room = Room {
                    occupancy: &mut self.occupancy,
                    screen: lens.screen,
                    reserved: &self.reserved,
                };
                declutter.place(
                    &mut self.sightings,
                    |id| self.slots.label(id),
                    room,
                    seconds.clamp(0.0, f32::MAX),
                );
            }
            None => {
                for sighting in &mut self.sightings {
                    sighting.is_shown = true;
                    sighting.opacity = 1.0;
                    sighting.age = DWELL_SECONDS;
                }
            }
        }
        self.list_pieces(&mut survey);
        survey.first_error.map_or(Ok(()), Err)
    }

    /// Follows the labels that were in view, and adds those that have come into it.
    fn find_sightings(&mut self, survey: &mut Survey<'_>) {
        let Self {
            slots,
            index,
            sightings,
            ..
        } = self;
        sightings.retain_mut(|sighting| {
            slots
                .entry(sighting.id)
                .is_ok_and(|entry| survey.follow(sighting, entry))
        });
        index.settle(|slot| slots.0[slot as usize].as_ref().map(Entry::extent));
        let (lens, margin_px) = (survey.lens, survey.margin_px());
        let may_see = |extent: &Extent| lens.may_see(extent, margin_px);
        index.search(may_see, |slot| {
            if let Some(entry) = &mut slots.0[slot as usize]
                && !entry.is_sighted
                && may_see(&entry.extent())
            {
                let mut sighting = Sighting::new(LabelId {
                    serial: entry.serial,
                    slot,
                });
                if survey.follow(&mut sighting, entry) {
                    sightings.push(sighting);
                }
            }
        });
    }

    /// Of equal priorities, the nearer label is drawn over the farther, and then the later over the earlier.
    fn sort_sightings(&mut self) {
        let may_overlap = self.declutter.is_none();
        let order = |a: &Sighting, b: &Sighting| {
            let mut order = a.priority.cmp(&b.priority);
            if may_overlap {
                order = order.then(b.spot.distance.total_cmp(&a.spot.distance));
            }
            order.then(a.id.serial.cmp(&b.id.serial))
        };
        self.sightings.sort_by(order);
    }

    /// Lists what is seen, and lets go of the layouts and plates of the rest.
    fn list_pieces(&mut self, survey: &mut Survey<'_>) {
        self.pieces.clear();
        for (number, sighting) in (0..).zip(&mut self.sightings) {
            let Some(label) = self
                .slots
                .label(sighting.id)
                .filter(|_| sighting.opacity > 0.0)
            else {
                (sighting.text, sighting.plate) = (None, None);
                continue;
            };
            if sighting.text.is_none() {
                sighting.text = survey.lay_out(sighting.id, label);
            }
            if let Some(plate) = label.style.0.plate {
                if sighting.plate.is_none() {
                    sighting.plate = self.plates.get(sighting.size, plate);
                }
                self.pieces.push((number, Piece::Plate));
            }
            if label.style.0.marker.is_some() {
                self.pieces.push((number, Piece::Icon));
            }
            self.pieces.push((number, Piece::Text));
        }
        self.plates.drop_unused();
    }

    /// The draws of the last update, for a renderer with the same view. Chain your other texts to them.
    pub fn draws(&self) -> impl Iterator<Item = Draw<'_>> {
        self.pieces.iter().filter_map(|&(number, piece)| {
            let sighting = &self.sightings[number as usize];
            self.outlook
                .draw(piece, sighting, self.slots.label(sighting.id)?)
        })
    }

    /// The labels on screen after the last update, from the lowest to the topmost, but for those that
    /// are fading out.
    pub fn shown(&self) -> impl DoubleEndedIterator<Item = ShownLabel> {
        let is_on_screen = |sighting: &&Sighting| {
            sighting.is_shown
                && sighting.bounds.meets(Bounds::sized(self.screen_size))
                && self.slots.label(sighting.id).is_some()
        };
        self.sightings.iter().filter(is_on_screen).map(|sighting| {
            let [x0, y0, x1, y1] = sighting.bounds.to_array().map(f64::from);
            ShownLabel {
                id: sighting.id,
                bounds: Rect::new(x0, y0, x1, y1),
                anchor: sighting.anchor,
                opacity: sighting.opacity,
            }
        })
    }

    /// The topmost of those whose box has a point, in logical pixels.
    pub fn at(&self, point: Vec2) -> Option<LabelId> {
        let point = kurbo::Point::new(point.x.into(), point.y.into());
        Some(self.shown().rfind(|shown| shown.bounds.contains(point))?.id)
    }

    /// Whether another update would change nothing. A program that draws only on input should go on until then.
    pub fn is_final(&self) -> bool {
        // A hidden label that was moving may find room once it stands still.
        let is_final =
            |each: &Sighting| each.is_settled() && (each.is_shown || each.step_px == Vec2::ZERO);
        self.sightings.iter().all(is_final)
    }
}

impl std::fmt::Debug for LabelSet {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("LabelSet")
            .field("len", &self.len())
            .finish_non_exhaustive()
    }
}
