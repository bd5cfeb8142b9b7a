//! The pieces that layout adds to a line.

use crate::shaped::unit::Unit;
use crate::text::StyleId;

/// What decides the glyphs that end a line.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Suffix {
    /// It is an ellipsis if not.
    pub(super) is_hyphen: bool,
    pub(super) style: StyleId,
    pub(super) is_rtl: bool,
}

/// Units that stand beside a line or over it, from left to right.
#[derive(Default)]
pub(crate) struct Aside {
    pub(crate) units: Vec<Unit>,
    pub(crate) width_px: f64,
}
