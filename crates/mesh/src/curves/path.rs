//! Paths that can hold every kind of curve.

use std::f64::consts::{FRAC_PI_2, TAU};

use kurbo::{Affine, BezPath, Line, PathEl, PathSeg, Point, Rect, Shape as _, Vec2};

use super::bernstein::{position, weighted};
use super::{Bezier, Ellipse};

/// Which points a path fills.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FillRule {
    /// Those that it winds around at all.
    #[default]
    NonZero,
    /// Those that it winds around an odd number of times.
    EvenOdd,
}

impl FillRule {
    pub(crate) fn fills(self, winding: i32) -> bool {
        if self == Self::EvenOdd {
            winding % 2 != 0
        } else {
            winding != 0
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Subpath {
    pub(crate) start: Point,
    /// Each starts where the last ended.
    pub(crate) curves: Vec<Bezier>,
    pub(crate) is_closed: bool,
}

impl Subpath {
    pub(crate) fn end(&self) -> Point {
        self.curves
            .last()
            .map_or(self.start, |curve| position(curve.points[curve.degree()]))
    }
}

/// Subpaths of lines, conics and Béziers of any degree.
///
/// It converts from kurbo's paths and shapes. Their circles, ellipses, arcs and rounded corners
/// become exact conics.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Path {
    pub(crate) subpaths: Vec<Subpath>,
}

impl Path {
    /// An empty path.
    pub fn new() -> Self {
        Self::default()
    }

    /// Starts a subpath.
    pub fn move_to(&mut self, point: impl Into<Point>) -> &mut Self {
        self.subpaths.push(Subpath {
            start: point.into(),
            curves: Vec::new(),
            is_closed: false,
        });
        self
    }

    /// Where the next curve starts. `None` for an empty path.
    pub fn current_point(&self) -> Option<Point> {
        self.subpaths.last().map(|last| {
            if last.is_closed {
                last.start
            } else {
                last.end()
            }
        })
    }

    /// Adds a line.
    pub fn line_to(&mut self, point: impl Into<Point>) -> &mut Self {
        let end = point.into();
        self.push(PathSeg::from(Line::new(self.current_point().unwrap_or(end), end)).into())
    }

    /// Adds a curve, with a line to its start if it does not begin at the current point.
    pub fn push(&mut self, mut curve: Bezier) -> &mut Self {
        /// Ends this close, for the curve's size and place, differ only by rounding.
        const ROUNDING: f64 = 1e-12;
        let start = position(curve.points[0]);
        let current = self.current_point().unwrap_or(start);
        if self.subpaths.last().is_none_or(|last| last.is_closed) {
            self.move_to(current);
        }
        if current != start
            && current.distance(start)
                > ROUNDING * (curve.control_box().size().max_side() + start.to_vec2().length())
        {
            self.line_to(start);
        } else {
            curve.points[0] = weighted(current, curve.points[0][2]);
        }
        if let Some(last) = self.subpaths.last_mut() {
            last.curves.push(curve);
        }
        self
    }

    /// Adds an arc of an ellipse, as [`push`](Self::push) would its conics.
    pub fn arc(&mut self, ellipse: &Ellipse, start: f64, sweep: f64) -> &mut Self {
        ellipse.arc(start, sweep).into_iter().fold(self, Self::push)
    }

    /// Closes the subpath with a line. A fill closes every subpath, but a stroke only these.
    pub fn close(&mut self) -> &mut Self {
        if let Some(last) = self.subpaths.last_mut() {
            last.is_closed = true;
        }
        self
    }

    /// Adds another path's subpaths.
    pub fn append(&mut self, other: impl Into<Self>) -> &mut Self {
        self.subpaths.extend(other.into().subpaths);
        self
    }

    /// Every curve, without the lines that close subpaths.
    pub fn curves(&self) -> impl Iterator<Item = &Bezier> {
        self.subpaths.iter().flat_map(|subpath| &subpath.curves)
    }

    /// Whether no coordinate is NaN or infinite.
    pub fn is_finite(&self) -> bool {
        self.subpaths
            .iter()
            .all(|subpath| subpath.start.is_finite())
            && self
                .curves()
                .flat_map(|curve| curve.points.as_flattened())
                .all(|part| part.is_finite())
    }

    /// A box around all control points, and so around the path.
    pub fn control_box(&self) -> Rect {
        self.curves()
            .map(Bezier::control_box)
            .reduce(|a, b| a.union(b))
            .unwrap_or_default()
    }

    /// The path under an affine map.
    #[must_use]
    pub fn transformed(&self, transform: Affine) -> Self {
        let subpath = |subpath: &Subpath| Subpath {
            start: transform * subpath.start,
            curves: subpath
                .curves
                .iter()
                .map(|curve| curve.transformed(transform))
                .collect(),
            is_closed: subpath.is_closed,
        };
        Self {
            subpaths: self.subpaths.iter().map(subpath).collect(),
        }
    }

    /// A kurbo path within `tolerance` of this one.
    pub fn to_bez_path(&self, tolerance: f64) -> BezPath {
        let mut path = BezPath::new();
        for subpath in &self.subpaths {
            path.move_to(subpath.start);
            path.extend(
                subpath
                    .curves
                    .iter()
                    .flat_map(|curve| curve.segments(tolerance))
                    .map(|segment| segment.as_path_el()),
            );
            path.extend(subpath.is_closed.then_some(PathEl::ClosePath));
        }
        path
    }
}

impl FromIterator<PathEl> for Path {
    fn from_iter<I: IntoIterator<Item = PathEl>>(elements: I) -> Self {
        let mut path = Self::new();
        for element in elements {
            let from = path.current_point().unwrap_or_default();
            match element {
                PathEl::MoveTo(point) => path.move_to(point),
                PathEl::LineTo(point) => path.line_to(point),
                PathEl::QuadTo(a, b) => {
                    path.push(PathSeg::from(kurbo::QuadBez::new(from, a, b)).into())
                }
                PathEl::CurveTo(a, b, c) => {
                    path.push(PathSeg::from(kurbo::CubicBez::new(from, a, b, c)).into())
                }
                PathEl::ClosePath => path.close(),
            };
        }
        path
    }
}

macro_rules! from_elements {
    ($($shape:ty),*) => {$(
        impl From<$shape> for Path {
            fn from(shape: $shape) -> Self {
                shape.path_elements(0.0).collect()
            }
        }
    )*};
}

from_elements!(
    BezPath,
    &BezPath,
    Rect,
    Line,
    kurbo::QuadBez,
    kurbo::CubicBez,
    PathSeg,
    kurbo::Triangle
);

impl From<&Self> for Path {
    fn from(path: &Self) -> Self {
        path.clone()
    }
}

impl From<Bezier> for Path {
    fn from(curve: Bezier) -> Self {
        std::mem::take(Self::new().push(curve))
    }
}

impl From<Ellipse> for Path {
    fn from(ellipse: Ellipse) -> Self {
        std::mem::take(Self::new().arc(&ellipse, 0.0, TAU).close())
    }
}

impl From<kurbo::Arc> for Path {
    fn from(arc: kurbo::Arc) -> Self {
        std::mem::take(Self::new().arc(&arc.into(), arc.start_angle, arc.sweep_angle))
    }
}

impl From<kurbo::Ellipse> for Path {
    fn from(ellipse: kurbo::Ellipse) -> Self {
        Ellipse::from(kurbo::Arc::new(
            ellipse.center(),
            ellipse.radii(),
            0.0,
            TAU,
            ellipse.rotation(),
        ))
        .into()
    }
}

fn circle(center: Point, radius: f64) -> Ellipse {
    kurbo::Arc::new(center, Vec2::splat(radius), 0.0, TAU, 0.0).into()
}

impl From<kurbo::Circle> for Path {
    fn from(kurbo::Circle { center, radius }: kurbo::Circle) -> Self {
        circle(center, radius).into()
    }
}

impl From<kurbo::CircleSegment> for Path {
    fn from(segment: kurbo::CircleSegment) -> Self {
        let mut path = Self::from(segment.outer_arc());
        let inner = segment.inner_arc();
        path.arc(&inner.into(), inner.start_angle, inner.sweep_angle)
            .close();
        path
    }
}

impl From<kurbo::RoundedRect> for Path {
    fn from(rounded: kurbo::RoundedRect) -> Self {
        let (Rect { x0, y0, x1, y1 }, radii, mut path) =
            (rounded.rect(), rounded.radii(), Self::new());
        let corners = [
            (x1, y1, radii.bottom_right),
            (x0, y1, radii.bottom_left),
            (x0, y0, radii.top_left),
            (x1, y0, radii.top_right),
        ];
        for (quarter, ((x, y, radius), inward)) in
            (0..).zip(
                corners
                    .into_iter()
                    .zip([(-1.0, -1.0), (1.0, -1.0), (1.0, 1.0), (-1.0, 1.0)]),
            )
        {
            path.arc(
                &circle(Point::new(x, y) + Vec2::from(inward) * radius, radius),
                f64::from(quarter) * FRAC_PI_2,
                FRAC_PI_2,
            );
        }
        std::mem::take(path.close())
    }
}
