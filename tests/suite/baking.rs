//! Meshes on disk.

use curvetext::{BakeError, BakedMeshes, Color, Draw, Font, Style, Text, View};

use crate::support::{assert_same_tiles, fixture, font, lay_out, offscreen, path, render};

fn bake(font: &Font, text: &str) -> Vec<u8> {
    BakedMeshes::new(
        font,
        text.chars()
            .map(|character| font.glyph_for(character).unwrap()),
    )
    .unwrap()
    .to_bytes()
}

#[test]
fn baked_meshes_draw_the_same_with_no_meshing() {
    for font in [
        font("EBGaramond.otf"),
        font("Inter.ttf")
            .with_variations([("wght", 800.0)])
            .unwrap(),
    ] {
        let (layout, mut offscreen) = (
            lay_out(&Text::new("A g&", &Style::new(&font, 130.0))),
            offscreen(),
        );
        offscreen
            .atlas()
            .load_baked(
                &font,
                &BakedMeshes::from_bytes(&bake(&font, "A g&")).unwrap(),
            )
            .unwrap();
        let loaded = offscreen.atlas().stats().meshes.misses;
        let image = offscreen
            .render(
                &View::new(320, 180),
                Color::TRANSPARENT,
                [Draw::text(&layout)],
            )
            .unwrap();
        assert_eq!((loaded, offscreen.atlas().stats().meshes.misses), (3, 3));
        assert_same_tiles(&image, &render(320, 180, [Draw::text(&layout)]));
    }
}

/// The fixture and its font must never be made anew.
#[test]
fn a_version_1_file_still_opens_whole() {
    let (bytes, font) = (
        std::fs::read(path("tests/data/version-1.meshes")).unwrap(),
        fixture("pair.ttc").with_face(1).unwrap(),
    );
    let baked = BakedMeshes::from_bytes(&bytes).unwrap();
    assert!(baked.font_name().starts_with("EB Garamond"));
    let meshes = baked.meshes_for(&font).unwrap();
    assert_eq!(
        meshes.iter().map(|entry| Some(entry.0)).collect::<Vec<_>>(),
        ['A', 'o'].map(|character| font.glyph_for(character))
    );
    for (glyph, mesh) in meshes {
        mesh.verify(&font.outline(*glyph).unwrap().to_path_em())
            .unwrap();
    }
}

#[test]
fn truncated_damaged_newer_and_mismatched_files_are_refused() {
    let inter = font("Inter.ttf");
    let bytes = bake(&inter, "o");
    assert!(
        (1..bytes.len())
            .all(|length| BakedMeshes::from_bytes(&bytes[..length]) == Err(BakeError::Truncated))
    );
    for at in 0..bytes.len() {
        let mut damaged = bytes.clone();
        damaged[at] ^= 0x10;
        assert!(BakedMeshes::from_bytes(&damaged).is_err(), "byte {at}");
    }
    assert_eq!(
        BakedMeshes::from_bytes(&[&bytes[..8], &[2], &bytes[9..]].concat()),
        Err(BakeError::Newer(2))
    );
    assert_eq!(
        BakedMeshes::from_bytes(inter.data()),
        Err(BakeError::NotBaked)
    );
    let baked = BakedMeshes::from_bytes(&bytes).unwrap();
    assert_eq!(baked.to_bytes(), bytes);
    assert!(baked.meshes_for(&font("Inter.ttf")).is_ok());
    for other in [
        font("NotoSans.ttf"),
        inter.with_variations([("wght", 401.0)]).unwrap(),
    ] {
        assert!(
            baked
                .meshes_for(&other)
                .unwrap_err()
                .to_string()
                .contains("baked from \"Inter")
        );
    }
}

/// Found by fuzzing: a curve with no implicit form lost its slack.
#[test]
fn a_file_with_a_curve_that_is_a_point_is_written_as_it_was_read() {
    let bytes = std::fs::read(path("tests/data/point-curve.meshes")).unwrap();
    assert_eq!(BakedMeshes::from_bytes(&bytes).unwrap().to_bytes(), bytes);
}
