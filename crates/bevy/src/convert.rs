//! Between Bevy's colours and vectors and curvetext's, whose glam is another version.

use bevy::prelude::*;
use curvetext::{glam, kurbo};

pub(crate) fn color(color: Color) -> curvetext::Color {
    let Srgba {
        red,
        green,
        blue,
        alpha,
    } = color.to_srgba();
    curvetext::Color::new(red, green, blue, alpha)
}

pub(crate) fn matrix(matrix: Mat4) -> glam::Mat4 {
    glam::Mat4::from_cols_array(&matrix.to_cols_array())
}

pub(crate) fn rect(rect: kurbo::Rect) -> Rect {
    #[expect(clippy::cast_possible_truncation, reason = "layouts are made in `f32`")]
    let [x0, y0, x1, y1] = [rect.x0, rect.y0, rect.x1, rect.y1].map(|side| side as f32);
    Rect::new(x0, y0, x1, y1)
}

pub(crate) fn kurbo_rect(Rect { min, max }: Rect) -> kurbo::Rect {
    kurbo::Rect::new(min.x.into(), min.y.into(), max.x.into(), max.y.into())
}

#[cfg(feature = "ui")]
pub(crate) fn vector(vector: kurbo::Vec2) -> Vec2 {
    bevy::math::DVec2::new(vector.x, vector.y).as_vec2()
}

#[cfg(all(feature = "picking", feature = "ui"))]
pub(crate) fn point(point: Vec2) -> kurbo::Point {
    kurbo::Point::new(point.x.into(), point.y.into())
}
