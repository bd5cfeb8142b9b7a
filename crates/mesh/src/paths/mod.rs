//! Work on outlines that needs no mesh.
//!
//! In: a path. Out: its offset or stroke, its coverage on a grid, its fan for the stencil method, or
//! the strips that hide seams between paths. It may use `geometry`, `curves`, `segment` and `region`.

pub(crate) mod dilation;
mod distance;
pub(crate) mod fan;
mod isoline;
pub(crate) mod offset;
pub(crate) mod raster;
pub(crate) mod seams;
