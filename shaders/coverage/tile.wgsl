// Reads a pixel's coverage or colour from a tile.

struct Tile {
    // The centres of its first and last texels, which are both empty, in texture coordinates.
    bounds: vec4f,
    page: f32,
    // For a distance tile, the value at the edge of the ink.
    level: f32,
}

// The texels along a side of the pages that hold the instance's tiles.
fn page_side() -> f32 {
    if has(COLOR_TILE) {
        return f32(textureDimensions(color_pages).x);
    }
    return f32(PAGE_SIDE);
}

fn unpack_tile(words: vec2u) -> Tile {
    let first = vec3f(unpack_triple(words.x));
    let last = vec3f(unpack_triple(words.y));
    return Tile((vec4f(first.xy, last.xy) + 0.5) / page_side(), first.z, last.z / 255.0);
}

// How many texels a step of one pixel right, and one down, crosses.
fn footprint(pixel: Pixel) -> vec2f {
    return max(vec2f(length(pixel.dx), length(pixel.dy)) * page_side(), vec2f(1e-3));
}

// One bilinear tap, `offset` from the pixel's centre. A padded quad reaches past its tile, so its
// taps must be `clamped`. A tap of a distance tile gives the coverage of a quarter of the pixel.
fn tap(tile: Tile, pixel: Pixel, offset: vec2f, clamped: bool) -> vec4f {
    let point = pixel.centre + offset;
    let uv = select(point, clamp(point, tile.bounds.xy, tile.bounds.zw), clamped);
    let page = i32(tile.page + 0.5);
    if has(COLOR_TILE) {
        return textureSampleLevel(color_pages, bilinear, uv, page, 0.0);
    }
    var texel = textureSampleLevel(coverage_pages, bilinear, uv, page, 0.0);
    if has(DISTANCE) {
        let texels = footprint(pixel);
        texel.r = saturate(0.5 + (texel.r - tile.level) * DISTANCE_RANGE * inverseSqrt(dot(texels, texels) / 8.0));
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
fn four_taps(tile: Tile, pixel: Pixel, clamped: bool) -> vec4f {
    let texels = footprint(pixel);
    let spread = min(0.5 * tap_spacing(texels, vec2f(2.0)), SCALABLE_REACH / texels) * f32(has(SCALABLE));
    let rising = pixel.dx * spread.x - pixel.dy * spread.y;
    let falling = pixel.dx * spread.x + pixel.dy * spread.y;
    return 0.25 * (tap(tile, pixel, rising, clamped) + tap(tile, pixel, -rising, clamped)
        + tap(tile, pixel, falling, clamped) + tap(tile, pixel, -falling, clamped));
}

// The mean over a pixel of any shape, by a grid of as many taps as it needs.
fn many_taps(tile: Tile, pixel: Pixel) -> vec4f {
    // The texels that one tap stands for.
    let tap_texels = select(2.2, 2.8, has(SCALABLE));
    let texels = footprint(pixel);
    let needed = min(ceil(texels / tap_texels), vec2f(MAX_TAPS));
    let taps = select(vec2f(select(1.0, 2.0, has(SCALABLE))), needed, has(OBLIQUE));
    let spacing = tap_spacing(texels, taps);
    let steps = mat2x2f(pixel.dx * spacing.x, pixel.dy * spacing.y);
    var sum = vec4f(0.0);
    var node = vec2f(0.0);
    while node.y < taps.y {
        sum += tap(tile, pixel, steps * (node - 0.5 * (taps - 1.0)), true);
        node = select(vec2f(0.0, node.y + 1.0), vec2f(node.x + 1.0, node.y), node.x + 1.0 < taps.x);
    }
    return sum / (taps.x * taps.y);
}

// The pixel's colour from a colour tile, or else its coverage in the first component. A pipeline
// holds only the most general of the three ways that it may need.
fn sample_tile(tile: Tile, pixel: Pixel, clamped: bool) -> vec4f {
    if may_have(OBLIQUE) {
        return many_taps(tile, pixel);
    }
    if may_have(SCALABLE) {
        return four_taps(tile, pixel, clamped);
    }
    return tap(tile, pixel, vec2f(0.0), clamped);
}
