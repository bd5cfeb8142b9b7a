//! A line's height, which comes from what is on it, and the room over it.

use super::compose::Composer;
use crate::fonts::selector::FaceId;
use crate::paragraph::Measure;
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
        let marker = self
            .marker_style()
            .map(|style| self.of_text(style, self.selector.first_face(style)));
        units
            .iter()
            .filter_map(of_object)
            .chain(marker)
            .fold(text, union)
    }

    /// The room between the line and the one before it.
    pub(crate) fn gap_above_px(&self) -> f64 {
        let start = self.line.range.start;
        let Some(before) = start.checked_sub(1) else {
            return 0.0;
        };
        let (above, own) = (self.formats.at(before), self.formats.at(start));
        let mut gap_px = above.px(Measure::LineSpacing, self.box_px);
        if own.first_unit == start {
            let (after, before) = (
                above.px(Measure::SpaceAfter, self.box_px),
                own.px(Measure::SpaceBefore, self.box_px),
            );
            // As with CSS's margins, the most negative one is taken from the largest.
            gap_px += after.max(before).max(0.0) + after.min(before).min(0.0);
        }
        gap_px
    }

    fn centred(&self, [over, under]: Extents) -> Extents {
        if self.text.writing_mode.is_vertical() {
            [over.midpoint(under); 2]
        } else {
            [over, under]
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
