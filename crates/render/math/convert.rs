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

/// A share from 0 to 1 as 0 to 255.
#[expect(clippy::cast_possible_truncation, reason = "the cast saturates")]
pub(crate) fn byte(share: f32) -> u8 {
    (share * 255.0 + 0.5) as u8
}

/// An index into a list that device limits keep far below `u32::MAX`.
pub(crate) fn index(value: usize) -> u32 {
    u32::try_from(value).unwrap_or(u32::MAX)
}

pub(crate) fn affine(transform: Affine) -> Affine2 {
    Affine2::from_cols_array(&transform.as_coeffs().map(narrow))
}
