//! What a material needs to know of a text. It lies just before the text's header.

use bytemuck::{Pod, Zeroable};
use curvetext_mesh::Texel;
use glam::{Mat4, Vec2, Vec4};

pub(crate) const SHADING_TEXELS: usize = 9;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Shading {
    pub(crate) to_world: Mat4,
    /// The corner of the text's box, and one over its size.
    pub(crate) to_box: [Vec2; 2],
    /// The eye's position and 1, or the direction towards it and 0.
    pub(crate) eye: Vec4,
    /// The direction towards the built-in light, and the strength of its highlight.
    pub(crate) to_light: Vec4,
    /// Its colour in linear light, and the exponent of its highlight.
    pub(crate) light: Vec4,
    pub(crate) ambient: Vec4,
}

impl Shading {
    pub(crate) fn texels(&self) -> &[Texel; SHADING_TEXELS] {
        bytemuck::cast_ref(self)
    }
}
