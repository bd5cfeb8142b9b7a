//! Vello GPU, which cuts outlines into strips on the CPU. It runs with and without its glyph atlas,
//! since each suits some scenes better.

use anyhow::Result;
use vello::kurbo::Stroke;
use vello::peniko::{Color, FontData};
use vello_gpu::{ClearSettings, RenderSize, RenderTargetConfig, Resources, TargetInit};

use crate::gpu::{FORMAT, Gpu, Peer};
use crate::ours::Shaped;
use crate::scenes::{HEIGHT, OUTLINE_PX, Place, Scene, WIDTH};
use crate::vector::font;

const SIZE: RenderSize = RenderSize {
    width: WIDTH as _,
    height: HEIGHT as _,
};

pub struct VelloGpu {
    renderer: vello_gpu::Renderer,
    resources: Resources,
    scene: vello_gpu::Scene,
    shaped: Shaped,
    bytes: &'static [u8],
    font: FontData,
    is_outlined: bool,
    uses_atlas: bool,
}

impl VelloGpu {
    pub fn new(gpu: &Gpu, scene: &Scene, uses_atlas: bool) -> Result<Self> {
        let config = RenderTargetConfig {
            format: FORMAT,
            width: SIZE.width,
            height: SIZE.height,
        };
        let (renderer, resources) = vello_gpu::Renderer::new(&gpu.device, &config);
        Ok(Self {
            renderer,
            resources,
            scene: vello_gpu::Scene::new(WIDTH.try_into()?, HEIGHT.try_into()?),
            shaped: Shaped::new(scene)?,
            bytes: scene.font,
            font: font(scene.font),
            is_outlined: scene.is_outlined(),
            uses_atlas,
        })
    }
}

impl Peer for VelloGpu {
    fn set_text(&mut self, index: usize, text: &str) -> Result<()> {
        self.shaped.set_text(index, text)
    }

    fn chill(&mut self, _: &Gpu) -> Result<()> {
        // Its caches are keyed by the blob.
        self.font = font(self.bytes);
        Ok(())
    }

    fn prepare(&mut self, _: &Gpu, places: &[Place]) -> Result<()> {
        self.scene.reset();
        self.scene
            .set_stroke(Stroke::new(f64::from(2.0 * OUTLINE_PX)));
        for (layout, place) in self.shaped.layouts.iter().zip(places) {
            for run in layout.block().runs() {
                // As for glyphon, a size that changes is rounded to whole pixels so that the atlas serves.
                let mut place = *place;
                if self.uses_atlas && self.is_outlined {
                    place.scale = (run.size_px * place.scale).round() / run.size_px;
                }
                self.scene.set_transform(place.affine());
                let glyphs = run.glyphs.iter().map(|glyph| glifo::Glyph {
                    id: glyph.id.0,
                    x: glyph.x,
                    y: glyph.y,
                });
                for color in [Color::BLACK, Color::WHITE] {
                    if color == Color::BLACK && !self.is_outlined {
                        continue;
                    }
                    self.scene.set_paint(color.with_alpha(place.opacity));
                    let builder = self.scene.glyph_run(&mut self.resources, &self.font);
                    let builder = builder
                        .font_size(run.size_px)
                        .hint(self.uses_atlas)
                        .atlas_cache(self.uses_atlas);
                    if color == Color::BLACK {
                        builder.stroke_glyphs(glyphs.clone())?;
                    } else {
                        builder.fill_glyphs(glyphs.clone())?;
                    }
                }
            }
        }
        Ok(())
    }

    fn draw(&mut self, gpu: &Gpu) -> Result<()> {
        let mut encoder = gpu.begin_frame();
        self.renderer.render(
            &self.scene,
            &mut self.resources,
            &gpu.device,
            &gpu.queue,
            &mut encoder,
            &SIZE,
            &gpu.view,
            None,
            &Default::default(),
            TargetInit::Clear(ClearSettings::Viewport {
                color: Color::BLACK,
            }),
        )?;
        gpu.end_frame(encoder);
        Ok(())
    }
}
