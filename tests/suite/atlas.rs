//! Caching, eviction, uploads and draw calls.

use std::collections::VecDeque;

use curvetext::glam::{Mat4, Vec3};
use curvetext::{
    Atlas, Budget, Color, Draw, GlyphId, GlyphStyle, Mode, Renderer, Style, Target, Text, View,
    default_font, wgpu,
};
use curvetext_mesh::{MeshAtlas, PackedMesh};

use crate::support::game::settle;
use crate::support::{
    Canvas, assert_color, assert_same_tiles, difference, font, gpu, lay_out, pixel, plain, render,
};

fn setup(budget: Budget) -> (Atlas, Renderer) {
    let atlas = Atlas::with_budget(gpu().0, gpu().1, budget);
    let renderer = Renderer::new(&atlas, Target::new(wgpu::TextureFormat::Rgba8Unorm));
    (atlas, renderer)
}

fn mesh_of(texels: usize) -> PackedMesh {
    let mut mesh = PackedMesh::default();
    mesh.texels = vec![[0; 4]; texels];
    mesh
}

#[test]
fn the_least_recently_used_mesh_goes_first() {
    let mut atlas = MeshAtlas::new(3 * 160, 1_000);
    (0..3).for_each(|key| drop(atlas.insert(key, &mesh_of(10))));
    assert!(atlas.get(&0).is_some());
    atlas.make_room(160);
    assert_eq!(
        atlas.insert(3, &mesh_of(10)).unwrap().texels,
        10..20,
        "the freed space is reused"
    );
    assert_eq!(
        [0, 1, 2, 3].map(|key| atlas.get(&key).is_some()),
        [true, false, true, true]
    );
    let stats = atlas.stats();
    assert_eq!(
        (
            stats.hits,
            stats.misses,
            stats.evictions,
            stats.entries,
            stats.bytes
        ),
        (4, 4, 1, 3, 480)
    );
}

#[test]
fn under_random_eviction_leased_meshes_stay_and_never_overlap() {
    let (mut rng, mut atlas, mut leases) = (
        fastrand::Rng::with_seed(7),
        MeshAtlas::new(8_000, 100_000),
        VecDeque::new(),
    );
    for _ in 0..5_000 {
        let key = rng.usize(0..200);
        let lease = atlas.get(&key).unwrap_or_else(|| {
            atlas.make_room(16 * (1 + key % 50));
            atlas.insert(key, &mesh_of(1 + key % 50)).unwrap()
        });
        assert!(lease.texels.end < 3_000, "freed space is not reused");
        for (other, held) in &leases {
            let held: &std::sync::Arc<curvetext_mesh::ResidentMesh> = held;
            assert_eq!(
                *other != key,
                held.texels.end <= lease.texels.start || lease.texels.end <= held.texels.start
            );
            assert_eq!(atlas.get(other).unwrap().texels, held.texels);
        }
        leases.push_back((key, lease));
        leases.drain(..leases.len().saturating_sub(rng.usize(10..40)));
        atlas.make_room(0);
        let leased: usize = leases
            .iter()
            .map(|(_, lease)| 16 * lease.texels.len())
            .sum();
        assert!(atlas.stats().bytes <= leased.max(8_000));
    }
    assert!(atlas.stats().evictions > 1_000);
}

#[test]
fn frames_that_need_more_than_the_budget_still_draw_correctly() {
    let (mut atlas, mut renderer) = setup(Budget::new(1, 1));
    let mut rng = fastrand::Rng::with_seed(11);
    let style = Style::new(&default_font(), 10.0).fallback(&font("NotoColorEmoji.ttf"));
    let texts: Vec<_> = ["Sphinx of", "black 🔥", "quartz 😀", "judge my", "vow 4280"]
        .map(|text| lay_out(&Text::new(text, &style)))
        .into();
    for frame in 0..25 {
        let draw = |_| {
            let matrix = Mat4::from_translation(Vec3::new(
                200.0 * rng.f32() - 50.0,
                200.0 * rng.f32() - 50.0,
                0.0,
            ));
            Draw::text(&texts[rng.usize(0..5)])
                .matrix(matrix * Mat4::from_scale(Vec3::splat([2.0, 4.5, 9.0][rng.usize(0..3)])))
        };
        let draws: Vec<_> = (0..frame % 4).map(draw).collect();
        settle(&mut renderer, &mut atlas, &View::new(256, 256), &draws);
        assert!(
            difference(
                &Canvas::new(256, 256).draw(&[&renderer]),
                &render(256, 256, draws)
            ) <= 2,
            "frame {frame}"
        );
    }
    let stats = atlas.stats();
    assert!(stats.meshes.evictions > 20 && stats.tiles.evictions > 20);
    assert_eq!(
        (
            stats.meshes.bytes,
            stats.tiles.bytes,
            stats.tile_texture_bytes
        ),
        (0, 0, 0)
    );
}

#[test]
fn a_second_prepare_does_not_spoil_the_first() {
    let (mut atlas, mut first) = setup(Budget::new(1, 1));
    let mut second = Renderer::new(&atlas, Target::new(wgpu::TextureFormat::Rgba8Unorm));
    let (big, small, other) = (
        plain("Ag", 150.0),
        plain("first", 20.0),
        plain(&('À'..'ſ').collect::<String>(), 2.0),
    );
    let draws = [Draw::text(&big), Draw::text(&small)];
    first
        .prepare(&mut atlas, &View::new(256, 256), draws.clone())
        .unwrap();
    for mode in [Mode::Mesh, Mode::Auto] {
        second
            .prepare(
                &mut atlas,
                &View::new(256, 256),
                [Draw::text(&other).mode(mode)],
            )
            .unwrap();
    }
    assert_same_tiles(
        &Canvas::new(256, 256).draw(&[&first]),
        &render(256, 256, draws),
    );
}

#[test]
fn an_unchanged_text_costs_no_upload_and_a_moved_one_only_its_matrix() {
    let (mut atlas, mut renderer) = setup(Budget::default());
    let (small, large, view) = (
        plain("A line of small text", 16.0),
        plain("Ag", 120.0),
        View::new(512, 512),
    );
    let mut frame = |x: f32| {
        renderer
            .prepare(
                &mut atlas,
                &view,
                [
                    Draw::text(&small).at(x, 0.0),
                    Draw::text(&large).outline(2.0, Color::WHITE).opacity(0.5),
                ],
            )
            .unwrap();
        (renderer.stats().uploaded_bytes, atlas.stats())
    };
    let (cold, stats) = frame(0.0);
    assert!(cold > 10_000);
    assert_eq!(frame(0.0), (0, stats));
    assert_eq!(frame(3.7), (size_of::<Mat4>(), stats));
}

#[test]
fn meshes_serve_every_size_and_animations_build_none() {
    let (mut atlas, mut renderer) = setup(Budget::default());
    atlas
        .preload(
            &default_font(),
            "wave".chars().map(|c| default_font().glyph_for(c).unwrap()),
        )
        .unwrap();
    assert_eq!(atlas.stats().meshes.misses, 4);
    for step in 0..5_u8 {
        let styles = [GlyphStyle::default()
            .offset(0.0, step.into())
            .rotation(f32::from(step) / 9.0)
            .scale(1.1); 4];
        let layout = plain("wave", 100.0 + 20.0 * f32::from(step));
        renderer
            .prepare(
                &mut atlas,
                &View::new(512, 512),
                [Draw::text(&layout).glyph_styles(&styles)],
            )
            .unwrap();
        assert!(renderer.stats().triangles > 50);
    }
    assert_eq!(
        (atlas.stats().meshes.misses, atlas.stats().tiles.misses),
        (4, 0)
    );
    assert!(atlas.preload(&default_font(), [GlyphId(60_000)]).is_err());
}

#[test]
fn an_animated_axis_stays_within_the_budget() {
    let ((mut atlas, mut renderer), inter) =
        (setup(Budget::new(40_000, 100_000)), font("Inter.ttf"));
    let mut layouter = curvetext::Layouter::without_system_fonts();
    for step in 0..200_u8 {
        let style = Style::new(
            &inter
                .with_variations([("wght", 100.0 + 4.0 * f32::from(step))])
                .unwrap(),
            100.0,
        );
        let layout = layouter
            .layout(&Text::new("Ag", &style).push("ab", &style.clone().size(20.0)))
            .unwrap();
        renderer
            .prepare(&mut atlas, &View::new(256, 256), [Draw::text(&layout)])
            .unwrap();
        let stats = atlas.stats();
        assert!(
            stats.meshes.bytes <= 40_000
                && stats.outlines.bytes <= 40_000
                && stats.tiles.bytes <= 100_000
        );
        assert!(stats.tile_texture_bytes <= 4 << 20);
    }
    // So small a budget has room for four steps on each side of the default, of two glyphs.
    assert_eq!(atlas.stats().meshes.misses, 2 * 9);
}

#[test]
fn draw_calls_do_not_grow_with_the_texts_and_what_is_out_of_view_is_culled() {
    let (mut atlas, mut renderer) = setup(Budget::default());
    let (texts, view) = (
        [plain("small", 12.0), plain("L", 90.0)],
        View::new(2_000, 2_000),
    );
    let mut stats = |count: u16| {
        let place = |i: u16| {
            Draw::text(&texts[usize::from(i % 2)])
                .at(f32::from(i % 15) * 130.0, f32::from(i / 15) * 130.0)
                .color(Color::rgba8(i.to_le_bytes()[0], 0, 0, 255))
        };
        renderer
            .prepare(&mut atlas, &view, (0..count).map(place))
            .unwrap();
        renderer.stats()
    };
    assert_eq!(stats(4).draw_calls, stats(225).draw_calls);
    assert_eq!(stats(3_000).quads, stats(300).quads);
    let page = plain(&"ten letter\n".repeat(5_000), 20.0);
    renderer
        .prepare(
            &mut atlas,
            &View::new(200, 272),
            [Draw::text(&page).at(0.0, -50_000.0)],
        )
        .unwrap();
    assert!(
        (81..=108).contains(&renderer.stats().quads),
        "{:?}",
        renderer.stats()
    );
}

#[test]
fn texts_blend_in_the_order_given_whatever_draws_them() {
    // The same bar, as a tile and as a mesh.
    let bar = plain("I", 60.0);
    for count in 1..=5_u8 {
        let draw = |i: u8| {
            Draw::text(&bar)
                .color(Color::rgba8(50 * i, 0, 0, 255))
                .mode([Mode::Auto, Mode::Mesh][usize::from(i % 2)])
        };
        assert_color(
            pixel(&render(32, 80, (1..=count).map(draw)), 10, 40),
            [50 * count, 0, 0, 255],
            0,
        );
    }
}
