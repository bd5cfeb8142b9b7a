//! Runs the real command.

mod inputs;
mod inspector;
mod sandbox;
mod solids;

use std::io::Write;
use std::process::Stdio;

use sandbox::{Png, Sandbox, file};
use serde_json::Value;

#[test]
fn a_text_alone_gives_a_fitted_picture() {
    let sandbox = Sandbox::new();
    for more in [
        &[][..],
        &["--tilt", "60", "--rotate", "-20"],
        &["--outline", "30:red", "--shadow", "-40,40,8"],
        &["--width", "120", "--align", "right"],
    ] {
        let image = sandbox.render(&[&["Hello jig"], more].concat());
        let border = (0..image.width)
            .flat_map(|x| [(x, 0), (x, image.height - 1)])
            .chain((0..image.height).flat_map(|y| [(0, y), (image.width - 1, y)]));
        assert!(
            border.into_iter().all(|(x, y)| image.at(x, y) == [255; 4]),
            "{more:?}"
        );
        assert!(
            image.width < 500 && image.height < 300 && image.pixels.contains(&[0, 0, 0, 255]),
            "{more:?}"
        );
    }
}

#[test]
fn the_glyphs_that_layout_prints_draw_as_the_text_does() {
    let (sandbox, font) = (Sandbox::new(), file("fonts/Inter.ttf"));
    let options = [
        "--font",
        &font,
        "--size",
        "40",
        "--variations",
        "wght=700",
        "--no-fallback",
    ];
    let run = sandbox.json(&[&["layout"], &options[..], &["--", "-Ag"]].concat());
    assert_eq!(run["glyphs"].as_array().unwrap().len(), 3);
    assert_eq!(run["glyphs"][1]["y"], run["lines"][0]["baseline"]);
    for spelling in ["'wght' 700", "\"wght\" 700, slnt=0", " wght = 700 "] {
        assert_eq!(
            sandbox.json(&[
                "layout",
                "--font",
                &font,
                "--size",
                "40",
                "--variations",
                spelling,
                "--",
                "-Ag"
            ]),
            run,
            "{spelling}"
        );
    }
    sandbox.write("run.json", run.to_string());
    let picture = [
        &options[..],
        &[
            "--canvas",
            "200x90",
            "--matrix=2,0.2,-3,0,1.5,4,0.001,0,1",
            "--background",
            "transparent",
        ],
    ]
    .concat();
    let from_text = sandbox.render(&[&picture[..], &["--", "-Ag"]].concat());
    assert_eq!(
        (from_text.width, from_text.height, from_text.at(199, 89)[3]),
        (200, 90, 0)
    );
    assert_eq!(
        sandbox
            .render(&[&picture[..], &["--glyphs", "run.json"]].concat())
            .pixels,
        from_text.pixels
    );
    assert!(
        sandbox
            .render(&["A", "--canvas", "40x40", "--matrix", "1,2,0,2,4,0,0,0,1"])
            .pixels
            .iter()
            .all(|&pixel| pixel == [255; 4])
    );
}

#[test]
fn every_form_of_a_text_file_gives_the_same_glyphs() {
    let (sandbox, text) = (Sandbox::new(), "Café Ёж\n\tnext");
    let placed = |run: Value| {
        run["glyphs"]
            .as_array()
            .unwrap()
            .iter()
            .map(|glyph| ["id", "x", "y"].map(|key| glyph[key].clone()))
            .collect::<Vec<_>>()
    };
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(bytes).collect::<Vec<_>>()
    };
    let (wanted, marked) = (
        placed(sandbox.json(&["layout", text])),
        format!("\u{FEFF}{}", text.replace('\n', "\r\n")),
    );
    let forms = [
        marked.clone().into_bytes(),
        text.replace('\n', "\r")
            .replace('é', "e\u{301}\u{7}")
            .into_bytes(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(text, u16::to_le_bytes),
        utf16(text, u16::to_be_bytes),
    ];
    for (number, bytes) in forms.iter().enumerate() {
        sandbox.write("text.txt", bytes);
        assert_eq!(
            placed(sandbox.json(&["layout", "--text-file", "text.txt"])),
            wanted,
            "form {number}"
        );
    }
    let mut child = sandbox
        .command(&["layout", "--text-file", "-"])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    child
        .stdin
        .take()
        .unwrap()
        .write_all(text.as_bytes())
        .unwrap();
    assert_eq!(
        placed(serde_json::from_slice(&child.wait_with_output().unwrap().stdout).unwrap()),
        wanted
    );

    sandbox.write("ended.txt", format!("{text} \r\n\r\n"));
    assert_eq!(
        sandbox.render(&["--text-file", "ended.txt"]).pixels,
        sandbox.render(&[text]).pixels
    );

    sandbox.write("old.txt", b"Caf\xE9");
    sandbox.refuse(
        &["layout", "--text-file", "old.txt"],
        1,
        &["old.txt", "byte 3", "--encoding"],
    );
    assert_eq!(
        placed(sandbox.json(&["layout", "--text-file", "old.txt", "--encoding", "latin-1"])),
        wanted[..4]
    );
}

#[test]
fn bad_input_gets_one_line_and_spares_the_output() {
    let (sandbox, inter) = (Sandbox::new(), file("fonts/Inter.ttf"));
    sandbox.write("empty.ttf", "");
    sandbox.write("page.ttf", "<html></html>");
    sandbox.write("cut.ttf", &std::fs::read(&inter).unwrap()[..9_000]);
    sandbox.write("run.json", r#"{"glyphs": [{"id": 60000, "x": 0, "y": 0}]}"#);
    sandbox.write("kept.png", "earlier");
    let cases: [(&[&str], i32, &[&str]); 19] = [
        (&["A", "--font", "empty.ttf"], 1, &["empty.ttf", "empty"]),
        (&["A", "--font", "page.ttf"], 1, &["page.ttf", "not a font"]),
        (&["A", "--font", "cut.ttf"], 1, &["cut.ttf", "truncated"]),
        (&["A", "--font", "absent.ttf"], 1, &["absent.ttf"]),
        (
            &["A", "--font", "No Such Family"],
            1,
            &["No Such Family", "installed"],
        ),
        (
            &["A", "--font", &inter, "--face", "3"],
            1,
            &["--face", "0 (Inter"],
        ),
        (
            &["A", "--font", &inter, "--variations", "wdth=80"],
            1,
            &["--variations", "wght (100 to 900)"],
        ),
        (&["A", "--size", "nan"], 1, &["--size"]),
        (&["A", "--size", "1e7"], 1, &["8192", "--size"]),
        (&["A", "--width", "-5"], 1, &["--width"]),
        (
            &["A", "--matrix", "1,0,0,0,inf,0,0,0,1"],
            1,
            &["--matrix", "finite"],
        ),
        (&["A", "--canvas", "99999999x9"], 1, &["--canvas", "8192"]),
        (&["A", "--palette", "2"], 1, &["--palette"]),
        (&["--glyphs", "run.json"], 1, &["run.json", "glyph 60000"]),
        (&["--path", "M0,0 L1,x"], 1, &["--path", "character 9"]),
        (&["A", "--color", "reddish"], 2, &["--color", "reddish"]),
        (&["A", "--matrix", "1,2,3"], 2, &["--matrix", "9 numbers"]),
        (&["A", "--text-file", "run.json"], 2, &["--text-file"]),
        (&[], 2, &["TEXT"]),
    ];
    for (args, status, words) in cases {
        for name in ["kept.png", "new.png"] {
            sandbox.refuse(&[&["render", "-o", name], args].concat(), status, words);
        }
    }
    assert_eq!(std::fs::read(sandbox.path("kept.png")).unwrap(), b"earlier");
    assert_eq!(std::fs::read_dir(sandbox.0.path()).unwrap().count(), 5);
    sandbox.refuse(
        &["render", "A", "-o", "absent/out.png"],
        1,
        &["absent/out.png"],
    );
    let output = sandbox
        .command(&["render", "A", "-o", "new.png"])
        .env("WGPU_BACKEND", "")
        .output()
        .unwrap();
    assert!(
        output.status.code() == Some(1)
            && String::from_utf8_lossy(&output.stderr).contains("mesa-vulkan-drivers")
    );
}

#[test]
fn what_cannot_be_drawn_as_asked_is_warned_of() {
    let sandbox = Sandbox::new();
    let warnings = |args: &[&str]| {
        String::from_utf8(
            sandbox
                .succeed(&[&["render", "-o", "out.png"], args].concat())
                .stderr,
        )
        .unwrap()
    };
    let inter = file("fonts/Inter.ttf");
    assert!(
        warnings(&["A", "--font", &inter, "--variations", "wght=7000"])
            .contains("900 stands for 7000")
    );
    assert!(warnings(&["龍", "--no-fallback"]).contains("U+9F8D"));
    assert!(sandbox.png("out.png").pixels.contains(&[0, 0, 0, 255]));
    sandbox.write(
        "run.json",
        r#"{"glyphs": [{"id": 2, "x": 0, "y": 60}, {"id": 1, "x": 70, "y": 60}]}"#,
    );
    assert!(
        warnings(&[
            "--glyphs",
            "run.json",
            "--font",
            &file("tests/fonts/truncated-static.ttf")
        ])
        .contains("glyph 2 is damaged")
    );
    assert!(sandbox.png("out.png").pixels.contains(&[0, 0, 0, 255]));
}

#[test]
fn paths_take_rules_strokes_and_effects() {
    let sandbox = Sandbox::new();
    let draw = |more: &[&str]| {
        sandbox.render(
            &[
                &[
                    "--path",
                    "M20,20h60v60h-60z M40,40h20v20h-20z",
                    "--canvas",
                    "100x100",
                    "--background",
                    "transparent",
                ],
                more,
            ]
            .concat(),
        )
    };
    let probes = |image: Png| [(50, 50), (30, 50), (17, 50), (5, 50)].map(|(x, y)| image.at(x, y));
    let (clear, red, blue) = ([0; 4], [255, 0, 0, 255], [0, 0, 255, 255]);
    assert_eq!(probes(draw(&["--color", "red"])), [red, red, clear, clear]);
    assert_eq!(
        probes(draw(&["--color", "red", "--fill-rule", "evenodd"])),
        [clear, red, clear, clear]
    );
    assert_eq!(
        probes(draw(&["--stroke", "8:blue"])),
        [clear, clear, blue, clear]
    );
    assert_eq!(
        probes(draw(&[
            "--gradient",
            "red,red",
            "--outline",
            "8:blue",
            "--shadow",
            "-10,0:lime"
        ])),
        [red, red, blue, [0, 255, 0, 255]]
    );
    assert_eq!(
        draw(&["--color", "red", "--outline", "8:blue", "--opacity", "0.4"]).at(30, 50),
        [255, 0, 0, 102]
    );
    let fade = draw(&["--gradient", "90:black,white"]);
    assert_eq!([fade.at(20, 50)[0] / 8, fade.at(79, 50)[0] / 8], [0, 31]);
}

#[test]
fn check_counts_glyphs_and_fails_on_a_fault() {
    let sandbox = Sandbox::new();
    let report = sandbox.json(&[
        "check",
        "--json",
        &file("fonts/NotoColorEmoji.ttf"),
        &file("tests/fonts/pair.ttc"),
    ]);
    assert_eq!(
        (
            report["fonts"].as_array().unwrap().len(),
            &report["faults"],
            &report["fonts"][0]["color_glyphs"]
        ),
        (3, &0.into(), &32.into())
    );
    let [triangles, glyphs, large] =
        ["triangles", "glyphs", "large_triangles"].map(|key| report[key].as_f64().unwrap());
    assert!((large - triangles / glyphs).abs() < 1e-9);
    let output = sandbox
        .command(&["check", &file("tests/fonts/truncated-static.ttf")])
        .output()
        .unwrap();
    assert!(
        output.status.code() == Some(1)
            && String::from_utf8_lossy(&output.stdout).contains("fault: glyph 3 is damaged")
    );
}

#[test]
fn inspect_prints_and_draws_without_a_display() {
    let (sandbox, inter) = (Sandbox::new(), file("fonts/Inter.ttf"));
    let overview = sandbox.json(&["inspect", &inter, "--json"]);
    assert_eq!(
        (
            &overview["family"],
            &overview["axes"][0]["tag"],
            &overview["coverage"][0]["block"]
        ),
        (&"Inter".into(), &"wght".into(), &"Basic Latin".into())
    );
    let glyph = sandbox.json(&["inspect", "--glyph", "o", "--json"]);
    // Counted with fontTools.
    assert_eq!(
        glyph["points"],
        serde_json::json!({"on": 8, "off": 18, "implied": 10})
    );
    for query in ["U+006F", &glyph["id"].to_string()] {
        assert_eq!(
            sandbox.json(&["inspect", "--glyph", query, "--json"]),
            glyph
        );
    }
    assert_eq!(
        sandbox.json(&["inspect", "--glyph", "eacute", "--json"])["components"]
            .as_array()
            .unwrap()
            .len(),
        2
    );
    for args in [
        &["inspect", "--glyph", "g", "-o", "out.png"][..],
        &["inspect", &inter, "-o", "out.png"],
    ] {
        sandbox.succeed(args);
        assert!(
            sandbox
                .png("out.png")
                .pixels
                .iter()
                .filter(|&&pixel| pixel != [255; 4])
                .count()
                > 30_000
        );
    }
    sandbox.refuse(
        &["inspect", "--glyph", "nothing", "--json"],
        1,
        &["--glyph", "nothing"],
    );
    if cfg!(target_os = "linux") {
        sandbox.refuse(&["inspect", &inter], 1, &["--json", "-o", "--glyph"]);
    }
}

#[test]
fn names_from_a_font_are_only_data() {
    let (sandbox, mut bytes) = (
        Sandbox::new(),
        std::fs::read(file("fonts/NotoSans.ttf")).unwrap(),
    );
    let [name, hostile] = ["Noto Sans", "\x1b[2J<&\"\u{9b}>"].map(|text| {
        text.encode_utf16()
            .flat_map(u16::to_be_bytes)
            .collect::<Vec<_>>()
    });
    while let Some(at) = bytes.windows(name.len()).position(|window| window == name) {
        bytes[at..at + name.len()].copy_from_slice(&hostile);
    }
    sandbox.write("odd.ttf", bytes);
    let is_tame = |text: &str| !text.contains(['\x1b', '\u{9b}']);
    assert!(is_tame(
        &String::from_utf8(sandbox.succeed(&["inspect", "odd.ttf", "--json"]).stdout).unwrap()
    ));
    assert_eq!(
        sandbox.json(&["inspect", "odd.ttf", "--json"])["family"],
        "\x1b[2J<&\"\u{9b}>"
    );
    assert!(is_tame(
        &String::from_utf8(
            sandbox
                .command(&["inspect", "odd.ttf", "--face", "9", "--json"])
                .output()
                .unwrap()
                .stderr
        )
        .unwrap()
    ));
    sandbox.succeed(&["inspect", "odd.ttf", "--glyph", "A", "-o", "out.svg"]);
    let svg = std::fs::read_to_string(sandbox.path("out.svg")).unwrap();
    assert!(
        is_tame(&svg) && svg.contains("[2J&lt;&amp;&quot;") && svg.matches("<path").count() > 20
    );
}

#[test]
fn bake_writes_what_the_library_loads() {
    let (sandbox, path) = (Sandbox::new(), file("fonts/NotoSans.ttf"));
    sandbox.succeed(&["bake", &path, "--chars", "fit", "-o", "out.meshes"]);
    let baked =
        curvetext::BakedMeshes::from_bytes(&std::fs::read(sandbox.path("out.meshes")).unwrap())
            .unwrap();
    assert_eq!(
        baked.meshes_for(&curvetext::default_font()).unwrap().len(),
        4,
        "three letters and a ligature"
    );
    sandbox.refuse(
        &["bake", &path, "--chars", "龍", "-o", "out.meshes"],
        1,
        &["--chars"],
    );
    assert!(
        String::from_utf8(sandbox.succeed(&["completions", "bash"]).stdout)
            .unwrap()
            .contains("--chars-file")
    );
}

#[test]
fn the_self_test_passes_and_says_when_there_is_no_adapter() {
    let sandbox = Sandbox::new();
    let report = sandbox.json(&["selftest", "--json", "--save-all", "-o", "scenes"]);
    assert_eq!(report["passed"], true);
    assert!(report["scenes"][0]["mean_error"].as_f64().unwrap() > 0.0);
    assert_eq!(sandbox.png("scenes/tiles.png").width, 512);
    let output = sandbox
        .command(&["selftest"])
        .env("WGPU_BACKEND", "webgpu")
        .output()
        .unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(String::from_utf8_lossy(&output.stderr).contains("no graphics adapter"));
}
