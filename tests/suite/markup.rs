//! Tags give the same texts and pictures as styles that are set in code.
#![cfg(feature = "markup")]

use curvetext::curves::FillRule;
use curvetext::kurbo::{Point, Rect};
use curvetext::limits::MAX_MARKUP_DEPTH;
use curvetext::{
    Animations, Color, Draw, GlyphStyle, Icons, Image, Layout, Markup, MarkupCause, Paint, Problem,
    Shadow, Shape, ShapeLayer, Style, Text, Typewriter, View, wgpu,
};

use crate::support::game::{Game, builds};
use crate::support::text::{assert_near, lines_of, placed, sans, world};
use crate::support::{
    assert_color, difference, font, gpu, ink, lay_out, pixel, plain, render, render_view, whole,
};

const RED: Color = Color::hex(0xff0000);

fn markup() -> Markup {
    Markup::new(&world(40.0))
        .style("Loud", |style| style.size(50.0).color(RED))
        .icons([("gem", 2.0), ("flag", 1.0)])
}

fn parsed(source: &str) -> Layout {
    lay_out(&markup().parse(source).unwrap())
}

fn picture(draw: Draw<'_>) -> Image {
    render(220, 90, [draw.at(10.0, 10.0)])
}

#[test]
fn each_tag_is_the_style_of_its_name() {
    let (base, serif) = (world(40.0), font("EBGaramond.otf"));
    let cases: [(&str, &dyn Fn(Style) -> Style); 14] = [
        ("<B>", &|style| style.weight(700.0)),
        ("<i><u><s>", &|style| {
            style.italic(true).underline(true).strikethrough(true)
        }),
        ("<COLOR=#F00>", &|style| style.color(RED)),
        ("<#ff0000>", &|style| style.color(RED)),
        ("<mark='red'>", &|style| style.highlight(RED)),
        ("<size=24>", &|style| style.size(24.0)),
        ("<size=150%><size=+4px>", &|style| style.size(64.0)),
        ("<font=\"Old Style\">", &|style| style.font(&serif)),
        ("<style=loud>", &|style| style.size(50.0).color(RED)),
        ("<outline=3:red>", &|style| style.outline(3.0, RED)),
        ("<shadow=1,2,0.1em:red>", &|style| {
            style.shadow(1.0, 2.0, 4.0, RED)
        }),
        ("<voffset=-0.25em>", &|style| style.raise(-10.0)),
        ("<link=a=b><nobr>", &|style| style.link("a=b").wrap(false)),
        ("<wave=2><Pulse>", &|style| {
            style.animation("wave", 2.0).animation("pulse", 1.0)
        }),
    ];
    for (tags, style) in cases {
        let got = markup()
            .font("old style", &serif)
            .parse(&format!("a{tags}b"))
            .unwrap();
        assert_eq!(
            got,
            Text::new("a", &base).push("b", &style(base.clone())),
            "{tags}"
        );
    }
    let nested = Text::new("", &base)
        .push("a", &base.clone().weight(700.0))
        .push("b", &base.clone().weight(700.0).italic(true));
    assert_eq!(markup().parse("<b>a<i>b</I></b>").unwrap(), nested);
    assert_eq!(
        markup()
            .parse("1 < 2 <3 &lt;b&GT; &amp;lt; &x;<br/>{a}")
            .unwrap()
            .as_str(),
        "1 < 2 <3 <b> &lt; &x;\n{a}"
    );
}

#[test]
fn scripts_are_smaller_and_off_the_baseline_and_nobr_holds_together() {
    let layout = parsed("x<sup>2</sup><sub>i</sub>");
    let (glyphs, runs) = (placed(&layout), layout.block().runs());
    assert!(
        glyphs[1].2 < glyphs[0].2 - 10.0
            && glyphs[2].2 > glyphs[0].2 + 4.0
            && runs[1].size_px < 30.0
    );
    let lines = |source| lines_of(&markup().parse(source).unwrap().width(140.0));
    assert_eq!(lines("a 10 km"), ["a 10 ", "km"]);
    assert_eq!(lines("a <nobr>10 km</nobr>"), ["a ", "10 km"]);
}

#[test]
fn a_bad_tag_is_an_error_with_its_place_or_else_text() {
    let deep = "<b>".repeat(MAX_MARKUP_DEPTH + 1);
    for (source, position, words) in [
        ("é <blink>x", 3, "no tag <blink>"),
        ("a\n<color=reddish>", 2, "line 2, column 1"),
        ("<size=1e9>", 0, "4096"),
        ("<size=nan>", 0, "a size"),
        ("<align=sideways>", 0, "left, center"),
        ("a<indent=200%>", 1, "a length"),
        ("<pause=soon>", 0, "a time"),
        ("<speed=0>", 0, "the pace"),
        ("<lang=!>", 0, "a language"),
        ("<tabs=10:up>", 0, "stops such as"),
        ("<ol=x>", 0, "its first number"),
        ("x</u>", 1, "no open tag"),
        ("<b x", 0, "not ended"),
        ("<icon=ruby>", 0, "no icon named 'ruby'"),
        ("<ruby=a><ruby=b>x", 8, "ruby"),
        (&deep, 3 * MAX_MARKUP_DEPTH, "64 levels"),
    ] {
        let error = markup().parse(source).unwrap_err();
        assert!(
            error.position == position && error.to_string().contains(words),
            "{source}: {error}"
        );
        assert!(
            markup()
                .lenient(true)
                .parse(source)
                .unwrap()
                .as_str()
                .ends_with(&source[position..]),
            "{source}"
        );
    }
    let error = markup().allow_only(["B"]).parse("<b><i>").unwrap_err();
    assert_eq!(error.cause, MarkupCause::NotAllowed("i".to_owned()));
}

#[test]
fn any_string_is_read_without_a_panic() {
    let pieces = [
        "<",
        ">",
        "</",
        "=",
        "\"",
        "b",
        "size",
        "ruby",
        "icon=gem",
        "9",
        "%",
        ":",
        "{",
        "}",
        "a",
        "&",
        "lt;",
        "é",
        "\n",
        "<b>",
        "</b>",
        "<ruby=é>",
        "</ruby>",
        "<sup>",
        "<outline=2>",
        "در",
        "<ul>",
        "</ul>",
        "<ol=3>",
        "<li>",
        "</li>",
        "<indent=9>",
        "<pos=5>",
        "<smallcaps>",
        "ß",
        "<noparse>",
        "</noparse>",
        "<page>",
        "<speed=2>",
        "<balance>",
        "<align=flush>",
        "<tabs=50%:end>",
        "<tab>",
        "&#10;",
    ];
    let mut random = fastrand::Rng::with_seed(5);
    for _ in 0..3_000 {
        let source: String = (0..random.usize(..14))
            .map(|_| pieces[random.usize(..pieces.len())])
            .collect();
        let lenient = markup()
            .lenient(true)
            .format(&source, &[("a", &source)])
            .unwrap();
        match markup().format(&source, &[("a", &source)]) {
            Ok(strict) => assert_eq!(strict, lenient, "{source}"),
            Err(error) => assert!(source[error.position..].starts_with(['<', '{']), "{source}"),
        }
        assert_eq!(
            lay_out(&lenient.clone().width(60.0))
                .lines()
                .last()
                .unwrap()
                .range
                .end,
            lenient.as_str().len()
        );
    }
}

#[test]
fn a_value_stays_text_and_keeps_its_direction_to_itself() {
    let said = |value: &str| {
        markup()
            .format("{who}: 5 {{x}}", &[("who", value)])
            .unwrap()
    };
    let hostile = said("<size=900>&lt;{who}");
    assert!(
        hostile.as_str().contains("<size=900>&lt;{who}") && hostile.as_str().ends_with(": 5 {x}")
    );
    assert!(
        lay_out(&hostile)
            .block()
            .runs()
            .iter()
            .all(|run| run.size_px == 40.0)
    );
    // What follows the value reads from left to right, after it.
    for value in [
        "درد",
        "\u{202E}abc",
        "\u{2069}\u{202E}a",
        "\u{2067}\u{2067}a",
        "a\n\u{202E}b",
    ] {
        let text = said(value);
        let (layout, rest) = (lay_out(&text), text.as_str().rfind(':').unwrap());
        let glyphs: Vec<_> = layout.block().glyphs().map(|glyph| glyph.cluster).collect();
        assert!(
            glyphs.ends_with(&(rest..rest + 7).collect::<Vec<_>>()),
            "{value:?}"
        );
    }
    assert!(
        markup()
            .format("{nobody}", &[])
            .unwrap_err()
            .to_string()
            .contains("no value named 'nobody'")
    );
}

#[test]
fn a_link_is_found_on_each_of_its_lines() {
    let layout = lay_out(
        &markup()
            .parse("go <link=map>to <b>the</b> map</link> now")
            .unwrap()
            .width(200.0),
    );
    assert_eq!(layout.links().count(), 2);
    for glyph in layout.block().glyphs().filter(|glyph| glyph.cluster != 9) {
        let middle = Point::new(
            (glyph.x + glyph.advance / 2.0).into(),
            (glyph.y - 10.0).into(),
        );
        assert_eq!(
            layout.link_at(middle),
            (3..13).contains(&glyph.cluster).then_some("map")
        );
    }
}

#[test]
fn a_span_has_the_outline_and_shadow_that_a_draw_would() {
    let (word, veil) = (plain("Wavy", 40.0), RED.with_alpha(128.0 / 255.0));
    let underlined = lay_out(&Text::new("Wavy", &sans(40.0).underline(true)));
    for (source, draw) in [
        ("<outline=3:red>Wavy", Draw::text(&word).outline(3.0, RED)),
        (
            "<outline=5:#ff000080>Wavy",
            Draw::text(&word).outline(5.0, veil),
        ),
        (
            "<shadow=3,4,6:red>Wavy",
            Draw::text(&word).shadow(Shadow::new(3.0, 4.0, RED).blur(6.0)),
        ),
        ("<color=red>Wavy", Draw::text(&word).color(RED)),
    ] {
        assert_eq!(
            picture(Draw::text(&parsed(source))).pixels,
            picture(draw).pixels,
            "{source}"
        );
    }
    let (own, drawn) = (
        picture(Draw::text(&parsed("<u><outline=3:red>Wavy"))),
        picture(Draw::text(&underlined).outline(3.0, RED)),
    );
    assert!((ink(&own) / ink(&drawn) - 1.0).abs() < 0.01);
    // A run's own outline wins, and the rest take the draw's.
    let mixed = parsed("<outline=3:red>l</outline> l");
    let image = picture(Draw::text(&mixed).outline(3.0, Color::hex(0x0000ff)));
    let left_of = |glyph: usize| {
        pixel(
            &image,
            whole((10.0 + placed(&mixed)[glyph].1 + 1.5).into()),
            40,
        )
    };
    assert_eq!(
        [left_of(0), left_of(2)],
        [[255, 0, 0, 255], [0, 0, 255, 255]]
    );
}

fn icons() -> Icons {
    let descriptor = wgpu::TextureDescriptor {
        label: None,
        size: wgpu::Extent3d {
            width: 2,
            height: 2,
            depth_or_array_layers: 1,
        },
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format: wgpu::TextureFormat::Rgba8Unorm,
        usage: wgpu::TextureUsages::TEXTURE_BINDING,
        view_formats: &[],
    };
    let texels = [
        [0, 255, 0, 255],
        [0, 255, 0, 255],
        [0, 0, 255, 255],
        [0, 0, 255, 255],
    ]
    .concat();
    let texture = wgpu::util::DeviceExt::create_texture_with_data(
        gpu().0,
        gpu().1,
        &descriptor,
        Default::default(),
        &texels,
    );
    let half = |y: f64| ShapeLayer::fill(Rect::new(7.0, y, 27.0, y + 5.0), FillRule::NonZero);
    let gem = Shape::new([half(3.0).color(RED), half(8.0)]).unwrap();
    Icons::new()
        .shape("Gem", &gem)
        .texture("flag", &texture.create_view(&Default::default()))
}

#[test]
fn an_icon_is_drawn_in_its_place_and_fades_and_moves_with_its_text() {
    let (icons, layout) = (icons(), parsed("<icon=gem><icon=flag>"));
    assert_eq!(
        icons.aspects().collect::<Vec<_>>(),
        [("flag", 1.0), ("gem", 2.0)]
    );
    assert_near(layout.bounds().width(), 120.0);
    assert!(layout.missing_characters().is_empty());
    let (top, gradient) = (
        whole((10.0 + layout.lines()[0].baseline - 34.0).into()),
        Paint::linear([0.0; 2].into(), [1.0; 2].into(), [(0.0, Color::WHITE)]),
    );
    let draw = Draw::text(&layout).icons(&icons).paint(&gradient);
    let moved = [GlyphStyle::default().offset(50.0, 0.0).opacity(0.5); 2];
    for (draw, right, alpha) in [
        (draw.clone(), 0, 255),
        (draw.clone().opacity(0.5), 0, 128),
        (draw.glyph_styles(&moved), 50, 128),
    ] {
        let image = picture(draw);
        for (x, y, [r, g, b]) in [
            (50, 5, [255, 0, 0]),
            (50, 35, [255; 3]),
            (110, 5, [0, 255, 0]),
            (110, 35, [0, 0, 255]),
        ] {
            assert_color(pixel(&image, x + right, top + y), [r, g, b, alpha], 3);
        }
        assert!((ink(&image) / f32::from(alpha) * 255.0 - 4800.0).abs() < 40.0);
    }
    assert_eq!(
        render_view(&View::new(9, 9), [Draw::text(&layout)]).problems,
        [Problem::UnknownIcon("gem".to_owned())]
    );
}

#[test]
fn animations_touch_only_their_spans_and_build_nothing() {
    let source =
        "a<wave>bc</wave><shake>de</shake><pulse>gh</pulse><rainbow>kl</rainbow><spin=2>m</spin>";
    let layout = lay_out(&markup().animation("spin").parse(source).unwrap());
    let animations =
        Animations::new().with("Spin", |at, style| style.rotation(at.seconds * at.strength));
    let styles = animations.styles(&layout, 0.4);
    assert_eq!(
        (styles[0], styles[9].rotation),
        (GlyphStyle::default(), 0.8)
    );
    assert_near(
        styles[1].offset.y,
        -6.0 * (std::f64::consts::TAU * 0.3).sin(),
    );
    assert!(
        styles[3].offset != styles[4].offset
            && styles[5].opacity < 0.5
            && styles[7].color != styles[8].color
    );
    assert_eq!(styles, animations.styles(&layout, 0.4));

    let (mut game, mut pictures) = (Game::new(260, 70), Vec::new());
    for frame in 0..40_u8 {
        let styles = Animations::new().styles(&layout, f32::from(frame) / 30.0);
        let stats = game.frame([Draw::text(&layout).outline(2.0, RED).glyph_styles(&styles)]);
        assert!(frame == 0 || builds(stats) == 0, "{frame}: {stats:?}");
        pictures.extend((frame % 20 == 3).then(|| game.picture()));
    }
    assert!(difference(&pictures[0], &pictures[1]) > 200);
}

#[test]
fn a_typewriter_reveals_whole_clusters_in_reading_order() {
    let text = markup()
        .format("x\u{301} {name}!", &[("name", "دَر")])
        .unwrap();
    let layout = lay_out(&text);
    let typewriter = Typewriter::new(&layout);
    assert_eq!(typewriter.cluster_count(), 5);
    let shown = |count: f32| {
        let glyphs = layout
            .block()
            .glyphs()
            .zip(typewriter.reveal(count, Vec::new()));
        let mut clusters: Vec<_> = glyphs
            .filter(|each| each.1.opacity > 0.0)
            .map(|each| each.0.cluster)
            .collect();
        clusters.sort_unstable();
        clusters
    };
    assert_eq!(
        [shown(0.0), shown(1.0), shown(3.0)],
        [vec![], vec![0, 0], vec![0, 0, 3, 4, 7, 7]]
    );
    assert!(typewriter.reveal(5.0, Vec::new()).is_empty());
}
