//! Breaks a shaped text into lines, and puts each one's units in the order that they are seen.
//!
//! In: a shaped text and a width. Out: one [`compose::Composed`] line after another. Lengths are those
//! before any shrinking. It may use `fonts` and `shaped`.

mod additions;
mod aside;
mod bidi;
mod breaking;
pub(crate) mod compose;
pub(crate) mod fitting;
pub(crate) mod formats;
mod height;
mod numbering;
pub(crate) mod spacing;
mod tabs;
