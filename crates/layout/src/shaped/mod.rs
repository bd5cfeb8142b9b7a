//! Turns a text into grapheme clusters with their glyphs, in logical order and not yet in lines.
//!
//! In: a text. Out: a [`Shaped`]. It may use `style`, `text` and `fonts`.
//!
//! Parley's engine finds clusters, words, break opportunities and bidi levels. HarfRust is called
//! directly, because a line must be shaped again where a break cuts a ligature or shows a hyphen.

mod analysis;
pub(crate) mod ruby;
mod shaper;
mod spans;
pub(crate) mod unit;

use std::ops::Range;

use crate::convert::index;
use crate::fonts::selector::Selector;
use crate::text::StyleId;
use crate::{Direction, Text};
pub(crate) use analysis::Analyst;
pub(crate) use shaper::Shaper;
use unit::{Character, Flags, Kind, ShapedGlyph, Unit};

/// The character that holds an inline box's place.
const OBJECT: char = '\u{FFFC}';

/// A whole text, shaped.
#[derive(Default)]
pub(crate) struct Shaped {
    /// The characters that count, and then one that marks the end.
    pub(crate) characters: Vec<Character>,
    pub(crate) units: Vec<Unit>,
    pub(crate) glyphs: Vec<ShapedGlyph>,
    /// For each inline box, the index of its character and its number in the text, in order.
    boxes: Vec<(u32, usize)>,
    /// In order.
    rubies: Vec<ruby::Ruby>,
}

/// The tools that shape a text. They keep only buffers.
#[derive(Default)]
pub(crate) struct Tools {
    pub(crate) analyst: Analyst,
    pub(crate) shaper: Shaper,
}

/// Whether a character ends a paragraph, after which the direction is found anew (UAX #9, P1).
fn ends_paragraph(character: char) -> bool {
    matches!(character, '\n' | '\r' | '\u{85}' | '\u{2029}')
}

/// Whether a character ends a line (UAX #14, LB4 and LB5).
fn ends_line(character: char) -> bool {
    ends_paragraph(character) || matches!(character, '\u{B}' | '\u{C}' | '\u{2028}')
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
            shaped.add_paragraph(start..end, (text, text.direction), tools, selector);
            start = end;
        }
        for &(character, number) in &shaped.boxes {
            let unit = (shaped.units).partition_point(|unit| unit.characters.start < character);
            shaped.units[unit].advance_px = text.box_size_px(number)[0];
        }
        shaped.add_rubies(text, tools, selector);
        shaped
    }

    /// Lists the characters with their styles. It adds one for each inline box, and leaves out the
    /// LF of a CRLF and the control characters that mean nothing to layout.
    fn read(&mut self, text: &Text) {
        let mut styles = spans::flatten(text).into_iter().peekable();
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
            while styles.next_if(|stretch| stretch.0 <= at).is_some() {}
            let (style, origin) = (styles.peek().map_or(0, |stretch| stretch.1), index(at));
            while let Some((_, number)) = boxes.next_if(|each| each.0 <= at) {
                // A box is in a span only if that lies on both sides of it.
                let is_inside = self
                    .characters
                    .last()
                    .is_some_and(|last| last.style == style);
                self.boxes.push((index(self.characters.len()), number));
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
        characters: Range<usize>,
        (text, direction): (&Text, Direction),
        tools: &mut Tools,
        selector: &mut Selector<'_>,
    ) {
        let first = self.units.len();
        tools
            .analyst
            .add_units(self, characters, (text, direction), selector);
        let units = &mut self.units[first..];
        for run in units.chunk_by_mut(Unit::shapes_with) {
            tools
                .shaper
                .shape(run, &self.characters, &mut self.glyphs, selector);
        }
    }

    /// Shapes a string that is no part of the text, such as an ellipsis, and returns its units.
    pub(crate) fn add_extra(
        &mut self,
        (string, style): (&str, StyleId),
        paragraph: (&Text, Direction),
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
        self.add_paragraph(
            first_character..self.characters.len() - 1,
            paragraph,
            tools,
            selector,
        );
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

    /// Which of the text's inline boxes a unit is, if it is one.
    pub(crate) fn box_number(&self, unit: &Unit) -> Option<usize> {
        let find = || (self.boxes).binary_search_by_key(&unit.characters.start, |each| each.0);
        Some(self.boxes[(unit.kind == Kind::Box).then(find)?.ok()?].1)
    }
}
