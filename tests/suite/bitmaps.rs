//! Glyphs that a font stores as images.

use curvetext::{Color, Draw, Font, GlyphFormat, GlyphId, Mode, Shadow, Style, Text};

use crate::support::sfnt::{self, long, rectangle, words};
use crate::support::{assert_color, fixture, font, glyph, homography, ink, lay_out, pixel, render};

const RED: [u8; 4] = [255, 0, 0, 255];
const BLUE: [u8; 4] = [0, 0, 255, 255];

/// A font whose glyph 1 is each of these PNGs, at its strike's size.
fn sbix(strikes: &[(i32, Vec<u8>)]) -> Font {
    let strike = |(size, png): &(i32, Vec<u8>)| {
        [
            words(&[*size, 72]),
            long(16),
            long(16),
            long(24 + png.len()),
            words(&[0, 0]),
            b"png ".to_vec(),
            png.clone(),
        ]
        .concat()
    };
    let bodies: Vec<_> = strikes.iter().map(strike).collect();
    let offsets = (0..bodies.len())
        .flat_map(|i| long(8 + 4 * bodies.len() + bodies[..i].concat().len()))
        .collect();
    sfnt::font(
        &[rectangle(0, 0, 1, 1)],
        &[(
            b"sbix",
            [words(&[1, 1]), long(bodies.len()), offsets, bodies.concat()].concat(),
        )],
    )
}

fn png(side: u32, color: impl Fn(u32, u32) -> [u8; 4]) -> Vec<u8> {
    let (mut image, mut bytes) = (render(1, 1, []), Vec::new());
    (image.width, image.height, image.pixels) = (
        side,
        side,
        (0..side * side)
            .map(|i| color(i % side, i / side))
            .collect(),
    );
    image.write_png(&mut bytes).unwrap();
    bytes
}

#[test]
fn bitmaps_use_the_best_strike_and_are_filtered_under_any_matrix() {
    let checks = png(256, |x, y| {
        if y < 128 {
            [[255; 4], [0, 0, 0, 255]][(x + y) as usize % 2]
        } else {
            BLUE
        }
    });
    let font = sbix(&[(32, png(32, |_, _| RED)), (256, checks)]);
    assert_eq!(font.glyph_format(GlyphId(1)), GlyphFormat::Bitmap);
    assert_color(
        pixel(
            &render(20, 20, [Draw::text(&glyph(&font, 1, 14.0, 0.0, 14.0))]),
            7,
            7,
        ),
        RED,
        0,
    );
    for matrix in [
        homography([1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0]),
        homography([1.0, 0.1, 0.0, 0.05, 1.0, 0.0, 0.001, 0.0, 1.0]),
    ] {
        let image = render(
            100,
            100,
            [Draw::text(&glyph(&font, 1, 50.0, 0.0, 50.0))
                .matrix(matrix)
                .shadow(Shadow::new(40.0, 40.0, Color::hex(0x00ff00)))],
        );
        (10..40).for_each(|x| assert_color(pixel(&image, x, 12), [128, 128, 128, 255], 12));
        assert_eq!(
            [pixel(&image, 25, 40), pixel(&image, 70, 70)],
            [BLUE, [0, 255, 0, 255]]
        );
    }
    let whole = png(16, |x, _| [x.to_le_bytes()[0]; 4]);
    let huge = [&whole[..16], &long(50_000), &whole[20..]].concat();
    for broken in [
        whole[..whole.len() / 2].to_vec(),
        huge,
        png(2_049, |_, _| [0; 4]),
    ] {
        assert!(
            curvetext::validate_glyph(&sbix(&[(16, broken)]), GlyphId(1))
                .unwrap_err()
                .to_string()
                .starts_with("glyph 1")
        );
    }
}

#[test]
fn the_same_emoji_looks_alike_from_layers_a_tile_and_a_bitmap() {
    let (vector, bitmap) = (font("NotoColorEmoji.ttf"), fixture("NotoEmojiBitmap.ttf"));
    let face = |font: &Font, mode| {
        render(
            80,
            80,
            [Draw::text(&glyph(
                font,
                font.glyph_for('😀').unwrap().0,
                60.0,
                0.0,
                60.0,
            ))
            .mode(mode)],
        )
    };
    let (layers, tile, image) = (
        face(&vector, Mode::Mesh),
        face(&vector, Mode::Auto),
        face(&bitmap, Mode::Auto),
    );
    let apart = layers
        .pixels
        .iter()
        .zip(&tile.pixels)
        .filter(|(a, _)| a[3] == 255)
        .flat_map(|(a, b)| (0..4).map(|i| f32::from(a[i].abs_diff(b[i]))));
    assert!(apart.sum::<f32>() / ink(&layers) < 4.0 * 2.0);
    assert!((ink(&image) / ink(&layers) - 1.0).abs() < 0.05);
    assert_color(pixel(&image, 37, 15), pixel(&layers, 37, 15), 12);
}

#[test]
fn an_sbix_image_starts_at_the_corner_of_its_contours() {
    let mut contours = rectangle(200, -200, 700, 300);
    contours[2..6].copy_from_slice(&words(&[200, -200]));
    let image = png(10, |_, _| RED);
    let strike = [
        words(&[20, 72]),
        long(16),
        long(16),
        long(24 + image.len()),
        words(&[2, 0]),
        b"png ".to_vec(),
        image,
    ];
    let table = [words(&[1, 1]), long(1), long(12), strike.concat()].concat();
    let bounds = sfnt::font(&[contours], &[(b"sbix", table)])
        .bitmap(GlyphId(1), 20)
        .unwrap()
        .unwrap()
        .bounds_em;
    for (got, wanted) in [(bounds.x0, 0.3), (bounds.y0, -0.2), (bounds.x1, 0.8)] {
        assert!((got - wanted).abs() < 1e-6, "{bounds}");
    }
}

/// A font whose glyph 1 is a ring in a strike of 4 pixels, and a bar in one of 8.
fn monochrome() -> Font {
    // Height, width, bearings and advance; then a byte for each row.
    let images: [(u8, &[u8]); 2] = [
        (4, &[3, 3, 0, 3, 4, 0xE0, 0xA0, 0xE0]),
        (8, &[2, 5, 1, 2, 7, 0xF8, 0xF8]),
    ];
    let (mut sizes, mut indices, mut data) = (Vec::new(), Vec::new(), words(&[2, 0]));
    for (size, image) in images {
        sizes.extend(
            [
                long(8 + 96 + indices.len()),
                long(24),
                long(1),
                vec![0; 28],
                words(&[1, 1]),
                vec![size, size, 1, 1],
            ]
            .concat(),
        );
        indices.extend(
            [
                words(&[1, 1]),
                long(8),
                words(&[1, 1]),
                long(data.len()),
                long(0),
                long(image.len()),
            ]
            .concat(),
        );
        data.extend(image);
    }
    let cmap = words(&[
        0, 1, 3, 10, 0, 12, 12, 0, 0, 28, 0, 0, 0, 1, 0, 65, 0, 65, 0, 1,
    ]);
    let locations = [words(&[2, 0]), long(2), sizes, indices].concat();
    sfnt::font(
        &[Vec::new()],
        &[(b"EBLC", locations), (b"EBDT", data), (b"cmap", cmap)],
    )
}

#[test]
fn a_monochrome_font_shows_the_pixels_of_the_strike_for_its_size() {
    let font = monochrome();
    for (size, area, advance) in [
        (4.0, 8.0, 4.0),
        (8.0, 10.0, 7.0),
        (12.0, 72.0, 12.0),
        (16.0, 40.0, 14.0),
    ] {
        let layout = lay_out(&Text::new("AA", &Style::new(&font, size)));
        assert!(
            (layout.bounds().width() - 2.0 * advance).abs() < 1e-3,
            "{size}"
        );
        let image = render(
            40,
            20,
            [Draw::text(&layout)
                .color(Color::hex(0xff0000))
                .mode(Mode::Mesh)],
        );
        assert!(
            (ink(&image) - 2.0 * area).abs() < 0.1,
            "{size}: {}",
            ink(&image)
        );
        assert!(
            image
                .pixels
                .iter()
                .all(|&pixel| pixel == RED || pixel[3] == 0),
            "{size}"
        );
    }
}

#[cfg(feature = "jpeg")]
#[test]
fn sbix_images_may_be_jpeg_shared_or_mirrored() {
    let font = fixture("sbix-kinds.ttf");
    let image = |letter| font.bitmap(font.glyph_for(letter).unwrap(), 100);
    for letter in ['A', 'B', 'C', 'G'] {
        let bitmap = image(letter).unwrap().unwrap();
        assert_eq!((bitmap.width, bitmap.height), (50, 50));
        assert_color(bitmap.pixels[25 * 50 + 25], RED, 2);
    }
    assert!(image('F').unwrap_err().to_string().contains("tiff"));
}
