// Where the pixel being shaded is, in each space that shading may need.
//
// Fragment shaders hold their values in matrices and private variables, and never in structs: older
// Adreno drivers keep only 16 bits of a struct's members there.

// An interpolated point's steps to the next pixels right and down, and its value at the centre.
alias Pixel = Map;
const DX = 0;
const DY = 1;
const CENTRE = 2;

// In the space of the tile, mesh or stroke.
var<private> local_pixel: Pixel;
var<private> brush_pixel: Pixel;
var<private> plane_pixel: Pixel;
// In the target's pixels.
var<private> target_pixel: Pixel;
// The way from the pixel that was interpolated to the true one. See `snapping_error`.
var<private> snapping: Map;
// How far from the pixel's centre the rasteriser's own idea of it lies, in pixels.
var<private> snapping_px: f32;
// Whether snapping has turned the triangle inside out, so that it lies over its neighbours.
var<private> is_inverted: bool;
// The addresses of the text's header and of its brush.
var<private> header_address: u32;
var<private> brush_address: u32;

// WGSL allows derivatives only outside branches, so each entry point takes them first.
fn pixel_at(point: vec2f) -> Pixel {
    return Pixel(dpdx(point), dpdy(point), point);
}

// From steps of the interpolated point to steps in pixels.
fn inverse_jacobian(pixel: Pixel) -> mat2x2f {
    let determinant = cross_2d(pixel[DX], pixel[DY]);
    let scale = 1.0 / nonzero(determinant);
    return mat2x2f(pixel[DY].y, -pixel[DX].y, -pixel[DY].x, pixel[DX].x) * scale;
}

// The rasteriser snaps vertices to a grid, which may be as coarse as 1/16 pixel, and interpolates
// between the snapped ones. So a point is not quite at the pixel's centre, and in a thin triangle
// its steps are far off. `on_target` is where that point truly lies in the target's pixels.
//
// This returns the way from there to the true pixel, in the steps that were interpolated.
fn snapping_error(on_target: Pixel) -> Map {
    // A triangle that snapping has widened by more than this has derivatives that are mostly noise.
    const MAX_WIDENING = 200.0;
    if abs(cross_2d(on_target[DX], on_target[DY])) * MAX_WIDENING <= 1.0 {
        return Map(vec2f(1.0, 0.0), vec2f(0.0, 1.0), vec2f(0.0));
    }
    let inverse = inverse_jacobian(on_target);
    return Map(inverse[0], inverse[1], inverse * (floor(on_target[CENTRE]) + 0.5 - on_target[CENTRE]));
}

// Sets all of the above, and so takes every derivative. The compiler drops those that a pipeline does
// not use. `point` has the local point and what `to_pixels` gives, and `place` the point on the plane
// and in the brush. `w` is a varying, since back ends disagree about the built-in position's.
fn locate(position: vec2f, point: vec4f, w: f32, place: vec4f, addresses: vec2u) {
    local_pixel = pixel_at(point.xy);
    plane_pixel = pixel_at(place.xy);
    brush_pixel = pixel_at(place.zw);
    target_pixel = pixel_at(point.zw / w);
    header_address = addresses.x;
    brush_address = addresses.y;
    if (ALWAYS & COARSE_GRID) != 0u {
        snapping = snapping_error(target_pixel);
        local_pixel = compose(local_pixel, snapping);
        brush_pixel = compose(brush_pixel, snapping);
        plane_pixel = compose(plane_pixel, snapping);
        let centre = floor(target_pixel[CENTRE]) + 0.5;
        snapping_px = distance(centre, target_pixel[CENTRE]);
        is_inverted = cross_2d(target_pixel[DX], target_pixel[DY]) * cross_2d(dpdx(position), dpdy(position)) < 0.0;
        target_pixel = Pixel(vec2f(1.0, 0.0), vec2f(0.0, 1.0), centre);
    }
}

// The same for a shader with no varying to spare for `place`, which works it out from the record.
// The local point is measured from `origin`.
fn locate_by_record(position: vec2f, point: vec4f, w: f32, origin: vec2f, header: u32, record: u32) {
    locate(position, point, w, vec4f(0.0), vec2u(header, 0u));
    let local = Pixel(local_pixel[DX], local_pixel[DY], origin + local_pixel[CENTRE]);
    if has(CLIPPED | SHADED) {
        plane_pixel = compose(load_map(record), local);
    }
    if has(GRADIENT | TEXTURE | GLYPH_LAYER) {
        brush_pixel = compose(load_map(record + MAP_TEXELS), local);
        brush_address = header + map_words(record + MAP_TEXELS).x;
    }
}
