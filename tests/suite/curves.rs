//! Béziers of any degree, their implicit forms, ellipses and SVG data.

use std::f64::consts::{FRAC_PI_4, PI, TAU};

use curvetext::curves::{Bezier, CurveError, Ellipse, Path};
use curvetext::kurbo::{BezPath, ParamCurve, Point, Rect, Shape, Vec2};

pub(crate) fn random_curve(rng: &mut fastrand::Rng, degree: usize, is_rational: bool) -> Bezier {
    let point = |_| {
        (
            Point::new(100.0 * rng.f64(), 100.0 * rng.f64()),
            if is_rational {
                0.4 + 2.0 * rng.f64()
            } else {
                1.0
            },
        )
    };
    Bezier::rational((0..=degree).map(point)).unwrap()
}

/// The point at `t`, from the definition.
pub(crate) fn bernstein(curve: &Bezier, t: f64) -> Point {
    let n = i32::try_from(curve.degree()).unwrap();
    let terms = (0..)
        .zip(curve.control_points())
        .map(|(i, (point, weight))| {
            let share = weight
                * (0..i)
                    .map(|k| f64::from(n - k) / f64::from(k + 1))
                    .product::<f64>()
                * t.powi(i)
                * (1.0 - t).powi(n - i);
            (point.to_vec2() * share, share)
        });
    let (sum, total) = terms.fold((Vec2::ZERO, 0.0), |all, term| {
        (all.0 + term.0, all.1 + term.1)
    });
    (sum / total).to_point()
}

fn curves(seed: u64) -> impl Iterator<Item = Bezier> {
    let mut rng = fastrand::Rng::with_seed(seed);
    (2..=17).map(move |case| random_curve(&mut rng, case / 2, case % 2 == 1))
}

fn samples(count: u32) -> impl Iterator<Item = f64> {
    (0..=count).map(move |i| f64::from(i) / f64::from(count))
}

#[test]
fn every_operation_keeps_the_curve_of_the_definition() {
    for curve in curves(1) {
        let ((first, second), power) = (curve.split(0.3), curve.power_form());
        assert_eq!(curve.elevated().degree(), curve.degree() + 1);
        for t in samples(10) {
            let (top, bottom) = power.iter().rev().fold((Vec2::ZERO, 0.0), |sum, term| {
                (sum.0 * t + term.0, sum.1 * t + term.1)
            });
            let half = if t < 0.3 {
                first.eval(t / 0.3)
            } else {
                second.eval((t - 0.3) / 0.7)
            };
            assert!(
                [
                    curve.eval(t),
                    curve.elevated().eval(t),
                    half,
                    (top / bottom).to_point()
                ]
                .iter()
                .all(|got| got.distance(bernstein(&curve, t)) < 1e-8)
            );
            let slope = (bernstein(&curve, t + 1e-6) - bernstein(&curve, t - 1e-6)) / 2e-6;
            assert!(
                [curve.velocity(t), curve.derivative().eval(t).to_vec2()]
                    .iter()
                    .all(|got| (*got - slope).length() < 1e-3)
            );
        }
        let dense = samples(4_000).fold(
            Rect::from_points(curve.eval(0.0), curve.eval(0.0)),
            |all, t| all.union_pt(bernstein(&curve, t)),
        );
        assert!(
            (curve.bounds().origin() - dense.origin()).length()
                + (curve.bounds().size() - dense.size()).to_vec2().length()
                < 1e-3
        );
    }
    assert_eq!(Bezier::new([Point::ZERO; 0]), Err(CurveError::NoPoints));
    assert_eq!(
        Bezier::rational([((0.0, 0.0), 1.0), ((1.0, 0.0), 0.0)]),
        Err(CurveError::BadWeight(1))
    );
    assert_eq!(
        Bezier::new([(f64::NAN, 0.0)]),
        Err(CurveError::NotFinite(0))
    );
}

#[test]
fn an_offset_keeps_its_distance_and_side() {
    let curve = Bezier::rational([
        ((0.0, 0.0), 1.0),
        ((30.0, 40.0), 2.0),
        ((60.0, -20.0), 1.0),
        ((90.0, 30.0), 0.7),
        ((130.0, 0.0), 1.0),
    ])
    .unwrap();
    let offset = curve.offset(4.0, 0.001);
    let dense: Vec<_> = samples(20_000).map(|t| bernstein(&curve, t)).collect();
    for point in offset.segments().map(|segment| segment.eval(0.4)) {
        assert!(
            (dense
                .iter()
                .map(|on| on.distance(point))
                .fold(f64::MAX, f64::min)
                - 4.0)
                .abs()
                < 0.001
        );
    }
    assert!(
        offset
            .segments()
            .next()
            .unwrap()
            .start()
            .distance(Point::new(-3.2, 2.4))
            < 1e-9
    );
}

#[test]
fn the_implicit_form_is_zero_on_the_curve_and_changes_sign_across_it() {
    for curve in curves(2).chain(curves(3).take(8).map(|curve| curve.elevated())) {
        let form = curve.implicitize();
        for t in samples(7) {
            let (on, across) = (
                bernstein(&curve, t),
                1e-3 * curve.velocity(t).normalize().turn_90(),
            );
            assert!(
                form.eval(on).abs() / form.gradient(on).length() < 1e-5,
                "degree {}: {}",
                curve.degree(),
                form.eval(on)
            );
            assert!(
                form.eval(on + across) * form.eval(on - across) < 0.0,
                "degree {}",
                curve.degree()
            );
        }
    }
    // y = x² from -1 to 1, about the origin and unscaled.
    let parabola = Bezier::new([(-1.0, 1.0), (0.0, -1.0), (1.0, 1.0)])
        .unwrap()
        .elevated()
        .implicitize();
    assert_eq!(parabola.degree(), 2);
    assert!(
        (parabola.eval(Point::new(3.0, 9.0))).abs() < 1e-9
            && parabola.eval(Point::new(3.0, 8.0)).abs() > 0.1
    );
    let dot = Bezier::new([(2.0, 3.0); 4]).unwrap().implicitize();
    assert!(dot.eval(Point::new(2.0, 3.0)) == 0.0 && dot.eval(Point::ZERO) > 0.0);
}

#[test]
fn an_ellipse_agrees_with_its_points() {
    let (centre, p, q) = (
        Point::new(3.0, -2.0),
        Point::new(9.0, 1.0),
        Point::new(4.0, 2.0),
    );
    let ellipse = Ellipse::from_conjugate_diameters(centre, p, q);
    let points: Vec<_> = samples(20_000)
        .map(|t| centre + (p - centre) * (t * TAU).cos() + (q - centre) * (t * TAU).sin())
        .collect();
    let reach = |direction: Vec2| {
        points
            .iter()
            .map(|point| point.to_vec2().dot(direction))
            .fold(f64::MIN, f64::max)
    };
    let conic = ellipse.implicit();
    assert!(points.iter().all(|&point| conic.eval(point).abs() < 1e-9) && conic.eval(centre) < 0.0);
    assert!(
        ellipse
            .arc(0.3, 5.0)
            .iter()
            .all(|arc| conic.eval(arc.eval(0.37)).abs() < 1e-9)
    );
    assert_eq!(ellipse.parallelogram()[0], Point::new(10.0, 5.0));
    assert!(
        (ellipse.bounding_box().x1 - reach(Vec2::new(1.0, 0.0))).abs() < 1e-6
            && (ellipse.bounding_box().y0 + reach(Vec2::new(0.0, -1.0))).abs() < 1e-6
    );
    for side in 0..8 {
        let (direction, outer, touch) = (
            Vec2::from_angle(side as f64 * FRAC_PI_4),
            ellipse.bounding_octagon(),
            ellipse.inscribed_octagon()[side],
        );
        assert!(
            [outer[side], outer[(side + 7) % 8], touch]
                .iter()
                .all(|point| (point.to_vec2().dot(direction) - reach(direction)).abs() < 1e-6)
        );
        assert!(conic.eval(touch).abs() < 1e-9);
    }
    let ([major, minor], radii) = (ellipse.axes(), || {
        points.iter().map(|point| point.distance(centre))
    });
    assert!(major.dot(minor).abs() < 1e-9);
    assert!(
        (major.length() - radii().fold(0.0, f64::max)).abs() < 1e-6
            && (minor.length() - radii().fold(f64::MAX, f64::min)).abs() < 1e-6
    );
}

#[test]
fn a_degenerate_ellipse_is_a_segment_or_a_point() {
    let segment =
        Ellipse::from_conjugate_diameters(Point::ZERO, Point::new(3.0, 0.0), Point::new(4.0, 0.0));
    assert!(segment.is_degenerate() && segment.bounding_box() == Rect::new(-5.0, 0.0, 5.0, 0.0));
    assert!((segment.axes()[0].length() - 5.0).abs() < 1e-12 && segment.axes()[1].length() < 1e-12);
    let point = Ellipse::from_conjugate_diameters(Point::ZERO, Point::ZERO, Point::ZERO);
    assert!(
        point.bounding_octagon() == [Point::ZERO; 8]
            && point.inscribed_octagon() == [Point::ZERO; 8]
            && point.axes() == [Vec2::ZERO; 2]
    );
}

#[test]
fn svg_data_is_read_as_kurbo_reads_it_with_exact_arcs() {
    let data = "m10,10 h20 v-5 l5 5 q5,5 10,0 t10,0 c1,2 3,4 5,6 s1,9 -9,9 H5 z m1,1 l3,3 V20 Z";
    assert!(
        (Path::from_svg(data).unwrap().to_bez_path(1e-9).area()
            - BezPath::from_svg(data).unwrap().area())
        .abs()
            < 1e-9
    );
    // A smooth curve mirrors only a control point of its own degree.
    assert_eq!(
        Path::from_svg("M0,0 Q1,2 3,0 S5,5 6,0 T9,9"),
        Path::from_svg("M0,0 Q1,2 3,0 C3,0 5,5 6,0 Q6,0 9,9")
    );
    let disc = Path::from_svg("M-7,0 A7,7 0 0 1 7,0 a7,7 0 1 1 -14,0 Z").unwrap();
    assert!(
        disc.curves()
            .all(|arc| arc.degree() == 2 && (arc.eval(0.3).to_vec2().length() - 7.0).abs() < 1e-12)
    );
    assert!((disc.to_bez_path(1e-9).area() - 49.0 * PI).abs() < 1e-6);
    for (data, at) in [
        ("M0,0 L10,x", 10),
        ("L1,1", 1),
        ("M0,0 L10", 9),
        ("M0,0 L1,1 X", 11),
    ] {
        assert!(
            matches!(Path::from_svg(data), Err(CurveError::Svg { position, .. }) if position == at),
            "{data}: {:?}",
            Path::from_svg(data)
        );
    }
}
