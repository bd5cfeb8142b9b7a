//! Stacks a text's lines, and aligns them in its box.

use curvetext_outline::GlyphBlock;
use kurbo::{Affine, Point, Rect};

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
    /// How many glyphs, rules, links and inline boxes it has.
    counts: [u32; 4],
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
        ink, cells, lines, ..
    } = stack;
    let (mut glyphs, mut rules) = (ink.glyphs, ink.rules);
    let mut inline_boxes = vec![None; text.boxes.len()];
    for (number, rect) in ink.boxes {
        inline_boxes[number] = Some(rect);
    }
    glyphs.missing.sort_unstable();
    glyphs.missing.dedup();
    rules.all.retain(|rule| rule.rect.area() > 0.0);
    let details = Details {
        lines,
        cells,
        inline_boxes,
        links: rules.links,
        writing_mode: text.writing_mode,
        missing: glyphs.missing,
        is_truncated,
        scale,
    };
    Layout::new(GlyphBlock::shaped(glyphs.runs, rules.all, bounds), details)
}

impl Stack {
    fn counts(&self) -> [usize; 4] {
        [
            self.ink.glyphs.count,
            self.ink.rules.all.len(),
            self.ink.rules.links.len(),
            self.ink.boxes.len(),
        ]
    }

    fn add(&mut self, composer: &mut Composer<'_>, scale: f64, is_last: bool) {
        let (text, line) = (composer.text, &mut composer.line);
        let room = text.flow_size_px()[0].map_or(0.0, |width| width / scale - line.width_px);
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
            scale,
        };
        self.ink.add_line(composer, line_box);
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
            counts: [0, 1, 2, 3].map(|kind| index(after[kind] - before[kind])),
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

    /// Moves each line to its place and out of the flow frame. Returns the text's box.
    fn align(&mut self, text: &Text) -> Rect {
        let widest = || {
            self.unaligned
                .iter()
                .map(|line| line.width)
                .fold(0.0, f64::max)
        };
        let ([width, height], mode) = (text.flow_size_px(), text.writing_mode);
        let (width, height) = (width.unwrap_or_else(widest), height.unwrap_or(self.height));
        let size = mode.orient([width, height]);
        let origin = Point::new(
            0.0 - f64::from(text.anchor.x) * size[0],
            0.0 - f64::from(text.anchor.y) * size[1],
        );
        let bounds = Rect::from_origin_size(origin, (size[0], size[1]));
        let down = match text.vertical_align {
            VerticalAlign::Top => 0.0,
            VerticalAlign::Middle => (height - self.height) / 2.0,
            VerticalAlign::Bottom => height - self.height,
        };
        let ink = &mut self.ink;
        let mut glyphs = ink.glyphs.runs.iter_mut().flat_map(|run| &mut run.glyphs);
        let mut rules = ink.rules.all.iter_mut().map(|rule| &mut rule.rect);
        let mut links = ink.rules.links.iter_mut().map(|link| &mut link.1);
        let mut boxes = ink.boxes.iter_mut().map(|each| &mut each.1);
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
            let shift = Affine::translate(((width - own.width) * share - hanging, down));
            let to_plane = mode.flow_to_plane(bounds) * shift * mode.within_line(line.bounds);
            let moved = |x: f32, y: f32| to_plane * Point::new(x.into(), y.into());
            let [glyph_count, rule_count, link_count, box_count] =
                own.counts.map(|count| count as usize);
            for glyph in glyphs.by_ref().take(glyph_count) {
                let Point { x, y } = moved(glyph.x, glyph.y);
                (glyph.x, glyph.y) = (narrow(x), narrow(y));
            }
            let rects = (rules.by_ref().take(rule_count))
                .chain(links.by_ref().take(link_count))
                .chain(boxes.by_ref().take(box_count));
            for rect in rects.chain([&mut line.bounds]) {
                *rect = to_plane.transform_rect_bbox(*rect);
            }
            let Point { x, y } = moved(0.0, line.baseline);
            line.baseline = narrow(mode.orient([x, y])[1]);
        }
        let to_flow = mode.flow_to_plane(bounds).inverse();
        self.cells
            .place(|number| to_flow.transform_rect_bbox(self.lines[number].bounds));
        bounds
    }
}
