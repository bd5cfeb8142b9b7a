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
    // The piece's `xs` and `ys`, each with one of its widths.
    @location(4) @interpolate(flat, either) xs: vec4f,
    @location(5) @interpolate(flat, either) ys: vec4f,
    @location(6) @interpolate(flat, either) start: vec4f,
    @location(7) @interpolate(flat, either) end: vec4f,
}

// Takes a joint and its direction from ems to the target's pixels.
fn project_joint(header: u32, to_plane: Map, joint: vec4f) -> vec4f {
    const STEP_EM = 1.0 / 64.0;
    let clip = to_clip(header, apply(to_plane, joint.xy));
    let step = to_clip(header, apply(to_plane, joint.xy + STEP_EM * joint.zw)) - clip;
    let device = clip.xy / max(clip.w, TINY);
    let direction = (step.xy - device * step.w) * vec2f(1.0, -1.0) * frame_floats(header + HEADER_VIEW).xy;
    return select(vec4f(0.0), vec4f(to_pixels(header, vec4f(device, 0.0, 1.0)), direction), clip.w > TINY && any(joint.zw != vec2f(0.0)));
}

// Four vertices make a quad.
fn place_stroke(vertex: u32, instance: Instance) -> StrokeVertex {
    let header = instance.header;
    let to_plane = load_map(instance.record);
    let to_brush = load_map(instance.record + MAP_TEXELS);
    // On a curved surface each piece is cut into cells along its chord.
    let cells = unpack_triple(to_brush.words.y).x;
    let quad = instance.first + min(vertex / 4u, instance.count - 1u);
    let piece = to_plane.words.x + PIECE_TEXELS * (quad / cells);
    let first = mesh_floats(piece);
    let last = mesh_floats(piece + 1u) - first.xyxy;
    let widths = mesh_floats(piece + 2u);
    let xs = vec3f(first.z - first.x, last.xz);
    let ys = vec3f(first.w - first.y, last.yw);

    let axes = mat2x2f(xs.z, ys.z, -ys.z, xs.z);
    let heights = (ys * xs.z - xs * ys.z) / dot(last.zw, last.zw);
    let node = quad_corner(vertex) + vec2u(quad % cells, 0u);
    var local = vec2f(f32(node.x) / f32(cells), select(lowest(heights), -lowest(-heights), node.y == 1u));
    let chord = Map(apply(to_plane, first.xy), to_plane.axes * axes, vec2u(0u));
    let outward = vec2f(node == vec2u(cells, 1u)) - vec2f(node == vec2u(0u));
    local += outward * padding(header, chord, local, vec2f(4.0), 0.5 * max(widths.x, widths.y));
    let plane = apply(chord, local);
    let clip = to_clip(header, plane);
    return StrokeVertex(
        select(NOWHERE, clip, vertex / 4u < instance.count),
        vec4f(axes * local, to_pixels(header, clip)),
        vec4f(plane, apply(to_brush, first.xy + axes * local)),
        instance.color,
        vec4u(header, header + to_brush.words.x, piece, features),
        vec4f(xs, widths.x),
        vec4f(ys, widths.y),
        project_joint(header, to_plane, mesh_floats(piece + 3u)),
        project_joint(header, to_plane, mesh_floats(piece + 4u)),
    );
}

@vertex
fn stroke_vertex(@builtin(vertex_index) vertex: u32, packed: PackedInstance) -> StrokeVertex {
    return place_stroke(vertex, begin_instance(packed));
}

fn stroke_ink(in: StrokeVertex, fragment: Fragment) -> Ink {
    let piece = StrokePiece(in.xs.xyz, in.ys.xyz, vec2f(in.xs.w, in.ys.w), in.start, in.end);
    return Ink(in.color, stroke_coverage(piece, fragment.local, fragment.on_target.centre));
}

@fragment
fn stroke_fragment(in: StrokeVertex) -> @location(0) vec4f {
    features = in.refs.w;
    let fragment = fragment_at(in.position, in.point, in.place, in.refs.xy);
    return shade(fragment, stroke_ink(in, fragment));
}
