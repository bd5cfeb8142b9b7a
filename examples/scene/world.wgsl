// Lit solids that fade into the sky. This follows `sun.wgsl`.

struct Varyings {
    @builtin(position) position: vec4f,
    @location(0) world: vec3f,
    @location(1) normal: vec3f,
    @location(2) color: vec3f,
}

@vertex
fn vertex(@location(0) world: vec3f, @location(1) normal: vec3f, @location(2) color: vec3f) -> Varyings {
    return Varyings(sun.camera * vec4f(world, 1.0), world, normal, color);
}

@vertex
fn shadow_vertex(@location(0) world: vec3f) -> @builtin(position) vec4f {
    return sun.to_map * vec4f(world, 1.0);
}

@fragment
fn fragment(in: Varyings) -> @location(0) vec4f {
    return vec4f(lit(in.world, normalize(in.normal), in.color, 0.0), 1.0);
}
