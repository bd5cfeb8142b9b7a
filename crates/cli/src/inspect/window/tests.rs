//! Drives the window as a user would, on a real device.

use std::path::{Path, PathBuf};

use eframe::egui::{self, Key, Modifiers, accesskit::Role};
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;

use super::{App, Document, Tab};

fn font_path(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("../../fonts")
        .join(name)
}

fn start() -> Harness<'static, App> {
    let documents = vec![Document::new(None, curvetext::default_font())];
    let builder = Harness::builder()
        .with_size([1360.0, 860.0])
        .allow_missing_glyphs()
        .wgpu();
    let mut harness = builder.build_eframe(|context| App::new(context, documents).unwrap());
    harness.run_steps(3);
    harness
}

fn enter(harness: &mut Harness<'_, App>, field: &str, text: &str) {
    harness
        .get_by_role_and_label(Role::TextInput, field)
        .focus();
    harness.run_steps(2);
    harness.key_press_modifiers(Modifiers::COMMAND, Key::A);
    harness
        .get_by_role_and_label(Role::TextInput, field)
        .type_text(text);
    harness.run_steps(2);
    harness.key_press(Key::Enter);
    harness.run_steps(4);
}

fn click(harness: &mut Harness<'_, App>, label: &str) {
    harness.get_by_label(label).click();
    harness.run_steps(4);
}

fn open(harness: &mut Harness<'_, App>, path: &Path) {
    enter(harness, "or by name", path.to_str().unwrap());
}

fn document<'a>(harness: &'a Harness<'_, App>) -> &'a Document {
    &harness.state().documents[harness.state().current]
}

/// How many pixels of the glyph view have the green of an inside triangle.
fn inside_pixels(harness: &mut Harness<'_, App>) -> usize {
    let image = harness.render().unwrap();
    image
        .pixels()
        .filter(|pixel| {
            pixel[1] > pixel[0].saturating_add(30) && pixel[1] > pixel[2].saturating_add(30)
        })
        .count()
}

#[test]
fn a_font_opens_and_a_bad_file_leaves_it_open() {
    let mut harness = start();
    open(&mut harness, &font_path("EBGaramond.otf"));
    click(&mut harness, "Overview");
    harness.get_by_label("CFF");
    harness.get_by_label("Basic Latin");
    open(&mut harness, &font_path("README.md"));
    harness.get_by_label_contains("README.md: not a font");
    assert_eq!(
        (
            harness.state().documents.len(),
            document(&harness).font.family_name().contains("Garamond")
        ),
        (1, true)
    );
}

#[test]
fn searching_clicking_and_arrows_select_glyphs() {
    let (mut harness, font) = (start(), curvetext::default_font());
    let ampersand = font.glyph_for('&').unwrap();
    for query in ["&", "U+0026", "ampersand", &ampersand.to_string()] {
        enter(&mut harness, "Search", "Z");
        enter(&mut harness, "Search", query);
        assert_eq!(document(&harness).selected, ampersand, "{query}");
    }
    enter(&mut harness, "Search", "acute");
    assert!((10..100).contains(&harness.state().grid.matches.len()));
    click(&mut harness, "eacute");
    assert_eq!(
        harness
            .state()
            .glyph_view
            .details
            .as_ref()
            .map(|glyph| glyph.id),
        font.glyph_for('é')
    );
    harness.get_by_label_contains("U+00E9");
    harness.key_press(Key::ArrowRight);
    harness.run_steps(3);
    assert_eq!(Some(document(&harness).selected), font.glyph_for('í'));
}

#[test]
fn an_axis_and_the_layers_change_what_the_engine_draws() {
    let mut harness = start();
    open(&mut harness, &font_path("Inter.ttf"));
    let regular = inside_pixels(&mut harness);
    harness
        .get_by_role_and_label(Role::Slider, "wght")
        .set_value_accesskit(900.0);
    harness.run_steps(4);
    assert_eq!(document(&harness).font.weight(), 900.0);
    assert!(regular > 10_000 && inside_pixels(&mut harness) > regular * 3 / 2);
    assert!(
        harness.state().tools.canvas.stats().meshes.entries > 0
            && harness.state().tools.canvas.stats().tiles.entries > 20
    );
    click(&mut harness, "Triangles");
    assert!(inside_pixels(&mut harness) < 100);
}

#[test]
fn a_changed_file_is_reloaded_and_a_broken_one_is_not() {
    let (mut harness, folder) = (start(), tempfile::tempdir().unwrap());
    let path = folder.path().join("work.ttf");
    std::fs::copy(font_path("Inter.ttf"), &path).unwrap();
    open(&mut harness, &path);
    std::fs::copy(font_path("NotoSansArabic.ttf"), &path).unwrap();
    harness.run_steps(3);
    assert_eq!(document(&harness).font.family_name(), "Noto Sans Arabic");
    std::fs::write(&path, b"").unwrap();
    harness.run_steps(3);
    harness.get_by_label_contains("the file is empty");
    assert_eq!(document(&harness).font.family_name(), "Noto Sans Arabic");
}

#[test]
fn the_specimen_shapes_with_features_and_exports() {
    let (mut harness, folder) = (start(), tempfile::tempdir().unwrap());
    harness.key_press_modifiers(Modifiers::COMMAND, Key::Num3);
    harness.run_steps(3);
    assert_eq!(harness.state().tab, Tab::Specimen);
    harness.get_by_role(Role::MultilineTextInput).focus();
    harness.run_steps(2);
    harness.key_press_modifiers(Modifiers::COMMAND, Key::A);
    harness.event(egui::Event::Text("fi".to_owned()));
    harness.run_steps(4);
    assert!(
        harness.query_by_label_contains("U+0069").is_none(),
        "the two letters are one ligature"
    );
    click(&mut harness, "liga");
    click(&mut harness, "liga");
    harness.get_by_label_contains("U+0069");
    for (name, start) in [("view.svg", &b"<svg"[..]), ("view.png", b"\x89PNG")] {
        enter(
            &mut harness,
            "Export to",
            folder.path().join(name).to_str().unwrap(),
        );
        click(&mut harness, "Export");
        assert!(
            std::fs::read(folder.path().join(name))
                .unwrap()
                .starts_with(start)
        );
    }
}
