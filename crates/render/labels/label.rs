//! One label, as its caller describes it.

use std::ops::Range;

use curvetext_outline::GlyphBlock;
use glam::{DVec3, Vec2};

use super::style::LabelStyle;
use crate::math::bounds::Bounds;
use crate::{Anchor, Layout, LayoutError, Layouter, Text};

/// The handle of a label in a [`LabelSet`](super::LabelSet). No other label ever has it, and those
/// of later labels are greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct LabelId {
    /// Later labels have higher ones.
    pub(super) serial: u64,
    pub(super) slot: u32,
}

#[derive(Clone, Debug)]
enum Content {
    Plain(Box<str>),
    Rich(Box<Text>),
    LaidOut(GlyphBlock),
}

/// What a label says: a string, a rich [`Text`], or a [`Layout`] that is already made.
#[derive(Clone, Debug)]
pub struct LabelText(Content);

impl From<&str> for LabelText {
    fn from(string: &str) -> Self {
        Self(Content::Plain(string.into()))
    }
}

impl From<String> for LabelText {
    fn from(string: String) -> Self {
        Self(Content::Plain(string.into()))
    }
}

impl From<Text> for LabelText {
    fn from(text: Text) -> Self {
        Self(Content::Rich(Box::new(text)))
    }
}

impl From<&Layout> for LabelText {
    fn from(layout: &Layout) -> Self {
        Self(Content::LaidOut(layout.block().clone()))
    }
}

impl LabelText {
    /// The bytes that are still to be laid out.
    pub(super) fn len(&self) -> usize {
        match &self.0 {
            Content::Plain(string) => string.len(),
            Content::Rich(text) => text.as_str().len(),
            Content::LaidOut(_) => 0,
        }
    }
}

/// A text that faces the camera from a place in the world.
#[derive(Clone, Debug)]
#[must_use]
pub struct Label {
    pub(super) text: LabelText,
    pub(super) position: DVec3,
    pub(super) style: LabelStyle,
    anchor: Anchor,
    offset: Vec2,
    pub(super) priority: i32,
    pub(super) distances: Range<f32>,
}

impl Label {
    /// A label that is centred on its position, has priority 0, and shows at any distance.
    pub fn new(text: impl Into<LabelText>, position: DVec3, style: &LabelStyle) -> Self {
        Self {
            text: text.into(),
            position,
            style: style.clone(),
            anchor: Anchor::CENTER,
            offset: Vec2::ZERO,
            priority: 0,
            distances: 0.0..f32::INFINITY,
        }
    }

    /// Sets the point of its text's box that lies at its position. A rich text's own is ignored.
    pub fn anchor(self, anchor: Anchor) -> Self {
        Self { anchor, ..self }
    }

    /// Moves its text right and down, in pixels.
    pub fn offset(self, x: f32, y: f32) -> Self {
        Self {
            offset: Vec2::new(x, y),
            ..self
        }
    }

    /// A label with a higher priority is drawn over others, or has the room if they keep apart.
    pub fn priority(self, priority: i32) -> Self {
        Self { priority, ..self }
    }

    /// Shows it only at these distances from the eye. With no perspective, every label's distance is
    /// the height of the world that the view shows.
    pub fn distances(self, distances: Range<f32>) -> Self {
        Self { distances, ..self }
    }

    /// The name of the first of its numbers that is not finite.
    pub(super) fn not_finite(&self) -> Option<&'static str> {
        let checks = [
            (self.position.is_finite(), "label's position"),
            (
                (self.anchor.x + self.anchor.y).is_finite(),
                "label's anchor",
            ),
            (self.offset.is_finite(), "label's offset"),
            (
                !self.distances.start.is_nan() && !self.distances.end.is_nan(),
                "label's range of distances",
            ),
            (self.style.0.is_finite(), "label's style"),
        ];
        checks
            .into_iter()
            .find(|check| !check.0)
            .map(|check| check.1)
    }

    pub(super) fn lay_out(&self, layouter: &mut Layouter) -> Result<GlyphBlock, LayoutError> {
        let layout = match &self.text.0 {
            Content::Plain(string) => layouter.layout(&Text::new(&**string, &self.style.0.text))?,
            Content::Rich(text) => layouter.layout(text)?,
            Content::LaidOut(block) => return Ok(block.clone()),
        };
        Ok(layout.block().clone())
    }

    /// Its own anchor, and then those that it may try.
    pub(super) fn anchors(&self) -> impl Iterator<Item = Anchor> {
        [self.anchor]
            .into_iter()
            .chain(self.style.0.other_anchors.iter().copied())
    }

    #[inline]
    pub(super) fn own_anchor(&self) -> Anchor {
        self.anchor
    }

    /// Where a text of some size lies at an anchor, in pixels from the position.
    #[inline]
    pub(super) fn text_box(&self, size: Vec2, anchor: Anchor) -> Bounds {
        let (style, anchor) = (&self.style.0, Vec2::new(anchor.x, anchor.y));
        let away = (style.gap_px + style.border_px()) * (1.0 - 2.0 * anchor);
        Bounds::sized(size).shifted(self.offset + away - anchor * size)
    }

    /// The same with its outline, plate and icon.
    #[inline]
    pub(super) fn whole_box(&self, size: Vec2, anchor: Anchor) -> Bounds {
        let text = self
            .text_box(size, anchor)
            .inflate(self.style.0.border_px());
        match &self.style.0.marker {
            Some(marker) => text.union(marker.bounds),
            None => text,
        }
    }

    /// How far from its position it may have ink, in pixels, by a guess that needs no layout.
    pub(super) fn rough_reach_px(&self) -> f32 {
        let size = match &self.text.0 {
            Content::Plain(string) => self.style.0.text.rough_size_px(string),
            Content::Rich(text) => text.rough_size_px(),
            Content::LaidOut(block) => Bounds::from(block.bounds()).size().max_element(),
        };
        let boxes = self
            .anchors()
            .map(|anchor| self.whole_box(Vec2::splat(size), anchor));
        let reach = boxes.map(|each| each.max.max(-each.min).max_element());
        reach.fold(0.0, f32::max) + self.style.0.spill_px()
    }
}
