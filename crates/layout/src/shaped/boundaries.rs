//! Finds where a paragraph's grapheme clusters and words start, and where its lines may wrap.
//!
//! ICU4X applies UAX #29 and UAX #14. For the scripts that have no spaces it is given plain letters in
//! place of theirs, so that the rules for punctuation hold there too, and their words are found after.

use std::ops::Range;

use icu_locale_core::{LanguageIdentifier, langid};
use icu_properties::CodePointMapData;
use icu_properties::props::{GeneralCategory, GeneralCategoryGroup, LineBreak as BreakClass};
use icu_segmenter::options::{
    LineBreakOptions, LineBreakStrictness, LineBreakWordOption, WordBreakInvariantOptions,
};
use icu_segmenter::{GraphemeClusterSegmenter, LineSegmenter, WordSegmenter};

use super::syllables::{self, Unspaced};
use crate::{LineBreak, WordBreak};

/// The dictionary of Chinese and Japanese takes quadratic time in a run of letters, so a paragraph
/// is given to it in pieces with no more letters than this in a row.
const LONGEST_WORD: usize = 2048;

/// No syllable has more letters. Nonsense that has can still be split.
const LONGEST_SYLLABLE: usize = 16;

bitflags::bitflags! {
    /// What starts at a character.
    #[derive(Clone, Copy, PartialEq, Eq)]
    pub(super) struct Boundary: u8 {
        const CLUSTER = 1;
        const WORD = 1 << 1;
        /// A line may.
        const LINE = 1 << 2;
        /// No line may, since a syllable goes on.
        const IN_SYLLABLE = 1 << 3;
    }
}

/// The settings that say where lines may wrap.
#[derive(Clone, Copy)]
pub(super) struct Rules {
    pub(super) word_break: WordBreak,
    pub(super) line_break: LineBreak,
    pub(super) is_chinese_or_japanese: bool,
}

#[derive(Default)]
pub(super) struct Boundaries {
    /// One for each character.
    pub(super) all: Vec<Boundary>,
    /// The paragraph as the rules for words and lines see it.
    stand_in: String,
    /// The runs of letters whose words no rule finds.
    unspaced: Vec<Range<usize>>,
}

fn is_mark(character: char) -> bool {
    GeneralCategoryGroup::Mark.contains(CodePointMapData::<GeneralCategory>::new().get(character))
}

fn is_unspaced(character: char) -> bool {
    character >= '\u{E00}'
        && CodePointMapData::<BreakClass>::new().get(character) == BreakClass::ComplexContext
}

/// Marks the characters of a string that start at some bytes, which come in order.
fn mark(
    all: &mut [Boundary],
    string: &str,
    bytes: impl Iterator<Item = usize>,
    boundary: Boundary,
) {
    let is_ascii = string.len() == all.len();
    let (mut number, mut counted) = (0, 0);
    for byte in bytes.take_while(|&byte| byte < string.len()) {
        if is_ascii {
            number = byte;
        } else {
            number += string[counted..byte].chars().count();
            counted = byte;
        }
        all[number] |= boundary;
    }
}

impl Boundaries {
    /// `string` is a paragraph with no control character but tabs and line separators, and
    /// `characters` are its own.
    pub(super) fn find(&mut self, string: &str, characters: &[char], rules: Rules) {
        self.all.clear();
        if string.len() == characters.len() {
            self.all.resize(characters.len(), Boundary::CLUSTER);
        } else {
            self.all.resize(characters.len(), Boundary::empty());
            let starts = GraphemeClusterSegmenter::new().segment_str(string);
            mark(&mut self.all, string, starts, Boundary::CLUSTER);
        }
        self.write_stand_in(characters);
        self.find_words(characters);
        self.find_wraps(rules);
        for run in std::mem::take(&mut self.unspaced) {
            divide(&mut self.all[run.clone()], &characters[run], rules);
        }
    }

    fn write_stand_in(&mut self, characters: &[char]) {
        self.stand_in.clear();
        for (at, &character) in characters.iter().enumerate() {
            // A slash or a stop that starts a word, as in a chat's command or ".NET", is a part of it.
            let starts_word = || {
                (at == 0 || characters[at - 1].is_whitespace())
                    && characters
                        .get(at + 1)
                        .is_some_and(|next| next.is_alphanumeric())
            };
            let stand_in = if matches!(character, '/' | '.') && starts_word() {
                'a'
            } else if !is_unspaced(character) {
                character
            } else if syllables::is_repeat_mark(character) {
                '!'
            } else {
                let same_script = |run: &&mut Range<usize>| {
                    run.end == at && Unspaced::of(characters[run.start]) == Unspaced::of(character)
                };
                match self.unspaced.last_mut().filter(same_script) {
                    Some(run) => run.end += 1,
                    None => self.unspaced.push(at..at + 1),
                }
                if is_mark(character) { '\u{301}' } else { 'a' }
            };
            self.stand_in.push(stand_in);
        }
    }

    fn find_words(&mut self, characters: &[char]) {
        #[cfg(feature = "complex-scripts")]
        let segmenter = if self.stand_in.len() == characters.len() {
            const { WordSegmenter::new_for_non_complex_scripts(WordBreakInvariantOptions::default()) }
        } else {
            WordSegmenter::new_dictionary(WordBreakInvariantOptions::default())
        };
        #[cfg(not(feature = "complex-scripts"))]
        let segmenter =
            WordSegmenter::new_for_non_complex_scripts(WordBreakInvariantOptions::default());

        let (mut first, mut rest) = (0, self.stand_in.as_str());
        while !rest.is_empty() {
            let (mut count, mut bytes) = (characters.len() - first, rest.len());
            if bytes > count.max(LONGEST_WORD) {
                let mut letters = 0;
                for (number, (byte, character)) in rest.char_indices().enumerate() {
                    letters = if character.is_ascii() { 0 } else { letters + 1 };
                    if letters > LONGEST_WORD {
                        (count, bytes) = (number, byte);
                        break;
                    }
                }
            }
            let piece;
            (piece, rest) = rest.split_at(bytes);
            let all = &mut self.all[first..first + count];
            mark(all, piece, segmenter.segment_str(piece), Boundary::WORD);
            first += count;
        }
    }

    fn find_wraps(&mut self, rules: Rules) {
        static JAPANESE: LanguageIdentifier = langid!("ja");
        let mut options = LineBreakOptions::default();
        options.strictness = Some(match rules.line_break {
            LineBreak::Strict => LineBreakStrictness::Strict,
            LineBreak::Normal => LineBreakStrictness::Normal,
            LineBreak::Loose => LineBreakStrictness::Loose,
            LineBreak::Anywhere => {
                self.all.iter_mut().for_each(|each| *each |= Boundary::LINE);
                return;
            }
        });
        options.word_option = Some(match rules.word_break {
            WordBreak::Normal => LineBreakWordOption::Normal,
            WordBreak::BreakAll => LineBreakWordOption::BreakAll,
            WordBreak::KeepAll => LineBreakWordOption::KeepAll,
        });
        options.content_locale = rules.is_chinese_or_japanese.then_some(&JAPANESE);
        let segmenter = LineSegmenter::new_17_for_non_complex_scripts(options);
        let wraps = segmenter
            .segment_str(&self.stand_in)
            .filter(|&byte| byte > 0);
        mark(&mut self.all, &self.stand_in, wraps, Boundary::LINE);
    }
}

/// Finds the syllables and the words in a run of letters of one script.
fn divide(all: &mut [Boundary], letters: &[char], rules: Rules) {
    let mut syllable_start = 0;
    for at in 1..letters.len() {
        if is_mark(letters[at]) {
            // UAX #29 leaves some of Burmese's vowel signs out of their letter's cluster.
            all[at] = Boundary::empty();
        } else if rules.line_break != LineBreak::Anywhere
            && at - syllable_start < LONGEST_SYLLABLE
            && syllables::continues_syllable(letters, at)
        {
            all[at] = all[at].difference(Boundary::LINE) | Boundary::IN_SYLLABLE;
        } else {
            syllable_start = at;
        }
    }
    all[0] |= Boundary::WORD;
    #[cfg(feature = "complex-scripts")]
    if let Some(script) = Unspaced::of(letters[0]) {
        let may_start = |at: usize| {
            all[at].contains(Boundary::CLUSTER) && !all[at].contains(Boundary::IN_SYLLABLE)
        };
        for start in super::dictionary::word_starts(script, letters, may_start) {
            all[start] |= Boundary::WORD | Boundary::LINE;
        }
    }
}
