//! Chooses between a mesh and a tile for each glyph, by its size on screen.

use glam::{Affine2, Mat2, Vec2};

use crate::Mode;
use crate::math::bounds::Bounds;
use crate::math::projection::Projection;
use crate::picture::{Body, Source};
use crate::raster::tile::{Filter, TEXELS_PER_PIXEL, TileSpec};
use crate::retained::draw::PlacedPicture;
use crate::retained::resident::Viewing;

/// An outline is drawn as a mesh from this many pixels per em, in its most squeezed direction. A
/// narrow fringe is wide enough from here up.
const MESH_PX_PER_EM: f32 = 72.0;

/// The same for an upright text of many glyphs. It uses each tile many times, and its meshes would
/// come to tens of thousands of triangles.
const LONG_TEXT_MESH_PX_PER_EM: f32 = 136.0;
const LONG_TEXT_GLYPHS: usize = 128;

/// The same for the layers of a colour glyph.
const LAYERS_PX_PER_EM: f32 = 80.0;

/// The texels per pixel that a tile for a turned or tilted glyph aims at.
const OBLIQUE_TEXELS: f32 = 3.6;

/// The texels per pixel at which one tap of a colour tile is about a pixel's mean.
const FLAT_COLOR_TEXELS: f32 = 2.0;

/// The longest footprint that the taps of `filter_tile` in `quad.wgsl` can cover.
const MAX_FOOTPRINT_TEXELS: f32 = 12.0;

/// A blurred tile has this many texels in a standard deviation, which looks smooth at any zoom.
const TEXELS_PER_SIGMA: f32 = 3.0;

const MAX_TILE_SIDE: f32 = 1000.0;
const MAX_TILE_TEXELS: f32 = 200_000.0;

/// A page's side, less room for the border.
pub(crate) const MAX_BITMAP_TILE: f32 = 2040.0;

/// What a glyph needs from the atlas.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Representation {
    Nothing,
    /// The mesh of its outline, or those of its layers.
    Meshes,
    /// A tile, and whether one tap of it is enough.
    Tile(TileSpec, bool),
}

/// How an em lies on screen.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scale {
    /// The most pixels per em along each of its axes.
    px_per_em: Vec2,
    /// The longest step in ems that one pixel right, and one down, makes.
    pixel: Mat2,
    /// Whether the scale is the same all over, with the em's axes along the screen's.
    is_flat: bool,
}

impl Scale {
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
        (area.is_normal() && area > SINGULAR * px_per_em.element_product()).then(|| Self {
            px_per_em,
            pixel: to_pixels.inverse(),
            is_flat,
        })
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
            Self::uniform(
                projection.jacobian(to_plane.transform_point2(point))? * to_plane.matrix2,
                false,
            )
        };
        if projection.unevenness(bounds_em.transformed(to_plane)) < EVEN {
            return at(bounds_em.center());
        }
        let samples = bounds_em
            .corners()
            .into_iter()
            .chain([bounds_em.center()])
            .map(at);
        let (mut is_whole, mut worst) = (true, None::<Self>);
        for sample in samples {
            is_whole &= sample.is_some();
            worst = worst.into_iter().chain(sample).reduce(|a, b| Self {
                px_per_em: a.px_per_em.max(b.px_per_em),
                ..if a.reach_em() > b.reach_em() { a } else { b }
            });
        }
        // A glyph that passes the eye grows without bound.
        worst.map(|scale| {
            if is_whole || projection.grid.is_some() {
                scale
            } else {
                Self {
                    px_per_em: Vec2::INFINITY,
                    ..scale
                }
            }
        })
    }

    /// From a pixel's centre to its farthest corner, in ems.
    pub(crate) fn reach_em(&self) -> f32 {
        let (x, y) = (self.pixel.x_axis, self.pixel.y_axis);
        0.5 * (x + y)
            .length_squared()
            .max((x - y).length_squared())
            .sqrt()
    }

    /// The density for a tile that is filtered as it is drawn.
    fn oblique_density(&self) -> Vec2 {
        let wanted = self.px_per_em * OBLIQUE_TEXELS;
        let footprint = (self.pixel.x_axis * wanted)
            .length()
            .max((self.pixel.y_axis * wanted).length());
        round(wanted * (MAX_FOOTPRINT_TEXELS / footprint).min(1.0), 1)
    }
}

/// Rounds to a few bits of mantissa, so that nearly equal sizes share a tile.
fn round(density: Vec2, bits: u32) -> Vec2 {
    let dropped = f32::MANTISSA_DIGITS - 1 - bits;
    density
        .map(|value| f32::from_bits((value.to_bits() + (1 << (dropped - 1))) >> dropped << dropped))
}

/// `colors` stands for the palette and text colour, where they matter.
pub(crate) fn choose(
    placed: &PlacedPicture,
    scale: &Scale,
    viewing: &Viewing<'_>,
    colors: u64,
) -> Representation {
    /// A glyph that covers less of a pixel than this cannot change an 8-bit value.
    const INVISIBLE_PX: f32 = 1.0 / 1024.0;
    let (size, blur_em) = (placed.bounds_em().size(), placed.placement.blur_em);
    if (size * scale.px_per_em).element_product() < INVISIBLE_PX
        && placed.picture.screen_stroke().is_none()
    {
        return Representation::Nothing;
    }
    let fits = |density: Vec2| {
        (size * density).max_element() <= MAX_TILE_SIDE
            && (size * density).element_product() <= MAX_TILE_TEXELS
    };
    let is_small = |limit: f32| {
        viewing.mode == Mode::Auto
            && scale.reach_em() * viewing.reach_factor * limit > std::f32::consts::FRAC_1_SQRT_2
    };
    let tile = |density: Vec2, filter: Filter, is_flat: bool| {
        Representation::Tile(TileSpec::new(density, filter), is_flat)
    };
    // Where only a tile will do, it is as fine as it can be.
    let capped = |side: f32| {
        let most = round(0.75 * side / size, 1);
        if scale.px_per_em.is_finite() {
            scale.oblique_density().min(most)
        } else {
            most
        }
    };
    let color_density = || {
        if scale.is_flat {
            round(scale.px_per_em * FLAT_COLOR_TEXELS, 3)
        } else {
            scale.oblique_density()
        }
    };
    let mesh_px_per_em = if scale.is_flat && viewing.glyph_count >= LONG_TEXT_GLYPHS {
        LONG_TEXT_MESH_PX_PER_EM
    } else {
        MESH_PX_PER_EM
    };
    match &placed.picture.body {
        _ if blur_em > 0.0 => {
            let smooth = round(Vec2::splat(TEXELS_PER_SIGMA / blur_em), 1);
            let density = capped(MAX_TILE_SIDE).min(smooth);
            // A blur of a pixel or more has already done what the taps would.
            tile(
                density,
                Filter::Blur(blur_em.to_bits()),
                blur_em > 2.0 * scale.reach_em(),
            )
        }
        Body::Mask => tile(capped(MAX_TILE_SIDE / 2.0), Filter::Area, false),
        Body::Bitmap if scale.is_flat && fits(color_density()) => {
            tile(color_density(), Filter::Color(0), true)
        }
        Body::Bitmap => tile(capped(MAX_BITMAP_TILE), Filter::Color(0), false),
        Body::ColorGlyph(_) if is_small(LAYERS_PX_PER_EM) && fits(color_density()) => {
            tile(color_density(), Filter::Color(colors), scale.is_flat)
        }
        // A rectangle's four segments are cheaper than a tile for each length of rule.
        Body::Path(_)
            if is_small(mesh_px_per_em)
                && !matches!(placed.picture.key.source, Source::Rect(_)) =>
        {
            let (density, filter) = match scale.is_flat {
                true => (
                    round(scale.px_per_em * TEXELS_PER_PIXEL as f32, 5),
                    Filter::Pixel,
                ),
                false => (scale.oblique_density(), Filter::Area),
            };
            if fits(density) {
                tile(density, filter, scale.is_flat)
            } else {
                Representation::Meshes
            }
        }
        Body::Path(_) | Body::ColorGlyph(_) | Body::ScreenStroke => Representation::Meshes,
    }
}
