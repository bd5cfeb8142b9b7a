// Draws the triangles of a mesh.

// WebGL 2 promises 15 varyings, and some drivers count two built-ins among them. So this has 13,
// and values that need few bits share their words.
struct MeshVertex {
    @builtin(position) position: vec4f,
    // The point relative to the triangle's first corner, and what `to_pixels` gives for it.
    @location(0) point: vec4f,
    @location(1) @interpolate(flat, either) color: vec4f,
    // The header's address with the kind and form above it; the record's address; the entry for the
    // triangle's list; and the features with the slack of a hull's curve above them.
    @location(2) @interpolate(flat, either) refs: vec4u,
    // The bits of the first corner, and then the lanes' bulges in half a word each.
    @location(3) @interpolate(flat, either) halves: vec4u,
    // How k, l, m and w of the hull's curve change with u and with v.
    @location(4) @interpolate(flat, either) klmw_by_u: vec4f,
    @location(5) @interpolate(flat, either) klmw_by_v: vec4f,
    // The four nearest segments, as in `Lanes`.
    @location(6) @interpolate(flat, either) u: vec4f,
    @location(7) @interpolate(flat, either) v: vec4f,
    @location(8) @interpolate(flat, either) along_x: vec4f,
    @location(9) @interpolate(flat, either) along_y: vec4f,
    @location(10) @interpolate(flat, either) c0: vec4f,
    @location(11) @interpolate(flat, either) c1: vec4f,
    @location(12) @interpolate(flat, either) c2: vec4f,
}

// An address has at most this many bits, and the features that shaders test this many.
const ADDRESS_BITS = 27u;
const FEATURE_BITS = 17u;

// Three vertices make a triangle.
fn place_triangle(vertex: u32, instance: Instance) -> MeshVertex {
    let header = instance.header;
    let to_plane = load_map(instance.record);
    let mesh = to_plane.words.x;
    // Where the segments, points, lists and triangles are.
    let parts = mesh + mesh_words(mesh);
    let index = instance.first + min(vertex / 3u, instance.count - 1u);
    let words = mesh_words(parts.w + index);
    let names = words & vec4u((1u << NAME_BITS) - 1u);
    let local = load_point(parts.y, words, vertex % 3u);
    let origin = load_point(parts.y, words, 0u);
    let lanes = load_lanes(mesh, names, origin);
    let clip = to_clip(header, apply(to_plane, local));
    let kind = words.w >> KIND_SHIFT;
    let slack = select(0.0, lanes.slack.x, kind == KIND_HULL);
    let bulges = bitcast<vec4u>(lanes.bulge);

    var out: MeshVertex;
    out.position = select(NOWHERE, clip, vertex / 3u < instance.count);
    out.point = vec4f(local - origin, to_pixels(header, clip));
    out.color = instance.color;
    out.refs = vec4u(header | (kind << ADDRESS_BITS) | (form_of(slack) << 30u), instance.record, 0u, features | shortened(vec4f(slack), FEATURE_BITS).x);
    out.halves = vec4u(bitcast<vec2u>(origin), bulges.xy | (bulges.zw >> vec2u(16u)));
    if has(CROWDED) {
        out.refs.z = mesh_words(parts.z + index / 4u)[index % 4u];
    }
    if slack < 0.0 {
        out.klmw_by_u = mesh_floats(mesh + 2u * names.x + 2u);
        out.klmw_by_v = mesh_floats(mesh + 2u * names.x + 3u);
        if has(POLYNOMIAL) && form_of(slack) == FORM_POLYNOMIAL {
            out.klmw_by_u.x = f32(names.x);
        }
    } else if slack > 0.0 {
        // A quadratic's coordinates are (0, 0), (1/2, 0) and (1, 1) at its start, apex and end.
        // The apex is where the guide's end tangents meet.
        let rise = lanes.c0.x;
        let fall = rise + lanes.c1.x + lanes.c2.x;
        let by_v = vec2f(0.5 / fall - 0.5 / rise, -1.0 / rise);
        let at_middle = 0.5 + by_v.x * middle_height(lanes);
        out.klmw_by_u = vec4f(1.0, 0.0, 0.0, 2.0 * at_middle - 1.0);
        out.klmw_by_v = vec4f(by_v.x, 0.0, 0.0, 2.0 * at_middle * by_v.x - by_v.y);
    }
    out.u = lanes.u;
    out.v = lanes.v;
    out.along_x = lanes.along_x;
    out.along_y = lanes.along_y;
    out.c0 = lanes.c0;
    out.c1 = lanes.c1;
    out.c2 = lanes.c2;
    return out;
}

@vertex
fn mesh_vertex(@builtin(vertex_index) vertex: u32, packed: PackedInstance) -> MeshVertex {
    return place_triangle(vertex, begin_instance(packed));
}

// Makes the vertex's features the current ones, and takes the derivatives.
fn begin_fragment(in: MeshVertex) -> Fragment {
    features = in.refs.w % (1u << FEATURE_BITS);
    return fragment_of_record(in.position, in.point, bitcast<vec2f>(in.halves.xy), in.refs.x % (1u << ADDRESS_BITS), in.refs.y);
}

fn triangle_ink(in: MeshVertex, fragment: Fragment) -> Ink {
    let bulge = bitcast<vec4f>(vec4u(in.halves.zw & vec2u(0xFFFF0000u), in.halves.zw << vec2u(16u)));
    var triangle = Triangle(
        0u, in.refs.z, bitcast<vec2f>(in.halves.xy), (in.refs.x >> ADDRESS_BITS) & 3u,
        bitcast<f32>((in.refs.w >> FEATURE_BITS) << FEATURE_BITS), in.refs.x >> 30u, in.klmw_by_u, in.klmw_by_v,
        Lanes(in.u, in.v, in.along_x, in.along_y, in.c0, in.c1, in.c2, bulge, vec4f(0.0)),
    );
    if has(CROWDED) {
        triangle.mesh = textureLoad(records, texel_at(in.refs.y + 1u), 0).z;
    }
    return Ink(in.color, triangle_coverage(triangle, fragment.local, fragment.snapping_px) * f32(!fragment.is_inverted));
}

@fragment
fn mesh_fragment(in: MeshVertex) -> @location(0) vec4f {
    let fragment = begin_fragment(in);
    return shade(fragment, triangle_ink(in, fragment));
}
