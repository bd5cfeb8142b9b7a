//! What Rust and WGSL share.

pub(crate) mod brush;
