//! A picture that can go to the window, to a PNG or to an SVG.

use std::sync::Arc;

use anyhow::Result;
use curvetext::curves::FillRule;
use curvetext::glam::{Mat4, Vec2};
use curvetext::kurbo::BezPath;
use curvetext::{Color, Draw, GlyphBlock, Image, Offscreen, Palette, Shape, ShapeLayer, View};

use crate::messages::with_consequence;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Theme {
    pub paper: Color,
    pub ink: Color,
    pub faint: Color,
    /// Marks what has changed.
    pub accent: Color,
}

impl Theme {
    pub const LIGHT: Self = Self {
        paper: Color::WHITE,
        ink: Color::hex(0x16181d),
        faint: Color::hex(0x565d6b),
        accent: Color::hex(0xa84300),
    };
    pub const DARK: Self = Self {
        paper: Color::hex(0x14161a),
        ink: Color::hex(0xeceef2),
        faint: Color::hex(0xa9b0be),
        accent: Color::hex(0xffb454),
    };
}

/// A path in one colour.
pub struct Mark {
    pub path: BezPath,
    pub color: Color,
    /// The widths of a stroke along it, in logical pixels. With none it is filled.
    pub widths: Vec<f32>,
}

/// Marks, each over the last, and the shape that draws them.
pub struct Artwork {
    pub marks: Vec<Mark>,
    shape: Shape,
}

impl Artwork {
    pub fn new(marks: Vec<Mark>, scale_factor: f32) -> Result<Arc<Self>> {
        let layer = |mark: &Mark| match mark
            .widths
            .iter()
            .map(|width| width * scale_factor)
            .collect::<Vec<_>>()
        {
            widths if widths.is_empty() => {
                ShapeLayer::fill(&mark.path, FillRule::NonZero).color(mark.color)
            }
            widths => ShapeLayer::screen_stroke(&mark.path, &widths).color(mark.color),
        };
        Ok(Arc::new(Self {
            shape: Shape::new(marks.iter().map(layer))?,
            marks,
        }))
    }
}

#[derive(Clone)]
pub enum Item {
    Glyphs(GlyphBlock, Color),
    Artwork(Arc<Artwork>),
}

#[derive(Clone)]
pub struct Picture {
    pub title: String,
    /// In logical pixels.
    pub size: Vec2,
    pub paper: Color,
    /// Each with its matrix to the picture.
    pub items: Vec<(Item, Mat4)>,
    pub palette_index: usize,
}

/// A picture as a file.
pub struct Encoded {
    pub bytes: Vec<u8>,
    /// What is not as it should be.
    pub warnings: Vec<String>,
}

pub fn moved(position: Vec2) -> Mat4 {
    Mat4::from_translation(position.extend(0.0))
}

impl Picture {
    pub fn new(title: String, size: Vec2, theme: Theme) -> Self {
        Self {
            title,
            size,
            paper: theme.paper,
            items: Vec::new(),
            palette_index: 0,
        }
    }

    pub fn add_text(&mut self, text: &impl AsRef<GlyphBlock>, position: Vec2, color: Color) {
        self.items
            .push((Item::Glyphs(text.as_ref().clone(), color), moved(position)));
    }

    /// Its draws, moved by `offset`.
    pub fn draws<'a>(&'a self, palette: &'a Palette, offset: Vec2) -> Vec<Draw<'a>> {
        let draws = self.items.iter().map(|(item, matrix)| match item {
            Item::Glyphs(block, color) => Draw::text(block)
                .color(*color)
                .palette(palette)
                .matrix(moved(offset) * *matrix),
            Item::Artwork(artwork) => Draw::shape(&artwork.shape).matrix(moved(offset) * *matrix),
        });
        draws.collect()
    }

    pub async fn render(
        &self,
        offscreen: &mut Offscreen,
        view: &View,
        offset: Vec2,
    ) -> Result<Image> {
        let palette = Palette::new(self.palette_index);
        let draws = self.draws(&palette, offset);
        Ok(offscreen.render_async(view, self.paper, draws).await?)
    }

    /// Makes a PNG. It needs a device, which SVG does not.
    pub async fn to_png(&self, scale_factor: f32, mut offscreen: Offscreen) -> Result<Encoded> {
        let size = (self.size * scale_factor).round().as_uvec2();
        let view = View::new(size.x, size.y).scale_factor(scale_factor);
        let (image, mut bytes) = (
            self.render(&mut offscreen, &view, Vec2::ZERO).await?,
            Vec::new(),
        );
        image.write_png(&mut bytes)?;
        let warnings = image.problems.iter().map(with_consequence).collect();
        Ok(Encoded { bytes, warnings })
    }
}
