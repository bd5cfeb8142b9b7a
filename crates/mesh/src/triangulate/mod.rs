//! From an outline to its mesh.

pub(crate) mod build;
pub(crate) mod cdt;
pub(crate) mod fringe;
