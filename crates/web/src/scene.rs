//! What the page shows.

use std::cell::Cell;
use std::collections::HashMap;

use curvetext::glam::{Mat4, Vec2, Vec3};
use curvetext::{
    Align, Anchor, Color, Draw, Font, GlyphId, Layout, Layouter, Paint, Shadow, Shape, Style,
    Surface, Text, View, default_font, text_to_world,
};

use crate::camera::{Camera, Subject};
use crate::triangles::diagram;

/// A result whose error is a message for the visitor.
pub type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

const SIZE_PX: f32 = 100.0;

/// A longer line than this wraps.
const LONGEST_LINE_PX: f64 = 1500.0;

#[derive(Default)]
struct Effects {
    outline: bool,
    shadow: bool,
    glow: bool,
    gradient: bool,
    curved: bool,
    triangles: bool,
}

/// A text, its effects and a camera.
pub struct Scene {
    layouter: Layouter,
    font: Font,
    fallbacks: Vec<Font>,
    string: String,
    layout: Layout,
    diagrams: HashMap<(Font, GlyphId), Option<Shape>>,
    effects: Effects,
    gold: Paint,
    drum: Surface,
    camera: Camera,
    /// The last view's width over its height.
    aspect: Cell<f32>,
}

impl Scene {
    /// What lies behind the text.
    pub const BACKGROUND: Color = Color::hex(0x141824);

    /// An empty text in the bundled font.
    ///
    /// # Errors
    /// The empty text cannot be laid out.
    pub fn new() -> Result<Self> {
        let (mut layouter, font) = (Layouter::without_system_fonts(), default_font());
        Ok(Self {
            layout: layouter.layout(&Text::new("", &Style::new(&font, SIZE_PX)))?,
            layouter,
            fallbacks: vec![font.clone()],
            font,
            string: String::new(),
            diagrams: HashMap::new(),
            effects: Effects::default(),
            gold: Paint::linear(
                Vec2::ZERO,
                Vec2::Y,
                [(0.2, Color::hex(0xfff6c9)), (0.9, Color::hex(0xff8a1f))],
            ),
            drum: Surface::cylinder(SIZE_PX),
            camera: Camera::new(),
            aspect: Cell::new(1.0),
        })
    }

    /// Replaces the text. After an error the old one stays.
    ///
    /// # Errors
    /// The text cannot be laid out.
    pub fn set_text(&mut self, string: &str) -> Result {
        self.lay_out(self.font.clone(), string.to_owned())
    }

    /// Replaces the font with a file's, and returns its name. After an error the old one stays.
    ///
    /// # Errors
    /// The bytes are no font.
    pub fn set_font(&mut self, bytes: Vec<u8>) -> Result<String> {
        self.lay_out(Font::from_bytes(bytes)?, self.string.clone())?;
        self.diagrams.clear();
        Ok(self.font.family_name())
    }

    /// Goes back to the bundled font, and returns its name.
    ///
    /// # Errors
    /// The text cannot be laid out.
    pub fn reset_font(&mut self) -> Result<String> {
        self.lay_out(default_font(), self.string.clone())?;
        Ok(self.font.family_name())
    }

    /// Adds a font for the characters that the others lack.
    ///
    /// # Errors
    /// The bytes are no font.
    pub fn add_fallback(&mut self, bytes: Vec<u8>) -> Result {
        self.fallbacks.push(Font::from_bytes(bytes)?);
        self.lay_out(self.font.clone(), self.string.clone())
    }

    #[expect(clippy::cast_possible_truncation, reason = "layout takes f32")]
    fn lay_out(&mut self, font: Font, string: String) -> Result {
        let style = self
            .fallbacks
            .iter()
            .fold(Style::new(&font, SIZE_PX), Style::fallback);
        let text = Text::new(&string, &style)
            .align(Align::Center)
            .anchor(Anchor::CENTER);
        let mut layout = self.layouter.layout(&text)?;
        if layout.bounds().width() > LONGEST_LINE_PX {
            // A long text becomes a block that is half as wide again as it is high.
            let area: f64 = layout.lines().iter().map(|line| line.bounds.area()).sum();
            layout = self
                .layouter
                .layout(&text.width((1.5 * area).sqrt().max(LONGEST_LINE_PX) as f32))?;
        }
        self.layout = layout;
        (self.font, self.string) = (font, string);
        // The text goes a third of the way around a drum, whose front stays where the flat text is.
        let radius = 0.5 * self.size().x;
        self.drum = Surface::new(move |point| {
            let (sin, cos) = (point.x / radius).sin_cos();
            Vec3::new(radius * sin, point.y, radius * (cos - 1.0))
        });
        Ok(())
    }

    /// The characters that no font has, in the order of the text.
    pub fn missing_characters(&self) -> String {
        let mut left = self.layout.missing_characters().to_vec();
        let is_first = |character: &char| {
            left.binary_search(character)
                .map(|at| left.remove(at))
                .is_ok()
        };
        self.string.chars().filter(is_first).collect()
    }

    /// What a visitor should know about the picture, in sentences.
    pub fn remarks(&self) -> Vec<String> {
        const SHOWN: usize = 12;
        let (mut remarks, missing, runs) = (
            Vec::new(),
            self.missing_characters(),
            self.layout.block().runs(),
        );
        if !missing.is_empty() {
            let more = missing
                .chars()
                .count()
                .checked_sub(SHOWN + 1)
                .map_or(String::new(), |more| format!(" and {} more", more + 1));
            remarks.push(format!(
                "The font has no “{}”{more}. Drop in one that does.",
                String::from_iter(missing.chars().take(SHOWN))
            ));
        }
        let is_used = |font: &&Font| {
            !font.same_face(&self.font) && runs.iter().any(|run| run.font.same_face(font))
        };
        let stand_ins: Vec<_> = self
            .fallbacks
            .iter()
            .filter(is_used)
            .map(Font::family_name)
            .collect();
        if !stand_ins.is_empty() {
            remarks.push(format!(
                "What {} lacks is drawn in {}.",
                self.font.family_name(),
                stand_ins.join(" and ")
            ));
        }
        if self.effects.triangles
            && runs.iter().any(|run| {
                run.glyphs
                    .iter()
                    .any(|glyph| run.font.is_color_glyph(glyph.id))
            })
        {
            remarks.push("A colour glyph is an image or a stack of many meshes, so it is shown whole. The inspector shows its layers.".to_owned());
        }
        remarks
    }

    /// Turns an effect on or off, by the name of its switch on the page.
    ///
    /// # Errors
    /// There is no such effect.
    pub fn set_effect(&mut self, name: &str, is_on: bool) -> Result {
        let effects = &mut self.effects;
        *match name {
            "outline" => &mut effects.outline,
            "shadow" => &mut effects.shadow,
            "glow" => &mut effects.glow,
            "gradient" => &mut effects.gradient,
            "curved" => &mut effects.curved,
            "triangles" => &mut effects.triangles,
            _ => return Err(format!("there is no effect '{name}'").into()),
        } = is_on;
        Ok(())
    }

    /// Puts the camera where it starts.
    pub fn reset_view(&mut self) {
        self.camera = Camera::new();
    }

    /// Turns the camera about the text, by radians.
    pub fn orbit(&mut self, by: Vec2) {
        self.camera.orbit(by);
    }

    /// Moves the camera sideways and up, by heights of the view.
    pub fn pan(&mut self, by: Vec2) {
        self.slide(Vec2::ZERO, Vec2::new(-by.x, by.y));
    }

    /// Takes what is at one point to another. Points are in heights of the view from its middle, with y down.
    pub fn slide(&mut self, from: Vec2, to: Vec2) {
        self.camera.slide(self.subject(), from, to);
    }

    /// Moves the camera nearer, by a factor.
    pub fn zoom(&mut self, factor: f32) {
        self.zoom_at(factor, Vec2::ZERO);
    }

    /// The same, while what is at a point stays there.
    pub fn zoom_at(&mut self, factor: f32, at: Vec2) {
        self.camera.zoom_at(self.subject(), factor, at);
    }

    fn subject(&self) -> Subject {
        let is_curved = self.effects.curved && !self.effects.triangles;
        Subject {
            size: self.size(),
            radius: is_curved.then_some(0.5 * self.size().x),
            aspect: self.aspect.get(),
        }
    }

    #[expect(clippy::cast_possible_truncation, reason = "the GPU computes in f32")]
    fn size(&self) -> Vec2 {
        let size = self.layout.bounds().size();
        Vec2::new(size.width as f32, size.height as f32).max(Vec2::splat(2.0 * SIZE_PX))
    }

    /// The view for a target of this many pixels. At first, the whole text fits it.
    pub fn view(&self, width: u32, height: u32) -> View {
        self.aspect.set(width as f32 / height.max(1) as f32);
        self.camera.view(self.subject(), width, height)
    }

    /// This frame's draws.
    pub fn draws(&mut self) -> Vec<Draw<'_>> {
        let (effects, to_world) = (&self.effects, text_to_world(Vec3::ZERO, 1.0));
        let mut text = Draw::text(&self.layout)
            .matrix(to_world)
            .color(Color::WHITE);
        if effects.triangles {
            let runs = self.layout.block().runs().iter();
            let glyphs = runs.flat_map(|run| run.glyphs.iter().map(|glyph| (&run.font, glyph)));
            for (font, glyph) in glyphs.clone() {
                self.diagrams
                    .entry((font.clone(), glyph.id))
                    .or_insert_with(|| diagram(font, glyph.id));
            }
            let diagrams = glyphs.filter_map(|(font, glyph)| {
                let place = Mat4::from_translation(Vec3::new(glyph.x, glyph.y, 0.0))
                    * Mat4::from_scale(Vec3::splat(SIZE_PX));
                Some(
                    Draw::shape(self.diagrams.get(&(font.clone(), glyph.id))?.as_ref()?)
                        .matrix(to_world * place),
                )
            });
            return [text.color(Color::hex(0x5a6b94))]
                .into_iter()
                .chain(diagrams)
                .collect();
        }
        if effects.outline {
            text = text.outline(3.0, Color::hex(0x2f6bff));
        }
        if effects.shadow {
            text = text.shadow(Shadow::new(8.0, 10.0, Color::hex(0xe0336f)).blur(2.0));
        }
        if effects.glow {
            text = text.glow(18.0, Color::hex(0x19e3c0).with_alpha(0.7));
        }
        if effects.gradient {
            text = text.paint(&self.gold);
        }
        if effects.curved {
            text = text.surface(&self.drum);
        }
        vec![text]
    }
}
