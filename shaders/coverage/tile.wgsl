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

// One bilinear tap. A padded quad reaches past its tile, so its taps must be `clamped`.
fn tap(tile: Tile, point: vec2f, clamped: bool) -> vec4f {
    let uv = select(point, clamp(point, tile.bounds.xy, tile.bounds.zw), clamped);
    let page = i32(tile.page + 0.5);
    if has(COLOR_TILE) {
        return textureSampleLevel(color_pages, bilinear, uv, page, 0.0);
    }
    return textureSampleLevel(coverage_pages, bilinear, uv, page, 0.0);
}

// How many texels a step of one pixel right, and one down, crosses.
fn footprint(pixel: Pixel) -> vec2f {
    return max(vec2f(length(pixel.dx), length(pixel.dy)) * page_side(), vec2f(1e-3));
}

// The share of a pixel's variance, 1/12, that is left to be made up by spacing the taps. A tap has
// a variance of 1/4 texel² from a plain tile, and of 1/2 from a scalable one.
fn missing_variance(texels: vec2f) -> vec2f {
    return saturate(1.0 - select(3.0, 6.0, has(SCALABLE)) / (texels * texels));
}

// The mean over a pixel that is at most about five texels of a scalable tile across.
fn four_taps(tile: Tile, pixel: Pixel, clamped: bool) -> vec4f {
    let texels = footprint(pixel);
    let spread = min(sqrt(missing_variance(texels) / 12.0), SCALABLE_REACH / texels) * f32(has(SCALABLE));
    let across = pixel.dx * spread.x;
    let down = pixel.dy * spread.y;
    return 0.25 * (tap(tile, pixel.centre - across - down, clamped) + tap(tile, pixel.centre + across - down, clamped)
        + tap(tile, pixel.centre - across + down, clamped) + tap(tile, pixel.centre + across + down, clamped));
}

// The mean over a pixel of any shape, by a grid of as many taps as it needs.
fn many_taps(tile: Tile, pixel: Pixel) -> vec4f {
    // The texels that one tap stands for.
    let tap_texels = select(2.2, 2.6, has(SCALABLE));
    let texels = footprint(pixel);
    let taps = select(vec2f(1.0), min(ceil(texels / tap_texels), vec2f(MAX_TAPS)), has(OBLIQUE | SCALABLE));
    let spacing = sqrt(missing_variance(texels) / max(taps * taps - 1.0, vec2f(1.0)));
    let steps = mat2x2f(pixel.dx * spacing.x, pixel.dy * spacing.y);
    var sum = vec4f(0.0);
    var node = vec2f(0.0);
    while node.y < taps.y {
        sum += tap(tile, pixel.centre + steps * (node - 0.5 * (taps - 1.0)), true);
        node = select(vec2f(0.0, node.y + 1.0), vec2f(node.x + 1.0, node.y), node.x + 1.0 < taps.x);
    }
    return sum / (taps.x * taps.y);
}

// The pixel's colour from a colour tile, or else its coverage in the first component.
fn sample_tile(tile: Tile, pixel: Pixel, clamped: bool) -> vec4f {
    var texel: vec4f;
    if may_have(OBLIQUE) {
        texel = many_taps(tile, pixel);
    } else if may_have(SCALABLE) {
        texel = four_taps(tile, pixel, clamped);
    } else {
        texel = tap(tile, pixel.centre, clamped);
    }
    if has(DISTANCE) {
        let texels = footprint(pixel);
        texel.r = saturate(0.5 + (texel.r - tile.level) * DISTANCE_RANGE * inverseSqrt(0.5 * dot(texels, texels)));
    }
    return texel;
}
