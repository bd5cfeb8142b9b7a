//! The flags for every paragraph of a text.

use curvetext::{ListMarker, Paragraph, TabAlign, Text};

use crate::values::{self, Length};

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
enum TextWrap {
    Wrap,
    Nowrap,
    Balance,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum ListStyle {
    #[value(alias = "bullet")]
    Disc,
    Decimal,
    LowerAlpha,
    UpperAlpha,
    LowerRoman,
    UpperRoman,
}

#[derive(Clone, Copy, Debug)]
struct TabStop {
    at: Length,
    align: TabAlign,
}

#[derive(Debug, clap::Args)]
pub(super) struct ParagraphArgs {
    /// Whether lines wrap. With balance, a paragraph's lines are about equally long
    #[arg(long, value_enum, ignore_case = true, default_value = "wrap")]
    text_wrap: TextWrap,
    /// Indent each paragraph's first line
    #[arg(long, value_name = "PX", value_parser = values::text_length, allow_hyphen_values = true)]
    text_indent: Option<Length>,
    /// Indent each paragraph's other lines
    #[arg(long, value_name = "PX", value_parser = values::text_length, allow_hyphen_values = true)]
    hanging_indent: Option<Length>,
    /// The room at the start and at the end of each line
    #[arg(long, value_name = "START[,END]", value_parser = two_lengths, allow_hyphen_values = true)]
    margin_inline: Option<[Length; 2]>,
    /// The room between two paragraphs
    #[arg(long, value_name = "PX", value_parser = values::text_length, allow_hyphen_values = true)]
    paragraph_spacing: Option<Length>,
    /// Extra room between two lines
    #[arg(long, value_name = "PX", value_parser = values::text_length, allow_hyphen_values = true)]
    line_spacing: Option<Length>,
    /// Make each paragraph an item of a list
    #[arg(long, value_enum, ignore_case = true, alias = "list-style-type")]
    list_style: Option<ListStyle>,
    /// Tab stops, each with start, center, end, decimal or comma, as in 80,200:decimal,300:end
    #[arg(long, value_name = "LIST", value_delimiter = ',', value_parser = tab_stop)]
    tab_stops: Vec<TabStop>,
}

fn two_lengths(text: &str) -> Result<[Length; 2], String> {
    let (first, second) = text.split_once(',').unwrap_or((text, text));
    Ok([values::text_length(first)?, values::text_length(second)?])
}

fn tab_stop(text: &str) -> Result<TabStop, String> {
    let (at, align) = text.split_once(':').unwrap_or((text, "start"));
    let align = match align.trim().to_lowercase().as_str() {
        "start" | "left" => TabAlign::Start,
        "center" | "centre" => TabAlign::Center,
        "end" | "right" => TabAlign::End,
        "decimal" => TabAlign::Decimal('.'),
        "comma" => TabAlign::Decimal(','),
        other => {
            return Err(format!(
                "'{other}' is not start, center, end, decimal or comma"
            ));
        }
    };
    Ok(TabStop {
        at: values::text_length(at)?,
        align,
    })
}

impl ParagraphArgs {
    pub(super) fn apply(&self, text: Text, size_px: f32) -> Text {
        let px = |length: Option<Length>| length.map_or(0.0, |length| length.px(size_px));
        let [start_px, end_px] = self
            .margin_inline
            .map_or([0.0; 2], |both| both.map(|length| length.px(size_px)));
        let mut paragraph = Paragraph::new()
            .balance(self.text_wrap == TextWrap::Balance)
            .indent(px(self.text_indent))
            .hanging_indent(px(self.hanging_indent))
            .margins(start_px, end_px)
            .spacing(0.0, px(self.paragraph_spacing))
            .line_spacing(px(self.line_spacing));
        if let Some(style) = self.list_style {
            let marker = match style {
                ListStyle::Disc => ListMarker::Bullet,
                ListStyle::Decimal => ListMarker::Decimal,
                ListStyle::LowerAlpha => ListMarker::LowerAlpha,
                ListStyle::UpperAlpha => ListMarker::UpperAlpha,
                ListStyle::LowerRoman => ListMarker::LowerRoman,
                ListStyle::UpperRoman => ListMarker::UpperRoman,
            };
            paragraph = paragraph.list(marker, 0);
        }
        for stop in &self.tab_stops {
            paragraph = paragraph.tab_stop(stop.at.px(size_px), stop.align);
        }
        text.wrap(self.text_wrap != TextWrap::Nowrap)
            .paragraphs(&paragraph)
    }
}
