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
            out.place = stroke.place;
            out.refs = stroke.refs;
            out.u = stroke.xs;
            out.v = stroke.ys;
            out.along_x = stroke.start;
            out.along_y = stroke.end;
        } else {
            let quad = place_quad(corner, instance);
            out.position = quad.position;
            out.point = quad.point;
            out.place = quad.place;
            out.refs = quad.refs;
            out.u = quad.tile_bounds;
            out.v = vec4f(quad.page_and_level, 0.0, 0.0);
        }
        out.color = instance.color;
        out.triangle.z = f32(KINDS * features);
    }
    return out;
}

@fragment
fn mixed_fragment(in: MeshVertex) -> @location(0) vec4f {
    features = u32(in.triangle.z) / KINDS;
    let fragment = fragment_at(in.position, in.point, in.place, in.refs.xy);
    var ink: Ink;
    if has(MESH) {
        ink = Ink(in.color, triangle_coverage(triangle_of(in), fragment.local));
    } else if has(STROKE) {
        ink = stroke_ink(StrokeVertex(in.position, in.point, in.place, in.color, in.refs, in.u, in.v, in.along_x, in.along_y), fragment);
    } else {
        ink = quad_ink(QuadVertex(in.position, in.point, in.place, in.color, in.refs, in.u, in.v.xy), fragment.local);
    }
    return shade(fragment, ink);
}
