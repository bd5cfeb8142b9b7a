//! Pictures of fonts and glyphs, for the window, a PNG or an SVG.

pub mod contrast;
pub mod diagram;
pub mod export;
pub mod layers;
pub mod picture;
pub mod sheet;
mod svg;
mod svg_paint;
