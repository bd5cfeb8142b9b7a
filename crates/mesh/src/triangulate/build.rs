//! The steps from an outline to its mesh.

use kurbo::{Affine, BezPath, Point};

use super::border::Border;
use super::fringe;
use crate::curves::Path;
use crate::geometry::{index, narrow};
use crate::region::polygon::Polygon;
use crate::region::resolve::{has_strayed, resolve};
use crate::region::{general_pieces_of, pieces_of};
use crate::segment::hulls;
use crate::segment::piece::{Piece, cut};
use crate::tolerance::{FLATTENED_EM, GRID_EM, MAX_MESH_SEGMENTS};
use crate::{Mesh, MeshError, MeshOptions, Route, Segment};

impl Mesh {
    /// Meshes the region where the winding number of `path_em` is not zero. Its contours may
    /// overlap, cross themselves and wind either way; open ones are closed with a line.
    ///
    /// # Errors
    /// The outline has a number that is not finite or is too large, or is over a limit of the mesher.
    pub fn new(path_em: &BezPath) -> Result<Self, MeshError> {
        Self::with_options(path_em, MeshOptions::default())
    }

    /// As [`new`](Self::new), with another rule or fringe.
    ///
    /// # Errors
    /// As for [`new`](Self::new).
    pub fn with_options(path_em: &BezPath, options: MeshOptions) -> Result<Self, MeshError> {
        let (pieces, unit) = pieces_of(path_em)?;
        Self::by_any_route(&pieces, unit, options)
    }

    /// Meshes a path of any curves.
    ///
    /// # Errors
    /// As for [`new`](Self::new).
    pub fn from_path(path_em: &Path, options: MeshOptions) -> Result<Self, MeshError> {
        let (pieces, unit) = general_pieces_of(path_em)?;
        Self::by_any_route(&pieces, unit, options)
    }

    fn by_any_route(
        original: &[Vec<Piece>],
        unit: f64,
        options: MeshOptions,
    ) -> Result<Self, MeshError> {
        /// Restoring curves can make new crossings where they nearly touch; a repeat removes them.
        const RESOLVE_ROUNDS: usize = 3;

        if let Some(mesh) = Self::from_pieces(original, unit, options, Route::Direct)? {
            return Ok(mesh);
        }
        let mut pieces = original.to_vec();
        for round in 0..RESOLVE_ROUNDS {
            // Curves that touch at a tangent come back as they were, unless the contact is made straight.
            if round > 0
                && let Some(straightened) = hulls::straighten_contacts(&pieces)?
            {
                pieces = straightened;
            }

            match resolve(&pieces, options.fill_rule).and_then(|resolved| cut(&resolved)) {
                Ok(resolved) => pieces = resolved,
                Err(_) => break,
            }
            if round > 0 && has_strayed(&pieces, original)? {
                break;
            }
            if let Some(mesh) = Self::from_pieces(&pieces, unit, options, Route::Resolved)? {
                return Ok(mesh);
            }
        }
        Self::flattened(original, unit, options)
    }

    pub(crate) fn flattened(
        contours: &[Vec<Piece>],
        unit: f64,
        options: MeshOptions,
    ) -> Result<Self, MeshError> {
        /// Rounding to the grid, and crossings moved to it, take this much of the tolerance.
        const ROUNDING_EM: f64 = 16.0 * GRID_EM;
        let lines = |border: Vec<Point>| -> Vec<Piece> {
            (0..border.len())
                .map(|i| Piece::line(border[i], border[(i + 1) % border.len()]))
                .collect()
        };
        let region =
            Polygon::new(contours, FLATTENED_EM - ROUNDING_EM)?.region(options.fill_rule)?;
        MeshError::check(
            region.iter().map(Vec::len).sum(),
            MAX_MESH_SEGMENTS,
            "mesh segments",
        )?;
        let pieces: Vec<_> = region.into_iter().map(lines).collect();
        Self::from_pieces(&pieces, unit, options, Route::Flattened)?.ok_or(MeshError::Triangulation)
    }

    /// `None` if the pieces touch or cross.
    fn from_pieces(
        contours: &[Vec<Piece>],
        unit: f64,
        options: MeshOptions,
        route: Route,
    ) -> Result<Option<Self>, MeshError> {
        let Some(pieces) = hulls::separate(contours.concat())? else {
            return Ok(None);
        };
        let mut border = Border::new(pieces, options.fill_rule);
        if border.pieces.is_empty() {
            return Ok(Some(Self {
                route,
                ..Self::default()
            }));
        }
        let Ok(mut fringed) = fringe::triangulate(&mut border, unit.recip(), options.fringe) else {
            return Ok(None);
        };
        let scale = Affine::scale(unit);
        // Posts that no triangle uses are left out. The rest keep their order, with the border first.
        let mut numbers = vec![None; fringed.points.len()];
        for &corner in fringed
            .triangles
            .iter()
            .flat_map(|triangle| &triangle.corners)
        {
            numbers[corner as usize] = Some(0);
        }
        let mut points = Vec::with_capacity(numbers.len());
        for (number, &point) in numbers
            .iter_mut()
            .zip(&fringed.points)
            .filter(|each| each.0.is_some())
        {
            *number = Some(index(points.len()));
            points.push(scale * point);
        }
        for triangle in &mut fringed.triangles {
            triangle.crowded_em *= narrow(unit);
            triangle.corners = triangle
                .corners
                .map(|corner| numbers[corner as usize].unwrap_or(0));
        }
        let segment = |piece: &Piece| {
            Segment::new(
                piece.curve.transformed(scale),
                [scale * piece.start, scale * piece.end],
                piece.guide,
                piece.was_split,
            )
        };
        let mut mesh = Self {
            points,
            triangles: fringed.triangles,
            segments: border.pieces.iter().map(segment).collect(),
            neighbours: fringed.neighbours,
            reach_em: fringed.reach * unit,
            route,
        };
        mesh.put_crowded_first();
        mesh.check_packable()?;
        Ok(Some(mesh))
    }
}
