//! Variable fonts whose axes move.

use curvetext::{Budget, Color, Draw, Layout, PrepareOptions, Shadow, Style, Text};

use crate::support::game::{Game, builds, edge_error};
use crate::support::{difference, font, ink, lay_out, render};

fn at_weight(size_px: f32) -> impl Fn(f32) -> Layout {
    let style = Style::new(&font("Inter.ttf"), size_px);
    move |weight| lay_out(&Text::new("Wave", &style.clone().weight(weight)))
}

fn dressed(text: &Layout) -> Draw<'_> {
    let shadow = Shadow::new(2.0, 2.0, Color::BLACK).blur(4.0);
    Draw::text(text).outline(2.0, Color::WHITE).shadow(shadow)
}

#[test]
fn a_second_sweep_builds_nothing_and_keeps_to_the_budget() {
    for (size_px, budget) in [
        (20.0, Budget::default()),
        (100.0, Budget::default()),
        (100.0, Budget::new(2 << 20, 2 << 20)),
    ] {
        let (mut game, text) = (Game::with_budget(400, 140, budget), at_weight(size_px));
        // No weight of the second sweep is one of the first's.
        let mut sweep = |frames: u16| -> usize {
            let weights =
                (0..=frames).map(|frame| 100.0 + 800.0 * f32::from(frame) / f32::from(frames));
            weights
                .map(|weight| builds(game.frame([dressed(&text(weight))])))
                .sum()
        };
        assert!(sweep(199) > 0);
        assert_eq!(sweep(101), 0, "{size_px} px");
        let stats = game.atlas.stats();
        assert!(stats.meshes.bytes <= budget.mesh_bytes && stats.tiles.bytes <= budget.tile_bytes);
    }
}

#[test]
fn a_moving_weight_is_close_to_exact_and_rests_on_it() {
    for size_px in [16.0, 100.0] {
        let (mut game, text) = (Game::new(400, 140), at_weight(size_px));
        for frame in 0..30_u8 {
            let text = text(203.0 + 23.0 * f32::from(frame));
            let stats = game.frame([Draw::text(&text)]);
            assert_eq!(stats.is_final, frame == 0);
            let error = edge_error(&game.picture(), &render(400, 140, [Draw::text(&text)]));
            assert!(error < 16.0, "{size_px} px, frame {frame}: {error}");
        }
        let last = text(877.0);
        let draws = [Draw::text(&last)];
        assert!(difference(&game.rest(&draws), &render(400, 140, draws)) <= 1);
    }
}

#[test]
fn under_a_limit_another_weight_stands_in() {
    let (mut game, text) = (Game::new(400, 140), at_weight(100.0));
    game.frame([dressed(&text(400.0))]);
    let before = ink(&game.picture());
    game.options = PrepareOptions::default().max_builds(1);
    for frame in 1..20_u8 {
        game.frame([dressed(&text(400.0 + 20.0 * f32::from(frame)))]);
        assert!(ink(&game.picture()) > 0.95 * before, "frame {frame}");
    }
}

#[test]
fn under_a_limit_fills_follow_the_weight_before_outlines_do() {
    let (mut game, text) = (Game::new(400, 140), at_weight(40.0));
    game.frame([dressed(&text(300.0))]);
    game.options = PrepareOptions::default().max_builds(4);
    for weight in [400.0, 500.0, 600.0, 700.0] {
        let text = text(weight);
        let draw = Draw::text(&text)
            .outline(0.1, Color::WHITE)
            .shadow(Shadow::new(0.0, 0.0, Color::BLACK.with_alpha(0.01)));
        game.frame([draw.clone()]);
        assert!(
            ink(&game.picture()) > 0.93 * ink(&render(400, 140, [draw])),
            "{weight}"
        );
    }
}
