//! One frame's instances, layers and draw calls.
//!
//! In: the draws, with what is retained of them. Out: the frame table, the instance buffer, the
//! passes that draw layers and colour tiles, and the commands for the caller's pass. It may use
//! every other folder.

mod batch;
pub(crate) mod color_glyph;
pub(crate) mod commands;
mod context;
pub(crate) mod frame;
mod layer;
pub(crate) mod moving_path;
pub(crate) mod plan;
mod shading;
mod spans;
pub(crate) mod stages;
#[cfg(test)]
mod tests;
mod text;
pub(crate) mod unsubmitted;
