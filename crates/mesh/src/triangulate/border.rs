//! Finds which pieces lie between ink and paper, and measures distances to them.

use kurbo::{Line, Point, Rect, Vec2};
use rustc_hash::FxHashMap;

use crate::curves::FillRule;
use crate::geometry::bvh::Bvh;
use crate::geometry::{Convex, bits, index, least, orient, project};
use crate::segment::piece::Piece;

/// The hull of a border piece.
pub(super) struct Hull {
    /// Its start, end and apex among the border's points. A line's apex is its end.
    pub(super) corners: [u32; 3],
    shape: Convex,
    /// The outward unit normal of each side, and that side's offset along it. A line has its
    /// two ends as sides too. A triangle's fourth is zero.
    sides: [(Vec2, f64); 4],
}

impl Hull {
    fn new(piece: &Piece, corners: [u32; 3]) -> Self {
        let shape = piece.hull();
        let side = |Line { p0, p1 }: Line| {
            let normal = (p0 - p1).turn_90() / (p0 - p1).hypot2().sqrt();
            (normal, normal.dot(p0.to_vec2()))
        };
        let [a, b, c] = shape.corners();
        let sides = match piece.apex {
            Some(_) => [
                side(Line::new(a, b)),
                side(Line::new(b, c)),
                side(Line::new(c, a)),
                (Vec2::ZERO, 0.0),
            ],
            None => {
                let (normal, offset) = side(Line::new(a, b));
                let along = normal.turn_90();
                [
                    (normal, offset),
                    (-normal, -offset),
                    (along, along.dot(b.to_vec2())),
                    (-along, -along.dot(a.to_vec2())),
                ]
            }
        };
        Self {
            corners,
            shape,
            sides,
        }
    }

    /// Whether a line through one of its sides, or through `edge`, shows that the two are at least
    /// `distance` apart. That settles most pairs, far more quickly than measuring them.
    #[inline]
    fn is_plainly_beyond(&self, edge: Line, distance: f64) -> bool {
        let (from, to) = (edge.p0.to_vec2(), edge.p1.to_vec2());
        let is_outside = |&(normal, offset): &(Vec2, f64)| {
            (normal.dot(from) - offset >= distance) & (normal.dot(to) - offset >= distance)
        };
        if self
            .sides
            .iter()
            .fold(false, |any, side| any | is_outside(side))
        {
            return true;
        }
        let ([a, b, c], limit) = (
            self.shape.corners(),
            distance * distance * (to - from).hypot2(),
        );
        let height = |corner| {
            let height = orient(edge.p0, edge.p1, corner);
            height * height.abs()
        };
        let (a, b, c) = (height(a), height(b), height(c));
        least(least(a, b), c) > limit || least(least(-a, -b), -c) > limit
    }

    /// The distance to an edge that does not cross it, if that is under `limit`.
    #[inline]
    pub(super) fn distance_within(&self, edge: Line, limit: f64) -> Option<f64> {
        if self.is_plainly_beyond(edge, limit) {
            return None;
        }
        let mut square = f64::INFINITY;
        let mut measure = |point, edge| square = least(project(point, edge).1, square);
        for side in self.shape.edges() {
            measure(edge.p0, side);
            measure(edge.p1, side);
        }
        self.shape
            .points()
            .iter()
            .for_each(|&corner| measure(corner, edge));
        (square < limit * limit).then(|| square.sqrt())
    }
}

/// The pieces with ink on just one side, turned so that it is on their left.
pub(super) struct Border {
    pub(super) pieces: Vec<Piece>,
    pub(super) hulls: Vec<Hull>,
    /// The corners of the hulls, each once.
    pub(super) points: Vec<Point>,
    bvh: Bvh,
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
        }
    }

    /// Whether an edge, which may be a point, keeps `distance` from every hull.
    pub(super) fn is_clear(&self, edge: Line, distance: f64) -> bool {
        let mut is_clear = true;
        self.bvh.search(
            Rect::from_points(edge.p0, edge.p1).inflate(distance, distance),
            |number| {
                let hull = &self.hulls[number];
                is_clear = is_clear
                    && (hull.is_plainly_beyond(edge, distance)
                        || hull.distance_within(edge, distance).is_none()
                            && !hull.shape.contains(edge.p0)
                            && !hull.shape.crosses(&Convex::edge(edge.p0, edge.p1)));
            },
        );
        is_clear
    }
}
