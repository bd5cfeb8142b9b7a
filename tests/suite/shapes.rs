//! Every class of curve, strokes and moving paths, against densely sampled coverage.

use std::f64::consts::{PI, TAU};

use curvetext::curves::{Bezier, Ellipse, FillRule, Path};
use curvetext::glam::{Mat4, Vec3};
use curvetext::kurbo::{
    Affine, BezPath, Cap, Circle, Join, Line, Point, Rect, RoundedRect, Stroke, Vec2,
};
use curvetext::{Color, Draw, Mode, Problem, Shape, ShapeLayer, View};
use curvetext_mesh::{CurveClass, Mesh, MeshError, MeshOptions};

use crate::curves::{bernstein, random_curve};
use crate::support::reference::{
    Polygons, assert_matches, centres, coverage, distance, flatten, non_zero, project, through,
};
use crate::support::ways::assert_draws;
use crate::support::{
    alphas, assert_color, homography, ink, pixel, plain, render, render_view, single,
};

const SIZE: [u32; 2] = [256, 256];

fn sampled(curve: &Bezier, count: u32) -> Polygons {
    vec![
        (0..=count)
            .map(|i| bernstein(curve, f64::from(i) / f64::from(count)))
            .collect(),
    ]
}

/// A zoom that puts `point` in the middle of the picture.
fn zoom(point: Point, scale: f32) -> Mat4 {
    Mat4::from_translation(Vec3::new(128.0, 128.0, 0.0))
        * Mat4::from_scale(Vec3::splat(scale))
        * Mat4::from_translation(-Vec3::new(single(point.x), single(point.y), 0.0))
}

#[test]
fn every_class_of_curve_has_its_exact_coverage_near_and_far() {
    let mut rng = fastrand::Rng::with_seed(5);
    for case in 0..36 {
        let (degree, is_rational) = (2 + case % 6, case / 6 % 2 == 1);
        let curve = random_curve(&mut rng, degree, is_rational);
        let (shape, polygons) = (Shape::fill(curve.clone()).unwrap(), sampled(&curve, 20_000));
        let size = single(curve.bounds().size().max_side());
        for (matrix, mode) in [
            (zoom(curve.bounds().center(), 240.0 / size), Mode::Mesh),
            (zoom(curve.bounds().center(), 60.0 / size), Mode::Auto),
            (zoom(curve.eval(0.37), 200.0), Mode::Auto),
        ] {
            let wanted = coverage(&project(&polygons, through(matrix)), SIZE, non_zero);
            let name = format!("case {case}, degree {degree}, scale {}", matrix.x_axis.x);
            let draw = Draw::shape(&shape).matrix(matrix).mode(mode);
            assert_draws(&name, SIZE, &[draw], &wanted, [4.0, 0.3]);
        }
        assert!(degree <= 5 || shape.has_reduced_curves().unwrap());
    }
}

#[test]
fn conics_quartics_and_quintics_keep_their_own_implicit_forms() {
    let mut rng = fastrand::Rng::with_seed(6);
    for (degree, is_rational, classes) in [
        (2, true, &[CurveClass::Conic][..]),
        (3, true, &[CurveClass::Serpentine, CurveClass::Loop]),
        (4, false, &[CurveClass::Quartic]),
        (5, false, &[CurveClass::Quintic]),
        (5, true, &[CurveClass::Quintic]),
    ] {
        let meshes = (0..20).map(|_| {
            Mesh::from_path(
                &random_curve(&mut rng, degree, is_rational)
                    .transformed(Affine::scale(0.01))
                    .into(),
                MeshOptions::default(),
            )
            .unwrap()
        });
        let curved: Vec<_> = meshes
            .flat_map(|mesh| mesh.segments().to_vec())
            .filter(|segment| segment.class() != CurveClass::Line)
            .collect();
        let own = curved
            .iter()
            .filter(|segment| !segment.is_reduced() && classes.contains(&segment.class()))
            .count();
        assert!(
            10 * own >= 9 * curved.len(),
            "degree {degree}: only {own} of {}",
            curved.len()
        );
        assert!(
            classes
                .iter()
                .all(|&class| curved.iter().any(|segment| segment.class() == class))
        );
    }
}

#[test]
fn an_ellipse_of_twenty_thousand_pixels_is_exact() {
    let (p, q) = (Vec2::new(19_000.0, 6_000.0), Vec2::new(-2_000.0, 14_000.0));
    for angle in [0.0, 0.4, 1.9, 3.0, 5.5_f64] {
        let centre = Point::new(128.0, 128.0) - p * angle.cos() - q * angle.sin();
        let shape = Shape::fill(Ellipse::from_conjugate_diameters(
            centre,
            centre + p,
            centre + q,
        ))
        .unwrap();
        let polygon = (0..200_000)
            .map(|i| f64::from(i) * TAU / 2e5)
            .map(|t| centre + p * t.cos() + q * t.sin())
            .collect();
        assert_matches(
            "ellipse",
            &render(256, 256, [Draw::shape(&shape)]),
            &coverage(&vec![polygon], SIZE, non_zero),
            2.0,
            0.05,
        );
        assert!(!shape.has_reduced_curves().unwrap());
    }
}

#[test]
fn layers_blend_in_order_with_text_by_either_rule() {
    let star = BezPath::from_svg("M128,10 L200,240 L10,95 L246,95 L56,240 Z").unwrap();
    for (rule, fills) in [
        (FillRule::NonZero, non_zero as fn(i32) -> bool),
        (FillRule::EvenOdd, |winding| winding % 2 != 0),
    ] {
        for scale in [1.0, 0.2] {
            let (shape, matrix) = (
                Shape::new([ShapeLayer::fill(&star, rule)]).unwrap(),
                Mat4::from_scale(Vec3::splat(scale)),
            );
            let wanted = coverage(&project(&flatten(&star, 0.1), through(matrix)), SIZE, fills);
            assert_matches(
                "star",
                &render(256, 256, [Draw::shape(&shape).matrix(matrix)]),
                &wanted,
                4.0,
                0.15,
            );
        }
    }
    let panel = ShapeLayer::fill(
        RoundedRect::new(0.0, 0.0, 200.0, 100.0, 30.0),
        FillRule::NonZero,
    )
    .color(Color::hex(0x0000ff));
    let badge = ShapeLayer::fill(Circle::new((150.0, 50.0), 20.0), FillRule::NonZero)
        .color(Color::hex(0x00ff00).with_alpha(0.5));
    let (shape, text) = (Shape::new([panel, badge]).unwrap(), plain("I", 80.0));
    let image = render(
        256,
        256,
        [
            Draw::text(&text).at(137.0, 0.0),
            Draw::shape(&shape),
            Draw::text(&text).at(37.0, 0.0),
        ],
    );
    assert_color(pixel(&image, 150, 50), [0, 128, 127, 255], 1);
    assert_color(pixel(&image, 50, 50), [0, 0, 0, 255], 0);
    assert!((f64::from(ink(&image)) - (20_000.0 - (4.0 - PI) * 900.0)).abs() < 2.0);
    assert!(Shape::fill(Rect::new(0.0, 0.0, f64::NAN, 1.0)).is_err());
}

#[test]
fn caps_joins_and_dashes_have_their_exact_areas() {
    let corner = BezPath::from_svg("M40,40 H200 V200").unwrap();
    let style = Stroke::new(20.0)
        .with_caps(Cap::Butt)
        .with_join(Join::Miter);
    let cases = [
        (Path::from(&corner), style.clone(), 6_400.0),
        (
            Path::from(&corner),
            style.clone().with_join(Join::Bevel).with_caps(Cap::Square),
            6_400.0 - 50.0 + 400.0,
        ),
        (
            Path::from(&corner),
            style.clone().with_join(Join::Round).with_caps(Cap::Round),
            6_300.0 + 125.0 * PI,
        ),
        (
            Line::new((20.0, 50.0), (220.0, 50.0)).into(),
            style.clone().with_dashes(0.0, [30.0, 20.0]),
            2_400.0,
        ),
        (
            Rect::new(40.0, 40.0, 200.0, 200.0).into(),
            style.clone(),
            12_800.0,
        ),
        (
            Circle::new((128.0, 128.0), 80.0).into(),
            style.clone(),
            3_200.0 * PI,
        ),
        (
            Circle::new((128.0, 128.0), 30.0).into(),
            Stroke::new(100.0),
            6_400.0 * PI,
        ),
    ];
    for (number, (path, style, area)) in cases.into_iter().enumerate() {
        let got = ink(&render(
            256,
            256,
            [Draw::shape(
                &Shape::new([ShapeLayer::stroke(path, &style)]).unwrap(),
            )],
        ));
        assert!(
            (f64::from(got) - area).abs() < 4.0,
            "case {number} inks {got}, and not {area}"
        );
    }
}

/// Holds a picture against all that is within `half_width` of an open line, at each of its points.
#[track_caller]
fn assert_band(image: &curvetext::Image, line: &[Point], half_width: f64) {
    let there_and_back = vec![line.iter().chain(line.iter().rev()).copied().collect()];
    for (centre, got) in centres(SIZE).zip(alphas(image)).step_by(5) {
        let beyond = distance(&there_and_back, centre) - half_width;
        assert!(
            (f64::from(got) - (0.5 - beyond).clamp(0.0, 1.0)).abs()
                < if beyond.abs() < 0.9 { 0.3 } else { 0.01 },
            "{got} at {centre}, {beyond} out"
        );
    }
}

#[test]
fn a_round_stroke_is_all_that_lies_within_half_its_width_even_at_loops_and_cusps() {
    for points in [
        [(40.0, 200.0), (330.0, 20.0), (-70.0, 20.0), (220.0, 200.0)],
        [(40.0, 200.0), (220.0, 20.0), (40.0, 20.0), (220.0, 200.0)],
    ] {
        let curve = Bezier::new(points).unwrap();
        let shape = Shape::new([ShapeLayer::stroke(curve.clone(), &Stroke::new(44.0))]).unwrap();
        assert_band(
            &render(256, 256, [Draw::shape(&shape)]),
            &sampled(&curve, 200)[0],
            22.0,
        );
    }
}

#[test]
fn a_screen_stroke_keeps_its_width_under_any_perspective() {
    let curve = Bezier::new([(20.0, 220.0), (300.0, 150.0), (-60.0, 60.0), (230.0, 20.0)]).unwrap();
    let shape = Shape::new([ShapeLayer::screen_stroke(curve.clone(), &[7.0])]).unwrap();
    for matrix in [
        Mat4::IDENTITY,
        zoom(curve.eval(0.3), 9.0),
        homography([1.0, -0.6, 170.0, 0.0, 0.3, 140.0, 0.0, -0.005, 2.2]),
    ] {
        assert_band(
            &render(256, 256, [Draw::shape(&shape).matrix(matrix)]),
            &project(&sampled(&curve, 400), through(matrix))[0],
            3.5,
        );
    }
    let taper = Shape::new([ShapeLayer::screen_stroke(
        Line::new((10.0, 30.0), (110.0, 30.0)),
        &[0.0, 12.0, 4.0],
    )])
    .unwrap();
    let image = render(
        256,
        256,
        [Draw::shape(&taper)
            .matrix(Mat4::from_scale(Vec3::splat(2.0)))
            .opacity(0.5)],
    );
    for (x, width) in [(24, 0.54), (70, 6.06), (170, 7.96)] {
        let column: f32 = (0..256)
            .map(|y| f32::from(pixel(&image, x, y)[3]) / 127.5)
            .sum();
        assert!((column - width).abs() < 0.06, "it is {column} wide at {x}");
    }
}

#[test]
fn a_moving_path_has_the_coverage_of_either_rule() {
    let mut rng = fastrand::Rng::with_seed(9);
    for case in 0..12 {
        let mut path = Path::new();
        (0..4).for_each(|i| _ = path.push(random_curve(&mut rng, 1 + (case + i) % 3, case == 5)));
        let (rule, fills) = [
            (FillRule::NonZero, non_zero as fn(i32) -> bool),
            (FillRule::EvenOdd, |winding| winding % 2 != 0),
        ][case % 2];
        let matrix = [
            zoom(Point::new(50.0, 50.0), 2.4),
            homography([4.0, -1.0, -30.0, 0.0, 3.0, 0.0, 0.0, -0.004, 1.2]),
        ][case / 6];
        let polygons = vec![
            path.curves()
                .flat_map(|curve| sampled(curve, 1_000).concat())
                .collect(),
        ];
        let image = render(256, 256, [Draw::moving(&path, rule).matrix(matrix)]);
        assert_matches(
            &format!("moving {case}"),
            &image,
            &coverage(&project(&polygons, through(matrix)), SIZE, fills),
            10.0,
            0.3,
        );
    }
    // The first is mostly out of view, and must leave nothing in the second's stencil.
    let [large, small] = [
        Circle::new((-400.0, 30.0), 430.0),
        Circle::new((150.0, 150.0), 30.0),
    ]
    .map(Path::from);
    let draws = [
        Draw::moving(&large, FillRule::NonZero),
        Draw::moving(&small, FillRule::NonZero).color(Color::hex(0xff8000).with_alpha(0.5)),
    ];
    let image = render(256, 256, draws.clone());
    assert_color(pixel(&image, 150, 150), [255, 128, 0, 128], 2);
    assert!(
        (f64::from(ink(&image) - ink(&render(256, 256, [draws[0].clone()]))) - 450.0 * PI).abs()
            < 10.0
    );
    assert_eq!(
        render_view(
            &View::new(9, 9),
            [draws[1].clone().outline(1.0, Color::BLACK)]
        )
        .problems,
        [Problem::Unsupported("an outline")]
    );
}

#[test]
fn a_refused_shape_names_its_cause() {
    let refusal = |end: f64, style: Stroke| {
        let line = Line::new((0.0, 0.0), (end, 10.0));
        Shape::new([ShapeLayer::stroke(line, &style)]).err()
    };
    let dashed = |gap| Stroke::new(2.0).with_dashes(0.0, [4.0, gap]);
    for (end, style, cause) in [
        (10.0, dashed(2.0), None),
        (10.0, dashed(-2.0), Some(MeshError::NegativeDash)),
        (10.0, dashed(f64::NAN), Some(MeshError::NotFinite)),
        (10.0, Stroke::new(f64::INFINITY), Some(MeshError::NotFinite)),
        (10.0, Stroke::new(1e20), Some(MeshError::TooLarge)),
        (1e15, Stroke::new(0.0), Some(MeshError::TooLarge)),
        (1e20, Stroke::new(2.0), Some(MeshError::TooLarge)),
    ] {
        assert_eq!(refusal(end, style), cause);
    }
    let path = |data| BezPath::from_svg(data).unwrap();
    assert_eq!(Mesh::new(&path("M0 0H1e20V1H0Z")), Err(MeshError::TooLarge));
    for dash in [1e308, f64::MAX] {
        let style = Stroke::new(0.1).with_dashes(-1.0, [dash]);
        assert_eq!(
            curvetext_mesh::stroke(&path("M0 0H1"), &style),
            Err(MeshError::TooLarge)
        );
    }
}
