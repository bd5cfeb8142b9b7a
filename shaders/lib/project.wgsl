// From the text plane to the screen.

// An instance's spare vertices all go to this one point, and so make no fragments. It is inside
// the view, where it needs no clipping.
const NOWHERE = vec4f(0.0, 0.0, 0.5, 1.0);

// A point of the text plane in the space that the draw's matrix leads from, as the last column. The
// first two are its steps for one along the plane's x and y. On a curved surface, the point is
// placed between the four nearest nodes of the surface's grid.
fn to_model(header: u32, plane: vec2f) -> mat3x3f {
    if !has(CURVED) {
        return mat3x3f(vec3f(1.0, 0.0, 0.0), vec3f(0.0, 1.0, 0.0), vec3f(plane, 0.0));
    }
    let grid = frame_floats(header + HEADER_GRID_FRAME);
    let cells = frame_words(header + HEADER_GRID_CELLS);
    let at = (plane - grid.xy) * grid.zw;
    let cell = clamp(floor(at), vec2f(0.0), vec2f(cells.xy - 1u));
    let t = at - cell;
    let first = cells.z + u32(cell.y) * (cells.x + 1u) + u32(cell.x);
    let top_left = frame_floats(first).xyz;
    let bottom_left = frame_floats(first + cells.x + 1u).xyz;
    let along_top = frame_floats(first + 1u).xyz - top_left;
    let along_bottom = frame_floats(first + cells.x + 2u).xyz - bottom_left;
    let top = top_left + t.x * along_top;
    let down = bottom_left + t.x * along_bottom - top;
    return mat3x3f(mix(along_top, along_bottom, t.y) * grid.z, down * grid.w, top + t.y * down);
}

// The directions of the plane's x and y there, and of the normal. Differences across a whole cell
// turn smoothly from one cell to the next.
fn surface_axes(header: u32, plane: vec2f) -> mat3x3f {
    if !has(CURVED) {
        return mat3x3f(1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0);
    }
    let step = vec3f(0.5 / frame_floats(header + HEADER_GRID_FRAME).zw, 0.0);
    let x = unit(to_model(header, plane + step.xz)[2] - to_model(header, plane - step.xz)[2]);
    let y = unit(to_model(header, plane + step.zy)[2] - to_model(header, plane - step.zy)[2]);
    return mat3x3f(x, y, unit(cross(x, y)));
}

// As `to_model`, in clip space.
fn to_clip(header: u32, plane: vec2f) -> mat3x4f {
    let x = frame_floats(header + HEADER_MATRIX_X);
    let y = frame_floats(header + HEADER_MATRIX_Y);
    let w = frame_floats(header + HEADER_MATRIX_W);
    if !has(CURVED) {
        return mat3x4f(x, y, w + plane.x * x + plane.y * y);
    }
    let moved = mat3x4f(x, y, frame_floats(header + HEADER_MATRIX_Z)) * to_model(header, plane);
    return mat3x4f(moved[0], moved[1], w + moved[2]);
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

// How far a quad's corner at `clip` must move along each of the quad's axes, for the quad to take in
// every pixel within `beyond_px` of it. `steps` are those axes in clip space, and `size` is the quad's.
fn padding(header: u32, clip: vec4f, steps: mat2x4f, size: vec2f, beyond_px: f32) -> vec2f {
    // The corner must stay in front of the eye, and near its surface.
    var most = 0.5 * clip.w / max(abs(vec2f(steps[0].w, steps[1].w)), vec2f(TINY));
    if has(CURVED) {
        most = min(most, size);
    }
    let scale = frame_floats(header + HEADER_VIEW).xy / clip.w;
    let a = (steps[0].xy - clip.xy * (steps[0].w / clip.w)) * scale;
    let b = (steps[1].xy - clip.xy * (steps[1].w / clip.w)) * scale;
    // Under MSAA a pixel's samples must be covered, and not just its centre.
    let radius_px = beyond_px + select(0.51, 1.0, has(MULTISAMPLED));
    let wanted = radius_px * vec2f(abs(b.x) + abs(b.y), abs(a.x) + abs(a.y)) / max(abs(cross_2d(a, b)), TINY);
    return select(vec2f(0.0), min(wanted, most), clip.w > TINY);
}
