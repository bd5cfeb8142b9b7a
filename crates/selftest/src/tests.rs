//! Runs the scenes in every way that a device may draw them, and sees them fail when they should.

use curvetext::glam::{Mat4, Vec3};
use curvetext::{AtlasOptions, SubpixelGrid, wgpu};
use pollster::block_on;

use crate::props::Props;
use crate::scenes;
use crate::stage::{Stage, open};

fn gpu() -> (wgpu::Device, wgpu::Queue) {
    let instance =
        wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
    block_on(open(
        &block_on(instance.request_adapter(&Default::default())).unwrap(),
    ))
    .unwrap()
}

#[test]
fn every_scene_passes_on_both_grids_with_and_without_msaa() {
    let (device, queue) = gpu();
    let (props, mut grids) = (Props::new(&device, &queue), vec![SubpixelGrid::Coarse]);
    if block_on(SubpixelGrid::measure(&device, &queue)) == SubpixelGrid::Fine {
        grids.push(SubpixelGrid::Fine);
    }
    let mut failures = Vec::new();
    for grid in grids {
        let mut stage = Stage::new(&device, &queue, &AtlasOptions::default().grid(grid));
        for mut scene in scenes::all(&props) {
            for sample_count in [1, 4] {
                scene.sample_count = scene.sample_count.max(sample_count);
                let outcome = block_on(stage.test(&scene)).unwrap();
                if !outcome.passed {
                    let errors = [outcome.mean_error, outcome.worst_error];
                    failures.push(format!(
                        "{} {grid:?} x{sample_count}: {errors:?} {:?}",
                        scene.name, outcome.problems
                    ));
                }
            }
        }
    }
    assert!(failures.is_empty(), "{failures:#?}");
}

#[test]
fn every_scene_fails_if_it_is_a_little_off_or_blank() {
    let (device, queue) = gpu();
    let props = Props::new(&device, &queue);
    let mut stage = Stage::new(&device, &queue, &AtlasOptions::default());
    for mut scene in scenes::all(&props) {
        scene.expected.0.rotate_right(1);
        assert!(
            !block_on(stage.test(&scene)).unwrap().passed,
            "{}",
            scene.name
        );
        scene.expected.0.rotate_left(1);
        for draw in scene.frames.iter_mut().flatten() {
            *draw = draw.clone().matrix(Mat4::from_scale(Vec3::ZERO));
        }
        assert!(
            !block_on(stage.test(&scene)).unwrap().passed,
            "{}",
            scene.name
        );
    }
}
