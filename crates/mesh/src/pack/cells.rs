//! Shares a triangle out among the joints at its corners, and finds the sizes at which that is right.
//!
//! A corner's *cell* is where its barycentric weight is the largest, of the corners that have one. A
//! pixel knows only its cell's joint. So it is right while no other segment is within its reach.

use glam::{Vec2, Vec4, Vec4Swizzles};
use kurbo::Point;

use super::joints::Joint;
use crate::geometry::narrow;
use crate::tolerance::GRAZING_SHARE;
use crate::{CurveClass, Mesh, Triangle, TriangleKind};

/// How a triangle is shared out.
#[derive(Clone, Copy, Default)]
pub(super) struct Cells {
    /// A bit for each corner that has a cell.
    pub(super) corners: u32,
    /// The largest pixel for which that is right, as the distance from its centre to its corner.
    pub(super) reach_em: f32,
}

/// A convex polygon of up to four corners, with one side in each lane.
#[derive(Clone, Copy)]
struct Polygon {
    x: Vec4,
    y: Vec4,
    dx: Vec4,
    dy: Vec4,
    /// One over each side's squared length.
    scale: Vec4,
}

impl Polygon {
    #[inline]
    fn new([a, b, c, d]: [Vec2; 4]) -> Self {
        let (x, y) = (Vec4::new(a.x, b.x, c.x, d.x), Vec4::new(a.y, b.y, c.y, d.y));
        let (dx, dy) = (
            Vec4::new(b.x, c.x, d.x, a.x) - x,
            Vec4::new(b.y, c.y, d.y, a.y) - y,
        );
        Self {
            x,
            y,
            dx,
            dy,
            scale: (dx * dx + dy * dy + f32::MIN_POSITIVE).recip(),
        }
    }

    /// Its box: the least x and y, and the negatives of the most.
    #[inline]
    fn bounds([a, b, c, d]: [Vec2; 4]) -> Vec4 {
        let both = |point: Vec2| Vec4::from((point, -point));
        both(a).min(both(b)).min(both(c).min(both(d)))
    }

    /// The squared distances of one of another's corners from each of its sides.
    #[inline]
    fn squares_to(&self, other: &Self, corner: usize) -> Vec4 {
        let (x, y) = (other.x[corner] - self.x, other.y[corner] - self.y);
        let along = ((x * self.dx + y * self.dy) * self.scale)
            .max(Vec4::ZERO)
            .min(Vec4::ONE);
        let (x, y) = (x - along * self.dx, y - along * self.dy);
        x * x + y * y
    }

    /// The squared distance from a hull that it does not cross.
    #[inline]
    fn square_from(&self, hull: &Self) -> f32 {
        let mut least = hull.squares_to(self, 3);
        for corner in 0..3 {
            least = least
                .min(hull.squares_to(self, corner))
                .min(self.squares_to(hull, corner));
        }
        least.min_element()
    }
}

pub(super) struct Divider<'a> {
    mesh: &'a Mesh,
    joints: &'a [Option<Joint>],
    points: Vec<Vec2>,
    /// `None` for a segment whose hull is not known.
    hulls: Vec<Option<Polygon>>,
    /// A box around all that is near enough to each hull to matter.
    zones: Vec<Vec4>,
}

impl<'a> Divider<'a> {
    pub(super) fn new(
        mesh: &'a Mesh,
        joints: &'a [Option<Joint>],
        hull_corners: &[[Option<u32>; 3]],
    ) -> Self {
        let vector = |point: &Point| Vec2::new(narrow(point.x), narrow(point.y));
        let points: Vec<_> = mesh.points.iter().map(vector).collect();
        let hull = |(&[start, end, apex], segment): (&[Option<u32>; 3], &crate::Segment)| {
            let is_known = apex.is_some() || segment.class() == CurveClass::Line;
            let apex = vector(&segment.apex());
            is_known.then_some([points[start? as usize], points[end? as usize], apex, apex])
        };
        let corners: Vec<_> = hull_corners.iter().zip(&mesh.segments).map(hull).collect();
        let margin = GRAZING_SHARE * narrow(mesh.reach_em);
        let zone = |hull: &Option<_>| {
            hull.map_or(Vec4::NEG_INFINITY, |hull| Polygon::bounds(hull) - margin)
        };
        let zones = corners.iter().map(zone).collect();
        let hulls = corners.iter().map(|hull| hull.map(Polygon::new)).collect();
        Self {
            mesh,
            joints,
            points,
            hulls,
            zones,
        }
    }

    /// The reach is 0 if the triangle cannot be drawn from its joints at any size.
    pub(super) fn divide(&self, triangle: &Triangle) -> Cells {
        let joints = triangle
            .corners
            .map(|corner| self.joints[corner as usize].as_ref());
        // An apex needs no cell if each other joint is an end of its curve, and one is.
        let is_known = |apex: &Joint| {
            let others = || {
                joints
                    .iter()
                    .flatten()
                    .filter(|joint| !std::ptr::eq(**joint, apex))
            };
            others().next().is_some()
                && others().all(|joint| joint.segments.contains(&apex.segments[0]))
        };
        let mut corners = 0;
        for (corner, joint) in joints.iter().enumerate() {
            corners |= u32::from(joint.is_some_and(|joint| !(joint.is_apex() && is_known(joint))))
                << corner;
        }
        // A triangle with no cell is drawn as paper.
        if corners == 0 && triangle.kind != TriangleKind::Outside {
            return Cells::default();
        }
        self.measure(triangle, joints, corners)
    }

    fn measure(&self, triangle: &Triangle, joints: [Option<&Joint>; 3], corners: u32) -> Cells {
        let at = triangle.corners.map(|corner| self.points[corner as usize]);
        let has_cell = |corner: usize| corners >> corner & 1 == 1;
        let centre = (at[0] + at[1] + at[2]) / 3.0;
        let mut reach_em = f32::INFINITY;
        for own in (0..3).filter(|&corner| has_cell(corner) || corners == 0 && corner == 0) {
            let [next, last] = [(own + 1) % 3, (own + 2) % 3].map(|other| {
                if has_cell(other) {
                    at[own].midpoint(at[other])
                } else {
                    at[other]
                }
            });
            let cell = [
                at[own],
                next,
                if corners == 7 { centre } else { next },
                last,
            ];
            let opposite_sides = Polygon::bounds(cell).zwxy();
            let known = joints[own].map_or([u32::MAX; 2], |joint| joint.segments);
            for &segment in self.mesh.neighbours_of(triangle) {
                let is_near = (self.zones[segment as usize] + opposite_sides)
                    .cmple(Vec4::ZERO)
                    .all();
                if is_near & (segment != known[0]) & (segment != known[1]) {
                    let hull = self.hulls[segment as usize].as_ref();
                    let square = hull.map_or(0.0, |hull| Polygon::new(cell).square_from(hull));
                    reach_em = reach_em.min(square.sqrt() / GRAZING_SHARE);
                }
            }
            // A pixel in a concave hull is so near its curve that the curve's bend does not matter.
            if let Some(joint) = joints[own].filter(|_| triangle.kind != TriangleKind::Concave) {
                reach_em = reach_em.min(joint.reach_em);
            }
        }
        Cells { corners, reach_em }
    }
}
