//! Fits the lines into the text's box: by balancing them, by shrinking them, and by cutting them at the
//! line limit.

use super::compose::{Composer, Ending};
use super::spacing::justify;
use crate::shaped::unit::Kind;
use crate::{Align, OverflowWrap};

impl Composer<'_> {
    /// Shrinking a text is the same as widening its box, so it is shaped only once.
    fn set_scale(&mut self, scale: f32) {
        let width_px = self.text.flow_size_px()[0].unwrap_or(f64::INFINITY);
        self.box_px = width_px / f64::from(scale);
    }

    /// Whether no line follows the current one. After a last line end comes an empty line.
    fn is_at_end(&self) -> bool {
        let (range, units) = (&self.line.range, &self.shaped.units);
        let last = units[range.clone()].last();
        range.end == units.len() && last.is_none_or(|last| last.kind != Kind::LineEnd)
    }

    /// The largest scale at which the text fits its box with no word split, or else the least.
    pub(crate) fn largest_scale(&mut self) -> f32 {
        const HALVINGS: usize = 9;
        let (mut low, mut high) = (self.text.min_scale, 1.0);
        if low >= high || self.fits_at(high) {
            return high;
        }
        for _ in 0..HALVINGS {
            let middle = low.midpoint(high);
            if self.fits_at(middle) {
                low = middle;
            } else {
                high = middle;
            }
        }
        low
    }

    fn fits_at(&mut self, scale: f32) -> bool {
        self.set_scale(scale);
        let mut room = self.text.flow_size_px()[1].unwrap_or(f64::INFINITY) / f64::from(scale);
        let mut start = 0;
        for _ in 0..self.text.max_lines.unwrap_or(usize::MAX) {
            self.break_line(start, false);
            room -= self.gap_above_px() + self.extents_px().iter().sum::<f64>();
            if room < 0.0 || !self.fits(self.line.width_px) {
                return false;
            }
            if self.is_at_end() {
                break;
            }
            start = self.line.range.end;
        }
        self.line.range.end == self.shaped.units.len()
    }

    /// How many lines there are from a unit to the next line end. `None` if there are more than
    /// `most`, or if a word is too long.
    fn count_lines(&mut self, mut start: usize, most: usize) -> Option<usize> {
        for count in 1..=most {
            self.break_line(start, false);
            if !self.fits(self.line.width_px) {
                break;
            }
            if self.line.ending == Ending::Forced {
                return Some(count);
            }
            start = self.line.range.end;
        }
        None
    }

    /// Finds the most slack that adds no line between a unit and the next line end.
    fn balance(&mut self, start: usize) {
        const HALVINGS: usize = 11;
        let Some(count @ 2..) = self.count_lines(start, usize::MAX) else {
            return;
        };
        let (mut low, mut high) = (0.0_f64, self.room.width_px);
        for _ in 0..HALVINGS {
            self.slack_px = low.midpoint(high);
            if self.count_lines(start, count).is_some() {
                low = self.slack_px;
            } else {
                high = self.slack_px;
            }
        }
        self.slack_px = low;
    }

    fn justify_line(&mut self) {
        let line = &mut self.line;
        let is_justified = match self.room.align {
            Align::Justify => line.ending == Ending::Wrapped,
            Align::JustifyAll => line.ending != Ending::Cut,
            _ => false,
        };
        let spare_px = self.room.width_px - line.width_px;
        if is_justified
            && spare_px > 0.0
            && spare_px.is_finite()
            && justify(&mut line.units, line.is_rtl, spare_px)
        {
            line.width_px += spare_px;
        }
    }

    /// Composes each line that is shown, and has `visit` look at it. There is one at least.
    pub(crate) fn each_line(
        &mut self,
        scale: f32,
        max_lines: Option<usize>,
        mut visit: impl FnMut(&Self),
    ) {
        self.set_scale(scale);
        let mut start = 0;
        for number in 1.. {
            if start == 0 || self.line.ending == Ending::Forced {
                self.slack_px = 0.0;
                if self.formats.at(start).settings.balances == Some(true) {
                    self.balance(start);
                }
            }
            let is_at_limit = max_lines == Some(number);
            if is_at_limit {
                self.slack_px = 0.0;
            }
            self.break_line(start, self.text.overflow_wrap != OverflowWrap::Normal);
            let is_last = self.is_at_end() || is_at_limit;
            start = self.line.range.end;
            // A cut would not mend an earlier line that is too wide.
            let is_whole = start == self.shaped.units.len() && self.fits(self.line.width_px);
            if is_last && max_lines.is_some() && !is_whole {
                self.cut_line();
            }
            self.justify_line();
            self.add_marker();
            visit(self);
            if is_last {
                break;
            }
        }
    }
}
