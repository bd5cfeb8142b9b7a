//! Shaping, wrapping, boxes and carets.

use curvetext::kurbo::Point;
use curvetext::limits::MAX_TEXT_BYTES;
use curvetext::{
    Align, Anchor, Caret, Color, Direction, GlyphId, Layout, LayoutError, Layouter, Motion, Style,
    Text, VerticalAlign, default_font,
};

use crate::support::{fixture, font, lay_out, plain, sfnt};

fn sans(size_px: f32) -> Style {
    Style::new(&default_font(), size_px)
}

fn placed(layout: &Layout) -> Vec<(GlyphId, f32, f32)> {
    layout
        .block()
        .glyphs()
        .map(|glyph| (glyph.id, glyph.x, glyph.y))
        .collect()
}

fn advance(character: char, size_px: f32) -> f64 {
    (default_font()
        .advance_em(default_font().glyph_for(character).unwrap())
        .unwrap()
        * size_px)
        .into()
}

#[track_caller]
fn assert_near(got: impl Into<f64>, wanted: f64) {
    let got = got.into();
    assert!((got - wanted).abs() < 0.02, "got {got}, wanted {wanted}");
}

#[test]
fn kerning_ligatures_and_spacing_follow_the_features() {
    let unkerned = lay_out(&Text::new("AV", &sans(100.0).feature("kern", 0)));
    assert_near(
        unkerned.bounds().width(),
        advance('A', 100.0) + advance('V', 100.0),
    );
    assert!(plain("AV", 100.0).bounds().width() < unkerned.bounds().width() - 1.0);
    assert_eq!(placed(&plain("fi", 100.0)).len(), 1);
    assert_eq!(
        placed(&lay_out(&Text::new("fi", &sans(100.0).feature("liga", 0)))).len(),
        2
    );
    assert_near(
        placed(&lay_out(&Text::new("HH", &sans(100.0).letter_spacing(7.0))))[1].1,
        advance('H', 100.0) + 7.0,
    );
    assert_eq!(placed(&plain("e\u{301}", 50.0)), placed(&plain("é", 50.0)));
}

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
fn bold_and_italic_use_axes_where_there_are_any_and_are_imitated_elsewhere() {
    let run = |style: Style| {
        lay_out(&Text::new("m", &style.weight(700.0).italic(true)))
            .block()
            .runs()[0]
            .clone()
    };
    let (inter, imitated) = (font("Inter.ttf"), run(sans(100.0)));
    assert!(imitated.embolden_em > 0.01 && imitated.slant > 0.1);
    let real = run(Style::new(&inter, 100.0));
    assert_eq!((real.embolden_em, real.slant), (0.0, 0.0));
    assert_eq!(
        real.font,
        inter
            .with_variations([("wght", 700.0), ("slnt", -10.0)])
            .unwrap()
    );
    assert!(
        (real.glyphs[0].advance - 100.0 * real.font.advance_em(real.glyphs[0].id).unwrap()).abs()
            < 0.05
    );
}

#[test]
fn fallback_follows_the_list_and_reports_what_no_font_has() {
    let (arabic, collection) = (font("NotoSansArabic.ttf"), fixture("pair.ttc"));
    let layout = lay_out(&Text::new("a سلام 龍", &sans(20.0).fallback(&arabic)));
    let run = layout
        .block()
        .runs()
        .iter()
        .find(|run| run.font == arabic)
        .unwrap();
    assert!(
        run.glyphs
            .is_sorted_by(|a, b| a.cluster >= b.cluster && a.x <= b.x),
        "Arabic runs from right to left"
    );
    assert!(
        run.glyphs
            .iter()
            .all(|glyph| Some(glyph.id) != arabic.glyph_for('س')),
        "its letters join"
    );
    assert_eq!(layout.missing_characters(), ['龍']);
    assert_eq!(layout.block().glyphs().last().unwrap().id, GlyphId(0));
    for font in [
        collection.with_face(1).unwrap(),
        collection,
        fixture("mac-roman.ttf"),
        fixture("cmap-symbol.ttf"),
    ] {
        let layout = lay_out(&Text::new("A", &Style::new(&font, 20.0)));
        assert_eq!(
            (&layout.block().runs()[0].font, Some(placed(&layout)[0].0)),
            (&font, font.glyph_for('A'))
        );
    }
}

#[test]
fn emoji_sequences_become_one_glyph_of_the_colour_font() {
    let emoji = font("NotoColorEmoji.ttf");
    let inked = |text: &str, style: &Style| {
        let layout = lay_out(&Text::new(text, style));
        let glyphs = layout.block().runs().iter().flat_map(|run| {
            run.glyphs
                .iter()
                .filter(|glyph| glyph.advance > 0.0)
                .map(|glyph| (run.font == emoji, glyph.id))
        });
        glyphs.collect::<Vec<_>>()
    };
    let style = sans(20.0).fallback(&emoji);
    for sequence in ["👍🏽", "🇯🇵", "1\u{FE0F}\u{20E3}", "👩\u{200D}💻", "❤\u{FE0F}"]
    {
        assert!(
            matches!(inked(sequence, &style)[..], [(true, GlyphId(1..))]),
            "{sequence}"
        );
    }
    assert_ne!(inked("👍🏽", &style), inked("👍", &style));
    assert!(!inked("1", &style)[0].0);
    assert!(
        !inked(
            "#\u{FE0E}",
            &Style::new(&emoji, 20.0).fallback(&default_font())
        )[0]
        .0
    );
}

#[test]
fn carets_step_over_whole_graphemes() {
    let text = "ax\u{301}\u{323}👩\u{200D}💻fi\r\nb";
    let layout = lay_out(&Text::new(
        text,
        &sans(20.0).fallback(&font("NotoColorEmoji.ttf")),
    ));
    let steps = std::iter::successors(Some(Caret::new(0)), |&caret| {
        Some(layout.move_caret(caret, Motion::Right)).filter(|next| next.index != caret.index)
    });
    let boundaries = [0, 1, 6, 17, 18, 19, 21, 22];
    assert_eq!(
        steps.map(|caret| caret.index).collect::<Vec<_>>(),
        boundaries
    );
    assert!((0..200).all(|x| {
        boundaries.contains(&layout.hit_test(Point::new(f64::from(x) / 2.0, 10.0)).index)
    }));
    assert_near(
        layout.caret_rect(Caret::new(1)).x0,
        placed(&layout)[1].1.into(),
    );
    assert_eq!(layout.move_caret(Caret::new(0), Motion::Down).index, 21);
}

/// The indices at which a key stops, from `start` until it moves no more.
fn stops(layout: &Layout, start: usize, motion: Motion) -> Vec<usize> {
    let next =
        |&caret: &Caret| Some(layout.move_caret(caret, motion)).filter(|&next| next != caret);
    let carets = std::iter::successors(next(&Caret::new(start)), next);
    carets.take(99).map(|caret| caret.index).collect()
}

#[test]
fn keys_stop_once_at_each_place_across_wraps_and_directions() {
    let style = sans(20.0).fallback(&font("NotoSansArabic.ttf"));
    let wrapped = lay_out(&Text::new("ab cd\n\ne", &style).width(35.0));
    assert_eq!(wrapped.lines().len(), 4);
    assert_eq!(stops(&wrapped, 0, Motion::Right), [1, 2, 3, 4, 5, 6, 7, 8]);
    assert_eq!(stops(&wrapped, 8, Motion::Left), [7, 6, 5, 4, 3, 2, 1, 0]);
    assert_eq!(stops(&wrapped, 0, Motion::Down), [3, 6, 7, 8]);
    assert_eq!(stops(&wrapped, 7, Motion::Up), [6, 3, 0]);
    assert_eq!(stops(&wrapped, 4, Motion::LineStart), [3]);
    assert_eq!(stops(&wrapped, 4, Motion::LineEnd), [5]);
    let at_wrap = wrapped.move_caret(Caret::new(2), Motion::Right);
    assert_eq!(
        wrapped.caret_rect(at_wrap).origin(),
        wrapped.lines()[1].bounds.origin()
    );

    let words = lay_out(&Text::new("one  two, it's\nend ", &style));
    assert_eq!(stops(&words, 0, Motion::WordRight), [3, 8, 9, 14, 18, 19]);
    assert_eq!(stops(&words, 19, Motion::WordLeft), [15, 10, 8, 5, 0]);

    // The Arabic word is met at its end, and left at its start.
    let mixed = lay_out(&Text::new("a درد b", &style));
    assert_eq!(stops(&mixed, 0, Motion::Right), [1, 2, 6, 4, 2, 9, 10]);
    let arabic = lay_out(&Text::new("در\nدر د", &style));
    assert_eq!(stops(&arabic, 0, Motion::Left), [2, 4, 5, 7, 9, 10, 12]);
    assert_eq!(stops(&arabic, 0, Motion::WordLeft), [4, 9, 12]);
}

#[test]
fn a_selection_covers_a_whole_tab_and_shows_a_line_end() {
    let layout = lay_out(&Text::new("a\tb\n\nc", &sans(20.0)));
    let b = layout
        .block()
        .glyphs()
        .find(|glyph| glyph.cluster == 2)
        .unwrap();
    assert_near(layout.selection_rects(1..2)[0].x1, b.x.into());
    let rects = layout.selection_rects(0..6);
    assert_eq!(rects.len(), 3);
    assert!(rects[1].width() > 1.0);
    assert!(layout.selection_rects(2..2).is_empty());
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
fn selections_and_hits_follow_the_direction() {
    let style = sans(20.0).fallback(&font("NotoSansArabic.ttf"));
    let layout = lay_out(&Text::new("ab درد cd", &style));
    let x_of = |cluster| {
        f64::from(
            layout
                .block()
                .glyphs()
                .find(|glyph| glyph.cluster == cluster)
                .unwrap()
                .x,
        )
    };
    // "b", the space and the first Arabic letter, which is the rightmost.
    let rects = layout.selection_rects(1..5);
    assert_eq!(rects.len(), 2);
    assert_near(rects[0].x0, x_of(1));
    assert_near(rects[1].x0, x_of(3));
    assert_eq!(layout.hit_test(Point::new(x_of(3) + 0.5, 10.0)).index, 5);
    assert!(
        placed(&lay_out(
            &Text::new("ab", &style)
                .width(200.0)
                .direction(Direction::RightToLeft)
        ))[0]
            .1
            > 150.0
    );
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
    let stop = last_x(&Text::new("\tb", &sans(20.0)));
    let spaced = Text::new("a\tb", &sans(20.0).letter_spacing(1.0));
    assert_near(last_x(&spaced), stop.into());
    let boxed = spaced.inline_box(1, stop, 10.0);
    assert_near(last_x(&boxed), (2.0 * stop).into());
}

#[test]
fn an_ellipsis_takes_the_place_of_tabs_before_it() {
    let glyphs = |string: &str| -> Vec<_> {
        let layout = lay_out(&Text::new(string, &sans(20.0)).max_lines(1));
        layout.block().glyphs().map(|g| (g.id, g.x)).collect()
    };
    assert_eq!(glyphs("a\t \t\nb"), glyphs("a\nb"));
}

/// The shaper asks a font whether `rphf` would apply, and some fonts say so by a list of coverages.
/// This font also has no `name` table.
#[test]
fn a_reph_forms_through_a_contextual_lookup() {
    let [ka, ra, virama, reph] = [1, 2, 3, 4];
    let cmap = [
        sfnt::words(&[0, 1, 3, 10, 0, 12, 12, 0, 0, 52, 0, 0, 0, 3]),
        [(0x915, ka), (0x930, ra), (0x94D, virama)]
            .map(|(code, glyph)| sfnt::words(&[0, code, 0, code, 0, glyph]))
            .concat(),
    ];
    let gsub = [
        sfnt::words(&[1, 0, 10, 30, 44, 1]),
        b"dev2".to_vec(),
        sfnt::words(&[8, 4, 0, 0, 0xFFFF, 1, 0, 1]),
        b"rphf".to_vec(),
        sfnt::words(&[8, 0, 1, 0, 2, 6, 40]),
        // A context of format 3 that calls the next lookup, which is a ligature.
        sfnt::words(&[5, 0, 1, 8, 3, 2, 1, 14, 20, 0, 1, 1, 1, ra, 1, 1, virama]),
        sfnt::words(&[4, 0, 1, 8, 1, 8, 1, 14, 1, 1, ra, 1, 4, reph, 2, virama]),
    ];
    let font = sfnt::font(
        &vec![sfnt::rectangle(0, 0, 500, 500); 4],
        &[(b"cmap", cmap.concat()), (b"GSUB", gsub.concat())],
    );
    let layout = lay_out(&Text::new("र्क", &Style::new(&font, 20.0)));
    let ids: Vec<_> = layout.block().glyphs().map(|glyph| glyph.id.0).collect();
    assert_eq!(ids, [ka, reph].map(i32::unsigned_abs));
}

#[test]
fn a_font_with_no_character_map_shows_its_missing_glyph() {
    let font = sfnt::font(&[sfnt::rectangle(0, 0, 500, 500)], &[]);
    let layout = lay_out(&Text::new("ab", &Style::new(&font, 20.0)));
    let places: Vec<_> = layout.block().glyphs().map(|g| (g.id.0, g.x)).collect();
    assert_eq!(places, [(0, 0.0), (0, 20.0)]);
    assert_eq!(layout.missing_characters(), ['a', 'b']);
}
