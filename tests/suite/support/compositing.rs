//! The colours that `COLR`'s composite modes must give.

/// W3C Compositing and Blending, sections 9 and 10, on straight colours.
pub(crate) fn composite(mode: u8, [s, b]: [[f64; 4]; 2]) -> [f64; 4] {
    let lum = |c: [f64; 3]| 0.3 * c[0] + 0.59 * c[1] + 0.11 * c[2];
    let range = |c: [f64; 3]| (c[0].min(c[1]).min(c[2]), c[0].max(c[1]).max(c[2]));
    let set_lum = |c: [f64; 3], l: f64| {
        let c = c.map(|x| x + l - lum(c));
        let (low, high) = range(c);
        c.map(|x| {
            if low < 0.0 {
                l + (x - l) * l / (l - low)
            } else if high > 1.0 {
                l + (x - l) * (1.0 - l) / (high - l)
            } else {
                x
            }
        })
    };
    let set_sat = |c: [f64; 3], like: [f64; 3]| {
        c.map(|x| (x - range(c).0) * (range(like).1 - range(like).0) / (range(c).1 - range(c).0))
    };
    let hard = |s: f64, b: f64| {
        if s <= 0.5 {
            b * 2.0 * s
        } else {
            b + (2.0 * s - 1.0) - b * (2.0 * s - 1.0)
        }
    };
    let (cs, cb, (sa, ba)) = ([s[0], s[1], s[2]], [b[0], b[1], b[2]], (s[3], b[3]));
    let blend = |i: usize| match (mode, cs[i], cb[i]) {
        (13, s, b) => b + s - b * s,
        (14, s, b) => hard(b, s),
        (15, s, b) => s.min(b),
        (16, s, b) => s.max(b),
        (17, s, b) => (b / (1.0 - s)).min(1.0),
        (18, s, b) => 1.0 - ((1.0 - b) / s).min(1.0),
        (19, s, b) => hard(s, b),
        (20, s, b) if s <= 0.5 => b - (1.0 - 2.0 * s) * b * (1.0 - b),
        (20, s, b) => {
            b + (2.0 * s - 1.0)
                * (if b <= 0.25 {
                    ((16.0 * b - 12.0) * b + 4.0) * b
                } else {
                    b.sqrt()
                } - b)
        }
        (21, s, b) => (b - s).abs(),
        (22, s, b) => b + s - 2.0 * b * s,
        (23, s, b) => s * b,
        (24, ..) => set_lum(set_sat(cs, cb), lum(cb))[i],
        (25, ..) => set_lum(set_sat(cb, cs), lum(cb))[i],
        (26, ..) => set_lum(cs, lum(cb))[i],
        (27, ..) => set_lum(cb, lum(cs))[i],
        (_, s, _) => s,
    };
    let (not_s, not_b) = (1.0 - sa, 1.0 - ba);
    let operators = [
        (0.0, 0.0),
        (1.0, 0.0),
        (0.0, 1.0),
        (1.0, not_s),
        (not_b, 1.0),
        (ba, 0.0),
        (0.0, sa),
        (not_b, 0.0),
        (0.0, not_s),
        (ba, not_s),
        (not_b, sa),
        (not_b, not_s),
        (1.0, 1.0),
    ];
    let (fa, fb) = operators
        .get(usize::from(mode))
        .copied()
        .unwrap_or((1.0, not_s));
    let channel = |i: usize| (sa * fa * (not_b * cs[i] + ba * blend(i)) + ba * fb * cb[i]).min(1.0);
    [
        channel(0),
        channel(1),
        channel(2),
        (sa * fa + ba * fb).min(1.0),
    ]
}
