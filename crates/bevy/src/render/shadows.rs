//! Draws lit texts in Bevy's shadow phase. All that a map has of them is one item there.

use bevy::camera::visibility::{RenderLayers, VisibilityRange};
use bevy::core_pipeline::core_3d::CORE_3D_DEPTH_FORMAT;

use bevy::ecs::entity::EntityHashMap;
use bevy::light::NotShadowCaster;
use bevy::pbr::{Shadow, ShadowBatchSetKey, ShadowBinKey, ShadowView};
use bevy::prelude::*;
use bevy::render::render_phase::{
    BinnedRenderPhaseType, Draw, DrawError, DrawFunctions, TrackedRenderPass,
    ViewBinnedRenderPhases,
};
use bevy::render::render_resource::CachedRenderPipelineId;
use bevy::render::view::ExtractedView;
use bevy::render::{Extract, Render, RenderStartup};
use curvetext::{Depth, Target};

use super::extract::{DepthUse, Drawn, ExtractedText, IsFlat};
use super::painter::{Painter, camera_view};
use crate::look::{CurveBillboard, CurveLit};
use crate::text::CurveText3d;
use crate::{CurveTextSystems, convert};

#[derive(Resource, Default)]
struct Casters {
    /// Those that no camera sees are here too.
    texts: Vec<(ExtractedText, RenderLayers)>,
    /// The layers of the lights that have any.
    lights: EntityHashMap<RenderLayers>,
}

pub(super) fn add(render: &mut SubApp) {
    let register = |functions: Res<DrawFunctions<Shadow>>| _ = functions.write().add(DrawCasters);
    let is_there = resource_exists::<DrawFunctions<Shadow>>;
    render
        .init_resource::<Casters>()
        .add_systems(RenderStartup, register.run_if(is_there))
        .add_systems(ExtractSchedule, extract.in_set(CurveTextSystems::Extract))
        .add_systems(
            Render,
            queue.in_set(CurveTextSystems::Queue).run_if(is_there),
        )
        .add_systems(Render, prepare.in_set(CurveTextSystems::Prepare));
}

fn extract(
    mut casters: ResMut<Casters>,
    texts: Extract<
        Query<
            (
                Drawn,
                &GlobalTransform,
                &InheritedVisibility,
                Option<&RenderLayers>,
                Option<&VisibilityRange>,
            ),
            (
                With<CurveText3d>,
                With<CurveLit>,
                Without<NotShadowCaster>,
                IsFlat,
            ),
        >,
    >,
    lights: Extract<
        Query<
            (Entity, &RenderLayers),
            Or<(With<DirectionalLight>, With<PointLight>, With<SpotLight>)>,
        >,
    >,
    eyes: Extract<Query<&GlobalTransform, With<Camera3d>>>,
) {
    let is_in_range = |place: Vec3, range: &VisibilityRange| {
        eyes.iter()
            .any(|eye| range.is_visible_at_all(eye.translation().distance(place)))
    };
    let shown = texts.iter().filter(|(_, transform, visibility, _, range)| {
        visibility.get() && range.is_none_or(|range| is_in_range(transform.translation(), range))
    });
    let texts = shown.filter_map(|(text, transform, _, layers, _)| {
        Some((
            text.in_world(transform)?,
            layers.cloned().unwrap_or_default(),
        ))
    });
    casters.texts = texts
        .filter(|(text, _)| billboard(text) != Some(CurveBillboard::ConstantSize))
        .collect();
    casters.lights = lights
        .iter()
        .map(|(entity, layers)| (entity, layers.clone()))
        .collect();
}

fn billboard(text: &ExtractedText) -> Option<CurveBillboard> {
    text.look.as_ref()?.billboard
}

/// A text's matrix for a sun's shadow map. One that is nearer the sun than the map begins is pressed
/// onto its near plane, as Bevy's meshes are, or it would be clipped away.
fn within_reach(text: &ExtractedText, to_clip: Mat4) -> Mat4 {
    const NEAREST: f32 = 0.999;
    if text
        .corners()
        .iter()
        .all(|&corner| to_clip.transform_point3(corner).z < NEAREST)
    {
        return text.matrix;
    }
    let press =
        Mat4::from_translation(Vec3::Z * NEAREST) * Mat4::from_scale(Vec3::new(1.0, 1.0, 0.0));
    let pressed = to_clip.inverse() * press * to_clip * text.matrix;
    // A billboard's axes give only its size.
    if billboard(text).is_some() {
        Mat4 {
            w_axis: pressed.w_axis,
            ..text.matrix
        }
    } else {
        pressed
    }
}

fn prepare(
    mut painter: ResMut<Painter>,
    casters: Res<Casters>,
    views: Query<&ExtractedView, With<ShadowView>>,
) {
    let (icons, target) = (
        painter.icons.clone(),
        Target::depth_only(Depth::new(CORE_3D_DEPTH_FORMAT).reversed(true)),
    );
    for view in views.iter().filter(|_| !casters.texts.is_empty()) {
        let layers = casters
            .lights
            .get(&view.retained_view_entity.main_entity.id())
            .unwrap_or_default();
        let to_clip = view.clip_from_view * view.world_from_view.to_matrix().inverse();
        let is_sun = view.clip_from_view.w_axis.w == 1.0;
        let draws = casters
            .texts
            .iter()
            .filter(|text| text.1.intersects(layers))
            .map(|(text, _)| {
                text.draw(&icons).matrix(convert::matrix(if is_sun {
                    within_reach(text, to_clip)
                } else {
                    text.matrix
                }))
            });
        painter.prepare(
            (view.retained_view_entity, DepthUse::Writes),
            target,
            &camera_view(view, view.viewport.zw(), None),
            draws,
        );
    }
}

fn queue(
    casters: Res<Casters>,
    mut phases: ResMut<ViewBinnedRenderPhases<Shadow>>,
    functions: Res<DrawFunctions<Shadow>>,
) {
    let entities = (Entity::PLACEHOLDER, Entity::PLACEHOLDER.into());
    let batch_set = ShadowBatchSetKey {
        pipeline: CachedRenderPipelineId::INVALID,
        draw_function: functions.read().id::<DrawCasters>(),
        material_bind_group_index: None,
        slabs: default(),
    };
    let bin = ShadowBinKey {
        asset_id: Handle::<Mesh>::default().id().untyped(),
    };
    // The phases keep their items from one frame to the next.
    for phase in phases.values_mut() {
        if casters.texts.is_empty() {
            phase.remove(entities.1);
        } else {
            let kind = BinnedRenderPhaseType::NonMesh;
            phase.add(batch_set.clone(), bin.clone(), entities, default(), kind);
        }
    }
}

struct DrawCasters;

impl Draw<Shadow> for DrawCasters {
    fn draw<'w>(
        &mut self,
        world: &'w World,
        pass: &mut TrackedRenderPass<'w>,
        view: Entity,
        _: &Shadow,
    ) -> Result<(), DrawError> {
        let view = world.get::<ExtractedView>(view);
        let map = view
            .ok_or(DrawError::ViewEntityNotFound)?
            .retained_view_entity;
        if let Some(renderer) = world
            .resource::<Painter>()
            .renderer(&(map, DepthUse::Writes))
        {
            renderer.draw(pass.wgpu_pass());
        }
        Ok(())
    }
}
