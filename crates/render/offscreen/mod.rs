//! Draws into an image in memory, with no window.
//!
//! In: a view and draws. Out: an `Image`. It is a caller of `Renderer` like any other.

pub(crate) mod error;
pub(crate) mod image;

use curvetext_outline::Color;
use error::{OffscreenError, block_on};
use glam::UVec2;
use image::Image;

use crate::gpu::device::begin_pass;
use crate::gpu::errors::{DEVICE_FAILED, ErrorScope};
use crate::math::color::premultiplied;
use crate::{Atlas, Draw, PrepareOptions, Problem, Renderer, Target, View};

/// The longest side of an offscreen image, in pixels. A device may allow less.
pub const MAX_IMAGE_SIDE: u32 = 8_192;

const FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba8Unorm;

/// A device, an atlas and a renderer, for making pictures in one call.
///
/// ```
/// use curvetext::{Color, Offscreen, View};
///
/// let image = Offscreen::new()?.render(&View::new(4, 4), Color::WHITE, [])?;
/// assert_eq!(image.pixels, [[255; 4]; 16]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Offscreen {
    atlas: Atlas,
    renderer: Renderer,
}

impl Offscreen {
    /// Opens the best adapter. wgpu's environment variables, such as `WGPU_BACKEND`, apply.
    ///
    /// # Errors
    /// There is no adapter, it gives no device, or this is a browser.
    pub fn new() -> Result<Self, OffscreenError> {
        block_on("Offscreen::new_async", Self::new_async())
    }

    /// As [`new`](Self::new), for a browser too. There it needs WebGPU; for WebGL 2, open a device on
    /// a canvas and call [`with_device`](Self::with_device).
    ///
    /// # Errors
    /// There is no adapter, or it gives no device.
    pub async fn new_async() -> Result<Self, OffscreenError> {
        let instance =
            wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
        let options = wgpu::RequestAdapterOptions {
            power_preference: wgpu::PowerPreference::from_env().unwrap_or_default(),
            ..Default::default()
        };
        let adapter = instance
            .request_adapter(&options)
            .await
            .map_err(|_| OffscreenError::NoAdapter)?;
        let required_limits =
            wgpu::Limits::downlevel_webgl2_defaults().using_resolution(adapter.limits());
        let descriptor = wgpu::DeviceDescriptor {
            label: Some("curvetext"),
            required_limits,
            ..Default::default()
        };
        let (device, queue) = adapter
            .request_device(&descriptor)
            .await
            .map_err(|error| OffscreenError::Device(error.to_string()))?;
        Ok(Self::with_device(&device, &queue))
    }

    /// Uses a device that is already open.
    pub fn with_device(device: &wgpu::Device, queue: &wgpu::Queue) -> Self {
        Self::with_atlas(Atlas::new(device, queue))
    }

    /// Uses an atlas, with its device and its options.
    pub fn with_atlas(atlas: Atlas) -> Self {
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
    ///
    /// # Errors
    /// The view is empty or too large, a draw has a problem, the device fails, or this is a browser.
    pub fn render<'a>(
        &mut self,
        view: &View,
        background: Color,
        draws: impl IntoIterator<Item = Draw<'a>>,
    ) -> Result<Image, OffscreenError> {
        block_on(
            "Offscreen::render_async",
            self.render_async(view, background, draws),
        )
    }

    /// As [`render`](Self::render), for a browser too. See [`Image::from_texture_async`] for WebGL 2.
    ///
    /// # Errors
    /// The view is empty or too large, a draw has a problem, or the device fails.
    pub async fn render_async<'a>(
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
        let options = PrepareOptions::default().still(true);
        let problems = self
            .renderer
            .prepare_with(&mut self.atlas, view, draws, &options)
            .err()
            .map(|error| error.problems)
            .unwrap_or_default();
        for problem in &problems {
            if let Problem::Device(message) = problem {
                let cause = message.trim_start_matches(DEVICE_FAILED);
                return Err(OffscreenError::Device(cause.to_owned()));
            }
        }
        let scope = ErrorScope::new(&device);
        let texture = self.draw(size, background);
        scope.end().wait().await.map_err(OffscreenError::Device)?;
        Ok(Image {
            problems,
            ..Image::from_texture_async(&device, &queue, &texture).await?
        })
    }

    /// Submits what was prepared, to a new texture.
    fn draw(&self, size: UVec2, background: Color) -> wgpu::Texture {
        let (device, usage) = (
            &self.atlas.gpu.device,
            wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::COPY_SRC,
        );
        let texture = crate::gpu::device::texture(
            device,
            "curvetext offscreen",
            size.extend(1),
            FORMAT,
            usage,
        );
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
        self.atlas.gpu.queue.submit([encoder.finish()]);
        texture
    }
}
