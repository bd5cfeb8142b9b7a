//! JSON, YAML and TOML, in which every string that is a value counts.

use jsonc_parser::ast::Value;
use saphyr_parser::{Event, ScalarStyle};
use toml_parser::parser::{EventKind, RecursionGuard};

use super::{Parsed, Phrase, Unparsed};

pub(super) fn json(source: &str, extension: &str) -> Parsed {
    let parsed = jsonc_parser::parse_to_ast(source, &Default::default(), &Default::default());
    let root = parsed
        .map_err(|error| Unparsed::at(error.range().start, error.kind()))?
        .value;
    let (mut phrases, mut pending) = (Vec::new(), Vec::from_iter(root));
    while let Some(value) = pending.pop() {
        match value {
            Value::StringLit(string) => phrases.push(Phrase::new(
                string.value,
                string.range.start..string.range.end,
            )),
            Value::Array(array) => pending.extend(array.elements.into_iter().rev()),
            Value::Object(object) => {
                // The messages of a browser's extension have notes for translators beside them.
                let is_message = object.get_string("message").is_some();
                let is_shown = |key: &str, value: &Value<'_>| match extension {
                    "xcstrings" => key == "value" || !matches!(value, Value::StringLit(_)),
                    _ if is_message && matches!(key, "description" | "placeholders") => false,
                    "arb" => !key.starts_with('@'),
                    _ => !matches!(key, "_comment" | "//" | "$schema" | "@metadata"),
                };
                let shown = object
                    .properties
                    .into_iter()
                    .filter(|property| is_shown(property.name.as_str(), &property.value));
                pending.extend(shown.map(|property| property.value).rev());
            }
            _ => {}
        }
    }
    Ok(phrases)
}

/// What the next node of a YAML collection is.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Next {
    Item,
    Key,
    Value,
}

pub(super) fn yaml(source: &str, line_starts: &[usize]) -> Parsed {
    let start_of = |line: usize| {
        line_starts
            .get(line.saturating_sub(1))
            .copied()
            .unwrap_or(source.len())
    };
    let (mut phrases, mut open) = (Vec::new(), Vec::new());
    for event in saphyr_parser::Parser::new_from_str(source) {
        let (event, span) =
            event.map_err(|error| Unparsed::at(start_of(error.marker().line()), error.info()))?;
        match event {
            Event::SequenceStart(..) => open.push(Next::Item),
            Event::MappingStart(..) => open.push(Next::Key),
            Event::SequenceEnd | Event::MappingEnd | Event::Alias(_) | Event::Scalar(..) => {
                if let Event::Scalar(text, style, ..) = event {
                    let is_no_string = style == ScalarStyle::Plain
                        && matches!(&*text, "~" | "null" | "true" | "false");
                    if open.last() != Some(&Next::Key) && !is_no_string {
                        phrases.push(Phrase::new(
                            text,
                            start_of(span.start.line())..start_of(span.end.line() + 1),
                        ));
                    }
                } else if !matches!(event, Event::Alias(_)) {
                    open.pop();
                }
                if let Some(next) = open.last_mut() {
                    *next = match next {
                        Next::Item => Next::Item,
                        Next::Key => Next::Value,
                        Next::Value => Next::Key,
                    };
                }
            }
            _ => {}
        }
    }
    Ok(phrases)
}

pub(super) fn toml(source: &str) -> Parsed {
    const MAX_DEPTH: u32 = 100;
    let document = toml_parser::Source::new(source);
    let (mut events, mut errors) = (Vec::new(), Vec::new());
    toml_parser::parser::parse_document(
        &document.lex().into_vec(),
        &mut RecursionGuard::new(&mut events, MAX_DEPTH),
        &mut errors,
    );
    let mut phrases = Vec::new();
    for event in events
        .iter()
        .filter(|event| event.kind() == EventKind::Scalar)
    {
        let mut text = String::new();
        let kind = document
            .get(event)
            .map(|raw| raw.decode_scalar(&mut text, &mut errors));
        if kind == Some(toml_parser::decoder::ScalarKind::String) {
            phrases.push(Phrase::new(text, event.span().start()..event.span().end()));
        }
    }
    match errors.first() {
        Some(error) => Err(Unparsed::at(
            error
                .unexpected()
                .or(error.context())
                .map_or(0, |span| span.start()),
            error.description(),
        )),
        None => Ok(phrases),
    }
}
