//! Line heights, directions, breaks and spacing, as CSS Text, UAX #9 and UAX #14 have them.

use curvetext::{
    Align, Direction, Font, GlyphId, Layout, LineBreak, OverflowWrap, Style, Text, WordBreak,
};

use crate::support::text::{advance, assert_near, lines_of, placed, sans, world};
use crate::support::{fixture, font, lay_out, plain};

fn pitches(text: &Text) -> Vec<f64> {
    let layout = lay_out(text);
    let pairs = layout.lines().windows(2);
    pairs
        .map(|pair| (pair[1].baseline - pair[0].baseline).into())
        .collect()
}

/// The ids and places of a line's glyphs that move the pen, from the left of the line.
fn inked(layout: &Layout, line: usize) -> Vec<(GlyphId, f32)> {
    let range = &layout.lines()[line].range;
    let own = layout
        .block()
        .glyphs()
        .filter(|glyph| range.contains(&glyph.cluster) && glyph.advance != 0.0);
    own.map(|glyph| (glyph.id, glyph.x)).collect()
}

/// Each line's letters and digits from left to right.
fn visual(text: &Text) -> Vec<String> {
    let layout = lay_out(text);
    let letters = |line: &curvetext::Line| {
        let mut glyphs: Vec<_> = layout
            .block()
            .glyphs()
            .filter(|g| line.range.contains(&g.cluster))
            .collect();
        glyphs.sort_by(|a, b| a.x.total_cmp(&b.x));
        let all = glyphs
            .iter()
            .filter_map(|glyph| text.as_str()[glyph.cluster..].chars().next());
        all.filter(|character| !character.is_whitespace()).collect()
    };
    layout.lines().iter().map(letters).collect()
}

#[test]
fn a_line_is_as_high_as_what_is_on_it() {
    let body = pitches(&Text::new("a\nb", &sans(20.0)))[0];
    let below_title = Text::new("", &sans(20.0))
        .push("Title\n", &sans(64.0))
        .push("a\nb", &sans(20.0));
    let in_large_text = Text::new("Title\n", &sans(64.0)).push("a\nb", &sans(20.0));
    for text in [below_title, in_large_text] {
        assert_near(pitches(&text)[1], body);
    }
    let with_icon = lay_out(&Text::new("a", &sans(20.0)).inline_box(0, 5.0, 50.0));
    assert_near(with_icon.lines()[0].baseline, 50.0);
}

#[test]
fn fallback_fonts_raise_only_a_line_height_that_is_not_set() {
    let string = "a\nb در 😀\nc";
    for pitch in pitches(&Text::new(string, &world(20.0).line_height(1.0))) {
        assert_near(pitch, 20.0);
    }
    let usual = pitches(&Text::new("a\nb", &sans(20.0)))[0];
    assert!(
        pitches(&Text::new(string, &world(20.0)))
            .iter()
            .all(|&pitch| pitch > usual + 1.0)
    );
}

#[test]
fn each_paragraph_has_its_own_direction_unless_one_is_set() {
    let text = Text::new("در!\n3 left.", &world(20.0)).width(200.0);
    assert_eq!(visual(&text), ["!رد", "3left."]);
    let layout = lay_out(&text);
    assert_near(layout.lines()[0].bounds.x1, 200.0);
    assert_near(layout.lines()[1].bounds.x0, 0.0);
    assert_eq!(
        visual(&text.clone().direction(Direction::RightToLeft)),
        ["!رد", ".left3"]
    );
    assert_eq!(
        visual(&text.direction(Direction::LeftToRight)),
        ["رد!", "3left."]
    );
    // A line separator ends a line, but not its paragraph.
    assert_eq!(
        visual(&Text::new("در\u{2028}ab.", &world(20.0))),
        ["رد", ".ab"]
    );
}

#[test]
fn a_tab_parts_bidi_runs_and_spaces_at_a_wrap_go_with_the_paragraph() {
    assert_eq!(
        visual(&Text::new("ab\tدر\t10\t20", &world(20.0))),
        ["abرد1020"]
    );
    let wrapped = lay_out(&Text::new("a درد درد", &world(20.0)).width(60.0));
    assert_eq!(wrapped.lines()[0].range, 0..9);
    let last = wrapped
        .block()
        .glyphs()
        .filter(|glyph| glyph.cluster < 9)
        .max_by(|a, b| a.x.total_cmp(&b.x));
    assert_eq!(last.unwrap().cluster, 8);
}

#[test]
fn every_mandatory_break_ends_a_line() {
    for end in [
        "\n", "\r", "\r\n", "\u{B}", "\u{C}", "\u{85}", "\u{2028}", "\u{2029}",
    ] {
        assert_eq!(
            placed(&plain(&format!("a{end}b"), 20.0)),
            placed(&plain("a\nb", 20.0)),
            "{end:?}"
        );
    }
}

#[test]
fn a_line_is_shaped_as_it_would_be_typed() {
    let garamond = Style::new(&font("EBGaramond.otf"), 60.0);
    for (string, style, width, typed) in [
        (
            "Donau\u{AD}dampf\u{AD}schiff",
            &sans(32.0),
            150.0,
            &["Donau-", "dampf-", "schiff"][..],
        ),
        ("Auf\u{AD}lage", &sans(60.0), 150.0, &["Auf-", "lage"]),
        ("Auf\u{AD}lage", &sans(60.0), 500.0, &["Auflage"]),
        ("office", &garamond, 70.0, &["off", "ice"]),
        ("AVAVA", &sans(50.0), 95.0, &["AVA", "VA"]),
    ] {
        let layout = lay_out(&Text::new(string, style).width(width));
        assert_eq!(layout.lines().len(), typed.len(), "{string}");
        for (line, typed) in typed.iter().enumerate() {
            let alone = lay_out(&Text::new(*typed, style));
            assert_eq!(inked(&layout, line), inked(&alone, 0), "{typed}");
            assert_near(layout.lines()[line].bounds.width(), alone.bounds().width());
        }
    }
    // The word would fit up to its soft hyphen, but not with it.
    let tight = plain("a Donau", 20.0).bounds().width() + 1.0;
    let text = Text::new("a Donau\u{AD}dampf", &sans(20.0)).width(crate::support::single(tight));
    assert_eq!(lines_of(&text), ["a ", "Donau\u{AD}", "dampf"]);
}

#[test]
fn letters_that_join_keep_their_forms_across_a_forced_split() {
    let ids = |text: &Text| {
        let mut glyphs: Vec<_> = lay_out(text)
            .block()
            .glyphs()
            .map(|g| (g.cluster, g.id))
            .collect();
        glyphs.sort_unstable();
        glyphs
    };
    let word = Text::new("سسسس", &world(20.0));
    assert!(lines_of(&word.clone().width(45.0)).len() > 1);
    assert_eq!(ids(&word.clone().width(45.0)), ids(&word));
}

#[test]
fn an_inline_box_stays_with_the_punctuation_around_it() {
    for (string, at, wanted) in [
        ("Costs 1000 .", 11, ["Costs 1000 ", "."]),
        ("Costs 1000 ()", 12, ["Costs 1000 ", "()"]),
    ] {
        let text = Text::new(string, &sans(20.0))
            .inline_box(at, 24.0, 16.0)
            .width(132.0);
        assert_eq!(lines_of(&text), wanted);
        let layout = lay_out(&text);
        assert!(layout.inline_boxes()[0].unwrap().y0 >= layout.lines()[1].bounds.y0);
    }
}

#[test]
fn the_settings_for_wrapping_do_as_css_says() {
    let width = |string: &str| {
        crate::support::single(lay_out(&Text::new(string, &world(20.0))).bounds().width()) + 1.0
    };
    let wide = Text::new("東京 世界永", &world(20.0)).width(width("東京 世界"));
    assert_eq!(lines_of(&wide), ["東京 世界", "永"]);
    assert_eq!(
        lines_of(&wide.word_break(WordBreak::KeepAll)),
        ["東京 ", "世界永"]
    );
    let latin = Text::new("nn nnn.", &world(20.0)).width(width("nn nnn"));
    assert_eq!(lines_of(&latin), ["nn ", "nnn."]);
    assert_eq!(
        lines_of(&latin.clone().word_break(WordBreak::BreakAll)),
        ["nn nn", "n."]
    );
    assert_eq!(
        lines_of(&latin.line_break(LineBreak::Anywhere)),
        ["nn nnn", "."]
    );
    let long = Text::new("nnnnn n", &world(20.0)).width(width("nnn"));
    assert_eq!(lines_of(&long), ["nnn", "nn ", "n"]);
    assert_eq!(
        lines_of(&long.overflow_wrap(OverflowWrap::Normal)),
        ["nnnnn ", "n"]
    );
}

#[test]
fn letter_spacing_goes_between_letters_that_do_not_join() {
    let width = |string: &str, px| {
        lay_out(&Text::new(string, &world(20.0).letter_spacing(px)))
            .bounds()
            .width()
    };
    for (string, gaps) in [
        ("H", 0.0),
        ("HHH", 2.0),
        ("عليكم", 0.0),
        ("لا در", 2.0),
        ("x\u{301}\u{200B}x", 1.0),
    ] {
        assert_near(width(string, 8.0) - width(string, 1e-4), 8.0 * gaps);
    }
    let text = Text::new("HH HH", &sans(20.0).letter_spacing(30.0))
        .width(100.0)
        .align(Align::Center);
    let left = (100.0 - 2.0 * advance('H', 20.0) - 30.0) / 2.0;
    let layout = lay_out(&text);
    (0..2).for_each(|line| assert_near(inked(&layout, line)[0].1, left));
}

#[test]
fn ideographs_are_justified_and_the_last_line_is_not() {
    let text = Text::new("世界東京永".repeat(5), &world(20.0))
        .width(215.0)
        .align(Align::Justify);
    let layout = lay_out(&text);
    let first = inked(&layout, 0);
    assert_eq!(first.len(), 10);
    assert_near(first[1].1, 195.0 / 9.0);
    assert_near(first[9].1, 195.0);
    assert_near(layout.lines()[2].bounds.x1, 100.0);
}

#[test]
fn tab_stops_count_from_the_start_of_each_line() {
    let layout = lay_out(
        &Text::new("mmmmmmm bb\tX\nbb\tX", &sans(20.0))
            .width(150.0)
            .tab_size(8.0),
    );
    for line in [1, 2] {
        assert_near(
            inked(&layout, line).last().unwrap().1,
            8.0 * advance(' ', 20.0),
        );
    }
    let reversed = lay_out(&Text::new("د\tر", &world(20.0)).width(200.0).tab_size(8.0));
    let last = reversed.block().glyphs().next().unwrap();
    assert_near(last.x + last.advance, 200.0 - 8.0 * advance(' ', 20.0));
    let none = lay_out(&Text::new("n\tn", &sans(20.0)).tab_size(0.0));
    assert_near(none.bounds().width(), 2.0 * advance('n', 20.0));
}

#[test]
fn a_long_line_does_not_drift() {
    let layout = plain(&"l".repeat(50_000), 14.0);
    let (first, last) = (
        layout.block().glyphs().next().unwrap(),
        layout.block().glyphs().last().unwrap(),
    );
    assert_near(last.x, 49_999.0 * f64::from(first.advance));
}

#[test]
fn an_ellipsis_that_no_font_has_is_three_full_stops() {
    let letters: Font = fixture("small.woff");
    let cut = |style: &Style| lay_out(&Text::new("AAAA\nA", style).max_lines(1));
    assert_eq!(cut(&Style::new(&letters, 20.0)).missing_characters(), ['.']);
    assert_eq!(cut(&Style::new(&letters, 20.0)).block().glyphs().count(), 7);
    assert_eq!(cut(&sans(20.0)).block().glyphs().count(), 5);
}
