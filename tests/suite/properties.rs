//! What must hold for any text, tried on seeded mixtures of scripts, spans and widths.

use curvetext::kurbo::Point;
use curvetext::{
    Align, Caret, Color, Layout, LineBreak, Motion, OverflowWrap, Style, Text, WordBreak,
};
use fastrand::Rng;

use crate::support::lay_out;
use crate::support::text::{placed, world};

const CASES: u64 = 400;

const PIECES: [&str; 34] = [
    "office",
    "AVATAR",
    "fi",
    "Auf\u{AD}lage",
    "x\u{301}\u{323}",
    "it's",
    "3.14",
    "(",
    ")",
    ".",
    "-",
    "—",
    " ",
    " ",
    " ",
    "  ",
    "\t",
    "\u{A0}",
    "\u{200B}",
    "\u{200F}",
    "\u{2067}",
    "\u{2069}",
    "\u{7}",
    "سلام",
    "الله",
    "لا",
    "नमस्ते",
    "क्षत्रिय",
    "東京。",
    "こんにちは",
    "👩\u{200D}💻",
    "🇯🇵",
    "ไทย",
    "\u{2028}",
];

fn paragraph(random: &mut Rng) -> String {
    (0..random.usize(..16))
        .map(|_| PIECES[random.usize(..PIECES.len())])
        .collect()
}

fn string(random: &mut Rng) -> String {
    let paragraphs: Vec<_> = (0..random.usize(1..4)).map(|_| paragraph(random)).collect();
    paragraphs.join(["\n", "\r\n"][random.usize(..2)])
}

fn style(random: &mut Rng) -> Style {
    world([20.0, 20.0, 13.0, 31.0][random.usize(..4)])
        .letter_spacing([0.0, 0.0, 2.5][random.usize(..3)])
}

fn boundary(random: &mut Rng, string: &str) -> usize {
    string.floor_char_boundary(random.usize(..=string.len()))
}

/// Sets a width and the other settings of a box, and returns that width too.
fn boxed(random: &mut Rng, text: Text) -> (Text, f64) {
    let width = random.u16(..300);
    let text = (text.width(width.into()))
        .align([Align::Start, Align::Center, Align::Justify, Align::End][random.usize(..4)])
        .word_break([WordBreak::Normal, WordBreak::KeepAll, WordBreak::BreakAll][random.usize(..3)])
        .line_break([LineBreak::Strict, LineBreak::Loose, LineBreak::Anywhere][random.usize(..3)]);
    (text, width.into())
}

fn rich(random: &mut Rng) -> (Text, f64) {
    let string = string(random);
    let mut text = Text::new(&string, &style(random));
    for _ in 0..random.usize(..4) {
        let [a, b] = [(); 2].map(|()| boundary(random, &string));
        let look = style(random)
            .color(Color::hex(random.u32(..3)))
            .underline(random.bool());
        text = text.span(a.min(b)..a.max(b), &look);
    }
    boxed(random, text)
}

#[test]
fn the_lines_cover_the_text_once_and_hold_their_glyphs() {
    for seed in 0..CASES {
        let random = &mut Rng::with_seed(seed);
        let (text, _) = rich(random);
        let at = boundary(random, text.as_str());
        let layout = lay_out(&text.clone().inline_box(at, 15.0, 15.0));
        let (mut end, mut bottom) = (0, 0.0);
        for line in layout.lines() {
            assert_eq!((line.range.start, line.bounds.y0), (end, bottom), "{seed}");
            (end, bottom) = (line.range.end, line.bounds.y1);
        }
        assert_eq!(end, text.as_str().len(), "{seed}");
        assert!(layout.inline_boxes()[0].is_some(), "{seed}");
        let lines = layout.block().glyphs().map(|glyph| {
            layout
                .lines()
                .partition_point(|line| line.range.end <= glyph.cluster)
        });
        assert!(lines.is_sorted(), "{seed}");
        // Every character that can be seen is under a selection of it, and so has a place.
        for (at, character) in text
            .as_str()
            .char_indices()
            .filter(|each| each.1.is_alphanumeric())
        {
            assert_eq!(
                layout.selection_rects(at..at + character.len_utf8()).len(),
                1,
                "{seed}"
            );
        }
    }
}

#[test]
fn no_line_is_wider_than_its_box_unless_it_cannot_break() {
    for seed in 0..CASES {
        let (text, width) = rich(&mut Rng::with_seed(seed));
        let layout = lay_out(&text);
        for line in layout.lines() {
            let own = &text.as_str()[line.range.clone()];
            // A Thai vowel that is written before its consonant is one syllable with it.
            let seen = own
                .char_indices()
                .filter(|each| each.1.is_alphanumeric() || each.1.is_ascii_graphic())
                .filter(|each| !('เ'..='ไ').contains(&each.1));
            let mut cells: Vec<_> = seen
                .flat_map(|(at, _)| {
                    layout.selection_rects(line.range.start + at..line.range.start + at + 1)
                })
                .collect();
            cells.dedup();
            let around = cells
                .iter()
                .copied()
                .reduce(|a, b| a.union(b))
                .unwrap_or_default();
            assert!(
                cells.len() <= 1 || (around.x0 > -0.01 && around.x1 < width + 0.01),
                "{seed}: {own:?} in {width}: {around}"
            );
        }
    }
}

#[test]
fn a_paragraph_does_not_depend_on_its_neighbours() {
    for seed in 0..CASES {
        let random = &mut Rng::with_seed(seed);
        let ([before, own, after], style) = ([(); 3].map(|()| paragraph(random)), style(random));
        let lay =
            |string: String| lay_out(&boxed(&mut random.clone(), Text::new(string, &style)).0);
        let (alone, among) = (lay(own.clone()), lay(format!("{before}\n{own}\n{after}")));
        let start = before.len() + 1;
        let top = among
            .lines()
            .iter()
            .find(|line| line.range.start >= start)
            .unwrap()
            .bounds
            .y0;
        let glyphs: Vec<_> = among
            .block()
            .glyphs()
            .filter(|g| (start..start + own.len()).contains(&g.cluster))
            .collect();
        assert_eq!(glyphs.len(), alone.block().glyphs().count(), "{seed}");
        for (a, b) in glyphs.iter().zip(alone.block().glyphs()) {
            assert_eq!(
                (a.id, a.cluster - start, a.x),
                (b.id, b.cluster, b.x),
                "{seed}"
            );
            assert!((f64::from(a.y - b.y) - top).abs() < 0.01, "{seed}");
        }
    }
}

#[test]
fn a_span_that_changes_nothing_changes_nothing() {
    let measures = |layout: &Layout| (placed(layout), layout.lines().to_vec());
    for seed in 0..CASES {
        let random = &mut Rng::with_seed(seed);
        let (string, style) = (string(random), style(random));
        let (text, _) = boxed(random, Text::new(&string, &style));
        let [a, b] = [(); 2].map(|()| boundary(random, &string));
        let plain = lay_out(&text);
        let same = lay_out(&text.clone().span(a.min(b)..a.max(b), &style));
        assert_eq!(
            (same.block().runs(), same.lines()),
            (plain.block().runs(), plain.lines()),
            "{seed}"
        );
        // Nor does a rule move anything.
        let lined = style.underline(true).highlight(Color::WHITE);
        assert_eq!(
            measures(&lay_out(&text.span(a.min(b)..a.max(b), &lined))),
            measures(&plain),
            "{seed}"
        );
    }
}

#[test]
fn limits_and_carets_hold_on_any_text() {
    for seed in 0..CASES {
        let random = &mut Rng::with_seed(seed);
        let ((text, _), most) = (rich(random), random.usize(1..4));
        let text =
            text.overflow_wrap([OverflowWrap::Normal, OverflowWrap::BreakWord][random.usize(..2)]);
        let layout = lay_out(
            &text
                .clone()
                .max_lines(most)
                .shrink_to_fit([1.0, 0.5][random.usize(..2)]),
        );
        assert!(layout.lines().len() <= most, "{seed}");
        assert!(
            layout.is_truncated()
                || layout.lines().last().unwrap().range.end == text.as_str().len(),
            "{seed}"
        );
        let mut caret: Caret =
            layout.hit_test(Point::new(random.f64() * 300.0, random.f64() * 80.0));
        for motion in [
            Motion::Right,
            Motion::Down,
            Motion::WordLeft,
            Motion::LineEnd,
            Motion::Up,
            Motion::Left,
        ] {
            caret = layout.move_caret(caret, motion);
            assert!(
                text.as_str().is_char_boundary(caret.index) && layout.caret_rect(caret).is_finite(),
                "{seed}"
            );
        }
    }
}
