// Draws a glyph's triangles. The layout of a mesh is in `pack.rs` of the mesh crate.
//
// The triangles do not overlap, so each pixel is shaded once. Its triangle's own test, that of
// Loop and Blinn (2005), says whether the pixel's centre is inked. `shadows.wgsl` then turns that
// answer into the coverage of the whole square.

// Loads the segments beyond a triangle's nearest four.
override CROWDED: bool = false;
// Can evaluate quartics and quintics.
override POLYNOMIAL: bool = false;

// The form of a curve whose slack is negative. One with a positive slack is a quadratic.
const FORM_CUBIC = 0u;
const FORM_POLYNOMIAL = 2u;

fn form_of(slack: f32) -> u32 {
    return bitcast<u32>(slack) & 3u;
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
    @location(7) @interpolate(flat, either) u: vec4f,
    @location(8) @interpolate(flat, either) v: vec4f,
    @location(9) @interpolate(flat, either) along_x: vec4f,
    @location(10) @interpolate(flat, either) along_y: vec4f,
    @location(11) @interpolate(flat, either) c0: vec4f,
    @location(12) @interpolate(flat, either) c1: vec4f,
    @location(13) @interpolate(flat, either) c2: vec4f,
    @location(14) @interpolate(flat, either) bulge: vec4f,
}

fn load_point(points: u32, words: vec4u, corner: u32) -> vec2f {
    let index = (words[corner] >> 17u) | (((words.w >> (17u + 3u * corner)) & 7u) << 15u);
    let pair = mesh_floats(points + index / 2u);
    return select(pair.xy, pair.zw, index % 2u == 1u);
}

@vertex
fn mesh_vertex(@builtin(vertex_index) vertex: u32, instance: Instance) -> MeshVertex {
    let header = instance.refs.w;
    let to_plane = load_map(instance.refs.x);
    let mesh = to_plane.words.x;
    // Where the segments, points, lists and triangles are.
    let parts = mesh + mesh_words(mesh);
    let index = instance.refs.y + min(vertex / 3u, instance.refs.z - 1u);
    let words = mesh_words(parts.w + index);
    let names = words & vec4u(0x1FFFFu);
    let local = load_point(parts.y, words, vertex % 3u);
    let origin = load_point(parts.y, words, 0u);
    let lanes = load_lanes(mesh, names, origin);
    let plane = apply(to_plane, local);
    let clip = to_clip(header, plane);

    var out: MeshVertex;
    out.position = select(NOWHERE, clip, vertex / 3u < instance.refs.z);
    out.point = vec4f(local - origin, 0.0, 0.0);
    out.place = vec4f(plane, clip.xy);
    out.color = instance.color;
    out.refs = vec4u(header, 0u, mesh, 0u);
    if BRUSH != BRUSH_SOLID {
        let to_brush = load_map(instance.refs.x + 2u);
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
    out.u = lanes.u;
    out.v = lanes.v;
    out.bulge = lanes.bulge;
    out.along_x = lanes.along_x;
    out.along_y = lanes.along_y;
    out.c0 = lanes.c0;
    out.c1 = lanes.c1;
    out.c2 = lanes.c2;
    return out;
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
// k³ - lmn. Each is expanded about the curve's middle, from which `offset` is measured. Twin:
// `Implicit::eval` in the mesh crate.
fn own_height(in: MeshVertex, offset: vec2f) -> f32 {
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
    return f.x / select(TINY, f.y, abs(f.y) > TINY);
}

@fragment
fn mesh_fragment(in: MeshVertex) -> @location(0) vec4f {
    // Moves the centre off any vertex that falls exactly on it, where shadows have no direction.
    const NUDGE_PX = vec2f(0.00021, 0.00034);
    // Shadows show which side the centre is on, unless they cancel to less than this share.
    const DECISIVE_SHARE = 0.06;
    // The most that vertices with eight bits of fraction move an edge, and a little more.
    const ROUNDING_PX = 0.0045;
    // Below this share of a pixel, the error of taking a tight curve as its tangent can flip the sign.
    const FAINT_AREA = 0.2;
    let dx = dpdx(in.point.xy);
    let dy = dpdy(in.point.xy);
    let pixel = Pixel(in.point.xy + NUDGE_PX.x * dx + NUDGE_PX.y * dy, dx, dy);
    let lanes = Lanes(in.u, in.v, in.along_x, in.along_y, in.c0, in.c1, in.c2, in.bulge, vec4f(0.0));

    // In a hull, the first lane's implicit form corrects its guide. The guide's slack bounds the
    // correction, which shuts out a cubic's other branches.
    let boxed = in_boxes(lanes, pixel.centre);
    let own = vec2f(boxed[0].x + 0.5, boxed[1].x + lanes.bulge.x);
    let guide_height = above_guide(vec3f(lanes.c0.x, lanes.c1.x, lanes.c2.x), own).x;
    let slack = 4.0 * abs(in.triangle.w) * saturate(own.x - own.x * own.x);
    let correction = clamp(own_height(in, own - vec2f(0.5, middle_height(lanes))) - guide_height, -slack, slack);

    var total = add_edge_areas(NO_EDGE_AREAS, lanes, pixel, correction);
    if CROWDED {
        let list = in.refs.z + (in.refs.w & 0x3FFFFFu);
        for (var i = 0u; i < (in.refs.w >> 22u); i++) {
            total = add_edge_areas(total, load_lanes(in.refs.z, mesh_words(list + i), in.triangle.xy), pixel, 0.0);
        }
    }
    // The rasteriser rounds vertices, and under MSAA shades centres that are outside the triangle.
    // So beside an edge the triangle may be wrong about the centre, and the segments decide.
    // Faint shadows can mislead too, at a cusp or a speck, so they count only within that rounding.
    let doubt_px = select(select(ROUNDING_PX, 1.0 / 64.0, abs(total.area) > FAINT_AREA), 0.8, MULTISAMPLED);
    var is_inked = select(in.triangle.z == 1.0, guide_height + correction > 0.0, in.triangle.z == 2.0);
    if abs(total.nearest) < doubt_px && total.unsigned_area > 1e-4 {
        let is_decisive = abs(total.area) > DECISIVE_SHARE * total.unsigned_area;
        is_inked = select(total.nearest, total.area, is_decisive) > 0.0;
    }
    let fragment = Fragment(in.color, in.place, in.position.w, in.point.zw, in.refs.x, in.refs.y);
    return shade(fragment, saturate(f32(is_inked) - total.area));
}
