// The bits of a packed mesh. `pack/` in the mesh crate has the whole layout, and its `abi.rs`
// explains each of these.

const NAME_BITS = 17u;
const CORNER_HIGH_BITS = 3u;
const KIND_SHIFT = 26u;
const KIND_INSIDE = 1u;
const KIND_HULL = 2u;
const LIST_LENGTH_SHIFT = 22u;
const FORM_MASK = 3u;
const FORM_CUBIC = 0u;
const FORM_POLYNOMIAL = 2u;
const MIN_GROUP_TEXELS = 6u;
const NORMAL_BITS = 10u;

// The implicit form of a curve whose slack is negative. One with a positive slack is a quadratic.
fn form_of(slack: f32) -> u32 {
    return bitcast<u32>(slack) & FORM_MASK;
}

// One corner of the triangle that `words` describes. `points` is the address of the mesh's points.
fn load_point(points: u32, words: vec4u, corner: u32) -> vec2f {
    let high = (words.w >> (NAME_BITS + CORNER_HIGH_BITS * corner)) % (1u << CORNER_HIGH_BITS);
    let index = (words[corner] >> NAME_BITS) | (high << (32u - NAME_BITS));
    let pair = mesh_floats(points + index / 2u);
    return select(pair.xy, pair.zw, index % 2u == 1u);
}

// The normal of a solid's vertex. Each of its three fields has zero in the middle of its range.
fn unpack_normal(word: u32) -> vec3f {
    const ZERO = f32(1u << (NORMAL_BITS - 1u));
    let fields = (vec3u(word) >> vec3u(0u, NORMAL_BITS, 2u * NORMAL_BITS)) % (1u << NORMAL_BITS);
    return (vec3f(fields) - ZERO) / (ZERO - 1.0);
}
