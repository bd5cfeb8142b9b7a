// From coverage to the pixel's colour: brushes, clips and weight.

// Twin: `Brush` in `pipelines.rs`.
const BRUSH_SOLID = 0u;
const BRUSH_GRADIENT = 1u;
const BRUSH_TEXTURE = 2u;
const BRUSH_LAYER = 3u;
const BRUSH_COMPOSITE = 4u;

// Keeps divisions finite.
const TINY = 1e-20;
const TAU = 6.283185307;

fn decode_srgb(c: vec3f) -> vec3f {
    return select(pow((c + 0.055) / 1.055, vec3f(2.4)), c / 12.92, c <= vec3f(0.04045));
}

fn encode_srgb(c: vec3f) -> vec3f {
    return select(1.055 * pow(max(c, vec3f(TINY)), vec3f(1.0 / 2.4)) - 0.055, 12.92 * c, c <= vec3f(0.0031308));
}

// A premultiplied sRGB colour, as the target wants it.
fn from_srgb(color: vec4f) -> vec4f {
    if LINEAR_TARGET {
        return vec4f(decode_srgb(color.rgb / max(color.a, TINY)) * color.a, color.a);
    }
    return color;
}

// A gradient's position at a point, and 1 if it has one there. Twin: `gradient` in `brush.rs`.
fn gradient_position(shape: u32, a: vec4f, b: vec4f, point: vec2f) -> vec2f {
    let offset = point - a.xy;
    let along = b.xy - a.xy;
    if shape == 0u {
        return vec2f(dot(offset, along) / max(dot(along, along), TINY), 1.0);
    }
    if shape == 1u {
        // The largest t at which the point is on the circle mix(a, b, t), if its radius is not
        // negative: qa t² - 2 qb t + qc = 0. This form of the roots survives qa = 0.
        let growth = b.z - a.z;
        let qa = dot(along, along) - growth * growth;
        let qb = dot(offset, along) + a.z * growth;
        let qc = dot(offset, offset) - a.z * a.z;
        let discriminant = qb * qb - qa * qc;
        let q = qb + select(-1.0, 1.0, qb >= 0.0) * sqrt(max(discriminant, 0.0));
        let has_first = abs(qa) > 1e-6 * growth * growth;
        let roots = vec2f(q / select(1.0, qa, has_first), qc / select(TINY, q, abs(q) > TINY));
        let radii = a.z + growth * roots;
        let first = has_first && radii.x >= 0.0;
        let second = radii.y >= 0.0 && (has_first || abs(q) > TINY);
        let t = select(roots.y, roots.x, first && (!second || roots.x > roots.y));
        return vec2f(t, f32(discriminant >= 0.0 && (first || second)));
    }
    let angle = atan2(offset.y, offset.x);
    let span = b.z - a.z;
    return vec2f((angle + select(0.0, TAU, (angle < 0.0)) - a.z) / select(1e-7, span, abs(span) > 1e-7), 1.0);
}

fn gradient(brush: u32, point: vec2f) -> vec4f {
    // The shape, the extend mode and the number of stops.
    let kind = frame_words(brush);
    let a = frame_floats(brush + 1u);
    let b = frame_floats(brush + 2u);
    let position = gradient_position(kind.x, a, b, point);
    // The stops run from a.w to b.w.
    var t = position.x;
    let period = max(b.w - a.w, TINY);
    if kind.y == 1u {
        t = a.w + period * fract((t - a.w) / period);
    } else if kind.y == 2u {
        t = a.w + period * (1.0 - abs(2.0 * fract((t - a.w) / (2.0 * period)) - 1.0));
    }
    var color = frame_floats(brush + 4u);
    var before = a.w;
    for (var stop = 1u; stop < kind.z; stop++) {
        let at = frame_floats(brush + 3u + 2u * stop).x;
        color = mix(color, frame_floats(brush + 4u + 2u * stop), saturate((t - before) / max(at - before, TINY)));
        before = at;
    }
    return from_srgb(color * position.y);
}

// What an earlier pass drew for this pixel. Twin: `layer` in `brush.rs`.
fn layer(brush: u32, pixel: vec2f) -> vec4f {
    let bounds = frame_floats(brush);
    let offsets = frame_floats(brush + 1u);
    // The composite mode, whether the layer is sRGB-encoded whatever the target is, and whether it
    // is a mask.
    let settings = frame_words(brush + 2u);
    let within = clamp(pixel, bounds.xy + 0.5, bounds.zw - 0.5);
    var color = textureLoad(brush_image, vec2i(within + offsets.xy), 0);
    if BRUSH == BRUSH_COMPOSITE {
        color = composite(settings.x, color, textureLoad(page, vec2i(within + offsets.zw), 0));
    }
    color = select(select(color, from_srgb(color), settings.y != 0u), color.rrrr, settings.z != 0u);
    return color * f32(all(abs(within - pixel) < vec2f(0.5)));
}

// The share of a pixel `size` wide that lies within a rectangle.
fn rect_coverage(point: vec2f, size: vec2f, rect: vec4f) -> f32 {
    let shares = saturate((point - rect.xy) / size + 0.5) + saturate((rect.zw - point) / size + 0.5) - 1.0;
    return max(shares.x, 0.0) * max(shares.y, 0.0);
}

fn clip_coverage(header: u32, view: vec4f, plane: vec2f, pixel: vec2f) -> f32 {
    let dx = dpdx(plane);
    let dy = dpdy(plane);
    var coverage = rect_coverage(pixel, vec2f(1.0), frame_floats(header + SCREEN_CLIP));
    coverage *= rect_coverage(plane, max(sqrt(dx * dx + dy * dy), vec2f(TINY)), frame_floats(header + PLANE_CLIP));
    // Loop and Blinn (2005, section 6) fade text out as its gradients grow towards the horizon.
    coverage *= 1.0 - smoothstep(0.25, 1.0, max(length(dx), length(dy)) / view.z);
    let facing = cross_2d(dx, dy) * cross_2d(dpdx(pixel), dpdy(pixel));
    return select(coverage, 0.0, facing * view.w < 0.0);
}

// What blending in linear light needs for white on black to look like this coverage.
fn light_on_dark(coverage: f32) -> f32 {
    return coverage * coverage * (0.74 + 0.26 * coverage);
}

fn cover(color: vec4f, coverage: f32) -> vec4f {
    var weight = coverage;
    if PERCEPTUAL {
        let lightness = sqrt(saturate(dot(color.rgb, vec3f(0.2126, 0.7152, 0.0722)) / max(color.a, TINY)));
        weight = mix(1.0 - light_on_dark(1.0 - coverage), light_on_dark(coverage), lightness);
    }
    if DEPTH_ONLY && color.a * coverage < 0.5 {
        discard;
    }
    return color * weight;
}

// What a fragment knows beyond its coverage.
struct Fragment {
    color: vec4f,
    // The point on the text plane, and its clip-space x and y.
    place: vec4f,
    inverse_w: f32,
    brush_point: vec2f,
    header: u32,
    brush: u32,
}

fn shade(fragment: Fragment, coverage: f32) -> vec4f {
    if !CLIPPED && BRUSH == BRUSH_SOLID {
        return cover(fragment.color, coverage);
    }
    // The built-in position would be off by the corner of the caller's viewport.
    let view = frame_floats(fragment.header + VIEW);
    let pixel = (fragment.place.zw * fragment.inverse_w * vec2f(1.0, -1.0) + 1.0) * view.xy;
    var color = fragment.color;
    if BRUSH == BRUSH_GRADIENT {
        color = gradient(fragment.brush, fragment.brush_point) * color.a;
    } else if BRUSH == BRUSH_TEXTURE {
        let texel = textureSample(brush_image, bilinear, fragment.brush_point);
        let is_linear = frame_words(fragment.brush).x != 0u;
        let converted = select(encode_srgb(texel.rgb), decode_srgb(texel.rgb), LINEAR_TARGET);
        color = vec4f(select(converted, texel.rgb, is_linear == LINEAR_TARGET), 1.0) * texel.a * color.a;
    } else if BRUSH != BRUSH_SOLID {
        color = layer(fragment.brush, pixel) * color;
    }
    if CLIPPED {
        color *= clip_coverage(fragment.header, view, fragment.place.xy, pixel);
    }
    return cover(color, coverage);
}
