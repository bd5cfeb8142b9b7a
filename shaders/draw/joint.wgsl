// Draws the triangles of a mesh from the joints at their corners. This is how large glyphs are drawn.

struct JointVertex {
    @builtin(position) position: vec4f,
    // The u and v of both sides, for the joint at each corner.
    @location(0) first: vec4f,
    @location(1) second: vec4f,
    @location(2) third: vec4f,
    // The weights of the first two corners, less that of the third.
    @location(3) lead: vec2f,
    // The colour, with the three joints' flags stowed in it.
    @location(4) @interpolate(flat, either) color: vec4u,
    // The point in ems, and what `to_pixels` gives for it.
    @location(5) point: vec4f,
    // The addresses of the header and the record, and the features.
    @location(6) @interpolate(flat, either) refs: vec3u,
    @location(7) w: f32,
}

// How much the u and v of two sides change with a step.
fn side_steps(first: vec4f, second: vec4f, step: vec2f) -> vec4f {
    return vec4f(first.xz, second.xz) * step.x + vec4f(first.yw, second.yw) * step.y;
}

// Those of a joint, at a point in ems.
fn sides_at(joint: vec4f, first: vec4f, second: vec4f, point: vec2f) -> vec4f {
    return vec4f(joint.z, 0.0, joint.z, 0.0) + side_steps(first, second, point - joint.xy);
}

@vertex
fn joint_vertex(@builtin(vertex_index) vertex: u32, packed: PackedInstance) -> JointVertex {
    let instance = begin_instance(packed);
    let corner = load_corner(vertex, instance);
    let points = load_joints(corner.mesh, corner.words, 0u);
    // A point that is no joint has no sides. Whatever follows it is loaded, and never shown.
    let first = load_joints(corner.mesh, corner.words, 1u);
    let second = load_joints(corner.mesh, corner.words, 2u);
    let is_own = vec3u(corner.number) == vec3u(0u, 1u, 2u);
    // This is the corner's own point again. A driver that works out positions first need not load it twice.
    let local = select(select(points[2].xy, points[1].xy, is_own.y), points[0].xy, is_own.x);
    let flags = joint_flags(corner.words);
    let weights = select(vec3f(NO_CELL), vec3f(is_own), cells_of(flags.xyz));
    return JointVertex(
        corner.position,
        sides_at(points[0], first[0], second[0], local),
        sides_at(points[1], first[1], second[1], local),
        sides_at(points[2], first[2], second[2], local),
        weights.xy - weights.z,
        stow(instance.color, flags),
        vec4f(local, to_pixels(instance.header, corner.position)),
        vec3u(instance.header, instance.record, features),
        corner.position.w,
    );
}

@fragment
fn joint_fragment(
    @builtin(position) position: vec4f,
    @location(0) first: vec4f,
    @location(1) second: vec4f,
    @location(2) third: vec4f,
    @location(3) lead: vec2f,
    @location(4) @interpolate(flat, either) color: vec4u,
    @location(5) point: vec4f,
    @location(6) @interpolate(flat, either) refs: vec3u,
    @location(7) w: f32,
) -> @location(0) vec4f {
    features = refs.z;
    locate_by_record(position.xy, point, w, vec2f(0.0), refs.x, refs.y);
    var sides = mat3x4f(
        of_cell(lead, mat3x4f(dpdx(first), dpdx(second), dpdx(third))),
        of_cell(lead, mat3x4f(dpdy(first), dpdy(second), dpdy(third))),
        of_cell(lead, mat3x4f(first, second, third)),
    );
    if (ALWAYS & COARSE_GRID) != 0u {
        let steps = mat2x4f(sides[DX], sides[DY]) * snapping;
        sides = mat3x4f(steps[DX], steps[DY], sides[CENTRE] + steps[CENTRE]);
    }
    return shade(stowed_color(color), joint_coverage(sides, flags_of_cell(lead, color.xyz)) * f32(!is_inverted));
}

// The same coverage for a shader that is given the joints themselves. Their points are measured
// from the same origin as the pixel.
fn coverage_by_joints(points: mat3x4f, first_sides: mat3x4f, second_sides: mat3x4f, flags: vec3u) -> f32 {
    let a = points[0].xy - local_pixel[CENTRE];
    let b = points[1].xy - local_pixel[CENTRE];
    let c = points[2].xy - local_pixel[CENTRE];
    let weights = select(vec3f(-1e30), vec3f(cross_2d(b, c), cross_2d(c, a), cross_2d(a, b)), cells_of(flags));
    let lead = vec2f(select(-1.0, 2.0, weights.x > max(weights.y, weights.z)), f32(weights.y > weights.z));
    let first = of_cell(lead, first_sides);
    let second = of_cell(lead, second_sides);
    let sides = mat3x4f(
        side_steps(first, second, local_pixel[DX]),
        side_steps(first, second, local_pixel[DY]),
        sides_at(of_cell(lead, points), first, second, local_pixel[CENTRE]),
    );
    return joint_coverage(sides, flags_of_cell(lead, flags)) * f32(!is_inverted);
}
