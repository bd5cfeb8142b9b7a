//! Why an outline could not be meshed.

use crate::tolerance::MAX_COORDINATE;

/// Why an outline has no mesh. No real glyph meets any of these.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum MeshError {
    /// A coordinate, width or dash is infinite or NaN.
    #[error("the outline has a number that is not finite")]
    NotFinite,
    /// The outline reaches beyond [`MAX_COORDINATE`], or its dashes are too long to add up.
    #[error("the outline or its dash pattern reaches over the limit of {MAX_COORDINATE:e}")]
    TooLarge,
    /// A dash or gap of a stroke is shorter than zero.
    #[error("a dash or gap has a negative length")]
    NegativeDash,
    /// The outline exceeds one of the limits in [`tolerance`](crate::tolerance).
    #[error("the outline is over the limit of {limit} {what}")]
    #[non_exhaustive]
    OverLimit {
        /// What it has too much of.
        what: &'static str,
        /// The limit.
        limit: usize,
    },
    /// A length of an extrusion is out of its range.
    #[error("the {what} must be {expected}")]
    #[non_exhaustive]
    BadExtrusion {
        /// Which length.
        what: &'static str,
        /// Its range.
        expected: &'static str,
    },
    /// Even the outline's polygon could not be triangulated, which is a bug in this crate.
    #[error("the outline could not be triangulated")]
    Triangulation,
}

impl MeshError {
    /// Fails if `amount` is over `limit`.
    ///
    /// # Errors
    /// [`OverLimit`](Self::OverLimit), which names `what`.
    pub fn check(amount: usize, limit: usize, what: &'static str) -> Result<(), Self> {
        if amount > limit {
            Err(Self::OverLimit { what, limit })
        } else {
            Ok(())
        }
    }
}
