// Small helpers.

// Keeps divisions finite.
const TINY = 1e-20;
const TAU = 6.283185307;

fn cross_2d(a: vec2f, b: vec2f) -> f32 {
    return a.x * b.y - a.y * b.x;
}

// A value that is safe to divide by.
fn nonzero(value: f32) -> f32 {
    return select(TINY, value, abs(value) > TINY);
}

fn lowest(values: vec3f) -> f32 {
    return min(values.x, min(values.y, values.z));
}

// As `normalize`, but for any length. Zero stays zero.
fn unit(direction: vec3f) -> vec3f {
    let scaled = direction / max(-lowest(-abs(direction)), 1e-30);
    return scaled / max(length(scaled), TINY);
}

fn axes_of(map: Map) -> mat2x2f {
    return mat2x2f(map[0], map[1]);
}

fn apply(map: Map, point: vec2f) -> vec2f {
    return map[2] + axes_of(map) * point;
}

// The map that applies `inner`, and then `outer`.
fn compose(outer: Map, inner: Map) -> Map {
    return Map(axes_of(outer) * inner[0], axes_of(outer) * inner[1], apply(outer, inner[2]));
}

// The share of a pixel `size` wide that lies within a rectangle.
fn rect_coverage(point: vec2f, size: vec2f, rect: vec4f) -> f32 {
    let shares = saturate((point - rect.xy) / size + 0.5) + saturate((rect.zw - point) / size + 0.5) - 1.0;
    return max(shares.x, 0.0) * max(shares.y, 0.0);
}

// The bits of a float, rounded away from zero so that its lowest `spare` bits are clear.
fn shortened(value: f32, spare: u32) -> u32 {
    let low = (1u << spare) - 1u;
    return (bitcast<u32>(value) + low) & ~low;
}

// Varyings are scarce, and a colour can spare this many of each channel's lowest bits.
const SPARE_BITS = 10u;

// A colour that carries four small numbers.
fn stow(color: vec4f, numbers: vec4u) -> vec4u {
    const LOW = vec4u((1u << SPARE_BITS) - 1u);
    return (bitcast<vec4u>(color) & ~LOW) | numbers;
}

fn stowed_color(words: vec4u) -> vec4f {
    return bitcast<vec4f>(words & ~vec4u((1u << SPARE_BITS) - 1u));
}

fn stowed_numbers(words: vec4u) -> vec4u {
    return words & vec4u((1u << SPARE_BITS) - 1u);
}
