//! Takes a frame's own GPU work to the caller's encoder, or else straight to the queue.

use glam::{UVec2, UVec3};

use super::device::{Gpu, buffer, corner, extent, texel_bytes};

pub(crate) struct Recorder<'a>(pub(crate) Option<&'a mut wgpu::CommandEncoder>);

impl Recorder<'_> {
    /// Records commands, which run after all that this has been given before.
    pub(crate) fn record(&mut self, gpu: &Gpu, commands: impl FnOnce(&mut wgpu::CommandEncoder)) {
        if let Some(encoder) = &mut self.0 {
            return commands(encoder);
        }
        let mut encoder = gpu
            .device
            .create_command_encoder(&wgpu::CommandEncoderDescriptor {
                label: Some("curvetext"),
            });
        commands(&mut encoder);
        gpu.queue.submit([encoder.finish()]);
    }

    /// Uploads tightly packed rows, in order with the commands. The queue's own writes would run
    /// before everything in the caller's encoder.
    pub(crate) fn write(
        &mut self,
        gpu: &Gpu,
        texture: &wgpu::Texture,
        origin: UVec3,
        size: UVec2,
        bytes: &[u8],
    ) {
        let Some(encoder) = &mut self.0 else {
            return gpu.write(texture, origin, size, bytes);
        };
        let row = size.x as usize * texel_bytes(texture.format());
        let stride = row.next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT as usize);
        let mut padded = vec![0; stride * size.y as usize];
        for (to, from) in padded.chunks_exact_mut(stride).zip(bytes.chunks_exact(row)) {
            to[..row].copy_from_slice(from);
        }
        let staging = buffer(
            &gpu.device,
            "curvetext tile",
            padded.len(),
            wgpu::BufferUsages::COPY_SRC | wgpu::BufferUsages::COPY_DST,
        );
        gpu.queue.write_buffer(&staging, 0, &padded);
        let layout = wgpu::TexelCopyBufferLayout {
            offset: 0,
            bytes_per_row: u32::try_from(stride).ok(),
            rows_per_image: None,
        };
        encoder.copy_buffer_to_texture(
            wgpu::TexelCopyBufferInfo {
                buffer: &staging,
                layout,
            },
            corner(texture, origin),
            extent(size.extend(1)),
        );
    }
}
