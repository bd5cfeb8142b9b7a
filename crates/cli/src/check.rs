//! `curvetext check`.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::{Result, bail};
use curvetext::{Font, GlyphId};
use curvetext_inspector::messages::printable;
use curvetext_mesh::{Mesh, Route, Texel};
use indicatif::{ProgressBar, ProgressStyle};
use rayon::prelude::*;
use serde::Serialize;

use crate::fonts::{self, FaceArgs};
use crate::output;

/// How many of a face's slowest glyphs are reported.
const SLOWEST: usize = 3;

#[derive(Debug, clap::Args)]
#[command(
    after_help = "A variable font is checked at its default and with all axes at each end, unless a \
position is given. The exit status is 1 if there is any fault.

Example:\n  curvetext check --json /usr/share/fonts/truetype/*/*.ttf"
)]
pub(crate) struct Args {
    /// Font files or installed families
    #[arg(required = true, value_name = "FONT")]
    fonts: Vec<PathBuf>,
    #[command(flatten)]
    face: FaceArgs,
    /// Report as JSON
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct Fault {
    /// `None` for a font that could not be opened.
    glyph: Option<u32>,
    message: String,
}

#[derive(Clone, Copy, Serialize)]
struct Timing {
    glyph: u32,
    milliseconds: f64,
}

/// One face at one position.
#[derive(Default, Serialize)]
struct FaceReport {
    file: String,
    face: u32,
    variations: String,
    glyphs: usize,
    color_glyphs: usize,
    /// Glyphs whose overlaps had to be resolved.
    resolved: usize,
    /// The ids of the glyphs that were flattened.
    fallbacks: Vec<u32>,
    faults: Vec<Fault>,
    triangles: usize,
    max_triangles: usize,
    #[serde(skip)]
    large_triangles: usize,
    mesh_bytes: usize,
    slowest: Vec<Timing>,
}

#[derive(Serialize)]
struct Report {
    fonts: Vec<FaceReport>,
    glyphs: usize,
    fallbacks: usize,
    faults: usize,
    triangles: usize,
    /// The mean number of triangles that a glyph draws at 256 pixels per em.
    large_triangles: f64,
}

struct Outcome {
    timing: Timing,
    is_colored: bool,
    mesh: Result<MeshFacts, String>,
}

struct MeshFacts {
    route: Route,
    triangles: usize,
    /// Those that are drawn at 256 pixels per em.
    large_triangles: usize,
    bytes: usize,
}

impl MeshFacts {
    fn of(mesh: &Mesh) -> Self {
        /// From a pixel's centre to its corner.
        const LARGE_REACH_EM: f32 = std::f32::consts::FRAC_1_SQRT_2 / 256.0;
        let (triangles, packed) = (mesh.triangles().len(), mesh.pack());
        // A glyph whose detail is too fine for that size is drawn as one quad.
        let is_quad = triangles > 0 && packed.info.reach_em < LARGE_REACH_EM;
        Self {
            route: mesh.route(),
            triangles,
            large_triangles: if is_quad { 2 } else { triangles },
            bytes: if triangles == 0 {
                0
            } else {
                packed.texels.len() * size_of::<Texel>()
            },
        }
    }
}

fn check_glyph(font: &Font, id: u32) -> Outcome {
    let (glyph, mut milliseconds) = (GlyphId(id), 0.0);
    let is_colored = font.is_color_glyph(glyph);
    let mut check = || -> Result<_> {
        if is_colored {
            // Its layers are outlines of other glyphs, which get their own turn.
            curvetext::validate_glyph(font, glyph)?;
        }
        let path = font.outline(glyph)?.to_path_em();
        let start = Instant::now();
        let mesh = Mesh::new(&path).map_err(|error| anyhow::anyhow!("glyph {glyph}: {error}"))?;
        milliseconds = 1e3 * start.elapsed().as_secs_f64();
        mesh.verify(&path)
            .map_err(|fault| anyhow::anyhow!("glyph {glyph}: {fault}"))?;
        Ok(MeshFacts::of(&mesh))
    };
    let mesh = check().map_err(|error| error.to_string());
    Outcome {
        timing: Timing {
            glyph: id,
            milliseconds,
        },
        is_colored,
        mesh,
    }
}

fn check_face(name: &Path, font: &Font, progress: &ProgressBar) -> FaceReport {
    let moved = font
        .axes()
        .into_iter()
        .filter(|axis| axis.value != axis.default);
    let mut report = FaceReport {
        file: name.display().to_string(),
        face: font.face_index(),
        variations: moved
            .map(|axis| format!("{}={}", axis.tag, axis.value))
            .collect::<Vec<_>>()
            .join(","),
        glyphs: font.glyph_count() as usize,
        ..FaceReport::default()
    };
    progress.reset();
    progress.set_length(font.glyph_count().into());
    progress.set_message(printable(&report.file));
    let checked = (0..font.glyph_count())
        .into_par_iter()
        .map(|id| check_glyph(font, id));
    for outcome in checked.inspect(|_| progress.inc(1)).collect::<Vec<_>>() {
        report.color_glyphs += usize::from(outcome.is_colored);
        report.slowest.push(outcome.timing);
        match outcome.mesh {
            Ok(MeshFacts {
                route,
                triangles,
                large_triangles,
                bytes,
            }) => {
                report.large_triangles += large_triangles;
                report.resolved += usize::from(route == Route::Resolved);
                report
                    .fallbacks
                    .extend((route == Route::Flattened).then_some(outcome.timing.glyph));
                report.triangles += triangles;
                report.max_triangles = report.max_triangles.max(triangles);
                report.mesh_bytes += bytes;
            }
            Err(message) => report.faults.push(Fault {
                glyph: Some(outcome.timing.glyph),
                message,
            }),
        }
    }
    report
        .slowest
        .sort_by(|a, b| b.milliseconds.total_cmp(&a.milliseconds));
    report.slowest.truncate(SLOWEST);
    report
}

/// Every face and position of a file or family that is to be checked.
fn instances(name: &Path, chosen: &FaceArgs) -> Result<Vec<Font>> {
    let mut faces = fonts::open(name)?;
    if chosen.face.is_none() && name.is_file() {
        let all = (0..faces[0].face_count()).map(|face| {
            faces[0]
                .with_face(face)
                .map_err(|error| anyhow::anyhow!("{}: face {face}: {error}", name.display()))
        });
        faces = all.collect::<Result<_>>()?;
        // The faces of a collection often share all their glyphs.
        let mut seen = std::collections::HashSet::new();
        let holds_glyphs = |tag: &str| {
            [
                "glyf", "loca", "gvar", "CFF ", "CFF2", "COLR", "CBDT", "sbix",
            ]
            .contains(&tag)
        };
        faces.retain(|face| {
            seen.insert(
                face.tables()
                    .into_iter()
                    .filter(|table| holds_glyphs(&table.0))
                    .collect::<Vec<_>>(),
            )
        });
    }
    let mut instances = Vec::new();
    for face in faces {
        let font = chosen.apply(face, name)?;
        instances.push(font.clone());
        for is_max in [false, true]
            .into_iter()
            .filter(|_| chosen.variations.is_none() && chosen.instance.is_none())
        {
            let end = font.with_variations(
                font.axes()
                    .into_iter()
                    .map(|axis| (axis.tag, if is_max { axis.max } else { axis.min })),
            )?;
            instances.extend((!instances.contains(&end)).then_some(end));
        }
    }
    Ok(instances)
}

fn describe(report: &FaceReport) -> Result<String> {
    let mut text = String::new();
    if report.glyphs > 0 {
        let face = if report.face > 0 {
            format!(" face {}", report.face)
        } else {
            String::new()
        };
        let name = format!("{}{face} {}", report.file, report.variations);
        writeln!(
            text,
            "{}: {} glyphs, {} faults",
            printable(name.trim_end()),
            report.glyphs,
            report.faults.len()
        )?;
        writeln!(
            text,
            "  {} in colour, {} with overlaps resolved, {} fallbacks",
            report.color_glyphs,
            report.resolved,
            report.fallbacks.len()
        )?;
        let (triangles, bytes) = (
            report.triangles / report.glyphs,
            report.mesh_bytes / report.glyphs,
        );
        writeln!(
            text,
            "  {triangles} triangles and {bytes} bytes a glyph, at most {} triangles",
            report.max_triangles
        )?;
        let slowest: Vec<_> = report
            .slowest
            .iter()
            .map(|slow| format!("{} ({:.2} ms)", slow.glyph, slow.milliseconds))
            .collect();
        writeln!(text, "  slowest glyphs: {}", slowest.join(", "))?;
    }
    for glyph in &report.fallbacks {
        writeln!(text, "  fallback: glyph {glyph} was flattened")?;
    }
    for fault in &report.faults {
        writeln!(
            text,
            "{}fault: {}",
            if report.glyphs > 0 { "  " } else { "" },
            printable(&fault.message)
        )?;
    }
    Ok(text)
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let progress = ProgressBar::new(0).with_style(ProgressStyle::with_template(
        "{bar:30} {pos}/{len} {wide_msg}",
    )?);
    let (mut reports, mut unopened) = (Vec::new(), None);
    for name in &args.fonts {
        let first = reports.len();
        match instances(name, &args.face) {
            Ok(fonts) => reports.extend(fonts.iter().map(|font| check_face(name, font, &progress))),
            Err(error) => {
                let message = format!("{error:#}");
                unopened.get_or_insert(message.clone());
                reports.push(FaceReport {
                    file: name.display().to_string(),
                    faults: vec![Fault {
                        glyph: None,
                        message,
                    }],
                    ..FaceReport::default()
                });
            }
        }
        for report in reports[first..].iter().filter(|_| !args.json) {
            progress.suspend(|| output::print(describe(report)?.as_bytes()))?;
        }
    }
    progress.finish_and_clear();
    let sum = |count: fn(&FaceReport) -> usize| reports.iter().map(count).sum::<usize>();
    let (glyphs, fallbacks, faults) = (
        sum(|r| r.glyphs),
        sum(|r| r.fallbacks.len()),
        sum(|r| r.faults.len()),
    );
    let large_triangles = sum(|r| r.large_triangles) as f64 / glyphs.max(1) as f64;
    if args.json {
        output::print_json(&Report {
            glyphs,
            fallbacks,
            faults,
            triangles: sum(|r| r.triangles),
            large_triangles,
            fonts: reports,
        })?;
    } else {
        output::print(
            format!(
                "A glyph draws {large_triangles:.1} triangles at 256 px, on average.\n\
                 {} fonts, {glyphs} glyphs, {fallbacks} fallbacks, {faults} faults\n",
                args.fonts.len()
            )
            .as_bytes(),
        )?;
    }
    match (faults, unopened) {
        (0, _) => Ok(()),
        (1, Some(message)) => bail!("{message}"),
        _ => bail!(
            "the check found {faults} {}",
            if faults == 1 { "fault" } else { "faults" }
        ),
    }
}
