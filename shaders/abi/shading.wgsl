// What a material needs to know of a text. It lies just before the text's header, and `Shading` in
// `abi/shading.rs` explains each texel.

const SHADING_TEXELS = 9u;
const SHADING_TO_WORLD = 0u;
const SHADING_TO_BOX = 4u;
const SHADING_EYE = 5u;
const SHADING_TO_LIGHT = 6u;
const SHADING_LIGHT = 7u;
const SHADING_AMBIENT = 8u;

// The parts of a solid. Flat text is all front.
const PART_FRONT = 0u;
const PART_BACK = 1u;
const PART_SIDE = 2u;
const PART_BEVEL = 3u;

// Where the shading of the text being drawn is.
var<private> shading: u32;

fn shading_floats(texel: u32) -> vec4f {
    return frame_floats(shading + texel);
}
