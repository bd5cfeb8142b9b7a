//! How large an em is on screen, and how fine a tile that calls for.

use glam::{Affine2, Mat2, Vec2};

use crate::abi::{MAX_TAPS, SCALABLE_REACH};
use crate::math::bounds::Bounds;
use crate::math::projection::Projection;

/// The texels per pixel that a tile for a turned or tilted glyph aims at.
const OBLIQUE_TEXELS: f32 = 3.6;

/// The most texels per pixel in a scalable tile. The least is 3.4, and it is sharpest at 4.
const SCALABLE_TEXELS: f32 = 5.4;

/// The longest footprint that the shader's taps can cover.
const MAX_FOOTPRINT_TEXELS: f32 = 2.0 * MAX_TAPS;

/// A tile is never made coarser than this share of its density for the sake of its footprint. One
/// texel would then span over a pixel, and the glyph would spread into a grey cloud.
const MIN_COARSENING: f32 = 0.25;

/// How an em lies on screen.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scale {
    /// The most pixels per em along each of its axes.
    pub(crate) px_per_em: Vec2,
    /// The longest step in ems that one pixel right, and one down, makes.
    pixel: Mat2,
    /// From a pixel's centre to its farthest corner, in ems.
    pub(crate) reach_em: f32,
    /// Whether the scale is the same all over, with the em's axes along the screen's.
    pub(crate) is_flat: bool,
    /// The share of its density at which a tile's footprint is within the shader's taps.
    coarsening: f32,
    /// The density of the scalable tile for this size.
    pub(crate) scalable_density: Vec2,
    /// Whether four taps of that tile cover a pixel.
    pub(crate) suits_four_taps: bool,
}

/// The longer side of a pixel's footprint, in texels.
fn footprint(pixel: Mat2, density: Vec2) -> f32 {
    longer(pixel.x_axis * density, pixel.y_axis * density)
}

/// The length of the longer of two vectors.
fn longer(a: Vec2, b: Vec2) -> f32 {
    a.length_squared().max(b.length_squared()).sqrt()
}

/// The nearest density at or below one, of three steps in every two octaves. With one step in an
/// octave, the coarsest tiles would be visibly softer than the rest.
#[inline]
fn step_below(density: f32) -> f32 {
    /// The bits of an `f32` that hold its exponent, but for the lowest.
    const EVEN_EXPONENT: u32 = 0x7F00_0000;
    /// The powers 1/3 and 2/3 of four.
    const STEPS: [f32; 2] = [1.587_401, 2.519_842];
    let base = f32::from_bits(density.to_bits() & EVEN_EXPONENT);
    let mut steps = STEPS.into_iter().map(|step| base * step);
    steps.rfind(|&step| step <= density).unwrap_or(base)
}

impl Scale {
    #[inline]
    fn new(px_per_em: Vec2, pixel: Mat2, is_flat: bool) -> Self {
        let (x, y) = (pixel.x_axis, pixel.y_axis);
        let coarsening =
            (MAX_FOOTPRINT_TEXELS / footprint(pixel, px_per_em * OBLIQUE_TEXELS)).min(1.0);
        let finest = px_per_em * SCALABLE_TEXELS * coarsening.max(MIN_COARSENING);
        let scalable_density = finest.map(step_below);
        Self {
            px_per_em,
            pixel,
            reach_em: 0.5 * longer(x + y, x - y),
            is_flat,
            coarsening,
            scalable_density,
            suits_four_taps: footprint(pixel, scalable_density) <= 4.0 * SCALABLE_REACH,
        }
    }

    /// `None` if the em is squashed to a line.
    #[inline]
    pub(crate) fn uniform(to_pixels: Mat2, is_uniform: bool) -> Option<Self> {
        /// A glyph that leans by less than this counts as upright.
        const LEAN: f32 = 1e-3;
        /// Axes this nearly parallel are parallel but for rounding.
        const SINGULAR: f32 = 1e-6;
        let px_per_em = Vec2::new(to_pixels.x_axis.length(), to_pixels.y_axis.length());
        let is_flat = is_uniform
            && [to_pixels.x_axis, to_pixels.y_axis]
                .iter()
                .all(|axis| axis.abs().min_element() <= LEAN * axis.abs().max_element());
        let area = to_pixels.determinant().abs();
        (area.is_normal() && area > SINGULAR * px_per_em.element_product())
            .then(|| Self::new(px_per_em, to_pixels.inverse(), is_flat))
    }

    /// The scale over a box of ems, where it may vary.
    pub(crate) fn over(
        bounds_em: Bounds,
        to_plane: &Affine2,
        projection: &Projection<'_>,
    ) -> Option<Self> {
        /// Up to this much variation, the middle stands for the whole.
        const EVEN: f32 = 0.1;
        let at = |point: Vec2| {
            let to_pixels = projection.jacobian(to_plane.transform_point2(point))?;
            Self::uniform(to_pixels * to_plane.matrix2, false)
        };
        if projection.unevenness(bounds_em.transformed(to_plane)) < EVEN {
            return at(bounds_em.center());
        }
        let [a, b, c, d] = bounds_em.corners();
        let samples = [a, b, c, d, bounds_em.center()].map(at);
        let seen = || samples.iter().flatten();
        let worst = seen().max_by(|a, b| a.reach_em.total_cmp(&b.reach_em))?;
        // A glyph that passes the eye grows without bound.
        let px_per_em = if samples.iter().all(Option::is_some) || projection.grid.is_some() {
            seen().fold(Vec2::ZERO, |most, sample| most.max(sample.px_per_em))
        } else {
            Vec2::INFINITY
        };
        Some(Self::new(px_per_em, worst.pixel, false))
    }

    /// The density for a tile at rest that is filtered as it is drawn.
    pub(crate) fn oblique_density(&self) -> Vec2 {
        let coarsening = self.coarsening.max(MIN_COARSENING);
        round(self.px_per_em * OBLIQUE_TEXELS * coarsening, 1)
    }

    /// Whether a pixel's footprint is too long for any tile. On a curved surface it grows without
    /// bound towards the silhouette, between the points where it was measured.
    pub(crate) fn is_too_sheared(&self, is_curved: bool) -> bool {
        let margin = if is_curved { 2.0 } else { 1.0 };
        self.coarsening < margin * MIN_COARSENING
    }

    /// Whether a pixel covers about a square of the em.
    pub(crate) fn is_square(&self) -> bool {
        const TOLERANCE: f32 = 1.1;
        self.reach_em * self.px_per_em.max_element() < TOLERANCE * std::f32::consts::FRAC_1_SQRT_2
    }
}

/// Rounds to a few bits of mantissa, so that nearly equal sizes share a tile.
pub(crate) fn round(density: Vec2, bits: u32) -> Vec2 {
    let dropped = f32::MANTISSA_DIGITS - 1 - bits;
    density
        .map(|value| f32::from_bits((value.to_bits() + (1 << (dropped - 1))) >> dropped << dropped))
}
