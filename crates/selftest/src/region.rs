//! Areas of the plane, and how much of each pixel they cover.

use std::f64::consts::TAU;

use curvetext::glam::{Mat4, Vec3, Vec4Swizzles};
use curvetext::kurbo::{self, Affine, BezPath, PathEl, Point, Vec2};
use curvetext::{Glyph, GlyphBlock, GlyphRun};

use crate::picture::{HEIGHT, WIDTH, narrow, whole};

type Polygon = Vec<Point>;

/// The union of some parts. A part is where the winding number of its polygons is not zero.
#[derive(Clone, Default)]
pub(crate) struct Region {
    parts: Vec<Vec<Polygon>>,
}

fn edges(polygon: &[Point]) -> impl Iterator<Item = (Point, Point)> {
    let next = polygon.iter().cycle().skip(1);
    polygon.iter().copied().zip(next.copied())
}

/// All points within `radius` of an edge.
fn capsule((start, end): (Point, Point), radius: f64) -> Polygon {
    const HALF_TURN_STEPS: u32 = 16;
    let first = (end - start).atan2() - TAU / 4.0;
    let half = |centre: Point, from: f64| {
        (0..=HALF_TURN_STEPS).map(move |step| {
            let angle = from + TAU * f64::from(step) / f64::from(2 * HALF_TURN_STEPS);
            centre + radius * Vec2::from_angle(angle)
        })
    };
    half(end, first)
        .chain(half(start, first + TAU / 2.0))
        .collect()
}

fn glyph_path(run: &GlyphRun, glyph: &Glyph) -> BezPath {
    let (size, x, y) = (run.size_px.into(), glyph.x.into(), glyph.y.into());
    let outline = run
        .font
        .outline(glyph.id)
        .expect("the bundled font is valid");
    Affine::new([size, 0.0, 0.0, -size, x, y]) * outline.to_path_em()
}

/// The outlines of a text, on its plane.
pub(crate) fn text_path(text: &GlyphBlock) -> BezPath {
    let mut path = BezPath::new();
    for run in text.runs() {
        path.extend(run.glyphs.iter().flat_map(|glyph| glyph_path(run, glyph)));
    }
    path
}

impl Region {
    pub(crate) fn of_path(path: &BezPath) -> Self {
        const TOLERANCE_PX: f64 = 0.003;
        let mut polygons: Vec<Polygon> = Vec::new();
        kurbo::flatten(path, TOLERANCE_PX, |element| match element {
            PathEl::MoveTo(point) => polygons.push(vec![point]),
            PathEl::LineTo(point) => polygons
                .last_mut()
                .into_iter()
                .for_each(|last| last.push(point)),
            _ => {}
        });
        Self {
            parts: vec![polygons],
        }
    }

    pub(crate) fn of_text(text: &GlyphBlock) -> Self {
        Self::of_path(&text_path(text))
    }

    fn polygons(&self) -> impl Iterator<Item = &Polygon> {
        self.parts.iter().flatten()
    }

    /// All points within `radius` of its polygons' edges.
    pub(crate) fn stroked(&self, radius: f64) -> Self {
        let all = self.polygons().flat_map(|polygon| edges(polygon));
        Self {
            parts: vec![all.map(|edge| capsule(edge, radius)).collect()],
        }
    }

    pub(crate) fn union(mut self, other: Self) -> Self {
        self.parts.extend(other.parts);
        self
    }

    pub(crate) fn grown(&self, radius: f64) -> Self {
        self.stroked(radius).union(self.clone())
    }

    pub(crate) fn mapped(&self, map: impl Fn(Point) -> Point) -> Self {
        let polygon = |polygon: &Polygon| polygon.iter().copied().map(&map).collect();
        let part = |part: &Vec<Polygon>| part.iter().map(polygon).collect();
        Self {
            parts: self.parts.iter().map(part).collect(),
        }
    }

    /// As [`mapped`](Self::mapped), for a map that bends straight edges.
    pub(crate) fn bent(&self, map: impl Fn(Point) -> Point) -> Self {
        const STEPS: u32 = 16;
        let cut = |(a, b): (Point, Point)| {
            (0..STEPS).map(move |step| a.lerp(b, f64::from(step) / f64::from(STEPS)))
        };
        let polygons = self
            .polygons()
            .map(|polygon| edges(polygon).flat_map(cut).map(&map).collect());
        Self {
            parts: vec![polygons.collect()],
        }
    }

    /// Where it is seen, if `matrix` leads to pixels. All of it must be in front of the eye.
    pub(crate) fn seen(&self, matrix: Mat4) -> Self {
        self.mapped(|point| project(matrix, point, 0.0))
    }

    /// Where the sides of its prism are seen, which stands `depth` out of the plane.
    pub(crate) fn sides(&self, matrix: Mat4, depth: f32) -> Self {
        let side = |(a, b)| {
            let corners = [(a, 0.0), (b, 0.0), (b, depth), (a, depth)];
            let mut side = corners.map(|(point, z)| project(matrix, point, z)).to_vec();
            if (side[2] - side[0]).cross(side[3] - side[1]) < 0.0 {
                side.reverse();
            }
            side
        };
        let all = self.polygons().flat_map(|polygon| edges(polygon));
        Self {
            parts: vec![all.map(side).collect()],
        }
    }

    /// The share of each pixel that it covers, from where its edges cross the scan lines.
    pub(crate) fn coverage(&self) -> Vec<f32> {
        const LINES_PER_PIXEL: usize = 48;
        let scale = LINES_PER_PIXEL as f64;
        let mut lines = vec![Vec::new(); HEIGHT * LINES_PER_PIXEL];
        for (part, polygons) in self.parts.iter().enumerate() {
            for (a, b) in polygons.iter().flat_map(|polygon| edges(polygon)) {
                let line_at =
                    |y: f64| whole((y * scale - 0.5).ceil()).min(HEIGHT * LINES_PER_PIXEL);
                let crossed = line_at(a.y.min(b.y))..line_at(a.y.max(b.y));
                for (number, line) in crossed.clone().zip(&mut lines[crossed]) {
                    let share = ((number as f64 + 0.5) / scale - a.y) / (b.y - a.y);
                    line.push((
                        a.x + share * (b.x - a.x),
                        part,
                        if b.y > a.y { 1 } else { -1 },
                    ));
                }
            }
        }
        let mut coverage = vec![0.0; WIDTH * HEIGHT];
        for (number, line) in lines.iter_mut().enumerate() {
            line.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
            let row = &mut coverage[number / LINES_PER_PIXEL * WIDTH..][..WIDTH];
            let mut windings = vec![0; self.parts.len()];
            for (&(from, part, turn), &(to, ..)) in line.iter().zip(line.iter().skip(1)) {
                windings[part] += turn;
                if windings.iter().any(|&winding| winding != 0) {
                    for (x, share) in row
                        .iter_mut()
                        .enumerate()
                        .take(whole(to.ceil()))
                        .skip(whole(from))
                    {
                        *share += narrow((to.min(x as f64 + 1.0) - from.max(x as f64)) / scale);
                    }
                }
            }
        }
        coverage
    }
}

fn project(matrix: Mat4, point: Point, z: f32) -> Point {
    let seen = matrix * Vec3::new(narrow(point.x), narrow(point.y), z).extend(1.0);
    let pixel = (seen.xy() / seen.w).as_dvec2();
    Point::new(pixel.x, pixel.y)
}
