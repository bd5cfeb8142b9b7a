//! Resolves overlapping contours to the border of the filled region, keeping their curves.
//!
//! Intersecting curves directly is fragile where they touch or coincide. So the region is found
//! for a fine polygon, exactly, and each stretch of its border is traced back to the curve that it
//! came from. The ends of the stretches then move to where those curves really cross.

use kurbo::{ParamCurve, Point, Rect};
use rustc_hash::FxHashMap;

use crate::MeshError;
use crate::curves::FillRule;
use crate::geometry::polyline::Polyline;
use crate::geometry::{bits, project};
use crate::region::polygon::Polygon;
use crate::segment::curve::Curve;
use crate::segment::piece::Piece;
use crate::tolerance::{FLATTENED_EM, REGION_EM};

/// A border this near a curve is on it. Two polygons of one curve can be this far apart.
const ON_CURVE_EM: f64 = 2.0 * REGION_EM;

/// Part of the border that follows one piece, forwards or backwards.
#[derive(Clone, Copy)]
struct Stretch {
    piece: usize,
    t: [f64; 2],
    /// It ends where the next stretch starts.
    start: Point,
}

/// The border of the filled region, as closed contours with the ink on their left.
pub(crate) fn resolve(
    contours: &[Vec<Piece>],
    rule: FillRule,
) -> Result<Vec<Vec<Curve>>, MeshError> {
    let polygon = Polygon::new(contours, REGION_EM)?;
    let curves: Vec<Curve> = contours.iter().flatten().map(|piece| piece.curve).collect();
    let (region, mut visits) = (polygon.region(rule)?, FxHashMap::<_, usize>::default());
    region
        .iter()
        .flatten()
        .for_each(|&point| *visits.entry(bits(point)).or_default() += 1);
    // Where the border touches itself, both sides must keep the very same vertex.
    let is_pinch = |point: Point| visits[&bits(point)] > 1;
    let borders: Vec<_> = region
        .iter()
        .map(|border| trace(border, &polygon, is_pinch))
        .collect::<Result<_, _>>()?;
    let pinches = pinch_joints(&borders, &curves, is_pinch);
    let restore = |mut stretches: Vec<Stretch>| {
        let count = stretches.len();
        for i in 0..count {
            let (before, after) = (stretches[(i + count - 1) % count], stretches[i]);
            let (a, b) = (curves[before.piece], curves[after.piece]);
            let (s, t, joint) = match pinches.get(&bits(after.start)) {
                Some(&joint) => (
                    a.nearest(joint, before.t[1]),
                    b.nearest(joint, after.t[0]),
                    joint,
                ),
                None => meet(a, before.t[1], b, after.t[0], after.start),
            };
            stretches[(i + count - 1) % count].t[1] = s;
            (stretches[i].t[0], stretches[i].start) = (t, joint);
        }
        let segment = |i: usize| {
            let Stretch { piece, t, start } = stretches[i];
            curves[piece]
                .subsegment(t[0]..t[1])
                .with_ends(start, stretches[(i + 1) % count].start)
        };
        (0..count).map(segment).collect()
    };
    Ok(borders.into_iter().map(restore).collect())
}

/// Whether a border that was resolved more than once has left the outline. Each time, an end may
/// move a little onto a curve that nearly coincides with its own, and those moves can add up.
pub(crate) fn has_strayed(
    border: &[Vec<Piece>],
    outline: &[Vec<Piece>],
) -> Result<bool, MeshError> {
    const SAMPLES: u32 = 16;
    /// Leaves room for the polygon's own error, and for what lies between samples.
    const ALLOWED_EM: f64 = FLATTENED_EM - REGION_EM / 2.0;
    let edges = Polygon::new(outline, REGION_EM / 4.0)?.edges;
    let polyline = Polyline::from_edges(edges.iter().map(|edge| edge.line).collect());
    let follows = |piece: &Piece| {
        (1..SAMPLES).all(|i| {
            polyline.is_near(
                piece.curve.eval(f64::from(i) / f64::from(SAMPLES)),
                ALLOWED_EM,
            )
        })
    };
    Ok(!border.iter().flatten().all(follows))
}

/// The one joint for each vertex that the border visits more than once. It moves to where two of
/// the curves there cross only if that is on all the others too, since it takes their ends along.
fn pinch_joints(
    borders: &[Vec<Stretch>],
    curves: &[Curve],
    is_pinch: impl Fn(Point) -> bool,
) -> FxHashMap<(u64, u64), Point> {
    let mut ends = FxHashMap::<_, (Point, Vec<_>)>::default();
    for stretches in borders {
        let befores = stretches.last().into_iter().chain(stretches);
        for (before, after) in befores.zip(stretches).filter(|pair| is_pinch(pair.1.start)) {
            let pinch = ends.entry(bits(after.start));
            pinch.or_insert((after.start, Vec::new())).1.extend([
                (curves[before.piece], before.t[1]),
                (curves[after.piece], after.t[0]),
            ]);
        }
    }
    let joint = |vertex: Point, ends: &[(Curve, f64)]| {
        let ((a, s), (b, t)) = (ends[0], ends[1]);
        let (.., joint) = meet(a, s, b, t, vertex);
        let is_on = |(curve, t): &(Curve, f64)| {
            curve.eval(curve.nearest(joint, *t)).distance(joint) <= REGION_EM
        };
        if ends.iter().all(is_on) {
            joint
        } else {
            vertex
        }
    };
    ends.into_iter()
        .map(|(key, (vertex, ends))| (key, joint(vertex, &ends)))
        .collect()
}

/// Finds which piece each edge of a closed border lies on, and joins neighbours on the same one.
fn trace(
    border: &[Point],
    polygon: &Polygon,
    is_pinch: impl Fn(Point) -> bool,
) -> Result<Vec<Stretch>, MeshError> {
    let mut stretches: Vec<Stretch> = Vec::new();
    for (i, &from) in border.iter().enumerate() {
        let to = border[(i + 1) % border.len()];
        // The nearest place on a piece, as (piece, parameter), of those that `accept` passes.
        let nearest = |point: Point, accept: &dyn Fn(usize) -> bool| {
            let around = Rect::from_points(point, point).inflate(ON_CURVE_EM, ON_CURVE_EM);
            let mut best = (ON_CURVE_EM * ON_CURVE_EM, None);
            polygon.bvh.search(around, |index| {
                let edge = &polygon.edges[index];
                let (along, distance) = project(point, edge.line);
                if distance < best.0 && accept(edge.piece) {
                    best = (
                        distance,
                        Some((edge.piece, (1.0 - along) * edge.t[0] + along * edge.t[1])),
                    );
                }
            });
            best.1
        };
        let on = |piece: usize, point: Point| {
            nearest(point, &|other| other == piece).map(|found| found.1)
        };
        // Where two curves coincide, the border hops between their polygons or runs out along one
        // and back along the other. Staying on one piece hides the first and cancels the second.
        let mut start = from;
        let continued = loop {
            let Some(last) = stretches.last_mut().filter(|_| !is_pinch(start)) else {
                break false;
            };
            if let Some(t) = on(last.piece, from.midpoint(to)).and(on(last.piece, to)) {
                last.t[1] = t;
                break true;
            }
            if last.start.distance(from) > ON_CURVE_EM {
                break false;
            }
            start = last.start;
            stretches.pop();
        };
        if !continued {
            // Another piece may touch the edge's middle, so the one to follow must hold its ends too.
            let span = |piece: usize| Some([on(piece, from)?, on(piece, to)?]);
            let stretch = nearest(from.midpoint(to), &|piece| span(piece).is_some())
                .and_then(|(piece, _)| span(piece).map(|t| Stretch { piece, t, start }));
            stretches.push(stretch.ok_or(MeshError::Triangulation)?);
        }
    }
    // A border may start in the middle of a piece.
    if let [first, .., last] = &mut stretches[..]
        && first.piece == last.piece
        && !is_pinch(first.start)
    {
        (first.t[0], first.start) = (last.t[0], last.start);
        stretches.pop();
    }
    Ok(stretches)
}

/// Where two curves meet near `guess`, by Newton's method from the parameters `s` and `t`. Curves
/// that only touch keep the guess.
fn meet(a: Curve, s: f64, b: Curve, t: f64, guess: Point) -> (f64, f64, Point) {
    const STEPS: usize = 5;
    const CONVERGED_EM: f64 = 1e-10;
    /// At a shallow crossing the polygons meet this far along from where the curves do.
    const MAX_MOVE_EM: f64 = 32.0 * REGION_EM;

    for (end_a, end_b) in [(1.0, 0.0), (0.0, 1.0), (0.0, 0.0), (1.0, 1.0)] {
        let corner = a.eval(end_a);
        if corner.distance(b.eval(end_b)) < REGION_EM / 16.0
            && corner.distance(guess) <= 2.0 * ON_CURVE_EM
        {
            return (end_a, end_b, corner);
        }
    }
    let (mut new_s, mut new_t) = (s, t);
    for _ in 0..STEPS {
        let (point, other) = (a.eval(new_s), b.eval(new_t));
        if point.distance(other) < CONVERGED_EM && point.distance(guess) < MAX_MOVE_EM {
            return (new_s, new_t, point);
        }
        let (da, db) = (a.velocity(new_s), b.velocity(new_t));
        new_s = (new_s + (other - point).cross(db) / da.cross(db)).clamp(0.0, 1.0);
        new_t = (new_t + (other - point).cross(da) / da.cross(db)).clamp(0.0, 1.0);
    }
    (a.nearest(guess, s), b.nearest(guess, t), guess)
}
