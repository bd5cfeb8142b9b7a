//! Contours that run the wrong way, cross themselves or enclose nothing.

use curvetext::kurbo::{BezPath, Line, ParamCurve, Point, Rect, Shape};
use curvetext_outline::Outline;

use super::{Examiner, Flaw, Kind, Severity};
use crate::findings::polygon;

/// The directions of a glyph with more contours are not looked at, since that takes their square.
const MAX_CONTOURS: usize = 500;

struct Ring {
    path: BezPath,
    bounds: Rect,
    edges: Vec<Line>,
    area: f64,
    start: Point,
}

impl Ring {
    fn winding(&self, point: Point) -> i32 {
        if self.bounds.contains(point) {
            self.path.winding(point)
        } else {
            0
        }
    }

    /// Some points along it.
    fn samples(&self) -> impl Iterator<Item = Point> {
        const COUNT: usize = 12;
        self.edges
            .iter()
            .step_by(self.edges.len().div_ceil(COUNT).max(1))
            .map(|edge| edge.eval(0.4871))
    }
}

pub(super) fn examine(examiner: &Examiner, outline: &Outline) -> Vec<Flaw> {
    let ring = |contour: &curvetext_outline::Contour| {
        let path = contour.to_path();
        let start = contour
            .points()
            .first()
            .map_or(Point::ZERO, |point| point.position);
        Ring {
            bounds: path.bounding_box(),
            edges: polygon::edges(&path, 0.25 * examiner.unit),
            area: path.area(),
            start,
            path,
        }
    };
    let rings: Vec<_> = outline.contours().iter().map(ring).collect();
    let flaw = |(number, ring): (usize, &Ring)| {
        let crossings = polygon::crossings(&ring.edges);
        if !crossings.is_empty() {
            crossing(examiner, &rings, number, &crossings)
        } else if ring.area.abs() < 0.5 * examiner.unit.powi(2) {
            Some(Flaw::new(
                Kind::EmptyContour,
                Severity::Low,
                ring.start,
                format!("Contour {number} encloses nothing."),
            ))
        } else if rings.len() <= MAX_CONTOURS {
            direction(examiner, &rings, number)
        } else {
            None
        }
    };
    rings.iter().enumerate().filter_map(flaw).collect()
}

fn crossing(
    examiner: &Examiner,
    rings: &[Ring],
    number: usize,
    crossings: &[(Point, [usize; 2])],
) -> Option<Flaw> {
    // Where a contour turns inside out, the ink on two sides of the crossing winds opposite ways.
    let turns_over = |&&(point, edges): &&(Point, [usize; 2])| {
        let [a, b] =
            edges.map(|at| (rings[number].edges[at].p1 - rings[number].edges[at].p0).normalize());
        let near = [a + b, a - b, b - a, -a - b].map(|way| point + way.normalize() * examiner.unit);
        let windings = near.map(|point| {
            rings
                .iter()
                .take(MAX_CONTOURS)
                .map(|ring| ring.winding(point))
                .sum::<i32>()
        });
        windings.iter().any(|&winding| winding > 0) && windings.iter().any(|&winding| winding < 0)
    };
    if let Some(&(place, _)) = crossings.iter().find(turns_over) {
        let message =
            format!("Contour {number} crosses itself and turns inside out, which pinches its ink.");
        return Some(Flaw::new(
            Kind::SelfCrossing,
            Severity::High,
            place,
            message,
        ));
    }
    // The strokes of a variable font overlap by design.
    let message = format!(
        "Contour {number} crosses itself inside its ink, which shows where it is outlined or filled by the even-odd rule."
    );
    examiner
        .ends
        .is_empty()
        .then(|| Flaw::new(Kind::SelfCrossing, Severity::Low, crossings[0].0, message))
}

fn direction(examiner: &Examiner, rings: &[Ring], number: usize) -> Option<Flaw> {
    let ring = &rings[number];
    let others = || {
        rings
            .iter()
            .enumerate()
            .filter(move |(at, _)| *at != number)
            .map(|(_, other)| other)
    };
    let holders: Vec<_> = others()
        .filter(|other| ring.samples().all(|point| other.winding(point) != 0))
        .collect();
    let flaw = |severity, message: &str| {
        Some(Flaw::new(
            Kind::Direction,
            severity,
            ring.start,
            format!("Contour {number} {message}."),
        ))
    };
    if let [holder] = holders[..] {
        // Another contour may make a counter there, which this one then adds ink to.
        let is_alone = ring
            .samples()
            .all(|point| others().filter(|other| other.winding(point) != 0).count() == 1);
        if holder.area.signum() == ring.area.signum() && is_alone {
            return flaw(
                Severity::High,
                "runs the same way as the one around it, so its counter is filled",
            );
        }
    }
    if !holders.is_empty() || ring.area.signum() == examiner.ink_sign {
        return None;
    }
    let is_on_ink = |point: Point| {
        others().any(|other| other.area.signum() == examiner.ink_sign && other.winding(point) != 0)
    };
    let covered = ring.samples().filter(|&point| is_on_ink(point)).count();
    if covered == 0 {
        flaw(
            Severity::Low,
            "runs against the format's direction, so it would cut a hole in any ink that it overlaps",
        )
    } else if 2 * covered < ring.samples().count() {
        flaw(
            Severity::High,
            "runs against the one that it overlaps, and cuts a hole in it",
        )
    } else {
        None
    }
}
