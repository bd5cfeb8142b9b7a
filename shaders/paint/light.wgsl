// The built-in material: ambient light, a directional light, and Blinn's highlight. A caller's own
// material takes the place of this file.

fn material(text: TextFragment) -> vec4f {
    let to_light = shading_floats(SHADING_TO_LIGHT);
    let light = shading_floats(SHADING_LIGHT);
    let diffuse = max(dot(text.normal, to_light.xyz), 0.0);
    let halfway = max(dot(text.normal, unit(to_light.xyz + text.to_eye)), TINY);
    // The highlight dies away as the light sets, and does not end at a line.
    let highlight = to_light.w * pow(halfway, light.w) * saturate(4.0 * diffuse);
    return vec4f(text.color * (shading_floats(SHADING_AMBIENT).rgb + light.rgb * diffuse) + light.rgb * highlight, 1.0);
}
