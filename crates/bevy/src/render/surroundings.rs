//! Copies the lights that reach each camera's texts, its environment map and its fog.

use bevy::camera::visibility::RenderLayers;
use bevy::camera::{Exposure, Hdr};
use bevy::ecs::entity::EntityHashMap;
use bevy::ecs::query::QueryData;
use bevy::light::{AmbientLight, GlobalAmbientLight};
use bevy::prelude::*;
use bevy::render::Extract;
use bevy::render::view::Tonemapping;

use super::extract::{Extracted, Shading};

/// A camera's texts take this many lights: the directional ones, and then those that give them most.
pub(super) const MAX_LIGHTS: usize = 32;

/// As `lights.wgsl` has it.
pub(super) struct Light {
    pub(super) entity: Entity,
    pub(super) place: Vec4,
    pub(super) color: Vec4,
    pub(super) cone: Vec4,
}

pub(super) struct Surroundings {
    /// The fields of the shader's `Scene` that come before its arrays.
    pub(super) header: [Vec4; 7],
    pub(super) lights: Vec<Light>,
    pub(super) environment: Option<AssetId<Image>>,
    pub(super) has_fog: bool,
    /// The middle and the corners of each lit text.
    pub(super) lit_points: Vec<Vec3>,
}

/// For each camera that sees lit text, or any in fog.
#[derive(Resource, Default)]
pub(super) struct AllSurroundings(pub(super) EntityHashMap<Surroundings>);

#[derive(QueryData)]
pub(super) struct Eye {
    transform: &'static GlobalTransform,
    exposure: Option<&'static Exposure>,
    ambient: Option<&'static AmbientLight>,
    environment: Option<&'static EnvironmentMapLight>,
    fog: Option<&'static DistanceFog>,
    layers: Option<&'static RenderLayers>,
    tonemapping: Option<&'static Tonemapping>,
    is_hdr: Has<Hdr>,
}

#[derive(QueryData)]
pub(super) struct Source {
    entity: Entity,
    kinds: AnyOf<(
        &'static DirectionalLight,
        &'static PointLight,
        &'static SpotLight,
    )>,
    transform: &'static GlobalTransform,
    visibility: &'static ViewVisibility,
    layers: Option<&'static RenderLayers>,
}

fn linear(color: Color) -> Vec3 {
    color.to_linear().to_vec3()
}

impl Light {
    fn new(source: &SourceItem<'_, '_>, exposure: f32) -> Self {
        const SPHERE: f32 = 4.0 * std::f32::consts::PI;
        let transform = source.transform;
        let within = |range: f32| transform.translation().extend(range.powi(-2).max(1e-18));
        let (place, color, cone) = match source.kinds {
            (Some(sun), ..) => (
                transform.back().extend(0.0),
                linear(sun.color) * sun.illuminance,
                Vec4::W,
            ),
            (_, Some(bulb), _) => (
                within(bulb.range),
                linear(bulb.color) * bulb.intensity / SPHERE,
                Vec4::W,
            ),
            (.., Some(spot)) => {
                let (inner, outer) = (spot.inner_angle.cos(), spot.outer_angle.cos());
                let cone = transform.forward().extend(-outer) / (inner - outer).max(1e-4);
                (
                    within(spot.range),
                    linear(spot.color) * spot.intensity / SPHERE,
                    cone,
                )
            }
            _ => default(),
        };
        Self {
            entity: source.entity,
            place,
            color: (color * exposure).extend(cone.w),
            cone,
        }
    }

    /// The most that it gives to one of some points. Out of range that is less than 0, the farther the less.
    fn strength_at(&self, points: &[Vec3]) -> f32 {
        if self.place.w == 0.0 {
            return f32::INFINITY;
        }
        let squared = points
            .iter()
            .map(|point| point.distance_squared(self.place.truncate()))
            .fold(f32::MAX, f32::min);
        if squared * self.place.w < 1.0 {
            self.color.truncate().max_element() / squared.max(1e-4)
        } else {
            -squared * self.place.w
        }
    }
}

/// A fog's kind, and its two settings.
fn falloff(fog: &DistanceFog) -> (f32, [Vec3; 2]) {
    match fog.falloff {
        FogFalloff::Linear { start, end } => (1.0, [Vec3::new(start, end, 0.0), Vec3::ZERO]),
        FogFalloff::Exponential { density } => (2.0, [Vec3::splat(density), Vec3::ZERO]),
        FogFalloff::ExponentialSquared { density } => (3.0, [Vec3::splat(density), Vec3::ZERO]),
        FogFalloff::Atmospheric {
            extinction,
            inscattering,
        } => (4.0, [extinction, inscattering]),
    }
}

pub(super) fn extract(
    mut all: ResMut<AllSurroundings>,
    extracted: Res<Extracted>,
    cameras: Extract<Query<Eye, With<Camera3d>>>,
    sources: Extract<Query<Source>>,
    global: Extract<Option<Res<GlobalAmbientLight>>>,
) {
    all.0.clear();
    for (&entity, camera) in &extracted.cameras {
        let Ok(eye) = cameras.get(entity) else {
            continue;
        };
        let lit = camera
            .texts
            .iter()
            .filter(|text| text.shading == Shading::Lit)
            .map(|text| text.corners());
        let lit_points: Vec<_> = lit
            .flat_map(|[a, b, c, d]| [a.midpoint(b), a, b, c, d])
            .collect();
        let has_fog = eye.fog.is_some()
            && camera
                .texts
                .iter()
                .any(|text| text.shading == Shading::Fogged);
        if lit_points.is_empty() && !has_fog {
            continue;
        }
        let exposure = eye.exposure.copied().unwrap_or_default().exposure();
        let seen = sources.iter().filter(|source| {
            source.visibility.get()
                && source
                    .layers
                    .unwrap_or_default()
                    .intersects(eye.layers.unwrap_or_default())
        });
        let mut lights: Vec<_> = seen.map(|source| Light::new(&source, exposure)).collect();
        if lights.len() > MAX_LIGHTS {
            lights
                .sort_by_cached_key(|light| bevy::math::FloatOrd(-light.strength_at(&lit_points)));
            lights.truncate(MAX_LIGHTS);
        }
        let global = global
            .as_ref()
            .map_or(Vec3::ZERO, |light| linear(light.color) * light.brightness);
        let ambient = eye
            .ambient
            .map_or(global, |light| linear(light.color) * light.brightness);
        let maps_tones = !eye.is_hdr
            && eye
                .tonemapping
                .is_some_and(|each| !matches!(each, Tonemapping::None | Tonemapping::Linear));
        let (fog_kind, [fog_first, fog_second]) = eye.fog.map(falloff).unwrap_or_default();
        let header = [
            ambient.extend(eye.environment.map_or(0.0, |map| map.intensity)) * exposure,
            Vec4::new(lights.len() as f32, f32::from(maps_tones), fog_kind, 0.0),
            eye.environment
                .map_or(Quat::IDENTITY, |map| map.rotation.inverse())
                .into(),
            eye.transform.translation().extend(0.0),
            eye.fog
                .map_or(Vec4::ZERO, |fog| fog.color.to_linear().to_vec4()),
            fog_first.extend(0.0),
            fog_second.extend(0.0),
        ];
        all.0.insert(
            entity,
            Surroundings {
                header,
                lights,
                environment: eye.environment.map(|map| map.diffuse_map.id()),
                has_fog,
                lit_points,
            },
        );
    }
}
