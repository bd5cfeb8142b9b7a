//! The filled region of polygons on the grid, found in exact integer arithmetic.

use i_overlay::core::fill_rule::FillRule as IntRule;
use i_overlay::core::overlay::{IntOverlayOptions, Overlay, ShapeType};
use i_overlay::core::overlay_rule::OverlayRule;
use i_overlay::core::solver::Solver;
use i_overlay::i_float::int::point::IntPoint;
use kurbo::{Line, ParamCurve, Point};

use crate::MeshError;
use crate::curves::FillRule;
use crate::geometry::bvh::Bvh;
use crate::geometry::{Convex, cross_properly, snap};
use crate::segment::piece::Piece;
use crate::tolerance::{GRID_EM, MAX_CROSSINGS, MAX_FLATTENED_EDGES, MAX_SEGMENT_PAIRS};

/// A straight edge that stands for part of a piece.
pub(crate) struct Edge {
    pub(crate) line: Line,
    /// The piece's index, counting through all contours.
    pub(crate) piece: usize,
    /// The piece's parameter at each end.
    pub(crate) t: [f64; 2],
}

/// An outline as closed polygons.
pub(crate) struct Polygon {
    pub(crate) edges: Vec<Edge>,
    pub(crate) bvh: Bvh,
    /// The index of the edge after each contour.
    ends: Vec<usize>,
}

impl Polygon {
    pub(crate) fn new(contours: &[Vec<Piece>], tolerance_em: f64) -> Result<Self, MeshError> {
        let (mut edges, mut ends) = (Vec::new(), Vec::new());
        let mut index = 0;
        for contour in contours {
            for piece in contour {
                let count = piece.curve.steps(tolerance_em);
                MeshError::check(edges.len() + count, MAX_FLATTENED_EDGES, "flattened edges")?;
                let (mut from, mut from_t) = (piece.start, 0.0);
                for step in 1..=count {
                    let t = step as f64 / count as f64;
                    let to = if step == count {
                        piece.end
                    } else {
                        snap(piece.curve.eval(t))
                    };
                    edges.push(Edge {
                        line: Line::new(from, to),
                        piece: index,
                        t: [from_t, t],
                    });
                    (from, from_t) = (to, t);
                }
                index += 1;
            }
            ends.push(edges.len());
        }
        let bvh = Bvh::new(
            edges
                .iter()
                .map(|edge| kurbo::Rect::from_points(edge.line.p0, edge.line.p1)),
        );
        Ok(Self { edges, bvh, ends })
    }

    /// The border of the filled region, with the ink on its left. Its edges meet only at their
    /// ends.
    pub(crate) fn region(&self, rule: FillRule) -> Result<Vec<Vec<Point>>, MeshError> {
        self.count_crossings()?;
        #[expect(
            clippy::cast_possible_truncation,
            reason = "points are on the grid, within two ems"
        )]
        let to_integer = |p: Point| IntPoint::new((p.x / GRID_EM) as i32, (p.y / GRID_EM) as i32);
        let to_point =
            |p: &IntPoint<i32>| Point::new(f64::from(p.x) * GRID_EM, f64::from(p.y) * GRID_EM);
        let mut overlay = Overlay::new_custom(
            self.edges.len(),
            IntOverlayOptions::keep_all_points(),
            Solver::AUTO,
        );
        let mut start = 0;
        for &end in &self.ends {
            let points = self.edges[start..end]
                .iter()
                .map(|edge| to_integer(edge.line.p0));
            overlay.add_path_iter(points, ShapeType::Subject);
            start = end;
        }
        let shapes = overlay.overlay(
            OverlayRule::Subject,
            if rule == FillRule::EvenOdd {
                IntRule::EvenOdd
            } else {
                IntRule::NonZero
            },
        );
        Ok(shapes
            .iter()
            .flatten()
            .map(|contour| contour.iter().map(to_point).collect())
            .collect())
    }

    /// Refuses a polygon whose region would take quadratic time and memory to find.
    pub(crate) fn count_crossings(&self) -> Result<(), MeshError> {
        if self.edges.len().pow(2) / 2 <= MAX_CROSSINGS {
            return Ok(());
        }
        let (mut pairs, mut crossings) = (0, 0);
        for (i, edge) in self.edges.iter().enumerate() {
            Convex::edge(edge.line.p0, edge.line.p1).search(&self.bvh, |j| {
                if j > i {
                    pairs += 1;
                    crossings += usize::from(cross_properly(edge.line, self.edges[j].line));
                }
            });
            MeshError::check(crossings, MAX_CROSSINGS, "crossings")?;
            MeshError::check(pairs, MAX_SEGMENT_PAIRS, "pairs of nearby segments")?;
        }
        Ok(())
    }
}
