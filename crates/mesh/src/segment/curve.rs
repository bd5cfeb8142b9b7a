//! The curves that a mesh can draw exactly.

use std::ops::Range;

use kurbo::{Affine, CubicBez, Line, ParamCurve, ParamCurveDeriv, PathSeg, Point, QuadBez, Vec2};

use crate::curves::bernstein::{self, Weighted, position, weighted};
use crate::curves::{Bezier, Path};
use crate::geometry;
use crate::tolerance::{MAX_IMPLICIT_DEGREE, REDUCED_EM};

const MAX_POINTS: usize = MAX_IMPLICIT_DEGREE + 1;

/// A few values in place, since the mesher copies curves freely.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Few<T> {
    items: [T; MAX_POINTS],
    len: usize,
}

impl<T: Copy> Few<T> {
    fn new(values: &[T]) -> Self {
        Self {
            items: std::array::from_fn(|i| values[i.min(values.len() - 1)]),
            len: values.len(),
        }
    }
}

impl<T> std::ops::Deref for Few<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.items[..self.len]
    }
}

impl<T> std::ops::DerefMut for Few<T> {
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.items[..self.len]
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Curve {
    /// A curve such as fonts have.
    Plain(PathSeg),
    /// A cubic that stands for part of a curve whose own implicit form cannot be used.
    Reduced(CubicBez),
    /// A conic, a rational cubic, a quartic or a quintic.
    General(Few<Weighted>),
}

impl Curve {
    /// Every subpath, closed.
    pub(crate) fn contours(path: &Path) -> Vec<Vec<Self>> {
        let convert = |curve: &Bezier| match curve.to_segment() {
            Some(segment) => vec![Self::Plain(segment)],
            None if curve.degree() <= MAX_IMPLICIT_DEGREE => {
                vec![Self::General(Few::new(&curve.points))]
            }
            None => curve
                .segments(REDUCED_EM)
                .iter()
                .map(|segment| Self::Reduced(segment.to_cubic()))
                .collect(),
        };
        let contour = |subpath: &crate::curves::path::Subpath| {
            let closing = Self::Plain(Line::new(subpath.end(), subpath.start).into());
            subpath
                .curves
                .iter()
                .flat_map(convert)
                .chain([closing])
                .collect()
        };
        path.subpaths.iter().map(contour).collect()
    }

    /// The curve itself if kurbo has its kind, and otherwise the cubic with its end velocities.
    pub(crate) fn to_plain(self) -> PathSeg {
        match self {
            Self::Plain(segment) => segment,
            Self::Reduced(cubic) => cubic.into(),
            Self::General(_) => {
                bernstein::hermite(&|t| (self.eval(t), self.velocity(t)), 0.0, 1.0).into()
            }
        }
    }

    /// Lines, quadratics and cubics within `tolerance` of it.
    pub(crate) fn segments(&self, tolerance: f64) -> Vec<PathSeg> {
        match self {
            Self::General(points) => Bezier {
                points: points.to_vec(),
            }
            .segments(tolerance),
            _ => vec![self.to_plain()],
        }
    }

    pub(crate) fn is_line(&self) -> bool {
        matches!(self, Self::Plain(PathSeg::Line(_)))
    }

    /// The control points, with the ends.
    pub(crate) fn controls(&self) -> Few<Point> {
        match *self {
            Self::Plain(PathSeg::Line(Line { p0, p1 })) => Few::new(&[p0, p1]),
            Self::Plain(PathSeg::Quad(QuadBez { p0, p1, p2 })) => Few::new(&[p0, p1, p2]),
            Self::Plain(PathSeg::Cubic(CubicBez { p0, p1, p2, p3 }))
            | Self::Reduced(CubicBez { p0, p1, p2, p3 }) => Few::new(&[p0, p1, p2, p3]),
            Self::General(Few { items, len }) => Few {
                items: items.map(position),
                len,
            },
        }
    }

    /// The control points in homogeneous form.
    pub(crate) fn weighted_controls(&self) -> Few<Weighted> {
        if let Self::General(points) = *self {
            return points;
        }
        let Few { items, len } = self.controls();
        Few {
            items: items.map(|point| [point.x, point.y, 1.0]),
            len,
        }
    }

    /// The same kind of curve, with each control point moved as `change` says from its index.
    fn with_controls(&self, change: impl Fn(usize, Point) -> Point) -> Self {
        let controls = self.controls();
        let at = |i: usize| change(i, controls[i]);
        match *self {
            Self::Plain(PathSeg::Line(_)) => Self::Plain(Line::new(at(0), at(1)).into()),
            Self::Plain(PathSeg::Quad(_)) => Self::Plain(QuadBez::new(at(0), at(1), at(2)).into()),
            Self::Plain(PathSeg::Cubic(_)) => {
                Self::Plain(CubicBez::new(at(0), at(1), at(2), at(3)).into())
            }
            Self::Reduced(_) => Self::Reduced(CubicBez::new(at(0), at(1), at(2), at(3))),
            Self::General(mut points) => {
                points
                    .iter_mut()
                    .enumerate()
                    .for_each(|(i, point)| *point = weighted(at(i), point[2]));
                Self::General(points)
            }
        }
    }

    pub(crate) fn transformed(&self, transform: Affine) -> Self {
        match self {
            Self::Plain(segment) => Self::Plain(transform * *segment),
            _ => self.with_controls(|_, point| transform * point),
        }
    }

    /// The curve with its ends moved a little.
    pub(crate) fn with_ends(&self, start: Point, end: Point) -> Self {
        let (first, last, degree) = (
            start - self.start(),
            end - self.end(),
            self.controls().len() - 1,
        );
        self.with_controls(|i, point| match i {
            0 => start,
            _ if i == degree => end,
            _ if 2 * i == degree => point + (first + last) / 2.0,
            _ => point + if 2 * i < degree { first } else { last },
        })
    }

    pub(crate) fn reversed(&self) -> Self {
        match *self {
            Self::Plain(segment) => Self::Plain(segment.reverse()),
            _ => self.subsegment(1.0..0.0),
        }
    }

    pub(crate) fn velocity(&self, t: f64) -> Vec2 {
        match *self {
            Self::Plain(PathSeg::Line(line)) => line.p1 - line.p0,
            Self::Plain(PathSeg::Quad(quad)) => quad.deriv().eval(t).to_vec2(),
            Self::Plain(PathSeg::Cubic(cubic)) | Self::Reduced(cubic) => {
                cubic.deriv().eval(t).to_vec2()
            }
            Self::General(mut points) => bernstein::point_and_velocity(&mut points, t).1,
        }
    }

    /// How many equal parameter steps keep a polyline within `tolerance` of it.
    pub(crate) fn steps(&self, tolerance: f64) -> usize {
        const SAMPLES: u32 = 16;
        /// The acceleration between samples exceeds that at them by less than this factor.
        const MARGIN: f64 = 1.5;
        let Self::General(_) = self else {
            return geometry::steps(&self.to_plain(), tolerance);
        };
        let velocity = |sample: u32| self.velocity(f64::from(sample) / f64::from(SAMPLES));
        let change = (0..SAMPLES)
            .map(|sample| (velocity(sample + 1) - velocity(sample)).length())
            .fold(0.0, f64::max);
        geometry::count((MARGIN * f64::from(SAMPLES) * change / (8.0 * tolerance)).sqrt())
            .saturating_add(1)
    }

    /// The parameter of the nearest point to `point`, starting from one that is close.
    pub(crate) fn nearest(&self, point: Point, guess: f64) -> f64 {
        const STEPS: usize = 4;
        let step = |t: f64, _| {
            let velocity = self.velocity(t);
            let next =
                (t + (point - self.eval(t)).dot(velocity) / velocity.hypot2()).clamp(0.0, 1.0);
            if self.eval(next).distance(point) < self.eval(t).distance(point) {
                next
            } else {
                t
            }
        };
        (0..STEPS).fold(guess, step)
    }
}

impl ParamCurve for Curve {
    #[inline]
    fn eval(&self, t: f64) -> Point {
        match *self {
            Self::Plain(PathSeg::Line(line)) => line.eval(t),
            Self::Plain(PathSeg::Quad(quad)) => quad.eval(t),
            Self::Plain(PathSeg::Cubic(cubic)) | Self::Reduced(cubic) => cubic.eval(t),
            Self::General(mut points) => bernstein::point_and_velocity(&mut points, t).0,
        }
    }

    fn subsegment(&self, range: Range<f64>) -> Self {
        match *self {
            Self::Plain(segment) => Self::Plain(segment.subsegment(range)),
            Self::Reduced(cubic) => Self::Reduced(cubic.subsegment(range)),
            Self::General(mut points) => {
                bernstein::keep_range(&mut points, range.start, range.end);
                // Scaling the weights by powers of one ratio keeps the curve and evens out its speed.
                let (first, degree) = (points[0][2], points.len() - 1);
                let ratio = (first / points[degree][2]).powf(1.0 / degree as f64);
                (0..)
                    .zip(points.iter_mut())
                    .for_each(|(i, point)| *point = point.map(|part| part * ratio.powi(i) / first));
                Self::General(points)
            }
        }
    }

    fn start(&self) -> Point {
        match self {
            Self::Plain(segment) => segment.start(),
            _ => self.controls()[0],
        }
    }

    fn end(&self) -> Point {
        if let Self::Plain(segment) = self {
            return segment.end();
        }
        let controls = self.controls();
        controls[controls.len() - 1]
    }
}
