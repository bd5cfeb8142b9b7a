//! A record: where one picture is on its text plane, and which tile or mesh shows it.

use curvetext_mesh::{ResidentMesh, Texel};
use glam::{Affine2, UVec2};

/// The texels of each of a record's two halves.
pub(crate) const MAP_TEXELS: usize = 2;

pub(crate) const RECORD_TEXELS: u32 = 4;

/// A word holds two numbers of this many bits, and then one of 8 bits.
pub(crate) const PAIR_BITS: u32 = 12;

/// The most pages that a record can tell apart.
pub(crate) const MAX_PAGES: u32 = 1 << (u32::BITS - 2 * PAIR_BITS);

#[derive(Clone, Copy)]
pub(crate) struct Record {
    /// From ems for a mesh, or from the unit square for a quad.
    pub(crate) to_plane: Affine2,
    /// The words of [`mesh_source`] or of [`tile_source`].
    pub(crate) source: [u32; 2],
    pub(crate) to_brush: Affine2,
    /// The brush's distance from the text's header.
    pub(crate) brush: u32,
    /// How many cells a quad is cut into, each way.
    pub(crate) cells: UVec2,
}

fn pack_triple(pair: UVec2, last: u32) -> u32 {
    pair.x | pair.y << PAIR_BITS | last << (2 * PAIR_BITS)
}

/// The addresses of a mesh, and of its triangles.
pub(crate) fn mesh_source(mesh: &ResidentMesh) -> [u32; 2] {
    [
        mesh.texels.start,
        mesh.texels.start + mesh.info.triangles_at(),
    ]
}

/// A tile's first texel with its page, and its last texel with its level. The level is the byte at
/// which a distance tile has the edge of the ink.
pub(crate) fn tile_source(page: u32, origin: UVec2, size: UVec2, level: u8) -> [u32; 2] {
    [
        pack_triple(origin, page),
        pack_triple(origin + size - 1, level.into()),
    ]
}

impl Record {
    #[inline]
    pub(crate) fn texels(&self) -> [Texel; RECORD_TEXELS as usize] {
        let map = |map: &Affine2, [first, second]: [u32; 2]| -> [Texel; MAP_TEXELS] {
            let [a, b, c, d, x, y] = map.to_cols_array().map(f32::to_bits);
            [[x, y, a, b], [c, d, first, second]]
        };
        bytemuck::cast([
            map(&self.to_plane, self.source),
            map(&self.to_brush, [self.brush, pack_triple(self.cells, 0)]),
        ])
    }
}
