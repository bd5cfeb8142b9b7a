//! Sorts texts among Bevy's transparent things, and draws each run of neighbours at once.

use bevy::camera::MainPassResolutionOverride;
use bevy::core_pipeline::core_2d::Transparent2d;
use bevy::core_pipeline::core_3d::{Transparent3d, TransparentSortingInfo3d};
use bevy::ecs::query::QueryData;
use bevy::math::FloatOrd;
use bevy::prelude::*;
use bevy::render::camera::TemporalJitter;
use bevy::render::render_phase::{
    Draw, DrawError, DrawFunctionId, DrawFunctions, PhaseItem, PhaseItemExtraIndex,
    SortedPhaseItem, SortedRenderPhase, TrackedRenderPass, ViewSortedRenderPhases,
};
use bevy::render::render_resource::CachedRenderPipelineId;
use bevy::render::sync_world::MainEntity;
use bevy::render::view::{ExtractedView, ViewDepthStencilTexture};
use bevy::render::{Render, RenderStartup};
use curvetext::{Depth, EdgeWeight, Material, Target, View};

use super::extract::{DepthUse, Extracted, ExtractedText, Shading};
use super::materials::Materials;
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
                depth_bias: text.sort_bias,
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
            sort_key: FloatOrd(text.matrix.w_axis.z + text.sort_bias),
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

/// On a camera's view: the materials that give its texts its lights, and its fog if it has any.
#[derive(Component, Default)]
pub(super) struct ViewMaterials {
    pub(super) lit: Option<Material>,
    pub(super) fogged: Option<Material>,
}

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
        let camera = world
            .resource::<Extracted>()
            .cameras
            .get(&key.main_entity.id());
        let text = camera.and_then(|camera| camera.texts.get(item.entity().index_u32() as usize));
        if let Some(renderer) =
            text.and_then(|text| world.resource::<Painter>().renderer(&(key, text.depth)))
        {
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

/// Joins the neighbours in a phase that one renderer draws. Returns each renderer's texts, in order.
fn batch<'a, P: Phase>(
    phase: &mut SortedRenderPhase<P>,
    texts: &'a [ExtractedText],
    function: DrawFunctionId,
) -> [Vec<&'a ExtractedText>; 3] {
    /// A run of items: the index of its first, its renderer, and its first draw there.
    #[derive(Clone, Copy)]
    struct Run {
        first_item: usize,
        depth: DepthUse,
        first_draw: u32,
    }
    let (mut sorted, mut counts, mut run) = (<[Vec<_>; 3]>::default(), [0; 3], None::<Run>);
    for at in 0..phase.items.len() {
        if phase.items[at].draw_function() != function {
            run = None;
            continue;
        }
        let text = &texts[phase.items[at].entity().index_u32() as usize];
        let count = &mut counts[text.depth as usize];
        sorted[text.depth as usize].push(text);
        let own = run.filter(|run| run.depth == text.depth).unwrap_or(Run {
            first_item: at,
            depth: text.depth,
            first_draw: *count,
        });
        *count += 1;
        // Bevy draws the first item of a batch, and skips as many as its range is long.
        *phase.items[own.first_item].batch_range_mut() = own.first_draw..*count;
        run = Some(own);
    }
    sorted
}

#[derive(QueryData)]
struct PhaseView {
    view: &'static ExtractedView,
    attachments: Option<(&'static Msaa, &'static ViewDepthStencilTexture)>,
    resolution: Option<&'static MainPassResolutionOverride>,
    jitter: Option<&'static TemporalJitter>,
    materials: Option<&'static ViewMaterials>,
}

fn prepare<P: Phase>(
    mut painter: ResMut<Painter>,
    extracted: Res<Extracted>,
    materials: Res<Materials>,
    mut phases: ResMut<ViewSortedRenderPhases<P>>,
    functions: Res<DrawFunctions<P>>,
    views: Query<PhaseView>,
) {
    let (function, icons) = (functions.read().id::<DrawTexts>(), painter.icons.clone());
    for own in &views {
        let (key, size) = (own.view.retained_view_entity, own.view.viewport.zw());
        let (Some(phase), Some(camera)) = (
            phases.get_mut(&key),
            extracted.cameras.get(&key.main_entity.id()),
        ) else {
            continue;
        };
        let sorted = batch(phase, &camera.texts, function);
        for (depth_use, texts) in DepthUse::ALL
            .into_iter()
            .zip(sorted)
            .filter(|(_, texts)| !texts.is_empty())
        {
            let mut target =
                Target::new(own.view.target_format).edge_weight(EdgeWeight::Perceptual);
            let view = match own.attachments {
                _ if P::IS_UI => View::new(size.x, size.y),
                Some((msaa, texture)) => {
                    let depth = Depth::new(texture.texture().format()).reversed(true);
                    target = target.sample_count(msaa.samples()).depth(
                        depth
                            .write(depth_use == DepthUse::Writes)
                            .test(depth_use != DepthUse::Ignores),
                    );
                    camera_view(
                        own.view,
                        own.resolution.map_or(size, |own| own.0),
                        own.jitter,
                    )
                    .scale_factor(camera.scale_factor)
                }
                None => continue,
            };
            let draws = texts.iter().map(|text| {
                let material = match text.shading {
                    Shading::Plain => None,
                    Shading::Fogged => own.materials.and_then(|all| all.fogged.as_ref()),
                    Shading::Lit => own.materials.and_then(|all| all.lit.as_ref()),
                    Shading::Custom => materials.of(text.entity),
                };
                match material {
                    Some(material) => text.draw(&icons).material(material),
                    None => text.draw(&icons),
                }
            });
            painter.prepare((key, depth_use), target, &view, draws);
        }
    }
}
