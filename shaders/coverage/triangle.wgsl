// The coverage of a pixel in a triangle of a mesh.
//
// The triangles do not overlap, so each pixel is shaded once. Its triangle's own test, that of
// Loop and Blinn (2005), says whether the pixel's centre is inked. The edge areas of the segments
// nearby then turn that answer into the coverage of the whole square.

// The address of the mesh, and the entry for the triangle's list of further segments.
var<private> triangle_mesh: u32;
var<private> triangle_list: u32;
// The first corner, from which the pixel and the lanes are measured.
var<private> triangle_origin: vec2f;
var<private> triangle_kind: u32;
// For a hull, the slack of its curve, which is in the first lane, and if that is negative its form.
var<private> hull_slack: f32;
var<private> hull_form: u32;
// How k, l, m and w of that curve change with u and with v.
var<private> klmw_by_u: vec4f;
var<private> klmw_by_v: vec4f;

// The height of the first lane's curve over the middle of its chord.
fn middle_height() -> f32 {
    return 0.25 * (lane_c0.x + 0.5 * lane_c1.x + 0.25 * lane_c2.x);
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
// k³ - lmn. Each is expanded about the curve's middle, from which `offset` is measured.
fn own_height(offset: vec2f) -> f32 {
    let at = klmw_by_u * offset.x + klmw_by_v * offset.y;
    let by_v = klmw_by_v;
    let cube = f32(hull_slack < 0.0 && hull_form == FORM_CUBIC);
    let square = 1.0 + 2.0 * cube;
    // n, and its derivative by v.
    let n = cube * vec2f(3.0 * at.x - at.y - at.z - at.w, 3.0 * by_v.x - by_v.y - by_v.z - by_v.w);
    let with_n = at.y + at.z + at.y * at.z;
    var f = vec2f(
        at.w + at.x * at.x * (square + cube * at.x) - at.y * at.z - n.x * with_n,
        by_v.w + at.x * by_v.x * (2.0 * square + 3.0 * cube * at.x)
            - (at.y * by_v.z + at.z * by_v.y) * (1.0 + n.x) - n.x * (by_v.y + by_v.z) - n.y * with_n,
    );
    if has(POLYNOMIAL) && hull_slack < 0.0 && hull_form == FORM_POLYNOMIAL {
        f = polynomial(triangle_mesh + 2u * u32(klmw_by_u.x) + 2u, offset);
    }
    return f.x / select(TINY, f.y, abs(f.y) > TINY);
}

// The lanes hold the triangle's four nearest segments.
fn triangle_coverage() -> f32 {
    // Moves the centre off any vertex that falls exactly on it, from which an edge has no direction.
    const NUDGE_PX = vec2f(0.00021, 0.00034);
    // Edge areas show which side the centre is on, unless they cancel to less than this share.
    const DECISIVE_SHARE = 0.06;
    // The most that vertices with eight bits of fraction move an edge, and a little more.
    const ROUNDING_PX = 0.0045;
    // Below this share of a pixel, the error of taking a tight curve as its tangent can flip the sign.
    const FAINT_AREA = 0.2;
    let pixel = Pixel(local_pixel[DX], local_pixel[DY], apply(local_pixel, NUDGE_PX));

    // In a hull, the first lane's implicit form corrects its guide. The guide's slack bounds the
    // correction, which shuts out a cubic's other branches.
    var correction = 0.0;
    var is_inked = triangle_kind == KIND_INSIDE;
    if triangle_kind == KIND_HULL {
        let boxed = in_boxes(pixel[CENTRE]);
        let own = vec2f(boxed[0].x + 0.5, boxed[1].x + lane_bulge.x);
        let guide_height = above_guide(vec3f(lane_c0.x, lane_c1.x, lane_c2.x), own).x;
        let slack = 4.0 * abs(hull_slack) * saturate(own.x - own.x * own.x);
        correction = clamp(own_height(own - vec2f(0.5, middle_height())) - guide_height, -slack, slack);
        is_inked = guide_height + correction > 0.0;
    }

    if may_have(CROWDED) {
        // The rest of the triangle's segments are loaded into the lanes, four at a time.
        var list = triangle_mesh + triangle_list % (1u << LIST_LENGTH_SHIFT);
        let list_end = list + (triangle_list >> LIST_LENGTH_SHIFT);
        loop {
            add_edge_areas(pixel, correction);
            if list >= list_end {
                break;
            }
            load_lanes(triangle_mesh, mesh_words(list), triangle_origin);
            correction = 0.0;
            list++;
        }
    } else {
        add_edge_areas(pixel, correction);
    }
    // The rasteriser rounds vertices, and under MSAA shades centres that are outside the triangle.
    // So beside an edge the triangle may be wrong about the centre, and the segments decide.
    // Faint areas can mislead too, at a cusp or a speck, so they count only within that rounding.
    let doubt_px = 1.25 * snapping_px + select(select(ROUNDING_PX, 1.0 / 64.0, abs(signed_areas) > FAINT_AREA), 0.8, has(MULTISAMPLED));
    if abs(nearest_edge_px) < doubt_px && unsigned_areas > 1e-4 {
        let is_decisive = abs(signed_areas) > DECISIVE_SHARE * unsigned_areas;
        is_inked = select(nearest_edge_px, signed_areas, is_decisive) > 0.0;
    }
    return saturate(f32(is_inked) - signed_areas);
}
