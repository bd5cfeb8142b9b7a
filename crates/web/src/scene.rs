//! What the page shows.

use std::collections::HashMap;

use curvetext::glam::{Mat4, Vec2, Vec3, camera};
use curvetext::{
    Align, Anchor, Color, Draw, Font, GlyphId, Layout, Layouter, Paint, Shadow, Shape, Style,
    Surface, Text, View, default_font, text_to_world,
};

use crate::triangles::diagram;

/// A result whose error is a message for the visitor.
pub type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

const SIZE_PX: f32 = 100.0;

/// Only this many glyphs show their triangles, since each is a draw of its own.
const MAX_DIAGRAMS: usize = 200;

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
    string: String,
    layout: Layout,
    diagrams: HashMap<(Font, GlyphId), Option<Shape>>,
    effects: Effects,
    gold: Paint,
    drum: Surface,
    /// The camera's yaw and pitch, in radians.
    angles: Vec2,
    /// The point of the text that the camera looks at, with y up.
    focus: Vec2,
    zoom: f32,
}

impl Scene {
    /// What lies behind the text.
    pub const BACKGROUND: Color = Color::hex(0x141824);

    /// An empty text in the bundled font.
    pub fn new() -> Result<Self> {
        let (mut layouter, font) = (Layouter::without_system_fonts(), default_font());
        let mut scene = Self {
            layout: layouter.layout(&Text::new("", &Style::new(&font, SIZE_PX)))?,
            layouter,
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
            angles: Vec2::ZERO,
            focus: Vec2::ZERO,
            zoom: 1.0,
        };
        scene.reset_view();
        Ok(scene)
    }

    /// Replaces the text. After an error the old one stays.
    pub fn set_text(&mut self, string: &str) -> Result {
        self.lay_out(self.font.clone(), string.to_owned())
    }

    /// Replaces the font with a file's, and returns its name. After an error the old one stays.
    pub fn set_font(&mut self, bytes: Vec<u8>) -> Result<String> {
        self.lay_out(Font::from_bytes(bytes)?, self.string.clone())?;
        self.diagrams.clear();
        Ok(self.font.family_name())
    }

    fn lay_out(&mut self, font: Font, string: String) -> Result {
        let style = Style::new(&font, SIZE_PX).fallback(&default_font());
        self.layout = self.layouter.layout(
            &Text::new(&string, &style)
                .align(Align::Center)
                .anchor(Anchor::CENTER),
        )?;
        (self.font, self.string) = (font, string);
        // The text goes a third of the way around a drum, whose front stays where the flat text is.
        let radius = 0.5 * self.size().x;
        self.drum = Surface::new(move |point| {
            let (sin, cos) = (point.x / radius).sin_cos();
            Vec3::new(radius * sin, point.y, radius * (cos - 1.0))
        });
        Ok(())
    }

    /// The characters that no font has.
    pub fn missing_characters(&self) -> String {
        self.layout.missing_characters().iter().collect()
    }

    /// Turns an effect on or off, by the name of its switch on the page.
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
        (self.angles, self.focus, self.zoom) = (Vec2::new(-0.35, 0.2), Vec2::ZERO, 1.0);
    }

    /// Turns the camera about the text, by radians.
    pub fn orbit(&mut self, by: Vec2) {
        self.angles += by;
        self.angles.y = self.angles.y.clamp(-1.5, 1.5);
    }

    /// Slides the text, by shares of the way from the camera to it.
    pub fn pan(&mut self, by: Vec2) {
        self.focus =
            (self.focus + by * self.size().length() / self.zoom).clamp(-self.size(), self.size());
    }

    /// Moves the camera nearer, by a factor.
    pub fn zoom(&mut self, factor: f32) {
        self.zoom = (self.zoom * factor).clamp(0.05, 200.0);
    }

    #[expect(clippy::cast_possible_truncation, reason = "the GPU computes in f32")]
    fn size(&self) -> Vec2 {
        let size = self.layout.bounds().size();
        Vec2::new(size.width as f32, size.height as f32).max(Vec2::splat(2.0 * SIZE_PX))
    }

    /// The view for a target of this many pixels. At first, the whole text fits it.
    pub fn view(&self, width: u32, height: u32) -> View {
        const FIELD: f32 = 0.7;
        let aspect = width as f32 / height.max(1) as f32;
        let distance = 0.7 * (self.size() / Vec2::new(aspect, 1.0)).max_element()
            / (FIELD / 2.0).tan()
            / self.zoom;
        let camera = Mat4::from_translation(Vec3::NEG_Z * distance)
            * Mat4::from_rotation_x(self.angles.y)
            * Mat4::from_rotation_y(self.angles.x)
            * Mat4::from_translation(-self.focus.extend(0.0));
        View::new(width, height).camera(
            camera,
            camera::rh::proj::directx::perspective_infinite(FIELD, aspect, distance / 100.0),
        )
    }

    /// This frame's draws.
    pub fn draws(&mut self) -> Vec<Draw<'_>> {
        let (effects, to_world) = (&self.effects, text_to_world(Vec3::ZERO, 1.0));
        let mut text = Draw::text(&self.layout)
            .matrix(to_world)
            .color(Color::WHITE);
        if effects.triangles {
            let runs = self.layout.block().runs().iter();
            let glyphs = runs
                .flat_map(|run| run.glyphs.iter().map(|glyph| (&run.font, glyph)))
                .take(MAX_DIAGRAMS);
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
            text = text.shadow(Shadow::new(5.0, 7.0, Color::BLACK).blur(6.0));
        }
        if effects.glow {
            text = text.glow(18.0, Color::hex(0x19e3c0));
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
