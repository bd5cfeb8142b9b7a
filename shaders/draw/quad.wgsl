// Draws a glyph as one quad: from a tile, from all its segments, or from an earlier pass.

// The quad spans a mesh's box, and not the unit square.
override SPANS_MESH: bool = false;

// Twin: `PAGE_SIDE` in `pages.rs`.
const PAGE_SIDE = 2048.0;

// The centres of a tile's first and last texels, which are both empty.
fn tile_bounds(words: vec2u) -> vec4f {
    return (vec4f(vec4u(words.x & 0xFFFFu, words.x >> 16u, words.y & 0xFFFFu, words.y >> 16u)) + 0.5) / PAGE_SIDE;
}

fn quad_corner(vertex: u32) -> vec2u {
    return vec2u(vertex & 1u, (vertex >> 1u) & 1u);
}

struct FlatVertex {
    @builtin(position) position: vec4f,
    @location(0) @interpolate(perspective) uv: vec2f,
    @location(1) @interpolate(flat, either) color: vec4f,
}

// The common case: upright text with no effects. The tile already holds each pixel's coverage.
@vertex
fn flat_vertex(@builtin(vertex_index) vertex: u32, instance: Instance) -> FlatVertex {
    let to_plane = load_map(instance.refs.x + RECORD_TEXELS * (instance.refs.y + min(vertex / 4u, instance.refs.z - 1u)));
    let corner = vec2f(quad_corner(vertex));
    let bounds = tile_bounds(to_plane.words);
    let position = select(NOWHERE, to_clip(instance.refs.w, apply(to_plane, corner)), vertex / 4u < instance.refs.z);
    return FlatVertex(position, mix(bounds.xy, bounds.zw, corner), instance.color);
}

@fragment
fn flat_fragment(in: FlatVertex) -> @location(0) vec4f {
    let texel = textureSampleLevel(page, bilinear, in.uv, 0.0);
    if COLOR_TILE {
        return cover(from_srgb(texel) * in.color.a, 1.0);
    }
    return cover(in.color, texel.r);
}

struct QuadVertex {
    @builtin(position) position: vec4f,
    // The point in the tile's page or the mesh's ems, and in the brush's space.
    @location(0) point: vec4f,
    @location(1) place: vec4f,
    @location(2) @interpolate(flat, either) color: vec4f,
    // The header, the brush and the mesh.
    @location(3) @interpolate(flat, either) refs: vec4u,
    @location(4) @interpolate(flat, either) bounds: vec4f,
}

// How far a corner must move along each local axis for the quad to take in every pixel within
// `beyond_px` of it.
fn padding(header: u32, to_plane: Map, local: vec2f, size: vec2f, beyond_px: f32) -> vec2f {
    let plane = apply(to_plane, local);
    let clip = to_clip(header, plane);
    let matrix = mat2x4f(frame_floats(header + MATRIX_X), frame_floats(header + MATRIX_Y));
    var steps = matrix * to_plane.axes;
    var most = 0.5 * clip.w / max(abs(vec2f(steps[0].w, steps[1].w)), vec2f(TINY));
    if CURVED {
        let step = size / 64.0;
        steps[0] = (to_clip(header, plane + step.x * to_plane.axes[0]) - clip) / step.x;
        steps[1] = (to_clip(header, plane + step.y * to_plane.axes[1]) - clip) / step.y;
        most = size;
    }
    let scale = frame_floats(header + VIEW).xy / clip.w;
    let a = (steps[0].xy - clip.xy * (steps[0].w / clip.w)) * scale;
    let b = (steps[1].xy - clip.xy * (steps[1].w / clip.w)) * scale;
    // Under MSAA a pixel's samples must be covered, and not just its centre.
    let radius_px = beyond_px + select(0.51, 1.0, MULTISAMPLED);
    let wanted = radius_px * vec2f(abs(b.x) + abs(b.y), abs(a.x) + abs(a.y)) / max(abs(cross_2d(a, b)), TINY);
    return select(vec2f(0.0), min(wanted, most), clip.w > TINY);
}

@vertex
fn quad_vertex(@builtin(vertex_index) vertex: u32, instance: Instance) -> QuadVertex {
    let header = instance.refs.w;
    let quad = instance.refs.y + min(vertex / 4u, instance.refs.z - 1u);
    // On a curved surface a chunk is some cells of one quad.
    let record = instance.refs.x + select(RECORD_TEXELS * quad, 0u, CURVED);
    let to_plane = load_map(record);
    let to_brush = load_map(record + 2u);
    var node = quad_corner(vertex);
    var cells = vec2u(1u);
    if CURVED {
        cells = vec2u(to_brush.words.y & 0xFFFFu, to_brush.words.y >> 16u);
        node += vec2u(quad % cells.x, quad / cells.x);
    }
    var span = vec4f(0.0, 0.0, 1.0, 1.0);
    if SPANS_MESH {
        span = mesh_floats(to_plane.words.x + 1u);
    }
    var local = mix(span.xy, span.zw, vec2f(node) / vec2f(cells));
    local += (vec2f(node == cells) - vec2f(node == vec2u(0u))) * padding(header, to_plane, local, span.zw - span.xy, 0.0);
    let plane = apply(to_plane, local);
    let clip = to_clip(header, plane);
    let bounds = tile_bounds(to_plane.words);
    return QuadVertex(
        select(NOWHERE, clip, vertex / 4u < instance.refs.z),
        vec4f(select(mix(bounds.xy, bounds.zw, local), local, SPANS_MESH), apply(to_brush, local)),
        vec4f(plane, clip.xy),
        instance.color,
        vec4u(header, header + to_brush.words.x, to_plane.words.x, 0u),
        bounds,
    );
}

fn shade_quad(in: QuadVertex, color: vec4f, coverage: f32) -> vec4f {
    return shade(Fragment(color, in.place, in.position.w, in.point.zw, in.refs.x, in.refs.y), coverage);
}

fn tap(uv: vec2f, bounds: vec4f) -> vec4f {
    return textureSampleLevel(page, bilinear, clamp(uv, bounds.xy, bounds.zw), 0.0);
}

// Averages a tile over the pixel's footprint, with a grid of taps.
fn filter_tile(in: QuadVertex) -> vec4f {
    // A tap blurs over about this many texels. Twin: `MAX_FOOTPRINT_TEXELS` in `choice.rs`.
    const TAP_TEXELS = 2.2;
    const MAX_TAPS = 6.0;
    let dx = dpdx(in.point.xy);
    let dy = dpdy(in.point.xy);
    let texels = max(vec2f(length(dx), length(dy)) * PAGE_SIDE, vec2f(1e-3));
    let taps = min(ceil(texels / TAP_TEXELS), vec2f(MAX_TAPS));
    // A tap has a variance of 1/4 texel². The spacing brings the total to a pixel's 1/12.
    let spacing = sqrt(saturate(1.0 - 3.0 / (texels * texels)) / max(taps * taps - 1.0, vec2f(1.0)));
    let steps = mat2x2f(dx * spacing.x, dy * spacing.y);
    var sum = vec4f(0.0);
    var node = vec2f(0.0);
    while node.y < taps.y {
        sum += tap(in.point.xy + steps * (node - 0.5 * (taps - 1.0)), in.bounds);
        node = select(vec2f(0.0, node.y + 1.0), vec2f(node.x + 1.0, node.y), node.x + 1.0 < taps.x);
    }
    return sum / (taps.x * taps.y);
}

@fragment
fn tile_fragment(in: QuadVertex) -> @location(0) vec4f {
    var texel: vec4f;
    if PREFILTERED {
        texel = tap(in.point.xy, in.bounds);
    } else {
        texel = filter_tile(in);
    }
    if COLOR_TILE {
        return shade_quad(in, from_srgb(texel) * in.color.a, 1.0);
    }
    return shade_quad(in, in.color, texel.r);
}

@fragment
fn filled_fragment(in: QuadVertex) -> @location(0) vec4f {
    return shade_quad(in, in.color, 1.0);
}

// From steps of an interpolated point to steps in pixels.
fn inverse_jacobian(point: vec2f) -> mat2x2f {
    let dx = dpdx(point);
    let dy = dpdy(point);
    let determinant = cross_2d(dx, dy);
    return mat2x2f(dy.y, -dx.y, -dy.x, dx.x) * (1.0 / select(TINY, determinant, abs(determinant) > TINY));
}

// The signed area of the pixel's square to the right of four edges, from (ax, ay) to (bx, by).
fn area_beside(ax: vec4f, ay: vec4f, bx: vec4f, by: vec4f) -> f32 {
    const HALF = vec4f(0.5);
    const UPRIGHT = vec4f(1e-5);
    let from_y = clamp(ay, -HALF, HALF);
    let to_y = clamp(by, -HALF, HALF);
    let lean = (bx - ax) / select(vec4f(1.0), by - ay, from_y != to_y);
    let from_x = ax + lean * (from_y - ay);
    let to_x = bx + lean * (to_y - by);
    let low = min(from_x, to_x);
    let high = max(from_x, to_x);
    let left = clamp(low, -HALF, HALF);
    let right = clamp(high, -HALF, HALF);
    let integral = (right - left) * (0.5 - 0.5 * (left + right)) + max(min(high, -HALF) - low, vec4f(0.0));
    let width = select(0.5 - left, integral / max(high - low, UPRIGHT), high - low > UPRIGHT);
    return dot(width, to_y - from_y);
}

// For a mesh whose pixels outreach its triangles' lists: sums the exact area of every segment.
@fragment
fn segments_fragment(in: QuadVertex) -> @location(0) vec4f {
    // A curve is cut into four edges for each time that it is this far from straight, squared.
    const BULGE_PX = 0.6;
    const MAX_ROUNDS = 16.0;
    let to_pixels = inverse_jacobian(in.point.xy);
    let parts = in.refs.z + mesh_words(in.refs.z);
    var address = parts.x;
    var round = 0.0;
    var area = 0.0;
    while address < parts.y {
        let ends = mesh_floats(address);
        let guide = mesh_floats(address + 1u);
        let start = to_pixels * (ends.xy - in.point.xy);
        let end = to_pixels * (ends.zw - in.point.xy);
        let up = to_pixels * vec2f(ends.y - ends.w, ends.z - ends.x);
        let bulge = 0.25 * abs(guide.x + 0.5 * guide.y + 0.25 * guide.z) * length(up);
        let rounds = min(floor(sqrt(bulge / BULGE_PX)) + 1.0, MAX_ROUNDS);
        let step = 0.25 / rounds;
        let a = (4.0 * round + vec4f(0.0, 1.0, 2.0, 3.0)) * step;
        let b = a + step;
        // Chords cut off a share of step² of the curve's bulge, and this puts it back.
        let c = guide.xyz / (1.0 - step * step);
        let height_a = (a - a * a) * (c.x + a * (c.y + a * c.z));
        let height_b = (b - b * b) * (c.x + b * (c.y + b * c.z));
        area += area_beside(
            start.x * (1.0 - a) + end.x * a + up.x * height_a, start.y * (1.0 - a) + end.y * a + up.y * height_a,
            start.x * (1.0 - b) + end.x * b + up.x * height_b, start.y * (1.0 - b) + end.y * b + up.y * height_b,
        );
        let is_last = round + 1.0 >= rounds;
        round = select(round + 1.0, 0.0, is_last);
        let implicit_texels = select(2u, 6u, form_of(guide.w) == FORM_POLYNOMIAL);
        address += select(0u, 2u + select(0u, implicit_texels, (guide.w < 0.0)), is_last);
    }
    return shade_quad(in, in.color, saturate(abs(area)));
}
