//! The one device that all renderers use, and what each must be able to do.

use anyhow::Result;
use curvetext::wgpu;

use crate::scenes::{HEIGHT, Place, WIDTH};

/// Vello can write only this format.
pub const FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba8Unorm;

pub struct Gpu {
    pub adapter: wgpu::AdapterInfo,
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    pub texture: wgpu::Texture,
    pub view: wgpu::TextureView,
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
        let descriptor = wgpu::DeviceDescriptor {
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
            device,
            queue,
            texture,
        })
    }

    /// Submits one pass that clears the target.
    pub fn pass(&self, record: impl FnOnce(&mut wgpu::RenderPass<'_>) -> Result<()>) -> Result<()> {
        let mut encoder = self.device.create_command_encoder(&Default::default());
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
        self.queue.submit([encoder.finish()]);
        Ok(())
    }

    pub fn wait(&self) -> Result<()> {
        self.device.poll(wgpu::PollType::wait_indefinitely())?;
        Ok(())
    }
}
