//! The texts, shapes and paints that the scenes borrow.

use curvetext::curves::{Bezier, Path};
use curvetext::glam::{Vec2, Vec3};
use curvetext::kurbo::{BezPath, Circle, Point, Shape as _};
use curvetext::wgpu::util::DeviceExt;
use curvetext::{
    Color, Font, Glyph, GlyphBlock, GlyphRun, Light, Paint, Shape, ShapeLayer, Surface,
    default_font, wgpu,
};

use crate::color_font::{CHARACTER, PARTS, color_font};
use crate::region::text_path;

pub(crate) const GOLD: Color = Color::hex(0xffc040);
pub(crate) const BLUE: Color = Color::hex(0x3070e0);

/// The texels of the texture, which is two by two.
pub(crate) const TEXELS: [[u8; 4]; 4] = [
    [255, 0, 0, 255],
    [0, 255, 0, 255],
    [0, 0, 255, 255],
    [255; 4],
];

pub(crate) const STROKE_WIDTH_PX: f32 = 3.0;
pub(crate) const PILLAR_RADIUS_PX: f32 = 150.0;

/// A shape, and a path that is the same to within a small part of a pixel.
pub(crate) struct Art {
    pub(crate) shape: Shape,
    pub(crate) path: BezPath,
}

/// A colour glyph, and its parts as plain glyphs.
pub(crate) struct Emblem {
    pub(crate) glyph: GlyphBlock,
    pub(crate) parts: [GlyphBlock; 2],
}

pub(crate) struct Props {
    pub(crate) small: GlyphBlock,
    pub(crate) medium: GlyphBlock,
    pub(crate) large: GlyphBlock,
    pub(crate) small_emblem: Emblem,
    pub(crate) large_emblem: Emblem,
    pub(crate) cubics: Art,
    /// A conic and a quartic.
    pub(crate) rare_curves: Art,
    /// The large text as one shape.
    pub(crate) sign: Art,
    pub(crate) stroke: Art,
    pub(crate) moving: Path,
    pub(crate) gradient: Paint,
    pub(crate) texture: Paint,
    pub(crate) pillar: Surface,
    pub(crate) light: Light,
}

/// One line whose letters stand well apart, with its baseline starting at `origin`.
fn line(font: &Font, text: &str, size_px: f32, mut origin: Vec2) -> GlyphRun {
    const SPACING_EM: f32 = 0.15;
    let place = |character| {
        let id = font.glyph_for(character).unwrap_or_default();
        let glyph = Glyph::new(id, origin.x, origin.y);
        origin.x += size_px * (font.advance_em(id).unwrap_or_default() + SPACING_EM);
        glyph
    };
    GlyphRun::new(font.clone(), size_px, text.chars().map(place).collect())
}

fn lines(texts: &[&str], size_px: f32, first: Vec2) -> GlyphBlock {
    let origin = |number: u8| first + Vec2::Y * 1.37 * size_px * f32::from(number);
    let runs = (0..)
        .zip(texts)
        .map(|(number, text)| line(&default_font(), text, size_px, origin(number)));
    GlyphBlock::from_runs(runs.collect())
}

impl Emblem {
    fn new(font: &Font, size_px: f32, origin: Vec2) -> Self {
        let one = |character: char| {
            GlyphBlock::from_runs(vec![line(font, &character.to_string(), size_px, origin)])
        };
        Self {
            glyph: one(CHARACTER),
            parts: PARTS.map(|part| one(part.0)),
        }
    }
}

impl Art {
    fn filled(path: Path) -> Self {
        Self {
            path: polygons(&path),
            shape: Shape::fill(path).expect("the path is finite"),
        }
    }
}

/// A closed path's curves as many short lines.
fn polygons(path: &Path) -> BezPath {
    const STEPS: u32 = 200;
    let (mut polygons, mut end) = (BezPath::new(), None);
    for curve in path.curves() {
        if end != Some(curve.eval(0.0)) {
            polygons.move_to(curve.eval(0.0));
        }
        (1..=STEPS)
            .for_each(|step| polygons.line_to(curve.eval(f64::from(step) / f64::from(STEPS))));
        end = Some(curve.eval(1.0));
    }
    polygons
}

/// A serpentine, a loop and a cusp, which are the three classes of cubic.
fn cubics() -> Path {
    let data = "M8,110 C30,-40 60,150 84,14 V118 Z M96,110 C200,-10 66,-10 166,110 Z M176,110 C246,10 176,10 246,110 Z";
    Path::from_svg(data).expect("the data is valid")
}

fn rare_curves() -> Path {
    let conic = [
        ((10.0, 115.0), 1.0),
        ((60.0, -20.0), 2.5),
        ((115.0, 110.0), 1.0),
    ];
    let quartic = [
        (135.0, 115.0),
        (130.0, 20.0),
        (190.0, -10.0),
        (255.0, 40.0),
        (245.0, 110.0),
    ];
    let curves = [
        Bezier::rational(conic.map(|(point, weight)| (Point::from(point), weight))),
        Bezier::new(quartic),
    ];
    let mut path = Path::new();
    for curve in curves.into_iter().flatten() {
        path.move_to(curve.eval(0.0)).push(curve).close();
    }
    path
}

fn texture(device: &wgpu::Device, queue: &wgpu::Queue) -> wgpu::TextureView {
    let descriptor = crate::stage::describe(
        [2, 2],
        wgpu::TextureFormat::Rgba8Unorm,
        1,
        wgpu::TextureUsages::TEXTURE_BINDING,
    );
    let texture = device.create_texture_with_data(
        queue,
        &descriptor,
        Default::default(),
        TEXELS.as_flattened(),
    );
    texture.create_view(&Default::default())
}

impl Props {
    pub(crate) fn new(device: &wgpu::Device, queue: &wgpu::Queue) -> Self {
        let pangram = [
            "Sphinx of black quartz,",
            "judge my vow! 0123456789",
            "ÀÉîõü ΑΒΓΔ Ждать (&@%)",
        ];
        let large = lines(&["Sg&"], 104.0, Vec2::new(8.3, 88.6));
        let (colored, ring) = (
            color_font(&default_font()),
            Circle::new((128.0, 64.0), 50.0).to_path(1e-3),
        );
        let stroke = ShapeLayer::screen_stroke(ring.clone(), &[STROKE_WIDTH_PX]);
        Self {
            small: lines(&pangram, 14.0, Vec2::new(10.3, 44.6)),
            medium: lines(&["Wax&@", "Qgß28e"], 44.0, Vec2::new(14.3, 45.6)),
            small_emblem: Emblem::new(&colored, 48.0, Vec2::new(100.3, 80.6)),
            large_emblem: Emblem::new(&colored, 150.0, Vec2::new(70.3, 118.6)),
            cubics: Art::filled(cubics()),
            rare_curves: Art::filled(rare_curves()),
            sign: Art::filled(text_path(&large).into()),
            stroke: Art {
                shape: Shape::new([stroke]).expect("the path is finite"),
                path: ring,
            },
            moving: cubics(),
            gradient: Paint::linear(Vec2::ZERO, Vec2::X, [(0.0, GOLD), (1.0, BLUE)]),
            texture: Paint::texture(&texture(device, queue)),
            pillar: Surface::cylinder(PILLAR_RADIUS_PX).tolerance(0.02),
            light: Light::new(Vec3::Z)
                .color(Color::WHITE)
                .ambient(Color::BLACK),
            large,
        }
    }
}
