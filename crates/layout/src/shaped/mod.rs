//! Turns a text into grapheme clusters with their glyphs, in logical order and not yet in lines.
//!
//! In: a text. Out: a [`Shaped`]. It may use `style`, `text` and `fonts`.
//!
//! HarfRust is called directly, and not through a layout library, because a line must be shaped
//! again where a break cuts a ligature or shows a hyphen.

mod analysis;
mod boundaries;
#[cfg(feature = "complex-scripts")]
mod dictionary;
#[cfg(feature = "hyphenation")]
mod hyphens;
mod levels;
mod punctuation;
mod ruby;
mod shaper;
pub(crate) mod spans;
mod syllables;
pub(crate) mod unit;

use std::ops::Range;

use analysis::{Analyst, BoxPlace, Source};
use shaper::Shaper;
use unit::{Character, Flags, Kind, OBJECT, ShapedGlyph, Unit, ends_line, ends_paragraph};

use crate::convert::index;
use crate::fonts::selector::Selector;
use crate::text::StyleId;
use crate::{Direction, Text};

/// A whole text, shaped.
#[derive(Default)]
pub(crate) struct Shaped {
    /// The characters that count, and then one that marks the end.
    pub(crate) characters: Vec<Character>,
    pub(crate) units: Vec<Unit>,
    pub(crate) glyphs: Vec<ShapedGlyph>,
    /// In order.
    boxes: Vec<BoxPlace>,
    /// In order.
    rubies: Vec<Ruby>,
}

/// A reading, and the base text that it is set over.
pub(crate) struct Ruby {
    /// The characters of its base.
    pub(crate) base: Range<u32>,
    /// The reading, in logical order.
    pub(crate) units: Vec<Unit>,
    /// How far the reading's baseline is over the line's, and how far its top.
    pub(crate) rise_px: [f64; 2],
}

/// A string that layout adds: an ellipsis, a hyphen, a list's marker or a ruby's reading.
#[derive(Clone, Copy)]
pub(crate) struct Extra<'a> {
    pub(crate) string: &'a str,
    pub(crate) style: StyleId,
    pub(crate) direction: Direction,
}

/// The tools that shape a text. They keep only buffers.
#[derive(Default)]
pub(crate) struct Tools {
    analyst: Analyst,
    pub(crate) shaper: Shaper,
}

impl Shaped {
    pub(crate) fn new(text: &Text, tools: &mut Tools, selector: &mut Selector<'_>) -> Self {
        let mut shaped = Self::default();
        shaped.read(text);
        let count = shaped.characters.len() - 1;
        shaped.units.reserve_exact(count);
        shaped.glyphs.reserve(count);
        let mut start = 0;
        while start < count {
            let mut rest = shaped.characters[start..count].iter();
            let end = (rest.position(|character| ends_paragraph(character.value)))
                .map_or(count, |at| start + at + 1);
            let first = shaped.units.len();
            shaped.add_paragraph(text, start..end, text.direction, tools, selector);
            shaped.units[first].flags |= Flags::STARTS_PARAGRAPH;
            start = end;
        }
        for &BoxPlace { character, number } in &shaped.boxes {
            let unit = (shaped.units).partition_point(|unit| unit.characters.start < character);
            shaped.units[unit].advance_px = text.box_size_px(number)[0];
        }
        shaped.add_rubies(text, tools, selector);
        shaped
    }

    /// Lists the characters with their styles. It adds one for each inline box, and leaves out the
    /// LF of a CRLF and the control characters that mean nothing to layout.
    fn read(&mut self, text: &Text) {
        let mut styles = spans::flatten(&text.spans).into_iter().peekable();
        let mut boxes: Vec<_> = text.boxes.iter().map(|each| each.0).zip(0..).collect();
        boxes.sort_unstable();
        let mut boxes = boxes.into_iter().peekable();
        let mut previous = '\0';
        (self.characters).reserve_exact(text.string.chars().count() + text.boxes.len() + 1);
        for (at, value) in (text.string.char_indices()).chain([(text.string.len(), '\t')]) {
            let is_dropped = match value {
                '\n' => previous == '\r',
                _ => value.is_control() && value != '\t' && !ends_line(value),
            };
            previous = value;
            if is_dropped {
                continue;
            }
            while styles.next_if(|stretch| stretch.end <= at).is_some() {}
            let span = styles.peek().and_then(|stretch| stretch.top);
            let (style, origin) = (span.map_or(0, |span| text.spans[span].1), index(at));
            while let Some((_, number)) = boxes.next_if(|each| each.0 <= at) {
                // A box is in a span only if that lies on both sides of it.
                let is_inside = self
                    .characters
                    .last()
                    .is_some_and(|last| last.style == style);
                self.boxes.push(BoxPlace {
                    character: index(self.characters.len()),
                    number,
                });
                let style = if is_inside { style } else { 0 };
                self.characters.push(Character {
                    value: OBJECT,
                    origin,
                    style,
                });
            }
            self.characters.push(Character {
                value,
                origin,
                style,
            });
        }
    }

    fn add_paragraph(
        &mut self,
        text: &Text,
        range: Range<usize>,
        direction: Direction,
        tools: &mut Tools,
        selector: &mut Selector<'_>,
    ) {
        let first = self.units.len();
        let source = Source {
            text,
            characters: &self.characters,
            range,
            boxes: &self.boxes,
            direction,
        };
        tools.analyst.add_units(&mut self.units, &source, selector);
        let units = &mut self.units[first..];
        for run in units.chunk_by_mut(Unit::shapes_with) {
            tools
                .shaper
                .shape(run, &self.characters, &mut self.glyphs, selector);
        }
        #[cfg(feature = "hyphenation")]
        if selector.hyphenates {
            hyphens::mark(units, &self.characters, selector);
        }
        if selector.has_gaps {
            punctuation::mark(units, &self.characters, &self.glyphs, selector);
        }
    }

    /// Shapes a string that is no part of the text, and returns its units.
    pub(crate) fn add_extra(
        &mut self,
        text: &Text,
        Extra {
            string,
            style,
            direction,
        }: Extra<'_>,
        tools: &mut Tools,
        selector: &mut Selector<'_>,
    ) -> Vec<Unit> {
        let (first_character, first_unit) = (self.characters.len(), self.units.len());
        let values = string
            .chars()
            .filter(|&value| !value.is_control() && !ends_line(value));
        let characters = values.chain(['\t']).map(|value| Character {
            value,
            origin: 0,
            style,
        });
        self.characters.extend(characters);
        let range = first_character..self.characters.len() - 1;
        self.add_paragraph(text, range, direction, tools, selector);
        let mut units = self.units.split_off(first_unit);
        for unit in &mut units {
            unit.flags |= Flags::EXTRA;
        }
        units
    }

    /// The bytes of the caller's string that a unit stands for.
    pub(crate) fn origin(&self, unit: &Unit) -> Range<u32> {
        let origin = |character: u32| self.characters[character as usize].origin;
        origin(unit.characters.start)..origin(unit.characters.end)
    }

    /// The first character of a unit.
    pub(crate) fn character(&self, unit: &Unit) -> char {
        self.characters[unit.characters.start as usize].value
    }

    /// Which of the text's inline boxes a unit is, if it is one.
    pub(crate) fn box_number(&self, unit: &Unit) -> Option<usize> {
        if unit.kind != Kind::Box {
            return None;
        }
        let found = self
            .boxes
            .binary_search_by_key(&unit.characters.start, |each| each.character);
        Some(self.boxes[found.ok()?].number)
    }
}
