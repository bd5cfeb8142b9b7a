//! Bézier curves of any degree, plain or rational.

use kurbo::{
    Affine, BezPath, CubicBez, Line, ParamCurve, ParamCurveExtrema, PathSeg, Point, QuadBez, Rect,
    Vec2,
};

use super::CurveError;
use super::bernstein::{self, Weighted, position, weighted};

/// A Bézier curve of any degree, with or without weights. Its parameter runs from 0 to 1.
#[derive(Clone, Debug, PartialEq)]
pub struct Bezier {
    /// At least one.
    pub(crate) points: Vec<Weighted>,
}

impl Bezier {
    /// A polynomial curve, whose degree is one less than the number of points.
    ///
    /// # Errors
    /// There is no point, or one is not finite.
    pub fn new(points: impl IntoIterator<Item = impl Into<Point>>) -> Result<Self, CurveError> {
        Self::rational(points.into_iter().map(|point| (point, 1.0)))
    }

    /// A curve whose control points have positive weights. With three points it is a conic.
    ///
    /// # Errors
    /// As for [`new`](Self::new), or a weight is not a finite number above 0.
    pub fn rational(
        points: impl IntoIterator<Item = (impl Into<Point>, f64)>,
    ) -> Result<Self, CurveError> {
        let check = |(index, (point, weight)): (usize, (Point, f64))| match weighted(point, weight)
        {
            _ if !(weight.is_normal() && weight > 0.0) => Err(CurveError::BadWeight(index)),
            all if all.iter().all(|part| part.is_finite()) => Ok(all),
            _ => Err(CurveError::NotFinite(index)),
        };
        let points: Vec<_> = points
            .into_iter()
            .map(|(point, weight)| (point.into(), weight))
            .enumerate()
            .map(check)
            .collect::<Result<_, _>>()?;
        if points.is_empty() {
            Err(CurveError::NoPoints)
        } else {
            Ok(Self { points })
        }
    }

    /// One less than the number of control points.
    pub fn degree(&self) -> usize {
        self.points.len() - 1
    }

    /// Whether its weights differ.
    pub fn is_rational(&self) -> bool {
        self.points
            .iter()
            .any(|point| point[2] != self.points[0][2])
    }

    /// Each control point, with its weight.
    pub fn control_points(&self) -> impl ExactSizeIterator<Item = (Point, f64)> {
        self.points.iter().map(|&point| (position(point), point[2]))
    }

    fn at(&self, t: f64) -> (Point, Vec2) {
        bernstein::point_and_velocity(&mut self.points.clone(), t)
    }

    /// The point at `t`.
    pub fn eval(&self, t: f64) -> Point {
        self.at(t).0
    }

    /// The derivative at `t`.
    pub fn velocity(&self, t: f64) -> Vec2 {
        self.at(t).1
    }

    /// The curve of the velocities. It has one degree less, or twice the degree if this is
    /// rational.
    pub fn derivative(&self) -> Self {
        let n = self.degree();
        if n == 0 {
            return Self {
                points: vec![[0.0, 0.0, 1.0]],
            };
        }
        let step = |pair: &[Weighted]| -> Weighted {
            std::array::from_fn(|i| n as f64 * (pair[1][i] - pair[0][i]))
        };
        let steps: Vec<_> = self.points.windows(2).map(step).collect();
        if !self.is_rational() {
            return Self {
                points: steps
                    .iter()
                    .map(|&[x, y, _]| [x, y, self.points[0][2]])
                    .collect(),
            };
        }
        // (P / w)' = (P'w - Pw') / w². Bernstein polynomials multiply with binomial shares.
        let steps = Self { points: steps }.elevated().points;
        let choose = |n: usize, k: usize| {
            (0..k).fold(1.0, |product, i| product * (n - i) as f64 / (i + 1) as f64)
        };
        let mut points = vec![[0.0; 3]; 2 * n + 1];
        for (i, (a, da)) in self.points.iter().zip(&steps).enumerate() {
            for (j, b) in self.points.iter().enumerate() {
                let share = choose(n, i) * choose(n, j) / choose(2 * n, i + j);
                let term = [
                    da[0] * b[2] - b[0] * da[2],
                    da[1] * b[2] - b[1] * da[2],
                    a[2] * b[2],
                ];
                points[i + j]
                    .iter_mut()
                    .zip(term)
                    .for_each(|(sum, part)| *sum += share * part);
            }
        }
        Self { points }
    }

    /// The parts before and after `t`, which is brought into 0 to 1.
    pub fn split(&self, t: f64) -> (Self, Self) {
        let t = if t.is_nan() { 0.0 } else { t.clamp(0.0, 1.0) };
        let (mut first, mut second) = (self.clone(), self.clone());
        bernstein::keep_range(&mut first.points, 0.0, t);
        bernstein::keep_range(&mut second.points, t, 1.0);
        (first, second)
    }

    /// The same curve with one more control point.
    #[must_use]
    pub fn elevated(&self) -> Self {
        let count = self.points.len();
        let point = |i: usize| {
            bernstein::mix(
                self.points[i.min(count - 1)],
                self.points[i.max(1) - 1],
                i as f64 / count as f64,
            )
        };
        Self {
            points: (0..=count).map(point).collect(),
        }
    }

    /// The coefficients of 1, t, t² and so on, in the numerator and the denominator. A polynomial
    /// curve from [`new`](Self::new) has the denominator 1.
    pub fn power_form(&self) -> Vec<(Vec2, f64)> {
        bernstein::power_form(&self.points)
            .into_iter()
            .map(|[x, y, w]| (Vec2::new(x, y), w))
            .collect()
    }

    /// The curve under an affine map.
    #[must_use]
    pub fn transformed(&self, transform: Affine) -> Self {
        Self {
            points: self
                .control_points()
                .map(|(point, weight)| weighted(transform * point, weight))
                .collect(),
        }
    }

    pub(crate) fn control_box(&self) -> Rect {
        let first = position(self.points[0]);
        self.control_points()
            .fold(Rect::from_points(first, first), |bounds, (point, _)| {
                bounds.union_pt(point)
            })
    }

    /// The tight box around the curve, to a billionth of its size.
    pub fn bounds(&self) -> Rect {
        let segments = self.segments(1e-9 * self.control_box().size().max_side());
        segments
            .iter()
            .map(ParamCurveExtrema::bounding_box)
            .reduce(|a, b| a.union(b))
            .unwrap_or_default()
    }

    /// The curve as kurbo has it, if it is a line, a quadratic or a cubic with equal weights.
    pub fn to_segment(&self) -> Option<PathSeg> {
        let points: Vec<_> = self.control_points().take(5).map(|point| point.0).collect();
        match points[..] {
            [a] => Some(Line::new(a, a).into()),
            [a, b] => Some(Line::new(a, b).into()),
            _ if self.is_rational() => None,
            [a, b, c] => Some(QuadBez::new(a, b, c).into()),
            [a, b, c, d] => Some(CubicBez::new(a, b, c, d).into()),
            _ => None,
        }
    }

    pub(crate) fn segments(&self, tolerance: f64) -> Vec<PathSeg> {
        let approximate = || {
            bernstein::cubics(&|t| self.at(t), tolerance)
                .into_iter()
                .map(PathSeg::from)
                .collect()
        };
        self.to_segment()
            .map_or_else(approximate, |segment| vec![segment])
    }

    /// An open path within `tolerance` of the curve.
    pub fn to_path(&self, tolerance: f64) -> BezPath {
        let segments = self.segments(tolerance);
        std::iter::once(kurbo::PathEl::MoveTo(segments[0].start()))
            .chain(segments.iter().map(PathSeg::as_path_el))
            .collect()
    }

    /// The parallel curve, within `tolerance`. A positive distance lies a quarter turn from the
    /// direction of travel, as +y does from +x. A curve that is one point has none.
    pub fn offset(&self, distance: f64, tolerance: f64) -> BezPath {
        let (mut path, mut part) = (BezPath::new(), BezPath::new());
        let size = self.control_box().size().max_side();
        if !(distance.is_finite() && size > 0.0) {
            return path;
        }
        // An error in a cubic's direction grows with the distance, so the cubics must be closer.
        let tolerance = tolerance.max(1e-9 * size);
        for cubic in self
            .segments(tolerance / (4.0 + 64.0 * distance.abs() / size))
            .iter()
            .map(PathSeg::to_cubic)
        {
            if [cubic.p1, cubic.p2, cubic.p3] != [cubic.p0; 3] {
                kurbo::offset::offset_cubic(cubic, distance, tolerance / 2.0, &mut part);
                let joined = usize::from(!path.elements().is_empty());
                path.extend(part.iter().skip(joined));
            }
        }
        path
    }
}

impl From<PathSeg> for Bezier {
    fn from(segment: PathSeg) -> Self {
        let points = match segment {
            PathSeg::Line(Line { p0, p1 }) => &[p0, p1][..],
            PathSeg::Quad(QuadBez { p0, p1, p2 }) => &[p0, p1, p2],
            PathSeg::Cubic(CubicBez { p0, p1, p2, p3 }) => &[p0, p1, p2, p3],
        };
        Self {
            points: points.iter().map(|&point| weighted(point, 1.0)).collect(),
        }
    }
}
