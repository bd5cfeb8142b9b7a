// Kokojima's stencil method (GPU Gems 3, chapter 25), for a path that has no mesh.
//
// The fan's triangles count the winding number in the stencil buffer. Two more then add a share
// of white wherever it is not zero, and clear it. That is repeated for each of several points of
// the pixel, which smooths the edges.
//
// A triangle is five texels of `frame`: its corners, its `cube` and `sign`, and k, l, m and w at
// each corner. `FanTriangle` in the mesh crate explains them.

struct FanVertex {
    @builtin(position) position: vec4f,
    @location(0) klmw: vec4f,
    // `cube`, `sign`, and the share of white.
    @location(1) @interpolate(flat, either) form: vec3f,
    @location(2) @interpolate(flat, either) bounds: vec4f,
}

// The instance's colour holds the sample's offset in pixels, and its share.
@vertex
fn fan_vertex(@builtin(vertex_index) vertex: u32, packed: PackedInstance) -> FanVertex {
    let instance = begin_instance(packed);
    let header = instance.header;
    let triangle = instance.record + FAN_TEXELS * (instance.first + min(vertex / 3u, instance.count - 1u));
    let corner = vertex % 3u;
    let first = frame_floats(triangle);
    let second = frame_floats(triangle + 1u);
    var clip = to_clip(header, select(select(first.xy, first.zw, corner == 1u), second.xy, corner == 2u))[2];
    clip += vec4f(instance.color.xy / frame_floats(header + HEADER_VIEW).xy * clip.w, 0.0, 0.0);
    return FanVertex(
        select(NOWHERE, clip, vertex / 3u < instance.count),
        frame_floats(triangle + 2u + corner),
        vec3f(second.zw, instance.color.z),
        frame_floats(header + HEADER_SCREEN_CLIP),
    );
}

@fragment
fn fan_fragment(
    @builtin(position) position: vec4f,
    @location(0) klmw: vec4f,
    @location(1) @interpolate(flat, either) form: vec3f,
    @location(2) @interpolate(flat, either) bounds: vec4f,
) -> @location(0) vec4f {
    if form.y * (klmw.w + klmw.x * klmw.x * (1.0 + form.x * (2.0 + klmw.x)) - klmw.y * klmw.z) > 0.0 {
        discard;
    }
    return vec4f(0.0);
}

@fragment
fn cover_fragment(
    @builtin(position) position: vec4f,
    @location(0) klmw: vec4f,
    @location(1) @interpolate(flat, either) form: vec3f,
    @location(2) @interpolate(flat, either) bounds: vec4f,
) -> @location(0) vec4f {
    return vec4f(form.z * rect_coverage(position.xy, vec2f(1.0), bounds));
}
