//! Words for people, in a terminal or a window.

use curvetext::{Color, Problem};

/// Text from a font or a file name, with what a terminal would obey spelt out.
pub fn printable(text: &str) -> String {
    let is_unsafe =
        |c: char| c.is_control() || matches!(c, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
    text.chars()
        .map(|c| {
            if is_unsafe(c) {
                c.escape_default().to_string()
            } else {
                c.to_string()
            }
        })
        .collect()
}

/// A problem, and what becomes of its glyph.
pub fn with_consequence(problem: &Problem) -> String {
    match problem {
        Problem::OutlineOnly(_) => problem.to_string(),
        _ => format!("{problem}; it is left out"),
    }
}

/// A character's code, such as `U+0067`.
pub fn code(character: char) -> String {
    format!("U+{:04X}", u32::from(character))
}

/// A count and what it counts: "1 glyph", or "2 glyphs".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// A colour as `#rrggbbaa`.
#[expect(clippy::cast_possible_truncation, reason = "the cast saturates")]
pub fn hex(color: Color) -> String {
    let bytes = color
        .to_array()
        .map(|channel| (channel * 255.0).round() as u8);
    format!("#{:08x}", u32::from_be_bytes(bytes))
}

/// A character with its code, such as `U+0067 'g'`.
pub fn spelt(character: char) -> String {
    format!(
        "{} '{}'",
        code(character),
        printable(&character.to_string())
    )
}
