//! Where instances go, from which plane, and in what ink.

use glam::{Vec2, Vec4};
use wgpu::TextureFormat;

use super::batch::Images;
use crate::abi::variant::{Blend, Features};
use crate::math::bounds::Bounds;
use crate::math::projection::Projection;
use crate::{Draw, Problem, View};

/// Where instances go: the caller's pass, a layer or a tile.
#[derive(Clone, Copy)]
pub(crate) struct Dest {
    pub(super) pass: u32,
    /// Its region of the pass. The caller's pass has none.
    pub(super) region: Option<u32>,
    pub(super) format: TextureFormat,
    /// From the view's pixels to the attachment's.
    pub(super) offset: Vec2,
    /// The pixels of the view that it holds.
    pub(crate) visible: Bounds,
    /// Whether what is drawn may reach past `visible`, into a neighbour.
    pub(super) must_clip: bool,
}

/// What is cut from a text, pixel by pixel.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Clips {
    pub(crate) screen: Option<Bounds>,
    pub(crate) plane: Option<Bounds>,
    /// The size of a pixel on the plane at which the text has faded away.
    pub(crate) fade: Option<f32>,
    /// 1 to keep only what faces the eye, -1 for the opposite, and 0 for both.
    pub(crate) facing: f32,
}

impl Clips {
    /// Those that a draw asks for. `em_px` gives the size of its largest em.
    #[inline]
    pub(crate) fn of(draw: &Draw<'_>, view: &View, em_px: impl FnOnce() -> f32) -> Self {
        let effects = draw.effects();
        let [screen, plane] = view.clips(draw);
        let fade_px = effects.horizon_fade_px.filter(|&px| px > 0.0);
        Self {
            screen,
            plane,
            fade: fade_px.map(|px| em_px() / px),
            facing: f32::from(effects.culls_back),
        }
    }

    /// Those within a layer. The rest are applied when the layer joins the picture.
    pub(crate) fn facing(facing: f32) -> Self {
        Self {
            facing,
            ..Self::default()
        }
    }
}

/// A text plane, ready to be drawn from.
#[derive(Clone, Copy)]
pub(crate) struct Plane<'a> {
    pub(crate) projection: Projection<'a>,
    /// Where the grid's nodes are in the frame table.
    pub(crate) grid_address: u32,
}

impl<'a> From<Projection<'a>> for Plane<'a> {
    fn from(projection: Projection<'a>) -> Self {
        Self {
            projection,
            grid_address: 0,
        }
    }
}

/// A text plane with its header for one destination.
#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub(crate) plane: Plane<'a>,
    pub(crate) dest: Dest,
    pub(crate) header: u32,
    pub(crate) facing: f32,
    /// Those that all of its instances have.
    pub(super) features: Features,
    /// The number of the caller's material in this frame.
    pub(super) material: Option<u32>,
}

/// What shows through some instances. The default is their plain colour.
#[derive(Clone, Copy, Default)]
pub(crate) struct Brush {
    pub(super) features: Features,
    /// The textures that it reads.
    pub(super) images: Images,
}

impl Brush {
    pub(super) fn gradient() -> Self {
        let (features, images) = (Features::GRADIENT, Images::default());
        Self { features, images }
    }

    /// The caller's texture that has this number in the frame.
    pub(super) fn texture(number: u32) -> Self {
        let (features, mut images) = (Features::TEXTURE, Images::default());
        images.paint = Some(number);
        Self { features, images }
    }
}

/// How some instances are coloured and blended.
#[derive(Clone, Copy)]
pub(crate) struct Coloring {
    /// Premultiplied, in the destination's colour space.
    pub(crate) color: Vec4,
    pub(crate) blend: Blend,
    pub(crate) brush: Brush,
}

impl Coloring {
    pub(super) fn plain(color: Vec4, blend: Blend) -> Self {
        Self {
            color,
            blend,
            brush: Brush::default(),
        }
    }
}

/// Why something was not encoded. Whatever follows it still is.
pub(crate) enum Skipped {
    /// None of it would show.
    Unseen,
    Failed(Box<Problem>),
}

impl From<Problem> for Skipped {
    fn from(problem: Problem) -> Self {
        Self::Failed(Box::new(problem))
    }
}
