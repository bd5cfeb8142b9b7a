//! The string that the shaper sees, and how its indices map to the caller's.

use std::ops::Range;

use icu_properties::CodePointSetData;
use icu_properties::props::{EmojiModifier, EmojiPresentation};

use crate::Text;
use crate::tabs::TAB_BOX;

/// The character that holds an inline box's place.
const OBJECT: char = '\u{FFFC}';

/// Whether characters should come from a colour font.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Presentation {
    /// From the first font that has them.
    Any,
    Emoji,
    Text,
}

/// A text with one kind of line end, a character for each inline box, a space and a box for each
/// tab, and no other control characters.
#[derive(Clone, Debug)]
pub(crate) struct Source {
    pub(crate) string: String,
    /// The end of each stretch of one style and presentation, in order.
    pub(crate) runs: Vec<(usize, usize, Presentation)>,
    /// The index and the id of each inline box, in order.
    pub(crate) boxes: Vec<(usize, u64)>,
    pub(crate) offsets: Offsets,
    /// Whether it was cut short and ends in an ellipsis.
    pub(crate) is_cut: bool,
}

/// Converts between indices of the original string and of the cleaned one.
#[derive(Clone, Debug, Default)]
pub(crate) struct Offsets {
    /// The cleaned and original index after each dropped or added character.
    shifts: Vec<(usize, usize)>,
    /// The cleaned index at which the original ends or was cut.
    end: usize,
}

impl Offsets {
    /// An index at a dropped character maps to after it, so that CRLF stays whole.
    pub(crate) fn to_original(&self, cleaned: usize) -> usize {
        let cleaned = cleaned.min(self.end);
        let before = &self.shifts[..self.shifts.partition_point(|shift| shift.0 <= cleaned)];
        before
            .last()
            .map_or(cleaned, |shift| cleaned - shift.0 + shift.1)
    }

    pub(crate) fn to_cleaned(&self, original: usize) -> usize {
        let before = &self.shifts[..self.shifts.partition_point(|shift| shift.1 <= original)];
        before
            .last()
            .map_or(original, |shift| original - shift.1 + shift.0)
            .min(self.end)
    }
}

impl Source {
    pub(crate) fn new(text: &Text) -> Self {
        let mut string = String::with_capacity(text.string.len());
        let (mut boxes, mut offsets, mut previous) = (Vec::new(), Offsets::default(), '\0');
        let mut wanted: Vec<_> = text.boxes.iter().map(|each| each.0).zip(0..).collect();
        wanted.sort_unstable();
        let mut wanted = wanted.into_iter().peekable();
        let mut add_box = |string: &mut String, offsets: &mut Offsets, index: usize, id: u64| {
            boxes.push((string.len(), id));
            string.push(OBJECT);
            offsets.shifts.push((string.len(), index));
        };
        for (index, character) in text.string.char_indices() {
            while let Some((_, id)) = wanted.next_if(|each| each.0 <= index) {
                add_box(&mut string, &mut offsets, index, id);
            }
            match character {
                '\t' => {
                    string.push(' ');
                    add_box(&mut string, &mut offsets, index + 1, TAB_BOX);
                }
                '\r' => string.push('\n'),
                '\n' if previous != '\r' => string.push('\n'),
                _ if character.is_control() => offsets
                    .shifts
                    .push((string.len(), index + character.len_utf8())),
                _ => string.push(character),
            }
            previous = character;
        }
        for (_, id) in wanted {
            add_box(&mut string, &mut offsets, text.string.len(), id);
        }
        offsets.end = string.len();

        let mut marks = vec![(0_u16, Presentation::Any); string.len()];
        for (range, style) in &text.spans {
            let range =
                offsets.to_cleaned(range.start)..offsets.to_cleaned(range.end.max(range.start));
            marks[range].fill((u16::try_from(*style).unwrap_or(0), Presentation::Any));
        }
        for (range, presentation) in presentations(&string) {
            marks[range]
                .iter_mut()
                .for_each(|mark| mark.1 = presentation);
        }
        let mut end = 0;
        let runs = marks.chunk_by(|a, b| a == b).map(|run| {
            end += run.len();
            (end, usize::from(run[0].0), run[0].1)
        });
        Self {
            runs: runs.collect(),
            string,
            boxes,
            offsets,
            is_cut: false,
        }
    }

    /// Where a range of the string ends without its last spaces and tabs.
    pub(crate) fn trimmed_end(&self, range: Range<usize>) -> usize {
        let is_blank = |&(index, character): &(usize, char)| {
            character.is_whitespace()
                || self
                    .boxes
                    .binary_search(&(range.start + index, TAB_BOX))
                    .is_ok()
        };
        let characters = self.string[range.clone()].char_indices().rev();
        let first_blank = characters.take_while(is_blank).last();
        first_blank.map_or(range.end, |(index, _)| range.start + index)
    }

    /// The text up to `cut`, then `ellipsis` in the style of what comes before it.
    pub(crate) fn truncated(&self, cut: usize, ellipsis: &str) -> Self {
        let string = format!("{}{ellipsis}", &self.string[..cut]);
        let last = self.runs.partition_point(|run| run.0 < cut);
        let mut runs = self.runs[..last].to_vec();
        let (_, style, presentation) =
            self.runs
                .get(last)
                .copied()
                .unwrap_or((0, 0, Presentation::Any));
        runs.extend([
            (cut, style, presentation),
            (string.len(), style, Presentation::Any),
        ]);
        let boxes = self.boxes[..self.boxes.partition_point(|each| each.0 < cut)].to_vec();
        Self {
            string,
            runs,
            boxes,
            offsets: Offsets {
                end: cut,
                ..self.offsets.clone()
            },
            is_cut: true,
        }
    }
}

/// The sequences that ask for emoji or text presentation (Unicode Technical Standard 51).
fn presentations(string: &str) -> Vec<(Range<usize>, Presentation)> {
    const TEXT_SELECTOR: char = '\u{FE0E}';
    const EMOJI_SELECTOR: char = '\u{FE0F}';
    const KEYCAP: char = '\u{20E3}';
    const JOINER: char = '\u{200D}';

    let mut found = Vec::new();
    if string.is_ascii() {
        return found;
    }
    let is_emoji = CodePointSetData::new::<EmojiPresentation>();
    let is_modifier = CodePointSetData::new::<EmojiModifier>();
    let mut characters = string.char_indices().peekable();
    while let Some((start, first)) = characters.next() {
        let presentation = match characters.peek().map(|next| next.1) {
            Some(TEXT_SELECTOR) => Presentation::Text,
            Some(next)
                if next == EMOJI_SELECTOR || next == KEYCAP || is_modifier.contains(next) =>
            {
                Presentation::Emoji
            }
            _ if is_emoji.contains(first) => Presentation::Emoji,
            _ => continue,
        };
        let mut last = first;
        while let Some((_, next)) = characters.next_if(|&(_, next)| {
            matches!(
                next,
                TEXT_SELECTOR | EMOJI_SELECTOR | KEYCAP | JOINER | '\u{E0020}'..='\u{E007F}'
            ) || is_modifier.contains(next)
                || (last == JOINER && !next.is_alphanumeric() && !next.is_ascii())
        }) {
            last = next;
        }
        found.push((
            start..characters.peek().map_or(string.len(), |next| next.0),
            presentation,
        ));
    }
    found
}
