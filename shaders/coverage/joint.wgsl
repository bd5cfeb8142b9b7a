// The coverage of a pixel that is near no segment but the two sides of one joint.
//
// Each side is where u² = v, as in Loop and Blinn (2005), and counts as its tangent within the pixel.
// `pack/joints.rs` in the mesh crate explains joints, and `pack/cells.rs` how a pixel finds its own.

// The weight of a corner that has no cell.
const NO_CELL = -1e3;

// The value for the corner with the most weight. `lead` has the first two weights, less the third.
fn of_cell(lead: vec2f, values: mat3x4f) -> vec4f {
    return select(select(values[2], values[1], lead.y > 0.0), values[0], lead.x > max(lead.y, 0.0));
}

fn flags_of_cell(lead: vec2f, flags: vec3u) -> u32 {
    return select(select(flags.z, flags.y, lead.y > 0.0), flags.x, lead.x > max(lead.y, 0.0));
}

// The share of the pixel's square that two straight edges each cut off from its centre. `f` is zero on
// an edge, and changes by `dx` with a step of one pixel right and by `dy` with one down.
fn cut_off(f: vec2f, dx: vec2f, dy: vec2f) -> vec2f {
    let major = max(abs(dx), abs(dy));
    let minor = max(min(abs(dx), abs(dy)), major / 1024.0);
    // The part is a triangle until the edge reaches a second corner, and then grows as a strip.
    let depth = max(0.5 * (major + minor) - abs(f), vec2f(0.0));
    let tip = min(depth, minor);
    return tip * (depth - 0.5 * tip) / max(major * minor, vec2f(1e-36));
}

// The columns of `sides` are the steps right and down, and the value at the centre. Each has u and v of
// the first side, and then of the second.
fn joint_coverage(sides: mat3x4f, flags: u32) -> f32 {
    let u = saturate(sides[CENTRE].xz);
    let f = u * u - sides[CENTRE].yw;
    let dx = 2.0 * u * sides[DX].xz - sides[DX].yw;
    let dy = 2.0 * u * sides[DY].xz - sides[DY].yw;
    let is_convex = (vec2u(flags) & vec2u(JOINT_FIRST_IS_CONVEX, JOINT_SECOND_IS_CONVEX)) != vec2u(0u);
    let parts = cut_off(f, dx, dy);
    let shares = select(parts, 1.0 - parts, (f <= vec2f(0.0)) == is_convex);

    // Two halves have the less of their shares in common if they face the same way, the product if they
    // are square, and what is over a whole if they face each other. The cosine blends between those.
    let squares = dx * dx + dy * dy;
    let cosine = (dx.x * dx.y + dy.x * dy.y) * inverseSqrt(max(squares.x * squares.y, 1e-36));
    let is_alike = (cosine > 0.0) == (is_convex.x == is_convex.y);
    let parallel = select(max(shares.x + shares.y - 1.0, 0.0), min(shares.x, shares.y), is_alike);
    let both = mix(shares.x * shares.y, parallel, abs(cosine));
    let joined = select(both, 1.0 - both, (flags & JOINT_IS_REFLEX) != 0u);
    return select(joined, select(shares.y, shares.x, u.x > 0.0), (flags & JOINT_TAKES_TURNS) != 0u);
}
