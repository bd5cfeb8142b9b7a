// The text's material, which follows `sun.wgsl`. Only a bevel is polished.
fn material(text: TextFragment) -> vec4f {
    return vec4f(lit(text.position, text.normal, text.color, 1.5 * f32(text.part == PART_BEVEL)), 1.0);
}
