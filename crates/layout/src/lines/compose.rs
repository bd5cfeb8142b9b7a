//! Makes one line from a range of units: shaped as it reads, ordered and spaced.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::aside::{Aside, Suffix};
use super::bidi;
use super::formats::{Formats, Place, Room};
use super::tabs::Ruler;
use crate::fonts::selector::Selector;
use crate::shaped::unit::{Flags, Kind, Unit};
use crate::shaped::{Shaped, Tools};
use crate::{Direction, Text};

/// Why a line ends.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Ending {
    /// At a line end, or at the end of the text.
    #[default]
    Forced,
    Wrapped,
    /// At the line limit, with an ellipsis.
    Cut,
}

/// One line.
#[derive(Default)]
pub(crate) struct Composed {
    /// Which units of the text it holds.
    pub(crate) range: Range<usize>,
    /// Those units and any ellipsis or hyphen, from left to right.
    pub(crate) units: Vec<Unit>,
    pub(crate) ending: Ending,
    pub(crate) is_rtl: bool,
    /// The width that must fit and is aligned.
    pub(crate) width_px: f64,
    /// The width of the blanks beyond that.
    pub(crate) hanging_px: f64,
    /// The list's marker that stands before its start. Most lines have an empty one.
    pub(crate) marker: Aside,
    pub(crate) marker_gap_px: f64,
}

/// Holds a shaped text, and the line that was last made of it.
pub(crate) struct Composer<'a> {
    pub(crate) text: &'a Text,
    pub(crate) shaped: Shaped,
    pub(crate) selector: Selector<'a>,
    pub(crate) line: Composed,
    /// The room of that line.
    pub(crate) room: Room,
    pub(super) formats: Formats,
    /// The width of the box, which is infinite if it has none.
    pub(super) box_px: f64,
    /// How much of their room lines leave unused, to be balanced.
    pub(super) slack_px: f64,
    pub(super) ruler: Ruler,
    pub(super) tools: &'a mut Tools,
    /// How many glyphs outlast a line. Those of its reshaped runs come after them.
    pub(super) kept_glyphs: usize,
    /// Each ellipsis and hyphen that has been tried.
    pub(super) suffixes: FxHashMap<Suffix, Vec<Unit>>,
}

/// Some of a line's two ends.
#[derive(Default, PartialEq)]
pub(super) struct Ends {
    at_start: bool,
    at_end: bool,
}

impl<'a> Composer<'a> {
    pub(crate) fn new(text: &'a Text, tools: &'a mut Tools, mut selector: Selector<'a>) -> Self {
        let shaped = Shaped::new(text, tools, &mut selector);
        Self {
            text,
            kept_glyphs: shaped.glyphs.len(),
            ruler: Ruler::new(text, &selector),
            formats: Formats::new(text, &shaped),
            shaped,
            selector,
            line: Composed::default(),
            room: Room::default(),
            box_px: f64::INFINITY,
            slack_px: 0.0,
            tools,
            suffixes: FxHashMap::default(),
        }
    }

    /// Finds the room and the tab stops of the line that starts at a unit.
    pub(super) fn make_room(&mut self, start: usize) {
        let format = self.formats.at(start);
        let place = Place {
            is_first: format.first_unit == start,
            is_rtl: self.is_rtl(start),
            box_px: self.box_px,
        };
        self.room = format.room(self.text, place);
        self.ruler.stops.clone_from(&format.settings.tab_stops);
        (self.ruler.start_px, self.ruler.box_px) = (self.room.start_px, self.box_px);
    }

    /// Whether a width is within the line's room. Sums of advances differ by rounding.
    pub(super) fn fits(&self, width_px: f64) -> bool {
        width_px <= (self.room.width_px - self.slack_px) * (1.0 + 1e-5)
    }

    /// Whether the line that starts at a unit runs from right to left.
    pub(super) fn is_rtl(&self, start: usize) -> bool {
        let units = &self.shaped.units;
        (units.get(start).or(units.last()))
            .map_or(self.text.direction == Direction::RightToLeft, |unit| {
                unit.has(Flags::RTL_PARAGRAPH)
            })
    }

    /// Whether a line's glyphs may differ from those that its units have in the whole text, at its
    /// start and at its end.
    pub(super) fn must_reshape(&self, range: &Range<usize>) -> Ends {
        let units = &self.shaped.units;
        let has = |at: usize, flag| units.get(at).is_some_and(|unit| unit.has(flag));
        let Some(last) = units[range.clone()].last() else {
            return Ends::default();
        };
        // A space that hangs is not seen, so its kerning with the next line does not matter.
        let flag = if last.kind == Kind::Space {
            Flags::IN_LIGATURE
        } else {
            Flags::UNSAFE_TO_BREAK
        };
        Ends {
            at_start: has(range.start, Flags::UNSAFE_TO_BREAK),
            at_end: has(range.end, flag) || last.kind == Kind::SoftHyphen,
        }
    }

    /// Makes `line` from a range of units.
    pub(super) fn compose(&mut self, range: Range<usize>, ending: Ending) {
        let suffix = self.suffix(&range, ending).to_vec();
        self.shaped.glyphs.truncate(self.kept_glyphs);
        let mut units = std::mem::take(&mut self.line.units);
        units.clear();
        units.extend_from_slice(&self.shaped.units[range.clone()]);
        let hyphen = units
            .last_mut()
            .filter(|last| last.kind == Kind::SoftHyphen);
        if let Some(unit) = hyphen.filter(|_| ending == Ending::Wrapped) {
            self.show_hyphen(unit);
        }
        self.reshape_ends(&mut units, &range);
        // A hyphen runs with the word that it ends.
        let level = units.last().map_or(0, |last| last.level);
        units.extend(suffix.into_iter().map(|unit| {
            if unit.has(Flags::HYPHEN) {
                Unit { level, ..unit }
            } else {
                unit
            }
        }));

        for unit in units.iter_mut().rev().take_while(|unit| unit.is_blank()) {
            // A soft hyphen or a joiner may be the end of a ligature, which does not hang.
            unit.flags.set(Flags::HANGS, !unit.has(Flags::IN_LIGATURE));
        }
        let is_rtl = self.is_rtl(range.start);
        bidi::reorder(&mut units, is_rtl.into());
        let mut widths = self.measure(&mut units, is_rtl);
        // As in CSS's `pre-wrap`, spaces before a line end hang only if they do not fit.
        if ending == Ending::Forced
            && widths.whole_px != widths.seen_px
            && self.fits(widths.whole_px)
        {
            let hanging: Vec<_> = (0..units.len())
                .filter(|&at| units[at].has(Flags::HANGS))
                .collect();
            for hangs in [false, true] {
                for &at in &hanging {
                    units[at].flags.set(Flags::HANGS, hangs);
                }
                widths = self.measure(&mut units, is_rtl);
                if self.fits(widths.seen_px) {
                    break;
                }
            }
        }
        self.line = Composed {
            range,
            units,
            ending,
            is_rtl,
            width_px: widths.seen_px,
            hanging_px: widths.whole_px - widths.seen_px,
            ..Composed::default()
        };
    }

    /// Turns a soft hyphen into one that is seen.
    fn show_hyphen(&mut self, unit: &mut Unit) {
        unit.kind = Kind::Visible;
        unit.flags |= Flags::HYPHEN;
        // Letters that join keep their joined forms, for which the hyphen must not stand by them.
        unit.flags.set(Flags::STARTS_RUN, unit.script.is_cursive());
        if self.selector.face(unit.face).font.glyph_for('-').is_none() {
            unit.face =
                (self.selector.select(unit.style, &['-'], unit.script)).unwrap_or(unit.face);
        }
    }

    /// Shapes the first and the last run of a line again, where its breaks cut through them.
    fn reshape_ends(&mut self, units: &mut [Unit], range: &Range<usize>) {
        let Ends { at_start, at_end } = self.must_reshape(range);
        if !(at_start || at_end) {
            return;
        }
        // A hyphen may be a run of its own, after the one that was cut.
        let has_hyphen = units.last().is_some_and(|last| last.has(Flags::HYPHEN));
        let (tail, mut end) = (units.len() - usize::from(has_hyphen), 0);
        for run in units.chunk_by_mut(Unit::shapes_with) {
            let is_first = end == 0;
            end += run.len();
            if (is_first && at_start) || (end >= tail && at_end) {
                let Shaped {
                    characters, glyphs, ..
                } = &mut self.shaped;
                self.tools
                    .shaper
                    .shape(run, characters, glyphs, &self.selector);
            }
        }
    }
}
