//! The atlas, and a renderer for each view.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use bevy::platform::collections::{HashMap, HashSet};
use bevy::prelude::*;
use bevy::render::render_asset::RenderAssets;
use bevy::render::render_resource::TextureViewId;
use bevy::render::renderer::{RenderDevice, RenderQueue};
use bevy::render::texture::GpuImage;
use bevy::render::view::{ExtractedView, RetainedViewEntity};
use curvetext::{Atlas, Draw, Icons, Paint, PipelineSet, Problem, Renderer, Target, View};

use super::extract::{DepthUse, Extracted, ExtractedIcon};
use super::stats::CurveTextStats;
use crate::convert;

struct ViewRenderer {
    renderer: Renderer,
    target: Target,
    /// How many frames ago it was last prepared.
    idle_frames: u32,
}

/// A renderer outlasts so many frames with no text, so that a label can blink at no cost.
const KEPT_FRAMES: u32 = 240;

/// Whether Bevy has been told to build its pipelines in the frame, as in tests.
#[derive(Resource, Clone, Copy)]
pub(super) struct BuildsInFrame(pub(super) bool);

/// A view, and what its texts do with depth.
pub(super) type RendererKey = (RetainedViewEntity, DepthUse);

#[derive(Resource)]
pub(super) struct Painter {
    pub(super) atlas: Atlas,
    pub(super) icons: Icons,
    /// What `icons` was made from.
    icon_views: Vec<(ExtractedIcon, TextureViewId)>,
    views: HashMap<RendererKey, ViewRenderer>,
    /// For each target, whether its pipelines for plain text have been built. `None` if frames build them.
    built: Option<Vec<(Target, Arc<AtomicBool>)>>,
    /// Whether some text has waited for them, or for a material, in this frame.
    pub(super) is_waiting: bool,
    /// The problems that have been logged.
    told: HashSet<String>,
}

/// This runs again if Bevy has to replace its device.
pub(super) fn start(
    mut commands: Commands,
    device: Res<RenderDevice>,
    queue: Res<RenderQueue>,
    builds_in_frame: Res<BuildsInFrame>,
) {
    let atlas = Atlas::new(device.wgpu_device(), &queue);
    commands.insert_resource(Painter {
        atlas,
        icons: Icons::new(),
        icon_views: Vec::new(),
        views: default(),
        built: (!builds_in_frame.0 && cfg!(not(target_family = "wasm"))).then(Vec::new),
        is_waiting: false,
        told: default(),
    });
}

/// A view of the world, of `size` physical pixels.
pub(super) fn camera_view(
    view: &ExtractedView,
    size: UVec2,
    jitter: Option<&bevy::render::camera::TemporalJitter>,
) -> View {
    let mut projection = view.clip_from_view;
    if let Some(jitter) = jitter {
        jitter.jitter_projection(&mut projection, size.as_vec2());
    }
    View::new(size.x, size.y).camera(
        convert::matrix(view.world_from_view.to_matrix().inverse()),
        convert::matrix(projection),
    )
}

impl Painter {
    /// Whether a target's pipelines are there. The first call starts to build them on another thread.
    fn is_ready(&mut self, target: Target) -> bool {
        let Some(built) = &mut self.built else {
            return true;
        };
        if let Some((_, is_built)) = built.iter().find(|(own, _)| *own == target) {
            return is_built.load(Ordering::Relaxed);
        }
        let (is_built, pipelines) = (Arc::new(AtomicBool::new(false)), self.atlas.pipelines());
        built.push((target, is_built.clone()));
        let build = async move {
            // A failure comes up again, and is logged, when a frame needs the pipeline.
            let _ = pipelines.build(target, &PipelineSet::text());
            is_built.store(true, Ordering::Relaxed);
            let _ = pipelines.build(target, &PipelineSet::text().paints().color_glyphs());
        };
        bevy::tasks::AsyncComputeTaskPool::get()
            .spawn(build)
            .detach();
        false
    }

    pub(super) fn prepare<'a>(
        &mut self,
        key: RendererKey,
        target: Target,
        view: &View,
        draws: impl Iterator<Item = Draw<'a>>,
    ) {
        /// A wrecked font must not fill the log.
        const MAX_TOLD: usize = 100;
        if !self.is_ready(target) {
            self.is_waiting = true;
            return;
        }
        let fresh = || ViewRenderer {
            renderer: Renderer::new(&self.atlas, target),
            target,
            idle_frames: 0,
        };
        let own = self.views.entry(key).or_insert_with(fresh);
        if own.target != target {
            *own = fresh();
        }
        own.idle_frames = 0;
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
    pub(super) fn renderer(&self, key: &RendererKey) -> Option<&Renderer> {
        self.views
            .get(key)
            .filter(|own| own.idle_frames == 0)
            .map(|own| &own.renderer)
    }
}

pub(super) fn update_icons(
    mut painter: ResMut<Painter>,
    extracted: Res<Extracted>,
    images: Res<RenderAssets<GpuImage>>,
) {
    let loaded = || {
        extracted
            .icons
            .iter()
            .filter_map(|icon| Some((icon, images.get(icon.image)?)))
    };
    let wanted = loaded().map(|(icon, image)| (icon, image.texture_view.id()));
    if wanted.eq(painter.icon_views.iter().map(|(icon, id)| (icon, *id))) {
        return;
    }
    let (mut icons, mut views) = (Icons::new(), Vec::new());
    for (icon, image) in loaded() {
        let paint = Paint::texture(&image.texture_view).pixelated(icon.is_pixelated);
        let aspect = image.texture.width() as f32 / image.texture.height() as f32;
        icons = icons.paint(&icon.name, paint, aspect);
        views.push((icon.clone(), image.texture_view.id()));
    }
    painter.icons = icons;
    painter.icon_views = views;
}

/// Drops the renderers of views that have long shown no text, with all that they held.
pub(super) fn end_frame(mut painter: ResMut<Painter>, stats: Res<CurveTextStats>) {
    let is_waiting = std::mem::take(&mut painter.is_waiting);
    stats.set(
        painter
            .views
            .values()
            .filter(|own| own.idle_frames == 0)
            .map(|own| own.renderer.stats()),
        is_waiting,
    );
    painter.views.retain(|_, own| {
        own.idle_frames += 1;
        own.idle_frames < KEPT_FRAMES
    });
}
