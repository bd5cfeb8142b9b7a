//! One frame's instances and draw calls.

pub(crate) mod batch;
pub(crate) mod color_glyph;
pub(crate) mod commands;
pub(crate) mod frame;
pub(crate) mod moving_path;
pub(crate) mod text;
