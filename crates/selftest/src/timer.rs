//! Times a pass on the GPU, where the device has timestamps.

use curvetext::wgpu::{self, BufferUsages};

const BYTES: u64 = 2 * wgpu::QUERY_SIZE as u64;

pub(crate) struct Timer {
    queries: wgpu::QuerySet,
    resolved: wgpu::Buffer,
    readable: wgpu::Buffer,
}

impl Timer {
    pub(crate) fn new(device: &wgpu::Device) -> Option<Self> {
        if !device.features().contains(wgpu::Features::TIMESTAMP_QUERY) {
            return None;
        }
        let label = Some("curvetext timestamps");
        let buffer = |usage| {
            device.create_buffer(&wgpu::BufferDescriptor {
                label,
                size: BYTES,
                usage,
                mapped_at_creation: false,
            })
        };
        Some(Self {
            queries: device.create_query_set(&wgpu::QuerySetDescriptor {
                label,
                ty: wgpu::QueryType::Timestamp,
                count: 2,
            }),
            resolved: buffer(BufferUsages::QUERY_RESOLVE | BufferUsages::COPY_SRC),
            readable: buffer(BufferUsages::MAP_READ | BufferUsages::COPY_DST),
        })
    }

    pub(crate) fn writes(&self) -> wgpu::RenderPassTimestampWrites<'_> {
        wgpu::RenderPassTimestampWrites {
            query_set: &self.queries,
            beginning_of_pass_write_index: Some(0),
            end_of_pass_write_index: Some(1),
        }
    }

    /// The time of the last pass that was submitted with [`writes`](Self::writes).
    pub(crate) async fn milliseconds(
        &self,
        device: &wgpu::Device,
        queue: &wgpu::Queue,
    ) -> Option<f64> {
        let mut encoder = device.create_command_encoder(&Default::default());
        encoder.resolve_query_set(&self.queries, 0..2, &self.resolved, 0);
        encoder.copy_buffer_to_buffer(&self.resolved, 0, &self.readable, 0, BYTES);
        let (sender, mapped) = futures_channel::oneshot::channel();
        encoder.map_buffer_on_submit(&self.readable, wgpu::MapMode::Read, .., |outcome| {
            // Nobody listens once the test has been given up.
            let _ = sender.send(outcome);
        });
        queue.submit([encoder.finish()]);
        device.poll(wgpu::PollType::wait_indefinitely()).ok()?;
        mapped.await.ok()?.ok()?;
        let bytes = self.readable.get_mapped_range(..).ok()?.to_vec();
        self.readable.unmap();
        let [start, end] = [0, 1].map(|number| u64::from_le_bytes(bytes.as_chunks().0[number]));
        Some(end.checked_sub(start)? as f64 * f64::from(queue.get_timestamp_period()) / 1e6)
    }
}
