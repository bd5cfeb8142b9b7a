//! The flags for a text's style.

use curvetext::Style;

use crate::values::{self, Features, Length, LineHeight};

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
enum Hyphens {
    Manual,
    Auto,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
enum SpacingTrim {
    SpaceAll,
    Normal,
}

#[derive(Debug, clap::Args)]
pub(super) struct StyleArgs {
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
    /// With auto, words are hyphenated by the patterns of --language
    #[arg(
        long,
        value_enum,
        ignore_case = true,
        default_value = "manual",
        requires_if("auto", "language")
    )]
    hyphens: Hyphens,
    /// Set a variable font's opsz axis to the text's size
    #[arg(long, alias = "font-optical-sizing")]
    optical_sizing: bool,
    /// With normal, Chinese and Japanese punctuation marks in a row stand closer
    #[arg(long, value_enum, ignore_case = true, default_value = "space-all")]
    text_spacing_trim: SpacingTrim,
}

impl StyleArgs {
    pub(super) fn apply(&self, style: Style) -> Style {
        let size_px = style.size_px();
        let mut style = style
            .letter_spacing(self.letter_spacing.px(size_px))
            .hyphenate(self.hyphens == Hyphens::Auto)
            .optical_sizing(self.optical_sizing)
            .trim_punctuation(self.text_spacing_trim == SpacingTrim::Normal);
        if self.italic {
            style = style.italic(true);
        }
        for (tag, value) in self.features.iter().flat_map(|list| &list.0) {
            style = style.feature(tag, *value);
        }
        if let Some(LineHeight(Some(height))) = self.line_height {
            style = style.line_height(height.em(size_px));
        }
        if let Some(weight) = self.weight {
            style = style.weight(weight);
        }
        if let Some(language) = &self.language {
            style = style.language(language);
        }
        style
    }
}
