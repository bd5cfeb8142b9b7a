// How the segments near a pixel change its coverage.
//
// A segment that passes through a pixel hides part of the square from its centre. In that part,
// its *edge area*, the ink is the opposite of what it is at the centre. So coverage is the centre's
// ink less the signed edge areas. That is exact for straight edges, at corners and hairlines too.

// Four segments, one in each component. In a segment's *chord frame* it runs from (0, 0) to (1, 0).
struct Lanes {
    // The triangle's first corner in that frame, from the middle of the box around the curve.
    u: vec4f,
    v: vec4f,
    // The chord, divided by its squared length.
    along_x: vec4f,
    along_y: vec4f,
    // The guide: the curve is near v = u(1 - u)(c0 + c1 u + c2 u²).
    c0: vec4f,
    c1: vec4f,
    c2: vec4f,
    // The v of that box's middle. One of its sides is the chord.
    bulge: vec4f,
    slack: vec4f,
}

fn load_lanes(mesh: u32, names: vec4u, origin: vec2f) -> Lanes {
    // A lane with no segment gets a line that is too far away to matter.
    const FAR = 1e6;
    let at = mesh + 2u * names;
    let ends = transpose(mat4x4f(mesh_floats(at.x), mesh_floats(at.y), mesh_floats(at.z), mesh_floats(at.w)));
    let guides = transpose(mat4x4f(
        mesh_floats(at.x + 1u), mesh_floats(at.y + 1u), mesh_floats(at.z + 1u), mesh_floats(at.w + 1u),
    ));
    let is_used = names != vec4u(0u);
    let used = vec4f(is_used);
    let dx = select(vec4f(1.0), ends[2] - ends[0], is_used);
    let dy = select(vec4f(0.0), ends[3] - ends[1], is_used);
    let x = select(vec4f(0.0), origin.x - ends[0], is_used);
    let y = select(vec4f(FAR), origin.y - ends[1], is_used);
    let scale = 1.0 / (dx * dx + dy * dy);
    let c0 = guides[0] * used;
    let c1 = guides[1] * used;
    let c2 = guides[2] * used;
    // The guide's second factor lies between its Bernstein coefficients, and the first is at most ¼.
    let most = max(max(c0, c0 + 0.5 * c1), c0 + c1 + c2);
    let least = min(min(c0, c0 + 0.5 * c1), c0 + c1 + c2);
    let slack = 4.0 * abs(guides[3]) * used;
    // The box is made a little taller, so that its height can pass between shaders in 16 bits.
    let bulge = bitcast<vec4f>(shortened(0.125 * select(least - slack, most + slack, most > -least), 16u));
    return Lanes(
        (x * dx + y * dy) * scale - 0.5, (y * dx - x * dy) * scale - bulge,
        dx * scale, dy * scale, c0, c1, c2, bulge, guides[3],
    );
}

// The four u and the four v of a point, each from the middle of its lane's box.
fn in_boxes(lanes: Lanes, point: vec2f) -> mat2x4f {
    return mat2x4f(
        lanes.u + point.x * lanes.along_x + point.y * lanes.along_y,
        lanes.v + point.y * lanes.along_x - point.x * lanes.along_y,
    );
}

// How far a point of the chord frame is above a guide, which is the inked side, and the guide's
// slope there. Past its ends a guide runs straight on.
fn above_guide(c: vec3f, point: vec2f) -> vec2f {
    let t = saturate(point.x);
    let arch = t - t * t;
    let factor = c.x + t * (c.y + t * c.z);
    let slope = (1.0 - 2.0 * t) * factor + arch * (c.y + 2.0 * t * c.z);
    return vec2f(point.y - arch * factor - slope * (point.x - t), slope);
}

// The area of the pixel's square that a ray from its centre sweeps, from the x axis to (x, y).
fn sector(x: f32, y: f32) -> f32 {
    let is_steep = abs(y) > x;
    let ratio = select(y, -x, is_steep) / select(x, y, is_steep);
    return 0.125 * ratio + select(0.0, select(-0.25, 0.25, y > 0.0), is_steep);
}

// A straight segment's edge area, and roughly its distance in pixels. The segment is where
// `height` is 0 and `u` is from 0 to 1. Each is its value at the centre, and its change with a step
// of one pixel right, and down.
fn edge_area(height: vec3f, u: vec3f) -> vec2f {
    const NEAR_ZERO = 1e-9;
    // The square's symmetries bring the line to x = gap + lean · y, with gap ≥ 0 and 0 ≤ lean ≤ 1.
    let swap = abs(height.z) > abs(height.y);
    let major = select(height.y, height.z, swap);
    let minor = select(height.z, height.y, swap);
    let inverse = 1.0 / (abs(major) + TINY);
    let gap = abs(height.x) * inverse + NEAR_ZERO;
    let lean = abs(minor) * inverse;
    // The y at which it leaves the square, and by Cramer's rule those of the segment's ends.
    let exit = saturate((0.5 * abs(major) - abs(height.x)) / (abs(minor) + TINY) + 0.5) - 0.5;
    let determinant = cross_2d(height.yz, u.yz);
    let scale = 1.0 / (select(determinant, -determinant, swap != ((height.x < 0.0) != (minor < 0.0))) + TINY);
    let start = (select(u.y, u.z, swap) * height.x - u.x * major) * scale;
    let low = min(start, start + major * scale);
    let high = max(start, start + major * scale);

    let from_y = clamp(low, -0.5, exit);
    let to_y = clamp(high, -0.5, exit);
    let area = sector(gap + lean * to_y, to_y) - sector(gap + lean * from_y, from_y) - 0.5 * gap * (to_y - from_y);
    // Beyond a sharp tip its two segments are equally near, and they disagree about the side. The one
    // whose line is farther is right, so that one is made to seem the nearer.
    let end_y = max(low, 0.0) + min(high, 0.0);
    return vec2f(area, 1.25 * max(abs(gap + lean * end_y), abs(end_y)) - 0.25 * gap);
}

struct EdgeAreas {
    // Positive for segments whose inked side faces the centre.
    area: f32,
    unsigned_area: f32,
    // Roughly how many pixels away the nearest segment is, signed in the same way.
    nearest: f32,
}

const NO_EDGE_AREAS = EdgeAreas(0.0, 0.0, 1e9);

// The component of the first lane in a set.
fn first_of(values: vec4f, lanes: vec4<bool>) -> f32 {
    return select(select(select(values.w, values.z, lanes.z), values.y, lanes.y), values.x, lanes.x);
}

// Adds the edge area of each lane whose box the pixel touches, which away from a joint is one or none.
// The pixel is measured from the triangle's first corner. A curve counts as its tangent there.
// `correction` is added to the height above the first lane.
fn add_edge_areas(before: EdgeAreas, lanes: Lanes, pixel: Pixel, correction: f32) -> EdgeAreas {
    const BITS = vec4u(1u, 2u, 4u, 8u);
    let boxed = in_boxes(lanes, pixel.centre);
    let size = abs(pixel.dx) + abs(pixel.dy);
    let reach = 0.5 * max(size.x, size.y) * (abs(lanes.along_x) + abs(lanes.along_y));
    let is_near = (abs(boxed[0]) - 0.5 < reach) & (abs(boxed[1]) - abs(lanes.bulge) < reach);
    var pending = dot(vec4u(is_near), BITS);
    if pending == 0u {
        return before;
    }
    var total = before;
    // With the test at its top, a loop would cost llvmpipe one more round.
    loop {
        let left = (vec4u(pending) & BITS) != vec4u(0u);
        let point = vec2f(first_of(boxed[0], left) + 0.5, first_of(boxed[1] + lanes.bulge, left));
        let along = vec2f(first_of(lanes.along_x, left), first_of(lanes.along_y, left));
        let guide = above_guide(vec3f(first_of(lanes.c0, left), first_of(lanes.c1, left), first_of(lanes.c2, left)), point);
        let height = guide.x + select(0.0, correction, left.x);
        let up = vec2f(-along.y, along.x) - guide.y * along;
        let found = edge_area(
            vec3f(height, dot(pixel.dx, up), dot(pixel.dy, up)),
            vec3f(point.x, dot(pixel.dx, along), dot(pixel.dy, along)),
        );
        let sided = select(-found, found, height > 0.0);
        let nearest = select(total.nearest, sided.y, found.y < abs(total.nearest));
        total = EdgeAreas(total.area + sided.x, total.unsigned_area + found.x, nearest);
        pending &= pending - 1u;
        if pending == 0u {
            break;
        }
    }
    return total;
}
