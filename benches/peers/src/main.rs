//! Times curvetext against glyphon, faf-text and Vello, on one device.

mod cosmic;
mod gpu;
mod ours;
mod paths;
mod scenes;
mod vector;

use std::path::PathBuf;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use clap::Parser;
use curvetext::Image;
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
    /// The picture's brightness, over that of the first renderer's.
    ink: f64,
}

type Peers = Vec<(&'static str, Box<dyn Peer>)>;

fn median(mut times: Vec<f64>) -> f64 {
    times.sort_by(f64::total_cmp);
    times[times.len() / 2]
}

fn measure(gpu: &Gpu, scene: &Scene, mut peers: Peers, args: &Args) -> Result<Vec<Row>> {
    let (count, frames) = (peers.len(), WARM_UP_FRAMES + usize::from(args.frames));
    let (mut times, mut inks) = (vec![Vec::<[f64; 2]>::new(); count], vec![0.0; count]);
    for frame in 0..frames {
        let (changes, places) = (scene.changes(frame), scene.places(frame));
        // The order turns, so that nobody always follows the same neighbour through the caches.
        for turn in (0..count).map(|turn| (turn + frame) % count) {
            let (name, peer) = &mut peers[turn];
            peer.advance();
            changes
                .iter()
                .try_for_each(|(index, text)| peer.set_text(*index, text))?;
            let spent_ms: f64 = times[turn].iter().map(|time| time[0]).sum();
            let is_last = frame + 1 == frames;
            if times[turn].len() >= ENOUGH_FRAMES && spent_ms > ENOUGH_MS && !is_last {
                continue;
            }
            if scene.motion == Motion::Cold {
                peer.chill(gpu)?;
            }
            gpu.pass(|_| Ok(()))?;
            gpu.wait()?;
            let start = Instant::now();
            peer.prepare(gpu, &places)
                .with_context(|| format!("{name} in {}", scene.name))?;
            let prepared = start.elapsed();
            peer.draw(gpu)?;
            gpu.wait()?;
            times[turn].extend(
                (frame >= WARM_UP_FRAMES)
                    .then(|| [start.elapsed(), prepared].map(|time| 1e3 * time.as_secs_f64())),
            );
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
    let row = |turn: usize| {
        let [frame_ms, prepare_ms] =
            [0, 1].map(|part| median(times[turn].iter().map(|time| time[part]).collect()));
        Row {
            scene: scene.name.clone(),
            renderer: peers[turn].0,
            frame_ms,
            prepare_ms,
            ink: inks[turn] / inks[0],
        }
    };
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
    let mut peers: Peers = vec![("curvetext", Box::new(ours::Curvetext::new(gpu, scene)?))];
    if is_flat && runs("glyphon") {
        peers.push(("glyphon", Box::new(cosmic::Glyphon::new(gpu, scene)?)));
    }
    if runs("faf-text") {
        peers.push(("faf-text", Box::new(cosmic::Faf::new(gpu, scene)?)));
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
        "{:<12}{:<18}{:>10}{:>12}{:>8}{:>16}{:>18}",
        "scene", "renderer", "frame ms", "prepare ms", "ink", "frame ratio", "prepare ratio"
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
            paths::peers(&gpu, scene, engine.as_ref())?
        } else {
            text_peers(&gpu, scene, engine.as_ref(), runs)?
        };
        let rows = measure(&gpu, scene, peers, &args)?;
        for row in &rows {
            let (frame, prepare) = (
                rows[0].frame_ms / row.frame_ms,
                rows[0].prepare_ms / row.prepare_ms,
            );
            println!(
                "{:<12}{:<18}{:>10.2}{:>12.3}{:>8.3}{frame:>16.2}{prepare:>18.2}",
                row.scene, row.renderer, row.frame_ms, row.prepare_ms, row.ink
            );
        }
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
