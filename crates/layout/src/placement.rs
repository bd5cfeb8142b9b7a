//! Stacks a text's lines, and aligns them in its box.

use curvetext_outline::GlyphBlock;
use kurbo::{Rect, Vec2};

use crate::cells::Cells;
use crate::convert::{index, narrow};
use crate::ink::{Ink, LineBox};
use crate::layout::Details;
use crate::lines::compose::{Composer, Ending};
use crate::lines::spacing::justify;
use crate::{Align, Layout, Line, Text, VerticalAlign};

/// What aligning a line needs to know.
struct Unaligned {
    /// The width that is aligned.
    width: f64,
    is_rtl: bool,
    /// How many glyphs, rules and inline boxes it has.
    counts: [u32; 3],
}

/// The lines so far. The box may be as wide as the widest, so they are aligned last.
#[derive(Default)]
struct Stack {
    ink: Ink,
    cells: Cells,
    lines: Vec<Line>,
    unaligned: Vec<Unaligned>,
    height: f64,
}

/// Lays out the lines of a shaped text.
pub(crate) fn place(mut composer: Composer<'_>) -> Layout {
    let (text, scale) = (composer.text, composer.largest_scale());
    let mut stack = Stack::default();
    if text.max_lines.is_none() {
        stack
            .cells
            .all
            .reserve_exact(composer.shaped.units.len() + 1);
    }
    composer.each_line(scale, |composer, is_last| {
        stack.add(composer, scale.into(), is_last)
    });
    let is_truncated = composer.line.ending == Ending::Cut;
    drop(composer);
    let bounds = stack.align(text);

    let Stack {
        mut ink,
        cells,
        lines,
        ..
    } = stack;
    let mut inline_boxes = vec![None; text.boxes.len()];
    for (number, rect) in ink.boxes {
        inline_boxes[number] = Some(rect);
    }
    ink.missing.sort_unstable();
    ink.missing.dedup();
    ink.rules.retain(|rule| rule.rect.area() > 0.0);
    let details = Details {
        lines,
        cells,
        inline_boxes,
        missing: ink.missing,
        is_truncated,
        scale,
    };
    Layout::new(GlyphBlock::shaped(ink.runs, ink.rules, bounds), details)
}

impl Stack {
    fn counts(&self) -> [usize; 3] {
        [
            self.ink.glyph_count,
            self.ink.rules.len(),
            self.ink.boxes.len(),
        ]
    }

    fn add(&mut self, composer: &mut Composer<'_>, scale: f64, is_last: bool) {
        let (text, line) = (composer.text, &mut composer.line);
        let room = text
            .width_px
            .map_or(0.0, |width| f64::from(width) / scale - line.width_px);
        if text.align == Align::Justify
            && line.ending == Ending::Wrapped
            && room > 0.0
            && justify(&mut line.units, line.is_rtl, room)
        {
            line.width_px += room;
        }
        let (line, shaped) = (&composer.line, &composer.shaped);
        let start = self.lines.last().map_or(0, |before| before.range.end);
        let next = shaped.units.get(line.range.end);
        let end = next.map_or(text.string.len(), |next| shaped.origin(next).start as usize);
        let [above, below] = composer.extents_px().map(|extent| extent * scale);
        let (top, baseline) = (self.height, self.height + above);
        self.height = baseline + below;

        let before = self.counts();
        let line_box = LineBox {
            top,
            baseline,
            bottom: self.height,
            end,
        };
        self.ink.add_line(composer, line_box, scale);
        (self.cells).add_line(
            (self.lines.len(), start..end),
            line,
            (shaped, scale),
            is_last,
        );
        let after = self.counts();
        self.unaligned.push(Unaligned {
            width: line.width_px * scale,
            is_rtl: line.is_rtl,
            counts: [0, 1, 2].map(|kind| index(after[kind] - before[kind])),
        });
        self.lines.push(Line {
            baseline: narrow(baseline),
            bounds: Rect::new(
                0.0,
                top,
                (line.width_px + line.hanging_px) * scale,
                self.height,
            ),
            range: start..end,
        });
    }

    /// Moves each line to its place, and returns the text's box.
    fn align(&mut self, text: &Text) -> Rect {
        let widest = || {
            self.unaligned
                .iter()
                .map(|line| line.width)
                .fold(0.0, f64::max)
        };
        let width = text.width_px.map_or_else(widest, f64::from);
        let height = text.height_px.map_or(self.height, f64::from);
        let left = 0.0 - f64::from(text.anchor.x) * width;
        let top = 0.0 - f64::from(text.anchor.y) * height;
        let down = top
            + match text.vertical_align {
                VerticalAlign::Top => 0.0,
                VerticalAlign::Middle => (height - self.height) / 2.0,
                VerticalAlign::Bottom => height - self.height,
            };
        let mut glyphs = self.ink.runs.iter_mut().flat_map(|run| &mut run.glyphs);
        let mut rules = self.ink.rules.iter_mut().map(|rule| &mut rule.rect);
        let mut boxes = self.ink.boxes.iter_mut().map(|each| &mut each.1);
        for (line, own) in self.lines.iter_mut().zip(&self.unaligned) {
            let share = match (text.align, own.is_rtl) {
                (Align::Center, _) => 0.5,
                (Align::Right, _) | (Align::End, false) | (Align::Start | Align::Justify, true) => {
                    1.0
                }
                _ => 0.0,
            };
            let hanging = if own.is_rtl {
                line.bounds.width() - own.width
            } else {
                0.0
            };
            let by = Vec2::new(left + (width - own.width) * share - hanging, down);
            let [glyph_count, rule_count, box_count] = own.counts.map(|count| count as usize);
            for glyph in glyphs.by_ref().take(glyph_count) {
                glyph.x = narrow(f64::from(glyph.x) + by.x);
                glyph.y = narrow(f64::from(glyph.y) + by.y);
            }
            let rects = rules
                .by_ref()
                .take(rule_count)
                .chain(boxes.by_ref().take(box_count));
            rects
                .chain([&mut line.bounds])
                .for_each(|rect| *rect = *rect + by);
            line.baseline = narrow(f64::from(line.baseline) + by.y);
        }
        self.cells.place(|number| self.lines[number].bounds);
        Rect::from_origin_size((left, top), (width, height))
    }
}
