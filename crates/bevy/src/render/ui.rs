//! Draws the texts of UI nodes, stacked and clipped as Bevy's own are.

use bevy::ecs::query::QueryData;
use bevy::math::{Affine2, FloatOrd};
use bevy::prelude::*;
use bevy::render::Extract;
use bevy::render::render_phase::{DrawFunctionId, PhaseItemExtraIndex};
use bevy::render::render_resource::CachedRenderPipelineId;
use bevy::render::sync_world::MainEntity;
use bevy::ui::{CalculatedClip, ComputedStackIndex, UiGlobalTransform};
use bevy::ui_render::{TransparentUi, stack_z_offsets};

use super::extract::{self, Clips, Drawn, Extracted, ExtractedText};
use super::phases::{self, Phase};
use crate::CurveTextSystems;
use crate::takeover::{Adopted, DrawWithCurves};
use crate::ui::{CurveLog, CurveTextField, CurveTextNode};

impl Phase for TransparentUi {
    const IS_UI: bool = true;

    fn new(
        text: &ExtractedText,
        entity: (Entity, MainEntity),
        draw_function: DrawFunctionId,
    ) -> Self {
        Self {
            sort_key: FloatOrd(
                text.stack_index.unwrap_or(0.0) + stack_z_offsets::TEXT + text.sort_bias,
            ),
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
fn clips(clip: Option<&CalculatedClip>, to_viewport: Affine2) -> Option<Clips> {
    /// An axis that is not clipped has no ends, and infinity cannot be transformed.
    const FAR: Vec2 = Vec2::splat(1e6);
    let is_upright = |map: &Affine2| (map.x_axis.y.abs() + map.y_axis.x.abs()) < 1e-5;
    let mut clips = Clips::default();
    for region in clip.map_or(Some(&[][..]), CalculatedClip::rects)? {
        let on_screen = region.world_to_clip_local.inverse();
        let on_plane = to_viewport.inverse() * on_screen;
        let (slot, map) = if is_upright(&on_plane) && !is_upright(&on_screen) {
            (&mut clips.on_plane, on_plane)
        } else {
            (&mut clips.in_viewport, on_screen)
        };
        let (min, max) = (region.rect.min.max(-FAR), region.rect.max.min(FAR));
        let corners = [min, max, min.with_x(max.x), max.with_x(min.x)]
            .map(|corner| map.transform_point2(corner));
        let rect = corners
            .into_iter()
            .fold(Rect::EMPTY, |rect, corner| rect.union_point(corner));
        *slot = Some(slot.map_or(rect, |old| old.intersect(rect)));
    }
    Some(clips)
}

#[derive(QueryData)]
struct TextNode {
    drawn: Drawn,
    adopted: Option<(&'static Adopted, &'static DrawWithCurves)>,
    shadow: Option<&'static TextShadow>,
    node: &'static ComputedNode,
    transform: &'static UiGlobalTransform,
    stack_index: &'static ComputedStackIndex,
    camera: &'static ComputedUiTargetCamera,
    visibility: &'static InheritedVisibility,
    clip: Option<&'static CalculatedClip>,
}

fn extract_nodes(
    mut extracted: ResMut<Extracted>,
    nodes: Extract<
        Query<
            TextNode,
            Or<(
                With<CurveTextNode>,
                With<CurveTextField>,
                With<CurveLog>,
                With<DrawWithCurves>,
            )>,
        >,
    >,
) {
    for own in nodes
        .iter()
        .filter(|own| own.visibility.get() && !own.node.is_empty())
    {
        let (content, scale) = (
            own.node.content_box(),
            own.node.inverse_scale_factor.recip(),
        );
        let map = Affine2::from(own.transform)
            * Affine2::from_scale_angle_translation(Vec2::splat(scale), 0.0, content.min);
        let [x, y] = [map.x_axis, map.y_axis].map(|axis| axis.extend(0.0).extend(0.0));
        let matrix = Mat4::from_cols(x, y, Vec4::Z, map.translation.extend(0.0).extend(1.0));
        let camera = own
            .camera
            .get()
            .and_then(|camera| extracted.cameras.get_mut(&camera));
        let (Some(camera), Some(clips)) = (camera, clips(own.clip, map)) else {
            continue;
        };
        let stack_index = Some(own.stack_index.0 as f32);
        // A field or a log shows only what is in its box, and a caret at the very edge.
        let inside = Rect::from_corners(Vec2::ZERO, content.size() / scale)
            .union_point(Vec2::new(-1.0, 0.0))
            .union_point(Vec2::new(content.width() / scale + 1.0, 0.0));
        let inside = clips
            .on_plane
            .map_or(inside, |outer| outer.intersect(inside));
        for (number, piece) in own
            .drawn
            .computed
            .iter()
            .flat_map(|computed| &computed.pieces)
            .enumerate()
        {
            let mut text = own.drawn.with_block(
                &piece.block,
                matrix * Mat4::from_translation(piece.offset.extend(0.0)),
            );
            (text.stack_index, text.opacity) = (stack_index, text.opacity * piece.opacity);
            // The first piece is a selection or a focus, which lies under the rest.
            text.sort_bias = if number == 0 { -0.002 } else { 0.0 };
            text.clips = Clips {
                on_plane: Some(inside.translate(-piece.offset)),
                ..clips
            };
            camera.texts.push(text);
        }
        let adopted = own.adopted.and_then(|(adopted, _)| adopted.0.as_ref());
        if let Some(mut text) = adopted
            .map(|block| own.drawn.with_block(block, matrix))
            .or_else(|| own.drawn.extract(matrix))
        {
            (text.stack_index, text.clips) = (stack_index, clips);
            if let Some(shadow) = own.shadow {
                text.add_shadow(shadow.offset, shadow.color);
            }
            camera.texts.push(text);
        }
    }
}
