// From coverage to the pixel's colour: brushes, clips and weight.

// A colour, and the share of the pixel that it covers.
struct Ink {
    color: vec4f,
    coverage: f32,
}

// Where a pixel is, in each space that shading may need.
struct Fragment {
    // In the space of the tile, mesh or stroke.
    local: Pixel,
    in_brush: Pixel,
    on_plane: Pixel,
    // In the target's pixels.
    on_target: Pixel,
    // How far from the pixel's centre the rasteriser's own idea of it lies, in pixels.
    snapping_px: f32,
    // Whether snapping has turned the triangle inside out, so that it lies over its neighbours.
    is_inverted: bool,
    header: u32,
    brush: u32,
}

// Takes every derivative. The compiler drops those that a pipeline does not use. `point` has the
// local point and what `to_pixels` gives, and `place` the point on the plane and in the brush.
fn fragment_at(position: vec4f, point: vec4f, place: vec4f, refs: vec2u) -> Fragment {
    var out = Fragment(pixel_at(point.xy), pixel_at(place.zw), pixel_at(place.xy), pixel_at(point.zw * position.w), 0.0, false, refs.x, refs.y);
    if (ALWAYS & COARSE_GRID) != 0u {
        let error = snapping_error(out.on_target);
        out.local = unsnap(out.local, error);
        out.in_brush = unsnap(out.in_brush, error);
        out.on_plane = unsnap(out.on_plane, error);
        let centre = floor(out.on_target.centre) + 0.5;
        out.snapping_px = distance(centre, out.on_target.centre);
        out.is_inverted = cross_2d(out.on_target.dx, out.on_target.dy) * cross_2d(dpdx(position.xy), dpdy(position.xy)) < 0.0;
        out.on_target = Pixel(centre, vec2f(1.0, 0.0), vec2f(0.0, 1.0));
    }
    return out;
}

// The same for a shader with no varying to spare for `place`, which works it out from the record.
// The local point is measured from `origin`.
fn fragment_of_record(position: vec4f, point: vec4f, origin: vec2f, header: u32, record: u32) -> Fragment {
    var out = fragment_at(position, point, vec4f(0.0), vec2u(header, 0u));
    let local = Pixel(origin + out.local.centre, out.local.dx, out.local.dy);
    if has(CLIPPED | SHADED) {
        out.on_plane = map_pixel(load_map(record), local);
    }
    if has(GRADIENT | TEXTURE | GLYPH_LAYER) {
        let to_brush = load_map(record + MAP_TEXELS);
        out.in_brush = map_pixel(to_brush, local);
        out.brush = header + to_brush.words.x;
    }
    return out;
}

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
    let texel = textureSampleGrad(paint_texture, bilinear, at.centre, at.dx, at.dy);
    // Whether it gives linear light, and whether its alpha is premultiplied.
    let settings = frame_words(brush);
    let straight = select(texel.rgb, texel.rgb / max(texel.a, TINY), settings.y != 0u);
    let converted = select(encode_srgb(straight), decode_srgb(straight), has(LINEAR_TARGET));
    return vec4f(select(converted, straight, (settings.x != 0u) == has(LINEAR_TARGET)), 1.0) * texel.a;
}

// The share of the pixel that the text's clips, horizon fade and back-face culling leave.
fn clip_coverage(fragment: Fragment) -> f32 {
    let view = frame_floats(fragment.header + HEADER_VIEW);
    let dx = fragment.on_plane.dx;
    let dy = fragment.on_plane.dy;
    let size = max(sqrt(dx * dx + dy * dy), vec2f(TINY));
    var coverage = rect_coverage(fragment.on_target.centre, vec2f(1.0), frame_floats(fragment.header + HEADER_SCREEN_CLIP));
    coverage *= rect_coverage(fragment.on_plane.centre, size, frame_floats(fragment.header + HEADER_PLANE_CLIP));
    // Loop and Blinn (2005, section 6) fade text out as its gradients grow towards the horizon.
    coverage *= 1.0 - smoothstep(0.25, 1.0, max(length(dx), length(dy)) / view.z);
    let facing = sign(cross_2d(dx, dy)) * sign(cross_2d(fragment.on_target.dx, fragment.on_target.dy));
    return select(coverage, 0.0, facing * view.w < 0.0);
}

// What blending in linear light needs for white on black to look like this coverage.
fn light_on_dark(coverage: f32) -> f32 {
    return coverage * coverage * (0.74 + 0.26 * coverage);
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
    if has(DEPTH_ONLY) && color.a * coverage < 0.5 {
        discard;
    }
    return color * weight;
}

// A plain colour, or the brush's with that colour's alpha.
fn brushed(fragment: Fragment, color: vec4f) -> vec4f {
    if has(GRADIENT) {
        return gradient(fragment.brush, fragment.in_brush.centre) * color.a;
    } else if has(TEXTURE) {
        return texture_paint(fragment.brush, fragment.in_brush) * color.a;
    }
    return color;
}

fn shade(fragment: Fragment, ink: Ink) -> vec4f {
    var color = brushed(fragment, ink.color);
    if has(GLYPH_LAYER) {
        color *= glyph_layer(fragment.brush, fragment.on_target.centre);
    }
    // This test is the same for every pixel, so a material may take derivatives.
    if (ALWAYS & SHADED) != 0u {
        let plane = fragment.on_plane.centre;
        color = apply_material(fragment, color, to_model(fragment.header, plane), surface_axes(fragment.header, plane)[2], PART_FRONT, true);
    }
    if has(CLIPPED) {
        color *= clip_coverage(fragment);
    }
    return cover(color, ink.coverage);
}
