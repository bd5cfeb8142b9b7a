//! Outlines, shadows, paints, opacity, clips and per-glyph styles.

use curvetext::glam::{Mat4, Vec2, Vec3};
use curvetext::kurbo::{Affine, Join, Point, Rect, Shape as _};
use curvetext::{
    Color, Draw, Extend, Font, Glyph, GlyphBlock, GlyphId, GlyphRun, GlyphStyle, Mode, Paint, Rule,
    Shadow, Style, Text, View, wgpu,
};

use crate::support::reference::{
    self, assert_matches, centres, coverage, distance, flatten, glyph_paths, non_zero, project,
    through,
};
use crate::support::{
    alphas, assert_color, difference, font, gpu, homography, ink, lay_out, pixel, plain, render,
    render_view, sfnt, single,
};

const RED: Color = Color::hex(0xff0000);
const BLUE: Color = Color::hex(0x0000ff);
const MODES: [Mode; 2] = [Mode::Auto, Mode::Mesh];

/// Squares of 40 px, with their left sides at `xs`, from y = 30 to 70.
fn squares(xs: &[f32]) -> GlyphBlock {
    let font: Font = sfnt::font(&[sfnt::rectangle(0, 0, 1000, 1000)], &[]);
    GlyphBlock::from_runs(vec![GlyphRun::new(
        font,
        40.0,
        xs.iter()
            .map(|&x| Glyph::new(GlyphId(1), x, 70.0))
            .collect(),
    )])
}

#[test]
fn an_outline_reaches_exactly_its_width_from_the_ink() {
    for (name, size, width) in [
        ("Inter.ttf", 150.0, 6.0),
        ("EBGaramond.otf", 150.0, 22.0),
        ("EBGaramond.otf", 50.0, 2.5),
    ] {
        let (layout, shift) = (
            lay_out(&Text::new("g&", &Style::new(&font(name), size))),
            Affine::translate((30.0, 10.0)),
        );
        let polygons: Vec<_> = glyph_paths(&layout)
            .iter()
            .flat_map(|path| flatten(&(shift * path), 0.01))
            .collect();
        let image = render(
            290,
            230,
            [Draw::text(&layout)
                .at(30.0, 10.0)
                .color(RED)
                .outline(width, BLUE)],
        );
        let filled = coverage(&polygons, [290, 230], non_zero);
        for ((centre, filled), &got) in centres([290, 230])
            .zip(filled)
            .zip(&image.pixels)
            .step_by(3)
        {
            let beyond = if filled > 0.0 {
                -9.0
            } else {
                distance(&polygons, centre) - f64::from(width)
            };
            assert!(
                beyond.abs() < 0.85 || got[3].abs_diff(if beyond < 0.0 { 255 } else { 0 }) <= 2,
                "{name}: {got:?} at {centre}"
            );
            assert!(
                filled < 0.9999 || got[0] > 235,
                "{name}: the outline shows in the fill at {centre}"
            );
        }
    }
}

#[test]
fn joins_add_their_exact_areas() {
    let square = squares(&[30.0]);
    for (join, corner) in [
        (Join::Round, std::f32::consts::FRAC_PI_4),
        (Join::Miter, 1.0),
        (Join::Bevel, 0.5),
    ] {
        for mode in MODES {
            let hollow = render(
                100,
                100,
                [Draw::text(&square)
                    .color(Color::TRANSPARENT)
                    .outline(10.0, BLUE)
                    .outline_join(join)
                    .mode(mode)],
            );
            assert!(
                (ink(&hollow) - 1600.0 - 400.0 * corner).abs() < 12.0,
                "{join:?} {mode:?}: {}",
                ink(&hollow)
            );
            assert_eq!(pixel(&hollow, 50, 50)[3], 0);
        }
    }
}

#[test]
fn an_outline_never_covers_a_neighbour_and_opacity_fades_the_whole() {
    let pair = squares(&[20.0, 64.0]);
    for mode in MODES {
        let draw = Draw::text(&pair)
            .color(RED)
            .outline(12.0, BLUE)
            .shadow(Shadow::new(5.0, 15.0, Color::BLACK))
            .mode(mode);
        for (opacity, alpha) in [(1.0, 255), (0.5, 128)] {
            let image = render(140, 110, [draw.clone().opacity(opacity)]);
            assert_color(pixel(&image, 57, 50), [255, 0, 0, alpha], 1);
            assert_color(pixel(&image, 62, 50), [0, 0, 255, alpha], 1);
            assert_color(pixel(&image, 66, 90), [0, 0, 0, alpha], 1);
        }
        let translucent = render(
            140,
            110,
            [Draw::text(&pair)
                .color(RED.with_alpha(0.5))
                .outline(12.0, BLUE.with_alpha(0.25))
                .mode(mode)],
        );
        assert_color(pixel(&translucent, 57, 50), [255, 0, 0, 128], 1);
        assert_color(pixel(&translucent, 62, 50), [0, 0, 255, 64], 1);
    }
}

#[test]
fn a_hard_shadow_is_a_moved_copy_and_a_soft_one_a_gaussian() {
    let (layout, square) = (plain("Ag", 90.0), squares(&[30.0]));
    let shadow = render(
        160,
        160,
        [Draw::text(&layout)
            .color(Color::TRANSPARENT)
            .shadow(Shadow::new(7.5, 4.25, BLUE))],
    );
    assert!(
        difference(
            &shadow,
            &render(160, 160, [Draw::text(&layout).at(7.5, 4.25).color(BLUE)])
        ) <= 1
    );
    // The share of a normal distribution with a deviation of 4 that lies from 30 to 70.
    let along = |at: f64| {
        (0..4000)
            .map(|i| (-((30.005 + f64::from(i) / 100.0 - at) / 4.0).powi(2) / 2.0).exp() / 400.0)
            .sum::<f64>()
            / std::f64::consts::TAU.sqrt()
    };
    for scale in [1.0, 3.0] {
        let size = [100 * crate::support::whole(scale); 2];
        let profile: Vec<_> = (0..size[0])
            .map(|i| along((f64::from(i) + 0.5) / scale))
            .collect();
        let wanted: Vec<_> = profile
            .iter()
            .flat_map(|y| profile.iter().map(move |x| single(x * y)))
            .collect();
        let draw = Draw::text(&square)
            .color(Color::TRANSPARENT)
            .shadow(Shadow::new(0.0, 0.0, BLUE).blur(8.0));
        assert_matches(
            "soft shadow",
            &render(
                size[0],
                size[1],
                [draw.matrix(Mat4::from_scale(Vec3::splat(single(scale))))],
            ),
            &wanted,
            1.5,
            0.02,
        );
    }
    let glow = render(100, 100, [Draw::text(&square).glow(16.0, BLUE)]);
    assert!((72..92).all(|x| pixel(&glow, x, 50)[3] >= pixel(&glow, x + 1, 50)[3]));
    assert!(pixel(&glow, 71, 50)[3] > 128 && pixel(&glow, 88, 50)[3] < 5);
}

#[test]
fn gradients_span_the_text_or_each_glyph() {
    let (pair, stops) = (squares(&[0.0, 60.0]), [(0.0, RED), (1.0, BLUE)]);
    let mixed = |t: f64| {
        [255.0 * (1.0 - t), 0.0, 255.0 * t, 255.0]
            .map(|channel| crate::support::whole(channel + 0.5).to_le_bytes()[0])
    };
    let across = Paint::linear(Vec2::ZERO, Vec2::X, stops);
    let cases = [
        (across.clone(), 0.705),
        (across.per_glyph(true), 10.5 / 40.0),
        (
            Paint::linear(Vec2::ZERO, Vec2::Y, stops).per_glyph(true),
            5.5 / 40.0,
        ),
        (
            Paint::linear(Vec2::ZERO, Vec2::X / 2.0, stops).extend(Extend::Repeat),
            0.41,
        ),
        (
            Paint::linear(Vec2::ZERO, Vec2::X / 2.0, stops).extend(Extend::Reflect),
            0.59,
        ),
        (
            Paint::radial(Vec2::splat(0.5), 0.5, stops).per_glyph(true),
            9.5_f64.hypot(14.5) / 20.0,
        ),
    ];
    for (paint, t) in &cases {
        for mode in MODES {
            assert_color(
                pixel(
                    &render(100, 100, [Draw::text(&pair).paint(paint).mode(mode)]),
                    70,
                    35,
                ),
                mixed(*t),
                2,
            );
        }
    }
}

#[test]
fn a_callers_texture_fills_the_box() {
    use wgpu::util::DeviceExt;
    for format in [
        wgpu::TextureFormat::Rgba8Unorm,
        wgpu::TextureFormat::Rgba8UnormSrgb,
    ] {
        let descriptor = wgpu::TextureDescriptor {
            label: None,
            size: wgpu::Extent3d {
                width: 2,
                height: 2,
                depth_or_array_layers: 1,
            },
            mip_level_count: 1,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format,
            usage: wgpu::TextureUsages::TEXTURE_BINDING,
            view_formats: &[],
        };
        let texels = [
            [200, 30, 90, 255],
            [0, 128, 0, 255],
            [10, 20, 250, 255],
            [255, 255, 255, 128],
        ];
        let texture = gpu().0.create_texture_with_data(
            gpu().1,
            &descriptor,
            Default::default(),
            texels.as_flattened(),
        );
        let image = render(
            100,
            100,
            [Draw::text(&squares(&[0.0, 60.0]))
                .paint(&Paint::texture(&texture.create_view(&Default::default())))],
        );
        for ((x, y), texel) in [(5, 33), (95, 33), (5, 66), (95, 66)]
            .into_iter()
            .zip(texels)
        {
            assert_color(pixel(&image, x, y), texel, 2);
        }
    }
}

#[test]
fn clips_have_smooth_edges_on_screen_and_in_the_plane() {
    let (square, rect) = (squares(&[30.0]), Rect::new(35.25, 40.5, 60.75, 61.3));
    for mode in MODES {
        let image = render_view(
            &View::new(200, 200).scale_factor(2.0),
            [Draw::text(&square).clip_screen(rect).mode(mode)],
        );
        let wanted = coverage(
            &flatten(&rect.scale_from_origin(2.0).to_path(0.1), 0.1),
            [200, 200],
            non_zero,
        );
        assert_matches("screen clip", &image, &wanted, 2.0, 0.02);
        let matrix = homography([2.0, -1.0, 60.0, 0.7, 1.6, -10.0, 0.001, 0.002, 1.0]);
        let wanted = coverage(
            &project(&flatten(&rect.to_path(0.1), 0.1), through(matrix)),
            [200, 200],
            non_zero,
        );
        assert_matches(
            "plane clip",
            &render(
                200,
                200,
                [Draw::text(&square)
                    .matrix(matrix)
                    .clip_plane(rect)
                    .mode(mode)],
            ),
            &wanted,
            6.0,
            0.15,
        );
    }
}

#[test]
fn each_glyph_moves_turns_scales_and_fades_on_its_own() {
    let layout = plain("FLT", 80.0);
    let styles = [
        GlyphStyle::default().opacity(0.0),
        GlyphStyle::default()
            .offset(9.0, 40.0)
            .rotation(0.7)
            .scale(1.5)
            .color(RED),
    ];
    let (glyph, mut paths) = (
        *layout.block().glyphs().nth(1).unwrap(),
        glyph_paths(&layout),
    );
    let pivot = Point::new((glyph.x + glyph.advance / 2.0).into(), glyph.y.into());
    paths[1].apply_affine(
        Affine::rotate_about(0.7, pivot)
            .then_scale_about(1.5, pivot)
            .then_translate((9.0, 40.0).into()),
    );
    let image = render(200, 200, [Draw::text(&layout).glyph_styles(&styles)]);
    let [turned, still] =
        [1, 2].map(|i| coverage(&flatten(&paths[i], 0.002), [200, 200], non_zero));
    assert_matches(
        "styles",
        &image,
        &turned
            .iter()
            .zip(&still)
            .map(|(a, b)| a + b - a * b)
            .collect::<Vec<_>>(),
        1.0,
        0.05,
    );
    assert!(
        image
            .pixels
            .iter()
            .zip(turned)
            .zip(still)
            .all(|((pixel, turned), still)| turned < 1.0
                || still > 0.0
                || *pixel == [255, 0, 0, 255])
    );
}

#[test]
fn rules_have_their_exact_coverage_and_highlights_lie_behind() {
    let line = Rect::new(3.3, 80.4, 190.6, 81.1);
    let runs = squares(&[30.0]).runs().to_vec();
    let block = GlyphBlock::new(
        runs,
        vec![
            Rule::line(line, None),
            Rule::highlight(Rect::new(10.0, 20.0, 100.0, 60.0), BLUE),
        ],
        line,
    );
    let image = render(200, 100, [Draw::text(&block).color(RED)]);
    assert_eq!(
        [pixel(&image, 50, 50), pixel(&image, 90, 50)],
        [[255, 0, 0, 255], [0, 0, 255, 255]]
    );
    let wanted = coverage(&flatten(&line.to_path(0.1), 0.1), [200, 100], non_zero);
    assert!(
        alphas(&image)
            .iter()
            .zip(wanted)
            .skip(75 * 200)
            .all(|(got, wanted)| (got - wanted).abs() < 0.012)
    );
}

#[test]
fn synthetic_styles_thicken_and_slant() {
    let mut run = squares(&[30.0]).runs()[0].clone();
    run.embolden_em = 0.05;
    assert!(
        (ink(&render(
            100,
            100,
            [Draw::text(&GlyphBlock::from_runs(vec![run]))]
        )) - 44.0 * 44.0)
            .abs()
            < 6.0
    );
    let slanted = lay_out(&Text::new(
        "H",
        &Style::new(&curvetext::default_font(), 100.0).italic(true),
    ));
    let wanted = reference::text_coverage(&slanted, through(Mat4::IDENTITY), [100, 130], 0.002);
    assert_matches(
        "slant",
        &render(100, 130, [Draw::text(&slanted)]),
        &wanted,
        1.0,
        0.05,
    );
}
