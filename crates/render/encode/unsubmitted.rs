//! Knows whether commands that a renderer has recorded are still to be submitted.
//!
//! The queue's writes run before all commands that are submitted later. So until then, nothing that
//! those commands read may be written again: neither the renderer's tables nor the atlas's room.

use std::sync::{Arc, Mutex, PoisonError, Weak};

use crate::atlas::build::Lease;
use crate::gpu::device::buffer;

/// Leases that last until some commands are submitted, or dropped.
type Kept = Mutex<Vec<Lease>>;

pub(crate) struct Unsubmitted {
    /// `None` under WebGPU, which would tell of a submission only some frames later.
    device: Option<wgpu::Device>,
    held: Mutex<Weak<Kept>>,
}

/// Asks an encoder or a pass to map a buffer when it is submitted, and to keep something until then.
pub(crate) struct Marker(wgpu::Buffer, Arc<Kept>);

impl Marker {
    pub(crate) fn put_in_pass(self, pass: &wgpu::RenderPass<'_>) {
        let Self(buffer, held) = self;
        pass.map_buffer_on_submit(&buffer, wgpu::MapMode::Write, .., move |_| drop(held));
    }

    pub(crate) fn put_in_encoder(self, encoder: &wgpu::CommandEncoder) {
        let Self(buffer, held) = self;
        encoder.map_buffer_on_submit(&buffer, wgpu::MapMode::Write, .., move |_| drop(held));
    }
}

impl Unsubmitted {
    pub(crate) fn new(device: &wgpu::Device, backend: wgpu::Backend) -> Self {
        Self {
            device: (backend != wgpu::Backend::BrowserWebGpu).then(|| device.clone()),
            held: Mutex::default(),
        }
    }

    /// A marker for new commands, unless earlier ones still wait.
    ///
    /// wgpu has no call that tells of a submission, but it can map a buffer at that moment. Nobody
    /// else holds this buffer, so it is dropped there and then, and that ends the mapping at once.
    pub(crate) fn marker(&self) -> Option<Marker> {
        let mut current = self.held.lock().unwrap_or_else(PoisonError::into_inner);
        let device = self
            .device
            .as_ref()
            .filter(|_| current.strong_count() == 0)?;
        let held = Arc::default();
        *current = Arc::downgrade(&held);
        Some(Marker(
            buffer(
                device,
                "curvetext marker",
                size_of::<u64>(),
                wgpu::BufferUsages::MAP_WRITE,
            ),
            held,
        ))
    }

    /// Keeps leases until the commands that wait are submitted. Returns whether any do.
    pub(crate) fn hold(&mut self, leases: impl Iterator<Item = Lease>) -> bool {
        let held = self
            .held
            .get_mut()
            .unwrap_or_else(PoisonError::into_inner)
            .upgrade();
        held.inspect(|held| {
            held.lock()
                .unwrap_or_else(PoisonError::into_inner)
                .extend(leases)
        })
        .is_some()
    }

    /// Stops watching the commands that wait. What they hold stays held.
    pub(crate) fn forget(&mut self) {
        self.held = Mutex::default();
    }
}
