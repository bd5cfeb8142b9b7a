//! The demo's camera, which keeps what is under the pointer there.

use curvetext::View;
use curvetext::glam::{Mat4, Vec2, Vec3, camera};

/// The angle from the top of the view to its bottom, in radians.
const FIELD: f32 = 0.7;

/// What the camera looks at. Its middle is the world's origin, with y up.
#[derive(Clone, Copy)]
pub(crate) struct Subject {
    pub(crate) size: Vec2,
    /// The radius of the drum that it is wrapped on, whose front is at z = 0. `None` if it is flat.
    pub(crate) radius: Option<f32>,
    /// The view's width over its height.
    pub(crate) aspect: f32,
}

pub(crate) struct Camera {
    /// Its yaw and pitch, in radians.
    angles: Vec2,
    /// The point that it looks at and turns about.
    focus: Vec3,
    zoom: f32,
}

impl Subject {
    /// How far along a ray it is hit, if it is. A little room around the text counts too.
    fn hit(self, eye: Vec3, way: Vec3) -> Option<f32> {
        let reach = 0.6 * self.size + 40.0;
        let Some(radius) = self.radius else {
            let along = -eye.z / way.z;
            return (along > 0.0 && (eye + way * along).truncate().abs().cmple(reach).all())
                .then_some(along);
        };
        let (from, towards) = (Vec2::new(eye.x, eye.z + radius), Vec2::new(way.x, way.z));
        let nearest = -from.dot(towards) / towards.length_squared();
        let half = ((radius * radius - (from + towards * nearest).length_squared())
            / towards.length_squared())
        .sqrt();
        [nearest - half, nearest + half].into_iter().find(|&along| {
            let around = from + towards * along;
            let on_text = Vec2::new(radius * around.x.atan2(around.y), eye.y + way.y * along);
            along > 0.0 && on_text.abs().cmple(reach).all()
        })
    }
}

impl Camera {
    pub(crate) fn new() -> Self {
        Self {
            angles: Vec2::new(-0.35, 0.2),
            focus: Vec3::ZERO,
            zoom: 1.0,
        }
    }

    /// At first, the whole text fits the view.
    fn distance(&self, subject: Subject) -> f32 {
        0.7 * (subject.size / Vec2::new(subject.aspect, 1.0)).max_element()
            / (FIELD / 2.0).tan()
            / self.zoom
    }

    fn world_to_view(&self, subject: Subject) -> Mat4 {
        Mat4::from_translation(Vec3::NEG_Z * self.distance(subject))
            * Mat4::from_rotation_x(self.angles.y)
            * Mat4::from_rotation_y(self.angles.x)
            * Mat4::from_translation(-self.focus)
    }

    pub(crate) fn view(&self, subject: Subject, width: u32, height: u32) -> View {
        let projection = camera::rh::proj::directx::perspective_infinite(
            FIELD,
            subject.aspect,
            self.distance(subject) / 100.0,
        );
        View::new(width, height).camera(self.world_to_view(subject), projection)
    }

    /// The eye, and the way through a point of the view that goes one unit deep. Points are in heights
    /// of the view from its middle, with y down.
    fn ray(&self, subject: Subject, at: Vec2) -> (Vec3, Vec3) {
        let to_world = self.world_to_view(subject).inverse();
        let way = (at * Vec2::new(2.0, -2.0) * (FIELD / 2.0).tan()).extend(-1.0);
        (
            to_world.transform_point3(Vec3::ZERO),
            to_world.transform_vector3(way),
        )
    }

    /// How deep the text is at a point of the view. Beside the text, that is the focus's depth.
    fn depth_at(&self, subject: Subject, at: Vec2) -> f32 {
        let (eye, way) = self.ray(subject, at);
        subject.hit(eye, way).unwrap_or(self.distance(subject))
    }

    fn look_at(&mut self, subject: Subject, focus: Vec3) {
        let reach = Vec3::splat(subject.size.max_element());
        self.focus = focus.clamp(-reach, reach);
    }

    pub(crate) fn orbit(&mut self, by: Vec2) {
        self.angles += by;
        self.angles.y = self.angles.y.clamp(-1.5, 1.5);
    }

    /// Takes what is at one point of the view to another.
    pub(crate) fn slide(&mut self, subject: Subject, from: Vec2, to: Vec2) {
        let moved =
            (self.ray(subject, to).1 - self.ray(subject, from).1) * self.depth_at(subject, from);
        self.look_at(subject, self.focus - moved);
    }

    /// Goes nearer by a factor, straight towards what is at a point of the view.
    pub(crate) fn zoom_at(&mut self, subject: Subject, factor: f32, at: Vec2) {
        let (eye, way) = self.ray(subject, at);
        let held = eye + way * self.depth_at(subject, at);
        let zoom = (self.zoom * factor).clamp(0.05, 200.0);
        self.look_at(subject, held.lerp(self.focus, self.zoom / zoom));
        self.zoom = zoom;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_is_under_the_pointer_stays_there() {
        for (radius, yaw) in [
            (None, 0.0),
            (Some(300.0), 0.0),
            (None, 3.0),
            (Some(300.0), 3.0),
        ] {
            let (subject, mut camera) = (
                Subject {
                    size: Vec2::new(600.0, 270.0),
                    radius,
                    aspect: 1.5,
                },
                Camera::new(),
            );
            camera.orbit(Vec2::new(yaw, 0.0));
            let under = |camera: &Camera, at: Vec2| {
                let (eye, way) = camera.ray(subject, at);
                eye + way * subject.hit(eye, way).unwrap()
            };
            let (from, to) = (Vec2::new(0.3, 0.1), Vec2::new(-0.2, 0.3));
            let held = under(&camera, from);
            for _ in 0..10 {
                camera.zoom_at(subject, 1.4, from);
            }
            camera.slide(subject, from, to);
            assert!(under(&camera, to).distance(held) < 0.05, "{radius:?} {yaw}");
        }
    }
}
