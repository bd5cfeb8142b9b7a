//! The constrained Delaunay triangulation of separated pieces, and what each face shows.

use std::hash::BuildHasher;
use std::panic::{AssertUnwindSafe, catch_unwind};

use kurbo::{Point, Rect, Vec2};
use rustc_hash::{FxBuildHasher, FxHashMap};
use spade::handles::{
    FixedDirectedEdgeHandle, FixedFaceHandle, FixedVertexHandle, InnerTag, VertexHandle,
};
use spade::{CdtEdge, ConstrainedDelaunayTriangulation, Point2, Triangulation as _};

use crate::curves::FillRule;
use crate::geometry::{bits, index, orient, snap};
use crate::segment::piece::Piece;
use crate::tolerance::GRID_EM;
use crate::{MeshError, TriangleKind};

/// A triangle of the triangulation.
pub(crate) struct Face {
    /// Counter-clockwise.
    pub(crate) corners: [u32; 3],
    pub(crate) kind: TriangleKind,
    /// The border piece whose hull this is.
    pub(crate) own: Option<u32>,
    /// Whether the edge from each corner to the next may be cut.
    pub(crate) is_free: [bool; 3],
}

pub(crate) struct Triangulation {
    cdt: ConstrainedDelaunayTriangulation<Point2<f64>>,
    rule: FillRule,
    /// The ends of every piece's chord, on the border or not.
    chords: Vec<[FixedVertexHandle; 2]>,
    /// The pieces with ink on just one side, turned so that it is on their left.
    pub(crate) border: Vec<Piece>,
    border_chords: Vec<[FixedVertexHandle; 2]>,
    /// The vertex that was added last.
    latest: FixedVertexHandle,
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
    /// Triangulates the box of `pieces`, padded by `margin`, with every hull edge a constraint.
    pub(crate) fn new(pieces: &[Piece], margin: f64, rule: FillRule) -> Result<Self, MeshError> {
        let mut vertices = Vec::with_capacity(2 * pieces.len() + 4);
        let mut known = FxHashMap::default();
        let mut vertex = |p: Point| {
            *known.entry(bits(p)).or_insert_with(|| {
                vertices.push(Point2::new(p.x, p.y));
                vertices.len() - 1
            })
        };
        let (mut edges, mut chords) = (Vec::new(), Vec::new());
        for piece in pieces {
            let chord = [vertex(piece.start), vertex(piece.end)];
            edges.push(chord);
            chords.push(chord.map(FixedVertexHandle::from_index));
            if let Some(apex) = piece.apex.map(&mut vertex) {
                edges.extend([[chord[0], apex], [apex, chord[1]]]);
            }
        }
        let bounds = pieces
            .iter()
            .map(|piece| piece.hull().bounds())
            .reduce(|a, b| a.union(b));
        let Rect { x0, y0, x1, y1 } = bounds.unwrap_or_default().inflate(margin, margin);
        for corner in [(x0, y0), (x1, y0), (x1, y1), (x0, y1)] {
            vertex(snap(corner.into()));
        }
        let mut conflict = false;
        let cdt = guarded(|| {
            ConstrainedDelaunayTriangulation::try_bulk_load_cdt(vertices, edges, |_| {
                conflict = true
            })
        });
        let cdt = cdt
            .and_then(Result::ok)
            .filter(|_| !conflict)
            .ok_or(MeshError::Triangulation)?;
        let mut this = Self {
            cdt,
            rule,
            chords,
            border: Vec::new(),
            border_chords: Vec::new(),
            latest: FixedVertexHandle::from_index(0),
        };

        // No hull holds part of another piece, so the winding numbers beside a chord are those
        // beside its curve.
        let windings = this.windings()?;
        for (piece, &[from, to]) in pieces.iter().zip(&this.chords) {
            let left = windings[this
                .cdt
                .directed_edge(this.edge([from, to])?)
                .face()
                .index()];
            let turned = match (rule.fills(left), rule.fills(left - 1)) {
                (true, false) => (*piece, [from, to]),
                (false, true) => (piece.reversed(), [to, from]),
                _ => continue,
            };
            this.border.push(turned.0);
            this.border_chords.push(turned.1);
        }
        Ok(this)
    }

    fn edge(
        &self,
        [from, to]: [FixedVertexHandle; 2],
    ) -> Result<FixedDirectedEdgeHandle, MeshError> {
        self.cdt
            .get_edge_from_neighbors(from, to)
            .map(|edge| edge.fix())
            .ok_or(MeshError::Triangulation)
    }

    /// The winding number of the chords' polygon in each face, spreading from the outer one.
    fn windings(&self) -> Result<Vec<i32>, MeshError> {
        let mut rises = vec![0; self.cdt.num_directed_edges()];
        for &chord in &self.chords {
            let edge = self.edge(chord)?;
            rises[edge.index()] += 1;
            rises[edge.rev().index()] -= 1;
        }
        let mut windings = vec![None; self.cdt.num_all_faces()];
        let mut entrances: Vec<_> = self.cdt.convex_hull().map(|edge| (edge.rev(), 0)).collect();
        while let Some((edge, outside)) = entrances.pop() {
            let winding = outside + rises[edge.index()];
            if !edge.face().is_outer() && windings[edge.face().index()].is_none() {
                windings[edge.face().index()] = Some(winding);
                entrances.extend([(edge.next().rev(), winding), (edge.prev().rev(), winding)]);
            }
        }
        Ok(windings
            .into_iter()
            .map(Option::unwrap_or_default)
            .collect())
    }

    /// Adds a vertex near `point`, unless that would cut a hull or a constraint.
    pub(crate) fn insert(&mut self, point: Point) -> Option<FixedVertexHandle> {
        /// Takes the point off a symmetric glyph's axes and diagonals. spade's search for it can
        /// circle for ever among edges that all point straight at it.
        const ASIDE: Vec2 = Vec2::new(7.0 * GRID_EM, 3.0 * GRID_EM);
        let point = snap(point + ASIDE);
        let face = self.cdt.face(self.face_at(point)?);
        let edges = face.adjacent_edges();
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
        let vertex = guarded(|| {
            self.cdt
                .insert_with_hint(Point2::new(point.x, point.y), corner)
        });
        self.latest = vertex?.ok()?;
        Some(self.latest)
    }

    /// The face that holds a point, found by walking from the latest vertex. A walk that always
    /// tries a face's edges in one order can circle in a constrained triangulation, so this one
    /// varies it.
    fn face_at(&self, point: Point) -> Option<FixedFaceHandle<InnerTag>> {
        let mut around = self.cdt.vertex(self.latest).out_edges();
        let mut face = around.find_map(|edge| edge.face().as_inner())?;
        for step in 0..self.cdt.num_directed_edges() {
            let mut edges = face.adjacent_edges();
            edges.rotate_left(FxBuildHasher.hash_one(step).count_ones() as usize % 3);
            let mut exits = edges
                .iter()
                .filter(|edge| orient(at(edge.from()), at(edge.to()), point) < 0.0);
            match exits.next() {
                Some(exit) => face = exit.rev().face().as_inner()?,
                None => return Some(face.fix()),
            }
        }
        None
    }

    /// Makes an edge between two added vertices, unless a constraint is in the way.
    pub(crate) fn connect(&mut self, from: FixedVertexHandle, to: FixedVertexHandle) {
        self.cdt.try_add_constraint(from, to);
    }

    pub(crate) fn points(&self) -> Vec<Point> {
        self.cdt.vertices().map(at).collect()
    }

    pub(crate) fn faces(&self) -> Result<Vec<Face>, MeshError> {
        let plain = |&winding: &i32| {
            (
                if self.rule.fills(winding) {
                    TriangleKind::Inside
                } else {
                    TriangleKind::Outside
                },
                None,
            )
        };
        let mut labels: Vec<_> = self.windings()?.iter().map(plain).collect();
        for (i, (piece, &chord)) in self.border.iter().zip(&self.border_chords).enumerate() {
            if let Some(apex) = piece.apex {
                let edge = self.cdt.directed_edge(self.edge(chord)?);
                let (face, kind) = if orient(piece.start, piece.end, apex) > 0.0 {
                    (edge.face(), TriangleKind::Concave)
                } else {
                    (edge.rev().face(), TriangleKind::Convex)
                };
                labels[face.index()] = (kind, Some(index(i)));
            }
        }
        let faces = self.cdt.inner_faces().map(|face| {
            let (edges, (kind, own)) = (face.adjacent_edges(), labels[face.index()]);
            let corners = edges.map(|edge| index(edge.from().index()));
            Face {
                corners,
                kind,
                own,
                is_free: edges.map(|edge| !edge.is_constraint_edge()),
            }
        });
        Ok(faces.collect())
    }
}
