// Draws quads, triangles and strokes in any order, in one draw call.
//
// An instance has 48 vertices with no indices, which make 16 triangles or 8 quads. A quad or a
// stroke passes its values in the varyings that a triangle uses for its lanes.

@vertex
fn mixed_vertex(@builtin(vertex_index) vertex: u32, packed: PackedInstance) -> MeshVertex {
    let instance = begin_instance(packed);
    // A quad's six vertices are its corners 0, 1, 2 and 2, 1, 3.
    let corner = 4u * (vertex / 6u) + ((0x312210u >> (4u * (vertex % 6u))) & 3u);
    var out: MeshVertex;
    if select(vertex / 6u, vertex / 3u, has(MESH)) >= instance.count {
        out.position = NOWHERE;
    } else if has(MESH) {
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
    begin_fragment(position.xy, point, refs, origin);
    var ink = stowed_color(color);
    var coverage: f32;
    if has(MESH) {
        coverage = mesh_coverage(color, refs, origin.xy, mat2x4f(by_u, by_v), mat4x4f(u, v, along_x, along_y), mat3x4f(c0, c1, c2));
    } else if has(STROKE) {
        coverage = stroke_coverage(u, v, along_x, along_y);
    } else {
        coverage = quad_coverage(&ink, refs.z, u, v.xy);
    }
    return shade(ink, coverage);
}
