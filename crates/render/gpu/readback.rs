//! Reads a texture back from the device.

use std::sync::{Arc, Mutex, PoisonError};
use std::task::{Poll, Waker};

use super::device::{buffer, texel_bytes};
use super::errors::ErrorScope;
use crate::math::convert::index;

/// Waits for the queue's work, and joins what `convert` makes of each row's bytes.
pub(crate) async fn read_rows<T>(
    device: &wgpu::Device,
    queue: &wgpu::Queue,
    texture: &wgpu::Texture,
    convert: impl Fn(&[u8]) -> Vec<T>,
) -> Result<Vec<T>, String> {
    const LABEL: &str = "curvetext read-back";
    let row_bytes = texture.width() as usize * texel_bytes(texture.format());
    let stride = row_bytes.next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT as usize);
    let (verdict, buffer, mapping) = {
        let scope = ErrorScope::new(device);
        let usage = wgpu::BufferUsages::COPY_DST | wgpu::BufferUsages::MAP_READ;
        let buffer = buffer(device, LABEL, stride * texture.height() as usize, usage);
        let mut encoder =
            device.create_command_encoder(&wgpu::CommandEncoderDescriptor { label: Some(LABEL) });
        let layout = wgpu::TexelCopyBufferLayout {
            offset: 0,
            bytes_per_row: Some(index(stride)),
            rows_per_image: None,
        };
        encoder.copy_texture_to_buffer(
            texture.as_image_copy(),
            wgpu::TexelCopyBufferInfo {
                buffer: &buffer,
                layout,
            },
            texture.size(),
        );
        queue.submit([encoder.finish()]);
        let mapping = map(&buffer);
        (scope.end(), buffer, mapping)
    };
    verdict.wait().await?;
    device
        .poll(wgpu::PollType::wait_indefinitely())
        .map_err(|error| error.to_string())?;
    mapping.await.map_err(|error| error.to_string())?;
    let bytes = buffer
        .get_mapped_range(..)
        .map_err(|error| error.to_string())?;
    Ok(bytes
        .chunks_exact(stride)
        .flat_map(|row| convert(&row[..row_bytes]))
        .collect())
}

/// Starts to map a buffer for reading. The future ends when that has worked or failed.
fn map(buffer: &wgpu::Buffer) -> impl Future<Output = Result<(), wgpu::BufferAsyncError>> + use<> {
    let shared = Arc::new(Mutex::new((None, Waker::noop().clone())));
    let sender = shared.clone();
    buffer.map_async(wgpu::MapMode::Read, .., move |outcome| {
        let mut state = sender.lock().unwrap_or_else(PoisonError::into_inner);
        state.0 = Some(outcome);
        state.1.wake_by_ref();
    });
    std::future::poll_fn(move |context| {
        let mut state = shared.lock().unwrap_or_else(PoisonError::into_inner);
        state.1.clone_from(context.waker());
        state.0.take().map_or(Poll::Pending, Poll::Ready)
    })
}
