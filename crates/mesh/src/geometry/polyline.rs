//! Asks an outline itself what it inks, by counting crossings of a ray.

use kurbo::{BezPath, Line, ParamCurve, Point, Rect};

use crate::geometry::bvh::Bvh;
use crate::geometry::{contours, orient, project, steps};

/// An outline's contours as straight edges.
pub(crate) struct Polyline {
    edges: Vec<Line>,
    bvh: Bvh,
}

impl Polyline {
    pub(crate) fn new(path: &BezPath, tolerance: f64) -> Self {
        let mut edges = Vec::new();
        for curve in contours(path).into_iter().flatten() {
            let count = steps(&curve, tolerance);
            let at = |step: usize| {
                if step == count {
                    curve.end()
                } else {
                    curve.eval(step as f64 / count as f64)
                }
            };
            edges.extend((0..count).map(|step| Line::new(at(step), at(step + 1))));
        }
        Self::from_edges(edges)
    }

    pub(crate) fn from_edges(edges: Vec<Line>) -> Self {
        Self {
            bvh: Bvh::new(edges.iter().map(|edge| Rect::from_points(edge.p0, edge.p1))),
            edges,
        }
    }

    pub(crate) fn is_near(&self, point: Point, distance: f64) -> bool {
        let (around, mut near) = (
            Rect::from_points(point, point).inflate(distance, distance),
            false,
        );
        let visit = |i: usize| near |= project(point, self.edges[i]).1 < distance * distance;
        self.bvh.search(around, visit);
        near
    }

    pub(crate) fn inks(&self, point: Point) -> bool {
        let mut winding = 0;
        self.bvh
            .search(Rect::new(point.x, point.y, f64::MAX, point.y), |i| {
                let Line { p0, p1 } = self.edges[i];
                let side = orient(p0, p1, point);
                winding += i32::from(p0.y <= point.y && point.y < p1.y && side > 0.0);
                winding -= i32::from(p1.y <= point.y && point.y < p0.y && side < 0.0);
            });
        winding != 0
    }
}
