//! The constrained Delaunay triangulation of a border and its fence, and what each face shows.

use std::hash::BuildHasher;
use std::panic::{AssertUnwindSafe, catch_unwind};

use kurbo::{Point, Rect, Vec2};
use rustc_hash::{FxBuildHasher, FxHashMap};
use spade::handles::{FixedFaceHandle, FixedVertexHandle, InnerTag, VertexHandle};
use spade::{CdtEdge, ConstrainedDelaunayTriangulation, Point2, Triangulation as _};

use super::border::Border;
use super::fence::Fence;
use crate::geometry::{bits, index, orient, snap};
use crate::tolerance::GRID_EM;
use crate::{MeshError, TriangleKind};

/// Takes an added point off a symmetric glyph's axes and diagonals. spade's search for a point can
/// circle for ever among edges that all point straight at it.
const ASIDE: Vec2 = Vec2::new(7.0 * GRID_EM, 3.0 * GRID_EM);

/// A triangle of the triangulation.
#[derive(Clone, Copy)]
pub(super) struct Face {
    /// Counter-clockwise. The border's points come first, with their own numbers.
    pub(super) corners: [u32; 3],
    /// The face beyond the edge from each corner to the next, if there is one.
    pub(super) beyond: [Option<u32>; 3],
    /// Whether that edge may be cut.
    pub(super) is_free: [bool; 3],
}

pub(super) struct Triangulation {
    cdt: ConstrainedDelaunayTriangulation<Point2<f64>>,
    pub(super) points: Vec<Point>,
}

fn at(vertex: VertexHandle<'_, Point2<f64>, (), CdtEdge<()>>) -> Point {
    Point::new(vertex.position().x, vertex.position().y)
}

/// Runs a spade call that searches for a point. A search that circles ends in a panic, before it
/// has changed anything.
fn guarded<T>(call: impl FnOnce() -> T) -> Option<T> {
    catch_unwind(AssertUnwindSafe(call)).ok()
}

impl Triangulation {
    /// Triangulates the box of the border, padded by `margin`. Every edge of a hull is a
    /// constraint, and so is every rail that crosses no other.
    pub(super) fn new(border: &Border, fence: &Fence, margin: f64) -> Result<Self, MeshError> {
        let mut edges = Vec::with_capacity(3 * border.hulls.len() + fence.len());
        for [start, end, apex] in border
            .hulls
            .iter()
            .map(|hull| hull.corners.map(|corner| corner as usize))
        {
            edges.push([start, end]);
            if apex != end {
                edges.extend([[start, apex], [apex, end]]);
            }
        }
        let first = Rect::from_origin_size(border.points[0], (0.0, 0.0));
        let bounds = border
            .points
            .iter()
            .fold(first, |all, &point| all.union_pt(point))
            .inflate(margin, margin);
        let mut points = Vec::with_capacity(2 * border.points.len() + fence.len() + 4);
        points.extend(&border.points);
        // Posts keep clear of the hulls, but two of them may fall on one place.
        let mut known = FxHashMap::with_capacity_and_hasher(fence.len() + 4, FxBuildHasher);
        let mut add = |point: Point| {
            *known.entry(bits(point)).or_insert_with(|| {
                points.push(point);
                points.len() - 1
            })
        };
        let Rect { x0, y0, x1, y1 } = bounds;
        for corner in [(x0, y0), (x1, y0), (x1, y1), (x0, y1)] {
            add(snap(corner.into()));
        }
        let posts: Vec<_> = fence
            .iter()
            .map(|&(post, _)| {
                bounds
                    .contains(post + ASIDE)
                    .then(|| add(snap(post + ASIDE)))
            })
            .collect();
        let rails = fence
            .iter()
            .zip(&posts)
            .filter_map(|(&(_, next), &post)| Some([post?, posts[next?]?]));
        edges.extend(rails.filter(|[from, to]| from != to));

        let vertices = points
            .iter()
            .map(|point| Point2::new(point.x, point.y))
            .collect();
        let mut is_whole = true;
        let on_conflict =
            |ends: [usize; 2]| is_whole &= ends.iter().any(|&end| end >= border.points.len());
        let cdt = guarded(|| {
            ConstrainedDelaunayTriangulation::try_bulk_load_cdt(vertices, edges, on_conflict)
        });
        let cdt = cdt
            .and_then(Result::ok)
            .filter(|cdt| is_whole && cdt.num_vertices() == points.len());
        Ok(Self {
            cdt: cdt.ok_or(MeshError::Triangulation)?,
            points,
        })
    }

    /// Adds a vertex near the middle of an edge, unless that would cut a hull or a constraint.
    pub(super) fn cut(&mut self, [from, to]: [u32; 2]) -> Option<()> {
        let point = snap(self.points[from as usize].midpoint(self.points[to as usize]) + ASIDE);
        let edges = self.cdt.face(self.face_at(point, from)?).adjacent_edges();
        let is_on_constraint = edges.iter().any(|edge| {
            edge.is_constraint_edge() && orient(at(edge.from()), at(edge.to()), point) == 0.0
        });
        if is_on_constraint
            || edges.iter().all(|edge| edge.is_constraint_edge())
            || edges.iter().any(|edge| at(edge.from()) == point)
        {
            return None;
        }
        let corner = edges[0].from().fix();
        guarded(|| {
            self.cdt
                .insert_with_hint(Point2::new(point.x, point.y), corner)
        })?
        .ok()?;
        self.points.push(point);
        Some(())
    }

    /// The face that holds a point, found by walking from a vertex near it. A walk that always
    /// tries a face's edges in one order can circle in a constrained triangulation, so this one
    /// varies it.
    fn face_at(&self, point: Point, near: u32) -> Option<FixedFaceHandle<InnerTag>> {
        let mut around = self
            .cdt
            .vertex(FixedVertexHandle::from_index(near as usize))
            .out_edges();
        let mut face = around.find_map(|edge| edge.face().as_inner())?;
        for step in 0..self.cdt.num_directed_edges() {
            let (edges, first) = (
                face.adjacent_edges(),
                FxBuildHasher.hash_one(step).count_ones() as usize,
            );
            let mut exits = (first..first + 3)
                .map(|turn| edges[turn % 3])
                .filter(|edge| orient(at(edge.from()), at(edge.to()), point) < 0.0);
            match exits.next() {
                Some(exit) => face = exit.rev().face().as_inner()?,
                None => return Some(face.fix()),
            }
        }
        None
    }

    pub(super) fn faces(&self) -> Vec<Face> {
        let face = |face: spade::handles::FaceHandle<'_, InnerTag, _, _, _, _>| {
            let [a, b, c] = face.adjacent_edges();
            let each =
                |edge: spade::handles::DirectedEdgeHandle<'_, Point2<f64>, (), CdtEdge<()>, ()>| {
                    // spade numbers the outer face 0.
                    (
                        index(edge.from().index()),
                        index(edge.rev().face().index()).checked_sub(1),
                        !edge.is_constraint_edge(),
                    )
                };
            let (a, b, c) = (each(a), each(b), each(c));
            Face {
                corners: [a.0, b.0, c.0],
                beyond: [a.1, b.1, c.1],
                is_free: [a.2, b.2, c.2],
            }
        };
        self.cdt.inner_faces().map(face).collect()
    }

    /// For each piece of the border, the face on the left of its chord and that on the right.
    pub(super) fn beside_chords(&self, border: &Border) -> Result<Vec<[u32; 2]>, MeshError> {
        let beside = |corners: [u32; 3]| {
            let [start, end, _] =
                corners.map(|corner| FixedVertexHandle::from_index(corner as usize));
            let edge = self.cdt.get_edge_from_neighbors(start, end)?;
            let [left, right] =
                [edge, edge.rev()].map(|edge| index(edge.face().index()).checked_sub(1));
            Some([left?, right?])
        };
        border
            .hulls
            .iter()
            .map(|hull| beside(hull.corners).ok_or(MeshError::Triangulation))
            .collect()
    }
}

/// What each face shows, and for a hull the number of its piece. `chords` is what
/// [`Triangulation::beside_chords`] gives.
pub(super) fn label(
    faces: &[Face],
    chords: &[[u32; 2]],
    border: &Border,
) -> Result<Vec<(TriangleKind, Option<u32>)>, MeshError> {
    let mut labels = vec![(TriangleKind::Outside, None); faces.len()];
    // Ink spreads from the left of each chord, as far as the other chords.
    let (mut is_right, mut pending) = (vec![false; faces.len()], Vec::with_capacity(faces.len()));
    for &[left, right] in chords {
        is_right[right as usize] = true;
        labels[left as usize].0 = TriangleKind::Inside;
        pending.push(left);
    }
    while let Some(face) = pending.pop() {
        for next in faces[face as usize].beyond {
            let next = next.ok_or(MeshError::Triangulation)?;
            if !is_right[next as usize] && labels[next as usize].0 == TriangleKind::Outside {
                labels[next as usize].0 = TriangleKind::Inside;
                pending.push(next);
            }
        }
    }
    for (number, (hull, &[left, right])) in (0..).zip(border.hulls.iter().zip(chords)) {
        let [start, end, apex] = hull.corners.map(|corner| border.points[corner as usize]);
        if is_right[left as usize] {
            return Err(MeshError::Triangulation);
        }
        if apex != end {
            let (face, kind) = if orient(start, end, apex) > 0.0 {
                (left, TriangleKind::Concave)
            } else {
                (right, TriangleKind::Convex)
            };
            if !faces[face as usize].corners.contains(&hull.corners[2]) {
                return Err(MeshError::Triangulation);
            }
            labels[face as usize] = (kind, Some(number));
        }
    }
    Ok(labels)
}
