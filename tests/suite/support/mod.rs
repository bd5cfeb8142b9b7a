//! Fonts, texts and devices for the tests.
#![expect(
    clippy::cast_possible_truncation,
    reason = "tests convert between pixels and lengths"
)]

pub(crate) mod compositing;
pub(crate) mod game;
pub(crate) mod reference;
pub(crate) mod sfnt;
pub(crate) mod text;
pub(crate) mod ways;

use std::sync::OnceLock;

use curvetext::glam::{Mat4, Vec4};
use curvetext::{
    Color, Draw, Font, Glyph, GlyphBlock, GlyphId, GlyphRun, Image, Layout, Layouter, Offscreen,
    Renderer, Style, Text, View, wgpu,
};

pub(crate) fn path(relative: &str) -> std::path::PathBuf {
    std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join(relative)
}

pub(crate) fn font(name: &str) -> Font {
    Font::from_file(path("fonts").join(name)).unwrap()
}

pub(crate) fn fixture(name: &str) -> Font {
    Font::from_file(path("tests/fonts").join(name)).unwrap()
}

pub(crate) fn lay_out(text: &Text) -> Layout {
    Layouter::without_system_fonts().layout(text).unwrap()
}

pub(crate) fn plain(text: &str, size_px: f32) -> Layout {
    lay_out(&Text::new(
        text,
        &Style::new(&curvetext::default_font(), size_px),
    ))
}

/// One glyph, with its origin at (`x`, `y`).
pub(crate) fn glyph(font: &Font, id: u32, size_px: f32, x: f32, y: f32) -> GlyphBlock {
    GlyphBlock::from_runs(vec![GlyphRun::new(
        font.clone(),
        size_px,
        vec![Glyph::new(GlyphId(id), x, y)],
    )])
}

/// A homography, row by row, as a matrix for a view with no camera.
pub(crate) fn homography([a, b, c, d, e, f, g, h, i]: [f32; 9]) -> Mat4 {
    Mat4::from_cols(
        Vec4::new(a, d, 0.0, g),
        Vec4::new(b, e, 0.0, h),
        Vec4::Z,
        Vec4::new(c, f, 0.0, i),
    )
}

pub(crate) fn instance() -> wgpu::Instance {
    wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env())
}

/// A device with no more than WebGL 2 promises.
pub(crate) fn open(adapter: &wgpu::Adapter) -> (wgpu::Device, wgpu::Queue) {
    let descriptor = wgpu::DeviceDescriptor {
        required_limits: wgpu::Limits::downlevel_webgl2_defaults(),
        ..Default::default()
    };
    pollster::block_on(adapter.request_device(&descriptor)).unwrap()
}

pub(crate) fn gpu() -> (&'static wgpu::Device, &'static wgpu::Queue) {
    static GPU: OnceLock<(wgpu::Device, wgpu::Queue)> = OnceLock::new();
    let (device, queue) =
        GPU.get_or_init(|| {
            let adapter = pollster::block_on(instance().request_adapter(&Default::default()));
            open(&adapter.expect(
                "these tests need a graphics adapter; scripts/test installs a software one",
            ))
        });
    (device, queue)
}

pub(crate) fn offscreen() -> Offscreen {
    Offscreen::with_device(gpu().0, gpu().1)
}

/// Draws on a transparent background, with an atlas that all tests share for its pipelines.
pub(crate) fn render_view<'a>(view: &View, draws: impl IntoIterator<Item = Draw<'a>>) -> Image {
    static SHARED: std::sync::Mutex<Option<Offscreen>> = std::sync::Mutex::new(None);
    let mut shared = SHARED
        .lock()
        .unwrap_or_else(std::sync::PoisonError::into_inner);
    shared
        .get_or_insert_with(offscreen)
        .render(view, Color::TRANSPARENT, draws)
        .unwrap()
}

/// As [`render_view`], with no camera, and nothing may be left out.
pub(crate) fn render<'a>(
    width: u32,
    height: u32,
    draws: impl IntoIterator<Item = Draw<'a>>,
) -> Image {
    let image = render_view(&View::new(width, height), draws);
    assert_eq!(image.problems, []);
    image
}

pub(crate) fn pixel(image: &Image, x: u32, y: u32) -> [u8; 4] {
    image.pixels[(y * image.width + x) as usize]
}

pub(crate) fn alphas(image: &Image) -> Vec<f32> {
    image
        .pixels
        .iter()
        .map(|pixel| f32::from(pixel[3]) / 255.0)
        .collect()
}

pub(crate) fn ink(image: &Image) -> f32 {
    alphas(image).iter().sum()
}

#[track_caller]
pub(crate) fn assert_color(got: [u8; 4], wanted: [u8; 4], tolerance: u8) {
    let channels = if wanted[3] == 0 { 3..4 } else { 0..4 };
    assert!(
        channels
            .into_iter()
            .all(|i| got[i].abs_diff(wanted[i]) <= tolerance),
        "got {got:?}, wanted {wanted:?}"
    );
}

/// Holds that two atlases drew from the same tiles. Where a tile lies in its page decides how the
/// sampler rounds its weights, which can change a pixel by 1.
#[track_caller]
pub(crate) fn assert_same_tiles(a: &Image, b: &Image) {
    let apart = difference(a, b);
    assert!(apart <= 1, "they differ by {apart}");
}

/// The largest difference of any premultiplied channel, from 0 to 255.
pub(crate) fn difference(a: &Image, b: &Image) -> u32 {
    let premultiplied = |p: &[u8; 4]| {
        [p[0], p[1], p[2], 255].map(|channel| u32::from(channel) * u32::from(p[3]) / 255)
    };
    let apart = |(a, b)| {
        premultiplied(a)
            .into_iter()
            .zip(premultiplied(b))
            .map(|(a, b)| a.abs_diff(b))
    };
    a.pixels
        .iter()
        .zip(&b.pixels)
        .flat_map(apart)
        .max()
        .unwrap()
}

/// The attachments of a caller's own pass.
pub(crate) struct Canvas {
    pub(crate) size: [u32; 2],
    pub(crate) format: wgpu::TextureFormat,
    pub(crate) samples: u32,
    pub(crate) background: wgpu::Color,
    /// What a `Depth32Float` attachment is cleared to.
    pub(crate) depth: Option<f32>,
}

impl Canvas {
    pub(crate) fn new(width: u32, height: u32) -> Self {
        Self {
            size: [width, height],
            format: wgpu::TextureFormat::Rgba8Unorm,
            samples: 1,
            background: wgpu::Color::TRANSPARENT,
            depth: None,
        }
    }

    pub(crate) fn draw(&self, renderers: &[&Renderer]) -> Image {
        self.record(|pass| renderers.iter().for_each(|renderer| renderer.draw(pass)))
    }

    pub(crate) fn record(&self, record: impl FnOnce(&mut wgpu::RenderPass<'_>)) -> Image {
        let (device, queue) = gpu();
        let texture = |format, sample_count, usage| {
            device.create_texture(&wgpu::TextureDescriptor {
                label: None,
                size: wgpu::Extent3d {
                    width: self.size[0],
                    height: self.size[1],
                    depth_or_array_layers: 1,
                },
                mip_level_count: 1,
                sample_count,
                dimension: wgpu::TextureDimension::D2,
                format,
                usage: wgpu::TextureUsages::RENDER_ATTACHMENT | usage,
                view_formats: &[],
            })
        };
        let view = |format| {
            texture(format, self.samples, wgpu::TextureUsages::empty())
                .create_view(&Default::default())
        };
        let result = texture(self.format, 1, wgpu::TextureUsages::COPY_SRC);
        let (resolved, multisampled) = (
            result.create_view(&Default::default()),
            (self.samples > 1).then(|| view(self.format)),
        );
        let depth = self
            .depth
            .map(|clear| (view(wgpu::TextureFormat::Depth32Float), clear));
        let mut encoder = device.create_command_encoder(&Default::default());
        record(&mut encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view: multisampled.as_ref().unwrap_or(&resolved),
                depth_slice: None,
                resolve_target: multisampled.is_some().then_some(&resolved),
                ops: wgpu::Operations {
                    load: wgpu::LoadOp::Clear(self.background),
                    store: wgpu::StoreOp::Store,
                },
            })],
            depth_stencil_attachment: depth.as_ref().map(|(view, clear)| {
                wgpu::RenderPassDepthStencilAttachment {
                    view,
                    depth_ops: Some(wgpu::Operations {
                        load: wgpu::LoadOp::Clear(*clear),
                        store: wgpu::StoreOp::Store,
                    }),
                    stencil_ops: None,
                }
            }),
            ..Default::default()
        }));
        queue.submit([encoder.finish()]);
        Image::from_texture(device, queue, &result).unwrap()
    }
}

/// A length as the whole pixel that it falls in.
pub(crate) fn whole(value: f64) -> u32 {
    value as u32
}

pub(crate) fn single(value: f64) -> f32 {
    value as f32
}
