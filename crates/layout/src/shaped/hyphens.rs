//! Finds where words may be hyphenated, by the patterns of their language.

use hypher::Lang;

use super::unit::{Character, Flags, Kind, Unit, wide};
use crate::fonts::selector::Selector;

/// A shorter word is never hyphenated, as in browsers.
const SHORTEST_WORD: usize = 5;

/// The patterns for a BCP 47 tag, if there are any.
pub(crate) fn patterns_for(tag: &str) -> Option<Lang> {
    let code = tag.split(['-', '_']).next()?.to_ascii_lowercase();
    Lang::from_iso(code.as_bytes().try_into().ok()?)
}

/// Marks the units of a paragraph before which a hyphen may end a line.
pub(super) fn mark(units: &mut [Unit], characters: &[Character], selector: &Selector<'_>) {
    let letters = |unit: &Unit| {
        characters[wide(&unit.characters)]
            .iter()
            .map(|each| each.value)
    };
    let mut string = String::new();
    for word in units.chunk_by_mut(|_, next| !next.has(Flags::WORD_START)) {
        let style = selector.style(word[0].style);
        // A writer's own soft hyphens win over the patterns.
        let is_plain =
            |unit: &Unit| unit.kind == Kind::Visible && !letters(unit).any(char::is_numeric);
        if !style.hyphenates || word.len() < SHORTEST_WORD || !word.iter().all(is_plain) {
            continue;
        }
        let Some(patterns) = patterns_for(style.language.as_deref().unwrap_or("en")) else {
            continue;
        };
        string.clear();
        string.extend(word.iter().flat_map(letters));
        let mut ends = hypher::hyphenate(&string, patterns).map(str::len);
        let (mut byte, mut end) = (0, ends.next().unwrap_or(0));
        for unit in word {
            if byte == end {
                unit.flags
                    .set(Flags::HYPHENATES, !unit.has(Flags::MAY_WRAP));
            }
            byte += letters(unit).map(char::len_utf8).sum::<usize>();
            while end < byte
                && let Some(length) = ends.next()
            {
                end += length;
            }
        }
    }
}
