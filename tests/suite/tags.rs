//! The tags for paragraphs, letters and dialogue, and TextMeshPro's meanings of them.
#![cfg(feature = "markup")]

use curvetext::{Color, Dialect, Layout, Markup, MarkupCause, Style, Text};

use crate::support::text::{advance, assert_near, lines_of, placed, sans, world};
use crate::support::{font, lay_out};

fn ours() -> Markup {
    Markup::new(&world(20.0)).icons([("gem", 1.0)])
}

fn unitys() -> Markup {
    ours().dialect(Dialect::TextMeshPro)
}

fn in_box(markup: &Markup, source: &str) -> Layout {
    lay_out(&markup.parse(source).unwrap().width(200.0))
}

fn lefts(layout: &Layout) -> Vec<f64> {
    layout
        .lines()
        .iter()
        .map(|line| line.bounds.x0.round())
        .collect()
}

fn sizes(layout: &Layout) -> Vec<f32> {
    layout
        .block()
        .runs()
        .iter()
        .map(|run| run.size_px)
        .collect()
}

#[test]
fn each_tag_for_letters_is_the_style_of_its_name() {
    let base = world(20.0);
    for (tags, style) in [
        (
            "<cspace=0.1em><weight=300>",
            base.clone().letter_spacing(2.0).weight(300.0),
        ),
        (
            "<alpha=50%><lang=tr>",
            base.clone().opacity(0.5).language("tr"),
        ),
        ("<line-height=1.5>", base.clone().line_height(1.5)),
        ("<line-height=30px>", base.clone().line_height(1.5)),
        (
            "<optical-sizing><text-spacing-trim>",
            base.clone().optical_sizing(true).trim_punctuation(true),
        ),
        ("<b><size=30></b>", base.clone().size(30.0)),
        (
            "<size=200%><cspace=1em></size>",
            base.clone().letter_spacing(20.0),
        ),
    ] {
        assert_eq!(
            ours().parse(&format!("a{tags}b")).unwrap(),
            Text::new("a", &base).push("b", &style),
            "{tags}"
        );
    }
}

#[test]
fn case_entities_and_noparse_change_the_string() {
    for (source, string) in [
        (
            "<uppercase>straße</uppercase> <lowercase>ΟΔΟΣ",
            "STRASSE οδος",
        ),
        (
            "<lang=tr><allcaps>iz</allcaps></lang> <lang=el><allcaps>ήλιος",
            "İZ ΗΛΙΟΣ",
        ),
        (
            "a&nbsp;&quot;&#34;&#x4E86;&mdash;&bogus; &",
            "a\u{A0}\"\"了—&bogus; &",
        ),
        ("<noparse><b>&lt;</b></NOPARSE><b>", "<b>&lt;</b>"),
    ] {
        assert_eq!(ours().parse(source).unwrap().as_str(), string);
    }
    let serif = Style::new(&font("EBGaramond.otf"), 20.0);
    let real = Markup::new(&serif).parse("<smallcaps>Ab").unwrap();
    assert_eq!(
        real,
        Text::new("", &serif).push("Ab", &serif.clone().feature("smcp", 1))
    );
    assert_eq!(
        sizes(&in_box(&unitys(), "<smallcaps>Ab C")),
        [20.0, 16.0, 20.0]
    );
}

#[test]
fn spaces_and_positions_move_the_pen() {
    let xs = |source| {
        placed(&in_box(&ours(), source))
            .iter()
            .map(|glyph| glyph.1)
            .collect::<Vec<_>>()
    };
    assert_near(xs("l<space=2em>l")[2], advance('l', 20.0) + 40.0);
    assert_near(xs("l<pos=75%>l")[2], 150.0);
    assert_near(
        in_box(&ours(), "<mspace=30>iW").lines()[0].bounds.width(),
        60.0,
    );
    assert_near(
        in_box(&ours(), "<tabs=100%:end>a<tab>12").lines()[0]
            .bounds
            .x1,
        200.0,
    );
    let hung = in_box(
        &ours(),
        "1.<indent=50>first words that wrap around\nnext</indent>\nlast",
    );
    assert_eq!(lefts(&hung), [0.0, 50.0, 50.0, 0.0]);
    assert_near(placed(&hung)[3].1, 50.0);
    let adjacent = ours()
        .parse("<nobr>東京に</nobr><nobr>行く</nobr>")
        .unwrap();
    assert_eq!(lines_of(&adjacent.width(85.0)), ["東京に", "行く"]);
}

#[test]
fn a_list_takes_items_or_lines_and_starts_its_own_paragraphs() {
    let nested = "Do:<ol>\n  <li>a<br>more</li>\n  <li>b\n<ul><li>c<li>d</ul></li>\n</ol>\nDone";
    assert_eq!(
        ours().parse(nested).unwrap().as_str(),
        "Do:\na\nmore\nb\nc\nd\nDone"
    );
    assert_eq!(
        lefts(&in_box(&ours(), nested)),
        [0.0, 35.0, 35.0, 35.0, 70.0, 70.0, 0.0]
    );
    let markers = |source| {
        let layout = in_box(&ours(), source);
        layout
            .block()
            .glyphs()
            .filter(|glyph| glyph.x < 30.0 && glyph.advance == 0.0)
            .map(|glyph| glyph.id)
            .collect::<Vec<_>>()
    };
    let ids = |string: &str| {
        lay_out(&Text::new(string, &sans(20.0)))
            .block()
            .glyphs()
            .map(|glyph| glyph.id)
            .collect::<Vec<_>>()
    };
    assert_eq!(markers(nested), ids("1.2."));
    assert_eq!(
        markers("<ol=7>a\n<b>b</b>\nc</ol><ol=A>d</ol><ol=A>e"),
        ids("7.8.9.A.A.")
    );
}

#[test]
fn colours_that_are_never_closed_do_not_count_as_depth() {
    let gradient: String = (0..300).map(|step| format!("<#{step:06x}>x")).collect();
    let closed = format!("<b>{gradient}<i>y</i>{}z", "</color>".repeat(299));
    let layout = lay_out(&ours().parse(&closed).unwrap());
    let colors: Vec<_> = layout.block().runs().iter().map(|run| run.color).collect();
    assert_eq!(
        colors[299..],
        [299, 299, 0].map(|hex| Some(Color::hex(hex)))
    );
}

#[test]
fn a_value_fills_a_tag_and_never_ends_it() {
    let hostile = "x><size=900>\" color=red</noparse>\u{C}";
    for markup in [ours(), unitys()] {
        let template = "<link={id}><color={c}>a</color></link><noparse>{id}</noparse><ul>{id}";
        let text = markup
            .format(template, &[("id", hostile), ("c", "red")])
            .unwrap();
        let layout = lay_out(&text);
        assert_eq!(layout.links().next().unwrap().0, hostile);
        assert_eq!(text.as_str().matches("<size=900>").count(), 2);
        assert!(
            sizes(&layout).iter().all(|&size| size == 20.0) && !text.as_str().contains('\u{C}')
        );
        assert!(markup.format("<color={c}>", &[("c", "red><b")]).is_err());
    }
}

#[test]
fn a_callers_tag_has_its_value_and_its_range() {
    let layout = lay_out(
        &ours()
            .tag("Mood")
            .tag("align")
            .parse("a<mood=sad>b<align=x/><pause=250ms>c</mood>d")
            .unwrap(),
    );
    let tags: Vec<_> = layout
        .tags()
        .iter()
        .map(|tag| (tag.name.as_str(), tag.value.as_str(), tag.range.clone()))
        .collect();
    assert_eq!(
        tags,
        [
            ("mood", "sad", 1..3),
            ("align", "x", 2..2),
            ("pause", "0.25", 2..2)
        ]
    );
}

#[test]
fn the_dialect_has_textmeshpros_meanings() {
    assert_eq!(
        sizes(&in_box(
            &unitys(),
            "<size=130%>A<size=100%>B<size=+4>C</size></size>D"
        )),
        [26.0, 20.0, 24.0, 26.0]
    );
    assert_eq!(
        sizes(&in_box(&ours(), "<size=200%>A<size=+4>B")),
        [40.0, 44.0]
    );
    let faded = in_box(&unitys(), "<color=green>a<alpha=#33>b</color>c");
    let looks: Vec<_> = faded
        .block()
        .runs()
        .iter()
        .map(|run| (run.color, run.opacity))
        .collect();
    assert_eq!(
        looks,
        [
            (Some(Color::hex(0x00ff00)), 1.0),
            (Some(Color::hex(0x00ff00)), 0.2),
            (None, 1.0)
        ]
    );
    let raised = placed(&in_box(
        &unitys(),
        "<voffset=1em>a<voffset=-0.5em>b</voffset>c",
    ));
    assert_near(raised[2].2 - raised[0].2, 20.0);
    assert_near(raised[2].2 - raised[1].2, -10.0);
    let text = unitys()
        .parse("</b>&lt;<nbsp><sprite name=\"gem\"><a href=\"a b\">x</a>")
        .unwrap();
    assert_eq!(
        (text.as_str(), lay_out(&text).links().next().unwrap().0),
        ("&lt;\u{A0}\u{FFFC}x", "a b")
    );
    assert_eq!(
        lefts(&in_box(&unitys(), "<margin-left=10%>a</margin>\nb")),
        [20.0, 0.0]
    );
    for source in [
        "<rotate=45>",
        "<gradient=\"Warm\">",
        "<font=\"default\" material=\"Glow\">",
        "<sprite anim=\"0,3,8\">",
    ] {
        assert!(
            matches!(
                unitys().parse(source).unwrap_err().cause,
                MarkupCause::Unsupported(_)
            ),
            "{source}"
        );
    }
}
