//! Finds the escape sequences with which programs colour their output for a terminal (ECMA-48).

const ESCAPE: u8 = 0x1B;

/// Overwrites each sequence with a control character that layout drops, so that the rest of the text
/// keeps its byte offsets. `None` if there are none.
pub(crate) fn blank_out(text: &str) -> Option<String> {
    const DELETE: u8 = 0x7F;
    let mut bytes = text
        .contains(char::from(ESCAPE))
        .then(|| text.as_bytes().to_vec())?;
    let mut at = 0;
    while let Some(offset) = bytes[at..].iter().position(|&byte| byte == ESCAPE) {
        let start = at + offset;
        at = start + 1 + length(&bytes[start + 1..]);
        bytes[start..at].fill(DELETE);
    }
    String::from_utf8(bytes).ok()
}

/// How many of the bytes after an escape belong to its sequence.
fn length(rest: &[u8]) -> usize {
    const BELL: u8 = 7;
    let up_to_final = |skipped: usize, last_parameter: u8| {
        let is_parameter = |byte: &&u8| (0x20..=last_parameter).contains(*byte);
        let end = skipped + rest[skipped..].iter().take_while(is_parameter).count();
        end + usize::from(rest.get(end).is_some_and(u8::is_ascii_graphic))
    };
    match rest.first() {
        // A control sequence, such as a colour.
        Some(b'[') => up_to_final(1, 0x3F),
        // A string, such as a link's address. One that is never closed ends with its line.
        Some(b']' | b'P' | b'X' | b'^' | b'_') => (rest.iter())
            .position(|byte| [BELL, ESCAPE, b'\n', b'\r'].contains(byte))
            .unwrap_or(rest.len()),
        _ => up_to_final(0, 0x2F),
    }
}
