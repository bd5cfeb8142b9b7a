//! Carets, hit testing and selections.

use curvetext::kurbo::Point;
use curvetext::{Caret, Direction, Motion, Text};

use crate::support::text::{assert_near, placed, sans, stops};
use crate::support::{font, lay_out};

#[test]
fn carets_step_over_whole_graphemes() {
    let text = "ax\u{301}\u{323}👩\u{200D}💻fi\r\nb";
    let layout = lay_out(&Text::new(
        text,
        &sans(20.0).fallback(&font("NotoColorEmoji.ttf")),
    ));
    let steps = std::iter::successors(Some(Caret::new(0)), |&caret| {
        Some(layout.move_caret(caret, Motion::Right)).filter(|next| next.index != caret.index)
    });
    let boundaries = [0, 1, 6, 17, 18, 19, 21, 22];
    assert_eq!(
        steps.map(|caret| caret.index).collect::<Vec<_>>(),
        boundaries
    );
    assert!((0..200).all(|x| {
        boundaries.contains(&layout.hit_test(Point::new(f64::from(x) / 2.0, 10.0)).index)
    }));
    assert_near(
        layout.caret_rect(Caret::new(1)).x0,
        placed(&layout)[1].1.into(),
    );
    assert_eq!(layout.move_caret(Caret::new(0), Motion::Down).index, 21);
}

#[test]
fn keys_stop_once_at_each_place_across_wraps_and_directions() {
    let style = sans(20.0).fallback(&font("NotoSansArabic.ttf"));
    let wrapped = lay_out(&Text::new("ab cd\n\ne", &style).width(35.0));
    assert_eq!(wrapped.lines().len(), 4);
    assert_eq!(stops(&wrapped, 0, Motion::Right), [1, 2, 3, 4, 5, 6, 7, 8]);
    assert_eq!(stops(&wrapped, 8, Motion::Left), [7, 6, 5, 4, 3, 2, 1, 0]);
    assert_eq!(stops(&wrapped, 0, Motion::Down), [3, 6, 7, 8]);
    assert_eq!(stops(&wrapped, 7, Motion::Up), [6, 3, 0]);
    assert_eq!(stops(&wrapped, 4, Motion::LineStart), [3]);
    assert_eq!(stops(&wrapped, 4, Motion::LineEnd), [5]);
    let at_wrap = wrapped.move_caret(Caret::new(2), Motion::Right);
    assert_eq!(
        wrapped.caret_rect(at_wrap).origin(),
        wrapped.lines()[1].bounds.origin()
    );

    let words = lay_out(&Text::new("one  two, it's\nend ", &style));
    assert_eq!(stops(&words, 0, Motion::WordRight), [3, 8, 9, 14, 18, 19]);
    assert_eq!(stops(&words, 19, Motion::WordLeft), [15, 10, 8, 5, 0]);

    // The Arabic word is met at its end, and left at its start.
    let mixed = lay_out(&Text::new("a درد b", &style));
    assert_eq!(stops(&mixed, 0, Motion::Right), [1, 2, 6, 4, 2, 9, 10]);
    let arabic = lay_out(&Text::new("در\nدر د", &style));
    assert_eq!(stops(&arabic, 0, Motion::Left), [2, 4, 5, 7, 9, 10, 12]);
    assert_eq!(stops(&arabic, 0, Motion::WordLeft), [4, 9, 12]);
}

#[test]
fn a_selection_covers_a_whole_tab_and_shows_a_line_end() {
    let layout = lay_out(&Text::new("a\tb\n\nc", &sans(20.0)));
    let b = layout
        .block()
        .glyphs()
        .find(|glyph| glyph.cluster == 2)
        .unwrap();
    assert_near(layout.selection_rects(1..2)[0].x1, b.x.into());
    let rects = layout.selection_rects(0..6);
    assert_eq!(rects.len(), 3);
    assert!(rects[1].width() > 1.0);
    assert!(layout.selection_rects(2..2).is_empty());
}

#[test]
fn selections_and_hits_follow_the_direction() {
    let style = sans(20.0).fallback(&font("NotoSansArabic.ttf"));
    let layout = lay_out(&Text::new("ab درد cd", &style));
    let x_of = |cluster| {
        f64::from(
            layout
                .block()
                .glyphs()
                .find(|glyph| glyph.cluster == cluster)
                .unwrap()
                .x,
        )
    };
    // "b", the space and the first Arabic letter, which is the rightmost.
    let rects = layout.selection_rects(1..5);
    assert_eq!(rects.len(), 2);
    assert_near(rects[0].x0, x_of(1));
    assert_near(rects[1].x0, x_of(3));
    assert_eq!(layout.hit_test(Point::new(x_of(3) + 0.5, 10.0)).index, 5);
    assert!(
        placed(&lay_out(
            &Text::new("ab", &style)
                .width(200.0)
                .direction(Direction::RightToLeft)
        ))[0]
            .1
            > 150.0
    );
}
