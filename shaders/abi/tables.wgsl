// The bindings, and the layout of what the renderer writes in them.

// Three tables of 16-byte texels. They are textures because WebGL 2 has no storage buffers.
@group(0) @binding(0) var meshes: texture_2d<u32>;
@group(0) @binding(1) var records: texture_2d<u32>;
@group(0) @binding(2) var frame: texture_2d<u32>;
@group(0) @binding(3) var bilinear: sampler;
// The pages that hold the tiles.
@group(1) @binding(0) var coverage_pages: texture_2d_array<f32>;
@group(1) @binding(1) var color_pages: texture_2d_array<f32>;
// What earlier passes drew, and the caller's own texture.
@group(2) @binding(0) var text_layers: texture_2d<f32>;
@group(2) @binding(1) var glyph_layers: texture_2d<f32>;
@group(2) @binding(2) var paint_texture: texture_2d<f32>;

const TABLE_WIDTH = 2048u;
// An address in a table has at most this many bits.
const ADDRESS_BITS = 27u;

fn texel_at(address: u32) -> vec2u {
    return vec2u(address % TABLE_WIDTH, address / TABLE_WIDTH);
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

// An instance as it lies in the vertex buffer.
struct PackedInstance {
    @location(0) words: vec4u,
    @location(1) color: vec4f,
}

const COUNT_BITS = 8u;

// A few quads, or a few triangles of one mesh.
struct Instance {
    // The address of the first record.
    record: u32,
    // The first quad, cell or triangle, and how many there are.
    first: u32,
    count: u32,
    // The address of the text's header.
    header: u32,
    // Premultiplied, in the target's colour space.
    color: vec4f,
}

// Unpacks an instance, and makes its features the current ones.
fn begin_instance(packed: PackedInstance) -> Instance {
    features = packed.words.z >> COUNT_BITS;
    return Instance(packed.words.x, packed.words.y, packed.words.z % (1u << COUNT_BITS), packed.words.w, packed.color);
}

// The texels of a text's header in `frame`. `Header` in `abi/header.rs` explains each.
const HEADER_MATRIX_X = 0u;
const HEADER_MATRIX_Y = 1u;
const HEADER_MATRIX_W = 2u;
const HEADER_VIEW = 3u;
const HEADER_MATRIX_Z = 4u;
const HEADER_SCREEN_CLIP = 5u;
const HEADER_PLANE_CLIP = 6u;
const HEADER_GRID_FRAME = 7u;
const HEADER_GRID_CELLS = 8u;

// An affine map of the plane: where it takes a step along x, a step along y, and the origin.
alias Map = mat3x2f;

// A record is two maps, each with two words. The first leads to the text plane, and names a tile or
// mesh. The second leads to the brush's space, and has the brush's distance from the header and the
// number of cells across a quad.
const MAP_TEXELS = 2u;
const RECORD_TEXELS = 4u;

// A map's two texels are always in one row.
fn map_texel(address: u32, texel: u32) -> vec4u {
    return textureLoad(records, texel_at(address) + vec2u(texel, 0u), 0);
}

fn load_map(address: u32) -> Map {
    let first = bitcast<vec4f>(map_texel(address, 0u));
    return Map(first.zw, bitcast<vec2f>(map_texel(address, 1u).xy), first.xy);
}

fn map_words(address: u32) -> vec2u {
    return map_texel(address, 1u).zw;
}

// A word of a record holds two numbers of this many bits, and one of 8 bits.
const PAIR_BITS = 12u;

fn unpack_triple(word: u32) -> vec3u {
    return (vec3u(word) >> vec3u(0u, PAIR_BITS, 2u * PAIR_BITS)) % (1u << PAIR_BITS);
}

// The side of a page of coverage tiles.
const PAGE_SIDE = 1024u;
// A scalable tile's taps are at most this many texels from the pixel's centre along each axis.
const SCALABLE_REACH = 1.4;
// The most taps along each side of a pixel's footprint.
const MAX_TAPS = 6.0;
// The values 0 and 1 of a distance tile are this many texels apart.
const DISTANCE_RANGE = 24.0;

// A gradient's shape, and what lies beyond its stops.
const SHAPE_LINEAR = 0u;
const SHAPE_RADIAL = 1u;
const SHAPE_SWEEP = 2u;
const EXTEND_REPEAT = 1u;
const EXTEND_REFLECT = 2u;

// The texels of one piece of a screen stroke in `meshes`, and of one triangle of a fan in `frame`.
const PIECE_TEXELS = 5u;
const FAN_TEXELS = 5u;
