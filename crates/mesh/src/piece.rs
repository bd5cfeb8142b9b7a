//! Cuts an outline into pieces that each fit one triangle.

use kurbo::{CubicBez, Line, ParamCurve, PathSeg, Point, QuadBez};

use crate::MeshError;
use crate::geometry::{Convex, orient, snap};
use crate::guide::{Guide, chord_frame};
use crate::implicit::{special_parameters, third_order};
use crate::tolerance::{
    END_MARGIN, MAX_MESH_SEGMENTS, NEARLY_QUADRATIC_EM, STRAIGHT_EM, TOUCHING_EM,
};

/// A line, or a convex arc inside the triangle of its chord and end tangents: its *hull*.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Piece {
    /// The exact curve, whose ends round to `start` and `end`.
    pub(crate) curve: PathSeg,
    pub(crate) start: Point,
    pub(crate) end: Point,
    /// The hull's third corner. `None` for a line.
    pub(crate) apex: Option<Point>,
    pub(crate) guide: Guide,
    /// Whether it was cut from a longer piece whose hull overlapped another.
    pub(crate) was_split: bool,
}

impl Piece {
    pub(crate) fn line(start: Point, end: Point) -> Self {
        let curve = Line::new(start, end).into();
        Self {
            curve,
            start,
            end,
            apex: None,
            guide: Guide::default(),
            was_split: false,
        }
    }

    pub(crate) fn hull(&self) -> Convex {
        match self.apex {
            Some(apex) => Convex::triangle([self.start, self.end, apex]),
            None => Convex::edge(self.start, self.end),
        }
    }

    /// How far the apex is from the chord: about twice as far as the curve gets.
    pub(crate) fn hull_height(&self) -> f64 {
        self.apex.map_or(0.0, |apex| {
            orient(self.start, self.end, apex).abs() / self.start.distance(self.end)
        })
    }

    pub(crate) fn reversed(self) -> Self {
        Self {
            curve: self.curve.reverse(),
            start: self.end,
            end: self.start,
            guide: self.guide.reversed(),
            ..self
        }
    }

    /// Appends both halves, or the chord if the curve is all but straight.
    pub(crate) fn halve(&self, pieces: &mut Vec<Self>) {
        let first = pieces.len();
        if self.hull_height() < 2.0 * TOUCHING_EM {
            pieces.push(Self::line(self.start, self.end));
        } else {
            split_in_two(self.curve, self.start, self.end, 0, pieces);
        }
        pieces[first..]
            .iter_mut()
            .for_each(|piece| piece.was_split = true);
    }
}

/// Cuts closed contours into pieces, in order.
pub(crate) fn cut(contours: &[Vec<PathSeg>]) -> Result<Vec<Vec<Piece>>, MeshError> {
    let mut total = 0;
    let mut cut_contour = |contour: &Vec<PathSeg>| {
        let mut pieces = Vec::with_capacity(contour.len() * 2);
        for &segment in contour {
            cut_segment(segment, &mut pieces);
            MeshError::check(total + pieces.len(), MAX_MESH_SEGMENTS, "mesh segments")?;
        }
        total += pieces.len();
        Ok(pieces)
    };
    contours.iter().map(&mut cut_contour).collect()
}

fn cut_segment(segment: PathSeg, pieces: &mut Vec<Piece>) {
    let (mut start, end) = (snap(segment.start()), snap(segment.end()));
    let PathSeg::Cubic(cubic) = segment else {
        return tame(segment, start, end, 0, pieces);
    };
    if third_order(cubic).hypot2() < NEARLY_QUADRATIC_EM * NEARLY_QUADRATIC_EM {
        let control = cubic
            .p0
            .midpoint(cubic.p3)
            .lerp(cubic.p1.midpoint(cubic.p2), 1.5);
        return tame(
            QuadBez::new(cubic.p0, control, cubic.p3).into(),
            start,
            end,
            0,
            pieces,
        );
    }
    let mut from = 0.0;
    if !is_straight(cubic) {
        let mut special = special_parameters(cubic);
        special.sort_by(f64::total_cmp);
        for t in special {
            if t > from + END_MARGIN * END_MARGIN && t > END_MARGIN && t < 1.0 - END_MARGIN {
                let joint = snap(cubic.eval(t));
                tame(segment.subsegment(from..t), start, joint, 0, pieces);
                (from, start) = (t, joint);
            }
        }
    }
    tame(segment.subsegment(from..1.0), start, end, 0, pieces);
}

/// Whether a curve encloses nothing with its chord. It may still run past the chord's ends.
fn is_straight(curve: CubicBez) -> bool {
    let longest = [curve.p3, curve.p1, curve.p2]
        .map(|p| p - curve.p0)
        .into_iter();
    let along = longest
        .reduce(|a, b| if b.hypot2() > a.hypot2() { b } else { a })
        .unwrap_or_default();
    let limit = STRAIGHT_EM * along.length();
    [curve.p1, curve.p2, curve.p3]
        .iter()
        .all(|&p| along.cross(p - curve.p0).abs() <= limit)
}

/// Splits a curve until each part has a hull and a guide.
fn tame(curve: PathSeg, start: Point, end: Point, depth: u32, pieces: &mut Vec<Piece>) {
    /// Any curve in range is straight after fewer halvings than this.
    const MAX_DEPTH: u32 = 24;

    let line = (start != end).then(|| Piece::line(start, end));
    let cubic = curve.to_cubic();
    if matches!(curve, PathSeg::Line(_)) || is_straight(cubic) || depth >= MAX_DEPTH {
        return pieces.extend(line);
    }
    let fit = || {
        Guide::fit(
            chord_frame(cubic.p0, cubic.p3) * cubic,
            cubic.p0.distance(cubic.p3),
        )
    };
    let Some(guide) = line.and_then(|_| fit()) else {
        return split_in_two(curve, start, end, depth, pieces);
    };
    let (corner, chord) = (guide.apex(), end - start);
    let apex = snap(start + corner.x * chord + corner.y * chord.turn_90());
    if orient(start, end, apex) * corner.y <= 0.0 {
        return pieces.extend(line);
    }
    pieces.push(Piece {
        curve,
        start,
        end,
        apex: Some(apex),
        guide,
        was_split: false,
    });
}

fn split_in_two(curve: PathSeg, start: Point, end: Point, depth: u32, pieces: &mut Vec<Piece>) {
    let (first, second) = curve.subdivide();
    let middle = snap(first.end());
    tame(first, start, middle, depth + 1, pieces);
    tame(second, middle, end, depth + 1, pieces);
}
