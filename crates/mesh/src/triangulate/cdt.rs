//! The constrained Delaunay triangulation of a border and its fence, and what each face shows.

use std::panic::{AssertUnwindSafe, catch_unwind};

use kurbo::{Point, Rect};
use rustc_hash::{FxBuildHasher, FxHashMap};
use spade::handles::{DirectedEdgeHandle, FixedDirectedEdgeHandle, FixedVertexHandle};
use spade::{CdtEdge, ConstrainedDelaunayTriangulation, Point2, Triangulation as _};

use super::border::Border;
use super::fence::Fence;
use crate::geometry::{bits, index, orient, snap};

use crate::{MeshError, TriangleKind};

type Cdt = ConstrainedDelaunayTriangulation<Point2<f64>>;

/// A triangle of the triangulation.
#[derive(Clone, Copy)]
pub(super) struct Face {
    /// Counter-clockwise.
    pub(super) corners: [u32; 3],
    /// The face beyond the edge from each corner to the next, if there is one.
    pub(super) beyond: [Option<u32>; 3],
    /// Whether that edge is no side of a hull, and so may be cut.
    pub(super) is_free: [bool; 3],
    pub(super) kind: TriangleKind,
    /// The border piece whose hull this is.
    pub(super) own: Option<u32>,
}

impl Face {
    /// The same face, starting from another corner.
    pub(super) fn turned(mut self, first: usize) -> Self {
        let order = [first, (first + 1) % 3, (first + 2) % 3];
        self.corners = order.map(|corner| self.corners[corner]);
        self.beyond = order.map(|corner| self.beyond[corner]);
        self.is_free = order.map(|corner| self.is_free[corner]);
        self
    }
}

pub(super) struct Triangulation {
    /// The border's points come first, with their own numbers.
    pub(super) points: Vec<Point>,
    pub(super) faces: Vec<Face>,
}

impl Triangulation {
    /// Triangulates the box of the border, padded by `margin`. Every side of a hull is an edge, and
    /// so is every rail that crosses no other.
    pub(super) fn new(border: &Border, fence: &Fence, margin: f64) -> Result<Self, MeshError> {
        let (points, rails) = points_and_rails(border, fence, margin);
        // A search of spade's that circles ends in a panic.
        let built = catch_unwind(AssertUnwindSafe(|| constrain(border, &points, &rails)));
        let (cdt, chords, is_side) = built.ok().flatten().ok_or(MeshError::Triangulation)?;
        // spade numbers the outer face 0.
        let left_of = |edge: DirectedEdgeHandle<'_, Point2<f64>, (), CdtEdge<()>, ()>| {
            index(edge.face().index()).checked_sub(1)
        };
        let mut faces = Vec::with_capacity(cdt.num_inner_faces() + 2 * chords.len());
        faces.extend(cdt.inner_faces().map(|face| {
            let [a, b, c] = face.adjacent_edges();
            Face {
                corners: [
                    index(a.from().index()),
                    index(b.from().index()),
                    index(c.from().index()),
                ],
                beyond: [left_of(a.rev()), left_of(b.rev()), left_of(c.rev())],
                is_free: [a, b, c].map(|edge| !is_side[edge.as_undirected().index()]),
                kind: TriangleKind::Outside,
                own: None,
            }
        }));
        let beside = |&chord| {
            let chord = cdt.directed_edge(chord);
            Some([left_of(chord)?, left_of(chord.rev())?])
        };
        let chords: Option<Vec<_>> = chords.iter().map(beside).collect();
        chords
            .and_then(|chords| label(&mut faces, &chords, border))
            .ok_or(MeshError::Triangulation)?;
        Ok(Self { points, faces })
    }
}

/// The border's points, the corners of the box and the posts, each once; and the rails between them.
fn points_and_rails(border: &Border, fence: &Fence, margin: f64) -> (Vec<Point>, Vec<[usize; 2]>) {
    let first = Rect::from_origin_size(border.points[0], (0.0, 0.0));
    let bounds = border
        .points
        .iter()
        .fold(first, |all, &point| all.union_pt(point))
        .inflate(margin, margin);
    let mut points = Vec::with_capacity(2 * border.points.len() + fence.len() + 4);
    points.extend(&border.points);
    // Posts keep clear of the hulls, but two of them may fall on one place, and some are grown apexes.
    let mut known = FxHashMap::with_capacity_and_hasher(fence.len() + 4, FxBuildHasher);
    for hull in border.hulls.iter().filter(|hull| hull.is_grown) {
        let apex = hull.corners[2] as usize;
        known.insert(bits(points[apex]), apex);
    }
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
        .map(|&(post, _)| bounds.contains(post).then(|| add(post)))
        .collect();
    let rails = fence
        .iter()
        .zip(&posts)
        .filter_map(|(&(_, next), &post)| Some([post?, posts[next?]?]));
    (points, rails.filter(|[from, to]| from != to).collect())
}

/// Returns the triangulation, each piece's chord, and whether each edge is the side of a hull.
///
/// Most of the wanted edges are Delaunay edges already. Such an edge stays unless a constraint
/// crosses it, so only the others have to be forced, which takes far longer than finding them.
fn constrain(
    border: &Border,
    points: &[Point],
    rails: &[[usize; 2]],
) -> Option<(Cdt, Vec<FixedDirectedEdgeHandle>, Vec<bool>)> {
    let vertices = points
        .iter()
        .map(|point| Point2::new(point.x, point.y))
        .collect();
    let mut cdt = Cdt::bulk_load_cdt(vertices, Vec::new())
        .ok()
        .filter(|cdt| cdt.num_vertices() == points.len())?;
    let mut is_side = vec![false; cdt.num_undirected_edges()];
    let mut force = |from: usize, to: usize| {
        let (from, to) = (
            FixedVertexHandle::from_index(from),
            FixedVertexHandle::from_index(to),
        );
        let found = cdt.get_edge_from_neighbors(from, to).map(|edge| edge.fix());
        found.or_else(|| {
            <[_; 1]>::try_from(cdt.try_add_constraint(from, to))
                .ok()
                .map(|[edge]| edge)
        })
    };
    for &[from, to] in rails {
        force(from, to);
    }
    let mut side = |from: u32, to: u32| {
        force(from as usize, to as usize)
            .inspect(|edge| is_side[edge.as_undirected().index()] = true)
    };
    let chord = |[start, end, apex]: [u32; 3]| {
        if apex != end {
            side(start, apex).and(side(apex, end))?;
        }
        side(start, end)
    };
    let chords = border
        .hulls
        .iter()
        .map(|hull| hull.corners)
        .map(chord)
        .collect::<Option<_>>()?;
    Some((cdt, chords, is_side))
}

/// Sets what each face shows, from the faces on the left and right of each chord. `None` if the
/// faces do not fit the border.
fn label(faces: &mut [Face], chords: &[[u32; 2]], border: &Border) -> Option<()> {
    // Ink spreads from the left of each chord, as far as the other chords.
    let (mut is_right, mut pending) = (vec![false; faces.len()], Vec::with_capacity(faces.len()));
    for &[left, right] in chords {
        is_right[right as usize] = true;
        faces[left as usize].kind = TriangleKind::Inside;
        pending.push(left);
    }
    while let Some(face) = pending.pop() {
        for next in faces[face as usize].beyond {
            let next = next?;
            if !is_right[next as usize] && faces[next as usize].kind == TriangleKind::Outside {
                faces[next as usize].kind = TriangleKind::Inside;
                pending.push(next);
            }
        }
    }
    for (number, (hull, &[left, right])) in (0..).zip(border.hulls.iter().zip(chords)) {
        let [start, end, apex] = hull.corners.map(|corner| border.points[corner as usize]);
        let (side, kind) = if orient(start, end, apex) > 0.0 {
            (left, TriangleKind::Concave)
        } else {
            (right, TriangleKind::Convex)
        };
        let face = &mut faces[side as usize];
        if is_right[left as usize]
            || !hull
                .corners
                .iter()
                .all(|corner| face.corners.contains(corner))
        {
            return None;
        }
        if apex != end {
            (face.kind, face.own) = (kind, Some(number));
        }
    }
    Some(())
}
