//! glyphon and faf-text, which both draw cosmic-text's buffers.

use anyhow::Result;
use faf_text::{BlockContent, BlockId};
use glyphon::{
    Attrs, Buffer, Family, FontSystem, Metrics, Shaping, SwashCache, TextArea, TextAtlas,
    TextBounds, Wrap,
};

use crate::gpu::{FORMAT, Gpu, Peer};
use crate::scenes::{HEIGHT, LINE_HEIGHT, Motion, Place, Scene, WIDTH};

struct Buffers {
    fonts: FontSystem,
    family: String,
    list: Vec<Buffer>,
}

impl Buffers {
    fn new(scene: &Scene) -> Result<Self> {
        let mut database = glyphon::fontdb::Database::new();
        database.load_font_data(scene.font.to_vec());
        let mut fonts = FontSystem::new_with_locale_and_db("en-US".to_owned(), database);
        let metrics = Metrics::new(scene.size_px, scene.size_px * LINE_HEIGHT);
        let list = scene
            .texts
            .iter()
            .map(|_| Buffer::new(&mut fonts, metrics))
            .collect();
        let mut buffers = Self {
            fonts,
            family: curvetext::Font::from_bytes(scene.font)?.family_name(),
            list,
        };
        scene
            .texts
            .iter()
            .enumerate()
            .for_each(|(index, text)| buffers.set_text(index, text));
        Ok(buffers)
    }

    fn set_text(&mut self, index: usize, text: &str) {
        let buffer = &mut self.list[index];
        buffer.set_wrap(Wrap::None);
        buffer.set_text(
            text,
            &Attrs::new().family(Family::Name(&self.family)),
            Shaping::Advanced,
            None,
        );
        buffer.shape_until_scroll(&mut self.fonts, false);
    }
}

pub struct Glyphon {
    buffers: Buffers,
    cache: glyphon::Cache,
    viewport: glyphon::Viewport,
    swash: SwashCache,
    atlas: TextAtlas,
    renderer: glyphon::TextRenderer,
    size_px: f32,
    is_outlined: bool,
}

fn glyphon_caches(
    gpu: &Gpu,
    cache: &glyphon::Cache,
) -> (SwashCache, TextAtlas, glyphon::TextRenderer) {
    // This is the mode for a target that is not sRGB.
    let mut atlas = TextAtlas::with_color_mode(
        &gpu.device,
        &gpu.queue,
        cache,
        FORMAT,
        glyphon::ColorMode::Web,
    );
    let renderer = glyphon::TextRenderer::new(&mut atlas, &gpu.device, Default::default(), None);
    (SwashCache::new(), atlas, renderer)
}

impl Glyphon {
    pub fn new(gpu: &Gpu, scene: &Scene) -> Result<Self> {
        let cache = glyphon::Cache::new(&gpu.device);
        let (swash, atlas, renderer) = glyphon_caches(gpu, &cache);
        Ok(Self {
            buffers: Buffers::new(scene)?,
            viewport: glyphon::Viewport::new(&gpu.device, &cache),
            cache,
            swash,
            atlas,
            renderer,
            size_px: scene.size_px,
            is_outlined: scene.is_outlined(),
        })
    }
}

impl Peer for Glyphon {
    fn set_text(&mut self, index: usize, text: &str) -> Result<()> {
        self.buffers.set_text(index, text);
        Ok(())
    }

    fn chill(&mut self, gpu: &Gpu) -> Result<()> {
        (self.swash, self.atlas, self.renderer) = glyphon_caches(gpu, &self.cache);
        Ok(())
    }

    fn prepare(&mut self, gpu: &Gpu, places: &[Place]) -> Result<()> {
        self.viewport.update(
            &gpu.queue,
            glyphon::Resolution {
                width: WIDTH,
                height: HEIGHT,
            },
        );
        let areas = self
            .buffers
            .list
            .iter()
            .zip(places)
            .flat_map(|(buffer, place)| {
                place
                    .copies(self.is_outlined)
                    .map(move |copy| (buffer, copy))
            })
            .map(|(buffer, (place, grey))| TextArea {
                buffer,
                left: place.position.x,
                top: place.position.y,
                // Many texts of ever new sizes would each be rasterised anew, so they take whole sizes.
                scale: if self.is_outlined {
                    (place.scale * self.size_px).round() / self.size_px
                } else {
                    place.scale
                },
                bounds: TextBounds {
                    left: 0,
                    top: 0,
                    right: WIDTH.cast_signed(),
                    bottom: HEIGHT.cast_signed(),
                },
                default_color: glyphon::Color::rgba(
                    grey,
                    grey,
                    grey,
                    (255.0 * place.opacity).round() as u8,
                ),
                custom_glyphs: &[],
            });
        Ok(self.renderer.prepare(
            &gpu.device,
            &gpu.queue,
            &mut self.buffers.fonts,
            &mut self.atlas,
            &self.viewport,
            areas,
            &mut self.swash,
        )?)
    }

    fn draw(&mut self, gpu: &Gpu) -> Result<()> {
        gpu.pass(|pass| Ok(self.renderer.render(&self.atlas, &self.viewport, pass)?))?;
        self.atlas.trim();
        Ok(())
    }
}

/// faf-text with a retained block for each text, as it recommends for content that stays.
pub struct Faf {
    buffers: Buffers,
    renderer: faf_text::TextRenderer,
    /// The block of each copy of each text, and the opacity of its content if that is up to date.
    blocks: Vec<(BlockId, Option<f32>)>,
    is_outlined: bool,
    moves: bool,
}

impl Faf {
    pub fn new(gpu: &Gpu, scene: &Scene) -> Result<Self> {
        let mut renderer = faf_text::TextRenderer::new(&gpu.device, FORMAT);
        if let Some((view, projection)) = scene.camera() {
            renderer.set_view_projection((projection * view).to_cols_array_2d());
        }
        let blocks = scene
            .places(0)
            .into_iter()
            .flat_map(|place| place.copies(scene.is_outlined()))
            .map(|_| (renderer.create_block(), None))
            .collect();
        Ok(Self {
            buffers: Buffers::new(scene)?,
            renderer,
            blocks,
            is_outlined: scene.is_outlined(),
            moves: !matches!(scene.motion, Motion::Still | Motion::Cold),
        })
    }
}

impl Peer for Faf {
    fn set_text(&mut self, index: usize, text: &str) -> Result<()> {
        self.buffers.set_text(index, text);
        let copies = self.blocks.len() / self.buffers.list.len();
        self.blocks[index * copies..][..copies]
            .iter_mut()
            .for_each(|block| block.1 = None);
        Ok(())
    }

    fn chill(&mut self, gpu: &Gpu) -> Result<()> {
        // Its caches cannot be emptied, so it is made anew. Drawing one glyph that no scene has
        // makes the driver finish the pipelines.
        self.renderer = faf_text::TextRenderer::new(&gpu.device, FORMAT);
        let mut warm_up = Buffer::new(&mut self.buffers.fonts, Metrics::new(20.0, 20.0));
        warm_up.set_text(
            "\u{2603}",
            &Attrs::new().family(Family::Name(&self.buffers.family)),
            Shaping::Advanced,
            None,
        );
        warm_up.shape_until_scroll(&mut self.buffers.fonts, false);
        self.renderer.begin();
        self.renderer.text(
            &gpu.queue,
            &mut self.buffers.fonts,
            &warm_up,
            [0.0; 2],
            faf_text::Color::WHITE,
        );
        self.renderer
            .finish(&gpu.device, &gpu.queue, [WIDTH as f32, HEIGHT as f32]);
        self.draw(gpu)?;
        self.renderer.begin();
        self.blocks
            .fill_with(|| (self.renderer.create_block(), None));
        Ok(())
    }

    fn prepare(&mut self, gpu: &Gpu, places: &[Place]) -> Result<()> {
        self.renderer.begin_frame();
        let texts = self.buffers.list.iter().zip(places);
        let copies = texts.flat_map(|(buffer, place)| {
            place
                .copies(self.is_outlined)
                .map(move |copy| (buffer, copy))
        });
        for ((block, opacity), (buffer, (place, grey))) in self.blocks.iter_mut().zip(copies) {
            let needs_content = opacity.replace(place.opacity) != Some(place.opacity)
                || self.renderer.block_stale(*block);
            if needs_content {
                let content = BlockContent {
                    buffer: Some(buffer),
                    default_color: faf_text::Color::rgba8(
                        grey,
                        grey,
                        grey,
                        (255.0 * place.opacity).round() as u8,
                    ),
                    ..Default::default()
                };
                self.renderer.set_block_content(
                    &gpu.queue,
                    &mut self.buffers.fonts,
                    *block,
                    &content,
                );
            }
            if needs_content || self.moves {
                self.renderer
                    .set_block_transform(*block, place.matrix().to_cols_array_2d());
            }
        }
        self.renderer
            .finish(&gpu.device, &gpu.queue, [WIDTH as f32, HEIGHT as f32]);
        Ok(())
    }

    fn draw(&mut self, gpu: &Gpu) -> Result<()> {
        gpu.pass(|pass| {
            self.renderer.render(pass);
            Ok(())
        })
    }
}
