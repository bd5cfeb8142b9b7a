// Sunlight with shadows, for the world and for its text. The program puts in the group's number.

struct Sun {
    camera: mat4x4f,
    // From the world to the shadow map's clip space.
    to_map: mat4x4f,
    to_sun: vec4f,
    eye: vec4f,
    sky: vec4f,
}

@group(GROUP) @binding(0) var<uniform> sun: Sun;
@group(GROUP) @binding(1) var shadow_map: texture_depth_2d;
@group(GROUP) @binding(2) var shadow_sampler: sampler_comparison;

fn sunlight(position: vec3f, normal: vec3f) -> vec3f {
    // Looking up a point just off the surface keeps it from shadowing itself.
    let at = sun.to_map * vec4f(position + 0.04 * normal, 1.0);
    let share = textureSampleCompareLevel(shadow_map, shadow_sampler, at.xy * vec2f(0.5, -0.5) + 0.5, at.z);
    return select(1.0, share, all(abs(at.xy) < vec2f(1.0))) * vec3f(1.15, 0.98, 0.76);
}

fn lit(position: vec3f, normal: vec3f, color: vec3f, gloss: f32) -> vec3f {
    let direct = sunlight(position, normal) * max(dot(normal, sun.to_sun.xyz), 0.0);
    let ambient = (0.3 + 0.12 * normal.y) * vec3f(0.7, 0.8, 1.1);
    let halfway = normalize(sun.to_sun.xyz + normalize(sun.eye.xyz - position));
    let highlight = gloss * pow(max(dot(normal, halfway), 1e-4), 40.0);
    let haze = 1.0 - exp(-pow(distance(position, sun.eye.xyz) / 130.0, 2.0));
    return mix(color * (direct + ambient) + highlight * direct, sun.sky.rgb, haze);
}
