//! The editor, and the log.

use curvetext::kurbo::{Point, Vec2};
use curvetext::{
    Anchor, Caret, Color, Direction, Edit, Editor, EditorOptions, Layouter, Log, LogPlace, Motion,
    Text,
};

use crate::support::lay_out;
use crate::support::text::{advance, assert_near, placed, sans, stops, world};

struct Field(Editor, Layouter);

impl Field {
    fn new(text: &str, options: impl FnOnce(EditorOptions) -> EditorOptions) -> Self {
        let mut layouter = Layouter::without_system_fonts();
        let editor = Editor::new(&mut layouter, options(EditorOptions::new(&world(20.0)))).unwrap();
        let mut field = Self(editor, layouter);
        field.after([Edit::Reset(text)]);
        field
    }

    /// The text after some edits, with its selection in brackets.
    fn after<'a>(&mut self, edits: impl IntoIterator<Item = Edit<'a>>) -> String {
        for edit in edits {
            self.0.apply(&mut self.1, edit).unwrap();
        }
        let (text, selection) = (self.0.text(), self.0.selection());
        format!(
            "{}[{}]{}",
            &text[..selection.start],
            &text[selection.clone()],
            &text[selection.end..]
        )
    }
}

fn keys(text: &str) -> impl Iterator<Item = Edit<'_>> {
    text.split_inclusive(|_| true).map(Edit::Insert)
}

#[test]
fn backspace_takes_the_last_letter_or_mark_and_delete_a_whole_cluster() {
    for (text, left) in [
        ("abc سلام", "abc سلا"),
        ("الله", "الل"),
        ("دَ", "د"),
        ("कि", "क"),
        ("a👩\u{200D}💻", "a"),
        ("a🇯🇵", "a"),
        ("1\u{FE0F}\u{20E3}", ""),
        ("a\n", "a"),
        ("", ""),
    ] {
        let mut field = Field::new(text, |options| options.multiline(true));
        assert_eq!(
            field.after([Edit::Delete(Motion::Previous)]),
            format!("{left}[]"),
            "{text}"
        );
    }
    let mut field = Field::new("دَر one two", |options| options);
    assert_eq!(
        field.after([Edit::Delete(Motion::PreviousWord)]),
        "دَر one []"
    );
    assert_eq!(
        field.after([Edit::Move(Motion::TextStart), Edit::Delete(Motion::Next)]),
        "[]ر one "
    );
    assert_eq!(
        field.after([
            Edit::Delete(Motion::NextWord),
            Edit::Delete(Motion::NextWord)
        ]),
        "[] "
    );
}

#[test]
fn up_and_down_keep_their_column_past_a_short_line() {
    let layout = lay_out(&Text::new("abcdefghij\nab\nabcdefghij", &sans(20.0)));
    assert_eq!(stops(&layout, 8, Motion::Down), [13, 22, 24]);
    let on_short = layout.move_caret(Caret::new(8), Motion::Down);
    let stepped = layout.move_caret(on_short, Motion::Left);
    assert_eq!(layout.move_caret(stepped, Motion::Down).index, 15);
}

#[test]
fn an_arrow_key_crosses_paragraphs_of_both_directions() {
    let layout = lay_out(&Text::new("ab\nدر\nc", &world(20.0)));
    assert_eq!(stops(&layout, 0, Motion::Right), [1, 2, 7, 5, 3, 8, 9]);
    assert_eq!(stops(&layout, 0, Motion::Next), [1, 2, 3, 5, 7, 8, 9]);
    assert_eq!(
        [Motion::LineStart, Motion::LineEnd].map(|motion| stops(&layout, 5, motion)),
        [[3], [7]]
    );
}

#[test]
fn keys_and_the_pointer_select() {
    let mut field = Field::new("one two three\nfour", |options| options.multiline(true));
    let at = |field: &Field, index| {
        field.0.layout().caret_rect(Caret::new(index)).center() + Vec2::new(1.0, 0.0)
    };
    assert_eq!(
        field.after([Edit::Press(at(&field, 5), 1), Edit::Drag(at(&field, 1))]),
        "o[ne t]wo three\nfour"
    );
    assert_eq!(field.0.selected_text(), Some("ne t"));
    assert_eq!(
        field
            .0
            .marks(Color::WHITE, Some(Color::BLACK))
            .rules()
            .len(),
        2
    );
    assert_eq!(
        field.after([Edit::Move(Motion::Right)]),
        "one t[]wo three\nfour"
    );
    assert_eq!(
        field.after([Edit::Extend(Motion::WordRight), Edit::Extend(Motion::Right)]),
        "one t[wo ]three\nfour"
    );
    assert_eq!(
        field.after([Edit::Drag(at(&field, 16))]),
        "one t[wo three\nfo]ur"
    );
    assert_eq!(
        field.after([Edit::Press(at(&field, 5), 2)]),
        "one [two] three\nfour"
    );
    assert_eq!(
        field.after([Edit::Drag(at(&field, 1))]),
        "[one two] three\nfour"
    );
    assert_eq!(
        field.after([Edit::Press(at(&field, 5), 3)]),
        "[one two three]\nfour"
    );
    assert_eq!(
        field.after([Edit::Select(0..usize::MAX), Edit::Insert("")]),
        "[]"
    );
}

#[test]
fn undo_goes_back_a_word_at_a_time_and_through_any_edits() {
    let mut field = Field::new("", |options| options);
    assert_eq!(field.after(keys("one two").chain([Edit::Undo])), "one []");
    assert_eq!(
        field.after([
            Edit::Redo,
            Edit::Delete(Motion::Previous),
            Edit::Delete(Motion::Previous),
            Edit::Undo
        ]),
        "one two[]"
    );

    let mut random = fastrand::Rng::with_seed(2);
    for _ in 0..60 {
        let mut field = Field::new("ab در", |options| options.multiline(true).width(60.0));
        let mut seen = vec![field.0.text().to_owned()];
        for _ in 0..40 {
            let motion = [
                Motion::Previous,
                Motion::Next,
                Motion::Left,
                Motion::PreviousWord,
                Motion::Up,
                Motion::LineEnd,
            ][random.usize(..6)];
            let typed = ["a", " ", "\u{301}", "س", "😀", "x\r\ny", ""][random.usize(..7)];
            let edits = [
                Edit::Insert(typed),
                Edit::Insert(typed),
                Edit::Delete(motion),
                Edit::Move(motion),
                Edit::Extend(motion),
                Edit::Compose(typed, Some(0..1)),
                Edit::Drag(Point::new(random.f64() * 60.0, 30.0)),
            ];
            field.after([edits[random.usize(..7)].clone()]);
            seen.push(field.0.text().to_owned());
        }
        let last = seen.last().unwrap().clone();
        for _ in 0..40 {
            field.after([Edit::Undo]);
            seen.truncate(
                1 + seen
                    .iter()
                    .rposition(|text| text == field.0.text())
                    .unwrap(),
            );
        }
        assert_eq!(field.0.text(), "ab در");
        field.after(std::iter::repeat_n(Edit::Redo, 40));
        assert_eq!(field.0.text(), last);
    }
}

#[test]
fn a_composition_shows_underlined_and_changes_nothing_until_it_is_committed() {
    let mut field = Field::new("ab", |options| options);
    assert_eq!(
        field.after([Edit::Move(Motion::Left), Edit::Compose("とう", Some(3..3))]),
        "a[]b"
    );
    assert_eq!(
        placed(field.0.layout()),
        placed(&lay_out(&Text::new("aとうb", &world(20.0))))
    );
    assert_near(field.0.layout().block().rules()[0].rect.width(), 40.0);
    assert_near(field.0.caret_rect().center().x, advance('a', 20.0) + 20.0);
    assert_eq!(
        field.after([Edit::Compose("", None), Edit::Insert("東")]),
        "a東[]b"
    );
    assert!(field.0.layout().block().rules().is_empty());
}

#[test]
fn a_mask_a_limit_and_one_line_hold() {
    let mut secret = Field::new("a é\u{301}😀", |options| options.mask('•'));
    assert_eq!(
        placed(secret.0.layout()),
        placed(&lay_out(&Text::new("••••", &world(20.0))))
    );
    assert_eq!(
        secret.after([
            Edit::Move(Motion::Left),
            Edit::Delete(Motion::Previous),
            Edit::Extend(Motion::WordLeft)
        ]),
        "[a ]😀"
    );
    assert_eq!(secret.0.selected_text(), None);

    let mut short = Field::new("a\r\nb", |options| options.max_length(5));
    assert_eq!(
        short.after([
            Edit::Insert("👩\u{200D}💻xyz"),
            Edit::Insert("q"),
            Edit::Insert("\u{301}")
        ]),
        "a b👩\u{200D}💻x\u{301}[]"
    );
}

#[test]
fn the_caret_is_scrolled_into_the_box() {
    for (text, is_multiline) in [
        ("word ".repeat(30), false),
        ("كلمة ".repeat(30), false),
        ("word ".repeat(30), true),
    ] {
        let mut field = Field::new(&text, |options| {
            options.width(100.0).height(60.0).multiline(is_multiline)
        });
        assert!(field.0.scroll().length() > 100.0);
        for motion in [
            Motion::TextEnd,
            Motion::PreviousWord,
            Motion::TextStart,
            Motion::NextWord,
        ] {
            field.after([Edit::Move(motion)]);
            let caret = field.0.caret_rect();
            assert!(
                caret.x0 > -1.0 && caret.x1 < 101.0 && caret.y0 >= 0.0 && caret.y1 <= 60.01,
                "{motion:?}: {caret}"
            );
        }
        assert!(field.0.scroll().length() < 1.0);
    }
}

#[test]
fn a_log_shows_what_one_long_text_would_and_keeps_its_layouts() {
    let (mut layouter, mut log) = (Layouter::without_system_fonts(), Log::new());
    let lines: Vec<_> = (0..2_000)
        .map(|number| format!("{number} {}", "word ".repeat(number % 9)))
        .collect();
    for line in &lines {
        log.push(
            &mut layouter,
            Text::new(line, &sans(10.0))
                .width(90.0)
                .anchor(Anchor::LEFT),
        )
        .unwrap();
    }
    log.keep_last(1_500);
    let whole = lay_out(&Text::new(lines[500..].join("\n"), &sans(10.0)).width(90.0));
    assert_near(log.height(), whole.bounds().height());

    let mut frame = |log: &mut Log, top: f64| {
        let shown = log.visible(&mut layouter, top..top + 100.0).unwrap();
        shown
            .map(|(y, layout)| (y, layout.clone()))
            .collect::<Vec<_>>()
    };
    let (first, second) = (frame(&mut log, 9_000.0), frame(&mut log, 9_001.0));
    assert!((3..10).contains(&first.len()));
    assert_eq!(
        first[1].1.block(),
        second
            .iter()
            .find(|entry| entry.0 > first[1].0 - 1.5)
            .unwrap()
            .1
            .block()
    );
    let glyphs = first.iter().flat_map(|(y, layout)| {
        layout
            .block()
            .glyphs()
            .map(move |glyph| (glyph.id, glyph.x, glyph.y + y))
    });
    let in_window = |glyph: &(_, f32, f32)| (0.0..100.0).contains(&glyph.2);
    let wanted: Vec<_> = placed(&whole)
        .into_iter()
        .map(|(id, x, y)| (id, x, y - 9_000.0))
        .filter(in_window)
        .collect();
    let got: Vec<_> = glyphs.filter(in_window).collect();
    assert_eq!(got.len(), wanted.len());
    assert!(
        got.iter()
            .zip(wanted)
            .all(|(a, b)| (a.0, a.1) == (b.0, b.1) && (a.2 - b.2).abs() < 0.01)
    );

    log.set_width(&mut Layouter::without_system_fonts(), 900.0)
        .unwrap();
    assert_near(log.height(), 1_500.0 * whole.lines()[0].bounds.height());
}

#[test]
fn an_edited_layout_is_the_one_that_a_fresh_text_gets() {
    let strings = [
        "a",
        "word ",
        "\n",
        "\n\n",
        "درد ",
        "कि",
        "\u{93F}",
        "東京",
        "\t",
        "12",
        "fi",
        "👍🏽",
        "one\nدر\n3",
        "(",
        "",
    ];
    let motions = [
        Motion::Previous,
        Motion::Next,
        Motion::Up,
        Motion::Down,
        Motion::PreviousWord,
        Motion::Left,
    ];
    let mut random = fastrand::Rng::with_seed(26);
    for align in [
        curvetext::Align::Start,
        curvetext::Align::Justify,
        curvetext::Align::Center,
    ] {
        let mut field = Field::new("", |options| {
            options.multiline(true).width(90.0).align(align)
        });
        for _ in 0..200 {
            let at = random.usize(..=field.0.text().len());
            field.after([match random.u8(..10) {
                0 => Edit::Select(at..at + random.usize(..40)),
                1 => Edit::Move(random.choice(motions).unwrap()),
                2 | 3 => Edit::Delete(random.choice(motions).unwrap()),
                4 => Edit::Undo,
                _ => Edit::Insert(random.choice(strings).unwrap()),
            }]);
            let (string, edited) = (field.0.text(), field.0.layout());
            let fresh = lay_out(&Text::new(string, &world(20.0)).width(90.0).align(align));
            let ranges = |layout: &curvetext::Layout| {
                layout
                    .lines()
                    .iter()
                    .map(|line| line.range.clone())
                    .collect::<Vec<_>>()
            };
            assert_eq!(ranges(edited), ranges(&fresh), "{string:?}");
            assert_eq!(
                edited.block().runs().len(),
                fresh.block().runs().len(),
                "{string:?}"
            );
            assert_eq!(placed(edited).len(), placed(&fresh).len(), "{string:?}");
            for (a, b) in edited.block().glyphs().zip(fresh.block().glyphs()) {
                assert!(
                    (a.id, a.cluster) == (b.id, b.cluster) && (a.x - b.x).hypot(a.y - b.y) < 0.01,
                    "{string:?}"
                );
            }
            let caret = Caret::new(field.0.selection().end);
            assert!(
                edited
                    .caret_rect(caret)
                    .origin()
                    .distance(fresh.caret_rect(caret).origin())
                    < 0.01,
                "{string:?}"
            );
            assert_eq!(
                stops(edited, 0, Motion::Right),
                stops(&fresh, 0, Motion::Right),
                "{string:?}"
            );
        }
    }
}

#[test]
fn odd_input_loses_nothing_and_tells_nothing() {
    let any = |options| options;
    assert_eq!(
        Field::new("ab", any).after([Edit::Select(0..2), Edit::Insert("\u{1b}")]),
        "[ab]"
    );
    assert_eq!(
        Field::new("ि", any).after([Edit::Select(0..0), Edit::Insert("क"), Edit::Insert("x")]),
        "किx[]"
    );
    assert_eq!(
        Field::new("", |options| options.mask('*')).after(keys("a bc d").chain([Edit::Undo])),
        "[]"
    );

    let mut field = Field::new("", |options| options.max_length(80));
    field.after([Edit::Insert(&format!("ok a{}", "\u{301}".repeat(20_000)))]);
    assert_eq!((field.0.text(), field.0.was_cut()), ("ok ", true));
    field.after(keys("x"));
    assert!(!field.0.was_cut());

    let hebrew = Field::new("", |options| {
        options.width(100.0).direction(Direction::RightToLeft)
    });
    assert_near(hebrew.0.caret_rect().center().x, 100.0);
}

#[test]
fn a_readers_place_in_a_log_outlasts_a_new_width_and_dropped_entries() {
    let (mut log, mut layouter) = (Log::new(), Layouter::without_system_fonts());
    let entry = |number: usize| {
        Text::new(
            format!("entry {number}{}", " la".repeat(number % 7)),
            &sans(20.0).line_height(1.0),
        )
    };
    for number in 0..200 {
        log.push(&mut layouter, entry(number).width(400.0)).unwrap();
    }
    let place = log.place_at(2_000.001);
    log.keep_last(150);
    log.rewrap(100.0).unwrap();
    let (y, first) = log
        .visible_at(&mut layouter, place, 100.0)
        .unwrap()
        .next()
        .unwrap();
    assert_near(y, 0.0);
    assert_eq!(placed(first), placed(&lay_out(&entry(100).width(100.0))));
    // Only the entries that came into view have been wrapped.
    assert!(
        (3_020.0..3_200.0).contains(&log.height()),
        "{}",
        log.height()
    );
    let (y, last) = log
        .visible_at(&mut layouter, LogPlace::END, 100.0)
        .unwrap()
        .last()
        .unwrap();
    assert_near(f64::from(y) + last.bounds().height(), 100.0);
}
