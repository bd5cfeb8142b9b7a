// Lights text as Bevy lights a matt surface. `lights.rs` writes these values.

const MAX_LIGHTS = 32;

// The share of ambient light that Bevy lets a rough surface reflect.
const AMBIENT_SHARE = 0.4524;

struct Light {
    // Its position and one over its range squared, or the direction towards it and 0.
    place: vec4f,
    // With the exposure multiplied in, and the offset of a spot's falloff.
    color: vec4f,
    // A spot's direction, times the scale of its falloff.
    cone: vec4f,
}

struct Lights {
    ambient: vec4f,
    // How many lights there are, and 1 if the camera tone-maps in its materials.
    settings: vec4f,
    all: array<Light, MAX_LIGHTS>,
}

@group(3) @binding(0) var<uniform> lights: Lights;

fn material(text: TextFragment) -> vec4f {
    var sum = AMBIENT_SHARE * lights.ambient.rgb;
    for (var number = 0; number < i32(lights.settings.x); number++) {
        let light = lights.all[number];
        var to_light = light.place.xyz;
        var share = 1.0;
        if light.place.w > 0.0 {
            to_light -= text.position;
            let squared = max(dot(to_light, to_light), 1e-4);
            to_light *= inverseSqrt(squared);
            let edge = saturate(1.0 - squared * squared * light.place.w * light.place.w);
            let cone = saturate(light.color.w - dot(light.cone.xyz, to_light));
            share = edge * edge * cone * cone / squared;
        }
        sum += light.color.rgb * (share * max(dot(text.normal, to_light), 0.0) / 3.14159265);
    }
    let color = text.color * sum;
    // Reinhard's curve stands in for whichever the camera has.
    return vec4f(color / (1.0 + lights.settings.y * dot(color, vec3f(0.2126, 0.7152, 0.0722))), 1.0);
}
