//! What moving text costs: builds, draw calls and memory.

use std::collections::HashSet;
use std::time::Duration;

use curvetext::curves::Path;
use curvetext::glam::{Mat4, Vec2, Vec3, camera, vec3};
use curvetext::kurbo::{Join, Rect};
use curvetext::{
    Anchor, Billboard, Budget, Color, Draw, FrameStats, GlyphStyle, Layout, Mode, Paint,
    PrepareOptions, Renderer, Shadow, Shape, ShapeLayer, Style, Surface, Target, Text, View,
    default_font, text_to_world, wgpu,
};

use crate::support::game::{Game, builds};
use crate::support::{assert_same_tiles, difference, fixture, font, ink, lay_out, plain, render};

fn scaled(x: f32, y: f32, scale: f32) -> Mat4 {
    Mat4::from_translation(vec3(x, y, 0.0)) * Mat4::from_scale(Vec3::splat(scale))
}

fn different_glyphs(texts: &[Layout]) -> usize {
    let glyphs = texts.iter().flat_map(|text| text.block().glyphs());
    glyphs.map(|glyph| glyph.id).collect::<HashSet<_>>().len()
}

#[test]
fn a_camera_that_runs_past_names_builds_little_and_only_once() {
    let (mut game, mut rng) = (Game::new(640, 360), fastrand::Rng::with_seed(1));
    let style = Style::new(&default_font(), 32.0);
    let names: Vec<_> = (0..100)
        .map(|i| lay_out(&Text::new(format!("Player_{i}"), &style).anchor(Anchor::BOTTOM)))
        .collect();
    // In no order of depth, so that large and small names take turns.
    let places: Vec<_> = (0..100)
        .map(|_| vec3(10.0 * rng.f32() - 5.0, 0.0, -4.0 - 20.0 * rng.f32()))
        .collect();
    let mut show = |step: u8| {
        let eye = vec3(0.0, 0.5, -0.1 * f32::from(step));
        let projection = camera::rh::proj::directx::perspective(0.9, 16.0 / 9.0, 0.05, 100.0);
        game.view = View::new(640, 360).camera(Mat4::from_translation(-eye), projection);
        let stats = game.frame(names.iter().zip(&places).map(|(name, &place)| {
            Draw::text(name)
                .matrix(text_to_world(place, 0.03))
                .billboard(Billboard::Facing)
                .outline(2.0, Color::WHITE)
        }));
        assert!(stats.draw_calls <= 8, "{stats:?}");
        builds(stats)
    };
    let first_lap: usize = (0..60).map(&mut show).sum();
    assert!(first_lap <= 12 * different_glyphs(&names), "{first_lap}");
    assert_eq!((0..60).map(&mut show).sum::<usize>(), 0);
    // When the camera stops, the names get their exact tiles a few at a time.
    let stopped: Vec<_> = (0..40).map(|_| show(30)).collect();
    assert!(
        stopped.iter().sum::<usize>() > 500 && stopped.iter().all(|&count| count < 160),
        "{stopped:?}"
    );
    assert_eq!(stopped.last(), Some(&0));
}

#[test]
fn draw_calls_do_not_grow_with_fading_texts() {
    let numbers: Vec<_> = (0..600)
        .map(|i| plain(&(i * 37).to_string(), 20.0))
        .collect();
    for way in ["opacity", "one alpha", "two alphas", "glyph"] {
        let (mut game, mut rng) = (Game::new(640, 360), fastrand::Rng::with_seed(2));
        let fades: Vec<_> = (0..600)
            .map(|_| (1.3 * rng.f32()).clamp(0.05, 1.0))
            .collect();
        let styles: Vec<_> = fades
            .iter()
            .map(|&fade| [GlyphStyle::default().opacity(fade); 5])
            .collect();
        let draws = numbers
            .iter()
            .zip(&fades)
            .zip(&styles)
            .map(|((number, &fade), styles)| {
                let draw =
                    Draw::text(number).at(660.0 * rng.f32() - 20.0, 380.0 * rng.f32() - 20.0);
                let (faded, outlined) = (
                    draw.clone().color(Color::BLACK.with_alpha(fade)),
                    draw.outline(2.0, Color::WHITE),
                );
                match way {
                    "opacity" => outlined.opacity(fade),
                    "one alpha" => faded.outline(2.0, Color::WHITE.with_alpha(fade)),
                    "two alphas" => faded.outline(2.0, Color::WHITE.with_alpha(fade * fade)),
                    _ => outlined.glyph_styles(styles),
                }
            });
        let stats = game.frame(draws);
        assert!(stats.draw_calls <= 16, "{way}: {stats:?}");
    }
}

#[test]
fn every_kind_of_draw_can_share_a_draw_call_and_look_the_same() {
    let emoji = |name, size| lay_out(&Text::new("😀", &Style::new(&name, size)));
    let texts = [
        plain("Ag", 30.0),
        plain("g", 100.0),
        emoji(font("NotoColorEmoji.ttf"), 30.0),
        emoji(font("NotoColorEmoji.ttf"), 90.0),
        emoji(fixture("NotoEmojiBitmap.ttf"), 40.0),
    ];
    let stroke = Shape::new([ShapeLayer::screen_stroke(
        Path::from_svg("M0,40 C30,0 30,80 60,40").unwrap(),
        &[5.0],
    )])
    .unwrap();
    let paint = Paint::linear(
        Vec2::ZERO,
        Vec2::X,
        [(0.0, Color::WHITE), (1.0, Color::hex(0xff0000))],
    );
    let pillar = Surface::cylinder(40.0);
    let mut rng = fastrand::Rng::with_seed(3);
    let draw = |number: u8| {
        let (text, at) = (
            Draw::text(&texts[0]),
            scaled(60.0 * rng.f32(), 40.0 * rng.f32(), 1.0),
        );
        let draw = match number % 13 {
            kind @ 0..5 => Draw::text(&texts[usize::from(kind)]),
            5 => Draw::shape(&stroke),
            6 => text.paint(&paint),
            7 => text.outline(2.0, Color::WHITE).opacity(0.6),
            8 => text.clip_plane(Rect::new(5.0, 5.0, 25.0, 30.0)),
            9 => text.surface(&pillar).cull_back_faces(true),
            10 => text.mode(Mode::Mesh),
            11 => text.shadow(Shadow::new(2.0, 2.0, Color::BLACK).blur(4.0)),
            _ => return text.matrix(at * Mat4::from_rotation_z(0.4)),
        };
        draw.matrix(at)
            .color(Color::rgba8(number, 200, 255 - number, 255))
    };
    let draws: Vec<_> = (0..=u8::MAX).map(draw).collect();
    let mut game = Game::new(160, 160);
    game.options = PrepareOptions::default().still(true);
    // Only a pipeline that was built ahead is general enough for all of them.
    let target = curvetext::Target::new(curvetext::wgpu::TextureFormat::Rgba8Unorm);
    game.atlas.build_pipelines(target).unwrap();
    let calls = [52, 256].map(|count| game.frame(draws[..count].iter().cloned()).draw_calls);
    assert!(calls[1] <= calls[0] && calls[0] <= 16, "{calls:?}");

    // A renderer for each draw merges nothing.
    game.frame(draws[..39].iter().cloned());
    let together = game.picture();
    let singles: Vec<_> = (draws[..39].iter())
        .map(|draw| {
            let mut single = curvetext::Renderer::new(&game.atlas, target);
            single
                .prepare_with(&mut game.atlas, &game.view, [draw.clone()], &game.options)
                .unwrap();
            single
        })
        .collect();
    let apart = crate::support::Canvas::new(160, 160).draw(&singles.iter().collect::<Vec<_>>());
    assert!(
        difference(&together, &apart) <= 3,
        "{}",
        difference(&together, &apart)
    );
}

#[test]
fn tiles_on_many_pages_take_one_draw_call_and_survive_growth() {
    let (mut game, text) = (Game::new(256, 256), plain("Hamburg", 10.0));
    game.options = PrepareOptions::default().still(true);
    let draw = |step: u8| {
        Draw::text(&text).matrix(scaled(
            0.0,
            f32::from(step) * 2.0,
            3.5 + f32::from(step) / 20.0,
        ))
    };
    for count in [1, 20, 70] {
        assert_eq!(game.frame((0..count).map(draw)).draw_calls, 1);
    }
    assert!(game.atlas.stats().tile_texture_bytes >= 5 << 20);
    assert_eq!(builds(game.frame([draw(0)])), 0);
    assert_same_tiles(&game.picture(), &render(256, 256, [draw(0)]));
}

#[test]
fn effects_that_cycle_stop_building() {
    let texts = [plain("Game Over", 24.0), plain("Go", 110.0)];
    for (way, most_at_first) in [
        ("round", 6),
        ("mitre", 70),
        ("glow", 30),
        ("swell", 6),
        ("zoom", 16),
    ] {
        let mut game = Game::new(400, 300);
        let mut cycle = |frames: std::ops::Range<u16>| -> usize {
            let frame = |frame: u16| {
                let wave = |lag: u8| (0.1 * f32::from(frame) + f32::from(lag)).sin();
                let styles: Vec<_> = (0..9)
                    .map(|lag| GlyphStyle::default().scale(1.3 + 0.3 * wave(lag)))
                    .collect();
                builds(game.frame(texts.iter().map(|text| {
                    match way {
                        "round" => Draw::text(text).outline(2.0 + wave(0), Color::WHITE),
                        "mitre" => Draw::text(text)
                            .outline(2.0 + 0.5 * wave(0), Color::WHITE)
                            .outline_join(Join::Miter),
                        "glow" => Draw::text(text).glow(8.0 + 3.0 * wave(0), Color::WHITE),
                        "swell" => Draw::text(text)
                            .outline(1.0, Color::WHITE)
                            .glyph_styles(&styles),
                        _ => Draw::text(text)
                            .matrix(scaled(0.0, 0.0, 1.5 + wave(0)))
                            .shadow(Shadow::new(2.0, 2.0, Color::BLACK).blur(3.0)),
                    }
                })))
            };
            frames.map(frame).sum()
        };
        let (first, third) = (cycle(0..130), cycle(130..193));
        assert!(
            first <= most_at_first * 9 && third <= 9,
            "{way}: {first} {third}"
        );
    }
}

#[test]
fn a_text_that_is_laid_out_at_ever_new_sizes_stops_building() {
    let mut game = Game::new(400, 100);
    let frame =
        |step: u8| builds(game.frame([Draw::text(&plain("zoom", 14.0 + f32::from(step) / 4.0))]));
    let counts: Vec<_> = (0..150).map(frame).collect();
    assert!(counts.iter().sum::<usize>() <= 3 * 11, "{counts:?}");
}

#[test]
fn tile_textures_keep_to_their_budget() {
    const BUDGET: usize = 6 << 20;
    let (mut game, mut rng) = (
        Game::with_budget(400, 200, Budget::new(1 << 20, BUDGET)),
        fastrand::Rng::with_seed(4),
    );
    game.options = PrepareOptions::default().still(true);
    for _ in 0..600 {
        let string: String = (0..4).map(|_| rng.alphanumeric()).collect();
        game.frame([Draw::text(&plain(&string, 8.0 + 62.0 * rng.f32()))]);
        assert!(game.atlas.stats().tile_texture_bytes <= BUDGET + BUDGET / 4);
    }
    assert!(game.atlas.stats().tiles.evictions > 1_000);
}

#[test]
fn a_limit_on_building_spreads_a_page_over_frames() {
    let string: String = ('!'..='~').chain('À'..='ſ').collect();
    let page = lay_out(&Text::new(string, &Style::new(&default_font(), 16.0)).width(400.0));
    let options = PrepareOptions::default();
    for (options, most) in [
        (options.max_builds(20), 20),
        (options.max_build_time(Duration::ZERO), 8),
    ] {
        // Nothing fits this budget, so only what is leased lasts to the next frame.
        let mut game = Game::with_budget(400, 300, Budget::new(1, 1));
        game.options = options;
        let frames = (0..100)
            .map(|_| game.frame([Draw::text(&page)]))
            .take_while(|stats| stats.pending_builds > 0);
        let counts: Vec<_> = frames.map(builds).collect();
        assert!(
            (10..60).contains(&counts.len()) && counts.iter().all(|&count| count <= most),
            "{counts:?}"
        );
        assert!(difference(&game.picture(), &render(400, 300, [Draw::text(&page)])) <= 1);
    }
}

#[test]
fn what_is_put_off_is_drawn_from_the_nearest_tile() {
    let (mut game, small) = (Game::new(500, 140), plain("nearest", 20.0));
    game.frame([Draw::text(&small).outline(1.0, Color::WHITE)]);
    game.options = PrepareOptions::default().max_builds(0);
    for size in [28.0, 100.0] {
        let larger = plain("nearest", size);
        let draw = Draw::text(&larger).outline(size / 20.0, Color::WHITE);
        let stats = game.frame([draw.clone()]);
        assert_eq!(
            (builds(stats), stats.pending_builds, stats.tile_glyphs),
            (0, 12, 14)
        );
        assert!((ink(&game.picture()) / ink(&render(500, 140, [draw])) - 1.0).abs() < 0.01);
    }
    // Glyphs with nothing to show go first.
    game.options = PrepareOptions::default().max_builds(2);
    assert_eq!(
        game.frame([Draw::text(&plain("nearest XY", 28.0))])
            .tile_glyphs,
        9
    );
}

#[test]
fn the_statistics_count_what_a_frame_built_and_drew() {
    let (mut game, texts) = (
        Game::new(300, 200),
        [plain("abba", 20.0), plain("XY", 100.0)],
    );
    let first = game.frame(texts.iter().map(Draw::text));
    assert_eq!(
        [
            first.built_tiles,
            first.built_meshes,
            first.tile_glyphs,
            first.mesh_glyphs
        ],
        [2, 2, 4, 2]
    );
    assert!(first.is_final);
    for _ in 0..40 {
        let next = game.frame(texts.iter().map(Draw::text));
        assert_eq!(
            (builds(next), next.uploaded_bytes, next.tile_glyphs),
            (0, 0, 4)
        );
    }
}

/// Labels that only slide are drawn by a short cut, which every other change must leave.
#[test]
fn sliding_labels_look_like_any_others_whatever_else_changes() {
    let texts = ["Orc 417", "Wolf", "a longer label, in two groups"].map(|text| plain(text, 14.0));
    let (mut game, mut rng) = (Game::new(160, 90), fastrand::Rng::with_seed(25));
    let mut labels: Vec<_> = (0..12).map(|i| (Draw::text(&texts[i % 3]), 1.0)).collect();
    let mut other = Renderer::new(&game.atlas, Target::new(wgpu::TextureFormat::Rgba8Unorm));
    for _ in 0..150 {
        let (number, text) = (rng.usize(..labels.len()), &texts[rng.usize(..3)]);
        let (draw, scale) = labels[number].clone();
        match rng.u8(..12) {
            0 => labels[number].0 = Draw::text(text),
            1 => labels[number].0 = draw.color(Color::new(rng.f32(), 0.5, rng.f32(), 1.0)),
            2 => labels[number].0 = draw.opacity(0.5),
            3 => labels[number].0 = draw.outline(1.0, Color::WHITE),
            4 => labels[number].0 = draw.mode(Mode::Mesh),
            5 => labels[number].1 = 3.0 - scale,
            6 => labels.swap(0, number),
            7 => game.view = View::new(160, 90).scale_factor([1.0, 1.5][rng.usize(..2)]),
            8 => game.options = PrepareOptions::default().max_tile_size([20, 100][rng.usize(..2)]),
            _ => {}
        }
        // Some of these places are partly or wholly out of view.
        let place = |(_, scale): &(Draw<'_>, f32)| {
            scaled(230.0 * rng.f32() - 60.0, 120.0 * rng.f32() - 20.0, *scale)
        };
        let places: Vec<_> = labels.iter().map(place).collect();
        let draws = || {
            labels
                .iter()
                .zip(&places)
                .map(|((draw, _), &place)| draw.clone().matrix(place))
        };
        let stats = game.frame(draws());
        let kept = game.picture();
        std::mem::swap(&mut game.renderer, &mut other);
        // Any effect, even one that does nothing, keeps a draw from the short cut.
        let expected = game.frame(draws().map(|draw| draw.cull_back_faces(false)));
        assert_eq!(difference(&kept, &game.picture()), 0);
        let counts = |stats: FrameStats| (stats.tile_glyphs, stats.mesh_glyphs, stats.draw_calls);
        assert_eq!(counts(stats), counts(expected));
        std::mem::swap(&mut game.renderer, &mut other);
    }
}
