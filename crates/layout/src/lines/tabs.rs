//! Finds how far a tab goes.

use std::sync::Arc;

use crate::fonts::selector::Selector;
use crate::paragraph::TabStop;
use crate::shaped::Shaped;
use crate::shaped::unit::{Flags, Kind, Unit};
use crate::{TabAlign, Text};

/// The tab stops of a line.
#[derive(Default)]
pub(super) struct Ruler {
    /// The paragraph's own stops.
    pub(super) stops: Option<Arc<[TabStop]>>,
    /// How far the line starts from the side of the box, which is where stops are measured from.
    pub(super) start_px: f64,
    pub(super) box_px: f64,
    /// The distance between the stops that follow the paragraph's own.
    interval_px: f64,
    /// The least width of a tab.
    least_px: f64,
}

/// A tab on a line.
pub(super) struct Tab<'a, Units> {
    pub(super) unit: &'a Unit,
    /// How far it is from the line's start.
    pub(super) x: f64,
    /// The units after it, the nearest first.
    pub(super) following: Units,
}

impl Ruler {
    pub(super) fn new(text: &Text, selector: &Selector<'_>) -> Self {
        if !text.string.contains('\t') {
            return Self::default();
        }
        let face = selector.face(selector.first_face(0));
        let advance = |character, usual_em: f32| {
            let own = face.advance_px(character).filter(|&advance| advance > 0.0);
            f64::from(own.unwrap_or(usual_em * face.size_px))
        };
        let space = advance(' ', 0.25) + f64::from(selector.style(0).letter_spacing_px);
        Self {
            interval_px: space * f64::from(text.tab_spaces),
            least_px: advance('0', 0.5) / 2.0,
            ..Self::default()
        }
    }

    /// A tab's width. It is negative if its style sends it back.
    pub(super) fn width_px<'a>(
        &self,
        tab: Tab<'a, impl Iterator<Item = &'a Unit>>,
        shaped: &Shaped,
        selector: &Selector<'_>,
    ) -> f64 {
        let x = self.start_px + tab.x;
        if let Some(stop) = selector.style(tab.unit.style).tab_stop {
            return stop.px(self.box_px) - x;
        }
        let distance = |stop: &TabStop| stop.at.px(self.box_px) - x;
        let ahead = self
            .stops
            .as_deref()
            .unwrap_or_default()
            .iter()
            .filter(|stop| distance(stop) > 0.01);
        if let Some(stop) = ahead.min_by(|a, b| distance(a).total_cmp(&distance(b))) {
            let field = tab.following.take_while(|unit| {
                !matches!(unit.kind, Kind::Tab | Kind::LineEnd) && !unit.has(Flags::HANGS)
            });
            let before_stop: f64 = match stop.align {
                TabAlign::Start => return distance(stop),
                TabAlign::Center => field.map(Unit::width_px).sum::<f64>() / 2.0,
                TabAlign::End => field.map(Unit::width_px).sum(),
                TabAlign::Decimal(point) => field
                    .take_while(|unit| shaped.character(unit) != point)
                    .map(Unit::width_px)
                    .sum(),
            };
            return (distance(stop) - before_stop).max(self.least_px);
        }
        if self.interval_px <= 0.0 {
            return 0.0;
        }
        let nearest = x + self.least_px.min(self.interval_px / 2.0);
        (nearest / self.interval_px).ceil() * self.interval_px - x
    }
}
