//! Cuts markup into tags, placeholders and plain text.

use std::borrow::Cow;

use super::MAX_TAG_BYTES;
use super::error::MarkupCause;

pub(super) enum Token<'a> {
    Plain(Cow<'a, str>),
    /// All that stands between a tag's brackets.
    Open(&'a str),
    /// A closing tag's name, as it is written.
    Close(&'a str),
    Placeholder(&'a str),
}

/// What has a meaning besides plain text.
#[derive(Clone, Copy)]
pub(super) struct Syntax {
    /// Without tags, only `</noparse>` is one.
    pub(super) has_tags: bool,
    pub(super) has_entities: bool,
    pub(super) has_placeholders: bool,
}

fn starts_with_any_case(string: &str, start: &str) -> bool {
    string
        .get(..start.len())
        .is_some_and(|own| own.eq_ignore_ascii_case(start))
}

/// The first token of a string that is not empty, and its length.
pub(super) fn next(rest: &str, syntax: Syntax) -> Result<(Token<'_>, usize), MarkupCause> {
    let plain = |length: usize| (Token::Plain(rest[..length].into()), length);
    Ok(match rest.as_bytes() {
        // As in "a < b" and "<3", what starts no name starts no tag.
        [b'<', b'/' | b'#' | b'a'..=b'z' | b'A'..=b'Z', ..]
            if syntax.has_tags || starts_with_any_case(rest, "</noparse>") =>
        {
            return tag(rest);
        }
        [b'&', ..] if syntax.has_entities => entity(rest).unwrap_or(plain(1)),
        _ => plain_or_placeholder(rest, syntax.has_placeholders),
    })
}

/// The first token of a string that is not empty and starts with no tag or entity.
pub(super) fn plain_or_placeholder(rest: &str, has_placeholders: bool) -> (Token<'_>, usize) {
    let plain = |length: usize| Token::Plain(rest[..length].into());
    match rest.as_bytes() {
        [b'{', b'{', ..] | [b'}', b'}', ..] if has_placeholders => (plain(1), 2),
        [b'{', ..] if has_placeholders => {
            let is_in_name =
                |character: char| character.is_alphanumeric() || "_-.".contains(character);
            let after = rest[1..].trim_start_matches(is_in_name);
            let name = &rest[1..rest.len() - after.len()];
            if after.starts_with('}') && !name.is_empty() {
                (Token::Placeholder(name), name.len() + 2)
            } else {
                (plain(1), 1)
            }
        }
        _ => {
            let is_special = |character| {
                matches!(character, '<' | '&')
                    || (has_placeholders && matches!(character, '{' | '}'))
            };
            let special = rest.char_indices().skip(1).find(|each| is_special(each.1));
            let length = special.map_or(rest.len(), |each| each.0);
            (plain(length), length)
        }
    }
}

/// One of HTML's entities. The three that escape markup take any letter case.
fn entity(rest: &str) -> Option<(Token<'_>, usize)> {
    const ESCAPES: [(&str, &str); 3] = [("&lt;", "<"), ("&gt;", ">"), ("&amp;", "&")];
    const LONGEST_BYTES: usize = 34;
    if let Some((name, character)) = ESCAPES
        .into_iter()
        .find(|escape| starts_with_any_case(rest, escape.0))
    {
        return Some((Token::Plain(character.into()), name.len()));
    }
    let name = rest
        .bytes()
        .take(LONGEST_BYTES)
        .skip(1)
        .take_while(|&byte| byte.is_ascii_alphanumeric() || byte == b'#');
    let source = rest
        .get(..name.count() + 2)
        .filter(|source| source.ends_with(';'))?;
    Some((
        Token::Plain(html_escape::decode_html_entities(source)),
        source.len(),
    ))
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
    Ok((
        inner
            .strip_prefix('/')
            .map_or(Token::Open(inner), Token::Close),
        end + 1,
    ))
}
