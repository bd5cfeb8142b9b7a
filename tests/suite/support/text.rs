//! What the tests of layout, shaping and carets share.

use std::sync::LazyLock;

use curvetext::{Caret, Font, GlyphId, Layout, Motion, Style, Text, default_font};

use super::{font, lay_out};

pub(crate) fn sans(size_px: f32) -> Style {
    Style::new(&default_font(), size_px)
}

/// The default font, and then those for Arabic, Devanagari, Chinese and emoji.
pub(crate) fn world(size_px: f32) -> Style {
    static FONTS: LazyLock<[Font; 4]> = LazyLock::new(|| {
        [
            "NotoSansArabic.ttf",
            "NotoSansDevanagari.ttf",
            "NotoSansCJK.otf",
            "NotoColorEmoji.ttf",
        ]
        .map(font)
    });
    FONTS.iter().fold(sans(size_px), Style::fallback)
}

/// The part of the string on each line.
pub(crate) fn lines_of(text: &Text) -> Vec<String> {
    let part = |line: &curvetext::Line| text.as_str()[line.range.clone()].to_owned();
    lay_out(text).lines().iter().map(part).collect()
}

pub(crate) fn placed(layout: &Layout) -> Vec<(GlyphId, f32, f32)> {
    layout
        .block()
        .glyphs()
        .map(|glyph| (glyph.id, glyph.x, glyph.y))
        .collect()
}

pub(crate) fn advance(character: char, size_px: f32) -> f64 {
    (default_font()
        .advance_em(default_font().glyph_for(character).unwrap())
        .unwrap()
        * size_px)
        .into()
}

#[track_caller]
pub(crate) fn assert_near(got: impl Into<f64>, wanted: f64) {
    let got = got.into();
    assert!((got - wanted).abs() < 0.02, "got {got}, wanted {wanted}");
}

/// The indices at which a key stops, from `start` until it moves no more.
pub(crate) fn stops(layout: &Layout, start: usize, motion: Motion) -> Vec<usize> {
    let next =
        |&caret: &Caret| Some(layout.move_caret(caret, motion)).filter(|&next| next != caret);
    let carets = std::iter::successors(next(&Caret::new(start)), next);
    carets.take(99).map(|caret| caret.index).collect()
}
