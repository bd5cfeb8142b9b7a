//! A page of text under a camera that orbits. Drag to turn it, and scroll to zoom.

mod common;

use common::{Context, Example, Result};
use curvetext::glam::{Mat4, Vec2, Vec3, camera};
use curvetext::{
    Align, Anchor, Color, Draw, Font, Layout, Layouter, Renderer, Style, Text, default_font,
    text_to_world,
};

const STORY: &str = "Every glyph on this page is a handful of triangles, and every curve is worked out anew \
    for each pixel, by the method of Charles Loop and Jim Blinn. Lean in as far as you like: the edges stay \
    sharp. Lean back, and the far lines keep their true weight, drawn from tiles that cost no more than a bitmap. ";

struct Perspective {
    renderer: Renderer,
    title: Layout,
    page: Layout,
    /// Radians around the page, and above it.
    angles: Vec2,
    distance: f32,
    is_steered: bool,
}

impl Example for Perspective {
    const TITLE: &str = "curvetext: drag to orbit, scroll to zoom";
    const BACKGROUND: Color = Color::hex(0x0e1420);

    fn new(context: &mut Context) -> Result<Self> {
        let (serif, mut layouter) = (
            Font::from_bytes(include_bytes!("../fonts/EBGaramond.otf"))?,
            Layouter::new(),
        );
        let page = Text::new(STORY.repeat(14), &Style::new(&default_font(), 26.0))
            .width(760.0)
            .align(Align::Justify);
        Ok(Self {
            renderer: Renderer::new(&context.atlas, context.target(false)),
            title: layouter.layout(
                &Text::new("curvetext", &Style::new(&serif, 220.0)).anchor(Anchor::CENTER),
            )?,
            page: layouter.layout(&page.anchor(Anchor::BOTTOM))?,
            angles: Vec2::new(0.22, 0.52),
            distance: 6.6,
            is_steered: false,
        })
    }

    fn prepare(&mut self, context: &mut Context) -> Result {
        self.is_steered |= context.input.is_pressed;
        self.angles += context.input.drag * Vec2::new(-0.005, 0.005);
        self.angles.y = self.angles.y.clamp(-1.55, 1.55);
        self.distance = (self.distance * 0.85_f32.powf(context.input.scroll)).clamp(0.01, 500.0);
        let around = self.angles.x
            + if self.is_steered {
                0.0
            } else {
                0.4 * (0.3 * context.seconds).sin()
            };
        let eye = self.distance
            * (Mat4::from_rotation_y(around) * Mat4::from_rotation_x(-self.angles.y))
                .transform_vector3(Vec3::Z);
        let projection = camera::rh::proj::directx::perspective_infinite_reverse(
            0.8,
            context.size().x / context.size().y,
            0.001,
        );
        let view = context.view(1.0).camera(
            camera::rh::view::look_at_mat4(eye, Vec3::ZERO, Vec3::Y),
            projection,
        );

        let floor = |z: f32| {
            Mat4::from_rotation_x(-std::f32::consts::FRAC_PI_2) * text_to_world(Vec3::Y * z, 0.01)
        };
        let draws = [
            Draw::text(&self.page)
                .matrix(floor(0.3))
                .color(Color::hex(0xdfe6f2)),
            Draw::text(&self.title)
                .matrix(floor(-0.8))
                .color(Color::hex(0xffc857)),
        ];
        Ok(self.renderer.prepare(&mut context.atlas, &view, draws)?)
    }

    fn renderer(&self) -> &Renderer {
        &self.renderer
    }
}

fn main() -> std::process::ExitCode {
    common::run::<Perspective>()
}
