//! Extrudes outlines into closed solids, with bevels.
//!
//! In: paths, and an [`Extrusion`]. Out: a [`Solid`]. It may use `geometry`, `pack` and `paths`.
//!
//! The front of a solid is a height field over one triangulation of its region, and the back is that
//! mirrored. The bevel only adds points to the triangulation and gives them heights. So whatever an
//! outline is like, the solid is closed and nothing in it turns inside out.

mod assemble;
mod bevel;
mod border;
mod cap;
pub(crate) mod options;
mod surface;

use std::ops::Range;

use assemble::Builder;
use border::Border;
use kurbo::{BezPath, ParamCurveNearest, Point, Rect, Shape as _};
use options::Extrusion;
pub use surface::{Solid, SolidPart};

use crate::abi::NORMAL_BITS;
use crate::geometry::bvh::Bvh;
use crate::geometry::{count, index};
use crate::{MeshError, PackedMesh};

/// The most triangles in one solid.
pub const MAX_SOLID_TRIANGLES: usize = 8_000_000;

impl Solid {
    /// Extrudes the union of some paths, each filled by the non-zero rule and with y up. Paths that
    /// overlap or touch become one body, with no inner walls.
    ///
    /// # Errors
    /// A length of the extrusion makes no sense, a path cannot be meshed, or the solid would have too
    /// many triangles.
    pub fn new(
        paths: impl IntoIterator<Item = BezPath>,
        extrusion: &Extrusion,
    ) -> Result<Self, MeshError> {
        let mut least_triangles = 0;
        let checked = |path: BezPath| {
            // Each segment gives a wall, and a share of the front and the back.
            least_triangles += 4 * path.segments().count();
            MeshError::check(least_triangles, MAX_SOLID_TRIANGLES, "triangles")?;
            if path.is_finite() {
                Ok(path)
            } else {
                Err(MeshError::NotFinite)
            }
        };
        let inked = paths
            .into_iter()
            .filter(|path| path.segments().next().is_some());
        let paths: Vec<_> = inked.map(checked).collect::<Result<_, _>>()?;
        let boxes: Vec<_> = paths.iter().map(|path| path.bounding_box()).collect();
        let bounds = boxes
            .iter()
            .copied()
            .reduce(|a, b| a.union(b))
            .unwrap_or_default();
        let sizes = extrusion.sizes(bounds, boxes.iter().map(|each| each.size().max_side()))?;
        let mut builder = Builder::new(bounds, sizes);
        for body in bodies(&boxes, sizes.tolerance) {
            let paths: Vec<_> = body.iter().map(|&path| &paths[path]).collect();
            // Rounding can, very rarely, leave two parts of a border in contact. Another grid does not.
            let mut grids = [1.0, 2.0, 4.0, 8.0]
                .into_iter()
                .map(|factor| factor * sizes.grid);
            let attempt = |grid| {
                let border = match Border::new(&paths, sizes.tolerance, grid) {
                    Ok(border) => border,
                    Err(error) => return Some(Err(error)),
                };
                // Each point gives a wall, and about a triangle of the front and of the back.
                let least = builder.triangle_count() + 3 * border.points.len();
                if let Err(error) = MeshError::check(least, MAX_SOLID_TRIANGLES, "triangles") {
                    return Some(Err(error));
                }
                let cap = cap::Cap::new(&border, &sizes, grid)?;
                builder.add(&border, &cap);
                Some(Ok(()))
            };
            grids
                .find_map(attempt)
                .unwrap_or(Err(MeshError::Triangulation))?;
            MeshError::check(builder.triangle_count(), MAX_SOLID_TRIANGLES, "triangles")?;
        }
        Ok(builder.finish())
    }

    /// Which of the [`indices`](Self::indices) a part has.
    pub fn part(&self, part: SolidPart) -> Range<usize> {
        let number = part as usize;
        number.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[number]
    }

    /// For each vertex, which of the paths that it was made from lies on top there, or else nearest.
    #[doc(hidden)]
    pub fn sources(&self, paths: &[BezPath]) -> Vec<usize> {
        let boxes: Vec<_> = paths.iter().map(|path| path.bounding_box()).collect();
        // A facet's corners lie a little off the curves.
        let margin = |path: usize| boxes[path].size().max_side() / 64.0;
        let bvh =
            Bvh::new((0..paths.len()).map(|path| boxes[path].inflate(margin(path), margin(path))));
        let mut near = Vec::new();
        let source = |&[x, y, _]: &[f32; 3]| {
            let point = Point::new(x.into(), y.into());
            near.clear();
            bvh.search(Rect::from_points(point, point), |path| near.push(path));
            if let [only] = near[..] {
                return only;
            }
            let distance = |path: usize| {
                if paths[path].contains(point) {
                    return 0.0;
                }
                let squares = paths[path]
                    .segments()
                    .map(|segment| segment.nearest(point, 1e-3).distance_sq);
                squares.fold(f64::INFINITY, f64::min)
            };
            let distances = near.iter().map(|&path| (distance(path), path));
            let nearest = distances.min_by(|a, b| a.0.total_cmp(&b.0).then(b.1.cmp(&a.1)));
            nearest.map_or(0, |(_, path)| path)
        };
        self.positions.iter().map(source).collect()
    }

    /// Packs it for curvetext's shaders: the offset of the triangles; each vertex's position, with its
    /// normal in thirty bits; and each triangle's vertices and part.
    #[doc(hidden)]
    pub fn pack(&self) -> PackedMesh {
        let mut packed = PackedMesh::default();
        packed
            .texels
            .push([index(1 + self.positions.len()), 0, 0, 0]);
        for (&[x, y, z], normal) in self.positions.iter().zip(&self.normals) {
            let zero = f64::from(1 << (NORMAL_BITS - 1));
            let field = |axis: usize| {
                let steps = count(f64::from(normal[axis]) * (zero - 1.0) + zero + 0.5);
                index(steps) << (NORMAL_BITS * index(axis))
            };
            packed.texels.push([
                x.to_bits(),
                y.to_bits(),
                z.to_bits(),
                field(0) | field(1) | field(2),
            ]);
        }
        for (number, part) in (0..).zip(SolidPart::ALL) {
            let (triangles, _) = self.indices[self.part(part)].as_chunks();
            packed
                .texels
                .extend(triangles.iter().map(|&[a, b, c]| [a, b, c, number]));
        }
        packed.info.triangle_count = index(self.indices.len() / 3);
        packed.info.reach_em = f32::INFINITY;
        packed
    }
}

/// Groups the paths whose boxes come within `margin` of one another, which may join.
fn bodies(boxes: &[Rect], margin: f64) -> Vec<Vec<usize>> {
    let (bvh, mut is_taken) = (Bvh::new(boxes.iter().copied()), vec![false; boxes.len()]);
    let mut bodies = Vec::new();
    for first in 0..boxes.len() {
        if std::mem::replace(&mut is_taken[first], true) {
            continue;
        }
        let (mut body, mut done) = (vec![first], 0);
        while let Some(&member) = body.get(done) {
            bvh.search(boxes[member].inflate(4.0 * margin, 4.0 * margin), |other| {
                body.extend((!std::mem::replace(&mut is_taken[other], true)).then_some(other));
            });
            done += 1;
        }
        bodies.push(body);
    }
    bodies
}
