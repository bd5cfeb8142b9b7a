//! The pictures that the CPU makes, and how far a drawn one is from them.

use curvetext::glam::{Vec2, Vec4};
use curvetext::{Color, Image};

/// The size of every scene, in pixels.
pub(crate) const WIDTH: usize = 256;
pub(crate) const HEIGHT: usize = 128;
pub(crate) const SIZE: [u32; 2] = [256, 128];

#[expect(
    clippy::cast_possible_truncation,
    reason = "a picture needs no more precision"
)]
pub(crate) fn narrow(value: f64) -> f32 {
    value as f32
}

/// Rounds down, and takes what is negative to zero.
#[expect(clippy::cast_possible_truncation, reason = "that is its purpose")]
pub(crate) fn whole(value: f64) -> usize {
    value as usize
}

pub(crate) fn byte(share: f32) -> u8 {
    u8::try_from(whole(f64::from(share) * 255.0 + 0.5)).unwrap_or(u8::MAX)
}

pub(crate) fn premultiplied(color: Color) -> Vec4 {
    Vec4::from(color.with_alpha(1.0).to_array()) * color.a
}

/// Premultiplied, sRGB-encoded colours, row by row.
#[derive(Clone)]
pub(crate) struct Picture(pub(crate) Vec<Vec4>);

/// How far two pictures are apart, in 255ths.
#[derive(Clone, Copy)]
pub(crate) struct Error {
    /// The sum of all pixels' errors, for each pixel that differs from a neighbour.
    pub(crate) mean: f32,
    pub(crate) worst: f32,
}

impl Picture {
    pub(crate) fn clear() -> Self {
        Self(vec![Vec4::ZERO; WIDTH * HEIGHT])
    }

    pub(crate) fn of_image(image: &Image) -> Self {
        let color = |&[r, g, b, a]: &[u8; 4]| premultiplied(Color::rgba8(r, g, b, a));
        Self(image.pixels.iter().map(color).collect())
    }

    /// Blends a colour over it, which may differ with the place of a pixel's centre.
    pub(crate) fn painted(mut self, coverage: &[f32], color_at: impl Fn(Vec2) -> Vec4) -> Self {
        for (number, (pixel, share)) in self.0.iter_mut().zip(coverage).enumerate() {
            let centre = Vec2::new((number % WIDTH) as f32, (number / WIDTH) as f32) + 0.5;
            let ink = color_at(centre) * share;
            *pixel = ink + *pixel * (1.0 - ink.w);
        }
        self
    }

    pub(crate) fn filled(self, coverage: &[f32], color: Color) -> Self {
        self.painted(coverage, |_| premultiplied(color))
    }

    pub(crate) fn faded(self, opacity: f32) -> Self {
        Self(self.0.into_iter().map(|pixel| pixel * opacity).collect())
    }

    pub(crate) fn error_of(&self, drawn: &Self) -> Error {
        let apart = |a: &Vec4, b: &Vec4| 255.0 * (a - b).abs().max_element();
        let errors = || self.0.iter().zip(&drawn.0).map(|(a, b)| apart(a, b));
        let is_edge = |&at: &usize| {
            [1, WIDTH]
                .iter()
                .any(|step| apart(&self.0[at], &self.0[at + step]) > 0.5)
        };
        let edge_count = (0..self.0.len() - WIDTH).filter(is_edge).count();
        Error {
            mean: errors().sum::<f32>() / edge_count as f32,
            worst: errors().fold(0.0, f32::max),
        }
    }

    /// Its rows as opaque bytes, over a dark grey.
    pub(crate) fn rows(&self) -> impl Iterator<Item = Vec<[u8; 4]>> {
        const BACKGROUND: Vec4 = Vec4::new(0.15, 0.15, 0.15, 1.0);
        let shown = |pixel: &Vec4| (pixel + BACKGROUND * (1.0 - pixel.w)).to_array().map(byte);
        self.0
            .chunks(WIDTH)
            .map(move |row| row.iter().map(shown).collect())
    }
}

/// Blurs a coverage by a Gaussian.
pub(crate) fn blurred(coverage: &[f32], sigma: f32) -> Vec<f32> {
    let weight = |distance: usize| (-0.5 * (distance as f32 / sigma).powi(2)).exp();
    let reach = whole(f64::from(4.0 * sigma));
    let total: f32 = (0..=2 * reach).map(|tap| weight(tap.abs_diff(reach))).sum();
    let along = |values: &[f32], stride: usize, length: usize| -> Vec<f32> {
        let blur = |at: usize| {
            let place = at / stride % length;
            let taps = place.saturating_sub(reach)..length.min(place + reach + 1);
            let sum: f32 = taps
                .map(|tap| weight(tap.abs_diff(place)) * values[at + tap * stride - place * stride])
                .sum();
            sum / total
        };
        (0..values.len()).map(blur).collect()
    };
    along(&along(coverage, 1, WIDTH), WIDTH, HEIGHT)
}
