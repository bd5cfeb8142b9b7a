//! Breaks a shaped text into lines, and puts each one's units in the order that they are seen.
//!
//! In: a shaped text and a width. Out: one [`Composed`] line after another. Lengths are those before
//! any shrinking. It may use `fonts` and `shaped`.
//!
//! Parley's line breaker is not used, since it cannot shape a line again, show a hyphen, or give
//! each paragraph its own direction and each line its own tab stops.

mod bidi;
mod breaking;
pub(crate) mod compose;
pub(crate) mod fitting;
mod height;
pub(crate) mod spacing;
