//! Carries palette variables and the text's colour through usvg, which knows only fixed colours.

use std::collections::{HashMap, HashSet};
use std::fmt::Write;

use crate::{Color, PaletteColor};

/// A variable that stands for the text's colour.
pub(super) const FOREGROUND: &str = "var(--foreground)";

type Rgb = [u8; 3];

/// A palette entry, or with none the text's colour, and the colour for a font that lacks the entry.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Variable {
    entry: Option<u16>,
    fallback: Option<[u8; 4]>,
}

/// Fixed colours that the glyph does not use, each standing for a variable.
#[derive(Default)]
pub(super) struct StandIns {
    used: HashSet<Rgb>,
    variables: HashMap<Rgb, Variable>,
    colors: HashMap<Variable, Rgb>,
    next: u32,
}

impl StandIns {
    pub(super) fn add(&mut self, variable: Variable) -> Rgb {
        *self.colors.entry(variable).or_insert_with(|| {
            loop {
                self.next += 1;
                let [_, rgb @ ..] = self.next.to_be_bytes();
                if !self.used.contains(&rgb) {
                    self.variables.insert(rgb, variable);
                    break rgb;
                }
            }
        })
    }

    /// What one of usvg's colours means.
    pub(super) fn read(&mut self, color: usvg::Color, alpha: f32) -> PaletteColor {
        let rgb @ [r, g, b] = [color.red, color.green, color.blue];
        self.used.insert(rgb);
        let variable = self.variables.get(&rgb).copied().unwrap_or(Variable {
            entry: None,
            fallback: Some([r, g, b, u8::MAX]),
        });
        PaletteColor {
            entry: variable.entry,
            alpha,
            fallback: (variable.fallback).map(|[r, g, b, a]| Color::rgba8(r, g, b, a)),
        }
    }
}

/// Replaces each `var()` by the colour that `stand_in` gives for it. The text's colour is left out
/// if nothing asks for it, so that most glyphs are read only once.
pub(super) fn substitute(source: &str, mut stand_in: impl FnMut(Variable) -> Rgb) -> String {
    let source = with_plain_keywords(source);
    let mut result = String::with_capacity(source.len());
    let uses_foreground = source.contains("currentColor");
    let mut rest = &source[..];
    while let Some((before, after)) = rest.split_once("var(") {
        let Some(length) = arguments_length(after) else {
            break;
        };
        result += before;
        let whole = &rest[before.len()..][.."var(".len() + length + 1];
        if whole == FOREGROUND && !uses_foreground {
            result += whole;
        } else {
            let [r, g, b] = stand_in(variable(&after[..length]));
            let _ = write!(result, "#{r:02x}{g:02x}{b:02x}");
        }
        rest = &after[length + 1..];
    }
    result + rest
}

/// Writes each keyword for the text's colour as usvg spells it. CSS takes them in any case, and in
/// a font the context's fill and stroke are the text's colour, with opacities of 1.
fn with_plain_keywords(source: &str) -> String {
    const KEYWORDS: [(&str, &str); 5] = [
        ("context-fill-opacity", "1"),
        ("context-stroke-opacity", "1"),
        ("context-fill", "currentColor"),
        ("context-stroke", "currentColor"),
        ("currentcolor", "currentColor"),
    ];
    let lower = source.to_ascii_lowercase();
    let (mut result, mut copied) = (String::with_capacity(source.len()), 0);
    for (at, _) in lower.match_indices('c') {
        let found = KEYWORDS
            .iter()
            .find(|(word, _)| lower[at..].starts_with(word));
        if let Some((word, plain)) = found.filter(|_| at >= copied) {
            result += &source[copied..at];
            result += plain;
            copied = at + word.len();
        }
    }
    result + &source[copied..]
}

/// Where the bracket closes, unless the attribute or rule ends first.
fn arguments_length(text: &str) -> Option<usize> {
    let mut depth = 0;
    for (at, byte) in text.bytes().enumerate() {
        match byte {
            b')' if depth == 0 => return Some(at),
            b')' => depth -= 1,
            b'(' => depth += 1,
            b'"' | b'\'' | b';' | b'<' => break,
            _ => {}
        }
    }
    None
}

/// Reads `--color2, red`. A fallback may be a variable itself: the first entry and the last colour
/// count.
fn variable(mut arguments: &str) -> Variable {
    let mut entry = None;
    loop {
        let (name, fallback) = arguments.split_once(',').unwrap_or((arguments, ""));
        let number = name.trim().strip_prefix("--color");
        entry = entry.or(number.and_then(|number| number.parse().ok()));
        let nested = fallback.trim().strip_prefix("var(");
        match nested.and_then(|nested| nested.strip_suffix(')')) {
            Some(nested) => arguments = nested,
            None => {
                let color = fallback.trim().parse::<svgtypes::Color>().ok();
                return Variable {
                    entry,
                    fallback: color.map(|color| [color.red, color.green, color.blue, color.alpha]),
                };
            }
        }
    }
}
