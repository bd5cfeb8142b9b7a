// Sums the exact area under every segment of a mesh. This serves where a pixel is so large that it
// reaches segments beyond those that its triangle lists.

// The signed area of the pixel's square to the right of four edges, from (ax, ay) to (bx, by).
fn area_beside(ax: vec4f, ay: vec4f, bx: vec4f, by: vec4f) -> f32 {
    const HALF = vec4f(0.5);
    const UPRIGHT = vec4f(1e-5);
    let from_y = clamp(ay, -HALF, HALF);
    let to_y = clamp(by, -HALF, HALF);
    let lean = (bx - ax) / select(vec4f(1.0), by - ay, from_y != to_y);
    let from_x = ax + lean * (from_y - ay);
    let to_x = bx + lean * (to_y - by);
    let low = min(from_x, to_x);
    let high = max(from_x, to_x);
    let left = clamp(low, -HALF, HALF);
    let right = clamp(high, -HALF, HALF);
    let integral = (right - left) * (0.5 - 0.5 * (left + right)) + max(min(high, -HALF) - low, vec4f(0.0));
    let width = select(0.5 - left, integral / max(high - low, UPRIGHT), high - low > UPRIGHT);
    return dot(width, to_y - from_y);
}

// The pixel is in the mesh's ems.
fn segments_coverage(mesh: u32, pixel: Pixel) -> f32 {
    // A curve takes n rounds of four edges each if it bulges by up to n² times this.
    const BULGE_PX = 0.6;
    const MAX_ROUNDS = 16.0;
    let to_screen = inverse_jacobian(pixel);
    let end_address = mesh + mesh_words(mesh).x;
    var address = mesh + MESH_HEADER_TEXELS;
    let reach = 0.5 * (length(pixel[DX]) + length(pixel[DY]));
    var round = 0;
    var area = 0.0;
    while address < end_address {
        let ends = mesh_floats(address);
        let second = mesh_floats(address + 1u);
        // A group that the pixel is clear of counts as its chord, and any other as nothing.
        let is_group = second.w >= f32(MIN_GROUP_TEXELS);
        let is_passed = is_group && distance(second.xy, pixel[CENTRE]) > second.z + reach;
        let guide = select(second, vec4f(0.0), is_group);
        let start = to_screen * (ends.xy - pixel[CENTRE]);
        let end = to_screen * (ends.zw - pixel[CENTRE]);
        let up = to_screen * vec2f(ends.y - ends.w, ends.z - ends.x);
        let bulge = 0.25 * abs(guide.x + 0.5 * guide.y + 0.25 * guide.z) * length(up);
        // The count is bounded as an integer, so that the loop ends even on a NaN.
        let rounds = clamp(i32(min(sqrt(bulge / BULGE_PX), MAX_ROUNDS - 1.0)) + 1, 1, i32(MAX_ROUNDS));
        let step = 0.25 / f32(rounds);
        let a = (4.0 * f32(round) + vec4f(0.0, 1.0, 2.0, 3.0)) * step;
        let b = a + step;
        // Chords cut off a share of step² of the curve's bulge, and this puts it back.
        let c = guide.xyz / (1.0 - step * step);
        let height_a = (a - a * a) * (c.x + a * (c.y + a * c.z));
        let height_b = (b - b * b) * (c.x + b * (c.y + b * c.z));
        area += f32(is_passed == is_group) * area_beside(
            start.x * (1.0 - a) + end.x * a + up.x * height_a, start.y * (1.0 - a) + end.y * a + up.y * height_a,
            start.x * (1.0 - b) + end.x * b + up.x * height_b, start.y * (1.0 - b) + end.y * b + up.y * height_b,
        );
        let is_last = round + 1 >= rounds;
        round = select(round + 1, 0, is_last);
        let implicit_texels = select(2u, 6u, form_of(guide.w) == FORM_POLYNOMIAL);
        let own_texels = select(2u + select(0u, implicit_texels, (guide.w < 0.0)), u32(second.w), is_passed);
        address += select(0u, own_texels, is_last);
    }
    return saturate(abs(area));
}
