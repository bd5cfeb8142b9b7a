// What an instance needs of the shaders, as bits. `Features` in `abi/variant.rs` explains each.

const TILE = 1u << 0u;
const SCALABLE = 1u << 1u;
const OBLIQUE = 1u << 2u;
const DISTANCE = 1u << 3u;
const COLOR_TILE = 1u << 4u;
const LANES = 1u << 5u;
const CROWDED = 1u << 6u;
const POLYNOMIAL = 1u << 7u;
const SEGMENTS = 1u << 8u;
const STROKE = 1u << 9u;
const CLIPPED = 1u << 10u;
const CURVED = 1u << 11u;
const GRADIENT = 1u << 12u;
const TEXTURE = 1u << 13u;
const TEXT_LAYER = 1u << 14u;
const GLYPH_LAYER = 1u << 15u;
const COMPOSITE = 1u << 16u;
const JOINTS = 1u << 17u;
const CUBIC = 1u << 18u;
// How many of those there are.
const FEATURE_BITS = 19u;

// These belong to the target, the device and the material. They are only ever in `ALWAYS`.
const LINEAR_TARGET = 1u << 24u;
const PERCEPTUAL = 1u << 25u;
const MULTISAMPLED = 1u << 26u;
const DEPTH_ONLY = 1u << 27u;
const COARSE_GRID = 1u << 28u;
const STRAIGHT_ALPHA = 1u << 29u;
const SHADED = 1u << 30u;
const NO_COLOR = 1u << 31u;

// A pipeline is built for the features that its instances may have, and those that they all have.
// Most pipelines have the two the same, and then the compiler removes every test for a feature.
override MAY: u32 = 0u;
override ALWAYS: u32 = 0u;

// The features of the instance being drawn. Each entry point sets this first.
var<private> features: u32;

// Whether the pipeline has code for any of some features.
fn may_have(bits: u32) -> bool {
    return (MAY & bits) != 0u;
}

// Whether the instance has any of some features. Each half of the test is on constants first, so
// that every compiler folds it.
fn has(bits: u32) -> bool {
    return (ALWAYS & bits) != 0u || (features & (MAY & bits)) != 0u;
}
