//! The GPU's pixels against an independent rasteriser.

use std::f32::consts::TAU;

use curvetext::glam::{Mat4, Vec2, Vec3};
use curvetext::kurbo::{BezPath, ParamCurve};
use curvetext::{
    Atlas, Color, Draw, EdgeWeight, Layout, Mode, Offscreen, Problem, Renderer, Shadow, Shape,
    Style, Target, Text, View, wgpu,
};

use crate::support::reference::{
    assert_matches, coverage, flatten, glyph_paths, non_zero, project, text_coverage, through,
};
use crate::support::ways::assert_draws;
use crate::support::{
    self, Canvas, alphas, assert_color, difference, font, gpu, homography, ink, lay_out, pixel,
    plain, render, single,
};

const SIZE: [u32; 2] = [480, 270];

fn sample(name: &str, size_px: f32) -> Layout {
    let style = Style::new(&font(name), size_px)
        .letter_spacing(size_px / 6.0)
        .line_height(1.5);
    lay_out(
        &Text::new(
            "Sphinx of black quartz, judge my vow & @ 4280. ".repeat(4),
            &style,
        )
        .width(460.0),
    )
}

fn check(name: &str, layout: &Layout, matrix: Mat4, mode: Mode, max_mean: f32, max_worst: f32) {
    let tolerance = 0.002 / f64::from(matrix.x_axis.length().max(1.0));
    assert_draws(
        &format!("{name} {mode:?}"),
        SIZE,
        &[Draw::text(layout).matrix(matrix).mode(mode)],
        &text_coverage(layout, through(matrix), SIZE, tolerance),
        [max_mean, max_worst],
    );
}

#[test]
fn upright_text_has_its_exact_coverage_at_every_size() {
    for name in ["NotoSans.ttf", "EBGaramond.otf", "Inter.ttf"] {
        for size in [7.0, 16.0, 33.0, 70.0, 150.0] {
            let (layout, matrix) = (
                sample(name, size),
                Mat4::from_translation(Vec3::new(3.3, -2.6, 0.0)),
            );
            check(
                &format!("{name} {size}"),
                &layout,
                matrix,
                Mode::Mesh,
                3.0,
                0.3,
            );
            check(
                &format!("{name} {size}"),
                &layout,
                matrix,
                Mode::Auto,
                4.0,
                0.15,
            );
        }
    }
}

#[test]
fn turned_mirrored_and_tilted_text_has_its_exact_coverage() {
    let views = [
        ("turned", [0.8, -0.6, 120.0, 0.6, 0.8, -60.0, 0.0, 0.0, 1.0]),
        ("mirrored", [-1.0, 0.0, 470.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0]),
        ("sideways", [0.0, -1.0, 400.0, 1.0, 0.0, 0.0, 0.0, 0.0, 1.0]),
        ("squeezed", [3.0, 0.0, 0.0, 0.0, 0.2, 9.0, 0.0, 0.0, 1.0]),
        (
            "tilted",
            [1.0, -0.48, 150.0, 0.0, 0.35, 40.0, 0.0, -0.002, 1.6],
        ),
        (
            "through the near plane",
            [1.0, -2.4, 240.0, 0.0, -0.2, 110.0, 0.0, -0.01, 2.0],
        ),
    ];
    for (name, rows) in views {
        for size in [24.0, 110.0] {
            check(
                &format!("{name} {size}"),
                &sample("EBGaramond.otf", size),
                homography(rows),
                Mode::Mesh,
                3.0,
                0.3,
            );
            check(
                &format!("{name} {size}"),
                &sample("EBGaramond.otf", size),
                homography(rows),
                Mode::Auto,
                7.0,
                0.25,
            );
        }
    }
}

#[test]
fn curves_stay_exact_at_twenty_thousand_pixels_per_em() {
    for name in ["NotoSans.ttf", "EBGaramond.otf"] {
        let layout = lay_out(&Text::new("g", &Style::new(&font(name), 100.0)));
        let curves: Vec<_> = glyph_paths(&layout)[0]
            .segments()
            .filter(|curve| !matches!(curve, curvetext::kurbo::PathSeg::Line(_)))
            .collect();
        for (i, t) in [(0, 0.5), (3, 0.0), (5, 0.3), (8, 0.9)] {
            let at = curves[i].eval(t);
            let matrix = homography([
                200.0,
                0.0,
                240.0 - 200.0 * single(at.x),
                0.0,
                200.0,
                135.0 - 200.0 * single(at.y),
                0.0,
                0.0,
                1.0,
            ]);
            check(
                &format!("{name} curve {i}"),
                &layout,
                matrix,
                Mode::Auto,
                2.0,
                0.1,
            );
        }
    }
}

/// The centre of the ink.
fn centroid(image: &curvetext::Image) -> [f32; 2] {
    let moment = |position: fn(u32, u32) -> u32| {
        (0..)
            .zip(alphas(image))
            .map(|(i, alpha)| alpha * (position(i, image.width) as f32 + 0.5))
            .sum::<f32>()
    };
    [moment(|i, width| i % width), moment(|i, width| i / width)].map(|moment| moment / ink(image))
}

#[test]
fn ink_and_edges_move_smoothly_through_a_slow_zoom() {
    let layout = plain("R", 1.0);
    let measure = |size: f32| {
        let image = render(
            128,
            160,
            [Draw::text(&layout).matrix(Mat4::from_scale(Vec3::splat(size)))],
        );
        (
            ink(&image) / (size * size),
            centroid(&image).map(|part| part / size),
        )
    };
    let (area, middle) = measure(110.0);
    // This passes many sizes of tile, and the change to the mesh.
    for size in (0..120).map(|step| 30.0 + 0.6 * step as f32) {
        let (ink, centre) = measure(size);
        assert!(
            (ink / area - 1.0).abs() < 0.003,
            "the ink at {size} px is {} of its due",
            ink / area
        );
        assert!(
            (0..2).all(|axis| (centre[axis] - middle[axis]).abs() * size < 0.03),
            "the glyph is displaced at {size} px"
        );
    }
}

#[test]
fn slowly_moving_text_neither_snaps_nor_shimmers() {
    let layout = plain("lin", 13.0);
    let at = |step: u8| {
        render(
            40,
            24,
            [Draw::text(&layout).at(4.0 + f32::from(step) / 16.0, 2.0 + f32::from(step) / 32.0)],
        )
    };
    let first = at(0);
    for step in 1..=32 {
        let (image, moved) = (at(step), f32::from(step) / 16.0);
        assert!(
            (centroid(&image)[0] - centroid(&first)[0] - moved).abs() < 0.02,
            "step {step}"
        );
        assert!(
            (centroid(&image)[1] - centroid(&first)[1] - moved / 2.0).abs() < 0.02,
            "step {step}"
        );
        assert!(
            (ink(&image) / ink(&first) - 1.0).abs() < 0.005
                && difference(&image, &at(step - 1)) <= 26,
            "step {step}"
        );
    }
}

#[test]
fn translucent_text_is_even_across_triangles_and_joined_letters() {
    let arabic = lay_out(&Text::new(
        "مرحبا بالعالم",
        &Style::new(&font("NotoSansArabic.ttf"), 90.0),
    ));
    for layout in [plain("B@g", 190.0), arabic] {
        let solid = render(480, 270, [Draw::text(&layout)]);
        let faint = render(
            480,
            270,
            [Draw::text(&layout).color(Color::BLACK.with_alpha(0.4))],
        );
        assert!(
            alphas(&solid)
                .iter()
                .zip(alphas(&faint))
                .all(|(solid, faint)| (0.4 * solid - faint).abs() < 0.006)
        );
    }
}

#[test]
fn multisampled_and_srgb_targets_get_the_same_coverage_and_colour() {
    let mut atlas = Atlas::new(gpu().0, gpu().1);
    for (format, samples) in [
        (wgpu::TextureFormat::Rgba8UnormSrgb, 1),
        (wgpu::TextureFormat::Rgba8Unorm, 4),
        (wgpu::TextureFormat::Bgra8Unorm, 1),
    ] {
        for (size, mode) in [
            (18.0, Mode::Auto),
            (18.0, Mode::Mesh),
            (80.0, Mode::Mesh),
            (150.0, Mode::Auto),
        ] {
            let (layout, mut renderer) = (
                sample("NotoSans.ttf", size),
                Renderer::new(&atlas, Target::new(format).sample_count(samples)),
            );
            renderer
                .prepare(
                    &mut atlas,
                    &View::new(480, 270),
                    [Draw::text(&layout).color(Color::hex(0x3080c0)).mode(mode)],
                )
                .unwrap();
            let image = Canvas {
                format,
                samples,
                ..Canvas::new(480, 270)
            }
            .draw(&[&renderer]);
            let wanted = text_coverage(&layout, through(Mat4::IDENTITY), SIZE, 0.002);
            assert_matches(
                &format!("{format:?} x{samples} {size} {mode:?}"),
                &image,
                &wanted,
                3.0,
                0.3,
            );
            assert_color(
                *image.pixels.iter().find(|pixel| pixel[3] == 255).unwrap(),
                [0x30, 0x80, 0xc0, 255],
                1,
            );
        }
    }
}

#[test]
fn perceptual_weight_makes_light_and_dark_text_equally_heavy() {
    let (layout, mut atlas) = (sample("NotoSans.ttf", 12.0), Atlas::new(gpu().0, gpu().1));
    let mut weights = |format, weight| {
        [
            (Color::WHITE, wgpu::Color::BLACK, 0),
            (Color::BLACK, wgpu::Color::WHITE, 255),
        ]
        .map(|(color, background, level)| {
            let mut renderer = Renderer::new(&atlas, Target::new(format).edge_weight(weight));
            renderer
                .prepare(
                    &mut atlas,
                    &View::new(480, 270),
                    [Draw::text(&layout).color(color)],
                )
                .unwrap();
            let image = Canvas {
                format,
                background,
                ..Canvas::new(480, 270)
            }
            .draw(&[&renderer]);
            image
                .pixels
                .iter()
                .map(|pixel| f32::from(pixel[1].abs_diff(level)))
                .sum::<f32>()
        })
    };
    let [due, _] = weights(wgpu::TextureFormat::Rgba8Unorm, EdgeWeight::Coverage);
    for format in [
        wgpu::TextureFormat::Rgba8UnormSrgb,
        wgpu::TextureFormat::Rgba8Unorm,
    ] {
        assert!(
            weights(format, EdgeWeight::Perceptual)
                .iter()
                .all(|weight| (weight / due - 1.0).abs() < 0.03),
            "{format:?}"
        );
    }
    let [light, dark] = weights(wgpu::TextureFormat::Rgba8UnormSrgb, EdgeWeight::Coverage);
    assert!(light > 1.5 * dark);
}

#[test]
fn the_horizon_fade_spares_near_text_and_removes_far_text() {
    let layout = lay_out(
        &Text::new(
            "HHHHHH\n".repeat(150),
            &Style::new(&curvetext::default_font(), 60.0),
        )
        .anchor(curvetext::Anchor::BOTTOM),
    );
    let matrix = homography([1.0, -0.48, 240.0, 0.0, 0.0, 260.0, 0.0, -0.002, 1.0]);
    let [plain, faded] = [Draw::text(&layout), Draw::text(&layout).horizon_fade(2.0)]
        .map(|draw| alphas(&render(480, 270, [draw.matrix(matrix)])));
    // In row y, an em is 60 · 0.002 · y² / 260 pixels high: 2 at row 66, and 8 at row 132.
    let rows = |alphas: &[f32], rows: std::ops::Range<usize>| {
        alphas[rows.start * 480..rows.end * 480].iter().sum::<f32>()
    };
    assert!(rows(&plain, 20..64) > 100.0 && rows(&faded, 20..64) == 0.0);
    assert!((rows(&faded, 145..270) / rows(&plain, 145..270) - 1.0).abs() < 0.002);
}

#[test]
fn a_singular_matrix_draws_nothing_and_a_bad_draw_spares_the_others() {
    let layout = plain("H", 100.0);
    for rows in [
        [0.0; 9],
        [1.0, 2.0, 0.0, 2.0, 4.0, 0.0, 0.0, 0.0, 1.0],
        [1.0, 0.0, 0.0, 0.0, 0.0, 50.0, 0.0, 0.0, 1.0],
        [-1.0, 0.0, 0.0, 0.0, -1.0, 0.0, 0.0, 0.0, -1.0],
    ] {
        assert_eq!(
            ink(&render(
                128,
                128,
                [Draw::text(&layout).matrix(homography(rows))]
            )),
            0.0,
            "{rows:?}"
        );
    }
    let damaged = support::glyph(&curvetext::default_font(), 50_000, 20.0, 0.0, 20.0);
    let image = support::render_view(
        &View::new(128, 128),
        [
            Draw::text(&layout).at(f32::NAN, 0.0),
            Draw::text(&damaged),
            Draw::text(&layout),
        ],
    );
    assert!(
        matches!(
            image.problems[..],
            [Problem::NotFinite("matrix"), Problem::Glyph(_)]
        ),
        "{:?}",
        image.problems
    );
    assert_eq!(pixel(&image, 14, 70)[3], 255);
}

#[test]
fn every_back_end_draws_the_same_within_webgl_limits() {
    let style = Style::new(&font("EBGaramond.otf"), 100.0).fallback(&font("NotoColorEmoji.ttf"));
    let layout = lay_out(
        &Text::new("Ag🇯🇵", &style).push("small 🔥", &style.clone().size(20.0).underline(true)),
    );
    let circle = curvetext::curves::Path::from(curvetext::kurbo::Circle::new((420.0, 200.0), 40.0));
    let ring = curvetext::Shape::new([
        curvetext::ShapeLayer::screen_stroke(&circle, &[2.0, 9.0]).color(Color::WHITE)
    ])
    .unwrap();
    let draws = [
        Draw::text(&layout)
            .outline(3.0, Color::WHITE)
            .shadow(Shadow::new(4.0, 4.0, Color::BLACK).blur(6.0))
            .opacity(0.8),
        Draw::text(&layout)
            .matrix(homography([
                0.9, -0.3, 60.0, 0.1, 0.5, 150.0, 0.0, -0.001, 1.0,
            ]))
            .cull_back_faces(true),
        Draw::text(&layout).at(0.0, 150.0).mode(Mode::Mesh),
        Draw::moving(&circle, Default::default()),
        Draw::shape(&ring),
    ];
    let wanted = render(480, 270, draws.clone());
    for adapter in pollster::block_on(support::instance().enumerate_adapters(wgpu::Backends::all()))
    {
        let (device, queue) = support::open(&adapter);
        let image = Offscreen::with_device(&device, &queue)
            .render(&View::new(480, 270), Color::TRANSPARENT, draws.clone())
            .unwrap();
        assert!(
            difference(&image, &wanted) <= 40 && (ink(&image) / ink(&wanted) - 1.0).abs() < 0.002,
            "{:?}",
            adapter.get_info()
        );
    }
}

/// The shadows of a thin spike's sides all but cancel, and say little of which side a centre is on.
#[test]
fn a_pixel_centre_beside_a_sharp_tip_does_not_sparkle() {
    const PITCH_PX: f32 = 16.0;
    let tips = [
        ("spike", "M0,0 L6,.1 L6,-.1 Z"),
        ("notch", "M0,0 L5,.1 V5 H-5 V-5 H5 V-.1 Z"),
        ("cusp", "M0,0 Q3,0 6,1 V0 Z"),
    ];
    let mut rng = fastrand::Rng::with_seed(3);
    for (name, data) in tips {
        let outline = flatten(&BezPath::from_svg(data).unwrap(), 1e-3);
        // A speck out of view makes the shape large enough to be drawn as triangles.
        let path = BezPath::from_svg(&format!("{data} M400,400 h9 v9 Z")).unwrap();
        let shape = Shape::fill(path).unwrap();
        let (mut draws, mut polygons) = (Vec::new(), Vec::new());
        for cell in 0..256_u16 {
            let centre = Vec2::new((cell % 16).into(), (cell / 16).into()) * PITCH_PX + 8.5;
            let miss = Vec2::from_angle(TAU * rng.f32()) * (0.007 + 0.008 * rng.f32());
            let matrix = Mat4::from_translation((centre + miss).extend(0.0))
                * Mat4::from_rotation_z(TAU * rng.f32());
            polygons.extend(project(&outline, through(matrix)));
            draws.push(Draw::shape(&shape).matrix(matrix).mode(Mode::Mesh));
        }
        let wanted = coverage(&polygons, [256; 2], non_zero);
        assert_draws(name, [256; 2], &draws, &wanted, [3.0, 0.3]);
    }
}
