//! Colour glyphs, against values worked out from the OpenType and W3C specifications.

use curvetext::{
    Atlas, Color, Draw, Font, GlyphFormat, GlyphId, Image, Mode, Palette, Renderer, Target, View,
    wgpu,
};

use crate::support::compositing::composite;
use crate::support::sfnt::{self, colr, cpal, long, paint, rectangle, words};
use crate::support::{
    Canvas, alphas, assert_color, glyph, gpu, homography, pixel, render, render_view, whole,
};

const PALETTE: [[u8; 4]; 4] = [
    [255, 0, 0, 255],
    [0, 0, 255, 255],
    [204, 102, 51, 153],
    [64, 191, 128, 204],
];
const ONE: i32 = 16_384;

/// The outlines: the whole em, its left and right parts, its lower half, and a base glyph.
const SQUARE: i32 = 1;
const LEFT: i32 = 2;
const RIGHT: i32 = 3;
const LOWER: i32 = 4;
const BASE: i32 = 5;

fn color_font(table: Vec<u8>) -> Font {
    let glyphs = [
        rectangle(0, 0, 1000, 1000),
        rectangle(0, 0, 505, 1000),
        rectangle(505, 0, 1000, 1000),
        rectangle(0, 0, 1000, 500),
        vec![],
        vec![],
    ];
    sfnt::font(
        &glyphs,
        &[
            (b"COLR", table),
            (b"CPAL", cpal(&[&PALETTE, &[[0, 255, 0, 255]; 4]])),
        ],
    )
}

fn font_of(root: Vec<u8>) -> Font {
    color_font(colr(&[(BASE, root)], &[], &[]))
}

fn solid(entry: i32) -> Vec<u8> {
    paint(2, &[Err(words(&[entry, ONE]))])
}

fn within(glyph: i32, inner: Vec<u8>) -> Vec<u8> {
    paint(10, &[Ok(inner), Err(words(&[glyph]))])
}

fn layers(count: u8, first: usize) -> Vec<u8> {
    paint(1, &[Err(vec![count]), Err(long(first))])
}

/// Stops are (position, entry, alpha).
fn gradient(format: u8, extend: u8, stops: &[[i32; 3]], geometry: &[i32]) -> Vec<u8> {
    let line = [
        vec![extend],
        words(&[stops.len().try_into().unwrap()]),
        words(stops.as_flattened()),
    ]
    .concat();
    within(SQUARE, paint(format, &[Ok(line), Err(words(geometry))]))
}

/// The em is 100 pixels, so pixel (x, y) has its centre at (10x + 5, 995 - 10y) in font units.
fn draw(font: &Font) -> Image {
    render(100, 100, [Draw::text(&glyph(font, 5, 100.0, 0.0, 100.0))])
}

fn bytes(color: [f64; 4]) -> [u8; 4] {
    color.map(|channel| whole(255.0 * channel + 0.5).to_le_bytes()[0])
}

#[test]
fn version_0_layers_take_the_palette_and_the_text_colour() {
    let font = color_font(
        [
            words(&[0, 1, 0, 14, 0, 20, 2]),
            words(&[BASE, 0, 2]),
            words(&[SQUARE, 0, LOWER, 0xFFFF]),
        ]
        .concat(),
    );
    assert_eq!(
        [5, 1].map(|id| font.glyph_format(GlyphId(id))),
        [GlyphFormat::Layers, GlyphFormat::Outline]
    );
    let cases = [
        (Palette::new(0), PALETTE[0]),
        (Palette::new(1), [0, 255, 0, 255]),
        (Palette::new(0).entry(0, Color::WHITE), [255; 4]),
    ];
    for size in [100.0, 30.0] {
        let block = glyph(&font, 5, size, 0.0, size);
        for ((palette, top), ink) in cases.iter().zip([0x10, 0x80, 0xF0]) {
            let image = render(
                100,
                100,
                [Draw::text(&block)
                    .color(Color::rgba8(ink, ink, 0, 255))
                    .palette(palette)],
            );
            assert_eq!(
                [
                    pixel(&image, 5, 5),
                    pixel(&image, 5, whole(f64::from(size) - 5.0))
                ],
                [*top, [ink, ink, 0, 255]]
            );
        }
        let faded = render(
            100,
            100,
            [Draw::text(&block).color(Color::WHITE).opacity(0.5)],
        );
        assert_color(
            pixel(&faded, 5, whole(f64::from(size) - 5.0)),
            [255, 255, 255, 128],
            1,
        );
    }
}

#[test]
fn gradients_have_the_specified_position_with_every_extend_mode() {
    let (x, y) = (825.0_f64, 695.0_f64);
    let kinds = [
        (4, vec![200, 0, 600, 0, 200, 1000], (x - 200.0) / 400.0),
        // The colour is constant along the diagonal from the first point to the third.
        (4, vec![0, 0, 100, 0, 500, 500], (x - y) / 100.0),
        (
            6,
            vec![500, 500, 100, 500, 500, 300],
            ((x - 500.0).hypot(y - 500.0) - 100.0) / 200.0,
        ),
        // Circles of radius 100 + 400t about (500 + 100t, 695) reach x at this t.
        (6, vec![500, 695, 100, 600, 695, 500], (x - 600.0) / 500.0),
        // Equal growth of centre and radius leaves a linear equation.
        (6, vec![0, 695, 0, 300, 695, 300], x / 600.0),
        // From 0° to 22.5°, with the stored angles less 180°.
        (
            8,
            vec![500, 500, -ONE, -ONE + ONE / 8],
            (y - 500.0).atan2(x - 500.0).to_degrees() / 22.5,
        ),
    ];
    for (format, geometry, t) in kinds {
        for (extend, t) in [
            (0, t.clamp(0.0, 1.0)),
            (1, t.rem_euclid(1.0)),
            (2, 1.0 - (t.rem_euclid(2.0) - 1.0).abs()),
        ] {
            let image = draw(&font_of(gradient(
                format,
                extend,
                &[[0, 0, ONE], [ONE, 1, ONE]],
                &geometry,
            )));
            assert_color(pixel(&image, 82, 30), bytes([1.0 - t, 0.0, t, 1.0]), 2);
        }
    }
    // Outside the cone of two circles, nothing is painted.
    assert_eq!(
        pixel(
            &draw(&font_of(gradient(
                6,
                0,
                &[[0, 0, ONE], [ONE, 1, ONE]],
                &[200, 500, 50, 800, 500, 100]
            ))),
            50,
            5
        )[3],
        0
    );
}

#[test]
fn stops_are_mixed_premultiplied_and_in_srgb_on_any_target() {
    let font = font_of(gradient(
        4,
        0,
        &[[0, 0, ONE], [ONE, 1, 0]],
        &[5, 0, 1005, 0, 5, 1000],
    ));
    assert_color(pixel(&draw(&font), 50, 50), [255, 0, 0, 128], 2);
    let blended = color_font(colr(
        &[(BASE, layers(2, 0))],
        &[
            within(SQUARE, solid(0)),
            within(SQUARE, paint(2, &[Err(words(&[1, ONE / 2]))])),
        ],
        &[],
    ));
    let (format, mut atlas) = (
        wgpu::TextureFormat::Rgba8UnormSrgb,
        Atlas::new(gpu().0, gpu().1),
    );
    for size in [100.0, 30.0] {
        let mut renderer = Renderer::new(&atlas, Target::new(format));
        renderer
            .prepare(
                &mut atlas,
                &View::new(100, 100),
                [Draw::text(&glyph(&blended, 5, size, 0.0, size))],
            )
            .unwrap();
        assert_color(
            pixel(
                &Canvas {
                    format,
                    ..Canvas::new(100, 100)
                }
                .draw(&[&renderer]),
                15,
                15,
            ),
            [127, 0, 128, 255],
            1,
        );
    }
}

#[test]
fn every_transform_moves_its_paint_as_specified() {
    use curvetext::kurbo::{Affine, Point, Rect, Shape};
    let (half, about) = (ONE / 2, |linear: Affine| {
        Affine::translate((300.0, 200.0)) * linear * Affine::translate((-300.0, -200.0))
    });
    let (turn, skew) = (
        Affine::rotate(std::f64::consts::PI / 8.0),
        Affine::skew(
            -(std::f64::consts::PI / 8.0).tan(),
            (std::f64::consts::PI / 16.0).tan(),
        ),
    );
    let cases = [
        (
            12,
            Ok(words(&[
                0, 0x8000, 0, 0x4000, 0, 0x2000, 1, 0, 100, 0, 50, 0,
            ])),
            Affine::new([0.5, 0.25, 0.125, 1.0, 100.0, 50.0]),
        ),
        (
            14,
            Err(words(&[123, 234])),
            Affine::translate((123.0, 234.0)),
        ),
        (
            16,
            Err(words(&[half, 3 * half])),
            Affine::scale_non_uniform(0.5, 1.5),
        ),
        (
            18,
            Err(words(&[half, 3 * half, 300, 200])),
            about(Affine::scale_non_uniform(0.5, 1.5)),
        ),
        (20, Err(words(&[ONE * 3 / 4])), Affine::scale(0.75)),
        (
            22,
            Err(words(&[ONE * 3 / 4, 300, 200])),
            about(Affine::scale(0.75)),
        ),
        (24, Err(words(&[ONE / 8])), turn),
        (26, Err(words(&[ONE / 8, 300, 200])), about(turn)),
        (28, Err(words(&[ONE / 8, ONE / 16])), skew),
        (30, Err(words(&[ONE / 8, ONE / 16, 300, 200])), about(skew)),
    ];
    for (format, fields, transform) in cases {
        let image = draw(&font_of(paint(
            format,
            &[Ok(within(LOWER, solid(0))), fields],
        )));
        let outline = Affine::new([0.1, 0.0, 0.0, -0.1, 0.0, 100.0])
            * transform
            * Rect::from_origin_size(Point::ZERO, (1000.0, 500.0)).to_path(1.0);
        let wanted = crate::support::reference::coverage(
            &crate::support::reference::flatten(&outline, 1.0),
            [100, 100],
            |winding| winding != 0,
        );
        let errors = alphas(&image)
            .into_iter()
            .zip(wanted)
            .map(|(got, wanted)| (got - wanted).abs());
        // Only a pixel that holds one of the four corners is not exact.
        let inexact: Vec<_> = errors.filter(|&error| error >= 0.02).collect();
        assert!(
            inexact.len() <= 4 && inexact.iter().all(|&error| error < 0.06),
            "format {format}: {inexact:?}"
        );
    }
}

#[test]
fn a_variable_paint_follows_its_axis() {
    // A variable solid whose alpha falls by a half at the axis's end.
    let mut table = colr(
        &[(
            BASE,
            within(SQUARE, paint(3, &[Err(words(&[0, ONE, 0, 0]))])),
        )],
        &[],
        &[],
    );
    let store = [
        words(&[1, 0, 12, 1, 0, 22]),
        words(&[1, 1, 0, ONE, ONE]),
        words(&[1, 1, 1, 0, -ONE / 2]),
    ]
    .concat();
    let end = long(table.len());
    table.splice(30..34, end);
    let axis = [
        words(&[1, 0, 16, 2, 1, 20, 0, 8]),
        b"FADE".to_vec(),
        words(&[0, 0, 0, 0, 100, 0, 0, 256]),
    ]
    .concat();
    let glyphs = [rectangle(0, 0, 1000, 1000), vec![], vec![], vec![], vec![]];
    let font = sfnt::font(
        &glyphs,
        &[
            (b"COLR", [table, store].concat()),
            (b"CPAL", cpal(&[&PALETTE])),
            (b"fvar", axis),
        ],
    );
    assert_eq!(
        [0.0, 50.0, 100.0].map(|value| pixel(
            &draw(&font.with_variations([("FADE", value)]).unwrap()),
            50,
            50
        )[3] / 2),
        [127, 95, 64]
    );
}

#[test]
fn clips_nest_and_references_bring_their_clip_boxes() {
    let bases = [
        (BASE, within(LEFT, paint(11, &[Err(words(&[6]))]))),
        (6, within(LOWER, solid(1))),
    ];
    let font = color_font(colr(&bases, &[], &[(6, [200, 100, 900, 900])]));
    for (size, side) in [(100.0, 1), (50.0, 2)] {
        let image = render(100, 100, [Draw::text(&glyph(&font, 5, size, 0.0, size))]);
        let inked = [(35, 70), (10, 70), (60, 70), (35, 30), (35, 96)]
            .map(|(x, y)| pixel(&image, x / side, y / side)[3]);
        assert_eq!(inked, [255, 0, 0, 0, 0]);
    }
}

#[test]
fn every_composite_mode_follows_the_specification() {
    let [source, backdrop] =
        [2, 3].map(|entry| PALETTE[entry].map(|channel| f64::from(channel) / 255.0));
    let absent = |[r, g, b, _]: [f64; 4]| [r, g, b, 0.0];
    for mode in 0..28 {
        let font = font_of(paint(
            32,
            &[
                Ok(within(LEFT, solid(2))),
                Err(vec![mode]),
                Ok(within(LOWER, solid(3))),
            ],
        ));
        for (size, side) in [(100.0, 1), (50.0, 2)] {
            let image = render(100, 100, [Draw::text(&glyph(&font, 5, size, 0.0, size))]);
            for ((x, y), pair) in [
                ((20, 80), [source, backdrop]),
                ((20, 20), [source, absent(backdrop)]),
                ((80, 80), [absent(source), backdrop]),
            ] {
                let (got, wanted) = (
                    pixel(&image, x / side, y / side).map(|channel| f64::from(channel) / 255.0),
                    composite(mode, pair),
                );
                let got = [got[0] * got[3], got[1] * got[3], got[2] * got[3], got[3]];
                assert!(
                    got.iter()
                        .zip(wanted)
                        .all(|(got, wanted)| (got - wanted).abs() < 0.012),
                    "mode {mode} at {x}, {y}: {got:?}, not {wanted:?}"
                );
            }
        }
    }
}

#[test]
fn layers_that_meet_leave_no_seam() {
    let font = color_font(colr(
        &[(BASE, layers(2, 0))],
        &[within(LEFT, solid(0)), within(RIGHT, solid(1))],
        &[],
    ));
    assert_color(pixel(&draw(&font), 50, 50), [127, 0, 128, 255], 2);
    for (size, mode) in [(80.0, Mode::Mesh), (40.0, Mode::Auto)] {
        let matrix = homography([0.9, 0.2, 0.0, -0.1, 0.9, 15.0, 0.0, 0.0, 1.0]);
        let [pair, whole] = [5, 1].map(|id| {
            alphas(&render(
                100,
                100,
                [Draw::text(&glyph(&font, id, size, 0.0, size))
                    .matrix(matrix)
                    .mode(mode)],
            ))
        });
        assert!(
            pair.iter()
                .zip(whole)
                .filter(|(_, whole)| *whole == 1.0)
                .filter(|(pair, _)| **pair < 0.97)
                .count()
                <= 2
        );
    }
}

#[test]
fn cyclic_deep_and_costly_paints_fail_alone() {
    let deep = (0..100).fold(within(SQUARE, solid(0)), |inner, _| {
        paint(14, &[Ok(inner), Err(words(&[0, 0]))])
    });
    let doubling: Vec<_> = (0..80)
        .map(|i| {
            if i < 78 {
                layers(2, i / 2 * 2 + 2)
            } else {
                within(SQUARE, solid(0))
            }
        })
        .collect();
    let masks = vec![within(LEFT, within(LOWER, solid(0))); 200];
    let cases = [
        (font_of(paint(11, &[Err(words(&[BASE]))])), "cycle"),
        (
            color_font(colr(&[(BASE, layers(1, 0))], &[layers(1, 0)], &[])),
            "cycle",
        ),
        (font_of(deep), "64 nested paints"),
        (
            color_font(colr(&[(BASE, layers(2, 0))], &doubling, &[])),
            "20000 paints",
        ),
        (
            color_font(colr(&[(BASE, layers(200, 0))], &masks, &[])),
            "128 masks",
        ),
        (font_of(solid(0)), "no bounds"),
        (font_of(within(900, solid(0))), "glyph 900 does not exist"),
    ];
    for (font, cause) in cases {
        let (bad, good) = (
            glyph(&font, 5, 50.0, 0.0, 50.0),
            glyph(&font, 1, 50.0, 50.0, 50.0),
        );
        let image = render_view(&View::new(100, 50), [Draw::text(&bad), Draw::text(&good)]);
        assert!(
            matches!(&image.problems[..], [problem] if problem.to_string().contains(cause) && problem.to_string().starts_with("glyph 5")),
            "{:?}",
            image.problems
        );
        assert_eq!(
            [pixel(&image, 25, 25)[3], pixel(&image, 75, 25)[3]],
            [0, 255]
        );
    }
}
