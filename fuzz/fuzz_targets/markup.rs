//! Reads any string as markup. A lenient reading always gives a text that can be laid out, and a
//! strict one gives the same text or says where it went wrong.
#![no_main]

use std::sync::LazyLock;

use curvetext_layout::{Layouter, Markup, Style, WritingMode};
use curvetext_outline::Font;

static MARKUP: LazyLock<Markup> = LazyLock::new(|| {
    let font = Font::from_bytes(include_bytes!("../../fonts/NotoSans.ttf")).unwrap();
    Markup::new(&Style::new(&font, 20.0))
        .font("a", &font)
        .style("a", |style| style.italic(true))
        .icons([("a", 1.5)])
});

libfuzzer_sys::fuzz_target!(|source: &str| {
    let values = [("a", source)];
    let lenient = MARKUP
        .clone()
        .lenient(true)
        .format(source, &values)
        .unwrap();
    match MARKUP.format(source, &values) {
        Ok(strict) => assert_eq!(strict, lenient),
        Err(error) => assert!(source[error.position..].starts_with(['<', '{'])),
    }
    let mode = [WritingMode::Horizontal, WritingMode::VerticalRl][source.len() % 2];
    let text = lenient.width(90.0).height(90.0).writing_mode(mode);
    let layout = Layouter::without_system_fonts().layout(&text).unwrap();
    assert_eq!(
        layout.lines().last().unwrap().range.end,
        text.as_str().len()
    );
    assert!(
        layout
            .block()
            .glyphs()
            .all(|glyph| (glyph.x + glyph.y).is_finite())
    );
});
