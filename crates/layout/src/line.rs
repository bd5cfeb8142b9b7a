//! The measurements of one line.

use std::ops::Range;

use kurbo::Rect;

/// One line of a [`Layout`](crate::Layout).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Line {
    /// The y of its baseline, or the x of a column's middle.
    pub baseline: f32,
    /// Its box: as wide as its text and as high as the line.
    pub bounds: Rect,
    /// Which bytes of the string it holds.
    pub range: Range<usize>,
}
