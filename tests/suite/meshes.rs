//! Meshes against the exact area and the winding number of their outlines.

use std::collections::HashSet;

use curvetext::GlyphId;
use curvetext::curves::FillRule;
use curvetext::kurbo::{Affine, BezPath, Circle, Join, ParamCurve, Point, Shape};
use curvetext::limits::MAX_CROSSINGS;
use curvetext_mesh::{
    CurveClass, Fringe, Mesh, MeshError, MeshOptions, Rasterizer, Route, TriangleKind, dilate,
};

use crate::support::{font, reference};

fn svg(data: &str) -> BezPath {
    BezPath::from_svg(data).unwrap()
}

/// The area of the region within the unit square, from scan lines.
fn scanned_area(path: &BezPath, fills: fn(i32) -> bool) -> f64 {
    const SIDE: u32 = 48;
    let polygons = reference::flatten(&(Affine::scale(SIDE.into()) * path), 1e-4);
    reference::coverage(&polygons, [SIDE; 2], fills)
        .iter()
        .map(|&share| f64::from(share))
        .sum::<f64>()
        / f64::from(SIDE * SIDE)
}

#[track_caller]
fn checked(name: &str, path: &BezPath) -> Mesh {
    let mesh = Mesh::new(path).unwrap_or_else(|error| panic!("{name}: {error}: {}", path.to_svg()));
    mesh.verify(path)
        .unwrap_or_else(|fault| panic!("{name}: {fault}: {}", path.to_svg()));
    mesh
}

#[test]
fn glyphs_without_overlaps_ink_exactly_their_area() {
    for font in ["NotoSans.ttf", "EBGaramond.otf", "NotoSansCJK.otf"].map(font) {
        for id in 0..font.glyph_count().min(100) {
            let path = font.outline(GlyphId(id)).unwrap().to_path_em();
            let mesh = checked(&format!("glyph {id}"), &path);
            assert!(
                mesh.route() != Route::Direct
                    || (mesh.inked_area() - path.area().abs()).abs() < 2e-6,
                "glyph {id} of {font:?}"
            );
        }
    }
}

#[test]
fn overlapping_contours_of_a_variable_font_keep_their_curves() {
    let (font, mut resolved) = (
        font("Inter.ttf")
            .with_variations([("wght", 850.0)])
            .unwrap(),
        0,
    );
    for id in 0..font.glyph_count() {
        let route = checked(
            &format!("glyph {id}"),
            &font.outline(GlyphId(id)).unwrap().to_path_em(),
        )
        .route();
        assert_ne!(route, Route::Flattened, "glyph {id}");
        resolved += usize::from(route == Route::Resolved);
    }
    assert!(resolved > 50);
}

#[test]
fn awkward_outlines_ink_their_non_zero_region() {
    let cases = [
        ("bow tie", "M0,0 L1,1 L1,0 L0,1 Z", 0.5),
        (
            "the same square twice",
            "M0,0 h.5 v.5 h-.5 Z M0,0 h.5 v.5 h-.5 Z",
            0.25,
        ),
        (
            "a square and its reverse",
            "M0,0 h.5 v.5 h-.5 Z M0,0 v.5 h.5 v-.5 Z",
            0.0,
        ),
        (
            "a shared edge",
            "M0,0 h.5 v.5 h-.5 Z M.5,0 h.5 v.5 h-.5 Z",
            0.5,
        ),
        (
            "a shared edge with mixed winding",
            "M0,0 h.5 v.5 h-.5 Z M.5,0 v.5 h.5 v-.5 Z",
            0.5,
        ),
        (
            "touching corners",
            "M0,0 h.5 v.5 h-.5 Z M.5,.5 h.5 v.5 h-.5 Z",
            0.5,
        ),
        (
            "a corner on an edge",
            "M0,0 h1 v.5 h-1 Z M.5,.5 L1,1 L0,1 Z",
            0.75,
        ),
        (
            "a square within a square",
            "M0,0 h1 v1 h-1 Z M.25,.25 h.5 v.5 h-.5 Z",
            1.0,
        ),
        (
            "repeated points",
            "M0,0 L0,0 L1,0 L1,0 Q1,0 1,0 L1,1 C1,1 1,1 1,1 Z",
            0.5,
        ),
        (
            "controls on the ends",
            "M0,0 C0,0 1,0 1,0 Q1,0 1,1 C1,1 0,0 0,0 Z",
            0.5,
        ),
        (
            "a spur with no width",
            "M0,0 h.5 v.25 h.5 h-.5 v.25 h-.5 Z",
            0.25,
        ),
        ("a hairline", "M0,0 h1 v.0001 h-1 Z", 0.0001),
        (
            "a lens on one chord",
            "M0,.5 Q.5,1 1,.5 Q.5,0 0,.5 Z",
            1.0 / 3.0,
        ),
        (
            "a curve tangent to a line",
            "M0,0 L1,0 L1,1 Q.5,0 0,0 Z",
            1.0 / 3.0,
        ),
        (
            "a shared curve",
            "M0,0 Q.5,1 1,0 Z M1,0 Q.5,1 0,0 L0,1 L1,1 Z",
            1.0,
        ),
        (
            "the same curve twice",
            "M0,0 Q.5,1 1,0 Z M0,0 Q.5,1 1,0 Z",
            1.0 / 3.0,
        ),
        ("a closed cubic", "M0,0 C1,0 0,1 0,0 Z", 0.15),
        (
            "a line that cuts off a curve",
            "M0,0 Q.5,.2 1,0 Z M0,.05 L1,.05 L1,-.5 L0,-.5 Z",
            0.55 + 0.05 * 0.5_f64.sqrt() * 2.0 / 3.0,
        ),
        ("nothing but a line", "M0,0 L1,1 Z", 0.0),
    ];
    for (name, data, area) in cases {
        let mesh = checked(name, &svg(data));
        assert_ne!(mesh.route(), Route::Flattened, "{name}");
        assert!(
            (mesh.inked_area() - area).abs() < 2e-6,
            "{name}: the area is {}",
            mesh.inked_area()
        );
    }
    let joined = checked("a shared edge", &svg(cases[3].1));
    assert!(
        joined
            .segments()
            .iter()
            .all(|segment| (segment.curve().eval(0.5) - Point::new(0.5, 0.25)).length() > 0.1)
    );
}

#[test]
fn circles_that_touch_inside_and_outside_keep_their_area() {
    let circle = |x, radius| Circle::new((x, 0.0), radius).to_path(1e-5);
    for (other, sign) in [
        (circle(0.75, 0.25), 1.0),
        (circle(0.25, 0.25).reverse_subpaths(), -1.0),
    ] {
        let path: BezPath = circle(0.0, 0.5).into_iter().chain(other).collect();
        assert!(
            (checked("circles", &path).inked_area()
                - std::f64::consts::PI * (0.25 + sign * 0.0625))
                .abs()
                < 1e-4
        );
    }
}

#[test]
fn each_class_of_cubic_is_drawn_from_its_own_implicit_form() {
    let cases = [
        ("M0,.2 C.3,1 .4,0 1,.7 L1,0 L0,0 Z", CurveClass::Serpentine),
        ("M.1,0 C1.4,.9 -.4,.9 .9,0 Z", CurveClass::Loop),
        ("M0,0 C1,1 0,1 1,0 Z", CurveClass::Cusp),
        (
            "M0,0 C.25,0 .5,0 .75,.9 L.75,0 Z",
            CurveClass::CuspAtInfinity,
        ),
        ("M0,0 C.25,.5 .5,.5 .75,0 Z", CurveClass::Quadratic),
        ("M0,0 C.2,.2 .7,.7 1,1 L1,0 Z", CurveClass::Line),
    ];
    for (data, class) in cases {
        let (path, mesh) = (svg(data), checked(data, &svg(data)));
        let classes: HashSet<_> = mesh
            .segments()
            .iter()
            .map(|segment| segment.class())
            .collect();
        assert!(classes.contains(&class), "{data} has {classes:?}");
        assert!(
            (mesh.inked_area() - scanned_area(&path, reference::non_zero)).abs() < 1e-4,
            "{data}"
        );
        for segment in mesh
            .segments()
            .iter()
            .filter(|segment| segment.class() == class && class != CurveClass::Line)
        {
            // Rounding to the grid would swamp the smallest pieces.
            if segment.curve().perimeter(1e-3) < 0.1 {
                continue;
            }
            let f = |point| match segment.coordinates(point) {
                [u, v, _] if class == CurveClass::Quadratic => u * u - v,
                [k, l, m] => k * k * k - l * m,
            };
            let (curve, on) = (segment.curve(), f(segment.curve().eval(0.3)));
            assert!(
                on.abs() < 1e-2 * f(curve.start().midpoint(curve.end())).abs(),
                "{data}: f is {on} on the curve"
            );
        }
    }
}

#[test]
fn hulls_are_labelled_by_the_side_of_their_ink() {
    let ring: BezPath = Circle::new((0.0, 0.0), 0.5)
        .path_elements(1e-3)
        .chain(
            Circle::new((0.0, 0.0), 0.3)
                .to_path(1e-3)
                .reverse_subpaths(),
        )
        .collect();
    let mesh = checked("ring", &ring);
    for triangle in mesh.triangles() {
        let is_outer = mesh
            .curve_of(triangle)
            .map(|segment| segment.curve().start().to_vec2().length() > 0.4);
        assert_eq!(
            is_outer == Some(true),
            triangle.kind == TriangleKind::Convex
        );
        assert_eq!(
            is_outer == Some(false),
            triangle.kind == TriangleKind::Concave
        );
    }
    let diced = mesh.diced(0.05).unwrap();
    diced.verify(&ring).unwrap();
    assert!(
        diced
            .triangles()
            .iter()
            .map(|triangle| diced.corners(triangle))
            .all(|[a, b, c]| a.distance(b).max(b.distance(c)).max(c.distance(a)) <= 0.05)
    );
}

#[test]
fn an_ascii_glyph_has_at_most_sixty_triangles_on_average() {
    let font = font("NotoSans.ttf");
    let triangles = |character| {
        let outline = font.outline(font.glyph_for(character).unwrap()).unwrap();
        Mesh::new(&outline.to_path_em()).unwrap().triangles().len()
    };
    let total: usize = ('!'..='~').map(triangles).sum();
    assert!(total <= 60 * 94, "{total}");
}

#[test]
fn a_convex_curve_takes_its_hull_and_one_triangle_of_fringe() {
    let disc = svg(
        "M.4 0 Q.4 .166 .283 .283 Q.166 .4 0 .4 Q-.166 .4 -.283 .283 Q-.4 .166 -.4 0 \
        Q-.4 -.166 -.283 -.283 Q-.166 -.4 0 -.4 Q.166 -.4 .283 -.283 Q.4 -.166 .4 0",
    );
    let mesh = checked("disc", &disc);
    let count = |kind| {
        mesh.triangles()
            .iter()
            .filter(|triangle| triangle.kind == kind)
            .count()
    };
    assert_eq!(
        [
            TriangleKind::Convex,
            TriangleKind::Outside,
            TriangleKind::Inside
        ]
        .map(count),
        [8, 8, 6]
    );
}

#[test]
fn a_hull_does_not_grow_over_what_lies_beside_it() {
    for gap in [0.0005, 0.004, 0.01, 0.015, 0.03] {
        // A speck, and then another bulge, stand this far from the apex of a bulge.
        let bulge = svg("M0 0 Q.2 .1 .4 0 Z");
        let speck = Affine::translate((0.2, 0.1 + gap)) * svg("M0 0 L.001 .001 L-.001 .001 Z");
        let facing = Affine::translate((0.01, 0.2 + gap)) * Affine::FLIP_Y * &bulge;
        for other in [speck, facing] {
            let path: BezPath = bulge.iter().chain(other.iter()).collect();
            let mesh = checked(&format!("a gap of {gap}"), &path);
            assert_eq!(mesh.route(), Route::Direct);
            assert!((mesh.inked_area() - bulge.area().abs() - other.area().abs()).abs() < 1e-6);
        }
    }
}

/// Points on a coarse grid make touching, overlap and cusps common.
fn random_outline(rng: &mut fastrand::Rng, grid: u32) -> BezPath {
    let mut path = BezPath::new();
    for _ in 0..rng.usize(1..=3) {
        let kinds: Vec<_> = (0..rng.usize(2..=5)).map(|_| rng.u8(0..3)).collect();
        let mut point = || {
            Point::new(
                f64::from(rng.u32(0..=grid)) / f64::from(grid),
                f64::from(rng.u32(0..=grid)) / f64::from(grid),
            )
        };
        path.move_to(point());
        for kind in kinds {
            match kind {
                0 => path.line_to(point()),
                1 => path.quad_to(point(), point()),
                _ => path.curve_to(point(), point(), point()),
            }
        }
        path.close_path();
    }
    path
}

#[test]
fn random_outlines_ink_their_region() {
    let (mut rng, mut flattened) = (fastrand::Rng::with_seed(2005), 0);
    for case in 0..400 {
        let path = random_outline(&mut rng, [3, 8, 1000, 1 << 20][case % 4]);
        let mesh = checked(&format!("case {case}"), &path);
        flattened += usize::from(mesh.route() == Route::Flattened);
        assert!(
            (mesh.inked_area() - scanned_area(&path, reference::non_zero)).abs() < 1e-3,
            "case {case}: {}",
            path.to_svg()
        );
        let options = MeshOptions::default()
            .fill_rule(FillRule::EvenOdd)
            .fringe(Fringe::Wide);
        let area = Mesh::with_options(&path, options).unwrap().inked_area();
        assert!(
            (area - scanned_area(&path, |winding| winding % 2 != 0)).abs() < 1e-3,
            "case {case}, even-odd: {}",
            path.to_svg()
        );
    }
    assert!(flattened <= 8, "{flattened} outlines lost their curves");
}

/// Here polygon edges are as long as the curves, and crossings lie close together.
#[test]
fn tangles_a_few_font_units_across_ink_their_region() {
    let mut rng = fastrand::Rng::with_seed(2007);
    for case in 0..1_200 {
        let (grid, units_per_em) = [(3, 1_024.0), (4, 4_096.0), (16, 2_048.0)][case % 3];
        let shrink = Affine::scale(f64::from(grid) / units_per_em);
        checked(
            &format!("case {case}"),
            &(shrink * random_outline(&mut rng, grid)),
        );
    }
}

#[test]
fn a_joint_never_pulls_a_curve_off_its_course() {
    let cases = [
        (
            "a pinch beside a shallow crossing",
            "M2,7 Q16,2 16,7 L0,1 Z M1,4 Q5,11 2,7 L15,3 Z M12,1 Q14,9 2,10 L8,9 L11,11 Q2,4 8,3 Z",
            2_048.0,
        ),
        (
            "a spur with no width on the middle of an edge",
            "M0,2 Q1,1 2,0 L3,0 V5 L0,4 Z M1,1 Q1,2 0,3 Q1,2 1,1 Z",
            1_024.0,
        ),
    ];
    for (name, data, units_per_em) in cases {
        let mesh = checked(name, &(Affine::scale(1.0 / units_per_em) * svg(data)));
        assert_eq!(mesh.route(), Route::Resolved, "{name}");
    }
}

/// The fringe gets a vertex at the very centre, at which the corners of the frame all point.
#[test]
fn a_figure_in_the_middle_of_a_square_frame_is_meshed() {
    let path = svg("M480,480 H120 V120 H480 Z M460,140 H140 V460 H460 Z \
        M365,195 V300 h-25 l25,25 V405 H260 v-40 H325 V325 H275 V275 H325 v-40 H260 v-40 Z \
        M400,20 V60 H60 V400 H20 V20 Z");
    let path = Affine::scale(1.0 / 512.0) * path;
    let mesh = checked("frame", &path);
    assert_eq!(mesh.route(), Route::Direct);
    assert!((mesh.inked_area() - scanned_area(&path, reference::non_zero)).abs() < 1e-3);
}

#[test]
fn a_wide_outline_around_dust_reaches_exactly_its_width() {
    const WIDTH_EM: f64 = 0.2;
    const MARGIN_EM: f64 = 3e-4;
    let mut rng = fastrand::Rng::with_seed(8);
    let mut anywhere = |side: f64| Point::new(rng.f64() - 0.5, rng.f64() - 0.5).to_vec2() * side;
    let dust: BezPath = (0..400)
        .flat_map(|_| Affine::translate(anywhere(0.4)) * svg("M0,0 h.004 v.004 Z"))
        .collect();
    let grown = dilate(&dust, WIDTH_EM, Join::Round).unwrap();
    checked("grown dust", &grown);
    let polygons = reference::flatten(&dust, 1e-6);
    for point in (0..3_000).map(|_| anywhere(0.9).to_point()) {
        let beyond = reference::distance(&polygons, point) - WIDTH_EM;
        assert!(
            beyond.abs() < MARGIN_EM || (grown.winding(point) != 0) == (beyond < 0.0),
            "{point} is {beyond} beyond the width"
        );
    }
}

#[test]
fn tiles_of_random_outlines_have_their_exact_coverage() {
    let (mut rng, mut rasterizer) = (fastrand::Rng::with_seed(3), Rasterizer::default());
    for case in 0..100 {
        let (path, to_texels) = (
            random_outline(&mut rng, [4, 1000][case % 2]),
            curvetext::kurbo::Affine::scale(64.0),
        );
        let wanted = reference::coverage(
            &reference::flatten(&(to_texels * &path), 1e-3),
            [64; 2],
            reference::non_zero,
        );
        let got = rasterizer.fill(&path, to_texels, [64; 2]).unwrap();
        let worst = got
            .iter()
            .zip(wanted)
            .map(|(got, wanted)| (got - wanted).abs())
            .fold(0.0, f32::max);
        assert!(
            worst < 0.06,
            "case {case} is off by {worst}: {}",
            path.to_svg()
        );
    }
}

#[test]
fn a_gear_with_thousands_of_segments_is_meshed_exactly() {
    let at = |i: u32| {
        Point::ZERO
            + curvetext::kurbo::Vec2::from_angle(f64::from(i) * std::f64::consts::TAU / 12_000.0)
                * [0.5, 0.5005, 0.5, 0.4995][i as usize % 4]
    };
    let mut path = BezPath::new();
    path.move_to(at(0));
    (0..6_000).for_each(|i| path.quad_to(at(2 * i + 1), at((2 * i + 2) % 12_000)));
    assert!((checked("gear", &path).inked_area() - path.area()).abs() < 1e-4);
}

#[test]
fn a_scribble_and_a_nan_are_refused() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut scribble = BezPath::new();
    scribble.move_to((0.0, 0.0));
    (0..3_000).for_each(|_| scribble.line_to((rng.f64(), rng.f64())));
    assert!(matches!(
        Mesh::new(&scribble),
        Err(MeshError::OverLimit {
            limit: MAX_CROSSINGS,
            ..
        })
    ));
    scribble.line_to((f64::NAN, 0.0));
    assert_eq!(Mesh::new(&scribble), Err(MeshError::NotFinite));
}

#[test]
fn the_checker_finds_a_mesh_of_another_outline() {
    let mesh = Mesh::new(&svg("M0,0 Q.5,1 1,0 Z")).unwrap();
    for wrong in [
        "M0,0 Q.5,1.002 1,0 Z",
        "M0,0 Q.5,.998 1,0 Z",
        "M0,0 Q.5,1 1,0 Z M.4,.1 v.01 h.01 v-.01 Z M.4,.1 v.01 h.01 v-.01 Z M.4,.6 h.01 v.01 Z",
    ] {
        assert!(mesh.verify(&svg(wrong)).is_err(), "{wrong}");
    }
}

#[test]
fn a_latin_glyph_takes_under_four_kilobytes() {
    for font in ["NotoSans.ttf", "Inter.ttf"].map(font) {
        let bytes = |c| {
            16 * Mesh::new(
                &font
                    .outline(font.glyph_for(c).unwrap())
                    .unwrap()
                    .to_path_em(),
            )
            .unwrap()
            .pack()
            .texels
            .len()
        };
        assert!(('!'..='~').map(bytes).sum::<usize>() / 94 <= 4096);
    }
}

#[test]
fn a_line_does_not_creep_along_curves_that_leave_it_at_a_tangent() {
    let path = svg(
        "M0,0 Q.4,0 0,.06666686666666667 Q.4,2e-7 0,8e-7 L0,.9333340333333333 \
        M1.0000015,.06666776666666667 C1.0000015,1.0000015 1.0000015,1.0000015 1.0000015,1.0000014 \
        C1.0000015,0 8e-7,.06666766666666667 0,.9333340333333333 \
        M1.0000015,.06666776666666667 C1.0000015,1.0000015 1.0000015,1.0000015 1.0000015,1.0000014 \
        C1.0000015,1.0000015 1.0000015,.4666666666666667 .13333483333333332,0",
    );
    let area = checked("tangent curves", &path).inked_area();
    assert!((area - scanned_area(&path, reference::non_zero)).abs() < 1e-3);
}
