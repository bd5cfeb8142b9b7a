//! Sorts texts among Bevy's transparent things, and draws each run of neighbours at once.

use bevy::camera::MainPassResolutionOverride;
use bevy::core_pipeline::core_2d::Transparent2d;
use bevy::core_pipeline::core_3d::{Transparent3d, TransparentSortingInfo3d};
use bevy::math::FloatOrd;
use bevy::prelude::*;
use bevy::render::render_phase::{
    Draw, DrawError, DrawFunctionId, DrawFunctions, PhaseItem, PhaseItemExtraIndex,
    SortedPhaseItem, TrackedRenderPass, ViewSortedRenderPhases,
};
use bevy::render::render_resource::CachedRenderPipelineId;
use bevy::render::sync_world::MainEntity;
use bevy::render::view::{ExtractedView, ViewDepthStencilTexture};
use bevy::render::{Render, RenderStartup};
use curvetext::{Depth, EdgeWeight, Material, Target, View};

use super::extract::{Extracted, ExtractedText};
use super::painter::{Painter, camera_view};
use crate::CurveTextSystems;

/// One of Bevy's sorted phases.
pub(super) trait Phase: SortedPhaseItem {
    const IS_UI: bool = false;

    fn new(
        text: &ExtractedText,
        entity: (Entity, MainEntity),
        draw_function: DrawFunctionId,
    ) -> Self;
}

impl Phase for Transparent3d {
    fn new(
        text: &ExtractedText,
        entity: (Entity, MainEntity),
        draw_function: DrawFunctionId,
    ) -> Self {
        Self {
            sorting_info: TransparentSortingInfo3d::Sorted {
                mesh_center: text.matrix.w_axis.truncate(),
                depth_bias: 0.0,
            },
            distance: 0.0,
            pipeline: CachedRenderPipelineId::INVALID,
            entity,
            draw_function,
            batch_range: 0..0,
            extra_index: PhaseItemExtraIndex::None,
            indexed: false,
        }
    }
}

impl Phase for Transparent2d {
    fn new(
        text: &ExtractedText,
        entity: (Entity, MainEntity),
        draw_function: DrawFunctionId,
    ) -> Self {
        Self {
            sort_key: FloatOrd(text.matrix.w_axis.z),
            entity,
            pipeline: CachedRenderPipelineId::INVALID,
            draw_function,
            batch_range: 0..0,
            extracted_index: usize::MAX,
            extra_index: PhaseItemExtraIndex::None,
            indexed: false,
        }
    }
}

/// On a camera's view: the material that gives its lit texts its lights.
#[derive(Component)]
pub(super) struct ViewMaterial(pub(super) Material);

/// Draws an item's batch, which is a range of its view's prepared texts.
struct DrawTexts;

impl<P: PhaseItem> Draw<P> for DrawTexts {
    fn draw<'w>(
        &mut self,
        world: &'w World,
        pass: &mut TrackedRenderPass<'w>,
        view: Entity,
        item: &P,
    ) -> Result<(), DrawError> {
        let key = world
            .get::<ExtractedView>(view)
            .ok_or(DrawError::ViewEntityNotFound)?
            .retained_view_entity;
        if let Some(renderer) = world.resource::<Painter>().renderer(&key) {
            let range = item.batch_range();
            renderer.draw_range(pass.wgpu_pass(), range.start as usize..range.end as usize);
        }
        Ok(())
    }
}

pub(super) fn add<P: Phase>(render: &mut SubApp) {
    let register = |functions: Res<DrawFunctions<P>>| _ = functions.write().add(DrawTexts);
    let is_there = resource_exists::<DrawFunctions<P>>;
    render
        .add_systems(RenderStartup, register.run_if(is_there))
        .add_systems(
            Render,
            (
                queue::<P>.in_set(CurveTextSystems::Queue),
                prepare::<P>.in_set(CurveTextSystems::Prepare),
            )
                .run_if(is_there),
        );
}

fn queue<P: Phase>(
    extracted: Res<Extracted>,
    mut phases: ResMut<ViewSortedRenderPhases<P>>,
    functions: Res<DrawFunctions<P>>,
) {
    let function = functions.read().id::<DrawTexts>();
    for (view, phase) in phases.iter_mut() {
        let texts = extracted
            .cameras
            .get(&view.main_entity.id())
            .map_or(&[][..], |camera| &camera.texts);
        for (number, text) in (0..)
            .zip(texts)
            .filter(|(_, text)| text.stack_index.is_some() == P::IS_UI)
        {
            // An item is known by its text's number. Bevy hashes only the second entity, and must not
            // take it for a mesh, so that one counts down from an index that is never in use.
            let [own, unused] = [number, u32::MAX - 1 - number]
                .map(|index| Entity::from_raw_u32(index).unwrap_or(Entity::PLACEHOLDER));
            phase.add_transient(P::new(text, (own, unused.into()), function));
        }
    }
}

fn prepare<P: Phase>(
    mut painter: ResMut<Painter>,
    extracted: Res<Extracted>,
    mut phases: ResMut<ViewSortedRenderPhases<P>>,
    functions: Res<DrawFunctions<P>>,
    views: Query<(
        &ExtractedView,
        Option<(&Msaa, &ViewDepthStencilTexture)>,
        Option<&MainPassResolutionOverride>,
        Option<&ViewMaterial>,
    )>,
) {
    let (function, icons) = (functions.read().id::<DrawTexts>(), painter.icons.clone());
    for (extracted_view, attachments, resolution, material) in &views {
        let key = extracted_view.retained_view_entity;
        let (Some(phase), Some(camera)) = (
            phases.get_mut(&key),
            extracted.cameras.get(&key.main_entity.id()),
        ) else {
            continue;
        };
        let (mut sorted, mut run_start, mut count) = (Vec::new(), None, 0);
        for at in 0..phase.items.len() {
            if phase.items[at].draw_function() != function {
                run_start = None;
                continue;
            }
            sorted.push(&camera.texts[phase.items[at].entity().index_u32() as usize]);
            // Bevy draws the first item of a batch, and skips as many as its range is long.
            let (first, start) = *run_start.get_or_insert((at, count));
            count += 1;
            *phase.items[first].batch_range_mut() = start..count;
        }
        let (mut target, size) = (
            Target::new(extracted_view.target_format).edge_weight(EdgeWeight::Perceptual),
            extracted_view.viewport.zw(),
        );
        let view = match attachments {
            _ if sorted.is_empty() => continue,
            _ if P::IS_UI => View::new(size.x, size.y),
            Some((msaa, depth)) => {
                target = target
                    .sample_count(msaa.samples())
                    .depth(Depth::new(depth.texture().format()).reversed(true));
                camera_view(extracted_view, resolution.map_or(size, |own| own.0))
                    .scale_factor(camera.scale_factor)
            }
            None => continue,
        };
        let draws = sorted
            .iter()
            .map(|text| match material.filter(|_| text.is_lit) {
                Some(material) => text.draw(&icons).material(&material.0),
                None => text.draw(&icons),
            });
        painter.prepare(key, target, &view, draws);
    }
}
