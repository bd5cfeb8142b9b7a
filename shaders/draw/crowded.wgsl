// Draws the triangles of a mesh from their lists, where too many segments are near for another way.

struct CrowdedVertex {
    @builtin(position) position: vec4f,
    @location(0) point: vec4f,
    @location(1) @interpolate(flat, either) color: vec4f,
    @location(2) @interpolate(flat, either) refs: vec4u,
    @location(3) origin: vec3f,
    // For a hull: how k, l, m and w change with u and with v.
    @location(4) @interpolate(flat, either) by_u: vec4f,
    @location(5) @interpolate(flat, either) by_v: vec4f,
    @location(6) @interpolate(flat, either) list: vec2u,
}

fn load_list(corner: Corner) -> vec2u {
    let entries = mesh_words(corner.triangles - 1u - corner.triangle / 2u);
    return select(entries.xy, entries.zw, corner.triangle % 2u == 1u);
}

// The second texel of a hull's own curve. Any other triangle has no use for it.
fn own_guide(corner: Corner) -> vec4f {
    return mesh_floats(corner.mesh + 2u * own_name(corner.words) + 1u);
}

@vertex
fn crowded_vertex(@builtin(vertex_index) vertex: u32, packed: PackedInstance) -> CrowdedVertex {
    let instance = begin_instance(packed);
    let corner = load_corner(vertex, instance);
    let origin = corner_origin(corner);
    let own = own_guide(corner);
    let klmw = load_klmw(corner.mesh, own_name(corner.words), own);
    let refs = pack_refs(corner, instance, corner.mesh, own.w);
    return CrowdedVertex(corner.position, corner_point(corner, instance, origin), instance.color, refs, origin, klmw[0], klmw[1], load_list(corner));
}

@fragment
fn crowded_fragment(
    @builtin(position) position: vec4f,
    @location(0) point: vec4f,
    @location(1) @interpolate(flat, either) color: vec4f,
    @location(2) @interpolate(flat, either) refs: vec4u,
    @location(3) origin: vec3f,
    @location(4) @interpolate(flat, either) by_u: vec4f,
    @location(5) @interpolate(flat, either) by_v: vec4f,
    @location(6) @interpolate(flat, either) list: vec2u,
) -> @location(0) vec4f {
    begin_fragment(position.xy, point, refs, origin, mat2x4f(by_u, by_v));
    return shade(color, list_coverage(refs.z, list, origin.xy));
}
