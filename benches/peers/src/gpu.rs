//! The one device that all renderers use, and what each must be able to do.

use anyhow::Result;
use curvetext::wgpu;

use crate::clock::Clock;
use crate::scenes::{HEIGHT, Place, WIDTH};

/// Vello can write only this format.
pub const FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba8Unorm;

pub struct Gpu {
    pub adapter: wgpu::AdapterInfo,
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    pub texture: wgpu::Texture,
    pub view: wgpu::TextureView,
    /// `None` if the adapter has no timestamps.
    clock: Option<Clock>,
}

/// A renderer with a scene loaded. Shaping happens in the constructor and `set_text`, untimed.
pub trait Peer {
    fn set_text(&mut self, index: usize, text: &str) -> Result<()>;

    /// Moves on by a frame, which it may not be asked to draw.
    fn advance(&mut self) {}

    /// Empties the glyph caches, and leaves the pipelines built.
    fn chill(&mut self, gpu: &Gpu) -> Result<()>;

    fn prepare(&mut self, gpu: &Gpu, places: &[Place]) -> Result<()>;

    /// Submits white text on a black target. In a still scene it is called again with no `prepare`.
    fn draw(&mut self, gpu: &Gpu) -> Result<()>;

    /// The counts of its last `prepare`, if it gives any.
    fn stats(&self) -> Option<curvetext::FrameStats> {
        None
    }
}

impl Gpu {
    pub fn new() -> Result<Self> {
        let instance =
            wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
        let options = wgpu::RequestAdapterOptions {
            power_preference: wgpu::PowerPreference::HighPerformance,
            ..Default::default()
        };
        let adapter = pollster::block_on(instance.request_adapter(&options))?;
        let timestamps = adapter.features() & wgpu::Features::TIMESTAMP_QUERY;
        let descriptor = wgpu::DeviceDescriptor {
            required_features: timestamps,
            required_limits: adapter.limits(),
            ..Default::default()
        };
        let (device, queue) = pollster::block_on(adapter.request_device(&descriptor))?;
        let texture = device.create_texture(&wgpu::TextureDescriptor {
            label: Some("target"),
            size: wgpu::Extent3d {
                width: WIDTH,
                height: HEIGHT,
                depth_or_array_layers: 1,
            },
            mip_level_count: 1,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format: FORMAT,
            usage: wgpu::TextureUsages::RENDER_ATTACHMENT
                | wgpu::TextureUsages::STORAGE_BINDING
                | wgpu::TextureUsages::COPY_SRC,
            view_formats: &[],
        });
        Ok(Self {
            adapter: adapter.get_info(),
            view: texture.create_view(&Default::default()),
            clock: (!timestamps.is_empty()).then(|| Clock::new(&device)),
            device,
            queue,
            texture,
        })
    }

    /// An encoder for all of a frame's commands.
    pub fn begin_frame(&self) -> wgpu::CommandEncoder {
        let mut encoder = self.device.create_command_encoder(&Default::default());
        if let Some(clock) = &self.clock {
            clock.start(&mut encoder);
        }
        encoder
    }

    pub fn end_frame(&self, mut encoder: wgpu::CommandEncoder) {
        if let Some(clock) = &self.clock {
            clock.stop(&mut encoder);
        }
        self.queue.submit([encoder.finish()]);
    }

    /// The GPU's time for the frame that has ended since the last call, if any has.
    pub fn take_milliseconds(&self) -> Result<Option<f64>> {
        self.clock
            .as_ref()
            .map_or(Ok(None), |clock| clock.take(&self.device, &self.queue))
    }

    /// Submits a frame of one pass that clears the target.
    pub fn pass(&self, record: impl FnOnce(&mut wgpu::RenderPass<'_>) -> Result<()>) -> Result<()> {
        self.end_with_pass(self.begin_frame(), record)
    }

    /// Ends a frame with such a pass.
    pub fn end_with_pass(
        &self,
        mut encoder: wgpu::CommandEncoder,
        record: impl FnOnce(&mut wgpu::RenderPass<'_>) -> Result<()>,
    ) -> Result<()> {
        let ops = wgpu::Operations {
            load: wgpu::LoadOp::Clear(wgpu::Color::BLACK),
            store: wgpu::StoreOp::Store,
        };
        record(&mut encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view: &self.view,
                depth_slice: None,
                resolve_target: None,
                ops,
            })],
            ..Default::default()
        }))?;
        self.end_frame(encoder);
        Ok(())
    }

    pub fn wait(&self) -> Result<()> {
        self.device.poll(wgpu::PollType::wait_indefinitely())?;
        Ok(())
    }
}
