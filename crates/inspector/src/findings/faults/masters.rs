//! Contours that twist on their way from one master of a variable font to another.

use curvetext::kurbo::{Point, Vec2};
use curvetext_outline::{Contour, Outline};

use super::{Examiner, Flaw, Kind, Severity};

/// A glyph at the end of an axis.
pub(super) struct Master<'a> {
    pub(super) name: &'a str,
    pub(super) outline: Outline,
}

impl Master<'_> {
    /// Whether its points can be held against another outline's, one by one.
    pub(super) fn matches(&self, other: &Outline) -> bool {
        let count = |contour: &Contour| contour.points().len();
        self.outline
            .contours()
            .iter()
            .map(count)
            .eq(other.contours().iter().map(count))
    }
}

/// A contour's points, from their own middle.
fn centred(contour: &Contour) -> Vec<Vec2> {
    let positions = || {
        contour
            .points()
            .iter()
            .map(|point| point.position.to_vec2())
    };
    let middle = positions().sum::<Vec2>() / contour.points().len() as f64;
    positions().map(|position| position - middle).collect()
}

fn area(points: &[Vec2]) -> f64 {
    points
        .iter()
        .zip(points.iter().cycle().skip(1))
        .map(|(a, b)| a.cross(*b))
        .sum::<f64>()
        / 2.0
}

/// Whether the points would have far less way to go if the second contour started elsewhere.
fn starts_elsewhere(from: &[Vec2], to: &[Vec2]) -> bool {
    const MAX_POINTS: usize = 1_000;
    let way = |shift: usize| {
        from.iter()
            .zip(to.iter().cycle().skip(shift))
            .map(|(a, b)| (*a - *b).hypot2())
            .sum::<f64>()
    };
    let own = way(0);
    from.len() <= MAX_POINTS && (1..from.len()).any(|shift| way(shift) < 0.3 * own)
}

pub(super) fn examine(examiner: &Examiner, outline: &Outline, masters: &[Master<'_>]) -> Vec<Flaw> {
    let flaw = |(number, contour): (usize, &Contour)| {
        let from = centred(contour);
        masters.iter().find_map(|master| {
            let to = centred(&master.outline.contours()[number]);
            let halfway: Vec<_> = from.iter().zip(&to).map(|(a, b)| a.lerp(*b, 0.5)).collect();
            let [start, middle, end] = [&from, &halfway, &to].map(|points| area(points));
            // Between two shapes whose points belong together, the area is never much less than at both ends.
            let least = start.abs().min(end.abs());
            let share = middle * start.signum() / least;
            let is_twisted = start.signum() != end.signum()
                || share < 0.6
                || (share < 0.97 && starts_elsewhere(&from, &to));
            let place = contour
                .points()
                .first()
                .map_or(Point::ZERO, |point| point.position);
            let message = || {
                format!(
                    "Contour {number} twists or collapses on the way to {}.",
                    master.name
                )
            };
            (least > 100.0 * examiner.unit.powi(2) && is_twisted)
                .then(|| Flaw::new(Kind::Twist, Severity::High, place, message()))
        })
    };
    outline
        .contours()
        .iter()
        .enumerate()
        .filter_map(flaw)
        .collect()
}
