//! `curvetext inspect`.

mod diagram;
mod glyph;
mod layers;
mod overview;
mod picture;
mod sheet;
mod svg;
#[cfg(feature = "window")]
mod window;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use curvetext::{Font, Layouter, Offscreen};

use crate::fonts::{self, FaceArgs};
use crate::output;
use diagram::{Diagram, Lens};
use glyph::{Catalogue, GlyphDetails};
use layers::Layer;
use picture::Theme;

/// What to do where there is no window.
const WITHOUT_A_WINDOW: &str = "use --json or -o FILE, with or without --glyph";

#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  curvetext inspect Inter.ttf Roboto.ttf
  curvetext inspect Inter.ttf --json
  curvetext inspect Inter.ttf --glyph U+0067 --json
  curvetext inspect Inter.ttf --glyph g -o g.svg
  curvetext inspect Inter.ttf -o specimen.png")]
pub(crate) struct Args {
    /// Font files or installed families [default: bundled Noto Sans]
    #[arg(value_name = "FONT")]
    fonts: Vec<PathBuf>,
    #[command(flatten)]
    face: FaceArgs,
    /// One glyph: its id, its character, a code such as U+0067, or its name
    #[arg(long, value_name = "G", allow_hyphen_values = true)]
    glyph: Option<String>,
    /// Print the overview, or the glyph, as JSON
    #[arg(long)]
    json: bool,
    /// Write a specimen sheet, or the glyph's layers, as PNG or SVG
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The layers of a glyph's picture [default: all but resolved and field]
    #[arg(
        long,
        value_enum,
        ignore_case = true,
        value_delimiter = ',',
        requires = "glyph"
    )]
    layers: Vec<Layer>,
}

/// Opens a file or family, or with no name the bundled font.
fn open(name: Option<&Path>, face: &FaceArgs) -> Result<Font> {
    match name {
        Some(name) => face.apply(fonts::open(name)?.remove(0), name),
        None => face.apply(curvetext::default_font(), Path::new("the bundled font")),
    }
}

pub(crate) fn run(args: &Args) -> Result<()> {
    if !args.json && args.output.is_none() {
        #[cfg(feature = "window")]
        return window::run(args);
        #[cfg(not(feature = "window"))]
        bail!("this build has no window; {WITHOUT_A_WINDOW}");
    }
    if args.fonts.len() > 1 {
        bail!("--json and -o take one font, and not {}", args.fonts.len());
    }
    let font = open(args.fonts.first().map(PathBuf::as_path), &args.face)?;
    let catalogue = Catalogue::new(&font);
    let read = |query: &String| GlyphDetails::new(&font, catalogue.find(&font, query)?, &catalogue);
    let glyph = args
        .glyph
        .as_ref()
        .map(read)
        .transpose()
        .context("--glyph")?;
    if let Some(path) = &args.output {
        output::check_destination(path, args.fonts.iter().map(PathBuf::as_path))?;
        let mut layouter = Layouter::new();
        let picture = match &glyph {
            Some(glyph) => {
                let layers = if args.layers.is_empty() {
                    Layer::DEFAULT.to_vec()
                } else {
                    args.layers.clone()
                };
                let diagram = Diagram::new(glyph, &layers, Theme::LIGHT, 1.0, &mut layouter)?;
                diagram.picture(&Lens::default(), [1200.0, 1000.0].into(), 0)
            }
            None => sheet::specimen_sheet(&font, &catalogue, &mut layouter)?,
        };
        picture.save(path, 1.0, || Ok(Offscreen::new()?))?;
    }
    match glyph {
        _ if !args.json => Ok(()),
        Some(glyph) => output::print_json(&glyph.report()),
        None => output::print_json(&overview::Overview::new(&font)),
    }
}
