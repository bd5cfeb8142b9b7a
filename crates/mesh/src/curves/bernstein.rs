//! De Casteljau's algorithm on weighted control points of any degree.

use kurbo::{CubicBez, ParamCurve, Point, Vec2};

/// A control point as (wx, wy, w).
pub(crate) type Weighted = [f64; 3];

pub(crate) fn weighted(point: Point, weight: f64) -> Weighted {
    [point.x * weight, point.y * weight, weight]
}

pub(crate) fn position([x, y, w]: Weighted) -> Point {
    Point::new(x / w, y / w)
}

pub(crate) fn mix(a: Weighted, b: Weighted, t: f64) -> Weighted {
    std::array::from_fn(|i| a[i] * (1.0 - t) + b[i] * t)
}

/// The point at `t` and the velocity there. `points` is used up.
pub(crate) fn point_and_velocity(points: &mut [Weighted], t: f64) -> (Point, Vec2) {
    let degree = points.len() - 1;
    for round in (2..=degree).rev() {
        for i in 0..round {
            points[i] = mix(points[i], points[i + 1], t);
        }
    }
    let (a, b) = (points[0], points[degree.min(1)]);
    let at = mix(a, b, t);
    (
        position(at),
        (position(b) - position(a)) * (degree as f64 * a[2] * b[2] / (at[2] * at[2])),
    )
}

/// Leaves the control points of the part from `from` to `to`, which may run backwards.
pub(crate) fn keep_range(points: &mut [Weighted], from: f64, to: f64) {
    let (low, high) = (from.min(to), from.max(to));
    // Keep the start up to `high`, turn it round, and do the same again.
    for t in [high, if high == 0.0 { 0.0 } else { 1.0 - low / high }] {
        for round in 1..points.len() {
            for i in (round..points.len()).rev() {
                points[i] = mix(points[i - 1], points[i], t);
            }
        }
        points.reverse();
    }
    if from > to {
        points.reverse();
    }
}

/// The coefficients of 1, t, t² and so on.
pub(crate) fn power_form(points: &[Weighted]) -> Vec<Weighted> {
    let (mut coefficients, degree) = (points.to_vec(), points.len() - 1);
    // The nth is the nth difference of the first points, times a binomial coefficient.
    for order in 1..=degree {
        for at in (order..=degree).rev() {
            let (before, here) = (coefficients[at - 1], coefficients[at]);
            coefficients[at] = std::array::from_fn(|i| here[i] - before[i]);
        }
    }
    let mut binomial = 1.0;
    for (order, coefficient) in coefficients.iter_mut().enumerate() {
        *coefficient = coefficient.map(|part| part * binomial);
        binomial *= (degree - order) as f64 / (order + 1) as f64;
    }
    coefficients
}

/// The coefficients of 1, s, s² and so on, where s = t - `origin`.
pub(crate) fn power_form_about(points: &[Weighted], origin: f64) -> Vec<Weighted> {
    let mut coefficients = power_form(points);
    for round in 0..coefficients.len() {
        for i in (round + 1..coefficients.len()).rev() {
            let higher = coefficients[i];
            coefficients[i - 1]
                .iter_mut()
                .zip(higher)
                .for_each(|(lower, higher)| *lower += origin * higher);
        }
    }
    coefficients
}

/// The cubic with the same ends and end velocities as a curve from `from` to `to`.
pub(crate) fn hermite(curve: &impl Fn(f64) -> (Point, Vec2), from: f64, to: f64) -> CubicBez {
    let ((start, leaving), (end, arriving), third) = (curve(from), curve(to), (to - from) / 3.0);
    CubicBez::new(start, start + leaving * third, end - arriving * third, end)
}

/// Cubics within `tolerance` of a curve.
pub(crate) fn cubics(curve: &impl Fn(f64) -> (Point, Vec2), tolerance: f64) -> Vec<CubicBez> {
    /// Halving cuts the error sixteenfold, so this is reached only with no tolerance at all.
    const MAX_CUBICS: usize = 1 << 12;
    const SHORTEST: f64 = 1e-12;
    const PROBES: [f64; 5] = [0.13, 0.31, 0.5, 0.69, 0.87];
    /// The error between probes exceeds that at them by less than this factor.
    const MARGIN: f64 = 1.5;
    let (mut done, mut pending) = (Vec::new(), vec![(0.0, 1.0)]);
    while let Some((from, to)) = pending.pop() {
        let cubic = hermite(curve, from, to);
        let misses =
            |&t: &f64| MARGIN * cubic.eval(t).distance(curve(from + t * (to - from)).0) > tolerance;
        if to - from > SHORTEST
            && done.len() + pending.len() < MAX_CUBICS
            && PROBES.iter().any(misses)
        {
            pending.extend([(from.midpoint(to), to), (from, from.midpoint(to))]);
        } else {
            done.push(cubic);
        }
    }
    done
}
