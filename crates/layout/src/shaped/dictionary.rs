//! Divides a run of Thai, Lao, Khmer or Burmese into words.
//!
//! Of all the ways to cover the run with the words of ICU's dictionary, it takes the one that leaves
//! the fewest letters over, and then the one with the fewest words. ICU4X's own segmenter takes the
//! longest word at each step, which can strand half a syllable.

use icu_collections::char16trie::{Char16Trie, TrieResult};
use icu_provider::prelude::*;
use icu_segmenter::provider::{Baked, SegmenterDictionaryExtendedV1};

use super::syllables::Unspaced;

/// The best way to divide the letters from one place on.
#[derive(Clone, Copy, Default)]
struct Division {
    /// How many letters are in no word.
    unknown: u32,
    words: u32,
    /// Where its first piece ends.
    end: usize,
    /// Whether that piece is a word.
    is_word: bool,
}

fn dictionary(script: Unspaced) -> Option<Char16Trie<'static>> {
    let name = match script {
        Unspaced::Thai => "thaidict",
        Unspaced::Lao => "laodict",
        Unspaced::Khmer => "khmerdict",
        Unspaced::Burmese => "burmesedict",
    };
    let request = DataRequest {
        id: DataIdentifierBorrowed::for_marker_attributes(
            DataMarkerAttributes::try_from_str(name).ok()?,
        ),
        ..DataRequest::default()
    };
    let response = DataProvider::<SegmenterDictionaryExtendedV1>::load(&Baked, request).ok()?;
    Some(Char16Trie::new(
        response.payload.get_static()?.trie_data.clone(),
    ))
}

/// Where each word but the first starts. A word can start only where `may_start` says so.
pub(super) fn word_starts(
    script: Unspaced,
    letters: &[char],
    may_start: impl Fn(usize) -> bool,
) -> Vec<usize> {
    let Some(words) = dictionary(script) else {
        return Vec::new();
    };
    let count = letters.len();
    let may_end = |at: usize| at == count || may_start(at);
    // A lone consonant is a syllable in Burmese. In the others it is nearly always a piece of one.
    let shortest = if script == Unspaced::Burmese { 1 } else { 2 };
    let mut best = vec![Division::default(); count + 1];
    let mut next_start = count;
    for start in (0..count)
        .rev()
        .filter(|&start| start == 0 || may_start(start))
    {
        let mut found = Division {
            unknown: best[next_start].unknown + crate::convert::index(next_start - start),
            words: best[next_start].words + 1,
            end: next_start,
            is_word: false,
        };
        let mut walk = words.iter();
        for end in start + 1..=count {
            let step = walk.next(letters[end - 1]);
            let is_word = matches!(
                step,
                TrieResult::Intermediate(_) | TrieResult::FinalValue(_)
            );
            if is_word && end - start >= shortest && may_end(end) {
                let (unknown, words) = (best[end].unknown, best[end].words + 1);
                if (unknown, words) <= (found.unknown, found.words) {
                    found = Division {
                        unknown,
                        words,
                        end,
                        is_word,
                    };
                }
            }
            if matches!(step, TrieResult::NoMatch | TrieResult::FinalValue(_)) {
                break;
            }
        }
        best[start] = found;
        next_start = start;
    }

    // What the dictionary lacks may be the end of one syllable or the start of the next. So it stays
    // with the word before it, and with a short one after it.
    const SURE_LENGTH: usize = 4;
    let (mut starts, mut start) = (Vec::new(), 0);
    while best[start].end < count {
        let (piece, next) = (best[start], best[best[start].end]);
        if next.is_word && (piece.is_word || next.end - piece.end >= SURE_LENGTH) {
            starts.push(piece.end);
        }
        start = piece.end;
    }
    starts
}
