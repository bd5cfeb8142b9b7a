//! What each layer of a glyph's picture shows.

use std::collections::BTreeSet;

use anyhow::Result;
use curvetext::Color;
use curvetext::kurbo::{Affine, BezPath, Circle, Line, ParamCurve, Point, Rect, Shape};
use curvetext_mesh::{CurveClass, Segment, TriangleKind};
use curvetext_outline::PointKind;

use super::picture::{Mark, Theme};
use crate::findings::faults::Examiner;
use crate::findings::glyph::{GlyphDetails, class_name};
use crate::findings::overview::metric_lines;

pub const EM_PX: f32 = 1000.0;

/// From ems with y up.
pub const TO_PLANE: Affine = Affine::new([EM_PX as f64, 0.0, 0.0, -EM_PX as f64, 0.0, 0.0]);

/// The most cubics, contours or colour layers that get a name, an arrow or an outline.
const MAX_LABELS: usize = 200;

/// The layers, from the bottom up.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, clap::ValueEnum)]
pub enum Layer {
    /// The glyph as the engine draws it
    Fill,
    /// The triangles, coloured by kind
    Triangles,
    /// Lines of equal u and v, or k, l and m
    Field,
    /// Metric lines and the advance
    Metrics,
    /// The boxes of components and colour layers
    Components,
    /// The outline as it is stored
    Outline,
    /// The outline after overlaps are resolved
    Resolved,
    /// The direction of each contour
    Direction,
    /// Stored and implied points
    Points,
    /// The class of each cubic
    Classes,
    /// How each point has moved from the font's default position
    Movement,
    /// What is wrong with the outline
    Faults,
}

impl Layer {
    pub const DEFAULT: [Self; 8] = [
        Self::Fill,
        Self::Triangles,
        Self::Metrics,
        Self::Components,
        Self::Outline,
        Self::Direction,
        Self::Points,
        Self::Classes,
    ];
}

/// The marks and words of some layers.
pub struct Layered<'a> {
    glyph: &'a GlyphDetails,
    theme: Theme,
    bounds: Rect,
    pub marks: Vec<Mark>,
    /// Words at points in ems, the most important first.
    pub labels: Vec<(String, Point, Color)>,
    pub legend: Vec<(&'static str, Color)>,
}

fn lines(lines: impl IntoIterator<Item = (Point, Point)>) -> BezPath {
    lines
        .into_iter()
        .flat_map(|(from, to)| Line::new(from, to).path_elements(0.0))
        .collect()
}

fn triangles(corners: impl Iterator<Item = [Point; 3]>) -> BezPath {
    corners
        .flat_map(|[a, b, c]| curvetext::kurbo::Triangle::new(a, b, c).path_elements(0.0))
        .collect()
}

impl<'a> Layered<'a> {
    /// Metric lines run across `bounds`.
    pub fn new(
        glyph: &'a GlyphDetails,
        layers: &[Layer],
        theme: Theme,
        bounds: Rect,
    ) -> Result<Self> {
        let mut all = Self {
            glyph,
            theme,
            bounds,
            marks: Vec::new(),
            labels: Vec::new(),
            legend: Vec::new(),
        };
        for layer in layers.iter().collect::<BTreeSet<_>>() {
            match layer {
                Layer::Fill => {}
                Layer::Triangles => all.triangles(),
                Layer::Field => all.field(),
                Layer::Metrics => all.metrics(),
                Layer::Components => all.components()?,
                Layer::Outline => {
                    all.mark("stored outline", glyph.path_em.clone(), theme.ink, &[1.5])
                }
                Layer::Resolved => {
                    let path = curvetext_mesh::resolve_overlaps(&glyph.path_em)?;
                    all.mark("resolved outline", path, Color::hex(0xd946ef), &[2.5]);
                }
                Layer::Direction => all.direction(),
                Layer::Points => all.points(),
                Layer::Classes => all.classes(),
                Layer::Movement => all.movement()?,
                Layer::Faults => all.faults(),
            }
        }
        Ok(all)
    }

    /// Adds a path in ems, and unless it is empty its entry in the legend.
    fn mark(&mut self, name: &'static str, path_em: BezPath, color: Color, widths: &[f32]) {
        if !path_em.is_empty() {
            let is_new = !name.is_empty() && !self.legend.iter().any(|entry| entry.0 == name);
            self.legend
                .extend(is_new.then_some((name, color.with_alpha(1.0))));
            self.marks.push(Mark {
                path: TO_PLANE * path_em,
                color,
                widths: widths.to_vec(),
            });
        }
    }

    fn triangles(&mut self) {
        let mesh = &self.glyph.mesh;
        let kinds = [
            (TriangleKind::Inside, "inside triangle", 0x3fb950),
            (TriangleKind::Convex, "convex hull", 0x2f81f7),
            (TriangleKind::Concave, "concave hull", 0xf85149),
            (TriangleKind::Outside, "outside, for smoothing", 0xb8bcc4),
        ];
        for (kind, name, color) in kinds {
            let of_kind = mesh
                .triangles()
                .iter()
                .filter(|triangle| triangle.kind == kind);
            self.mark(
                name,
                triangles(of_kind.map(|triangle| mesh.corners(triangle))),
                Color::hex(color).with_alpha(0.45),
                &[],
            );
        }
        // Each inner edge belongs to two triangles, and is drawn once.
        let edges = mesh.triangles().iter().flat_map(|triangle| {
            [0, 1, 2].map(|i| (triangle.corners[i], triangle.corners[(i + 1) % 3]))
        });
        let edges: BTreeSet<_> = edges
            .map(|(a, b)| (a.min(b) as usize, a.max(b) as usize))
            .collect();
        self.mark(
            "",
            lines(
                edges
                    .into_iter()
                    .map(|(a, b)| (mesh.points()[a], mesh.points()[b])),
            ),
            self.theme.faint,
            &[0.7],
        );
        let split = mesh.triangles().iter().filter(|triangle| {
            mesh.curve_of(triangle)
                .is_some_and(|segment| segment.was_split())
        });
        self.mark(
            "split hull",
            triangles(split.map(|triangle| mesh.corners(triangle))),
            Color::hex(0xe3a008),
            &[1.8],
        );
    }

    fn field(&mut self) {
        const LEVELS: u8 = 6;
        let mesh = &self.glyph.mesh;
        for (axis, (name, color)) in [
            ("equal u or k", 0xe5484d),
            ("equal v or l", 0x30a46c),
            ("equal m", 0x3e63dd),
        ]
        .into_iter()
        .enumerate()
        {
            let mut isolines = Vec::new();
            for (corners, segment) in mesh
                .triangles()
                .iter()
                .filter_map(|triangle| Some((mesh.corners(triangle), mesh.curve_of(triangle)?)))
            {
                let mut corners = corners.map(|corner| (segment.coordinates(corner)[axis], corner));
                corners.sort_by(|a, b| a.0.total_cmp(&b.0));
                let [low, middle, high] = corners;
                let at = |from: (f64, Point), to: (f64, Point), level: f64| {
                    from.1.lerp(to.1, (level - from.0) / (to.0 - from.0))
                };
                for level in (1..LEVELS)
                    .map(|i| low.0 + (high.0 - low.0) * f64::from(i) / f64::from(LEVELS))
                    .filter(|&level| level > low.0 && level < high.0)
                {
                    isolines.push((
                        at(low, high, level),
                        if level < middle.0 {
                            at(low, middle, level)
                        } else {
                            at(middle, high, level)
                        },
                    ));
                }
            }
            self.mark(name, lines(isolines), Color::hex(color), &[1.0]);
        }
    }

    fn metrics(&mut self) {
        let (bounds, font) = (self.bounds.inflate(0.06, 0.03), &self.glyph.font);
        let levels: Vec<_> = metric_lines(font)
            .chain([("baseline", 0.0)])
            .map(|(name, em)| (name, f64::from(em)))
            .collect();
        let level = levels
            .iter()
            .map(|&(_, y)| (Point::new(bounds.x0, y), Point::new(bounds.x1, y)));
        let sides = [0.0, font.advance_em(self.glyph.id).unwrap_or(0.0).into()]
            .map(|x| (Point::new(x, bounds.y0), Point::new(x, bounds.y1)));
        self.mark(
            "",
            lines(level.chain(sides)),
            self.theme.faint.with_alpha(0.6),
            &[1.0],
        );
        self.labels.extend(levels.iter().map(|&(name, y)| {
            (
                name.replace('_', " "),
                Point::new(bounds.x1, y),
                self.theme.faint,
            )
        }));
    }

    fn components(&mut self) -> Result<()> {
        let (glyph, color) = (self.glyph, Color::hex(0xa371f7));
        let to_em = Affine::scale(f64::from(glyph.font.units_per_em()).recip());
        for component in glyph.outline.components() {
            let contours = glyph
                .outline
                .contours()
                .get(component.contours.clone())
                .unwrap_or_default();
            if let Some(bounds) = contours
                .iter()
                .map(|contour| (to_em * contour.to_path()).bounding_box())
                .reduce(|a, b| a.union(b))
            {
                self.mark("component", bounds.to_path(0.0), color, &[1.2]);
                self.labels.push((
                    format!("#{}", component.glyph),
                    Point::new(bounds.x1, bounds.y1),
                    self.theme.ink,
                ));
            }
        }
        for layer in glyph.color_layers.iter().take(MAX_LABELS) {
            self.mark("colour layer", layer.path_em(&glyph.font)?, color, &[1.0]);
        }
        Ok(())
    }

    fn direction(&mut self) {
        const ARROW_EM: f64 = 0.018;
        let to_em = Affine::scale(f64::from(self.glyph.font.units_per_em()).recip());
        let mut arrows = Vec::new();
        for contour in self.glyph.outline.contours().iter().take(MAX_LABELS) {
            let Some(longest) = (to_em * contour.to_path())
                .segments()
                .max_by(|a, b| a.perimeter(1e-3).total_cmp(&b.perimeter(1e-3)))
            else {
                continue;
            };
            let (tip, ahead) = (
                longest.eval(0.5),
                (longest.eval(0.51) - longest.eval(0.49)).normalize() * ARROW_EM,
            );
            arrows.extend(
                [0.6, -0.6]
                    .map(|side| (tip, tip - ahead + ahead.turn_90() * side))
                    .into_iter()
                    .filter(|line| line.1.is_finite()),
            );
        }
        self.mark("direction", lines(arrows), Color::hex(0xdb61a2), &[2.5]);
    }

    fn points(&mut self) {
        /// A stroke this short is a dot, of the same size at any zoom.
        const DOT_EM: f64 = 4e-5;
        let (contours, units) = (
            self.glyph.outline.contours(),
            f64::from(self.glyph.font.units_per_em()),
        );
        let in_em =
            |point: &curvetext_outline::OutlinePoint| (point.position.to_vec2() / units).to_point();
        let pairs = contours.iter().flat_map(|contour| {
            contour
                .points()
                .iter()
                .zip(contour.points().iter().cycle().skip(1))
        });
        let handles = pairs
            .filter(|(a, b)| (a.kind == PointKind::OffCurve) != (b.kind == PointKind::OffCurve));
        self.mark(
            "",
            lines(handles.map(|(a, b)| (in_em(a), in_em(b)))),
            Color::hex(0xf0883e).with_alpha(0.7),
            &[1.0],
        );
        let dots = |kind| {
            let points = contours
                .iter()
                .flat_map(|contour| contour.points())
                .filter(|point| point.kind == kind)
                .map(in_em);
            lines(points.map(|point| (point - (DOT_EM / 2.0, 0.0), point + (DOT_EM / 2.0, 0.0))))
        };
        self.mark(
            "off-curve point",
            dots(PointKind::OffCurve),
            Color::hex(0xf0883e),
            &[8.0],
        );
        self.mark("", dots(PointKind::OffCurve), self.theme.paper, &[4.5]);
        self.mark(
            "implied point",
            dots(PointKind::Implied),
            Color::hex(0x12a5b8),
            &[6.5],
        );
        self.mark(
            "on-curve point",
            dots(PointKind::OnCurve),
            self.theme.ink,
            &[8.0],
        );
    }

    fn movement(&mut self) -> Result<()> {
        const HEAD_EM: f64 = 0.012;
        let (glyph, axes) = (self.glyph, self.glyph.font.axes());
        let defaults = axes.iter().map(|axis| (&axis.tag, axis.default));
        let default = glyph.font.with_variations(defaults)?.outline(glyph.id)?;
        let to_em = Affine::scale(f64::from(glyph.font.units_per_em()).recip());
        let contours = default.contours().iter().zip(glyph.outline.contours());
        let moves = contours
            .flat_map(|(from, to)| from.points().iter().zip(to.points()))
            .filter(|(from, to)| from.position != to.position && to.kind != PointKind::Implied);
        let arrows = lines(moves.flat_map(|(from, to)| {
            let (from, to) = (to_em * from.position, to_em * to.position);
            let back = (from - to) * (HEAD_EM / from.distance(to)).min(0.6);
            [
                from,
                to + back + back.turn_90() * 0.45,
                to + back - back.turn_90() * 0.45,
            ]
            .map(|end| (end, to))
        }));
        if !arrows.is_empty() {
            self.mark(
                "default outline",
                default.to_path_em(),
                self.theme.faint,
                &[1.0],
            );
        }
        self.mark("movement", arrows, self.theme.accent, &[1.5]);
        Ok(())
    }

    fn faults(&mut self) {
        const RING_EM: f64 = 0.025;
        let (glyph, color) = (self.glyph, Color::hex(0xe5484d));
        let to_em = Affine::scale(f64::from(glyph.font.units_per_em()).recip());
        let flaws = Examiner::new(&glyph.font).examine(glyph.id);
        let rings = flaws
            .iter()
            .flat_map(|flaw| Circle::new(to_em * flaw.place, RING_EM).path_elements(1e-4));
        self.mark("fault", rings.collect(), color, &[2.5]);
        let labels = flaws.iter().take(MAX_LABELS).map(|flaw| {
            (
                flaw.kind.name().to_owned(),
                to_em * flaw.place + (RING_EM, 0.0),
                self.theme.accent,
            )
        });
        self.labels.splice(..0, labels);
    }

    fn classes(&mut self) {
        let mut cubics: Vec<_> = self
            .glyph
            .mesh
            .segments()
            .iter()
            .filter(|segment| !matches!(segment.class(), CurveClass::Line | CurveClass::Quadratic))
            .collect();
        let length = |cubic: &Segment| cubic.curve().eval(0.0).distance(cubic.curve().eval(1.0));
        cubics.sort_by(|a, b| length(b).total_cmp(&length(a)));
        self.labels
            .extend(cubics.iter().take(MAX_LABELS).map(|cubic| {
                (
                    class_name(cubic.class()).to_owned(),
                    cubic.curve().eval(0.5),
                    self.theme.ink,
                )
            }));
    }
}
