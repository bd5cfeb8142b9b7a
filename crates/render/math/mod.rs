//! Boxes, conversions and projection.

pub(crate) mod bounds;
pub(crate) mod projection;
