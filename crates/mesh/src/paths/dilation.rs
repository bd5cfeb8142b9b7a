//! Describes how a region grows, and bounds the result without building it.

use kurbo::{Affine, BezPath, CubicBez, Join, ParamCurve, PathSeg, Rect, Shape as _, Vec2};

use crate::geometry::contours;

/// A mitre longer than this many half-widths is bevelled, as in SVG.
pub(crate) const MITRE_LIMIT: f64 = 4.0;

/// One step in growing a region: its border moves outwards, and the result is then transformed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Dilation {
    pub(crate) distance_em: f64,
    pub(crate) join: Join,
    pub(crate) transform: Affine,
}

impl Dilation {
    /// Moves the border out by `distance_em`, with `join` at its corners.
    pub const fn new(distance_em: f64, join: Join) -> Self {
        Self {
            distance_em,
            join,
            transform: Affine::IDENTITY,
        }
    }

    /// Sets the transform that follows, such as a slant. It must not mirror.
    #[must_use]
    pub const fn then(self, transform: Affine) -> Self {
        Self { transform, ..self }
    }

    /// A box around a path's region after `steps`. It is tight but where a corner is bevelled.
    pub fn bounds(steps: &[Self], path_em: &BezPath) -> Rect {
        let whole = Self::combined(steps);
        let mut bounds = (whole * path_em).bounding_box();
        for first in 0..steps.len() {
            let reach = Self::reach(&steps[first..]);
            bounds = bounds.inflate(reach.x, reach.y);
        }
        if steps.iter().all(|step| step.join != Join::Miter) {
            return bounds;
        }
        let side = path_em.area().signum();
        for contour in contours(path_em) {
            let curves: Vec<_> = contour
                .iter()
                .map(|curve| (curve.start(), directions(curve)))
                .filter(|curve| curve.1.0.is_finite())
                .collect();
            for (before, after) in curves.last().into_iter().chain(&curves).zip(&curves) {
                let (mut tip, mut arms, mut reach) = (after.0, [before.1.1, after.1.0], Vec2::ZERO);
                if side * arms[0].cross(arms[1]) <= 0.0 {
                    continue;
                }
                for (number, step) in steps.iter().enumerate() {
                    match step.mitre(arms[0], arms[1]) {
                        Some(mitre) => tip += side * step.distance_em * mitre,
                        // A later step may put a mitre on each corner of a bevel.
                        None if step.join == Join::Miter && number > 0 => {
                            reach += std::f64::consts::SQRT_2 * Self::reach(&steps[number..])
                        }
                        None => reach += Self::reach(&steps[number..]),
                    }
                    arms = arms.map(|arm| {
                        (step.transform * (tip + arm) - step.transform * tip).normalize()
                    });
                    tip = step.transform * tip;
                }
                bounds = bounds.union(Rect::from_points(tip - reach, tip + reach));
            }
        }
        bounds
    }

    /// The transforms of all steps, as one.
    pub(crate) fn combined(steps: &[Self]) -> Affine {
        steps
            .iter()
            .fold(Affine::IDENTITY, |all, step| step.transform * all)
    }

    /// How far a round first step reaches along x and y, once all steps are done.
    fn reach(steps: &[Self]) -> Vec2 {
        let [a, b, c, d, ..] = Self::combined(steps).as_coeffs();
        steps[0].distance_em * Vec2::new(a.hypot(c), b.hypot(d))
    }

    /// From a corner between two unit directions to the tip of its mitre, on their right and for a
    /// distance of 1. `None` if the corner gets no mitre.
    pub(crate) fn mitre(&self, before: Vec2, after: Vec2) -> Option<Vec2> {
        let spread = 1.0 + before.dot(after);
        (self.join == Join::Miter && spread * MITRE_LIMIT * MITRE_LIMIT >= 2.0)
            .then(|| -(before + after).turn_90() / spread)
    }
}

/// The unit tangents at a curve's start and end.
pub(crate) fn directions(curve: &PathSeg) -> (Vec2, Vec2) {
    let CubicBez { p0, p1, p2, p3 } = curve.to_cubic();
    let first = |candidates: [Vec2; 2]| {
        let handle = candidates
            .into_iter()
            .find(|handle| handle.hypot2() > 1e-12 * (p3 - p0).hypot2());
        handle.unwrap_or(p3 - p0).normalize()
    };
    (first([p1 - p0, p2 - p0]), first([p3 - p2, p3 - p1]))
}
