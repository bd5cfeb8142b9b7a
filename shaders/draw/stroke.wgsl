// A stroke whose width is in pixels, drawn by distance (Loop and Blinn 2005, section 7).
//
// The paper's f / |∇f| is the distance only to first order, which bends a wide stroke. This takes
// the same local view of the projection, and then finds the curve's nearest point.
//
// A piece is a gently bent cubic, in three texels of `meshes`: its four points, then its width at
// each end and whether each end has a cap. Twin: `hairline.rs`.

struct StrokeVertex {
    @builtin(position) position: vec4f,
    // The point in ems from the piece's start, and in the brush's space.
    @location(0) point: vec4f,
    @location(1) place: vec4f,
    @location(2) @interpolate(flat, either) color: vec4f,
    // The header and the brush.
    @location(3) @interpolate(flat, either) refs: vec2u,
    // The other three points, from the start.
    @location(4) @interpolate(flat, either) xs: vec3f,
    @location(5) @interpolate(flat, either) ys: vec3f,
    @location(6) @interpolate(flat, either) ends: vec4f,
}

@vertex
fn stroke_vertex(@builtin(vertex_index) vertex: u32, instance: Instance) -> StrokeVertex {
    let header = instance.refs.w;
    let to_plane = load_map(instance.refs.x);
    let to_brush = load_map(instance.refs.x + 2u);
    // On a curved surface each piece is cut into cells along its chord.
    let cells = to_brush.words.y & 0xFFFFu;
    let quad = instance.refs.y + min(vertex / 4u, instance.refs.z - 1u);
    let piece = to_plane.words.x + 3u * (quad / cells);
    let first = mesh_floats(piece);
    let last = mesh_floats(piece + 1u) - first.xyxy;
    let ends = mesh_floats(piece + 2u);
    let xs = vec3f(first.z - first.x, last.xz);
    let ys = vec3f(first.w - first.y, last.yw);

    let axes = mat2x2f(xs.z, ys.z, -ys.z, xs.z);
    let heights = (ys * xs.z - xs * ys.z) / dot(last.zw, last.zw);
    let node = quad_corner(vertex) + vec2u(quad % cells, 0u);
    var local = vec2f(f32(node.x) / f32(cells), select(lowest(heights), -lowest(-heights), node.y == 1u));
    let chord = Map(apply(to_plane, first.xy), to_plane.axes * axes, vec2u(0u));
    let outward = vec2f(node == vec2u(cells, 1u)) - vec2f(node == vec2u(0u));
    local += outward * padding(header, chord, local, vec2f(4.0), 0.5 * max(ends.x, ends.y));
    let plane = apply(chord, local);
    let clip = to_clip(header, plane);
    return StrokeVertex(
        select(NOWHERE, clip, vertex / 4u < instance.refs.z),
        vec4f(axes * local, apply(to_brush, first.xy + axes * local)),
        vec4f(plane, clip.xy),
        instance.color,
        vec2u(header, header + to_brush.words.x),
        xs, ys, ends,
    );
}

@fragment
fn stroke_fragment(in: StrokeVertex) -> @location(0) vec4f {
    const STEPS = 3;
    // The cubic is start + t(c + t(b + ta)), in pixels from this pixel's centre.
    let to_pixels = inverse_jacobian(in.point.xy);
    let start = to_pixels * -in.point.xy;
    let p1 = to_pixels * vec2f(in.xs.x, in.ys.x);
    let p2 = to_pixels * vec2f(in.xs.y, in.ys.y);
    let p3 = to_pixels * vec2f(in.xs.z, in.ys.z);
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
    let half_width = 0.5 * mix(in.ends.x, in.ends.y, t);
    let coverage = saturate(min(distance + 0.5, half_width) - max(distance - 0.5, -half_width));
    // Where two pieces join smoothly, each draws its own side of their common normal.
    let is_before = t == 0.0 && in.ends.z == 0.0 && dot(start, p1) > 0.0;
    let is_after = t == 1.0 && in.ends.w == 0.0 && dot(start + p3, p3 - p2) <= 0.0;
    let fragment = Fragment(in.color, in.place, in.position.w, in.point.zw, in.refs.x, in.refs.y);
    return shade(fragment, select(coverage, 0.0, is_before || is_after));
}
