// How the segments near a pixel change its coverage.
//
// A segment that passes through a pixel hides part of the square from its centre. In that part,
// its *edge area*, the ink is the opposite of what it is at the centre. So coverage is the centre's
// ink less the signed edge areas. That is exact for straight edges, at corners and hairlines too.

// The *lanes*: four segments, one in each component. In a segment's *chord frame* it runs from
// (0, 0) to (1, 0). These two are the triangle's first corner in that frame, from the middle of the
// box around the curve.
var<private> lane_u: vec4f;
var<private> lane_v: vec4f;
// The chord, divided by its squared length.
var<private> lane_along_x: vec4f;
var<private> lane_along_y: vec4f;
// The guide: the curve is near v = u(1 - u)(c0 + c1 u + c2 u²).
var<private> lane_c0: vec4f;
var<private> lane_c1: vec4f;
var<private> lane_c2: vec4f;
// The v of that box's middle. One of its sides is the chord.
var<private> lane_bulge: vec4f;

// A bulge is a whole number of these, so that it can pass between shaders in `SPARE_BITS`.
const BULGE_STEP = 1.0 / 1024.0;
const MAX_BULGE_STEPS = f32(1u << (SPARE_BITS - 1u)) - 1.0;

// Fills the lanes with the named segments of a mesh, and returns the slack of the first.
fn load_lanes(mesh: u32, names: vec4u, origin: vec2f) -> f32 {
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
    lane_c0 = guides[0] * used;
    lane_c1 = guides[1] * used;
    lane_c2 = guides[2] * used;
    // The guide's second factor lies between its Bernstein coefficients, and the first is at most ¼.
    let most = max(max(lane_c0, lane_c0 + 0.5 * lane_c1), lane_c0 + lane_c1 + lane_c2);
    let least = min(min(lane_c0, lane_c0 + 0.5 * lane_c1), lane_c0 + lane_c1 + lane_c2);
    let steps = ceil((0.125 * max(most, -least) + 0.5 * abs(guides[3]) * used) / BULGE_STEP);
    lane_bulge = min(steps, vec4f(MAX_BULGE_STEPS)) * select(vec4f(-BULGE_STEP), vec4f(BULGE_STEP), most > -least);
    lane_u = (x * dx + y * dy) * scale - 0.5;
    lane_v = (y * dx - x * dy) * scale - lane_bulge;
    lane_along_x = dx * scale;
    lane_along_y = dy * scale;
    return guides[3].x;
}

// The four u and the four v of a point, each from the middle of its lane's box.
fn in_boxes(point: vec2f) -> mat2x4f {
    return mat2x4f(
        lane_u + point.x * lane_along_x + point.y * lane_along_y,
        lane_v + point.y * lane_along_x - point.x * lane_along_y,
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

// The sum of the edge areas so far. Each is positive if its segment's inked side faces the centre.
var<private> signed_areas: f32;
var<private> unsigned_areas: f32;
// Roughly how many pixels away the nearest of those segments is, signed in the same way.
var<private> nearest_edge_px: f32 = 1e9;

// The component of the first lane in a set.
fn first_of(values: vec4f, lanes: vec4<bool>) -> f32 {
    return select(select(select(values.w, values.z, lanes.z), values.y, lanes.y), values.x, lanes.x);
}

// Adds the edge area of each lane whose box the pixel touches, which away from a joint is one or none.
// The pixel is measured from the triangle's first corner. A curve counts as its tangent there.
// `correction` is added to the height above the first lane.
fn add_edge_areas(pixel: Pixel, correction: f32) {
    const BITS = vec4u(1u, 2u, 4u, 8u);
    let boxed = in_boxes(pixel[CENTRE]);
    let size = abs(pixel[DX]) + abs(pixel[DY]);
    let reach = 0.5 * max(size.x, size.y) * (abs(lane_along_x) + abs(lane_along_y));
    let is_near = (abs(boxed[0]) - 0.5 < reach) & (abs(boxed[1]) - abs(lane_bulge) < reach);
    var pending = dot(vec4u(is_near), BITS);
    if pending == 0u {
        return;
    }
    // With the test at its top, a loop would cost llvmpipe one more round.
    loop {
        let left = (vec4u(pending) & BITS) != vec4u(0u);
        let point = vec2f(first_of(boxed[0], left) + 0.5, first_of(boxed[1] + lane_bulge, left));
        let along = vec2f(first_of(lane_along_x, left), first_of(lane_along_y, left));
        let guide = above_guide(vec3f(first_of(lane_c0, left), first_of(lane_c1, left), first_of(lane_c2, left)), point);
        let height = guide.x + select(0.0, correction, left.x);
        let up = vec2f(-along.y, along.x) - guide.y * along;
        let found = edge_area(
            vec3f(height, dot(pixel[DX], up), dot(pixel[DY], up)),
            vec3f(point.x, dot(pixel[DX], along), dot(pixel[DY], along)),
        );
        let sided = select(-found, found, height > 0.0);
        nearest_edge_px = select(nearest_edge_px, sided.y, found.y < abs(nearest_edge_px));
        signed_areas += sided.x;
        unsigned_areas += found.x;
        pending &= pending - 1u;
        if pending == 0u {
            break;
        }
    }
}
