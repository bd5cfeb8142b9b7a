//! Narrows numbers whose range is known.

/// A count or an index. The limit on a text's length keeps these far below the bound.
pub(crate) fn index(value: usize) -> u32 {
    u32::try_from(value).unwrap_or(u32::MAX)
}

/// Lengths are added up as `f64`, so that a long line does not drift, and rounded once.
#[expect(clippy::cast_possible_truncation, reason = "rounding is its job")]
pub(crate) fn narrow(value: f64) -> f32 {
    value as f32
}
