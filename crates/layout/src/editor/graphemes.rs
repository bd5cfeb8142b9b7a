//! Grapheme clusters and words of a plain string, for editing it.

use std::ops::Range;

use icu_properties::CodePointSetData;
use icu_properties::props::{EmojiComponent, ExtendedPictographic, VariationSelector};
use icu_segmenter::GraphemeClusterSegmenter;

/// The start of each cluster, and then the end of the string.
pub(super) fn boundaries(string: &str) -> impl Iterator<Item = usize> {
    GraphemeClusterSegmenter::new().segment_str(string)
}

pub(super) fn count(string: &str) -> usize {
    boundaries(string).count() - 1
}

/// The first boundary at or after an index.
pub(super) fn next_boundary(string: &str, index: usize) -> usize {
    let start = paragraph(string, index).start;
    boundaries(&string[start..])
        .map(|at| start + at)
        .find(|&at| at >= index)
        .unwrap_or(index)
}

/// What Backspace removes before an index: the last letter or mark that was typed, or all of an
/// emoji, since one key put that in.
pub(super) fn last_typed(string: &str, index: usize) -> Range<usize> {
    let line = string[..index]
        .trim_end_matches('\n')
        .rfind('\n')
        .unwrap_or(0);
    let starts = boundaries(&string[line..index]).map(|at| line + at);
    let cluster = starts.take_while(|&at| at < index).last().unwrap_or(index);
    let is_whole = |character: char| {
        !character.is_ascii()
            && (CodePointSetData::new::<ExtendedPictographic>().contains(character)
                || CodePointSetData::new::<EmojiComponent>().contains(character)
                    && character != '\u{200D}'
                || CodePointSetData::new::<VariationSelector>().contains(character))
    };
    if string[cluster..index].chars().any(is_whole) {
        cluster..index
    } else {
        string.floor_char_boundary(index.saturating_sub(1))..index
    }
}

/// The paragraph around an index, without its line end.
pub(super) fn paragraph(string: &str, index: usize) -> Range<usize> {
    let start = string[..index].rfind('\n').map_or(0, |end| end + 1);
    start
        ..string[index..]
            .find('\n')
            .map_or(string.len(), |end| index + end)
}
