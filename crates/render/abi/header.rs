//! A header: how one text's plane reaches one target, in this frame.

use bytemuck::{Pod, Zeroable};
use curvetext_mesh::Texel;
use glam::{Mat4, Vec2, Vec4};

/// The length of a whole header. A text's paint follows it.
pub(crate) const HEADER_TEXELS: u32 = 9;

/// Each field is one texel.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Header {
    /// The columns of the matrix from the plane to clip space.
    pub(crate) matrix_x: Vec4,
    pub(crate) matrix_y: Vec4,
    pub(crate) matrix_w: Vec4,
    /// Half the target's width and height; the size of a pixel on the plane at which the text has
    /// faded away; and 1 to keep only what faces the eye, -1 for the opposite, or 0 for both.
    pub(crate) view: Vec4,
    /// A text that is neither clipped nor curved, and has no paint, needs nothing from here on.
    pub(crate) matrix_z: Vec4,
    /// In the target's pixels.
    pub(crate) screen_clip: [f32; 4],
    pub(crate) plane_clip: [f32; 4],
    /// The grid's corner, and its cells for each unit of the plane.
    pub(crate) grid_frame: [Vec2; 2],
    /// The grid's cells across and down, and the address of its nodes.
    pub(crate) grid_cells: Texel,
}

impl Header {
    /// Its texels: all of them, or only those that every text needs.
    #[inline]
    pub(crate) fn texels(&self, is_whole: bool) -> &[Texel] {
        let texels: &[Texel; HEADER_TEXELS as usize] = bytemuck::cast_ref(self);
        &texels[..if is_whole {
            texels.len()
        } else {
            std::mem::offset_of!(Self, matrix_z) / size_of::<Texel>()
        }]
    }

    /// Makes it lead to a target of `size` pixels, in which the view's corner is at `offset`.
    pub(crate) fn retarget(&mut self, size: Vec2, offset: Vec2) {
        let view_size = 2.0 * Vec2::new(self.view.x, self.view.y);
        let shift = ((view_size + 2.0 * offset) / size - 1.0) * Vec2::new(1.0, -1.0);
        let to_target = Mat4::from_translation(shift.extend(0.0))
            * Mat4::from_scale((view_size / size).extend(1.0));
        for column in [
            &mut self.matrix_x,
            &mut self.matrix_y,
            &mut self.matrix_z,
            &mut self.matrix_w,
        ] {
            *column = to_target * *column;
        }
        (self.view.x, self.view.y) = (size / 2.0).into();
    }
}
