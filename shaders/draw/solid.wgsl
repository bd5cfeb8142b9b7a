// Draws the triangles of an extruded glyph. `Solid::pack` in the mesh crate gives their layout.

struct SolidVertex {
    // The depth pass and the colour pass must agree to the bit.
    @builtin(position) @invariant position: vec4f,
    // The point in ems, and what `to_pixels` gives for it.
    @location(0) point: vec4f,
    // The point on the text plane, and in the brush's space.
    @location(1) place: vec4f,
    // The point in the space that the draw's matrix leads from, and the position's w.
    @location(2) model: vec4f,
    @location(3) normal: vec3f,
    @location(4) @interpolate(flat, either) color: vec4f,
    // The addresses of the header and the brush, the part, and the features.
    @location(5) @interpolate(flat, either) refs: vec4u,
}

@vertex
fn solid_vertex(@builtin(vertex_index) vertex: u32, packed: PackedInstance) -> SolidVertex {
    let instance = begin_instance(packed);
    let header = instance.header;
    let to_plane = load_map(instance.record);
    let to_brush = load_map(instance.record + MAP_TEXELS);
    let mesh = map_words(instance.record).x;
    let corners = mesh_words(mesh + mesh_words(mesh).x + instance.first + min(vertex / 3u, instance.count - 1u));
    let words = mesh_words(mesh + 1u + corners[vertex % 3u]);
    let local = bitcast<vec3f>(words.xyz);
    let own = unpack_normal(words.w);

    // A glyph's depth grows with its size.
    let a = to_plane[0];
    let b = to_plane[1];
    let area = cross_2d(a, b);
    let size = sqrt(abs(area));
    let plane = apply(to_plane, local.xy);
    let axes = surface_axes(header, plane);
    let model = to_model(header, plane)[2] + axes[2] * (local.z * size);
    let across = mat2x2f(b.y, -b.x, -a.y, a.x) * own.xy * (sign(area) / max(size, TINY));
    let clip = frame_floats(header + HEADER_MATRIX_W) + model.x * frame_floats(header + HEADER_MATRIX_X)
        + model.y * frame_floats(header + HEADER_MATRIX_Y) + model.z * frame_floats(header + HEADER_MATRIX_Z);
    return SolidVertex(
        select(NOWHERE, clip, vertex / 3u < instance.count),
        vec4f(local.xy, to_pixels(header, clip)),
        vec4f(plane, apply(to_brush, local.xy)),
        vec4f(model, clip.w),
        axes * vec3f(across, own.z),
        instance.color,
        vec4u(header, header + map_words(instance.record + MAP_TEXELS).x, corners.w, features),
    );
}

@fragment
fn solid_fragment(
    @builtin(position) position: vec4f,
    @location(0) point: vec4f,
    @location(1) place: vec4f,
    @location(2) model: vec4f,
    @location(3) normal: vec3f,
    @location(4) @interpolate(flat, either) color: vec4f,
    @location(5) @interpolate(flat, either) refs: vec4u,
) -> @location(0) vec4f {
    features = refs.w;
    locate(position.xy, point, model.w, place, refs.xy);
    var ink = brushed(color);
    if (ALWAYS & SHADED) != 0u {
        ink = apply_material(ink, model.xyz, normal, refs.z, false);
    }
    if has(CLIPPED) {
        let on_screen = rect_coverage(target_pixel[CENTRE], vec2f(1.0), frame_floats(header_address + HEADER_SCREEN_CLIP));
        let on_plane = rect_coverage(plane_pixel[CENTRE], vec2f(1e-3), frame_floats(header_address + HEADER_PLANE_CLIP));
        if min(on_screen, on_plane) < 0.5 {
            discard;
        }
    }
    // A faint solid casts no shadow. Where its colour is drawn too, it needs its depth to hide its back.
    if has(NO_COLOR) {
        discard_if_faint(ink.a);
    }
    return ink;
}
