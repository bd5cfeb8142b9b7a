// What every pipeline shares: its data, and the way from the text plane to the screen.
//
// Each `override` is fixed when a pipeline is built, so a feature that is off costs nothing.
// Twin: `Variant` in `pipelines.rs`.

// Clips, fades or culls per pixel.
override CLIPPED: bool = false;
// Bends the text plane over a grid.
override CURVED: bool = false;
// Where the colour comes from: one of the `BRUSH_` constants.
override BRUSH: u32 = 0u;
// The tile holds colours, and not coverage.
override COLOR_TILE: bool = false;
// The tile is already filtered for its size on screen.
override PREFILTERED: bool = false;
// The target blends in linear light.
override LINEAR_TARGET: bool = false;
// Weighs coverage to look as it would if blended in sRGB.
override PERCEPTUAL: bool = false;
override MULTISAMPLED: bool = false;
// Writes only the depth of the solid parts.
override DEPTH_ONLY: bool = false;

// Three arrays of 16-byte texels. They are textures because WebGL 2 has no storage buffers.
@group(0) @binding(0) var meshes: texture_2d<u32>;
@group(0) @binding(1) var records: texture_2d<u32>;
@group(0) @binding(2) var frame: texture_2d<u32>;
@group(0) @binding(3) var bilinear: sampler;
@group(1) @binding(0) var page: texture_2d<f32>;
@group(2) @binding(0) var brush_image: texture_2d<f32>;

// Twin: `WIDTH` in `table.rs`.
fn texel_at(address: u32) -> vec2u {
    return vec2u(address & 2047u, address >> 11u);
}

fn mesh_words(address: u32) -> vec4u {
    return textureLoad(meshes, texel_at(address), 0);
}

fn mesh_floats(address: u32) -> vec4f {
    return bitcast<vec4f>(mesh_words(address));
}

fn frame_words(address: u32) -> vec4u {
    return textureLoad(frame, texel_at(address), 0);
}

fn frame_floats(address: u32) -> vec4f {
    return bitcast<vec4f>(frame_words(address));
}

// One instance: a few quads, or a few triangles of one mesh. Twin: `Chunk` in `batch.rs`.
struct Instance {
    // The first record, the first triangle or cell, how many there are, and the text's header.
    @location(0) refs: vec4u,
    // Premultiplied, in the target's colour space.
    @location(1) color: vec4f,
}

// The texels of a text's header in `frame`. Twin: `Frame::header` in `frame.rs`.
const MATRIX_X = 0u;
const MATRIX_Y = 1u;
const MATRIX_W = 2u;
// Half the target's size, the pixel size in the plane at which text has faded, and the facing.
const VIEW = 3u;
const MATRIX_Z = 4u;
const SCREEN_CLIP = 5u;
const PLANE_CLIP = 6u;
// The grid's corner and its cells per unit; then its cell counts and its address.
const GRID_FRAME = 7u;
const GRID_CELLS = 8u;

// An affine map, and two words that go with it. A record in `records` is two of these: into the
// text plane with the tile or mesh, and into the brush's space with the brush and the number of
// cells across a quad. Twin: `Record` in `records.rs`.
struct Map {
    origin: vec2f,
    axes: mat2x2f,
    words: vec2u,
}

const RECORD_TEXELS = 4u;

fn load_map(address: u32) -> Map {
    let first = bitcast<vec4f>(textureLoad(records, texel_at(address), 0));
    let second = textureLoad(records, texel_at(address + 1u), 0);
    return Map(first.xy, mat2x2f(first.zw, bitcast<vec2f>(second.xy)), second.zw);
}

fn apply(map: Map, local: vec2f) -> vec2f {
    return map.origin + map.axes * local;
}

fn to_clip(header: u32, plane: vec2f) -> vec4f {
    var model = vec3f(plane, 0.0);
    var base = frame_floats(header + MATRIX_W);
    if CURVED {
        let grid = frame_floats(header + GRID_FRAME);
        let cells = frame_words(header + GRID_CELLS);
        let at = (plane - grid.xy) * grid.zw;
        let cell = clamp(floor(at), vec2f(0.0), vec2f(cells.xy - 1u));
        let t = at - cell;
        let top = cells.z + u32(cell.y) * (cells.x + 1u) + u32(cell.x);
        let bottom = top + cells.x + 1u;
        model = mix(
            mix(frame_floats(top).xyz, frame_floats(top + 1u).xyz, t.x),
            mix(frame_floats(bottom).xyz, frame_floats(bottom + 1u).xyz, t.x),
            t.y,
        );
        base += model.z * frame_floats(header + MATRIX_Z);
    }
    return base + model.x * frame_floats(header + MATRIX_X) + model.y * frame_floats(header + MATRIX_Y);
}

// Spare vertices of a chunk all go to one point, and so make no fragments. It is inside the view,
// where it needs no clipping.
const NOWHERE = vec4f(0.0, 0.0, 0.5, 1.0);

fn cross_2d(a: vec2f, b: vec2f) -> f32 {
    return a.x * b.y - a.y * b.x;
}
