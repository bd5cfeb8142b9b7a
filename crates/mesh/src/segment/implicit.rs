//! The implicit forms of Loop and Blinn (2005): u² - v for a quadratic, k² - lm for a conic, k³ - lm
//! for a cubic and k³ - lmn for a rational one. A quartic or quintic has its resultant.

use kurbo::{CubicBez, ParamCurve, PathSeg, Point, Vec2};

use crate::curves::ImplicitCurve;
use crate::curves::bernstein::{Weighted, power_form_about};
use crate::geometry::narrow;
use crate::segment::curve::Curve;
use crate::segment::guide::{Guide, parameter_at_middle};
use crate::tolerance::{MAX_IMPLICIT_DEGREE, REDUCED_EM};

/// What kind of curve a segment is. The cubic classes are those of Loop and Blinn, section 4.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum CurveClass {
    /// A line, or a curve that is as good as straight.
    Line,
    /// A quadratic, or a cubic that is one.
    Quadratic,
    /// Part of a cubic with three distinct inflections.
    Serpentine,
    /// Part of a cubic that crosses itself.
    Loop,
    /// Part of a cubic with a cusp, whose inflection is at infinity.
    Cusp,
    /// Part of a cubic with one inflection, whose cusp is at infinity.
    CuspAtInfinity,
    /// A rational quadratic: part of an ellipse or a hyperbola.
    Conic,
    /// A curve of degree four.
    Quartic,
    /// A curve of degree five.
    Quintic,
}

/// The coefficient of t³, which is zero if the cubic is a quadratic.
pub(crate) fn third_order(curve: CubicBez) -> Vec2 {
    (curve.p3 - curve.p0) + 3.0 * (curve.p1 - curve.p2)
}

/// The parameters of a cubic's inflections, cusp or double point, in no order. Those that do not
/// exist are not finite.
pub(crate) fn special_parameters(curve: CubicBez) -> [f64; 2] {
    // The curve is at³ + bt² + ct, and its inflections solve 3d₁t² - 3d₂t + d₃ = 0.
    let (a, b, c) = (
        third_order(curve),
        3.0 * ((curve.p0 - curve.p1) + (curve.p2 - curve.p1)),
        3.0 * (curve.p1 - curve.p0),
    );
    let (d1, d2, d3) = (a.cross(b), c.cross(a), b.cross(c));
    let discriminant = 3.0 * d2 * d2 - 4.0 * d1 * d3;
    if discriminant >= 0.0 {
        // This form of the two roots does not cancel as d₁ goes to zero.
        let q = 3.0 * d2 + (3.0 * discriminant).sqrt().copysign(d2);
        [q / (6.0 * d1), 2.0 * d3 / q]
    } else {
        [1.0, -1.0].map(|sign| (d2 + sign * (-discriminant).sqrt()) / (2.0 * d1))
    }
}

/// A curve's implicit form in its chord frame, expanded about its point above the chord's middle.
///
/// A cubic's k, l, m and n are scaled to be 1 at that point, and stand here for their departures
/// from it. Then (1 + k)³ - (1 + l)(1 + m)(1 + n) = w + k²(3 + k) - lm - n(l + m + lm), where
/// w = 3k - l - m - n. With w worked out in `f64`, no large terms are left to cancel in `f32`,
/// however nearly quadratic the cubic is. Without weights, n is zero.
///
/// In the same way a conic's k² - lm becomes w + k² - lm, and a quadratic's u² - v becomes w + k².
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Implicit {
    pub(crate) class: CurveClass,
    origin: Point,
    /// The paper's coordinates at the origin.
    at_origin: [f64; 3],
    /// The gradients of k, l, m and w.
    pub(crate) gradients: [Vec2; 4],
    /// For a quartic or quintic, the coefficients of xⁱyʲ: those of j = 0 first, each by rising i.
    pub(crate) polynomial: Vec<f64>,
}

/// The coefficients of s and s² in the product of 1 + αs over three αs.
fn product([a, b, c]: [f64; 3]) -> [f64; 2] {
    [a + b + c, a * b + b * c + c * a]
}

/// The class of a cubic, and the factors of its k, l, m and n (sections 4.2 and 4.3), given its
/// homogeneous coefficients about a point that is no inflection.
fn factors(terms: &[Weighted]) -> (CurveClass, [[f64; 3]; 4]) {
    /// Roots that agree, or vanish, to within this share make a cusp. It affects only the name.
    const SAME_ROOT: f64 = 1e-4;

    // A cubic polynomial p(s) is some line's equation along the curve just if Σ dᵢpᵢ = 0.
    let minor = |[a, b, c]: [Weighted; 3]| {
        (0..3)
            .map(|i| a[i] * (b[(i + 1) % 3] * c[(i + 2) % 3] - b[(i + 2) % 3] * c[(i + 1) % 3]))
            .sum::<f64>()
    };
    let [t0, t1, t2, t3] = [0, 1, 2, 3].map(|order| terms[order]);
    let d3 = minor([t0, t1, t2]);
    let [d0, d1, d2] = [
        -minor([t1, t2, t3]),
        minor([t0, t2, t3]),
        -minor([t0, t1, t3]),
    ]
    .map(|d| d / d3);
    // So (1 + αs)³ is a tangent at an inflection where α³ + 3d₂α² + 3d₁α + d₀ = 0, or with
    // β = α + d₂ where β³ + 3pβ + q = 0.
    let (p, q) = (d1 - d2 * d2, d0 - 3.0 * d1 * d2 + 2.0 * d2 * d2 * d2);
    let discriminant = q * q + 4.0 * p * p * p;
    let (class, [a, b, c]) = if discriminant <= 0.0 {
        let (radius, angle) = (2.0 * (-p).sqrt(), (-discriminant).sqrt().atan2(-q) / 3.0);
        (
            CurveClass::Serpentine,
            [0.0, 1.0, 2.0]
                .map(|third| radius * (angle + third * std::f64::consts::TAU / 3.0).cos() - d2),
        )
    } else {
        // The Hessian's roots are the double point's, and the one real inflection follows from them.
        let far = -(q + discriminant.sqrt().copysign(q)) / 2.0;
        let inflection = far.cbrt() - p / far.cbrt();
        (
            CurveClass::Loop,
            [far / p - d2, -p * p / far - d2, inflection - d2],
        )
    };
    let scale = a.abs().max(b.abs()).max(c.abs());
    let is_same = |x: f64, y: f64| (x - y).abs() <= SAME_ROOT * scale;
    let double = [(a, b), (b, c), (c, a)]
        .into_iter()
        .take(if class == CurveClass::Loop { 1 } else { 3 })
        .find(|&(x, y)| is_same(x, y));
    let name = match double {
        Some((root, _)) if t3[2] == 0.0 && is_same(root, 0.0) => CurveClass::CuspAtInfinity,
        Some(_) => CurveClass::Cusp,
        None => class,
    };
    (
        name,
        if class == CurveClass::Loop {
            [[a, b, c], [a, a, b], [a, b, b], [c; 3]]
        } else {
            [[a, b, c], [a; 3], [b; 3], [c; 3]]
        },
    )
}

impl Implicit {
    /// `curve` is in its chord frame, and has no inflection inside.
    pub(crate) fn new(curve: &Curve) -> Self {
        let mut this = Self {
            class: CurveClass::Line,
            origin: Point::ZERO,
            at_origin: [0.0; 3],
            gradients: [Vec2::ZERO; 4],
            polynomial: Vec::new(),
        };
        if curve.is_line() {
            return this;
        }
        let t = parameter_at_middle(curve);
        this.origin = curve.eval(t);
        let points = curve.weighted_controls();
        if points.len() > 4 {
            return this.with_resultant(&points);
        }
        let mut terms = power_form_about(&points, t);
        let weight = terms[0][2];
        for term in &mut terms {
            let [x, y, w] = *term;
            *term = [x - this.origin.x * w, y - this.origin.y * w, w].map(|part| part / weight);
        }
        let ([first, second], weights) = (
            [1, 2].map(|i| Vec2::new(terms[i][0], terms[i][1])),
            [terms[1][2], terms[2][2]],
        );
        // The gradient of the linear function that, along the curve, is a polynomial with these
        // first coefficients over the curve's weight.
        let gradient = |constant: f64, [by_s, by_s2]: [f64; 2]| {
            ((by_s - constant * weights[0]) * second - (by_s2 - constant * weights[1]) * first)
                .turn_90()
                / second.cross(first)
        };
        (this.class, this.at_origin, this.gradients) = match curve {
            Curve::Plain(PathSeg::Quad(_)) => (
                CurveClass::Quadratic,
                [t, t * t, 0.0],
                [[1.0, 0.0], [0.0; 2], [0.0; 2], [0.0, -1.0]].map(|form| gradient(0.0, form)),
            ),
            // k = t(1 - t), l = t² and m = (1 - t)².
            _ if points.len() == 3 => {
                let at = [t * (1.0 - t), t * t, (1.0 - t) * (1.0 - t)];
                let [k, l, m] = [
                    gradient(at[0], [1.0 - 2.0 * t, -1.0]),
                    gradient(at[1], [2.0 * t, 1.0]),
                    gradient(at[2], [2.0 * t - 2.0, 1.0]),
                ];
                (
                    CurveClass::Conic,
                    at,
                    [k, l, m, 2.0 * at[0] * k - at[2] * l - at[1] * m],
                )
            }
            _ => {
                let (class, mut factors) = factors(&terms);
                // Without weights, one inflection is at infinity, and makes n constant.
                factors[1..].sort_by(|a, b| {
                    b.iter()
                        .map(|x| x.abs())
                        .sum::<f64>()
                        .total_cmp(&a.iter().map(|x| x.abs()).sum())
                });
                let [k, l, m, n] = factors.map(product);
                let w = gradient(0.0, [0.0, 3.0 * k[1] - l[1] - m[1] - n[1]]);
                (
                    class,
                    [1.0; 3],
                    [gradient(1.0, k), gradient(1.0, l), gradient(1.0, m), w],
                )
            }
        };
        this
    }

    fn with_resultant(mut self, points: &[Weighted]) -> Self {
        let scale = Vec2::new(0.5, self.origin.y.abs());
        let form = ImplicitCurve::about(points, self.origin, scale);
        self.class = if points.len() == 5 {
            CurveClass::Quartic
        } else {
            CurveClass::Quintic
        };
        // Scaled so that it rises as y does at the origin.
        let slope = form.coefficient(0, 1) / scale.y;
        self.polynomial = powers()
            .map(|(i, j)| form.coefficient(i, j) / (slope * power(scale.x, i) * power(scale.y, j)))
            .collect();
        self
    }

    pub(crate) fn is_finite(&self) -> bool {
        self.gradients
            .iter()
            .map(|gradient| gradient.hypot2())
            .chain(self.polynomial.iter().copied())
            .all(|value| narrow(value).is_finite())
    }

    pub(crate) fn is_cubic(&self) -> bool {
        matches!(
            self.class,
            CurveClass::Serpentine
                | CurveClass::Loop
                | CurveClass::Cusp
                | CurveClass::CuspAtInfinity
        )
    }

    /// k, l, m and w at a point of the chord frame.
    pub(crate) fn departures(&self, point: Point) -> [f64; 4] {
        self.gradients
            .map(|gradient| gradient.dot(point - self.origin))
    }

    /// (u, v, 0) or (k, l, m) as the paper has them, at a point of the chord frame.
    pub(crate) fn coordinates(&self, point: Point) -> [f64; 3] {
        let ([k, l, m, w], [k0, l0, m0]) = (self.departures(point), self.at_origin);
        if self.class == CurveClass::Quadratic {
            [k0 + k, l0 + 2.0 * k0 * k - w, 0.0]
        } else {
            [k0 + k, l0 + l, m0 + m]
        }
    }

    /// f, its derivative by y, and the size of the terms that sum to it.
    /// The mesh shader takes the same step.
    pub(crate) fn eval(&self, point: Point) -> [f64; 3] {
        let Vec2 { x, y } = point - self.origin;
        if !self.polynomial.is_empty() {
            return powers().zip(&self.polynomial).fold(
                [0.0; 3],
                |[f, slope, size], ((i, j), c)| {
                    let across = c * power(x, i);
                    [
                        f + across * power(y, j),
                        slope + across * j as f64 * power(y, j.saturating_sub(1)),
                        size + (across * power(y, j)).abs(),
                    ]
                },
            );
        }
        let ([k, l, m, w], [dk, dl, dm, dw]) = (
            self.departures(point),
            self.gradients.map(|gradient| gradient.y),
        );
        let (square, cube) = if self.is_cubic() {
            (3.0, 1.0)
        } else {
            (1.0, 0.0)
        };
        let (n, dn) = (
            cube * (3.0 * k - l - m - w),
            cube * (3.0 * dk - dl - dm - dw),
        );
        let terms = [w, k * k * (square + cube * k), -l * m, -n * (l + m + l * m)];
        let slope = dw + k * dk * (2.0 * square + 3.0 * cube * k)
            - (l * dm + m * dl) * (1.0 + n)
            - n * (dl + dm)
            - dn * (l + m + l * m);
        [
            terms.iter().sum(),
            slope,
            terms.iter().map(|term| term.abs()).sum(),
        ]
    }

    /// How far `point` is above the curve, by one Newton step.
    pub(crate) fn height_above(&self, point: Point) -> f64 {
        let [f, slope, _] = self.eval(point);
        f / slope
    }

    /// Whether it is accurate in `f32` along `curve`, and no other branch of it enters the hull.
    pub(crate) fn holds(&self, curve: &Curve, guide: &Guide, length_em: f64) -> bool {
        const SAMPLES: u32 = 12;
        const LEVELS: u32 = 6;
        let (apex, rises) = (guide.apex(), self.eval(self.origin)[1] > 0.0);
        let holds_at = |sample: u32| {
            let on = curve.eval((f64::from(sample) + 0.5) / f64::from(SAMPLES));
            let [f, slope, size] = self.eval(on);
            let top = apex.y * (on.x / apex.x).min((1.0 - on.x) / (1.0 - apex.x));
            let is_right = |level: u32| {
                let y = top * f64::from(level) / f64::from(LEVELS);
                (y - on.y).abs() * length_em < REDUCED_EM
                    || (self.eval(Point::new(on.x, y))[0] > 0.0) == (rises == (y > on.y))
            };
            (f.abs() + size * f64::from(f32::EPSILON)) * length_em <= REDUCED_EM * slope.abs()
                && (0..=LEVELS).all(is_right)
        };
        self.is_finite() && (0..SAMPLES).all(holds_at)
    }
}

/// The exponents of x and y, in the order of [`Implicit::polynomial`].
fn powers() -> impl Iterator<Item = (usize, usize)> {
    (0..=MAX_IMPLICIT_DEGREE).flat_map(|j| (0..=MAX_IMPLICIT_DEGREE - j).map(move |i| (i, j)))
}

fn power(base: f64, exponent: usize) -> f64 {
    std::iter::repeat_n(base, exponent).product()
}
