// Draws quads, triangles and strokes in any order, in one draw call.
//
// An instance has 48 vertices with no indices, which make 16 triangles or 8 quads. Each kind
// passes its values in the varyings of the lanes. A triangle that has lanes is drawn as a list of those
// four segments, which gives the same picture with less code.

const TRIANGLES = JOINTS | LANES | CROWDED;

fn place_triangle(vertex: u32, instance: Instance) -> LanesVertex {
    let corner = load_corner(vertex, instance);
    var out: LanesVertex;
    out.position = corner.position;
    out.origin = corner_origin(corner);
    out.point = corner_point(corner, instance, out.origin);
    out.color = stow(instance.color, joint_flags(corner.words));
    if has(JOINTS) {
        let points = load_joints(corner.mesh, corner.words, 0u);
        let first = load_joints(corner.mesh, corner.words, 1u);
        let second = load_joints(corner.mesh, corner.words, 2u);
        let origin = vec4f(out.origin.xy, 0.0, 0.0);
        out.refs = pack_refs(corner, instance, 0u, 0.0);
        out.by_u = points[0] - origin;
        out.by_v = points[1] - origin;
        out.u = points[2] - origin;
        out.v = first[0];
        out.along_x = first[1];
        out.along_y = first[2];
        out.c0 = second[0];
        out.c1 = second[1];
        out.c2 = second[2];
    } else if may_have(LANES | CROWDED) {
        let own = own_guide(corner);
        let klmw = load_klmw(corner.mesh, own_name(corner.words), own);
        let count = dot(vec4u(names_of(corner.words) != vec4u(0u)), vec4u(1u));
        let itself = 4u * (corner.triangles + corner.triangle - corner.mesh) + vec2u(0u, count);
        out.refs = pack_refs(corner, instance, corner.mesh, own.w);
        // These are small enough for a float to hold.
        out.u = vec4f(vec2f(select(itself, load_list(corner), has(CROWDED))), 0.0, 0.0);
        out.by_u = klmw[0];
        out.by_v = klmw[1];
    }
    return out;
}

@vertex
fn mixed_vertex(@builtin(vertex_index) vertex: u32, packed: PackedInstance) -> LanesVertex {
    let instance = begin_instance(packed);
    // A quad's six vertices are its corners 0, 1, 2 and 2, 1, 3.
    let corner = 4u * (vertex / 6u) + ((0x312210u >> (4u * (vertex % 6u))) & 3u);
    var out: LanesVertex;
    if select(vertex / 6u, vertex / 3u, has(TRIANGLES)) >= instance.count {
        out.position = NOWHERE;
    } else if has(TRIANGLES) {
        out = place_triangle(vertex, instance);
    } else {
        if has(STROKE) {
            let stroke = place_stroke(corner, instance);
            out.position = stroke.position;
            out.point = stroke.point;
            out.refs = vec4u(instance.header, instance.record, 0u, features);
            out.origin = vec3f(mesh_floats(stroke.refs.z).xy, stroke.w);
            out.u = stroke.xs;
            out.v = stroke.ys;
            out.along_x = stroke.before;
            out.along_y = stroke.after;
        } else {
            let quad = place_quad(corner, instance);
            out.position = quad.position;
            out.point = quad.point;
            out.refs = vec4u(instance.header, quad_record(corner, instance), quad.refs.z, features);
            out.origin.z = quad.source.z;
            out.u = quad.bounds;
            out.v = vec4f(quad.source, 0.0);
        }
        out.color = stow(instance.color, vec4u(0u));
    }
    return out;
}

@fragment
fn mixed_fragment(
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
    begin_fragment(position.xy, point, refs, origin, mat2x4f(by_u, by_v));
    var ink = stowed_color(color);
    var coverage: f32;
    if has(JOINTS) {
        coverage = coverage_by_joints(mat3x4f(by_u, by_v, u), mat3x4f(v, along_x, along_y), mat3x4f(c0, c1, c2), stowed_numbers(color).xyz);
    } else if has(LANES | CROWDED) {
        coverage = list_coverage(refs.z, vec2u(u.xy), origin.xy);
    } else if has(STROKE) {
        coverage = stroke_coverage(u, v, along_x, along_y);
    } else {
        coverage = quad_coverage(&ink, refs.z, u, v.xy);
    }
    return shade(ink, coverage);
}
