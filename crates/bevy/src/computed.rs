//! What the plugin has worked out of each text.

use std::sync::Arc;

use bevy::ecs::lifecycle::HookContext;
use bevy::ecs::world::DeferredWorld;
use bevy::prelude::*;
use curvetext::{Animations, GlyphStyle, Layout, Surface, Typewriter};

use crate::convert;
use crate::look::{CurveReveal, CurveSurface};

/// Which kind of camera or layout a text is for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Space {
    #[default]
    World3d,
    World2d,
    #[cfg(feature = "ui")]
    Node,
}

/// A text as it was laid out. It changes only when the text is laid out again.
#[derive(Component, Default, Reflect)]
#[reflect(Component, Default)]
pub struct ComputedCurveText {
    #[reflect(ignore)]
    pub(crate) space: Space,
    /// `None` while a font is loading, and after an error.
    #[reflect(ignore)]
    pub(crate) layout: Option<Arc<Layout>>,
    /// How many of the layout's pixels make one of the entity's own units.
    pub(crate) pixels_per_unit: f32,
    pub(crate) has_markup: bool,
    /// This frame's animation.
    #[reflect(ignore)]
    pub(crate) styles: Option<Arc<[GlyphStyle]>>,
    /// Kept from frame to frame, since a new surface would be sampled anew.
    #[reflect(ignore)]
    pub(crate) surface: Option<(CurveSurface, Surface)>,
    is_animated: bool,
    #[reflect(ignore)]
    typewriter: Option<Typewriter>,
}

impl ComputedCurveText {
    /// The text's box in its own pixels, with y down. `None` until its fonts have loaded.
    pub fn bounds(&self) -> Option<Rect> {
        Some(convert::rect(self.layout.as_ref()?.bounds()))
    }

    /// How many lines it has.
    pub fn line_count(&self) -> usize {
        self.layout
            .as_ref()
            .map_or(0, |layout| layout.lines().len())
    }

    /// The [`CurveReveal`] at which all of it shows.
    pub fn character_count(&self) -> usize {
        self.layout
            .as_ref()
            .map_or(0, |layout| Typewriter::new(&**layout).cluster_count())
    }

    /// The id of the link at a point in the text's own pixels.
    pub fn link_at(&self, point: Vec2) -> Option<&str> {
        self.layout
            .as_ref()?
            .link_at((f64::from(point.x), f64::from(point.y)).into())
    }

    pub(crate) fn set(&mut self, layout: Option<Arc<Layout>>) {
        let runs = layout.iter().flat_map(|layout| layout.block().runs());
        self.is_animated = runs.into_iter().any(|run| !run.animations.is_empty());
        (self.layout, self.typewriter, self.styles) = (layout, None, None);
    }

    /// From the text's pixels to the world.
    pub(crate) fn to_world(&self, transform: &GlobalTransform) -> Mat4 {
        transform.to_matrix() * Mat4::from_scale(Vec3::new(1.0, -1.0, 1.0) / self.pixels_per_unit)
    }
}

/// Lets go of the layout when a text's component is removed and its entity stays.
pub(crate) fn forget(mut world: DeferredWorld<'_>, context: HookContext) {
    if let Some(mut computed) = world.get_mut::<ComputedCurveText>(context.entity) {
        computed.set(None);
    }
}

pub(crate) fn animate(
    time: Res<Time>,
    mut texts: Query<(
        &mut ComputedCurveText,
        Option<&CurveReveal>,
        Option<&CurveSurface>,
    )>,
) {
    let animations = Animations::new();
    for (mut computed, reveal, bend) in &mut texts {
        let ComputedCurveText {
            layout: Some(layout),
            styles,
            is_animated,
            typewriter,
            surface,
            ..
        } = computed.bypass_change_detection()
        else {
            continue;
        };
        if surface.as_ref().map(|kept| &kept.0) != bend {
            *surface = bend.map(|&bend| (bend, bend.into()));
        }
        let moved = is_animated.then(|| animations.styles(&**layout, time.elapsed_secs_wrapped()));
        *styles = match reveal {
            Some(shown) => Some(
                typewriter
                    .get_or_insert_with(|| Typewriter::new(&**layout))
                    .reveal(shown.0, moved.unwrap_or_default()),
            ),
            None => moved,
        }
        .map(Arc::from);
    }
}
