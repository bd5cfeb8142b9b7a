//! How text looks while it moves, and where it changes from one way of drawing to another.

use curvetext::curves::Path;
use curvetext::glam::{Mat4, Vec2, Vec3, camera, vec3};
use curvetext::kurbo::{Affine, Circle, Join, Rect, Shape as _};
use curvetext::{
    Anchor, Color, Draw, Glyph, GlyphBlock, GlyphId, GlyphRun, GlyphStyle, Mode, Paint, Shadow,
    Shape, ShapeLayer, Style, Surface, Text, View, default_font, text_to_world,
};
use curvetext_mesh::{Dilation, Rasterizer};

use crate::support::game::{Game, edge_error};
use crate::support::reference::{assert_matches, text_coverage, through};
use crate::support::{
    difference, font, glyph, ink, lay_out, pixel, plain, render, render_view, sfnt,
};

#[test]
fn a_zooming_or_turning_text_stays_close_to_its_exact_picture() {
    let text = plain("Sphinx of quartz", 8.0);
    for turn in [0.0, 0.01] {
        let mut game = Game::new(800, 400);
        for step in 0..50_u8 {
            let matrix = Mat4::from_translation(vec3(40.3, 2.6, 0.0))
                * Mat4::from_rotation_z(turn * f32::from(step))
                * Mat4::from_scale(Vec3::splat(1.05_f32.powi(step.into())));
            game.frame([Draw::text(&text).matrix(matrix)]);
            let exact = text_coverage(&text, through(matrix), [800, 400], 1e-3);
            assert_matches(
                &format!("turn {turn}, step {step}"),
                &game.picture(),
                &exact,
                5.0,
                0.13,
            );
        }
    }
}

#[test]
fn a_changing_outline_stays_close_to_its_exact_picture() {
    for (size, join) in [
        (14.0, Join::Round),
        (40.0, Join::Round),
        (120.0, Join::Round),
        (40.0, Join::Miter),
    ] {
        let (mut game, text) = (Game::new(400, 200), plain("Wage", size));
        for step in 1..14_u8 {
            let draw = Draw::text(&text)
                .at(30.2, 15.0)
                .outline(f32::from(step) * 0.43, Color::BLACK)
                .outline_join(join);
            game.frame([draw.clone()]);
            let (moving, exact) = (game.picture(), render(400, 200, [draw.mode(Mode::Mesh)]));
            let error = edge_error(&moving, &exact);
            assert!(error < 5.0, "{size} px, step {step}: {error}");
        }
    }
}

#[test]
fn a_text_that_comes_to_rest_is_as_sharp_as_one_that_never_moved() {
    let (mut game, text) = (Game::new(300, 80), plain("At rest", 20.0));
    let draw = |scale: f32| {
        Draw::text(&text)
            .matrix(Mat4::from_scale(Vec3::splat(scale)))
            .outline(scale, Color::WHITE)
            .glow(3.0 * scale, Color::BLACK)
    };
    for scale in [1.0, 1.3, 1.7] {
        game.frame([draw(scale)]);
    }
    let (moving, exact) = (game.picture(), render(300, 80, [draw(1.7)]));
    assert!(
        (1..=32).contains(&difference(&moving, &exact)),
        "{}",
        difference(&moving, &exact)
    );
    assert!(difference(&game.rest(&[draw(1.7)]), &exact) <= 1);
}

#[test]
fn glyph_styles_that_change_draw_as_new_ones_do() {
    let (mut game, mut rng, text) = (
        Game::new(200, 120),
        fastrand::Rng::with_seed(5),
        plain("a b c\ndef", 30.0),
    );
    game.options = curvetext::PrepareOptions::default().still(true);
    let mut styles = [GlyphStyle::default(); 6];
    for frame in 0..60 {
        let style = &mut styles[rng.usize(..6)];
        *style = match rng.u8(..5) {
            0 => style.offset(9.0 * rng.f32(), 0.0),
            1 => style.color(Color::rgba8(rng.u8(..), 0, 0, rng.u8(200..))),
            _ => style.opacity([0.0, 0.3, 0.6, 1.0][rng.usize(..4)]),
        };
        // For some frames, all fade as one.
        if frame % 12 < 3 {
            styles = [GlyphStyle::default().opacity(0.2 + 0.8 * rng.f32()); 6];
        }
        let mode = if frame < 36 { Mode::Auto } else { Mode::Mesh };
        let draw = Draw::text(&text)
            .mode(mode)
            .outline(2.0, Color::WHITE)
            .glyph_styles(&styles);
        game.frame([draw.clone()]);
        assert!(
            difference(&game.picture(), &render(200, 120, [draw])) <= 2,
            "frame {frame}"
        );
    }
}

#[test]
fn growing_coverage_matches_filling_the_grown_outline() {
    let bold = Dilation::new(0.02, Join::Miter).then(Affine::skew(0.25, 0.0));
    let mut rasterizer = Rasterizer::default();
    for (name, characters) in [
        ("NotoSans.ttf", "AWg&%"),
        ("EBGaramond.otf", "Qk@"),
        ("Inter.ttf", "Rx#"),
    ] {
        let font = font(name);
        for (character, join) in characters
            .chars()
            .flat_map(|c| [Join::Round, Join::Miter, Join::Bevel].map(|join| (c, join)))
        {
            let path = font
                .outline(font.glyph_for(character).unwrap())
                .unwrap()
                .to_path_em();
            let (thin, wide) = (Dilation::new(0.003, join), Dilation::new(0.08, join));
            for (steps, density) in [
                (&[thin][..], 90.0),
                (&[wide], 90.0),
                (&[wide], 20.0),
                (&[bold], 90.0),
                (&[bold, wide], 90.0),
            ] {
                let outline = Dilation::outline(steps, &path).unwrap();
                let (bounds, exact_bounds) =
                    (Dilation::bounds(steps, &path), outline.bounding_box());
                let what = format!("{character} of {name}, {steps:?}");
                assert!(
                    bounds.inflate(2e-3, 2e-3).contains_rect(exact_bounds),
                    "{what}: {bounds:?} {exact_bounds:?}"
                );
                let to_texels = Affine::translate((0.6, 0.8)).then_scale_non_uniform(90.0, density);
                let exact = rasterizer
                    .fill(&outline, to_texels, [200; 2])
                    .unwrap()
                    .to_vec();
                let quick = rasterizer
                    .fill_dilated(&path, steps, to_texels, [200; 2])
                    .unwrap();
                let errors: Vec<_> = exact
                    .iter()
                    .zip(quick)
                    .filter(|(a, b)| a.max(**b) > 1e-3 && a.min(**b) < 0.999)
                    .map(|(a, b)| (a - *b).abs())
                    .collect();
                let mean = errors.iter().sum::<f32>() / errors.len() as f32;
                assert!(mean < 0.05, "{what}: {mean}");
            }
        }
    }
}

#[test]
fn a_glyph_of_thousands_of_specks_takes_an_outline_of_any_width() {
    let mut rng = fastrand::Rng::with_seed(6);
    let speck = |i: u32| {
        let corner = |cell: u32| f64::from(cell) / 100.0;
        Rect::from_origin_size(
            (corner(i % 100), corner(i / 100)),
            (0.005 + 0.001 * rng.f64(), 0.005),
        )
        .to_path(0.0)
    };
    let path: curvetext::kurbo::BezPath = (0..10_000).flat_map(speck).collect();
    for (width, join, corners) in [
        (0.15, Join::Round, std::f64::consts::PI),
        (0.15, Join::Miter, 4.0),
        (2.0, Join::Bevel, 2.0),
    ] {
        let mesh =
            curvetext::Mesh::new(&curvetext_mesh::dilate(&path, width, join).unwrap()).unwrap();
        let wanted = 0.995 * 0.995 + 4.0 * 0.995 * width + corners * width * width;
        assert!(
            (mesh.inked_area() / wanted - 1.0).abs() < 0.01,
            "{join:?}: {}",
            mesh.inked_area()
        );
    }
}

#[test]
fn a_pillar_has_no_grey_cloud_at_its_silhouette() {
    let text =
        lay_out(&Text::new("HEMHEM", &Style::new(&default_font(), 80.0)).anchor(Anchor::CENTER));
    let pillar = Surface::cylinder(90.0);
    let view = View::new(240, 200).camera(
        camera::rh::view::look_at_mat4(vec3(0.0, 1.4, 3.0), Vec3::ZERO, Vec3::Y),
        camera::rh::proj::directx::perspective(0.6, 1.2, 0.05, 100.0),
    );
    for step in 0..40_u8 {
        let matrix =
            Mat4::from_rotation_y(0.02 * f32::from(step)) * text_to_world(Vec3::ZERO, 0.01);
        let draw = Draw::text(&text)
            .matrix(matrix)
            .surface(&pillar)
            .cull_back_faces(true);
        let [auto, mesh] =
            [Mode::Auto, Mode::Mesh].map(|mode| render_view(&view, [draw.clone().mode(mode)]));
        let wrong = auto
            .pixels
            .iter()
            .zip(&mesh.pixels)
            .filter(|(a, b)| a[3].abs_diff(b[3]) > 64);
        assert!(
            wrong.count() <= 10 && (ink(&auto) / ink(&mesh) - 1.0).abs() < 0.02,
            "step {step}"
        );
    }
}

#[test]
fn a_translucent_screen_stroke_covers_each_pixel_once() {
    for (radius, centre) in
        (15..45_u8).flat_map(|radius| [50.0, 50.5].map(|centre| (f32::from(radius), centre)))
    {
        let circle = Path::from(&Circle::new((0.0, 0.0), radius.into()).to_path(0.01));
        let ring = Shape::new([
            ShapeLayer::screen_stroke(circle, &[7.0]).color(Color::BLACK.with_alpha(0.5))
        ])
        .unwrap();
        let image = render(100, 100, [Draw::shape(&ring).at(centre, centre)]);
        for (x, y) in (0..10_000).map(|i| (i % 100, i / 100)) {
            let distance = (Vec2::new(x as f32, y as f32) + 0.5 - centre).length() - radius;
            assert!(
                distance.abs() > 2.5 || pixel(&image, x, y)[3].abs_diff(128) <= 2,
                "radius {radius} at {x}, {y}"
            );
        }
    }
}

#[test]
fn shadows_do_not_change_how_the_fill_is_drawn() {
    let text = lay_out(&Text::new(
        "mnop".repeat(16),
        &Style::new(&default_font(), 100.0),
    ));
    let (mut game, draw) = (Game::new(400, 140), Draw::text(&text));
    let plain = game.frame([draw.clone()]);
    let picture = game.picture();
    let invisible = game.frame([draw
        .clone()
        .shadow(Shadow::new(0.0, 0.0, Color::TRANSPARENT))]);
    assert_eq!((invisible.triangles, invisible.quads), (plain.triangles, 0));
    assert_eq!(difference(&game.picture(), &picture), 0);
    assert_eq!(
        game.frame([draw.shadow(Shadow::new(2.0, 2.0, Color::BLACK))])
            .tile_glyphs,
        0
    );
}

#[test]
fn a_paint_spans_the_ink_where_the_box_has_no_extent() {
    let stops = [(0.0, Color::hex(0xff0000)), (1.0, Color::hex(0x0000ff))];
    let narrow = lay_out(
        &Text::new("I", &Style::new(&default_font(), 60.0))
            .width(0.0)
            .wrap(false),
    );
    let boxless = GlyphBlock::new(narrow.block().runs().to_vec(), Vec::new(), Rect::ZERO);
    for block in [narrow.block(), &boxless] {
        let image = render(
            30,
            80,
            [Draw::text(block).paint(&Paint::linear(Vec2::ZERO, Vec2::Y, stops))],
        );
        let (top, bottom) = (pixel(&image, 10, 26), pixel(&image, 10, 60));
        assert!(top[0] > 160 && bottom[2] > 160, "{top:?} {bottom:?}");
    }
}

#[test]
fn a_mesh_that_fails_does_not_take_the_tiles_with_it() {
    // Two sets of stripes cross 40,000 times, but are too thin to overlap in a small tile.
    let stripes: Vec<_> = (0..200)
        .map(|i| {
            let at = 10 * (i / 2);
            if i % 2 == 0 {
                [(at, 0), (at, 1000), (at + 1, 1000), (at + 1, 0)]
            } else {
                [(0, at), (0, at + 1), (1000, at + 1), (1000, at)]
            }
            .map(|(x, y)| (x, y, true))
        })
        .collect();
    let font = sfnt::font(
        &[sfnt::simple(
            &stripes.iter().map(|stripe| &stripe[..]).collect::<Vec<_>>(),
        )],
        &[],
    );
    let (text, mut game) = (glyph(&font, 1, 12.0, 2.0, 14.0), Game::new(160, 180));
    let mut show = |scale: f32| {
        let draw = Draw::text(&text).matrix(Mat4::from_scale(Vec3::splat(scale)));
        let result = game.renderer.prepare(&mut game.atlas, &game.view, [draw]);
        (result.is_ok(), ink(&game.picture()) > 10.0)
    };
    assert_eq!(
        [1.0, 12.0, 12.0, 1.0].map(&mut show),
        [(true, true), (false, false), (false, false), (true, true)]
    );
}

#[test]
fn a_cluster_moves_as_one_piece() {
    let turn = |pivot: Vec2| {
        Mat4::from_translation((pivot + Vec2::new(30.0, 20.0)).extend(0.0))
            * Mat4::from_rotation_z(0.7)
            * Mat4::from_translation(-pivot.extend(0.0))
    };
    let shaped = lay_out(&Text::new(
        "किं",
        &Style::new(&font("NotoSansDevanagari.ttf"), 80.0),
    ));
    let mut glyphs = ['x', '˜']
        .map(|c| Glyph::new(default_font().glyph_for(c).unwrap_or(GlyphId(0)), 0.0, 80.0));
    glyphs[0].advance = 42.0;
    let placed = GlyphBlock::from_runs(vec![GlyphRun::new(default_font(), 80.0, glyphs.to_vec())]);
    for block in [shaped.block(), &placed] {
        let first = block.glyphs().next().unwrap();
        let pivot = Vec2::new(
            first.x + block.glyphs().map(|glyph| glyph.advance).sum::<f32>() / 2.0,
            first.y,
        );
        // As in a wave, each glyph is given a style of its own.
        let styles: Vec<_> = (0..4_u8)
            .map(|i| {
                GlyphStyle::default()
                    .offset(30.0, 20.0 + 9.0 * f32::from(i))
                    .rotation(0.7)
            })
            .collect();
        assert!(block.glyphs().count() > 1);
        let styled = render(200, 200, [Draw::text(block).glyph_styles(&styles)]);
        assert!(
            edge_error(
                &styled,
                &render(200, 200, [Draw::text(block).matrix(turn(pivot))])
            ) < 0.5
        );
    }
}
