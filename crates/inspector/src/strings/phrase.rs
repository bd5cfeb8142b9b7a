//! What every reader of a file of strings returns.

use std::ops::Range;

/// One string, with its escapes read.
pub struct Phrase {
    pub text: String,
    /// The bytes of the file that it is written in.
    pub(super) source: Range<usize>,
}

impl Phrase {
    pub(super) fn new(text: impl Into<String>, source: Range<usize>) -> Self {
        Self {
            text: text.into(),
            source,
        }
    }
}

/// Why a file is not in its format.
pub(super) struct Unparsed {
    pub(super) byte: usize,
    pub(super) cause: String,
}

impl Unparsed {
    pub(super) fn at(byte: usize, cause: impl ToString) -> Self {
        Self {
            byte,
            cause: cause.to_string(),
        }
    }
}

pub(super) type Parsed = Result<Vec<Phrase>, Unparsed>;

/// Some parsers call themselves for each level of nesting, and have no limit of their own.
pub(super) const MAX_DEPTH: usize = 100;

/// Each line of a text, with its bytes.
pub(super) fn lines(source: &str) -> impl Iterator<Item = (&str, Range<usize>)> {
    source.split('\n').scan(0, |start, line| {
        let range = *start..*start + line.len();
        *start = range.end + 1;
        Some((line, range))
    })
}
