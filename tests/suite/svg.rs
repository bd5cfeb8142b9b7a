//! Glyphs of the `SVG ` table, held against resvg's pictures of the same documents.

use std::io::Write;

use curvetext::{Color, Draw, Font, GlyphFormat, GlyphId, Image, Palette, Problem, View};
use resvg::{tiny_skia, usvg};

use crate::support::sfnt::{self, long, rectangle, words};
use crate::support::{assert_color, glyph, pixel, render, render_view};

/// A font whose glyphs 1 and 2 are in one document, and have the left half of the em as outlines.
fn font_of(document: &[u8]) -> Font {
    let header = [words(&[0, 0, 10, 0, 0]), words(&[1, 1, 2, 0, 14])].concat();
    let table = [header, long(document.len()), document.to_vec()].concat();
    let palettes = sfnt::cpal(&[&[[255, 0, 0, 255]], &[[0, 0, 255, 255]]]);
    let outline = rectangle(0, 0, 500, 1000);
    sfnt::font(
        &[outline.clone(), outline],
        &[(b"SVG ", table), (b"CPAL", palettes)],
    )
}

fn document(attributes: &str, body: &str) -> String {
    format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" {attributes}>{body}</svg>"#
    )
}

/// A glyph whose content is given in a square of 100 units, with its top left corner at 0, 0.
fn first_glyph(content: &str) -> String {
    format!(r#"<g id="glyph1" transform="matrix(10 0 0 10 0 -1000)">{content}</g>"#)
}

fn draw(font: &Font, id: u32, side: u32) -> Image {
    let block = glyph(font, id, side as f32, 0.0, side as f32);
    render(side, side, [Draw::text(&block)])
}

/// The mean difference of the premultiplied channels, and the share that differ by over a third.
fn against_resvg(ours: &Image, body: &str) -> (f64, f64) {
    let size = format!(
        r#"viewBox="0 -1000 1000 1000" width="{0}" height="{0}""#,
        ours.width
    );
    let (options, resolvers) = (usvg::Options::default(), usvg::Resolvers::default());
    let tree = usvg::Tree::from_str(&document(&size, body), &options, &resolvers).unwrap();
    let mut theirs = tiny_skia::Pixmap::new(ours.width, ours.height).unwrap();
    resvg::render(&tree, Default::default(), &mut theirs.as_mut());
    assert!(theirs.data().iter().any(|&byte| byte > 0));
    let premultiplied = ours.pixels.iter().flat_map(|&[r, g, b, a]| {
        [r, g, b, 255].map(|channel| f64::from(channel) * f64::from(a) / 255.0)
    });
    let differences: Vec<_> = (premultiplied.zip(theirs.data()))
        .map(|(ours, &theirs)| (ours - f64::from(theirs)).abs())
        .collect();
    let count = differences.len() as f64;
    let far = differences.iter().filter(|&&by| by > 85.0).count();
    (differences.iter().sum::<f64>() / count, far as f64 / count)
}

#[test]
fn every_kind_of_paint_looks_as_in_resvg() {
    let stops = r#"<stop offset="0.1" stop-color="red"/><stop offset="0.6" stop-color="gold" stop-opacity="0.5"/><stop offset="1" stop-color="navy"/>"#;
    let filled = |gradient: &str, attributes: &str| {
        format!(
            r#"<{gradient} id="g" {attributes}>{stops}</{gradient}><rect x="10" y="20" width="80" height="60" rx="15" fill="url(#g)"/>"#
        )
    };
    let discs = r#"<circle cx="40" cy="50" r="30" fill="teal"/><circle cx="60" cy="50" r="30" fill="orange"/>"#;
    let star = "M50 5L78 90L6 38L94 38L22 90z";
    let cases = [
        discs.to_owned(),
        format!(r#"<path d="{star}" fill="purple" fill-rule="evenodd"/>"#),
        format!(r#"<path d="{star}" fill="pink" stroke="green" stroke-width="4" stroke-linejoin="round"/>"#),
        r#"<path d="M10 80Q50 -40 90 80" fill="none" stroke="blue" stroke-width="8" stroke-dasharray="20 9" stroke-opacity="0.6"/>"#.to_owned(),
        filled("linearGradient", ""),
        filled("linearGradient", r#"x2="0.3" spreadMethod="reflect" gradientTransform="rotate(30)""#),
        filled("radialGradient", r#"fx="0.3" fy="0.4""#),
        filled("radialGradient", r#"gradientUnits="userSpaceOnUse" cx="50" cy="50" r="30" gradientTransform="skewX(15)""#),
        format!(r#"<g opacity="0.5">{discs}</g>"#),
        format!(r#"<clipPath id="c"><path d="{star}" clip-rule="evenodd"/><rect width="30" height="45"/></clipPath><g clip-path="url(#c)">{discs}</g>"#),
        format!(r#"<mask id="m"><path d="{star}" fill="white"/></mask><g mask="url(#m)">{discs}</g>"#),
        format!(r#"{discs}<path d="{star}" fill="tomato" style="mix-blend-mode:multiply"/>"#),
        r##"<style>.a{fill:olive}</style><rect id="r" class="a" width="30" height="20"/><use xlink:href="#r" transform="translate(50 40) rotate(25)"/>"##.to_owned(),
    ];
    for content in cases {
        let body = first_glyph(&content);
        let font = font_of(document("", &body).as_bytes());
        assert_eq!(font.glyph_format(GlyphId(1)), GlyphFormat::Svg);
        // One size is drawn from a tile, and one from meshes.
        for side in [60, 400] {
            let (mean, far) = against_resvg(&draw(&font, 1, side), &body);
            assert!(
                mean < 1.5 && far < 0.001,
                "{mean}, {far} at {side}: {content}"
            );
        }
    }
}

#[test]
fn a_gzipped_document_gives_each_of_its_glyphs() {
    let body = r#"<rect id="glyph1" y="-1000" width="1000" height="500" fill="red"/>
        <g fill="green" opacity="0.1"><rect id="glyph2" y="-500" width="1000" height="500" fill="blue"/></g>"#;
    let mut zipped = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    zipped.write_all(document("", body).as_bytes()).unwrap();
    let font = font_of(&zipped.finish().unwrap());
    let halves = |id| [5, 15].map(|y| pixel(&draw(&font, id, 20), 15, y));
    assert_eq!(halves(1), [[255, 0, 0, 255], [0; 4]]);
    assert_eq!(halves(2), [[0; 4], [0, 0, 255, 255]]);
}

#[test]
fn variables_take_the_palette_and_the_texts_colour() {
    let fills = [
        "var(--color0, yellow)",
        "var(--color7, lime)",
        "currentColor",
        "#102030",
    ];
    let bands = (0..).zip(fills).map(|(at, fill)| {
        format!(
            r#"<rect x="{}" width="25" height="100" fill="{fill}"/>"#,
            25 * at
        )
    });
    let font = font_of(document("", &first_glyph(&bands.collect::<String>())).as_bytes());
    let block = glyph(&font, 1, 40.0, 0.0, 40.0);
    for (index, first) in [(0, [255, 0, 0, 255]), (1, [0, 0, 255, 255])] {
        let palette = Palette::new(index);
        let image = render(
            40,
            40,
            [Draw::text(&block)
                .palette(&palette)
                .color(Color::hex(0x804000))],
        );
        let wanted = [
            first,
            [0, 255, 0, 255],
            [128, 64, 0, 255],
            [16, 32, 48, 255],
        ];
        for (x, wanted) in [5, 15, 25, 35].into_iter().zip(wanted) {
            assert_color(pixel(&image, x, 20), wanted, 1);
        }
    }
}

#[test]
fn what_cannot_be_drawn_is_its_outline_and_says_why() {
    let doubling: String = (1..40)
        .map(|n| {
            format!(
                r##"<g id="n{n}"><use href="#n{0}"/><use href="#n{0}"/></g>"##,
                n - 1
            )
        })
        .collect();
    let in_glyph = |content: &str| document("", &first_glyph(content)).into_bytes();
    let mut huge = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    huge.write_all(&vec![b' '; curvetext::limits::MAX_SVG_DOCUMENT_BYTES + 1])
        .unwrap();
    let cases = [
        (b"<svg/>".to_vec(), "no element 'glyph1'"),
        (b"<svg".to_vec(), "malformed"),
        (vec![0x1F, 0x8B, 8, 1, 2], "corrupt"),
        (huge.finish().unwrap(), "bytes in an SVG document"),
        (
            in_glyph(r#"<image href="picture.png" width="9" height="9"/>"#),
            "image",
        ),
        (in_glyph(r#"<use href="other.svg#a"/>"#), "link out of"),
        (
            in_glyph(r#"<filter id="f"/><rect width="9" height="9" filter="url(#f)"/>"#),
            "filter",
        ),
        (
            in_glyph(&format!("{}{}", "<g>".repeat(5000), "</g>".repeat(5000))),
            "limit",
        ),
        (
            in_glyph(&format!(
                r#"<rect id="n0" width="9" height="9"/>{doubling}"#
            )),
            "limit",
        ),
        (in_glyph(r##"<use href="#glyph1"/>"##), "limit"),
    ];
    for (bytes, cause) in cases {
        let font = font_of(&bytes);
        let block = glyph(&font, 1, 20.0, 0.0, 20.0);
        let image = render_view(&View::new(20, 20), [Draw::text(&block)]);
        assert_eq!(
            [5, 15].map(|x| pixel(&image, x, 10)),
            [[0, 0, 0, 255], [0; 4]],
            "{cause}"
        );
        assert!(
            matches!(&image.problems[..], [problem @ Problem::OutlineOnly(_)] if problem.to_string().contains(cause)),
            "{cause}: {:?}",
            image.problems
        );
    }
}
