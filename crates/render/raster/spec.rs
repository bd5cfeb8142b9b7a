//! The kinds of tile, and their sizes.
//!
//! Every tile has at least one empty texel on each side. Its rows run upwards, as y does in ems.

use glam::{UVec2, Vec2};

use crate::abi::variant::Features;
use crate::abi::{DISTANCE_RANGE, SCALABLE_REACH};
use crate::math::bounds::Bounds;
use crate::math::convert::{byte, whole};
use crate::picture::Growth;
use crate::picture::placement::BLUR_REACH;

/// The texels along each pixel of a [`Filter::Pixel`] tile.
pub(crate) const TEXELS_PER_PIXEL: usize = 4;

/// The longest side of a bitmap's tile: WebGL 2's largest texture, less room for the border.
pub(crate) const MAX_BITMAP_TILE: f32 = 2040.0;

/// A distance tile holds this many texels either side of its band, which is over half a pixel.
pub(crate) const DISTANCE_MARGIN: f32 = 4.0;

/// One distance tile serves outlines whose widths differ by up to this many texels.
const DISTANCE_BAND: f32 = DISTANCE_RANGE - 2.0 * DISTANCE_MARGIN;

/// What a texel holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Filter {
    /// The coverage of a whole pixel centred on it, so that one tap gives any position.
    Pixel,
    /// The coverage of a square of two by two texels, so that four taps give a range of sizes.
    Scalable,
    /// The coverage of its own area.
    Area,
    /// Coverage under a Gaussian, with the bits of its standard deviation in ems.
    Blur(u32),
    /// The distance from the ink, so that four taps give any width of outline in the numbered band.
    Distance(u32),
    /// The colour of its own area. The number tells palettes and text colours apart.
    Color(u64),
}

/// How a [`Filter::Pixel`] tile is fitted to the device's pixels.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum Fit {
    #[default]
    None,
    /// Its texels line up with the pixels when the glyph's origin is on a whole one.
    Aligned,
    /// They do, and the outline is hinted too.
    Hinted,
}

/// Which of a picture's tiles is meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct TileSpec {
    /// The bits of the texels per em along x and y.
    density: [u32; 2],
    pub(crate) filter: Filter,
    pub(crate) growth: Growth,
    pub(crate) fit: Fit,
}

pub(crate) struct TileImage {
    pub(crate) size: UVec2,
    /// From the centre of the first texel to that of the last, in ems.
    pub(crate) span: Bounds,
    /// One byte of coverage or four of premultiplied sRGB for each texel.
    pub(crate) bytes: Vec<u8>,
}

/// The distance in texels at which a band's tile holds 0.
pub(crate) fn band_reach(band: u32) -> f32 {
    (band as f32 + 1.0) * DISTANCE_BAND + DISTANCE_MARGIN
}

impl TileSpec {
    pub(crate) fn new(density: Vec2, filter: Filter, growth: Growth) -> Self {
        Self {
            density: density.to_array().map(f32::to_bits),
            filter,
            growth,
            fit: Fit::None,
        }
    }

    pub(crate) fn fitted(self, fit: Fit) -> Self {
        Self { fit, ..self }
    }

    /// The distance tile that serves a round outline of `width_em`.
    pub(crate) fn distance(density: f32, width_em: f32) -> Self {
        let band = whole(width_em * density / DISTANCE_BAND);
        Self::new(Vec2::splat(density), Filter::Distance(band), Growth::NONE)
    }

    pub(crate) fn density(self) -> Vec2 {
        self.density.map(f32::from_bits).into()
    }

    pub(crate) fn is_color(self) -> bool {
        matches!(self.filter, Filter::Color(_))
    }

    /// For a distance tile, the byte at the edge of an outline of `width_em`.
    pub(crate) fn level(self, width_em: f32) -> u8 {
        let Filter::Distance(band) = self.filter else {
            return 0;
        };
        let inward = band_reach(band) - width_em * self.density().x;
        byte(inward.clamp(DISTANCE_MARGIN, DISTANCE_RANGE - DISTANCE_MARGIN) / DISTANCE_RANGE)
    }

    /// How to draw it. `is_oblique` says that a pixel's footprint needs more than the usual taps.
    pub(crate) fn features(self, is_oblique: bool) -> Features {
        let taps = if is_oblique {
            Features::OBLIQUE
        } else {
            Features::empty()
        };
        Features::TILE
            | match self.filter {
                Filter::Pixel => Features::empty(),
                Filter::Distance(_) => Features::SCALABLE | Features::DISTANCE,
                Filter::Scalable => Features::SCALABLE | taps,
                Filter::Area | Filter::Blur(_) => taps,
                Filter::Color(_) => Features::COLOR_TILE | taps,
            }
    }

    /// How badly this tile would stand in for another, in octaves of size. `None` if it shows
    /// something else, such as an outline for a fill.
    pub(crate) fn mismatch(self, wanted: Self) -> Option<f32> {
        let is_close = |a: f32, b: f32| (a - b).abs() <= 0.25 * a.max(b);
        let is_alike = match (self.filter, wanted.filter) {
            (Filter::Blur(a), Filter::Blur(b)) => is_close(f32::from_bits(a), f32::from_bits(b)),
            (
                Filter::Pixel | Filter::Scalable | Filter::Area,
                Filter::Pixel | Filter::Scalable | Filter::Area,
            ) => true,
            (Filter::Distance(_), _) => false,
            (a, b) => a == b,
        };
        (is_alike && is_close(self.growth.distance_em(), wanted.growth.distance_em())).then(|| {
            (self.density() / wanted.density())
                .map(f32::log2)
                .abs()
                .max_element()
        })
    }

    /// The texels on each side of the ink that the filter needs to spread into.
    pub(crate) fn margin(self) -> UVec2 {
        let spread = match self.filter {
            Filter::Blur(bits) => BLUR_REACH * f32::from_bits(bits) * self.density(),
            // The quad must reach as far as any tap finds ink, and its taps reach as far again.
            Filter::Scalable => Vec2::splat(2.0 * SCALABLE_REACH),
            Filter::Distance(band) => Vec2::splat(band_reach(band)),
            Filter::Pixel | Filter::Area | Filter::Color(_) => Vec2::ZERO,
        };
        spread.ceil().as_uvec2().saturating_add(UVec2::ONE)
    }

    /// A tile around `bounds` with no texels yet.
    pub(crate) fn blank(self, mut bounds: Bounds) -> TileImage {
        if self.fit != Fit::None {
            bounds.min = (bounds.min * self.density()).floor() / self.density();
        }
        let (texel, margin) = (self.density().recip(), self.margin());
        let size = (bounds.size() * self.density())
            .ceil()
            .as_uvec2()
            .max(UVec2::ONE)
            + 2 * margin;
        let min = bounds.min - (margin.as_vec2() - 0.5) * texel;
        TileImage {
            size,
            span: Bounds {
                min,
                max: min + (size - 1).as_vec2() * texel,
            },
            bytes: Vec::new(),
        }
    }
}
