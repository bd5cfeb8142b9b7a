//! Lights, materials, depth-only passes, alpha to coverage, and solid text on screen.

use curvetext::glam::{Mat4, Vec3, camera};
use curvetext::kurbo::Rect;
use curvetext::{
    Anchor, Atlas, Bevel, Billboard, Color, Depth, Draw, Extrusion, Image, Layout, Light, Mode,
    Problem, Renderer, Shape, Style, Surface, Target, Text, View, text_to_world, wgpu,
};
use wgpu::util::DeviceExt;

use crate::support::{Canvas, alphas, assert_color, difference, font, gpu, ink, lay_out, pixel};

const DEPTH: Depth = Depth::new(wgpu::TextureFormat::Depth32Float);
const TARGET: Target = Target::new(wgpu::TextureFormat::Rgba8Unorm).depth(DEPTH);
const RED: Color = Color::hex(0xff0000);

fn atlas() -> Atlas {
    Atlas::new(gpu().0, gpu().1)
}

/// A parallel view of the origin, with 128 pixels for 128 units.
fn view_from(eye: Vec3) -> View {
    let projection = camera::rh::proj::directx::orthographic(-64.0, 64.0, -64.0, 64.0, 0.0, 400.0);
    View::new(128, 128).camera(
        camera::rh::view::look_at_mat4(200.0 * eye.normalize(), Vec3::ZERO, Vec3::Y),
        projection,
    )
}

fn prepared(atlas: &mut Atlas, target: Target, eye: Vec3, draws: &[Draw<'_>]) -> Renderer {
    let mut renderer = Renderer::new(atlas, target);
    renderer
        .prepare(atlas, &view_from(eye), draws.iter().cloned())
        .unwrap();
    renderer
}

fn canvas(samples: u32) -> Canvas {
    Canvas {
        depth: Some(1.0),
        samples,
        ..Canvas::new(128, 128)
    }
}

fn seen(atlas: &mut Atlas, eye: Vec3, draws: &[Draw<'_>]) -> Image {
    canvas(1).draw(&[&prepared(
        atlas,
        TARGET.depth(DEPTH.write(true)),
        eye,
        draws,
    )])
}

fn upright(draw: Draw<'_>) -> Draw<'_> {
    draw.matrix(text_to_world(Vec3::ZERO, 1.0))
        .color(Color::WHITE)
}

fn centred(text: &str, size_px: f32) -> Layout {
    let style =
        Style::new(&curvetext::default_font(), size_px).fallback(&font("NotoColorEmoji.ttf"));
    lay_out(&Text::new(text, &style).anchor(Anchor::CENTER))
}

fn square() -> Shape {
    Shape::fill(Rect::new(-32.0, -32.0, 32.0, 32.0)).unwrap()
}

fn encoded(linear: f32) -> u8 {
    let value = if linear < 0.003_130_8 {
        12.92 * linear
    } else {
        1.055 * linear.powf(1.0 / 2.4) - 0.055
    };
    u8::try_from(crate::support::whole(f64::from(value * 255.0 + 0.5))).unwrap()
}

#[test]
fn the_light_follows_lambert_on_either_side() {
    let (mut atlas, square) = (atlas(), square());
    for (to_light, eye, wanted) in [
        (Vec3::Z, Vec3::Z, 1.0),
        (Vec3::new(0.0, 0.8, 0.6), Vec3::Z, 0.6),
        (Vec3::Z, -Vec3::Z, 0.0),
        (-Vec3::Z, -Vec3::Z, 1.0),
    ] {
        let light = Light::new(to_light)
            .color(Color::WHITE)
            .ambient(Color::BLACK);
        let grey = encoded(wanted);
        assert_color(
            pixel(
                &seen(
                    &mut atlas,
                    eye,
                    &[upright(Draw::shape(&square)).lit(&light)],
                ),
                64,
                64,
            ),
            [grey, grey, grey, 255],
            1,
        );
    }
    let shiny = Light::new(Vec3::new(1.0, 0.0, 1.0))
        .color(Color::WHITE)
        .highlight(1.0, 64.0);
    let [mirrored, aside] = [-1.0, 1.0].map(|x| {
        let black = upright(Draw::shape(&square))
            .color(Color::BLACK)
            .lit(&shiny);
        pixel(&seen(&mut atlas, Vec3::new(x, 0.0, 1.0), &[black]), 64, 64)[0]
    });
    assert_eq!([mirrored, aside], [255, 0]);
}

#[test]
fn a_material_that_changes_nothing_changes_nothing() {
    let mut atlas = atlas();
    // Its names are ones that our own shaders have too, or call.
    let wgsl = "fn saturate(a: u32, b: u32) {} const TAU = 1.0; fn shade(c: vec3f) -> vec3f { return c * TAU; }
        fn material(text: TextFragment) -> vec4f { return vec4f(shade(text.color) + 0.0 * dpdx(text.position), 1.0); }";
    let (material, bent) = (atlas.material(wgsl, None).unwrap(), Surface::cylinder(70.0));
    let (small, large) = (centred("Tile 😀", 20.0), centred("g", 100.0));
    let base = |layout| upright(Draw::text(layout)).color(Color::hex(0x3080e0));
    for draw in [
        base(&small),
        base(&large),
        base(&small).mode(Mode::Mesh).outline(2.0, RED),
        base(&small).outline(2.0, RED).opacity(0.5),
        base(&small).billboard(Billboard::ConstantSize),
        base(&large).surface(&bent),
    ] {
        let [plain, shaded] = [draw.clone(), draw.material(&material)]
            .map(|draw| seen(&mut atlas, Vec3::new(0.3, 0.0, 1.0), &[draw]));
        assert!(
            ink(&plain) > 100.0 && difference(&plain, &shaded) <= 2,
            "{}",
            difference(&plain, &shaded)
        );
    }
}

#[test]
fn a_material_gets_the_place_the_normal_and_its_own_bindings() {
    let (device, mut atlas, square) = (gpu().0, atlas(), square());
    let ty = wgpu::BindingType::Buffer {
        ty: wgpu::BufferBindingType::Uniform,
        has_dynamic_offset: false,
        min_binding_size: None,
    };
    let entry = wgpu::BindGroupLayoutEntry {
        binding: 0,
        visibility: wgpu::ShaderStages::FRAGMENT,
        ty,
        count: None,
    };
    let layout = device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
        label: None,
        entries: &[entry],
    });
    let group = |which: u32| {
        let contents = bytemuck::bytes_of(&[which; 4]).to_vec();
        let buffer = device.create_buffer_init(&wgpu::util::BufferInitDescriptor {
            label: None,
            contents: &contents,
            usage: wgpu::BufferUsages::UNIFORM,
        });
        let entries = [wgpu::BindGroupEntry {
            binding: 0,
            resource: buffer.as_entire_binding(),
        }];
        device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: None,
            layout: &layout,
            entries: &entries,
        })
    };
    let wgsl = "@group(3) @binding(0) var<uniform> which: vec4u;
        fn material(text: TextFragment) -> vec4f {
            var all = array(text.position / 128.0 + 0.5, vec3f(text.uv, 0.0), text.normal / 2.0 + 0.5);
            return vec4f(all[which.x], 1.0);
        }";
    let material = atlas.material(wgsl, Some((&layout, &group(0)))).unwrap();
    let mut at = |which, draw: Draw<'_>, wanted: Vec3| {
        let image = seen(
            &mut atlas,
            Vec3::Z,
            &[draw.material(&material.with_bind_group(&group(which)))],
        );
        let [r, g, b] = wanted.to_array().map(encoded);
        assert_color(pixel(&image, 80, 47), [r, g, b, 255], 2);
    };
    let flat = Draw::shape(&square).matrix(text_to_world(Vec3::Z * 10.0, 1.0));
    at(0, flat.clone(), Vec3::new(16.5, 16.5, 10.0) / 128.0 + 0.5);
    at(1, flat.clone(), Vec3::new(48.5, 15.5, 0.0) / 64.0);
    at(2, flat.clone(), Vec3::new(0.5, 0.5, 1.0));
    at(
        2,
        flat.surface(&Surface::cylinder(33.0)),
        Vec3::new(0.5, 0.0, 0.75_f32.sqrt()) / 2.0 + 0.5,
    );
    assert!(
        atlas.material(wgsl, None).is_err(),
        "its binding has no layout"
    );
}

#[test]
fn bad_wgsl_is_an_error_with_its_line() {
    let atlas = atlas();
    for (body, word) in [
        ("return vec4f(text.colour, 1.0);", "colour"),
        ("let a = ;", "expression"),
        ("return vec4f(1.0) * vec3f(text.uv, 1.0);", ""),
    ] {
        let error = atlas
            .material(
                &format!("fn material(text: TextFragment) -> vec4f {{\n\n{body}\n}}"),
                None,
            )
            .unwrap_err();
        assert!(
            error.line == Some(3) && error.message.contains(word) && !error.message.contains('\n'),
            "{error}"
        );
    }
    for wgsl in [
        "",
        "fn material() {}",
        "fn material(text: TextFragment) -> vec4f {",
    ] {
        assert!(
            atlas
                .material(wgsl, None)
                .unwrap_err()
                .to_string()
                .contains("fn material(text"),
            "{wgsl}"
        );
    }
}

#[test]
fn a_depth_only_pass_has_the_true_edges() {
    let ((device, queue), mut atlas) = (gpu(), atlas());
    let (light, wall) = (
        Light::new(Vec3::Z),
        Shape::fill(Rect::new(-99.0, -99.0, 99.0, 99.0)).unwrap(),
    );
    let (large, small) = (centred("Q", 110.0), centred("Tile", 40.0));
    let lit = |layout| upright(Draw::text(layout)).lit(&light);
    for draw in [
        lit(&large),
        lit(&small),
        lit(&large).extrude(Extrusion::new(9.0)),
        lit(&large).extrude(Extrusion::new(9.0)).opacity(0.2),
    ] {
        let texture = |format, usage| {
            let size = wgpu::Extent3d {
                width: 128,
                height: 128,
                depth_or_array_layers: 1,
            };
            let usage = wgpu::TextureUsages::RENDER_ATTACHMENT | usage;
            device.create_texture(&wgpu::TextureDescriptor {
                label: None,
                size,
                mip_level_count: 1,
                sample_count: 1,
                dimension: wgpu::TextureDimension::D2,
                format,
                usage,
                view_formats: &[],
            })
        };
        let depth = texture(
            wgpu::TextureFormat::Depth32Float,
            wgpu::TextureUsages::empty(),
        )
        .create_view(&Default::default());
        let color = texture(
            wgpu::TextureFormat::Rgba8Unorm,
            wgpu::TextureUsages::COPY_SRC,
        );
        let color_view = color.create_view(&Default::default());
        let colors = [Some(wgpu::RenderPassColorAttachment {
            view: &color_view,
            depth_slice: None,
            resolve_target: None,
            ops: Default::default(),
        })];
        // A wall behind the text then shows wherever the text left no depth.
        let caster = prepared(
            &mut atlas,
            Target::depth_only(DEPTH),
            Vec3::Z,
            std::slice::from_ref(&draw),
        );
        let behind = prepared(
            &mut atlas,
            TARGET,
            Vec3::Z,
            &[Draw::shape(&wall).matrix(text_to_world(-Vec3::Z, 1.0))],
        );
        let mut encoder = device.create_command_encoder(&Default::default());
        for (renderer, color_attachments, load) in [
            (&caster, &[][..], wgpu::LoadOp::Clear(1.0)),
            (&behind, &colors[..], wgpu::LoadOp::Load),
        ] {
            let depth_ops = Some(wgpu::Operations {
                load,
                store: wgpu::StoreOp::Store,
            });
            let depth_stencil_attachment = Some(wgpu::RenderPassDepthStencilAttachment {
                view: &depth,
                depth_ops,
                stencil_ops: None,
            });
            renderer.draw(&mut encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
                color_attachments,
                depth_stencil_attachment,
                ..Default::default()
            }));
        }
        queue.submit([encoder.finish()]);
        let (shadow, text) = (
            Image::from_texture(device, queue, &color).unwrap(),
            seen(&mut atlas, Vec3::Z, &[draw]),
        );
        assert!(ink(&text) > 200.0);
        for (wall, coverage) in alphas(&shadow).into_iter().zip(alphas(&text)) {
            assert!((coverage - 0.5).abs() < 0.01 || (wall == 0.0) == (coverage > 0.5));
        }
    }
}

#[test]
fn alpha_to_coverage_needs_no_sorting() {
    let (mut atlas, layout) = (atlas(), centred("S", 110.0));
    let near = upright(Draw::text(&layout)).outline(3.0, Color::BLACK);
    let far = Draw::text(&layout)
        .matrix(text_to_world(Vec3::new(9.0, 4.0, -20.0), 1.0))
        .color(RED);
    let mut draw = |is_on, draws: &[Draw<'_>]| {
        let renderer = prepared(
            &mut atlas,
            TARGET.sample_count(4).alpha_to_coverage(is_on),
            Vec3::Z,
            draws,
        );
        Canvas {
            background: wgpu::Color::BLUE,
            ..canvas(4)
        }
        .draw(&[&renderer])
    };
    let (sorted, unsorted) = ([far.clone(), near.clone()], [near, far]);
    let covered = draw(true, &unsorted);
    assert_eq!(difference(&covered, &draw(true, &sorted)), 0);
    let blended = draw(false, &sorted);
    let sums = |image: &Image| {
        [0, 1, 2, 3].map(|channel| {
            image
                .pixels
                .iter()
                .map(|pixel| f64::from(pixel[channel]))
                .sum::<f64>()
        })
    };
    assert!(
        sums(&covered)
            .iter()
            .zip(sums(&blended))
            .all(|(a, b)| (a / b - 1.0).abs() < 0.06),
        "{:?} {:?}",
        sums(&covered),
        sums(&blended)
    );
}

#[test]
fn solid_text_shows_each_part_and_is_built_once() {
    let (mut atlas, square) = (atlas(), square());
    let wgsl = "fn material(text: TextFragment) -> vec4f {
        return vec4f(vec3f(vec3u(text.part) == vec3u(PART_FRONT, PART_SIDE, PART_BEVEL)), 1.0);
    }";
    let (parts, extrusion) = (
        atlas.material(wgsl, None).unwrap(),
        Extrusion::new(40.0).bevel(8.0, Bevel::Flat),
    );
    let block = upright(Draw::shape(&square)).extrude(extrusion);
    let front = seen(&mut atlas, Vec3::Z, &[block.clone().material(&parts)]);
    assert_eq!(
        [64, 90, 100].map(|x| pixel(&front, x, 64)),
        [[255, 0, 0, 255], [0, 0, 255, 255], [0; 4]]
    );
    // From the right, +z is to the left, and the plane itself is edge on.
    let side = seen(&mut atlas, Vec3::X, &[block.clone().material(&parts)]);
    assert_eq!(
        [20, 28, 44, 66].map(|x| pixel(&side, x, 64)),
        [[0; 4], [0, 0, 255, 255], [0, 255, 0, 255], [0; 4]]
    );
    let light = Light::new(Vec3::Y)
        .color(Color::WHITE)
        .ambient(Color::BLACK);
    let lit = seen(&mut atlas, Vec3::Z, &[block.clone().lit(&light)]);
    assert!(
        pixel(&lit, 64, 36)[0].abs_diff(encoded(0.5_f32.sqrt())) <= 2
            && pixel(&lit, 64, 92)[0] == 0
    );
    assert_eq!(atlas.stats().meshes.misses, 1);

    // Its plane is out of view, and its front is not.
    let sunk =
        block.matrix(Mat4::from_translation(Vec3::Z * -80.0) * text_to_world(Vec3::ZERO, 1.0));
    assert!(ink(&seen(&mut atlas, Vec3::X, &[sunk])) > 1_000.0);
}

#[test]
fn solid_text_from_the_front_covers_what_flat_text_does() {
    let (mut atlas, layout) = (atlas(), centred("ago", 60.0));
    let flat = upright(Draw::text(&layout));
    let target = TARGET.sample_count(4).depth(DEPTH.write(true));
    let [plain, solid] = [
        flat.clone(),
        flat.extrude(Extrusion::new(12.0).bevel(2.0, Bevel::Round)),
    ]
    .map(|draw| canvas(4).draw(&[&prepared(&mut atlas, target, Vec3::Z, &[draw])]));
    assert!((ink(&solid) / ink(&plain) - 1.0).abs() < 0.01 && difference(&plain, &solid) < 100);
}

#[test]
fn solid_text_says_what_it_lacks() {
    let (mut atlas, square) = (atlas(), square());
    let (solid, writing) = (
        Draw::shape(&square).extrude(Extrusion::new(1.0)),
        TARGET.depth(DEPTH.write(true)),
    );
    for (target, view, draw, word) in [
        (TARGET, view_from(Vec3::Z), solid.clone(), "depth"),
        (writing, View::new(8, 8), solid.clone(), "camera"),
        (
            writing,
            view_from(Vec3::Z),
            solid.extrude(Extrusion::new(f32::NAN)),
            "depth must",
        ),
    ] {
        let problems = Renderer::new(&atlas, target)
            .prepare(&mut atlas, &view, [draw])
            .unwrap_err()
            .problems;
        assert!(
            matches!(&problems[..], [one @ (Problem::SolidNeeds(_) | Problem::Extrusion(_))] if one.to_string().contains(word)),
            "{problems:?}"
        );
    }
}
