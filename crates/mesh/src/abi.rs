//! The numbers in a packed mesh that the renderer's shaders share. A test of the renderer holds
//! them against the shaders' own. They are no part of the public interface.

/// The low bits of each word of a triangle, which name a segment.
pub const NAME_BITS: u32 = 17;

/// A corner's index has the rest of one word, and this many more bits in the last word.
pub const CORNER_HIGH_BITS: u32 = 3;

/// Where a triangle's kind starts in its last word.
pub const KIND_SHIFT: u32 = NAME_BITS + 3 * CORNER_HIGH_BITS;

/// A triangle that is all ink. One with no ink is 0.
pub const KIND_INSIDE: u32 = 1;

/// A triangle that holds a curve.
pub const KIND_HULL: u32 = 2;

/// In a mesh with joints, the low bits of a corner's word are its point's offset. The joint's flags
/// start here, and the highest bit says whether the corner has a cell.
pub const JOINT_FLAGS_SHIFT: u32 = 27;

/// The renderer starts meshes at multiples of this many texels, and no joint crosses such a place. So a joint's three
/// texels are always in one row.
pub const ALIGNMENT_TEXELS: u32 = 16;

/// The texels before a mesh's first segment.
pub const MESH_HEADER_TEXELS: u32 = 2;

/// A flag of a joint: its first side has the ink where u² < v.
pub const JOINT_FIRST_IS_CONVEX: u32 = 1;

/// The same for its second side.
pub const JOINT_SECOND_IS_CONVEX: u32 = 2;

/// What the two sides have in common is the paper, and not the ink.
pub const JOINT_IS_REFLEX: u32 = 4;

/// The first side alone counts where its u is positive, and the second elsewhere.
pub const JOINT_TAKES_TURNS: u32 = 8;

/// The bits of a segment's negative slack that hold the kind of its implicit form.
pub const FORM_MASK: u32 = 3;

/// The implicit form k³ − lmn.
pub const FORM_CUBIC: u32 = 0;

/// The implicit form k² − lm.
pub const FORM_CONIC: u32 = 1;

/// The implicit form of a quartic or quintic.
pub const FORM_POLYNOMIAL: u32 = 2;

/// The least length of a group of segments, in texels. It is stored where a segment has its slack,
/// which is far smaller.
pub const MIN_GROUP_TEXELS: u32 = 6;

/// The bits of each of the three fields of a solid's normal.
pub const NORMAL_BITS: u32 = 10;
