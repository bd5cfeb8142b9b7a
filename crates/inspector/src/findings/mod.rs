//! What the inspector finds out about a font. None of it needs a window or a GPU.

pub mod color_layers;
pub mod compare;
pub mod coverage;
pub mod delta_sets;
pub mod faults;
pub mod features;
pub mod glyph;
pub mod languages;
pub mod overview;
mod polygon;
pub mod trace;
