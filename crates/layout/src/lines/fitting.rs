//! Fits the lines into the text's box: by shrinking them, and by cutting them at the line limit.

use super::compose::Composer;
use crate::OverflowWrap;
use crate::shaped::unit::Kind;

impl Composer<'_> {
    /// Shrinking a text is the same as widening its box, so it is shaped only once.
    fn set_scale(&mut self, scale: f32) {
        let width_px = self.text.flow_size_px()[0].unwrap_or(f64::INFINITY);
        self.limit_px = width_px / f64::from(scale);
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
            *(if self.fits_at(middle) {
                &mut low
            } else {
                &mut high
            }) = middle;
        }
        low
    }

    fn fits_at(&mut self, scale: f32) -> bool {
        self.set_scale(scale);
        let mut room = self.text.flow_size_px()[1].unwrap_or(f64::INFINITY) / f64::from(scale);
        let mut start = 0;
        for _ in 0..self.text.max_lines.unwrap_or(usize::MAX) {
            self.break_line(start, false);
            room -= self.extents_px().iter().sum::<f64>();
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

    /// Composes each line that is shown, and tells `visit` whether it is the last. There is one at least.
    pub(crate) fn each_line(&mut self, scale: f32, mut visit: impl FnMut(&mut Self, bool)) {
        self.set_scale(scale);
        let mut start = 0;
        for number in 1.. {
            self.break_line(start, self.text.overflow_wrap != OverflowWrap::Normal);
            let is_last = self.is_at_end() || self.text.max_lines == Some(number);
            start = self.line.range.end;
            // A cut would not mend an earlier line that is too wide.
            let is_whole = start == self.shaped.units.len() && self.fits(self.line.width_px);
            if is_last && self.text.max_lines.is_some() && !is_whole {
                self.cut_line();
            }
            visit(self, is_last);
            if is_last {
                break;
            }
        }
    }
}
