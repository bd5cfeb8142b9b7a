//! The triangles of Kokojima's stencil method, which needs no triangulation.
//!
//! Triangles between the ends of the chords count the winding number of their polygon, and each
//! curve's hull then corrects it between the chord and the curve.

use kurbo::{Affine, ParamCurve, Point, Rect};

use crate::MeshError;
use crate::curves::Path;
use crate::geometry::narrow;
use crate::region::pieces_of;
use crate::segment::guide::chord_frame;
use crate::segment::implicit::Implicit;
use crate::tolerance::OFFSET_EM;

/// A triangle that adds 1 to the winding number if it is counter-clockwise, and -1 if not.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct FanTriangle {
    /// Its corners, in the path's own coordinates.
    pub corners: [[f32; 2]; 3],
    /// k, l, m and w at each corner. It counts only where `sign` · (w + k²(a + ck) - lm) is not
    /// above zero, with a = 1 + 2c and c = `cube`.
    pub klmw: [[f32; 4]; 3],
    /// 1 for a cubic, and otherwise 0.
    pub cube: f32,
    /// 1 or -1.
    pub sign: f32,
}

/// A path as overlapping triangles, whose signed count is its winding number.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Fan {
    /// The triangles.
    pub triangles: Vec<FanTriangle>,
    /// The box around them.
    pub bounds: Rect,
}

impl Fan {
    /// Cubics are cut at their inflections and double points. Curves that kurbo lacks become cubics
    /// within [`OFFSET_EM`] of half the path's size.
    ///
    /// # Errors
    /// The outline has a number that is not finite or is too large, or is over a limit of the mesher.
    pub fn new(path: &Path) -> Result<Self, MeshError> {
        let control_box = path.control_box();
        let half = control_box.size().max_side() / 2.0;
        if !path.is_finite() {
            return Err(MeshError::NotFinite);
        }
        if !half.is_normal() {
            return Ok(Self::default());
        }
        let from_em = Affine::scale(half).then_translate(control_box.center().to_vec2());
        let (contours, unit) =
            pieces_of(&(from_em.inverse() * path.to_bez_path(OFFSET_EM * half)))?;
        let (from_em, mut fan) = (
            from_em.pre_scale(unit),
            Self {
                triangles: Vec::new(),
                bounds: control_box,
            },
        );
        let mut add = |corners: [Point; 3], klmw: [[f64; 4]; 3], cube: bool, sign: f64| {
            let corners = corners.map(|corner| from_em * corner);
            fan.bounds = corners
                .iter()
                .fold(fan.bounds, |bounds, &corner| bounds.union_pt(corner));
            let (corners, klmw) = (
                corners.map(|p| [narrow(p.x), narrow(p.y)]),
                klmw.map(|values| values.map(narrow)),
            );
            fan.triangles.push(FanTriangle {
                corners,
                klmw,
                cube: f32::from(u8::from(cube)),
                sign: narrow(sign),
            });
        };
        for contour in &contours {
            // Cutting off every other corner, again and again, sums to the same count as a fan from one
            // point does, without its long slivers.
            let corner = |i: usize| contour.get(i).unwrap_or(&contour[0]).start;
            for step in (0..contour.len().max(1).ilog2() + 1).map(|level| 1 << level) {
                for tip in (step..contour.len()).step_by(2 * step) {
                    if tip > step || tip + step < contour.len() {
                        add(
                            [tip - step, tip, tip + step].map(corner),
                            [[0.0; 4]; 3],
                            false,
                            1.0,
                        );
                    }
                }
            }
            for piece in contour {
                let Some(apex) = piece.apex else { continue };
                let implicit = Implicit::new(
                    &piece
                        .curve
                        .transformed(chord_frame(piece.curve.start(), piece.curve.end())),
                );
                if implicit.is_finite() {
                    let klmw = [Point::ZERO, piece.guide.apex(), Point::new(1.0, 0.0)]
                        .map(|corner| implicit.departures(corner));
                    add(
                        [piece.start, apex, piece.end],
                        klmw,
                        implicit.is_cubic(),
                        -implicit.eval(Point::new(0.5, 0.0))[0].signum(),
                    );
                }
            }
        }
        Ok(fan)
    }
}
