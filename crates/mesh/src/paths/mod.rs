//! Work on outlines that needs no mesh.

pub(crate) mod fan;
pub(crate) mod offset;
pub(crate) mod raster;
pub(crate) mod seams;
