// From coverage to the pixel's colour: brushes, clips and weight.

// What an earlier pass drew of a colour glyph or a mask, for this pixel. `layer` in `abi/brush.rs`
// gives the brush's layout.
fn glyph_layer(brush: u32, pixel: vec2f) -> vec4f {
    let bounds = frame_floats(brush);
    let offsets = frame_floats(brush + 1u);
    // The composite mode, and whether the layer is a mask. If not, it is sRGB-encoded.
    let settings = frame_words(brush + 2u);
    let within = clamp(pixel, bounds.xy + 0.5, bounds.zw - 0.5);
    var color = textureLoad(glyph_layers, vec2i(within + offsets.xy), 0);
    if has(COMPOSITE) {
        color = composite(settings.x, color, textureLoad(text_layers, vec2i(within + offsets.zw), 0));
    }
    return select(from_srgb(color), color.rrrr, settings.y != 0u) * f32(all(abs(within - pixel) < vec2f(0.5)));
}

fn texture_paint(brush: u32, at: Pixel) -> vec4f {
    // Whether it gives linear light, whether its alpha is premultiplied, and whether it is pixelated.
    let settings = frame_words(brush);
    var place = at[CENTRE];
    if settings.z != 0u {
        // The blend from one texel to the next is squeezed into the one pixel on their seam.
        let size = vec2f(textureDimensions(paint_texture));
        let seam = floor(place * size + 0.5);
        let width = clamp((abs(at[DX]) + abs(at[DY])) * size, vec2f(TINY), vec2f(1.0));
        place = (seam + clamp((place * size - seam) / width, vec2f(-0.5), vec2f(0.5))) / size;
    }
    let texel = textureSampleGrad(paint_texture, bilinear, place, at[DX], at[DY]);
    let straight = select(texel.rgb, texel.rgb / max(texel.a, TINY), settings.y != 0u);
    let converted = select(encode_srgb(straight), decode_srgb(straight), has(LINEAR_TARGET));
    return vec4f(select(converted, straight, (settings.x != 0u) == has(LINEAR_TARGET)), 1.0) * texel.a;
}

// The share of the pixel that the text's clips, horizon fade and back-face culling leave.
fn clip_coverage() -> f32 {
    let view = frame_floats(header_address + HEADER_VIEW);
    let dx = plane_pixel[DX];
    let dy = plane_pixel[DY];
    let size = max(sqrt(dx * dx + dy * dy), vec2f(TINY));
    var coverage = rect_coverage(target_pixel[CENTRE], vec2f(1.0), frame_floats(header_address + HEADER_SCREEN_CLIP));
    coverage *= rect_coverage(plane_pixel[CENTRE], size, frame_floats(header_address + HEADER_PLANE_CLIP));
    // Loop and Blinn (2005, section 6) fade text out as its gradients grow towards the horizon.
    coverage *= 1.0 - smoothstep(0.25, 1.0, max(length(dx), length(dy)) / view.z);
    let facing = sign(cross_2d(dx, dy)) * sign(cross_2d(target_pixel[DX], target_pixel[DY]));
    return select(coverage, 0.0, facing * view.w < 0.0);
}

// What blending in linear light needs for white on black to look like this coverage.
fn light_on_dark(coverage: f32) -> f32 {
    return coverage * coverage * (0.74 + 0.26 * coverage);
}

// Only what is at least half opaque writes depth.
fn discard_if_faint(alpha: f32) {
    if has(DEPTH_ONLY) && alpha < 0.5 {
        discard;
    }
}

fn cover(color: vec4f, coverage: f32) -> vec4f {
    // Coverage that is added up must not be weighed, or two halves would not make a whole.
    if has(STRAIGHT_ALPHA) {
        return vec4f(color.rgb / max(color.a, TINY), color.a * coverage);
    }
    var weight = coverage;
    if has(PERCEPTUAL) {
        let lightness = sqrt(saturate(dot(color.rgb, vec3f(0.2126, 0.7152, 0.0722)) / max(color.a, TINY)));
        weight = mix(1.0 - light_on_dark(1.0 - coverage), light_on_dark(coverage), lightness);
    }
    discard_if_faint(color.a * coverage);
    return color * weight;
}

// A plain colour, or the brush's with that colour's alpha.
fn brushed(color: vec4f) -> vec4f {
    if has(GRADIENT) {
        return gradient(brush_address, brush_pixel[CENTRE]) * color.a;
    } else if has(TEXTURE) {
        return texture_paint(brush_address, brush_pixel) * color.a;
    }
    return color;
}

fn shade(own_color: vec4f, coverage: f32) -> vec4f {
    var color = brushed(own_color);
    if has(GLYPH_LAYER) {
        color *= glyph_layer(brush_address, target_pixel[CENTRE]);
    }
    // This test is the same for every pixel, so a material may take derivatives.
    if (ALWAYS & SHADED) != 0u {
        let plane = plane_pixel[CENTRE];
        color = apply_material(color, to_model(header_address, plane)[2], surface_axes(header_address, plane)[2], PART_FRONT, true);
    }
    if has(CLIPPED) {
        color *= clip_coverage();
    }
    return cover(color, coverage);
}
