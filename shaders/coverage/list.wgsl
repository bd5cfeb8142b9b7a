// The coverage of a crowded triangle, which loads the segments near it one by one.

// `list` has the words of the mesh at which the names start and end. A hull's own curve comes first.
// The pixel is measured from `origin`.
fn list_coverage(mesh: u32, list: vec2u, origin: vec2f) -> f32 {
    let pixel = nudged_pixel();
    triangle_mesh = mesh;
    var is_own = triangle_kind == KIND_HULL;
    var is_inked = triangle_kind == KIND_INSIDE;
    for (var word = list.x; word < list.y; word++) {
        let address = mesh + 2u * (mesh_words(mesh + word / 4u)[word % 4u] % (1u << NAME_BITS));
        let ends = mesh_floats(address);
        let c = mesh_floats(address + 1u).xyz;
        let chord = ends.zw - ends.xy;
        let along = chord / dot(chord, chord);
        let offset = origin - ends.xy + pixel[CENTRE];
        let point = vec2f(dot(along, offset), cross_2d(along, offset));
        var guide = above_guide(c, point);
        if is_own {
            guide.x += hull_correction(point, c, guide.x);
            is_inked = guide.x > 0.0;
            is_own = false;
        }
        let reach = half_extent(pixel) * (abs(along.x) + abs(along.y));
        if abs(point.x - 0.5) < 0.5 + reach && abs(guide.x) < reach + reach * abs(guide.y) {
            add_edge_area(pixel, point.x, along, guide);
        }
    }
    return triangle_coverage(is_inked);
}
