//! What the caller describes.

pub(crate) mod draw;
pub(crate) mod effects;
pub(crate) mod paint;
pub(crate) mod screen_stroke;
pub(crate) mod shape;
pub(crate) mod surface;
pub(crate) mod target;
pub(crate) mod view;
