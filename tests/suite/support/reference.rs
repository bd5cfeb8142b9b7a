//! A slow rasteriser that shares nothing with the engine: crossings of 64 scan lines a pixel.

use curvetext::glam::{DVec3, Mat4, Vec4Swizzles};
use curvetext::kurbo::{Affine, BezPath, Line, ParamCurveNearest, PathEl, Point};
use curvetext::{GlyphBlock, Image};

use super::alphas;

pub(crate) type Polygons = Vec<Vec<Point>>;

pub(crate) fn flatten(path: &BezPath, tolerance: f64) -> Polygons {
    let mut polygons = Polygons::new();
    curvetext::kurbo::flatten(path, tolerance, |element| match element {
        PathEl::MoveTo(point) => polygons.push(vec![point]),
        PathEl::LineTo(point) => polygons.last_mut().unwrap().push(point),
        _ => {}
    });
    polygons
}

/// The outline of each glyph, on the text plane.
pub(crate) fn glyph_paths(text: &impl AsRef<GlyphBlock>) -> Vec<BezPath> {
    let paths = text.as_ref().runs().iter().flat_map(|run| {
        run.glyphs.iter().map(|glyph| {
            let size = f64::from(run.size_px);
            Affine::new([
                size,
                0.0,
                size * f64::from(run.slant),
                -size,
                glyph.x.into(),
                glyph.y.into(),
            ]) * run.font.outline(glyph.id).unwrap().to_path_em()
        })
    });
    paths.collect()
}

/// Maps polygons to pixels, cutting off what is behind the eye.
pub(crate) fn project(polygons: &Polygons, map: impl Fn(Point) -> DVec3) -> Polygons {
    const NEAR: f64 = 1e-4;
    let project = |polygon: &Vec<Point>| {
        let mut kept = Vec::new();
        for i in 0..polygon.len() {
            let (a, b) = (map(polygon[i]), map(polygon[(i + 1) % polygon.len()]));
            kept.extend((a.z >= NEAR).then_some(a));
            kept.extend(
                ((a.z >= NEAR) != (b.z >= NEAR)).then(|| a.lerp(b, (NEAR - a.z) / (b.z - a.z))),
            );
        }
        kept.iter()
            .map(|p| Point::new(p.x / p.z, p.y / p.z))
            .collect()
    };
    polygons.iter().map(project).collect()
}

/// The map of a matrix that leads to pixels.
pub(crate) fn through(matrix: Mat4) -> impl Fn(Point) -> DVec3 + Copy {
    move |p| (matrix.as_dmat4() * DVec3::new(p.x, p.y, 0.0).extend(1.0)).xyw()
}

/// The share of each pixel where `fills` accepts the winding number.
pub(crate) fn coverage(
    polygons: &Polygons,
    [width, height]: [u32; 2],
    fills: fn(i32) -> bool,
) -> Vec<f32> {
    const LINES: u32 = 64;
    let mut crossings = vec![Vec::new(); (height * LINES) as usize];
    for polygon in polygons {
        for (i, &a) in polygon.iter().enumerate() {
            let b = polygon[(i + 1) % polygon.len()];
            let line = |y: f64| ((y * f64::from(LINES) - 0.5).ceil() as u32).min(height * LINES);
            for index in line(a.y.min(b.y))..line(a.y.max(b.y)) {
                let y = (f64::from(index) + 0.5) / f64::from(LINES);
                crossings[index as usize].push((
                    a.x + (b.x - a.x) * (y - a.y) / (b.y - a.y),
                    if b.y > a.y { 1 } else { -1 },
                ));
            }
        }
    }
    let mut shares = vec![0.0; (width * height) as usize];
    for (index, line) in crossings.iter_mut().enumerate() {
        line.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (row, mut winding) = (&mut shares[index / LINES as usize * width as usize..], 0);
        for pair in line.windows(2) {
            winding += pair[0].1;
            for x in
                (pair[0].0 as u32..(pair[1].0.ceil() as u32).min(width)).filter(|_| fills(winding))
            {
                row[x as usize] += (pair[1].0.min(f64::from(x + 1)) - pair[0].0.max(f64::from(x)))
                    as f32
                    / LINES as f32;
            }
        }
    }
    shares
}

pub(crate) fn non_zero(winding: i32) -> bool {
    winding != 0
}

/// The coverage of a text whose glyphs do not touch.
pub(crate) fn text_coverage(
    text: &impl AsRef<GlyphBlock>,
    map: impl Fn(Point) -> DVec3,
    size: [u32; 2],
    tolerance: f64,
) -> Vec<f32> {
    let polygons = glyph_paths(text)
        .iter()
        .flat_map(|path| flatten(path, tolerance))
        .collect();
    coverage(&project(&polygons, map), size, non_zero)
}

/// The distance to the nearest of some closed polygons.
pub(crate) fn distance(polygons: &Polygons, point: Point) -> f64 {
    let edges = polygons.iter().flat_map(|polygon| {
        (0..polygon.len()).map(|i| Line::new(polygon[i], polygon[(i + 1) % polygon.len()]))
    });
    edges
        .map(|edge| edge.nearest(point, 1e-6).distance_sq)
        .fold(f64::INFINITY, f64::min)
        .sqrt()
}

/// The centre of each pixel, row by row.
pub(crate) fn centres([width, height]: [u32; 2]) -> impl Iterator<Item = Point> {
    (0..height).flat_map(move |y| {
        (0..width).map(move |x| Point::new(f64::from(x) + 0.5, f64::from(y) + 0.5))
    })
}

/// Holds a picture's alpha against a coverage: its mean error in 255ths over the pixels that an edge
/// passes through, and its worst error anywhere as a share. On a mismatch the picture is saved.
#[track_caller]
pub(crate) fn assert_matches(
    name: &str,
    image: &Image,
    wanted: &[f32],
    max_mean: f32,
    max_worst: f32,
) {
    let errors: Vec<_> = alphas(image)
        .iter()
        .zip(wanted)
        .map(|(got, wanted)| ((got - wanted).abs(), *wanted))
        .collect();
    let edges: Vec<_> = errors
        .iter()
        .filter(|(_, wanted)| (0.002..0.998).contains(wanted))
        .map(|error| error.0)
        .collect();
    let mean = 255.0 * edges.iter().sum::<f32>() / edges.len() as f32;
    let (at, worst) = errors
        .iter()
        .map(|error| error.0)
        .enumerate()
        .max_by(|a, b| a.1.total_cmp(&b.1))
        .unwrap();
    if !(edges.len() >= 20 && mean <= max_mean && worst <= max_worst) {
        let file = format!(
            "{}/{}.png",
            env!("CARGO_TARGET_TMPDIR"),
            name.replace(|c: char| !c.is_alphanumeric(), "-")
        );
        image.save_png(&file).unwrap();
        let place = (at % image.width as usize, at / image.width as usize);
        panic!(
            "{name}: mean {mean:.2} over {} edge pixels, worst {worst:.3} at {place:?}; see {file}",
            edges.len()
        );
    }
}
