//! Sharp text inside egui, at any zoom. Scroll to zoom, and drag to pan.

use curvetext::glam::{Mat4, Vec3};
use curvetext::{
    Atlas, Color, Draw, Layout, Layouter, Renderer, Style, Target, Text, View, default_font, wgpu,
};
use eframe::egui;
use eframe::egui_wgpu::{Callback, CallbackResources, CallbackTrait, ScreenDescriptor};

/// What egui keeps for the callbacks.
struct Engine {
    atlas: Atlas,
    renderer: Renderer,
}

/// One frame's text.
struct Painting {
    layout: Layout,
    matrix: Mat4,
    rect: egui::Rect,
    context: egui::Context,
}

impl CallbackTrait for Painting {
    fn prepare(
        &self,
        _: &wgpu::Device,
        _: &wgpu::Queue,
        screen: &ScreenDescriptor,
        _: &mut wgpu::CommandEncoder,
        resources: &mut CallbackResources,
    ) -> Vec<wgpu::CommandBuffer> {
        if let Some(Engine { atlas, renderer }) = resources.get_mut() {
            // egui sets the viewport to the callback's rectangle.
            let pixels = egui::epaint::ViewportInPixels::from_points(
                &self.rect,
                screen.pixels_per_point,
                screen.size_in_pixels,
            );
            let view = View::new(
                pixels.width_px.unsigned_abs(),
                pixels.height_px.unsigned_abs(),
            )
            .scale_factor(screen.pixels_per_point);
            let draw = Draw::text(&self.layout)
                .matrix(self.matrix)
                .color(Color::hex(0xe8873a));
            if let Err(left_out) = renderer.prepare(atlas, &view, [draw]) {
                eprintln!("{left_out}");
            }
            if !renderer.stats().is_final {
                self.context.request_repaint();
            }
        }
        Vec::new()
    }

    fn paint(
        &self,
        _: egui::PaintCallbackInfo,
        pass: &mut wgpu::RenderPass<'static>,
        resources: &CallbackResources,
    ) {
        if let Some(engine) = resources.get::<Engine>() {
            engine.renderer.draw(pass);
        }
    }
}

struct App {
    layouter: Layouter,
    string: String,
    zoom: f32,
    corner: egui::Vec2,
}

impl eframe::App for App {
    fn ui(&mut self, ui: &mut egui::Ui, _: &mut eframe::Frame) {
        egui::CentralPanel::default().show(ui, |ui| {
            ui.text_edit_singleline(&mut self.string);
            let (rect, response) = ui.allocate_exact_size(ui.available_size(), egui::Sense::drag());
            self.corner += response.drag_delta();
            if let Some(pointer) = response.hover_pos().map(|position| position - rect.min) {
                let zoom = (self.zoom
                    * (ui.input(|input| input.smooth_scroll_delta().y) / 200.0).exp2())
                .clamp(0.1, 300.0);
                self.corner = pointer + (self.corner - pointer) * zoom / self.zoom;
                self.zoom = zoom;
            }
            // The layouter remembers short texts, so this is shaped only when it changes.
            match self
                .layouter
                .layout(&Text::new(&self.string, &Style::new(&default_font(), 64.0)))
            {
                Ok(layout) => {
                    let matrix =
                        Mat4::from_translation(Vec3::new(self.corner.x, self.corner.y, 0.0))
                            * Mat4::from_scale(Vec3::splat(self.zoom));
                    ui.painter().add(Callback::new_paint_callback(
                        rect,
                        Painting {
                            layout,
                            matrix,
                            rect,
                            context: ui.ctx().clone(),
                        },
                    ));
                }
                Err(error) => _ = ui.label(error.to_string()),
            }
        });
    }
}

fn main() -> eframe::Result {
    let start: eframe::AppCreator<'_> = Box::new(|creation| {
        let state = creation
            .wgpu_render_state
            .as_ref()
            .ok_or("egui has no wgpu device")?;
        let atlas = Atlas::new(&state.device, &state.queue);
        let renderer = Renderer::new(&atlas, Target::new(state.target_format));
        state
            .renderer
            .write()
            .callback_resources
            .insert(Engine { atlas, renderer });
        Ok(Box::new(App {
            layouter: Layouter::new(),
            string: "Zoom in on me".to_owned(),
            zoom: 1.0,
            corner: egui::vec2(20.0, 20.0),
        }))
    });
    eframe::run_native("curvetext in egui", Default::default(), start)
}
