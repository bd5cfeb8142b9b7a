//! Finds how finely a device's rasteriser places vertices.

use glam::UVec3;

use super::device::{begin_pass, texture};
use super::errors::ErrorScope;
use super::readback::read_rows;

/// How finely a rasteriser places vertices within a pixel. Direct3D demands eight bits, but Vulkan,
/// Metal and OpenGL allow four, and wgpu does not tell which a device has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum SubpixelGrid {
    /// Eight bits or more. The shortest shaders will do.
    Fine,
    /// Fewer. The shaders undo the rounding, which is right on any device and a little slower.
    Coarse,
}

impl SubpixelGrid {
    /// Draws a few pixels and reads them back. A device that fails counts as coarse.
    ///
    /// An [`Atlas`](crate::Atlas) does this by itself, except in a browser, where it cannot wait.
    /// There, await this and give the result to [`AtlasOptions::grid`](crate::AtlasOptions::grid). On
    /// WebGL 2, the instance must have been made with [`wgpu::GlFenceBehavior::AutoFinish`].
    pub async fn measure(device: &wgpu::Device, queue: &wgpu::Queue) -> Self {
        let scope = ErrorScope::new(device);
        let probe = draw_probe(device, queue);
        if scope.end().wait().await.is_err() {
            return Self::Coarse;
        }
        let reds = read_rows(device, queue, &probe, |row| vec![row[0], row[4], row[8]]).await;
        if reds == Ok(vec![0, 0, u8::MAX]) {
            Self::Fine
        } else {
            Self::Coarse
        }
    }

    /// The grid of a device whose caller has not stated it.
    pub(crate) fn of(device: &wgpu::Device, queue: &wgpu::Queue) -> Self {
        if is_known_to_be_fine(&device.adapter_info()) {
            Self::Fine
        } else if cfg!(target_family = "wasm") {
            Self::Coarse
        } else {
            pollster::block_on(Self::measure(device, queue))
        }
    }
}

fn is_known_to_be_fine(info: &wgpu::AdapterInfo) -> bool {
    const AMD: u32 = 0x1002;
    const NVIDIA: u32 = 0x10DE;
    /// wgpu gives this to Mesa's software drivers, but also to its OpenGL drivers for phones' GPUs.
    const MESA: u32 = 0x10005;
    info.backend == wgpu::Backend::Dx12
        || matches!(info.vendor, AMD | NVIDIA)
        || (info.vendor == MESA && info.device_type == wgpu::DeviceType::Cpu)
}

/// `shaders/probe/grid.wgsl` explains the picture.
fn draw_probe(device: &wgpu::Device, queue: &wgpu::Queue) -> wgpu::Texture {
    const LABEL: &str = "curvetext grid";
    const FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba8Unorm;
    let module = device.create_shader_module(wgpu::ShaderModuleDescriptor {
        label: Some(LABEL),
        source: wgpu::ShaderSource::Wgsl(crate::abi::source::GRID_PROBE.into()),
    });
    let pipeline = device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: Some(LABEL),
        layout: None,
        vertex: wgpu::VertexState {
            module: &module,
            entry_point: None,
            compilation_options: Default::default(),
            buffers: &[],
        },
        primitive: Default::default(),
        depth_stencil: None,
        multisample: Default::default(),
        fragment: Some(wgpu::FragmentState {
            module: &module,
            entry_point: None,
            compilation_options: Default::default(),
            targets: &[Some(FORMAT.into())],
        }),
        multiview_mask: None,
        cache: None,
    });
    let usage = wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::COPY_SRC;
    let probe = texture(device, LABEL, UVec3::new(4, 1, 1), FORMAT, usage);
    let mut encoder = device.create_command_encoder(&Default::default());
    let clear = wgpu::LoadOp::Clear(wgpu::Color::TRANSPARENT);
    let view = probe.create_view(&Default::default());
    let mut pass = begin_pass(&mut encoder, &view, clear, None);
    pass.set_pipeline(&pipeline);
    pass.draw(0..9, 0..1);
    drop(pass);
    queue.submit([encoder.finish()]);
    probe
}
