//! SVG path data.

use kurbo::{CubicBez, PathSeg, Point, QuadBez, SvgArc, Vec2};
use svgtypes::{Error, PathParser, PathSegment};

use super::{CurveError, Path};

fn fault(data: &str, error: &Error) -> CurveError {
    let (position, cause) = match *error {
        Error::UnexpectedData(at)
            if data
                .chars()
                .take(at.saturating_sub(1))
                .all(char::is_whitespace) =>
        {
            (at, "it must start with M or m")
        }
        Error::UnexpectedData(at) => (at, "expected a command"),
        Error::InvalidNumber(at) => (at, "expected a number"),
        Error::InvalidChar(_, at) | Error::InvalidString(_, at) => (at, "expected something else"),
        _ => (
            data.chars().count() + 1,
            "it ends in the middle of a command",
        ),
    };
    CurveError::Svg { position, cause }
}

impl Path {
    /// Parses the `d` attribute of an SVG path. Its arcs become exact conics.
    ///
    /// # Errors
    /// The data is malformed. The error says where.
    pub fn from_svg(data: &str) -> Result<Self, CurveError> {
        let mut path = Self::new();
        // The last control points of a quadratic and of a cubic just before, which T and S mirror.
        let mut controls: [Option<Point>; 2] = [None; 2];
        for segment in PathParser::from(data) {
            let segment = segment.map_err(|error| fault(data, &error))?;
            let from = path.current_point().unwrap_or_default();
            let base = if segment.is_abs() { Point::ZERO } else { from };
            let at = |x: f64, y: f64| base + Vec2::new(x, y);
            let [after_quad, after_cubic] = std::mem::take(&mut controls)
                .map(|control| control.map_or(from, |control| from + (from - control)));
            let mut curve: Option<PathSeg> = None;
            match segment {
                PathSegment::MoveTo { x, y, .. } => _ = path.move_to(at(x, y)),
                PathSegment::LineTo { x, y, .. } => _ = path.line_to(at(x, y)),
                PathSegment::HorizontalLineTo { x, .. } => _ = path.line_to((base.x + x, from.y)),
                PathSegment::VerticalLineTo { y, .. } => _ = path.line_to((from.x, base.y + y)),
                PathSegment::ClosePath { .. } => _ = path.close(),
                PathSegment::Quadratic { x1, y1, x, y, .. } => {
                    curve = Some(QuadBez::new(from, at(x1, y1), at(x, y)).into())
                }
                PathSegment::SmoothQuadratic { x, y, .. } => {
                    curve = Some(QuadBez::new(from, after_quad, at(x, y)).into())
                }
                PathSegment::CurveTo {
                    x1,
                    y1,
                    x2,
                    y2,
                    x,
                    y,
                    ..
                } => curve = Some(CubicBez::new(from, at(x1, y1), at(x2, y2), at(x, y)).into()),
                PathSegment::SmoothCurveTo { x2, y2, x, y, .. } => {
                    curve = Some(CubicBez::new(from, after_cubic, at(x2, y2), at(x, y)).into())
                }
                PathSegment::EllipticalArc {
                    rx,
                    ry,
                    x_axis_rotation,
                    large_arc,
                    sweep,
                    x,
                    y,
                    ..
                } => {
                    path.svg_arc(&SvgArc {
                        from,
                        to: at(x, y),
                        radii: Vec2::new(rx, ry),
                        x_rotation: x_axis_rotation.to_radians(),
                        large_arc,
                        sweep,
                    });
                }
            }
            controls = match curve {
                Some(PathSeg::Quad(quad)) => [Some(quad.p1), None],
                Some(PathSeg::Cubic(cubic)) => [None, Some(cubic.p2)],
                _ => [None; 2],
            };
            curve
                .into_iter()
                .fold(&mut path, |path, curve| path.push(curve.into()));
        }
        Ok(path)
    }

    fn svg_arc(&mut self, svg: &SvgArc) {
        let Some(arc) = kurbo::Arc::from_svg_arc(svg) else {
            self.line_to(svg.to);
            return;
        };
        let mut conics = super::Ellipse::from(arc).arc(arc.start_angle, arc.sweep_angle);
        let last = conics.len() - 1;
        // The ends are the given points, whatever rounding made of the centre.
        (conics[0].points[0], conics[last].points[2]) =
            ([svg.from.x, svg.from.y, 1.0], [svg.to.x, svg.to.y, 1.0]);
        conics.into_iter().fold(self, Self::push);
    }
}
