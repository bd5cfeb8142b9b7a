//! Project Fluent's `.ftl` files.

use fluent_syntax::ast::{Entry, Expression, InlineExpression, Pattern, PatternElement};
use fluent_syntax::unicode::unescape_unicode_to_string;

use super::{MAX_DEPTH, Parsed, Phrase, Unparsed};

struct Reader<'a> {
    source: &'a str,
    phrases: Vec<Phrase>,
}

pub(super) fn read(source: &str) -> Parsed {
    let mut depth = 0_usize;
    for (at, byte) in source.bytes().enumerate() {
        match byte {
            b'{' | b'(' => depth += 1,
            b'}' | b')' => depth = depth.saturating_sub(1),
            _ => {}
        }
        if depth > MAX_DEPTH {
            return Err(Unparsed::at(at, "it is nested too deeply"));
        }
    }
    let resource = fluent_syntax::parser::parse(source).map_err(|(_, errors)| {
        errors.first().map_or(Unparsed::at(0, "unknown"), |first| {
            Unparsed::at(first.pos.start, first)
        })
    })?;
    let mut reader = Reader {
        source,
        phrases: Vec::new(),
    };
    for entry in &resource.body {
        match entry {
            Entry::Message(message) => {
                for pattern in message
                    .value
                    .iter()
                    .chain(message.attributes.iter().map(|attribute| &attribute.value))
                {
                    reader.pattern(pattern);
                }
            }
            // A term's attributes are grammar, and are never shown.
            Entry::Term(term) => reader.pattern(&term.value),
            _ => {}
        }
    }
    Ok(reader.phrases)
}

impl Reader<'_> {
    /// `written` is a part of the source.
    fn add(&mut self, phrase: &mut Option<Phrase>, written: &str, text: &str) {
        let start = written.as_ptr().addr() - self.source.as_ptr().addr();
        let phrase = phrase.get_or_insert(Phrase::new("", start..start));
        phrase.text += text;
        phrase.source.end = start + written.len();
    }

    fn pattern(&mut self, pattern: &Pattern<&str>) {
        let mut phrase = None;
        for element in &pattern.elements {
            match element {
                PatternElement::TextElement { value } => self.add(&mut phrase, value, value),
                PatternElement::Placeable { expression } => {
                    self.expression(&mut phrase, expression)
                }
            }
        }
        self.phrases.extend(phrase);
    }

    fn expression(&mut self, phrase: &mut Option<Phrase>, expression: &Expression<&str>) {
        match expression {
            Expression::Select { variants, .. } => {
                self.phrases.extend(phrase.take());
                for variant in variants {
                    self.pattern(&variant.value);
                }
            }
            Expression::Inline(InlineExpression::StringLiteral { value }) => {
                self.add(phrase, value, &unescape_unicode_to_string(value))
            }
            Expression::Inline(InlineExpression::NumberLiteral { value }) => {
                self.add(phrase, value, value)
            }
            Expression::Inline(InlineExpression::Placeable { expression }) => {
                self.expression(phrase, expression)
            }
            Expression::Inline(_) => {}
        }
    }
}
