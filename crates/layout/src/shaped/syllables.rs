//! Where the spelling of Thai, Lao, Khmer and Burmese shows that a syllable goes on.
//!
//! These scripts put no spaces between words. The rules here need no dictionary, so they also hold
//! in names and in words that it lacks.

/// A script that has no spaces, and for which there is a dictionary.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Unspaced {
    Thai,
    Lao,
    Khmer,
    Burmese,
}

impl Unspaced {
    pub(super) fn of(letter: char) -> Option<Self> {
        match letter {
            '\u{E00}'..='\u{E7F}' => Some(Self::Thai),
            '\u{E80}'..='\u{EFF}' => Some(Self::Lao),
            '\u{1780}'..='\u{17FF}' => Some(Self::Khmer),
            '\u{1000}'..='\u{109F}' | '\u{A9E0}'..='\u{A9FF}' | '\u{AA60}'..='\u{AA7F}' => {
                Some(Self::Burmese)
            }
            _ => None,
        }
    }
}

/// Whether a character says that the word before it is said twice.
pub(super) fn is_repeat_mark(character: char) -> bool {
    matches!(character, 'ๆ' | 'ໆ' | 'ៗ')
}

fn is_tone_mark(character: char) -> bool {
    matches!(character, '\u{E48}'..='\u{E4B}' | '\u{EC8}'..='\u{ECB}')
}

/// Whether the letter at `at` belongs to the syllable of the one before it. `at` is above 0.
pub(super) fn continues_syllable(letters: &[char], at: usize) -> bool {
    let (before, after) = letters.split_at(at);
    needs_a_start(after) || needs_an_end(before)
}

/// Whether these letters begin with something that starts no syllable.
fn needs_a_start(letters: &[char]) -> bool {
    match *letters {
        // Vowels that are written after their consonant, and the signs that shorten a word.
        [
            'ะ' | 'า' | 'ำ' | 'ๅ' | 'ฯ' | 'ະ' | 'າ' | 'ຳ' | 'ຽ' | 'ຯ',
            ..,
        ] => true,
        // A consonant that is marked as silent, with any vowel of its own.
        [_, '\u{E4C}' | '\u{ECC}' | '\u{17CD}', ..] | [_, '\u{E34}' | '\u{E38}', '\u{E4C}', ..] => {
            true
        }
        // Two silent consonants, as in จันทร์.
        ['ต' | 'ท' | 'ด', 'ร', '\u{E4C}', ..] => true,
        // Khmer's bantoc and robat stand on a final consonant.
        [_, '\u{17CB}' | '\u{17CC}', ..] => true,
        // A Burmese consonant is a final if it has an asat, or another stacked under it.
        [_, '\u{1039}' | '\u{103A}', ..] | [_, '\u{1037}', '\u{103A}', ..] => true,
        _ => false,
    }
}

/// Whether these letters end with something that ends no syllable.
fn needs_an_end(letters: &[char]) -> bool {
    let letters = match letters {
        [rest @ .., last] if is_tone_mark(*last) => rest,
        _ => letters,
    };
    match *letters {
        // Vowels that are written before their consonant.
        [.., 'เ'..='ไ' | 'ເ'..='ໄ'] => true,
        // The signs that stack the next consonant under this one.
        [.., '\u{17D2}' | '\u{1039}'] => true,
        // Vowels that need a final consonant. ก็ is a whole word.
        [
            ..,
            '\u{E31}' | '\u{E37}' | '\u{EB1}' | '\u{EBB}' | 'ຽ' | '\u{17D0}',
        ] => true,
        [.., consonant, '\u{E47}'] => consonant != 'ก' || matches!(letters, [.., 'เ' | 'แ', _, _]),
        _ => false,
    }
}
