//! The grid that stands for a curved surface.

use glam::{Affine2, UVec2, Vec2, Vec3};

use super::bounds::Bounds;

/// A surface sampled over a text's box. Between its nodes it is bilinear, here and in the shaders.
pub(crate) struct Grid {
    pub(crate) bounds: Bounds,
    pub(crate) cells: UVec2,
    /// Row by row.
    pub(crate) nodes: Vec<Vec3>,
    /// A straight edge this long on the plane stays within half the tolerance.
    pub(crate) max_edge_px: f32,
}

impl Grid {
    /// `None` if the surface is not finite somewhere.
    pub(crate) fn new(
        map: &dyn Fn(Vec2) -> Vec3,
        tolerance_px: f32,
        bounds: Bounds,
    ) -> Option<Self> {
        const MAX_CELLS: u32 = 256;
        /// Off-centre, so that a wave whose period is the cell's does not pass for a plane.
        const PROBES: [f32; 3] = [0.21, 0.5, 0.83];
        let mut cells = UVec2::ONE;
        loop {
            let step = bounds.size() / cells.as_vec2();
            // Whether a straight edge strays too far, from some node along `edge`.
            let bends = |edge: Vec2, starts: UVec2| {
                (0..starts.x * starts.y).any(|i| {
                    let from = bounds.min + step * UVec2::new(i % starts.x, i / starts.x).as_vec2();
                    let (a, b) = (map(from), map(from + edge));
                    PROBES
                        .iter()
                        .any(|&t| map(from + t * edge).distance(a.lerp(b, t)) > tolerance_px / 2.0)
                })
            };
            let mut finer = [
                bends(step * Vec2::X, cells + UVec2::Y),
                bends(step * Vec2::Y, cells + UVec2::X),
            ];
            if finer == [false; 2] && bends(step, cells) {
                finer = [step.x >= step.y, step.y >= step.x];
            }
            let next =
                (cells * (1 + UVec2::from(finer.map(u32::from)))).min(UVec2::splat(MAX_CELLS));
            if next == cells {
                break;
            }
            cells = next;
        }
        let step = bounds.size() / cells.as_vec2();
        let node = |i: u32| {
            map(bounds.min + step * UVec2::new(i % (cells.x + 1), i / (cells.x + 1)).as_vec2())
        };
        let nodes: Vec<_> = (0..(cells + 1).element_product()).map(node).collect();
        let max_edge_px = Vec2::select(cells.cmpgt(UVec2::ONE), step, Vec2::INFINITY).min_element();
        nodes.iter().all(|node| node.is_finite()).then_some(Self {
            bounds,
            cells,
            nodes,
            max_edge_px,
        })
    }

    pub(crate) fn cells_per_px(&self) -> Vec2 {
        self.cells.as_vec2() / self.bounds.size()
    }

    pub(crate) fn map(&self, point: Vec2) -> Vec3 {
        let at = (point - self.bounds.min) * self.cells_per_px();
        let cell = at.as_uvec2().min(self.cells - 1);
        let t = at - cell.as_vec2();
        let row = |y: u32| {
            let first = (y * (self.cells.x + 1) + cell.x) as usize;
            self.nodes[first].lerp(self.nodes[first + 1], t.x)
        };
        row(cell.y).lerp(row(cell.y + 1), t.y)
    }

    /// How many cells a box reaches across, each way.
    pub(crate) fn cells_across(&self, bounds: Bounds) -> UVec2 {
        (bounds.size() * self.cells_per_px())
            .ceil()
            .as_uvec2()
            .clamp(UVec2::ONE, self.cells)
    }
}

/// How many cells a quad needs on a grid, each way.
pub(crate) fn quad_cells(grid: Option<&Grid>, unit_to_plane: &Affine2) -> UVec2 {
    const MAX_CELLS: u32 = 256;
    let Some(grid) = grid else { return UVec2::ONE };
    let across = |axis: Vec2| axis.abs().dot(grid.cells_per_px()).ceil();
    let cells = Vec2::new(
        across(unit_to_plane.matrix2.x_axis),
        across(unit_to_plane.matrix2.y_axis),
    );
    cells.as_uvec2().clamp(UVec2::ONE, UVec2::splat(MAX_CELLS))
}
