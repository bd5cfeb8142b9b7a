//! Columns, and ruby in lines and columns.

use curvetext::glam::{Mat4, Vec2, Vec3};
use curvetext::kurbo::{Point, Rect};
use curvetext::{
    Align, Caret, Color, Draw, GlyphStyle, Layout, LayoutError, Layouter, Motion, Orientation,
    Style, Text, View, WritingMode,
};

use crate::support::text::{assert_near, lines_of, placed, sans, stops, world};
use crate::support::{difference, font, ink, lay_out, plain, render, single};

fn gothic(size_px: f32) -> Style {
    Style::new(&font("NotoSansCJK.otf"), size_px).line_height(1.5)
}

fn column(string: &str, style: &Style) -> Text {
    Text::new(string, style).writing_mode(WritingMode::VerticalRl)
}

/// HarfBuzz 15 gives these glyphs from top to bottom, each with an offset of (-0.5, -0.88) em.
#[test]
fn a_column_has_the_glyphs_and_places_that_harfbuzz_gives() {
    let layout = lay_out(&column("「東京、こーょ。」", &gothic(20.0)));
    assert_eq!(layout.bounds(), Rect::new(0.0, 0.0, 30.0, 180.0));
    for (number, ((id, x, y), wanted)) in (0..).zip(
        placed(&layout)
            .into_iter()
            .zip([37, 27, 22, 34, 45, 54, 51, 35, 38]),
    ) {
        assert_eq!(id.0, wanted);
        assert_near(x, 15.0 - 10.0);
        assert_near(y, 20.0 * f64::from(number) + 17.6);
    }
}

#[test]
fn latin_lies_on_its_side() {
    let style = sans(30.0).underline(true).highlight(Color::WHITE);
    let mixed = lay_out(&column("東a😀", &world(20.0)));
    let orientations: Vec<_> = mixed
        .block()
        .runs()
        .iter()
        .map(|run| run.orientation)
        .collect();
    assert_eq!(
        orientations,
        [
            Orientation::Upright,
            Orientation::Sideways,
            Orientation::Upright
        ]
    );

    let (turned, flat) = (lay_out(&column("Avid", &sans(30.0))), plain("Avid", 30.0));
    let turn = Mat4::from_translation(Vec3::X * single(flat.bounds().height()))
        * Mat4::from_rotation_z(std::f32::consts::FRAC_PI_2);
    assert!(
        difference(
            &render(50, 80, [Draw::text(&turned)]),
            &render(50, 80, [Draw::text(&flat).matrix(turn)])
        ) <= 2
    );

    // Rules run down the column, and go with their clusters.
    let lined = lay_out(&column("nnnn", &style));
    let [highlight, underline] = [0, 1].map(|rule| lined.block().rules()[rule].rect);
    assert_eq!(highlight, lined.bounds());
    assert!(underline.height() == highlight.height() && underline.x1 < highlight.center().x);
    let half: Vec<_> = [1.0, 1.0, 0.0, 0.0]
        .map(|opacity| GlyphStyle::default().opacity(opacity))
        .into();
    let typed = render(50, 80, [Draw::text(&lined).glyph_styles(&half)]);
    assert!(
        difference(
            &typed,
            &render(50, 80, [Draw::text(&lay_out(&column("nn", &style)))])
        ) <= 3
    );
}

#[test]
fn columns_wrap_align_and_take_carets_from_either_side() {
    for (mode, middles, next) in [
        (WritingMode::VerticalRl, [45.0, 15.0], Motion::Left),
        (WritingMode::VerticalLr, [15.0, 45.0], Motion::Right),
    ] {
        let text = Text::new("東京世界。永", &gothic(20.0))
            .writing_mode(mode)
            .height(85.0)
            .align(Align::End);
        assert_eq!(lines_of(&text), ["東京世", "界。永"]);
        let layout = lay_out(&text);
        for (line, middle) in layout.lines().iter().zip(middles) {
            assert_near(line.baseline, middle);
            assert_eq!(
                line.bounds,
                Rect::new(middle - 15.0, 25.0, middle + 15.0, 85.0)
            );
        }
        assert_near(placed(&layout)[3].1, middles[1] - 10.0);
        assert_eq!(
            layout.caret_rect(Caret::new(3)),
            Rect::new(middles[0] - 15.0, 45.0, middles[0] + 15.0, 45.0)
        );
        assert_eq!(
            layout.selection_rects(12..15),
            [Rect::new(middles[1] - 15.0, 45.0, middles[1] + 15.0, 65.0)]
        );
        assert_eq!(stops(&layout, 0, Motion::Down), [3, 6, 9, 12, 15, 18]);
        assert_eq!(layout.move_caret(Caret::new(3), next).index, 12);
        let draw = Draw::text(&layout).at(100.0, 0.0);
        let picked = View::new(200, 200)
            .pick(&draw, Vec2::new(100.0 + single(middles[1]), 63.0))
            .unwrap();
        assert_eq!(
            layout
                .hit_test(Point::new(picked.x.into(), picked.y.into()))
                .index,
            15
        );
    }
}

/// The box around the em squares of the glyphs of one size.
fn em_boxes(layout: &Layout, size_px: f32) -> Rect {
    let runs = layout
        .block()
        .runs()
        .iter()
        .filter(|run| run.size_px == size_px);
    let size = f64::from(size_px);
    let boxes = runs
        .flat_map(|run| &run.glyphs)
        .map(|g| Rect::from_origin_size((g.x.into(), f64::from(g.y) - 0.88 * size), (size, size)));
    boxes.reduce(|a, b| a.union(b)).unwrap()
}

#[test]
fn a_reading_is_centred_over_its_base_or_on_its_right() {
    for mode in [
        WritingMode::Horizontal,
        WritingMode::VerticalRl,
        WritingMode::VerticalLr,
    ] {
        for (reading, length) in [("とう", 40.0), ("とうきょうに", 60.0)] {
            let layout = lay_out(
                &Text::new("東京", &gothic(20.0))
                    .ruby(0..6, reading, &gothic(10.0))
                    .writing_mode(mode),
            );
            let (base, over, bounds) = (
                em_boxes(&layout, 20.0),
                em_boxes(&layout, 10.0),
                layout.bounds(),
            );
            let (along, gap, extent) = match mode {
                WritingMode::Horizontal => (
                    over.center().x - base.center().x,
                    base.y0 - over.y1,
                    bounds.width(),
                ),
                _ => (
                    over.center().y - base.center().y,
                    over.x0 - base.x1,
                    bounds.height(),
                ),
            };
            assert_near(along, 0.0);
            assert_near(extent, length);
            assert!(
                (-0.01..2.0).contains(&gap) && bounds.inflate(0.01, 0.01).contains_rect(over),
                "{mode:?}: {gap}"
            );
            // The reading shows when its base does.
            let first = [GlyphStyle::default(), GlyphStyle::default().opacity(0.0)];
            assert!(
                layout
                    .block()
                    .glyphs()
                    .skip(1)
                    .all(|glyph| glyph.cluster == 3)
            );
            assert!(ink(&render(70, 70, [Draw::text(&layout).glyph_styles(&first)])) > 0.0);
        }
    }
}

#[test]
fn no_line_wraps_inside_a_ruby_and_two_may_not_overlap() {
    let text = Text::new("世界東京", &gothic(20.0))
        .width(65.0)
        .ruby(6..12, "とう", &gothic(10.0));
    assert_eq!(lines_of(&text), ["世界", "東京"]);
    let overlapping = text.ruby(9..12, "う", &gothic(10.0));
    assert_eq!(
        Layouter::without_system_fonts()
            .layout(&overlapping)
            .unwrap_err(),
        LayoutError::BadRuby(9)
    );
}
