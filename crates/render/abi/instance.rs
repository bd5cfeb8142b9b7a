//! The entries of the vertex buffer.

use bytemuck::{Pod, Zeroable};
use glam::Vec4;

use super::variant::Features;

/// How many quads one instance can draw.
pub(crate) const QUADS_PER_INSTANCE: u32 = 8;

/// How many triangles one instance can draw. They have as many vertices as its quads would.
pub(crate) const TRIANGLES_PER_INSTANCE: u32 = 2 * QUADS_PER_INSTANCE;

/// The low bits of an instance's third word, which hold its count. Its features are above them.
pub(crate) const COUNT_BITS: u32 = 8;

/// A few quads, or a few triangles of one mesh.
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Instance {
    /// The address of the first record; the first quad, cell or triangle; the count with the
    /// features; and the address of the text's header.
    pub(crate) words: [u32; 4],
    /// Premultiplied, in the target's colour space.
    pub(crate) color: [f32; 4],
}

impl Instance {
    pub(crate) const LAYOUT: wgpu::VertexBufferLayout<'static> = wgpu::VertexBufferLayout {
        array_stride: size_of::<Self>() as u64,
        step_mode: wgpu::VertexStepMode::Instance,
        attributes: &wgpu::vertex_attr_array![0 => Uint32x4, 1 => Float32x4],
    };

    pub(crate) fn header(&self) -> u32 {
        self.words[3]
    }

    /// How many vertices it draws.
    pub(crate) fn vertex_count(&self) -> u32 {
        let features = Features::from_bits_retain(self.words[2] >> COUNT_BITS);
        let count = self.words[2] % (1 << COUNT_BITS);
        count * if features.has_triangles() { 3 } else { 6 }
    }

    #[inline]
    pub(crate) fn new(
        header: u32,
        record: u32,
        [first, count]: [u32; 2],
        features: Features,
        color: Vec4,
    ) -> Self {
        Self {
            words: [record, first, count | features.bits() << COUNT_BITS, header],
            color: color.to_array(),
        }
    }
}
