//! Draws into an image in memory, with no window.

use std::io::Write;
use std::path::Path;

use curvetext_outline::Color;
use glam::{UVec2, Vec4};

use crate::gpu::device::begin_pass;
use crate::math::color::premultiplied;
use crate::math::convert::byte;
use crate::{Atlas, Draw, PrepareOptions, Problem, Renderer, Target, View};

/// The longest side of an offscreen image, in pixels. A device may allow less.
pub const MAX_IMAGE_SIDE: u32 = 8_192;

const FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba8Unorm;

/// Why there is no image.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum OffscreenError {
    /// wgpu found neither a GPU nor a software driver.
    #[error(
        "no graphics adapter was found: install your GPU's Vulkan, Metal, DirectX 12 or OpenGL driver, or a \
         software one (on Debian and Ubuntu: apt install mesa-vulkan-drivers libvulkan1)"
    )]
    NoAdapter,
    /// The device could not be opened, or failed.
    #[error("the graphics device failed: {0}")]
    Device(String),
    /// The image has no pixels, or too many.
    #[error("the picture is {width}x{height}, but each side must be from 1 to {limit} pixels")]
    #[non_exhaustive]
    Size {
        /// The width asked for.
        width: u32,
        /// The height asked for.
        height: u32,
        /// The longest side that is allowed.
        limit: u32,
    },
}

/// A finished picture.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Image {
    /// Pixels across.
    pub width: u32,
    /// Pixels down.
    pub height: u32,
    /// sRGB with straight alpha, row by row from the top.
    pub pixels: Vec<[u8; 4]>,
    /// What had to be left out of it.
    pub problems: Vec<Problem>,
}

impl Image {
    /// Reads back an 8-bit RGBA or BGRA texture that holds premultiplied alpha and allows
    /// `COPY_SRC`, once the queue's work is done: a screenshot.
    pub fn from_texture(
        device: &wgpu::Device,
        queue: &wgpu::Queue,
        texture: &wgpu::Texture,
    ) -> Result<Self, OffscreenError> {
        use wgpu::TextureFormat::{Bgra8Unorm, Rgba8Unorm};
        let failed = |cause: &dyn std::fmt::Display| OffscreenError::Device(cause.to_string());
        let (width, height, format) = (
            texture.width(),
            texture.height(),
            texture.format().remove_srgb_suffix(),
        );
        if !matches!(format, Rgba8Unorm | Bgra8Unorm)
            || !texture.usage().contains(wgpu::TextureUsages::COPY_SRC)
        {
            return Err(failed(
                &"only an 8-bit RGBA or BGRA texture that allows COPY_SRC can be read",
            ));
        }
        let row_bytes = (4 * width).next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
        let buffer = device.create_buffer(&wgpu::BufferDescriptor {
            label: Some("curvetext read-back"),
            size: u64::from(row_bytes) * u64::from(height),
            usage: wgpu::BufferUsages::COPY_DST | wgpu::BufferUsages::MAP_READ,
            mapped_at_creation: false,
        });
        let mut encoder = device.create_command_encoder(&wgpu::CommandEncoderDescriptor {
            label: Some("curvetext read-back"),
        });
        let layout = wgpu::TexelCopyBufferLayout {
            offset: 0,
            bytes_per_row: Some(row_bytes),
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
        buffer.map_async(wgpu::MapMode::Read, .., drop);
        device
            .poll(wgpu::PollType::wait_indefinitely())
            .map_err(|error| failed(&error))?;
        let bytes = buffer
            .get_mapped_range(..)
            .map_err(|error| failed(&error))?;
        let is_srgb = texture.format().is_srgb();
        let convert = |&[a, g, c, alpha]: &[u8; 4]| {
            straighten(
                if format == Bgra8Unorm {
                    [c, g, a, alpha]
                } else {
                    [a, g, c, alpha]
                },
                is_srgb,
            )
        };
        let rows = bytes.chunks_exact(row_bytes as usize);
        let pixels = rows
            .flat_map(|row| row.as_chunks().0[..width as usize].iter().map(convert))
            .collect();
        Ok(Self {
            width,
            height,
            pixels,
            problems: Vec::new(),
        })
    }

    /// Encodes the picture as a PNG.
    pub fn write_png(&self, writer: impl Write) -> std::io::Result<()> {
        let mut encoder = png::Encoder::new(writer, self.width, self.height);
        encoder.set_color(png::ColorType::Rgba);
        encoder.set_source_srgb(png::SrgbRenderingIntent::Perceptual);
        let mut writer = encoder.write_header()?;
        writer.write_image_data(self.pixels.as_flattened())?;
        Ok(writer.finish()?)
    }

    /// Writes the picture to a PNG file.
    pub fn save_png(&self, path: impl AsRef<Path>) -> std::io::Result<()> {
        let mut bytes = Vec::new();
        self.write_png(&mut bytes)?;
        std::fs::write(path, bytes)
    }
}

/// Undoes premultiplication, which in an sRGB texture was done in linear light.
fn straighten(pixel: [u8; 4], is_srgb: bool) -> [u8; 4] {
    if matches!(pixel[3], 0 | 255) {
        return pixel;
    }
    let [r, g, b, a] = pixel;
    let color = Color::rgba8(r, g, b, a);
    let straight = Vec4::from(if is_srgb {
        color.to_linear()
    } else {
        color.to_array()
    }) / color.a;
    let encode = |c: f32| {
        if c <= 0.003_130_8 {
            12.92 * c
        } else {
            1.055 * c.powf(1.0 / 2.4) - 0.055
        }
    };
    let [r, g, b, _] = straight
        .to_array()
        .map(|c| byte(if is_srgb { encode(c) } else { c }));
    [r, g, b, a]
}

/// A device, an atlas and a renderer, for making pictures in one call.
#[derive(Debug)]
pub struct Offscreen {
    atlas: Atlas,
    renderer: Renderer,
}

impl Offscreen {
    /// Opens the best adapter. wgpu's environment variables, such as `WGPU_BACKEND`, apply.
    pub fn new() -> Result<Self, OffscreenError> {
        let instance =
            wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
        let options = wgpu::RequestAdapterOptions {
            power_preference: wgpu::PowerPreference::from_env().unwrap_or_default(),
            ..Default::default()
        };
        let adapter = pollster::block_on(instance.request_adapter(&options))
            .map_err(|_| OffscreenError::NoAdapter)?;
        let required_limits =
            wgpu::Limits::downlevel_webgl2_defaults().using_resolution(adapter.limits());
        let descriptor = wgpu::DeviceDescriptor {
            label: Some("curvetext"),
            required_limits,
            ..Default::default()
        };
        let (device, queue) = pollster::block_on(adapter.request_device(&descriptor))
            .map_err(|error| OffscreenError::Device(error.to_string()))?;
        Ok(Self::with_device(&device, &queue))
    }

    /// Uses a device that is already open.
    pub fn with_device(device: &wgpu::Device, queue: &wgpu::Queue) -> Self {
        let atlas = Atlas::new(device, queue);
        Self {
            renderer: Renderer::new(&atlas, Target::new(FORMAT)),
            atlas,
        }
    }

    /// The atlas, for its counters or to fill it ahead of time.
    pub fn atlas(&mut self) -> &mut Atlas {
        &mut self.atlas
    }

    /// Draws a picture of the view's size. Colours blend as sRGB-encoded values, as in a browser.
    /// For opaque text on a transparent background, alpha is the share of the pixel that is inked.
    /// The picture is complete, and does not depend on earlier ones.
    pub fn render<'a>(
        &mut self,
        view: &View,
        background: Color,
        draws: impl IntoIterator<Item = Draw<'a>>,
    ) -> Result<Image, OffscreenError> {
        let (size, limit) = (
            view.size.as_uvec2(),
            MAX_IMAGE_SIDE.min(self.atlas.gpu.max_side),
        );
        if size.cmpeq(UVec2::ZERO).any() || size.max_element() > limit {
            return Err(OffscreenError::Size {
                width: size.x,
                height: size.y,
                limit,
            });
        }
        let (device, queue) = (self.atlas.gpu.device.clone(), self.atlas.gpu.queue.clone());
        let memory = device.push_error_scope(wgpu::ErrorFilter::OutOfMemory);
        let problems = self
            .renderer
            .prepare_with(
                &mut self.atlas,
                view,
                draws,
                &PrepareOptions::default().still(true),
            )
            .err()
            .map(|error| error.problems);
        let usage = wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::COPY_SRC;
        let texture = crate::gpu::device::texture(
            &device,
            "curvetext offscreen",
            size.extend(1),
            FORMAT,
            usage,
        );
        if let Some(error) = pollster::block_on(memory.pop()) {
            return Err(OffscreenError::Device(error.to_string()));
        }
        let [r, g, b, a] = premultiplied(background, false).as_dvec4().to_array();
        let mut encoder = device.create_command_encoder(&wgpu::CommandEncoderDescriptor {
            label: Some("curvetext offscreen"),
        });
        let load = wgpu::LoadOp::Clear(wgpu::Color { r, g, b, a });
        self.renderer.draw(&mut begin_pass(
            &mut encoder,
            &texture.create_view(&Default::default()),
            load,
            None,
        ));
        queue.submit([encoder.finish()]);
        Ok(Image {
            problems: problems.unwrap_or_default(),
            ..Image::from_texture(&device, &queue, &texture)?
        })
    }
}
