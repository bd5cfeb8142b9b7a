//! Opening fonts, and reading their outlines.

use curvetext::kurbo::{Affine, Point, Shape};
use curvetext::limits::{
    MAX_COMPONENTS, MAX_COMPOSITE_DEPTH, MAX_DECOMPRESSED_BYTES, MAX_SEGMENTS,
};
use curvetext::{Font, FontError, GlyphError, GlyphId};
use curvetext_outline::PointKind;

use crate::support::{fixture, font, path, sfnt};

#[test]
fn awkward_fonts_have_the_outlines_that_harfbuzz_reads() {
    let table = std::fs::read_to_string(path("tests/data/quirks.txt")).unwrap();
    assert!(table.lines().count() > 20);
    for line in table.lines().skip(1) {
        let fields: Vec<_> = line.split(' ').collect();
        let font = fixture(fields[0])
            .with_variations(fields[1].parse().ok().map(|weight| ("wght", weight)))
            .unwrap();
        let outline = Affine::scale(font.units_per_em().into())
            * font
                .outline(GlyphId(fields[2].parse().unwrap()))
                .unwrap()
                .to_path_em();
        let (bounds, wanted) = (
            outline.control_box(),
            fields[3..]
                .iter()
                .map(|field| field.parse::<f64>().unwrap()),
        );
        let got = [bounds.x0, bounds.y0, bounds.x1, bounds.y1, outline.area()];
        assert!(
            got.iter()
                .zip(wanted)
                .all(|(got, wanted)| (got - wanted).abs() <= 0.05 + 1e-4 * wanted.abs()),
            "{line}: got {got:?}"
        );
    }
}

#[test]
fn a_contour_with_no_on_curve_point_gets_implied_ones() {
    let font = sfnt::font(
        &[sfnt::simple(&[&[
            (0, 0, false),
            (0, 600, false),
            (600, 600, false),
            (600, 0, false),
        ]])],
        &[],
    );
    let outline = font.outline(GlyphId(1)).unwrap();
    let of_kind = |kind| {
        outline.contours()[0]
            .points()
            .iter()
            .filter(|point| point.kind == kind)
            .map(|point| point.position)
            .collect::<Vec<_>>()
    };
    assert_eq!(of_kind(PointKind::OffCurve).len(), 4);
    assert_eq!(of_kind(PointKind::OnCurve), []);
    assert_eq!(of_kind(PointKind::Implied).len(), 4);
    assert!(of_kind(PointKind::Implied).contains(&Point::new(0.0, 300.0)));
    // The inner diamond, and two thirds of each corner.
    assert!((outline.to_path_em().area().abs() - 0.36 * 5.0 / 6.0).abs() < 1e-9);
}

#[test]
fn lone_points_are_counted_and_draw_nothing() {
    let triangle = [(0, 0, true), (0, 600, true), (600, 0, true)];
    let font = sfnt::font(
        &[sfnt::simple(&[
            &[(900, 900, false)],
            &triangle,
            &[(800, 800, true)],
        ])],
        &[],
    );
    let outline = font.outline(GlyphId(1)).unwrap();
    let kinds = [PointKind::OnCurve, PointKind::OffCurve, PointKind::Implied];
    assert_eq!(kinds.map(|kind| outline.point_count(kind)), [4, 1, 0]);
    assert!((outline.to_path_em().area().abs() - 0.18).abs() < 1e-9);
}

#[test]
fn a_stored_midpoint_is_not_mistaken_for_an_implied_one() {
    let font = sfnt::font(
        &[sfnt::simple(&[&[
            (0, 0, true),
            (0, 400, false),
            (200, 400, true),
            (400, 400, false),
            (400, 0, false),
        ]])],
        &[],
    );
    let kinds: Vec<_> = font.outline(GlyphId(1)).unwrap().contours()[0]
        .points()
        .iter()
        .map(|point| point.kind)
        .collect();
    use PointKind::{Implied, OffCurve, OnCurve};
    assert_eq!(
        kinds,
        [OnCurve, OffCurve, OnCurve, OffCurve, Implied, OffCurve]
    );
}

#[test]
fn a_blank_glyph_is_empty_and_a_damaged_one_is_an_error() {
    let sans = font("NotoSans.ttf");
    assert!(
        sans.outline(sans.glyph_for(' ').unwrap())
            .unwrap()
            .contours()
            .is_empty()
    );
    assert!(matches!(
        sans.outline(GlyphId(60_000)),
        Err(GlyphError::NoSuchGlyph { .. })
    ));
    let whole = sfnt::rectangle(0, 0, 500, 500);
    let font = sfnt::font(
        &[
            whole[..whole.len() - 6].to_vec(),
            whole,
            sfnt::composite(&[2, 1]),
        ],
        &[],
    );
    assert!(
        font.outline(GlyphId(1))
            .unwrap_err()
            .to_string()
            .starts_with("glyph 1 is damaged")
    );
    assert_eq!(font.outline(GlyphId(2)).unwrap().contours().len(), 1);
    assert!(
        font.outline(GlyphId(3)).is_err(),
        "a composite with a damaged part must not come out half drawn"
    );
}

#[test]
fn web_fonts_and_collections_give_the_outlines_of_their_sources() {
    let letter = |font: &Font| {
        font.outline(font.glyph_for('é').unwrap())
            .unwrap()
            .to_path_em()
    };
    for name in ["small.woff", "small.woff2", "pair.ttc", "mac-roman.ttf"] {
        assert_eq!(
            letter(&fixture(name)),
            letter(&font("NotoSans.ttf")),
            "{name}"
        );
    }
    assert_eq!(
        letter(&fixture("pair.ttc").with_face(1).unwrap()),
        letter(&font("EBGaramond.otf"))
    );
    assert_eq!(fixture("cmap-symbol.ttf").glyph_for('A'), Some(GlyphId(1)));
}

#[test]
fn bad_files_faces_and_axes_are_named() {
    let bytes = std::fs::read(path("fonts/NotoSans.ttf")).unwrap();
    assert!(matches!(
        Font::from_bytes(Vec::new()),
        Err(FontError::Empty)
    ));
    assert!(matches!(
        Font::from_bytes(b"<html>not found</html>"),
        Err(FontError::NotAFont)
    ));
    for length in [5, 40, 2_000, bytes.len() / 2] {
        assert!(
            matches!(
                Font::from_bytes(bytes[..length].to_vec()),
                Err(FontError::Truncated(_))
            ),
            "{length} bytes"
        );
    }
    let message = fixture("pair.ttc").with_face(2).unwrap_err().to_string();
    assert!(
        message.contains("0 (Noto Sans") && message.contains("1 (EB Garamond"),
        "{message}"
    );
    let message = font("Inter.ttf")
        .with_variations([("wdth", 80.0)])
        .unwrap_err()
        .to_string();
    assert!(
        message.contains("wdth") && message.contains("wght (100 to 900)"),
        "{message}"
    );
    assert!(matches!(
        font("Inter.ttf").with_variations([("wght", f32::NAN)]),
        Err(FontError::AxisNotFinite(_))
    ));
}

#[test]
fn a_web_font_that_claims_too_much_is_refused_unread() {
    for name in ["small.woff", "small.woff2"] {
        let mut bytes = std::fs::read(path("tests/fonts").join(name)).unwrap();
        bytes[16..20].copy_from_slice(&sfnt::long(MAX_DECOMPRESSED_BYTES + 4));
        assert!(
            matches!(Font::from_bytes(bytes), Err(FontError::TooLarge { .. })),
            "{name}"
        );
    }
}

/// Found by fuzzing: the list's length overflowed in ttf-parser.
#[test]
fn a_colour_table_with_billions_of_clips_spoils_no_outline() {
    let mut table = sfnt::colr(&[], &[], &[]);
    let end = table.len();
    table[end - 4..].fill(0xFF);
    let font = sfnt::font(
        &[sfnt::rectangle(0, 0, 9, 9)],
        &[(b"COLR", table), (b"CPAL", sfnt::cpal(&[&[[0; 4]]]))],
    );
    assert_eq!(font.outline(GlyphId(1)).unwrap().contours().len(), 1);
}

/// Found by fuzzing: the count overflowed in ttf-parser.
#[test]
fn a_character_map_with_billions_of_records_hides_no_other() {
    let sound = sfnt::words(&[6, 12, 0, 65, 1, 1]);
    for format in [10, 12, 13, 14] {
        let header = sfnt::words(&[0, 2, 0, 4, 0, 32, 3, 1, 0, 20]);
        let damaged = [sfnt::words(&[format]), vec![0xFF; 22]].concat();
        let cmap = [header, sound.clone(), damaged].concat();
        let font = sfnt::font(&[sfnt::rectangle(0, 0, 9, 9)], &[(b"cmap", cmap)]);
        assert_eq!(font.glyph_for('A'), Some(GlyphId(1)), "format {format}");
    }
}

/// Found by fuzzing: skrifa indexed the points that the blank does not have.
#[test]
fn a_padded_blank_in_a_scaled_composite_is_an_error() {
    let scaled_offset = sfnt::words(&[-1, 0, 0, 9, 9, 0x0823, 1, 0, 0, 0x0003, 2, 0, 0]);
    let font = sfnt::font(
        &[
            sfnt::rectangle(0, 0, 9, 9),
            sfnt::words(&[0; 9]),
            scaled_offset,
        ],
        &[],
    );
    assert!(
        font.outline(GlyphId(3))
            .unwrap_err()
            .to_string()
            .contains("data but no points")
    );
}

#[test]
fn composites_and_segments_are_bounded() {
    let limit = |font: Font, glyph: usize| match font.outline(GlyphId(glyph.try_into().unwrap())) {
        Err(GlyphError::OverLimit { limit, .. }) => limit,
        other => panic!("{other:?}"),
    };
    let nested = |copies: usize, depth: i32| -> Vec<_> {
        [sfnt::rectangle(0, 0, 9, 9)]
            .into_iter()
            .chain((1..=depth).map(|part| sfnt::composite(&vec![part; copies])))
            .collect()
    };
    assert_eq!(
        sfnt::font(&nested(1, 8), &[])
            .outline(GlyphId(9))
            .unwrap()
            .contours()
            .len(),
        1
    );
    assert_eq!(
        limit(sfnt::font(&nested(1, 40), &[]), 41),
        MAX_COMPOSITE_DEPTH
    );
    assert_eq!(limit(sfnt::font(&nested(20, 12), &[]), 13), MAX_COMPONENTS);
    assert_eq!(
        limit(sfnt::font(&[sfnt::composite(&[1])], &[]), 1),
        MAX_COMPOSITE_DEPTH
    );
    let zigzag: Vec<_> = (0..40_000).map(|i| (i / 40, i % 2 * 9, true)).collect();
    assert_eq!(
        limit(sfnt::font(&[sfnt::simple(&[&zigzag])], &[]), 1),
        MAX_SEGMENTS
    );
}

#[test]
fn a_position_changes_outlines_advances_and_identity() {
    let inter = font("Inter.ttf");
    let (bold, m) = (
        inter.with_variations([("wght", 700.0)]).unwrap(),
        inter.glyph_for('m').unwrap(),
    );
    let area = |font: &Font| font.outline(m).unwrap().to_path_em().area().abs();
    assert!(area(&bold) > 1.3 * area(&inter) && bold.advance_em(m) > inter.advance_em(m));
    assert_eq!(inter.with_instance("bold").unwrap(), bold);
    assert_ne!(inter, bold);
    assert_eq!(bold.with_variations([("wght", 400.0)]).unwrap(), inter);
}

/// A square and a composite of it, at the end of a `wght` axis that makes the square and its
/// advance 100 units wider. The table has no shared tuples, and loses its last `cut` bytes.
fn widened_square(shared_tuples_offset: usize, cut: usize) -> Font {
    square_that_widens(b"wght", shared_tuples_offset, cut)
        .with_variations([("wght", 1.0)])
        .unwrap()
}

/// A font with one axis, from 0 to 1.
pub(crate) fn square_that_widens(axis: &[u8; 4], shared_tuples_offset: usize, cut: usize) -> Font {
    let fvar = [
        sfnt::words(&[1, 0, 16, 2, 1, 20, 0, 8]),
        axis.to_vec(),
        sfnt::words(&[0, 0, 0, 0, 1, 0, 0, 256]),
    ];
    // One tuple with its own peak, for all points: eight x deltas as bytes, and eight zeros for y.
    let deltas = vec![0, 7, 0, 0, 100, 100, 0, 100, 0, 0, 0x87];
    let variations = [sfnt::words(&[1, 10, 11, 0xA000, 0x4000]), deltas].concat();
    let mut gvar = [
        sfnt::words(&[1, 0, 1, 0]),
        sfnt::long(shared_tuples_offset),
        sfnt::words(&[3, 1]),
        [36, 0, 0, 21, 21].map(sfnt::long).concat(),
        variations,
    ]
    .concat();
    gvar.truncate(gvar.len() - cut);
    let glyphs = [sfnt::rectangle(0, 0, 500, 500), sfnt::composite(&[1])];
    sfnt::font(&glyphs, &[(b"fvar", fvar.concat()), (b"gvar", gvar)])
}

#[test]
fn variations_apply_whatever_offset_an_empty_list_of_shared_tuples_has() {
    for offset in [0, 36] {
        let font = widened_square(offset, 0);
        for glyph in [1, 2] {
            let bounds = font.outline(GlyphId(glyph)).unwrap().to_path_em();
            let width = bounds.control_box().width();
            assert!((width - 0.6).abs() < 1e-6, "offset {offset}: {width}");
        }
        assert_eq!(font.advance_em(GlyphId(1)), Some(1.1), "offset {offset}");
    }
}

#[test]
fn damaged_variations_are_an_error_and_not_the_default_shape() {
    for cut in [1, 12, 21, 50] {
        let font = widened_square(36, cut);
        for glyph in [1, 2] {
            let error = font.outline(GlyphId(glyph)).unwrap_err().to_string();
            assert!(error.contains("its variations"), "cut {cut}: {error}");
        }
        let default = font.with_variations([("wght", 0.0)]).unwrap();
        assert_eq!(default.outline(GlyphId(1)).unwrap().contours().len(), 1);
    }
}

#[test]
fn files_that_only_hold_or_resemble_fonts_are_named() {
    for (bytes, word) in [
        (&b"PK\x03\x04 and more"[..], "unzip"),
        (b"\x80\x01\x10\0\0\0%!PS-AdobeFont-1.0", "Type 1"),
        (b"%!PS-AdobeFont-1.0: Utopia", "Type 1"),
        (b"\0\0\x01\0\0\0\x21\0\0\0\x20\0\0\0\0\x32", "dfont"),
    ] {
        let error = Font::from_bytes(bytes).unwrap_err();
        assert!(error.to_string().contains(word), "{error}");
    }
}

/// The boxes and areas are those that fontTools finds, with the font matrix applied by hand.
#[test]
fn font_matrices_cubics_and_variable_composites_are_read() {
    let outline = |name| fixture(name).outline(GlyphId(1)).unwrap();
    for (name, bounds, area) in [
        (
            "cff-font-matrix.otf",
            [100.0, 0.0, 500.0 + 0.268 * 700.0, 700.0],
            None,
        ),
        (
            "cubic-glyf.ttf",
            [100.0, 0.0, 900.0, 800.0],
            Some(404_000.0),
        ),
        ("varc.ttf", [100.0, 50.0, 800.0, 500.0], Some(100_000.0)),
    ] {
        let path = Affine::scale(1000.0) * outline(name).to_path_em();
        let got = path.control_box();
        let errors = [got.x0, got.y0, got.x1, got.y1].into_iter().zip(bounds);
        assert!(
            errors
                .into_iter()
                .all(|(got, wanted)| (got - wanted).abs() < 0.1),
            "{name}: {got}"
        );
        assert!(
            area.is_none_or(|area| (path.area().abs() - area).abs() < 20.0),
            "{name}"
        );
    }
    assert_eq!(outline("cubic-glyf.ttf").point_count(PointKind::Implied), 1);

    // The same flag in the older table: one cubic from (0, 0) to (900, 0).
    let mut glyph = sfnt::simple(&[&[
        (0, 0, true),
        (0, 600, false),
        (900, 600, false),
        (900, 0, true),
    ]]);
    glyph[15..17].fill(0x80);
    let path = sfnt::font(&[glyph], &[])
        .outline(GlyphId(1))
        .unwrap()
        .to_path_em();
    assert!(
        (path.area().abs() - 0.6 * 0.9 * 0.6).abs() < 1e-6,
        "{path:?}"
    );
}

#[test]
fn a_font_whose_instructions_place_its_strokes_has_them_run() {
    // The program moves the square's first point 100 units to the right: SVTCA[x], PUSHW 0 6400, SHPIX.
    let program = [0x01, 0xB9, 0, 0, 0x19, 0x00, 0x38, 0x01];
    let mut glyph = sfnt::rectangle(0, 0, 500, 500);
    glyph.splice(12..14, [sfnt::words(&[8]), program.to_vec()].concat());
    let first_x = |family: &str| {
        let name: Vec<u8> = family.encode_utf16().flat_map(u16::to_be_bytes).collect();
        let names = [
            sfnt::words(&[
                0,
                1,
                18,
                3,
                1,
                0x409,
                1,
                i32::try_from(name.len()).unwrap(),
                0,
            ]),
            name,
        ]
        .concat();
        let font = sfnt::font(&[glyph.clone()], &[(b"name", names)]);
        font.outline(GlyphId(1)).unwrap().contours()[0].points()[0]
            .position
            .x
    };
    assert_eq!([first_x("Plain"), first_x("MingLiU")], [0.0, 100.0]);
}
