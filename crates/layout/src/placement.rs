//! Stacks a text's lines, and aligns them in its box.

use std::sync::OnceLock;

use curvetext_outline::GlyphBlock;
use kurbo::{Affine, Point, Rect, Vec2};

use crate::cells::Cells;
use crate::convert::{index, narrow};
use crate::ink::{Ink, LineBox, Offset};
use crate::layout::Details;
use crate::lines::compose::{Composer, Ending};
use crate::{Align, Layout, Line, Tag, Text, VerticalAlign};

/// What aligning a line needs to know.
#[derive(Clone, Copy)]
struct Unaligned {
    /// The width that is aligned.
    width: f64,
    /// What is kept free on its left.
    left: f64,
    right: f64,
    /// How much of the spare room goes on its left.
    share: f64,
    is_rtl: bool,
    /// How many glyphs, rules, links and inline boxes it has.
    counts: [u32; 4],
}

/// The lines so far. The box may be as wide as the widest, so they are aligned last.
pub(crate) struct Stack {
    ink: Ink,
    cells: Cells,
    pub(crate) lines: Vec<Line>,
    unaligned: Vec<Unaligned>,
    pub(crate) height: f64,
    scale: f32,
    is_truncated: bool,
}

/// Lays out the lines of a shaped text.
pub(crate) fn place(mut composer: Composer<'_>) -> Layout {
    let (text, scale) = (composer.text, composer.largest_scale());
    let mut stack = Stack::new(scale);
    if text.max_lines.is_none() {
        stack.reserve(composer.shaped.units.len() + 1);
    }
    composer.each_line(scale, text.max_lines, |composer| stack.add(composer));
    drop(composer);
    stack.finish(text, text.tags.clone())
}

impl Stack {
    pub(crate) fn new(scale: f32) -> Self {
        Self {
            ink: Ink::default(),
            cells: Cells::default(),
            lines: Vec::new(),
            unaligned: Vec::new(),
            height: 0.0,
            scale,
            is_truncated: false,
        }
    }

    pub(crate) fn reserve(&mut self, clusters: usize) {
        self.cells.all.reserve_exact(clusters);
    }

    pub(crate) fn cluster_count(&self) -> usize {
        self.cells.all.len()
    }

    fn counts(&self) -> [usize; 4] {
        [
            self.ink.glyphs.count,
            self.ink.rules.all.len(),
            self.ink.rules.links.len(),
            self.ink.boxes.len(),
        ]
    }

    /// Adds the composer's line at the bottom.
    pub(crate) fn add(&mut self, composer: &Composer<'_>) {
        let (line, room, scale) = (&composer.line, composer.room, f64::from(self.scale));
        let byte_of = |unit: usize| {
            let unit = composer.shaped.units.get(unit);
            unit.map_or(composer.text.string.len(), |unit| {
                composer.shaped.origin(unit).start as usize
            })
        };
        // Control characters at the very start are in no unit.
        let start = if line.range.start == 0 {
            0
        } else {
            byte_of(line.range.start)
        };
        let end = byte_of(line.range.end);
        let [above, below] = composer.extents_px().map(|extent| extent * scale);
        let top = if self.lines.is_empty() {
            0.0
        } else {
            self.height + composer.gap_above_px() * scale
        };
        let baseline = top + above;
        self.height = baseline + below;
        self.is_truncated = line.ending == Ending::Cut;

        let before = self.counts();
        self.ink.add_line(
            composer,
            LineBox {
                top,
                baseline,
                bottom: self.height,
                start,
                end,
                scale,
            },
        );
        let after = self.counts();
        let (left, right) = if line.is_rtl {
            (room.end_px, room.start_px)
        } else {
            (room.start_px, room.end_px)
        };
        let share = match (room.align, line.is_rtl) {
            (Align::Center, _) => 0.5,
            (Align::Right, _)
            | (Align::End, false)
            | (Align::Start | Align::Justify | Align::JustifyAll, true) => 1.0,
            _ => 0.0,
        };
        self.unaligned.push(Unaligned {
            width: line.width_px * scale,
            left: left * scale,
            right: right * scale,
            share,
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
        self.cells
            .add_line(&self.lines, line, &composer.shaped, scale);
    }

    /// Adds the lines of a text that follows this one.
    pub(crate) fn append(&mut self, other: &Self) {
        let offset = Offset {
            bytes: self.lines.last().map_or(0, |last| last.range.end),
            y: self.height,
        };
        self.ink.append(&other.ink, offset);
        self.cells
            .append(&other.cells, offset.bytes, self.lines.len());
        self.unaligned.extend(&other.unaligned);
        self.lines.extend(other.lines.iter().map(|line| Line {
            baseline: narrow(f64::from(line.baseline) + offset.y),
            bounds: line.bounds + Vec2::new(0.0, offset.y),
            range: line.range.start + offset.bytes..line.range.end + offset.bytes,
        }));
        self.height += other.height;
    }

    /// Puts the lines in a text's box.
    pub(crate) fn finish(mut self, text: &Text, tags: Vec<Tag>) -> Layout {
        self.cells.close(
            &self.lines,
            self.unaligned.last().is_some_and(|line| line.is_rtl),
        );
        let bounds = self.align(text);
        let Ink {
            mut glyphs,
            mut rules,
            boxes,
        } = self.ink;
        glyphs.missing.sort_unstable();
        glyphs.missing.dedup();
        rules.all.retain(|rule| rule.rect.area() > 0.0);
        let details = Details {
            lines: self.lines,
            cells: self.cells,
            shown_boxes: boxes,
            box_count: text.boxes.len(),
            all_boxes: OnceLock::new(),
            links: rules.links,
            tags,
            writing_mode: text.writing_mode,
            missing: glyphs.missing,
            is_truncated: self.is_truncated,
            scale: self.scale,
        };
        Layout::new(GlyphBlock::shaped(glyphs.runs, rules.all, bounds), details)
    }

    /// Moves each line to its place and out of the flow frame. Returns the text's box.
    fn align(&mut self, text: &Text) -> Rect {
        let widest = || {
            self.unaligned
                .iter()
                .map(|line| line.left + line.width + line.right)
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
            let hanging = if own.is_rtl {
                line.bounds.width() - own.width
            } else {
                0.0
            };
            let spare = width - own.left - own.right - own.width;
            let shift = Affine::translate((own.left + spare * own.share - hanging, down));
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
