//! Where the labels' world is seen from.

use glam::{DMat4, DVec3, DVec4, Vec2, Vec3, Vec3Swizzles, Vec4Swizzles};

use super::index::Extent;
use crate::View;
use crate::math::bounds::Bounds;
use crate::math::convert::narrow;

/// A [`View`], and where the labels' world lies in it.
///
/// A label at `position` is at `(position - origin) * zoom` in the view's world. In a view with no
/// camera, that is in logical pixels from the top left.
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct LabelCamera {
    view: View,
    origin: DVec3,
    zoom: f64,
}

impl LabelCamera {
    /// For labels whose world is the view's own.
    pub fn new(view: &View) -> Self {
        Self {
            view: *view,
            origin: DVec3::ZERO,
            zoom: 1.0,
        }
    }

    /// Sets the point that lies at the view's origin. In a large world, keep it near the eye.
    pub fn origin(self, origin: DVec3) -> Self {
        Self { origin, ..self }
    }

    /// Sets the view's units for each of the labels' world, as for a 2D map.
    pub fn zoom(self, zoom: f64) -> Self {
        Self { zoom, ..self }
    }

    pub(super) fn is_finite(&self) -> bool {
        self.view.is_finite() && self.origin.is_finite() && self.zoom.is_finite()
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum Sight {
    /// The view has no camera.
    #[default]
    Screen,
    Parallel,
    /// From an eye at this place, less the origin.
    Perspective(DVec3),
}

/// Where a label's position is seen.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Spot {
    /// In logical pixels.
    pub(super) point: Vec2,
    /// In the view's world.
    pub(super) in_world: Vec3,
    pub(super) distance: f32,
    /// The logical pixels for each unit of the labels' world there.
    pub(super) px_per_unit: f32,
}

/// A camera, worked out for one frame.
pub(super) struct Lens {
    pub(super) sight: Sight,
    /// In logical pixels.
    pub(super) screen: Bounds,
    pub(super) zoom: f64,
    origin: DVec3,
    /// From a position less the origin, to logical pixels and depth, both times w.
    to_screen: DMat4,
    /// The logical pixels for each unit where w is 1.
    px_per_unit: f64,
    /// Every label's distance, if there is no perspective.
    height: f64,
}

impl Lens {
    pub(super) fn new(camera: &LabelCamera) -> Self {
        let LabelCamera { view, origin, zoom } = *camera;
        let size = (view.size / view.scale_factor).as_dvec2();
        let zoomed = DMat4::from_scale(DVec3::splat(zoom));
        let (sight, to_screen, px_per_unit);
        if let Some((to_eye, to_clip)) = view.camera {
            let half = (size / 2.0).extend(0.0);
            let to_pixels =
                DMat4::from_translation(half) * DMat4::from_scale(DVec3::new(half.x, -half.y, 1.0));
            let up = to_eye.row(1).xyz().normalize_or_zero().as_dvec3();
            to_screen = to_pixels * to_clip.as_dmat4() * zoomed;
            px_per_unit = (to_screen * up.extend(0.0)).y.abs();
            let eye = view.eye(false);
            sight = if eye.w == 0.0 {
                Sight::Parallel
            } else {
                Sight::Perspective(eye.xyz().as_dvec3() / zoom)
            };
        } else {
            to_screen = DMat4::from_scale(DVec3::new(zoom, zoom, 0.0));
            (sight, px_per_unit) = (Sight::Screen, zoom.abs());
        }
        Self {
            sight,
            screen: Bounds::sized(size.as_vec2()),
            zoom,
            origin,
            to_screen,
            px_per_unit,
            height: size.y / px_per_unit,
        }
    }

    /// `None` for a position that is nearer than the near plane, or beyond the far one.
    #[inline]
    pub(super) fn spot(&self, position: DVec3) -> Option<Spot> {
        let relative = position - self.origin;
        let in_world = (relative * self.zoom).as_vec3();
        let (mut point, mut distance, mut px_per_unit) =
            (in_world.xy(), self.height, self.px_per_unit);
        if self.sight != Sight::Screen {
            let seen = self.to_screen * relative.extend(1.0);
            if !(seen.w > 0.0 && (0.0..=seen.w).contains(&seen.z)) {
                return None;
            }
            point = (seen.xy() / seen.w).as_vec2();
            px_per_unit /= seen.w;
        }
        if let Sight::Perspective(eye) = self.sight {
            distance = relative.distance(eye);
        }
        Some(Spot {
            point,
            in_world,
            distance: narrow(distance),
            px_per_unit: narrow(px_per_unit),
        })
    }

    /// Whether any label of an extent may be in its range, with ink within `margin_px` of the screen.
    pub(super) fn may_see(&self, extent: &Extent, margin_px: f32) -> bool {
        let center = extent.min.midpoint(extent.max) - self.origin;
        let half = (extent.max - extent.min) / 2.0;
        let (mut nearest, mut farthest) = (self.height, self.height);
        if let Sight::Perspective(eye) = self.sight {
            let away = (center - eye).abs();
            nearest = (away - half).max(DVec3::ZERO).length();
            farthest = (away + half).length();
        }
        if narrow(nearest) > extent.far || narrow(farthest) < extent.near {
            return false;
        }
        let most = |plane: DVec4| plane.dot(center.extend(1.0)) + plane.xyz().abs().dot(half);
        let [x, y, z, w] = [0, 1, 2, 3].map(|row| self.to_screen.row(row));
        let reach = self.screen.inflate(extent.reach_px + margin_px);
        let (min, max) = (reach.min.as_dvec2(), reach.max.as_dvec2());
        let sides = [x - w * min.x, w * max.x - x, y - w * min.y, w * max.y - y];
        // A size in the world, times w, is the same at any distance.
        let slack = f64::from(extent.reach_units) * self.px_per_unit;
        let is_within = sides.into_iter().all(|side| most(side) + slack >= 0.0);
        is_within && most(z) >= 0.0 && most(w - z) >= 0.0
    }
}
