//! The settings that say where a line may wrap, named as in CSS.

/// Whether a line may wrap between two letters: CSS's `word-break`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum WordBreak {
    /// As each script usually does: between Chinese, Japanese and Korean letters, but not Latin ones.
    #[default]
    Normal,
    /// Between the letters of any script.
    BreakAll,
    /// Between no letters, so that Korean wraps at its spaces.
    KeepAll,
}

/// How strictly punctuation and small kana are kept from a line's start: CSS's `line-break`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum LineBreak {
    /// By the rules of UAX #14 as they stand.
    #[default]
    Strict,
    /// A small kana may start a line.
    Normal,
    /// So may iteration marks and more, as in a newspaper's narrow columns.
    Loose,
    /// A line may wrap between any two grapheme clusters, as in a terminal.
    Anywhere,
}

/// What becomes of a word that is too long for any line: CSS's `overflow-wrap`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum OverflowWrap {
    /// It overflows.
    Normal,
    /// It is split between grapheme clusters.
    #[default]
    BreakWord,
}
