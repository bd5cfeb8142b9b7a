//! Ellipses from conjugate diameters, after Jerry Van Aken.

use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_2, FRAC_PI_4, TAU};

use kurbo::{Point, Rect, Vec2};

use super::Bezier;
use super::bernstein::weighted;

/// The curve ax² + bxy + cy² + dx + ey + f = 0.
#[derive(Clone, Copy, Debug, PartialEq)]
#[expect(missing_docs, reason = "the equation defines them")]
pub struct Conic {
    pub a: f64,
    pub b: f64,
    pub c: f64,
    pub d: f64,
    pub e: f64,
    pub f: f64,
}

impl Conic {
    /// The left side of the equation at a point.
    pub fn eval(&self, Point { x, y }: Point) -> f64 {
        (self.a * x + self.b * y + self.d) * x + (self.c * y + self.e) * y + self.f
    }
}

/// The ellipse centre + **p** cos θ + **q** sin θ: the image of a circle under an affine map.
///
/// If **p** and **q** are parallel it is a line segment, and if both are zero a point. Every method
/// then gives its limit: polygons and boxes are flat, an axis is zero, and nothing is filled.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ellipse {
    center: Point,
    p: Vec2,
    q: Vec2,
}

impl Ellipse {
    /// The ellipse about `center` that has one end of each of two conjugate diameters at `p` and
    /// `q`. At each, the tangent is parallel to the other diameter.
    pub fn from_conjugate_diameters(center: Point, p: Point, q: Point) -> Self {
        Self {
            center,
            p: p - center,
            q: q - center,
        }
    }

    /// The centre.
    pub fn center(&self) -> Point {
        self.center
    }

    /// Whether it has no area.
    pub fn is_degenerate(&self) -> bool {
        self.p.cross(self.q) == 0.0
    }

    fn radius(&self, angle: f64) -> Vec2 {
        self.p * angle.cos() + self.q * angle.sin()
    }

    /// The point at an angle of the circle that it is the image of: `p` at 0 and `q` at π/2.
    pub fn eval(&self, angle: f64) -> Point {
        self.center + self.radius(angle)
    }

    /// Its equation, whose left side is negative inside. That of a segment is its line, squared,
    /// and that of a point is zero everywhere.
    pub fn implicit(&self) -> Conic {
        let (Self { p, q, .. }, Point { x, y }) = (*self, self.center);
        // (r × q)² + (p × r)² = (p × q)², for r from the centre.
        let (a, b, c) = (
            p.y * p.y + q.y * q.y,
            -2.0 * (p.x * p.y + q.x * q.y),
            p.x * p.x + q.x * q.x,
        );
        let f = a * x * x + b * x * y + c * y * y - p.cross(q).powi(2);
        Conic {
            a,
            b,
            c,
            d: -2.0 * a * x - b * y,
            e: -2.0 * c * y - b * x,
            f,
        }
    }

    /// The corners of the parallelogram whose sides touch it at the ends of the two diameters.
    pub fn parallelogram(&self) -> [Point; 4] {
        let Self { center, p, q } = *self;
        [
            center + p + q,
            center - p + q,
            center - p - q,
            center + p - q,
        ]
    }

    /// How far it reaches from its centre along `direction`, times that vector's length.
    fn support(&self, direction: Vec2) -> f64 {
        self.p.dot(direction).hypot(self.q.dot(direction))
    }

    /// The tight box around it.
    pub fn bounding_box(&self) -> Rect {
        let half = Vec2::new(
            self.support(Vec2::new(1.0, 0.0)),
            self.support(Vec2::new(0.0, 1.0)),
        );
        Rect::from_points(self.center - half, self.center + half)
    }

    /// The corners of the octagon whose level, upright and diagonal sides touch it. Side `i` ends
    /// at corner `i`, and faces `i` eighths of a turn from +x towards +y.
    pub fn bounding_octagon(&self) -> [Point; 8] {
        std::array::from_fn(|i| {
            let [a, b] = [i, i + 1].map(|side| Vec2::from_angle(side as f64 * FRAC_PI_4));
            self.center + (a * self.support(b) - b * self.support(a)).turn_90() / FRAC_1_SQRT_2
        })
    }

    /// The points at which the sides of the [bounding octagon](Self::bounding_octagon) touch it.
    pub fn inscribed_octagon(&self) -> [Point; 8] {
        std::array::from_fn(|i| {
            let direction = Vec2::from_angle(i as f64 * FRAC_PI_4);
            self.eval(self.q.dot(direction).atan2(self.p.dot(direction)))
        })
    }

    /// The major and minor semi-axes, from the centre.
    pub fn axes(&self) -> [Vec2; 2] {
        let angle = 0.5 * (2.0 * self.p.dot(self.q)).atan2(self.p.hypot2() - self.q.hypot2());
        [self.radius(angle), self.radius(angle + FRAC_PI_2)]
    }

    /// An arc as exact conics of up to a quarter turn each. `sweep` is cut to one full turn.
    pub fn arc(&self, start: f64, sweep: f64) -> Vec<Bezier> {
        let sweep = sweep.clamp(-TAU, TAU);
        let count = (1..4)
            .find(|&count| sweep.abs() <= f64::from(count) * FRAC_PI_2 + 1e-9)
            .unwrap_or(4);
        let (step, angle) = (sweep / f64::from(count), |i: f64| {
            start + sweep * i / f64::from(count)
        });
        let weight = (step / 2.0).cos();
        let conic = |i: f64| {
            let apex = self.center + self.radius(angle(i + 0.5)) / weight;
            Bezier {
                points: vec![
                    weighted(self.eval(angle(i)), 1.0),
                    weighted(apex, weight),
                    weighted(self.eval(angle(i + 1.0)), 1.0),
                ],
            }
        };
        (0..count).map(f64::from).map(conic).collect()
    }
}

impl From<kurbo::Arc> for Ellipse {
    /// The ellipse that an arc lies on, with the same angles.
    fn from(arc: kurbo::Arc) -> Self {
        let along = Vec2::from_angle(arc.x_rotation);
        Self {
            center: arc.center,
            p: along * arc.radii.x,
            q: along.turn_90() * arc.radii.y,
        }
    }
}
