//! The changes of a `GPOS` subtable. Pairs run into millions, so each glyph gets one example.

use curvetext::Font;
use ttf_parser::GlyphId;
use ttf_parser::gpos::{
    Anchor, AnchorMatrix, MarkArray, PairAdjustment, PositioningSubtable, SingleAdjustment,
    ValueRecord,
};
use ttf_parser::opentype_layout::Coverage;

use super::{Adjusted, Collector, unadjusted};

/// The glyphs that are tried as the second of a pair: those of the font's first characters.
pub(super) fn partners(font: &Font) -> Vec<GlyphId> {
    const MAX_PARTNERS: usize = 256;
    let ids = (font.characters().into_iter()).filter_map(|(_, id)| u16::try_from(id.0).ok());
    ids.take(MAX_PARTNERS).map(GlyphId).collect()
}

fn adjusted(glyph: GlyphId, value: ValueRecord<'_>) -> Adjusted {
    Adjusted {
        advance: value.x_advance.into(),
        offset: [value.x_placement, value.y_placement].map(i32::from),
        ..unadjusted(glyph)
    }
}

impl Collector<'_> {
    pub(super) fn positioning(&mut self, subtable: PositioningSubtable<'_>, partners: &[GlyphId]) {
        match subtable {
            PositioningSubtable::Single(table) => self.singles(table),
            PositioningSubtable::Pair(table) => self.pairs(table, partners),
            PositioningSubtable::Cursive(table) => {
                let glyphs = self.covered(table.coverage);
                let next = (glyphs.iter()).find_map(|&(at, id)| Some((id, table.sets.entry(at)?)));
                for (index, glyph) in glyphs {
                    if let Some((exit, next)) = table.sets.exit(index).zip(next) {
                        self.attach((glyph, exit), next);
                    }
                }
            }
            PositioningSubtable::MarkToBase(table) => {
                let bases = (table.base_coverage, |index| Some((table.anchors, index)));
                self.marks(table.mark_coverage, table.marks, bases);
            }
            PositioningSubtable::MarkToMark(table) => {
                let bases = (table.mark2_coverage, |index| {
                    Some((table.mark2_matrix, index))
                });
                self.marks(table.mark1_coverage, table.marks, bases);
            }
            PositioningSubtable::MarkToLigature(table) => {
                let first_part = |index| Some((table.ligature_array.get(index)?, 0));
                let bases = (table.ligature_coverage, first_part);
                self.marks(table.mark_coverage, table.marks, bases);
            }
            PositioningSubtable::Context(lookup) => self.context(lookup),
            PositioningSubtable::ChainContext(lookup) => self.chained_context(lookup),
        }
    }

    fn singles(&mut self, table: SingleAdjustment<'_>) {
        for (index, glyph) in self.covered(table.coverage()) {
            let value = match table {
                SingleAdjustment::Format1 { value, .. } => Some(value),
                SingleAdjustment::Format2 { values, .. } => values.get(index),
            };
            if let Some(value) = value {
                self.add(&[glyph], vec![adjusted(glyph, value)]);
            }
        }
    }

    /// For each first glyph, the pair that moves most.
    fn pairs(&mut self, table: PairAdjustment<'_>, partners: &[GlyphId]) {
        for (index, first) in self.covered(table.coverage()) {
            if !self.spend(partners.len()) {
                return;
            }
            let pair = |&second: &GlyphId| {
                let values = match table {
                    PairAdjustment::Format1 { sets, .. } => sets.get(index)?.get(second)?,
                    PairAdjustment::Format2 {
                        classes, matrix, ..
                    } => matrix.get((classes.0.get(first), classes.1.get(second)))?,
                };
                Some((
                    second,
                    [adjusted(first, values.0), adjusted(second, values.1)],
                ))
            };
            let movement = |glyph: &Adjusted| glyph.advance.abs() + glyph.offset[0].abs();
            let most = (partners.iter().rev().filter_map(pair))
                .max_by_key(|(_, pair)| pair.iter().map(movement).sum::<i32>());
            if let Some((second, after)) = most {
                self.add(&[first, second], after.to_vec());
            }
        }
    }

    /// Each mark on the first base that takes it. `row` finds a base's anchors by its index.
    fn marks<'t>(
        &mut self,
        coverage: Coverage<'_>,
        marks: MarkArray<'_>,
        (bases, row): (
            Coverage<'_>,
            impl Fn(u16) -> Option<(AnchorMatrix<'t>, u16)>,
        ),
    ) {
        const MAX_BASES: usize = 64;
        let mut bases = self.covered(bases);
        bases.truncate(MAX_BASES);
        for (index, mark) in self.covered(coverage) {
            let Some((class, anchor)) = marks.get(index) else {
                continue;
            };
            let base = bases.iter().find_map(|&(index, base)| {
                let (anchors, row) = row(index)?;
                Some((base, anchors.get(row, class).map(|at| [at.x, at.y])?))
            });
            if let Some((base, [x, y])) = base {
                self.attach((base, Anchor { x, y, ..anchor }), (mark, anchor));
            }
        }
    }

    /// Moves the second glyph so that the two anchors meet.
    #[expect(clippy::cast_possible_truncation, reason = "the cast saturates")]
    fn attach(&mut self, first: (GlyphId, Anchor<'_>), second: (GlyphId, Anchor<'_>)) {
        let (stays, units) = (unadjusted(first.0), f32::from(self.font.units_per_em()));
        let pen = (self.font.advance_em(stays.id).unwrap_or(0.0) * units).round() as i32;
        let moved = Adjusted {
            offset: [
                i32::from(first.1.x) - i32::from(second.1.x) - pen,
                i32::from(first.1.y) - i32::from(second.1.y),
            ],
            ..unadjusted(second.0)
        };
        self.add(&[first.0, second.0], vec![stays, moved]);
    }
}
