//! The inspector: what it finds out about a font, and the pictures and window that show it.
//!
//! The web page compiles this folder too. So it touches no file or terminal itself, and imports
//! nothing of the command but `messages`.

mod color_layers;
pub(crate) mod coverage;
#[cfg(feature = "window")]
mod delta_sets;
pub(crate) mod diagram;
#[cfg(feature = "window")]
mod features;
pub(crate) mod glyph;
pub(crate) mod layers;
pub(crate) mod overview;
pub(crate) mod picture;
pub(crate) mod sheet;
mod svg;
pub(crate) mod trace;
#[cfg(feature = "window")]
pub(crate) mod window;
