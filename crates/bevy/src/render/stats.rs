//! What the render world tells the main world about the last frame.

use std::sync::{Arc, Mutex, PoisonError};

use bevy::prelude::*;
use bevy::window::RequestRedraw;
use curvetext::FrameStats;

#[derive(Clone, Copy, Debug, Default)]
struct Totals {
    draw_calls: usize,
    glyphs: usize,
    needs_another_frame: bool,
}

/// What the last frame's text cost, over all views.
#[derive(Resource, Clone, Debug, Default)]
pub struct CurveTextStats(Arc<Mutex<Totals>>);

impl CurveTextStats {
    fn get(&self) -> Totals {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn set(&self, views: impl Iterator<Item = FrameStats>, is_waiting: bool) {
        let mut totals = Totals {
            needs_another_frame: is_waiting,
            ..default()
        };
        for view in views {
            totals.draw_calls += view.draw_calls;
            totals.glyphs += view.tile_glyphs + view.mesh_glyphs;
            totals.needs_another_frame |= !view.is_final;
        }
        *self.0.lock().unwrap_or_else(PoisonError::into_inner) = totals;
    }

    /// The draw calls. Bevy's own transparent things between two texts can split one in two.
    pub fn draw_calls(&self) -> usize {
        self.get().draw_calls
    }

    /// The glyphs that were drawn.
    pub fn glyphs(&self) -> usize {
        self.get().glyphs
    }

    /// Whether every text had its sharpest form. Until then the plugin asks for more frames, which
    /// matters to an app that draws only on input.
    pub fn is_final(&self) -> bool {
        !self.get().needs_another_frame
    }
}

pub(super) fn redraw_until_final(
    stats: Res<CurveTextStats>,
    requests: Option<ResMut<Messages<RequestRedraw>>>,
) {
    if let Some(mut requests) = requests
        && !stats.is_final()
    {
        requests.write(RequestRedraw);
    }
}
