//! Draws in each of the ways that a device may: on either grid, with and without MSAA.

use std::sync::{LazyLock, Mutex, PoisonError};

use curvetext::{Atlas, AtlasOptions, Draw, PrepareOptions, Renderer, SubpixelGrid, Target, View};

use super::reference::assert_matches;
use super::{Canvas, gpu};

/// One for each grid that is right for the device. All tests share them, for their pipelines.
static ATLASES: LazyLock<Mutex<Vec<Atlas>>> = LazyLock::new(|| {
    let (device, queue) = gpu();
    let mut grids = vec![SubpixelGrid::Coarse];
    if pollster::block_on(SubpixelGrid::measure(device, queue)) == SubpixelGrid::Fine {
        grids.push(SubpixelGrid::Fine);
    }
    let atlas = |grid| Atlas::with_options(device, queue, &AtlasOptions::default().grid(grid));
    Mutex::new(grids.into_iter().map(atlas).collect())
});

/// As [`assert_matches`], for the picture of each way.
#[track_caller]
pub(crate) fn assert_draws(
    name: &str,
    [width, height]: [u32; 2],
    draws: &[Draw<'_>],
    wanted: &[f32],
    [max_mean, max_worst]: [f32; 2],
) {
    let (view, still) = (
        View::new(width, height),
        PrepareOptions::default().still(true),
    );
    for atlas in ATLASES
        .lock()
        .unwrap_or_else(PoisonError::into_inner)
        .iter_mut()
    {
        for samples in [1, 4] {
            let canvas = Canvas {
                samples,
                ..Canvas::new(width, height)
            };
            let mut renderer =
                Renderer::new(atlas, Target::new(canvas.format).sample_count(samples));
            renderer
                .prepare_with(atlas, &view, draws.to_vec(), &still)
                .unwrap();
            let name = format!("{name} {:?} x{samples}", atlas.grid());
            assert_matches(
                &name,
                &canvas.draw(&[&renderer]),
                wanted,
                max_mean,
                max_worst,
            );
        }
    }
}
