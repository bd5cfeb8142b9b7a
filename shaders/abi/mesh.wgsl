// The bits of a packed mesh. `pack/` in the mesh crate has the whole layout, and its `abi.rs`
// explains each of these.

const NAME_BITS = 17u;
const CORNER_HIGH_BITS = 3u;
const KIND_SHIFT = 26u;
const KIND_INSIDE = 1u;
const KIND_HULL = 2u;
const JOINT_FLAGS_SHIFT = 27u;
const MESH_HEADER_TEXELS = 2u;
const JOINT_FIRST_IS_CONVEX = 1u;
const JOINT_SECOND_IS_CONVEX = 2u;
const JOINT_IS_REFLEX = 4u;
const JOINT_TAKES_TURNS = 8u;
const FORM_MASK = 3u;
const FORM_CUBIC = 0u;
const FORM_POLYNOMIAL = 2u;
const MIN_GROUP_TEXELS = 6u;
const NORMAL_BITS = 10u;

// The implicit form of a curve whose slack is negative. One with a positive slack is a quadratic.
fn form_of(slack: f32) -> u32 {
    return bitcast<u32>(slack) & FORM_MASK;
}

fn kind_of(words: vec4u) -> u32 {
    return words.w >> KIND_SHIFT;
}

// The names of a triangle's first four segments, in a mesh with lanes.
fn names_of(words: vec4u) -> vec4u {
    return words & vec4u((1u << NAME_BITS) - 1u);
}

// The name of its first segment in any mesh. For a hull, that is its own curve.
fn own_name(words: vec4u) -> u32 {
    return select(names_of(words).w, names_of(words).x, has(CUBIC));
}

// One of the three texels of the joint that a corner's word names. They are all in one row.
fn load_joint(mesh: u32, word: u32, texel: u32) -> vec4f {
    // The flags spill into the row's number, from which they are cut off.
    let first = texel_at(mesh + word) % vec2u(TABLE_WIDTH, (1u << JOINT_FLAGS_SHIFT) / TABLE_WIDTH);
    return bitcast<vec4f>(textureLoad(meshes, first + vec2u(texel, 0u), 0));
}

// Where the point at one of its corners is, in ems.
fn load_point(mesh: u32, words: vec4u, corner: u32) -> vec2f {
    let word = select(select(words.z, words.y, corner == 1u), words.x, corner == 0u);
    if !has(CUBIC) {
        return load_joint(mesh, word, 0u).xy;
    }
    let high = (words.w >> (NAME_BITS + CORNER_HIGH_BITS * corner)) % (1u << CORNER_HIGH_BITS);
    let index = (word >> NAME_BITS) | (high << (32u - NAME_BITS));
    let pair = mesh_floats(mesh + mesh_words(mesh).x + index / 2u);
    return select(pair.xy, pair.zw, index % 2u == 1u);
}

// In a mesh with joints: one of the three texels of each corner's joint; those joints' flags; and which
// corners have a cell.
fn load_joints(mesh: u32, words: vec4u, texel: u32) -> mat3x4f {
    return mat3x4f(load_joint(mesh, words.x, texel), load_joint(mesh, words.y, texel), load_joint(mesh, words.z, texel));
}

fn joint_flags(words: vec4u) -> vec4u {
    return vec4u(words.xyz >> vec3u(JOINT_FLAGS_SHIFT), 0u);
}

fn cells_of(flags: vec3u) -> vec3<bool> {
    return flags >= vec3u(1u << (31u - JOINT_FLAGS_SHIFT));
}

// The normal of a solid's vertex. Each of its three fields has zero in the middle of its range.
fn unpack_normal(word: u32) -> vec3f {
    const ZERO = f32(1u << (NORMAL_BITS - 1u));
    let fields = (vec3u(word) >> vec3u(0u, NORMAL_BITS, 2u * NORMAL_BITS)) % (1u << NORMAL_BITS);
    return (vec3f(fields) - ZERO) / (ZERO - 1.0);
}
