//! Occlusion, with ordinary and reversed depth.

use curvetext::glam::{Mat4, Vec3, camera};
use curvetext::kurbo::Rect;
use curvetext::{
    Anchor, Atlas, Color, Depth, Draw, Image, Renderer, Shape, Style, Target, Text, View,
    text_to_world, wgpu,
};

use crate::support::{Canvas, difference, font, gpu, lay_out};

const RED: Color = Color::hex(0xff0000);

/// Draws each list with a renderer of its own, in one pass.
fn scene(atlas: &mut Atlas, is_reversed: bool, eye: Vec3, lists: &[(Depth, &[Draw<'_>])]) -> Image {
    let projection = if is_reversed {
        camera::rh::proj::directx::perspective_infinite_reverse(0.8, 1.0, 0.1)
    } else {
        camera::rh::proj::directx::perspective(0.8, 1.0, 0.1, 50.0)
    };
    let view = View::new(256, 256).camera(
        camera::rh::view::look_at_mat4(eye, Vec3::ZERO, Vec3::Y),
        projection,
    );
    let prepare = |(depth, draws): &(Depth, &[Draw<'_>])| {
        let mut renderer = Renderer::new(
            atlas,
            Target::new(wgpu::TextureFormat::Rgba8Unorm).depth(depth.reversed(is_reversed)),
        );
        renderer
            .prepare(atlas, &view, draws.iter().cloned())
            .unwrap();
        renderer
    };
    let renderers: Vec<_> = lists.iter().map(prepare).collect();
    Canvas {
        depth: Some(if is_reversed { 0.0 } else { 1.0 }),
        ..Canvas::new(256, 256)
    }
    .draw(&renderers.iter().collect::<Vec<_>>())
}

fn at(z: f32) -> Mat4 {
    text_to_world(Vec3::Z * z, 0.02)
}

#[test]
fn nearer_things_hide_text_and_only_its_ink_hides_farther_ones() {
    let style = Style::new(&curvetext::default_font(), 70.0).fallback(&font("NotoColorEmoji.ttf"));
    let layout = lay_out(&Text::new("O😀", &style).anchor(Anchor::CENTER));
    let wall = Shape::fill(Rect::new(-200.0, -200.0, 200.0, 200.0)).unwrap();
    let (test, mut atlas) = (
        Depth::new(wgpu::TextureFormat::Depth32Float),
        Atlas::new(gpu().0, gpu().1),
    );
    let write = test.write(true).bias(0);
    for (is_reversed, distance) in [(false, 4.0), (true, 4.0), (false, 9.0)] {
        let mut draw = |lists: &[(Depth, &[Draw<'_>])]| {
            scene(&mut atlas, is_reversed, Vec3::Z * distance, lists)
        };
        let text = [Draw::text(&layout)
            .matrix(at(0.0))
            .color(Color::WHITE)
            .outline(3.0, Color::BLACK)];
        let [before, behind] = [1.0, -1.0].map(|z| [Draw::shape(&wall).matrix(at(z)).color(RED)]);
        let (alone, only_wall) = (draw(&[(test, &text)]), draw(&[(test, &before)]));
        assert_eq!(
            difference(&draw(&[(write, &before), (test, &text)]), &only_wall),
            0
        );
        assert!(
            difference(
                &draw(&[(write, &before), (test.test(false), &text)]),
                &only_wall
            ) > 200
        );
        assert_eq!(
            difference(&draw(&[(write, &text)]), &alone),
            0,
            "the fill must not fight its outline"
        );

        // The wall comes last and is farther, so it shows just where the text is not solid.
        let (covered, far_wall) = (
            draw(&[(write, &text), (test, &behind)]),
            draw(&[(test, &behind)]),
        );
        for ((text, got), wall) in alone
            .pixels
            .iter()
            .zip(&covered.pixels)
            .zip(&far_wall.pixels)
        {
            assert!(text[3] < 255 || got == text);
            assert!(text[3] > 120 || wall[3] < 255 || got == wall);
        }
    }
}

#[test]
fn text_on_a_wall_does_not_flicker() {
    let layout = lay_out(
        &Text::new("Wall", &Style::new(&curvetext::default_font(), 150.0)).anchor(Anchor::CENTER),
    );
    let wall = Shape::fill(Rect::new(-400.0, -300.0, 400.0, 300.0)).unwrap();
    let (depth, mut atlas) = (
        Depth::new(wgpu::TextureFormat::Depth32Float),
        Atlas::new(gpu().0, gpu().1),
    );
    let (wall, text) = (
        [Draw::shape(&wall).matrix(at(0.0)).color(RED)],
        [Draw::text(&layout).matrix(at(0.0))],
    );
    for is_reversed in [false, true] {
        for eye in [
            Vec3::new(0.0, 0.0, 7.0),
            Vec3::new(3.0, 1.0, 4.0),
            Vec3::new(6.0, 0.5, 0.7),
        ] {
            let [tested, untested] = [true, false].map(|tests| {
                scene(
                    &mut atlas,
                    is_reversed,
                    eye,
                    &[
                        (depth.write(true).bias(0), &wall),
                        (depth.test(tests), &text),
                    ],
                )
            });
            assert_eq!(difference(&tested, &untested), 0, "from {eye}");
        }
    }
}
