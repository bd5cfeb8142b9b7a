//! `curvetext layout`.

use anyhow::Result;
use serde::Serialize;

use crate::fonts::FontArgs;
use crate::glyph_file::GlyphFile;
use crate::output;
use crate::text::{Page, TextArgs};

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
    lines: Vec<LineReport>,
    #[serde(flatten)]
    glyphs: GlyphFile,
    links: Vec<LinkReport>,
    tags: Vec<TagReport>,
    pages: usize,
    missing: Vec<char>,
}

#[derive(Serialize)]
struct TagReport {
    name: String,
    value: String,
    start: usize,
    end: usize,
}

#[derive(Serialize)]
struct LinkReport {
    id: String,
    x: f64,
    y: f64,
    width: f64,
    height: f64,
}

#[derive(Serialize)]
struct LineReport {
    baseline: f32,
    x: f64,
    width: f64,
    y: f64,
    height: f64,
    start: usize,
    end: usize,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let fonts = args.font.fonts()?;
    let Page { layout, page_count } = args.text.page(&args.font, &fonts)?;
    let tag = |tag: &curvetext::Tag| TagReport {
        name: tag.name.clone(),
        value: tag.value.clone(),
        start: tag.range.start,
        end: tag.range.end,
    };
    let line = |line: &curvetext::Line| LineReport {
        baseline: line.baseline,
        x: line.bounds.x0,
        width: line.bounds.width(),
        y: line.bounds.y0,
        height: line.bounds.height(),
        start: line.range.start,
        end: line.range.end,
    };
    output::print_json(&Report {
        width: layout.bounds().width(),
        height: layout.bounds().height(),
        lines: layout.lines().iter().map(line).collect(),
        glyphs: GlyphFile::new(layout.block(), &fonts.given[0]),
        links: layout
            .links()
            .map(|(id, rect)| LinkReport {
                id: id.to_owned(),
                x: rect.x0,
                y: rect.y0,
                width: rect.width(),
                height: rect.height(),
            })
            .collect(),
        tags: layout.tags().iter().map(tag).collect(),
        pages: page_count,
        missing: layout.missing_characters().to_vec(),
    })
}
