// The coverage of a triangle that carries the four segments nearest to it. Meshes with cubics are
// drawn so.

// The *lanes*: four segments, one in each component. These two are the triangle's first corner in each
// chord frame, from the middle of the box around the curve.
var<private> lane_u: vec4f;
var<private> lane_v: vec4f;
// The chord, divided by its squared length.
var<private> lane_along_x: vec4f;
var<private> lane_along_y: vec4f;
// The guides.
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

// The component of the first lane in a set.
fn first_of(values: vec4f, lanes: vec4<bool>) -> f32 {
    return select(select(select(values.w, values.z, lanes.z), values.y, lanes.y), values.x, lanes.x);
}

// Only the lanes whose boxes the pixel touches count, which away from a joint is one or none. The
// pixel is measured from the triangle's first corner, and a hull has its own curve in the first lane.
fn lanes_coverage() -> f32 {
    const BITS = vec4u(1u, 2u, 4u, 8u);
    let pixel = nudged_pixel();
    let boxed = in_boxes(pixel[CENTRE]);
    var is_inked = triangle_kind == KIND_INSIDE;
    var correction = 0.0;
    if triangle_kind == KIND_HULL {
        let point = vec2f(boxed[0].x + 0.5, boxed[1].x + lane_bulge.x);
        let c = vec3f(lane_c0.x, lane_c1.x, lane_c2.x);
        let height = above_guide(c, point).x;
        correction = hull_correction(point, c, height);
        is_inked = height + correction > 0.0;
    }
    let reach = half_extent(pixel) * (abs(lane_along_x) + abs(lane_along_y));
    let is_near = (abs(boxed[0]) - 0.5 < reach) & (abs(boxed[1]) - abs(lane_bulge) < reach);
    var pending = dot(vec4u(is_near), BITS);
    if pending != 0u {
        // With the test at its top, a loop would cost llvmpipe one more round.
        loop {
            let left = (vec4u(pending) & BITS) != vec4u(0u);
            let point = vec2f(first_of(boxed[0], left) + 0.5, first_of(boxed[1] + lane_bulge, left));
            let along = vec2f(first_of(lane_along_x, left), first_of(lane_along_y, left));
            let c = vec3f(first_of(lane_c0, left), first_of(lane_c1, left), first_of(lane_c2, left));
            add_edge_area(pixel, point.x, along, above_guide(c, point) + vec2f(select(0.0, correction, left.x), 0.0));
            pending &= pending - 1u;
            if pending == 0u {
                break;
            }
        }
    }
    return triangle_coverage(is_inked);
}
