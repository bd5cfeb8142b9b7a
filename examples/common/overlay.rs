//! Shows what a frame cost, in a corner of the window.

use curvetext::{Color, Draw, FrameStats, Layouter, Renderer, Style, Text, default_font, wgpu};

use super::{Context, Result};

pub(crate) struct Overlay {
    layouter: Layouter,
    renderer: Renderer,
}

impl Overlay {
    pub(crate) fn new(context: &Context) -> Self {
        Self {
            layouter: Layouter::without_system_fonts(),
            renderer: Renderer::new(&context.atlas, context.target(false)),
        }
    }

    pub(crate) fn prepare(&mut self, context: &mut Context, stats: FrameStats) -> Result {
        let lines = format!(
            "{} draw calls, {} offscreen passes\n{} glyphs from tiles, {} from meshes\nbuilt {} tiles and {} meshes\nuploaded {:.1} KB",
            stats.draw_calls,
            stats.offscreen_passes,
            stats.tile_glyphs,
            stats.mesh_glyphs,
            stats.built_tiles,
            stats.built_meshes,
            stats.uploaded_bytes as f32 / 1e3,
        );
        let style = Style::new(&default_font(), 15.0).highlight(Color::BLACK.with_alpha(0.8));
        let layout = self.layouter.layout(&Text::new(lines, &style))?;
        let draw = Draw::text(&layout)
            .at(context.size().x / 2.0 - 110.0, 8.0)
            .color(Color::WHITE);
        let view = context.view(1.0);
        Ok(self.renderer.prepare(&mut context.atlas, &view, [draw])?)
    }

    pub(crate) fn draw(&self, pass: &mut wgpu::RenderPass<'_>) {
        self.renderer.draw(pass);
    }
}
