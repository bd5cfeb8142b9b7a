//! Spans show on exactly their characters, and rules and marks go with their clusters.

use curvetext::kurbo::{Arc, Shape as _};
use curvetext::{Align, Color, Draw, GlyphStyle, Layout, Text};

use crate::support::text::{assert_near, placed, sans, world};
use crate::support::{difference, ink, lay_out, pixel, plain, render};

const RED: Color = Color::hex(0xff0000);

fn colors(layout: &Layout) -> Vec<(Option<Color>, usize)> {
    layout
        .block()
        .runs()
        .iter()
        .map(|run| (run.color, run.glyphs.len()))
        .collect()
}

#[test]
fn a_colour_inside_a_ligature_or_on_a_mark_is_kept() {
    let red = sans(48.0).color(RED);
    assert_eq!(
        colors(&lay_out(&Text::new("fish", &sans(48.0)).span(1..2, &red))),
        [(None, 1), (Some(RED), 1), (None, 2)]
    );
    assert_eq!(
        colors(&lay_out(
            &Text::new("x\u{301}", &sans(48.0)).span(1..3, &red)
        )),
        [(None, 1), (Some(RED), 1)]
    );
    // Kerning and joining go on across a change of colour.
    for (string, span) in [("AVA", 1..2), ("سسس", 2..4)] {
        let text = Text::new(string, &world(48.0));
        assert_eq!(
            placed(&lay_out(&text.clone().span(span, &world(48.0).color(RED)))),
            placed(&lay_out(&text))
        );
    }
}

#[test]
fn a_rule_inside_a_ligature_takes_its_share() {
    let layout = lay_out(&Text::new("fi", &sans(48.0)).span(1..2, &sans(48.0).underline(true)));
    let ([rule], width) = (layout.block().rules(), layout.bounds().width()) else {
        panic!("{layout:?}");
    };
    assert_near(rule.rect.x0, width / 2.0);
    assert_near(rule.rect.x1, width);
}

#[test]
fn an_underline_is_one_piece_across_fonts_and_ends_at_a_wrap() {
    let mixed = lay_out(&Text::new("ab 你好 cd 😀 در", &world(24.0).underline(true)));
    assert_eq!(mixed.block().rules().len(), 1);
    let marked = sans(24.0).underline(true).highlight(RED);
    let wrapped = lay_out(
        &Text::new("link text wraps here", &marked)
            .width(110.0)
            .align(Align::Right),
    );
    assert!(wrapped.lines().len() > 1);
    wrapped
        .block()
        .rules()
        .iter()
        .for_each(|rule| assert_near(rule.rect.x1, 110.0));
}

#[test]
fn styles_that_come_again_are_counted_once_and_the_last_span_wins() {
    let styles: Vec<_> = (0..33)
        .map(|hex| sans(10.0).color(Color::hex(hex)))
        .collect();
    let many = (0..17_000).fold(Text::new("", &sans(10.0)), |text, i| {
        text.push("a", &styles[i % 33])
    });
    assert_eq!(lay_out(&many).block().runs().len(), 17_000);

    let mut random = fastrand::Rng::with_seed(1);
    let (mut text, mut wanted) = (Text::new("n".repeat(200), &sans(10.0)), [None; 200]);
    for number in 0..60 {
        let start = random.usize(..200);
        let range = start..(start + random.usize(..40)).min(200);
        wanted[range.clone()].fill(Some(Color::hex(number % 33)));
        text = text.span(range, &styles[number as usize % 33]);
    }
    let got: Vec<_> = colors(&lay_out(&text))
        .into_iter()
        .flat_map(|(color, count)| vec![color; count])
        .collect();
    assert_eq!(got, wanted);
}

#[test]
fn a_typewriter_shows_only_the_rules_of_what_is_typed() {
    let marked = sans(41.0)
        .underline(true)
        .strikethrough(true)
        .highlight(Color::hex(0xffee55));
    let layout = lay_out(&Text::new("nnnnnn", &marked));
    for count in [0, 2, 6] {
        let shown = |glyph: &curvetext::Glyph| {
            GlyphStyle::default().opacity(f32::from(glyph.cluster < count))
        };
        let styles: Vec<_> = layout.block().glyphs().map(shown).collect();
        let typed = lay_out(&Text::new("n".repeat(count), &marked));
        let [got, wanted] = [
            Draw::text(&layout).glyph_styles(&styles),
            Draw::text(&typed),
        ]
        .map(|draw| render(200, 70, [draw.at(3.3, 2.0)]));
        assert!(
            difference(&got, &wanted) <= 3,
            "{count}: {}",
            difference(&got, &wanted)
        );
    }
}

#[test]
fn rules_and_marks_follow_a_path() {
    let arc = Arc::new((400.0, 200.0), (100.0, 100.0), 3.6, 3.0, 0.0).to_path(0.01);
    let link = lay_out(&Text::new("curved", &sans(40.0).underline(true)));
    let styles = GlyphStyle::along_path(&link, &arc, 0.0);
    let (bent, flat) = (
        render(600, 300, [Draw::text(&link).glyph_styles(&styles)]),
        render(600, 300, [Draw::text(&link)]),
    );
    assert!((0..200).all(|x| (0..300).all(|y| pixel(&bent, x, y)[3] == 0)));
    assert!((ink(&bent) / ink(&flat) - 1.0).abs() < 0.03);

    let accented = lay_out(&Text::new("x\u{301}", &sans(40.0)).span(1..3, &sans(40.0).color(RED)));
    let styles = GlyphStyle::along_path(&accented, &arc, 0.0);
    assert_eq!(styles[0], styles[1]);
    assert_ne!(
        styles[0],
        GlyphStyle::along_path(&plain("i", 40.0), &arc, 0.0)[0]
    );
}

#[test]
fn outlines_and_shadows_that_fade_glyph_by_glyph_do_not_darken_where_they_overlap() {
    let styles = [0.5, 0.3].map(|opacity| GlyphStyle::default().opacity(opacity));
    let (pair, own) = (
        plain("ad", 90.0),
        lay_out(&Text::new("ad", &sans(90.0).outline(8.0, RED))),
    );
    let shadow = curvetext::Shadow::new(0.0, 130.0, RED).spread(8.0);
    for draw in [
        Draw::text(&pair).outline(8.0, RED),
        Draw::text(&pair).outline(8.0, RED).shadow(shadow),
        Draw::text(&pair).shadow(shadow),
        Draw::text(&own),
    ] {
        let image = render(200, 300, [draw.at(20.0, 0.0).glyph_styles(&styles)]);
        let greatest = image.pixels.iter().map(|pixel| pixel[3]).max().unwrap();
        assert!((126..=130).contains(&greatest), "{greatest}");
    }
}
