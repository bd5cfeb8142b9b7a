//! Names one of a picture's meshes: how far it is grown, diced and extruded.

use curvetext_mesh::{Bevel, Extrusion, Fringe};
use kurbo::Join;

/// How far an outline or a shadow reaches beyond its picture's ink.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Growth {
    /// The bits of the distance in ems.
    distance: u32,
    /// An index into `JOINS`, since kurbo's `Join` cannot be hashed.
    join: u8,
}

impl Growth {
    pub(crate) const NONE: Self = Self {
        distance: 0,
        join: 0,
    };

    pub(crate) fn new(distance_em: f32, join: Join) -> Self {
        let join = (0..)
            .zip(JOINS)
            .find(|known| known.1 == join)
            .map_or(0, |known| known.0);
        if distance_em > 0.0 {
            Self {
                distance: distance_em.to_bits(),
                join,
            }
        } else {
            Self::NONE
        }
    }

    pub(crate) fn distance_em(self) -> f32 {
        f32::from_bits(self.distance)
    }

    pub(crate) fn join(self) -> Join {
        JOINS[usize::from(self.join)]
    }

    /// The farthest that any ink can move, which for a mitre is its limit.
    pub(crate) fn reach_em(self) -> f32 {
        self.distance_em() * if self.join() == Join::Miter { 4.0 } else { 1.0 }
    }
}

const JOINS: [Join; 3] = [Join::Round, Join::Miter, Join::Bevel];

/// Which of a picture's meshes is meant.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct MeshSpec {
    pub(crate) growth: Growth,
    /// The bits of the longest edge in ems if the mesh is diced, or else 0.
    pub(crate) dice: u32,
    pub(crate) fringe: Fringe,
    pub(crate) solid: Option<SolidSpec>,
}

/// An extrusion in ems, as bits that can be hashed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct SolidSpec {
    /// The depth, the bevel's width, and the tolerance or 0.
    lengths: [u32; 3],
    bevel: Bevel,
    has_flat_back: bool,
}

impl SolidSpec {
    /// `extrusion` is in pixels, of which an em has `em_px`.
    pub(crate) fn new(extrusion: &Extrusion, em_px: f32) -> Self {
        let lengths = [
            extrusion.depth,
            extrusion.bevel_width,
            extrusion.tolerance.unwrap_or(0.0),
        ];
        Self {
            lengths: lengths.map(|px| (px / em_px).to_bits()),
            bevel: extrusion.bevel,
            has_flat_back: extrusion.has_flat_back,
        }
    }

    pub(super) fn extrusion(self) -> Extrusion {
        let [depth, width, tolerance] = self.lengths.map(f32::from_bits);
        let extrusion = Extrusion::new(depth)
            .bevel(width, self.bevel)
            .flat_back(self.has_flat_back);
        if tolerance > 0.0 {
            extrusion.tolerance(tolerance)
        } else {
            extrusion
        }
    }
}
