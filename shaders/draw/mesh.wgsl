// Draws the triangles of a mesh.

// The kind of a triangle is below this.
const KINDS = 4u;

struct MeshVertex {
    @builtin(position) position: vec4f,
    // The point relative to the triangle's first corner, and in the brush's space.
    @location(0) point: vec4f,
    // The point on the text plane, and its clip-space x and y.
    @location(1) place: vec4f,
    @location(2) @interpolate(flat, either) color: vec4f,
    // The header, the brush, the mesh and the triangle's list.
    @location(3) @interpolate(flat, either) refs: vec4u,
    // The first corner, the kind plus `KINDS` times the features, and the slack of a hull's curve.
    @location(4) @interpolate(flat, either) triangle: vec4f,
    // How k, l, m and w of the hull's curve change with u and with v.
    @location(5) @interpolate(flat, either) klmw_by_u: vec4f,
    @location(6) @interpolate(flat, either) klmw_by_v: vec4f,
    // The four nearest segments, as in `Lanes`.
    @location(7) @interpolate(flat, either) u: vec4f,
    @location(8) @interpolate(flat, either) v: vec4f,
    @location(9) @interpolate(flat, either) along_x: vec4f,
    @location(10) @interpolate(flat, either) along_y: vec4f,
    @location(11) @interpolate(flat, either) c0: vec4f,
    @location(12) @interpolate(flat, either) c1: vec4f,
    @location(13) @interpolate(flat, either) c2: vec4f,
    @location(14) @interpolate(flat, either) bulge: vec4f,
}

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
    let plane = apply(to_plane, local);
    let clip = to_clip(header, plane);

    var out: MeshVertex;
    out.position = select(NOWHERE, clip, vertex / 3u < instance.count);
    out.point = vec4f(local - origin, 0.0, 0.0);
    out.place = vec4f(plane, clip.xy);
    out.color = instance.color;
    out.refs = vec4u(header, 0u, mesh, 0u);
    if has(GRADIENT | TEXTURE | GLYPH_LAYER) {
        let to_brush = load_map(instance.record + MAP_TEXELS);
        out.point = vec4f(local - origin, apply(to_brush, local));
        out.refs.y = header + to_brush.words.x;
    }
    if has(CROWDED) {
        out.refs.w = mesh_words(parts.z + index / 4u)[index % 4u];
    }
    let kind = words.w >> KIND_SHIFT;
    out.triangle = vec4f(origin, f32(kind + KINDS * features), select(0.0, lanes.slack.x, kind == KIND_HULL));
    if out.triangle.w < 0.0 {
        out.klmw_by_u = mesh_floats(mesh + 2u * names.x + 2u);
        out.klmw_by_v = mesh_floats(mesh + 2u * names.x + 3u);
        if has(POLYNOMIAL) && form_of(out.triangle.w) == FORM_POLYNOMIAL {
            out.klmw_by_u.x = f32(names.x);
        }
    } else if out.triangle.w > 0.0 {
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
    out.bulge = lanes.bulge;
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

fn triangle_of(in: MeshVertex) -> Triangle {
    let lanes = Lanes(in.u, in.v, in.along_x, in.along_y, in.c0, in.c1, in.c2, in.bulge, vec4f(0.0));
    return Triangle(in.refs.z, in.refs.w, in.triangle.xy, u32(in.triangle.z) % KINDS, in.triangle.w, in.klmw_by_u, in.klmw_by_v, lanes);
}

@fragment
fn mesh_fragment(in: MeshVertex) -> @location(0) vec4f {
    features = u32(in.triangle.z) / KINDS;
    let fragment = fragment_at(in.position, in.point, in.place, in.refs.xy);
    return shade(fragment, Ink(in.color, triangle_coverage(triangle_of(in), fragment.local)));
}
