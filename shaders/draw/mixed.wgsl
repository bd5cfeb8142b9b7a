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
    if has(MESH) {
        out = place_triangle(vertex, instance);
    } else {
        if has(STROKE) {
            let stroke = place_stroke(corner, instance);
            out.position = stroke.position;
            out.point = stroke.point;
            out.refs = vec4u(instance.header, instance.record, 0u, features);
            out.halves = vec4u(mesh_words(stroke.refs.z).xy, 0u, 0u);
            out.u = stroke.xs;
            out.v = stroke.ys;
            out.along_x = stroke.start;
            out.along_y = stroke.end;
        } else {
            let quad = place_quad(corner, instance);
            out.position = quad.position;
            out.point = quad.point;
            out.refs = vec4u(instance.header, quad_record(corner, instance), quad.refs.z, features);
            out.u = quad.bounds;
            out.v = vec4f(quad.source, 0.0, 0.0);
        }
        out.color = instance.color;
    }
    return out;
}

@fragment
fn mixed_fragment(in: MeshVertex) -> @location(0) vec4f {
    let fragment = begin_fragment(in);
    var ink: Ink;
    if has(MESH) {
        ink = triangle_ink(in, fragment);
    } else if has(STROKE) {
        ink = stroke_ink(StrokeVertex(in.position, in.point, vec4f(0.0), in.color, in.refs, in.u, in.v, in.along_x, in.along_y), fragment);
    } else {
        ink = quad_ink(QuadVertex(in.position, in.point, vec4f(0.0), in.color, in.refs, in.u, in.v.xy), fragment);
    }
    return shade(fragment, ink);
}
