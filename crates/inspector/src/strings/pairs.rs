//! Lists of keys and values: Java's `.properties` and Apple's `.strings`.

use super::escapes::{quoted, unescape};
use super::{Parsed, Phrase, Unparsed, lines};

pub(super) fn properties(source: &str) -> Vec<Phrase> {
    let goes_on = |line: &str| (line.len() - line.trim_end_matches('\\').len()) % 2 == 1;
    let (mut phrases, mut lines) = (Vec::new(), lines(source));
    while let Some((line, mut range)) = lines.next() {
        let mut entry = line.trim_start().to_owned();
        if entry.starts_with(['#', '!']) {
            continue;
        }
        while goes_on(&entry)
            && let Some((next, next_range)) = lines.next()
        {
            entry.pop();
            entry += next.trim_start();
            range.end = next_range.end;
        }
        let mut is_escaped = false;
        let key_end = entry.bytes().position(|byte| {
            let is_end = b"=: \t".contains(&byte) && !is_escaped;
            is_escaped = byte == b'\\' && !is_escaped;
            is_end
        });
        let rest = entry[key_end.unwrap_or(entry.len())..].trim_start();
        phrases.push(Phrase::new(
            unescape(rest.strip_prefix(['=', ':']).unwrap_or(rest).trim_start()),
            range,
        ));
    }
    phrases
}

pub(super) fn apple(source: &str) -> Parsed {
    let is_in_word = |character: char| character.is_alphanumeric() || "_.-$:".contains(character);
    let (mut phrases, mut rest, mut last) = (Vec::new(), source.trim_start(), None);
    // A key and a value take turns with the signs `=` and `;`.
    let mut wants_sign = false;
    while !rest.is_empty() {
        let at = source.len() - rest.len();
        let length = if rest.starts_with("//") {
            rest.find('\n').unwrap_or(rest.len())
        } else if let Some(comment) = rest.strip_prefix("/*") {
            comment
                .find("*/")
                .ok_or(Unparsed::at(at, "the comment is not closed"))?
                + 4
        } else if wants_sign {
            match rest.as_bytes()[0] {
                b'=' => {}
                // A key with no value stands for itself.
                b';' => phrases.extend(last.take()),
                _ => return Err(Unparsed::at(at, "expected = or ;")),
            }
            wants_sign = false;
            1
        } else {
            let word = &rest[..rest.len() - rest.trim_start_matches(is_in_word).len()];
            let (written, length) =
                quoted(rest).map_or((word, word.len()), |inner| (inner, inner.len() + 2));
            if length == 0 {
                return Err(Unparsed::at(at, "expected a string in quotes"));
            }
            (last, wants_sign) = (Some(Phrase::new(unescape(written), at..at + length)), true);
            length
        };
        rest = rest[length..].trim_start();
    }
    phrases.extend(last);
    Ok(phrases)
}
