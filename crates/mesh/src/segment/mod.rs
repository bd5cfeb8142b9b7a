//! Curves cut to fit triangles.

pub(crate) mod curve;
pub(crate) mod guide;
pub(crate) mod hulls;
pub(crate) mod implicit;
pub(crate) mod piece;
