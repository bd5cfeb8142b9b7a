//! Draws the texts of UI nodes, stacked and clipped as Bevy's own are.

use bevy::math::{Affine2, FloatOrd};
use bevy::prelude::*;
use bevy::render::Extract;
use bevy::render::render_phase::{DrawFunctionId, PhaseItemExtraIndex};
use bevy::render::render_resource::CachedRenderPipelineId;
use bevy::render::sync_world::MainEntity;
use bevy::ui::{CalculatedClip, ComputedStackIndex, UiGlobalTransform};
use bevy::ui_render::{TransparentUi, stack_z_offsets};

use super::extract::{self, Drawn, Extracted, ExtractedText};
use super::phases::{self, Phase};
use crate::CurveTextSystems;
use crate::ui::CurveTextNode;

impl Phase for TransparentUi {
    const IS_UI: bool = true;

    fn new(
        text: &ExtractedText,
        entity: (Entity, MainEntity),
        draw_function: DrawFunctionId,
    ) -> Self {
        Self {
            sort_key: FloatOrd(text.stack_index.unwrap_or(0.0) + stack_z_offsets::TEXT),
            entity,
            pipeline: CachedRenderPipelineId::INVALID,
            draw_function,
            batch_range: 0..0,
            extra_index: PhaseItemExtraIndex::None,
            indexed: false,
        }
    }
}

pub(super) fn add(render: &mut SubApp) {
    render.add_systems(
        ExtractSchedule,
        extract_nodes
            .in_set(CurveTextSystems::Extract)
            .after(extract::world),
    );
    phases::add::<TransparentUi>(render);
}

/// A node's clips, as one rectangle of the viewport and one of the text's plane. A clip that is turned
/// against both counts as the box around it.
fn clips(clip: Option<&CalculatedClip>, to_viewport: Affine2) -> Option<[Option<Rect>; 2]> {
    /// An axis that is not clipped has no ends, and infinity cannot be transformed.
    const FAR: Vec2 = Vec2::splat(1e6);
    let is_upright = |map: &Affine2| (map.x_axis.y.abs() + map.y_axis.x.abs()) < 1e-5;
    let mut rects = [None::<Rect>; 2];
    for region in clip.map_or(Some(&[][..]), CalculatedClip::rects)? {
        let on_screen = region.world_to_clip_local.inverse();
        let on_plane = to_viewport.inverse() * on_screen;
        let (slot, map) = if is_upright(&on_plane) && !is_upright(&on_screen) {
            (1, on_plane)
        } else {
            (0, on_screen)
        };
        let (min, max) = (region.rect.min.max(-FAR), region.rect.max.min(FAR));
        let corners = [min, max, min.with_x(max.x), max.with_x(min.x)]
            .map(|corner| map.transform_point2(corner));
        let rect = corners
            .into_iter()
            .fold(Rect::EMPTY, |rect, corner| rect.union_point(corner));
        rects[slot] = Some(rects[slot].map_or(rect, |old| old.intersect(rect)));
    }
    Some(rects)
}

fn extract_nodes(
    mut extracted: ResMut<Extracted>,
    nodes: Extract<
        Query<
            (
                Drawn,
                &ComputedNode,
                &UiGlobalTransform,
                &ComputedStackIndex,
                &ComputedUiTargetCamera,
                &InheritedVisibility,
                Option<&CalculatedClip>,
            ),
            With<CurveTextNode>,
        >,
    >,
) {
    for (drawn, node, transform, stack_index, camera, visibility, clip) in &nodes {
        let scale = Vec2::splat(node.inverse_scale_factor.recip());
        let map = Affine2::from(transform)
            * Affine2::from_scale_angle_translation(scale, 0.0, node.content_box().min);
        let [x, y] = [map.x_axis, map.y_axis].map(|axis| axis.extend(0.0).extend(0.0));
        let matrix = Mat4::from_cols(x, y, Vec4::Z, map.translation.extend(0.0).extend(1.0));
        if visibility.get()
            && !node.is_empty()
            && let Some(camera) = camera
                .get()
                .and_then(|camera| extracted.cameras.get_mut(&camera))
            && let (Some(mut text), Some(clips)) = (drawn.extract(matrix), clips(clip, map))
        {
            (text.stack_index, text.clips) = (Some(stack_index.0 as f32), clips);
            camera.texts.push(text);
        }
    }
}
