//! What a renderer keeps of its draws from one frame to the next.
//!
//! In: a frame's draws. Each is matched with a retained draw and culled; each picture in view is
//! given a representation, and that is leased from the atlas. Out: records, and for each group in
//! view the spans to draw. It may use every folder but `encode`. Only `cache` and `resident` touch
//! the atlas, so the decisions can be tested without a device.

pub(crate) mod cache;
mod choice;
pub(crate) mod draw;
mod handover;
mod matching;
mod motion;
pub(crate) mod records;
pub(crate) mod resident;
pub(crate) mod scale;
pub(crate) mod slide;
mod snapping;
pub(crate) mod span;
#[cfg(test)]
pub(crate) mod tests;
pub(crate) mod viewing;
