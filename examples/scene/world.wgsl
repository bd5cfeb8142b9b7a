// Lit solids that fade into the sky.

struct Camera {
    to_clip: mat4x4f,
    eye: vec4f,
    sky: vec4f,
}

@group(0) @binding(0) var<uniform> camera: Camera;

struct Varyings {
    @builtin(position) position: vec4f,
    @location(0) world: vec3f,
    @location(1) normal: vec3f,
    @location(2) color: vec3f,
}

@vertex
fn vertex(@location(0) world: vec3f, @location(1) normal: vec3f, @location(2) color: vec3f) -> Varyings {
    return Varyings(camera.to_clip * vec4f(world, 1.0), world, normal, color);
}

@fragment
fn fragment(in: Varyings) -> @location(0) vec4f {
    let normal = normalize(in.normal);
    let sun = max(dot(normal, normalize(vec3f(-0.5, 0.65, 0.55))), 0.0) * vec3f(1.0, 0.85, 0.66);
    let ambient = (0.3 + 0.12 * normal.y) * vec3f(0.7, 0.8, 1.1);
    // Walls darken towards the ground.
    let contact = mix(mix(0.55, 1.0, smoothstep(0.0, 1.2, in.world.y)), 1.0, abs(normal.y));
    let haze = 1.0 - exp(-pow(distance(in.world, camera.eye.xyz) / 130.0, 2.0));
    return vec4f(mix(in.color * (sun + ambient) * contact, camera.sky.rgb, haze), 1.0);
}
