//! Shapes a text, and fits it into its box.

use curvetext_outline::Font;
use parley::{
    Alignment, AlignmentOptions, BaseDirection, InlineBox, InlineBoxKind, LayoutContext,
    OverflowWrap,
};
use rustc_hash::FxHashMap;

use crate::error::validate;
use crate::fonts::Fonts;
use crate::lines::{self, Shaped, ShapedLine, lines};
use crate::matching::Matched;
use crate::source::{Presentation, Source};
use crate::tabs::{self, TAB_BOX};
use crate::{Align, Direction, Layout, LayoutError, Text};

/// Lays out texts. It caches what it learns of each font, so make one and keep it.
pub struct Layouter {
    fonts: Fonts,
    context: LayoutContext<usize>,
    system_fallback: bool,
}

impl Default for Layouter {
    fn default() -> Self {
        Self::new()
    }
}

impl std::fmt::Debug for Layouter {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Layouter")
            .field("system_fallback", &self.system_fallback)
            .finish_non_exhaustive()
    }
}

/// One attempt at shaping a text.
#[derive(Clone, Copy)]
struct Job<'a> {
    text: &'a Text,
    styles: &'a [Matched<'a>],
    source: &'a Source,
    scale: f32,
    overflow_wrap: OverflowWrap,
}

impl Layouter {
    /// A layouter that turns to the system's fonts for characters that a style's fonts lack. It
    /// does not look at them until then.
    pub fn new() -> Self {
        Self {
            fonts: Fonts::new(),
            context: LayoutContext::new(),
            system_fallback: true,
        }
    }

    /// A layouter that uses only the fonts of each style, so that it gives the same result on
    /// every machine.
    pub fn without_system_fonts() -> Self {
        Self {
            system_fallback: false,
            ..Self::new()
        }
    }

    /// The faces of an installed family, the regular one first; none if there is no such family.
    /// Case does not matter, and CSS's generic names such as `monospace` work.
    pub fn system_family(&mut self, name: &str) -> Vec<Font> {
        // Loading them into a layouter that must not use them would make them fallbacks.
        if self.system_fallback {
            self.fonts.system_family(name)
        } else {
            Fonts::new().system_family(name)
        }
    }

    /// Shapes, orders, wraps and aligns a text. It needs no GPU.
    pub fn layout(&mut self, text: &Text) -> Result<Layout, LayoutError> {
        validate(text)?;
        self.fonts.trim();
        let styles: Vec<_> = text.styles.iter().map(Matched::new).collect();
        let source = Source::new(text);
        let wants_emoji = |&(_, style, presentation): &(usize, usize, Presentation)| {
            presentation == Presentation::Emoji
                && !styles[style]
                    .faces
                    .iter()
                    .any(|face| face.has_color_glyphs())
        };
        if self.system_fallback && source.runs.iter().any(wants_emoji) {
            self.fonts.load_system();
        }
        loop {
            let layout = self.fit(Job {
                text,
                styles: &styles,
                source: &source,
                scale: 1.0,
                overflow_wrap: OverflowWrap::BreakWord,
            })?;
            let missing = layout.missing_characters();
            if missing.is_empty()
                || !self.system_fallback
                || !(self.fonts.load_system() || self.fonts.search_system(missing))
            {
                return Ok(layout);
            }
        }
    }

    fn fit(&mut self, mut job: Job<'_>) -> Result<Layout, LayoutError> {
        let text = job.text;
        if text.min_scale < 1.0 {
            job.scale = self.largest_scale(Job {
                overflow_wrap: OverflowWrap::Normal,
                ..job
            })?;
        }
        let mut shaped = self.shape(job)?;
        let mut truncated = None;
        if let Some(most) = text.max_lines
            && let all = lines(&shaped, text)
            && !lines::end_fits(&all, text)
        {
            let cuts = cuts(&all[most.min(all.len()) - 1], job.source);
            let mut attempt = |cut: usize| {
                let source = job.source.truncated(cut, &text.ellipsis);
                self.shape(Job {
                    source: &source,
                    ..job
                })
                .map(|shaped| (shaped, source))
            };
            let fitting = cuts.partition_point(|&cut| {
                attempt(cut).is_ok_and(|tried| lines::end_fits(&lines(&tried.0, text), text))
            });
            let (cut_shaped, source) = attempt(cuts[fitting.saturating_sub(1)])?;
            (shaped, truncated) = (cut_shaped, Some(source));
        }
        let source = truncated.as_ref().unwrap_or(job.source);
        Ok(Layout::new(
            shaped,
            text,
            job.styles,
            source,
            &mut self.fonts,
        ))
    }

    fn largest_scale(&mut self, job: Job<'_>) -> Result<f32, LayoutError> {
        const HALVINGS: usize = 9;
        let text = job.text;
        let mut fits = |scale| {
            let shaped = self.shape(Job { scale, ..job })?;
            Ok(lines::all_fit(&lines(&shaped, text), text))
        };
        let (mut low, mut high) = (text.min_scale, 1.0);
        if fits(high)? {
            return Ok(high);
        }
        for _ in 0..HALVINGS {
            let middle = low.midpoint(high);
            *(if fits(middle)? { &mut low } else { &mut high }) = middle;
        }
        Ok(low)
    }

    /// Shapes the text, and breaks and aligns its lines.
    fn shape(&mut self, job: Job<'_>) -> Result<Shaped, LayoutError> {
        let mut shaped = self.shape_unbroken(job)?;
        if job.source.boxes.iter().any(|each| each.1 == TAB_BOX) {
            tabs::widen(&mut shaped, tab_stop_px(job));
        }
        let alignment = match job.text.align {
            Align::Start => Alignment::Start,
            Align::End => Alignment::End,
            Align::Left => Alignment::Left,
            Align::Center => Alignment::Center,
            Align::Right => Alignment::Right,
            Align::Justify => Alignment::Justify,
        };
        shaped.set_alignment(
            alignment,
            AlignmentOptions {
                align_when_overflowing: true,
                ..AlignmentOptions::default()
            },
        );
        shaped.break_all_lines(job.text.width_px);
        Ok(shaped)
    }

    fn shape_unbroken(&mut self, job: Job<'_>) -> Result<Shaped, LayoutError> {
        let Job { text, source, .. } = job;
        let empty = [(0, 0, Presentation::Any)];
        let runs = if source.runs.is_empty() {
            &empty[..]
        } else {
            &source.runs
        };
        let (mut known, mut styles) = (FxHashMap::default(), Vec::new());
        for &(_, style, presentation) in runs {
            if let std::collections::hash_map::Entry::Vacant(entry) =
                known.entry((style, presentation))
            {
                entry.insert(styles.len());
                let mut ready = job.styles[style].for_shaper(
                    &mut self.fonts,
                    presentation,
                    job.overflow_wrap,
                    style,
                )?;
                if !text.wrap {
                    ready.text_wrap_mode = parley::TextWrapMode::NoWrap;
                }
                styles.push(ready);
            }
        }
        let mut builder = self.context.style_run_builder(
            &mut self.fonts.context,
            &source.string,
            job.scale,
            false,
        );
        let ids: Vec<_> = styles
            .into_iter()
            .map(|style| builder.push_style(style))
            .collect();
        let mut start = 0;
        for &(end, style, presentation) in runs {
            if start < end || source.string.is_empty() {
                builder.push_style_run(ids[known[&(style, presentation)]], start..end);
            }
            start = end;
        }
        for &(index, id) in &source.boxes {
            let asked = usize::try_from(id).ok().and_then(|id| text.boxes.get(id));
            let [width, height] =
                asked.map_or([0.0; 2], |asked| asked.1.map(|side| side * job.scale));
            builder.push_inline_box(InlineBox {
                id,
                kind: InlineBoxKind::InFlow,
                index,
                width,
                height,
                baseline: None,
                vertical_align: parley::VerticalAlign::BASELINE,
            });
        }
        builder.set_base_direction(match text.direction {
            Direction::Auto => BaseDirection::Auto,
            Direction::LeftToRight => BaseDirection::Ltr,
            Direction::RightToLeft => BaseDirection::Rtl,
        });
        Ok(builder.build(&source.string))
    }
}

/// Each place at which a line may be cut for an ellipsis, in order. Spaces before a cut go too.
fn cuts(last: &ShapedLine<'_>, source: &Source) -> Vec<usize> {
    let start = last.text_range().start;
    let ends = last
        .runs()
        .flat_map(|run| run.clusters().map(|cluster| cluster.text_range().end));
    let mut cuts: Vec<_> = ends
        .chain([start])
        .map(|cut| source.trimmed_end(start..cut))
        .collect();
    cuts.sort_unstable();
    cuts.dedup();
    cuts
}

fn tab_stop_px(job: Job<'_>) -> f32 {
    let first = &job.styles[0];
    let space_em = first.faces[0]
        .glyph_for(' ')
        .and_then(|glyph| first.faces[0].advance_em(glyph));
    space_em.filter(|&em| em > 0.0).unwrap_or(0.25)
        * first.style.size_px
        * job.scale
        * job.text.tab_spaces
}
