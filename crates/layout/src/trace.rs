//! Records what each lookup does to a text's glyphs.
//!
//! HarfRust reports on one run at a time. Each of its steps is set into the whole text, between the
//! runs that are finished and those that are still the character map's glyphs.

use std::ops::RangeInclusive;
use std::sync::{Arc, Mutex, PoisonError};

use curvetext_outline::{Font, GlyphBlock, GlyphId};
use harfrust::{Buffer, ContentType};

use crate::{LayoutError, Text};

/// The longest text that can be traced, in bytes. Each step holds all of its glyphs.
pub const MAX_TRACED_BYTES: usize = 2_000;

/// A glyph at one step of shaping. Lengths are in font units, with y up.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct TracedGlyph {
    /// Which glyph.
    pub id: GlyphId,
    /// The byte offset of the first character that it stands for.
    pub cluster: usize,
    /// How far the pen moves after it.
    pub advance: f32,
    /// How far it is drawn from the pen. Until its run is finished, an attached mark's offset is
    /// from the glyph that it is attached to.
    pub offset: [f32; 2],
    /// Whether it belongs to a run that is written from right to left.
    pub is_right_to_left: bool,
}

/// One lookup of a font's `GSUB` or `GPOS` table.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Lookup {
    /// `GSUB` or `GPOS`.
    pub table: &'static str,
    /// Its place in the table's list of lookups.
    pub index: u32,
    /// The tag of the feature that asked for it.
    pub feature: String,
}

/// A text's glyphs after something changed them.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ShapingStep {
    /// What changed them, in words.
    pub cause: String,
    /// The lookup, unless the change is the shaper's own.
    pub lookup: Option<Lookup>,
    /// In the order of the characters. A last step that is caused by [`LAYOUT`](Self::LAYOUT) has
    /// them in drawing order.
    pub glyphs: Vec<TracedGlyph>,
}

impl ShapingStep {
    /// The cause of the last step, where layout reorders or drops the shaper's glyphs.
    pub const LAYOUT: &'static str = "layout";
}

/// A glyph as HarfRust has it: its id, the index of its character, and once positioning has begun,
/// its advance and offset.
type RawGlyph = (u32, u32, Option<[i32; 3]>);

/// One of HarfRust's messages, with the glyphs at that time.
type Snapshot = (String, Vec<RawGlyph>);

#[derive(Default)]
pub(crate) struct Tracer {
    snapshots: Arc<Mutex<Vec<Snapshot>>>,
    /// For each run, the clusters that it covers and its own steps.
    runs: Vec<(RangeInclusive<usize>, Vec<ShapingStep>)>,
    /// The indices of the first and last character of the run that is being shaped.
    characters: Arc<Mutex<[u32; 2]>>,
}

pub(crate) fn validate(text: &Text) -> Result<(), LayoutError> {
    match text.string.len() {
        ..=MAX_TRACED_BYTES => Ok(()),
        _ => Err(LayoutError::OverLimit {
            what: "bytes to trace",
            limit: MAX_TRACED_BYTES,
        }),
    }
}

/// The buffer's glyphs in the order of their characters.
fn raw_glyphs(buffer: &Buffer, is_reversed: bool) -> Vec<RawGlyph> {
    let positions = buffer.glyph_positions();
    let glyph = |(at, info): (usize, &harfrust::GlyphInfo)| {
        let lengths = positions
            .get(at)
            .map(|p| [p.x_advance, p.x_offset, p.y_offset]);
        (info.glyph_id, info.cluster, lengths)
    };
    let mut glyphs: Vec<_> = buffer.glyph_infos().iter().enumerate().map(glyph).collect();
    let descends = glyphs.first().map(|g| g.1) > glyphs.last().map(|g| g.1);
    if is_reversed || descends {
        glyphs.reverse();
    }
    glyphs
}

impl Tracer {
    /// Starts a run, whose characters are in the buffer.
    pub(crate) fn listen(&self, buffer: &mut Buffer) {
        /// A font can have tens of thousands of lookups, and can make a buffer many times longer.
        const MAX_RECORDED_GLYPHS: usize = 1 << 22;
        let infos = buffer.glyph_infos();
        let ends = [infos.first(), infos.last()].map(|info| info.map_or(0, |info| info.cluster));
        *self
            .characters
            .lock()
            .unwrap_or_else(PoisonError::into_inner) = ends;
        let (snapshots, mut recorded) = (self.snapshots.clone(), 0);
        buffer.set_message_function(Some(Box::new(move |buffer, _, message| {
            let is_boundary = message.starts_with("start table")
                || message.starts_with("end ") && !message.starts_with("end recursing");
            if is_boundary
                && buffer.content_type() == Some(ContentType::Glyphs)
                && recorded < MAX_RECORDED_GLYPHS
            {
                let glyphs = raw_glyphs(buffer, false);
                let mut snapshots = snapshots.lock().unwrap_or_else(PoisonError::into_inner);
                if message.starts_with("start")
                    || snapshots.last().is_none_or(|last| last.1 != glyphs)
                {
                    recorded += glyphs.len();
                    snapshots.push((message.to_owned(), glyphs));
                }
            }
            true
        })));
    }

    /// Ends a run. `origin` gives a character's byte offset.
    pub(crate) fn end_run(
        &mut self,
        buffer: &mut Buffer,
        font: &Font,
        origin: impl Fn(u32) -> u32,
    ) {
        buffer.set_message_function(None);
        let is_right_to_left = buffer.direction() == harfrust::Direction::RightToLeft;
        let mut snapshots = std::mem::take(
            &mut *self
                .snapshots
                .lock()
                .unwrap_or_else(PoisonError::into_inner),
        );
        // These two come after the buffer is turned round, where one cluster hides its order.
        snapshots.retain(|(message, _)| !message.contains("postprocess"));
        snapshots.push(("end".to_owned(), raw_glyphs(buffer, is_right_to_left)));
        let glyph = |&(id, character, lengths): &RawGlyph| {
            let usual = [advance(font, GlyphId(id)), 0.0, 0.0];
            let [advance, offset @ ..] = lengths.map_or(usual, |all| all.map(|units| units as f32));
            TracedGlyph {
                id: GlyphId(id),
                cluster: origin(character) as usize,
                advance,
                offset,
                is_right_to_left,
            }
        };
        let mut table = "GSUB";
        let step = |(message, glyphs): &Snapshot| {
            if message.starts_with("start table GPOS") {
                table = "GPOS";
            }
            let lookup = lookup(message, table);
            ShapingStep {
                cause: cause(message, lookup.as_ref()),
                lookup,
                glyphs: glyphs.iter().map(glyph).collect(),
            }
        };
        let [first, last] = (self
            .characters
            .lock()
            .unwrap_or_else(PoisonError::into_inner))
        .map(|character| origin(character) as usize);
        self.runs
            .push((first..=last, snapshots.iter().map(step).collect()));
    }

    /// The steps of the whole text.
    pub(crate) fn steps(self, text: &Text, laid_out: &GlyphBlock) -> Vec<ShapingStep> {
        let font = &text.styles[0].fonts[0];
        let is_right_to_left = |cluster: usize| {
            let run = self.runs.iter().find(|run| run.0.contains(&cluster));
            let glyph = run.and_then(|run| run.1.last()?.glyphs.first());
            glyph.is_some_and(|glyph| glyph.is_right_to_left)
        };
        let mapped = |(cluster, character)| {
            let id = font.glyph_for(character).unwrap_or_default();
            TracedGlyph {
                id,
                cluster,
                advance: advance(font, id),
                offset: [0.0; 2],
                is_right_to_left: is_right_to_left(cluster),
            }
        };
        let mut glyphs: Vec<_> = text.string.char_indices().map(mapped).collect();
        let last = in_drawing_order(laid_out, is_right_to_left);
        let step = |cause: &str, glyphs| ShapingStep {
            cause: cause.to_owned(),
            lookup: None,
            glyphs,
        };
        let mut steps = vec![step("character map", glyphs.clone())];
        for (clusters, own_steps) in self.runs {
            for own in own_steps {
                let start = glyphs
                    .iter()
                    .take_while(|g| g.cluster < *clusters.start())
                    .count();
                let count = (glyphs[start..].iter())
                    .take_while(|glyph| clusters.contains(&glyph.cluster))
                    .count();
                let look = |glyph: &TracedGlyph| (glyph.id, glyph.advance, glyph.offset);
                let before = glyphs.splice(start..start + count, own.glyphs.iter().copied());
                if !before
                    .map(|glyph| look(&glyph))
                    .eq(own.glyphs.iter().map(look))
                {
                    let glyphs = glyphs.clone();
                    steps.push(ShapingStep { glyphs, ..own });
                }
            }
        }
        if !glyphs
            .iter()
            .map(|glyph| glyph.id)
            .eq(last.iter().map(|glyph| glyph.id))
        {
            steps.push(step(ShapingStep::LAYOUT, last));
        }
        steps
    }
}

/// A glyph's advance before positioning, rounded as the shaper rounds it.
fn advance(font: &Font, glyph: GlyphId) -> f32 {
    (font.advance_em(glyph).unwrap_or(0.0) * f32::from(font.units_per_em())).round()
}

fn in_drawing_order(
    block: &GlyphBlock,
    is_right_to_left: impl Fn(usize) -> bool,
) -> Vec<TracedGlyph> {
    let resting = block.glyphs().find(|glyph| glyph.advance != 0.0);
    let (mut pen, baseline) = (0.0, resting.map_or(0.0, |glyph| glyph.y));
    let mut glyphs = Vec::new();
    for run in block.runs() {
        let units = |px: f32| (px * f32::from(run.font.units_per_em()) / run.size_px).round() + 0.0;
        for glyph in &run.glyphs {
            glyphs.push(TracedGlyph {
                id: glyph.id,
                cluster: glyph.cluster,
                advance: units(glyph.advance),
                offset: [glyph.x - pen, baseline - glyph.y].map(units),
                is_right_to_left: is_right_to_left(glyph.cluster),
            });
            pen += glyph.advance;
        }
    }
    glyphs
}

/// Reads a message such as `end lookup 3 feature 'liga'`.
fn lookup(message: &str, table: &'static str) -> Option<Lookup> {
    let (index, feature) = message
        .strip_prefix("end lookup ")?
        .split_once(" feature ")?;
    Some(Lookup {
        table,
        index: index.parse().ok()?,
        feature: feature.trim_matches(['\'', ' ']).to_owned(),
    })
}

fn cause(message: &str, lookup: Option<&Lookup>) -> String {
    match (lookup, message.strip_prefix("end ")) {
        (Some(lookup), _) => format!(
            "{} lookup {} ({})",
            lookup.table, lookup.index, lookup.feature
        ),
        (_, Some(stage)) if !stage.starts_with("table G") => stage.to_owned(),
        _ if message.contains("GSUB") && message.starts_with("start") => "normalisation".to_owned(),
        _ if message == "end" => "attachments and hidden characters".to_owned(),
        _ => "the script's own rules".to_owned(),
    }
}
