//! Lines, tabs, spans and the box around them.

use curvetext::kurbo::Point;
use curvetext::limits::MAX_TEXT_BYTES;
use curvetext::{
    Align, Anchor, Color, LayoutError, Layouter, Motion, Style, Text, VerticalAlign, default_font,
};

use crate::support::text::{advance, assert_near, placed, sans, stops};
use crate::support::{font, lay_out, plain};

#[test]
fn line_ends_tabs_and_controls_are_tamed() {
    for text in [
        "a\r\nb\r\n\r\nc",
        "a\rb\r\rc",
        "\u{7}a\nb\0\n\n\u{1b}c\u{7f}",
    ] {
        assert_eq!(
            placed(&plain(text, 20.0)),
            placed(&plain("a\nb\n\nc", 20.0)),
            "{text:?}"
        );
    }
    let layout = plain("a\r\nb", 20.0);
    assert_eq!(layout.block().glyphs().last().unwrap().cluster, 3);
    assert_eq!(layout.lines()[1].range, 3..4);
    let (tabbed, stop) = (plain("i\tx\nmi\tx", 20.0), 4.0 * advance(' ', 20.0));
    let xs: Vec<_> = placed(&tabbed)
        .into_iter()
        .filter(|glyph| Some(glyph.0) == default_font().glyph_for('x'))
        .collect();
    assert_near(xs[0].1, stop);
    assert_near(xs[1].1, 2.0 * stop);
    assert_eq!(plain("", 20.0).lines().len(), 1);
}

#[test]
fn lines_wrap_align_and_keep_their_height() {
    let text = Text::new("one two three four five six", &sans(20.0).line_height(2.0)).width(100.0);
    let layout = lay_out(&text);
    assert!(layout.lines().len() >= 3 && layout.block().glyphs().all(|glyph| glyph.x <= 100.0));
    assert_near(
        layout.lines()[1].baseline - layout.lines()[0].baseline,
        40.0,
    );
    let width = plain("six", 20.0).bounds().width();
    for (align, left) in [
        (Align::Left, 0.0),
        (Align::Center, (100.0 - width) / 2.0),
        (Align::Right, 100.0 - width),
    ] {
        assert_near(
            placed(&lay_out(
                &Text::new("six", &sans(20.0)).width(100.0).align(align),
            ))[0]
                .1,
            left,
        );
    }
    let centred = lay_out(&Text::new("six\nsixsix", &sans(20.0)).align(Align::Center));
    assert_near(
        placed(&centred)[0].1,
        (centred.bounds().width() - width) / 2.0,
    );
    assert_eq!(lay_out(&text.wrap(false)).lines().len(), 1);
}

#[test]
fn a_box_has_anchors_and_vertical_alignment() {
    let (text, free) = (
        Text::new("x", &sans(20.0)).width(100.0).height(80.0),
        plain("x", 20.0),
    );
    let layout = lay_out(
        &text
            .anchor(Anchor::CENTER)
            .vertical_align(VerticalAlign::Bottom),
    );
    assert_eq!(
        layout.bounds(),
        curvetext::kurbo::Rect::new(-50.0, -40.0, 50.0, 40.0)
    );
    assert_near(placed(&layout)[0].1, -50.0);
    assert_near(
        placed(&layout)[0].2,
        40.0 - free.bounds().height() + f64::from(free.lines()[0].baseline),
    );
    assert_eq!(layout.hit_test(Point::new(-49.0, 30.0)).index, 0);
}

#[test]
fn a_line_limit_ends_in_an_ellipsis_that_fits() {
    for text in [
        Text::new("many words that need far more than two lines", &sans(20.0)).max_lines(2),
        Text::new("many words on a single line", &sans(20.0))
            .wrap(false)
            .max_lines(1),
    ] {
        let layout = lay_out(&text.width(120.0));
        let last = layout.block().glyphs().last().unwrap();
        assert!(layout.is_truncated() && layout.lines().len() <= 2);
        assert_eq!(Some(last.id), default_font().glyph_for('…'));
        assert!(
            (90.0..=120.0).contains(&(last.x + last.advance)),
            "it ends at {}",
            last.x + last.advance
        );
    }
    assert!(!lay_out(&Text::new("short", &sans(20.0)).width(120.0).max_lines(1)).is_truncated());
}

#[test]
fn shrinking_finds_the_largest_size_that_fits() {
    let text = Text::new("Continue", &sans(40.0))
        .width(100.0)
        .height(100.0);
    let wanted = 100.0 / plain("Continue", 40.0).bounds().width();
    let layout = lay_out(&text.clone().shrink_to_fit(0.1));
    assert!((wanted - 0.005..=wanted).contains(&layout.scale().into()));
    assert_near(
        layout.block().runs()[0].size_px,
        40.0 * f64::from(layout.scale()),
    );
    assert_eq!(lay_out(&text.shrink_to_fit(0.9)).scale(), 0.9);
}

#[test]
fn spans_have_their_own_look_and_rules() {
    let (red, serif) = (Color::hex(0xff0000), font("EBGaramond.otf"));
    let marked = Style::new(&serif, 40.0)
        .color(red)
        .underline(true)
        .strikethrough(true)
        .highlight(Color::WHITE);
    let layout = lay_out(
        &Text::new("aa", &sans(20.0))
            .push("bb", &marked)
            .push("cc", &sans(20.0))
            .inline_box(2, 30.0, 10.0),
    );
    let (runs, rules) = (layout.block().runs(), layout.block().rules());
    assert_eq!(
        runs.iter()
            .map(|run| (run.size_px, run.color, run.font == serif))
            .collect::<Vec<_>>(),
        [
            (20.0, None, false),
            (40.0, Some(red), true),
            (20.0, None, false)
        ]
    );
    let (icon, baseline) = (
        layout.inline_boxes()[0].unwrap(),
        f64::from(layout.lines()[0].baseline),
    );
    assert_near(icon.x0, 2.0 * advance('a', 20.0));
    assert_near(icon.y1, baseline);
    assert_near(runs[1].glyphs[0].x, icon.x0 + 30.0);
    assert_eq!(
        rules
            .iter()
            .map(|rule| rule.is_highlight)
            .collect::<Vec<_>>(),
        [true, false, false]
    );
    for rule in rules {
        assert_near(runs[1].glyphs[0].x, rule.rect.x0);
        assert_near(runs[2].glyphs[0].x, rule.rect.x1);
    }
    assert!(
        rules[1].rect.y0 > baseline
            && rules[2].rect.y1 < baseline
            && rules[0].rect.height() >= 40.0,
        "{rules:?}, {baseline}"
    );
}

#[test]
fn a_line_of_one_box_is_a_line_like_any_other() {
    let text = Text::new("ab cd", &sans(20.0))
        .inline_box(3, 60.0, 10.0)
        .width(50.0);
    let layout = lay_out(&text);
    let ranges: Vec<_> = layout
        .lines()
        .iter()
        .map(|line| line.range.clone())
        .collect();
    assert_eq!(ranges, [0..3, 3..3, 3..5]);
    assert_eq!(stops(&layout, 0, Motion::WordRight), [2, 5]);
    let cut = lay_out(&text.max_lines(2));
    assert!(cut.is_truncated() && cut.lines().len() <= 2);
    assert_eq!(cut.inline_boxes(), [None]);
}

#[test]
fn a_justified_line_is_as_wide_as_it_looks() {
    let text = Text::new("a b c dddddddd", &sans(20.0))
        .width(100.0)
        .align(Align::Justify);
    // The space at which it wraps hangs outside.
    let space = lay_out(&Text::new(" ", &sans(20.0))).lines()[0]
        .bounds
        .width();
    assert_near(lay_out(&text).lines()[0].bounds.x1, 100.0 + space);
}

#[test]
fn an_ellipsis_stands_only_for_text_that_is_missing() {
    let style = sans(20.0);
    assert_eq!(lay_out(&Text::new("W", &style).width(5.0)).lines().len(), 1);
    assert!(!lay_out(&Text::new("a\n", &style).max_lines(1)).is_truncated());
    // Cutting the second line would not make the first fit.
    let wide = Text::new("WWWWWW\na", &style).width(50.0).wrap(false);
    assert!(!lay_out(&wide.max_lines(2)).is_truncated());
}

#[test]
fn bad_numbers_indices_and_lengths_are_refused() {
    let error = |text: Text| Layouter::without_system_fonts().layout(&text).unwrap_err();
    assert!(matches!(
        error(Text::new("a", &sans(f32::NAN))),
        LayoutError::OutOfRange { what: "size", .. }
    ));
    assert!(matches!(
        error(Text::new("a", &sans(9.0)).width(-1.0)),
        LayoutError::OutOfRange { what: "width", .. }
    ));
    assert_eq!(
        error(Text::new("é", &sans(9.0)).span(0..1, &sans(8.0))),
        LayoutError::BadIndex(1)
    );
    assert_eq!(
        error(Text::new("a", &sans(9.0).feature("ligature", 1))),
        LayoutError::BadFeature("ligature".into())
    );
    assert!(matches!(
        error(Text::new("a".repeat(MAX_TEXT_BYTES + 1), &sans(9.0))),
        LayoutError::OverLimit { .. }
    ));
    let long = plain(&"word ".repeat(20_000), 10.0);
    assert_eq!(long.block().glyphs().count(), 100_000);
    assert!(
        long.block()
            .glyphs()
            .map(|glyph| glyph.cluster)
            .eq(0..100_000)
    );
}

#[test]
fn a_tab_reaches_its_stop_after_a_box_and_with_letter_spacing() {
    let last_x = |text: &Text| lay_out(text).block().glyphs().last().unwrap().x;
    // Each of its four spaces has the letter spacing too.
    let stop = last_x(&Text::new("\tb", &sans(20.0))) + 4.0;
    let spaced = Text::new("a\tb", &sans(20.0).letter_spacing(1.0));
    assert_near(last_x(&spaced), stop.into());
    let boxed = spaced.inline_box(1, stop, 10.0);
    assert_near(last_x(&boxed), (2.0 * stop).into());
}

#[test]
fn an_ellipsis_takes_the_place_of_tabs_before_it() {
    let glyphs = |string: &str| placed(&lay_out(&Text::new(string, &sans(20.0)).max_lines(1)));
    assert_eq!(glyphs("a\t \t\nb"), glyphs("a\nb"));
}
