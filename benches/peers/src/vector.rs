//! Vello, with area anti-aliasing and unhinted glyphs.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use anyhow::Result;
use vello::kurbo::Stroke;
use vello::peniko::{Blob, Color, Fill, FontData};

use crate::gpu::{Gpu, Peer};
use crate::ours::Shaped;
use crate::scenes::{HEIGHT, OUTLINE_PX, Place, Scene, WIDTH};

/// Its pipelines take seconds to build, so all scenes share one renderer.
#[derive(Clone)]
pub struct Engine(Rc<RefCell<vello::Renderer>>);

impl Engine {
    pub fn new(gpu: &Gpu) -> Result<Self> {
        let options = vello::RendererOptions {
            antialiasing_support: vello::AaSupport::area_only(),
            ..Default::default()
        };
        Ok(Self(Rc::new(RefCell::new(vello::Renderer::new(
            &gpu.device,
            options,
        )?))))
    }

    pub fn draw(&self, gpu: &Gpu, scene: &vello::Scene) -> Result<()> {
        let params = vello::RenderParams {
            base_color: Color::BLACK,
            width: WIDTH,
            height: HEIGHT,
            antialiasing_method: vello::AaConfig::Area,
        };
        Ok(self.0.borrow_mut().render_to_texture(
            &gpu.device,
            &gpu.queue,
            scene,
            &gpu.view,
            &params,
        )?)
    }
}

pub struct Vello {
    engine: Engine,
    shaped: Shaped,
    bytes: &'static [u8],
    font: FontData,
    scene: vello::Scene,
    is_outlined: bool,
}

pub fn font(bytes: &'static [u8]) -> FontData {
    FontData::new(Blob::new(Arc::new(bytes)), 0)
}

impl Vello {
    pub fn new(engine: &Engine, scene: &Scene) -> Result<Self> {
        Ok(Self {
            engine: engine.clone(),
            shaped: Shaped::new(scene)?,
            bytes: scene.font,
            font: font(scene.font),
            scene: vello::Scene::new(),
            is_outlined: scene.is_outlined(),
        })
    }
}

impl Peer for Vello {
    fn set_text(&mut self, index: usize, text: &str) -> Result<()> {
        self.shaped.set_text(index, text)
    }

    fn chill(&mut self, _: &Gpu) -> Result<()> {
        // Its glyph cache is keyed by the blob.
        self.font = font(self.bytes);
        Ok(())
    }

    fn prepare(&mut self, _: &Gpu, places: &[Place]) -> Result<()> {
        self.scene.reset();
        for (layout, place) in self.shaped.layouts.iter().zip(places) {
            let transform = place.affine();
            for run in layout.block().runs() {
                let glyphs = run.glyphs.iter().map(|glyph| vello::Glyph {
                    id: glyph.id.0,
                    x: glyph.x,
                    y: glyph.y,
                });
                if self.is_outlined {
                    self.scene
                        .draw_glyphs(&self.font)
                        .font_size(run.size_px)
                        .transform(transform)
                        .brush(Color::BLACK.with_alpha(place.opacity))
                        .draw(&Stroke::new(f64::from(2.0 * OUTLINE_PX)), glyphs.clone());
                }
                self.scene
                    .draw_glyphs(&self.font)
                    .font_size(run.size_px)
                    .transform(transform)
                    .brush(Color::WHITE.with_alpha(place.opacity))
                    .draw(Fill::NonZero, glyphs);
            }
        }
        Ok(())
    }

    fn draw(&mut self, gpu: &Gpu) -> Result<()> {
        self.engine.draw(gpu, &self.scene)
    }
}
