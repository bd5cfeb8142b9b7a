//! The filled region of an outline.

pub(crate) mod polygon;
pub(crate) mod resolve;
