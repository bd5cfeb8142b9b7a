//! The implicit forms of Loop and Blinn (2005): u² - v for a quadratic, k³ - lm for a cubic.

use kurbo::{CubicBez, ParamCurve, Point, Vec2};

use crate::guide::parameter_at_middle;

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
}

/// A cubic as a s³ + b s² + c s, where s is the parameter less some origin.
struct PowerForm {
    a: Vec2,
    b: Vec2,
    c: Vec2,
}

impl PowerForm {
    fn about(curve: CubicBez, t: f64) -> Self {
        let a = third_order(curve);
        let b = 3.0 * ((curve.p0 - curve.p1) + (curve.p2 - curve.p1));
        let c = 3.0 * (curve.p1 - curve.p0);
        Self {
            a,
            b: b + 3.0 * t * a,
            c: c + t * (2.0 * b + 3.0 * t * a),
        }
    }

    /// The paper's d₁, d₂, d₃ and discriminant. Inflections solve 3d₁s² - 3d₂s + d₃ = 0.
    fn invariants(&self) -> [f64; 4] {
        let (d1, d2, d3) = (
            self.a.cross(self.b),
            self.c.cross(self.a),
            self.b.cross(self.c),
        );
        [d1, d2, d3, 3.0 * d2 * d2 - 4.0 * d1 * d3]
    }
}

/// The coefficient of t³, which is zero if the cubic is a quadratic.
pub(crate) fn third_order(curve: CubicBez) -> Vec2 {
    (curve.p3 - curve.p0) + 3.0 * (curve.p1 - curve.p2)
}

/// The parameters of a cubic's inflections, cusp or double point, in no order. Those that do not
/// exist are not finite.
pub(crate) fn special_parameters(curve: CubicBez) -> [f64; 2] {
    let [d1, d2, d3, discriminant] = PowerForm::about(curve, 0.0).invariants();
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
/// A cubic's k, l and m are scaled to be 1 at that point, and stand here for their departures from
/// it. Then (1 + k)³ - (1 + l)(1 + m) = w + k²(3 + k) - lm, where w = 3k - l - m. With w worked out
/// in `f64`, no large terms are left to cancel in `f32`, however nearly quadratic the cubic is.
///
/// A quadratic's u² - v becomes w + k² in the same way, with k the departure of u.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Implicit {
    pub(crate) class: CurveClass,
    origin: Point,
    /// u and v at the origin, for a quadratic.
    at_origin: [f64; 2],
    /// The gradients of k, l, m and w.
    pub(crate) gradients: [Vec2; 4],
}

impl Implicit {
    pub(crate) const LINE: Self = Self {
        class: CurveClass::Line,
        origin: Point::ZERO,
        at_origin: [0.0; 2],
        gradients: [Vec2::ZERO; 4],
    };

    /// `curve` is in its chord frame, and has no inflection or double point inside.
    pub(crate) fn new(curve: CubicBez, is_quadratic: bool) -> Self {
        /// Roots that agree, or vanish, to within this share make a cusp. It affects only the name.
        const SAME_ROOT: f64 = 1e-4;

        let t = parameter_at_middle(curve);
        let form = PowerForm::about(curve, t);
        let [d1, d2, d3, discriminant] = form.invariants();
        // The linear function of position that is first·s + second·s² + … along the curve.
        let gradient =
            |[first, second]: [f64; 2]| (first * form.b - second * form.c).turn_90() / d3;
        let origin = curve.eval(t);
        if is_quadratic {
            let gradients = [[1.0, 0.0], [0.0; 2], [0.0; 2], [0.0, -1.0]].map(gradient);
            return Self {
                class: CurveClass::Quadratic,
                origin,
                at_origin: [t, t * t],
                gradients,
            };
        }
        // With L = 1 + αs and M = 1 + βs vanishing at the special parameters, k = LM always.
        let (mut class, [alpha, beta], l, m);
        if discriminant >= 0.0 {
            class = CurveClass::Serpentine;
            [alpha, beta] = [1.0, -1.0]
                .map(|sign| (sign * (3.0 * discriminant).sqrt() - 3.0 * d2) / (2.0 * d3));
            // l = L³ and m = M³.
            [l, m] = [alpha, beta].map(|root| [3.0 * root, 3.0 * root * root]);
        } else {
            class = CurveClass::Loop;
            let scale = d1 / (2.0 * (d2 * d2 - d1 * d3));
            [alpha, beta] = [1.0, -1.0].map(|sign| scale * (sign * (-discriminant).sqrt() - d2));
            // l = L²M and m = LM².
            [l, m] = [(alpha, beta), (beta, alpha)].map(|(p, q)| [2.0 * p + q, p * (p + 2.0 * q)]);
        }
        let larger = alpha.abs().max(beta.abs());
        if (alpha - beta).abs() <= SAME_ROOT * larger {
            class = CurveClass::Cusp;
        } else if discriminant >= 0.0 && alpha.abs().min(beta.abs()) <= SAME_ROOT * larger {
            class = CurveClass::CuspAtInfinity;
        }
        let k = [alpha + beta, alpha * beta];
        let w = [0.0, 3.0 * k[1] - l[1] - m[1]];
        Self {
            class,
            origin,
            at_origin: [1.0; 2],
            gradients: [k, l, m, w].map(gradient),
        }
    }

    pub(crate) fn is_cubic(&self) -> bool {
        !matches!(self.class, CurveClass::Line | CurveClass::Quadratic)
    }

    /// (u, v, 0) or (k, l, m) as the paper has them, at a point of the chord frame.
    pub(crate) fn coordinates(&self, point: Point) -> [f64; 3] {
        let [k, l, m, w] = self
            .gradients
            .map(|gradient| gradient.dot(point - self.origin));
        let [u, v] = self.at_origin;
        if self.is_cubic() {
            [1.0 + k, 1.0 + l, 1.0 + m]
        } else {
            [u + k, v + 2.0 * u * k - w, 0.0]
        }
    }

    /// How far `point` is above the curve, by one Newton step. Twin: `own_height` in `mesh.wgsl`.
    pub(crate) fn height_above(&self, point: Point) -> f64 {
        let [k, l, m, w] = self
            .gradients
            .map(|gradient| gradient.dot(point - self.origin));
        let [dk, dl, dm, dw] = self.gradients.map(|gradient| gradient.y);
        let (square, cube) = if self.is_cubic() {
            (3.0, 1.0)
        } else {
            (1.0, 0.0)
        };
        let f = w + k * k * (square + cube * k) - l * m;
        f / (dw + k * dk * (2.0 * square + 3.0 * cube * k) - l * dm - m * dl)
    }
}
