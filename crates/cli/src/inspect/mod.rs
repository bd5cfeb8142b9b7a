//! `curvetext inspect`.

mod args;
#[cfg(feature = "window")]
mod desktop;

use std::fmt::Write;
use std::path::PathBuf;

use anyhow::{Context, Result, bail};
pub(crate) use args::Args;
use curvetext::{Font, Layouter, Offscreen, Style, Text};
use curvetext_inspector::findings::coverage::Coverage;
use curvetext_inspector::findings::faults::Faults;
use curvetext_inspector::findings::glyph::{Catalogue, GlyphDetails};
use curvetext_inspector::findings::languages::Languages;
use curvetext_inspector::findings::overview::Overview;
use curvetext_inspector::findings::trace::Trace;
use curvetext_inspector::job::Job;
use curvetext_inspector::messages::printable;
use curvetext_inspector::pictures::diagram::{Diagram, Lens};
use curvetext_inspector::pictures::layers::Layer;
use curvetext_inspector::pictures::picture::Theme;
use curvetext_inspector::pictures::{export, sheet};
use curvetext_inspector::strings::Strings;

use crate::fonts::{self, FaceArgs};
use crate::{output, strings};

pub(crate) fn run(args: &Args) -> Result<()> {
    let first_font = || args.face.open(args.fonts.first().map(PathBuf::as_path));
    if args.covers.is_some() || !args.covers_file.is_empty() {
        return covers(args);
    }
    if args.languages {
        let fonts = with_fallbacks(&args.fonts, &args.face)?;
        let all = output::with_progress(Job::new(|progress| Languages::new(fonts, progress)))?;
        return if args.json {
            output::print_json(&all)
        } else {
            output::print_lines(all.lines().chain([all.summary()]))
        };
    }
    if !args.json && args.output.is_none() && args.shape.is_none() && !args.faults {
        #[cfg(feature = "window")]
        return desktop::run(args);
        #[cfg(not(feature = "window"))]
        bail!("this build has no window; {}", args::WITHOUT_A_WINDOW);
    }
    if args.fonts.len() > 1 {
        bail!(
            "--json, --shape, --faults and -o take one font, and not {}",
            args.fonts.len()
        );
    }
    let font = first_font()?;
    if args.faults {
        let all = output::with_progress(Job::new(|progress| Faults::new(font, progress)));
        let lines = all
            .faults
            .iter()
            .map(ToString::to_string)
            .chain([all.summary()]);
        return if args.json {
            output::print_json(&all)
        } else {
            output::print_lines(lines)
        };
    }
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
        let file =
            pollster::block_on(export::encode(
                &picture,
                path,
                1.0,
                || Ok(Offscreen::new()?),
            ))?;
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

/// The first font, and then the others as its fallbacks.
fn with_fallbacks(names: &[PathBuf], face: &FaceArgs) -> Result<Vec<Font>> {
    let fallbacks = names
        .iter()
        .skip(1)
        .map(|name| FaceArgs::default().open(Some(name)));
    [face.open(names.first().map(PathBuf::as_path))]
        .into_iter()
        .chain(fallbacks)
        .collect()
}

fn covers(args: &Args) -> Result<()> {
    // Fonts may follow the files, as in `--covers-file strings.json Inter.ttf`.
    let (mut names, mut files) = (args.fonts.clone(), Vec::new());
    for path in &args.covers_file {
        let is_strings = || {
            path.is_dir()
                || curvetext_inspector::strings::EXTENSIONS
                    .contains(&output::extension(path).as_str())
        };
        if files.is_empty()
            || is_strings()
            || (path.is_file() && !fonts::is_named_as_font(path) && Font::from_file(path).is_err())
        {
            files.push(path.clone());
        } else {
            names.push(path.clone());
        }
    }
    let fonts = with_fallbacks(&names, &args.face)?;
    let strings = match &args.covers {
        Some(text) => vec![Strings::plain(text).into()],
        None => strings::read_and_warn(&files, args.encoding)?,
    };
    let coverage =
        output::with_progress(Job::new(|progress| Coverage::new(fonts, strings, progress)))?;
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
