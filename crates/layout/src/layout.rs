//! A text that has been laid out.

use std::sync::{Arc, OnceLock};

use curvetext_outline::{Glyph, GlyphBlock, GlyphId, GlyphRun, Rule};
use kurbo::Rect;
use parley::PositionedLayoutItem;

use crate::cells::Cells;
use crate::fonts::Fonts;
use crate::lines::{self, Shaped};
use crate::matching::Matched;
use crate::source::{Offsets, Source};
use crate::{Line, Text, VerticalAlign};

pub(crate) struct Details {
    pub(crate) shaped: Shaped,
    pub(crate) offsets: Offsets,
    pub(crate) lines: Vec<Line>,
    /// Made when a caret is first asked for.
    pub(crate) cells: OnceLock<Cells>,
    inline_boxes: Vec<Option<Rect>>,
    missing: Vec<char>,
    is_truncated: bool,
}

/// Positioned glyphs, with the measurements of their text. Cloning is cheap.
///
/// Positions are pixels on the text plane, y down, from the text's [`Anchor`](crate::Anchor).
/// Keep a layout for as long as its text stays the same: the renderer then has nothing to redo.
#[derive(Clone)]
pub struct Layout {
    block: GlyphBlock,
    pub(crate) details: Arc<Details>,
}

impl Layout {
    pub(crate) fn new(
        shaped: Shaped,
        text: &Text,
        styles: &[Matched<'_>],
        source: &Source,
        fonts: &mut Fonts,
    ) -> Self {
        let mut shown = lines::lines(&shaped, text);
        // Where not even the ellipsis fits, it may have wrapped.
        shown.truncate(text.max_lines.unwrap_or(usize::MAX));
        let lines_height = lines::height(&shown);
        let (width, height) = (
            text.width_px.unwrap_or(shaped.width()),
            text.height_px.unwrap_or(lines_height),
        );
        let (left, top) = (0.0 - text.anchor.x * width, 0.0 - text.anchor.y * height);
        let drop = match text.vertical_align {
            VerticalAlign::Top => 0.0,
            VerticalAlign::Middle => (height - lines_height) / 2.0,
            VerticalAlign::Bottom => height - lines_height,
        };
        let rect = |x: f32, y: f32, width: f32, height: f32| {
            Rect::from_origin_size(
                (x + left, y + top + drop),
                (f64::from(width), f64::from(height)),
            )
        };
        let (mut runs, mut rules, mut lines) = (Vec::new(), Vec::new(), Vec::new());
        let (mut inline_boxes, mut missing) = (vec![None; text.boxes.len()], Vec::new());
        for line in shown {
            let (metrics, range) = (line.metrics(), line.text_range());
            let (line_top, line_height) = (
                metrics.block_min_coord,
                metrics.block_max_coord - metrics.block_min_coord,
            );
            // One shaped run can come as several items, one for each style in it.
            let (mut run_index, mut clusters) = (None, Vec::new().into_iter());
            // The line's own advance leaves out what justification adds.
            let line_width = line.runs().map(|run| run.advance()).sum();
            for item in line.items() {
                let item = match item {
                    PositionedLayoutItem::GlyphRun(item) => item,
                    PositionedLayoutItem::InlineBox(inline) => {
                        if let Some(slot) = usize::try_from(inline.id)
                            .ok()
                            .and_then(|id| inline_boxes.get_mut(id))
                        {
                            *slot = Some(rect(inline.x, inline.y, inline.width, inline.height));
                        }
                        continue;
                    }
                };
                let (run, matched) = (item.run(), &styles[item.style().brush]);
                if run_index.replace(run.index()) != Some(run.index()) {
                    let each = run
                        .visual_clusters()
                        .flat_map(|c| c.glyphs().map(move |_| c.text_range()));
                    clusters = each.collect::<Vec<_>>().into_iter();
                }
                let face = fonts.face(run.font());
                let mut glyphs = Vec::new();
                for (shaped_glyph, cluster) in item.positioned_glyphs().zip(&mut clusters) {
                    let id = GlyphId(if face.is_some() { shaped_glyph.id } else { 0 });
                    let characters = source.string.get(cluster.clone()).unwrap_or_default();
                    if id.0 == 0 {
                        // A space or line end that no font has still draws nothing.
                        if characters.trim().is_empty() {
                            continue;
                        }
                        let has = |c: char| {
                            face.as_ref()
                                .is_some_and(|face| face.glyph_for(c).is_some())
                        };
                        missing.extend(characters.chars().filter(|&c| !has(c) && !is_invisible(c)));
                    }
                    let mut glyph =
                        Glyph::new(id, shaped_glyph.x + left, shaped_glyph.y + top + drop);
                    (glyph.advance, glyph.cluster) = (
                        shaped_glyph.advance,
                        source.offsets.to_original(cluster.start),
                    );
                    glyphs.push(glyph);
                }
                let font = matched.positioned(
                    face.unwrap_or_else(|| matched.faces[0].clone()),
                    &run.synthesis(),
                );
                let mut glyph_run = GlyphRun::new(font, run.font_size(), glyphs);
                (glyph_run.embolden_em, glyph_run.slant) = matched.synthetic(&glyph_run.font);
                let (style, font_metrics) = (matched.style, run.font_metrics());
                glyph_run.color = style.color;
                runs.push(glyph_run);

                let band = |top: f32, height: f32| rect(item.offset(), top, item.advance(), height);
                rules.extend(
                    style
                        .highlight
                        .map(|color| Rule::highlight(band(line_top, line_height), color)),
                );
                for (wanted, offset, size) in [
                    (
                        style.underline,
                        font_metrics.underline_offset,
                        font_metrics.underline_size,
                    ),
                    (
                        style.strikethrough,
                        font_metrics.strikethrough_offset,
                        font_metrics.strikethrough_size,
                    ),
                ] {
                    let size = if size > 0.0 {
                        size
                    } else {
                        run.font_size() / 18.0
                    };
                    rules
                        .extend(wanted.then(|| {
                            Rule::line(band(item.baseline() - offset, size), style.color)
                        }));
                }
            }

            lines.push(Line {
                baseline: metrics.baseline + top + drop,
                bounds: rect(metrics.offset, line_top, line_width, line_height),
                range: source.offsets.to_original(range.start)
                    ..source.offsets.to_original(range.end),
            });
        }
        runs.retain(|run| !run.glyphs.is_empty());
        missing.sort_unstable();
        missing.dedup();

        let offsets = source.offsets.clone();
        Self {
            block: GlyphBlock::shaped(runs, join_rules(rules), rect(0.0, -drop, width, height)),
            details: Arc::new(Details {
                shaped,
                offsets,
                cells: OnceLock::new(),
                lines,
                inline_boxes,
                missing,
                is_truncated: source.is_cut,
            }),
        }
    }

    /// The glyphs and rules, ready to draw.
    pub fn block(&self) -> &GlyphBlock {
        &self.block
    }

    /// The text's box: the width and height that were asked for, or else those of the lines.
    pub fn bounds(&self) -> Rect {
        self.block.bounds()
    }

    /// The lines, from the top. An empty text has one.
    pub fn lines(&self) -> &[Line] {
        &self.details.lines
    }

    /// Where each inline box is, in the order they were added. `None` for one that was cut off.
    pub fn inline_boxes(&self) -> &[Option<Rect>] {
        &self.details.inline_boxes
    }

    /// The characters that no font had, which show the missing-glyph box. Sorted, each once.
    pub fn missing_characters(&self) -> &[char] {
        &self.details.missing
    }

    /// Whether the line limit cut the text.
    pub fn is_truncated(&self) -> bool {
        self.details.is_truncated
    }

    /// How far the text was shrunk to fit: 1 if it was not.
    pub fn scale(&self) -> f32 {
        self.details.shaped.scale()
    }
}

fn is_invisible(character: char) -> bool {
    icu_properties::CodePointSetData::new::<icu_properties::props::DefaultIgnorableCodePoint>()
        .contains(character)
}

/// Joins rules that continue one another, since two smooth edges that meet leave a faint seam.
fn join_rules(rules: Vec<Rule>) -> Vec<Rule> {
    const TOUCHING_PX: f64 = 1e-2;
    /// A run has at most a highlight, an underline and a strikethrough.
    const PER_RUN: usize = 3;
    let mut joined: Vec<Rule> = Vec::new();
    for rule in rules.into_iter().filter(|rule| rule.rect.area() > 0.0) {
        let continues = |before: &&mut Rule| {
            (before.color, before.is_highlight) == (rule.color, rule.is_highlight)
                && [
                    before.rect.x1 - rule.rect.x0,
                    before.rect.y0 - rule.rect.y0,
                    before.rect.y1 - rule.rect.y1,
                ]
                .iter()
                .all(|gap| gap.abs() < TOUCHING_PX)
        };
        match joined.iter_mut().rev().take(PER_RUN).find(continues) {
            Some(before) => before.rect.x1 = rule.rect.x1,
            None => joined.push(rule),
        }
    }
    joined
}

impl AsRef<GlyphBlock> for Layout {
    fn as_ref(&self) -> &GlyphBlock {
        &self.block
    }
}

impl std::fmt::Debug for Layout {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Layout")
            .field("block", &self.block)
            .field("lines", &self.lines())
            .finish_non_exhaustive()
    }
}
