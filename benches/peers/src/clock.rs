//! Times a frame's commands on the GPU.

use std::cell::Cell;

use anyhow::Result;
use curvetext::wgpu::{self, BufferUsages as Usages};

pub struct Clock {
    stamps: wgpu::QuerySet,
    /// The stamps are resolved into the first, and read from the second.
    buffers: [wgpu::Buffer; 2],
    has_reading: Cell<bool>,
}

impl Clock {
    pub fn new(device: &wgpu::Device) -> Self {
        let usages = [
            Usages::QUERY_RESOLVE | Usages::COPY_SRC,
            Usages::MAP_READ | Usages::COPY_DST,
        ];
        let descriptor = |usage| wgpu::BufferDescriptor {
            label: None,
            size: size_of::<[u64; 2]>() as u64,
            usage,
            mapped_at_creation: false,
        };
        Self {
            stamps: device.create_query_set(&wgpu::QuerySetDescriptor {
                label: None,
                ty: wgpu::QueryType::Timestamp,
                count: 2,
            }),
            buffers: usages.map(|usage| device.create_buffer(&descriptor(usage))),
            has_reading: Cell::new(false),
        }
    }

    /// Every adapter with timestamps can write them around a pass, though not all can between passes.
    fn stamp(&self, encoder: &mut wgpu::CommandEncoder, number: u32) {
        encoder.begin_compute_pass(&wgpu::ComputePassDescriptor {
            label: None,
            timestamp_writes: Some(wgpu::ComputePassTimestampWrites {
                query_set: &self.stamps,
                beginning_of_pass_write_index: None,
                end_of_pass_write_index: Some(number),
            }),
        });
    }

    pub fn start(&self, encoder: &mut wgpu::CommandEncoder) {
        self.stamp(encoder, 0);
    }

    pub fn stop(&self, encoder: &mut wgpu::CommandEncoder) {
        self.stamp(encoder, 1);
        self.has_reading.set(true);
    }

    /// The milliseconds between the last start and stop, if there have been any since the last call.
    pub fn take(&self, device: &wgpu::Device, queue: &wgpu::Queue) -> Result<Option<f64>> {
        if !self.has_reading.take() {
            return Ok(None);
        }
        let ([resolved, readable], mut encoder) = (
            &self.buffers,
            device.create_command_encoder(&Default::default()),
        );
        encoder.resolve_query_set(&self.stamps, 0..2, resolved, 0);
        encoder.copy_buffer_to_buffer(resolved, 0, readable, 0, None);
        encoder.map_buffer_on_submit(readable, wgpu::MapMode::Read, .., drop);
        queue.submit([encoder.finish()]);
        device.poll(wgpu::PollType::wait_indefinitely())?;
        let stamps = u128::from_le_bytes(readable.get_mapped_range(..)?[..].try_into()?);
        readable.unmap();
        let ticks = ((stamps >> 64) as u64).checked_sub(stamps as u64);
        Ok(ticks.map(|ticks| ticks as f64 * f64::from(queue.get_timestamp_period()) / 1e6))
    }
}
