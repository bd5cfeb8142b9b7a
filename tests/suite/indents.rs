//! Paragraphs with settings of their own: indents, spacing, lists, tab stops and balance.

use curvetext::{
    Align, Direction, Layout, LayoutError, Layouter, ListMarker, Paragraph, TabAlign, Text,
    default_font,
};

use crate::support::lay_out;
use crate::support::text::{advance, assert_near, lines_of, sans, world};

fn lefts(layout: &Layout) -> Vec<f64> {
    layout
        .lines()
        .iter()
        .map(|line| (line.bounds.x0 * 100.0).round() / 100.0)
        .collect()
}

fn x_of(layout: &Layout, byte: usize) -> f32 {
    layout
        .block()
        .glyphs()
        .find(|glyph| glyph.cluster == byte)
        .unwrap()
        .x
}

/// The markers of a left-to-right text in the default font, line by line.
fn markers(text: &Text) -> Vec<String> {
    let layout = lay_out(text);
    let spell = |id| {
        ('!'..='z')
            .chain(['•', '–'])
            .find(|&each| default_font().glyph_for(each) == Some(id))
            .unwrap()
    };
    let marker = |line: &curvetext::Line| {
        let glyphs = layout
            .block()
            .glyphs()
            .filter(|glyph| glyph.y == line.baseline && f64::from(glyph.x) < line.bounds.x0 - 1.0);
        glyphs.map(|glyph| spell(glyph.id)).collect()
    };
    layout.lines().iter().map(marker).collect()
}

#[test]
fn indents_and_margins_narrow_their_lines_and_mirror() {
    let settings = Paragraph::new()
        .indent(30.0)
        .hanging_indent(10.0)
        .margins(5.0, 40.0);
    let text = Text::new("aaa bbb ccc ddd\neee", &sans(20.0))
        .width(140.0)
        .paragraph(0..1, &settings);
    assert_eq!(lines_of(&text), ["aaa ", "bbb ccc ", "ddd\n", "eee"]);
    assert_eq!(lefts(&lay_out(&text)), [35.0, 15.0, 15.0, 0.0]);
    let mirrored = lay_out(&text.direction(Direction::RightToLeft));
    for (line, right) in mirrored.lines().iter().zip([105.0, 125.0, 125.0, 140.0]) {
        assert_near(line.bounds.x1, right);
    }
    let fitted = lay_out(&Text::new("l", &sans(20.0)).paragraphs(&settings));
    assert_near(fitted.bounds().width(), 75.0 + advance('l', 20.0));
}

#[test]
fn each_paragraph_is_aligned_and_spaced_by_itself() {
    let text = Text::new("l\nl\nl l", &sans(20.0).line_height(1.0))
        .width(100.0)
        .paragraphs(&Paragraph::new().spacing(6.0, 4.0).line_spacing(1.0))
        .paragraph(0..0, &Paragraph::new().align(Align::Right))
        .paragraph(2..3, &Paragraph::new().spacing(0.0, 9.0))
        .paragraph(4..5, &Paragraph::new().align(Align::JustifyAll));
    let layout = lay_out(&text);
    let tops: Vec<_> = layout
        .lines()
        .iter()
        .map(|line| line.bounds.y0.round())
        .collect();
    assert_eq!(
        (tops, layout.bounds().height().round()),
        (vec![0.0, 25.0, 55.0], 75.0)
    );
    assert_near(layout.lines()[0].bounds.x1, 100.0);
    assert_near(layout.lines()[1].bounds.x0, 0.0);
    assert_near(layout.lines()[2].bounds.width(), 100.0);
}

#[test]
fn items_are_numbered_by_level_and_their_markers_hang() {
    let item = |marker, level| Paragraph::new().list(marker, level);
    let text = Text::new("a\nb\nc\nd\n\ne\nf\ng\nh", &sans(20.0))
        .paragraph(0..11, &item(ListMarker::Decimal, 0))
        .paragraph(2..6, &item(ListMarker::LowerRoman, 1).first_number(3))
        .paragraph(13..14, &item(ListMarker::Decimal, 0))
        .paragraph(15..16, &item(ListMarker::Bullet, 1));
    assert_eq!(
        markers(&text),
        ["1.", "iii.", "iv.", "2.", "", "3.", "", "1.", "–"]
    );
    assert_eq!(
        lefts(&lay_out(&text)),
        [35.0, 70.0, 70.0, 35.0, 35.0, 35.0, 0.0, 35.0, 70.0]
    );

    let arabic = lay_out(
        &Text::new("درد", &world(20.0))
            .width(200.0)
            .paragraphs(&item(ListMarker::Bullet, 0)),
    );
    assert_near(arabic.lines()[0].bounds.x1, 165.0);
    assert_near(arabic.block().glyphs().last().unwrap().x, 173.0);
}

#[test]
fn a_tab_stop_holds_the_start_the_end_or_the_point_of_its_field() {
    let stops = Paragraph::new()
        .tab_stop(300.0, TabAlign::End)
        .tab_stop(50.0, TabAlign::Start)
        .tab_stop(150.0, TabAlign::Decimal('.'));
    let layout = lay_out(
        &Text::new("a\tb\t120.5\tend of it\n\t\t7.25\tx", &sans(20.0))
            .width(300.0)
            .paragraphs(&stops),
    );
    assert_eq!(layout.lines().len(), 2);
    for (byte, x) in [(2, 50.0), (7, 150.0), (23, 150.0)] {
        assert_near(x_of(&layout, byte), x);
    }
    for line in layout.lines() {
        assert_near(line.bounds.x1, 300.0);
    }
}

#[test]
fn balanced_lines_are_as_many_and_about_as_long() {
    let text = Text::new("one two six ten red big\nshort", &sans(20.0)).width(190.0);
    assert_eq!(lines_of(&text), ["one two six ten red ", "big\n", "short"]);
    assert_eq!(
        lines_of(&text.paragraphs(&Paragraph::new().balance(true))),
        ["one two six ", "ten red big\n", "short"]
    );
}

#[test]
fn a_setting_that_is_no_number_is_an_error() {
    let text = Text::new("é", &sans(20.0));
    let error = |text: Text| Layouter::without_system_fonts().layout(&text).unwrap_err();
    assert!(
        error(text.clone().paragraphs(&Paragraph::new().indent(f32::NAN)))
            .to_string()
            .contains("indent")
    );
    assert!(matches!(
        error(text.paragraph(0..1, &Paragraph::new())),
        LayoutError::BadIndex(1)
    ));
}
