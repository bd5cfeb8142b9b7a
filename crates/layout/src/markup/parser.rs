//! Builds a text from the tokens of some markup.

use super::error::{MarkupCause, MarkupError};
use super::scan::{self, Token};
use super::tags::Effect;
use super::{MAX_MARKUP_DEPTH, Markup};
use crate::{MAX_STYLES, MAX_TEXT_BYTES, Style, Text};

/// A reading is this much of its base's size.
const RUBY_SCALE: f32 = 0.5;

/// A tag that has not been closed.
struct Open {
    name: String,
    /// The style within it.
    style: Style,
    /// For a ruby, where its base starts and its reading.
    ruby: Option<(usize, String)>,
}

struct Parser<'a> {
    markup: &'a Markup,
    values: &'a [(&'a str, &'a str)],
    text: Text,
    /// Where the characters start that have not been given their style.
    unstyled: usize,
    open: Vec<Open>,
}

pub(super) fn parse(
    markup: &Markup,
    source: &str,
    values: Option<&[(&str, &str)]>,
) -> Result<Text, MarkupError> {
    MarkupCause::check(source.len(), MAX_TEXT_BYTES, "bytes")
        .map_err(|cause| cause.at(source, 0))?;
    let mut parser = Parser {
        markup,
        values: values.unwrap_or_default(),
        text: Text::new("", &markup.base),
        unstyled: 0,
        open: Vec::new(),
    };
    let mut at = 0;
    while at < source.len() {
        let step = scan::next(&source[at..], values.is_some())
            .and_then(|(token, length)| parser.take(token).map(|()| length));
        let length = match step {
            Ok(length) => length,
            // The first character is shown, and the rest of the tag is then read as plain text.
            Err(_) if markup.is_lenient => {
                parser.text.string.push_str(&source[at..=at]);
                1
            }
            Err(cause) => return Err(cause.at(source, at)),
        };
        MarkupCause::check(parser.text.string.len(), MAX_TEXT_BYTES, "bytes")
            .and(MarkupCause::check(
                parser.text.styles.len(),
                MAX_STYLES,
                "styles",
            ))
            .map_err(|cause| cause.at(source, at))?;
        at += length;
    }
    while !parser.open.is_empty() {
        parser.close();
    }
    Ok(parser.text)
}

impl Parser<'_> {
    fn style(&self) -> &Style {
        self.open
            .last()
            .map_or(&self.markup.base, |open| &open.style)
    }

    /// Gives the characters since the last tag their style.
    fn flush(&mut self) {
        let end = self.text.string.len();
        let start = std::mem::replace(&mut self.unstyled, end);
        if let Some(open) = self.open.last().filter(|_| start < end) {
            self.text.add_span(start..end, &open.style);
        }
    }

    /// A token that fails changes nothing.
    fn take(&mut self, token: Token<'_>) -> Result<(), MarkupCause> {
        match token {
            Token::Plain(string) => self.text.string.push_str(string),
            Token::Placeholder(name) => {
                let unknown = || MarkupCause::UnknownName {
                    kind: "value",
                    name: name.to_owned(),
                };
                let value = self
                    .values
                    .iter()
                    .find(|value| value.0 == name)
                    .ok_or_else(unknown)?;
                push_isolated(&mut self.text.string, value.1);
            }
            Token::Open(name, value) => self.open(name, value)?,
            Token::Close(tag) => match self.open.last() {
                Some(open) if open.name == tag => self.close(),
                innermost => {
                    let is_open = self.open.iter().any(|open| open.name == tag);
                    let open = innermost.filter(|_| is_open).map(|open| open.name.clone());
                    return Err(MarkupCause::Unbalanced { tag, open });
                }
            },
        }
        Ok(())
    }

    fn open(&mut self, name: String, value: &str) -> Result<(), MarkupCause> {
        let (style, ruby) = match self.markup.effect(&name, value, self.style())? {
            Effect::Style(style) => (*style, None),
            Effect::Ruby(reading) => {
                let others = self.open.iter().filter(|open| open.ruby.is_some()).count();
                MarkupCause::check(others + 1, 1, "level of ruby")?;
                (
                    self.style().clone(),
                    Some((self.text.string.len(), reading)),
                )
            }
            Effect::LineBreak => {
                self.text.string.push('\n');
                return Ok(());
            }
            Effect::Icon(name, aspect) => {
                self.flush();
                self.text.add_icon(&name, aspect, &self.style().clone());
                self.unstyled = self.text.string.len();
                return Ok(());
            }
        };
        MarkupCause::check(
            self.open.len() + 1,
            MAX_MARKUP_DEPTH,
            "levels of nested tags",
        )?;
        self.flush();
        self.open.push(Open { name, style, ruby });
        Ok(())
    }

    fn close(&mut self) {
        self.flush();
        let end = self.text.string.len();
        if let Some(Open {
            style,
            ruby: Some((start, reading)),
            ..
        }) = self.open.pop()
            && start < end
        {
            let size_px = RUBY_SCALE * style.size_px;
            self.text.add_ruby(
                start..end,
                &reading,
                &style.size(size_px).raise(0.0).letter_spacing(0.0),
            );
        }
    }
}

/// Appends a value between the two characters that isolate its direction (UAX #9, section 2.4), so
/// that nothing in it can end the isolate early or leave one open.
fn push_isolated(string: &mut String, value: &str) {
    const FIRST_STRONG_ISOLATE: char = '\u{2068}';
    const POP_ISOLATE: char = '\u{2069}';
    let mut depth = 1;
    string.push(FIRST_STRONG_ISOLATE);
    for character in value.replace("\r\n", "\n").chars() {
        match character {
            // A line separator breaks the line as well, but does not end the paragraph.
            '\n' | '\r' | '\u{85}' | '\u{2029}' => string.push('\u{2028}'),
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
