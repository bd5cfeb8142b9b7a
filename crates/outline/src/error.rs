//! What can be wrong with a font, and with one glyph in it.

use crate::GlyphId;

/// Why a font could not be opened or varied.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum FontError {
    /// The file could not be read.
    #[error(transparent)]
    Io(#[from] std::io::Error),
    /// There are no bytes at all.
    #[error("the file is empty")]
    Empty,
    /// The first bytes match no supported format.
    #[error("not a font: expected TrueType, OpenType, a collection, WOFF or WOFF2")]
    NotAFont,
    /// The file is of a kind that may hold fonts, but cannot be read as it is.
    #[error("this is {format}; {remedy}")]
    #[non_exhaustive]
    Unsupported {
        /// What the file is.
        format: &'static str,
        /// What to do with it.
        remedy: &'static str,
    },
    /// The file ends before the data that its header announces.
    #[error("the font is truncated: {0}")]
    Truncated(String),
    /// A table that every font needs is missing or malformed.
    #[error("the font is damaged: {0}")]
    Damaged(String),
    /// A web font unpacks to more than [`MAX_DECOMPRESSED_BYTES`](crate::limits::MAX_DECOMPRESSED_BYTES).
    #[error("the font unpacks to {bytes} bytes, over the limit of {limit}")]
    #[non_exhaustive]
    TooLarge {
        /// The size that the file announces.
        bytes: u64,
        /// The limit.
        limit: usize,
    },
    /// The file has no face of that index.
    #[error("there is no face {index}; the file has {}", list(.available, "none"))]
    #[non_exhaustive]
    NoSuchFace {
        /// The index asked for.
        index: u32,
        /// The index and name of each face.
        available: Vec<String>,
    },
    /// The font has no variation axis of that tag.
    #[error("there is no axis '{tag}'; the font has {}", list(.available, "no axes"))]
    #[non_exhaustive]
    NoSuchAxis {
        /// The tag asked for.
        tag: String,
        /// The tag and range of each axis.
        available: Vec<String>,
    },
    /// The font has no named instance of that name.
    #[error("there is no instance '{name}'; the font has {}", list(.available, "no named instances"))]
    #[non_exhaustive]
    NoSuchInstance {
        /// The name asked for.
        name: String,
        /// The name of each instance.
        available: Vec<String>,
    },
    /// An axis was given infinity or NaN.
    #[error("the value for axis '{0}' is not a finite number")]
    AxisNotFinite(String),
}

/// Joins names from a font, which must not carry control characters into a message.
fn list(names: &[String], otherwise: &str) -> String {
    if names.is_empty() {
        return otherwise.to_owned();
    }
    names.join(", ").replace(char::is_control, "\u{FFFD}")
}

/// Why one glyph could not be read. The font's other glyphs are unaffected.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum GlyphError {
    /// The id is beyond the font's last glyph.
    #[error("glyph {glyph} does not exist: the font has {count} glyphs")]
    #[non_exhaustive]
    NoSuchGlyph {
        /// The id asked for.
        glyph: GlyphId,
        /// How many glyphs the font has.
        count: u32,
    },
    /// The glyph's data is malformed.
    #[error("glyph {glyph} is damaged: {cause}")]
    #[non_exhaustive]
    Damaged {
        /// The glyph.
        glyph: GlyphId,
        /// What is wrong with it.
        cause: String,
    },
    /// The glyph exceeds one of the [`limits`](crate::limits).
    #[error("glyph {glyph} is over the limit of {limit} {what}")]
    #[non_exhaustive]
    OverLimit {
        /// The glyph.
        glyph: GlyphId,
        /// What it has too much of.
        what: &'static str,
        /// The limit.
        limit: usize,
    },
    /// The glyph is valid, but uses something that has no paint.
    #[error("glyph {glyph} uses {what}, which is not supported")]
    #[non_exhaustive]
    Unsupported {
        /// The glyph.
        glyph: GlyphId,
        /// What it uses.
        what: &'static str,
    },
}

/// A [`GlyphError`] before the glyph's id is attached.
#[derive(Clone, Debug)]
pub(crate) enum Fault {
    Damaged(String),
    OverLimit(&'static str, usize),
    #[cfg(feature = "svg")]
    Unsupported(&'static str),
}

impl Fault {
    pub(crate) fn damaged(cause: impl ToString) -> Self {
        Self::Damaged(cause.to_string())
    }

    /// Fails if `amount` is over `limit`.
    pub(crate) fn check(amount: usize, limit: usize, what: &'static str) -> Result<(), Self> {
        if amount > limit {
            Err(Self::OverLimit(what, limit))
        } else {
            Ok(())
        }
    }

    pub(crate) fn in_glyph(self, glyph: GlyphId) -> GlyphError {
        match self {
            Self::Damaged(cause) => GlyphError::Damaged { glyph, cause },
            Self::OverLimit(what, limit) => GlyphError::OverLimit { glyph, what, limit },
            #[cfg(feature = "svg")]
            Self::Unsupported(what) => GlyphError::Unsupported { glyph, what },
        }
    }
}
