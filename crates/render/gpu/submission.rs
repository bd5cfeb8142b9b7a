//! Tells when the caller submits its commands, or drops them.
//!
//! wgpu has no call for that, but it can be asked to map a buffer at the moment of submission. A
//! buffer that is mapped already refuses there and then, with no word to the device.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fate {
    Submitted,
    Dropped,
}

#[derive(Clone)]
pub(crate) struct Watcher(wgpu::Buffer);

/// Reports a fate when it is dropped, whether wgpu has called for it or not.
struct Report<F: FnOnce(Fate)> {
    fate: Fate,
    then: Option<F>,
}

impl<F: FnOnce(Fate)> Drop for Report<F> {
    fn drop(&mut self) {
        if let Some(then) = self.then.take() {
            then(self.fate);
        }
    }
}

fn callback<F: FnOnce(Fate)>(then: F) -> impl FnOnce(Result<(), wgpu::BufferAsyncError>) {
    let report = Report {
        fate: Fate::Dropped,
        then: Some(then),
    };
    move |_| {
        let mut report = report;
        report.fate = Fate::Submitted;
    }
}

impl Watcher {
    pub(crate) fn new(device: &wgpu::Device) -> Self {
        Self(device.create_buffer(&wgpu::BufferDescriptor {
            label: Some("curvetext watcher"),
            size: wgpu::MAP_ALIGNMENT,
            usage: wgpu::BufferUsages::MAP_WRITE,
            mapped_at_creation: true,
        }))
    }

    pub(crate) fn watch_encoder(
        &self,
        encoder: &wgpu::CommandEncoder,
        then: impl FnOnce(Fate) + wgpu::WasmNotSend + 'static,
    ) {
        encoder.map_buffer_on_submit(&self.0, wgpu::MapMode::Write, .., callback(then));
    }

    pub(crate) fn watch_pass(
        &self,
        pass: &wgpu::RenderPass<'_>,
        then: impl FnOnce(Fate) + wgpu::WasmNotSend + 'static,
    ) {
        pass.map_buffer_on_submit(&self.0, wgpu::MapMode::Write, .., callback(then));
    }
}
