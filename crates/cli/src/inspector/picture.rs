//! A picture that can go to the window, to a PNG or to an SVG.

use std::path::Path;
use std::sync::Arc;

use anyhow::{Result, bail};
use curvetext::curves::FillRule;
use curvetext::glam::{Mat4, Vec2};
use curvetext::kurbo::BezPath;
use curvetext::{Color, Draw, GlyphBlock, Image, Offscreen, Palette, Shape, ShapeLayer, View};

use crate::messages::with_consequence;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Theme {
    pub(crate) paper: Color,
    pub(crate) ink: Color,
    pub(crate) faint: Color,
    /// Marks what has changed.
    pub(crate) accent: Color,
}

impl Theme {
    pub(crate) const LIGHT: Self = Self {
        paper: Color::WHITE,
        ink: Color::hex(0x16181d),
        faint: Color::hex(0x565d6b),
        accent: Color::hex(0xa84300),
    };
    #[cfg(feature = "window")]
    pub(crate) const DARK: Self = Self {
        paper: Color::hex(0x14161a),
        ink: Color::hex(0xeceef2),
        faint: Color::hex(0xa9b0be),
        accent: Color::hex(0xffb454),
    };
}

/// A path in one colour.
pub(crate) struct Mark {
    pub(crate) path: BezPath,
    pub(crate) color: Color,
    /// The widths of a stroke along it, in logical pixels. With none it is filled.
    pub(crate) widths: Vec<f32>,
}

/// Marks, each over the last, and the shape that draws them.
pub(crate) struct Artwork {
    pub(crate) marks: Vec<Mark>,
    shape: Shape,
}

impl Artwork {
    pub(crate) fn new(marks: Vec<Mark>, scale_factor: f32) -> Result<Arc<Self>> {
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
pub(crate) enum Item {
    Glyphs(GlyphBlock, Color),
    Artwork(Arc<Artwork>),
}

#[derive(Clone)]
pub(crate) struct Picture {
    pub(crate) title: String,
    /// In logical pixels.
    pub(crate) size: Vec2,
    pub(crate) paper: Color,
    /// Each with its matrix to the picture.
    pub(crate) items: Vec<(Item, Mat4)>,
    pub(crate) palette_index: usize,
}

/// A picture as a file.
pub(crate) struct Encoded {
    pub(crate) bytes: Vec<u8>,
    /// What is not as it should be.
    pub(crate) warnings: Vec<String>,
}

pub(crate) fn moved(position: Vec2) -> Mat4 {
    Mat4::from_translation(position.extend(0.0))
}

impl Picture {
    pub(crate) fn new(title: String, size: Vec2, theme: Theme) -> Self {
        Self {
            title,
            size,
            paper: theme.paper,
            items: Vec::new(),
            palette_index: 0,
        }
    }

    pub(crate) fn add_text(&mut self, text: &impl AsRef<GlyphBlock>, position: Vec2, color: Color) {
        self.items
            .push((Item::Glyphs(text.as_ref().clone(), color), moved(position)));
    }

    /// Its draws, moved by `offset`.
    pub(crate) fn draws<'a>(&'a self, palette: &'a Palette, offset: Vec2) -> Vec<Draw<'a>> {
        let draws = self.items.iter().map(|(item, matrix)| match item {
            Item::Glyphs(block, color) => Draw::text(block)
                .color(*color)
                .palette(palette)
                .matrix(moved(offset) * *matrix),
            Item::Artwork(artwork) => Draw::shape(&artwork.shape).matrix(moved(offset) * *matrix),
        });
        draws.collect()
    }

    pub(crate) async fn render(
        &self,
        offscreen: &mut Offscreen,
        view: &View,
        offset: Vec2,
    ) -> Result<Image> {
        let palette = Palette::new(self.palette_index);
        let draws = self.draws(&palette, offset);
        Ok(offscreen.render_async(view, self.paper, draws).await?)
    }

    /// Makes a PNG or an SVG, by the name's extension. Only a PNG needs a device.
    pub(crate) async fn encode(
        &self,
        name: &Path,
        scale_factor: f32,
        device: impl FnOnce() -> Result<Offscreen>,
    ) -> Result<Encoded> {
        let extension = name.extension().unwrap_or_default().to_ascii_lowercase();
        if extension == "svg" {
            return super::svg::write(self);
        }
        if extension != "png" {
            bail!("{}: the name must end in .png or .svg", name.display());
        }
        let size = (self.size * scale_factor).round().as_uvec2();
        let view = View::new(size.x, size.y).scale_factor(scale_factor);
        let (image, mut bytes) = (
            self.render(&mut device()?, &view, Vec2::ZERO).await?,
            Vec::new(),
        );
        image.write_png(&mut bytes)?;
        let warnings = image.problems.iter().map(with_consequence).collect();
        Ok(Encoded { bytes, warnings })
    }
}
