//! Seeded random mixtures of features, held to what must be true of any of them.

use curvetext::curves::{FillRule, Path};
use curvetext::glam::Vec2;
use curvetext::kurbo::{Join, Point, Rect};
use curvetext::{
    Align, Atlas, Budget, Caret, Color, Direction, Draw, GlyphStyle, Layouter, Line, Mode, Motion,
    Paint, Palette, Renderer, Shadow, Shape, Style, Surface, Target, Text, View, default_font,
    wgpu,
};

use crate::support::game::settle;
use crate::support::{Canvas, difference, fixture, font, gpu, homography, ink, lay_out, render};

fn any<T: Clone>(rng: &mut fastrand::Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())].clone()
}

fn random_text(rng: &mut fastrand::Rng, styles: &[Style]) -> Text {
    const PIECES: [&str; 26] = [
        "a",
        "office",
        "W",
        " ",
        " ",
        "  ",
        "\n",
        "\r",
        "\r\n",
        "\t",
        "\u{7}",
        "\u{301}",
        "\u{AD}",
        "\u{200D}",
        "\u{202E}",
        "\u{2067}",
        "\u{2029}",
        "\u{FEFF}",
        "\u{FE0F}",
        "سلام",
        "क्षि",
        "12",
        "👍🏽",
        "🇯",
        "龍",
        "\0",
    ];
    let mut text = Text::new("", &any(rng, styles));
    for _ in 0..rng.usize(0..14) {
        text = text.push(any(rng, &PIECES), &any(rng, styles));
        if rng.u8(..12) == 0 {
            let end = text.as_str().len();
            text = text.inline_box(end, any(rng, &[0.0, 15.0, 200.0]), 12.0);
        }
    }
    if rng.bool() {
        text = text.width(any(rng, &[0.0, 30.0, 120.0]));
    }
    if rng.u8(..4) == 0 {
        text = text.height(any(rng, &[0.0, 50.0])).shrink_to_fit(0.5);
    }
    text.align(any(rng, &[Align::Start, Align::Center, Align::Justify]))
        .direction(any(
            rng,
            &[
                Direction::Auto,
                Direction::LeftToRight,
                Direction::RightToLeft,
            ],
        ))
        .wrap(rng.u8(..5) > 0)
}

#[test]
fn any_text_has_finite_places_and_indices_between_its_characters() {
    use Motion::{Down, Left, LineEnd, LineStart, Right, Up, WordLeft, WordRight};
    let fallbacks = [
        "NotoSansArabic.ttf",
        "NotoSansDevanagari.ttf",
        "NotoColorEmoji.ttf",
    ]
    .map(font);
    let base = fallbacks
        .iter()
        .fold(Style::new(&default_font(), 16.0), Style::fallback);
    let styles = [
        base.clone(),
        base.clone().size(30.0).underline(true),
        base.weight(700.0).letter_spacing(2.0),
    ];
    let mut layouter = Layouter::without_system_fonts();
    for seed in 0..3_000 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let most = any(&mut rng, &[1, 2, 1_000]);
        let text = random_text(&mut rng, &styles).max_lines(most);
        let (string, layout) = (text.as_str(), layouter.layout(&text).unwrap());
        let is_index = |index: usize| string.is_char_boundary(index);
        let name = format!("seed {seed}: {string:?}");
        assert!((1..=most).contains(&layout.lines().len()), "{name}");
        assert!(
            layout
                .lines()
                .iter()
                .all(|line| string.get(line.range.clone()).is_some()),
            "{name}"
        );
        assert!(
            layout
                .block()
                .glyphs()
                .all(|glyph| (glyph.x + glyph.y).is_finite() && is_index(glyph.cluster)),
            "{name}"
        );
        // The arrow keys come to an end.
        for motion in [Left, Right, WordLeft, WordRight] {
            let next = |&caret: &Caret| {
                Some(layout.move_caret(caret, motion)).filter(|&next| next != caret)
            };
            let steps = std::iter::successors(Some(Caret::new(0)), next)
                .take(1_000)
                .count();
            assert!(steps <= 2 * string.len() + 2, "{name}");
        }
        let hit = layout.hit_test(Point::new(
            200.0 * rng.f64() - 20.0,
            80.0 * rng.f64() - 10.0,
        ));
        for mut caret in [hit, Caret::new(rng.usize(..string.len() + 3))] {
            for _ in 0..6 {
                // A caret is within a line, and a click on it leaves it where it shows.
                let rect = layout.caret_rect(caret);
                let is_in = |line: &Line| line.bounds.inflate(0.01, 0.01).contains_rect(rect);
                assert!(layout.lines().iter().any(is_in), "{name}");
                let clicked = layout.caret_rect(layout.hit_test(rect.center()));
                assert!(clicked.center().distance(rect.center()) < 0.01, "{name}");
                caret = layout.move_caret(
                    caret,
                    any(
                        &mut rng,
                        &[
                            Left, Right, WordLeft, WordRight, Up, Down, LineStart, LineEnd,
                        ],
                    ),
                );
                assert!(is_index(caret.index) && is_index(hit.index), "{name}");
                assert!(
                    layout
                        .selection_rects(hit.index..caret.index)
                        .iter()
                        .all(Rect::is_finite),
                    "{name}"
                );
            }
        }
    }
}

/// One choice for each thing that a draw can vary, where 0 is the plain one.
type Choices = [usize; 12];

struct Props {
    texts: [curvetext::Layout; 2],
    shape: Shape,
    paints: [Paint; 2],
    surface: Surface,
    styles: [Vec<GlyphStyle>; 2],
    palette: Palette,
}

impl Props {
    fn new() -> Self {
        let style = Style::new(&font("Inter.ttf"), 30.0);
        let emoji = |font| style.clone().fallback(&font);
        let stops = [(0.0, Color::hex(0xff0000)), (1.0, Color::hex(0x0000ff))];
        let path = Path::from_svg("M0,0 C90,0 0,50 70,40 A30,20 0 0 1 0,30 Z").unwrap();
        Self {
            texts: [
                lay_out(&Text::new("Ag🔥", &emoji(font("NotoColorEmoji.ttf"))).push(
                    "y",
                    &style.clone().color(Color::hex(0x00a000)).underline(true),
                )),
                lay_out(&Text::new(
                    "8😀&",
                    &emoji(fixture("NotoEmojiBitmap.ttf")).italic(true),
                )),
            ],
            shape: Shape::new([curvetext::ShapeLayer::fill(path, FillRule::EvenOdd)]).unwrap(),
            paints: [
                Paint::linear(Vec2::ZERO, Vec2::X, stops),
                Paint::radial(Vec2::splat(0.5), 0.5, stops).per_glyph(true),
            ],
            surface: Surface::cylinder(90.0),
            styles: [0.3, -0.6]
                .map(|angle| vec![GlyphStyle::default().rotation(angle).opacity(0.7); 2]),
            palette: Palette::new(0).entry(3, Color::WHITE),
        }
    }

    fn draw(&self, choices: Choices) -> Draw<'_> {
        let [
            content,
            size,
            place,
            color,
            opacity,
            outline,
            shadow,
            paint,
            clip,
            surface,
            styles,
            palette,
        ] = choices;
        let ([scale, x], grey) = (
            [[1.0, 1.6, 4.0][size], [10.0, 10.4, -30.0][place]],
            Color::hex(0x808080),
        );
        let mut draw = self
            .texts
            .get(content)
            .map_or(Draw::shape(&self.shape), Draw::text)
            .matrix(homography([
                scale,
                0.0,
                x,
                0.0,
                scale,
                10.0,
                [0.0, 0.0, 0.004][place],
                0.0,
                1.0,
            ]))
            .color([Color::BLACK, grey.with_alpha(0.5), Color::TRANSPARENT][color])
            .opacity([1.0, 1.0, 0.5][opacity]);
        if outline > 0 {
            draw = draw
                .outline(2.0, Color::hex(0xffc000))
                .outline_join([Join::Round, Join::Miter][outline - 1]);
        }
        if shadow > 0 {
            draw = draw.shadow(Shadow::new(3.0, 3.0, grey).blur([0.0, 4.0][shadow - 1]));
        }
        if paint > 0 {
            draw = draw.paint(&self.paints[paint - 1]);
        }
        if styles > 0 {
            draw = draw.glyph_styles(&self.styles[styles - 1]);
        }
        let rect = Rect::new(5.5, 5.5, 70.0, 90.0);
        draw = [
            draw.clone(),
            draw.clone().clip_screen(rect),
            draw.clip_plane(rect),
        ][clip]
            .clone();
        draw = if surface == 2 {
            draw.surface(&self.surface)
        } else {
            draw
        };
        if palette == 2 {
            draw.palette(&self.palette)
        } else {
            draw
        }
    }
}

#[test]
fn a_renderer_that_remembers_draws_what_a_new_one_does() {
    let (props, mut rng) = (Props::new(), fastrand::Rng::with_seed(3));
    let (view, target) = (
        View::new(160, 160),
        Target::new(wgpu::TextureFormat::Rgba8Unorm),
    );
    let mut atlas = Atlas::with_budget(gpu().0, gpu().1, Budget::new(20_000, 50_000));
    let (mut renderer, mut list) = (Renderer::new(&atlas, target), [Choices::default(); 2]);
    for frame in 0..80 {
        // One change at a time leaves the most to go stale.
        list[rng.usize(..2)][rng.usize(..12)] = rng.usize(..3);
        list.rotate_left(usize::from(frame % 7 == 0));
        let draws = list.map(|choices| props.draw(choices));
        renderer.prepare(&mut atlas, &view, draws.clone()).unwrap();
        let moving = Canvas::new(160, 160).draw(&[&renderer]);
        let mut new = Renderer::new(&atlas, target);
        settle(&mut renderer, &mut atlas, &view, &draws);
        settle(&mut new, &mut atlas, &view, &draws);
        let [kept, fresh] =
            [&renderer, &new].map(|renderer| Canvas::new(160, 160).draw(&[renderer]));
        assert!(
            difference(&kept, &fresh) <= 2,
            "frame {frame}: {list:?} {}",
            difference(&kept, &fresh)
        );
        let changed = moving
            .pixels
            .iter()
            .zip(&fresh.pixels)
            .filter(|(a, b)| a[3].abs_diff(b[3]) > 48);
        assert!(
            changed.count() <= 20,
            "frame {frame}, while it changes: {list:?}"
        );
        let meshes = ink(&render(160, 160, draws.map(|draw| draw.mode(Mode::Mesh))));
        assert!(
            (ink(&kept) - meshes).abs() <= 2.0 + 0.02 * meshes,
            "frame {frame}: {list:?} {} {meshes}",
            ink(&kept)
        );
    }
}
