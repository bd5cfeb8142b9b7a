//! The pieces of a screen stroke, as they lie among the meshes.

use bytemuck::{Pod, Zeroable};

#[cfg(all(test, not(wgpu31)))]
pub(crate) const PIECE_TEXELS: u32 = 5;

/// A gently bent cubic, in ems.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct StrokePiece {
    pub(crate) points: [[f32; 2]; 4],
    /// At its start and at its end, and then two spare values.
    pub(crate) widths_px: [f32; 4],
    /// The joint at each end and the stroke's direction there, which the next piece has too. The
    /// direction is zero at a corner or an open end, where the piece has a round cap.
    pub(crate) start: [f32; 4],
    pub(crate) end: [f32; 4],
}
