//! Finds where the layers of a picture meet edge to edge.
//!
//! Two smooth edges that meet each cover part of the pixels between them, and the background shows
//! through as a faint line. Printers cure the same fault with a *trap*: a strip of one colour
//! under the join.

use kurbo::{BezPath, Line, ParamCurve, Point, Rect};

use crate::geometry::bvh::Bvh;
use crate::geometry::polyline::Polyline;
use crate::geometry::{contours, project, steps};

/// Edges this close are meant to meet: about a font unit.
const MEETING_EM: f64 = 1.0 / 1000.0;

/// The half-widths to try for a trap. The first hides a seam from 32 pixels per em up.
const TRAP_EM: [f64; 3] = [1.0 / 45.0, 1.0 / 128.0, 1.0 / 360.0];

/// More edges than this are not searched.
const MAX_EDGES: usize = 50_000;

/// For each of some opaque layers, from the bottom up, the strips to draw beneath it in its own
/// colour, so that it leaves no seam against the layers above. They lie within the layers' ink.
pub fn traps(layers_em: &[BezPath]) -> Vec<BezPath> {
    let mut traps = vec![BezPath::new(); layers_em.len()];
    let mut edges: Vec<(Line, usize)> = Vec::new();
    for (layer, path) in layers_em.iter().enumerate() {
        for curve in contours(path).into_iter().flatten() {
            let count = steps(&curve, MEETING_EM / 2.0);
            if edges.len().saturating_add(count) > MAX_EDGES {
                return traps;
            }
            let at = |step: usize| curve.eval(step as f64 / count as f64);
            edges.extend((0..count).map(|step| (Line::new(at(step), at(step + 1)), layer)));
        }
    }
    let bvh = Bvh::new(
        edges
            .iter()
            .map(|(edge, _)| Rect::from_points(edge.p0, edge.p1)),
    );
    let regions: Vec<_> = layers_em
        .iter()
        .map(|_| std::cell::OnceCell::new())
        .collect();
    let inks = |layer: usize, point: Point| {
        regions[layer]
            .get_or_init(|| Polyline::new(&layers_em[layer], MEETING_EM / 2.0))
            .inks(point)
    };
    for &(edge, lower) in edges.iter().filter(|(edge, _)| edge.length() > MEETING_EM) {
        let around = Rect::from_points(edge.p0, edge.p1).inflate(MEETING_EM, MEETING_EM);
        let meet = |other: usize| {
            let (other, upper) = edges[other];
            if upper <= lower {
                return;
            }
            // The stretch of `edge` beside `other`, which must hug it from end to end.
            let (s, t) = (project(other.p0, edge).0, project(other.p1, edge).0);
            let shared = edge.subsegment(s.min(t)..s.max(t));
            let hugs = [shared.p0, shared.p1]
                .iter()
                .all(|&p| project(p, other).1 <= MEETING_EM * MEETING_EM);
            if !hugs || shared.length() <= 2.0 * MEETING_EM {
                return;
            }
            let normal = (shared.p1 - shared.p0).normalize().turn_90();
            let sides = [2.0, -2.0].map(|side| shared.midpoint() + side * MEETING_EM * normal);
            let [lower_sides, upper_sides] =
                [lower, upper].map(|layer| sides.map(|point| inks(layer, point)));
            if lower_sides[0] == lower_sides[1] || upper_sides != lower_sides.map(|inked| !inked) {
                return;
            }
            let inset = MEETING_EM / shared.length();
            let is_hidden = |width: &f64| {
                let probes = [inset, 0.5, 1.0 - inset]
                    .map(|t| [-1.0, -0.5, 0.5, 1.0].map(|k| shared.eval(t) + k * width * normal));
                probes
                    .as_flattened()
                    .iter()
                    .all(|&point| inks(lower, point) || inks(upper, point))
            };
            if let Some(width) = TRAP_EM.into_iter().find(is_hidden) {
                let (trap, out) = (&mut traps[lower], width * normal);
                trap.move_to(shared.p0 - out);
                [shared.p1 - out, shared.p1 + out, shared.p0 + out]
                    .into_iter()
                    .for_each(|p| trap.line_to(p));
                trap.close_path();
            }
        };
        bvh.search(around, meet);
    }
    traps
}
