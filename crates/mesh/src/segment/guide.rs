//! A curve as the graph of a function over its chord.
//!
//! In a curve's *chord frame* it runs from (0, 0) to (1, 0), and y points to its left. A Loop–Blinn
//! implicit form holds only inside the curve's hull, but a pixel just outside still overlaps the
//! curve. The *guide* y = x(1 - x)(c₀ + c₁x + c₂x²) holds everywhere and has no second branch. It
//! shares the curve's ends, end tangents and the point above the chord's middle.

use kurbo::{Affine, ParamCurve, Point};

use crate::segment::curve::Curve;
use crate::tolerance::{GRID_EM, GUIDE_EM, GUIDE_FLOOR_EM, GUIDE_GAP_SHARE, MAX_TURN_TANGENT};

/// The map into the frame of the chord from `start` to `end`.
pub(crate) fn chord_frame(start: Point, end: Point) -> Affine {
    let d = (end - start) / (end - start).hypot2();
    Affine::new([d.x, -d.y, d.y, d.x, 0.0, 0.0]).pre_translate(-start.to_vec2())
}

/// The guide of a curve, in its chord frame. All zero for a line.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Guide {
    pub(crate) coefficients: [f64; 3],
    /// The curve lies within `slack` · 4x(1 - x) of the guide.
    pub(crate) slack: f64,
}

impl Guide {
    /// Fits a curve without inflections that is given in its chord frame, where the chord is
    /// `length_em` long. `None` if the curve must be split first.
    pub(crate) fn fit(curve: &Curve, length_em: f64) -> Option<Self> {
        const SAMPLES: u32 = 16;
        /// The error between samples exceeds that at them by less than this factor.
        const SAMPLING_MARGIN: f64 = 1.25;
        /// A handle this short, against the chord, has no direction of its own.
        const NO_HANDLE: f64 = 1e-9;

        let controls = curve.controls();
        let xs = || controls.iter().map(|point| point.x);
        // A cubic advances along its chord if its control points lie over it.
        if !(xs().all(|x| (-NO_HANDLE..=1.0 + NO_HANDLE).contains(&x))
            && (controls.len() <= 4 || xs().is_sorted_by(|a, b| *a <= b + NO_HANDLE)))
        {
            return None;
        }
        let first = *controls
            .iter()
            .find(|point| point.distance(Point::ZERO) > NO_HANDLE)?;
        let last = *controls
            .iter()
            .rfind(|point| point.distance(Point::new(1.0, 0.0)) > NO_HANDLE)?;
        let (rise, fall) = (first.y / first.x, last.y / (1.0 - last.x));
        // The tangent of the turn is (rise + fall) / (1 - rise · fall).
        let is_gentle = (rise + fall).abs() <= MAX_TURN_TANGENT * (1.0 - rise * fall);
        if !(rise * fall > 0.0 && first.x > 0.0 && last.x < 1.0 && is_gentle) {
            return None;
        }
        // The quadratic factor is `rise` at 0, `fall` at 1, and four times the height at 1/2.
        let middle = 4.0 * curve.eval(parameter_at_middle(curve)).y;
        let c2 = 2.0 * (rise + fall - 2.0 * middle);
        let mut guide = Self {
            coefficients: [rise, fall - rise - c2, c2],
            slack: 0.0,
        };
        for sample in 1..SAMPLES {
            let Point { x, y } = curve.eval(f64::from(sample) / f64::from(SAMPLES));
            let error = (guide.height(x) - y).abs();
            // How far inside the hull the point is.
            let side = rise.signum();
            let gap = (side * y)
                .min(side * (rise * x - y))
                .min(side * (fall * (1.0 - x) - y));
            if !(error * length_em
                <= GUIDE_EM.min(GUIDE_GAP_SHARE * gap * length_em + GUIDE_FLOOR_EM)
                && gap * length_em >= -GRID_EM)
            {
                return None;
            }
            guide.slack = guide
                .slack
                .max(SAMPLING_MARGIN * error / (4.0 * x * (1.0 - x)));
        }
        Some(guide)
    }

    pub(crate) fn height(&self, x: f64) -> f64 {
        let [c0, c1, c2] = self.coefficients;
        x * (1.0 - x) * (c0 + x * (c1 + x * c2))
    }

    /// Where the tangents at the two ends meet.
    pub(crate) fn apex(&self) -> Point {
        let (rise, fall) = (self.coefficients[0], self.coefficients.iter().sum::<f64>());
        let x = fall / (rise + fall);
        Point::new(x, x * rise)
    }

    /// The same point, for a curve that has this chord.
    pub(crate) fn apex_over(&self, [start, end]: [Point; 2]) -> Point {
        let (apex, chord) = (self.apex(), end - start);
        start + apex.x * chord + apex.y * chord.turn_90()
    }

    /// The guide of the same curve run backwards.
    pub(crate) fn reversed(self) -> Self {
        let [c0, c1, c2] = self.coefficients;
        Self {
            coefficients: [-(c0 + c1 + c2), c1 + 2.0 * c2, -c2],
            slack: self.slack,
        }
    }
}

/// The parameter at which a curve that advances along its chord is above the chord's middle.
pub(crate) fn parameter_at_middle(curve: &Curve) -> f64 {
    const MAX_STEPS: usize = 60;
    const CONVERGED: f64 = 1e-13;

    let (mut low, mut high, mut t) = (0.0, 1.0, 0.5);
    for _ in 0..MAX_STEPS {
        let miss = curve.eval(t).x - 0.5;
        if miss.abs() < CONVERGED {
            break;
        }
        *(if miss < 0.0 { &mut low } else { &mut high }) = t;
        let newton = t - miss / curve.velocity(t).x;
        t = if newton > low && newton < high {
            newton
        } else {
            low.midpoint(high)
        };
    }
    t
}
