//! The constrained Delaunay triangulation of separated pieces, and what each face shows.

use kurbo::{Point, Rect};
use rustc_hash::FxHashMap;
use spade::handles::{FixedDirectedEdgeHandle, FixedVertexHandle};
use spade::{
    ConstrainedDelaunayTriangulation, Point2, PositionInTriangulation, Triangulation as _,
};

use crate::curves::FillRule;
use crate::geometry::{bits, index, orient, snap};
use crate::piece::Piece;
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
        let cdt = ConstrainedDelaunayTriangulation::try_bulk_load_cdt(vertices, edges, |_| {
            conflict = true
        });
        let cdt = cdt
            .ok()
            .filter(|_| !conflict)
            .ok_or(MeshError::Triangulation)?;
        let mut this = Self {
            cdt,
            rule,
            chords,
            border: Vec::new(),
            border_chords: Vec::new(),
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
        let point = snap(point);
        let point = Point2::new(point.x, point.y);
        let is_free = match self.cdt.locate(point) {
            PositionInTriangulation::OnFace(face) => !self
                .cdt
                .face(face)
                .adjacent_edges()
                .iter()
                .all(|edge| edge.is_constraint_edge()),
            PositionInTriangulation::OnEdge(edge) => {
                !self.cdt.directed_edge(edge).is_constraint_edge()
            }
            _ => false,
        };
        is_free.then(|| self.cdt.insert(point).ok()).flatten()
    }

    /// Makes an edge between two added vertices, unless a constraint is in the way.
    pub(crate) fn connect(&mut self, from: FixedVertexHandle, to: FixedVertexHandle) {
        self.cdt.try_add_constraint(from, to);
    }

    pub(crate) fn points(&self) -> Vec<Point> {
        self.cdt
            .vertices()
            .map(|vertex| Point::new(vertex.position().x, vertex.position().y))
            .collect()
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
