//! Points on top of each other, lines that are almost level, and kinks.

use curvetext::kurbo::Vec2;
use curvetext_outline::{Outline, OutlinePoint, PointKind};

use super::masters::Master;
use super::{Examiner, Flaw, Kind, Severity};

/// A point with its neighbours.
#[derive(Clone, Copy)]
struct Joint {
    before: OutlinePoint,
    at: OutlinePoint,
    after: OutlinePoint,
}

impl Joint {
    fn of(outline: &Outline, contour: usize, index: usize) -> Self {
        let points = outline.contours()[contour].points();
        let point = |step: usize| points[(index + step) % points.len()];
        Self {
            before: point(points.len() - 1),
            at: point(0),
            after: point(1),
        }
    }

    fn incoming(self) -> Vec2 {
        self.at.position - self.before.position
    }

    fn outgoing(self) -> Vec2 {
        self.after.position - self.at.position
    }

    fn starts_line(self) -> bool {
        self.after.kind == PointKind::OnCurve
    }

    /// How far the line that starts here is from level or upright, if that looks like a slip.
    fn slip(self, unit: f64) -> Option<f64> {
        let way = self.outgoing();
        let (short, long) = (way.x.abs().min(way.y.abs()), way.x.abs().max(way.y.abs()));
        let is_slip = short > 0.2 * unit && short <= 2.0 * unit && long >= 150.0 * unit;
        (self.starts_line() && is_slip).then_some(short)
    }

    /// The angle of a joint that is nearly smooth, and bent by more than rounding explains.
    fn kink_degrees(self, unit: f64) -> Option<f64> {
        let (incoming, outgoing) = (self.incoming(), self.outgoing());
        let shorter = incoming.hypot().min(outgoing.hypot());
        let degrees = incoming
            .cross(outgoing)
            .atan2(incoming.dot(outgoing))
            .abs()
            .to_degrees();
        let rounding = (1.0 / incoming.hypot() + 1.0 / outgoing.hypot()).to_degrees();
        let is_between_curves =
            self.before.kind == PointKind::OffCurve && self.after.kind == PointKind::OffCurve;
        (is_between_curves && shorter >= 40.0 * unit && degrees > 1.0 + rounding && degrees < 12.0)
            .then_some(degrees)
    }
}

pub(super) fn examine(examiner: &Examiner, outline: &Outline, masters: &[Master<'_>]) -> Vec<Flaw> {
    let mut flaws = Vec::new();
    for (contour, points) in outline
        .contours()
        .iter()
        .map(|contour| contour.points())
        .enumerate()
    {
        for index in (0..points.len())
            .filter(|&index| points.len() > 2 && points[index].kind == PointKind::OnCurve)
        {
            let joint = Joint::of(outline, contour, index);
            let place = joint.at.position;
            let is_doubled = |joint: Joint| joint.starts_line() && joint.outgoing() == Vec2::ZERO;
            // A variable font needs such a point wherever another master parts it from its twin.
            if is_doubled(joint)
                && masters
                    .iter()
                    .all(|master| is_doubled(Joint::of(&master.outline, contour, index)))
            {
                flaws.push(Flaw::new(
                    Kind::DuplicatePoint,
                    Severity::Low,
                    place,
                    format!("Two points of contour {contour} lie on top of each other."),
                ));
            }
            if let Some(slip) = joint.slip(examiner.unit) {
                let way = joint.outgoing();
                let wanted = if way.x.abs() > way.y.abs() {
                    "level"
                } else {
                    "upright"
                };
                let message = format!(
                    "A line of {:.0} units misses being {wanted} by {slip:.1}, so its edge is uneven in large text.",
                    way.hypot()
                );
                flaws.push(Flaw::new(
                    Kind::AlmostLevel,
                    Severity::Low,
                    place + way / 2.0,
                    message,
                ));
            }
            if let Some(degrees) = joint.kink_degrees(examiner.unit) {
                flaws.push(Flaw::new(Kind::Kink, Severity::Medium, place, format!("Two curves that almost run on smoothly bend by {degrees:.0}° where they meet.")));
            }
        }
    }
    flaws
}
