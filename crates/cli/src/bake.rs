//! `curvetext bake`.

use std::path::PathBuf;

use anyhow::{Context, Result, bail};
use curvetext::limits::MAX_TEXT_BYTES;
use curvetext::{BakedMeshes, GlyphId, Layouter, Style, Text};

use crate::fonts::{self, FaceArgs};
use crate::{encoding, output, text};

#[derive(Debug, clap::Args)]
#[command(after_help = "With no characters given, every glyph is baked.

Example:\n  curvetext bake Inter.ttf --variations wght=700 --chars 0123456789 -o digits.meshes")]
pub(crate) struct Args {
    /// A font file or an installed family
    font: PathBuf,
    /// The file to write
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// Bake these characters, and the ligatures and forms that they take in this order
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    chars: Option<String>,
    /// The same, from a file
    #[arg(long, value_name = "FILE", conflicts_with = "chars")]
    chars_file: Option<PathBuf>,
    #[command(flatten)]
    face: FaceArgs,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    output::check_destination(
        &args.output,
        [&args.font]
            .into_iter()
            .chain(&args.chars_file)
            .map(PathBuf::as_path),
    )?;
    let font = args
        .face
        .apply(fonts::open(&args.font)?.remove(0), &args.font)?;
    let from_file = args
        .chars_file
        .as_ref()
        .map(|path| encoding::read(path, None, MAX_TEXT_BYTES))
        .transpose()?;
    let glyphs: Vec<_> = match from_file.as_ref().or(args.chars.as_ref()) {
        None => (0..font.glyph_count()).map(GlyphId).collect(),
        Some(characters) => {
            let layout = Layouter::without_system_fonts()
                .layout(&Text::new(characters, &Style::new(&font, 1.0)))
                .context("--chars")?;
            let shaped = layout.block().glyphs().map(|glyph| glyph.id);
            let glyphs: Vec<_> = shaped
                .chain(
                    characters
                        .chars()
                        .filter_map(|character| font.glyph_for(character)),
                )
                .collect();
            if glyphs.iter().all(|glyph| glyph.0 == 0) {
                bail!(
                    "--chars: {} has none of these characters",
                    args.font.display()
                );
            }
            text::warn_of_missing(
                layout.missing_characters(),
                "the missing-glyph box is baked instead",
            );
            glyphs
        }
    };
    let baked = BakedMeshes::new(&font, glyphs).with_context(|| args.font.display().to_string())?;
    output::write_file(&args.output, &baked.to_bytes())
}
