// Draws a glyph's triangles. The layout of a mesh is in `pack.rs` of the mesh crate.
//
// The triangles do not overlap, so each pixel is shaded once. Its triangle's own test, that of
// Loop and Blinn (2005), says whether the pixel's centre is inked. Each segment that passes through
// the pixel then hides part of the square from that centre, and in that *shadow* the answer is the
// opposite. The signed areas of the shadows turn the centre's answer into the square's coverage.
// That is exact for straight edges, at corners and hairlines too.

// Loops over the segments beyond a triangle's nearest four.
override CROWDED: bool = false;
// Can evaluate quartics and quintics.
override POLYNOMIAL: bool = false;

// The form of a curve whose slack is negative. One with a positive slack is a quadratic.
const FORM_CUBIC = 0u;
const FORM_POLYNOMIAL = 2u;

fn form_of(slack: f32) -> u32 {
    return bitcast<u32>(slack) & 3u;
}

// Four segments, one in each component.
struct Lanes {
    // The start, relative to the triangle's first corner.
    x: vec4f,
    y: vec4f,
    // The chord, divided by its squared length.
    along_x: vec4f,
    along_y: vec4f,
    // The guide: in the chord's frame the curve is near v = u(1 - u)(c0 + c1 u + c2 u²).
    c0: vec4f,
    c1: vec4f,
    c2: vec4f,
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
    let scale = 1.0 / (dx * dx + dy * dy);
    return Lanes(
        select(vec4f(0.0), ends[0] - origin.x, is_used),
        select(vec4f(FAR), ends[1] - origin.y, is_used),
        dx * scale, dy * scale, guides[0] * used, guides[1] * used, guides[2] * used, guides[3],
    );
}

// The height of the first lane's curve over the middle of its chord.
fn middle_height(lanes: Lanes) -> f32 {
    return 0.25 * (lanes.c0.x + 0.5 * lanes.c1.x + 0.25 * lanes.c2.x);
}

struct MeshVertex {
    @builtin(position) position: vec4f,
    // The point relative to the triangle's first corner, and in the brush's space.
    @location(0) point: vec4f,
    @location(1) place: vec4f,
    @location(2) @interpolate(flat, either) color: vec4f,
    // The header, the brush, the mesh and the triangle's list.
    @location(3) @interpolate(flat, either) refs: vec4u,
    // The first corner; 0 outside, 1 inside or 2 in a hull; and that curve's slack.
    @location(4) @interpolate(flat, either) triangle: vec4f,
    // How k, l, m and w of the hull's curve change with u and with v.
    @location(5) @interpolate(flat, either) klmw_by_u: vec4f,
    @location(6) @interpolate(flat, either) klmw_by_v: vec4f,
    @location(7) @interpolate(flat, either) x: vec4f,
    @location(8) @interpolate(flat, either) y: vec4f,
    @location(9) @interpolate(flat, either) along_x: vec4f,
    @location(10) @interpolate(flat, either) along_y: vec4f,
    @location(11) @interpolate(flat, either) c0: vec4f,
    @location(12) @interpolate(flat, either) c1: vec4f,
    @location(13) @interpolate(flat, either) c2: vec4f,
}

fn load_point(points: u32, words: vec4u, corner: u32) -> vec2f {
    let index = (words[corner] >> 17u) | (((words.w >> (17u + 3u * corner)) & 7u) << 15u);
    let pair = mesh_floats(points + index / 2u);
    return select(pair.xy, pair.zw, index % 2u == 1u);
}

@vertex
fn mesh_vertex(@builtin(vertex_index) vertex: u32, chunk: Chunk) -> MeshVertex {
    let header = chunk.refs.w;
    let to_plane = load_map(chunk.refs.x);
    let mesh = to_plane.words.x;
    // Where the segments, points, lists and triangles are.
    let parts = mesh + mesh_words(mesh);
    let index = chunk.refs.y + min(vertex / 3u, chunk.refs.z - 1u);
    let words = mesh_words(parts.w + index);
    let names = words & vec4u(0x1FFFFu);
    let local = load_point(parts.y, words, vertex % 3u);
    let origin = load_point(parts.y, words, 0u);
    let lanes = load_lanes(mesh, names, origin);
    let plane = apply(to_plane, local);
    let clip = to_clip(header, plane);

    var out: MeshVertex;
    out.position = select(NOWHERE, clip, vertex / 3u < chunk.refs.z);
    out.point = vec4f(local - origin, 0.0, 0.0);
    out.place = vec4f(plane, clip.xy);
    out.color = chunk.color;
    out.refs = vec4u(header, 0u, mesh, 0u);
    if BRUSH != BRUSH_SOLID {
        let to_brush = load_map(chunk.refs.x + 2u);
        out.point = vec4f(local - origin, apply(to_brush, local));
        out.refs.y = header + to_brush.words.x;
    }
    if CROWDED {
        out.refs.w = mesh_words(parts.z + index / 4u)[index % 4u];
    }
    let kind = words.w >> 26u;
    out.triangle = vec4f(origin, f32(kind), select(0.0, lanes.slack.x, kind == 2u));
    if out.triangle.w < 0.0 {
        out.klmw_by_u = mesh_floats(mesh + 2u * names.x + 2u);
        out.klmw_by_v = mesh_floats(mesh + 2u * names.x + 3u);
        if POLYNOMIAL && form_of(out.triangle.w) == FORM_POLYNOMIAL {
            out.klmw_by_u.x = f32(names.x);
        }
    } else if out.triangle.w > 0.0 {
        // A quadratic's coordinates are (0, 0), (1/2, 0) and (1, 1) at its start, apex and end.
        // The apex is where the guide's end tangents meet.
        let rise = lanes.c0.x;
        let fall = rise + lanes.c1.x + lanes.c2.x;
        let by_v = vec2f(0.5 / fall - 0.5 / rise, -1.0 / rise);
        let at_middle = 0.5 + by_v.x * middle_height(lanes);
        out.klmw_by_u = vec4f(1.0, 0.0, 0.0, 2.0 * at_middle - 1.0);
        out.klmw_by_v = vec4f(by_v.x, 0.0, 0.0, 2.0 * at_middle * by_v.x - by_v.y);
    }
    out.x = lanes.x;
    out.y = lanes.y;
    out.along_x = lanes.along_x;
    out.along_y = lanes.along_y;
    out.c0 = lanes.c0;
    out.c1 = lanes.c1;
    out.c2 = lanes.c2;
    return out;
}

// A pixel in the chord frames of four segments, with each segment taken as its tangent there.
struct Sighting {
    u: vec4f,
    v: vec4f,
    // How far the centre is above the curve, where the ink is.
    height: vec4f,
    // The change of each for a step of one pixel right, and down.
    u_dx: vec4f,
    u_dy: vec4f,
    height_dx: vec4f,
    height_dy: vec4f,
}

fn sight(lanes: Lanes, point: vec2f, dx: vec2f, dy: vec2f) -> Sighting {
    let x = point.x - lanes.x;
    let y = point.y - lanes.y;
    let u = x * lanes.along_x + y * lanes.along_y;
    let v = y * lanes.along_x - x * lanes.along_y;
    let t = saturate(u);
    let arch = t - t * t;
    let factor = lanes.c0 + t * (lanes.c1 + t * lanes.c2);
    let slope = (1.0 - 2.0 * t) * factor + arch * (lanes.c1 + 2.0 * t * lanes.c2);
    let up_x = -lanes.along_y - slope * lanes.along_x;
    let up_y = lanes.along_x - slope * lanes.along_y;
    return Sighting(
        u, v, v - arch * factor - slope * (u - t),
        dx.x * lanes.along_x + dx.y * lanes.along_y, dy.x * lanes.along_x + dy.y * lanes.along_y,
        dx.x * up_x + dx.y * up_y, dy.x * up_x + dy.y * up_y,
    );
}

// A quartic's or quintic's f and its derivative by v, from the curve's middle.
fn polynomial(address: u32, at: vec2f) -> vec2f {
    let a = mesh_floats(address);
    let b = mesh_floats(address + 1u);
    let c = mesh_floats(address + 2u);
    let d = mesh_floats(address + 3u);
    let e = mesh_floats(address + 4u);
    let x = vec4f(1.0, at.x, at.x * at.x, at.x * at.x * at.x);
    let x4 = x.z * x.z;
    // What multiplies v, v², v³ and v⁴.
    let rows = vec4f(dot(vec4f(b.zw, c.xy), x) + c.z * x4, dot(vec4f(c.w, d.xyz), x), dot(vec3f(d.w, e.xy), x.xyz), dot(e.zw, x.xy));
    let top = mesh_floats(address + 5u).x * at.y;
    return vec2f(
        dot(a, x) + x4 * dot(b.xy, x.xy) + at.y * (rows.x + at.y * (rows.y + at.y * (rows.z + at.y * (rows.w + top)))),
        rows.x + at.y * (2.0 * rows.y + at.y * (3.0 * rows.z + at.y * (4.0 * rows.w + 5.0 * top))),
    );
}

// The height above the hull's own curve, by a Newton step on its implicit form: u² - v, k² - lm or
// k³ - lmn, each expanded about the curve's middle. The guide's slack bounds the result, which
// shuts out a cubic's other branches. Twin: `Implicit::eval` in the mesh crate.
fn own_height(in: MeshVertex, lanes: Lanes, seen: Sighting) -> f32 {
    let offset = vec2f(seen.u.x - 0.5, seen.v.x - middle_height(lanes));
    let at = in.klmw_by_u * offset.x + in.klmw_by_v * offset.y;
    let by_v = in.klmw_by_v;
    let cube = f32(in.triangle.w < 0.0 && form_of(in.triangle.w) == FORM_CUBIC);
    let square = 1.0 + 2.0 * cube;
    // n, and its derivative by v.
    let n = cube * vec2f(3.0 * at.x - at.y - at.z - at.w, 3.0 * by_v.x - by_v.y - by_v.z - by_v.w);
    let with_n = at.y + at.z + at.y * at.z;
    var f = vec2f(
        at.w + at.x * at.x * (square + cube * at.x) - at.y * at.z - n.x * with_n,
        by_v.w + at.x * by_v.x * (2.0 * square + 3.0 * cube * at.x)
            - (at.y * by_v.z + at.z * by_v.y) * (1.0 + n.x) - n.x * (by_v.y + by_v.z) - n.y * with_n,
    );
    if POLYNOMIAL && in.triangle.w < 0.0 && form_of(in.triangle.w) == FORM_POLYNOMIAL {
        f = polynomial(in.refs.z + 2u * u32(in.klmw_by_u.x) + 2u, offset);
    }
    let slack = 4.0 * abs(in.triangle.w) * max(seen.u.x - seen.u.x * seen.u.x, 0.0);
    return clamp(f.x / select(TINY, f.y, abs(f.y) > TINY), seen.height.x - slack, seen.height.x + slack);
}

// The area of the pixel's square that a ray from its centre sweeps, from the x axis to (x, y).
fn sector(x: vec4f, y: vec4f) -> vec4f {
    let is_steep = abs(y) > x;
    let ratio = select(y, -x, is_steep) / select(x, y, is_steep);
    return 0.125 * ratio + select(vec4f(0.0), select(vec4f(-0.25), vec4f(0.25), y > vec4f(0.0)), is_steep);
}

struct Shadows {
    // Positive for segments whose inked side faces the centre.
    area: f32,
    unsigned_area: f32,
    // Roughly how many pixels away the nearest segment is whose inked side, and whose other side,
    // faces the centre.
    nearest: vec2f,
}

fn shadows(seen: Sighting) -> Shadows {
    const NEAR_ZERO = vec4f(1e-9);
    const FAR = vec4f(1e9);
    // The square's symmetries bring each line to x = gap + lean · y, with gap ≥ 0 and 0 ≤ lean ≤ 1.
    let swap = abs(seen.height_dy) > abs(seen.height_dx);
    let major = select(seen.height_dx, seen.height_dy, swap);
    let inverse = -1.0 / select(vec4f(TINY), major, abs(major) > vec4f(TINY));
    let signed_gap = seen.height * inverse;
    let signed_lean = select(seen.height_dy, seen.height_dx, swap) * inverse;
    let u_by_x = select(seen.u_dx, seen.u_dy, swap);
    let u_by_y = select(seen.u_dy, seen.u_dx, swap) + u_by_x * signed_lean;
    let flipped = select(u_by_y, -u_by_y, (signed_gap < vec4f(0.0)) != (signed_lean < vec4f(0.0)));
    let gap = max(abs(signed_gap), NEAR_ZERO);
    let lean = max(abs(signed_lean), NEAR_ZERO);

    // The segment is the part of the line with u from 0 to 1.
    let length_y = 1.0 / select(vec4f(TINY), flipped, abs(flipped) > vec4f(TINY));
    let u = seen.u + u_by_x * signed_gap;
    let start = -u * length_y;
    let end = (1.0 - u) * length_y;
    let low = min(start, end);
    let high = max(start, end);
    let exit = clamp((0.5 - gap) / lean, vec4f(-0.5), vec4f(0.5));
    let from_y = clamp(low, vec4f(-0.5), exit);
    let to_y = clamp(high, vec4f(-0.5), exit);
    let area = sector(gap + lean * to_y, to_y) - sector(gap + lean * from_y, from_y) - 0.5 * gap * (to_y - from_y);

    let is_inked = seen.height > vec4f(0.0);
    let distance = gap + max(max(low, -high), vec4f(0.0));
    let inked = select(FAR, distance, is_inked);
    let bare = select(distance, FAR, is_inked);
    let nearest = min(vec4f(inked.xy, bare.xy), vec4f(inked.zw, bare.zw));
    return Shadows(dot(select(-area, area, is_inked), vec4f(1.0)), dot(area, vec4f(1.0)), min(nearest.xz, nearest.yw));
}

@fragment
fn mesh_fragment(in: MeshVertex) -> @location(0) vec4f {
    // Moves the centre off any vertex that falls exactly on it, where shadows have no direction.
    const NUDGE_PX = vec2f(0.00021, 0.00034);
    // Shadows show which side the centre is on, unless they cancel to less than this share.
    const DECISIVE_SHARE = 0.06;
    let dx = dpdx(in.point.xy);
    let dy = dpdy(in.point.xy);
    let point = in.point.xy + NUDGE_PX.x * dx + NUDGE_PX.y * dy;
    let lanes = Lanes(in.x, in.y, in.along_x, in.along_y, in.c0, in.c1, in.c2, vec4f(0.0));
    var seen = sight(lanes, point, dx, dy);
    seen.height.x = own_height(in, lanes, seen);
    var total = shadows(seen);
    if CROWDED {
        let list = in.refs.z + (in.refs.w & 0x3FFFFFu);
        for (var i = 0u; i < (in.refs.w >> 22u); i++) {
            let more = shadows(sight(load_lanes(in.refs.z, mesh_words(list + i), in.triangle.xy), point, dx, dy));
            total = Shadows(total.area + more.area, total.unsigned_area + more.unsigned_area, min(total.nearest, more.nearest));
        }
    }
    // The rasteriser rounds vertices, and under MSAA shades centres that are outside the triangle.
    // So beside an edge the triangle may be wrong about the centre, and the segments decide.
    let doubt_px = select(1.0 / 64.0, 0.8, MULTISAMPLED);
    var is_inked = select(in.triangle.z == 1.0, seen.height.x > 0.0, in.triangle.z == 2.0);
    if min(total.nearest.x, total.nearest.y) < doubt_px && total.unsigned_area > 1e-4 {
        let is_decisive = abs(total.area) > DECISIVE_SHARE * total.unsigned_area;
        is_inked = select((total.nearest.x < total.nearest.y), (total.area > 0.0), is_decisive);
    }
    let fragment = Fragment(in.color, in.place, in.position.w, in.point.zw, in.refs.x, in.refs.y);
    return shade(fragment, saturate(f32(is_inked) - total.area));
}
