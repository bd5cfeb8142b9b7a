//! Exact area coverage of an outline on a grid of texels, with no mesh.

use kurbo::{Affine, BezPath, ParamCurve, Point};

use crate::MeshError;
use crate::curves::FillRule;
use crate::geometry::{contours, count, narrow, steps};
use crate::region::pieces_of;
use crate::region::polygon::Polygon;
use crate::tolerance::MAX_FLATTENED_EDGES;

/// How closely the rasterised polygon follows the curves, in texels.
const TOLERANCE_TEXELS: f64 = 0.02;

/// Sums this far outside 0 to 1 come from overlapping contours, and not from rounding.
const OVERLAP: f32 = 0.02;

/// Turns outlines into coverage. It keeps its buffer from one to the next.
#[derive(Debug, Default)]
pub struct Rasterizer {
    /// At first, how much each texel's signed area exceeds that of the texel above; then coverage.
    cells: Vec<f32>,
    width: usize,
    height: usize,
}

impl Rasterizer {
    /// The share of each texel that lies in the non-zero region of `path_em`, row by row.
    /// `to_texels` must map the whole outline into the grid.
    pub fn fill(
        &mut self,
        path_em: &BezPath,
        to_texels: Affine,
        [width, height]: [usize; 2],
    ) -> Result<&mut [f32], MeshError> {
        if width == 0 || height == 0 {
            return Ok(&mut []);
        }
        self.reset(width, height);
        let mut edges = 0_usize;
        for curve in contours(path_em)
            .into_iter()
            .flatten()
            .map(|curve| to_texels * curve)
        {
            let count = steps(&curve, TOLERANCE_TEXELS);
            edges = edges.saturating_add(count);
            MeshError::check(edges, MAX_FLATTENED_EDGES, "flattened edges")?;
            let mut from = curve.start();
            for step in 1..=count {
                let to = curve.eval(step as f64 / count as f64);
                self.add_edge(from, to);
                from = to;
            }
        }
        // Signed areas are exact only where the winding number is 0 or one value of 1 and -1.
        if !self.accumulate() {
            self.reset(width, height);
            let (pieces, unit) = pieces_of(path_em)?;
            let to_texels = to_texels.pre_scale(unit);
            let stretch = to_texels.spectral_norm();
            for border in
                Polygon::new(&pieces, TOLERANCE_TEXELS / stretch)?.region(FillRule::NonZero)?
            {
                for (i, &from) in border.iter().enumerate() {
                    self.add_edge(to_texels * from, to_texels * border[(i + 1) % border.len()]);
                }
            }
            self.accumulate();
        }
        Ok(&mut self.cells[..width * height])
    }

    fn reset(&mut self, width: usize, height: usize) {
        (self.width, self.height) = (width, height);
        self.cells.clear();
        self.cells.resize(width * (height + 1), 0.0);
    }

    /// Adds the signed area below an edge. Working in columns lets the sums run over whole rows.
    fn add_edge(&mut self, from: Point, to: Point) {
        /// Keeps the last column and row from being stepped over.
        const INSET: f64 = 1e-6;
        let limit = Point::new(self.width as f64 - INSET, self.height as f64 - INSET);
        let [from, to] =
            [from, to].map(|p| Point::new(p.x.max(0.0).min(limit.x), p.y.max(0.0).min(limit.y)));
        let (left, right, sign) = if from.x < to.x {
            (from, to, 1.0)
        } else {
            (to, from, -1.0)
        };
        if left.x == right.x {
            return;
        }
        let slope = (right.y - left.y) / (right.x - left.x);
        let (mut x, mut y) = (left.x, left.y);
        for column in count(left.x)..=count(right.x) {
            let next_x = (column as f64 + 1.0).min(right.x);
            let next_y = (left.y + (next_x - left.x) * slope).max(0.0).min(limit.y);
            let (top, bottom, span) = (y.min(next_y), y.max(next_y), sign * (next_x - x));
            let (first, last) = (count(top), count(bottom));
            let per_row = if first == last {
                0.0
            } else {
                span / (bottom - top)
            };
            for row in first..=last {
                // The part of the edge in this texel shades a trapezium of it, and all below.
                let (enter, leave) = ((top - row as f64).max(0.0), (bottom - row as f64).min(1.0));
                let share = if first == last {
                    span
                } else {
                    per_row * (leave - enter)
                };
                let above = 0.5 * (enter + leave);
                self.cells[row * self.width + column] += narrow(share * (1.0 - above));
                self.cells[(row + 1) * self.width + column] += narrow(share * above);
            }
            (x, y) = (next_x, next_y);
        }
    }

    /// Sums the columns into coverage. Returns whether every sum was a plain share of one sign.
    fn accumulate(&mut self) -> bool {
        let mut sums = vec![0.0_f32; self.width];
        let (mut positive, mut negative, mut excess) = (false, false, false);
        for row in self.cells.chunks_exact_mut(self.width).take(self.height) {
            for (cell, sum) in row.iter_mut().zip(&mut sums) {
                *sum += *cell;
                positive |= *sum > OVERLAP;
                negative |= *sum < -OVERLAP;
                *cell = sum.abs();
                excess |= *cell > 1.0 + OVERLAP;
            }
        }
        !(excess || positive && negative)
    }
}
