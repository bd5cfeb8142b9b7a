//! `curvetext layout`, and the JSON of positioned glyphs.

use std::path::Path;

use anyhow::{Context, Result, bail};
use curvetext::{Font, Glyph, GlyphBlock, GlyphId, GlyphRun};
use serde::{Deserialize, Serialize};

use crate::fonts::FontArgs;
use crate::text::TextArgs;
use crate::{encoding, output};

#[derive(Debug, clap::Args)]
#[command(group = clap::ArgGroup::new("input").required(true))]
#[command(
    after_help = "Example:\n  curvetext layout --font Inter.ttf --size 32 --width 300 \"Some words to wrap\""
)]
pub(crate) struct Args {
    #[command(flatten)]
    text: TextArgs,
    #[command(flatten)]
    font: FontArgs,
}

#[derive(Serialize)]
struct Report {
    width: f64,
    height: f64,
    fonts: Vec<FontReport>,
    lines: Vec<LineReport>,
    glyphs: Vec<GlyphReport>,
    missing: Vec<char>,
}

#[derive(Serialize)]
struct FontReport {
    family: String,
    face: u32,
}

#[derive(Serialize)]
struct LineReport {
    baseline: f32,
    x: f64,
    width: f64,
    start: usize,
    end: usize,
}

#[derive(Serialize, Deserialize)]
struct GlyphReport {
    id: u32,
    x: f32,
    y: f32,
    #[serde(default)]
    advance: f32,
    #[serde(default)]
    cluster: usize,
    /// An index into `fonts`. The chosen font is 0.
    #[serde(default)]
    font: usize,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let mut fonts = args.font.fonts()?;
    let layout = args.text.layout(&args.font, &fonts)?;
    fonts.truncate(1);
    let mut glyphs = Vec::new();
    for run in layout.block().runs() {
        let font = fonts
            .iter()
            .position(|font| font.same_face(&run.font))
            .unwrap_or_else(|| {
                fonts.push(run.font.clone());
                fonts.len() - 1
            });
        glyphs.extend(run.glyphs.iter().map(|g| GlyphReport {
            id: g.id.0,
            x: g.x,
            y: g.y,
            advance: g.advance,
            cluster: g.cluster,
            font,
        }));
    }
    let line = |line: &curvetext::Line| LineReport {
        baseline: line.baseline,
        x: line.bounds.x0,
        width: line.bounds.width(),
        start: line.range.start,
        end: line.range.end,
    };
    output::print_json(&Report {
        width: layout.bounds().width(),
        height: layout.bounds().height(),
        fonts: fonts
            .iter()
            .map(|font| FontReport {
                family: font.family_name(),
                face: font.face_index(),
            })
            .collect(),
        lines: layout.lines().iter().map(line).collect(),
        glyphs,
        missing: layout.missing_characters().to_vec(),
    })
}

/// Reads the `glyphs` of a file such as `run` prints, as glyphs of `font`.
pub(crate) fn read_glyphs(path: &Path, font: &Font, size_px: f32) -> Result<GlyphBlock> {
    const MAX_BYTES: usize = 256 << 20;
    #[derive(Deserialize)]
    struct Run {
        glyphs: Vec<GlyphReport>,
    }
    let json = encoding::read(path, None, MAX_BYTES)?;
    let convert = |glyph: GlyphReport| {
        if glyph.font != 0 {
            bail!(
                "glyph {} is from a fallback font; lay the text out with --no-fallback",
                glyph.id
            );
        }
        if glyph.id >= font.glyph_count() {
            bail!(
                "glyph {} does not exist: the font has {} glyphs",
                glyph.id,
                font.glyph_count()
            );
        }
        if !(glyph.x + glyph.y).is_finite() {
            bail!("the position of glyph {} is not finite", glyph.id);
        }
        Ok(Glyph::new(GlyphId(glyph.id), glyph.x, glyph.y))
    };
    let parse = || {
        serde_json::from_str::<Run>(&json)?
            .glyphs
            .into_iter()
            .map(convert)
            .collect::<Result<Vec<_>>>()
    };
    let glyphs = parse().with_context(|| encoding::name_of(path))?;
    Ok(GlyphBlock::from_runs(vec![GlyphRun::new(
        font.clone(),
        size_px,
        glyphs,
    )]))
}
