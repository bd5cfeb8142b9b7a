//! The flags that give a text and lay it out.

use std::path::PathBuf;

use anyhow::{Context, Result};
use curvetext::limits::MAX_TEXT_BYTES;
use curvetext::{Align, Direction, Font, Layout, LayoutError, Layouter, Style, Text};

use crate::fonts::FontArgs;
use crate::values::{self, Features};
use crate::{encoding, output};

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum AlignArg {
    Start,
    End,
    Left,
    #[value(alias = "centre")]
    Center,
    Right,
    Justify,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum DirectionArg {
    Auto,
    Ltr,
    Rtl,
}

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
    #[arg(long, value_name = "NAME", requires = "text_file", value_parser = encoding::by_label)]
    encoding: Option<&'static encoding_rs::Encoding>,
    /// Wrap lines to this width
    #[arg(long, value_name = "PX", allow_negative_numbers = true)]
    width: Option<f32>,
    /// Where lines sit in the width
    #[arg(long, value_enum, default_value = "start")]
    align: AlignArg,
    /// The distance between baselines, as a multiple of the size [default: the font's]
    #[arg(long, value_name = "MULTIPLE", allow_negative_numbers = true)]
    line_height: Option<f32>,
    /// Extra space after each character
    #[arg(
        long,
        value_name = "PX",
        default_value_t = 0.0,
        allow_negative_numbers = true
    )]
    letter_spacing: f32,
    /// A weight from 1 to 1000, where 700 is bold. It is imitated if the family lacks it
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    weight: Option<f32>,
    /// Italics, imitated if the family lacks them
    #[arg(long)]
    italic: bool,
    /// OpenType features, as in smcp,-liga,salt=2
    #[arg(long, value_name = "LIST", value_parser = values::features, allow_hyphen_values = true)]
    features: Option<Features>,
    /// The language, as in sr or zh-Hant
    #[arg(long, value_name = "TAG")]
    language: Option<String>,
    /// The base direction
    #[arg(long, value_enum, default_value = "auto")]
    direction: DirectionArg,
}

impl TextArgs {
    /// Lays the text out, and warns of characters that no font has.
    pub(crate) fn layout(&self, font_args: &FontArgs, fonts: &[Font]) -> Result<Layout> {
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
        let mut style = fonts[1..]
            .iter()
            .fold(Style::new(&fonts[0], size), Style::fallback);
        style = style
            .letter_spacing(self.letter_spacing)
            .italic(self.italic);
        style = self
            .features
            .iter()
            .flat_map(|list| &list.0)
            .fold(style, |style, (tag, value)| style.feature(tag, *value));
        style = self.line_height.into_iter().fold(style, Style::line_height);
        style = self.weight.into_iter().fold(style, Style::weight);
        style = self
            .language
            .as_deref()
            .into_iter()
            .fold(style, Style::language);
        let text = Text::new(string, &style)
            .align(match self.align {
                AlignArg::Start => Align::Start,
                AlignArg::End => Align::End,
                AlignArg::Left => Align::Left,
                AlignArg::Center => Align::Center,
                AlignArg::Right => Align::Right,
                AlignArg::Justify => Align::Justify,
            })
            .direction(match self.direction {
                DirectionArg::Auto => Direction::Auto,
                DirectionArg::Ltr => Direction::LeftToRight,
                DirectionArg::Rtl => Direction::RightToLeft,
            });
        let mut layouter = if font_args.no_fallback {
            Layouter::without_system_fonts()
        } else {
            Layouter::new()
        };
        let layout = layouter.layout(&self.width.into_iter().fold(text, Text::width));
        let culprit = layout.as_ref().err().map(|error| self.culprit(error));
        let layout = layout.context(culprit.unwrap_or_default())?;
        warn_of_missing(
            layout.missing_characters(),
            "the missing-glyph box stands in",
        );
        Ok(layout)
    }

    /// The flag or file that an error is due to.
    fn culprit(&self, error: &LayoutError) -> String {
        match error {
            LayoutError::OutOfRange { what, .. } => format!("--{}", what.replace(' ', "-")),
            LayoutError::BadFeature(_) => "--features".to_owned(),
            LayoutError::BadLanguage(_) => "--language".to_owned(),
            _ => self
                .text_file
                .as_deref()
                .map_or("TEXT".to_owned(), encoding::name_of),
        }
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
