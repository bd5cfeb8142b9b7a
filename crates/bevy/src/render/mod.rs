//! Draws texts in Bevy's own passes.
//!
//! Each frame, `extract` copies the visible texts. `phases` has Bevy sort them among its transparent
//! things, and prepares a renderer for each view in that order. `painter` owns the renderers.

mod extract;
#[cfg(feature = "pbr")]
mod lights;
mod painter;
mod phases;
#[cfg(feature = "pbr")]
mod shadows;
mod stats;
#[cfg(feature = "ui")]
mod ui;

use bevy::core_pipeline::core_2d::Transparent2d;
use bevy::core_pipeline::core_3d::Transparent3d;
use bevy::prelude::*;
use bevy::render::{Render, RenderApp, RenderStartup, RenderSystems};

use crate::CurveTextSystems::{Extract, Prepare, Queue};
#[cfg(feature = "picking")]
pub(crate) use extract::texts_seen;
pub use stats::CurveTextStats;

pub(crate) fn plugin(app: &mut App) {
    let stats = CurveTextStats::default();
    app.insert_resource(stats.clone())
.add_systems(Last, stats::redraw_until_final);
    let Some(render) = app.get_sub_app_mut(RenderApp) else {
        return;
    };
    render
        .insert_resource(stats)
        .init_resource::<extract::Extracted>()
        .configure_sets(
            Render,
            (
                Queue.in_set(RenderSystems::Queue),
                Prepare.in_set(RenderSystems::PrepareBindGroups),
            ),
        )
        .add_systems(RenderStartup, painter::start)
        .add_systems(ExtractSchedule, extract::world.in_set(Extract))
        .add_systems(Render, painter::update_icons.in_set(Queue))
        .add_systems(Render, painter::end_frame.in_set(RenderSystems::Cleanup));
    phases::add::<Transparent3d>(render);
    phases::add::<Transparent2d>(render);
    #[cfg(feature = "pbr")]
    {
        lights::add(render);
        shadows::add(render);
    }
    #[cfg(feature = "ui")]
    ui::add(render);
}
