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
    if vertex / 4u >= instance.count {
        return FlatVertex(NOWHERE, vec4f(0.0), vec4f(0.0));
    }
    let record = quad_record(vertex, instance);
    unpack_tile(map_words(record));
    var corner = vec2f(quad_corner(vertex));
    if has(SCALABLE) {
        // The quad stops short of the tile's edge, so that no tap reads a neighbour.
        let inset = SCALABLE_REACH / ((tile_bounds.zw - tile_bounds.xy) * page_side());
        corner = mix(inset, 1.0 - inset, corner);
    }
    let position = to_clip(instance.header, apply(load_map(record), corner))[2];
    return FlatVertex(position, vec4f(mix(tile_bounds.xy, tile_bounds.zw, corner), tile_page, tile_level), instance.color);
}

@fragment
fn flat_fragment(@location(0) tile: vec4f, @location(1) @interpolate(flat, either) color: vec4f) -> @location(0) vec4f {
    tile_page = tile.z;
    tile_level = tile.w;
    let texel = sample_tile(pixel_at(tile.xy), false);
    if has(COLOR_TILE) {
        return cover(from_srgb(texel) * color.a, 1.0);
    }
    return cover(color, texel.r);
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
    // A tile's bounds, or a layer's.
    @location(4) @interpolate(flat, either) bounds: vec4f,
    // A tile's page and level, or a layer's offset. Then the position's w.
    @location(5) source: vec3f,
}

// The record of the quad that a vertex belongs to. On a curved surface, an instance is some cells
// of one quad.
fn quad_record(vertex: u32, instance: Instance) -> u32 {
    return instance.record + select(RECORD_TEXELS * (instance.first + vertex / 4u), 0u, has(CURVED));
}

// Four vertices make a quad.
fn place_quad(vertex: u32, instance: Instance) -> QuadVertex {
    let header = instance.header;
    let record = quad_record(vertex, instance);
    let to_plane = load_map(record);
    let source = map_words(record);
    let brush_words = map_words(record + MAP_TEXELS);
    var node = quad_corner(vertex);
    var cells = vec2u(1u);
    if has(CURVED) {
        let quad = instance.first + vertex / 4u;
        cells = unpack_triple(brush_words.y).xy;
        node += vec2u(quad % cells.x, quad / cells.x);
    }
    var span = vec4f(0.0, 0.0, 1.0, 1.0);
    if has(SEGMENTS) {
        span = mesh_floats(source.x + 1u);
    }
    let corner = mix(span.xy, span.zw, vec2f(node) / vec2f(cells));
    let tangent = to_clip(header, apply(to_plane, corner));
    let steps = mat2x4f(tangent[0], tangent[1]) * axes_of(to_plane);
    let outward = vec2f(node == cells) - vec2f(node == vec2u(0u));
    let margin = outward * padding(header, tangent[2], steps, span.zw - span.xy, 0.0);
    let local = corner + margin;
    let clip = tangent[2] + steps * margin;
    unpack_tile(source);
    var out = QuadVertex(
        clip,
        vec4f(local, to_pixels(header, clip)),
        vec4f(apply(to_plane, local), apply(load_map(record + MAP_TEXELS), local)),
        instance.color,
        vec4u(header, header + brush_words.x, source.x, features),
        tile_bounds,
        vec3f(tile_page, tile_level, clip.w),
    );
    if has(TEXT_LAYER) {
        out.bounds = frame_floats(out.refs.y);
        out.source = vec3f(frame_floats(out.refs.y + 1u).zw, clip.w);
    }
    return out;
}

@vertex
fn quad_vertex(@builtin(vertex_index) vertex: u32, packed: PackedInstance) -> QuadVertex {
    let instance = begin_instance(packed);
    var out: QuadVertex;
    out.position = NOWHERE;
    if vertex / 4u < instance.count {
        out = place_quad(vertex, instance);
    }
    return out;
}

// The coverage of a quad's pixel. A colour tile or a layer changes the colour instead, and a quad
// with no tile, mesh or layer is wholly covered.
fn quad_coverage(color: ptr<function, vec4f>, mesh: u32, bounds: vec4f, source: vec2f) -> f32 {
    var coverage = 1.0;
    if has(TILE) {
        tile_bounds = bounds;
        tile_page = source.x;
        tile_level = source.y;
        let size = bounds.zw - bounds.xy;
        let texel = sample_tile(Pixel(size * local_pixel[DX], size * local_pixel[DY], bounds.xy + size * local_pixel[CENTRE]), true);
        if has(COLOR_TILE) {
            *color = from_srgb(texel) * (*color).a;
        } else {
            coverage = texel.r;
        }
    } else if has(TEXT_LAYER) {
        let point = target_pixel[CENTRE];
        let within = clamp(point, bounds.xy + 0.5, bounds.zw - 0.5);
        *color *= textureLoad(text_layers, vec2i(within + source), 0) * f32(all(abs(within - point) < vec2f(0.5)));
    } else if has(SEGMENTS) {
        coverage = segments_coverage(mesh, local_pixel);
    }
    return coverage;
}

@fragment
fn quad_fragment(
    @builtin(position) position: vec4f,
    @location(0) point: vec4f,
    @location(1) place: vec4f,
    @location(2) @interpolate(flat, either) color: vec4f,
    @location(3) @interpolate(flat, either) refs: vec4u,
    @location(4) @interpolate(flat, either) bounds: vec4f,
    @location(5) source: vec3f,
) -> @location(0) vec4f {
    features = refs.w;
    locate(position.xy, point, source.z, place, refs.xy);
    var ink = color;
    let coverage = quad_coverage(&ink, refs.z, bounds, source.xy);
    return shade(ink, coverage);
}
