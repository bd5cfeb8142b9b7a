// Shows whether the rasteriser keeps eight bits of a vertex's place in a pixel. This is a module of
// its own, and draws three triangles in a row of four pixels.
//
// The first starts a little to the right of the first pixel's centre, and the second ends a little
// to the left of the second's. On a coarser grid both edges snap onto those centres, and the fill
// rule then takes in one of them. The third triangle covers the third centre on any grid.

@vertex
fn vertex(@builtin(vertex_index) index: u32) -> @builtin(position) vec4f {
    // This rounds to one step of eight bits, and to no step of seven.
    const GAP = 0.75 / 256.0;
    let triangle = index / 3u;
    let corner = index % 3u;
    let side = vec3f(0.5 + GAP, 1.5 - GAP, 2.25)[triangle];
    let tip = vec3f(1.0, 1.0, 3.0)[triangle];
    return vec4f(select(side, tip, corner == 2u) / 2.0 - 1.0, vec3f(-0.75, 0.75, 0.0)[corner], 0.0, 1.0);
}

@fragment
fn fragment() -> @location(0) vec4f {
    return vec4f(1.0);
}
