//! Times curvetext against glyphon, faf-text, Vello and Vello GPU, on one device.

mod clock;
mod cosmic;
mod gpu;
mod ours;
mod paths;
mod scenes;
mod strips;
mod vector;
mod world;

use std::path::PathBuf;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use clap::Parser;
use curvetext::{FrameStats, Image, Mode};
use serde::Serialize;

use crate::gpu::{Gpu, Peer};
use crate::scenes::{Motion, Scene};

/// Frames that are drawn before any is timed.
const WARM_UP_FRAMES: usize = 2;

/// A renderer that has been timed this often and this long in a scene sits out the other frames.
/// Without a GPU, some take seconds for each.
const ENOUGH_FRAMES: usize = 5;
const ENOUGH_MS: f64 = 3_000.0;

/// Hinting, snapping and gamma move a renderer's total ink by less than this share.
const INK_TOLERANCE: f64 = 0.15;

#[derive(Parser)]
struct Args {
    /// Write the medians to this file
    #[arg(long, value_name = "FILE")]
    json: Option<PathBuf>,
    /// Where to save each renderer's last picture
    #[arg(long, value_name = "DIR", default_value = concat!(env!("CARGO_MANIFEST_DIR"), "/target/pictures"))]
    pictures: PathBuf,
    /// The most timed frames for each renderer and scene
    #[arg(long, default_value_t = 31, value_parser = clap::value_parser!(u16).range(1..))]
    frames: u16,
    /// Run only the scenes whose names start with one of these
    #[arg(long, value_delimiter = ',')]
    scenes: Vec<String>,
    /// Time paths that change every frame, in place of the text scenes
    #[arg(long)]
    paths: bool,
    /// Leave these renderers out
    #[arg(long, value_delimiter = ',')]
    skip: Vec<String>,
}

#[derive(Serialize)]
struct Row {
    scene: String,
    renderer: &'static str,
    frame_ms: f64,
    prepare_ms: f64,
    /// The GPU's own time, if the adapter has timestamps and the renderer lets us write them.
    gpu_ms: Option<f64>,
    /// The picture's brightness, over that of the first renderer's.
    ink: f64,
    slowest_frame_ms: f64,
    /// The rest are known only for curvetext. This is the most in any frame.
    draw_calls: Option<usize>,
    /// The tiles and meshes that the timed frames built, all together.
    builds: Option<usize>,
    /// The share of the timed frames' glyphs that were meshes.
    mesh_share: Option<f64>,
}

/// One timed frame of one renderer.
#[derive(Clone, Copy)]
struct Sample {
    frame_ms: f64,
    prepare_ms: f64,
    gpu_ms: Option<f64>,
    stats: Option<FrameStats>,
}

impl Row {
    fn new(scene: &Scene, renderer: &'static str, samples: &[Sample], ink: f64) -> Self {
        let stats: Option<Vec<_>> = samples.iter().map(|sample| sample.stats).collect();
        let total = |count: fn(&FrameStats) -> usize| {
            Some(stats.as_ref()?.iter().map(count).sum::<usize>())
        };
        let glyphs = total(|stats| stats.mesh_glyphs).zip(total(|stats| stats.tile_glyphs));
        Self {
            scene: scene.name.clone(),
            renderer,
            frame_ms: median(samples.iter().map(|sample| sample.frame_ms).collect()),
            prepare_ms: median(samples.iter().map(|sample| sample.prepare_ms).collect()),
            gpu_ms: samples
                .iter()
                .map(|sample| sample.gpu_ms)
                .collect::<Option<_>>()
                .map(median),
            ink,
            slowest_frame_ms: samples
                .iter()
                .map(|sample| sample.frame_ms)
                .fold(0.0, f64::max),
            draw_calls: stats.iter().flatten().map(|stats| stats.draw_calls).max(),
            builds: total(|stats| stats.built_tiles + stats.built_meshes),
            mesh_share: glyphs
                .map(|(meshes, tiles)| meshes as f64 / (meshes + tiles).max(1) as f64),
        }
    }

    /// Prints it, with the ratios of `first` to it.
    fn print(&self, first: &Self) {
        let cell = |value: Option<String>| value.unwrap_or_else(|| "-".to_owned());
        let ratio =
            |ours: f64, theirs: f64| cell((theirs > 0.0).then(|| format!("{:.2}", ours / theirs)));
        let [calls, builds] =
            [self.draw_calls, self.builds].map(|count| cell(count.map(|count| count.to_string())));
        let meshes = cell(
            self.mesh_share
                .map(|share| format!("{:.0}%", 100.0 * share)),
        );
        let gpu_ms = cell(self.gpu_ms.map(|time| format!("{time:.3}")));
        println!(
            "{:<13}{:<16}{:>10.2}{gpu_ms:>10}{:>9.1}{:>12.3}{calls:>7}{builds:>8}{meshes:>8}{:>7.3}{:>13}{:>15}",
            self.scene,
            self.renderer,
            self.frame_ms,
            self.slowest_frame_ms,
            self.prepare_ms,
            self.ink,
            ratio(first.frame_ms, self.frame_ms),
            ratio(first.prepare_ms, self.prepare_ms),
        );
    }
}

type Peers = Vec<(&'static str, Box<dyn Peer>)>;

fn median(mut times: Vec<f64>) -> f64 {
    times.sort_by(f64::total_cmp);
    times[times.len() / 2]
}

fn measure(gpu: &Gpu, scene: &Scene, mut peers: Peers, args: &Args) -> Result<Vec<Row>> {
    let (count, frames) = (peers.len(), WARM_UP_FRAMES + usize::from(args.frames));
    let (mut times, mut inks) = (vec![Vec::<Sample>::new(); count], vec![0.0; count]);
    for frame in 0..frames {
        let (changes, places) = (scene.changes(frame), scene.places(frame));
        // The order turns, so that nobody always follows the same neighbour through the caches.
        for turn in (0..count).map(|turn| (turn + frame) % count) {
            let (name, peer) = &mut peers[turn];
            peer.advance();
            changes
                .iter()
                .try_for_each(|(index, text)| peer.set_text(*index, text))?;
            let spent_ms: f64 = times[turn].iter().map(|time| time.frame_ms).sum();
            let is_last = frame + 1 == frames;
            if times[turn].len() >= ENOUGH_FRAMES && spent_ms > ENOUGH_MS && !is_last {
                continue;
            }
            if scene.motion == Motion::Cold {
                peer.chill(gpu)?;
            }
            gpu.pass(|_| Ok(()))?;
            gpu.wait()?;
            gpu.take_milliseconds()?;
            let start = Instant::now();
            // Every renderer here can draw a still scene again as it is.
            let prepares = scene.motion != Motion::Still || frame < WARM_UP_FRAMES;
            let mut prepare_ms = 0.0;
            if prepares {
                peer.prepare(gpu, &places)
                    .with_context(|| format!("{name} in {}", scene.name))?;
                prepare_ms = 1e3 * start.elapsed().as_secs_f64();
            }
            peer.draw(gpu)?;
            gpu.wait()?;
            let sample = Sample {
                frame_ms: 1e3 * start.elapsed().as_secs_f64(),
                prepare_ms,
                gpu_ms: gpu.take_milliseconds()?,
                stats: peer.stats(),
            };
            times[turn].extend((frame >= WARM_UP_FRAMES).then_some(sample));
            if is_last {
                let image = Image::from_texture(&gpu.device, &gpu.queue, &gpu.texture)?;
                inks[turn] = image
                    .pixels
                    .iter()
                    .flat_map(|pixel| &pixel[..3])
                    .map(|&channel| f64::from(channel))
                    .sum();
                image.save_png(args.pictures.join(format!("{}-{name}.png", scene.name)))?;
            }
        }
    }
    let row = |turn: usize| Row::new(scene, peers[turn].0, &times[turn], inks[turn] / inks[0]);
    Ok((0..count).map(row).collect())
}

fn text_peers(
    gpu: &Gpu,
    scene: &Scene,
    engine: Option<&vector::Engine>,
    runs: impl Fn(&str) -> bool,
) -> Result<Peers> {
    // glyphon and Vello have no perspective.
    let is_flat = scene.camera().is_none();
    let set = || anyhow::Ok(Box::new(world::World::new(gpu, scene)?));
    let draws = || anyhow::Ok(Box::new(ours::Curvetext::new(gpu, scene, Mode::Auto)?));
    let mut peers: Peers = match scene.motion {
        Motion::World(_) | Motion::Declutter(_) => return Ok(vec![("curvetext", set()?)]),
        Motion::Labels => vec![("curvetext", set()?), ("curvetext-draws", draws()?)],
        _ => vec![("curvetext", draws()?)],
    };
    if scene.name.starts_with("page-") && runs("curvetext-mesh") {
        peers.push((
            "curvetext-mesh",
            Box::new(ours::Curvetext::new(gpu, scene, Mode::Mesh)?),
        ));
    }
    if is_flat && runs("glyphon") {
        peers.push(("glyphon", Box::new(cosmic::Glyphon::new(gpu, scene)?)));
    }
    if runs("faf-text") {
        peers.push(("faf-text", Box::new(cosmic::Faf::new(gpu, scene)?)));
    }
    for (name, uses_atlas) in [("vello-gpu", true), ("vello-gpu-paths", false)] {
        // It draws bitmap glyphs only through its atlas.
        if is_flat && runs(name) && (uses_atlas || !scene.name.starts_with("emoji")) {
            peers.push((
                name,
                Box::new(strips::VelloGpu::new(gpu, scene, uses_atlas)?),
            ));
        }
    }
    if let Some(engine) = engine.filter(|_| is_flat) {
        peers.push(("vello", Box::new(vector::Vello::new(engine, scene)?)));
    }
    Ok(peers)
}

fn main() -> Result<()> {
    let (args, gpu) = (Args::parse(), Gpu::new()?);
    std::fs::create_dir_all(&args.pictures)?;
    let runs = |name: &str| !args.skip.iter().any(|skipped| skipped == name);
    let engine = runs("vello")
        .then(|| vector::Engine::new(&gpu))
        .transpose()?;
    println!(
        "{} ({}, {} {})\n",
        gpu.adapter.name, gpu.adapter.backend, gpu.adapter.driver, gpu.adapter.driver_info
    );
    println!(
        "{:<13}{:<16}{:>10}{:>10}{:>9}{:>12}{:>7}{:>8}{:>8}{:>7}{:>13}{:>15}",
        "scene",
        "renderer",
        "frame ms",
        "GPU ms",
        "slowest",
        "prepare ms",
        "calls",
        "builds",
        "meshes",
        "ink",
        "frame ratio",
        "prepare ratio"
    );
    let mut all = Vec::new();
    let scenes = if args.paths {
        paths::scenes()
    } else {
        scenes::all()?
    };
    for scene in scenes.iter().filter(|scene| {
        args.scenes.is_empty() || args.scenes.iter().any(|name| scene.name.starts_with(name))
    }) {
        let peers = if args.paths {
            paths::peers(
                &gpu,
                scene,
                args.frames.saturating_add(WARM_UP_FRAMES.try_into()?),
                engine.as_ref(),
            )?
        } else {
            text_peers(&gpu, scene, engine.as_ref(), runs)?
        };
        let rows = measure(&gpu, scene, peers, &args)?;
        rows.iter().for_each(|row| row.print(&rows[0]));
        all.extend(rows);
    }
    println!(
        "\nA ratio is the time of the scene's first row over that row's. Pictures are in {}.",
        args.pictures.display()
    );
    if let Some(path) = &args.json {
        std::fs::write(path, serde_json::to_string_pretty(&all)?)
            .with_context(|| path.display().to_string())?;
    }
    let is_alike = |row: &&Row| (row.ink - 1.0).abs() <= INK_TOLERANCE;
    let unlike: Vec<_> = all
        .iter()
        .filter(|row| !is_alike(row))
        .map(|row| format!("{} in {}", row.renderer, row.scene))
        .collect();
    ensure!(
        unlike.is_empty(),
        "these drew different amounts of ink, so their times do not compare: {}",
        unlike.join(", ")
    );
    Ok(())
}
