//! A caller's own mark on part of a text.

use std::ops::Range;

/// A name and a value on some bytes of a string. Layout only carries it along, to
/// [`Layout::tags`](crate::Layout::tags).
///
/// A [`TypewriterClock`](crate::TypewriterClock) obeys three names: `pause`, whose value is seconds,
/// `speed`, whose value multiplies the pace, and `event`, whose value is the event's name.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Tag {
    /// Its name, in lower case.
    pub name: String,
    /// Its value, which may be empty.
    pub value: String,
    /// The bytes that it marks. It is empty for a tag that marks only a place.
    pub range: Range<usize>,
}
