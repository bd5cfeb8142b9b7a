//! Writes paths and the paints of colour glyphs as SVG.

use std::fmt::Write;

use anyhow::Result;
use curvetext::glam::{DVec3, Mat4, Vec4Swizzles};
use curvetext::kurbo::{Affine, BezPath, PathEl, Point, Rect, Shape, Triangle, Vec2};
use curvetext::{Color, ColorPaint, Font, PaletteColor};
use curvetext_outline::{CompositeMode, Extend, GradientShape};

use crate::messages::hex;

/// Farther than any glyph reaches, in ems.
const FAR: f64 = 8.0;

/// An attribute for a colour and one for its opacity, since not all viewers read both as one.
pub(super) fn paint(attribute: &str, color: Color) -> String {
    format!(
        r#"{attribute}="{}" {attribute}-opacity="{:.3}""#,
        &hex(color)[..7],
        color.a
    )
}

/// Path data for a path under a matrix. Perspective bends curves, so there they become lines.
pub(super) fn data(path: &BezPath, matrix: Mat4) -> String {
    const TOLERANCE: f64 = 0.02;
    let mut elements = path.elements().to_vec();
    if matrix.x_axis.w != 0.0 || matrix.y_axis.w != 0.0 {
        elements.clear();
        curvetext::kurbo::flatten(path, TOLERANCE, |element| elements.push(element));
    }
    let at = |point: Point| {
        let seen = matrix.as_dmat4() * DVec3::new(point.x, point.y, 0.0).extend(1.0);
        let [x, y] = (seen.xy() / seen.w.max(1e-3)).to_array();
        format!("{x:.3},{y:.3}")
    };
    let command = |element: PathEl| match element {
        PathEl::MoveTo(p) => format!("M{}", at(p)),
        PathEl::LineTo(p) => format!("L{}", at(p)),
        PathEl::QuadTo(a, p) => format!("Q{} {}", at(a), at(p)),
        PathEl::CurveTo(a, b, p) => format!("C{} {} {}", at(a), at(b), at(p)),
        PathEl::ClosePath => "Z".to_owned(),
    };
    elements.into_iter().map(command).collect()
}

/// A transform to the picture. SVG has no perspective, so this is what the matrix does near its origin.
pub(super) fn transform(matrix: Mat4, inner: Affine) -> String {
    let [x, y, w] = [matrix.x_axis, matrix.y_axis, matrix.w_axis]
        .map(|column| (column / matrix.w_axis.w).as_dvec4());
    let [a, b, c, d, e, f] = (Affine::new([x.x, x.y, y.x, y.y, w.x, w.y]) * inner).as_coeffs();
    format!("matrix({a} {b} {c} {d} {e} {f})")
}

/// Writes one colour glyph.
pub(super) struct Painter<'a> {
    pub(super) svg: String,
    /// Ids are this plus the length of `svg`, which no other element of the picture has.
    pub(super) first_id: usize,
    pub(super) font: &'a Font,
    pub(super) palette: Vec<Color>,
    pub(super) ink: Color,
    /// From ems to the plane, and from there to the picture.
    pub(super) to_plane: Affine,
    pub(super) matrix: Mat4,
}

impl Painter<'_> {
    fn id(&self) -> String {
        format!("p{}", self.first_id + self.svg.len())
    }

    fn color(&self, color: &PaletteColor) -> Color {
        color.resolve(&self.palette, self.ink)
    }

    fn data(&self, path_em: &BezPath) -> String {
        data(&(self.to_plane * path_em), self.matrix)
    }

    pub(super) fn paint(&mut self, paint: &ColorPaint) -> Result<()> {
        match paint {
            ColorPaint::Layers(paints) => paints.iter().try_for_each(|paint| self.paint(paint)),
            ColorPaint::Glyph(glyph, transform, inner) => self.fill(
                &(*transform * self.font.outline(*glyph)?.to_path_em()),
                "nonzero",
                inner,
            ),
            ColorPaint::Path {
                path,
                is_even_odd,
                paint,
                ..
            } => self.fill(
                path,
                if *is_even_odd { "evenodd" } else { "nonzero" },
                paint,
            ),
            ColorPaint::ClipBox(rect, transform, inner) => {
                self.fill(&(*transform * rect.to_path(0.0)), "nonzero", inner)
            }
            ColorPaint::Composite(mode, pair) => self.composite(*mode, &pair[0], &pair[1]),
            ColorPaint::Solid(_) | ColorPaint::Gradient { .. } => self.fill(
                &Rect::new(-FAR, -FAR, FAR, FAR).to_path(0.0),
                "nonzero",
                paint,
            ),
            _ => Ok(()),
        }
    }

    fn fill(&mut self, path_em: &BezPath, rule: &str, with: &ColorPaint) -> Result<()> {
        let (id, data) = (self.id(), self.data(path_em));
        match with {
            ColorPaint::Solid(color) => writeln!(
                self.svg,
                r#"<path {} fill-rule="{rule}" d="{data}"/>"#,
                paint("fill", self.color(color))
            )?,
            ColorPaint::Gradient {
                shape,
                stops,
                extend,
                transform: own,
                ..
            } if !matches!(shape, GradientShape::Sweep(..)) => {
                self.gradient(&id, shape, stops, *extend, *own)?;
                writeln!(
                    self.svg,
                    r#"<path fill="url(#{id})" fill-rule="{rule}" d="{data}"/>"#
                )?;
            }
            _ => {
                writeln!(
                    self.svg,
                    r#"<clipPath id="{id}"><path clip-rule="{rule}" d="{data}"/></clipPath><g clip-path="url(#{id})">"#
                )?;
                match with {
                    ColorPaint::Gradient {
                        shape: GradientShape::Sweep(centre, from, to),
                        stops,
                        extend,
                        transform,
                        ..
                    } => {
                        self.sweep(
                            *transform * Affine::translate(centre.to_vec2()),
                            [*from, *to],
                            stops,
                            *extend,
                        )?;
                    }
                    _ => self.paint(with)?,
                }
                writeln!(self.svg, "</g>")?;
            }
        }
        Ok(())
    }

    fn gradient(
        &mut self,
        id: &str,
        shape: &GradientShape,
        stops: &[(f32, PaletteColor)],
        extend: Extend,
        own: Affine,
    ) -> Result<()> {
        // SVG's stops run from 0 to 1, so the geometry is stretched to where these start and end.
        let [first, last] =
            [stops.first(), stops.last()].map(|stop| stop.map_or(0.0, |stop| f64::from(stop.0)));
        let last = last.max(first + 1e-6);
        let (element, geometry) = match *shape {
            GradientShape::Linear(from, to) => {
                let [a, b] = [first, last].map(|at| from.lerp(to, at));
                (
                    "linearGradient",
                    format!(r#"x1="{}" y1="{}" x2="{}" y2="{}""#, a.x, a.y, b.x, b.y),
                )
            }
            GradientShape::Radial(from, to) => {
                let [(a, inner), (b, outer)] = [first, last].map(|at| {
                    (
                        from.0.lerp(to.0, at),
                        (from.1 + (to.1 - from.1) * at).max(0.0),
                    )
                });
                (
                    "radialGradient",
                    format!(
                        r#"fx="{}" fy="{}" fr="{inner}" cx="{}" cy="{}" r="{outer}""#,
                        a.x, a.y, b.x, b.y
                    ),
                )
            }
            _ => return Ok(()),
        };
        let spread = match extend {
            Extend::Repeat => "repeat",
            Extend::Reflect => "reflect",
            _ => "pad",
        };
        let transform = transform(self.matrix, self.to_plane * own);
        write!(
            self.svg,
            r#"<{element} id="{id}" gradientUnits="userSpaceOnUse" gradientTransform="{transform}" spreadMethod="{spread}" {geometry}>"#
        )?;
        for (at, color) in stops {
            let (offset, color) = ((f64::from(*at) - first) / (last - first), self.color(color));
            write!(
                self.svg,
                r#"<stop offset="{offset:.4}" stop-color="{}" stop-opacity="{:.3}"/>"#,
                &hex(color)[..7],
                color.a
            )?;
        }
        Ok(writeln!(self.svg, "</{element}>")?)
    }

    /// SVG has no sweep, so it becomes a fan of thin wedges.
    fn sweep(
        &mut self,
        to_glyph: Affine,
        [from, to]: [f64; 2],
        stops: &[(f32, PaletteColor)],
        extend: Extend,
    ) -> Result<()> {
        const WEDGES: u16 = 180;
        let angle = |wedge: f64| std::f64::consts::TAU * wedge / f64::from(WEDGES);
        for wedge in (0..WEDGES).map(f64::from) {
            let at = (angle(wedge + 0.5) - from) / (to - from);
            let at = match extend {
                Extend::Repeat => at.rem_euclid(1.0),
                Extend::Reflect => 1.0 - (at.rem_euclid(2.0) - 1.0).abs(),
                _ => at,
            };
            let next = stops.partition_point(|stop| f64::from(stop.0) <= at);
            let (Some(before), Some(after)) = (
                stops.get(next.saturating_sub(1)),
                stops.get(next).or(stops.last()),
            ) else {
                break;
            };
            #[expect(clippy::cast_possible_truncation, reason = "a colour needs no more")]
            let share = if after.0 > before.0 {
                (at as f32 - before.0) / (after.0 - before.0)
            } else {
                0.0
            };
            let [before, after] = [before, after]
                .map(|stop| curvetext::glam::Vec4::from(self.color(&stop.1).to_array()));
            let [r, g, b, a] = before.lerp(after, share).to_array();
            let [start, end] =
                [wedge, wedge + 1.0].map(|wedge| (Vec2::from_angle(angle(wedge)) * FAR).to_point());
            let data = self.data(&(to_glyph * Triangle::new(Point::ZERO, start, end).to_path(0.0)));
            writeln!(
                self.svg,
                r#"<path shape-rendering="crispEdges" {} d="{data}"/>"#,
                paint("fill", Color::new(r, g, b, a))
            )?;
        }
        Ok(())
    }

    /// Paints one thing where another has ink, or where it has none.
    fn masked(&mut self, shown: &ColorPaint, mask: &ColorPaint, is_inside: bool) -> Result<()> {
        let id = self.id();
        let alpha = if is_inside { "1 0" } else { "-1 1" };
        let region = r#"x="-10000" y="-10000" width="20000" height="20000""#;
        write!(
            self.svg,
            r#"<filter id="{id}f" filterUnits="userSpaceOnUse" x="0" y="0" width="100%" height="100%">"#
        )?;
        write!(
            self.svg,
            r#"<feColorMatrix values="0 0 0 0 1 0 0 0 0 1 0 0 0 0 1 0 0 0 {alpha}"/></filter>"#
        )?;
        writeln!(
            self.svg,
            r#"<mask id="{id}" maskUnits="userSpaceOnUse" {region}><g filter="url(#{id}f)">"#
        )?;
        self.paint(mask)?;
        writeln!(self.svg, r#"</g></mask><g mask="url(#{id})">"#)?;
        self.paint(shown)?;
        Ok(writeln!(self.svg, "</g>")?)
    }

    fn composite(
        &mut self,
        mode: CompositeMode,
        source: &ColorPaint,
        backdrop: &ColorPaint,
    ) -> Result<()> {
        use CompositeMode as Mode;
        // Some modes write a paint twice, which nesting would multiply without end.
        const MAX_BYTES: usize = 32 << 20;
        anyhow::ensure!(
            self.svg.len() < MAX_BYTES,
            "a colour glyph is too intricate for SVG"
        );
        match mode {
            Mode::Clear => Ok(()),
            Mode::Source => self.paint(source),
            Mode::Destination => self.paint(backdrop),
            Mode::SourceOver => [backdrop, source]
                .into_iter()
                .try_for_each(|paint| self.paint(paint)),
            Mode::DestinationOver => [source, backdrop]
                .into_iter()
                .try_for_each(|paint| self.paint(paint)),
            Mode::SourceIn | Mode::SourceOut => {
                self.masked(source, backdrop, mode == Mode::SourceIn)
            }
            Mode::DestinationIn | Mode::DestinationOut => {
                self.masked(backdrop, source, mode == Mode::DestinationIn)
            }
            Mode::SourceAtop => self
                .paint(backdrop)
                .and_then(|()| self.masked(source, backdrop, true)),
            Mode::DestinationAtop => self
                .paint(source)
                .and_then(|()| self.masked(backdrop, source, true)),
            Mode::Xor => self
                .masked(source, backdrop, false)
                .and_then(|()| self.masked(backdrop, source, false)),
            _ => {
                let name = match mode {
                    Mode::Plus => "plus-lighter".to_owned(),
                    Mode::ColorDodge => "color-dodge".to_owned(),
                    Mode::ColorBurn => "color-burn".to_owned(),
                    Mode::HardLight => "hard-light".to_owned(),
                    Mode::SoftLight => "soft-light".to_owned(),
                    _ => format!("{mode:?}").to_lowercase(),
                };
                writeln!(self.svg, r#"<g style="isolation:isolate">"#)?;
                self.paint(backdrop)?;
                writeln!(self.svg, r#"<g style="mix-blend-mode:{name}">"#)?;
                self.paint(source)?;
                Ok(writeln!(self.svg, "</g></g>")?)
            }
        }
    }
}
