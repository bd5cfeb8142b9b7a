//! Finds the region that an outline fills, where its contours overlap or cross.
//!
//! In: a path and a fill rule. Out: its pieces, and the border of the region as a polygon or as
//! parts of the path's own curves. It may use `geometry`, `curves` and `segment`.

pub(crate) mod polygon;
pub(crate) mod resolve;

use kurbo::{Affine, BezPath, ParamCurve, Rect};
use resolve::resolve;

use crate::MeshError;
use crate::curves::{FillRule, Path};
use crate::geometry::contours;
use crate::segment::curve::Curve;
use crate::segment::piece::{Piece, cut, cut_plain};
use crate::tolerance::{MAX_COORDINATE, OFFSET_EM};

/// The power of two by which a path must shrink to lie within two units of the origin.
pub(crate) fn unit_of(path: &BezPath) -> Result<f64, MeshError> {
    unit_for(path.control_box(), path.is_finite())
}

fn unit_for(bounds: Rect, is_finite: bool) -> Result<f64, MeshError> {
    let extent = [bounds.x0, bounds.y0, bounds.x1, bounds.y1]
        .iter()
        .fold(2.0, |most, x| x.abs().max(most));
    if !is_finite {
        return Err(MeshError::NotFinite);
    }
    if extent > MAX_COORDINATE {
        return Err(MeshError::TooLarge);
    }
    Ok((extent / 2.0).log2().ceil().exp2())
}

/// The path's pieces, shrunk by [`unit_of`], and that unit.
pub(crate) fn pieces_of(path: &BezPath) -> Result<(Vec<Vec<Piece>>, f64), MeshError> {
    let unit = unit_of(path)?;
    Ok((
        cut_plain(&contours(&(Affine::scale(unit.recip()) * path)))?,
        unit,
    ))
}

/// The border of a path's non-zero region, as contours that do not cross. Outer ones run
/// counter-clockwise with y up, and holes the other way.
///
/// # Errors
/// The outline has a number that is not finite or is too large, or is over a limit of the mesher.
pub fn resolve_overlaps(path_em: &BezPath) -> Result<BezPath, MeshError> {
    let (pieces, unit) = pieces_of(path_em)?;
    border(&pieces, unit, FillRule::NonZero)
}

/// As [`resolve_overlaps`], for any path and rule. Curves that kurbo lacks become cubics within
/// [`OFFSET_EM`].
///
/// # Errors
/// As for [`resolve_overlaps`].
pub fn resolve_path(path_em: &Path, rule: FillRule) -> Result<BezPath, MeshError> {
    let (pieces, unit) = general_pieces_of(path_em)?;
    border(&pieces, unit, rule)
}

pub(crate) fn general_pieces_of(path: &Path) -> Result<(Vec<Vec<Piece>>, f64), MeshError> {
    let unit = unit_for(path.control_box(), path.is_finite())?;
    Ok((
        cut(&Curve::contours(
            &path.transformed(Affine::scale(unit.recip())),
        ))?,
        unit,
    ))
}

fn border(pieces: &[Vec<Piece>], unit: f64, rule: FillRule) -> Result<BezPath, MeshError> {
    let mut path = BezPath::new();
    for contour in resolve(pieces, rule)?
        .iter()
        .filter(|contour| !contour.is_empty())
    {
        path.move_to(contour[0].start());
        path.extend(
            contour
                .iter()
                .flat_map(|curve| curve.segments(OFFSET_EM))
                .map(|segment| segment.as_path_el()),
        );
        path.close_path();
    }
    Ok(Affine::scale(unit) * path)
}
