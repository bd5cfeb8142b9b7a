// Draws a screen stroke, as a quad around each of its pieces. `StrokePiece` in `abi/stroke.rs`
// gives the layout of a piece.

struct StrokeVertex {
    @builtin(position) position: vec4f,
    // The point in ems from the piece's start, and what `to_pixels` gives for it.
    @location(0) point: vec4f,
    // The point on the text plane, and in the brush's space.
    @location(1) place: vec4f,
    @location(2) @interpolate(flat, either) color: vec4f,
    // The addresses of the header, the brush and the piece, and the features.
    @location(3) @interpolate(flat, either) refs: vec4u,
    // The piece, as `stroke_coverage` takes it.
    @location(4) @interpolate(flat, either) xs: vec4f,
    @location(5) @interpolate(flat, either) ys: vec4f,
    @location(6) @interpolate(flat, either) before: vec4f,
    @location(7) @interpolate(flat, either) after: vec4f,
    @location(8) w: f32,
}

// Takes a joint and its direction from ems to the target's pixels.
fn project_joint(header: u32, to_plane: Map, joint: vec4f) -> vec4f {
    let tangent = to_clip(header, apply(to_plane, joint.xy));
    let clip = tangent[2];
    let step = mat2x4f(tangent[0], tangent[1]) * (axes_of(to_plane) * joint.zw);
    let device = clip.xy / max(clip.w, TINY);
    let direction = (step.xy - device * step.w) * vec2f(1.0, -1.0) * frame_floats(header + HEADER_VIEW).xy;
    return select(vec4f(0.0), vec4f(to_pixels(header, vec4f(device, 0.0, 1.0)), direction), clip.w > TINY && any(joint.zw != vec2f(0.0)));
}

// Four vertices make a quad.
fn place_stroke(vertex: u32, instance: Instance) -> StrokeVertex {
    let header = instance.header;
    let to_plane = load_map(instance.record);
    let to_brush = load_map(instance.record + MAP_TEXELS);
    let brush_words = map_words(instance.record + MAP_TEXELS);
    // On a curved surface each piece is cut into cells along its chord.
    let cells = unpack_triple(brush_words.y).x;
    let quad = instance.first + vertex / 4u;
    let piece = map_words(instance.record).x + PIECE_TEXELS * (quad / cells);
    let first = mesh_floats(piece);
    let last = mesh_floats(piece + 1u) - first.xyxy;
    let widths = mesh_floats(piece + 2u);
    let xs = vec3f(first.z - first.x, last.xz);
    let ys = vec3f(first.w - first.y, last.yw);

    let axes = mat2x2f(xs.z, ys.z, -ys.z, xs.z);
    let heights = (ys * xs.z - xs * ys.z) / dot(last.zw, last.zw);
    let node = quad_corner(vertex) + vec2u(quad % cells, 0u);
    let corner = vec2f(f32(node.x) / f32(cells), select(lowest(heights), -lowest(-heights), node.y == 1u));
    let chord = compose(to_plane, Map(axes[0], axes[1], first.xy));
    let tangent = to_clip(header, apply(chord, corner));
    let steps = mat2x4f(tangent[0], tangent[1]) * axes_of(chord);
    let outward = vec2f(node == vec2u(cells, 1u)) - vec2f(node == vec2u(0u));
    let margin = outward * padding(header, tangent[2], steps, vec2f(4.0), 0.5 * max(widths.x, widths.y));
    let local = corner + margin;
    let plane = apply(chord, local);
    let clip = tangent[2] + steps * margin;
    return StrokeVertex(
        clip,
        vec4f(axes * local, to_pixels(header, clip)),
        vec4f(plane, apply(to_brush, first.xy + axes * local)),
        instance.color,
        vec4u(header, header + brush_words.x, piece, features),
        vec4f(xs, widths.x),
        vec4f(ys, widths.y),
        project_joint(header, to_plane, mesh_floats(piece + 3u)),
        project_joint(header, to_plane, mesh_floats(piece + 4u)),
        clip.w,
    );
}

@vertex
fn stroke_vertex(@builtin(vertex_index) vertex: u32, packed: PackedInstance) -> StrokeVertex {
    let instance = begin_instance(packed);
    var out: StrokeVertex;
    out.position = NOWHERE;
    if vertex / 4u < instance.count {
        out = place_stroke(vertex, instance);
    }
    return out;
}

@fragment
fn stroke_fragment(
    @builtin(position) position: vec4f,
    @location(0) point: vec4f,
    @location(1) place: vec4f,
    @location(2) @interpolate(flat, either) color: vec4f,
    @location(3) @interpolate(flat, either) refs: vec4u,
    @location(4) @interpolate(flat, either) xs: vec4f,
    @location(5) @interpolate(flat, either) ys: vec4f,
    @location(6) @interpolate(flat, either) before: vec4f,
    @location(7) @interpolate(flat, either) after: vec4f,
    @location(8) w: f32,
) -> @location(0) vec4f {
    features = refs.w;
    locate(position.xy, point, w, place, refs.xy);
    return shade(color, stroke_coverage(xs, ys, before, after));
}
