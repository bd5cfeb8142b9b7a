//! The flags that give a text and lay it out.

use std::path::PathBuf;

use anyhow::{Context, Result};
use curvetext::limits::MAX_TEXT_BYTES;
use curvetext::{
    Align, Direction, Layout, LayoutError, Layouter, LineBreak, OverflowWrap, Style, WordBreak,
    WritingMode,
};

use crate::fonts::{FontArgs, Fonts};
use crate::markup::MarkupArgs;
use crate::values::{self, Features, Length, LineHeight};
use crate::{encoding, escapes, output};

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum AlignArg {
    Start,
    End,
    Left,
    #[value(alias = "centre")]
    Center,
    Right,
    #[value(alias = "justified")]
    Justify,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum DirectionArg {
    Auto,
    Ltr,
    Rtl,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum WordBreakArg {
    Normal,
    BreakAll,
    KeepAll,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum LineBreakArg {
    #[value(alias = "auto")]
    Strict,
    Normal,
    Loose,
    Anywhere,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum OverflowWrapArg {
    Normal,
    #[value(alias = "anywhere")]
    BreakWord,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum WritingModeArg {
    #[value(alias = "horizontal")]
    HorizontalTb,
    #[value(alias = "vertical")]
    VerticalRl,
    VerticalLr,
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
    #[command(flatten)]
    pub(crate) markup: MarkupArgs,
    /// Set the text in lines, or in columns from the right or the left
    #[arg(long, value_enum, ignore_case = true, default_value = "horizontal-tb")]
    writing_mode: WritingModeArg,
    /// Wrap columns to this height
    #[arg(long, value_name = "PX", value_parser = values::text_length, allow_hyphen_values = true)]
    height: Option<Length>,
    /// Wrap lines to this width
    #[arg(long, value_name = "PX", value_parser = values::text_length, allow_hyphen_values = true)]
    width: Option<Length>,
    /// Where lines sit in the width
    #[arg(long, value_enum, ignore_case = true, default_value = "start")]
    align: AlignArg,
    /// Whether lines wrap between letters. Korean usually wants keep-all
    #[arg(long, value_enum, ignore_case = true, default_value = "normal")]
    word_break: WordBreakArg,
    /// How strict the rules for wrapping are
    #[arg(long, value_enum, ignore_case = true, default_value = "strict")]
    line_break: LineBreakArg,
    /// Whether a word that is too long for any line is split
    #[arg(long, value_enum, ignore_case = true, default_value = "break-word")]
    overflow_wrap: OverflowWrapArg,
    /// The distance between tab stops, in spaces
    #[arg(
        long,
        value_name = "N",
        default_value_t = 4.0,
        allow_negative_numbers = true
    )]
    tab_size: f32,
    /// The distance between baselines, as in 1.2, 120% or 30px [default: the font's]
    #[arg(long, value_name = "MULTIPLE", value_parser = values::line_height, allow_hyphen_values = true)]
    line_height: Option<LineHeight>,
    /// Extra space between characters, as in 2 or 0.1em
    #[arg(long, value_name = "PX", default_value = "0", value_parser = values::letter_spacing, allow_hyphen_values = true)]
    letter_spacing: Length,
    /// A weight from 1 to 1000, or a name such as bold. It is imitated if the family lacks it
    #[arg(long, value_name = "N|NAME", value_parser = values::weight, allow_negative_numbers = true)]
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
    /// The direction of the paragraphs. With auto, each has that of its first letter
    #[arg(long, value_enum, ignore_case = true, default_value = "auto")]
    direction: DirectionArg,
}

impl TextArgs {
    /// Lays the text out, and warns of characters that no font has.
    pub(crate) fn layout(&self, font_args: &FontArgs, fonts: &Fonts) -> Result<Layout> {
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
        let mut style = fonts
            .style(size)
            .letter_spacing(self.letter_spacing.px(size));
        style = if self.italic {
            style.italic(true)
        } else {
            style
        };
        style = self
            .features
            .iter()
            .flat_map(|list| &list.0)
            .fold(style, |style, (tag, value)| style.feature(tag, *value));
        let line_height = self.line_height.and_then(|height| height.0);
        style = line_height
            .into_iter()
            .fold(style, |style, height| style.line_height(height.em(size)));
        style = self.weight.into_iter().fold(style, Style::weight);
        style = self
            .language
            .as_deref()
            .into_iter()
            .fold(style, Style::language);
        let text = self
            .markup
            .read(string, &style, (font_args, fonts))
            .with_context(|| self.source_name())?;
        let text = self
            .height
            .into_iter()
            .fold(text, |text, height| text.height(height.px(size)));
        let text = text
            .writing_mode(match self.writing_mode {
                WritingModeArg::HorizontalTb => WritingMode::Horizontal,
                WritingModeArg::VerticalRl => WritingMode::VerticalRl,
                WritingModeArg::VerticalLr => WritingMode::VerticalLr,
            })
            .tab_size(self.tab_size)
            .word_break(match self.word_break {
                WordBreakArg::Normal => WordBreak::Normal,
                WordBreakArg::BreakAll => WordBreak::BreakAll,
                WordBreakArg::KeepAll => WordBreak::KeepAll,
            })
            .line_break(match self.line_break {
                LineBreakArg::Strict => LineBreak::Strict,
                LineBreakArg::Normal => LineBreak::Normal,
                LineBreakArg::Loose => LineBreak::Loose,
                LineBreakArg::Anywhere => LineBreak::Anywhere,
            })
            .overflow_wrap(match self.overflow_wrap {
                OverflowWrapArg::Normal => OverflowWrap::Normal,
                OverflowWrapArg::BreakWord => OverflowWrap::BreakWord,
            })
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
        let layout = layouter.layout(
            &self
                .width
                .into_iter()
                .fold(text, |text, width| text.width(width.px(size))),
        );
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
