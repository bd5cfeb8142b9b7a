//! Cuts curves into pieces that each fit one triangle.
//!
//! In: the curves of an outline. Out: pieces whose hulls do not overlap, each with its implicit form
//! and its guide. It may use `geometry` and `curves`.

pub(crate) mod curve;
pub(crate) mod guide;
pub(crate) mod hulls;
pub(crate) mod implicit;
pub(crate) mod piece;
