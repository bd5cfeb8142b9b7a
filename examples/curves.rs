//! Each class of curve, an ellipse from conjugate diameters, strokes, and a path that morphs.
//! Drag any control point.

mod common;

use common::{Context, Example, Result};
use curvetext::curves::{Bezier, Ellipse, FillRule, Path};
use curvetext::glam::{DVec2, Vec2};
use curvetext::kurbo::{self, Cap, Circle, Line, Point, Stroke};
use curvetext::{
    Anchor, Color, Draw, Layout, Layouter, Renderer, Shape, ShapeLayer, Style, Text, default_font,
};

const CELL: Vec2 = Vec2::new(320.0, 240.0);
const BLUE: Color = Color::hex(0x5b9cf5);
const GREY: Color = Color::hex(0x8a91a0);
const ORANGE: Color = Color::hex(0xe8710a);

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Fill,
    Ellipse,
    Dashes,
    Taper,
    Morph,
}

/// A name, a kind, and control points as x, y and weight.
type Exhibit = (&'static str, Kind, &'static [[f64; 3]]);

#[rustfmt::skip]
const EXHIBITS: [Exhibit; 12] = [
    ("quadratic: u² - v", Kind::Fill, &[[50., 185., 1.], [150., 20., 1.], [270., 185., 1.]]),
    ("serpentine: k³ - lm", Kind::Fill, &[[40., 110., 1.], [130., 15., 1.], [190., 200., 1.], [280., 100., 1.]]),
    ("loop: k³ - lm", Kind::Fill, &[[90., 190., 1.], [305., 20., 1.], [15., 20., 1.], [230., 190., 1.]]),
    ("cusp: k³ - lm", Kind::Fill, &[[60., 190., 1.], [260., 20., 1.], [60., 20., 1.], [260., 190., 1.]]),
    ("conic: k² - lm", Kind::Fill, &[[50., 185., 1.], [170., 20., 3.5], [270., 185., 1.]]),
    ("rational cubic: k³ - lmn", Kind::Fill, &[[40., 185., 1.], [70., 25., 4.], [240., 60., 0.6], [280., 185., 1.]]),
    ("quartic, by its resultant", Kind::Fill, &[[35., 185., 1.], [50., 15., 1.], [160., 200., 1.], [290., 15., 1.], [280., 185., 1.]]),
    ("quintic, by its resultant", Kind::Fill, &[[30., 120., 1.], [60., 15., 1.], [290., 15., 1.], [30., 200., 1.], [260., 200., 1.], [290., 90., 1.]]),
    ("ellipse from conjugate diameters", Kind::Ellipse, &[[160., 105., 1.], [250., 90., 1.], [195., 165., 1.]]),
    ("dashed stroke", Kind::Dashes, &[[40., 170., 1.], [100., 15., 1.], [220., 195., 1.], [280., 40., 1.]]),
    ("stroke by distance, in pixels", Kind::Taper, &[[70., 185., 1.], [305., 20., 1.], [15., 20., 1.], [250., 185., 1.]]),
    ("moving path, by stencil", Kind::Morph, &[]),
];

struct Cell {
    kind: Kind,
    corner: Vec2,
    points: Vec<(Point, f64)>,
    name: Layout,
    shape: Shape,
}

fn polyline(points: impl IntoIterator<Item = Point>) -> Path {
    let mut path = Path::new();
    points.into_iter().fold(&mut path, Path::line_to);
    path
}

fn build(kind: Kind, points: &[(Point, f64)]) -> Result<Shape> {
    let thin = |path: &Path, color| ShapeLayer::screen_stroke(path, &[1.2]).color(color);
    let mut layers = Vec::new();
    if kind == Kind::Ellipse {
        let ellipse = Ellipse::from_conjugate_diameters(points[0].0, points[1].0, points[2].0);
        layers.push(ShapeLayer::fill(ellipse, FillRule::NonZero).color(BLUE));
        layers.push(thin(polyline(ellipse.parallelogram()).close(), GREY));
        layers.push(thin(
            polyline(ellipse.bounding_octagon()).close(),
            Color::hex(0x2da44e),
        ));
        layers.push(thin(
            polyline(ellipse.inscribed_octagon()).close(),
            Color::WHITE,
        ));
        layers.extend(ellipse.axes().map(|axis| {
            thin(
                &Line::new(ellipse.center() - axis, ellipse.center() + axis).into(),
                Color::hex(0x16325c),
            )
        }));
        layers.push(thin(&polyline([1, 0, 2].map(|i| points[i].0)), ORANGE));
    } else if kind != Kind::Morph {
        let curve = Bezier::rational(points.iter().copied())?;
        let layer = match kind {
            Kind::Dashes => ShapeLayer::stroke(
                curve,
                &Stroke::new(16.0)
                    .with_caps(Cap::Round)
                    .with_dashes(0.0, [34.0, 26.0]),
            ),
            Kind::Taper => ShapeLayer::screen_stroke(curve, &[0.5, 20.0, 0.5]),
            _ => ShapeLayer::fill(curve, FillRule::NonZero),
        };
        layers.extend([
            layer.color(BLUE),
            thin(&polyline(points.iter().map(|point| point.0)), GREY),
        ]);
    }
    layers.extend(points.iter().map(|&(point, weight)| {
        ShapeLayer::fill(
            Circle::new(point, 4.5 * weight.powf(0.3)),
            FillRule::NonZero,
        )
        .color(ORANGE)
    }));
    Ok(Shape::new(layers)?)
}

/// A star of cubics that crosses itself, and breathes.
fn morph(seconds: f64) -> kurbo::BezPath {
    let at = |step: u8| {
        let radius = if step.is_multiple_of(3) {
            45.0 + 25.0 * seconds.cos()
        } else {
            135.0 + 20.0 * (1.7 * seconds).sin()
        };
        Point::new(160.0, 105.0)
            + kurbo::Vec2::from_angle(
                f64::from(step) * 2.0 * std::f64::consts::TAU / 21.0 + 0.3 * seconds,
            ) * radius
                * 0.85
    };
    let curves =
        (0..7).map(|i| kurbo::PathEl::CurveTo(at(3 * i + 1), at(3 * i + 2), at(3 * i + 3)));
    [kurbo::PathEl::MoveTo(at(0))]
        .into_iter()
        .chain(curves)
        .collect()
}

struct Curves {
    renderer: Renderer,
    cells: Vec<Cell>,
    /// The cell and the point that are being dragged.
    held: Option<(usize, usize)>,
}

impl Example for Curves {
    const TITLE: &str = "curvetext: drag the points";
    const BACKGROUND: Color = Color::WHITE;
    const SCREENSHOT_SECONDS: f32 = 2.4;

    fn new(context: &mut Context) -> Result<Self> {
        let (mut layouter, style) = (Layouter::new(), Style::new(&default_font(), 16.0));
        let cell = |(index, (name, kind, points)): (u8, Exhibit)| {
            let points: Vec<_> = points
                .iter()
                .map(|&[x, y, weight]| (Point::new(x, y), weight))
                .collect();
            let (corner, name) = (
                CELL * Vec2::new((index % 4).into(), (index / 4).into()),
                layouter.layout(&Text::new(name, &style).anchor(Anchor::TOP))?,
            );
            Ok(Cell {
                kind,
                corner,
                name,
                shape: build(kind, &points)?,
                points,
            })
        };
        Ok(Self {
            renderer: Renderer::new(&context.atlas, context.target(false)),
            cells: (0..).zip(EXHIBITS).map(cell).collect::<Result<_>>()?,
            held: None,
        })
    }

    fn prepare(&mut self, context: &mut Context) -> Result {
        const GRIP_PX: f64 = 14.0;
        let (input, scale) = (
            &context.input,
            (context.size() / (CELL * Vec2::new(4.0, 3.0))).min_element(),
        );
        let within = |cell: &Cell, position: Vec2| {
            Point::from(<(f64, f64)>::from(DVec2::from(
                position / scale - cell.corner,
            )))
        };
        if input.clicks > 0 {
            let grips = |cell: &Cell| {
                cell.points.iter().position(|point| {
                    point.0.distance(within(cell, input.pointer - input.drag)) < GRIP_PX
                })
            };
            self.held = self
                .cells
                .iter()
                .enumerate()
                .find_map(|(index, cell)| Some((index, grips(cell)?)));
        }
        if let Some((cell, point)) = self.held.filter(|_| input.drag != Vec2::ZERO) {
            let cell = &mut self.cells[cell];
            cell.points[point].0 = within(cell, input.pointer);
            cell.shape = build(cell.kind, &cell.points)?;
        }
        let morphing = Path::from(morph(context.seconds.into()));
        let draws = self.cells.iter().flat_map(|cell| {
            let figure = if cell.kind == Kind::Morph {
                Draw::moving(&morphing, FillRule::EvenOdd).color(BLUE)
            } else {
                Draw::shape(&cell.shape)
            };
            [
                figure.at(cell.corner.x, cell.corner.y),
                Draw::text(&cell.name).at(cell.corner.x + CELL.x / 2.0, cell.corner.y + 208.0),
            ]
        });
        let view = context.view(scale);
        Ok(self.renderer.prepare(&mut context.atlas, &view, draws)?)
    }

    fn renderer(&self) -> &Renderer {
        &self.renderer
    }
}

fn main() -> std::process::ExitCode {
    common::run::<Curves>()
}
