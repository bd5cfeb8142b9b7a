//! A shaping trace, with what each step changed.

use anyhow::Result;
use curvetext::{GlyphId, Layouter, Text};
use curvetext_layout::{ShapingStep, TracedGlyph};
use serde::Serialize;
use similar::{Algorithm, DiffTag};

use super::glyph::Catalogue;

#[derive(Serialize)]
pub struct Trace {
    pub steps: Vec<Step>,
}

/// Each list has an entry for each glyph. Lengths are in font units, with y up.
#[derive(Serialize)]
pub struct Step {
    pub cause: String,
    table: Option<&'static str>,
    lookup: Option<u32>,
    feature: Option<String>,
    pub glyphs: Vec<u32>,
    pub names: Vec<String>,
    clusters: Vec<usize>,
    pub advances: Vec<f32>,
    pub offsets: Vec<[f32; 2]>,
    /// Whether the step made or moved the glyph.
    pub changed: Vec<bool>,
    /// Each change in words.
    pub changes: Vec<String>,
    /// The glyphs' indices from left to right.
    #[serde(skip)]
    pub order: Vec<usize>,
}

impl Trace {
    /// Only the text's own font is used, so that what it lacks shows.
    pub fn new(text: &Text, catalogue: &Catalogue) -> Result<Self> {
        let steps = Layouter::without_system_fonts().trace(text)?;
        let earlier = [None].into_iter().chain(steps.iter().map(Some));
        let step = |(step, earlier)| Step::new(step, earlier, catalogue);
        Ok(Self {
            steps: steps.iter().zip(earlier).map(step).collect(),
        })
    }
}

impl Step {
    fn new(step: &ShapingStep, earlier: Option<&ShapingStep>, catalogue: &Catalogue) -> Self {
        let (glyphs, lookup) = (&step.glyphs, step.lookup.as_ref());
        let is_drawn = step.cause == ShapingStep::LAYOUT;
        let (changed, changes) = match earlier.filter(|_| !is_drawn) {
            Some(earlier) => compare(&earlier.glyphs, glyphs, catalogue),
            None => (vec![false; glyphs.len()], Vec::new()),
        };
        Self {
            cause: step.cause.clone(),
            table: lookup.map(|lookup| lookup.table),
            lookup: lookup.map(|lookup| lookup.index),
            feature: lookup.map(|lookup| lookup.feature.clone()),
            glyphs: glyphs.iter().map(|glyph| glyph.id.0).collect(),
            names: glyphs
                .iter()
                .map(|glyph| catalogue.label(glyph.id))
                .collect(),
            clusters: glyphs.iter().map(|glyph| glyph.cluster).collect(),
            advances: glyphs.iter().map(|glyph| glyph.advance).collect(),
            offsets: glyphs.iter().map(|glyph| glyph.offset).collect(),
            changed,
            changes,
            order: if is_drawn {
                (0..glyphs.len()).collect()
            } else {
                left_to_right(glyphs)
            },
        }
    }
}

/// Turns each right-to-left run round, and the order of the runs too if the text starts with one.
fn left_to_right(glyphs: &[TracedGlyph]) -> Vec<usize> {
    let is_reversed = |at: usize| glyphs[at].is_right_to_left;
    let base = !glyphs.is_empty() && is_reversed(0);
    let mut order: Vec<_> = (0..glyphs.len()).collect();
    (order.chunk_by_mut(|&a, &b| is_reversed(a) == is_reversed(b)))
        .filter(|run| is_reversed(run[0]) != base)
        .for_each(<[usize]>::reverse);
    if base {
        order.reverse();
    }
    order
}

/// Which of the glyphs `after` are new or moved, and the changes in words.
fn compare(
    before: &[TracedGlyph],
    after: &[TracedGlyph],
    catalogue: &Catalogue,
) -> (Vec<bool>, Vec<String>) {
    let [old, new] = [before, after].map(|all| all.iter().map(|g| g.id.0).collect::<Vec<_>>());
    let (mut changed, mut changes) = (vec![false; after.len()], Vec::new());
    let named = |ids: &[u32]| catalogue.labels(ids.iter().map(|&id| GlyphId(id)));
    let sorted = |ids: &[u32]| {
        let mut ids = ids.to_vec();
        ids.sort_unstable();
        ids
    };
    let is_reordered = sorted(&old) == sorted(&new);
    for operation in similar::capture_diff_slices(Algorithm::Myers, &old, &new) {
        let (tag, from, to) = operation.as_tag_tuple();
        if tag != DiffTag::Equal {
            let (was, now) = (named(&old[from]), named(&new[to.clone()]));
            if !is_reordered {
                changes.push(format!("{was} → {now}"));
            } else if !to.is_empty() {
                changes.push(format!("{now} moved"));
            }
            changed[to].fill(true);
            continue;
        }
        for (was, at) in before[from].iter().zip(to) {
            let (now, name) = (&after[at], catalogue.label(was.id));
            if now.advance != was.advance {
                changes.push(format!("{name}: advance {} → {}", was.advance, now.advance));
            }
            if now.offset != was.offset {
                changes.push(format!(
                    "{name}: offset {}, {}",
                    now.offset[0], now.offset[1]
                ));
            }
            changed[at] = (now.advance, now.offset) != (was.advance, was.offset);
        }
    }
    (changed, changes)
}
