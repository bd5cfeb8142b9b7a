// Draws a glyph as one quad: from a tile, from all its segments, or from a layer.

struct FlatVertex {
    @builtin(position) position: vec4f,
    // The texture coordinates, the page and the tile's level.
    @location(0) tile: vec4f,
    @location(1) @interpolate(flat, either) color: vec4f,
}

// The common case: one colour and no clip, from a tile whose own margin holds the soft edge.
@vertex
fn flat_vertex(@builtin(vertex_index) vertex: u32, packed: PackedInstance) -> FlatVertex {
    let instance = begin_instance(packed);
    let to_plane = load_map(quad_record(vertex, instance));
    let tile = unpack_tile(to_plane.words);
    var corner = vec2f(quad_corner(vertex));
    if has(SCALABLE) {
        // The quad stops short of the tile's edge, so that no tap reads a neighbour.
        let inset = SCALABLE_REACH / ((tile.bounds.zw - tile.bounds.xy) * page_side());
        corner = mix(inset, 1.0 - inset, corner);
    }
    let position = select(NOWHERE, to_clip(instance.header, apply(to_plane, corner)), vertex / 4u < instance.count);
    return FlatVertex(position, vec4f(mix(tile.bounds.xy, tile.bounds.zw, corner), tile.page, tile.level), instance.color);
}

@fragment
fn flat_fragment(in: FlatVertex) -> @location(0) vec4f {
    let texel = sample_tile(Tile(vec4f(0.0), in.tile.z, in.tile.w), pixel_at(in.tile.xy), false);
    if has(COLOR_TILE) {
        return cover(from_srgb(texel) * in.color.a, 1.0);
    }
    return cover(in.color, texel.r);
}

struct QuadVertex {
    @builtin(position) position: vec4f,
    // The point in the unit square or the mesh's ems, and what `to_pixels` gives for it.
    @location(0) point: vec4f,
    // The point on the text plane, and in the brush's space.
    @location(1) place: vec4f,
    @location(2) @interpolate(flat, either) color: vec4f,
    // The addresses of the header, the brush and the mesh, and the features.
    @location(3) @interpolate(flat, either) refs: vec4u,
    // A tile's bounds, and its page and level. Or a layer's bounds, and its offset.
    @location(4) @interpolate(flat, either) bounds: vec4f,
    @location(5) @interpolate(flat, either) source: vec2f,
}

// The record of the quad that a vertex belongs to. On a curved surface, an instance is some cells
// of one quad.
fn quad_record(vertex: u32, instance: Instance) -> u32 {
    return instance.record + select(RECORD_TEXELS * (instance.first + min(vertex / 4u, instance.count - 1u)), 0u, has(CURVED));
}

// Four vertices make a quad.
fn place_quad(vertex: u32, instance: Instance) -> QuadVertex {
    let header = instance.header;
    let quad = instance.first + min(vertex / 4u, instance.count - 1u);
    let record = quad_record(vertex, instance);
    let to_plane = load_map(record);
    let to_brush = load_map(record + MAP_TEXELS);
    var node = quad_corner(vertex);
    var cells = vec2u(1u);
    if has(CURVED) {
        cells = unpack_triple(to_brush.words.y).xy;
        node += vec2u(quad % cells.x, quad / cells.x);
    }
    var span = vec4f(0.0, 0.0, 1.0, 1.0);
    if has(SEGMENTS) {
        span = mesh_floats(to_plane.words.x + 1u);
    }
    var local = mix(span.xy, span.zw, vec2f(node) / vec2f(cells));
    local += (vec2f(node == cells) - vec2f(node == vec2u(0u))) * padding(header, to_plane, local, span.zw - span.xy, 0.0);
    let plane = apply(to_plane, local);
    let clip = to_clip(header, plane);
    let tile = unpack_tile(to_plane.words);
    var out = QuadVertex(
        select(NOWHERE, clip, vertex / 4u < instance.count),
        vec4f(local, to_pixels(header, clip)),
        vec4f(plane, apply(to_brush, local)),
        instance.color,
        vec4u(header, header + to_brush.words.x, to_plane.words.x, features),
        tile.bounds,
        vec2f(tile.page, tile.level),
    );
    if has(TEXT_LAYER) {
        out.bounds = frame_floats(out.refs.y);
        out.source = frame_floats(out.refs.y + 1u).zw;
    }
    return out;
}

@vertex
fn quad_vertex(@builtin(vertex_index) vertex: u32, packed: PackedInstance) -> QuadVertex {
    return place_quad(vertex, begin_instance(packed));
}

// The colour and coverage of a quad's pixel. A quad with no tile, mesh or layer is wholly covered.
fn quad_ink(in: QuadVertex, fragment: Fragment) -> Ink {
    var ink = Ink(in.color, 1.0);
    if has(TILE) {
        let size = in.bounds.zw - in.bounds.xy;
        let pixel = Pixel(in.bounds.xy + size * fragment.local.centre, size * fragment.local.dx, size * fragment.local.dy);
        let texel = sample_tile(Tile(in.bounds, in.source.x, in.source.y), pixel, true);
        if has(COLOR_TILE) {
            ink.color = from_srgb(texel) * in.color.a;
        } else {
            ink.coverage = texel.r;
        }
    } else if has(TEXT_LAYER) {
        let point = fragment.on_target.centre;
        let within = clamp(point, in.bounds.xy + 0.5, in.bounds.zw - 0.5);
        ink.color *= textureLoad(text_layers, vec2i(within + in.source), 0) * f32(all(abs(within - point) < vec2f(0.5)));
    } else if has(SEGMENTS) {
        ink.coverage = segments_coverage(in.refs.z, fragment.local);
    }
    return ink;
}

@fragment
fn quad_fragment(in: QuadVertex) -> @location(0) vec4f {
    features = in.refs.w;
    let fragment = fragment_at(in.position, in.point, in.place, in.refs.xy);
    return shade(fragment, quad_ink(in, fragment));
}
