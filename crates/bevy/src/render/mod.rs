//! Draws texts in Bevy's own passes.
//!
//! Each frame, `extract` copies the visible texts. `phases` has Bevy sort them among its transparent
//! things, and prepares a renderer for each view in that order. `painter` owns the renderers.

mod compiling;
mod extract;
mod labels;
#[cfg(feature = "pbr")]
mod lights;
mod materials;
mod painter;
mod phases;
#[cfg(feature = "pbr")]
mod shadows;
#[cfg(feature = "sprite")]
mod sprites;
mod stats;
#[cfg(feature = "pbr")]
mod surroundings;
#[cfg(feature = "ui")]
mod ui;

use bevy::camera::CompositingSpace;
use bevy::core_pipeline::core_2d::Transparent2d;
use bevy::core_pipeline::core_3d::Transparent3d;
use bevy::prelude::*;
use bevy::render::{Render, RenderApp, RenderPlugin, RenderStartup, RenderSystems};
#[cfg(feature = "picking")]
pub(crate) use extract::{IsFlat, texts_seen};
pub use stats::CurveTextStats;

use crate::CurveTextSystems::{Extract, Prepare, Queue};

pub(crate) fn plugin(app: &mut App) {
    let stats = CurveTextStats::default();
    app.insert_resource(stats.clone())
        .add_systems(Last, (stats::redraw_until_final, warn_of_oklab));
    let builds_in_frame = app
        .get_added_plugins::<RenderPlugin>()
        .iter()
        .any(|plugin| plugin.synchronous_pipeline_compilation);
    let Some(render) = app.get_sub_app_mut(RenderApp) else {
        return;
    };
    render
        .insert_resource(stats)
        .insert_resource(painter::BuildsInFrame(builds_in_frame))
        .init_resource::<extract::Extracted>()
        .init_resource::<labels::Labels>()
        .init_resource::<materials::Materials>()
        .configure_sets(
            Render,
            (
                Queue.in_set(RenderSystems::Queue),
                Prepare.in_set(RenderSystems::PrepareBindGroups),
            ),
        )
        .add_systems(
            RenderStartup,
            (painter::start, |mut commands: Commands| {
                commands.insert_resource(materials::Materials::default())
            }),
        )
        .add_systems(
            ExtractSchedule,
            (
                (extract::world, labels::keep_apart).chain(),
                extract::icons,
                materials::extract,
            )
                .in_set(Extract),
        )
        .add_systems(
            Render,
            (painter::update_icons, materials::upload).in_set(Queue),
        )
        .add_systems(Render, painter::end_frame.in_set(RenderSystems::Cleanup));
    phases::add::<Transparent3d>(render);
    phases::add::<Transparent2d>(render);
    #[cfg(feature = "pbr")]
    {
        lights::add(render);
        shadows::add(render);
    }
    #[cfg(feature = "sprite")]
    render.add_systems(
        ExtractSchedule,
        sprites::extract.in_set(Extract).after(extract::world),
    );
    #[cfg(feature = "ui")]
    ui::add(render);
}

fn warn_of_oklab(cameras: Query<(Entity, &CompositingSpace), Changed<CompositingSpace>>) {
    for (entity, _) in cameras
        .iter()
        .filter(|(_, space)| **space == CompositingSpace::Oklab)
    {
        warn!(
            "curvetext writes RGB, so its texts have the wrong colours under the CompositingSpace::Oklab of {entity}"
        );
    }
}
