//! A string that is laid out again.

use curvetext::{
    Align, Anchor, Color, Direction, Layout, Layouter, LineBreak, OverflowWrap, Style, Text,
    VerticalAlign, WordBreak, WritingMode, default_font,
};

use crate::support::font;

fn described(layout: &Layout) -> String {
    let links: Vec<_> = layout.links().collect();
    format!(
        "{layout:?} {links:?} {:?} {:?}",
        layout.inline_boxes(),
        layout.missing_characters()
    )
}

#[test]
fn a_repeated_string_shares_its_layout_even_after_that_was_dropped() {
    let mut layouter = Layouter::without_system_fonts();
    let text = Text::new("Orc 417", &Style::new(&default_font(), 14.0));
    let first = layouter.layout(&text).unwrap();
    assert_eq!(
        layouter.layout(&text.clone()).unwrap().block(),
        first.block()
    );
    let (lines, description) = (first.lines().as_ptr(), described(&first));
    drop(first);
    let again = layouter.layout(&text).unwrap();
    assert_eq!(
        (again.lines().as_ptr(), described(&again)),
        (lines, description)
    );
}

#[test]
fn old_strings_are_forgotten_and_those_in_use_are_not() {
    let (mut layouter, style) = (
        Layouter::without_system_fonts(),
        Style::new(&default_font(), 14.0),
    );
    let mut lay_out = |string: &str| layouter.layout(&Text::new(string, &style)).unwrap();
    let (old, used) = (lay_out("old"), lay_out("used"));
    for number in 0..10_000 {
        lay_out(&number.to_string());
        assert_eq!(lay_out("used").block(), used.block());
    }
    assert_ne!(lay_out("old").block(), old.block());
}

#[test]
fn no_change_of_font_or_option_gets_a_stale_layout() {
    const STRING: &str = "fine\tAV office مرحبا, extraordinarily";
    let (base, red) = (Style::new(&default_font(), 14.0), Color::hex(0xff0000));
    let (arabic, inter, style) = (font("NotoSansArabic.ttf"), font("Inter.ttf"), || {
        base.clone()
    });
    let styles = [
        style(),
        style().fallback(&arabic),
        style().last_resort(&arabic),
        style().font(&inter),
        style().font(&inter.with_variations([("wght", 401.0)]).unwrap()),
        style().size(15.0),
        style().weight(700.0),
        style().italic(true),
        style().feature("liga", 0),
        style().language("tr"),
        style().letter_spacing(1.0),
        style().line_height(2.0),
        style().raise(2.0),
        style().wrap(false),
        style().color(red),
        style().highlight(red),
        style().underline(true),
        style().strikethrough(true),
        style().outline(1.0, red),
        style().shadow(1.0, 1.0, 0.0, red),
        style().link("a"),
        style().link("b"),
        style().animation("wave", 1.0),
    ];
    let text = || Text::new(STRING, &base).width(70.0);
    let mut texts = vec![
        text().width(90.0),
        text().height(30.0),
        text().height(30.0).shrink_to_fit(0.5),
        text().height(300.0).vertical_align(VerticalAlign::Bottom),
        text().wrap(false),
        text().align(Align::Center),
        text().anchor(Anchor::CENTER),
        text().direction(Direction::RightToLeft),
        text().writing_mode(WritingMode::VerticalRl),
        text().word_break(WordBreak::BreakAll),
        text().line_break(LineBreak::Anywhere),
        text().overflow_wrap(OverflowWrap::Normal),
        text().max_lines(1),
        text().max_lines(1).ellipsis("~"),
        text().tab_size(9.0),
        text().inline_box(0, 5.0, 5.0),
        text().inline_box(0, 5.0, 6.0),
        text().ruby(0..4, "a", &base),
        text().ruby(0..4, "b", &base),
        text().push_icon("a", 1.0, &base),
        text().push_icon("a", 2.0, &base),
    ];
    for style in &styles {
        texts.extend([
            Text::new(STRING, style).width(70.0),
            text().span(0..2, style),
            text().span(0..3, style),
        ]);
    }
    let mut layouter = Layouter::without_system_fonts();
    for text in texts.iter().chain(&texts) {
        let fresh = Layouter::without_system_fonts().layout(text).unwrap();
        assert_eq!(
            described(&layouter.layout(text).unwrap()),
            described(&fresh),
            "{text:?}"
        );
    }
}
