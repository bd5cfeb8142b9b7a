//! Drives the window as a user would, on a real device.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use eframe::egui::accesskit::Role;
use eframe::egui::{self, Key, Modifiers};
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;

use super::{App, Desktop, Document};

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
    let mut harness =
        builder.build_eframe(|context| App::new(context, Rc::new(Desktop), documents).unwrap());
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

/// Replaces the text of the tab's large field.
fn write(harness: &mut Harness<'_, App>, text: &str) {
    harness.get_by_role(Role::MultilineTextInput).focus();
    harness.run_steps(2);
    harness.key_press_modifiers(Modifiers::COMMAND, Key::A);
    harness.event(egui::Event::Text(text.to_owned()));
    harness.run_steps(4);
}

/// The number that stands before some words in a label.
fn number_before(harness: &Harness<'_, App>, words: &str) -> usize {
    let number = |label: egui_kittest::Node<'_>| {
        let text = label.value()?;
        text.split_once(words)?.0.rsplit(' ').next()?.parse().ok()
    };
    harness
        .query_all_by_label_contains(words)
        .find_map(number)
        .unwrap()
}

/// How many pixels have the colour that marks a change.
fn accent_pixels(harness: &mut Harness<'_, App>) -> usize {
    let image = harness.render().unwrap();
    let is_accent = |[r, g, b, _]: [u8; 4]| r > 200 && (140..200).contains(&g) && b < 110;
    image.pixels().filter(|pixel| is_accent(pixel.0)).count()
}

fn click(harness: &mut Harness<'_, App>, label: &str) {
    harness.get_by_label(label).click();
    harness.run_steps(4);
}

fn open(harness: &mut Harness<'_, App>, path: &Path) {
    enter(harness, "or by name", path.to_str().unwrap());
}

fn document<'a>(harness: &'a Harness<'_, App>) -> &'a Document {
    harness.state().document()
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
    assert!(document(&harness).font.family_name().contains("Garamond"));
    assert!(harness.query_by_label("×").is_none(), "it is the only font");
}

#[test]
fn searching_clicking_and_arrows_select_glyphs() {
    let (mut harness, font) = (start(), curvetext::default_font());
    let question = font.glyph_for('?').unwrap();
    for query in ["?", "U+003F", "question", &question.to_string()] {
        enter(&mut harness, "Search", "Z");
        enter(&mut harness, "Search", query);
        assert_eq!(document(&harness).selected, question, "{query}");
    }
    enter(&mut harness, "Search", "acute");
    assert!((10..100).contains(&number_before(&harness, " of ")));
    click(&mut harness, "eacute");
    assert_eq!(Some(document(&harness).selected), font.glyph_for('é'));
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
    assert!(number_before(&harness, " meshes") > 0 && number_before(&harness, " tiles") > 20);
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
    write(&mut harness, "fi");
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

#[test]
fn the_trace_shows_each_lookup_and_marks_its_changes() {
    let mut harness = start();
    click(&mut harness, "Shaping");
    write(&mut harness, "xx");
    assert!(harness.query_by_label_contains("lookup").is_none());
    assert_eq!(accent_pixels(&mut harness), 0);
    write(&mut harness, "fit AV");
    harness.get_by_label("GSUB lookup 26 (liga)");
    harness.get_by_label_contains("f i → ");
    harness.get_by_label_contains("A: advance 639 → 599");
    assert!(accent_pixels(&mut harness) > 400);
    click(&mut harness, "liga");
    click(&mut harness, "liga");
    assert!(harness.query_by_label_contains("(liga)").is_none());
}

#[test]
fn variations_show_arrows_and_each_delta_sets_weight() {
    let mut harness = start();
    click(&mut harness, "Variations");
    harness.get_by_label("This font has no axes.");
    open(&mut harness, &font_path("Inter.ttf"));
    let at_default = accent_pixels(&mut harness);
    assert!(harness.query_by_label("weight 1.000").is_none());
    harness
        .get_by_role_and_label(Role::Slider, "wght")
        .set_value_accesskit(900.0);
    harness.run_steps(4);
    harness.get_by_label_contains("delta sets at wght 1");
    harness.get_by_label("wght 0 to 1, peak 1");
    harness.get_by_label("weight 1.000");
    assert!(accent_pixels(&mut harness) > at_default + 500);

    open(
        &mut harness,
        &font_path("../tests/fonts/cff2-65regions.otf"),
    );
    enter(&mut harness, "Search", "1");
    assert_eq!(number_before(&harness, " delta set"), 65);
}

#[test]
fn a_feature_shows_its_name_and_what_it_changes() {
    let mut harness = start();
    click(&mut harness, "Features");
    click(&mut harness, "liga  Standard ligatures");
    harness.get_by_label_contains("f f i → ");
    assert!(accent_pixels(&mut harness) > 400);
    click(&mut harness, "kern  Kerning");
    harness.get_by_label("ampersand T: advance -60");
    assert!(harness.query_all_by_label_contains(": advance ").count() > 10);
    click(&mut harness, "mark  Mark positioning");
    assert!(harness.query_all_by_label_contains(": offset ").count() > 10);
    click(&mut harness, "frac  Fractions");
    assert!(harness.query_all_by_label_contains(", in context").count() > 5);
    open(
        &mut harness,
        &font_path("../tests/fonts/named-features.ttf"),
    );
    harness.get_by_label("cv01  Pointed a");
    click(&mut harness, "ss01  Triangles");
    harness.get_by_label("a → a.alt");
}

#[test]
fn coverage_lists_what_pasted_strings_or_a_file_need() {
    let (mut harness, folder) = (start(), tempfile::tempdir().unwrap());
    click(&mut harness, "Coverage");
    write(&mut harness, "Go\n龍 龍");
    harness.get_by_label_contains("1 of 4 characters is missing");
    harness.get_by_label("2 times, first on line 2");
    let path = folder.path().join("strings.json");
    std::fs::write(&path, r#""\u0633""#).unwrap();
    enter(&mut harness, "or name a file", path.to_str().unwrap());
    harness.get_by_label_contains("U+0633");
    open(&mut harness, &font_path("NotoSansArabic.ttf"));
    assert!(harness.query_by_label_contains("U+0633").is_none());
}

#[test]
fn the_atlas_shows_budgets_and_its_pages() {
    let mut harness = start();
    // Tiles are built as they are drawn.
    harness.render().unwrap();
    click(&mut harness, "Atlas");
    assert_eq!(
        harness.query_all_by_role(Role::ProgressIndicator).count(),
        3
    );
    assert_eq!(harness.query_all_by_label_contains("B of ").count(), 3);
    let (page, image) = (
        harness.get_by_label("tile page").rect(),
        harness.render().unwrap(),
    );
    let inked = image
        .enumerate_pixels()
        .filter(|(x, y, pixel)| page.contains(egui::pos2(*x as f32, *y as f32)) && pixel[0] > 100);
    assert!(inked.count() > 1000);
}

#[test]
fn labels_take_characters_from_the_open_font() {
    let (mut harness, path) = (start(), font_path("NotoSansCJK.otf"));
    let font = curvetext::Font::from_file(&path).unwrap();
    let ideograph = font
        .characters()
        .into_iter()
        .find(|entry| entry.0 >= '一')
        .unwrap()
        .0;
    let is_drawn = |harness: &Harness<'_, App>| {
        let id = egui::FontId::proportional(14.0);
        harness
            .ctx
            .fonts_mut(|fonts| fonts.has_glyph(&id, ideograph))
    };
    assert!(!is_drawn(&harness));
    open(&mut harness, &path);
    assert!(is_drawn(&harness));
}

/// Runs frames until a label with some words is there.
fn wait_for(harness: &mut Harness<'_, App>, words: &str) {
    for _ in 0..2_000 {
        harness.step();
        if harness.query_all_by_label_contains(words).next().is_some() {
            return;
        }
    }
    panic!("no label says '{words}'");
}

#[test]
fn two_fonts_are_compared_and_one_shows_its_faults_and_languages() {
    let mut harness = start();
    open(&mut harness, &font_path("NotoSans.ttf"));
    open(&mut harness, &font_path("EBGaramond.otf"));
    click(&mut harness, "Compare");
    wait_for(&mut harness, " removed, ");
    click(&mut harness, "Faults");
    wait_for(&mut harness, " faults: ");
    harness.run_steps(3);
    assert!(accent_pixels(&mut harness) > 20, "the fault has its label");
    click(&mut harness, "Coverage");
    click(&mut harness, "Languages");
    wait_for(&mut harness, "Afrikaans (af)");
}

#[test]
fn a_digit_is_a_character_first_and_alt_works_from_a_field() {
    let mut harness = start();
    enter(&mut harness, "Search", "7");
    assert_eq!(
        Some(document(&harness).selected),
        curvetext::default_font().glyph_for('7')
    );
    harness
        .get_by_role_and_label(Role::TextInput, "Search")
        .focus();
    harness.run_steps(2);
    harness.key_press_modifiers(Modifiers::ALT, Key::Num8);
    wait_for(&mut harness, "Open strings");
}

#[test]
fn a_narrow_window_shows_the_glyph_and_its_grid_recovers() {
    let mut harness = start();
    let search_x = |harness: &Harness<'_, App>| {
        harness
            .get_by_role_and_label(Role::TextInput, "Search")
            .rect()
            .left()
    };
    let before = search_x(&harness);
    harness.set_size([390.0, 720.0].into());
    harness.run_steps(4);
    assert!(inside_pixels(&mut harness) > 2_000);
    harness.set_size([1360.0, 860.0].into());
    harness.run_steps(4);
    assert_eq!(search_x(&harness), before);
}
