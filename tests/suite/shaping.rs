//! Which glyphs a text gets, and from which fonts.

use curvetext::{Draw, Font, GlyphId, Layouter, Mode, Style, Text, default_font};

use crate::support::game::Game;
use crate::support::text::{advance, assert_near, placed, sans};
use crate::support::{fixture, font, lay_out, path, plain, sfnt};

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

/// A face of the family "T", which has the letter A.
fn face(weight: i32, width_class: i32, is_italic: bool) -> Font {
    let mut os2 = sfnt::words(&[0, 500, weight, width_class]);
    os2.resize(62, 0);
    os2.extend(sfnt::words(&[is_italic.into(), 0, 0, 0, 0, 0, 0, 0]));
    let name = sfnt::words(&[0, 1, 18, 3, 1, 0x409, 1, 2, 0, 'T' as i32]);
    let cmap = sfnt::words(&[
        0, 1, 3, 10, 0, 12, 12, 0, 0, 28, 0, 0, 0, 1, 0, 65, 0, 65, 0, 1,
    ]);
    sfnt::font(
        &[sfnt::rectangle(0, 0, 500, 500)],
        &[(b"OS/2", os2), (b"name", name), (b"cmap", cmap)],
    )
}

#[test]
fn a_face_is_matched_by_width_then_slope_then_weight() {
    let faces = [
        face(500, 5, false),
        face(300, 3, false),
        face(200, 5, false),
        face(700, 5, false),
        face(500, 5, true),
    ];
    let family = faces[1..]
        .iter()
        .fold(Style::new(&faces[0], 20.0), Style::fallback);
    let chosen = |style: Style| {
        lay_out(&Text::new("A", &style)).block().runs()[0]
            .font
            .clone()
    };
    for (weight, is_italic, best) in [
        (300.0, false, 2),
        (400.0, false, 0),
        (550.0, false, 3),
        (700.0, true, 4),
    ] {
        assert_eq!(
            chosen(family.clone().weight(weight).italic(is_italic)),
            faces[best],
            "{weight}"
        );
    }
    // An italic that comes first stays so, and a last resort is no face of the family.
    assert_eq!(chosen(family.font(&faces[4]).weight(700.0)), faces[4]);
    assert_eq!(
        chosen(
            Style::new(&faces[2], 20.0)
                .last_resort(&faces[3])
                .weight(700.0)
        ),
        faces[2]
    );
}

#[test]
fn digits_come_from_an_emoji_font_only_in_a_keycap() {
    let (arabic, emoji) = (font("NotoSansArabic.ttf"), font("NotoColorEmoji.ttf"));
    let style = Style::new(&arabic, 20.0)
        .fallback(&emoji)
        .fallback(&default_font());
    let font_of = |string: &str, style: &Style| {
        lay_out(&Text::new(string, style)).block().runs()[0]
            .font
            .clone()
    };
    assert_eq!(font_of("1#", &style), default_font());
    assert_eq!(font_of("1\u{FE0F}\u{20E3}", &style), emoji);
    assert_eq!(font_of("1", &Style::new(&emoji, 20.0)), emoji);
}

#[test]
fn no_cache_keeps_a_font_alive() {
    let bytes: std::sync::Arc<[u8]> = std::fs::read(path("fonts/Inter.ttf")).unwrap().into();
    let (mut layouter, mut game) = (Layouter::without_system_fonts(), Game::new(100, 100));
    let style = Style::new(&Font::from_bytes(bytes.clone()).unwrap(), 20.0).weight(650.0);
    let layout = layouter.layout(&Text::new("Ag", &style)).unwrap();
    game.frame([Draw::text(&layout), Draw::text(&layout).mode(Mode::Mesh)]);
    drop((style, layout));
    assert!(
        std::sync::Arc::strong_count(&bytes) > 1,
        "the renderer still shows it"
    );
    for _ in 0..100 {
        game.frame([]);
    }
    assert_eq!(std::sync::Arc::strong_count(&bytes), 1);
}
