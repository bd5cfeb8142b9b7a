//! Grows an outline that is too detailed for an exact offset, by tracing its grown coverage.

use kurbo::{Affine, BezPath, Join, Line, Point};
use rustc_hash::FxHashMap;

use super::dilation::Dilation;
use super::raster::Rasterizer;
use crate::MeshError;
use crate::geometry::{count, project};
use crate::tolerance::MAX_MESH_SEGMENTS;

/// A polygon around the region of `path_em`, grown by `distance_em`. A texel is 1/48 of the
/// distance or 1/2,048 of the result, whichever is more, and edges are right to a fifth of that.
pub(super) fn dilate_by_sampling(
    path_em: &BezPath,
    distance_em: f64,
    join: Join,
) -> Result<BezPath, MeshError> {
    const TEXELS_PER_DISTANCE: f64 = 48.0;
    const MAX_SIDE: f64 = 2_048.0;
    let steps = [Dilation::new(distance_em, join)];
    let bounds = Dilation::bounds(&steps, path_em);
    let mut density = (TEXELS_PER_DISTANCE / distance_em).min(MAX_SIDE / bounds.size().max_side());
    let mut rasterizer = Rasterizer::default();
    loop {
        let to_texels = Affine::translate(-bounds.origin().to_vec2())
            .then_scale(density)
            .then_translate((2.0, 2.0).into());
        let size = [bounds.width(), bounds.height()].map(|side| count(side * density) + 5);
        let path = trace(
            rasterizer.fill_dilated(path_em, &steps, to_texels, size)?,
            size[0],
        );
        if path.elements().len() <= MAX_MESH_SEGMENTS {
            return Ok(to_texels.inverse() * path);
        }
        density /= 2.0;
    }
}

/// The lines along which coverage is one half, with the ink on their left: marching squares.
fn trace(coverage: &[f32], width: usize) -> BezPath {
    // A crossing lies between two neighbouring texels, and is named by the inked one and the other.
    let mut next = FxHashMap::default();
    let mut starts = Vec::new();
    for first in (0..coverage.len() - width).filter(|first| (first + 1) % width != 0) {
        let corners = [first, first + 1, first + width + 1, first + width];
        let is_inked = |corner: usize| coverage[corners[corner % 4]] > 0.5;
        for exit in (0..4).filter(|&side| is_inked(side) && !is_inked(side + 1)) {
            let entry = (exit + 1..exit + 4)
                .find(|&side| is_inked(side + 1))
                .unwrap_or(exit);
            let from = (corners[exit], corners[(exit + 1) % 4]);
            next.insert(from, (corners[(entry + 1) % 4], corners[entry % 4]));
            starts.push(from);
        }
    }
    let place = |(inked, clear): (usize, usize)| {
        let centre =
            |texel: usize| Point::new((texel % width) as f64 + 0.5, (texel / width) as f64 + 0.5);
        centre(inked).lerp(
            centre(clear),
            f64::from((coverage[inked] - 0.5) / (coverage[inked] - coverage[clear])),
        )
    };
    let mut path = BezPath::new();
    for start in starts {
        let crossings =
            std::iter::successors(next.remove(&start), |crossing| next.remove(crossing));
        add_simplified(&mut path, &crossings.map(place).collect::<Vec<_>>());
    }
    path
}

/// Adds a closed polygon, without the corners that a straight edge passes close by.
fn add_simplified(path: &mut BezPath, corners: &[Point]) {
    const TOLERANCE_TEXELS: f64 = 0.1;
    /// Keeps the search for an edge's end from taking quadratic time.
    const LONGEST: usize = 64;
    let Some(&first) = corners.first() else {
        return;
    };
    path.move_to(first);
    let mut from = 0;
    while from + 1 < corners.len() {
        let is_close = |&to: &usize| {
            let edge = Line::new(corners[from], corners[to]);
            corners[from + 1..to]
                .iter()
                .all(|&corner| project(corner, edge).1 <= TOLERANCE_TEXELS.powi(2))
        };
        from = (from + 1..corners.len().min(from + LONGEST))
            .take_while(is_close)
            .last()
            .unwrap_or(from + 1);
        path.line_to(corners[from]);
    }
    path.close_path();
}
