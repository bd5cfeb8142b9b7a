//! Boxes, conversions and projection.
//!
//! In and out: plain numbers. It uses nothing else in this crate.

pub(crate) mod bounds;
pub(crate) mod color;
pub(crate) mod convert;
pub(crate) mod grid;
pub(crate) mod projection;
