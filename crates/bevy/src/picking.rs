//! Lets Bevy's picking find texts in the world, and turns its events into those of links.

use bevy::camera::visibility::VisibleEntities;
use bevy::picking::backend::ray::RayMap;
use bevy::picking::backend::{HitData, PointerHits};
use bevy::picking::hover::HoverMap;
use bevy::picking::pointer::PointerId;
use bevy::picking::{Pickable, PickingSystems};
use bevy::platform::collections::HashMap;
use bevy::prelude::*;
use curvetext::{Draw, View};

use crate::computed::ComputedCurveText;
use crate::effects::Effects;
use crate::link_events::{LinkClick, LinkOut, LinkOver};
use crate::look::CurveOpacity;
use crate::render::texts_seen;
use crate::text::{CurveText2d, CurveText3d};
use crate::{CurveTextSystems, convert};

/// Where a ray met a text, in the text's pixels.
#[derive(Debug)]
struct OnPlane(Vec2);

pub(crate) fn plugin(app: &mut App) {
    let is_picking = resource_exists::<RayMap>.and_then(resource_exists::<HoverMap>);
    app.configure_sets(PreUpdate, CurveTextSystems::Picking.run_if(is_picking))
        .add_systems(
            PreUpdate,
            (
                find.in_set(PickingSystems::Backend),
                links.in_set(PickingSystems::PostHover),
            )
                .in_set(CurveTextSystems::Picking),
        )
        .add_systems(PostUpdate, let_through.in_set(CurveTextSystems::Bounds));
}

fn is_faded(opacity: Option<&CurveOpacity>) -> bool {
    opacity.is_some_and(|opacity| opacity.0 <= 0.0)
}

/// On a text whose `Pickable` is the plugin's, and not the game's.
#[derive(Component)]
struct LetsThrough;

/// Bevy has whatever is hit block what is behind it. A flat text with no link should not, unless the game says so.
fn let_through(
    mut commands: Commands,
    texts: Query<
        (
            Entity,
            &ComputedCurveText,
            Option<&Pickable>,
            Has<LetsThrough>,
        ),
        (
            Changed<ComputedCurveText>,
            Or<(With<CurveText3d>, With<CurveText2d>)>,
            crate::render::IsFlat,
        ),
    >,
) {
    const SEE_THROUGH: Pickable = Pickable {
        should_block_lower: false,
        is_hoverable: true,
    };
    for (entity, computed, pickable, is_ours) in &texts {
        let has_link = computed
            .layout
            .as_ref()
            .is_some_and(|layout| layout.links().next().is_some());
        if !has_link && pickable.is_none() {
            commands
                .entity(entity)
                .try_insert((SEE_THROUGH, LetsThrough));
        } else if has_link && is_ours && pickable == Some(&SEE_THROUGH) {
            commands
                .entity(entity)
                .try_remove::<(Pickable, LetsThrough)>();
        }
    }
}

fn find(
    rays: Res<RayMap>,
    cameras: Query<(&Camera, &GlobalTransform, &VisibleEntities, Has<Camera3d>)>,
    texts: Query<(
        &ComputedCurveText,
        &GlobalTransform,
        Effects,
        Option<&Pickable>,
        Option<&CurveOpacity>,
    )>,
    mut output: MessageWriter<PointerHits>,
) {
    for (id, ray) in rays.iter() {
        let Ok((camera, eye, visible, is_3d)) = cameras.get(id.camera) else {
            continue;
        };
        let size = camera.physical_viewport_size().unwrap_or_default();
        let view = View::new(size.x, size.y)
            .scale_factor(camera.target_scaling_factor().unwrap_or(1.0))
            .camera(
                convert::matrix(eye.to_matrix().inverse()),
                convert::matrix(camera.clip_from_view()),
            );
        let hit = |&entity: &Entity| {
            let (computed, transform, effects, pickable, opacity) = texts.get(entity).ok()?;
            if pickable == Some(&Pickable::IGNORE) || is_faded(opacity) {
                return None;
            }
            let mut draw = Draw::text(computed.layout.as_ref()?)
                .matrix(convert::matrix(computed.to_world(transform)));
            let billboard = effects.billboard;
            if let Some(&billboard) = billboard {
                draw = draw
                    .billboard(billboard.into())
                    .in_plane(effects.in_plane());
            }
            let point = Vec2::from(
                view.pick_ray(
                    &draw,
                    ray.origin.to_array().into(),
                    ray.direction.to_array().into(),
                )?
                .to_array(),
            );
            computed
                .bounds()
                .filter(|bounds| bounds.contains(point) && computed.is_revealed_at(point))?;
            let normal = if billboard.is_some() {
                eye.back()
            } else {
                transform.back()
            };
            let depth = ray.intersect_plane(transform.translation(), InfinitePlane3d { normal })?;
            Some((
                entity,
                HitData::new_with_extra(
                    id.camera,
                    depth,
                    Some(ray.get_point(depth)),
                    Some(*normal),
                    OnPlane(point),
                ),
            ))
        };
        let hits: Vec<_> = texts_seen(visible, is_3d).iter().filter_map(hit).collect();
        if !hits.is_empty() {
            output.write(PointerHits::new(id.pointer, hits, camera.order as f32));
        }
    }
}

#[cfg(feature = "ui")]
type Nodes<'w, 's> = Query<'w, 's, &'static ComputedNode>;

fn links(
    mut commands: Commands,
    hovered: Res<HoverMap>,
    mut clicks: MessageReader<PointerClick>,
    texts: Query<(&ComputedCurveText, Option<&CurveOpacity>)>,
    #[cfg(feature = "ui")] nodes: Nodes<'_, '_>,
    mut before: Local<HashMap<(PointerId, Entity), String>>,
) {
    let link_of = |entity: Entity, hit: &HitData| {
        let point = hit.extra_as::<OnPlane>().map(|point| point.0);
        // Bevy's UI gives a point from the node's centre, as a share of its size.
        #[cfg(feature = "ui")]
        let point = point.or_else(|| {
            let node = nodes.get(entity).ok()?;
            Some(
                (hit.position?.truncate() * node.size - node.content_box().min)
                    * node.inverse_scale_factor,
            )
        });
        let ((computed, opacity), point) = (texts.get(entity).ok()?, point?);
        let link = computed
            .link_at(point)
            .filter(|_| !is_faded(opacity) && computed.is_revealed_at(point));
        link.map(str::to_owned)
    };
    let hits = hovered.iter().flat_map(|(&pointer, hits)| {
        hits.iter()
            .map(move |(&entity, hit)| (pointer, entity, hit))
    });
    let now: HashMap<_, _> = hits
        .filter_map(|(pointer, entity, hit)| Some(((pointer, entity), link_of(entity, hit)?)))
        .collect();
    for (key, link) in before
        .iter()
        .filter(|&(key, link)| now.get(key) != Some(link))
    {
        commands.trigger(LinkOut {
            entity: key.1,
            link: link.clone(),
        });
    }
    for (key, link) in now
        .iter()
        .filter(|&(key, link)| before.get(key) != Some(link))
    {
        commands.trigger(LinkOver {
            entity: key.1,
            link: link.clone(),
        });
    }
    *before = now;
    for click in clicks.read() {
        if let Some(link) = link_of(click.entity, &click.hit) {
            commands.trigger(LinkClick {
                entity: click.entity,
                link,
                button: click.button,
            });
        }
    }
}
