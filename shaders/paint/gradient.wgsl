// Linear, radial and sweep gradients. `gradient` in `abi/brush.rs` gives the layout of one.

// A gradient's position at a point, and 1 if it has one there.
fn gradient_position(shape: u32, a: vec4f, b: vec4f, point: vec2f) -> vec2f {
    let offset = point - a.xy;
    let along = b.xy - a.xy;
    if shape == SHAPE_LINEAR {
        return vec2f(dot(offset, along) / max(dot(along, along), TINY), 1.0);
    }
    if shape == SHAPE_RADIAL {
        // The largest t at which the point is on the circle mix(a, b, t), if its radius is not
        // negative: qa t² - 2 qb t + qc = 0. This form of the roots survives qa = 0.
        let growth = b.z - a.z;
        let qa = dot(along, along) - growth * growth;
        let qb = dot(offset, along) + a.z * growth;
        let qc = dot(offset, offset) - a.z * a.z;
        let discriminant = qb * qb - qa * qc;
        let q = qb + select(-1.0, 1.0, qb >= 0.0) * sqrt(max(discriminant, 0.0));
        let has_first = abs(qa) > 1e-6 * growth * growth;
        let roots = vec2f(q / select(1.0, qa, has_first), qc / nonzero(q));
        let radii = a.z + growth * roots;
        let first = has_first && radii.x >= 0.0;
        let second = radii.y >= 0.0 && (has_first || abs(q) > TINY);
        let t = select(roots.y, roots.x, first && (!second || roots.x > roots.y));
        return vec2f(t, f32(discriminant >= 0.0 && (first || second)));
    }
    // Back ends disagree about the angle of no direction.
    let angle = atan2(offset.y, select(offset.x, 1.0, all(offset == vec2f(0.0))));
    let span = b.z - a.z;
    return vec2f((angle + select(0.0, TAU, (angle < 0.0)) - a.z) / select(1e-7, span, abs(span) > 1e-7), 1.0);
}

fn gradient(brush: u32, point: vec2f) -> vec4f {
    // The shape, the extend mode and the number of stops.
    let kind = frame_words(brush);
    let a = frame_floats(brush + 1u);
    let b = frame_floats(brush + 2u);
    let position = gradient_position(kind.x, a, b, point);
    // The stops run from a.w to b.w.
    var t = position.x;
    let period = max(b.w - a.w, TINY);
    if kind.y == EXTEND_REPEAT {
        t = a.w + period * fract((t - a.w) / period);
    } else if kind.y == EXTEND_REFLECT {
        t = a.w + period * (1.0 - abs(2.0 * fract((t - a.w) / (2.0 * period)) - 1.0));
    }
    var color = frame_floats(brush + 4u);
    var before = a.w;
    for (var stop = 1u; stop < kind.z; stop++) {
        let at = frame_floats(brush + 3u + 2u * stop).x;
        color = mix(color, frame_floats(brush + 4u + 2u * stop), saturate((t - before) / max(at - before, TINY)));
        before = at;
    }
    return from_srgb(color * position.y);
}
