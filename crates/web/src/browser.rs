//! Draws the scene on a canvas, for the page's script.

use curvetext::glam::Vec2;
use curvetext::{
    Atlas, AtlasOptions, Offscreen, PrepareOptions, Renderer, SubpixelGrid, Target, wgpu,
};
use wasm_bindgen::prelude::*;

use crate::Scene;

fn failed(error: impl ToString) -> JsError {
    JsError::new(&error.to_string())
}

/// Whether the browser has a WebGPU adapter.
#[wasm_bindgen(js_name = hasWebGpu)]
pub async fn has_web_gpu() -> bool {
    wgpu::util::is_browser_webgpu_supported().await
}

/// The scene on a canvas.
#[wasm_bindgen]
pub struct Demo {
    scene: Scene,
    device: wgpu::Device,
    queue: wgpu::Queue,
    surface: wgpu::Surface<'static>,
    configuration: wgpu::SurfaceConfiguration,
    atlas: Atlas,
    renderer: Renderer,
    problems: String,
}

#[wasm_bindgen]
impl Demo {
    /// Opens WebGPU or WebGL 2. A canvas can only ever be used for one of the two.
    ///
    /// # Errors
    /// The browser does not have that one.
    pub async fn open(
        canvas: web_sys::HtmlCanvasElement,
        uses_web_gpu: bool,
    ) -> Result<Self, JsError> {
        console_error_panic_hook::set_once();
        let mut descriptor = wgpu::InstanceDescriptor::new_without_display_handle();
        descriptor.backends = if uses_web_gpu {
            wgpu::Backends::BROWSER_WEBGPU
        } else {
            wgpu::Backends::GL
        };
        descriptor.backend_options.gl.fence_behavior = wgpu::GlFenceBehavior::AutoFinish;
        let instance = wgpu::Instance::new(descriptor);
        let surface = instance
            .create_surface(wgpu::SurfaceTarget::Canvas(canvas))
            .map_err(failed)?;
        let options = wgpu::RequestAdapterOptions {
            compatible_surface: Some(&surface),
            ..Default::default()
        };
        let adapter = instance.request_adapter(&options).await.map_err(failed)?;
        let required_limits =
            wgpu::Limits::downlevel_webgl2_defaults().using_resolution(adapter.limits());
        let (device, queue) = adapter
            .request_device(&wgpu::DeviceDescriptor {
                required_limits,
                ..Default::default()
            })
            .await
            .map_err(failed)?;
        let mut configuration = surface
            .get_default_config(&adapter, 0, 0)
            .ok_or_else(|| failed("the adapter cannot draw on a canvas"))?;
        // Text then blends as the page's own does, and alike on both back ends.
        configuration.format = configuration.format.remove_srgb_suffix();
        let grid = SubpixelGrid::measure(&device, &queue).await;
        let atlas = Atlas::with_options(&device, &queue, &AtlasOptions::default().grid(grid));
        let renderer = Renderer::new(&atlas, Target::new(configuration.format));
        Ok(Self {
            scene: Scene::new().map_err(failed)?,
            device,
            queue,
            surface,
            configuration,
            atlas,
            renderer,
            problems: String::new(),
        })
    }

    /// The longest side that the canvas may have, in its own pixels.
    #[wasm_bindgen(js_name = maxSide)]
    pub fn max_side(&self) -> u32 {
        self.device.limits().max_texture_dimension_2d
    }

    /// Replaces the text.
    ///
    /// # Errors
    /// It cannot be laid out.
    #[wasm_bindgen(js_name = setText)]
    pub fn set_text(&mut self, string: &str) -> Result<(), JsError> {
        self.scene.set_text(string).map_err(failed)
    }

    /// Replaces the font with a file's, and returns its name.
    ///
    /// # Errors
    /// The bytes are no font.
    #[wasm_bindgen(js_name = setFont)]
    pub fn set_font(&mut self, bytes: Vec<u8>) -> Result<String, JsError> {
        self.scene.set_font(bytes).map_err(failed)
    }

    /// Goes back to the bundled font, and returns its name.
    ///
    /// # Errors
    /// The text cannot be laid out.
    #[wasm_bindgen(js_name = resetFont)]
    pub fn reset_font(&mut self) -> Result<String, JsError> {
        self.scene.reset_font().map_err(failed)
    }

    /// Adds a font for the characters that the others lack.
    ///
    /// # Errors
    /// The bytes are no font.
    #[wasm_bindgen(js_name = addFallback)]
    pub fn add_fallback(&mut self, bytes: Vec<u8>) -> Result<(), JsError> {
        self.scene.add_fallback(bytes).map_err(failed)
    }

    /// The characters that no font has.
    pub fn missing(&self) -> String {
        self.scene.missing_characters()
    }

    /// Turns an effect on or off.
    ///
    /// # Errors
    /// There is no such effect.
    #[wasm_bindgen(js_name = setEffect)]
    pub fn set_effect(&mut self, name: &str, is_on: bool) -> Result<(), JsError> {
        self.scene.set_effect(name, is_on).map_err(failed)
    }

    /// Turns the camera about the text, by radians.
    pub fn orbit(&mut self, yaw: f32, pitch: f32) {
        self.scene.orbit(Vec2::new(yaw, pitch));
    }

    /// Slides the text, by heights of the view.
    pub fn pan(&mut self, right: f32, down: f32) {
        self.scene.pan(Vec2::new(-right, down));
    }

    /// Moves the camera nearer, by a factor.
    pub fn zoom(&mut self, factor: f32) {
        self.scene.zoom(factor);
    }

    /// Takes what is at one point to another. Points are in heights of the view from its middle.
    pub fn slide(&mut self, from_x: f32, from_y: f32, to_x: f32, to_y: f32) {
        self.scene
            .slide(Vec2::new(from_x, from_y), Vec2::new(to_x, to_y));
    }

    /// Moves the camera nearer, while what is at a point stays there.
    #[wasm_bindgen(js_name = zoomAt)]
    pub fn zoom_at(&mut self, factor: f32, x: f32, y: f32) {
        self.scene.zoom_at(factor, Vec2::new(x, y));
    }

    /// Puts the camera where it starts.
    #[wasm_bindgen(js_name = resetView)]
    pub fn reset_view(&mut self) {
        self.scene.reset_view();
    }

    /// Draws a frame of this many pixels. Returns whether another frame is due.
    pub fn draw(&mut self, width: u32, height: u32) -> bool {
        /// Leaves most of a frame at 60 Hz for everything else.
        const BUILD_TIME: std::time::Duration = std::time::Duration::from_millis(6);
        if (width, height) != (self.configuration.width, self.configuration.height) {
            (self.configuration.width, self.configuration.height) = (width, height);
            self.surface.configure(&self.device, &self.configuration);
        }
        let (wgpu::CurrentSurfaceTexture::Success(frame)
        | wgpu::CurrentSurfaceTexture::Suboptimal(frame)) = self.surface.get_current_texture()
        else {
            // It is configured again in the next frame.
            self.configuration.width = 0;
            return true;
        };
        let (view, options) = (
            self.scene.view(width, height),
            PrepareOptions::default().max_build_time(BUILD_TIME),
        );
        let mut encoder = self.device.create_command_encoder(&Default::default());
        let prepared = self.renderer.prepare_into(
            &mut encoder,
            &mut self.atlas,
            &view,
            self.scene.draws(),
            &options,
        );
        self.problems = prepared
            .err()
            .map(|error| error.to_string())
            .unwrap_or_default();
        let [r, g, b, a] = Scene::BACKGROUND.to_array().map(f64::from);
        self.renderer
            .draw(&mut encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
                color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                    view: &frame.texture.create_view(&Default::default()),
                    depth_slice: None,
                    resolve_target: None,
                    ops: wgpu::Operations {
                        load: wgpu::LoadOp::Clear(wgpu::Color { r, g, b, a }),
                        store: wgpu::StoreOp::Store,
                    },
                })],
                ..Default::default()
            }));
        self.queue.submit([encoder.finish()]);
        self.queue.present(frame);
        !self.renderer.stats().is_final
    }

    /// The scene as the bytes of a PNG file.
    ///
    /// # Errors
    /// The device has failed, or cannot draw so large a picture.
    pub async fn picture(&mut self, width: u32, height: u32) -> Result<Vec<u8>, JsError> {
        let mut offscreen = Offscreen::with_device(&self.device, &self.queue);
        let view = self.scene.view(width, height);
        let image = offscreen
            .render_async(&view, Scene::BACKGROUND, self.scene.draws())
            .await
            .map_err(failed)?;
        let mut bytes = Vec::new();
        image.write_png(&mut bytes).map_err(failed)?;
        Ok(bytes)
    }

    /// What the last frame drew, in words.
    pub fn summary(&self) -> String {
        let stats = self.renderer.stats();
        format!(
            "{} glyphs as meshes, {} as tiles · draw calls: {}",
            stats.mesh_glyphs, stats.tile_glyphs, stats.draw_calls
        )
    }

    /// What the last frame had to leave out or put in, or an empty string.
    pub fn warning(&self) -> String {
        if self.problems.is_empty() {
            self.scene.remarks().join(" ")
        } else {
            self.problems.clone()
        }
    }
}
