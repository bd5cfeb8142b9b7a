//! Values as people spell them, and files as people have them.

use serde_json::Value;

use crate::sandbox::{Sandbox, file};

fn glyphs(run: &Value) -> Vec<[Value; 3]> {
    let glyphs = run["glyphs"].as_array().unwrap().iter();
    glyphs
        .map(|glyph| ["id", "x", "y"].map(|key| glyph[key].clone()))
        .collect()
}

#[test]
fn values_are_taken_as_css_spells_them() {
    let sandbox = Sandbox::new();
    let run = |flags: &str| {
        sandbox.json(
            &[
                &["layout", "ab\ncd e"],
                &flags.split(' ').collect::<Vec<_>>()[..],
            ]
            .concat(),
        )
    };
    for (spelt, plain) in [
        (
            "--size 24px --weight Bold --align CENTER",
            "--size 24 --weight 700 --align center",
        ),
        (
            "--size 18pt --line-height 125% --width 2em",
            "--size 24 --line-height 1.25 --width 48",
        ),
        (
            "--size 20 --line-height 30px --letter-spacing -0.05em",
            "--size 20 --line-height 1.5 --letter-spacing -1",
        ),
        (
            "--line-height normal --letter-spacing normal --weight semi-bold",
            "--weight 600",
        ),
    ] {
        assert_eq!(run(spelt), run(plain), "{spelt}");
    }
    assert_eq!(
        run("--width 120 --line-break anywhere")["lines"]
            .as_array()
            .unwrap()
            .len(),
        3
    );
    assert_eq!(
        run("--width 1 --overflow-wrap normal")["lines"]
            .as_array()
            .unwrap()
            .len(),
        3
    );
    assert_eq!(
        sandbox
            .render(&[
                "A",
                "--opacity",
                "50%",
                "--rotate",
                "-0.25turn",
                "--outline",
                "2px:red"
            ])
            .pixels,
        sandbox
            .render(&[
                "A",
                "--opacity",
                "0.5",
                "--rotate",
                "-90",
                "--outline",
                "2:red"
            ])
            .pixels
    );
    sandbox.refuse(
        &["layout", "A", "--size", "24furlongs"],
        2,
        &["--size", "24px"],
    );
    sandbox.refuse(&["render", "A", "-o", "x.AVIF"], 1, &["only PNG"]);
}

#[test]
fn a_layout_carries_its_sizes_styles_and_fonts_to_render() {
    let sandbox = Sandbox::new();
    let [sans, emoji, inter] = ["NotoSans.ttf", "NotoColorEmoji.ttf", "Inter.ttf"]
        .map(|name| file(&format!("fonts/{name}")));
    let style = ["--weight", "700", "--italic", "--size", "30"];
    for fonts in [
        &["--font", &sans, "--font", &emoji][..],
        &["--font", &inter],
    ] {
        let (text, canvas) = (
            if fonts.len() > 2 { "A😀" } else { "Ab" },
            ["--canvas", "120x50"],
        );
        sandbox.write(
            "run.json",
            sandbox
                .succeed(&[&["layout", text], fonts, &style].concat())
                .stdout,
        );
        assert_eq!(
            sandbox
                .render(&[&["--glyphs", "run.json"], fonts, &canvas].concat())
                .pixels,
            sandbox
                .render(&[&[text], fonts, &style, &canvas].concat())
                .pixels
        );
    }
    sandbox.write(
        "run.json",
        sandbox
            .succeed(&["layout", "A😀", "--font", &sans, "--font", &emoji])
            .stdout,
    );
    sandbox.refuse(
        &[
            "render",
            "--glyphs",
            "run.json",
            "--no-fallback",
            "-o",
            "x.png",
        ],
        1,
        &["Emoji", "--font"],
    );
}

#[test]
fn a_doubtful_file_is_read_rightly_or_named_as_such() {
    let sandbox = Sandbox::new();
    let read = |bytes: &[u8], more: &[&str]| {
        sandbox.write("in.txt", bytes);
        let output = sandbox
            .succeed(&[&["layout", "--no-fallback", "--text-file", "in.txt"], more].concat());
        let run: Value = serde_json::from_slice(&output.stdout).unwrap();
        (
            (glyphs(&run), run["missing"].clone()),
            String::from_utf8(output.stderr).unwrap(),
        )
    };
    let hindi: Vec<_> = "नमस्ते".encode_utf16().flat_map(u16::to_le_bytes).collect();
    for (bytes, more, text, word) in [
        (&hindi[..], &[][..], "नमस्ते", "UTF-16LE"),
        (b"\x1B$BF|K\\8l\x1B(B", &[], "日本語", "no font"),
        (
            b"\x93\xFA\x96\x7B\x8C\xEA",
            &["--encoding", "cp932"],
            "日本語",
            "no font",
        ),
        (
            b"\x1B[1;31mred\x1B[0m \x1B]8;;http://x\x1B\\link\x1B(B",
            &[],
            "red link",
            "escape sequences",
        ),
        (b"a\x01b", &[], "ab", "control characters"),
    ] {
        let (got, warnings) = read(bytes, more);
        assert_eq!(
            got,
            read(text.as_bytes(), &["--encoding", "utf-8"]).0,
            "{text}"
        );
        assert!(warnings.contains(word), "{text}: {warnings}");
    }
    for list in ["1\n2\n3\n", "A\tB\tC\t", "a\nB\n"] {
        assert_eq!(read(list.as_bytes(), &[]).1, "", "{list:?}");
    }
    sandbox.write("in.txt", b"\x93\xFA\x96\x7B\x8C\xEA");
    sandbox.refuse(&["layout", "--text-file", "in.txt"], 1, &["shift_jis"]);
}

#[test]
fn a_tag_gives_the_picture_that_its_flag_does() {
    let (sandbox, inter) = (Sandbox::new(), file("fonts/Inter.ttf"));
    for (source, flags) in [
        ("<b>Bold</b>", &["--weight", "700"][..]),
        ("<color=#ff8800>Bold</color>", &["--color", "#ff8800"]),
        ("<I>Bold</i>", &["--italic"]),
        ("<outline=3:red>Bold</outline>", &["--outline", "3:red"]),
    ] {
        for font in [&[][..], &["--font", &inter]] {
            let [tagged, flagged] = [
                [&[source, "--markup"], font].concat(),
                [&["Bold"], flags, font].concat(),
            ];
            assert_eq!(
                sandbox.render(&tagged).pixels,
                sandbox.render(&flagged).pixels,
                "{source}"
            );
        }
    }
    let named = sandbox.json(&[
        "layout",
        "--markup",
        "<link=a><font=inter>x",
        "--font",
        &file("fonts/NotoSans.ttf"),
        "--font",
        &inter,
    ]);
    assert_eq!(
        (&named["glyphs"][0]["font"], &named["links"][0]["id"]),
        (&1.into(), &"a".into())
    );
    let square = sandbox.render(&[
        "--markup",
        "<icon=box>",
        "--icon",
        "box=M0,0 H9 V9 H0 Z",
        "--size",
        "20",
        "--snap",
    ]);
    assert!((19 * 19..=400).contains(&square.pixels.iter().filter(|pixel| pixel[0] == 0).count()));
    sandbox.refuse(
        &["layout", "--markup", "ab<blink>"],
        1,
        &["column 3", "<blink>"],
    );
    assert_eq!(
        sandbox.json(&["layout", "--markup", "--lenient", "<blink>"]),
        sandbox.json(&["layout", "<blink>"])
    );
}

#[test]
fn columns_and_hinting_are_flags() {
    let (sandbox, font) = (Sandbox::new(), file("fonts/NotoSansCJK.otf"));
    let flags = [
        "--font",
        &font,
        "--writing-mode",
        "vertical-rl",
        "--height",
        "2em",
    ];
    let columns = sandbox
        .succeed(&[&["layout", "東京 ab"], &flags[..]].concat())
        .stdout;
    assert_eq!(
        serde_json::from_slice::<Value>(&columns).unwrap()["lines"]
            .as_array()
            .unwrap()
            .len(),
        2
    );
    sandbox.write("run.json", columns);
    assert_eq!(
        sandbox
            .render(&[
                "--glyphs", "run.json", "--font", &font, "--canvas", "200x140"
            ])
            .pixels,
        sandbox
            .render(&[&["東京 ab", "--canvas", "200x140"], &flags[..]].concat())
            .pixels
    );
    let inked_rows = |more: &[&str]| {
        let png = sandbox.render(&[&["E", "--size", "11"], more].concat());
        png.pixels
            .chunks(png.width as usize)
            .filter(|row| row.iter().any(|pixel| pixel[0] < 250))
            .count()
    };
    assert_eq!(
        (
            inked_rows(&[]),
            inked_rows(&["--snap", "--hinting", "light"])
        ),
        (9, 8)
    );
}
