//! Cuts a path into the pieces of a stroke whose width is in pixels.

use curvetext_mesh::tolerance::MAX_MESH_SEGMENTS;
use curvetext_mesh::{MeshError, PackedMesh};
use kurbo::{BezPath, CubicBez, ParamCurve, ParamCurveArclen, PathSeg, Shape as _, Vec2};

use crate::abi::stroke::StrokePiece;
use crate::math::bounds::Bounds;
use crate::math::convert::{narrow, whole};

/// The widest stroke, in pixels.
const MAX_WIDTH_PX: f32 = 4_096.0;

/// A piece shorter than this, in ems, is too small for `f32` to give it a direction.
const SHORTEST_EM: f64 = 1e-5;

#[derive(Debug)]
pub(crate) struct ScreenStroke {
    pieces: Vec<StrokePiece>,
    pub(crate) bounds: Bounds,
    pub(crate) max_width_px: f32,
}

/// The directions in which a cubic starts and ends, if its handles give them.
fn directions(cubic: &CubicBez) -> [Vec2; 2] {
    [cubic.p1 - cubic.p0, cubic.p3 - cubic.p2].map(Vec2::normalize)
}

/// Halves a cubic until each part keeps near its chord's direction and is at most `longest`.
fn split(cubic: CubicBez, longest: f64, pieces: &mut Vec<CubicBez>) {
    /// The cosine of the most that a handle may turn from the chord.
    const GENTLE: f64 = 0.97;
    let chord = cubic.p3 - cubic.p0;
    let handles = [
        cubic.p1 - cubic.p0,
        cubic.p2 - cubic.p1,
        cubic.p3 - cubic.p2,
    ];
    let length: f64 = handles.iter().map(|handle| handle.length()).sum();
    if length <= longest
        && handles
            .iter()
            .all(|handle| handle.dot(chord) >= GENTLE * handle.length() * chord.length())
        && chord.length() >= SHORTEST_EM
    {
        pieces.push(cubic);
    } else if length > 2.0 * SHORTEST_EM && pieces.len() <= MAX_MESH_SEGMENTS {
        let halves = cubic.subdivide();
        [halves.0, halves.1]
            .into_iter()
            .for_each(|half| split(half, longest, pieces));
    }
}

impl ScreenStroke {
    pub(crate) fn new(path_em: &BezPath, widths_px: &[f32]) -> Result<Self, MeshError> {
        const ACCURACY_EM: f64 = 1e-5;
        /// A piece's width is linear, so each step between two widths gets at least this many.
        const PIECES_PER_WIDTH: f64 = 4.0;
        /// Directions that agree to within this many radians join without a cap.
        const SMOOTH: f64 = 2e-3;
        if !widths_px.iter().all(|width| width.is_finite()) {
            return Err(MeshError::NotFinite);
        }
        let (total, steps) = (
            path_em.perimeter(ACCURACY_EM),
            widths_px.len().saturating_sub(1),
        );
        let mut pieces = Vec::new();
        for segment in path_em.segments().filter(|_| !widths_px.is_empty()) {
            let cubic = match segment {
                PathSeg::Line(line) => {
                    CubicBez::new(line.p0, line.eval(1.0 / 3.0), line.eval(2.0 / 3.0), line.p1)
                }
                curve => curve.to_cubic(),
            };
            split(
                cubic,
                total / (PIECES_PER_WIDTH * steps as f64),
                &mut pieces,
            );
        }
        MeshError::check(pieces.len(), MAX_MESH_SEGMENTS, "mesh segments")?;
        let width_at = |length: f64| {
            let at = narrow(length / total).min(1.0) * steps as f32;
            let before = (whole(at) as usize).min(steps);
            let [from, to] =
                [before, (before + 1).min(steps)].map(|i| widths_px[i].clamp(0.0, MAX_WIDTH_PX));
            from + (to - from) * (at - before as f32)
        };
        // The joint after a piece, and the direction that the piece leaves in if the joint is smooth.
        let joint_after = |piece: usize| {
            let (a, b) = (
                &pieces[piece % pieces.len()],
                &pieces[(piece + 1) % pieces.len()],
            );
            let direction = directions(a)[1];
            let is_smooth = a.p3.distance(b.p0) < SHORTEST_EM / 16.0
                && (direction - directions(b)[0]).length() < SMOOTH;
            let direction = if is_smooth { direction } else { Vec2::ZERO };
            [a.p3.x, a.p3.y, direction.x, direction.y].map(narrow)
        };
        let (mut packed, mut length, mut max_width_px) = (Vec::new(), 0.0, 0.0_f32);
        for (i, piece) in pieces.iter().enumerate() {
            let from = width_at(length);
            length += piece.arclen(ACCURACY_EM);
            let to = width_at(length);
            max_width_px = max_width_px.max(from).max(to);
            packed.push(StrokePiece {
                points: [piece.p0, piece.p1, piece.p2, piece.p3]
                    .map(|point| [point.x, point.y].map(narrow)),
                widths_px: [from, to, 0.0, 0.0],
                start: joint_after(i + pieces.len() - 1),
                end: joint_after(i),
            });
        }
        // A level line has ink too, so its box must not be empty.
        let bounds = if pieces.is_empty() {
            Bounds::EMPTY
        } else {
            Bounds::from(path_em.bounding_box()).inflate(1e-3)
        };
        Ok(Self {
            pieces: packed,
            bounds,
            max_width_px,
        })
    }

    pub(crate) fn bytes(&self) -> usize {
        self.pieces.capacity() * size_of::<StrokePiece>()
    }

    /// The pieces, to be kept among the meshes. They count as its triangles.
    pub(crate) fn pack(&self) -> PackedMesh {
        let mut packed = PackedMesh::default();
        packed.texels = bytemuck::cast_slice(&self.pieces).to_vec();
        packed.info.triangle_count = crate::math::convert::index(self.pieces.len());
        packed
    }
}
