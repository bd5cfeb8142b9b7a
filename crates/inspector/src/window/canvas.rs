//! Draws pictures into the window with the engine, through egui's paint callbacks.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use anyhow::Result;
use curvetext::glam::Vec2;
use curvetext::{
    Atlas, AtlasStats, Color, Image, Offscreen, Palette, Renderer, Target, View, wgpu,
};
use eframe::egui;
use eframe::egui_wgpu::{self, CallbackResources, RenderState, ScreenDescriptor};

use crate::messages::with_consequence;
use crate::pictures::picture::Picture;

struct Engine {
    atlas: Atlas,
    target: Target,
    /// One for each area of the window.
    renderers: HashMap<&'static str, Renderer>,
    /// What the last picture had to leave out.
    problem: Option<String>,
}

#[derive(Clone)]
pub(super) struct Canvas {
    engine: Arc<Mutex<Engine>>,
    device: wgpu::Device,
    queue: wgpu::Queue,
}

pub(super) fn color32(color: Color) -> egui::Color32 {
    let [r, g, b, a] = color.to_linear();
    egui::Rgba::from_rgba_unmultiplied(r, g, b, a).into()
}

pub(super) fn vec2(vector: egui::Vec2) -> Vec2 {
    Vec2::new(vector.x, vector.y)
}

impl Canvas {
    pub(super) fn new(state: &RenderState) -> Self {
        let (atlas, target) = (
            Atlas::new(&state.device, &state.queue),
            Target::new(state.target_format),
        );
        let engine = Engine {
            atlas,
            target,
            renderers: HashMap::new(),
            problem: None,
        };
        Self {
            engine: Arc::new(Mutex::new(engine)),
            device: state.device.clone(),
            queue: state.queue.clone(),
        }
    }

    fn engine(&self) -> MutexGuard<'_, Engine> {
        self.engine.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn stats(&self) -> AtlasStats {
        self.engine().atlas.stats()
    }

    pub(super) fn problem(&self) -> Option<String> {
        self.engine().problem.take()
    }

    pub(super) fn offscreen(&self) -> Offscreen {
        Offscreen::with_device(&self.device, &self.queue)
    }

    /// Reads the atlas's tile pages as they are now, each with whether it has colours.
    pub(super) fn tile_pages(&self) -> impl Future<Output = Result<Vec<(Image, bool)>>> + use<> {
        let (copies, canvas) = (self.engine().atlas.copy_tile_pages(), self.clone());
        async move {
            let mut pages = Vec::new();
            for copy in copies {
                let image = Image::from_texture_async(&canvas.device, &canvas.queue, &copy).await?;
                pages.push((image, copy.format() != wgpu::TextureFormat::R8Unorm));
            }
            Ok(pages)
        }
    }

    /// Draws a picture whose top left corner is at `origin`, as far as it shows in `ui`.
    pub(super) fn paint(
        &self,
        ui: &egui::Ui,
        area: &'static str,
        origin: egui::Pos2,
        picture: Picture,
    ) {
        let rect = egui::Rect::from_min_size(origin, picture.size.to_array().into())
            .intersect(ui.clip_rect());
        if rect.is_positive() {
            ui.painter().add(egui_wgpu::Callback::new_paint_callback(
                rect,
                Painting {
                    canvas: self.clone(),
                    area,
                    rect,
                    origin,
                    picture,
                },
            ));
        }
    }
}

struct Painting {
    canvas: Canvas,
    area: &'static str,
    rect: egui::Rect,
    origin: egui::Pos2,
    picture: Picture,
}

impl egui_wgpu::CallbackTrait for Painting {
    fn prepare(
        &self,
        _: &wgpu::Device,
        _: &wgpu::Queue,
        screen: &ScreenDescriptor,
        _: &mut wgpu::CommandEncoder,
        _: &mut CallbackResources,
    ) -> Vec<wgpu::CommandBuffer> {
        let (scale, engine) = (screen.pixels_per_point, &mut *self.canvas.engine());
        let viewport =
            egui::epaint::ViewportInPixels::from_points(&self.rect, scale, screen.size_in_pixels);
        let view = View::new(
            viewport.width_px.unsigned_abs(),
            viewport.height_px.unsigned_abs(),
        )
        .scale_factor(scale);
        let offset = vec2(self.origin.to_vec2())
            - Vec2::new(viewport.left_px as f32, viewport.top_px as f32) / scale;
        let renderer = engine
            .renderers
            .entry(self.area)
            .or_insert_with(|| Renderer::new(&engine.atlas, engine.target));
        let palette = Palette::new(self.picture.palette_index);
        let draws = self.picture.draws(&palette, offset);
        if let Err(error) = renderer.prepare(&mut engine.atlas, &view, draws) {
            engine.problem = error.problems.first().map(with_consequence);
        }
        Vec::new()
    }

    fn paint(
        &self,
        _: egui::PaintCallbackInfo,
        pass: &mut wgpu::RenderPass<'static>,
        _: &CallbackResources,
    ) {
        if let Some(renderer) = self.canvas.engine().renderers.get(self.area) {
            renderer.draw(pass);
        }
    }
}
