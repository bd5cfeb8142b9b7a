//! Finds where a line ends.
//!
//! The units' advances in the whole text give an estimate of each width. The line is then composed,
//! which may shape it again, and that exact width decides.

use std::ops::Range;

use super::compose::{Composer, Ending, Ends};
use super::spacing::{gap_px, is_spaced};
use super::tabs::Tab;
use crate::shaped::unit::{Flags, Kind, Unit};

/// How many units past the first that overflows may still fit once the line is shaped again.
const LOOKAHEAD: usize = 16;

/// How many ends are tried whose estimate is a little too wide. As many again are tried whose
/// estimate fits, and then the next is taken on trust, which keeps any text linear in its length.
const TRIES: usize = 8;

impl Composer<'_> {
    /// Composes the line that starts at a unit. `may_split` lets it end inside a word that is too
    /// long for any line.
    pub(super) fn break_line(&mut self, start: usize, may_split: bool) {
        let count = self.shaped.units.len();
        self.make_room(start);
        if !self.text.wrap || self.room.width_px.is_infinite() || start == count {
            return self.compose_to_first(start, |_, _| false);
        }
        let widths = self.estimate(start);
        let may_wrap = |units: &[Unit], end: usize| {
            units[end].has(Flags::MAY_WRAP | Flags::HYPHENATES) && !units[end].has(Flags::GLUED)
        };
        if self.compose_to_last(start, &widths, None, may_wrap) {
            return;
        }
        if !may_split {
            return self.compose_to_first(start, may_wrap);
        }
        let blanks = self.shaped.units[start..]
            .iter()
            .take_while(|unit| unit.is_blank());
        let first_seen = start + blanks.count();
        let may_split = |units: &[Unit], end: usize| {
            end > first_seen && !units[end].is_blank() && !units[end].has(Flags::GLUED)
        };
        if !self.compose_to_last(start, &widths, None, may_split) {
            self.compose_to_first(start, may_split);
        }
    }

    /// Composes as much of the current line as leaves room for an ellipsis.
    pub(super) fn cut_line(&mut self) {
        let Range { start, end } = self.line.range;
        let mut widths = self.estimate(start);
        widths.truncate(end - start);
        let follows_ink = |units: &[Unit], end: usize| {
            let splits_ruby = |next: &Unit| next.flags.contains(Flags::RUBY_BASE | Flags::GLUED);
            !units[end - 1].is_blank() && !units.get(end).is_some_and(splits_ruby)
        };
        if !self.compose_to_last(start, &widths, Some(Ending::Cut), follows_ink) {
            self.compose(start..start, Ending::Cut);
        }
    }

    fn ending_at(&self, end: usize) -> Ending {
        let units = &self.shaped.units;
        if end == units.len() || units[end - 1].kind == Kind::LineEnd {
            Ending::Forced
        } else {
            Ending::Wrapped
        }
    }

    /// The width of the line from `start` to the end of each unit, without the blanks that would
    /// hang there. It stops at a line end, or soon after the line is full.
    fn estimate(&self, start: usize) -> Vec<f64> {
        let (mut widths, mut x, mut width, mut overflowing) =
            (Vec::with_capacity(128), 0.0, 0.0, 0);
        let mut before = None;
        let mut rest = self.shaped.units[start..].iter();
        while let Some(unit) = rest.next() {
            if self.selector.has_gaps && is_spaced(unit) {
                let gap = before
                    .replace(unit)
                    .filter(|_| !unit.has(Flags::IN_LIGATURE));
                x += f64::from(gap.map_or(0.0, |before| gap_px(before, unit, &self.selector)));
            }
            x += match unit.kind {
                Kind::Tab => self.ruler.width_px(
                    Tab {
                        unit,
                        x,
                        following: rest.clone(),
                    },
                    &self.shaped,
                    &self.selector,
                ),
                _ => unit.advance_px.into(),
            };
            if !unit.is_blank() {
                width = x;
                overflowing += usize::from(overflowing > 0 || !self.fits(x));
                if overflowing > LOOKAHEAD {
                    break;
                }
            }
            widths.push(width);
            if unit.kind == Kind::LineEnd {
                break;
            }
        }
        widths
    }

    /// Composes the line up to the first end that is allowed, whether it fits or not.
    fn compose_to_first(&mut self, start: usize, is_allowed: impl Fn(&[Unit], usize) -> bool) {
        let units = &self.shaped.units;
        let is_end = |&end: &usize| units[end - 1].kind == Kind::LineEnd || is_allowed(units, end);
        let end = (start + 1..units.len()).find(is_end).unwrap_or(units.len());
        self.compose(start..end, self.ending_at(end));
    }

    /// Composes the line up to the last end that is allowed and fits. Returns whether there is one.
    fn compose_to_last(
        &mut self,
        start: usize,
        widths: &[f64],
        ending: Option<Ending>,
        is_allowed: impl Fn(&[Unit], usize) -> bool,
    ) -> bool {
        let mut tries = 0;
        for (count, &width) in widths.iter().enumerate().rev() {
            let range = start..start + count + 1;
            let ending = ending.unwrap_or_else(|| self.ending_at(range.end));
            if ending != Ending::Forced && !is_allowed(&self.shaped.units, range.end) {
                continue;
            }
            let last = &self.shaped.units[range.end - 1];
            let face = self.selector.face(last.face);
            // Shaping again changes a width by less than an em.
            let is_doubtful = tries < TRIES && self.must_reshape(&range) != Ends::default();
            let doubt = if is_doubtful { face.size_px } else { 0.0 };
            let suffix = if ending == Ending::Wrapped && last.kind == Kind::SoftHyphen {
                face.advance_px('-').unwrap_or(0.0)
            } else {
                self.suffix(&range, ending)
                    .iter()
                    .map(|unit| unit.advance_px)
                    .sum()
            };
            if !self.fits(width + f64::from(suffix - doubt)) {
                continue;
            }
            self.compose(range, ending);
            tries += 1;
            if self.fits(self.line.width_px) || tries > 2 * TRIES {
                return true;
            }
        }
        false
    }
}
