//! Text under a moving sun: signs that cast shadows, a bevelled title, a floor that runs to the
//! horizon, billboards, and a lettered pillar.
//! The camera flies by itself; drag to look around, and scroll to move.

#[path = "../common/mod.rs"]
mod common;
mod sun;
mod world;

use std::f32::consts::FRAC_PI_2;

use common::{Context, DEPTH_FORMAT, Example, Result};
use curvetext::glam::{Mat4, Vec2, Vec3, camera};
use curvetext::{
    Align, Anchor, Bevel, Billboard, Color, Depth, Draw, Extrusion, Font, Layout, Layouter, Light,
    Material, Renderer, Style, Surface, Target, Text, default_font, text_to_world, wgpu,
};
use sun::Sun;
use world::{Solids, World};

/// World units for each pixel of a layout.
const UNIT: f32 = 0.01;
const PILLAR: Vec3 = Vec3::new(4.3, 0.0, -2.0);
const PILLAR_RADIUS: f32 = 1.1;

const LORE: &str = "Walk on, traveller, for the road is long and the lamps are few. Whoever reads these \
    stones shall not lose the way. ";

struct Scene {
    world: World,
    sun: Sun,
    sunlit: Material,
    text: Renderer,
    /// The title, which writes depth, and all text that casts a shadow.
    solid: Renderer,
    casters: Renderer,
    /// The shop's sign, its wall, the gate, the floor, the pillar, a wanderer, a marker, the title
    /// and a signpost.
    layouts: Vec<Layout>,
    around_pillar: Surface,
    look: Vec2,
    travelled: f32,
}

fn solids() -> Solids {
    let mut solids = Solids::default();
    solids.block(
        Vec3::new(0.0, -0.5, 0.0),
        Vec3::new(1200.0, 1.0, 1200.0),
        0x454b5e,
    );
    solids.block(
        Vec3::new(-6.0, 2.2, -5.0),
        Vec3::new(5.0, 4.4, 8.0),
        0xb9654a,
    );
    solids.block(
        Vec3::new(-5.9, 3.1, -0.95),
        Vec3::new(4.2, 1.3, 0.1),
        0x1c2030,
    );
    solids.pillar(PILLAR, PILLAR_RADIUS, 9.0, 0xe9dfc8);
    solids.block(PILLAR + Vec3::Y * 0.2, Vec3::new(2.7, 0.4, 2.7), 0xbdb39c);
    solids.block(
        Vec3::new(0.0, 5.4, -16.0),
        Vec3::new(9.0, 1.5, 1.0),
        0x56607f,
    );
    for side in [-1.0, 1.0] {
        solids.block(
            Vec3::new(3.8 * side, 2.4, -16.0),
            Vec3::new(0.9, 4.8, 0.9),
            0x7b84a3,
        );
        for row in 1..9_u8 {
            let height = 3.0 + f32::from(row * 5 % 4) * 1.6 + side;
            solids.block(
                Vec3::new(9.5 * side, height / 2.0, -12.0 - 11.0 * f32::from(row)),
                Vec3::new(6.0, height, 7.0),
                0x8d8399,
            );
        }
    }
    solids.block(Vec3::new(-2.2, 0.55, 1.2), Vec3::splat(1.1), 0xc99a52);
    solids
}

impl Example for Scene {
    const TITLE: &str = "curvetext: drag to look, scroll to move";
    const BACKGROUND: Color = Color::hex(0xa9bfe3);
    const SAMPLES: u32 = 4;
    const SCREENSHOT_SECONDS: f32 = 0.6;

    fn new(context: &mut Context) -> Result<Self> {
        let serif = Font::from_bytes(include_bytes!("../../fonts/EBGaramond.otf"))?;
        let heavy = Style::new(
            &Font::from_bytes(include_bytes!("../../fonts/Inter.ttf"))?,
            72.0,
        )
        .weight(800.0);
        let sans = Style::new(&default_font(), 30.0).fallback(&Font::from_bytes(include_bytes!(
            "../../fonts/NotoColorEmoji.ttf"
        ))?);
        let texts = [
            Text::new("POTIONS", &heavy.clone().letter_spacing(4.0)).anchor(Anchor::CENTER),
            Text::new(
                "Cures, charms\n& curiosities",
                &Style::new(&serif, 120.0).line_height(1.0),
            )
            .align(Align::Center)
            .anchor(Anchor::CENTER),
            Text::new("NORTH GATE", &heavy.clone().size(96.0).letter_spacing(14.0))
                .anchor(Anchor::CENTER),
            Text::new(LORE.repeat(60), &Style::new(&serif, 62.0))
                .width(560.0)
                .align(Align::Justify)
                .anchor(Anchor::BOTTOM),
            Text::new(
                "HERE STOOD THE FIRST LAMP OF THE ROAD · ".repeat(3),
                &Style::new(&serif, 52.0),
            )
            .width(680.0)
            .align(Align::Justify)
            .anchor(Anchor::CENTER),
            Text::new("😎\nWanderer", &sans)
                .span(0.."😎".len(), &sans.clone().size(70.0).line_height(1.0))
                .align(Align::Center)
                .anchor(Anchor::BOTTOM),
            Text::new("⭐ Old Keep, 80 m", &sans.clone().size(16.0)).anchor(Anchor::BOTTOM),
            Text::new("Lampwick", &heavy.clone().size(100.0)).anchor(Anchor::CENTER),
            Text::new("INN", &heavy.clone().size(90.0)).anchor(Anchor::CENTER),
        ];
        let mut layouter = Layouter::new();
        let sun = Sun::new(&context.device);
        let (wgsl, depth) = (
            sun::wgsl(3, include_str!("text.wgsl")),
            Depth::new(DEPTH_FORMAT),
        );
        Ok(Self {
            world: World::new(context, &solids(), &sun, Self::SAMPLES)?,
            sunlit: context
                .atlas
                .material(&wgsl, Some((&sun.layout, &sun.binding)))?,
            sun,
            solid: Renderer::new(
                &context.atlas,
                context.target(true).depth(depth.reversed(true).write(true)),
            ),
            casters: Renderer::new(&context.atlas, Target::depth_only(depth)),
            text: Renderer::new(&context.atlas, context.target(true)),
            layouts: texts
                .iter()
                .map(|text| layouter.layout(text))
                .collect::<std::result::Result<_, _>>()?,
            around_pillar: Surface::cylinder(PILLAR_RADIUS / UNIT + 0.3),
            look: Vec2::ZERO,
            travelled: 0.0,
        })
    }

    fn prepare(&mut self, context: &mut Context) -> Result {
        let seconds = context.seconds;
        self.look = (self.look - 0.004 * context.input.drag)
            .clamp(Vec2::new(f32::MIN, -1.3), Vec2::new(f32::MAX, 1.3));
        self.travelled += 0.6 * context.input.scroll;
        let eye = Vec3::new(
            1.6 * (0.35 * seconds).sin(),
            2.5 + 0.8 * (0.27 * seconds).sin(),
            2.5 + 6.2 * (0.18 * seconds).cos() - self.travelled,
        );
        let ahead = (Mat4::from_rotation_y(self.look.x + 0.05 * eye.x)
            * Mat4::from_rotation_x(self.look.y - 0.09))
        .transform_vector3(Vec3::NEG_Z);
        let camera = camera::rh::view::look_to_mat4(eye, ahead, Vec3::Y);
        let projection = camera::rh::proj::directx::perspective_infinite_reverse(
            0.95,
            context.size().x / context.size().y,
            0.05,
        );
        let (to_sun, from_sun) =
            self.sun
                .prepare(context, projection * camera, eye, Self::BACKGROUND);

        let [
            sign,
            wall,
            gate,
            floor,
            pillar,
            wanderer,
            marker,
            title,
            inn,
        ] = &self.layouts[..]
        else {
            return Err("a layout is missing".into());
        };
        let turned = |position: Vec3, turn: Mat4| {
            Mat4::from_translation(position) * turn * text_to_world(Vec3::ZERO, UNIT)
        };
        let stroll = PILLAR
            + 2.1
                * Vec3::new(
                    (0.7 * seconds - 3.0).sin(),
                    0.3,
                    (0.7 * seconds - 3.0).cos(),
                );
        let (dark, cream) = (Color::hex(0x151827), Color::hex(0xfff1d6));
        let title = Draw::text(title)
            .matrix(turned(
                Vec3::new(0.4, 2.2, -1.5),
                Mat4::from_rotation_y(0.3 * (0.5 * seconds + 0.9).sin()),
            ))
            .color(Color::hex(0xffbe3d))
            .extrude(Extrusion::new(26.0).bevel(4.0, Bevel::Round))
            .material(&self.sunlit);
        // These letters stand on the crate, and those of the shop a little before its wall.
        let inn = Draw::text(inn)
            .matrix(text_to_world(Vec3::new(-2.2, 1.42, 1.2), UNIT))
            .color(cream)
            .material(&self.sunlit);
        let wall = Draw::text(wall)
            .matrix(turned(
                Vec3::new(-3.38, 2.4, -5.0),
                Mat4::from_rotation_y(FRAC_PI_2),
            ))
            .color(cream)
            .material(&self.sunlit);
        self.casters.prepare(
            &mut context.atlas,
            &from_sun,
            [title.clone(), inn.clone(), wall.clone()],
        )?;
        self.sun.cast(context, |pass| {
            self.world.draw(pass, &self.sun, true);
            self.casters.draw(pass);
        });
        // The gate takes the built-in light, which knows no shadows.
        let light = Light::new(to_sun).highlight(0.3, 24.0);
        // Text is blended, so it goes from far to near, after the solids.
        let draws = [
            Draw::text(floor)
                .matrix(turned(Vec3::Z * 5.0, Mat4::from_rotation_x(-FRAC_PI_2)))
                .color(Color::hex(0xffdf9e))
                .material(&self.sunlit)
                .horizon_fade(0.1),
            Draw::text(marker)
                .matrix(text_to_world(Vec3::new(0.0, 5.0, -80.0), UNIT))
                .billboard(Billboard::ConstantSize)
                .color(Color::WHITE)
                .outline(2.0, dark),
            Draw::text(gate)
                .matrix(text_to_world(Vec3::new(0.0, 5.4, -15.5), UNIT))
                .color(cream)
                .lit(&light)
                .cull_back_faces(true),
            wall,
            Draw::text(sign)
                .matrix(text_to_world(Vec3::new(-5.9, 3.1, -0.9), UNIT))
                .color(Color::hex(0xe9fffb))
                .glow(26.0, Color::hex(0x19e3c0)),
            Draw::text(pillar)
                .matrix(turned(
                    PILLAR + Vec3::Y * 2.9,
                    Mat4::from_rotation_y(-0.25 * seconds + 1.6),
                ))
                .surface(&self.around_pillar)
                .color(Color::hex(0x40260f))
                .material(&self.sunlit)
                .cull_back_faces(true),
            Draw::text(wanderer)
                .matrix(text_to_world(stroll, UNIT))
                .billboard(Billboard::Axis(Vec3::Y))
                .color(Color::WHITE)
                .outline(3.0, dark),
            inn,
        ];
        let view = context.view(1.0).camera(camera, projection);
        self.solid.prepare(&mut context.atlas, &view, [title])?;
        Ok(self.text.prepare(&mut context.atlas, &view, draws)?)
    }

    fn renderer(&self) -> &Renderer {
        &self.text
    }

    fn draw(&self, pass: &mut wgpu::RenderPass<'_>) {
        self.world.draw(pass, &self.sun, false);
        self.solid.draw(pass);
        self.text.draw(pass);
    }
}

fn main() -> std::process::ExitCode {
    common::run::<Scene>()
}
