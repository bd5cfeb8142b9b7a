//! Words for people, in a terminal or a window.

use curvetext::Problem;

/// Text from a font or a file name, with what a terminal would obey spelt out.
pub(crate) fn printable(text: &str) -> String {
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
pub(crate) fn with_consequence(problem: &Problem) -> String {
    match problem {
        Problem::OutlineOnly(_) => problem.to_string(),
        _ => format!("{problem}; it is left out"),
    }
}

/// A character's code, such as `U+0067`.
pub(crate) fn code(character: char) -> String {
    format!("U+{:04X}", u32::from(character))
}

/// A count and what it counts: "1 glyph", or "2 glyphs".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
