//! Cuts an outline into pieces that each fit one triangle.

use kurbo::{Line, ParamCurve, PathSeg, Point, QuadBez};

use crate::MeshError;
use crate::geometry::{Convex, orient, snap};
use crate::segment::curve::Curve;
use crate::segment::guide::{Guide, chord_frame};
use crate::segment::implicit::{Implicit, special_parameters, third_order};
use crate::tolerance::{
    END_MARGIN, MAX_MESH_SEGMENTS, NEARLY_QUADRATIC_EM, REDUCED_EM, STRAIGHT_EM, TOUCHING_EM,
};

/// A line, or a convex arc inside the triangle of its chord and end tangents: its *hull*.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Piece {
    /// The exact curve, whose ends round to `start` and `end`.
    pub(crate) curve: Curve,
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
        let curve = Curve::Plain(Line::new(start, end).into());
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
            curve: self.curve.reversed(),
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

/// Cuts contours of kurbo's curves into pieces, in order.
pub(crate) fn cut_plain(contours: &[Vec<PathSeg>]) -> Result<Vec<Vec<Piece>>, MeshError> {
    cut(&contours
        .iter()
        .map(|contour| contour.iter().copied().map(Curve::Plain).collect())
        .collect::<Vec<_>>())
}

/// Cuts contours into pieces, in order.
pub(crate) fn cut(contours: &[Vec<Curve>]) -> Result<Vec<Vec<Piece>>, MeshError> {
    let mut total = 0;
    let mut cut_contour = |contour: &Vec<Curve>| {
        let mut pieces = Vec::with_capacity(contour.len() + contour.len() / 2);
        for &segment in contour {
            cut_segment(segment, &mut pieces);
            MeshError::check(total + pieces.len(), MAX_MESH_SEGMENTS, "mesh segments")?;
        }
        total += pieces.len();
        Ok(pieces)
    };
    contours.iter().map(&mut cut_contour).collect()
}

fn cut_segment(curve: Curve, pieces: &mut Vec<Piece>) {
    let (mut start, end) = (snap(curve.start()), snap(curve.end()));
    let mut special = match curve {
        _ if is_straight(&curve) => Vec::new(),
        Curve::Plain(PathSeg::Cubic(cubic)) | Curve::Reduced(cubic) => {
            if third_order(cubic).hypot2() < NEARLY_QUADRATIC_EM * NEARLY_QUADRATIC_EM {
                let control = cubic
                    .p0
                    .midpoint(cubic.p3)
                    .lerp(cubic.p1.midpoint(cubic.p2), 1.5);
                return tame(
                    Curve::Plain(QuadBez::new(cubic.p0, control, cubic.p3).into()),
                    start,
                    end,
                    0,
                    pieces,
                );
            }
            special_parameters(cubic).to_vec()
        }
        Curve::General(points) if points.len() > 3 => inflections(&curve),
        _ => return tame(curve, start, end, 0, pieces),
    };
    special.sort_by(f64::total_cmp);
    let mut from = 0.0;
    for t in special {
        if t > from + END_MARGIN * END_MARGIN && t > END_MARGIN && t < 1.0 - END_MARGIN {
            let joint = snap(curve.eval(t));
            tame(curve.subsegment(from..t), start, joint, 0, pieces);
            (from, start) = (t, joint);
        }
    }
    tame(curve.subsegment(from..1.0), start, end, 0, pieces);
}

/// Where a general curve changes the way that it bends. A pair that this misses is parted by halving.
fn inflections(curve: &Curve) -> Vec<f64> {
    const SAMPLES: u32 = 32;
    const HALVINGS: usize = 24;
    const STEP: f64 = 1e-6;
    let bends_left = |t: f64| curve.velocity(t - STEP).cross(curve.velocity(t + STEP)) > 0.0;
    let narrow_down = |(mut low, mut high): (f64, f64)| {
        for _ in 0..HALVINGS {
            let middle = low.midpoint(high);
            *(if bends_left(middle) == bends_left(low) {
                &mut low
            } else {
                &mut high
            }) = middle;
        }
        low
    };
    let at = |sample: u32| {
        END_MARGIN + (1.0 - 2.0 * END_MARGIN) * f64::from(sample) / f64::from(SAMPLES)
    };
    let spans = (0..SAMPLES).map(|sample| (at(sample), at(sample + 1)));
    spans
        .filter(|&(low, high)| bends_left(low) != bends_left(high))
        .map(narrow_down)
        .collect()
}

/// Whether a curve encloses nothing with its chord. It may still run past the chord's ends.
fn is_straight(curve: &Curve) -> bool {
    if curve.is_line() {
        return true;
    }
    let controls = curve.controls();
    let arms = || controls.iter().map(|&point| point - controls[0]);
    let along = arms()
        .reduce(|a, b| if b.hypot2() > a.hypot2() { b } else { a })
        .unwrap_or_default();
    let limit = STRAIGHT_EM * along.length();
    arms().all(|arm| along.cross(arm).abs() <= limit)
}

/// Splits a curve until each part has a hull, a guide and an implicit form that holds in the hull.
fn tame(curve: Curve, start: Point, end: Point, depth: u32, pieces: &mut Vec<Piece>) {
    /// Any curve in range is straight after fewer halvings than this.
    const MAX_DEPTH: u32 = 40;
    /// An implicit form that still fails after this many halvings is given up for cubics.
    const IMPLICIT_DEPTH: u32 = 6;

    let line = (start != end).then(|| Piece::line(start, end));
    if is_straight(&curve) || depth >= MAX_DEPTH {
        return pieces.extend(line);
    }
    let (local, length) = (
        curve.transformed(chord_frame(curve.start(), curve.end())),
        curve.start().distance(curve.end()),
    );
    let Some(guide) = line.and_then(|_| Guide::fit(&local, length)) else {
        return split_in_two(curve, start, end, depth, pieces);
    };
    if matches!(curve, Curve::General(_)) && !Implicit::new(&local).holds(&local, &guide, length) {
        if depth < IMPLICIT_DEPTH && curve.segments(REDUCED_EM).len() > 1 {
            return split_in_two(curve, start, end, depth, pieces);
        }
        return curve
            .segments(REDUCED_EM)
            .iter()
            .for_each(|cubic| cut_segment(Curve::Reduced(cubic.to_cubic()), pieces));
    }
    let apex = snap(guide.apex_over([start, end]));
    if orient(start, end, apex) * guide.apex().y <= 0.0 {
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

fn split_in_two(curve: Curve, start: Point, end: Point, depth: u32, pieces: &mut Vec<Piece>) {
    let (first, second) = curve.subdivide();
    let middle = snap(first.end());
    tame(first, start, middle, depth + 1, pieces);
    tame(second, middle, end, depth + 1, pieces);
}
