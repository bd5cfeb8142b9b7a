//! Chooses the face that draws each grapheme cluster.
//!
//! In: a text's styles. Out: faces, each at its size and axis position and ready for the shaper. It
//! may use `style`, `text` and `error`.

mod computed;
pub(crate) mod coverage;
pub(crate) mod face;
mod matching;
mod ranking;
pub(crate) mod selector;
pub(crate) mod system;
