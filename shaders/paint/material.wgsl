// Gives a pixel its place in the world, and has the material colour it.

// What `material` is told. Directions are of unit length.
struct TextFragment {
    position: vec3f,
    normal: vec3f,
    to_eye: vec3f,
    // From (0, 0) at the top left of the text's box to (1, 1).
    uv: vec2f,
    // In linear light.
    color: vec3f,
    // In the viewport's pixels.
    pixel: vec2f,
    part: u32,
}

fn shading_matrix() -> mat4x4f {
    let at = SHADING_TO_WORLD;
    return mat4x4f(shading_floats(at), shading_floats(at + 1u), shading_floats(at + 2u), shading_floats(at + 3u));
}

// Colours a pixel at `model`, where the surface has `normal`. Both are in the space that the draw's
// matrix leads from. The colours are premultiplied, in the target's colour space.
fn apply_material(color: vec4f, model: vec3f, normal: vec3f, part: u32, is_flat: bool) -> vec4f {
    shading = header_address - SHADING_TEXELS;
    let matrix = shading_matrix();
    let world = matrix * vec4f(model, 1.0);
    let eye = shading_floats(SHADING_EYE);
    let to_box = shading_floats(SHADING_TO_BOX);
    let position = world.xyz / world.w;
    let to_eye = unit(eye.xyz - position * eye.w);
    // A normal is carried by the matrix's cofactors, which needs no inverse.
    let x = matrix[0].xyz - position * matrix[0].w;
    let y = matrix[1].xyz - position * matrix[1].w;
    let z = matrix[2].xyz - position * matrix[2].w;
    let turned = unit(mat3x3f(cross(y, z), cross(z, x), cross(x, y)) * normal);
    let outward = select(dot(unit(cross(x, y)), z), dot(turned, to_eye), is_flat);
    var text: TextFragment;
    text.position = position;
    text.to_eye = to_eye;
    text.normal = select(turned, -turned, outward < 0.0);
    text.uv = (plane_pixel[CENTRE] - to_box.xy) * to_box.zw;
    let straight = color.rgb / max(color.a, TINY);
    text.color = select(decode_srgb(straight), straight, has(LINEAR_TARGET));
    text.pixel = target_pixel[CENTRE];
    text.part = part;
    let shaded = material(text);
    let alpha = color.a * saturate(shaded.a);
    let rgb = select(encode_srgb(saturate(shaded.rgb)), shaded.rgb, has(LINEAR_TARGET));
    return select(vec4f(0.0), vec4f(rgb, 1.0) * alpha, alpha > 0.0);
}
