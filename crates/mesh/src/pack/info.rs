//! What a renderer needs to know of a packed mesh, and which shader each triangle takes.

use std::ops::Range;

use kurbo::Rect;

use crate::Route;
use crate::geometry::index;

/// What a renderer needs to know of a packed mesh to draw it.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct MeshInfo {
    /// The box around the ink, in ems with y up.
    pub bounds: Rect,
    /// How many triangles there are.
    pub triangle_count: u32,
    /// The triangles are exact while a pixel's corners are within this of its centre, in ems.
    pub reach_em: f32,
    /// How the mesh came about.
    pub route: Route,
    /// Whether it has quartics or quintics. Their hulls always count as crowded.
    pub has_polynomials: bool,
    /// The first triangles need their lists when a pixel reaches past these distances, in rising order.
    pub(super) limits_em: Vec<f32>,
    /// Whether the others are drawn from their joints, and not from their lanes.
    pub(super) has_joints: bool,
    pub(super) triangles_at: u32,
}

/// How some triangles find their coverage. It is no part of the public interface.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// From the two sides of one joint.
    Joints,
    /// From the four nearest segments.
    Lanes,
    /// From a list of all the segments nearby.
    Lists,
}

impl MeshInfo {
    /// How many triangles, from the first, are too crowded with segments within `distance_em` to be
    /// drawn without their lists.
    pub fn crowded_count(&self, distance_em: f32) -> u32 {
        index(self.limits_em.partition_point(|&limit| limit < distance_em))
    }

    /// The offset of its triangles among its texels. This is no part of the public interface.
    #[doc(hidden)]
    pub fn triangles_at(&self) -> u32 {
        self.triangles_at
    }

    /// The triangles to draw by each method, for pixels whose corners are `reach_em` from their
    /// centres. A range may be empty. This is no part of the public interface.
    #[doc(hidden)]
    pub fn methods(&self, reach_em: f32) -> [(Method, Range<u32>); 2] {
        let crowded = self.crowded_count(reach_em);
        let usual = if self.has_joints {
            Method::Joints
        } else {
            Method::Lanes
        };
        [
            (usual, crowded..self.triangle_count),
            (Method::Lists, 0..crowded),
        ]
    }
}
