//! Points, edges and small convex polygons, and searches among many of them.
//!
//! In: kurbo's points and paths. Out: orientations, distances and winding numbers. It may use only
//! `tolerance`.

pub(crate) mod bvh;
mod numbers;
pub(crate) mod polyline;

use bvh::Bvh;
use kurbo::{BezPath, Line, PathEl, PathSeg, Point, Rect};
pub(crate) use numbers::{count, index, least, most, narrow};

use crate::tolerance::GRID_EM;

/// The nearest point of the grid.
pub(crate) fn snap(point: Point) -> Point {
    /// Doubles of this size are one step of the grid apart, so adding it rounds to the grid. The
    /// result is never -0, so equal points have equal bits.
    const SHIFT: f64 = 1.5 * GRID_EM / f64::EPSILON;
    let snap = |x: f64| (x + SHIFT) - SHIFT;
    Point::new(snap(point.x), snap(point.y))
}

/// A point of the grid, as a key. Adding zero turns -0 into 0, which is the same place.
pub(crate) fn bits(point: Point) -> (u64, u64) {
    ((point.x + 0.0).to_bits(), (point.y + 0.0).to_bits())
}

/// Twice the area of a triangle: positive if `c` is left of the line from `a` to `b`, with y up.
/// Exact for points on the grid.
pub(crate) fn orient(a: Point, b: Point, c: Point) -> f64 {
    (b - a).cross(c - a)
}

/// Where the point of `edge` nearest to `point` is, from 0 to 1, and its squared distance.
pub(crate) fn project(point: Point, edge: Line) -> (f64, f64) {
    let (along, offset) = (edge.p1 - edge.p0, point - edge.p0);
    let t = (offset.dot(along) / along.hypot2().max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
    (t, (offset - t * along).hypot2())
}

/// Whether two edges cross at a point inside both.
pub(crate) fn cross_properly(a: Line, b: Line) -> bool {
    orient(a.p0, a.p1, b.p0) * orient(a.p0, a.p1, b.p1) < 0.0
        && orient(b.p0, b.p1, a.p0) * orient(b.p0, b.p1, a.p1) < 0.0
}

/// Every contour of a path as segments, each closed with a line if it was left open.
pub(crate) fn contours(path: &BezPath) -> Vec<Vec<PathSeg>> {
    let mut contours = Vec::new();
    let mut segments = Vec::with_capacity(path.elements().len());
    let (mut start, mut pen) = (Point::ZERO, Point::ZERO);
    for element in path.iter().chain([PathEl::ClosePath]) {
        match element {
            PathEl::LineTo(p) => segments.push(Line::new(pen, p).into()),
            PathEl::QuadTo(a, p) => segments.push(kurbo::QuadBez::new(pen, a, p).into()),
            PathEl::CurveTo(a, b, p) => segments.push(kurbo::CubicBez::new(pen, a, b, p).into()),
            PathEl::MoveTo(_) | PathEl::ClosePath => {
                if pen != start {
                    segments.push(Line::new(pen, start).into());
                }
                if !segments.is_empty() {
                    contours.push(segments.clone());
                    segments.clear();
                }
                start = element.end_point().unwrap_or(start);
            }
        }
        pen = element.end_point().unwrap_or(start);
    }
    contours
}

/// How many equal parameter steps keep a polyline within `tolerance` of `curve`.
pub(crate) fn steps(curve: &PathSeg, tolerance: f64) -> usize {
    // A step of h misses by at most h² / 8 times the largest second derivative.
    let bend = |a: Point, b: Point, c: Point| ((a - b) + (c - b)).hypot2();
    let second = match *curve {
        PathSeg::Line(_) => return 1,
        PathSeg::Quad(q) => 2.0 * bend(q.p0, q.p1, q.p2).sqrt(),
        PathSeg::Cubic(c) => 6.0 * bend(c.p0, c.p1, c.p2).max(bend(c.p1, c.p2, c.p3)).sqrt(),
    };
    count((second / (8.0 * tolerance)).sqrt()).saturating_add(1)
}

/// An edge or a counter-clockwise triangle.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Convex {
    points: [Point; 3],
    len: usize,
}

impl Convex {
    pub(crate) fn edge(a: Point, b: Point) -> Self {
        Self {
            points: [a, b, b],
            len: 2,
        }
    }

    pub(crate) fn triangle([a, b, c]: [Point; 3]) -> Self {
        Self {
            points: if orient(a, b, c) < 0.0 {
                [a, c, b]
            } else {
                [a, b, c]
            },
            len: 3,
        }
    }

    /// An edge's last corner is there twice.
    pub(crate) fn corners(&self) -> [Point; 3] {
        self.points
    }

    fn points(&self) -> &[Point] {
        &self.points[..self.len]
    }

    fn edges(&self) -> impl Iterator<Item = Line> {
        let [a, b, c] = self.points;
        [Line::new(a, b), Line::new(b, c), Line::new(c, a)]
            .into_iter()
            .take(2 * self.len - 3)
    }

    pub(crate) fn bounds(&self) -> Rect {
        let [a, b, c] = self.points;
        Rect::new(
            least(least(a.x, b.x), c.x),
            least(least(a.y, b.y), c.y),
            most(most(a.x, b.x), c.x),
            most(most(a.y, b.y), c.y),
        )
    }

    /// Whether `point` is inside or on the border.
    pub(crate) fn contains(&self, point: Point) -> bool {
        let [a, b, _] = self.points;
        match self.len {
            2 => orient(a, b, point) == 0.0 && (point - a).dot(point - b) <= 0.0,
            _ => self
                .edges()
                .all(|edge| orient(edge.p0, edge.p1, point) >= 0.0),
        }
    }

    /// Whether the two have more in common than one corner of both.
    pub(crate) fn conflicts(&self, other: &Self) -> bool {
        if self.has_parting_side(other) || other.has_parting_side(self) {
            return false;
        }
        let intrudes = |a: &Self, b: &Self| {
            a.points()
                .iter()
                .any(|p| !b.points().contains(p) && b.contains(*p))
        };
        self.points()
            .iter()
            .filter(|p| other.points().contains(p))
            .count()
            > 1
            || intrudes(self, other)
            || intrudes(other, self)
            || self.crosses(other)
    }

    /// Whether all of `other` is strictly beyond one of this polygon's sides, but for one corner that
    /// they share. That is so for nearly all neighbours, and quick to see.
    #[inline]
    fn has_parting_side(&self, other: &Self) -> bool {
        let [a, b, c] = self.points;
        let parts = |from: Point, to: Point| {
            let is_beyond = |point: Point| orient(from, to, point) < 0.0;
            let all_but = |shared: Point| {
                other.points.iter().fold(true, |all, &point| {
                    all & (is_beyond(point) | (point == shared))
                })
            };
            all_but(from) | all_but(to)
        };
        parts(a, b) || parts(c, a) || parts(b, c)
    }

    /// Whether an edge crosses a side, or starts within it or on a side. It may start at a corner.
    #[inline]
    pub(crate) fn is_entered_by(&self, edge: Line) -> bool {
        (self.contains(edge.p0) && !self.points.contains(&edge.p0))
            || self.edges().any(|side| cross_properly(side, edge))
    }

    fn crosses(&self, other: &Self) -> bool {
        self.edges()
            .any(|a| other.edges().any(|b| cross_properly(a, b)))
    }

    /// Visits each item of `bvh` whose box this polygon touches, and few others.
    #[inline]
    pub(crate) fn search(&self, bvh: &Bvh, visit: impl FnMut(usize)) {
        let [a, b, c] = self.points;
        let sides = [(a, b - a), (b, c - b), (c, a - c)];
        // A box is outside a side if its innermost corner is.
        let touches = |rect: Rect| {
            sides.iter().fold(true, |all, (from, along)| {
                let corner = Point::new(
                    if along.y > 0.0 { rect.x0 } else { rect.x1 },
                    if along.x > 0.0 { rect.y1 } else { rect.y0 },
                );
                all & (along.cross(corner - *from) >= 0.0)
            })
        };
        bvh.search_where(self.bounds(), touches, visit);
    }
}
