//! Finds which pieces lie between ink and paper, and measures distances to them.

use kurbo::{Line, Point, Rect};
use rustc_hash::FxHashMap;

use super::hull::Hull;
use crate::curves::FillRule;
use crate::geometry::bvh::Bvh;
use crate::geometry::{Convex, bits, index, orient};
use crate::segment::piece::Piece;

/// The pieces with ink on just one side, turned so that it is on their left.
pub(super) struct Border {
    pub(super) pieces: Vec<Piece>,
    pub(super) hulls: Vec<Hull>,
    /// The corners of the hulls, each once.
    pub(super) points: Vec<Point>,
    bvh: Bvh,
    /// The farthest that a hull has grown beyond its box.
    growth: f64,
}

/// Numbers the corners of the pieces' hulls.
fn number_corners(pieces: &[Piece]) -> (Vec<Point>, Vec<[u32; 3]>) {
    let mut points = Vec::with_capacity(4 * pieces.len());
    let mut known = FxHashMap::with_capacity_and_hasher(2 * pieces.len(), Default::default());
    let mut number = |point: Point| {
        *known.entry(bits(point)).or_insert_with(|| {
            points.push(point);
            index(points.len() - 1)
        })
    };
    let corners = pieces.iter().map(|piece| {
        let [start, end] = [piece.start, piece.end].map(&mut number);
        [start, end, piece.apex.map_or(end, &mut number)]
    });
    let corners = corners.collect();
    (points, corners)
}

/// The winding number of the chords' polygon just left of one chord, by a ray from its middle.
fn winding_beside(pieces: &[Piece], bvh: &Bvh, own: usize) -> i32 {
    let (start, end) = (pieces[own].start, pieces[own].end);
    let middle = start.midpoint(end);
    // The ray starts a little to the right of the middle, and by far less above it.
    let mut winding = i32::from(end.y > start.y || end.y == start.y && end.x < start.x);
    bvh.search(Rect::new(middle.x, middle.y, f64::MAX, middle.y), |other| {
        let Piece { start, end, .. } = pieces[other];
        let side = orient(start, end, middle);
        winding += i32::from(start.y <= middle.y && middle.y < end.y && side > 0.0);
        winding -= i32::from(end.y <= middle.y && middle.y < start.y && side < 0.0);
    });
    winding
}

impl Border {
    /// The hulls of `pieces` must meet only at shared corners. Then no hull holds part of another
    /// piece, and the winding numbers beside a chord are those beside its curve.
    pub(super) fn new(mut pieces: Vec<Piece>, rule: FillRule) -> Self {
        let boxes = |pieces: &[Piece]| Bvh::new(pieces.iter().map(|piece| piece.hull().bounds()));
        let (mut bvh, (mut points, mut corners)) = (boxes(&pieces), number_corners(&pieces));
        let mut degrees = vec![0_u32; points.len()];
        corners
            .iter()
            .flat_map(|corners| &corners[..2])
            .for_each(|&end| degrees[end as usize] += 1);
        let mut left = 0;
        let inked_sides: Vec<_> = (0..pieces.len())
            .map(|number| {
                // The winding number can change only where a contour starts, or meets another.
                let start = corners[number][0];
                if number == 0 || corners[number - 1][1] != start || degrees[start as usize] != 2 {
                    left = winding_beside(&pieces, &bvh, number);
                }
                [left, left - 1].map(|winding| rule.fills(winding))
            })
            .collect();
        for ((piece, corners), sides) in pieces.iter_mut().zip(&mut corners).zip(&inked_sides) {
            if *sides == [false, true] {
                *piece = piece.reversed();
                let [start, end, apex] = *corners;
                *corners = [end, start, if apex == end { start } else { apex }];
            }
        }
        let mut sides = inked_sides.iter();
        pieces.retain(|_| sides.next().is_some_and(|[left, right]| left != right));
        if pieces.len() < corners.len() {
            (bvh, (points, corners)) = (boxes(&pieces), number_corners(&pieces));
        }
        let hulls = pieces
            .iter()
            .zip(corners)
            .map(|(piece, corners)| Hull::new(piece, corners))
            .collect();
        Self {
            pieces,
            hulls,
            points,
            bvh,
            growth: 0.0,
        }
    }

    /// Moves the apex of a hull outwards, unless its triangle would then run into another.
    pub(super) fn grow(&mut self, number: usize, apex: Point) {
        let Piece { start, end, .. } = self.pieces[number];
        let (shape, mut has_room) = (Convex::triangle([start, end, apex]), true);
        let around = shape.bounds().inflate(self.growth, self.growth);
        self.bvh.search(around, |other| {
            has_room = has_room && (other == number || !shape.conflicts(&self.hulls[other].shape));
        });
        if has_room {
            let hull = &mut self.hulls[number];
            (hull.shape, hull.is_grown) = (shape, true);
            let step = apex - std::mem::replace(&mut self.points[hull.corners[2] as usize], apex);
            self.growth = self.growth.max(step.x.abs()).max(step.y.abs());
        }
    }

    /// Whether an edge, which may be a point, keeps `distance` from every hull.
    pub(super) fn is_clear(&self, edge: Line, distance: f64) -> bool {
        let (mut is_clear, margin) = (true, distance.max(self.growth));
        self.bvh.search(
            Rect::from_points(edge.p0, edge.p1).inflate(margin, margin),
            |number| {
                is_clear = is_clear && self.hulls[number].is_clear_of(edge, distance);
            },
        );
        is_clear
    }
}
