//! Comparisons, faults and languages, on generated fonts that each have one known change or fault.

#[path = "../../../tests/suite/support/sfnt.rs"]
#[expect(
    dead_code,
    clippy::cast_possible_truncation,
    reason = "the library's tests use the rest, and the fonts are small"
)]
mod sfnt;

use std::path::Path;

use curvetext::Font;
use curvetext_inspector::findings::compare::{Comparison, Entry, Kind, Request};
use curvetext_inspector::findings::faults::{self, Faults};
use curvetext_inspector::findings::languages::Languages;
use curvetext_inspector::job::Job;
use curvetext_inspector::strings::Strings;
use sfnt::{long, rectangle, simple, words};

type Table = (&'static [u8; 4], Vec<u8>);

fn file(name: &str) -> Font {
    Font::from_file(
        Path::new(env!("CARGO_MANIFEST_DIR"))
            .join("../..")
            .join(name),
    )
    .unwrap()
}

/// Characters, in order, with their glyphs.
fn cmap(entries: impl IntoIterator<Item = (char, usize)>) -> Table {
    let groups: Vec<_> = entries
        .into_iter()
        .map(|(character, glyph)| {
            [character as usize, character as usize, glyph]
                .map(long)
                .concat()
        })
        .collect();
    let head = [
        words(&[0, 1, 3, 10, 0, 12, 12, 0]),
        long(16 + 12 * groups.len()),
        long(0),
        long(groups.len()),
    ];
    (b"cmap", [head.concat(), groups.concat()].concat())
}

/// A `GSUB` or `GPOS` table with one feature of one lookup.
fn one_lookup(feature: &[u8; 4], kind: i32, subtable: &[i32]) -> Vec<u8> {
    let scripts = [
        words(&[1]),
        b"DFLT".to_vec(),
        words(&[8, 4, 0, 0, 0xFFFF, 1, 0]),
    ]
    .concat();
    let features = [words(&[1]), feature.to_vec(), words(&[8, 0, 1, 0])].concat();
    [
        words(&[1, 0, 10, 30, 44]),
        scripts,
        features,
        words(&[1, 4, kind, 0, 1, 8]),
        words(subtable),
    ]
    .concat()
}

fn ligature(first: i32, second: i32, glyph: i32) -> Table {
    (
        b"GSUB",
        one_lookup(
            b"liga",
            4,
            &[1, 18, 1, 8, 1, 4, glyph, 2, second, 1, 1, first],
        ),
    )
}

fn kerning(first: i32, second: i32, value: i32) -> Table {
    (
        b"GPOS",
        one_lookup(
            b"kern",
            2,
            &[1, 18, 4, 0, 1, 12, 1, second, value, 1, 1, first],
        ),
    )
}

fn bar(width: i32) -> Vec<u8> {
    rectangle(0, 0, width, 500)
}

fn compare(old: &Font, new: &Font, strings: &str) -> Comparison {
    let request = Request {
        old: old.clone(),
        new: new.clone(),
        strings: vec![Strings::plain(strings).into()],
        width_em: 3.0,
    };
    Job::new(|progress| Comparison::new(request, progress))
        .finish(|_| {})
        .unwrap()
}

fn kinds(entries: &[Entry]) -> Vec<(Kind, Option<char>)> {
    entries
        .iter()
        .map(|entry| (entry.kind, entry.character))
        .collect()
}

/// `a`, `b` and their ligature, in that order.
fn first_release() -> Font {
    sfnt::font(
        &[bar(100), bar(200), bar(300)],
        &[
            cmap([('a', 1), ('b', 2)]),
            ligature(1, 2, 3),
            kerning(2, 1, -50),
        ],
    )
}

#[test]
fn glyphs_in_another_order_or_container_are_the_same() {
    let turned = simple(&[&[
        (100, 500, true),
        (100, 0, true),
        (0, 0, true),
        (0, 500, true),
    ]]);
    let reordered = sfnt::font(
        &[bar(300), bar(200), turned],
        &[
            cmap([('a', 3), ('b', 2)]),
            ligature(3, 2, 1),
            kerning(2, 3, -50),
        ],
    );
    assert!(compare(&first_release(), &reordered, "ab ba").is_same());
    assert!(
        compare(
            &file("tests/fonts/small.woff"),
            &file("tests/fonts/small.woff2"),
            ""
        )
        .is_same()
    );
    for name in ["Inter.ttf", "NotoSansDevanagari.ttf", "NotoColorEmoji.ttf"] {
        let [old, new] = [(); 2].map(|()| file(&format!("fonts/{name}")));
        assert!(compare(&old, &new, "office").is_same(), "{name}");
    }
}

#[test]
fn each_change_is_listed_once_and_the_largest_first() {
    let old = first_release();
    let reshaped = sfnt::font(
        &[bar(101), bar(260), bar(320)],
        &[
            cmap([('a', 1), ('b', 2)]),
            ligature(1, 2, 3),
            kerning(2, 1, -50),
        ],
    );
    let all = compare(&old, &reshaped, "");
    assert_eq!(
        kinds(&all.changed),
        [
            (Kind::Glyph, Some('b')),
            (Kind::Glyph, None),
            (Kind::Glyph, Some('a'))
        ]
    );
    assert!(
        (all.changed[0].glyph.as_ref().unwrap().area - 0.03).abs() < 1e-3
            && all.added.is_empty()
            && all.removed.is_empty()
    );

    let kerned = sfnt::font(
        &[bar(100), bar(200), bar(300)],
        &[
            cmap([('a', 1), ('b', 2)]),
            ligature(1, 2, 3),
            kerning(2, 1, 80),
        ],
    );
    let all = compare(&old, &kerned, "aa\nba\nbaa");
    assert_eq!(kinds(&all.changed), [(Kind::Kerning, None)]);
    assert_eq!(
        all.strings
            .iter()
            .map(|string| (string.place.line, string.wraps))
            .collect::<Vec<_>>(),
        [(3, true), (2, false)]
    );

    let subset = sfnt::font(&[bar(200)], &[cmap([('b', 1)])]);
    let all = compare(&old, &subset, "");
    assert_eq!(
        kinds(&all.removed),
        [
            (Kind::Character, Some('a')),
            (Kind::Feature, None),
            (Kind::Feature, None)
        ]
    );
    assert!(all.added.is_empty() && all.changed.is_empty());
    assert_eq!(
        kinds(&compare(&subset, &old, "").added)[0],
        (Kind::Character, Some('a'))
    );
}

#[test]
fn a_damaged_glyph_is_reported_and_the_rest_is_compared() {
    let damaged = sfnt::font(
        &[words(&[5, 0, 0, 9, 9, 900]), bar(250)],
        &[cmap([('a', 1), ('b', 2)])],
    );
    assert_eq!(
        kinds(&compare(&first_release(), &damaged, "").changed),
        [(Kind::Damaged, Some('a')), (Kind::Glyph, Some('b'))]
    );
    assert_eq!(faults_of(&damaged), [(faults::Kind::Damaged, 1)]);
}

/// A square whose four points move by these deltas along an axis from 0 to 1.
fn variable(x: [i32; 4], y: [i32; 4]) -> Font {
    let fvar = [
        words(&[1, 0, 16, 2, 1, 20, 0, 8]),
        b"wght".to_vec(),
        words(&[0, 0, 0, 0, 1, 0, 0, 256]),
    ]
    .concat();
    let run = |deltas: [i32; 4]| [vec![0x43], words(&deltas), vec![0x83]].concat();
    let variations = [words(&[1, 10, 21, 0xA000, 0x4000]), vec![0], run(x), run(y)].concat();
    let gvar = [
        words(&[1, 0, 1, 0]),
        long(32),
        words(&[2, 1]),
        [32, 0, 0, 31].map(long).concat(),
        variations,
    ]
    .concat();
    sfnt::font(
        &[rectangle(0, 0, 500, 500)],
        &[cmap([('a', 1)]), (b"fvar", fvar), (b"gvar", gvar)],
    )
}

#[test]
fn a_change_at_the_end_of_an_axis_is_found() {
    let all = compare(
        &variable([0, 0, 100, 100], [0; 4]),
        &variable([0, 0, 150, 150], [0; 4]),
        "",
    );
    assert_eq!(
        all.changed[0].glyph.as_ref().unwrap().position,
        [("wght".to_owned(), 1.0)]
    );
}

fn faults_of(font: &Font) -> Vec<(faults::Kind, u32)> {
    let all = Job::new(|progress| Faults::new(font.clone(), progress)).finish(|_| {});
    all.faults
        .iter()
        .map(|fault| (fault.kind, fault.glyph))
        .collect()
}

#[test]
fn each_fault_is_found_in_its_glyph_and_nothing_else_is() {
    use faults::Kind::*;
    let on = |points: &[(i32, i32)]| {
        points
            .iter()
            .map(|&(x, y)| (x, y, true))
            .collect::<Vec<_>>()
    };
    let square = on(&[(0, 0), (0, 500), (500, 500), (500, 0)]);
    let counter = on(&[(100, 100), (400, 100), (400, 400), (100, 400)]);
    let backwards = |points: &[(i32, i32, bool)]| points.iter().rev().copied().collect::<Vec<_>>();
    let bent = |y| {
        vec![
            (0, 0, true),
            (0, 500, false),
            (250, 500, true),
            (500, y, false),
            (500, 0, true),
        ]
    };
    for (contours, wanted) in [
        (vec![square.clone(), counter.clone()], None),
        (vec![bent(500)], None),
        (vec![square.clone(), backwards(&counter)], Some(Direction)),
        (vec![backwards(&square)], Some(Direction)),
        (
            vec![on(&[(0, 0), (0, 500), (500, 0), (500, 500)])],
            Some(SelfCrossing),
        ),
        (
            vec![square.clone(), on(&[(600, 0), (700, 100)])],
            Some(EmptyContour),
        ),
        (
            vec![on(&[(0, 0), (0, 500), (0, 500), (500, 500), (500, 0)])],
            Some(DuplicatePoint),
        ),
        (
            vec![on(&[(0, 0), (0, 500), (500, 501), (500, 0)])],
            Some(AlmostLevel),
        ),
        (vec![bent(480)], Some(Kink)),
        (
            vec![on(&[(0, 0), (0, 1200), (500, 1200), (500, 0)])],
            Some(Clipped),
        ),
    ] {
        let glyph = simple(&contours.iter().map(Vec::as_slice).collect::<Vec<_>>());
        assert_eq!(
            faults_of(&sfnt::font(&[bar(100), glyph], &[])),
            Vec::from_iter(wanted.map(|kind| (kind, 2))),
            "{contours:?}"
        );
    }
    assert_eq!(faults_of(&variable([0, 0, 100, 100], [0; 4])), []);
    assert_eq!(
        faults_of(&variable([0, 500, 0, -500], [500, 0, -500, 0])),
        [(Twist, 1)]
    );
}

#[test]
fn false_alarms_are_rare_in_the_bundled_text_fonts() {
    for name in [
        "NotoSans.ttf",
        "Inter.ttf",
        "EBGaramond.otf",
        "NotoSansArabic.ttf",
        "NotoSansDevanagari.ttf",
    ] {
        let font = file(&format!("fonts/{name}"));
        assert!(
            50 * faults_of(&font).len() <= font.glyph_count() as usize,
            "{name}"
        );
    }
}

#[test]
fn a_language_needs_its_letters_in_both_cases_and_its_shaping() {
    let languages = |font: Font| {
        Job::new(|progress| Languages::new(vec![font], progress))
            .finish(|_| {})
            .unwrap()
    };
    let with = |characters: Vec<char>| {
        languages(sfnt::font(
            &[bar(100)],
            &[cmap(characters.into_iter().map(|character| (character, 1)))],
        ))
    };
    let missing = |all: &Languages, tag: &str| {
        all.languages
            .iter()
            .find(|each| each.tag == tag)
            .map(|each| String::from_iter(&each.missing))
    };
    let ascii = with(('A'..='z').collect());
    assert_eq!(
        [
            missing(&ascii, "en"),
            missing(&ascii, "de"),
            missing(&ascii, "ru")
        ],
        [Some(String::new()), Some("ÄÖÜßäöü".to_owned()), None]
    );
    let unshaped = with(('\u{900}'..='\u{97F}').collect());
    assert!(
        missing(&unshaped, "hi").is_none() && unshaped.unshaped.iter().any(|each| each.tag == "hi")
    );
    assert_eq!(
        missing(&languages(file("fonts/NotoSansDevanagari.ttf")), "hi"),
        Some(String::new())
    );
}
