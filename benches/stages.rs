//! Times each stage at its usual size and at ten times that. `cargo bench` runs it.

use std::hint::black_box;

use criterion::{BenchmarkId, Criterion, Throughput, criterion_group, criterion_main};
use curvetext::kurbo::{BezPath, Point, Vec2};
use curvetext::{
    Atlas, BakedMeshes, Bevel, Draw, Extrusion, Font, GlyphId, Layouter, Log, Renderer, Solid,
    Style, Target, Text, View, wgpu,
};
use curvetext_mesh::Mesh;

const SENTENCE: &str =
    "Sphinx of black quartz, judge my vow. Pack my box with five dozen liquor jugs. ";

fn fonts() -> [(&'static str, Font); 2] {
    [
        ("truetype", curvetext::default_font()),
        (
            "cff",
            Font::from_bytes(include_bytes!("../fonts/EBGaramond.otf")).unwrap(),
        ),
    ]
}

/// `count` glyphs, going round printable ASCII.
fn ascii(font: &Font, count: usize) -> Vec<GlyphId> {
    ('!'..='~')
        .filter_map(|character| font.glyph_for(character))
        .cycle()
        .take(count)
        .collect()
}

/// Runs `bench` at a size and at ten times that.
fn scaled(
    criterion: &mut Criterion,
    name: &str,
    size: usize,
    mut bench: impl FnMut(&mut criterion::Bencher<'_>, usize),
) {
    let mut group = criterion.benchmark_group(name);
    for size in [size, 10 * size] {
        group
            .throughput(Throughput::Elements(size as u64))
            .bench_function(BenchmarkId::from_parameter(size), |bencher| {
                bench(bencher, size)
            });
    }
}

fn glyphs(criterion: &mut Criterion) {
    for (name, font) in fonts() {
        scaled(
            criterion,
            &format!("outline/{name}"),
            94,
            |bencher, count| {
                let glyphs = ascii(&font, count);
                bencher.iter(|| {
                    glyphs
                        .iter()
                        .for_each(|&glyph| drop(black_box(font.outline(glyph))))
                });
            },
        );
        scaled(criterion, &format!("mesh/{name}"), 94, |bencher, count| {
            let paths: Vec<_> = ascii(&font, count)
                .into_iter()
                .map(|glyph| font.outline(glyph).unwrap().to_path_em())
                .collect();
            bencher.iter(|| {
                paths
                    .iter()
                    .for_each(|path| drop(black_box(Mesh::new(path).unwrap().pack())))
            });
        });
        for (shape, bevel) in [("flat", Bevel::Flat), ("round", Bevel::Round)] {
            scaled(
                criterion,
                &format!("solid/{name}/{shape}"),
                94,
                |bencher, count| {
                    let outline = |glyph| font.outline(glyph).unwrap().to_path_em();
                    let paths: Vec<_> = ascii(&font, count).into_iter().map(outline).collect();
                    let extrusion = Extrusion::new(0.2).bevel(0.02, bevel);
                    let solid =
                        |path: &BezPath| Solid::new([path.clone()], &extrusion).unwrap().pack();
                    bencher.iter(|| paths.iter().for_each(|path| drop(black_box(solid(path)))));
                },
            );
        }
        let bytes = BakedMeshes::new(&font, ascii(&font, 94))
            .unwrap()
            .to_bytes();
        criterion.bench_function(&format!("baked/{name}/94"), |bencher| {
            bencher.iter(|| {
                BakedMeshes::from_bytes(&bytes)
                    .unwrap()
                    .meshes_for(&font)
                    .unwrap()
                    .iter()
                    .for_each(|entry| drop(black_box(entry.1.pack())))
            });
        });
    }
}

/// One glyph with many segments, of the same size whatever their number.
fn gear(segments: usize) -> BezPath {
    let tooth = 1.0 / segments as f64;
    let at = |i: usize| {
        Point::ZERO
            + Vec2::from_angle(i as f64 * std::f64::consts::PI * tooth)
                * (0.5 + [0.0, 4.0, 0.0, -4.0][i % 4] * tooth)
    };
    let mut path = BezPath::new();
    path.move_to(at(0));
    (0..segments).for_each(|i| path.quad_to(at(2 * i + 1), at((2 * i + 2) % (2 * segments))));
    path
}

fn segments(criterion: &mut Criterion) {
    for size in [200, 3_000] {
        scaled(criterion, "mesh/segments", size, |bencher, count| {
            let path = gear(count);
            bencher.iter(|| Mesh::new(&path).unwrap());
        });
    }
}

fn open_device() -> (wgpu::Device, wgpu::Queue) {
    let instance =
        wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
    let adapter = pollster::block_on(instance.request_adapter(&Default::default()))
        .expect("a graphics adapter");
    pollster::block_on(adapter.request_device(&Default::default())).unwrap()
}

fn text(criterion: &mut Criterion) {
    let (mut layouter, style) = (
        Layouter::without_system_fonts(),
        Style::new(&curvetext::default_font(), 6.0),
    );
    let page =
        |bytes: usize| Text::new(SENTENCE.repeat(bytes / SENTENCE.len()), &style).width(1900.0);
    scaled(criterion, "layout", 8_000, |bencher, bytes| {
        let text = page(bytes);
        bencher.iter(|| layouter.layout(&text).unwrap());
    });

    let (device, queue) = open_device();
    let (mut atlas, target, view) = (
        Atlas::new(&device, &queue),
        Target::new(wgpu::TextureFormat::Rgba8Unorm),
        View::new(1920, 1200),
    );
    for name in ["cold", "new text", "moved"] {
        scaled(
            criterion,
            &format!("prepare/{name}"),
            8_000,
            |bencher, bytes| {
                let (layout, mut renderer, mut x) = (
                    layouter.layout(&page(bytes)).unwrap(),
                    Renderer::new(&atlas, target),
                    0.0,
                );
                bencher.iter(|| {
                    if name != "moved" {
                        renderer.prepare(&mut atlas, &view, []).unwrap();
                    }
                    if name == "cold" {
                        atlas.clear_unused();
                    }
                    x = (x + 0.37) % 8.0;
                    renderer
                        .prepare(&mut atlas, &view, [Draw::text(&layout).at(x, 0.0)])
                        .unwrap();
                    queue.submit([]);
                    device.poll(wgpu::PollType::wait_indefinitely()).unwrap();
                });
            },
        );
    }
}

/// A chat log: appending to it, and a frame of it as it scrolls by a line.
fn log(criterion: &mut Criterion) {
    const WINDOW_PX: f64 = 600.0;
    let (mut layouter, style) = (
        Layouter::without_system_fonts(),
        Style::new(&curvetext::default_font(), 14.0),
    );
    let line = |number: usize| Text::new(format!("{number}: {SENTENCE}"), &style).width(800.0);
    let ((device, queue), view) = (open_device(), View::new(800, 600));
    let mut atlas = Atlas::new(&device, &queue);
    let mut renderer = Renderer::new(&atlas, Target::new(wgpu::TextureFormat::Rgba8Unorm));
    let mut log = Log::new();
    for lines in [10_000, 100_000] {
        (log.len()..lines).for_each(|number| log.push(&mut layouter, line(number)).unwrap());
        criterion.bench_function(&format!("log/append/{lines}"), |bencher| {
            bencher.iter(|| {
                log.push(&mut layouter, line(lines)).unwrap();
                log.keep_last(lines);
            });
        });
        let mut top = 0.0;
        criterion.bench_function(&format!("log/frame/{lines}"), |bencher| {
            bencher.iter(|| {
                top = (top + 19.0) % (log.height() - WINDOW_PX);
                let shown = log.visible(&mut layouter, top..top + WINDOW_PX).unwrap();
                let draws = shown.map(|(y, layout)| Draw::text(layout).at(0.0, y));
                renderer.prepare(&mut atlas, &view, draws).unwrap();
                queue.submit([]);
                device.poll(wgpu::PollType::wait_indefinitely()).unwrap();
            });
        });
    }
}

criterion_group!(benches, glyphs, segments, text, log);
criterion_main!(benches);
