//! The atlas, and a renderer for each view.

use bevy::platform::collections::{HashMap, HashSet};
use bevy::prelude::*;
use bevy::render::render_asset::RenderAssets;
use bevy::render::render_resource::TextureViewId;
use bevy::render::renderer::{RenderDevice, RenderQueue};
use bevy::render::texture::GpuImage;
use bevy::render::view::{ExtractedView, RetainedViewEntity};
use curvetext::{Atlas, Draw, Icons, Problem, Renderer, Target, View};

use super::extract::Extracted;
use super::stats::CurveTextStats;
use crate::convert;

struct ViewRenderer {
    renderer: Renderer,
    target: Target,
    is_used: bool,
}

#[derive(Resource)]
pub(super) struct Painter {
    pub(super) atlas: Atlas,
    pub(super) icons: Icons,
    icon_views: Vec<(String, Option<TextureViewId>)>,
    views: HashMap<RetainedViewEntity, ViewRenderer>,
    /// The problems that have been logged.
    told: HashSet<String>,
}

/// This runs again if Bevy has to replace its device.
pub(super) fn start(mut commands: Commands, device: Res<RenderDevice>, queue: Res<RenderQueue>) {
    let atlas = Atlas::new(device.wgpu_device(), &queue);
    commands.insert_resource(Painter {
        atlas,
        icons: Icons::new(),
        icon_views: Vec::new(),
        views: default(),
        told: default(),
    });
}

/// A view of the world, of `size` physical pixels.
pub(super) fn camera_view(view: &ExtractedView, size: UVec2) -> View {
    View::new(size.x, size.y).camera(
        convert::matrix(view.world_from_view.to_matrix().inverse()),
        convert::matrix(view.clip_from_view),
    )
}

impl Painter {
    pub(super) fn prepare<'a>(
        &mut self,
        key: RetainedViewEntity,
        target: Target,
        view: &View,
        draws: impl Iterator<Item = Draw<'a>>,
    ) {
        /// A wrecked font must not fill the log.
        const MAX_TOLD: usize = 100;
        let fresh = || ViewRenderer {
            renderer: Renderer::new(&self.atlas, target),
            target,
            is_used: true,
        };
        let own = self.views.entry(key).or_insert_with(fresh);
        if own.target != target {
            *own = fresh();
        }
        own.is_used = true;
        let problems = own
            .renderer
            .prepare(&mut self.atlas, view, draws)
            .err()
            .map(|error| error.problems);
        // An icon's image may still be loading.
        for problem in problems
            .iter()
            .flatten()
            .filter(|problem| !matches!(problem, Problem::UnknownIcon(_)))
        {
            if self.told.len() < MAX_TOLD && self.told.insert(problem.to_string()) {
                error!("some text is left out: {problem}");
            }
        }
    }

    /// The renderer that was prepared for a view in this frame.
    pub(super) fn renderer(&self, key: &RetainedViewEntity) -> Option<&Renderer> {
        self.views
            .get(key)
            .filter(|own| own.is_used)
            .map(|own| &own.renderer)
    }
}

pub(super) fn update_icons(
    mut painter: ResMut<Painter>,
    extracted: Res<Extracted>,
    images: Res<RenderAssets<GpuImage>>,
) {
    let views = || {
        extracted
            .icons
            .iter()
            .map(|(name, image)| (name, images.get(*image).map(|image| &image.texture_view)))
    };
    let ids: Vec<_> = views()
        .map(|(name, view)| (name.clone(), view.map(|view| view.id())))
        .collect();
    if painter.icon_views != ids {
        let loaded = views().filter_map(|(name, view)| Some((name, view?)));
        (painter.icons, painter.icon_views) = (
            loaded.fold(Icons::new(), |icons, (name, view)| {
                icons.texture(name, view)
            }),
            ids,
        );
    }
}

/// Drops the renderers of views that showed no text, with all that they held.
pub(super) fn end_frame(mut painter: ResMut<Painter>, stats: Res<CurveTextStats>) {
    painter
        .views
        .retain(|_, own| std::mem::take(&mut own.is_used));
    stats.set(painter.views.values().map(|own| own.renderer.stats()));
}
