//! Gives each text in the world a box, for Bevy to cull it by.

use bevy::camera::primitives::Aabb;
use bevy::prelude::*;

use crate::computed::ComputedCurveText;
use crate::effects::{Effects, EffectsItem};
use crate::look::{CurveBillboard, CurveGlow, CurveOutline, CurveShadow, CurveSurface};
use crate::text::{CurveText2d, CurveText3d};

/// `None` for a text that may show anywhere.
fn bounds(computed: &ComputedCurveText, effects: &EffectsItem<'_, '_>) -> Option<Aabb> {
    // Ink, animation and the markup's own effects reach beyond the lines' box.
    let overhang = |run: &curvetext::GlyphRun| {
        let shadow = run.shadow.map_or(0.0, |shadow| {
            shadow.x.abs() + shadow.y.abs() + 1.5 * shadow.blur_px
        });
        run.size_px
            * (1.0
                + run
                    .animations
                    .iter()
                    .map(|each| each.strength.abs())
                    .sum::<f32>())
            + run.outline.map_or(0.0, |own| own.0)
            + shadow
    };
    let overhang = computed
        .layout
        .as_ref()?
        .block()
        .runs()
        .iter()
        .map(overhang)
        .fold(0.0, f32::max);
    let rect = computed.bounds()?.inflate(overhang + effects.reach());
    let [a, b] = [rect.min, rect.max]
        .map(|corner| Vec3::new(corner.x, -corner.y, 0.0) / computed.pixels_per_unit);
    let radius = match (effects.billboard, effects.surface) {
        (Some(CurveBillboard::ConstantSize), _) => return None,
        (None, None) => return Some(Aabb::from_min_max(a.min(b), a.max(b))),
        (_, None) => 0.0,
        (_, Some(CurveSurface::Cylinder(radius) | CurveSurface::Sphere(radius))) => {
            radius.abs() / computed.pixels_per_unit
        }
    };
    let reach = Vec3::splat(a.abs().max(b.abs()).length() + radius);
    Some(Aabb::from_min_max(-reach, reach))
}

type Reshaped = Or<(
    Changed<ComputedCurveText>,
    Changed<CurveOutline>,
    Changed<CurveShadow>,
    Changed<CurveGlow>,
    Changed<CurveBillboard>,
    Changed<CurveSurface>,
)>;

pub(crate) fn update(
    mut commands: Commands,
    mut texts: Query<
        (&ComputedCurveText, Effects, Option<&mut Aabb>),
        (Or<(With<CurveText3d>, With<CurveText2d>)>, Without<Mesh3d>),
    >,
    changed: Query<Entity, Reshaped>,
    mut unturned: RemovedComponents<CurveBillboard>,
    mut unmeshed: RemovedComponents<Mesh3d>,
) {
    for entity in changed.iter().chain(unturned.read()).chain(unmeshed.read()) {
        let Ok((computed, effects, old)) = texts.get_mut(entity) else {
            continue;
        };
        match (bounds(computed, &effects), old) {
            (Some(new), Some(mut old)) => *old = new,
            (Some(new), None) => _ = commands.entity(entity).try_insert(new),
            (None, _) => _ = commands.entity(entity).try_remove::<Aabb>(),
        }
    }
}
