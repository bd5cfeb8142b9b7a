//! Pipelines that are built ahead, and devices, targets, textures and encoders that fail.

use curvetext::glam::{Mat4, Vec3, camera};
use curvetext::{
    Atlas, Color, Depth, Draw, Extrusion, Image, Light, Offscreen, OffscreenError, Paint,
    PipelineSet, Problem, Renderer, SubpixelGrid, Target, View, text_to_world, wgpu,
};
use wgpu::TextureFormat::Rgba8Unorm;

use crate::engines::{SIDE, draw_new, emoji, encoder, pass, texture, with_every_kind};
use crate::support::game::Game;
use crate::support::{
    Canvas, assert_color, assert_same_tiles, difference, gpu, ink, instance, open, pixel, plain,
    render,
};

#[test]
fn no_pipeline_is_built_after_those_built_ahead() {
    with_every_kind(|draws| {
        let mut game = Game::new(SIDE, SIDE);
        assert!(game.frame([draws[0].clone()]).built_pipelines > 0);
        game.atlas.build_pipelines(Target::new(Rgba8Unorm)).unwrap();
        assert_eq!(game.frame(draws.to_vec()).built_pipelines, 0);
        assert!(difference(&game.picture(), &render(SIDE, SIDE, draws.to_vec())) <= 3);
    });
}

#[test]
fn another_thread_builds_for_light_solids_and_materials() {
    let (mut atlas, light) = (Atlas::new(gpu().0, gpu().1), Light::new(Vec3::Z));
    let wgsl = "fn material(text: TextFragment) -> vec4f { return vec4f(text.normal, 1.0); }";
    let material = atlas.material(wgsl, None).unwrap();
    let target =
        Target::new(Rgba8Unorm).depth(Depth::new(wgpu::TextureFormat::Depth32Float).write(true));
    let (pipelines, set) = (
        atlas.pipelines(),
        PipelineSet::text().lit().solids().material(&material),
    );
    std::thread::spawn(move || pipelines.build(target, &set))
        .join()
        .unwrap()
        .unwrap();

    let projection = camera::rh::proj::directx::perspective(1.0, 1.0, 1.0, 900.0);
    let view = View::new(SIDE, SIDE).camera(
        Mat4::from_translation(Vec3::new(-40.0, 40.0, -150.0)),
        projection,
    );
    let mut renderer = Renderer::new(&atlas, target);
    for text in [plain("Ag", 20.0), plain("g", 100.0)] {
        let flat = Draw::text(&text).matrix(text_to_world(Vec3::ZERO, 1.0));
        let faded = flat.clone().outline(2.0, Color::WHITE).opacity(0.5);
        for draw in [flat.clone().extrude(Extrusion::new(9.0)), faded, flat] {
            let draws = [
                draw.clone(),
                draw.clone().lit(&light),
                draw.material(&material),
            ];
            renderer.prepare(&mut atlas, &view, draws).unwrap();
            assert!(renderer.stats().draw_calls >= 3);
            assert_eq!(renderer.stats().built_pipelines, 0);
        }
    }
}

#[test]
fn the_grid_of_each_known_software_driver_is_measured_rightly() {
    let (device, queue) = gpu();
    let measured = pollster::block_on(SubpixelGrid::measure(device, queue));
    assert_eq!(Atlas::new(device, queue).grid(), measured);
    for (name, grid) in [
        ("llvmpipe", SubpixelGrid::Fine),
        ("SwiftShader", SubpixelGrid::Coarse),
    ] {
        assert!(!device.adapter_info().name.contains(name) || measured == grid);
    }
}

#[test]
fn an_unchanged_frame_draws_no_layer_again() {
    let (mut game, text) = (Game::new(SIDE, SIDE), plain("Fade", 40.0));
    let faded = |x| {
        [Draw::text(&text)
            .at(x, 0.0)
            .outline(2.0, Color::WHITE)
            .opacity(0.5)]
    };
    for x in [0.0, 7.5] {
        assert_eq!(
            [x; 3].map(|x| game.frame(faded(x)).offscreen_passes),
            [1, 0, 0]
        );
        assert_same_tiles(&game.picture(), &render(SIDE, SIDE, faded(x)));
    }
}

#[test]
fn a_layer_follows_a_texture_that_the_caller_draws_in() {
    let (mut game, text, source) = (
        Game::new(SIDE, SIDE),
        plain("I", 100.0),
        texture(gpu().0, Rgba8Unorm, &[]),
    );
    let paint = Paint::texture(&source.create_view(&Default::default()));
    for green in [0, 255] {
        let mut encoder = encoder();
        pass(
            &mut encoder,
            &source,
            [0.0, f64::from(green) / 255.0, 0.0, 1.0],
            None,
        );
        gpu().1.submit([encoder.finish()]);
        game.frame([Draw::text(&text).paint(&paint).outline(2.0, Color::BLACK)]);
        assert_color(pixel(&game.picture(), 17, 70), [0, green, 0, 255], 0);
    }
}

#[test]
fn a_dropped_encoder_costs_no_text_its_ink() {
    let (texts, mut game) = ([plain("lost", 30.0), emoji(40.0)], Game::new(SIDE, SIDE));
    let draws = texts
        .each_ref()
        .map(|text| Draw::text(text).outline(1.0, Color::WHITE).opacity(0.9));
    let mut dropped = encoder();
    let mut first = Renderer::new(&game.atlas, Target::new(Rgba8Unorm));
    first
        .prepare_into(
            &mut dropped,
            &mut game.atlas,
            &game.view,
            draws.clone(),
            &game.options,
        )
        .unwrap();
    draw_new(&mut dropped, &first);
    drop(dropped);
    let wanted = Game::new(SIDE, SIDE).rest(&draws);
    for renderer in [Renderer::new(&game.atlas, Target::new(Rgba8Unorm)), first] {
        game.renderer = renderer;
        game.frame(draws.clone());
        assert_eq!(difference(&game.picture(), &wanted), 0);
    }
}

#[test]
fn a_texture_that_cannot_be_filtered_leaves_out_only_its_own_text() {
    let (mut game, text) = (Game::new(SIDE, SIDE), plain("kept", 30.0));
    game.frame([Draw::text(&text)]);
    for format in [wgpu::TextureFormat::R32Uint, wgpu::TextureFormat::R32Float] {
        let paint = Paint::texture(&texture(gpu().0, format, &[]).create_view(&Default::default()));
        let draws = [
            Draw::text(&text).at(0.0, 60.0).paint(&paint),
            Draw::text(&text),
        ];
        let error = game
            .renderer
            .prepare(&mut game.atlas, &game.view, draws)
            .unwrap_err();
        assert!(
            matches!(&error.problems[..], [Problem::Texture(cause)] if cause.contains("R32")),
            "{error}"
        );
        assert_eq!(game.renderer.stats().built_pipelines, 0);
        assert_same_tiles(&game.picture(), &render(SIDE, SIDE, [Draw::text(&text)]));
    }
}

fn device_problem(result: Result<(), curvetext::PrepareError>) -> String {
    match &result.unwrap_err().problems[..] {
        [Problem::Device(cause)] => cause.clone(),
        other => panic!("{other:?}"),
    }
}

#[test]
fn a_target_that_cannot_be_drawn_in_is_an_error_every_time() {
    let (mut game, text) = (Game::new(SIDE, SIDE), plain("A", 20.0));
    let targets = [
        (
            Target::new(wgpu::TextureFormat::Rgba32Float),
            "Rgba32Float cannot be blended into without the device feature FLOAT32_BLENDABLE",
        ),
        (Target::new(wgpu::TextureFormat::Rgba8Uint), "Rgba8Uint"),
        (Target::new(Rgba8Unorm).sample_count(3), "ample count"),
        (
            Target::new(Rgba8Unorm).depth(Depth::new(Rgba8Unorm)),
            "epth",
        ),
    ];
    for (target, cause) in targets {
        let mut renderer = Renderer::new(&game.atlas, target);
        for _ in 0..2 {
            let found =
                device_problem(renderer.prepare(&mut game.atlas, &game.view, [Draw::text(&text)]));
            assert!(found.contains(cause), "{found}");
            assert_eq!(ink(&Canvas::new(8, 8).draw(&[&renderer])), 0.0);
        }
        assert!(device_problem(game.atlas.build_pipelines(target)).contains(cause));
    }
    game.frame([Draw::text(&text)]);
    assert!(ink(&game.picture()) > 20.0);
}

#[test]
fn a_lost_device_is_an_error() {
    let instance = instance();
    let (device, queue) =
        open(&pollster::block_on(instance.request_adapter(&Default::default())).unwrap());
    let (view, texts) = (
        View::new(SIDE, SIDE),
        [plain("old", 20.0), plain("new", 90.0)],
    );
    let (mut used, mut offscreen) = (
        Atlas::new(&device, &queue),
        Offscreen::with_device(&device, &queue),
    );
    let mut renderer = Renderer::new(&used, Target::new(Rgba8Unorm));
    renderer
        .prepare(&mut used, &view, [Draw::text(&texts[0])])
        .unwrap();
    offscreen
        .render(&view, Color::WHITE, [Draw::text(&texts[0])])
        .unwrap();
    let screenshot = texture(&device, Rgba8Unorm, &[]);
    device.destroy();

    // A frame in which nothing has changed does not use the device, and must not panic either.
    let _ = renderer.prepare(&mut used, &view, [Draw::text(&texts[0])]);
    for mut atlas in [used, Atlas::new(&device, &queue)] {
        for _ in 0..2 {
            device_problem(
                renderer.prepare(
                    &mut atlas,
                    &view,
                    [Draw::text(&texts[1])
                        .opacity(0.5)
                        .outline(1.0, Color::WHITE)],
                ),
            );
        }
        atlas.clear_unused();
    }
    for mut offscreen in [offscreen, Offscreen::with_device(&device, &queue)] {
        assert!(matches!(
            offscreen.render(&view, Color::WHITE, [Draw::text(&texts[0])]),
            Err(OffscreenError::Device(_))
        ));
    }
    assert!(matches!(
        Image::from_texture(&device, &queue, &screenshot),
        Err(OffscreenError::Device(_))
    ));
}

#[test]
fn a_layer_past_the_largest_texture_is_reported_and_the_rest_is_drawn() {
    let (side, text) = (gpu().0.limits().max_texture_dimension_2d, plain("Hi", 40.0));
    let mut atlas = Atlas::new(gpu().0, gpu().1);
    let mut renderer = Renderer::new(&atlas, Target::new(Rgba8Unorm));
    let wide = Draw::text(&text)
        .matrix(Mat4::from_scale(Vec3::new(side as f32 / 16.0, 1.0, 1.0)))
        .outline(2.0, Color::WHITE)
        .opacity(0.5);
    let view = View::new(2 * side, SIDE);
    let error = renderer
        .prepare(&mut atlas, &view, [wide, Draw::text(&text)])
        .unwrap_err();
    assert!(
        matches!(error.problems[..], [Problem::Capacity { 0: "layers", .. }]),
        "{error}"
    );
    assert_eq!(renderer.stats().quads, 2);
}
