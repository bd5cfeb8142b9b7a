//! Curved surfaces, and the grids that stand for them on the GPU.

use std::sync::Arc;

use glam::{UVec2, Vec2, Vec3};

use crate::math::bounds::Bounds;

/// Bends the text plane into three dimensions (Loop and Blinn 2005, section 7).
///
/// Meshes are diced to follow it, and their edges stay exact. The draw's matrix applies afterwards.
/// A surface is equal only to its clones, so keep it from frame to frame while its shape holds.
#[derive(Clone)]
pub struct Surface {
    map: Arc<dyn Fn(Vec2) -> Vec3 + Send + Sync>,
    tolerance_px: f32,
}

impl Surface {
    /// The surface that a smooth function makes of the text plane. Flat text is
    /// `|p| p.extend(0.0)`.
    pub fn new(map: impl Fn(Vec2) -> Vec3 + Send + Sync + 'static) -> Self {
        Self {
            map: Arc::new(map),
            tolerance_px: 0.05,
        }
    }

    /// Wraps lines around the y axis. The plane's origin is at z = `radius_px`.
    pub fn cylinder(radius_px: f32) -> Self {
        Self::new(move |p| {
            let (sin, cos) = (p.x / radius_px).sin_cos();
            Vec3::new(radius_px * sin, p.y, radius_px * cos)
        })
    }

    /// Makes x longitude and y latitude. The plane's origin is on the equator at z = `radius_px`.
    pub fn sphere(radius_px: f32) -> Self {
        Self::new(move |p| {
            let ((east, ahead), (south, ring)) =
                ((p.x / radius_px).sin_cos(), (p.y / radius_px).sin_cos());
            radius_px * Vec3::new(ring * east, south, ring * ahead)
        })
    }

    /// Sets how far text may stray from the surface, in the units that the function returns. The
    /// default is 0.05. A text is never cut into more than 256 cells each way.
    #[must_use]
    pub fn tolerance(self, tolerance_px: f32) -> Self {
        Self {
            tolerance_px,
            ..self
        }
    }
}

impl PartialEq for Surface {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.map, &other.map)
            && self.tolerance_px.to_bits() == other.tolerance_px.to_bits()
    }
}

impl std::fmt::Debug for Surface {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Surface")
            .field("tolerance_px", &self.tolerance_px)
            .finish_non_exhaustive()
    }
}

/// A surface sampled over a text's box. Twin: `to_clip` in `common.wgsl`.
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
    pub(crate) fn new(surface: &Surface, bounds: Bounds) -> Option<Self> {
        const MAX_CELLS: u32 = 256;
        /// Off-centre, so that a wave whose period is the cell's does not pass for a plane.
        const PROBES: [f32; 3] = [0.21, 0.5, 0.83];
        let map = &*surface.map;
        let mut cells = UVec2::ONE;
        loop {
            let step = bounds.size() / cells.as_vec2();
            // Whether a straight edge strays too far, from some node along `edge`.
            let bends = |edge: Vec2, starts: UVec2| {
                (0..starts.x * starts.y).any(|i| {
                    let from = bounds.min + step * UVec2::new(i % starts.x, i / starts.x).as_vec2();
                    let (a, b) = (map(from), map(from + edge));
                    PROBES.iter().any(|&t| {
                        map(from + t * edge).distance(a.lerp(b, t)) > surface.tolerance_px / 2.0
                    })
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
