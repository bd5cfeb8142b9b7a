//! Snapping and light hinting.

use curvetext::glam::{Mat4, Vec3};
use curvetext::{
    Align, Color, Draw, Font, GlyphBlock, GlyphId, Hinting, Image, Mode, Style, Text, View,
};

use crate::support::game::{Game, builds};
use crate::support::{alphas, font, glyph, ink, lay_out, path, plain, render, render_view, sfnt};

/// A font of ten pixels to the em, whose A is an L.
fn pixel_font() -> Font {
    let corners = [
        (100, 0),
        (100, 700),
        (200, 700),
        (200, 100),
        (600, 100),
        (600, 0),
    ]
    .map(|(x, y)| (x, y, true));
    let cmap = sfnt::words(&[
        0, 1, 3, 10, 0, 12, 12, 0, 0, 28, 0, 0, 0, 1, 0, 65, 0, 65, 0, 1,
    ]);
    sfnt::font(&[sfnt::simple(&[&corners])], &[(b"cmap", cmap)])
}

fn greys(image: &Image) -> usize {
    image
        .pixels
        .iter()
        .filter(|pixel| pixel[3] % 255 != 0)
        .count()
}

#[test]
fn a_snapped_pixel_font_has_no_grey_pixel() {
    for (size, factor, mode) in [
        (10.0, 1.0, Mode::Auto),
        (10.0, 1.0, Mode::Mesh),
        (5.0, 2.0, Mode::Auto),
        (20.0, 1.5, Mode::Auto),
        (90.0, 1.0, Mode::Auto),
    ] {
        let style = Style::new(&pixel_font(), size)
            .letter_spacing(0.37)
            .line_height(1.23);
        let layout = lay_out(
            &Text::new("AAA\nAA", &style)
                .width(3.51 * size)
                .align(Align::Center),
        );
        let (draw, view) = (
            Draw::text(&layout).at(3.3, 2.6).mode(mode),
            View::new(340, 240).scale_factor(factor),
        );
        let snapped = render_view(&view, [draw.clone().snap(true)]);
        assert_eq!(
            (greys(&snapped), ink(&snapped)),
            (0, 5.0 * 11.0 * (size * factor / 10.0).powi(2)),
            "{size} {mode:?}"
        );
        assert!(greys(&render_view(&view, [draw])) > 20);
    }
    let lined = lay_out(&Text::new(
        "AAA",
        &Style::new(&pixel_font(), 10.0)
            .letter_spacing(0.4)
            .underline(true)
            .highlight(Color::WHITE),
    ));
    let image = render(50, 20, [Draw::text(&lined).at(3.3, 2.6).snap(true)]);
    assert!(greys(&image) == 0 && image.pixels.iter().all(|pixel| pixel[0] % 255 == 0));
}

#[test]
fn hinted_rows_are_those_of_freetype() {
    let table = std::fs::read_to_string(path("tests/data/light-hinting.txt")).unwrap();
    let (mut total, mut errors) = (0.0, [0.0; 2]);
    for line in table.lines().skip(1) {
        let fields: Vec<_> = line.split(' ').collect();
        let (font, wanted) = (
            font(fields[0]),
            fields[3..].iter().map(|ink| ink.parse::<f32>().unwrap()),
        );
        let GlyphId(id) = font.glyph_for(fields[2].parse().unwrap()).unwrap();
        let block = glyph(&font, id, fields[1].parse().unwrap(), 2.0, 13.2);
        let [hinted, unhinted] = [Hinting::Light, Hinting::None].map(|hinting| {
            let image = render(16, 17, [Draw::text(&block).snap(true).hinting(hinting)]);
            let rows = alphas(&image)
                .chunks(16)
                .map(|row| row.iter().sum())
                .collect::<Vec<f32>>();
            rows.iter()
                .zip(wanted.clone())
                .map(|(got, wanted)| (got - wanted).abs())
                .sum::<f32>()
        });
        assert!(
            hinted < 0.04 * wanted.clone().sum::<f32>(),
            "{line}: {hinted}"
        );
        (total, errors) = (
            total + wanted.sum::<f32>(),
            [errors[0] + hinted, errors[1] + unhinted],
        );
    }
    assert!(
        errors[1] > 0.1 * total && errors[0] < 0.02 * total,
        "{errors:?} of {total}"
    );
}

#[test]
fn both_give_way_to_a_turn_or_a_changing_size_and_come_back() {
    let text = plain("Effective", 12.0);
    let draws = |block: &'_ GlyphBlock, matrix| {
        let draw = Draw::text(block).matrix(matrix);
        [draw.clone().snap(true).hinting(Hinting::Light), draw]
            .map(|draw| render(90, 40, [draw]).pixels)
    };
    let [fitted, exact] = draws(text.block(), Mat4::from_rotation_z(0.1));
    assert_eq!(fitted, exact);

    let [mut fitted, mut exact] = [(); 2].map(|()| Game::new(90, 40));
    let at = |scale: f32| {
        Draw::text(&text)
            .matrix(Mat4::from_translation(Vec3::splat(0.3)) * Mat4::from_scale(Vec3::splat(scale)))
    };
    for scale in [1.2, 1.15, 1.1, 1.05] {
        fitted.frame([at(scale).snap(true).hinting(Hinting::Light)]);
        exact.frame([at(scale)]);
    }
    assert_eq!(fitted.picture().pixels, exact.picture().pixels);
    let still = at(1.0).snap(true).hinting(Hinting::Light);
    assert_eq!(
        fitted.rest(std::slice::from_ref(&still)).pixels,
        render(90, 40, [still.clone()]).pixels
    );
    // A text that only slides stays on the grid, and costs nothing.
    let before = ink(&fitted.picture());
    assert_eq!(builds(fitted.frame([still.at(7.4, 9.7)])), 0);
    assert!((ink(&fitted.picture()) - before).abs() < 0.01);
}
