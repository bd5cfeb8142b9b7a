// Between sRGB-encoded values and linear light.

fn decode_srgb(c: vec3f) -> vec3f {
    return select(pow((max(c, vec3f(0.0)) + 0.055) / 1.055, vec3f(2.4)), c / 12.92, c <= vec3f(0.04045));
}

fn encode_srgb(c: vec3f) -> vec3f {
    return select(1.055 * pow(max(c, vec3f(TINY)), vec3f(1.0 / 2.4)) - 0.055, 12.92 * c, c <= vec3f(0.0031308));
}

// A premultiplied sRGB colour, as the target wants it.
fn from_srgb(color: vec4f) -> vec4f {
    if has(LINEAR_TARGET) {
        return vec4f(decode_srgb(color.rgb / max(color.a, TINY)) * color.a, color.a);
    }
    return color;
}
