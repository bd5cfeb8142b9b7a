//! What can be wrong with a string of markup.

/// A bad tag or placeholder, and where it is.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}, column {column} (byte {position}): {cause}")]
#[non_exhaustive]
pub struct MarkupError {
    /// Its byte offset in the string.
    pub position: usize,
    /// Its line, from 1.
    pub line: usize,
    /// Its place on that line, in characters from 1.
    pub column: usize,
    /// What is wrong with it.
    pub cause: MarkupCause,
}

/// What is wrong with a tag or a placeholder.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum MarkupCause {
    /// A `<` starts a tag, and no `>` ends it.
    #[error("the tag is not ended by '>'; write &lt; for a plain '<'")]
    Unended,
    /// There is no tag of that name.
    #[error("there is no tag <{0}>")]
    UnknownTag(String),
    /// The markup allows only other tags.
    #[error("the tag <{0}> is not allowed here")]
    NotAllowed(String),
    /// The dialect has this tag or attribute, but what it means cannot be drawn.
    #[error("{0} of TextMeshPro cannot be honoured")]
    Unsupported(String),
    /// A closing tag has no open one.
    #[error("</{tag}> closes no open tag")]
    #[non_exhaustive]
    Unbalanced {
        /// The closing tag's name.
        tag: String,
        /// Always `None`, since tags may cross.
        open: Option<String>,
    },
    /// A tag's value is missing, malformed or out of range.
    #[error("<{tag}> takes {expected}, not '{value}'")]
    #[non_exhaustive]
    BadValue {
        /// The tag's name.
        tag: String,
        /// What it was given.
        value: String,
        /// What it takes.
        expected: &'static str,
    },
    /// A name has not been given a meaning.
    #[error("there is no {kind} named '{name}'")]
    #[non_exhaustive]
    UnknownName {
        /// `font`, `style`, `icon` or `value`.
        kind: &'static str,
        /// The name.
        name: String,
    },
    /// The markup is over one of its limits.
    #[error("the markup is over the limit of {limit} {what}")]
    #[non_exhaustive]
    OverLimit {
        /// What it has too much of.
        what: &'static str,
        /// The limit.
        limit: usize,
    },
}

impl MarkupCause {
    pub(super) fn at(self, source: &str, position: usize) -> MarkupError {
        let before = &source[..position];
        MarkupError {
            position,
            line: before.matches('\n').count() + 1,
            column: before
                .chars()
                .rev()
                .take_while(|&character| character != '\n')
                .count()
                + 1,
            cause: self,
        }
    }

    pub(super) fn check(amount: usize, limit: usize, what: &'static str) -> Result<(), Self> {
        if amount > limit {
            Err(Self::OverLimit { what, limit })
        } else {
            Ok(())
        }
    }
}
