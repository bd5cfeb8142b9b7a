//! What lasts from frame to frame.

pub(crate) mod cache;
pub(crate) mod choice;
pub(crate) mod draw;
pub(crate) mod records;
pub(crate) mod resident;
