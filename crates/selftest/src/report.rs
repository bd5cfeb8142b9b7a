//! What came of a test, for people and as JSON.

use std::fmt;

use curvetext::{Image, SubpixelGrid, wgpu};
use serde::Serialize;

/// How one adapter did. It prints as a table.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// Whether every scene passed.
    pub passed: bool,
    /// The version of curvetext.
    pub version: &'static str,
    /// The adapter's name.
    pub adapter: String,
    /// The kind of device, such as `DiscreteGpu`.
    pub device_type: String,
    /// The graphics interface, such as `vulkan`.
    pub backend: String,
    /// The driver's name and version.
    pub driver: String,
    /// `fine` or `coarse`: see [`SubpixelGrid`].
    pub grid: &'static str,
    /// Each scene.
    pub scenes: Vec<Outcome>,
}

/// How one scene did. Errors are in 255ths of a premultiplied channel.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Outcome {
    /// What it shows.
    pub name: &'static str,
    /// Whether it was drawn whole, and within both limits.
    pub passed: bool,
    /// The sum of all pixels' errors, for each pixel at an edge.
    pub mean_error: f32,
    /// The limit on that.
    pub max_mean_error: f32,
    /// The error of the worst pixel.
    pub worst_error: f32,
    /// The limit on that.
    pub max_worst_error: f32,
    /// The time to its first picture, which builds its pipelines, meshes and tiles.
    pub first_ms: f64,
    /// The time to draw it again and read it back.
    pub frame_ms: f64,
    /// The GPU's own time for that pass, if the adapter has timestamps.
    pub gpu_ms: Option<f64>,
    /// What the renderer left out, and why.
    pub problems: Vec<String>,
    /// What was drawn on the left, and what was expected on the right.
    #[serde(skip)]
    pub comparison: Image,
}

impl Report {
    pub(crate) fn new(info: &wgpu::AdapterInfo, grid: SubpixelGrid, scenes: Vec<Outcome>) -> Self {
        Self {
            passed: scenes.iter().all(|scene| scene.passed),
            version: env!("CARGO_PKG_VERSION"),
            adapter: info.name.clone(),
            device_type: format!("{:?}", info.device_type),
            backend: info.backend.to_string(),
            driver: format!("{} {}", info.driver, info.driver_info)
                .trim()
                .to_owned(),
            grid: if grid == SubpixelGrid::Fine {
                "fine"
            } else {
                "coarse"
            },
            scenes,
        }
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(
            f,
            "Adapter: {} ({}, {})",
            self.adapter, self.backend, self.device_type
        )?;
        writeln!(
            f,
            "Driver: {}",
            if self.driver.is_empty() {
                "not told"
            } else {
                &self.driver
            }
        )?;
        writeln!(f, "Sub-pixel grid: {}\n", self.grid)?;
        writeln!(
            f,
            "{:28} Mean error Worst pixel First ms Frame ms  GPU ms",
            "Scene"
        )?;
        for scene in &self.scenes {
            let gpu_ms = scene
                .gpu_ms
                .map_or("-".to_owned(), |time| format!("{time:.3}"));
            writeln!(
                f,
                "{:28} {:10.2} {:11.0} {:8.1} {:8.1} {gpu_ms:>7}  {}",
                scene.name,
                scene.mean_error,
                scene.worst_error,
                scene.first_ms,
                scene.frame_ms,
                if scene.passed { "ok" } else { "FAILED" },
            )?;
            for problem in &scene.problems {
                writeln!(f, "    {problem}")?;
            }
        }
        let passed = self.scenes.iter().filter(|scene| scene.passed).count();
        write!(
            f,
            "\n{passed} of {} scenes passed. Errors are in 255ths.",
            self.scenes.len()
        )
    }
}
