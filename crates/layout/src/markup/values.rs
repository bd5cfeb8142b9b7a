//! Reads the numbers, lengths and colours in tags.

use curvetext_outline::Color;

use super::MAX_MARKUP_PX;
use crate::length::Length;

/// A number with a unit, where `100%` is one em and a plain number is in pixels.
pub(super) fn pixels(value: &str, size_px: f32) -> Option<f32> {
    let value = value.trim().to_lowercase();
    let number = |string: &str| string.trim_end().parse::<f32>().ok();
    let px = if let Some(percent) = value.strip_suffix('%') {
        // Dividing last keeps 150% of 24 at exactly 36.
        number(percent)? * size_px / 100.0
    } else if let Some(ems) = value.strip_suffix("em") {
        number(ems)? * size_px
    } else {
        number(value.strip_suffix("px").unwrap_or(&value))?
    };
    px.is_finite().then_some(px)
}

/// The same, if it is within the limit for a tag.
pub(super) fn bounded_pixels(value: &str, size_px: f32) -> Option<f32> {
    pixels(value, size_px).filter(|px| px.abs() <= MAX_MARKUP_PX)
}

/// A length along a line, where `100%` is the width of the box.
pub(super) fn length(value: &str, size_px: f32) -> Option<Length> {
    if value.trim().ends_with('%') {
        pixels(value, 1.0)
            .filter(|share| share.abs() <= 1.0)
            .map(Length::Share)
    } else {
        bounded_pixels(value, size_px).map(Length::Px)
    }
}

pub(super) fn color(value: &str) -> Option<Color> {
    let color = csscolorparser::parse(value).ok()?.clamp();
    let color = Color::new(color.r, color.g, color.b, color.a);
    color
        .to_array()
        .iter()
        .all(|part| part.is_finite())
        .then_some(color)
}

/// Lengths with commas between them, and then a colour after a colon, which may be left out.
pub(super) fn lengths_and_color(
    value: &str,
    size_px: f32,
    usual: Color,
) -> Option<(Vec<f32>, Color)> {
    let (lengths, paint) = value
        .split_once(':')
        .map_or((value, Some(usual)), |(lengths, paint)| {
            (lengths, color(paint))
        });
    let lengths = lengths.split(',').map(|part| bounded_pixels(part, size_px));
    Some((lengths.collect::<Option<_>>()?, paint?))
}

/// An opacity, as `#80`, `50%` or `0.5`.
pub(super) fn opacity(value: &str) -> Option<f32> {
    match value.strip_prefix('#') {
        Some(hex) if hex.len() == 2 => Some(f32::from(u8::from_str_radix(hex, 16).ok()?) / 255.0),
        _ => pixels(value, 1.0).filter(|opacity| (0.0..=1.0).contains(opacity)),
    }
}

/// A time, as `0.5`, `0.5s` or `500ms`.
pub(super) fn seconds(value: &str) -> Option<f32> {
    let value = value.to_lowercase();
    match value.strip_suffix("ms") {
        Some(milliseconds) => Some(milliseconds.parse::<f32>().ok()? / 1000.0),
        None => value.strip_suffix('s').unwrap_or(&value).parse().ok(),
    }
}
