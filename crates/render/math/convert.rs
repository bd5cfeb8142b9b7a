//! Lossy conversions, each made in one place.

use glam::Affine2;
use kurbo::Affine;

#[expect(clippy::cast_possible_truncation, reason = "the GPU computes in f32")]
pub(crate) fn narrow(value: f64) -> f32 {
    value as f32
}

/// Rounds down. Negative values and NaN give 0.
#[expect(clippy::cast_possible_truncation, reason = "the cast saturates")]
pub(crate) fn whole(value: f32) -> u32 {
    value as u32
}

/// A share from 0 to 1 as 0 to 255. NaN gives 0.
#[inline]
pub(crate) fn byte(share: f32) -> u8 {
    /// Floats of this size are whole numbers, and their lowest bits count from it. Unlike a cast,
    /// this way of rounding runs on whole vectors.
    const SHIFT: f32 = 8_388_608.0;
    let floored = if share > 0.0 { share } else { 0.0 };
    let clamped = if floored < 1.0 { floored } else { 1.0 };
    (255.0 * clamped + SHIFT).to_bits().to_le_bytes()[0]
}

/// An index into a list that device limits keep far below `u32::MAX`.
pub(crate) fn index(value: usize) -> u32 {
    u32::try_from(value).unwrap_or(u32::MAX)
}

pub(crate) fn affine(transform: Affine) -> Affine2 {
    Affine2::from_cols_array(&transform.as_coeffs().map(narrow))
}
