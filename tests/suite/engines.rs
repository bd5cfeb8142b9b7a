//! The renderer as a guest in an engine: its encoder, its order, its textures and its device.

use curvetext::curves::{FillRule, Path};
use curvetext::glam::{Affine2, Mat4, Vec2, Vec3, camera};
use curvetext::{
    Billboard, Budget, Color, Draw, Image, Mode, Offscreen, Paint, PrepareOptions, Renderer,
    Shadow, Shape, ShapeLayer, Style, Surface, Target, Text, View, text_to_world, wgpu,
};
use wgpu::TextureFormat::{Rgba8Unorm, Rgba8UnormSrgb};

use crate::support::game::{Game, edge_error};
use crate::support::{
    Canvas, assert_color, difference, font, gpu, instance, lay_out, pixel, plain, render,
    render_view,
};

pub(crate) const SIDE: u32 = 160;

pub(crate) fn texture(
    device: &wgpu::Device,
    format: wgpu::TextureFormat,
    view_formats: &[wgpu::TextureFormat],
) -> wgpu::Texture {
    device.create_texture(&wgpu::TextureDescriptor {
        label: None,
        size: wgpu::Extent3d {
            width: SIDE,
            height: SIDE,
            depth_or_array_layers: 1,
        },
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format,
        usage: wgpu::TextureUsages::RENDER_ATTACHMENT
            | wgpu::TextureUsages::COPY_SRC
            | wgpu::TextureUsages::TEXTURE_BINDING,
        view_formats,
    })
}

/// Records a pass that clears a texture and perhaps draws in it.
pub(crate) fn pass(
    encoder: &mut wgpu::CommandEncoder,
    texture: &wgpu::Texture,
    [r, g, b, a]: [f64; 4],
    renderer: Option<&Renderer>,
) {
    let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
        color_attachments: &[Some(wgpu::RenderPassColorAttachment {
            view: &texture.create_view(&Default::default()),
            depth_slice: None,
            resolve_target: None,
            ops: wgpu::Operations {
                load: wgpu::LoadOp::Clear(wgpu::Color { r, g, b, a }),
                store: wgpu::StoreOp::Store,
            },
        })],
        ..Default::default()
    });
    renderer.inspect(|renderer| renderer.draw(&mut pass));
}

pub(crate) fn draw_new(encoder: &mut wgpu::CommandEncoder, renderer: &Renderer) -> wgpu::Texture {
    let target = texture(gpu().0, Rgba8Unorm, &[]);
    pass(encoder, &target, [0.0; 4], Some(renderer));
    target
}

pub(crate) fn encoder() -> wgpu::CommandEncoder {
    gpu().0.create_command_encoder(&Default::default())
}

pub(crate) fn read(texture: &wgpu::Texture) -> Image {
    Image::from_texture(gpu().0, gpu().1, texture).unwrap()
}

pub(crate) fn emoji(size: f32) -> curvetext::Layout {
    lay_out(&Text::new(
        "😀",
        &Style::new(&font("NotoColorEmoji.ttf"), size),
    ))
}

#[test]
fn layers_in_the_callers_encoder_see_what_it_drew_before() {
    let (mut game, text, source) = (
        Game::new(SIDE, SIDE),
        plain("I", 100.0),
        texture(gpu().0, Rgba8Unorm, &[]),
    );
    let paint = Paint::texture(&source.create_view(&Default::default()));
    let mut encoder = encoder();
    pass(&mut encoder, &source, [0.0, 1.0, 0.0, 1.0], None);
    let draw = Draw::text(&text).paint(&paint).outline(2.0, Color::BLACK);
    game.renderer
        .prepare_into(
            &mut encoder,
            &mut game.atlas,
            &game.view,
            [draw],
            &game.options,
        )
        .unwrap();
    let target = draw_new(&mut encoder, &game.renderer);
    gpu().1.submit([encoder.finish()]);
    assert_color(pixel(&read(&target), 17, 70), [0, 255, 0, 255], 0);
}

#[test]
fn renderers_can_share_an_encoder_while_the_tile_pages_grow() {
    let (mut game, mut encoder) = (Game::new(SIDE, SIDE), encoder());
    let texts: Vec<_> = (0..24_u8)
        .map(|step| {
            (
                plain("Ham", 45.0 + f32::from(step)),
                emoji(50.0 + f32::from(step)),
            )
        })
        .collect();
    let (mut targets, still) = (Vec::new(), PrepareOptions::default().still(true));
    for (text, emoji) in &texts {
        // Each renderer is gone before anything is submitted.
        let mut renderer = Renderer::new(&game.atlas, Target::new(Rgba8Unorm));
        let draws = [Draw::text(text), Draw::text(emoji).at(0.0, 70.0)];
        renderer
            .prepare_into(
                &mut encoder,
                &mut game.atlas,
                &game.view,
                draws.clone(),
                &still,
            )
            .unwrap();
        targets.push((draw_new(&mut encoder, &renderer), draws));
    }
    assert!(game.atlas.stats().tiles.bytes > 2 << 20);
    gpu().1.submit([encoder.finish()]);
    for (target, draws) in targets {
        assert!(difference(&read(&target), &render(SIDE, SIDE, draws)) <= 2);
    }
}

#[test]
fn a_pass_keeps_its_text_until_it_is_submitted() {
    let texts = ["AAA", "xyz"].map(|text| [plain(text, 100.0), plain(text, 20.0)]);
    let draws = |list: usize| {
        texts[list]
            .each_ref()
            .map(|text| Draw::text(text).outline(1.0, Color::WHITE).opacity(0.9))
    };
    for drops_renderer in [false, true] {
        let (mut game, mut encoder) = (Game::with_budget(SIDE, SIDE, Budget::new(1, 1)), encoder());
        let targets = [0, 1].map(|list| {
            if drops_renderer {
                game.renderer = Renderer::new(&game.atlas, Target::new(Rgba8Unorm));
                game.atlas.clear_unused();
            }
            game.frame(draws(list));
            draw_new(&mut encoder, &game.renderer)
        });
        gpu().1.submit([encoder.finish()]);
        for (list, target) in targets.iter().enumerate() {
            assert!(
                difference(&read(target), &render(SIDE, SIDE, draws(list))) <= 1,
                "{drops_renderer} {list}"
            );
        }
    }
}

#[test]
fn a_pass_that_is_submitted_or_dropped_holds_nothing() {
    let (mut game, text) = (Game::new(SIDE, SIDE), plain("held", 20.0));
    game.frame([Draw::text(&text)]);
    for submits in [true, false] {
        let mut encoder = encoder();
        draw_new(&mut encoder, &game.renderer);
        gpu().1.submit(submits.then(|| encoder.finish()));
        assert_eq!(game.frame([Draw::text(&text)]).uploaded_bytes, 0);
    }
    game.frame([]);
    game.atlas.clear_unused();
    assert_eq!(game.atlas.stats().tiles.entries, 0);
}

/// One draw of each kind that needs a pipeline of its own.
pub(crate) fn with_every_kind(check: impl FnOnce(&[Draw<'_>])) {
    let texts = [
        plain("Ag", 30.0),
        plain("g", 100.0),
        emoji(30.0),
        emoji(90.0),
    ];
    let path = Path::from_svg("M0,40 C30,0 30,80 60,40").unwrap();
    let stroke = Shape::new([ShapeLayer::screen_stroke(path.clone(), &[5.0])]).unwrap();
    let (paint, pillar) = (
        Paint::linear(
            Vec2::ZERO,
            Vec2::X,
            [(0.0, Color::WHITE), (1.0, Color::BLACK)],
        ),
        Surface::cylinder(40.0),
    );
    let text = || Draw::text(&texts[0]);
    let kinds = texts.iter().map(Draw::text).chain([
        Draw::shape(&stroke),
        Draw::moving(&path, FillRule::EvenOdd),
        text()
            .paint(&paint)
            .shadow(Shadow::new(2.0, 2.0, Color::BLACK).blur(4.0)),
        text()
            .outline(2.0, Color::WHITE)
            .color(Color::BLACK.with_alpha(0.5)),
        text().opacity(0.0),
        text().surface(&pillar).mode(Mode::Mesh),
    ]);
    check(
        &(0_u8..)
            .zip(kinds)
            .map(|(number, draw)| draw.at(f32::from(number) * 4.0, f32::from(number % 3) * 20.0))
            .collect::<Vec<_>>(),
    );
}

#[test]
fn any_range_of_the_draws_can_be_drawn() {
    with_every_kind(|kinds| {
        // The longer list has its batches merged.
        for draws in [kinds.to_vec(), [kinds; 4].concat()] {
            let mut game = Game::new(SIDE, SIDE);
            game.frame(draws.clone());
            let canvas = Canvas::new(SIDE, SIDE);
            for range in (0..10)
                .map(|first| first..first + 1)
                .chain([2..7, 5..99, 3..3])
            {
                let some = draws.iter().take(range.end).skip(range.start).cloned();
                let drawn = canvas.record(|pass| game.renderer.draw_range(pass, range.clone()));
                assert!(
                    difference(&drawn, &render(SIDE, SIDE, some)) <= 3,
                    "{range:?}"
                );
            }
            let reversed = canvas.record(|pass| {
                (0..draws.len())
                    .rev()
                    .for_each(|draw| game.renderer.draw_range(pass, draw..=draw))
            });
            assert!(difference(&reversed, &render(SIDE, SIDE, draws.into_iter().rev())) <= 3);
        }
    });
}

#[test]
fn a_texture_is_read_as_its_view_and_its_alpha_say() {
    let text = plain("I", 100.0);
    let shown = |paint: Paint| {
        pixel(
            &render(SIDE, SIDE, [Draw::text(&text).paint(&paint)]),
            17,
            70,
        )
    };
    let filled = |format, view_formats: &[_], color| {
        let (source, mut encoder) = (texture(gpu().0, format, view_formats), encoder());
        pass(&mut encoder, &source, color, None);
        gpu().1.submit([encoder.finish()]);
        source
    };
    let half = filled(Rgba8Unorm, &[], [128.0 / 255.0; 4]).create_view(&Default::default());
    assert_color(
        shown(Paint::texture(&half).premultiplied(true)),
        [255, 255, 255, 128],
        1,
    );
    assert_color(shown(Paint::texture(&half)), [128; 4], 1);
    // Only some drivers can view a texture in another format.
    if gpu().0.adapter_info().backend != wgpu::Backend::Gl {
        for (own, other, grey) in [
            (Rgba8Unorm, Rgba8UnormSrgb, 128.0 / 255.0),
            (Rgba8UnormSrgb, Rgba8Unorm, 0.216),
        ] {
            let view = filled(own, &[other], [grey, grey, grey, 1.0]).create_view(
                &wgpu::TextureViewDescriptor {
                    format: Some(other),
                    ..Default::default()
                },
            );
            assert_color(
                shown(Paint::texture(&view).view_format(other)),
                [128, 128, 128, 255],
                1,
            );
        }
    }
}

#[test]
fn a_pixelated_texture_blends_only_the_pixel_on_each_seam() {
    use wgpu::util::DeviceExt;
    let descriptor = wgpu::TextureDescriptor {
        label: None,
        size: wgpu::Extent3d {
            width: 2,
            ..Default::default()
        },
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format: Rgba8Unorm,
        usage: wgpu::TextureUsages::TEXTURE_BINDING,
        view_formats: &[],
    };
    let texels = [255, 0, 0, 255, 0, 0, 255, 255];
    let flag = gpu()
        .0
        .create_texture_with_data(gpu().1, &descriptor, Default::default(), &texels)
        .create_view(&Default::default());
    // The seam is at 30.25.
    let bar = curvetext::Shape::fill(curvetext::kurbo::Shape::to_path(
        &curvetext::kurbo::Rect::new(0.0, 0.0, 60.5, 20.0),
        0.1,
    ))
    .unwrap();
    let paint = Paint::texture(&flag).pixelated(true);
    let image = render(SIDE, SIDE, [Draw::shape(&bar).paint(&paint)]);
    assert_color(pixel(&image, 29, 10), [255, 0, 0, 255], 1);
    assert_color(pixel(&image, 30, 10), [64, 0, 191, 255], 4);
    assert_color(pixel(&image, 31, 10), [0, 0, 255, 255], 1);
}

#[test]
fn a_billboard_can_be_rolled_scaled_and_mirrored_in_its_plane() {
    let text = plain("Fj", 30.0);
    let eye = camera::rh::view::look_at_mat4(Vec3::new(3.0, 1.0, 4.0), Vec3::ZERO, Vec3::Y);
    let view = View::new(SIDE, SIDE).camera(
        eye,
        camera::rh::proj::directx::perspective(0.9, 1.0, 0.1, 100.0),
    );
    let map =
        Affine2::from_scale_angle_translation(Vec2::new(-1.5, 1.5), 0.5, Vec2::new(5.0, -20.0));
    let flat = Mat4::from_translation(Vec3::new(85.0, 60.0, 0.0))
        * Mat4::from_rotation_z(0.5)
        * Mat4::from_scale(Vec3::new(-1.5, 1.5, 1.0));
    let units_per_pixel = 26.0_f32.sqrt() * 0.45_f32.tan() / 80.0;
    for billboard in [Billboard::ConstantSize, Billboard::Facing] {
        let draw = Draw::text(&text)
            .matrix(text_to_world(Vec3::ZERO, units_per_pixel))
            .billboard(billboard)
            .in_plane(map);
        assert!(view.pick(&draw, Vec2::new(85.0, 60.0)).unwrap().length() < 1e-2);
        assert!(
            edge_error(
                &render_view(&view, [draw]),
                &render(SIDE, SIDE, [Draw::text(&text).matrix(flat)])
            ) < 1.0
        );
    }
}

#[test]
fn a_layer_keeps_light_above_one_on_a_floating_point_target() {
    let instance = instance();
    let adapter = pollster::block_on(instance.request_adapter(&Default::default())).unwrap();
    let required_features = adapter.features() & wgpu::Features::RG11B10UFLOAT_RENDERABLE;
    let descriptor = wgpu::DeviceDescriptor {
        required_features,
        required_limits: wgpu::Limits::downlevel_webgl2_defaults(),
        ..Default::default()
    };
    let (device, queue) = pollster::block_on(adapter.request_device(&descriptor)).unwrap();
    let formats = [
        Some(wgpu::TextureFormat::Rgba16Float),
        (!required_features.is_empty()).then_some(wgpu::TextureFormat::Rg11b10Ufloat),
    ];
    let (mut offscreen, text, view) = (
        Offscreen::with_device(&device, &queue),
        plain("I", 100.0),
        View::new(SIDE, SIDE),
    );
    for format in formats.into_iter().flatten() {
        let (target, mut renderer) = (
            texture(&device, format, &[]),
            Renderer::new(offscreen.atlas(), Target::new(format)),
        );
        let bright = Draw::text(&text)
            .color(Color::new(2.0, 2.0, 2.0, 1.0))
            .outline(2.0, Color::BLACK)
            .opacity(0.99);
        renderer
            .prepare(offscreen.atlas(), &view, [bright])
            .unwrap();
        let mut encoder = device.create_command_encoder(&Default::default());
        pass(&mut encoder, &target, [0.0, 0.0, 0.0, 1.0], Some(&renderer));
        queue.submit([encoder.finish()]);
        // A quarter of the result, over black, is within what 8 bits can show.
        let square = Shape::fill(Path::from_svg("M0,0 H160 V160 H0 Z").unwrap()).unwrap();
        let paint = Paint::texture(&target.create_view(&Default::default()));
        let image = offscreen
            .render(
                &view,
                Color::BLACK,
                [Draw::shape(&square).paint(&paint).opacity(0.25)],
            )
            .unwrap();
        assert_color(pixel(&image, 17, 70), [127, 127, 127, 255], 3);
    }
}
