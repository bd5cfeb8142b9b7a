//! Cameras, billboards, picking, surfaces and paths.

use curvetext::glam::{DVec3, Vec2, Vec3, camera};
use curvetext::kurbo::{Circle, Point, Shape as _};
use curvetext::{
    Anchor, Atlas, Billboard, Color, Draw, GlyphStyle, Layout, Mode, Renderer, Style, Surface,
    Target, Text, View, text_to_world, wgpu,
};

use crate::support::reference::{
    assert_matches, coverage, flatten, glyph_paths, non_zero, project, text_coverage,
};
use crate::support::{
    Canvas, difference, gpu, ink, lay_out, pixel, plain, render, render_view, single,
};

const SIZE: [u32; 2] = [320, 240];

fn centred(text: &str, size_px: f32) -> Layout {
    lay_out(
        &Text::new(
            text,
            &Style::new(&curvetext::default_font(), size_px).letter_spacing(3.0),
        )
        .anchor(Anchor::CENTER),
    )
}

/// A view from `eye` towards the origin, and where it puts a point of the world.
fn look_from(eye: Vec3) -> (View, impl Fn(Vec3) -> DVec3 + Copy) {
    let (view, projection) = (
        camera::rh::view::look_at_mat4(eye, Vec3::ZERO, Vec3::Y),
        camera::rh::proj::directx::perspective(0.9, 4.0 / 3.0, 0.1, 100.0),
    );
    let to_pixels = move |world: Vec3| {
        let clip = (projection * view).as_dmat4() * world.as_dvec3().extend(1.0);
        DVec3::new((clip.x + clip.w) * 160.0, (clip.w - clip.y) * 120.0, clip.w)
    };
    (View::new(320, 240).camera(view, projection), to_pixels)
}

fn flat(point: Point) -> Vec2 {
    Vec2::new(single(point.x), single(point.y))
}

#[test]
fn a_label_stands_upright_in_the_world_and_can_be_picked() {
    let (layout, eye, position) = (
        centred("Fg7", 100.0),
        Vec3::new(2.0, 1.5, 3.0),
        Vec3::new(0.2, 0.1, -0.3),
    );
    let ((view, to_pixels), draw) = (
        look_from(eye),
        Draw::text(&layout).matrix(text_to_world(position, 0.015)),
    );
    let to_world = |p: Point| position + 0.015 * Vec3::new(single(p.x), -single(p.y), 0.0);
    let wanted = text_coverage(&layout, |p| to_pixels(to_world(p)), SIZE, 0.002);
    assert_matches(
        "label",
        &render_view(&view, [draw.clone().cull_back_faces(true)]),
        &wanted,
        4.0,
        0.15,
    );

    let point = Point::new(31.0, -12.0);
    let seen = to_pixels(to_world(point));
    assert!(
        view.pick(&draw, (seen.truncate() / seen.z).as_vec2())
            .unwrap()
            .distance(flat(point))
            < 0.01
    );
    assert!(
        view.pick_ray(&draw, eye, to_world(point) - eye)
            .unwrap()
            .distance(flat(point))
            < 0.01
    );
    assert_eq!(view.pick_ray(&draw, eye, eye - to_world(point)), None);

    let behind = look_from(-eye).0;
    assert!(ink(&render_view(&behind, [draw.clone()])) > 500.0);
    assert_eq!(
        ink(&render_view(&behind, [draw.cull_back_faces(true)])),
        0.0
    );
}

#[test]
fn billboards_face_the_camera() {
    let layout = centred("Fg7", 80.0);
    let draw = |billboard| {
        Draw::text(&layout)
            .matrix(text_to_world(Vec3::ZERO, 0.02))
            .billboard(billboard)
    };
    let head_on = render_view(
        &look_from(Vec3::Z * 5.0).0,
        [Draw::text(&layout).matrix(text_to_world(Vec3::ZERO, 0.02))],
    );
    assert!(
        difference(
            &render_view(
                &look_from(Vec3::new(-3.0, 4.0, 0.0)).0,
                [draw(Billboard::Facing)]
            ),
            &head_on
        ) <= 2
    );

    let from_above = render_view(
        &look_from(Vec3::new(0.0, 3.0, 4.0)).0,
        [Draw::text(&layout).matrix(text_to_world(Vec3::ZERO, 0.02))],
    );
    assert!(
        difference(
            &render_view(
                &look_from(Vec3::new(-4.0, 3.0, 0.0)).0,
                [draw(Billboard::Axis(Vec3::Y))]
            ),
            &from_above
        ) <= 2
    );

    let on_screen = render(320, 240, [Draw::text(&layout).at(160.0, 120.0)]);
    for eye in [Vec3::new(1.0, 1.0, 1.0), Vec3::new(-30.0, 9.0, 40.0)] {
        assert!(
            difference(
                &render_view(&look_from(eye).0, [draw(Billboard::ConstantSize)]),
                &on_screen
            ) <= 2
        );
    }
}

#[test]
fn text_follows_a_cylinder_a_sphere_and_a_callers_surface_without_cracks() {
    let wave = |p: Vec2| p.extend(12.0 * (p.x / 30.0).sin() + p.x * p.y / 200.0);
    type Map = fn(Vec2) -> Vec3;
    let surfaces: [(Surface, Map); 3] = [
        (Surface::cylinder(110.0), |p| {
            Vec3::new(
                110.0 * (p.x / 110.0).sin(),
                p.y,
                110.0 * (p.x / 110.0).cos(),
            )
        }),
        (Surface::sphere(110.0), |p| {
            110.0
                * Vec3::new(
                    (p.y / 110.0).cos() * (p.x / 110.0).sin(),
                    (p.y / 110.0).sin(),
                    (p.y / 110.0).cos() * (p.x / 110.0).cos(),
                )
        }),
        (Surface::new(wave), wave),
    ];
    let (view, to_pixels) = look_from(Vec3::new(0.3, 0.6, 4.0));
    for (number, (surface, map)) in surfaces.into_iter().enumerate() {
        for (layout, mode) in [
            (centred("HOg", 90.0), Mode::Mesh),
            (centred("Around we go", 24.0), Mode::Auto),
            (centred("Around we go", 24.0), Mode::Mesh),
        ] {
            // Straight edges bend too, so they are cut up before they are mapped.
            let fine = |polygon: Vec<Point>| {
                (0..16 * polygon.len())
                    .map(|i| {
                        polygon[i / 16].lerp(
                            polygon[(i / 16 + 1) % polygon.len()],
                            (i % 16) as f64 / 16.0,
                        )
                    })
                    .collect()
            };
            let polygons = glyph_paths(&layout)
                .iter()
                .flat_map(|path| flatten(path, 0.005))
                .map(fine)
                .collect();
            let wanted = coverage(
                &project(&polygons, |p| {
                    to_pixels(map(flat(p)) * Vec3::new(0.012, -0.012, 0.012))
                }),
                SIZE,
                non_zero,
            );
            let surface = surface.clone().tolerance(0.02);
            let draw = Draw::text(&layout)
                .matrix(text_to_world(Vec3::ZERO, 0.012))
                .surface(&surface)
                .mode(mode);
            assert_matches(
                &format!("surface {number} {mode:?}"),
                &render_view(&view, [draw.clone()]),
                &wanted,
                7.0,
                0.2,
            );
            let halved: Vec<_> = wanted.iter().map(|share| share / 2.0).collect();
            assert_matches(
                "faded surface",
                &render_view(&view, [draw.outline(0.01, Color::TRANSPARENT).opacity(0.5)]),
                &halved,
                3.5,
                0.1,
            );
        }
    }
}

#[test]
fn glyphs_stand_on_a_path() {
    let (layout, circle) = (
        plain("around a ring and on past its end", 30.0),
        Circle::new((100.0, 100.0), 50.0),
    );
    let styles = GlyphStyle::along_path(&layout, &circle.to_path(1e-6), 10.0);
    for (glyph, style) in layout.block().glyphs().zip(&styles) {
        let angle = (10.0 + glyph.x + glyph.advance / 2.0) / 50.0;
        if angle > std::f32::consts::TAU {
            assert_eq!(style.opacity, 0.0);
            continue;
        }
        let pivot = Vec2::new(glyph.x + glyph.advance / 2.0, glyph.y) + style.offset;
        assert!(pivot.distance(100.0 + 50.0 * Vec2::from_angle(angle)) < 0.01);
        assert!(Vec2::from_angle(style.rotation).distance(Vec2::from_angle(angle).perp()) < 0.001);
    }
    assert_eq!(styles.last().unwrap().opacity, 0.0);
}

#[test]
fn two_views_share_a_pass_through_their_viewports() {
    let (layout, mut atlas) = (plain("Ag", 40.0), Atlas::new(gpu().0, gpu().1));
    let draw = Draw::text(&layout)
        .outline(2.0, Color::WHITE)
        .opacity(0.6)
        .clip_screen(curvetext::kurbo::Rect::new(0.0, 0.0, 35.0, 60.0));
    let views = [View::new(128, 128), View::new(128, 128).scale_factor(2.0)];
    let renderers = views.map(|view| {
        let mut renderer = Renderer::new(&atlas, Target::new(wgpu::TextureFormat::Rgba8Unorm));
        renderer.prepare(&mut atlas, &view, [draw.clone()]).unwrap();
        renderer
    });
    let both = Canvas::new(256, 128).record(|pass| {
        for (left, renderer) in [0.0, 128.0].into_iter().zip(&renderers) {
            pass.set_viewport(left, 0.0, 128.0, 128.0, 0.0, 1.0);
            renderer.draw(pass);
        }
    });
    let alone = views.map(|view| render_view(&view, [draw.clone()]));
    assert!((ink(&alone[1]) / ink(&alone[0]) - 4.0).abs() < 0.1);
    assert!((0..128).all(|y| (0..256).all(|x| {
        pixel(&both, x, y)[3].abs_diff(pixel(&alone[x as usize / 128], x % 128, y)[3]) <= 1
    })));
}
