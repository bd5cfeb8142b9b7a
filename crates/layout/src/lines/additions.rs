//! What a line shows besides its text: an ellipsis, a hyphen, a list's marker and a ruby's reading.

use std::ops::Range;

use fontique::Script;

use super::aside::{Aside, Suffix};
use super::bidi;
use super::compose::{Composer, Ending};
use crate::Direction;
use crate::shaped::unit::{Flags, Unit};
use crate::shaped::{Extra, Ruby};
use crate::text::StyleId;

/// The room between a list's marker and its item.
const MARKER_GAP_EM: f64 = 0.4;

impl Composer<'_> {
    fn has_character(&mut self, style: StyleId, character: char) -> bool {
        self.selector
            .select(style, &[character], Script::COMMON)
            .is_some()
    }

    fn shape_extra(&mut self, string: &str, style: StyleId, is_rtl: bool) -> Vec<Unit> {
        let direction = if is_rtl {
            Direction::RightToLeft
        } else {
            Direction::LeftToRight
        };
        self.shaped.add_extra(
            self.text,
            Extra {
                string,
                style,
                direction,
            },
            self.tools,
            &mut self.selector,
        )
    }

    /// The ellipsis or the added hyphen that would follow a range, in the style of what comes before it.
    pub(super) fn suffix(&mut self, range: &Range<usize>, ending: Ending) -> &[Unit] {
        let units = &self.shaped.units;
        let hyphenates = |next: &Unit| next.has(Flags::HYPHENATES) && !next.has(Flags::MAY_WRAP);
        let is_hyphen = ending == Ending::Wrapped && hyphenates(&units[range.end]);
        if !is_hyphen && ending != Ending::Cut {
            return &[];
        }
        let last = units.get(range.end.max(range.start + 1) - 1);
        let suffix = Suffix {
            is_hyphen,
            style: last.map_or(0, |unit| unit.style),
            is_rtl: self.is_rtl(range.start),
        };
        if !self.suffixes.contains_key(&suffix) {
            let string = match self.text.ellipsis.as_deref() {
                _ if is_hyphen => "-",
                Some(own) => own,
                None if self.has_character(suffix.style, '…') => "…",
                None => "...",
            };
            self.shaped.glyphs.truncate(self.kept_glyphs);
            let mut units = self.shape_extra(string, suffix.style, suffix.is_rtl);
            self.kept_glyphs = self.shaped.glyphs.len();
            for unit in &mut units {
                unit.flags.set(Flags::HYPHEN, is_hyphen);
            }
            self.suffixes.insert(suffix, units);
        }
        &self.suffixes[&suffix]
    }

    fn aside(&self, mut units: Vec<Unit>) -> Aside {
        let is_rtl = units
            .first()
            .is_some_and(|unit| unit.has(Flags::RTL_PARAGRAPH));
        bidi::reorder(&mut units, is_rtl.into());
        let width_px = self.measure(&mut units, is_rtl).seen_px;
        Aside { units, width_px }
    }

    pub(crate) fn reading(&self, ruby: &Ruby) -> Aside {
        self.aside(ruby.units.clone())
    }

    /// The style of the current line's marker, if it has one.
    pub(super) fn marker_style(&self) -> Option<StyleId> {
        let format = self.formats.at(self.line.range.start);
        (format.first_unit == self.line.range.start && !format.marker.is_empty())
            .then_some(format.marker_style)
    }

    /// Gives the current line its marker.
    pub(super) fn add_marker(&mut self) {
        let Some(style) = self.marker_style() else {
            return;
        };
        let mut string = self.formats.at(self.line.range.start).marker.clone();
        for bullet in ['•', '–'] {
            if string.chars().eq([bullet]) && !self.has_character(style, bullet) {
                string = "-".to_owned();
            }
        }
        let units = self.shape_extra(&string, style, self.line.is_rtl);
        self.line.marker = self.aside(units);
        self.line.marker_gap_px = MARKER_GAP_EM * f64::from(self.selector.style(style).size_px);
    }
}
