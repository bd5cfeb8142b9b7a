//! What a player sees from frame to frame: slow changes, limits on building, and hours of play.

use curvetext::curves::Path;
use curvetext::glam::{Mat4, Vec3};
use curvetext::kurbo::{BezPath, Circle, Shape as _};
use curvetext::{
    Anchor, Budget, Color, Draw, Hinting, Image, PrepareOptions, Problem, Shape, ShapeLayer, Style,
    Text, default_font,
};

use crate::support::game::{Game, builds};
use crate::support::{assert_same_tiles, difference, fixture, font, ink, lay_out, plain, render};

fn scaled(scale: f32) -> Mat4 {
    Mat4::from_scale(Vec3::splat(scale))
}

/// The most that any channel changed from each picture to the next.
fn steps(pictures: &[Image]) -> Vec<u32> {
    pictures
        .windows(2)
        .map(|pair| difference(&pair[0], &pair[1]))
        .collect()
}

#[test]
fn a_text_that_grows_in_small_steps_does_not_rest_between_them() {
    let text = plain("Hamburg", 14.0);
    for gap in [1, 3, 7, 12, 20, 31] {
        let mut game = Game::new(120, 40);
        let is_final = |frame: u16| {
            let draw = Draw::text(&text).matrix(scaled(1.0 + 0.001 * f32::from(frame / gap)));
            game.frame([draw.hinting(Hinting::Light)]).is_final
        };
        let mut states: Vec<_> = (0..10 * gap).map(is_final).collect();
        states.dedup();
        assert_eq!(states, [true, false], "a step in every {gap} frames");
    }
}

#[test]
fn a_frame_is_final_just_when_no_later_one_would_differ() {
    let (mut game, text) = (Game::new(120, 40), plain("Hamburg", 14.0));
    let draw = |scale| {
        Draw::text(&text)
            .matrix(scaled(scale))
            .hinting(Hinting::Light)
    };
    game.frame([draw(1.0)]);
    assert!(!game.frame([draw(1.2)]).is_final);
    let exact = render(120, 40, [draw(1.2)]);
    assert!(difference(&game.picture(), &exact) > 20);
    assert_same_tiles(&game.rest(&[draw(1.2)]), &exact);
    for _ in 0..40 {
        let stats = game.frame([draw(1.2)]);
        assert!(stats.is_final && stats.uploaded_bytes == 0);
    }
    // One change after a long rest is a jump, and is exact at once.
    assert!(game.frame([draw(1.5)]).is_final);
    assert_same_tiles(&game.picture(), &render(120, 40, [draw(1.5)]));
}

#[test]
fn a_counter_that_is_laid_out_in_every_frame_has_exact_tiles() {
    let mut game = Game::new(200, 80);
    game.options = PrepareOptions::default().still(true);
    for size in 20..32_u8 {
        game.frame([Draw::text(&plain("0123456789", size.into()))]);
    }
    game.options = PrepareOptions::default();
    for frame in 0..50 {
        let text = plain(&(frame * 7_919).to_string(), 17.0);
        game.frame([Draw::text(&text)]);
        if frame >= 10 {
            assert_same_tiles(&game.picture(), &render(200, 80, [Draw::text(&text)]));
        }
    }
}

#[test]
fn a_slow_zoom_changes_tiles_without_a_pop() {
    let centered =
        |string, font| lay_out(&Text::new(string, &Style::new(&font, 11.0)).anchor(Anchor::CENTER));
    let emoji = centered("😀🐉", font("NotoColorEmoji.ttf"));
    let letters = centered("Wage", default_font());
    for (name, draw) in [
        ("plain", Draw::text(&letters)),
        ("outlined", Draw::text(&letters).outline(1.0, Color::WHITE)),
        ("emoji", Draw::text(&emoji)),
    ] {
        let mut game = Game::new(60, 30);
        let frame = |frame: u8| {
            let middle = Mat4::from_translation(Vec3::new(30.3, 15.4, 0.0));
            game.frame([draw
                .clone()
                .matrix(middle * scaled(1.003_f32.powi(frame.into())))]);
            game.picture()
        };
        let pictures: Vec<_> = (0..200).map(frame).collect();
        let mut steps = steps(&pictures[1..]);
        steps.sort_unstable();
        let (usual, most) = (steps[steps.len() / 2], steps[steps.len() - 1]);
        assert!(most <= 2 * usual, "{name}: {most} against {usual}");
    }
}

#[test]
fn the_outline_of_a_bitmap_widens_smoothly() {
    let text = lay_out(&Text::new(
        "😀",
        &Style::new(&fixture("NotoEmojiBitmap.ttf"), 40.0),
    ));
    let mut game = Game::new(80, 80);
    let frame = |frame: u8| {
        let width = 1.0 + 0.03 * f32::from(frame);
        game.frame([Draw::text(&text)
            .at(12.0, 12.0)
            .outline(width, Color::BLACK)]);
        game.picture()
    };
    let steps = steps(&(0..100).map(frame).collect::<Vec<_>>());
    assert!(steps.iter().all(|&step| step <= 32), "{steps:?}");
}

#[test]
fn under_a_limit_what_was_drawn_is_still_drawn() {
    let mut game = Game::with_budget(600, 200, Budget::new(1, 1));
    game.frame([Draw::text(&plain("Score", 30.0))]);
    let before = ink(&game.picture());
    game.options = PrepareOptions::default().max_builds(0);
    let more: String = ('À'..='ſ').collect();
    let longer = plain(&format!("Score\n{more}"), 30.0);
    assert!(game.frame([Draw::text(&longer)]).pending_builds > 0);
    assert_eq!(ink(&game.picture()), before);
    game.frame([Draw::text(&longer).matrix(scaled(3.0))]);
    assert!((ink(&game.picture()) / before - 9.0).abs() < 0.2);
}

#[test]
fn under_a_limit_no_outline_is_drawn_without_its_fill() {
    let (mut game, text) = (Game::new(600, 80), plain("abcdefghijklmnopq", 50.0));
    game.options = PrepareOptions::default().max_builds(3);
    let draw = Draw::text(&text)
        .color(Color::WHITE)
        .outline(1.0, Color::BLACK);
    let fills = render(600, 80, [Draw::text(&text)]);
    let is_final = |_| {
        let stats = game.frame([draw.clone()]);
        let picture = game.picture();
        let inside = picture
            .pixels
            .iter()
            .zip(&fills.pixels)
            .filter(|pair| pair.1[3] == 255);
        assert!({ inside }.all(|(got, _)| got[3] < 255 || got[0] > 200));
        stats.is_final
    };
    assert_eq!((0..20).position(is_final), Some(11));
}

#[test]
fn shapes_that_are_thrown_away_leave_a_steady_memory() {
    const BUDGET: usize = 1 << 20;
    let (mut game, mut rng) = (
        Game::with_budget(200, 200, Budget::new(BUDGET, BUDGET)),
        fastrand::Rng::with_seed(1),
    );
    for _ in 0..300 {
        let mut graph = BezPath::new();
        graph.move_to((0.0, 0.0));
        (1..200).for_each(|x| graph.line_to((f64::from(x), 200.0 * rng.f64())));
        let shape = Shape::new([ShapeLayer::screen_stroke(Path::from(&graph), &[2.0])]).unwrap();
        game.frame([Draw::shape(&shape)]);
    }
    let outlines = game.atlas.stats().outlines;
    assert!(
        outlines.evictions > 100 && outlines.bytes <= BUDGET,
        "{outlines:?}"
    );
}

#[test]
fn a_problem_names_its_draws() {
    let (mut game, text) = (Game::new(40, 40), plain("a", 10.0));
    let draw = |number| {
        Draw::text(&text).at(
            if number % 2_000 == 1_234 {
                f32::NAN
            } else {
                0.0
            },
            0.0,
        )
    };
    let error = (game.renderer)
        .prepare(&mut game.atlas, &game.view, (0..5_000).map(draw))
        .unwrap_err();
    assert_eq!(
        error.draws_with(&error.problems[0]).collect::<Vec<_>>(),
        [1_234, 3_234]
    );
    assert!(error.to_string().starts_with("draw 1234: "), "{error}");
}

#[test]
fn too_many_layers_are_refused_before_any_is_made() {
    let disc = Shape::fill(Circle::new((960.0, 540.0), 1_000.0).to_path(0.1)).unwrap();
    let faded = Draw::shape(&disc).outline(2.0, Color::WHITE).opacity(0.5);
    let mut game = Game::new(1920, 1080);
    let error = (game.renderer)
        .prepare(&mut game.atlas, &game.view, vec![faded; 200])
        .unwrap_err();
    assert_eq!(error.problems, [Problem::TooManyLayers]);
    assert_eq!(game.renderer.stats().offscreen_passes, 0);
}

#[test]
fn a_caller_can_set_the_size_at_which_tiles_end() {
    let exact = |size_px| render(300, 280, [Draw::text(&plain("H", size_px))]);
    for (limit, size_px, tiles) in [
        (200, 190.0, 1),
        (200, 210.0, 0),
        (20, 19.0, 1),
        (20, 21.0, 0),
    ] {
        let mut game = Game::new(300, 280);
        game.options = PrepareOptions::default().max_tile_size(limit);
        let stats = game.frame([Draw::text(&plain("H", size_px))]);
        assert_eq!(
            (stats.tile_glyphs, builds(stats)),
            (tiles, 1),
            "{size_px} px"
        );
        assert!(difference(&game.picture(), &exact(size_px)) <= 32);
    }
}
