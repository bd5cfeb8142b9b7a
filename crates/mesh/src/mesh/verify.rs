//! Holds a mesh against its outline. Tests, fuzzing and `curvetext check` share this.
//!
//! The outline's side of the comparison is a winding number counted along a ray, over a polyline
//! that owes nothing to the mesher's pieces, hulls or regions.

use kurbo::{BezPath, ParamCurve, ParamCurveExtrema, ParamCurveNearest, Point, Rect};
use rustc_hash::FxHashSet;

use crate::geometry::bvh::Bvh;
use crate::geometry::polyline::Polyline;
use crate::geometry::{Convex, contours, orient};
use crate::region::unit_of;
use crate::segment::curve::Curve;
use crate::tolerance::FLATTENED_EM;
use crate::{Mesh, Route, TriangleKind};

/// A way in which a mesh is wrong. Points are in ems.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum MeshFault {
    /// A triangle is clockwise or has no area.
    #[error("the triangle at {0:.6} is clockwise or empty")]
    Inverted(Point),
    /// Two triangles cover one point.
    #[error("triangles overlap at {0:.6}")]
    Overlap(Point),
    /// The outline inks a point and the mesh does not.
    #[error("ink is missing at {0:.6}")]
    MissingInk(Point),
    /// The mesh inks a point and the outline does not.
    #[error("there is stray ink at {0:.6}")]
    StrayInk(Point),
    /// The mesh draws an edge where the outline has the same fill on both sides.
    #[error("there is a false edge at {0:.6}")]
    FalseEdge(Point),
    /// No triangle covers a point beside the border, so that it cannot be smoothed.
    #[error("the edge at {0:.6} has no triangle beside it")]
    BareEdge(Point),
}

impl Mesh {
    /// Checks that the triangles do not overlap and that they ink the non-zero region of
    /// `path_em`. It probes every triangle, and both sides of every curve of mesh and outline at
    /// 1/8192 em (1/4096 for a flattened mesh).
    ///
    /// # Errors
    /// The first fault that it finds.
    pub fn verify(&self, path_em: &BezPath) -> Result<(), MeshFault> {
        /// Parameters that no symmetry of a glyph favours.
        const ALONG: [f64; 4] = [0.071, 0.367, 0.641, 0.937];

        let unit = unit_of(path_em).unwrap_or(1.0);
        let tolerance = unit
            * FLATTENED_EM
            * if self.route == Route::Flattened {
                2.0
            } else {
                1.0
            };
        let curves: Vec<_> = contours(path_em)
            .into_iter()
            .flatten()
            .map(Curve::Plain)
            .collect();
        let reference = Polyline::new(path_em, tolerance / 8.0);
        let shapes: Vec<_> = self
            .triangles
            .iter()
            .map(|t| Convex::triangle(self.corners(t)))
            .collect();
        let bvh = Bvh::new(shapes.iter().map(Convex::bounds));

        // Whether the point is inked and whether it is covered; `None` if it is too near to tell.
        let probe = |point: Point| {
            if !point.is_finite() || reference.is_near(point, tolerance) {
                return Ok(None);
            }
            let (mut strictly, mut covered, mut inked) = (0, false, false);
            bvh.search(Rect::from_points(point, point), |i| {
                let [a, b, c] = self.corners(&self.triangles[i]);
                let least = orient(a, b, point)
                    .min(orient(b, c, point))
                    .min(orient(c, a, point));
                strictly += usize::from(least > f64::EPSILON * unit * unit);
                if least >= -f64::EPSILON * unit * unit {
                    covered = true;
                    inked |= self.inks(&self.triangles[i], point);
                }
            });
            match (inked, reference.inks(point)) {
                _ if strictly > 1 => Err(MeshFault::Overlap(point)),
                (true, false) => Err(MeshFault::StrayInk(point)),
                (false, true) => Err(MeshFault::MissingInk(point)),
                _ => Ok(Some((inked, covered))),
            }
        };
        let beside = |curve: &Curve, t: f64| {
            let normal = (curve.eval(t + 1e-4) - curve.eval(t - 1e-4))
                .normalize()
                .turn_90();
            [1.0, -1.0].map(|side| curve.eval(t) + normal * (2.0 * side * tolerance))
        };

        let segments = Bvh::new(
            self.segments
                .iter()
                .map(|segment| segment.curve.to_plain().bounding_box()),
        );
        let mut directed = FxHashSet::default();
        for triangle in &self.triangles {
            let ([a, b, c], [i, j, k]) = (self.corners(triangle), triangle.corners);
            let centre = a.midpoint(b).lerp(c, 1.0 / 3.0);
            if orient(a, b, c) <= 0.0 {
                return Err(MeshFault::Inverted(centre));
            }
            if ![(i, j), (j, k), (k, i)]
                .into_iter()
                .all(|edge| directed.insert(edge))
            {
                return Err(MeshFault::Overlap(centre));
            }
            probe(centre)?;
            if !matches!(triangle.kind, TriangleKind::Inside | TriangleKind::Outside) {
                [a, b, c]
                    .into_iter()
                    .try_for_each(|corner| probe(corner.lerp(centre, 0.2)).map(drop))?;
            }
        }
        for (curve, t) in curves.iter().flat_map(|curve| ALONG.map(|t| (curve, t))) {
            beside(curve, t)
                .into_iter()
                .try_for_each(|point| probe(point).map(drop))?;
        }
        for (curve, t) in self
            .segments
            .iter()
            .flat_map(|segment| ALONG.map(|t| (&segment.curve, t)))
        {
            let (point, [left, right]) = (curve.eval(t), beside(curve, t));
            let (left, right) = (probe(left)?, probe(right)?);
            // Two borders can lie within the tolerance, around a hairline or a hairline gap.
            let is_alone = || {
                let (around, mut others) = (
                    Rect::from_points(point, point).inflate(4.0 * tolerance, 4.0 * tolerance),
                    0,
                );
                segments.search(around, |i| {
                    let other = &self.segments[i].curve;
                    others += usize::from(
                        other != curve
                            && other.to_plain().nearest(point, tolerance / 4.0).distance_sq
                                < (4.0 * tolerance).powi(2),
                    );
                });
                others == 0
            };
            if !reference.is_near(point, tolerance)
                || (left
                    .zip(right)
                    .is_some_and(|(left, right)| !left.0 || right.0)
                    && is_alone())
            {
                return Err(MeshFault::FalseEdge(point));
            }
            if self.reach_em > 4.0 * tolerance && right.is_some_and(|right| !right.1) {
                return Err(MeshFault::BareEdge(point));
            }
        }
        Ok(())
    }
}
