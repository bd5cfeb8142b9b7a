//! Takes a frame's own GPU work to the caller's encoder, or else straight to the queue.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::device::Gpu;
use super::submission::Fate;

pub(crate) struct Recorder<'a>(pub(crate) Option<&'a mut wgpu::CommandEncoder>);

/// Notes that commands were recorded for something, and that the caller then dropped them.
#[derive(Clone, Default)]
pub(crate) struct Loss(Arc<AtomicBool>);

impl Loss {
    pub(crate) fn has_happened(&self) -> bool {
        self.0.load(Ordering::Acquire)
    }
}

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

    /// Has `loss` happen if what is recorded is never submitted.
    pub(crate) fn watch(&self, gpu: &Gpu, loss: &Loss) {
        if let Some(encoder) = &self.0 {
            let loss = loss.clone();
            gpu.watcher.watch_encoder(encoder, move |fate| {
                if fate == Fate::Dropped {
                    loss.0.store(true, Ordering::Release);
                }
            });
        }
    }
}
