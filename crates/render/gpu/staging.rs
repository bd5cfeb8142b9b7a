//! Uploads any number of images through one buffer.

use glam::{UVec2, UVec3};

use super::device::{Gpu, corner, extent, texel_bytes};
use super::recorder::Recorder;
use crate::math::convert::index;

/// Texels in tightly packed rows, and where they go in an [`Upload`].
pub(crate) struct Patch<'a> {
    pub(crate) origin: UVec2,
    pub(crate) size: UVec2,
    pub(crate) bytes: &'a [u8],
}

/// One copy to a box of a texture. What no patch covers is cleared.
pub(crate) struct Upload<'a> {
    pub(crate) texture: &'a wgpu::Texture,
    pub(crate) origin: UVec3,
    pub(crate) size: UVec2,
    pub(crate) patches: Vec<Patch<'a>>,
}

impl Upload<'_> {
    fn texel_bytes(&self) -> usize {
        texel_bytes(self.texture.format())
    }

    pub(crate) fn bytes(&self) -> usize {
        self.size.element_product() as usize * self.texel_bytes()
    }

    fn stride(&self) -> usize {
        (self.size.x as usize * self.texel_bytes())
            .next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT as usize)
    }

    fn staged_bytes(&self) -> usize {
        /// Direct3D 12 copies once more from an offset that is no multiple of this.
        const ALIGNMENT: usize = 512;
        (self.stride() * self.size.y as usize).next_multiple_of(ALIGNMENT)
    }
}

/// Records the uploads, in order with the recorder's other commands.
pub(crate) fn upload(gpu: &Gpu, recorder: &mut Recorder<'_>, mut uploads: &[Upload<'_>]) {
    /// Every device can make a buffer of this size. Only a huge first frame needs a second.
    const MAX_BYTES: usize = 128 << 20;
    while !uploads.is_empty() {
        let (mut count, mut bytes) = (0, 0);
        while count < uploads.len() && bytes < MAX_BYTES {
            bytes += uploads[count].staged_bytes();
            count += 1;
        }
        let some;
        (some, uploads) = uploads.split_at(count);
        let buffer = stage(gpu, some, bytes);
        recorder.record(gpu, |encoder| {
            let mut offset = 0;
            for upload in some {
                let layout = wgpu::TexelCopyBufferLayout {
                    offset: offset as u64,
                    bytes_per_row: Some(index(upload.stride())),
                    rows_per_image: None,
                };
                encoder.copy_buffer_to_texture(
                    wgpu::TexelCopyBufferInfo {
                        buffer: &buffer,
                        layout,
                    },
                    corner(upload.texture, upload.origin),
                    extent(upload.size.extend(1)),
                );
                offset += upload.staged_bytes();
            }
        });
    }
}

fn stage(gpu: &Gpu, uploads: &[Upload<'_>], bytes: usize) -> wgpu::Buffer {
    let buffer = gpu.device.create_buffer(&wgpu::BufferDescriptor {
        label: Some("curvetext tiles"),
        size: bytes as u64,
        usage: wgpu::BufferUsages::MAP_WRITE | wgpu::BufferUsages::COPY_SRC,
        mapped_at_creation: true,
    });
    // A buffer that the device could not make is reported when it is copied from.
    if let Ok(mut mapped) = buffer.get_mapped_range_mut(..) {
        let mut offset = 0;
        for upload in uploads {
            let (texel, stride) = (upload.texel_bytes(), upload.stride());
            for patch in &upload.patches {
                let rows = patch.bytes.chunks_exact(patch.size.x as usize * texel);
                for (y, row) in (patch.origin.y as usize..).zip(rows) {
                    let start = offset + y * stride + patch.origin.x as usize * texel;
                    mapped.slice(start..start + row.len()).copy_from_slice(row);
                }
            }
            offset += upload.staged_bytes();
        }
    }
    buffer.unmap();
    buffer
}
