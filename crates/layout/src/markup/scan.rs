//! Cuts markup into tags, placeholders and plain text.

use super::MAX_TAG_BYTES;
use super::error::MarkupCause;

pub(super) enum Token<'a> {
    Plain(&'a str),
    /// A tag's name in lower case, and its value without any quotes.
    Open(String, &'a str),
    Close(String),
    Placeholder(&'a str),
}

const ENTITIES: [(&str, &str); 3] = [("&lt;", "<"), ("&gt;", ">"), ("&amp;", "&")];

/// The first token of a string that is not empty, and its length.
pub(super) fn next(rest: &str, has_placeholders: bool) -> Result<(Token<'_>, usize), MarkupCause> {
    let is_special = |character| {
        matches!(character, '<' | '&') || (has_placeholders && matches!(character, '{' | '}'))
    };
    let plain = |length: usize| (Token::Plain(&rest[..length]), length);
    Ok(match rest.as_bytes() {
        // As in "a < b" and "<3", what starts no name starts no tag.
        [b'<', b'/' | b'#' | b'a'..=b'z' | b'A'..=b'Z', ..] => return tag(rest),
        [b'&', ..] => {
            let starts = |name: &str| {
                rest.get(..name.len())
                    .is_some_and(|own| own.eq_ignore_ascii_case(name))
            };
            let entity = ENTITIES.into_iter().find(|entity| starts(entity.0));
            entity.map_or(plain(1), |(name, character)| {
                (Token::Plain(character), name.len())
            })
        }
        [b'{', b'{', ..] | [b'}', b'}', ..] if has_placeholders => (Token::Plain(&rest[..1]), 2),
        [b'{', ..] if has_placeholders => {
            let is_in_name =
                |character: char| character.is_alphanumeric() || "_-.".contains(character);
            let after = rest[1..].trim_start_matches(is_in_name);
            let name = &rest[1..rest.len() - after.len()];
            match after.starts_with('}') && !name.is_empty() {
                true => (Token::Placeholder(name), name.len() + 2),
                false => plain(1),
            }
        }
        _ => plain(
            rest.char_indices()
                .skip(1)
                .find(|each| is_special(each.1))
                .map_or(rest.len(), |each| each.0),
        ),
    })
}

fn tag(rest: &str) -> Result<(Token<'_>, usize), MarkupCause> {
    let bytes = &rest.as_bytes()[..rest.len().min(MAX_TAG_BYTES)];
    // A quote opens a value only straight after the "=", so that an apostrophe is no trouble.
    let mut quote = None;
    let end = (1..bytes.len()).find(|&at| {
        let byte = bytes[at];
        match quote {
            None if matches!(byte, b'"' | b'\'') && bytes[at - 1] == b'=' => quote = Some(byte),
            Some(open) if byte == open => quote = None,
            _ => {}
        }
        byte == b'\n' || (quote.is_none() && matches!(byte, b'>' | b'<'))
    });
    if end.is_none() {
        MarkupCause::check(rest.len(), MAX_TAG_BYTES, "bytes in a tag")?;
    }
    let end = end
        .filter(|&end| bytes[end] == b'>')
        .ok_or(MarkupCause::Unended)?;
    let inner = rest[1..end].trim_end();
    let token = if let Some(name) = inner.strip_prefix('/') {
        Token::Close(canonical(name))
    } else if inner.starts_with('#') {
        Token::Open("color".to_owned(), inner)
    } else {
        let (name, value) = inner
            .split_once('=')
            .unwrap_or((inner.trim_end_matches('/'), ""));
        let value = value.trim();
        let unquoted = ['"', '\'']
            .into_iter()
            .find_map(|quote| value.strip_prefix(quote)?.strip_suffix(quote));
        Token::Open(canonical(name), unquoted.unwrap_or(value))
    };
    Ok((token, end + 1))
}

fn canonical(name: &str) -> String {
    match name.trim().to_lowercase() {
        name if name == "colour" => "color".to_owned(),
        name => name,
    }
}
