//! Chooses between a mesh and each kind of tile for a picture, by how it lies on screen.

use curvetext_mesh::{Extrusion, Fringe};
use glam::Vec2;
use kurbo::Join;

use super::scale::{Scale, round};
use crate::Mode;
use crate::atlas::lease::Representation;
use crate::math::grid::Grid;
use crate::picture::content::Change;
use crate::picture::placement::PlacedPicture;
use crate::picture::{Body, Growth, MeshSpec, SolidSpec, Source};
use crate::raster::spec::{Filter, Fit, MAX_BITMAP_TILE, TEXELS_PER_PIXEL, TileSpec};

/// An outline is drawn as a mesh from this many pixels per em, in its most squeezed direction. A
/// narrow fringe is wide enough from here up.
const MESH_PX_PER_EM: f32 = 72.0;

/// A wide fringe is wide enough from here up.
const WIDE_FRINGE_PX_PER_EM: f32 = 32.0;

/// Meshes start here for an upright text of many glyphs. It uses each tile many times, and its meshes
/// would come to tens of thousands of triangles.
const LONG_TEXT_MESH_PX_PER_EM: f32 = 136.0;
const LONG_TEXT_GLYPHS: usize = 128;

/// The same for a colour glyph.
const COLOR_MESH_PX_PER_EM: f32 = 80.0;

/// The texels per pixel at which one tap of a colour tile is about a pixel's mean.
const FLAT_COLOR_TEXELS: f32 = 2.0;

/// One tap can miss that mean by a quarter. Below this many pixels per em, that would show when a
/// colour glyph starts or stops zooming, and more taps cost little.
const ONE_COLOR_TAP_PX_PER_EM: f32 = 24.0;

/// A blurred tile has this many texels in a standard deviation, which looks smooth at any zoom.
const TEXELS_PER_SIGMA: f32 = 3.0;

/// The ink of a tile is at most this many texels across, which leaves a page room for its margins.
const MAX_TILE_SIDE: f32 = 960.0;
const MAX_TILE_TEXELS: f32 = 200_000.0;

/// What a choice depends on, beyond the picture and its scale.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Criteria {
    pub(crate) mode: Mode,
    /// How many fills the text has.
    pub(crate) glyph_count: usize,
    /// The size at which the caller wants tiles to end, in pixels per em.
    pub(crate) max_tile_px: Option<u16>,
    /// How much farther than its corners a pixel reaches, under MSAA.
    pub(crate) reach_factor: f32,
    pub(crate) fit: Fit,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Choice {
    pub(crate) representation: Representation,
    /// Whether a tile needs more than its usual taps.
    pub(crate) is_oblique: bool,
}

impl Choice {
    fn new(representation: Representation, is_oblique: bool) -> Option<Self> {
        Some(Self {
            representation,
            is_oblique,
        })
    }
}

/// `None` for a picture that is too small to be seen. `colors` tells the tiles of a colour glyph
/// apart. For whatever `change` names, the choice is one that nearby values share.
#[inline]
pub(crate) fn choose(
    placed: &PlacedPicture,
    scale: &Scale,
    criteria: &Criteria,
    grid: Option<&Grid>,
    colors: u64,
    change: Change,
) -> Option<Choice> {
    /// A glyph that covers less of a pixel than this cannot change an 8-bit value.
    const INVISIBLE_PX: f32 = 1.0 / 1024.0;
    let (picture, size) = (&*placed.picture, placed.bounds_em().size());
    if (size * scale.px_per_em).element_product() < INVISIBLE_PX
        && picture.screen_stroke().is_none()
    {
        return None;
    }
    let (mut growth, mut blur_em) = (placed.placement.growth, placed.placement.blur_em);
    if change.width {
        if let Some(spec) = distance_tile(placed, scale, criteria) {
            return Choice::new(Representation::Tile(spec), false);
        }
        (growth, blur_em) = stepped(growth, blur_em, scale);
    }
    let tile = |density, filter, is_oblique| {
        let spec = TileSpec::new(density, filter, growth);
        Choice::new(Representation::Tile(spec), is_oblique)
    };
    let fits = |density| fits(size * density, criteria);
    let least_px_per_em =
        std::f32::consts::FRAC_1_SQRT_2 / (scale.reach_em * criteria.reach_factor);
    let is_small = |usual: f32| {
        let limit = criteria.max_tile_px.map_or(usual, f32::from);
        criteria.mode == Mode::Auto
            && least_px_per_em < limit
            && !scale.is_too_sheared(grid.is_some())
    };
    let needs_taps = matches!(picture.body, Body::ColorGlyph(_))
        && scale.px_per_em.max_element() < ONE_COLOR_TAP_PX_PER_EM;
    let is_one_tap = scale.is_flat && !change.size && !needs_taps;
    let filtered = || {
        if change.size {
            scale.scalable_density
        } else {
            scale.oblique_density()
        }
    };
    // Where only a tile will do, it is as fine as it can be.
    let capped = |side: f32| {
        let most = round(0.75 * side / size, 1);
        if scale.px_per_em.is_finite() {
            filtered().min(most)
        } else {
            most
        }
    };
    let color_density = || {
        if is_one_tap {
            round(scale.px_per_em * FLAT_COLOR_TEXELS, 3)
        } else {
            filtered()
        }
    };
    let mesh_px_per_em = if scale.is_flat && criteria.glyph_count >= LONG_TEXT_GLYPHS {
        LONG_TEXT_MESH_PX_PER_EM
    } else {
        MESH_PX_PER_EM
    };
    match &picture.body {
        _ if blur_em > 0.0 => {
            let density =
                capped(MAX_TILE_SIDE).min(round(Vec2::splat(TEXELS_PER_SIGMA / blur_em), 1));
            // A blur of a pixel or more has already done what the taps would.
            let is_oblique = blur_em <= 2.0 * scale.reach_em;
            return tile(density, Filter::Blur(blur_em.to_bits()), is_oblique);
        }
        Body::Mask => return tile(capped(MAX_TILE_SIDE / 2.0), Filter::Area, true),
        Body::Bitmap if is_one_tap && fits(color_density()) => {
            return tile(color_density(), Filter::Color(0), false);
        }
        Body::Bitmap => return tile(capped(MAX_BITMAP_TILE), Filter::Color(0), true),
        Body::ColorGlyph(_) if is_small(COLOR_MESH_PX_PER_EM) && fits(color_density()) => {
            return tile(color_density(), Filter::Color(colors), !is_one_tap);
        }
        Body::Path(_) if is_small(mesh_px_per_em) && !needs_exact_area(placed) => {
            let texels_per_em = scale.px_per_em * TEXELS_PER_PIXEL as f32;
            // A fitted tile must have just its glyph's size, and not one that is nearly so.
            let exact = round(texels_per_em, 14);
            if criteria.fit != Fit::None && is_one_tap && fits(exact) {
                let spec = TileSpec::new(exact, Filter::Pixel, growth).fitted(criteria.fit);
                return Choice::new(Representation::Tile(spec), false);
            }
            let (density, filter, is_oblique) = if change.size {
                (filtered(), Filter::Scalable, !scale.suits_four_taps)
            } else if scale.is_flat {
                (round(texels_per_em, 5), Filter::Pixel, false)
            } else {
                (filtered(), Filter::Area, true)
            };
            if fits(density) {
                return tile(density, filter, is_oblique);
            }
        }
        Body::Path(_) | Body::ColorGlyph(_) | Body::ScreenStroke => {}
    }
    // A large glyph that is squeezed can be too tall for a tile and too thin for a narrow fringe. With a
    // wide one it is still drawn as triangles, and not from all its segments.
    let is_squeezed = least_px_per_em >= WIDE_FRINGE_PX_PER_EM
        && matches!(picture.body, Body::Path(_))
        && !needs_exact_area(placed);
    let is_low = |px| f32::from(px) < MESH_PX_PER_EM;
    let has_small_meshes = criteria.mode == Mode::Mesh || criteria.max_tile_px.is_some_and(is_low);
    let fringe = if least_px_per_em < MESH_PX_PER_EM && (has_small_meshes || is_squeezed) {
        Fringe::Wide
    } else {
        Fringe::Narrow
    };
    let spec = MeshSpec {
        growth,
        dice: grid.map_or(0, |grid| dice(grid, placed)),
        fringe,
        solid: None,
    };
    Choice::new(Representation::Mesh(spec), false)
}

/// The solid of a picture that is extruded. It is the same from anywhere, even edge on.
pub(crate) fn choose_solid(placed: &PlacedPicture, extrusion: &Extrusion) -> Option<Choice> {
    let em_px = placed.placement.solid_em_px;
    let is_path = matches!(placed.picture.body, Body::Path(_));
    if em_px <= 0.0 || placed.placement.opacity <= 0.0 || !is_path {
        return None;
    }
    let spec = MeshSpec {
        solid: Some(SolidSpec::new(extrusion, em_px)),
        ..MeshSpec::default()
    };
    Choice::new(Representation::Mesh(spec), false)
}

/// A rectangle's four segments are cheaper than a tile for each length of rule. And the coverage of
/// two tiles that abut does not quite add up to one.
fn needs_exact_area(placed: &PlacedPicture) -> bool {
    let sides = placed.picture.sides.as_deref();
    matches!(placed.picture.key.source, Source::Rect(_))
        || (placed.placement.abuts && sides.is_some_and(|sides| sides.is_simple))
}

/// Whether a tile of so many texels is small enough. A caller's own limit lets it fill a page.
fn fits(texels: Vec2, criteria: &Criteria) -> bool {
    texels.max_element() <= MAX_TILE_SIDE
        && (texels.element_product() <= MAX_TILE_TEXELS || criteria.max_tile_px.is_some())
}

/// The one tile that serves a changing outline, if it is round, sharp and seen about face on.
fn distance_tile(placed: &PlacedPicture, scale: &Scale, criteria: &Criteria) -> Option<TileSpec> {
    let (growth, size) = (placed.placement.growth, placed.bounds_em().size());
    let is_suitable = criteria.mode == Mode::Auto
        && matches!(placed.picture.body, Body::Path(_))
        && growth != Growth::NONE
        && growth.join() == Join::Round
        && placed.placement.blur_em == 0.0
        && scale.is_square();
    // Distances are smooth, so a large glyph can do with half the texels.
    let finest = scale.scalable_density.max_element();
    let density = [finest, finest / 2.0]
        .into_iter()
        .find(|&density| is_suitable && fits(size * density, criteria))?;
    Some(TileSpec::distance(density, growth.distance_em()))
}

/// Rounds a changing width and blur to steps that are too small to see, so that each comes again.
fn stepped(growth: Growth, blur_em: f32, scale: &Scale) -> (Growth, f32) {
    const BLURS_PER_OCTAVE: f32 = 12.0;
    /// A step of width in texels, which is under 1/16 pixel. Under a blur it can be longer.
    const STEP_TEXELS: f32 = 0.21;
    const STEPS_PER_SIGMA: f32 = 8.0;
    let blur_em = ((blur_em.log2() * BLURS_PER_OCTAVE).round() / BLURS_PER_OCTAVE).exp2();
    let step_em = (STEP_TEXELS / scale.scalable_density.max_element().min(1e6))
        .max(blur_em / STEPS_PER_SIGMA);
    let distance_em = (growth.distance_em() / step_em).round() * step_em;
    (Growth::new(distance_em, growth.join()), blur_em)
}

/// The longest edge for a mesh on a grid, as in [`MeshSpec`].
fn dice(grid: &Grid, placed: &PlacedPicture) -> u32 {
    /// A picture is cut into no more than about this many parts each way.
    const MAX_CUTS: f32 = 128.0;
    let axes = placed.placement.to_plane.matrix2;
    let px_per_em = axes.x_axis.length().max(axes.y_axis.length());
    let size = placed.bounds_em().size().length();
    let edge = (grid.max_edge_px / px_per_em).max(size / MAX_CUTS);
    if edge > 2.0 * size {
        0
    } else {
        edge.log2().floor().exp2().to_bits()
    }
}
