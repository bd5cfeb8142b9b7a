//! Exact area coverage of an outline on a grid of texels, with no mesh.

use kurbo::{Affine, BezPath, Join, ParamCurve, PathSeg, Point};

use super::dilation::{Dilation, directions};
use super::distance::{Edge, Field};
use crate::MeshError;
use crate::curves::FillRule;
use crate::geometry::{contours, count, least, most, narrow, orient, steps};
use crate::region::pieces_of;
use crate::region::polygon::Polygon;
use crate::tolerance::MAX_FLATTENED_EDGES;

/// How closely the rasterised polygon follows the curves, in texels.
const TOLERANCE_TEXELS: f64 = 0.02;

/// Sums this far outside 0 to 1 come from overlapping contours, and not from rounding.
const OVERLAP: f32 = 0.02;

/// Turns outlines into coverage. It keeps its buffers from one to the next.
#[derive(Debug, Default)]
pub struct Rasterizer {
    /// At first, how much each texel's signed area exceeds that of the texel above; then coverage.
    cells: Vec<f32>,
    width: usize,
    height: usize,
    /// The corners of the polygons that were filled, in texels, and where each polygon ends.
    corners: Vec<Point>,
    ends: Vec<usize>,
    field: Field,
}

impl Rasterizer {
    /// The share of each texel that lies in the non-zero region of `path_em`, row by row.
    /// `to_texels` must map the whole outline into the grid.
    ///
    /// # Errors
    /// The outline has a number that is not finite or is too large, or is over a limit of the mesher.
    pub fn fill(
        &mut self,
        path_em: &BezPath,
        to_texels: Affine,
        size: [usize; 2],
    ) -> Result<&mut [f32], MeshError> {
        self.fill_dilated(path_em, &[], to_texels, size)
    }

    /// As [`fill`](Self::fill), for the region after `steps`. It is far quicker than filling
    /// [`Dilation::outline`], and differs from that by a small share of a texel.
    ///
    /// # Errors
    /// As for [`fill`](Self::fill).
    pub fn fill_dilated(
        &mut self,
        path_em: &BezPath,
        steps: &[Dilation],
        to_texels: Affine,
        size: [usize; 2],
    ) -> Result<&mut [f32], MeshError> {
        if size.contains(&0) {
            return Ok(&mut []);
        }
        self.grow(path_em, steps, to_texels, size, false)?;
        Ok(&mut self.cells[..size[0] * size[1]])
    }

    /// How many texels the centre of each texel is outside the region after `steps`, row by row.
    /// It is right from `inside` texels within the border to `outside` texels beyond it, and
    /// larger in size elsewhere. The texels must be square.
    ///
    /// # Errors
    /// As for [`fill`](Self::fill).
    pub fn distances(
        &mut self,
        path_em: &BezPath,
        steps: &[Dilation],
        to_texels: Affine,
        size: [usize; 2],
        [inside, outside]: [f64; 2],
    ) -> Result<&mut [f32], MeshError> {
        if size.contains(&0) {
            return Ok(&mut []);
        }
        let edges = self.grow(path_em, steps, to_texels, size, true)?;
        self.field.measure(
            &edges,
            &Dilation::new(0.0, Join::Round),
            to_texels,
            size,
            [inside, outside],
        )?;
        for (row, distances) in self.cells.chunks_exact_mut(size[0]).zip(self.field.rows()) {
            for (cell, distance) in row.iter_mut().zip(distances) {
                *cell = distance.copysign(0.5 - *cell);
            }
        }
        Ok(&mut self.cells[..size[0] * size[1]])
    }

    /// Leaves the coverage after `steps` in the cells. Returns the grown border if it is wanted.
    fn grow(
        &mut self,
        path_em: &BezPath,
        steps: &[Dilation],
        to_texels: Affine,
        size: [usize; 2],
        wants_border: bool,
    ) -> Result<Vec<Edge>, MeshError> {
        let from_path = to_texels * Dilation::combined(steps);
        let straight_steps = steps.iter().filter(|step| step.join != Join::Round);
        let mitre_texels = straight_steps
            .map(|step| step.distance_em * from_path.spectral_norm())
            .sum();
        self.cover(path_em, from_path, size, mitre_texels)?;
        if steps.is_empty() && !wants_border {
            return Ok(Vec::new());
        }
        let mut edges = self.border(from_path.inverse());
        for (number, step) in steps.iter().enumerate() {
            let to_texels = to_texels * Dilation::combined(&steps[number..]);
            self.field
                .measure(&edges, step, to_texels, size, [0.5, 0.5])?;
            for (row, distances) in self.cells.chunks_exact_mut(size[0]).zip(self.field.rows()) {
                for (cell, distance) in row.iter_mut().zip(distances) {
                    // A centre that was already inked lay `cell - 0.5` within the old border, which
                    // the field counts as that far outside it.
                    let grown = 0.5 - distance + most(2.0 * *cell - 1.0, 0.0);
                    *cell = least(most(grown, *cell), 1.0);
                }
            }
            if wants_border || number + 1 < steps.len() {
                edges = edges.iter().flat_map(|edge| edge.moved(step)).collect();
            }
        }
        Ok(edges)
    }

    /// Leaves the path's own coverage in the cells. Its curves are cut finely enough for mitres or
    /// bevels of `mitre_texels` between the parts to pass for a round offset.
    fn cover(
        &mut self,
        path_em: &BezPath,
        to_texels: Affine,
        [width, height]: [usize; 2],
        mitre_texels: f64,
    ) -> Result<(), MeshError> {
        // A mitre that turns by θ overshoots its arc by about r θ² / 8.
        let parts_per_radian = (mitre_texels / (8.0 * 2.0 * TOLERANCE_TEXELS)).sqrt();
        self.corners.clear();
        self.ends.clear();
        for contour in contours(path_em) {
            for curve in contour.into_iter().map(|curve| to_texels * curve) {
                let mut parts = steps(&curve, TOLERANCE_TEXELS);
                if mitre_texels > 0.0 && !matches!(curve, PathSeg::Line(_)) {
                    let (first, last) = directions(&curve);
                    parts = parts.max(count(((first - last).length() * parts_per_radian).ceil()));
                }
                MeshError::check(
                    self.corners.len().saturating_add(parts),
                    MAX_FLATTENED_EDGES,
                    "flattened edges",
                )?;
                let step = (parts as f64).recip();
                self.corners
                    .extend((1..parts).map(|part| curve.eval(part as f64 * step)));
                self.corners.push(curve.end());
            }
            self.ends.push(self.corners.len());
        }
        // Signed areas are exact only where the winding number is 0 or one value of 1 and -1.
        let is_plain = self.fill_polygons(width, height);
        if is_plain && !self.may_hide_overlaps() {
            return Ok(());
        }
        let (pieces, unit) = pieces_of(path_em)?;
        let to_texels = to_texels.pre_scale(unit);
        let polygon = Polygon::new(&pieces, TOLERANCE_TEXELS / to_texels.spectral_norm());
        let borders = match polygon.and_then(|polygon| polygon.region(FillRule::NonZero)) {
            Ok(borders) => borders,
            // Hairlines that cross too often to resolve are still nearly right as they are.
            Err(_) if is_plain => return Ok(()),
            Err(error) => return Err(error),
        };
        self.corners.clear();
        self.ends.clear();
        for border in borders {
            self.corners
                .extend(border.iter().map(|&corner| to_texels * corner));
            self.ends.push(self.corners.len());
        }
        self.fill_polygons(width, height);
        Ok(())
    }

    /// Whether the polygons are so thin that two could overlap without filling a texel, which is how
    /// an overlap shows otherwise. A stroke's width is about twice its area over its perimeter.
    fn may_hide_overlaps(&self) -> bool {
        let (mut start, mut thin, mut all) = (0, 0, [0.0; 2]);
        for &end in &self.ends {
            let polygon = &self.corners[std::mem::replace(&mut start, end)..end];
            let (mut before, mut area, mut length) =
                (polygon.last().copied().unwrap_or_default(), 0.0, 0.0);
            for &corner in polygon {
                area += before.to_vec2().cross(corner.to_vec2());
                length += most((corner.x - before.x).abs(), (corner.y - before.y).abs());
                before = corner;
            }
            thin += usize::from(area.abs() < length);
            all = [all[0] + area, all[1] + length];
        }
        thin > 1 || all[0].abs() < all[1]
    }

    /// Returns whether the polygons were free of overlaps.
    fn fill_polygons(&mut self, width: usize, height: usize) -> bool {
        self.reset(width, height);
        let mut start = 0;
        for polygon in 0..self.ends.len() {
            let mut before = self.ends[polygon].saturating_sub(1);
            for corner in start..self.ends[polygon] {
                self.add_edge(self.corners[before], self.corners[corner]);
                before = corner;
            }
            start = self.ends[polygon];
        }
        self.accumulate()
    }

    /// The edges of the polygons that were filled, with the ink on their left.
    fn border(&self, to_ems: Affine) -> Vec<Edge> {
        /// Corners this close are one, and a polygon of this width encloses nothing.
        const NEGLIGIBLE_EM: f64 = 1e-7;
        let starts = [0].into_iter().chain(self.ends.iter().copied());
        let polygons = starts.zip(&self.ends).map(|(start, &end)| {
            let mut polygon: Vec<_> = self.corners[start..end]
                .iter()
                .map(|&corner| to_ems * corner)
                .collect();
            let is_same =
                |a: &Point, b: &Point| a.distance_squared(*b) < NEGLIGIBLE_EM * NEGLIGIBLE_EM;
            polygon.dedup_by(|a, b| is_same(a, b));
            if matches!(&polygon[..], [first, .., last] if is_same(first, last)) {
                polygon.pop();
            }
            let fan = polygon
                .windows(2)
                .map(|pair| orient(polygon[0], pair[0], pair[1]));
            (fan.sum::<f64>(), polygon)
        });
        let polygons: Vec<_> = polygons
            .filter(|(area, _)| area.abs() > NEGLIGIBLE_EM * 1e-2)
            .collect();
        let is_clockwise = polygons.iter().map(|polygon| polygon.0).sum::<f64>() < 0.0;
        let mut edges = Vec::with_capacity(self.corners.len());
        for (_, mut polygon) in polygons {
            if is_clockwise {
                polygon.reverse();
            }
            edges.extend(Edge::around(&polygon));
        }
        edges
    }

    fn reset(&mut self, width: usize, height: usize) {
        (self.width, self.height) = (width, height);
        self.cells.clear();
        self.cells.resize(width * (height + 1), 0.0);
    }

    /// Adds the signed area below an edge. Working in columns lets the sums run over whole rows.
    #[inline]
    fn add_edge(&mut self, from: Point, to: Point) {
        /// Keeps the last column and row from being stepped over.
        const INSET: f64 = 1e-6;
        let limit = Point::new(self.width as f64 - INSET, self.height as f64 - INSET);
        let within = |value: f64, limit: f64| least(most(value, 0.0), limit);
        let (from, to) = (
            Point::new(within(from.x, limit.x), within(from.y, limit.y)),
            Point::new(within(to.x, limit.x), within(to.y, limit.y)),
        );
        let (left, right, sign) = if from.x < to.x {
            (from, to, 1.0)
        } else {
            (to, from, -1.0)
        };
        if left.x == right.x {
            return;
        }
        let (width, columns) = (self.width, texel(left.x)..texel(right.x) + 1);
        if left.y == right.y {
            // Fonts are full of level edges, and every column of one gets the same shares.
            let row = texel(left.y);
            let (above, start) = (left.y - f64::from(row), row as usize * width);
            let (upper, lower) = self.cells[start..start + 2 * width].split_at_mut(width);
            for column in columns {
                let span =
                    sign * (least(f64::from(column + 1), right.x) - most(column.into(), left.x));
                upper[column as usize] += narrow(span * (1.0 - above));
                lower[column as usize] += narrow(span * above);
            }
            return;
        }
        let slope = (right.y - left.y) / (right.x - left.x);
        let (per_row, mut x, mut y) = (sign / slope.abs(), left.x, left.y);
        for column in columns {
            let next_x = least(f64::from(column + 1), right.x);
            let next_y = within(left.y + (next_x - left.x) * slope, limit.y);
            let (top, bottom) = (least(y, next_y), most(y, next_y));
            let (first, last) = (texel(top), texel(bottom));
            for row in first..last + 1 {
                // The part of the edge in this texel shades a trapezium of it, and all below.
                let (enter, leave) = (
                    most(top - f64::from(row), 0.0),
                    least(bottom - f64::from(row), 1.0),
                );
                let share = if first == last {
                    sign * (next_x - x)
                } else {
                    per_row * (leave - enter)
                };
                let (above, cell) = (
                    0.5 * (enter + leave),
                    row as usize * width + column as usize,
                );
                self.cells[cell] += narrow(share * (1.0 - above));
                self.cells[cell + width] += narrow(share * above);
            }
            (x, y) = (next_x, next_y);
        }
    }

    /// Sums the columns into coverage. Returns whether every sum was a plain share of one sign.
    fn accumulate(&mut self) -> bool {
        // Each column keeps its own extremes, so that the loop has no branch and no reduction.
        let mut columns = vec![0.0_f32; 3 * self.width];
        let (sums, extremes) = columns.split_at_mut(self.width);
        let (lows, highs) = extremes.split_at_mut(self.width);
        for row in self.cells.chunks_exact_mut(self.width).take(self.height) {
            for (((cell, sum), low), high) in row
                .iter_mut()
                .zip(&mut *sums)
                .zip(&mut *lows)
                .zip(&mut *highs)
            {
                *sum += *cell;
                (*low, *high, *cell) = (least(*sum, *low), most(*sum, *high), sum.abs());
            }
        }
        let (low, high) = extremes.iter().fold((0.0, 0.0), |(low, high), &sum| {
            (least(sum, low), most(sum, high))
        });
        most(high, -low) <= 1.0 + OVERLAP && least(high, -low) <= OVERLAP
    }
}

/// The column or row that holds a coordinate of the grid.
#[expect(clippy::cast_possible_truncation, reason = "the cast saturates")]
#[inline]
fn texel(coordinate: f64) -> u32 {
    coordinate as u32
}
