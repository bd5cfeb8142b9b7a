//! `curvetext inspect`.

#[cfg(feature = "window")]
mod desktop;

use std::fmt::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use curvetext::{Font, Layouter, Offscreen, Style, Text};

use crate::fonts::{self, FaceArgs};
use crate::inspector::coverage::{self, Coverage};
use crate::inspector::diagram::{Diagram, Lens};
use crate::inspector::glyph::{Catalogue, GlyphDetails};
use crate::inspector::layers::Layer;
use crate::inspector::overview::Overview;
use crate::inspector::picture::Theme;
use crate::inspector::sheet;
use crate::inspector::trace::Trace;
use crate::messages::printable;
use crate::values::{self, Features};
use crate::{encoding, output};

/// What to do where there is no window.
const WITHOUT_A_WINDOW: &str = "use --json or -o FILE, with or without --glyph";

/// The largest file of strings.
const MAX_STRINGS_BYTES: usize = 256 << 20;

#[derive(Debug, clap::Args)]
#[command(group = clap::ArgGroup::new("question").conflicts_with_all(["glyph", "output"]))]
#[command(after_help = "Examples:
  curvetext inspect Inter.ttf Roboto.ttf
  curvetext inspect Inter.ttf --json
  curvetext inspect Inter.ttf --glyph U+0067 --json
  curvetext inspect Inter.ttf --glyph g -o g.svg
  curvetext inspect Inter.ttf -o specimen.png
  curvetext inspect Inter.ttf --shape \"1/2 off\" --features frac
  curvetext inspect Inter.ttf Fallback.ttf --covers-file strings.json")]
pub(crate) struct Args {
    /// Font files or installed families [default: bundled Noto Sans]
    #[arg(value_name = "FONT")]
    fonts: Vec<PathBuf>,
    #[command(flatten)]
    face: FaceArgs,
    /// One glyph: its id, its character, a code such as U+0067, or its name
    #[arg(long, value_name = "G", allow_hyphen_values = true)]
    glyph: Option<String>,
    /// Print the overview, the glyph, the trace or the coverage as JSON
    #[arg(long)]
    json: bool,
    /// Write a specimen sheet, or the glyph's layers, as PNG or SVG
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The layers of a glyph's picture [default: all but resolved, field and movement]
    #[arg(
        long,
        value_enum,
        ignore_case = true,
        value_delimiter = ',',
        requires = "glyph"
    )]
    layers: Vec<Layer>,
    /// Print a text's glyphs after each lookup that changes them
    #[arg(
        long,
        value_name = "TEXT",
        group = "question",
        allow_hyphen_values = true
    )]
    shape: Option<String>,
    /// OpenType features for --shape, as in smcp,-liga,salt=2
    #[arg(long, value_name = "LIST", value_parser = values::features, allow_hyphen_values = true, requires = "shape")]
    features: Option<Features>,
    /// The language for --shape, as in sr or zh-Hant
    #[arg(long, value_name = "TAG", requires = "shape")]
    language: Option<String>,
    /// List the characters of a text that all the fonts lack, and fail if there are any
    #[arg(
        long,
        value_name = "TEXT",
        group = "question",
        allow_hyphen_values = true
    )]
    covers: Option<String>,
    /// The same for a file of strings, or standard input with -
    #[arg(long, value_name = "FILE", group = "question")]
    covers_file: Option<PathBuf>,
    /// That file's encoding, where it is neither UTF-8 nor UTF-16, as in windows-1252
    #[arg(long, value_name = "NAME", requires = "covers_file", value_parser = encoding::by_label)]
    encoding: Option<&'static encoding_rs::Encoding>,
}

/// Opens a file or family, or with no name the bundled font.
fn open(name: Option<&Path>, face: &FaceArgs) -> Result<Font> {
    match name {
        Some(name) => face.apply(fonts::open(name)?.remove(0), name),
        None => face.apply(curvetext::default_font(), Path::new("the bundled font")),
    }
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let first_font = || open(args.fonts.first().map(PathBuf::as_path), &args.face);
    if args.covers.is_some() || args.covers_file.is_some() {
        return covers(args, first_font()?);
    }
    if !args.json && args.output.is_none() && args.shape.is_none() {
        #[cfg(feature = "window")]
        return desktop::run(args);
        #[cfg(not(feature = "window"))]
        bail!("this build has no window; {WITHOUT_A_WINDOW}");
    }
    if args.fonts.len() > 1 {
        bail!(
            "--json, --shape and -o take one font, and not {}",
            args.fonts.len()
        );
    }
    let font = first_font()?;
    let catalogue = Catalogue::new(&font);
    if let Some(string) = &args.shape {
        return shape(args, string, &font, &catalogue);
    }
    let read = |query: &String| GlyphDetails::new(&font, catalogue.find(&font, query)?, &catalogue);
    let glyph = (args.glyph.as_ref().map(read).transpose()).context("--glyph")?;
    if let Some(path) = &args.output {
        output::check_destination(path, args.fonts.iter().map(PathBuf::as_path))?;
        let mut layouter = Layouter::new();
        let picture = match &glyph {
            Some(glyph) => {
                let layers = match &args.layers[..] {
                    [] => &Layer::DEFAULT,
                    chosen => chosen,
                };
                let diagram = Diagram::new(glyph, layers, Theme::LIGHT, 1.0, &mut layouter)?;
                diagram.picture(&Lens::default(), [1200.0, 1000.0].into(), 0)
            }
            None => sheet::specimen_sheet(&font, &catalogue, &mut layouter)?,
        };
        let file = pollster::block_on(picture.encode(path, 1.0, || Ok(Offscreen::new()?)))?;
        file.warnings.iter().for_each(|line| output::warn(line));
        output::write_file(path, &file.bytes)?;
    }
    match glyph {
        _ if !args.json => Ok(()),
        Some(glyph) => output::print_json(&glyph.report()),
        None => output::print_json(&Overview::new(&font)),
    }
}

fn shape(args: &Args, string: &str, font: &Font, catalogue: &Catalogue) -> Result<()> {
    let features = args.features.iter().flat_map(|list| &list.0);
    let style = features.fold(Style::new(font, 64.0), |style, (tag, value)| {
        style.feature(tag, *value)
    });
    let style = args
        .language
        .as_deref()
        .into_iter()
        .fold(style, Style::language);
    let trace = Trace::new(&Text::new(string, &style), catalogue).context("--shape")?;
    if args.json {
        return output::print_json(&trace);
    }
    let mut lines = String::new();
    for step in &trace.steps {
        writeln!(lines, "{}", printable(&step.cause))?;
        for change in &step.changes {
            writeln!(lines, "  {}", printable(change))?;
        }
        writeln!(lines, "  = {}", printable(&step.names.join(" ")))?;
    }
    output::print(lines.as_bytes())
}

fn read_strings(path: &Path, encoding: Option<&'static encoding_rs::Encoding>) -> Result<String> {
    let text = encoding::read(path, encoding, MAX_STRINGS_BYTES)?;
    Ok(coverage::strings_in(path, text))
}

/// The fonts after the first are its fallbacks.
fn covers(args: &Args, first: Font) -> Result<()> {
    let fallbacks = (args.fonts.iter().skip(1)).map(|name| open(Some(name), &FaceArgs::default()));
    let fonts: Vec<_> = [Ok(first)]
        .into_iter()
        .chain(fallbacks)
        .collect::<Result<_>>()?;
    let strings = match &args.covers_file {
        Some(path) => read_strings(path, args.encoding)?,
        None => args.covers.clone().unwrap_or_default(),
    };
    let coverage = Coverage::new(&fonts, &strings)?;
    if args.json {
        output::print_json(&coverage)?;
    } else {
        let mut lines = String::new();
        for missing in &coverage.missing {
            let shown = printable(&missing.character.to_string());
            let (code, block, occurrences) = (&missing.code, missing.block, missing.occurrences());
            writeln!(lines, "{code} '{shown}' ({block}): {occurrences}")?;
        }
        if coverage.missing.is_empty() {
            writeln!(lines, "{}", coverage.summary())?;
        }
        output::print(lines.as_bytes())?;
    }
    if !coverage.missing.is_empty() {
        bail!("{}", coverage.summary());
    }
    Ok(())
}
