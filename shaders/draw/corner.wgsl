// What the vertices of a mesh's triangles share, whichever way they are drawn.

// One corner of a triangle.
struct Corner {
    position: vec4f,
    // In ems.
    local: vec2f,
    // Which of the three it is.
    number: u32,
    // The triangle's number in its mesh, and its texel.
    triangle: u32,
    words: vec4u,
    // The addresses of the mesh, and of its first triangle.
    mesh: u32,
    triangles: u32,
}

// Three vertices make a triangle. An instance's spare ones all go to its last corner.
fn load_corner(any_vertex: u32, instance: Instance) -> Corner {
    let vertex = min(any_vertex, 3u * instance.count - 1u);
    let source = map_words(instance.record);
    let triangle = instance.first + vertex / 3u;
    let words = mesh_words(source.y + triangle);
    let local = load_point(source.x, words, vertex % 3u);
    let position = to_clip(instance.header, apply(load_map(instance.record), local))[2];
    return Corner(position, local, vertex % 3u, triangle, words, source.x, source.y);
}

// The triangle's first corner, from which its points are measured, and the position's w.
fn corner_origin(corner: Corner) -> vec3f {
    return vec3f(load_point(corner.mesh, corner.words, 0u), corner.position.w);
}

// The point from that origin, and what `to_pixels` gives for it.
fn corner_point(corner: Corner, instance: Instance, origin: vec3f) -> vec4f {
    return vec4f(corner.local - origin.xy, to_pixels(instance.header, corner.position));
}

// Varyings are scarce, so values that need few bits share these words: the header's address with the
// kind and form above it; the record's address; `extra`; and the features with the slack of a hull's
// curve above them.
fn pack_refs(corner: Corner, instance: Instance, extra: u32, slack: f32) -> vec4u {
    let first = instance.header | (kind_of(corner.words) << ADDRESS_BITS) | (form_of(slack) << 30u);
    return vec4u(first, instance.record, extra, features | shortened(slack, FEATURE_BITS));
}

// Unpacks those, makes the features the current ones, and takes the derivatives.
fn begin_fragment(position: vec2f, point: vec4f, refs: vec4u, origin: vec3f, klmw: mat2x4f) {
    features = refs.w % (1u << FEATURE_BITS);
    triangle_kind = (refs.x >> ADDRESS_BITS) & 3u;
    hull_slack = bitcast<f32>((refs.w >> FEATURE_BITS) << FEATURE_BITS);
    hull_form = refs.x >> 30u;
    klmw_by_u = klmw[0];
    klmw_by_v = klmw[1];
    locate_by_record(position, point, origin.z, origin.xy, refs.x % (1u << ADDRESS_BITS), refs.y);
}
