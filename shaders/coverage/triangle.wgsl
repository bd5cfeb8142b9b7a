// The coverage of a pixel in a triangle of a mesh.
//
// The triangles do not overlap, so each pixel is shaded once. Its triangle's own test, that of
// Loop and Blinn (2005), says whether the pixel's centre is inked. The edge areas of the segments
// nearby then turn that answer into the coverage of the whole square.

// The address of the mesh.
var<private> triangle_mesh: u32;
var<private> triangle_kind: u32;
// For a hull, the slack of its curve, and if that is negative its form.
var<private> hull_slack: f32;
var<private> hull_form: u32;
// How k, l, m and w of that curve change with u and with v.
var<private> klmw_by_u: vec4f;
var<private> klmw_by_v: vec4f;

// The height of a guide over the middle of its chord.
fn middle_height(c: vec3f) -> f32 {
    return 0.25 * (c.x + 0.5 * c.y + 0.25 * c.z);
}

// What a hull needs of its own curve: how k, l, m and w change with u and with v. `guide` is the
// curve's second texel, and `name` its name.
fn load_klmw(mesh: u32, name: u32, guide: vec4f) -> mat2x4f {
    var klmw: mat2x4f;
    if has(CUBIC) && guide.w < 0.0 {
        klmw = mat2x4f(mesh_floats(mesh + 2u * name + 2u), mesh_floats(mesh + 2u * name + 3u));
        if has(POLYNOMIAL) && form_of(guide.w) == FORM_POLYNOMIAL {
            klmw[0].x = f32(name);
        }
    } else if guide.w > 0.0 {
        // A quadratic's coordinates are (0, 0), (1/2, 0) and (1, 1) at its start, apex and end.
        // The apex is where the guide's end tangents meet.
        let rise = guide.x;
        let fall = rise + guide.y + guide.z;
        let by_v = vec2f(0.5 / fall - 0.5 / rise, -1.0 / rise);
        let at_middle = 0.5 + by_v.x * middle_height(guide.xyz);
        klmw = mat2x4f(1.0, 0.0, 0.0, 2.0 * at_middle - 1.0, by_v.x, 0.0, 0.0, 2.0 * at_middle * by_v.x - by_v.y);
    }
    return klmw;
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
    if !may_have(CUBIC) {
        return (at.w + at.x * at.x) / nonzero(by_v.w + 2.0 * at.x * by_v.x);
    }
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
    return f.x / nonzero(f.y);
}

// The local pixel, moved off any vertex that falls exactly on its centre. From there an edge would
// have no direction.
fn nudged_pixel() -> Pixel {
    const NUDGE_PX = vec2f(0.00021, 0.00034);
    return Pixel(local_pixel[DX], local_pixel[DY], apply(local_pixel, NUDGE_PX));
}

// Half the longer side of the box around a pixel.
fn half_extent(pixel: Pixel) -> f32 {
    let size = abs(pixel[DX]) + abs(pixel[DY]);
    return 0.5 * max(size.x, size.y);
}

// What a hull's implicit form adds to a point's height above its guide `c`. The guide's slack bounds
// that, which shuts out a cubic's other branches.
fn hull_correction(point: vec2f, c: vec3f, guide_height: f32) -> f32 {
    let slack = 4.0 * abs(hull_slack) * saturate(point.x - point.x * point.x);
    return clamp(own_height(point - vec2f(0.5, middle_height(c))) - guide_height, -slack, slack);
}

// The coverage, from the triangle's own test of the centre and the edge areas that have been added.
fn triangle_coverage(is_centre_inked: bool) -> f32 {
    // Edge areas show which side the centre is on, unless they cancel to less than this share.
    const DECISIVE_SHARE = 0.06;
    // The most that vertices with eight bits of fraction move an edge, and a little more.
    const ROUNDING_PX = 0.0045;
    // Below this share of a pixel, the error of taking a tight curve as its tangent can flip the sign.
    const FAINT_AREA = 0.2;
    var is_inked = is_centre_inked;
    // The rasteriser rounds vertices, and under MSAA shades centres that are outside the triangle.
    // So beside an edge the triangle may be wrong about the centre, and the segments decide.
    // Faint areas can mislead too, at a cusp or a speck, so they count only within that rounding.
    let doubt_px = 1.25 * snapping_px + select(select(ROUNDING_PX, 1.0 / 64.0, abs(signed_areas) > FAINT_AREA), 0.8, has(MULTISAMPLED));
    if abs(nearest_edge_px) < doubt_px && unsigned_areas > 1e-4 {
        let is_decisive = abs(signed_areas) > DECISIVE_SHARE * unsigned_areas;
        // Where they do not, the triangle settles it if they and the nearest edge disagree.
        if is_decisive || (signed_areas > 0.0) == (nearest_edge_px > 0.0) {
            is_inked = signed_areas > 0.0;
        }
    }
    return saturate(f32(is_inked) - signed_areas) * f32(!is_inverted);
}
