//! Conversions and comparisons of numbers.

/// Rounds a value for the GPU.
#[expect(clippy::cast_possible_truncation, reason = "the GPU computes in f32")]
pub(crate) fn narrow(value: f64) -> f32 {
    value as f32
}

/// A count from a float, rounded down. Negative values and NaN give 0.
#[expect(clippy::cast_possible_truncation, reason = "the cast saturates")]
pub(crate) fn count(value: f64) -> usize {
    value as usize
}

/// The smaller value, or `b` if either is NaN. This is one instruction, and `f64::min` several.
#[inline]
pub(crate) fn least<T: PartialOrd>(a: T, b: T) -> T {
    if a < b { a } else { b }
}

/// The larger value, or `b` if either is NaN.
#[inline]
pub(crate) fn most<T: PartialOrd>(a: T, b: T) -> T {
    if a > b { a } else { b }
}

/// An index into a list that the limits keep far below `u32::MAX`.
pub(crate) fn index(value: usize) -> u32 {
    u32::try_from(value).unwrap_or(u32::MAX)
}
