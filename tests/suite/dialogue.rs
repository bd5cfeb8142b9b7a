//! Pages, and the typewriter's clock.

use curvetext::{Layouter, Pace, Tag, Text, Typewriter, TypewriterClock};

use crate::support::lay_out;
use crate::support::text::{assert_near, sans, world};

fn clock(text: &Text, pace: Pace) -> TypewriterClock {
    TypewriterClock::new(&lay_out(text), &pace).unwrap()
}

fn names(events: &[Tag]) -> Vec<&str> {
    events.iter().map(|event| event.value.as_str()).collect()
}

#[test]
fn pages_fit_their_box_and_hold_every_byte_once() {
    let string = "one two three four five\u{C}six\n";
    let text = Text::new(string, &sans(20.0).line_height(1.0))
        .width(55.0)
        .tag(4..12, "mood", "calm")
        .tag(24..24, "event", "last");
    for text in [text.clone().height(45.0), text.clone().max_lines(2)] {
        let pages = Layouter::without_system_fonts().pages(&text).unwrap();
        let parts: Vec<String> = pages
            .iter()
            .map(|page| {
                page.lines()
                    .iter()
                    .map(|line| &string[line.range.clone()])
                    .collect()
            })
            .collect();
        assert_eq!(parts, ["one two ", "three four ", "five\u{C}", "six\n"]);
        let tags: Vec<_> = pages.iter().map(|page| names(page.tags())).collect();
        assert_eq!(tags, [vec!["calm"], vec!["calm"], vec![], vec!["last"]]);
        assert!(
            pages
                .iter()
                .all(|page| page.lines()[0].bounds.y0 == 0.0 && !page.is_truncated())
        );
    }
    assert_eq!(
        Layouter::without_system_fonts()
            .pages(&text.height(0.0))
            .unwrap()
            .len(),
        6
    );
}

#[test]
fn the_pace_counts_letters_and_not_ligatures() {
    let [joined, apart] =
        [1, 0].map(|value| Text::new("office", &sans(20.0).feature("liga", value)));
    assert!(lay_out(&joined).block().glyphs().count() < 6);
    for text in [joined, apart] {
        assert_near(clock(&text, Pace::new(10.0)).duration(), 0.6);
    }
}

#[test]
fn tags_pause_change_the_speed_and_raise_events() {
    let text = Text::new("abcdef", &sans(20.0))
        .tag(0..0, "event", "start")
        .tag(2..2, "event", "before")
        .tag(2..2, "pause", "5")
        .tag(2..2, "event", "after")
        .tag(2..4, "speed", "0.5")
        .tag(6..6, "event", "end");
    let mut clock = clock(&text, Pace::new(1.0));
    assert_near(clock.duration(), 13.0);
    assert_eq!(names(clock.advance(f32::NAN)), ["start"]);
    assert_eq!(names(clock.advance(6.0)), ["before"]);
    assert_eq!([1, 2].map(|byte| clock.opacity_at(byte)), [1.0, 0.0]);
    assert_eq!(names(clock.clone().skip()), ["after", "end"]);
    assert_eq!(names(clock.advance(2.0)), ["after"]);
    let styles = Typewriter::new(&lay_out(&text)).reveal_by(&clock, Vec::new());
    assert_eq!(
        styles.iter().map(|style| style.opacity).collect::<Vec<_>>(),
        [1.0, 1.0, 0.5, 0.0, 0.0, 0.0]
    );
    assert_eq!(names(clock.skip()), ["end"]);
    assert!(clock.is_finished() && clock.skip().is_empty());

    let bad = lay_out(&text.tag(0..0, "pause", "long"));
    assert!(
        TypewriterClock::new(&bad, &Pace::new(1.0))
            .unwrap_err()
            .to_string()
            .contains("pause")
    );
}

#[test]
fn punctuation_pauses_once_and_not_in_a_number_or_at_the_end() {
    for (string, pauses) in [
        ("Yes, 3.14 it is.", 1.0),
        ("\"No?!\" he said. Go", 2.0),
        ("はい。「いいえ」", 1.0),
        ("درد، درد", 1.0),
    ] {
        assert_near(
            clock(
                &Text::new(string, &world(20.0)),
                Pace::new(1e6).punctuation(1.0),
            )
            .duration(),
            pauses,
        );
    }
}
