//! Runs real apps with no window, and looks at their pixels. They need a wgpu adapter.

mod cameras;
mod changes;
mod headless;
mod interface;
mod lighting;
mod moving_over;
mod nodes;
mod pointer;
mod scene;
mod stage;

/// Fails with a clearer message than Bevy's where there is no driver.
#[test]
fn there_is_an_adapter() {
    curvetext::Offscreen::new().unwrap();
}
