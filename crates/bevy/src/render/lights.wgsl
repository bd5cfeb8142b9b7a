// Lights text as Bevy lights a matt surface, and puts it in Bevy's fog. `lights.rs` writes these values,
// and defines IS_LIT, MAP_COUNT and the shadow maps with `read_map`.

const MAX_LIGHTS = 32;
const MAX_MAPS = 7;

// The share of ambient light that Bevy lets a rough surface reflect.
const AMBIENT_SHARE = 0.4524;

struct Light {
    // Its position and one over its range squared, or the direction towards it and 0.
    place: vec4f,
    // With the exposure multiplied in, and the offset of a spot's falloff.
    color: vec4f,
    // A spot's direction, times the scale of its falloff.
    cone: vec4f,
}

struct ShadowMap {
    world_to_clip: mat4x4f,
    // The number of its light, or -1, and the width of a texel at a depth of 1.
    settings: vec4f,
}

struct Scene {
    // With the brightness of the environment map.
    ambient: vec4f,
    // How many lights there are, 1 if the camera tone-maps in its materials, and the kind of fog.
    settings: vec4f,
    // The quaternion that turns a direction into the environment map's.
    environment_turn: vec4f,
    eye: vec4f,
    fog_color: vec4f,
    // A linear fog's start and end, a density, or the extinction of each channel.
    fog_first: vec4f,
    // The light that an atmosphere scatters in.
    fog_second: vec4f,
    maps: array<ShadowMap, MAX_MAPS>,
    lights: array<Light, MAX_LIGHTS>,
}

@group(3) @binding(0) var<uniform> scene: Scene;
@group(3) @binding(1) var environment: texture_cube<f32>;
@group(3) @binding(2) var environment_sampler: sampler;
@group(3) @binding(3) var shadow_sampler: sampler_comparison;

// Where a point is in a shadow map: its place, its depth, and 1 if the map is that light's and holds it.
// The point is moved off its surface by a texel or two, or the text would shade itself.
fn place_in_map(map: i32, light: i32, position: vec3f, away: vec3f) -> vec4f {
    let matrix = scene.maps[map].world_to_clip;
    let settings = scene.maps[map].settings;
    let texel = settings.y * (matrix * vec4f(position, 1.0)).w;
    let clip = matrix * vec4f(position + 2.0 * texel * away, 1.0);
    let place = clip.xyz / clip.w;
    let holds = i32(settings.x) == light && clip.w > 0.0 && all(abs(place.xy) < vec2f(1.0)) && place.z > 0.0 && place.z < 1.0;
    return vec4f(place.xy * vec2f(0.5, -0.5) + 0.5, place.z, f32(holds));
}

// The share of a light that reaches a point, by the first of its maps that holds the point.
fn light_in_maps(light: i32, position: vec3f, away: vec3f) -> f32 {
    var found = 0;
    var at = vec4f(0.0);
    for (var map = 0; map < MAP_COUNT && at.w == 0.0; map++) {
        found = map;
        at = place_in_map(map, light, position, away);
    }
    return select(1.0, read_map(found, at.xyz), at.w > 0.0);
}

fn light_on(position: vec3f, normal: vec3f) -> vec3f {
    let turn = scene.environment_turn;
    let turned = normal + 2.0 * cross(turn.xyz, cross(turn.xyz, normal) + turn.w * normal);
    let around = textureSampleLevel(environment, environment_sampler, turned * vec3f(1.0, 1.0, -1.0), 0.0).rgb;
    var sum = AMBIENT_SHARE * scene.ambient.rgb + scene.ambient.w * around;
    for (var number = 0; number < i32(scene.settings.x); number++) {
        let place = scene.lights[number].place;
        let color = scene.lights[number].color;
        var to_light = place.xyz;
        var share = 1.0;
        if place.w > 0.0 {
            to_light -= position;
            let squared = max(dot(to_light, to_light), 1e-4);
            to_light *= inverseSqrt(squared);
            let edge = saturate(1.0 - squared * squared * place.w * place.w);
            let cone = saturate(color.w - dot(scene.lights[number].cone.xyz, to_light));
            share = edge * edge * cone * cone / squared;
        }
        share *= max(dot(normal, to_light), 0.0) / 3.14159265;
        if share > 0.0 {
            sum += color.rgb * (share * light_in_maps(number, position, normal + to_light));
        }
    }
    return sum;
}

fn in_fog(color: vec3f, distance: f32) -> vec3f {
    let first = scene.fog_first;
    var share = 0.0;
    switch i32(scene.settings.z) {
        case 1: {
            share = saturate((distance - first.x) / (first.y - first.x));
        }
        case 2: {
            share = 1.0 - exp(-distance * first.x);
        }
        case 3: {
            share = 1.0 - exp(-distance * distance * first.x * first.x);
        }
        case 4: {
            let lost = (1.0 - exp(-distance * first.xyz)) * scene.fog_color.a;
            let gained = (1.0 - exp(-distance * scene.fog_second.xyz)) * scene.fog_color.a;
            return color * (1.0 - lost) + scene.fog_color.rgb * gained;
        }
        default: {}
    }
    return mix(color, scene.fog_color.rgb, share * scene.fog_color.a);
}

fn material(text: TextFragment) -> vec4f {
    var color = text.color;
    if IS_LIT {
        color *= light_on(text.position, text.normal);
    }
    color = in_fog(color, distance(text.position, scene.eye.xyz));
    if IS_LIT {
        // Reinhard's curve stands in for whichever the camera has.
        color /= 1.0 + scene.settings.y * dot(color, vec3f(0.2126, 0.7152, 0.0722));
    }
    return vec4f(color, 1.0);
}
