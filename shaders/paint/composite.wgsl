// The modes of W3C Compositing and Blending, on premultiplied colours.
// Twin: `CompositeMode` in the outline crate, whose order gives the numbers.

fn luminosity(color: vec3f) -> f32 {
    return dot(color, vec3f(0.3, 0.59, 0.11));
}

fn lowest(color: vec3f) -> f32 {
    return min(color.r, min(color.g, color.b));
}

fn saturation(color: vec3f) -> f32 {
    return -lowest(-color) - lowest(color);
}

fn with_saturation(color: vec3f, wanted: f32) -> vec3f {
    return (color - lowest(color)) * wanted / max(saturation(color), TINY);
}

// Shifts a colour to a luminosity, then draws it towards that grey until it is in range.
fn with_luminosity(color: vec3f, wanted: f32) -> vec3f {
    let chroma = color - luminosity(color);
    let room = min(wanted / max(-lowest(chroma), TINY), (1.0 - wanted) / max(-lowest(-chroma), TINY));
    return wanted + chroma * min(room, 1.0);
}

fn hard_light(source: vec3f, backdrop: vec3f) -> vec3f {
    return select(1.0 - 2.0 * (1.0 - source) * (1.0 - backdrop), 2.0 * source * backdrop, source <= vec3f(0.5));
}

// The blend function of modes 13 to 27, on straight colours.
fn blend(mode: u32, s: vec3f, b: vec3f) -> vec3f {
    var mixed: vec3f;
    switch mode {
        case 13u: { mixed = s + b - s * b; }
        case 14u: { mixed = hard_light(b, s); }
        case 15u: { mixed = min(s, b); }
        case 16u: { mixed = max(s, b); }
        case 17u: { mixed = min(vec3f(1.0), b / max(1.0 - s, vec3f(TINY))); }
        case 18u: { mixed = 1.0 - min(vec3f(1.0), (1.0 - b) / max(s, vec3f(TINY))); }
        case 19u: { mixed = hard_light(s, b); }
        case 20u: {
            let lifted = select(sqrt(b), ((16.0 * b - 12.0) * b + 4.0) * b, b <= vec3f(0.25));
            mixed = b + (2.0 * s - 1.0) * select(lifted - b, b * (1.0 - b), s <= vec3f(0.5));
        }
        case 21u: { mixed = abs(s - b); }
        case 22u: { mixed = s + b - 2.0 * s * b; }
        case 23u: { mixed = s * b; }
        case 24u: { mixed = with_luminosity(with_saturation(s, saturation(b)), luminosity(b)); }
        case 25u: { mixed = with_luminosity(with_saturation(b, saturation(s)), luminosity(b)); }
        case 26u: { mixed = with_luminosity(s, luminosity(b)); }
        default: { mixed = with_luminosity(b, luminosity(s)); }
    }
    return mixed;
}

fn composite(mode: u32, source: vec4f, backdrop: vec4f) -> vec4f {
    // Porter and Duff's operators keep a share of each.
    let clear = 1.0 - vec2f(backdrop.a, source.a);
    var shares = clear;
    switch mode {
        case 0u: { shares = vec2f(0.0, 0.0); }
        case 1u: { shares = vec2f(1.0, 0.0); }
        case 2u: { shares = vec2f(0.0, 1.0); }
        case 3u: { shares = vec2f(1.0, clear.y); }
        case 4u: { shares = vec2f(clear.x, 1.0); }
        case 5u: { shares = vec2f(backdrop.a, 0.0); }
        case 6u: { shares = vec2f(0.0, source.a); }
        case 7u: { shares = vec2f(clear.x, 0.0); }
        case 8u: { shares = vec2f(0.0, clear.y); }
        case 9u: { shares = vec2f(backdrop.a, clear.y); }
        case 10u: { shares = vec2f(clear.x, source.a); }
        case 12u: { shares = vec2f(1.0, 1.0); }
        default: {}
    }
    var color = source * shares.x + backdrop * shares.y;
    if mode > 12u {
        let mixed = blend(mode, saturate(source.rgb / max(source.a, TINY)), saturate(backdrop.rgb / max(backdrop.a, TINY)));
        color += vec4f(mixed, 1.0) * source.a * backdrop.a;
    }
    return saturate(color);
}
