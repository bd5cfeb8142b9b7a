//! Filters the coverage of texels.

use glam::Vec2;

use crate::math::convert::{byte, whole};
use crate::picture::placement::BLUR_REACH;

/// The mean of each square of `N` by `N` texels that touches the grid, as bytes. The result has
/// `N - 1` more texels each way.
pub(crate) fn box_means<const N: usize>(coverage: &[f32], width: usize) -> Vec<u8> {
    let height = coverage.len() / width;
    let mut bytes = vec![0; (width + N - 1) * (height + N - 1)];
    let (mut columns, blank) = (vec![0.0; width + 2 * (N - 1)], vec![0.0; width]);
    for (y, out) in bytes.chunks_exact_mut(width + N - 1).enumerate() {
        let rows: [_; N] = std::array::from_fn(|back| {
            y.checked_sub(back)
                .filter(|&y| y < height)
                .map_or(&blank[..width], |y| &coverage[y * width..][..width])
        });
        for (x, sum) in columns[N - 1..][..width].iter_mut().enumerate() {
            *sum = rows[1..].iter().fold(rows[0][x], |sum, row| sum + row[x]);
        }
        let shifted: [_; N] = std::array::from_fn(|shift| &columns[shift..][..out.len()]);
        for (x, texel) in out.iter_mut().enumerate() {
            *texel = byte(
                shifted[1..]
                    .iter()
                    .fold(shifted[0][x], |sum, row| sum + row[x])
                    / (N * N) as f32,
            );
        }
    }
    bytes
}

/// Blurs along the axis whose neighbours are `stride` apart. The margins must hold the spread.
pub(crate) fn blur(values: &mut [f32], stride: usize, sigma: f32) {
    // A texel's own area and the bilinear tap already blur by a variance of 1/4.
    let variance = sigma * sigma - 0.25;
    let radius = whole((BLUR_REACH * sigma).ceil()) as usize;
    if variance <= 0.01 {
        return;
    }
    let weight = |offset: usize| (-0.5 * (offset as f32).powi(2) / variance).exp();
    let total = 1.0 + 2.0 * (1..=radius).map(weight).sum::<f32>();
    let source = values.to_vec();
    values.iter_mut().for_each(|value| *value /= total);
    for offset in 1..=radius {
        let (share, shift) = (weight(offset) / total, offset * stride);
        values[shift..]
            .iter_mut()
            .zip(&source)
            .for_each(|(value, other)| *value += share * other);
        values
            .iter_mut()
            .zip(&source[shift..])
            .for_each(|(value, other)| *value += share * other);
    }
}

/// Spreads coverage by an ellipse with these radii in texels, for which the margins have room.
pub(crate) fn grow(values: &mut [f32], width: usize, radius: Vec2) {
    /// Copies on rings, which is enough for a picture's silhouette.
    const RINGS: [f32; 3] = [1.0, 0.66, 0.33];
    const SPOKES: u16 = 32;
    if radius == Vec2::ZERO {
        return;
    }
    let (source, mut copy) = (values.to_vec(), vec![0.0; values.len()]);
    for (ring, spoke) in RINGS
        .into_iter()
        .flat_map(|ring| (0..SPOKES).map(move |spoke| (ring, spoke)))
    {
        let direction =
            Vec2::from_angle(std::f32::consts::TAU * f32::from(spoke) / f32::from(SPOKES));
        // A copy lies between whole texels, so that the edge moves smoothly as the radius grows.
        let step = direction * radius * ring;
        copy.fill(0.0);
        for corner in [Vec2::ZERO, Vec2::X, Vec2::Y, Vec2::ONE].map(|corner| step.floor() + corner)
        {
            let (share, corner) = (
                (1.0 - (corner - step).abs()).element_product(),
                corner.as_ivec2(),
            );
            let shift = corner.y as isize * width.cast_signed() + corner.x as isize;
            let pairs = copy
                .iter_mut()
                .skip(shift.max(0).unsigned_abs())
                .zip(source.iter().skip(shift.min(0).unsigned_abs()));
            pairs.for_each(|(value, other)| *value += share * other);
        }
        values
            .iter_mut()
            .zip(&copy)
            .for_each(|(value, other)| *value = value.max(*other));
    }
}
