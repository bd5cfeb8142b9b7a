//! The flags for a text's box, and for how its lines break.

use std::num::NonZeroUsize;

use curvetext::{Align, Direction, LineBreak, OverflowWrap, Text, WordBreak, WritingMode};

use crate::values::{self, Length};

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
    JustifyAll,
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
pub(super) struct LineArgs {
    /// Set the text in lines, or in columns from the right or the left
    #[arg(long, value_enum, ignore_case = true, default_value = "horizontal-tb")]
    writing_mode: WritingModeArg,
    /// The box's height, to which columns wrap and pages are cut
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
    /// The direction of the paragraphs. With auto, each has that of its first letter
    #[arg(long, value_enum, ignore_case = true, default_value = "auto")]
    direction: DirectionArg,
    /// End the text with an ellipsis after this many lines, or with --page start another page
    #[arg(long, value_name = "N")]
    max_lines: Option<NonZeroUsize>,
}

impl LineArgs {
    pub(super) fn apply(&self, mut text: Text, size_px: f32) -> Text {
        if let Some(width) = self.width {
            text = text.width(width.px(size_px));
        }
        if let Some(height) = self.height {
            text = text.height(height.px(size_px));
        }
        if let Some(lines) = self.max_lines {
            text = text.max_lines(lines.get());
        }
        text.writing_mode(match self.writing_mode {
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
            AlignArg::JustifyAll => Align::JustifyAll,
        })
        .direction(match self.direction {
            DirectionArg::Auto => Direction::Auto,
            DirectionArg::Ltr => Direction::LeftToRight,
            DirectionArg::Rtl => Direction::RightToLeft,
        })
    }
}
