//! curvetext, with its defaults but for the mode.

use anyhow::Result;
use curvetext::{
    Atlas, Color, Draw, Font, FrameStats, Layout, Layouter, Mode, Renderer, Style, Target, Text,
    View,
};

use crate::gpu::{FORMAT, Gpu, Peer};
use crate::scenes::{HEIGHT, LINE_HEIGHT, OUTLINE_PX, Place, Scene, WIDTH};

/// A scene's texts, laid out. Vello has no layout of its own, and uses this too.
pub struct Shaped {
    layouter: Layouter,
    style: Style,
    pub layouts: Vec<Layout>,
}

impl Shaped {
    pub fn new(scene: &Scene) -> Result<Self> {
        let style =
            Style::new(&Font::from_bytes(scene.font)?, scene.size_px).line_height(LINE_HEIGHT);
        let mut layouter = Layouter::without_system_fonts();
        let layouts = scene
            .texts
            .iter()
            .map(|text| layouter.layout(&Text::new(text, &style)))
            .collect::<Result<_, _>>()?;
        Ok(Self {
            layouter,
            style,
            layouts,
        })
    }

    pub fn set_text(&mut self, index: usize, text: &str) -> Result<()> {
        self.layouts[index] = self.layouter.layout(&Text::new(text, &self.style))?;
        Ok(())
    }
}

pub struct Curvetext {
    shaped: Shaped,
    atlas: Atlas,
    renderer: Renderer,
    view: View,
    mode: Mode,
    is_outlined: bool,
    /// Holds the uploads and layers of a frame that has been prepared.
    encoder: Option<curvetext::wgpu::CommandEncoder>,
}

impl Curvetext {
    pub fn new(gpu: &Gpu, scene: &Scene, mode: Mode) -> Result<Self> {
        let (atlas, view) = (
            Atlas::new(&gpu.device, &gpu.queue),
            View::new(WIDTH, HEIGHT),
        );
        let view = scene
            .camera()
            .map_or(view, |(camera, projection)| view.camera(camera, projection));
        Ok(Self {
            shaped: Shaped::new(scene)?,
            renderer: Renderer::new(&atlas, Target::new(FORMAT)),
            atlas,
            view,
            mode,
            is_outlined: scene.is_outlined(),
            encoder: None,
        })
    }
}

impl Peer for Curvetext {
    fn set_text(&mut self, index: usize, text: &str) -> Result<()> {
        self.shaped.set_text(index, text)
    }

    fn chill(&mut self, _: &Gpu) -> Result<()> {
        self.renderer = Renderer::new(&self.atlas, Target::new(FORMAT));
        self.atlas.clear_unused();
        let stats = self.atlas.stats();
        anyhow::ensure!(
            stats.outlines.entries + stats.meshes.entries + stats.tiles.entries == 0,
            "the atlas is not empty"
        );
        Ok(())
    }

    fn prepare(&mut self, gpu: &Gpu, places: &[Place]) -> Result<()> {
        let draws = self
            .shaped
            .layouts
            .iter()
            .zip(places)
            .map(|(layout, place)| {
                let draw = Draw::text(layout)
                    .matrix(place.matrix())
                    .color(Color::WHITE)
                    .opacity(place.opacity)
                    .mode(self.mode);
                if self.is_outlined {
                    draw.outline(OUTLINE_PX, Color::BLACK)
                } else {
                    draw
                }
            });
        let encoder = self.encoder.insert(gpu.begin_frame());
        Ok(self.renderer.prepare_into(
            encoder,
            &mut self.atlas,
            &self.view,
            draws,
            &Default::default(),
        )?)
    }

    fn stats(&self) -> Option<FrameStats> {
        Some(self.renderer.stats())
    }

    fn draw(&mut self, gpu: &Gpu) -> Result<()> {
        let encoder = self.encoder.take().unwrap_or_else(|| gpu.begin_frame());
        gpu.end_with_pass(encoder, |pass| {
            self.renderer.draw(pass);
            Ok(())
        })
    }
}
