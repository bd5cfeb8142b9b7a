//! Ink is the exact area, where pictures abut and where contours overlap.

use curvetext::curves::{FillRule, Path};
use curvetext::glam::{Mat4, Vec3};
use curvetext::kurbo::{BezPath, Rect, Shape as _, Stroke};
use curvetext::{
    Atlas, Color, Draw, EdgeWeight, Glyph, GlyphBlock, GlyphId, GlyphRun, Image, Mode, Renderer,
    Shadow, Shape, ShapeLayer, Style, Target, Text, View, wgpu,
};

use crate::support::text::sans;
use crate::support::{
    Canvas, alphas, assert_color, font, gpu, ink, lay_out, pixel, render, sfnt, whole,
};

/// Three rows of five squares that fill their cells and reach `overlap` units into the next.
fn blocks(overlap: i32, size_px: f32) -> GlyphBlock {
    let font = sfnt::font(
        &[sfnt::rectangle(0, -200, 1000 + overlap, 800 + overlap)],
        &[],
    );
    let cell = |n: u8| {
        Glyph::new(
            GlyphId(1),
            f32::from(n % 5) * size_px,
            (f32::from(n / 5) + 0.8) * size_px,
        )
    };
    GlyphBlock::from_runs(vec![GlyphRun::new(
        font,
        size_px,
        (0..15).map(cell).collect(),
    )])
}

fn assert_even(image: &Image, area: Rect, wanted: [u8; 4]) {
    for y in whole(area.y0)..whole(area.y1) {
        (whole(area.x0)..whole(area.x1)).for_each(|x| assert_color(pixel(image, x, y), wanted, 2));
    }
}

#[test]
fn blocks_that_abut_leave_no_seam() {
    for (overlap, size, mode) in [
        (0, 13.3, Mode::Auto),
        (10, 13.3, Mode::Auto),
        (0, 33.3, Mode::Mesh),
        (10, 90.5, Mode::Auto),
    ] {
        let block = blocks(overlap, size);
        let draw = Draw::text(&block).at(2.4, 2.7).mode(mode);
        let inside = Rect::new(4.0, 4.0, 5.0 * f64::from(size), 3.0 * f64::from(size));
        for (draw, wanted) in [
            (
                draw.clone().color(Color::hex(0x808080)),
                [128, 128, 128, 255],
            ),
            (
                draw.clone().color(Color::WHITE).opacity(0.5),
                [255, 255, 255, 128],
            ),
            (
                draw.clone().color(Color::WHITE.with_alpha(0.5)),
                [255, 255, 255, 128],
            ),
            (
                draw.clone()
                    .color(Color::TRANSPARENT)
                    .shadow(Shadow::new(0.0, 0.0, Color::BLACK)),
                [0, 0, 0, 255],
            ),
            (
                draw.clone()
                    .color(Color::TRANSPARENT)
                    .outline(2.0, Color::BLACK),
                [0; 4],
            ),
        ] {
            assert_even(&render(470, 290, [draw]), inside, wanted);
        }
    }
    let block = blocks(0, 20.0);
    let turned = Mat4::from_translation(Vec3::new(40.0, 5.0, 0.0)) * Mat4::from_rotation_z(0.4);
    assert!((ink(&render(150, 120, [Draw::text(&block).matrix(turned)])) - 6000.0).abs() < 5.0);
}

#[test]
fn weighed_edges_leave_no_seam_either() {
    let (block, format) = (blocks(0, 13.3), wgpu::TextureFormat::Rgba8UnormSrgb);
    let mut atlas = Atlas::new(gpu().0, gpu().1);
    let mut renderer = Renderer::new(
        &atlas,
        Target::new(format).edge_weight(EdgeWeight::Perceptual),
    );
    renderer
        .prepare(
            &mut atlas,
            &View::new(80, 50),
            [Draw::text(&block).color(Color::WHITE)],
        )
        .unwrap();
    let canvas = Canvas {
        format,
        background: wgpu::Color::BLACK,
        ..Canvas::new(80, 50)
    };
    assert_even(
        &canvas.draw(&[&renderer]),
        Rect::new(1.0, 1.0, 65.0, 39.0),
        [255; 4],
    );
}

#[test]
fn rules_that_touch_leave_no_seam() {
    let (navy, maroon) = (Color::hex(0x000060), Color::hex(0x600000));
    let looks: [fn(Style, Color) -> Style; 2] = [
        |style, color| style.underline(true).color(color),
        Style::highlight,
    ];
    for (look, size) in looks
        .into_iter()
        .flat_map(|look| [(look, 41.0), (look, 45.0)])
    {
        let text = Text::new("", &sans(41.0))
            .push("abc", &look(sans(41.0), navy))
            .push("dec", &look(sans(size), maroon));
        let layout = lay_out(&text);
        let [a, b] = [0, 1].map(|rule| layout.block().rules()[rule].rect);
        let image = render(
            200,
            80,
            [Draw::text(&layout).at(0.5 - crate::support::single(a.x1.fract()), 0.0)],
        );
        let y = whole(a.y0.max(b.y0).ceil());
        assert!(f64::from(y + 1) <= a.y1.min(b.y1));
        assert_color(pixel(&image, whole(a.x1), y), [48, 0, 48, 255], 2);
    }
    let lines = lay_out(&Text::new(
        "    \n    \n    ",
        &sans(41.0).highlight(navy.with_alpha(0.5)),
    ));
    assert_even(
        &render(50, 170, [Draw::text(&lines)]),
        Rect::new(0.0, 0.0, 40.0, 165.0),
        [0, 0, 96, 128],
    );
}

#[test]
fn thin_contours_that_overlap_count_once() {
    let bar = |y: f64| Rect::new(10.0, y, 40.0, y + 0.1).path_elements(0.0);
    for (ys, area) in [([10.0, 10.0], 3.0), ([10.0, 10.05], 4.5)] {
        let path: BezPath = ys.into_iter().flat_map(bar).collect();
        let shape = Shape::new([ShapeLayer::fill(Path::from(&path), FillRule::NonZero)]).unwrap();
        let got = ink(&render(50, 20, [Draw::shape(&shape)]));
        assert!((got - area).abs() < 0.15, "{got}, not {area}");
    }
}

#[test]
fn a_colour_glyph_in_italic_text_keeps_an_even_outline() {
    let upright = Style::new(&font("NotoColorEmoji.ttf"), 60.0);
    let [a, b] = [upright.clone(), upright.italic(true)].map(|style| {
        render(
            110,
            100,
            [Draw::text(&lay_out(&Text::new("😀", &style)))
                .at(10.0, 10.0)
                .outline(5.0, Color::BLACK)],
        )
    });
    assert_eq!(a.pixels, b.pixels);
}

/// Such a shape is drawn from nested groups of its segments, most of which a pixel passes over.
#[test]
fn detail_far_below_a_pixel_has_its_exact_area() {
    let mut line = BezPath::new();
    line.move_to((10.0, 10.0));
    line.line_to((490.0, 150.0));
    let dashes = ShapeLayer::stroke(
        Path::from(&line),
        &Stroke::new(4.0)
            .with_caps(curvetext::kurbo::Cap::Butt)
            .with_dashes(0.0, [0.1, 0.1]),
    );
    let image = render(500, 160, [Draw::shape(&Shape::new([dashes]).unwrap())]);
    assert!((ink(&image) - 1000.0).abs() < 10.0, "{}", ink(&image));
    assert!(alphas(&image).iter().all(|&alpha| alpha < 0.6));

    let corner = |step: u16| {
        let angle = f64::from(step) / 9000.0 * std::f64::consts::TAU;
        let radius = 90.0 + 10.0 * (7.0 * angle).sin() + 0.2 * f64::from(step % 2);
        (110.0 + radius * angle.cos(), 110.0 + radius * angle.sin())
    };
    let mut island = BezPath::new();
    island.move_to(corner(0));
    (1..9000).for_each(|step| island.line_to(corner(step)));
    island.close_path();
    let shape = Shape::new([ShapeLayer::fill(Path::from(&island), FillRule::NonZero)]).unwrap();
    let image = render(220, 220, [Draw::shape(&shape).mode(Mode::Mesh)]);
    assert!((f64::from(ink(&image)) - island.area().abs()).abs() < 5.0);
    assert_even(&image, Rect::new(60.0, 60.0, 160.0, 160.0), [0, 0, 0, 255]);
}
