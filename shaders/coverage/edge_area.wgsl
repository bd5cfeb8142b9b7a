// How the segments near a pixel change its coverage.
//
// A segment that passes through a pixel hides part of the square from its centre. In that part,
// its *edge area*, the ink is the opposite of what it is at the centre. So coverage is the centre's
// ink less the signed edge areas. That is exact for straight edges, at corners and hairlines too.

// In a segment's *chord frame* it runs from (0, 0) to (1, 0). Its *guide* has three coefficients:
// the curve is near v = u(1 - u)(c0 + c1 u + c2 u²).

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

// Adds a segment's edge area. `u` is the centre's in its chord frame, `along` its chord divided by that
// chord's squared length, and `guide` as `above_guide` gives it. A curve counts as its tangent there.
fn add_edge_area(pixel: Pixel, u: f32, along: vec2f, guide: vec2f) {
    let height = guide.x;
    let up = vec2f(-along.y, along.x) - guide.y * along;
    let found = edge_area(
        vec3f(height, dot(pixel[DX], up), dot(pixel[DY], up)),
        vec3f(u, dot(pixel[DX], along), dot(pixel[DY], along)),
    );
    let sided = select(-found, found, height > 0.0);
    nearest_edge_px = select(nearest_edge_px, sided.y, found.y < abs(nearest_edge_px));
    signed_areas += sided.x;
    unsigned_areas += found.x;
}
