//! The flags that give a text and lay it out.

mod lines;
mod paragraphs;
mod style;

use std::num::NonZeroUsize;
use std::path::PathBuf;

use anyhow::{Context, Result, bail};
use curvetext::limits::MAX_TEXT_BYTES;
use curvetext::{Layout, LayoutError, Layouter};
use lines::LineArgs;
use paragraphs::ParagraphArgs;
use style::StyleArgs;

use crate::fonts::{FontArgs, Fonts};
use crate::markup::MarkupArgs;
use crate::{encoding, escapes, output};

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Text")]
pub(crate) struct TextArgs {
    /// The text
    #[arg(group = "input", help_heading = None)]
    text: Option<String>,
    /// Read the text from a file, or from standard input with -
    #[arg(long, value_name = "FILE", group = "input")]
    pub(crate) text_file: Option<PathBuf>,
    /// The file's encoding, where it is neither UTF-8 nor UTF-16, as in windows-1252
    #[arg(long, value_name = "NAME", requires = "text_file", value_parser = curvetext_inspector::decoding::by_label)]
    encoding: Option<&'static encoding_rs::Encoding>,
    #[command(flatten)]
    pub(crate) markup: MarkupArgs,
    #[command(flatten)]
    style: StyleArgs,
    #[command(flatten)]
    lines: LineArgs,
    #[command(flatten)]
    paragraphs: ParagraphArgs,
    /// Cut the text into pages that fit --height and --max-lines, and take this one, from 1
    #[arg(long, value_name = "N")]
    page: Option<NonZeroUsize>,
}

/// The page that was asked for, or else the whole text.
pub(crate) struct Page {
    pub(crate) layout: Layout,
    pub(crate) page_count: usize,
}

impl TextArgs {
    pub(crate) fn layout(&self, font_args: &FontArgs, fonts: &Fonts) -> Result<Layout> {
        Ok(self.page(font_args, fonts)?.layout)
    }

    /// Lays the text out, and warns of characters that no font has.
    pub(crate) fn page(&self, font_args: &FontArgs, fonts: &Fonts) -> Result<Page> {
        let size = font_args.size()?;
        let string = match &self.text_file {
            Some(path) => {
                // UTF-16 takes up to twice the bytes.
                let mut string = encoding::read(path, self.encoding, 2 * MAX_TEXT_BYTES + 2)?;
                // Editors differ on what ends a file, and the picture should not.
                string.truncate(string.trim_ascii_end().len());
                if string.is_empty() {
                    output::warn(&format!("{}: it holds no text", encoding::name_of(path)));
                }
                string
            }
            None => self.text.clone().unwrap_or_default(),
        };
        let string = escapes::blank_out(&string).map_or(string, |plain| {
            let name = self.source_name();
            output::warn(&format!(
                "{name}: its terminal escape sequences, such as colours, are left out"
            ));
            plain
        });
        let style = self.style.apply(fonts.style(size));
        let text = self
            .markup
            .read(string, &style, font_args, fonts)
            .with_context(|| self.source_name())?;
        let text = self.paragraphs.apply(self.lines.apply(text, size), size);
        let mut layouter = if font_args.no_fallback {
            Layouter::without_system_fonts()
        } else {
            Layouter::new()
        };
        let pages = if self.page.is_some() {
            layouter.pages(&text)
        } else {
            layouter.layout(&text).map(|layout| vec![layout])
        };
        let culprit = pages.as_ref().err().map(|error| self.culprit(error));
        let pages = pages.context(culprit.unwrap_or_default())?;
        let number = self.page.map_or(1, NonZeroUsize::get);
        let Some(layout) = pages.get(number - 1).cloned() else {
            bail!(
                "--page: there is no page {number}, since the text has {}",
                pages.len()
            );
        };
        warn_of_missing(
            layout.missing_characters(),
            "the missing-glyph box stands in",
        );
        Ok(Page {
            layout,
            page_count: pages.len(),
        })
    }

    /// The flag or file that an error is due to.
    fn culprit(&self, error: &LayoutError) -> String {
        match error {
            LayoutError::OutOfRange { what: "margin", .. } => "--margin-inline".to_owned(),
            LayoutError::OutOfRange {
                what: "tab stop", ..
            } => "--tab-stops".to_owned(),
            LayoutError::OutOfRange { what, .. } => format!("--{}", what.replace(' ', "-")),
            LayoutError::BadFeature(_) => "--features".to_owned(),
            LayoutError::BadLanguage(_) => "--language".to_owned(),
            _ => self.source_name(),
        }
    }

    fn source_name(&self) -> String {
        (self.text_file.as_deref()).map_or("TEXT".to_owned(), encoding::name_of)
    }
}

/// Names characters that a font lacks, and says what follows from that.
pub(crate) fn warn_of_missing(characters: &[char], consequence: &str) {
    const SHOWN: usize = 12;
    if characters.is_empty() {
        return;
    }
    let names: Vec<_> = characters
        .iter()
        .take(SHOWN)
        .map(|&c| format!("U+{:04X} '{c}'", u32::from(c)))
        .collect();
    let more = if characters.len() > SHOWN {
        format!(" and {} more", characters.len() - SHOWN)
    } else {
        String::new()
    };
    output::warn(&format!(
        "no font has {}{more}; {consequence}",
        names.join(", ")
    ));
}
