//! Curved surfaces for text to lie on.

use std::sync::Arc;

use glam::{Vec2, Vec3};

use crate::math::bounds::Bounds;
use crate::math::grid::Grid;

/// Bends the text plane into three dimensions (Loop and Blinn 2005, section 7).
///
/// Meshes are diced to follow it, and their edges stay exact. The draw's matrix applies afterwards.
/// A surface is equal only to its clones, so keep it from frame to frame while its shape holds.
#[derive(Clone)]
pub struct Surface {
    map: Arc<dyn Fn(Vec2) -> Vec3 + Send + Sync>,
    tolerance_px: f32,
}

impl Surface {
    /// The surface that a smooth function makes of the text plane. Flat text is
    /// `|p| p.extend(0.0)`.
    pub fn new(map: impl Fn(Vec2) -> Vec3 + Send + Sync + 'static) -> Self {
        Self {
            map: Arc::new(map),
            tolerance_px: 0.05,
        }
    }

    /// Wraps lines around the y axis. The plane's origin is at z = `radius_px`.
    pub fn cylinder(radius_px: f32) -> Self {
        Self::new(move |p| {
            let (sin, cos) = (p.x / radius_px).sin_cos();
            Vec3::new(radius_px * sin, p.y, radius_px * cos)
        })
    }

    /// Makes x longitude and y latitude. The plane's origin is on the equator at z = `radius_px`.
    pub fn sphere(radius_px: f32) -> Self {
        Self::new(move |p| {
            let ((east, ahead), (south, ring)) =
                ((p.x / radius_px).sin_cos(), (p.y / radius_px).sin_cos());
            radius_px * Vec3::new(ring * east, south, ring * ahead)
        })
    }

    /// Sets how far text may stray from the surface, in the units that the function returns. The
    /// default is 0.05. A text is never cut into more than 256 cells each way.
    #[must_use]
    pub fn tolerance(self, tolerance_px: f32) -> Self {
        Self {
            tolerance_px,
            ..self
        }
    }
}

impl PartialEq for Surface {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.map, &other.map)
            && self.tolerance_px.to_bits() == other.tolerance_px.to_bits()
    }
}

impl std::fmt::Debug for Surface {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Surface")
            .field("tolerance_px", &self.tolerance_px)
            .finish_non_exhaustive()
    }
}

impl Surface {
    /// Samples the surface over a box of the plane. `None` if it is not finite somewhere there.
    pub(crate) fn grid(&self, bounds: Bounds) -> Option<Grid> {
        Grid::new(&*self.map, self.tolerance_px, bounds)
    }
}
