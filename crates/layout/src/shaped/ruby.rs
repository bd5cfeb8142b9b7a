//! Ruby: a small reading, set over its base text.

use std::ops::Range;

use super::unit::{Flags, Unit};
use super::{Extra, Ruby, Shaped, Tools};
use crate::fonts::selector::Selector;
use crate::text::StyleId;
use crate::{Direction, Text};

impl Shaped {
    /// The units that lie in some bytes of the string.
    fn units_in(&self, bytes: &Range<usize>) -> Range<usize> {
        let before = |byte: usize| {
            (self.units).partition_point(|unit| (self.origin(unit).start as usize) < byte)
        };
        before(bytes.start)..before(bytes.end)
    }

    /// Shapes each reading, and makes its base one piece that is at least as wide.
    pub(super) fn add_rubies(
        &mut self,
        text: &Text,
        tools: &mut Tools,
        selector: &mut Selector<'_>,
    ) {
        let mut wanted: Vec<_> = text.rubies.iter().collect();
        wanted.sort_by_key(|ruby| ruby.0.start);
        let bases: Vec<_> = wanted.iter().map(|ruby| self.units_in(&ruby.0)).collect();
        self.isolate(&bases, tools, selector);
        for ((_, reading, style), base) in wanted
            .into_iter()
            .zip(bases)
            .filter(|each| !each.1.is_empty())
        {
            let reading = Extra {
                string: reading,
                style: *style,
                direction: Direction::Auto,
            };
            let units = self.add_extra(text, reading, tools, selector);
            let spacing = selector.style(*style).letter_spacing_px;
            let width: f32 = units.iter().map(|unit| unit.advance_px + spacing).sum();
            self.widen(base.clone(), width - spacing);
            let styles = self.units[base.clone()].iter().map(|unit| unit.style);
            self.rubies.push(Ruby {
                base: self.units[base.start].characters.start
                    ..self.units[base.end - 1].characters.end,
                rise_px: rise_px(text, styles, *style, selector),
                units,
            });
        }
    }

    /// Shapes each base apart from its neighbours, so that no line has to shape it again.
    fn isolate(&mut self, bases: &[Range<usize>], tools: &mut Tools, selector: &Selector<'_>) {
        if bases.is_empty() {
            return;
        }
        for base in bases {
            for (number, unit) in self.units[base.clone()].iter_mut().enumerate() {
                unit.flags |= Flags::RUBY_BASE;
                unit.flags |= if number == 0 {
                    Flags::STARTS_RUN
                } else {
                    Flags::GLUED
                };
            }
            if let Some(next) = self.units.get_mut(base.end) {
                next.flags |= Flags::STARTS_RUN;
            }
        }
        self.glyphs.clear();
        for run in self.units.chunk_by_mut(Unit::shapes_with) {
            tools
                .shaper
                .shape(run, &self.characters, &mut self.glyphs, selector);
        }
    }

    /// Spreads a base evenly over a width, if it is narrower.
    fn widen(&mut self, base: Range<usize>, width_px: f32) {
        let units = &mut self.units[base];
        let room = (width_px - units.iter().map(|unit| unit.advance_px).sum::<f32>()).max(0.0);
        // Letters that make words stay together, in the middle.
        let is_spread = units.iter().all(|unit| unit.has(Flags::STRETCHES));
        let (is_rtl, count) = (units[0].is_rtl(), units.len());
        let heads: Vec<_> = (0..count)
            .filter(|&at| !units[at].glyphs.is_empty())
            .collect();
        for (number, &at) in heads.iter().enumerate() {
            let [is_first, is_last] = [number == 0, number + 1 == heads.len()];
            let ends = if is_rtl {
                [is_last, is_first]
            } else {
                [is_first, is_last]
            };
            let [left, right] = if is_spread {
                [room / (2 * heads.len()) as f32; 2]
            } else {
                ends.map(|is_end| if is_end { room / 2.0 } else { 0.0 })
            };
            units[at].pad(left, right, &mut self.glyphs);
        }
    }

    /// The ruby whose base holds a unit.
    pub(crate) fn ruby_of(&self, unit: &Unit) -> Option<&Ruby> {
        if !unit.has(Flags::RUBY_BASE) {
            return None;
        }
        let before = self
            .rubies
            .partition_point(|ruby| ruby.base.end <= unit.characters.start);
        self.rubies.get(before)
    }
}

/// The em boxes of the base and the reading touch. Fonts' ascents would leave them far apart.
fn rise_px(
    text: &Text,
    base: impl Iterator<Item = StyleId>,
    reading: StyleId,
    selector: &Selector<'_>,
) -> [f64; 2] {
    let [over_em, under_em] = if text.writing_mode.is_vertical() {
        [0.5, 0.5]
    } else {
        [0.9, 0.2]
    };
    let top = |style| {
        let style = selector.style(style);
        style.raise_px + over_em * style.size_px
    };
    let (base_top, size_px) = (
        base.map(top).fold(0.0, f32::max),
        selector.style(reading).size_px,
    );
    [under_em, under_em + over_em].map(|em| f64::from(base_top + em * size_px))
}
