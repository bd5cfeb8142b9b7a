//! The viewport and its camera.

use glam::{DMat3, DVec3, Mat4, Vec2, Vec3, Vec4, Vec4Swizzles};

use crate::math::bounds::Bounds;
use crate::{Billboard, Draw};

/// The viewport that texts are drawn in, and the camera that they are seen through.
///
/// ```
/// use curvetext::View;
/// use curvetext::glam::{Vec3, camera::rh};
///
/// let hud = View::new(2560, 1440).scale_factor(2.0);
/// let eye = rh::view::look_at_mat4(Vec3::new(0.0, 2.0, 8.0), Vec3::ZERO, Vec3::Y);
/// let world = View::new(2560, 1440).camera(eye, rh::proj::directx::perspective(0.9, 16.0 / 9.0, 0.1, 100.0));
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct View {
    pub(crate) size: Vec2,
    pub(crate) scale_factor: f32,
    /// The view matrix, and the projection times it.
    pub(crate) camera: Option<(Mat4, Mat4)>,
}

/// The matrix of a text that stands upright at `position` in a world with y up, facing +z.
///
/// A pixel of its layout measures `units_per_pixel` in the world.
pub fn text_to_world(position: Vec3, units_per_pixel: f32) -> Mat4 {
    Mat4::from_translation(position) * Mat4::from_scale(Vec3::new(1.0, -1.0, 1.0) * units_per_pixel)
}

/// Puts a draw's transform in its plane before a matrix.
#[inline]
fn in_plane(matrix: Mat4, draw: &Draw<'_>) -> Mat4 {
    let Some(map) = draw.effects().in_plane else {
        return matrix;
    };
    let along = |step: Vec2| matrix.x_axis * step.x + matrix.y_axis * step.y;
    Mat4::from_cols(
        along(map.matrix2.x_axis),
        along(map.matrix2.y_axis),
        matrix.z_axis,
        matrix.w_axis + along(map.translation),
    )
}

impl View {
    /// A viewport of this many physical pixels, with no camera: a draw's matrix leads to logical
    /// pixels, y down from the top left, and may have perspective of its own. Depth is one half.
    pub fn new(width: u32, height: u32) -> Self {
        Self {
            size: Vec2::new(width as f32, height as f32),
            scale_factor: 1.0,
            camera: None,
        }
    }

    /// Sets the physical pixels per logical pixel.
    #[must_use]
    pub fn scale_factor(self, scale_factor: f32) -> Self {
        Self {
            scale_factor,
            ..self
        }
    }

    /// Adds a camera, so that a draw's matrix leads to the world. `projection` gives wgpu's clip
    /// space, with y up and depth from 0 to 1, as those in `glam::camera::rh::proj::directx` do.
    #[must_use]
    pub fn camera(self, view: Mat4, projection: Mat4) -> Self {
        Self {
            camera: Some((view, projection * view)),
            ..self
        }
    }

    /// The point of a draw's text plane that is seen at a position in logical pixels, for hit
    /// testing. `None` if the plane is behind the eye there, or edge on. Surfaces are ignored.
    pub fn pick(&self, draw: &Draw<'_>, position: Vec2) -> Option<Vec2> {
        let matrix = self.clip_matrix(draw);
        let [x, y, w] =
            [matrix.x_axis, matrix.y_axis, matrix.w_axis].map(|column| column.xyw().as_dvec3());
        let device = (position * self.scale_factor / self.size * 2.0 - 1.0).as_dvec2();
        let point = DMat3::from_cols(x, y, w).try_inverse()? * DVec3::new(device.x, -device.y, 1.0);
        Some((point.truncate() / point.z).as_vec2()).filter(|hit| point.z > 0.0 && hit.is_finite())
    }

    /// The point of a draw's text plane that a ray in the world meets. `None` if it misses the
    /// plane. Surfaces are ignored.
    pub fn pick_ray(&self, draw: &Draw<'_>, origin: Vec3, direction: Vec3) -> Option<Vec2> {
        let model = self.world_matrix(draw);
        let [x, y, corner] = [model.x_axis, model.y_axis, model.w_axis]
            .map(|c| (c.xyz() / model.w_axis.w).as_dvec3());
        let hit = DMat3::from_cols(x, y, -direction.as_dvec3()).try_inverse()?
            * (origin.as_dvec3() - corner);
        Some(hit.truncate().as_vec2()).filter(|point| hit.z >= 0.0 && point.is_finite())
    }

    /// From a draw's text plane to the world.
    pub(crate) fn world_matrix(&self, draw: &Draw<'_>) -> Mat4 {
        match (draw.effects().billboard, self.camera) {
            (Some(Billboard::ConstantSize), Some((_, to_clip))) => {
                to_clip.try_inverse().unwrap_or(Mat4::ZERO) * self.clip_matrix(draw)
            }
            _ => in_plane(self.model_matrix(draw), draw),
        }
    }

    /// The eye's position and 1, or with no perspective the direction towards it and 0. `is_reversed`
    /// says that nearer things have more depth.
    pub(crate) fn eye(&self, is_reversed: bool) -> Vec4 {
        let Some((_, to_clip)) = self.camera else {
            return Vec4::Z;
        };
        // The eye is the one point that has no x, y or w in clip space.
        let eye = to_clip.as_dmat4().inverse().z_axis;
        if to_clip.row(3).xyz() != Vec3::ZERO {
            (eye / eye.w).as_vec4()
        } else {
            eye.as_vec4().with_w(0.0) * if is_reversed { 1.0 } else { -1.0 }
        }
    }

    /// What an extruded draw needs of this view and lacks, if anything.
    pub(crate) fn lacks_for_solid(&self, draw: &Draw<'_>) -> Option<&'static str> {
        let is_constant = draw.effects().billboard == Some(Billboard::ConstantSize);
        let lacks = [
            (self.camera.is_none(), "a view with a camera"),
            (is_constant, "a size in the world, not on the screen"),
        ];
        lacks.into_iter().find(|each| each.0).map(|each| each.1)
    }

    pub(crate) fn is_finite(&self) -> bool {
        self.scale_factor.is_finite() && self.camera.is_none_or(|(_, to_clip)| to_clip.is_finite())
    }

    /// Whether a draw's size on screen depends on its distance from the camera.
    pub(crate) fn foreshortens(&self, draw: &Draw<'_>) -> bool {
        self.camera
            .is_some_and(|(_, to_clip)| to_clip.row(3).xyz() != Vec3::ZERO)
            && draw.effects().billboard != Some(Billboard::ConstantSize)
    }

    /// The rectangles that a draw is clipped to: in physical pixels, and on its plane.
    #[inline]
    pub(crate) fn clips(&self, draw: &Draw<'_>) -> [Option<Bounds>; 2] {
        let Some(effects) = &draw.effects else {
            return [None; 2];
        };
        let screen = effects
            .screen_clip
            .map(|rect| rect.scale_from_origin(self.scale_factor.into()));
        [screen, effects.plane_clip]
            .map(|rect| Some(Bounds::from(rect?).intersect(Bounds::EVERYWHERE)))
    }

    /// A draw's matrix, turned if it is a billboard.
    fn model_matrix(&self, draw: &Draw<'_>) -> Mat4 {
        let (Some(billboard), Some((view, _))) = (draw.effects().billboard, self.camera) else {
            return draw.matrix;
        };
        let [mut right, mut up] = [0, 1].map(|row| view.row(row).xyz().normalize_or_zero());
        if let Billboard::Axis(axis) = billboard {
            right = axis.cross(right.cross(up)).normalize_or(right);
            up = axis.normalize_or(up);
        }
        let turned =
            |direction: Vec3, column: Vec4| (direction * column.xyz().length()).extend(0.0);
        let Mat4 {
            x_axis,
            y_axis,
            z_axis,
            w_axis,
        } = draw.matrix;
        Mat4::from_cols(
            turned(right, x_axis),
            turned(-up, y_axis),
            turned(right.cross(up), z_axis),
            w_axis,
        )
    }

    /// From a draw's text plane to clip space.
    #[inline]
    pub(crate) fn clip_matrix(&self, draw: &Draw<'_>) -> Mat4 {
        in_plane(self.plain_clip_matrix(draw), draw)
    }

    /// The same, but for the draw's transform in its plane.
    #[inline]
    fn plain_clip_matrix(&self, draw: &Draw<'_>) -> Mat4 {
        /// Without a camera, the near plane is at this share of a typical w.
        const NEAR: f32 = 1e-5;
        /// The extent of the text plane over which w is typical, in pixels.
        const TYPICAL_PX: f32 = 1000.0;
        let per_pixel = Vec2::new(2.0, -2.0) * self.scale_factor / self.size;
        let Mat4 {
            x_axis,
            y_axis,
            z_axis,
            w_axis,
        } = draw.matrix;
        let Some((_, to_clip)) = self.camera else {
            let (scale, shift) = (
                per_pixel.extend(0.0).extend(0.0),
                Vec4::new(-1.0, 1.0, 0.5, 1.0),
            );
            let [x, y, z, mut w] =
                [x_axis, y_axis, z_axis, w_axis].map(|column| column * scale + column.w * shift);
            w.z -= NEAR * (w.w.abs() + TYPICAL_PX * (x.w.abs() + y.w.abs()));
            return Mat4::from_cols(x, y, z, w);
        };
        if draw.effects().billboard == Some(Billboard::ConstantSize) {
            let anchor = to_clip * w_axis;
            let step = per_pixel * anchor.w;
            return Mat4::from_cols(Vec4::X * step.x, Vec4::Y * step.y, Vec4::ZERO, anchor);
        }
        to_clip * self.model_matrix(draw)
    }
}
