//! `inspect --shape` and `inspect --covers`.

use serde_json::{Value, json};

use crate::sandbox::{Sandbox, file};

fn steps(sandbox: &Sandbox, font: &str, text: &str, flags: &[&str]) -> Vec<Value> {
    let trace = sandbox.json(&[&["inspect", font, "--shape", text, "--json"], flags].concat());
    trace["steps"].as_array().unwrap().clone()
}

/// The lookups that change the buffer in HarfBuzz 6's `hb-shape --trace`, with the glyphs after each.
#[test]
fn the_trace_has_harfbuzzs_lookups() {
    let latin = json!([["GSUB", 26, "liga", [80, 742, 68, 70]]]);
    let arabic = json!([
        ["GSUB", 0, "ccmp", [6, 107, 149, 160, 107, 6, 125]],
        ["GSUB", 3, "fina", [6, 107, 149, 160, 107, 7, 125]],
        ["GSUB", 2, "medi", [6, 107, 152, 160, 110, 7, 125]],
        ["GSUB", 1, "init", [6, 109, 152, 160, 110, 7, 125]],
        ["GSUB", 4, "rlig", [6, 109, 152, 160, 112, 125]],
        ["GPOS", 3, "mark", [6, 109, 152, 160, 112, 125]],
    ]);
    let devanagari = json!([
        ["GSUB", 3, "akhn", [65, 23, 50, 79, 65, 38, 160]],
        ["GSUB", 4, "rphf", [65, 23, 162, 65, 38, 160]],
        ["GSUB", 29, "abvs", [573, 23, 573, 38, 162, 160]],
        ["GSUB", 31, "abvs", [576, 23, 576, 38, 162, 160]],
        ["GSUB", 78, "abvs", [576, 23, 600, 38, 621, 160]],
    ]);
    let sandbox = Sandbox::new();
    for (font, text, wanted) in [
        ("NotoSans.ttf", "office", latin),
        ("NotoSansArabic.ttf", "الس\u{64E}\u{651}لام", arabic),
        ("NotoSansDevanagari.ttf", "किर्तिक्ष", devanagari),
    ] {
        let steps = steps(&sandbox, &file(&format!("fonts/{font}")), text, &[]);
        let lookups = steps.iter().filter(|step| !step["lookup"].is_null());
        let brief = |step: &Value| {
            json!([
                step["table"],
                step["lookup"],
                step["feature"],
                step["glyphs"]
            ])
        };
        assert_eq!(lookups.map(brief).collect::<Value>(), wanted, "{text}");
        let is_reordering = |step: &&Value| step["cause"] == "reordering indic initial";
        if let Some(step) = steps.iter().find(is_reordering) {
            assert_eq!(step["changes"][0], "ivowelsigndeva moved");
        }
        if let Some(mark) = steps.iter().find(|step| step["feature"] == "mark") {
            assert_eq!(mark["offsets"][3], json!([257.0, -126.0]));
            assert_eq!(
                mark["changed"],
                json!([false, false, false, true, false, false])
            );
        }
    }
}

#[test]
fn the_trace_runs_from_the_character_map_to_the_layout() {
    let sandbox = Sandbox::new();
    let cases: [(&str, &str, &[&str]); 7] = [
        ("NotoSans.ttf", "office AVA\ne\u{301}", &[]),
        ("NotoSans.ttf", "office", &["--features", "-liga,smcp"]),
        ("EBGaramond.otf", "fi бгд", &["--language", "sr"]),
        (
            "Inter.ttf",
            "1/2 -> AT",
            &["--variations", "wght=800", "--features", "frac"],
        ),
        ("NotoSansArabic.ttf", "سلام 12 لا", &[]),
        ("NotoSansDevanagari.ttf", "हिन्दी", &[]),
        ("NotoSans.ttf", "", &[]),
    ];
    for (font, text, flags) in cases {
        let path = file(&format!("fonts/{font}"));
        let (steps, font) = (
            steps(&sandbox, &path, text, flags),
            curvetext::Font::from_file(&path).unwrap(),
        );
        let mapped = text
            .chars()
            .map(|c| font.glyph_for(c).unwrap_or_default().0);
        assert_eq!(steps[0]["glyphs"], mapped.collect::<Value>(), "{text}");
        let layout =
            sandbox.json(&[&["layout", "--font", &path, "--no-fallback", text], flags].concat());
        let ids = layout["glyphs"]
            .as_array()
            .unwrap()
            .iter()
            .map(|glyph| glyph["id"].clone());
        assert_eq!(
            steps.last().unwrap()["glyphs"],
            ids.collect::<Value>(),
            "{text}"
        );
    }
    let words =
        String::from_utf8(sandbox.succeed(&["inspect", "--shape", "fit AV"]).stdout).unwrap();
    assert!(
        words.contains("(liga)\n  f i → ") && words.contains("A: advance 639 → 599"),
        "{words}"
    );
    sandbox.refuse(
        &["inspect", "--shape", &"a".repeat(2001)],
        1,
        &["--shape", "2000"],
    );
    sandbox.refuse(
        &["inspect", "--shape", "a", "--glyph", "a"],
        2,
        &["--shape"],
    );
}

#[test]
fn coverage_names_what_would_be_a_box_and_fails_a_build() {
    let (sandbox, sans) = (Sandbox::new(), file("fonts/NotoSans.ttf"));
    sandbox.succeed(&[
        "inspect",
        &sans,
        "--covers",
        "Cafe\u{301}\u{2060}\t\u{FE0F}!",
    ]);
    sandbox.write(
        "strings.json",
        "{\"a\": \"Play\\n\\\\u4e2d\",\n\"b\": \"\\u0633 \\ud83d\\ude00 س\"}",
    );
    let asked = ["inspect", &sans, "--covers-file", "strings.json"];
    let output = sandbox
        .command(&[&asked[..], &["--json"]].concat())
        .output()
        .unwrap();
    let report: Value = serde_json::from_slice(&output.stdout).unwrap();
    let brief = |missing: &Value| json!([missing["code"], missing["count"], missing["line"]]);
    assert_eq!(
        (
            output.status.code(),
            report["missing"]
                .as_array()
                .unwrap()
                .iter()
                .map(brief)
                .collect()
        ),
        (Some(1), json!([["U+0633", 2, 2], ["U+1F600", 1, 2]]))
    );
    let fallbacks = [
        file("fonts/NotoSansArabic.ttf"),
        file("fonts/NotoColorEmoji.ttf"),
    ];
    sandbox.succeed(&[&asked[..], &[&fallbacks[0], &fallbacks[1]]].concat());
    sandbox.refuse(
        &["inspect", "--covers-file", "absent.txt"],
        1,
        &["absent.txt"],
    );
}

#[test]
fn diff_exits_as_diff_does_and_strings_come_from_folders() {
    let folder = tempfile::tempdir().unwrap();
    let at = |name: &str| folder.path().join(name).display().to_string();
    let font = |name: &str| format!("{}/../../fonts/{name}", env!("CARGO_MANIFEST_DIR"));
    let run = |arguments: &[&str]| {
        std::process::Command::new(env!("CARGO_BIN_EXE_curvetext"))
            .args(arguments)
            .output()
            .unwrap()
    };
    let (sans, inter) = (font("NotoSans.ttf"), font("Inter.ttf"));
    for (other, status) in [(&sans, 0), (&inter, 1), (&at("none.ttf"), 2)] {
        assert_eq!(
            run(&["diff", &sans, other, "-o", &at("changes.svg")])
                .status
                .code(),
            Some(status)
        );
    }
    assert!(
        std::fs::read_to_string(at("changes.svg"))
            .unwrap()
            .contains("#e5484d")
    );

    std::fs::create_dir(at("ja")).unwrap();
    std::fs::write(at("ja/menu.ftl"), "# 註\nquit =\n    Now\n    終了\n").unwrap();
    std::fs::write(at("broken.json"), "{\n\"a\": 了").unwrap();
    let output = run(&[
        "inspect",
        "--json",
        "--covers-file",
        &at("ja"),
        &at("broken.json"),
        &inter,
    ]);
    let report: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    let first = &report["missing"][0];
    assert_eq!(
        (&first["character"], &first["line"], &first["file"]),
        (&"了".into(), &4.into(), &at("ja/menu.ftl").into())
    );
    assert_eq!(
        (
            report["missing"].as_array().unwrap().len(),
            first["places"].as_array().unwrap().len()
        ),
        (2, 2)
    );
    assert!(
        String::from_utf8_lossy(&output.stderr).contains("broken.json: line 2 is not valid JSON")
    );

    run(&[
        "inspect",
        &font("NotoColorEmoji.ttf"),
        "--glyph",
        "21",
        "--layers",
        "fill",
        "-o",
        &at("fire.svg"),
    ]);
    assert!(
        std::fs::read_to_string(at("fire.svg"))
            .unwrap()
            .matches("Gradient id=")
            .count()
            >= 3
    );
}
