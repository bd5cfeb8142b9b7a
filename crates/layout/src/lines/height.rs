//! A line's height, which comes from what is on it.

use super::compose::Composer;
use crate::fonts::selector::FaceId;
use crate::shaped::unit::Unit;
use crate::text::StyleId;

/// How far something reaches over the baseline, and under it.
type Extents = [f64; 2];

fn union(a: Extents, b: Extents) -> Extents {
    [a[0].max(b[0]), a[1].max(b[1])]
}

impl Composer<'_> {
    /// How far the line reaches over and under its baseline, which in a column is its middle.
    pub(crate) fn extents_px(&self) -> Extents {
        let units = &self.line.units;
        let key = |unit: &Unit| (unit.style, unit.face, unit.has_glyphs());
        let runs = units.chunk_by(|a, b| key(a) == key(b)).map(|run| &run[0]);
        let text = runs
            .filter(|unit| unit.has_glyphs())
            .map(|unit| self.of_text(unit.style, unit.face));
        let text = text.reduce(union).unwrap_or_else(|| {
            let style = units.first().map_or(0, |unit| unit.style);
            self.of_text(style, self.selector.first_face(style))
        });
        let of_object = |unit: &Unit| match self.shaped.box_number(unit) {
            Some(number) => Some(self.centred([self.text.box_size_px(number)[1].into(), 0.0])),
            None => Some([self.shaped.ruby_of(unit)?.rise_px[1], f64::MIN]),
        };
        units.iter().filter_map(of_object).fold(text, union)
    }

    fn centred(&self, [over, under]: Extents) -> Extents {
        match self.text.writing_mode.is_vertical() {
            true => [over.midpoint(under); 2],
            false => [over, under],
        }
    }

    /// A set line height is that of the style's first font, whichever fonts stand in for it.
    fn of_text(&self, id: StyleId, face: FaceId) -> Extents {
        let (selector, style) = (&self.selector, self.selector.style(id));
        let of_face = |face| self.centred(selector.face(face).extents_px(style.line_height));
        let own = of_face(selector.first_face(id));
        let [over, under] = if style.line_height.is_some() {
            own
        } else {
            union(own, of_face(face))
        };
        [
            over + f64::from(style.raise_px),
            under - f64::from(style.raise_px),
        ]
    }
}
