//! Measures how far an edge is from the hull of a border piece.
//!
//! Meshing does this some twenty times for each piece, so a hull keeps its sides ready, one in each
//! lane of a vector. `f32` is enough: the points are on the grid, so their differences are exact.

use glam::Vec4;
use kurbo::{Line, Point};

use crate::geometry::{Convex, narrow};
use crate::segment::piece::Piece;

/// The squared distances of points from stretches of the x axis that start at the origin.
#[inline]
fn squares_from_stretch(x: Vec4, y: Vec4, length: Vec4) -> Vec4 {
    let beyond = x - x.max(Vec4::ZERO).min(length);
    beyond * beyond + y * y
}

pub(super) struct Hull {
    /// Its start, end and apex among the border's points. A line's apex is its end.
    pub(super) corners: [u32; 3],
    /// Whether that apex stands out at the fence. Distances are still measured from the true one.
    pub(super) is_grown: bool,
    /// The triangle or edge between those corners.
    pub(super) shape: Convex,
    /// Where each side starts, its unit direction and its length. They run counter-clockwise, and
    /// a line has one each way. The spare lanes repeat a side.
    x: Vec4,
    y: Vec4,
    dx: Vec4,
    dy: Vec4,
    length: Vec4,
}

impl Hull {
    pub(super) fn new(piece: &Piece, corners: [u32; 3]) -> Self {
        let shape = piece.hull();
        let [a, b, c] = shape.corners();
        let (from, to) = if piece.apex.is_some() {
            ([a, b, c, a], [b, c, a, b])
        } else {
            ([a, b, a, b], [b, a, b, a])
        };
        let lanes = |points: [Point; 4]| {
            (
                Vec4::from(points.map(|p| narrow(p.x))),
                Vec4::from(points.map(|p| narrow(p.y))),
            )
        };
        let ((x, y), (to_x, to_y)) = (lanes(from), lanes(to));
        let (dx, dy) = (to_x - x, to_y - y);
        let length = (dx * dx + dy * dy).map(f32::sqrt);
        Self {
            corners,
            is_grown: false,
            shape,
            x,
            y,
            dx: dx / length,
            dy: dy / length,
            length,
        }
    }

    /// The distance between its sides and an edge that crosses none of them. That is infinite if
    /// the edge lies wholly `limit` or more beyond the line of one side, which settles most pairs.
    #[inline]
    pub(super) fn distance(&self, edge: Line, limit: f32) -> f32 {
        let (x0, y0) = (narrow(edge.p0.x) - self.x, narrow(edge.p0.y) - self.y);
        let (x1, y1) = (narrow(edge.p1.x) - self.x, narrow(edge.p1.y) - self.y);
        let (h0, h1) = (x0 * self.dy - y0 * self.dx, x1 * self.dy - y1 * self.dx);
        if h0.min(h1).cmpge(Vec4::splat(limit)).any() {
            return f32::INFINITY;
        }
        let from_start = squares_from_stretch(x0 * self.dx + y0 * self.dy, h0, self.length);
        let from_end = squares_from_stretch(x1 * self.dx + y1 * self.dy, h1, self.length);
        // The hull's corners, from their nearest points of the edge.
        let (dx, dy) = (x1 - x0, y1 - y0);
        let along = (-(x0 * dx + y0 * dy) / (dx * dx + dy * dy + f32::MIN_POSITIVE))
            .max(Vec4::ZERO)
            .min(Vec4::ONE);
        let (x, y) = (x0 + along * dx, y0 + along * dy);
        (x * x + y * y)
            .min(from_start)
            .min(from_end)
            .min_element()
            .sqrt()
    }

    /// Whether an edge, which may be a point, keeps `distance` from it and stays out of its triangle.
    #[inline]
    pub(super) fn is_clear_of(&self, edge: Line, distance: f64) -> bool {
        let found = self.distance(edge, narrow(distance));
        if found < narrow(distance) {
            return false;
        }
        (found.is_infinite() && !self.is_grown) || !self.shape.is_entered_by(edge)
    }

    /// Those of its corners that the distance is 0 at.
    pub(super) fn near_corners(&self) -> [u32; 3] {
        let [start, end, apex] = self.corners;
        [start, end, if self.is_grown { end } else { apex }]
    }
}
