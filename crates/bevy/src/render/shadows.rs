//! Draws lit texts into Bevy's shadow maps.

use bevy::camera::visibility::{RenderLayers, VisibilityRange};
use bevy::core_pipeline::core_3d::CORE_3D_DEPTH_FORMAT;
use bevy::core_pipeline::schedule::{Core3d, Core3dSystems};
use bevy::ecs::entity::EntityHashMap;
use bevy::light::NotShadowCaster;
use bevy::pbr::{
    LATE_SHADOW_PASS, ShadowView, ViewLightEntities, per_view_shadow_pass, shared_shadow_pass,
};
use bevy::prelude::*;
use bevy::render::render_resource::{RenderPassDescriptor, StoreOp};
use bevy::render::renderer::{RenderContext, ViewQuery};
use bevy::render::view::ExtractedView;
use bevy::render::{Extract, Render};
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
    let pass = draw
        .after(per_view_shadow_pass::<LATE_SHADOW_PASS>)
        .after(shared_shadow_pass::<LATE_SHADOW_PASS>);
    render
        .init_resource::<Casters>()
        .add_systems(ExtractSchedule, extract.in_set(CurveTextSystems::Extract))
        .add_systems(Render, prepare.in_set(CurveTextSystems::Prepare))
        .add_systems(Core3d, pass.before(Core3dSystems::MainPass));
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

/// Bevy runs this for each camera, which has the suns' maps, and for each map of a point or spot light.
fn draw(
    current: ViewQuery<Option<&ViewLightEntities>>,
    maps: Query<(&ShadowView, &ExtractedView)>,
    painter: Res<Painter>,
    mut context: RenderContext,
) {
    let own = current.entity();
    let suns = current
        .into_inner()
        .map_or(&[][..], |lights| &lights.lights);
    for (map, view) in suns
        .iter()
        .chain([&own])
        .filter_map(|&entity| maps.get(entity).ok())
    {
        if let Some(renderer) = painter
            .renderer(&(view.retained_view_entity, DepthUse::Writes))
            .filter(|renderer| renderer.stats().draw_calls > 0)
        {
            renderer.draw(&mut context.command_encoder().begin_render_pass(
                &RenderPassDescriptor {
                    label: Some("curvetext shadows"),
                    depth_stencil_attachment: Some(
                        map.depth_attachment.get_attachment(StoreOp::Store),
                    ),
                    ..default()
                },
            ));
        }
    }
}
