// From the text plane to the screen.

// An instance's spare vertices all go to this one point, and so make no fragments. It is inside
// the view, where it needs no clipping.
const NOWHERE = vec4f(0.0, 0.0, 0.5, 1.0);

// A point of the text plane, in the space that the draw's matrix leads from. On a curved surface, it
// is placed between the four nearest nodes of the surface's grid.
fn to_model(header: u32, plane: vec2f) -> vec3f {
    if !has(CURVED) {
        return vec3f(plane, 0.0);
    }
    let grid = frame_floats(header + HEADER_GRID_FRAME);
    let cells = frame_words(header + HEADER_GRID_CELLS);
    let at = (plane - grid.xy) * grid.zw;
    let cell = clamp(floor(at), vec2f(0.0), vec2f(cells.xy - 1u));
    let t = at - cell;
    let top = cells.z + u32(cell.y) * (cells.x + 1u) + u32(cell.x);
    let bottom = top + cells.x + 1u;
    return mix(
        mix(frame_floats(top).xyz, frame_floats(top + 1u).xyz, t.x),
        mix(frame_floats(bottom).xyz, frame_floats(bottom + 1u).xyz, t.x),
        t.y,
    );
}

// The directions of the plane's x and y there, and of the normal. Differences across a whole cell
// turn smoothly from one cell to the next.
fn surface_axes(header: u32, plane: vec2f) -> mat3x3f {
    if !has(CURVED) {
        return mat3x3f(1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0);
    }
    let step = vec3f(0.5 / frame_floats(header + HEADER_GRID_FRAME).zw, 0.0);
    let x = unit(to_model(header, plane + step.xz) - to_model(header, plane - step.xz));
    let y = unit(to_model(header, plane + step.zy) - to_model(header, plane - step.zy));
    return mat3x3f(x, y, unit(cross(x, y)));
}

// The clip-space position of a point of the text plane.
fn to_clip(header: u32, plane: vec2f) -> vec4f {
    let model = to_model(header, plane);
    var base = frame_floats(header + HEADER_MATRIX_W);
    if has(CURVED) {
        base += model.z * frame_floats(header + HEADER_MATRIX_Z);
    }
    return base + model.x * frame_floats(header + HEADER_MATRIX_X) + model.y * frame_floats(header + HEADER_MATRIX_Y);
}

// A clip-space position in the target's pixels, y down, and still multiplied by w. The built-in
// position will not do for this, since it counts from the attachment's corner and not the viewport's.
fn to_pixels(header: u32, clip: vec4f) -> vec2f {
    return (clip.xy * vec2f(1.0, -1.0) + clip.w) * frame_floats(header + HEADER_VIEW).xy;
}

// Which corner of a quad a vertex is, as 0 or 1 along each axis.
fn quad_corner(vertex: u32) -> vec2u {
    return vec2u(vertex & 1u, (vertex >> 1u) & 1u);
}

// How far a corner must move along each local axis for the quad to take in every pixel within
// `beyond_px` of it.
fn padding(header: u32, to_plane: Map, local: vec2f, size: vec2f, beyond_px: f32) -> vec2f {
    let plane = apply(to_plane, local);
    let clip = to_clip(header, plane);
    let matrix = mat2x4f(frame_floats(header + HEADER_MATRIX_X), frame_floats(header + HEADER_MATRIX_Y));
    var steps = matrix * to_plane.axes;
    // The corner must stay in front of the eye.
    var most = 0.5 * clip.w / max(abs(vec2f(steps[0].w, steps[1].w)), vec2f(TINY));
    if has(CURVED) {
        let step = size / 64.0;
        steps[0] = (to_clip(header, plane + step.x * to_plane.axes[0]) - clip) / step.x;
        steps[1] = (to_clip(header, plane + step.y * to_plane.axes[1]) - clip) / step.y;
        most = size;
    }
    let scale = frame_floats(header + HEADER_VIEW).xy / clip.w;
    let a = (steps[0].xy - clip.xy * (steps[0].w / clip.w)) * scale;
    let b = (steps[1].xy - clip.xy * (steps[1].w / clip.w)) * scale;
    // Under MSAA a pixel's samples must be covered, and not just its centre.
    let radius_px = beyond_px + select(0.51, 1.0, has(MULTISAMPLED));
    let wanted = radius_px * vec2f(abs(b.x) + abs(b.y), abs(a.x) + abs(a.y)) / max(abs(cross_2d(a, b)), TINY);
    return select(vec2f(0.0), min(wanted, most), clip.w > TINY);
}

// An interpolated point at a pixel's centre, and its steps to the next pixels right and down.
// WGSL allows derivatives only outside branches, so each entry point takes them first.
struct Pixel {
    centre: vec2f,
    dx: vec2f,
    dy: vec2f,
}

fn pixel_at(point: vec2f) -> Pixel {
    return Pixel(point, dpdx(point), dpdy(point));
}

// From steps of the interpolated point to steps in pixels.
fn inverse_jacobian(pixel: Pixel) -> mat2x2f {
    let determinant = cross_2d(pixel.dx, pixel.dy);
    let scale = 1.0 / select(TINY, determinant, abs(determinant) > TINY);
    return mat2x2f(pixel.dy.y, -pixel.dx.y, -pixel.dy.x, pixel.dx.x) * scale;
}

// The same pixel, in the space that a map leads to.
fn map_pixel(map: Map, pixel: Pixel) -> Pixel {
    return Pixel(apply(map, pixel.centre), map.axes * pixel.dx, map.axes * pixel.dy);
}

// The rasteriser snaps vertices to a grid, which may be as coarse as 1/16 pixel, and interpolates
// between the snapped ones. So a point is not quite at the pixel's centre, and in a thin triangle
// its steps are far off. `on_target` is where that point truly lies in the target's pixels.
//
// This returns the way from there to the true pixel, in the steps that were interpolated.
fn snapping_error(on_target: Pixel) -> Pixel {
    // A triangle that snapping has widened by more than this has derivatives that are mostly noise.
    const MAX_WIDENING = 200.0;
    let inverse = inverse_jacobian(on_target);
    let is_sound = abs(cross_2d(on_target.dx, on_target.dy)) * MAX_WIDENING > 1.0;
    if !is_sound {
        return Pixel(vec2f(0.0), vec2f(1.0, 0.0), vec2f(0.0, 1.0));
    }
    return Pixel(inverse * (floor(on_target.centre) + 0.5 - on_target.centre), inverse[0], inverse[1]);
}

// Takes an interpolated point to the true pixel, by what `snapping_error` found.
fn unsnap(pixel: Pixel, error: Pixel) -> Pixel {
    return map_pixel(Map(pixel.centre, mat2x2f(pixel.dx, pixel.dy), vec2u(0u)), error);
}
