// Draws the triangles of a mesh.

// WebGL 2 promises 15 varyings, and some drivers count two built-ins among them. So this has 13,
// and values that need few bits share their words.
struct MeshVertex {
    @builtin(position) position: vec4f,
    // The point relative to the triangle's first corner, and what `to_pixels` gives for it.
    @location(0) point: vec4f,
    // The colour, with the lanes' bulges stowed in it.
    @location(1) @interpolate(flat, either) color: vec4u,
    // The header's address with the kind and form above it; the record's address; the entry for the
    // triangle's list; and the features with the slack of a hull's curve above them.
    @location(2) @interpolate(flat, either) refs: vec4u,
    // The first corner, and the position's w.
    @location(3) origin: vec3f,
    // How k, l, m and w of the hull's curve change with u and with v.
    @location(4) @interpolate(flat, either) by_u: vec4f,
    @location(5) @interpolate(flat, either) by_v: vec4f,
    // The four nearest segments: the lanes.
    @location(6) @interpolate(flat, either) u: vec4f,
    @location(7) @interpolate(flat, either) v: vec4f,
    @location(8) @interpolate(flat, either) along_x: vec4f,
    @location(9) @interpolate(flat, either) along_y: vec4f,
    @location(10) @interpolate(flat, either) c0: vec4f,
    @location(11) @interpolate(flat, either) c1: vec4f,
    @location(12) @interpolate(flat, either) c2: vec4f,
}

// Three vertices make a triangle.
fn place_triangle(vertex: u32, instance: Instance) -> MeshVertex {
    let header = instance.header;
    let to_plane = load_map(instance.record);
    let mesh = map_words(instance.record).x;
    // Where the segments, points, lists and triangles are.
    let parts = mesh + mesh_words(mesh);
    let index = instance.first + vertex / 3u;
    let words = mesh_words(parts.w + index);
    let names = words & vec4u((1u << NAME_BITS) - 1u);
    let local = load_point(parts.y, words, vertex % 3u);
    let origin = load_point(parts.y, words, 0u);
    let first_slack = load_lanes(mesh, names, origin);
    let clip = to_clip(header, apply(to_plane, local))[2];
    let kind = words.w >> KIND_SHIFT;
    let slack = select(0.0, first_slack, kind == KIND_HULL);

    var out: MeshVertex;
    out.position = clip;
    out.point = vec4f(local - origin, to_pixels(header, clip));
    out.color = stow(instance.color, vec4u(lane_bulge / BULGE_STEP + MAX_BULGE_STEPS));
    out.refs = vec4u(header | (kind << ADDRESS_BITS) | (form_of(slack) << 30u), instance.record, 0u, features | shortened(slack, FEATURE_BITS));
    out.origin = vec3f(origin, clip.w);
    if has(CROWDED) {
        out.refs.z = mesh_words(parts.z + index / 4u)[index % 4u];
    }
    if slack < 0.0 {
        out.by_u = mesh_floats(mesh + 2u * names.x + 2u);
        out.by_v = mesh_floats(mesh + 2u * names.x + 3u);
        if has(POLYNOMIAL) && form_of(slack) == FORM_POLYNOMIAL {
            out.by_u.x = f32(names.x);
        }
    } else if slack > 0.0 {
        // A quadratic's coordinates are (0, 0), (1/2, 0) and (1, 1) at its start, apex and end.
        // The apex is where the guide's end tangents meet.
        let rise = lane_c0.x;
        let fall = rise + lane_c1.x + lane_c2.x;
        let by_v = vec2f(0.5 / fall - 0.5 / rise, -1.0 / rise);
        let at_middle = 0.5 + by_v.x * middle_height();
        out.by_u = vec4f(1.0, 0.0, 0.0, 2.0 * at_middle - 1.0);
        out.by_v = vec4f(by_v.x, 0.0, 0.0, 2.0 * at_middle * by_v.x - by_v.y);
    }
    out.u = lane_u;
    out.v = lane_v;
    out.along_x = lane_along_x;
    out.along_y = lane_along_y;
    out.c0 = lane_c0;
    out.c1 = lane_c1;
    out.c2 = lane_c2;
    return out;
}

@vertex
fn mesh_vertex(@builtin(vertex_index) vertex: u32, packed: PackedInstance) -> MeshVertex {
    let instance = begin_instance(packed);
    var out: MeshVertex;
    out.position = NOWHERE;
    if vertex / 3u < instance.count {
        out = place_triangle(vertex, instance);
    }
    return out;
}

// Makes the vertex's features the current ones, and takes the derivatives.
fn begin_fragment(position: vec2f, point: vec4f, refs: vec4u, origin: vec3f) {
    features = refs.w % (1u << FEATURE_BITS);
    locate_by_record(position, point, origin.z, origin.xy, refs.x % (1u << ADDRESS_BITS), refs.y);
}

// The coverage of a triangle's pixel, from the varyings. `frames` has those from `u` to `along_y`,
// `guides` the last three, and `klmw` the two before them.
fn mesh_coverage(color: vec4u, refs: vec4u, origin: vec2f, klmw: mat2x4f, frames: mat4x4f, guides: mat3x4f) -> f32 {
    lane_u = frames[0];
    lane_v = frames[1];
    lane_along_x = frames[2];
    lane_along_y = frames[3];
    lane_c0 = guides[0];
    lane_c1 = guides[1];
    lane_c2 = guides[2];
    lane_bulge = (vec4f(stowed_numbers(color)) - MAX_BULGE_STEPS) * BULGE_STEP;
    triangle_list = refs.z;
    triangle_origin = origin;
    triangle_kind = (refs.x >> ADDRESS_BITS) & 3u;
    hull_slack = bitcast<f32>((refs.w >> FEATURE_BITS) << FEATURE_BITS);
    hull_form = refs.x >> 30u;
    klmw_by_u = klmw[0];
    klmw_by_v = klmw[1];
    if has(CROWDED) {
        triangle_mesh = map_words(refs.y).x;
    }
    return triangle_coverage() * f32(!is_inverted);
}

@fragment
fn mesh_fragment(
    @builtin(position) position: vec4f,
    @location(0) point: vec4f,
    @location(1) @interpolate(flat, either) color: vec4u,
    @location(2) @interpolate(flat, either) refs: vec4u,
    @location(3) origin: vec3f,
    @location(4) @interpolate(flat, either) by_u: vec4f,
    @location(5) @interpolate(flat, either) by_v: vec4f,
    @location(6) @interpolate(flat, either) u: vec4f,
    @location(7) @interpolate(flat, either) v: vec4f,
    @location(8) @interpolate(flat, either) along_x: vec4f,
    @location(9) @interpolate(flat, either) along_y: vec4f,
    @location(10) @interpolate(flat, either) c0: vec4f,
    @location(11) @interpolate(flat, either) c1: vec4f,
    @location(12) @interpolate(flat, either) c2: vec4f,
) -> @location(0) vec4f {
    begin_fragment(position.xy, point, refs, origin);
    let coverage = mesh_coverage(color, refs, origin.xy, mat2x4f(by_u, by_v), mat4x4f(u, v, along_x, along_y), mat3x4f(c0, c1, c2));
    return shade(stowed_color(color), coverage);
}
