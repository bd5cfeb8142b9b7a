// The coverage of a stroke whose width is in pixels, by distance (Loop and Blinn 2005, section 7).
//
// The paper's f / |∇f| is the distance only to first order, which bends a wide stroke. This takes
// the same local view of the projection, and then finds the curve's nearest point.

// A piece of a stroke is a gently bent cubic. `xs` and `ys` have its other three control points, in
// ems from the first, and then the width at its start and at its end. `before` and `after` have, for
// each end that joins another piece smoothly, the joint and the stroke's direction there in the
// target's pixels. At an end with a cap the direction is zero.
fn stroke_coverage(xs: vec4f, ys: vec4f, before: vec4f, after: vec4f) -> f32 {
    const STEPS = 3;
    // Moves the pixel's centre off the axes and diagonals, along which joints often lie.
    const OFF_CENTRE = vec2f(0.5031, 0.5017);
    // The nearest point of a pixel that is beyond an end is found within this of that end.
    const AT_END_PX = 0.25;
    // The cubic is start + t(c + t(b + ta)), in pixels from this pixel's centre.
    let to_screen = inverse_jacobian(local_pixel);
    let start = to_screen * -local_pixel[CENTRE];
    let p1 = to_screen * vec2f(xs.x, ys.x);
    let p2 = to_screen * vec2f(xs.y, ys.y);
    let p3 = to_screen * vec2f(xs.z, ys.z);
    let c = 3.0 * p1;
    let b = 3.0 * p2 - 6.0 * p1;
    let a = p3 + 3.0 * (p1 - p2);

    // Newton's method starts from the best of a few points, since foreshortening can fold a piece.
    var t = saturate(-dot(start, p3) / max(dot(p3, p3), TINY));
    var nearest = start + t * (c + t * (b + t * a));
    for (var i = 0; i <= 4; i++) {
        let s = 0.25 * f32(i);
        let point = start + s * (c + s * (b + s * a));
        if dot(point, point) < dot(nearest, nearest) {
            t = s;
            nearest = point;
        }
    }
    for (var i = 0; i < STEPS; i++) {
        let velocity = c + t * (2.0 * b + 3.0 * t * a);
        let speed = dot(velocity, velocity);
        let slope = max(speed + dot(nearest, 2.0 * b + 6.0 * t * a), 0.25 * speed);
        t = saturate(t - dot(nearest, velocity) / max(slope, TINY));
        nearest = start + t * (c + t * (b + t * a));
    }
    let distance = length(nearest);
    let half_width = 0.5 * mix(xs.w, ys.w, t);
    let coverage = saturate(min(distance + 0.5, half_width) - max(distance - 0.5, -half_width));
    // Where two pieces join smoothly, each draws its own side of their common normal. Both test the
    // very same numbers, so that rounding cannot give a pixel to both or to neither.
    let centre = floor(target_pixel[CENTRE]) + OFF_CENTRE;
    let from_ends = vec2f(t, 1.0 - t) * length(p3);
    let is_before = from_ends.x < AT_END_PX && dot(centre - before.xy, before.zw) < 0.0;
    let is_after = from_ends.y < AT_END_PX && dot(centre - after.xy, after.zw) > 0.0;
    return select(coverage, 0.0, is_before || is_after);
}
