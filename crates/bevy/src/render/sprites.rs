//! Draws the `Text2d`s that have been taken over, where Bevy would.

use std::any::TypeId;

use bevy::camera::visibility::VisibleEntities;
use bevy::prelude::*;
use bevy::render::Extract;
use bevy::sprite::{Anchor, Text2dShadow};
use bevy::text::{TextBounds, TextLayoutInfo};

use super::extract::{Drawn, Extracted};
use crate::takeover::{Adopted, DrawWithCurves};

pub(super) fn extract(
    mut extracted: ResMut<Extracted>,
    cameras: Extract<Query<&VisibleEntities, Without<Camera3d>>>,
    texts: Extract<
        Query<
            (
                Drawn,
                &Adopted,
                &TextLayoutInfo,
                &TextBounds,
                &Anchor,
                &GlobalTransform,
                Option<&Text2dShadow>,
            ),
            With<DrawWithCurves>,
        >,
    >,
) {
    if texts.is_empty() {
        return;
    }
    for (&camera, own) in &mut extracted.cameras {
        let seen = cameras
            .get(camera)
            .map_or(&[][..], |visible| visible.get(TypeId::of::<Sprite>()));
        for (drawn, adopted, info, bounds, anchor, transform, shadow) in
            seen.iter().filter_map(|&entity| texts.get(entity).ok())
        {
            let Some(block) = &adopted.0 else {
                continue;
            };
            let natural = info.size / info.scale_factor;
            let size = Vec2::new(
                bounds.width.unwrap_or(natural.x),
                bounds.height.unwrap_or(natural.y),
            );
            let top_left = (Anchor::TOP_LEFT.0 - anchor.0) * size;
            let to_own = Mat4::from_translation(top_left.extend(0.0))
                * Mat4::from_scale(Vec3::new(1.0, -1.0, 1.0));
            let mut text = drawn.with_block(block, transform.to_matrix() * to_own);
            // It must come after its own background, which Bevy draws at the same depth.
            text.sort_bias = 1e-4;
            if let Some(shadow) = shadow {
                text.add_shadow(shadow.offset * Vec2::new(1.0, -1.0), shadow.color);
            }
            own.texts.push(text);
        }
    }
}
