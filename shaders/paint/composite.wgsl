// The modes of W3C Compositing and Blending, on premultiplied colours.

fn luminosity(color: vec3f) -> f32 {
    return dot(color, vec3f(0.3, 0.59, 0.11));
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

// The blend function of the modes after `MODE_PLUS`, on straight colours.
fn blend(mode: u32, s: vec3f, b: vec3f) -> vec3f {
    var mixed: vec3f;
    switch mode {
        case MODE_SCREEN: { mixed = s + b - s * b; }
        case MODE_OVERLAY: { mixed = hard_light(b, s); }
        case MODE_DARKEN: { mixed = min(s, b); }
        case MODE_LIGHTEN: { mixed = max(s, b); }
        case MODE_COLOR_DODGE: { mixed = min(vec3f(1.0), b / max(1.0 - s, vec3f(TINY))); }
        case MODE_COLOR_BURN: { mixed = 1.0 - min(vec3f(1.0), (1.0 - b) / max(s, vec3f(TINY))); }
        case MODE_HARD_LIGHT: { mixed = hard_light(s, b); }
        case MODE_SOFT_LIGHT: {
            let lifted = select(sqrt(b), ((16.0 * b - 12.0) * b + 4.0) * b, b <= vec3f(0.25));
            mixed = b + (2.0 * s - 1.0) * select(lifted - b, b * (1.0 - b), s <= vec3f(0.5));
        }
        case MODE_DIFFERENCE: { mixed = abs(s - b); }
        case MODE_EXCLUSION: { mixed = s + b - 2.0 * s * b; }
        case MODE_MULTIPLY: { mixed = s * b; }
        case MODE_HUE: { mixed = with_luminosity(with_saturation(s, saturation(b)), luminosity(b)); }
        case MODE_SATURATION: { mixed = with_luminosity(with_saturation(b, saturation(s)), luminosity(b)); }
        case MODE_COLOR: { mixed = with_luminosity(s, luminosity(b)); }
        default: { mixed = with_luminosity(b, luminosity(s)); }
    }
    return mixed;
}

fn composite(mode: u32, source: vec4f, backdrop: vec4f) -> vec4f {
    // Porter and Duff's operators keep a share of each.
    let clear = 1.0 - vec2f(backdrop.a, source.a);
    var shares = clear;
    switch mode {
        case MODE_CLEAR: { shares = vec2f(0.0, 0.0); }
        case MODE_SOURCE: { shares = vec2f(1.0, 0.0); }
        case MODE_DESTINATION: { shares = vec2f(0.0, 1.0); }
        case MODE_SOURCE_OVER: { shares = vec2f(1.0, clear.y); }
        case MODE_DESTINATION_OVER: { shares = vec2f(clear.x, 1.0); }
        case MODE_SOURCE_IN: { shares = vec2f(backdrop.a, 0.0); }
        case MODE_DESTINATION_IN: { shares = vec2f(0.0, source.a); }
        case MODE_SOURCE_OUT: { shares = vec2f(clear.x, 0.0); }
        case MODE_DESTINATION_OUT: { shares = vec2f(0.0, clear.y); }
        case MODE_SOURCE_ATOP: { shares = vec2f(backdrop.a, clear.y); }
        case MODE_DESTINATION_ATOP: { shares = vec2f(clear.x, source.a); }
        case MODE_PLUS: { shares = vec2f(1.0, 1.0); }
        default: {}
    }
    var color = source * shares.x + backdrop * shares.y;
    if mode > MODE_PLUS {
        let mixed = blend(mode, saturate(source.rgb / max(source.a, TINY)), saturate(backdrop.rgb / max(backdrop.a, TINY)));
        color += vec4f(mixed, 1.0) * source.a * backdrop.a;
    }
    return saturate(color);
}
