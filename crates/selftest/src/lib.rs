//! Draws a fixed set of scenes with curvetext, and holds each against an exact picture from the CPU.
//!
//! The scenes take every path through the shaders. The pictures that they are held against come
//! from a scan-line rasteriser that shares no code with the engine.
//!
//! ```no_run
//! # async fn check(adapter: &curvetext::wgpu::Adapter) -> Result<(), curvetext::OffscreenError> {
//! let report = curvetext_selftest::run(adapter).await?;
//! println!("{report}");
//! assert!(report.passed);
//! # Ok(())
//! # }
//! ```

mod color_font;
mod picture;
mod props;
mod region;
mod report;
mod scene;
mod scenes;
mod stage;
#[cfg(test)]
mod tests;
mod timer;

use curvetext::{AtlasOptions, OffscreenError, SubpixelGrid, wgpu};
use props::Props;
pub use report::{Outcome, Report};
use stage::Stage;

/// Opens a device on the adapter, and tests it. On WebGL 2, the adapter's instance must have been
/// made with [`wgpu::GlFenceBehavior::AutoFinish`].
///
/// # Errors
/// The device cannot be opened, or fails. A scene that is drawn wrongly is no error, and is in the
/// report.
pub async fn run(adapter: &wgpu::Adapter) -> Result<Report, OffscreenError> {
    let (device, queue) = stage::open(adapter).await?;
    let grid = SubpixelGrid::measure(&device, &queue).await;
    let mut stage = Stage::new(&device, &queue, &AtlasOptions::default().grid(grid));
    let props = Props::new(&device, &queue);
    let mut outcomes = Vec::new();
    for scene in scenes::all(&props) {
        outcomes.push(stage.test(&scene).await?);
    }
    Ok(Report::new(&adapter.get_info(), grid, outcomes))
}
