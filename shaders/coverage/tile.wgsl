// Reads a pixel's coverage or colour from a tile.

// The centres of the tile's first and last texels, which are both empty, in texture coordinates.
var<private> tile_bounds: vec4f;
var<private> tile_page: f32;
// For a distance tile, the value at the edge of the ink.
var<private> tile_level: f32;

// The texels along a side of the pages that hold the instance's tiles.
fn page_side() -> f32 {
    if has(COLOR_TILE) {
        return f32(textureDimensions(color_pages).x);
    }
    return f32(PAGE_SIDE);
}

// Makes the tile that a record's words name the current one.
fn unpack_tile(words: vec2u) {
    let first = vec3f(unpack_triple(words.x));
    let last = vec3f(unpack_triple(words.y));
    tile_bounds = (vec4f(first.xy, last.xy) + 0.5) / page_side();
    tile_page = first.z;
    tile_level = last.z / 255.0;
}

// How many texels a step of one pixel right, and one down, crosses.
fn footprint(pixel: Pixel) -> vec2f {
    return max(vec2f(length(pixel[DX]), length(pixel[DY])) * page_side(), vec2f(1e-3));
}

// One bilinear tap, `offset` from the pixel's centre. A padded quad reaches past its tile, so its
// taps must be `clamped`. A tap of a distance tile gives the coverage of a quarter of the pixel.
fn tap(pixel: Pixel, offset: vec2f, clamped: bool) -> vec4f {
    let point = pixel[CENTRE] + offset;
    let uv = select(point, clamp(point, tile_bounds.xy, tile_bounds.zw), clamped);
    let page = i32(tile_page + 0.5);
    if has(COLOR_TILE) {
        return textureSampleLevel(color_pages, bilinear, uv, page, 0.0);
    }
    var texel = textureSampleLevel(coverage_pages, bilinear, uv, page, 0.0);
    if has(DISTANCE) {
        let texels = footprint(pixel);
        texel.r = saturate(0.5 + (texel.r - tile_level) * DISTANCE_RANGE * inverseSqrt(dot(texels, texels) / 8.0));
    }
    return texel;
}

// The distance between neighbouring taps, in pixels, for a grid of `taps` each way.
//
// A tap already blurs by a variance of 1/4 texel², and the spacing brings the total to a pixel's
// 1/12. For a scalable tile the same sum is nearest to the true coverage with a variance of 0.36,
// and with the taps never farther apart than the parts of the pixel that they stand for.
fn tap_spacing(texels: vec2f, taps: vec2f) -> vec2f {
    let missing = saturate(1.0 - 12.0 * select(0.25, 0.36, has(SCALABLE)) / (texels * texels));
    let spacing = select(sqrt(missing / max(taps * taps - 1.0, vec2f(1.0))), vec2f(1.0), has(DISTANCE));
    return select(spacing, min(spacing, 1.0 / taps), has(SCALABLE));
}

// The mean over a pixel that is at most about five texels across.
fn four_taps(pixel: Pixel, clamped: bool) -> vec4f {
    let texels = footprint(pixel);
    let spread = min(0.5 * tap_spacing(texels, vec2f(2.0)), SCALABLE_REACH / texels) * f32(has(SCALABLE));
    let rising = pixel[DX] * spread.x - pixel[DY] * spread.y;
    let falling = pixel[DX] * spread.x + pixel[DY] * spread.y;
    return 0.25 * (tap(pixel, rising, clamped) + tap(pixel, -rising, clamped)
        + tap(pixel, falling, clamped) + tap(pixel, -falling, clamped));
}

// The mean over a pixel of any shape, by a grid of as many taps as it needs.
fn many_taps(pixel: Pixel) -> vec4f {
    // The texels that one tap stands for. A colour tile serves a zoom too, where a change in the
    // count of taps would show if they were far apart.
    let tap_texels = select(select(2.2, 1.85, has(COLOR_TILE)), 2.8, has(SCALABLE));
    let texels = footprint(pixel);
    // The counts are bounded as integers, so that the loop ends even on a NaN.
    let needed = min(vec2u(ceil(texels / tap_texels)), vec2u(u32(MAX_TAPS)));
    let counts = select(vec2u(select(1u, 2u, has(SCALABLE))), needed, has(OBLIQUE));
    let taps = vec2f(counts);
    let spacing = tap_spacing(texels, taps);
    let steps = mat2x2f(pixel[DX] * spacing.x, pixel[DY] * spacing.y);
    var sum = vec4f(0.0);
    var node = vec2u(0u);
    while node.y < counts.y {
        sum += tap(pixel, steps * (vec2f(node) - 0.5 * (taps - 1.0)), true);
        node = select(vec2u(0u, node.y + 1u), vec2u(node.x + 1u, node.y), node.x + 1u < counts.x);
    }
    return sum / (taps.x * taps.y);
}

// The pixel's colour from a colour tile, or else its coverage in the first component. A pipeline
// holds only the most general of the three ways that it may need.
fn sample_tile(pixel: Pixel, clamped: bool) -> vec4f {
    if may_have(OBLIQUE) {
        return many_taps(pixel);
    }
    if may_have(SCALABLE) {
        return four_taps(pixel, clamped);
    }
    return tap(pixel, vec2f(0.0), clamped);
}
