//! Fades out the labels that would overlap others, for each camera.

use bevy::ecs::entity::EntityHashMap;
use bevy::platform::collections::HashMap;
use bevy::prelude::*;
use bevy::render::Extract;
use curvetext::labels::{Declutter, Label, LabelCamera, LabelError, LabelId, LabelSet, LabelStyle};
use curvetext::{Anchor, Layouter, Style, View, glam};

use super::extract::Extracted;
use crate::computed::ComputedCurveText;
use crate::convert;
use crate::look::CurveLabel;

struct Member {
    id: LabelId,
    /// The layout and the priority that it was given.
    made_from: (usize, i32),
    position: Vec3,
}

struct CameraLabels {
    set: LabelSet,
    members: EntityHashMap<Member>,
}

/// The set only decides what shows. Each text is drawn with its own look.
#[derive(Resource)]
pub(super) struct Labels {
    cameras: EntityHashMap<CameraLabels>,
    style: LabelStyle,
    /// It is never used, since every label brings its layout.
    layouter: std::sync::Mutex<Layouter>,
}

impl Default for Labels {
    fn default() -> Self {
        Self {
            cameras: default(),
            style: LabelStyle::new(&Style::new(&curvetext::default_font(), 16.0)),
            layouter: Layouter::without_system_fonts().into(),
        }
    }
}

impl CameraLabels {
    fn new() -> Self {
        let mut set = LabelSet::new();
        set.keep_apart(Some(Declutter::default()));
        Self {
            set,
            members: default(),
        }
    }

    /// Adds, changes or moves an entity's label. Returns whether it has one.
    fn put(
        &mut self,
        entity: Entity,
        computed: &ComputedCurveText,
        priority: i32,
        position: Vec3,
        style: &LabelStyle,
    ) -> Result<bool, LabelError> {
        let Some((layout, bounds)) = computed.layout.as_ref().zip(computed.bounds()) else {
            return Ok(false);
        };
        let made_from = (layout.block().identity(), priority);
        let place = glam::Vec3::from(position.to_array()).as_dvec3();
        let Vec2 { x, y } = -bounds.min / bounds.size().max(Vec2::ONE);
        let label = || {
            Label::new(layout, place, style)
                .anchor(Anchor { x, y })
                .priority(priority)
        };
        let id = match self.members.get(&entity) {
            None => self.set.insert(label())?,
            Some(member) => {
                if member.made_from != made_from {
                    self.set.replace(member.id, label())?;
                } else if member.position != position {
                    self.set.set_position(member.id, place)?;
                }
                member.id
            }
        };
        let member = Member {
            id,
            made_from,
            position,
        };
        self.members.insert(entity, member);
        Ok(true)
    }
}

pub(super) fn keep_apart(
    mut labels: ResMut<Labels>,
    mut extracted: ResMut<Extracted>,
    cameras: Extract<Query<(&Camera, &GlobalTransform)>>,
    texts: Extract<Query<(&CurveLabel, &ComputedCurveText, &GlobalTransform)>>,
    time: Extract<Res<Time<Real>>>,
) {
    let Labels {
        cameras: sets,
        style,
        layouter,
    } = &mut *labels;
    sets.retain(|camera, _| extracted.cameras.contains_key(camera) && !texts.is_empty());
    let Some(layouter) = layouter.get_mut().ok().filter(|_| !texts.is_empty()) else {
        return;
    };
    for (&entity, own) in &mut extracted.cameras {
        let Ok((camera, eye)) = cameras.get(entity) else {
            continue;
        };
        let labels = sets.entry(entity).or_insert_with(CameraLabels::new);
        let mut seen = bevy::ecs::entity::EntityHashSet::default();
        for text in own.texts.iter().filter(|text| text.stack_index.is_none()) {
            if let Ok((label, computed, transform)) = texts.get(text.entity) {
                match labels.put(
                    text.entity,
                    computed,
                    label.0,
                    transform.translation(),
                    style,
                ) {
                    Ok(true) => _ = seen.insert(text.entity),
                    Ok(false) => {}
                    Err(error) => {
                        bevy::log::error_once!("{} cannot be a label: {error}", text.entity)
                    }
                }
            }
        }
        labels.members.retain(|entity, member| {
            seen.contains(entity) || labels.set.remove(member.id).is_err()
        });
        let size = camera.physical_viewport_size().unwrap_or_default();
        let view = View::new(size.x, size.y)
            .scale_factor(own.scale_factor)
            .camera(
                convert::matrix(eye.to_matrix().inverse()),
                convert::matrix(camera.clip_from_view()),
            );
        if let Err(error) = labels
            .set
            .update(layouter, &LabelCamera::new(&view), time.delta_secs())
        {
            bevy::log::error_once!("labels cannot be kept apart: {error}");
        }
        let opacities: HashMap<_, _> = labels
            .set
            .shown()
            .map(|shown| (shown.id, shown.opacity))
            .collect();
        own.texts.retain_mut(|text| {
            let opacity = labels.members.get(&text.entity).map_or(1.0, |member| {
                opacities.get(&member.id).copied().unwrap_or(0.0)
            });
            text.opacity *= opacity;
            opacity > 0.0
        });
    }
}
