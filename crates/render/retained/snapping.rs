//! Puts an upright text on the grid of device pixels.
//!
//! The plane's origin is moved to a whole pixel in every frame, and each glyph a whole number of
//! pixels from that. So a text that only slides keeps its records.

use glam::{BVec2, Mat2, Mat4, Vec2, Vec4Swizzles};

use crate::math::projection::Projection;
use crate::picture::placement::{Placement, Subject};
use crate::raster::spec::Fit;

/// The device's pixels, as an upright text plane sees them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct PixelGrid {
    /// Device pixels for each pixel of the plane.
    pub(crate) scale: Vec2,
    /// Whether x is snapped, as y always is.
    pub(crate) snaps_x: bool,
    pub(crate) fit: Fit,
}

/// The scale of a plane that is upright and the same size all over.
pub(crate) fn upright_scale(projection: &Projection<'_>) -> Option<Vec2> {
    /// A lean or a change of scale of this share moves a glyph 1,000 pixels away by a tenth of one.
    const SLIGHT: f32 = 1e-4;
    const EXTENT_PX: f32 = 1000.0;
    let to_pixels = projection.jacobian(Vec2::ZERO)?;
    let (x_axis, y_axis) = (to_pixels.x_axis, to_pixels.y_axis);
    let (scale, matrix) = (Vec2::new(x_axis.x, y_axis.y), &projection.matrix);
    let is_upright = projection.grid.is_none()
        && x_axis.y.abs().max(y_axis.x.abs()) <= SLIGHT * scale.min_element()
        && (matrix.x_axis.w.abs() + matrix.y_axis.w.abs()) * EXTENT_PX <= SLIGHT * matrix.w_axis.w;
    // Rounding off the last bits keeps the grid the same while the text slides.
    (is_upright && scale.min_element().is_normal()).then(|| super::scale::round(scale, 19))
}

impl PixelGrid {
    fn snapped(self, pixels: Vec2) -> Vec2 {
        // Halves all go one way, so that evenly spaced glyphs stay evenly spaced.
        let whole = (pixels + 0.501).floor();
        Vec2::new(if self.snaps_x { whole.x } else { pixels.x }, whole.y)
    }

    /// Moves the plane's origin to a whole pixel of a view of `size`.
    pub(crate) fn snap_origin(self, matrix: &mut Mat4, size: Vec2) {
        let per_clip = size * Vec2::new(0.5, -0.5) / matrix.w_axis.w;
        let pixels = matrix.w_axis.xy() * per_clip + 0.5 * size;
        let shift = (self.snapped(pixels) - pixels) / per_clip;
        matrix.w_axis += shift.extend(0.0).extend(0.0);
    }

    /// Moves a glyph's origin to a whole pixel, or a rule's four sides.
    pub(crate) fn snap(self, subject: Subject<'_>, placement: &mut Placement) {
        let to_plane = &mut placement.to_plane;
        let snap = |point: Vec2| self.snapped(point * self.scale) / self.scale;
        let (x_axis, y_axis) = (to_plane.matrix2.x_axis, to_plane.matrix2.y_axis);
        match subject {
            Subject::Glyph(..) if x_axis.x * x_axis.y == 0.0 => {
                to_plane.translation = snap(to_plane.translation)
            }
            Subject::Rule(size)
                if x_axis.y == 0.0 && y_axis.x == 0.0 && size.min_element() > 0.0 =>
            {
                let (near, far) = (to_plane.translation, to_plane.transform_point2(size));
                let mut extent = snap(far) - snap(near);
                // A thin rule has the same thickness wherever it is, and never vanishes.
                let pixels = (far - near).abs() * self.scale;
                let thickness = pixels.round().max(Vec2::ONE) / self.scale;
                let is_thin = pixels.cmplt(Vec2::splat(4.0)) & BVec2::new(self.snaps_x, true);
                extent = Vec2::select(is_thin, thickness.copysign(far - near), extent);
                (to_plane.matrix2, to_plane.translation) =
                    (Mat2::from_diagonal(extent / size), snap(near));
            }
            _ => {}
        }
    }
}
