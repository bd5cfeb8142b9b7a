//! Collects what is drawn of composed lines, in the flow frame.
//!
//! In: one line after another. Out: glyph runs, rules, links and inline boxes, with each line starting
//! at x = 0. It may use `fonts`, `shaped` and `lines`.

mod boxes;
mod glyphs;
mod rules;

pub(crate) use boxes::{LineBox, Offset};
use glyphs::{Glyphs, Pen};
use kurbo::{Rect, Vec2};
use rules::Rules;

use crate::lines::compose::{Composed, Composer};
use crate::shaped::unit::{Flags, Unit};

#[derive(Default)]
pub(crate) struct Ink {
    pub(crate) glyphs: Glyphs,
    pub(crate) rules: Rules,
    /// Each inline box that is shown, with its number in the text.
    pub(crate) boxes: Vec<(usize, Rect)>,
}

impl Ink {
    pub(crate) fn add_line(&mut self, composer: &Composer<'_>, line: LineBox) {
        let (shaped, mut x) = (&composer.shaped, 0.0);
        self.rules.end_all();
        let Composed {
            marker,
            marker_gap_px,
            is_rtl,
            ..
        } = &composer.line;
        let marker_pen = |x: f64| Pen {
            x,
            y: line.baseline,
            scale: line.scale,
            cluster: line.start,
            is_aside: true,
        };
        if !is_rtl {
            self.add_aside(
                composer,
                &marker.units,
                marker_pen(-(marker.width_px + marker_gap_px) * line.scale),
            );
        }
        let ruby_start = |unit: &Unit| shaped.ruby_of(unit).map(|ruby| ruby.base.start);
        for units in composer
            .line
            .units
            .chunk_by(|a, b| ruby_start(a) == ruby_start(b))
        {
            let (left, mut cluster) = (x, 0);
            for ligature in units.chunk_by(Unit::shares_glyphs) {
                let head = ligature
                    .iter()
                    .find(|unit| !unit.has(Flags::IN_LIGATURE))
                    .unwrap_or(&ligature[0]);
                cluster = if head.flags.contains(Flags::EXTRA | Flags::HYPHEN) {
                    shaped
                        .origin(&shaped.units[composer.line.range.end - 1])
                        .start as usize
                } else if head.has(Flags::EXTRA) {
                    line.end
                } else {
                    shaped.origin(head).start as usize
                };
                let first_glyph = self.glyphs.count;
                let pen = Pen {
                    x,
                    y: line.baseline,
                    scale: line.scale,
                    cluster,
                    is_aside: false,
                };
                self.glyphs.add(composer, ligature, pen);
                for unit in ligature {
                    let right = x + unit.width_px() * line.scale;
                    self.rules.add(
                        composer,
                        unit,
                        [x, right],
                        line,
                        first_glyph..self.glyphs.count,
                    );
                    self.add_box(composer, unit, x, line);
                    x = right;
                }
            }
            let holds = |start: u32| units.iter().any(|unit| unit.characters.start == start);
            if let Some(ruby) = shaped
                .ruby_of(&units[0])
                .filter(|ruby| holds(ruby.base.start))
            {
                let reading = composer.reading(ruby);
                // It is centred on its base, without the spacing that follows that.
                let right = x - f64::from(units[units.len() - 1].extra_px) * line.scale;
                let pen = Pen {
                    x: left.midpoint(right) - reading.width_px * line.scale / 2.0,
                    y: line.baseline - ruby.rise_px[0] * line.scale,
                    scale: line.scale,
                    cluster,
                    is_aside: true,
                };
                self.add_aside(composer, &reading.units, pen);
            }
        }
        if *is_rtl {
            self.add_aside(
                composer,
                &marker.units,
                marker_pen(x + marker_gap_px * line.scale),
            );
        }
    }

    fn add_aside(&mut self, composer: &Composer<'_>, units: &[Unit], mut pen: Pen) {
        for ligature in units.chunk_by(Unit::shares_glyphs) {
            self.glyphs.add(composer, ligature, pen);
            pen.x += ligature.iter().map(Unit::width_px).sum::<f64>() * pen.scale;
        }
    }

    /// Adds the ink of a text that follows this one.
    pub(crate) fn append(&mut self, other: &Self, offset: Offset) {
        let down = Vec2::new(0.0, offset.y);
        for mut rule in other.rules.all.iter().copied() {
            rule.rect = rule.rect + down;
            rule.first_glyph += self.glyphs.count;
            self.rules.all.push(rule);
        }
        self.rules.links.extend(
            other
                .rules
                .links
                .iter()
                .map(|(id, rect)| (id.clone(), *rect + down)),
        );
        self.boxes.extend(
            other
                .boxes
                .iter()
                .map(|&(number, rect)| (number, rect + down)),
        );
        self.glyphs.append(&other.glyphs, offset);
    }

    /// An inline box stands on the baseline, or in the middle of a column.
    fn add_box(&mut self, composer: &Composer<'_>, unit: &Unit, x: f64, line: LineBox) {
        if let Some(number) = composer.shaped.box_number(unit) {
            let [width, height] = composer
                .text
                .box_size_px(number)
                .map(|side| f64::from(side) * line.scale);
            let over = if composer.text.writing_mode.is_vertical() {
                height / 2.0
            } else {
                height
            };
            self.boxes.push((
                number,
                Rect::from_origin_size((x, line.baseline - over), (width, height)),
            ));
        }
    }
}
