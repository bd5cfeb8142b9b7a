// Draws the triangles of a mesh that has cubics, each from the four segments nearest to it.

// WebGL 2 promises 15 varyings, and some drivers count two built-ins among them. So this has 13.
struct LanesVertex {
    @builtin(position) position: vec4f,
    @location(0) point: vec4f,
    // The colour, with the lanes' bulges stowed in it.
    @location(1) @interpolate(flat, either) color: vec4u,
    @location(2) @interpolate(flat, either) refs: vec4u,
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

@vertex
fn lanes_vertex(@builtin(vertex_index) vertex: u32, packed: PackedInstance) -> LanesVertex {
    let instance = begin_instance(packed);
    let corner = load_corner(vertex, instance);
    let origin = corner_origin(corner);
    let names = names_of(corner.words);
    let slack = load_lanes(corner.mesh, names, origin.xy);
    let klmw = load_klmw(corner.mesh, names.x, vec4f(lane_c0.x, lane_c1.x, lane_c2.x, slack));
    var out: LanesVertex;
    out.position = corner.position;
    out.point = corner_point(corner, instance, origin);
    out.color = stow(instance.color, vec4u(lane_bulge / BULGE_STEP + MAX_BULGE_STEPS));
    out.refs = pack_refs(corner, instance, 0u, slack);
    out.origin = origin;
    out.by_u = klmw[0];
    out.by_v = klmw[1];
    out.u = lane_u;
    out.v = lane_v;
    out.along_x = lane_along_x;
    out.along_y = lane_along_y;
    out.c0 = lane_c0;
    out.c1 = lane_c1;
    out.c2 = lane_c2;
    return out;
}

@fragment
fn lanes_fragment(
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
    lane_u = u;
    lane_v = v;
    lane_along_x = along_x;
    lane_along_y = along_y;
    lane_c0 = c0;
    lane_c1 = c1;
    lane_c2 = c2;
    lane_bulge = (vec4f(stowed_numbers(color)) - MAX_BULGE_STEPS) * BULGE_STEP;
    return shade(stowed_color(color), lanes_coverage());
}
