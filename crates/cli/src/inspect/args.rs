//! The flags of `curvetext inspect`.

use std::path::PathBuf;

use curvetext_inspector::pictures::layers::Layer;

use crate::fonts::FaceArgs;
use crate::values::{self, Features};

/// What to do where there is no window.
pub(super) const WITHOUT_A_WINDOW: &str = "use --json or -o FILE, with or without --glyph";

#[derive(Debug, clap::Args)]
#[command(group = clap::ArgGroup::new("question").conflicts_with_all(["glyph", "output"]))]
#[command(after_help = "Examples:
  curvetext inspect Inter.ttf Roboto.ttf
  curvetext inspect Inter.ttf --json
  curvetext inspect Inter.ttf --glyph U+0067 --json
  curvetext inspect Inter.ttf --glyph g -o g.svg
  curvetext inspect Inter.ttf -o specimen.png
  curvetext inspect Inter.ttf --shape \"1/2 off\" --features frac
  curvetext inspect Inter.ttf --languages
  curvetext inspect Inter.ttf --faults
  curvetext inspect Inter.ttf Fallback.ttf --covers-file locales/")]
pub(crate) struct Args {
    /// Font files or installed families [default: bundled Noto Sans]
    #[arg(value_name = "FONT")]
    pub(super) fonts: Vec<PathBuf>,
    #[command(flatten)]
    pub(super) face: FaceArgs,
    /// One glyph: its id, its character, a code such as U+0067, or its name
    #[arg(long, value_name = "G", allow_hyphen_values = true)]
    pub(super) glyph: Option<String>,
    /// Print the overview, or what another flag asks for, as JSON
    #[arg(long)]
    pub(super) json: bool,
    /// Write a specimen sheet, or the glyph's layers, as PNG or SVG
    #[arg(short, long, value_name = "FILE")]
    pub(super) output: Option<PathBuf>,
    /// The layers of a glyph's picture [default: all but resolved, field, movement and faults]
    #[arg(
        long,
        value_enum,
        ignore_case = true,
        value_delimiter = ',',
        requires = "glyph"
    )]
    pub(super) layers: Vec<Layer>,
    /// Print a text's glyphs after each lookup that changes them
    #[arg(
        long,
        value_name = "TEXT",
        group = "question",
        allow_hyphen_values = true
    )]
    pub(super) shape: Option<String>,
    /// OpenType features for --shape, as in smcp,-liga,salt=2
    #[arg(long, value_name = "LIST", value_parser = values::features, allow_hyphen_values = true, requires = "shape")]
    pub(super) features: Option<Features>,
    /// The language for --shape, as in sr or zh-Hant
    #[arg(long, value_name = "TAG", requires = "shape")]
    pub(super) language: Option<String>,
    /// List the characters of a text that all the fonts lack, and fail if there are any
    #[arg(
        long,
        value_name = "TEXT",
        group = "question",
        allow_hyphen_values = true
    )]
    pub(super) covers: Option<String>,
    /// List the languages that the fonts support, and those that they nearly do
    #[arg(long, group = "question")]
    pub(super) languages: bool,
    /// List what is wrong with the font's outlines, the most visible first
    #[arg(long, group = "question")]
    pub(super) faults: bool,
    /// As --covers, for files or folders of a game's strings, or standard input with -
    #[arg(long, value_name = "PATH", num_args = 1.., group = "question")]
    pub(super) covers_file: Vec<PathBuf>,
    /// Those files' encoding, where it is neither UTF-8 nor UTF-16, as in windows-1252
    #[arg(long, value_name = "NAME", requires = "covers_file", value_parser = curvetext_inspector::decoding::by_label)]
    pub(super) encoding: Option<&'static encoding_rs::Encoding>,
}
