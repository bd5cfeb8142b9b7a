//! What the checks need to know of a font.

use curvetext::Font;
use skrifa::raw::TableProvider;

use crate::messages::printable;

/// What the checks need to know of a font.
pub struct Examiner {
    pub(super) font: Font,
    /// The font at each end of each axis, with the name of that position.
    pub(super) ends: Vec<(String, Font)>,
    /// The sign of the area of a contour around ink: TrueType's run clockwise, and CFF's the other way.
    pub(super) ink_sign: f64,
    /// The font units in a thousandth of an em.
    pub(super) unit: f64,
    /// The lowest and the highest ink that is safe.
    pub(super) bounds: [f64; 2],
}

impl Examiner {
    pub fn new(font: &Font) -> Self {
        const MAX_AXES: usize = 16;
        let (axes, units) = (font.axes(), f64::from(font.units_per_em()));
        let mut ends = Vec::new();
        for axis in axes.iter().take(MAX_AXES) {
            for value in [axis.min, axis.max]
                .into_iter()
                .filter(|&value| value != axis.value)
            {
                ends.extend(
                    font.with_variations([(&axis.tag, value)])
                        .map(|font| (format!("{}={value}", printable(&axis.tag)), font)),
                );
            }
        }
        // Windows cuts ink off at these, whatever the font's other heights are.
        let os2 = skrifa::FontRef::from_index(font.data(), font.face_index())
            .ok()
            .and_then(|tables| tables.os2().ok());
        let own = os2.map(|os2| {
            [
                -f64::from(os2.us_win_descent()),
                f64::from(os2.us_win_ascent()),
            ]
        });
        let usual =
            [font.metrics().descent_em, font.metrics().ascent_em].map(|em| f64::from(em) * units);
        Self {
            font: font.clone(),
            ends,
            ink_sign: if font.tables().iter().any(|table| table.0.starts_with("CFF")) {
                1.0
            } else {
                -1.0
            },
            unit: units / 1000.0,
            bounds: own.filter(|own| own[1] > 0.0).unwrap_or(usual),
        }
    }
}
