//! Backslash escapes and placeholders, as most formats write them.

/// The number that some hexadecimal digits at the start of a string make.
fn hexadecimal(string: &str, digits: usize) -> Option<u16> {
    let digits = string
        .get(..digits)
        .filter(|digits| digits.bytes().all(|byte| byte.is_ascii_hexdigit()))?;
    u16::from_str_radix(digits, 16).ok()
}

/// Reads `\n`, `\uXXXX` and their like. Any other character after a backslash stands for itself.
pub(super) fn unescape(string: &str) -> String {
    let (mut units, mut rest) = (Vec::new(), string);
    while let Some((plain, escaped)) = rest.split_once('\\') {
        units.extend(plain.encode_utf16());
        let mut characters = escaped.chars();
        let first = characters.next();
        rest = characters.as_str();
        match (first, hexadecimal(rest, 4)) {
            (Some('u' | 'U'), Some(unit)) => {
                units.push(unit);
                rest = &rest[4..];
            }
            (Some('n' | 'r'), _) => units.push(b'\n'.into()),
            (Some('t'), _) => units.push(b'\t'.into()),
            (Some('b' | 'f' | '\n') | None, _) => {}
            (Some(other), _) => units.extend_from_slice(other.encode_utf16(&mut [0; 2])),
        }
    }
    units.extend(rest.encode_utf16());
    String::from_utf16_lossy(&units)
}

/// What stands between the double quotes at the start of a string, as it is written.
pub(super) fn quoted(string: &str) -> Option<&str> {
    let inner = string.strip_prefix('"')?;
    let mut is_escaped = false;
    let end = inner.bytes().position(|byte| {
        let is_end = byte == b'"' && !is_escaped;
        is_escaped = byte == b'\\' && !is_escaped;
        is_end
    })?;
    Some(&inner[..end])
}

/// The length of the placeholder that a string starts with: `{name}`, `%s` or `%1$.2f`.
fn placeholder_length(string: &str) -> Option<usize> {
    const LONGEST: usize = 40;
    let bytes = &string.as_bytes()[..string.len().min(LONGEST)];
    let count = |is_inside: fn(&u8) -> bool| {
        1 + bytes[1..].iter().take_while(|byte| is_inside(byte)).count()
    };
    let (end, last): (usize, &[u8]) = match bytes[0] {
        b'{' => (
            count(|byte| byte.is_ascii_alphanumeric() || *byte == b'_'),
            b"}",
        ),
        _ => (
            count(|byte| byte.is_ascii_digit() || b"$.l".contains(byte)),
            b"sdifu@",
        ),
    };
    last.contains(bytes.get(end)?).then_some(end + 1)
}

/// A string without the placeholders that a game fills in.
pub(super) fn without_placeholders(string: &str) -> String {
    let (mut kept, mut rest) = (String::new(), string);
    while let Some(at) = rest.find(['{', '%']) {
        let length = placeholder_length(&rest[at..]);
        kept += &rest[..at + usize::from(length.is_none())];
        rest = &rest[at + length.unwrap_or(1)..];
    }
    kept + rest
}
