//! An invented country: its islands, and the names of its places.

use curvetext::curves::FillRule;
use curvetext::glam::DVec2;
use curvetext::kurbo::{BezPath, Point};
use curvetext::{Color, Shape, ShapeLayer};

use crate::common::Result;

/// From the middle of the country to its edge, in metres.
const RADIUS: f64 = 1_000_000.0;

/// The syllables of each island's names.
const TONGUES: [&[&str]; 6] = [
    &[
        "bel", "mor", "ka", "vin", "tor", "la", "sen", "dra", "wick", "os", "ré", "ny",
    ],
    &[
        "мир", "ко", "во", "град", "ли", "сол", "ня", "бор", "ту", "зе",
    ],
    &["κα", "λι", "θέ", "μο", "ρα", "νη", "πο", "δε", "φι", "τρο"],
    &["ال", "مر", "سا", "بن", "دي", "قر", "نو", "حل", "زي", "تم"],
    &["पुर", "ना", "गि", "रा", "को", "म", "दे", "ल", "सी", "वा"],
    &["東", "京", "龍", "とう", "きょう", "に", "く", "が"],
];

struct Island {
    middle: DVec2,
    phase: f64,
}

impl Island {
    fn new(number: usize) -> Self {
        let phase = number as f64;
        let away = if number == 0 { 0.0 } else { 0.66 * RADIUS };
        Self {
            middle: DVec2::from_angle(phase * std::f64::consts::TAU / 5.0) * away,
            phase,
        }
    }

    /// A point at an angle, and a share of the way to the coast.
    fn point(&self, angle: f64, share: f64) -> DVec2 {
        let bay = |count: f64| (count * (angle + 1.7 * self.phase + count)).sin() / count;
        let coast = 0.3
            + 0.06
                * [2.0, 3.0, 5.0, 8.0, 13.0, 29.0]
                    .map(bay)
                    .iter()
                    .sum::<f64>();
        self.middle + DVec2::from_angle(angle) * (share * coast * RADIUS)
    }

    fn contour(&self, share: f64) -> BezPath {
        const STEPS: u16 = 120;
        let at = |step: u16| {
            let point = self.point(
                f64::from(step % STEPS) * std::f64::consts::TAU / f64::from(STEPS),
                share,
            );
            Point::new(point.x, point.y)
        };
        let mut path = BezPath::new();
        path.move_to(at(0).midpoint(at(1)));
        for step in 1..=STEPS {
            path.quad_to(at(step), at(step).midpoint(at(step + 1)));
        }
        path
    }
}

pub(crate) fn islands() -> Result<Shape> {
    let heights = [
        (1.04, 0xb7dcea),
        (1.0, 0xf1ecd8),
        (0.7, 0xe2e8c8),
        (0.35, 0xd2dfb8),
    ];
    let layers = heights.into_iter().flat_map(|(share, color)| {
        let fill =
            move |number| ShapeLayer::fill(Island::new(number).contour(share), FillRule::NonZero);
        (0..TONGUES.len()).map(move |number| fill(number).color(Color::hex(color)))
    });
    Ok(Shape::new(layers)?)
}

/// A place's name, and where it is.
pub(crate) fn place(number: usize, rng: &mut fastrand::Rng) -> (String, DVec2) {
    let island = number % TONGUES.len();
    let syllables = TONGUES[island];
    let word: String = (0..rng.usize(2..4))
        .map(|_| syllables[rng.usize(..syllables.len())])
        .collect();
    let mut letters = word.chars();
    let name = letters
        .next()
        .into_iter()
        .flat_map(char::to_uppercase)
        .chain(letters)
        .collect();
    (
        name,
        Island::new(island).point(rng.f64() * std::f64::consts::TAU, 0.98 * rng.f64().sqrt()),
    )
}
