// Small helpers.

// Keeps divisions finite.
const TINY = 1e-20;
const TAU = 6.283185307;

fn cross_2d(a: vec2f, b: vec2f) -> f32 {
    return a.x * b.y - a.y * b.x;
}

fn lowest(values: vec3f) -> f32 {
    return min(values.x, min(values.y, values.z));
}

// As `normalize`, but for any length. Zero stays zero.
fn unit(direction: vec3f) -> vec3f {
    let scaled = direction / max(-lowest(-abs(direction)), 1e-30);
    return scaled / max(length(scaled), TINY);
}

fn apply(map: Map, local: vec2f) -> vec2f {
    return map.origin + map.axes * local;
}

// The share of a pixel `size` wide that lies within a rectangle.
fn rect_coverage(point: vec2f, size: vec2f, rect: vec4f) -> f32 {
    let shares = saturate((point - rect.xy) / size + 0.5) + saturate((rect.zw - point) / size + 0.5) - 1.0;
    return max(shares.x, 0.0) * max(shares.y, 0.0);
}

// The bits of floats, rounded away from zero so that their lowest `spare` bits are clear.
fn shortened(values: vec4f, spare: u32) -> vec4u {
    let low = vec4u((1u << spare) - 1u);
    return (bitcast<vec4u>(values) + low) & ~low;
}
