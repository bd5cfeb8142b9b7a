//! Extruded glyphs and shapes, as meshes.

use std::collections::HashSet;

use curvetext::glam::{DVec3, Vec3};
use curvetext::kurbo::{Affine, BezPath, Circle, Point, Rect, Shape as _};
use curvetext::{
    Bevel, Draw, Extrusion, Font, GlyphId, MeshError, Shape, Solid, SolidPart, Style, Text, extrude,
};
use curvetext_mesh::resolve_overlaps;
use fastrand::Rng;

use crate::support::{font, lay_out, path, plain};

fn triangles(solid: &Solid, range: std::ops::Range<usize>) -> impl Iterator<Item = [DVec3; 3]> {
    let corner = |vertex: u32| Vec3::from(solid.positions[vertex as usize]).as_dvec3();
    solid.indices[range]
        .as_chunks()
        .0
        .iter()
        .map(move |three: &[u32; 3]| three.map(corner))
}

/// The volume of a solid that is closed and wound one way, with nothing turned inside out.
fn volume(solid: &Solid) -> Result<f64, String> {
    let (mut edges, mut volume) = (HashSet::new(), 0.0);
    // Where bevels meet, neither the front nor the back is reached.
    let heights = || solid.positions.iter().map(|point| f64::from(point[2]));
    let middle = heights()
        .fold(f64::MAX, f64::min)
        .midpoint(heights().fold(0.0, f64::max));
    for [a, b, c] in triangles(solid, 0..solid.indices.len()) {
        let name = |point: DVec3| (point + 0.0).to_array().map(f64::to_bits);
        if ![(a, b), (b, c), (c, a)]
            .into_iter()
            .all(|(from, to)| edges.insert((name(from), name(to))))
        {
            return Err(format!("an edge near {a} has over two faces"));
        }
        // Slicing a round bevel rounds its points, which may turn a sliver by that little.
        let (rounding, area) = (
            1e-6 * a.length() * (a.distance(b) + a.distance(c)),
            (b - a).cross(c - a).z,
        );
        if area * (a.z + b.z + c.z - 3.0 * middle).signum() < -rounding {
            return Err(format!("a face near {a} is inside out"));
        }
        volume += area / 2.0 * (a.z + b.z + c.z) / 3.0;
    }
    if !edges
        .iter()
        .all(|&(from, to)| from != to && edges.contains(&(to, from)))
    {
        return Err("it is open".into());
    }
    let is_unit = solid
        .normals
        .iter()
        .all(|&normal| (Vec3::from(normal).length() - 1.0).abs() < 1e-4);
    is_unit
        .then_some(volume)
        .ok_or("a normal is not of unit length".into())
}

/// Holds an outline of about unit size against its area, and bevels it too.
fn check(outline: &BezPath, bevel: (f32, Bevel)) -> Result<(), String> {
    let built = |extrusion| {
        volume(&Solid::new([outline.clone()], &extrusion).map_err(|error| error.to_string())?)
    };
    let exact = 0.25
        * resolve_overlaps(outline)
            .map_err(|error| error.to_string())?
            .area()
            .abs();
    let (whole, cut) = (
        built(Extrusion::new(0.25))?,
        built(Extrusion::new(0.25).bevel(bevel.0, bevel.1))?,
    );
    if (whole - exact).abs() > 0.005 * exact + 1e-9 {
        return Err(format!("the volume is {whole}, and not {exact}"));
    }
    let least = whole * (1.0 - 8.0 * f64::from(bevel.0));
    (least..=whole * 1.0001)
        .contains(&cut)
        .then_some(())
        .ok_or(format!("bevelled, {whole} becomes {cut}"))
}

fn faults_of(font: &Font, step: usize) -> Vec<String> {
    let bevels = [
        (0.012, Bevel::Flat),
        (0.04, Bevel::Round),
        (0.1, Bevel::Flat),
    ];
    let fault = |id: u32| {
        let outline = font.outline(GlyphId(id)).ok()?.to_path_em();
        check(&outline, bevels[id as usize % 3])
            .err()
            .map(|fault| format!("glyph {id}: {fault}"))
    };
    (0..font.glyph_count())
        .step_by(step)
        .filter_map(fault)
        .collect()
}

#[test]
fn every_bundled_glyph_is_closed_and_has_its_volume() {
    for entry in std::fs::read_dir(path("fonts")).unwrap() {
        if let Ok(font) = Font::from_file(entry.as_ref().unwrap().path()) {
            assert_eq!(faults_of(&font, 1), [""; 0], "{entry:?}");
        }
    }
}

/// Tries up to 300 glyphs of each file that `SOLID_FONTS` lists, as `PATH` lists folders.
#[test]
#[ignore = "needs a list of fonts"]
fn other_fonts_are_closed_and_have_their_volumes() {
    let mut faults = Vec::new();
    for file in std::env::split_paths(&std::env::var_os("SOLID_FONTS").unwrap()) {
        let font = Font::from_file(&file).unwrap();
        let found = faults_of(&font, font.glyph_count().div_ceil(300).max(1) as usize);
        faults.extend(
            found
                .into_iter()
                .map(|fault| format!("{}: {fault}", file.display())),
        );
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn random_outlines_that_cross_and_touch_are_closed() {
    for seed in 0..400 {
        let mut random = Rng::with_seed(seed);
        // On a coarse grid, corners and edges often coincide.
        let steps = [5.0, 12.0, 4096.0][random.usize(..3)];
        let mut outline = BezPath::new();
        for _ in 0..random.usize(1..4) {
            let kinds: Vec<_> = (0..random.usize(2..7)).map(|_| random.u8(..4)).collect();
            let mut point = || {
                Point::new(
                    (random.f64() * steps).round() / steps,
                    (random.f64() * steps).round() / steps,
                )
            };
            outline.move_to(point());
            for kind in kinds {
                match kind {
                    0 => outline.quad_to(point(), point()),
                    1 => outline.curve_to(point(), point(), point()),
                    _ => outline.line_to(point()),
                }
            }
            outline.close_path();
        }
        let bevel = (
            0.002 + 0.1 * random.f32(),
            [Bevel::Flat, Bevel::Round][random.usize(..2)],
        );
        assert_eq!(
            check(&outline, bevel),
            Ok(()),
            "seed {seed}: {}",
            outline.to_svg()
        );
    }
}

#[test]
fn a_ridge_may_lie_on_an_axis() {
    // Its points are rounded to zero from both sides.
    let slit = "M816 1026V843H368V0H369V183H557V-345H333V0H121V1026Z";
    let outline = Affine::scale(1.0 / 2000.0) * BezPath::from_svg(slit).unwrap();
    assert_eq!(check(&outline, (0.012, Bevel::Flat)), Ok(()));
}

#[test]
fn small_dots_far_apart_keep_their_volume() {
    let dot = "M0 75Q0 107 22 129T75 150T129 129T150 75T129 22T75 0T22 22T0 75Z";
    let place = |x| Affine::scale(1.0 / 2000.0) * Affine::translate((x, 0.0));
    let dots = [0.0, 480.0, 960.0].map(|x| place(x) * BezPath::from_svg(dot).unwrap());
    let outline = dots.into_iter().flatten().collect();
    assert_eq!(check(&outline, (0.012, Bevel::Flat)), Ok(()));
}

#[test]
fn a_bevel_cuts_inwards_and_meets_itself_in_a_ridge() {
    let bar = |height, extrusion| {
        Solid::new(
            [Rect::new(0.0, 0.0, 100.0, height).to_path(0.0)],
            &extrusion,
        )
        .unwrap()
    };
    let chamfer = Extrusion::new(20.0).bevel(4.0, Bevel::Flat);
    // Each end loses a wedge along its sides, less a pyramid at each corner.
    let wide = bar(40.0, chamfer);
    assert!(
        (volume(&wide).unwrap() - (80_000.0 - 2.0 * (280.0 * 8.0 - 4.0 * 64.0 / 3.0))).abs() < 1.0
    );
    assert!(
        triangles(&wide, wide.part(SolidPart::Front))
            .flatten()
            .all(|at| at.z == 20.0 && (4.0..=96.0).contains(&at.x))
    );

    // Two slopes of 45° meet 1 above the wall, which ends at 16.
    let thin = bar(2.0, chamfer);
    assert!(thin.part(SolidPart::Front).is_empty());
    assert_eq!(
        thin.positions.iter().map(|at| at[2]).fold(0.0, f32::max),
        17.0
    );
    assert!((volume(&thin).unwrap() - (2_400.0 + 2.0 * (100.0 - 2.0 / 3.0))).abs() < 0.1);

    let round = bar(
        40.0,
        Extrusion::new(20.0)
            .bevel(4.0, Bevel::Round)
            .tolerance(0.01),
    );
    let lost = 2.0 * 280.0 * 16.0 * (1.0 - std::f64::consts::FRAC_PI_4);
    assert!(((80_000.0 - volume(&round).unwrap()) / lost - 1.0).abs() < 0.03);
}

#[test]
fn normals_are_smooth_along_curves_and_sharp_at_corners() {
    let side_normals = |outline: BezPath| {
        let solid = Solid::new([outline], &Extrusion::new(5.0)).unwrap();
        let vertex = |&at: &u32| {
            (
                Vec3::from(solid.positions[at as usize]),
                Vec3::from(solid.normals[at as usize]),
            )
        };
        solid.indices[solid.part(SolidPart::Side)]
            .iter()
            .map(vertex)
            .collect::<Vec<_>>()
    };
    for (at, normal) in side_normals(Circle::new((0.0, 0.0), 10.0).to_path(1e-4)) {
        assert!(
            at.with_z(0.0).normalize().dot(normal) > 0.9995,
            "{at} {normal}"
        );
    }
    for (at, normal) in side_normals(Rect::new(-1.0, -1.0, 1.0, 1.0).to_path(0.0)) {
        assert_eq!((normal.abs().max_element(), at.dot(normal)), (1.0, 1.0));
    }
}

#[test]
fn letters_that_join_have_no_wall_between_them() {
    let squares = [0.0, 1.0, 1.5]
        .map(|x| Affine::translate((x, 0.0)) * Rect::new(0.0, 0.0, 1.0, 1.0).to_path(0.0));
    let solid = Solid::new(
        [
            squares[0].reverse_subpaths(),
            squares[1].clone(),
            squares[2].clone(),
        ],
        &Extrusion::new(1.0),
    )
    .unwrap();
    let walls: f64 = triangles(&solid, solid.part(SolidPart::Side))
        .map(|[a, b, c]| (b - a).cross(c - a).length() / 2.0)
        .sum();
    assert_eq!(
        (volume(&solid).map(f64::round), walls.round()),
        (Ok(3.0), 7.0)
    );

    let style = Style::new(&font("NotoSansArabic.ttf"), 100.0).underline(true);
    let word = extrude(
        &Draw::text(&lay_out(&Text::new("سلام عليكم", &style))),
        &Extrusion::new(20.0).bevel(2.0, Bevel::Round),
    )
    .unwrap();
    assert!(volume(&word.solid).unwrap() > 0.0 && word.problems.is_empty());
}

#[test]
fn a_layout_and_a_shape_keep_their_places_with_y_up() {
    let shape = Shape::fill(Rect::new(10.0, 20.0, 50.0, 30.0)).unwrap();
    let solid = extrude(&Draw::shape(&shape), &Extrusion::new(4.0))
        .unwrap()
        .solid;
    for (at, uv) in solid.indices[solid.part(SolidPart::Front)]
        .iter()
        .map(|&at| (solid.positions[at as usize], solid.uvs[at as usize]))
    {
        assert!(Vec3::from(at).abs_diff_eq(
            Vec3::new(10.0 + 40.0 * uv[0], -20.0 - 10.0 * uv[1], 4.0),
            1e-2
        ));
    }
    let of = |text| {
        volume(
            &extrude(&Draw::text(&plain(text, 80.0)), &Extrusion::new(9.0))
                .unwrap()
                .solid,
        )
        .unwrap()
    };
    assert!((of("o o\no") / of("o") - 3.0).abs() < 0.01);
    assert_eq!(of(" "), 0.0);
}

#[test]
fn nonsense_is_an_error() {
    let square = || [Rect::new(0.0, 0.0, 1.0, 1.0).to_path(0.0)];
    let good = Extrusion::new(1.0);
    for bad in [
        Extrusion::new(0.0),
        Extrusion::new(f32::NAN),
        good.bevel(0.6, Bevel::Flat),
        good.bevel(-0.1, Bevel::Round),
        good.tolerance(0.0),
    ] {
        assert!(
            matches!(
                Solid::new(square(), &bad),
                Err(MeshError::BadExtrusion { .. })
            ),
            "{bad:?}"
        );
    }
    assert_eq!(
        Solid::new(square().map(|path| Affine::scale(f64::NAN) * path), &good),
        Err(MeshError::NotFinite)
    );
}

#[test]
fn a_flat_back_lies_at_zero_however_large_the_bevel() {
    let layout = plain("Hello", 100.0);
    let extrusion = Extrusion::new(20.0)
        .bevel(10.0, Bevel::Flat)
        .flat_back(true);
    let solid = extrude(&Draw::text(&layout), &extrusion).unwrap().solid;
    assert_eq!(
        solid
            .positions
            .iter()
            .map(|point| point[2])
            .fold(f32::MAX, f32::min),
        0.0
    );
}
