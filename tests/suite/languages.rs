//! Where lines break in each language, and the settings that some languages ask for.

use curvetext::{Animations, OverflowWrap, Style, Text};

use crate::support::text::{assert_near, lines_of, sans, world};
use crate::support::{font, lay_out};

/// A string cut at every place where a line may end.
fn pieces(string: &str) -> Vec<String> {
    lines_of(
        &Text::new(string, &world(20.0))
            .width(0.0)
            .overflow_wrap(OverflowWrap::Normal),
    )
}

#[test]
fn lines_break_by_the_rules_of_unicode_17() {
    assert_eq!(pieces("with .NET a .45"), ["with ", ".NET ", "a ", ".45"]);
    assert_eq!(pieces("בית-דין"), ["בית-", "דין"]);
}

#[test]
fn no_line_starts_inside_a_syllable_or_with_closing_punctuation() {
    for string in [
        "เด็กๆ (ชอบเล่น)มากๆ!ไปกรุงเทพฯ\u{A0}แล้ว",
        "ខ្ញុំស្រឡាញ់ភាសាខ្មែរ។ផ្សេងៗ",
        "ကျွန်တော်မြန်မာစကားပြောတတ်ပါတယ်။",
    ] {
        let pieces = pieces(string);
        assert!(pieces.len() > 2, "{pieces:?}");
        for piece in &pieces {
            assert!(
                !piece.starts_with(['ๆ', 'ฯ', ')', '!', '\u{A0}', 'ะ', 'า', '។', 'ៗ', '။']),
                "{pieces:?}"
            );
            assert!(
                !piece.ends_with(['เ', 'แ', 'ไ', '(', '\u{A0}', '្', '္']),
                "{pieces:?}"
            );
        }
    }
}

#[cfg(feature = "hyphenation")]
#[test]
fn words_are_hyphenated_by_their_language() {
    let text = Text::new(
        "Die Silbentrennung",
        &sans(20.0).language("de").hyphenate(true),
    )
    .width(125.0);
    assert_eq!(lines_of(&text), ["Die Silben", "trennung"]);
    let layout = lay_out(&text);
    let hyphens: Vec<_> = layout
        .block()
        .glyphs()
        .filter(|glyph| Some(glyph.id) == curvetext::default_font().glyph_for('-'))
        .collect();
    assert_eq!(
        hyphens
            .iter()
            .map(|glyph| glyph.cluster)
            .collect::<Vec<_>>(),
        [9]
    );
    assert_near(
        hyphens[0].x + hyphens[0].advance,
        layout.lines()[0].bounds.x1,
    );
}

#[test]
fn marks_in_a_row_share_their_blanks_if_asked() {
    let width = |string: &str, trims| {
        let style = Style::new(&font("NotoSansCJK.otf"), 100.0).trim_punctuation(trims);
        lay_out(&Text::new(string, &style)).bounds().width()
    };
    assert_near(width("「は」「い」", false), 600.0);
    assert_near(width("「は」「い」", true), 550.0);
    assert_near(width("「は。」", true), 350.0);
    assert_near(width("「」", true), 200.0);
}

#[test]
fn optical_sizing_follows_the_size() {
    let font = crate::fonts::square_that_widens(b"opsz", 36, 0);
    let used = |style: Style| {
        lay_out(&Text::new("a", &style)).block().runs()[0]
            .font
            .clone()
    };
    assert_eq!(used(Style::new(&font, 0.5)), font);
    assert_eq!(
        used(Style::new(&font, 0.5).optical_sizing(true)),
        font.with_variations([("opsz", 0.5)]).unwrap()
    );
}

#[test]
fn letters_that_join_wave_as_one_word() {
    let offsets = |string: &str| {
        let styles = Animations::new().styles(
            &lay_out(&Text::new(string, &world(40.0).animation("wave", 1.0))),
            0.3,
        );
        let mut offsets: Vec<_> = styles.iter().map(|style| style.offset.y).collect();
        offsets.dedup();
        offsets.len()
    };
    assert_eq!(
        [offsets("سلسبيل"), offsets("नमक"), offsets("salt")],
        [1, 1, 4]
    );
}
