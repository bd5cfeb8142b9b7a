//! `curvetext diff`.

use std::path::PathBuf;

use anyhow::Result;
use curvetext::{Layouter, Offscreen};
use curvetext_inspector::findings::compare::{Comparison, Entry, Request, USUAL_WIDTH_EM};
use curvetext_inspector::job::Job;
use curvetext_inspector::pictures::contrast::Contrast;
use curvetext_inspector::pictures::export;
use curvetext_inspector::pictures::picture::Theme;

use crate::fonts::{self, FaceArgs};
use crate::{output, strings};

/// How many glyphs a picture shows.
const PICTURED: usize = 24;

#[derive(Debug, clap::Args)]
#[command(
    after_help = "It exits with 0 if the fonts are the same, 1 if they differ, and 2 for an error.

Examples:
  curvetext diff old/Inter.ttf new/Inter.ttf
  curvetext diff old.ttf new.ttf --strings locales/ -o changes.png"
)]
pub(crate) struct Args {
    /// The earlier font: a file or an installed family
    old: PathBuf,
    /// The later font
    new: PathBuf,
    #[command(flatten)]
    face: FaceArgs,
    /// Files or folders of a game's strings. Those that now shape or wrap differently are listed
    #[arg(long, value_name = "PATH", num_args = 1.., alias = "covers-file")]
    strings: Vec<PathBuf>,
    /// Their encoding, where it is neither UTF-8 nor UTF-16, as in windows-1252
    #[arg(long, value_name = "NAME", requires = "strings", value_parser = curvetext_inspector::decoding::by_label)]
    encoding: Option<&'static encoding_rs::Encoding>,
    /// The width that the strings wrap to, in ems
    #[arg(long, value_name = "EMS", default_value_t = USUAL_WIDTH_EM, value_parser = ems)]
    width: f32,
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// Draw the 24 most changed glyphs, as PNG or SVG
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

fn ems(text: &str) -> Result<f32, String> {
    let ems = text
        .trim()
        .trim_end_matches("em")
        .parse()
        .ok()
        .filter(|ems| (0.0..=1000.0).contains(ems));
    ems.ok_or_else(|| format!("'{text}' is not a width from 0 to 1000 ems, such as 20"))
}

/// Returns whether the fonts are the same.
pub(crate) fn run(args: &Args) -> Result<bool> {
    let [old, new] =
        [&args.old, &args.new].map(|name| args.face.apply(fonts::open(name)?.remove(0), name));
    let (old, new) = (old?, new?);
    if let Some(path) = &args.output {
        output::check_destination(path, [args.old.as_path(), args.new.as_path()])?;
    }
    let strings = strings::read_and_warn(&args.strings, args.encoding)?;
    let request = Request {
        old: old.clone(),
        new: new.clone(),
        strings,
        width_em: args.width,
    };
    let all = output::with_progress(Job::new(|progress| Comparison::new(request, progress)))?;
    for warning in &all.warnings {
        output::warn(warning);
    }
    if let Some(path) = &args.output {
        let contrast = Contrast {
            fonts: [&old, &new],
            theme: Theme::LIGHT,
            scale_factor: 1.0,
            cell_px: 260.0,
        };
        let picture = contrast.picture(
            all.changed
                .iter()
                .filter(|entry| entry.glyph.is_some())
                .take(PICTURED),
            &mut Layouter::new(),
        )?;
        let file =
            pollster::block_on(export::encode(
                &picture,
                path,
                1.0,
                || Ok(Offscreen::new()?),
            ))?;
        for warning in &file.warnings {
            output::warn(warning);
        }
        output::write_file(path, &file.bytes)?;
    }
    if args.json {
        output::print_json(&all)?;
    } else {
        let signed = |sign: char, entries: &[Entry]| {
            entries
                .iter()
                .map(|entry| format!("{sign} {}", entry.message))
                .collect::<Vec<_>>()
        };
        let strings = all
            .strings
            .iter()
            .map(|string| format!("! {string}"))
            .collect();
        output::print_lines(
            [
                signed('-', &all.removed),
                signed('+', &all.added),
                signed('~', &all.changed),
                strings,
                vec![all.summary()],
            ]
            .concat(),
        )?;
    }
    Ok(all.is_same())
}
