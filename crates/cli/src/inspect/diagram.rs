//! The layered picture of one glyph. Its plane has 1,000 pixels to the em, with y down.

use std::sync::Arc;

use anyhow::Result;
use curvetext::glam::{Mat4, Vec2, Vec3, Vec4};
use curvetext::kurbo::{Affine, BezPath, Line, ParamCurve, Point, Rect, Shape};
use curvetext::{Color, Glyph, GlyphBlock, GlyphRun, Layout, Layouter};
use curvetext_mesh::{CurveClass, TriangleKind};
use curvetext_outline::PointKind;

use super::glyph::{GlyphDetails, class_name};
use super::overview::metric_lines;
use super::picture::{Artwork, Item, Mark, Picture, Theme, moved};
use super::sheet::caption;

const EM_PX: f32 = 1000.0;

/// From ems with y up.
pub(crate) const TO_PLANE: Affine = Affine::new([EM_PX as f64, 0.0, 0.0, -EM_PX as f64, 0.0, 0.0]);

/// A glyph with more triangles or contours than these gets no names on them, and no arrows.
const MAX_LABELS: usize = 200;

/// The layers, from the bottom up.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, clap::ValueEnum)]
pub(crate) enum Layer {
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
}

impl Layer {
    pub(crate) const DEFAULT: [Self; 8] = [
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

/// How the glyph is looked at.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Lens {
    /// The point of the plane in the middle, from the middle of the glyph.
    pub(crate) pan: Vec2,
    /// Doublings of the size that fits.
    pub(crate) zoom: f32,
    /// Radians about the upright and the level axis.
    pub(crate) orbit: Vec2,
}

pub(crate) struct Diagram {
    title: String,
    theme: Theme,
    bounds: Rect,
    fill: Option<(GlyphBlock, Color)>,
    artwork: Arc<Artwork>,
    /// Words at points of the plane.
    labels: Vec<(Layout, Point, Color)>,
    /// The title, and then the meaning of each colour.
    legend: Vec<(Layout, Color)>,
    /// Keeps the legend legible over the glyph.
    backing: Arc<Artwork>,
}

struct Builder<'a> {
    glyph: &'a GlyphDetails,
    theme: Theme,
    bounds: Rect,
    marks: Vec<Mark>,
    labels: Vec<(String, Point, Color)>,
    legend: Vec<(&'static str, Color)>,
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

impl Builder<'_> {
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
        let edges: std::collections::BTreeSet<_> = edges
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
                    color,
                ));
            }
        }
        for layer in glyph.color_layers.iter().take(MAX_LABELS) {
            self.mark(
                "colour layer",
                layer.transform * glyph.font.outline(layer.glyph)?.to_path_em(),
                color,
                &[1.0],
            );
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

    fn classes(&mut self) {
        let cubics =
            self.glyph.mesh.segments().iter().filter(|segment| {
                !matches!(segment.class(), CurveClass::Line | CurveClass::Quadratic)
            });
        self.labels.extend(cubics.take(MAX_LABELS).map(|cubic| {
            (
                class_name(cubic.class()).to_owned(),
                cubic.curve().eval(0.5),
                self.theme.ink,
            )
        }));
    }
}

impl Diagram {
    pub(crate) fn new(
        glyph: &GlyphDetails,
        layers: &[Layer],
        theme: Theme,
        scale_factor: f32,
        layouter: &mut Layouter,
    ) -> Result<Self> {
        let (metrics, advance) = (
            glyph.font.metrics(),
            glyph.font.advance_em(glyph.id).unwrap_or(0.0),
        );
        let line = Rect::new(
            0.0,
            metrics.descent_em.clamp(-0.3, 0.0).into(),
            advance.max(0.2).into(),
            metrics.ascent_em.clamp(0.5, 1.0).into(),
        );
        let bounds = line.union(glyph.path_em.control_box());
        let mut builder = Builder {
            glyph,
            theme,
            bounds,
            marks: Vec::new(),
            labels: Vec::new(),
            legend: Vec::new(),
        };
        for layer in layers.iter().collect::<std::collections::BTreeSet<_>>() {
            match layer {
                Layer::Fill => {}
                Layer::Triangles => builder.triangles(),
                Layer::Field => builder.field(),
                Layer::Metrics => builder.metrics(),
                Layer::Components => builder.components()?,
                Layer::Outline => {
                    builder.mark("stored outline", glyph.path_em.clone(), theme.ink, &[1.5])
                }
                Layer::Resolved => builder.mark(
                    "resolved outline",
                    curvetext_mesh::resolve_overlaps(&glyph.path_em)?,
                    Color::hex(0xd946ef),
                    &[2.5],
                ),
                Layer::Direction => builder.direction(),
                Layer::Points => builder.points(),
                Layer::Classes => builder.classes(),
            }
        }
        // Under other layers the fill steps back, unless it has colours of its own.
        let ink = theme
            .ink
            .with_alpha(if layers.len() > 1 && !glyph.path_em.is_empty() {
                0.16
            } else {
                1.0
            });
        let block = GlyphBlock::from_runs(vec![GlyphRun::new(
            glyph.font.clone(),
            EM_PX,
            vec![Glyph::new(glyph.id, 0.0, 0.0)],
        )]);
        let title = format!("{}  {}", glyph.font.family_name(), glyph.title());
        let entries = builder
            .legend
            .iter()
            .map(|&(name, color)| (name, 12.0, color));
        let legend = [(title.as_str(), 15.0, Color::TRANSPARENT)]
            .into_iter()
            .chain(entries)
            .map(|(text, size, color)| Ok((caption(layouter, text, size)?, color)));
        let legend: Vec<(Layout, Color)> = legend.collect::<Result<_>>()?;
        let width = legend
            .iter()
            .map(|entry| entry.0.bounds().width())
            .fold(0.0, f64::max);
        let panel = Rect::new(4.0, 4.0, width + 42.0, 20.0 + 18.0 * legend.len() as f64)
            .to_rounded_rect(6.0);
        let backing = Mark {
            path: panel.to_path(0.1),
            color: theme.paper.with_alpha(0.88),
            widths: Vec::new(),
        };
        Ok(Self {
            legend,
            backing: Artwork::new(vec![backing], scale_factor)?,
            labels: builder
                .labels
                .iter()
                .map(|(text, at, color)| {
                    Ok((caption(layouter, text, 11.0)?, TO_PLANE * *at, *color))
                })
                .collect::<Result<_>>()?,
            title,
            theme,
            bounds: TO_PLANE.transform_rect_bbox(bounds),
            fill: layers.contains(&Layer::Fill).then_some((block, ink)),
            artwork: Artwork::new(builder.marks, scale_factor)?,
        })
    }

    /// From the plane to a picture of `size`.
    pub(crate) fn matrix(&self, lens: &Lens, size: Vec2) -> Mat4 {
        let [middle, extent] = [self.bounds.center().to_vec2(), self.bounds.size().to_vec2()]
            .map(|v| curvetext::glam::DVec2::new(v.x, v.y).as_vec2());
        let scale = 0.86 * (size / extent).min_element() * lens.zoom.exp2();
        let perspective = Mat4::from_cols(
            Vec4::X,
            Vec4::Y,
            Vec4::new(0.0, 0.0, 1.0, -1.0 / (1.5 * size.max_element())),
            Vec4::W,
        );
        let turn = Mat4::from_rotation_x(lens.orbit.y) * Mat4::from_rotation_y(lens.orbit.x);
        moved(size / 2.0)
            * perspective
            * turn
            * Mat4::from_scale(Vec3::splat(scale))
            * moved(-middle - lens.pan)
    }

    pub(crate) fn picture(&self, lens: &Lens, size: Vec2, palette_index: usize) -> Picture {
        let (matrix, mut picture) = (
            self.matrix(lens, size),
            Picture {
                palette_index,
                ..Picture::new(self.title.clone(), size, self.theme)
            },
        );
        picture.items.extend(
            self.fill
                .iter()
                .map(|(block, color)| (Item::Glyphs(block.clone(), *color), matrix)),
        );
        picture
            .items
            .push((Item::Artwork(self.artwork.clone()), matrix));
        for (label, at, color) in &self.labels {
            if let Some(position) = project(matrix, *at) {
                picture.add_text(label, (position + Vec2::new(5.0, -8.0)).round(), *color);
            }
        }
        picture
            .items
            .push((Item::Artwork(self.backing.clone()), Mat4::IDENTITY));
        let bullet = curvetext::default_font();
        let bullet = GlyphBlock::from_runs(vec![GlyphRun::new(
            bullet.clone(),
            40.0,
            bullet
                .glyph_for('•')
                .map(|id| Glyph::new(id, 0.0, 23.0))
                .into_iter()
                .collect(),
        )]);
        for (row, (words, color)) in (0_u8..).zip(&self.legend) {
            let corner = Vec2::new(
                12.0,
                if row == 0 {
                    8.0
                } else {
                    16.0 + 18.0 * f32::from(row)
                },
            );
            picture.add_text(&bullet, corner, *color);
            picture.add_text(
                words,
                corner + Vec2::X * if row == 0 { 2.0 } else { 20.0 },
                self.theme.ink,
            );
        }
        picture
    }
}

/// Where a point of the plane is in the picture, unless it is behind the eye.
pub(crate) fn project(matrix: Mat4, point: Point) -> Option<Vec2> {
    let seen = matrix.as_dmat4() * curvetext::glam::DVec4::new(point.x, point.y, 0.0, 1.0);
    (seen.w > 0.0).then(|| (seen.truncate().truncate() / seen.w).as_vec2())
}
