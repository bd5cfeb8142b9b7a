//! Finds the bidi embedding level of each character of a paragraph (UAX #9).

use icu_properties::CodePointMapData;
use icu_properties::props::BidiClass;
use unicode_bidi::{Level, ParagraphBidiInfo};

use crate::Direction;

/// Whether a character can make any other run from right to left.
fn can_reverse(character: char) -> bool {
    const FIRST_HEBREW: char = '\u{590}';
    character >= FIRST_HEBREW
        && matches!(
            CodePointMapData::<BidiClass>::new().get(character),
            BidiClass::RightToLeft
                | BidiClass::ArabicLetter
                | BidiClass::ArabicNumber
                | BidiClass::RightToLeftEmbedding
                | BidiClass::RightToLeftOverride
                | BidiClass::RightToLeftIsolate
        )
}

/// Fills `levels`, or leaves it empty if all are 0. Returns whether the paragraph runs from right to
/// left.
pub(super) fn find(string: &str, direction: Direction, levels: &mut Vec<u8>) -> bool {
    levels.clear();
    if direction != Direction::RightToLeft
        && (string.is_ascii() || !string.chars().any(can_reverse))
    {
        return false;
    }
    let base = match direction {
        Direction::Auto => None,
        Direction::LeftToRight => Some(Level::ltr()),
        Direction::RightToLeft => Some(Level::rtl()),
    };
    let classes = CodePointMapData::<BidiClass>::new();
    let info = ParagraphBidiInfo::new_with_data_source(&classes, string, base);
    levels.extend(
        string
            .char_indices()
            .map(|(byte, _)| info.levels[byte].number()),
    );
    info.paragraph_level.is_rtl()
}
