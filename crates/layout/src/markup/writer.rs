//! Adds characters to a text, with the styles and the paragraph settings that their tags give them.

use std::borrow::Cow;
use std::ops::Range;

use icu_casemap::CaseMapper;
use icu_locale_core::LanguageIdentifier;

use super::state::{Case, State};
use crate::length::Length;
use crate::paragraph::Measure;
use crate::shaped::unit::ends_paragraph;
use crate::text::ParagraphSpan;
use crate::{ListMarker, Paragraph, Style, Text};

/// Imitated small capitals are this much of the size of the others.
const SMALL_CAPS_SCALE: f32 = 0.8;

pub(super) struct Writer {
    pub(super) text: Text,
    /// The characters since the last tag, which are all in one state.
    pending: String,
    /// Whether a list or an item has ended, so that what follows starts a paragraph.
    pub(super) owes_break: bool,
    /// The number of the next item, if it is the first of its list.
    pub(super) number: Option<u32>,
    /// Whether the first paragraph of the innermost item has ended.
    pub(super) is_item_begun: bool,
    /// Whether an indent has started in the middle of this paragraph.
    has_inner_indent: bool,
}

impl Writer {
    pub(super) fn new(style: &Style) -> Self {
        Self {
            text: Text::new("", style),
            pending: String::new(),
            owes_break: false,
            number: None,
            is_item_begun: false,
            has_inner_indent: false,
        }
    }

    /// How many bytes there are, but for changes of case that have yet to be made.
    pub(super) fn len(&self) -> usize {
        self.text.string.len() + self.pending.len()
    }

    pub(super) fn push(&mut self, string: &str) {
        if !string.is_empty() {
            self.pay_break();
            self.pending.push_str(string);
        }
    }

    /// Appends a value between the two characters that isolate its direction (UAX #9, section 2.4), so
    /// that nothing in it can end the isolate early or leave one open.
    pub(super) fn push_isolated(&mut self, value: &str) {
        const FIRST_STRONG_ISOLATE: char = '\u{2068}';
        const POP_ISOLATE: char = '\u{2069}';
        self.pay_break();
        let (string, mut depth) = (&mut self.pending, 1);
        string.push(FIRST_STRONG_ISOLATE);
        for character in value.replace("\r\n", "\n").chars() {
            match character {
                // A line separator breaks the line as well, but ends neither the paragraph nor the page.
                '\n' | '\r' | '\u{C}' | '\u{85}' | '\u{2029}' => string.push('\u{2028}'),
                POP_ISOLATE if depth == 1 => {}
                _ => {
                    depth += usize::from(matches!(character, '\u{2066}'..=FIRST_STRONG_ISOLATE));
                    depth -= usize::from(character == POP_ISOLATE);
                    string.push(character);
                }
            }
        }
        string.extend(std::iter::repeat_n(POP_ISOLATE, depth));
    }

    /// Nothing may be pending.
    fn is_at_paragraph_start(&self) -> bool {
        self.text
            .string
            .chars()
            .next_back()
            .is_none_or(ends_paragraph)
    }

    pub(super) fn pay_break(&mut self) {
        if std::mem::take(&mut self.owes_break) && !self.is_at_paragraph_start() {
            self.text.string.push('\n');
            self.has_inner_indent = false;
        }
    }

    /// Starts an indent. In the middle of a paragraph, what comes before it keeps its place, and what
    /// follows goes on at the indent.
    pub(super) fn indent(&mut self, to: Length, around: &State) {
        if self.is_at_paragraph_start() {
            return;
        }
        let mut state = around.clone();
        state.style.tab_stop = Some(to);
        if !std::mem::replace(&mut self.has_inner_indent, true) {
            state.paragraph.set(
                Measure::FirstInset,
                around
                    .paragraph
                    .get(Measure::Inset)
                    .unwrap_or(Length::Px(0.0)),
            );
        }
        self.push("\t");
        self.flush(&state, true);
    }

    /// Moves the pending characters into the text. `is_tagged` is false where no tag is open.
    pub(super) fn flush(&mut self, state: &State, is_tagged: bool) {
        if self.pending.is_empty() {
            return;
        }
        let (pending, start) = (std::mem::take(&mut self.pending), self.text.string.len());
        self.has_inner_indent &= !pending.contains(ends_paragraph);
        if !is_tagged {
            return self.text.string.push_str(&pending);
        }
        if state.case == Case::SmallCaps {
            self.add_small_caps(&pending, &state.style);
        } else {
            self.add(&in_case(&pending, state.case, &state.style), &state.style);
        }
        self.set_paragraphs(start..self.text.string.len(), state);
    }

    fn add(&mut self, string: &str, style: &Style) {
        let start = self.text.string.len();
        self.text.string.push_str(string);
        self.text.add_span(start..self.text.string.len(), style);
    }

    fn add_small_caps(&mut self, string: &str, style: &Style) {
        let small = style.clone().size(SMALL_CAPS_SCALE * style.size_px);
        let boundaries: Vec<_> = icu_segmenter::GraphemeClusterSegmenter::new()
            .segment_str(string)
            .collect();
        let is_small = |at: usize| string[at..].starts_with(char::is_lowercase);
        let mut start = 0;
        for &end in &boundaries[1..] {
            if end == string.len() || is_small(end) != is_small(start) {
                if is_small(start) {
                    self.add(&in_case(&string[start..end], Case::Upper, style), &small);
                } else {
                    self.add(&string[start..end], style);
                }
                start = end;
            }
        }
    }

    fn set_paragraphs(&mut self, mut range: Range<usize>, state: &State) {
        if state.paragraph == Paragraph::new() {
            return;
        }
        let marker_style = state
            .marker_style
            .as_ref()
            .map_or(0, |style| self.text.id_of(style));
        let mut span = ParagraphSpan {
            settings: state.paragraph.clone(),
            marker_style,
        };
        if span.settings.list.is_some() {
            span.settings.number = self.number.take();
        }
        if state.is_in_item && !self.is_item_begun {
            let line_end = self.text.string[range.clone()]
                .char_indices()
                .find(|each| ends_paragraph(each.1));
            let end = line_end.map_or(range.end, |(at, character)| {
                range.start + at + character.len_utf8()
            });
            self.is_item_begun = line_end.is_some();
            self.add_paragraph_span(range.start..end, span.clone());
            range.start = end;
        }
        if let Some(item) = span.settings.list.as_mut().filter(|_| state.is_in_item) {
            item.marker = ListMarker::Custom(String::new());
        }
        self.add_paragraph_span(range, span);
    }

    fn add_paragraph_span(&mut self, range: Range<usize>, span: ParagraphSpan) {
        match self.text.paragraphs.last_mut() {
            _ if range.is_empty() => {}
            Some((before, own))
                if before.end == range.start && *own == span && span.settings.number.is_none() =>
            {
                before.end = range.end
            }
            _ => self.text.paragraphs.push((range, span)),
        }
    }
}

/// A string in another case, by the rules of its style's language.
fn in_case<'a>(string: &'a str, case: Case, style: &Style) -> Cow<'a, str> {
    let language = || {
        style
            .language
            .as_ref()
            .and_then(|tag| tag.parse().ok())
            .unwrap_or(LanguageIdentifier::UNKNOWN)
    };
    match case {
        Case::AsWritten => string.into(),
        Case::Lower => CaseMapper::new().lowercase_to_string(string, &language()),
        Case::Upper | Case::SmallCaps => CaseMapper::new().uppercase_to_string(string, &language()),
    }
}
