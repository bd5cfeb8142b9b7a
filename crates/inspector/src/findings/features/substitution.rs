//! The changes of a `GSUB` subtable.

use ttf_parser::GlyphId;
use ttf_parser::gsub::{SingleSubstitution, SubstitutionSubtable};

use super::{Collector, unadjusted};

impl Collector<'_> {
    fn replace(&mut self, before: &[GlyphId], after: impl IntoIterator<Item = GlyphId>) {
        self.add(before, after.into_iter().map(unadjusted).collect());
    }

    pub(super) fn substitution(&mut self, subtable: SubstitutionSubtable<'_>) {
        match subtable {
            SubstitutionSubtable::Context(lookup) => return self.context(lookup),
            SubstitutionSubtable::ChainContext(lookup) => return self.chained_context(lookup),
            SubstitutionSubtable::ReverseChainSingle(_) => self.needs_context = true,
            _ => {}
        }
        for (index, glyph) in self.covered(subtable.coverage()) {
            if self.spend(1) {
                self.substitute(&subtable, index, glyph);
            }
        }
    }

    /// `index` is the glyph's place in the subtable's coverage.
    fn substitute(
        &mut self,
        subtable: &SubstitutionSubtable<'_>,
        index: u16,
        glyph: GlyphId,
    ) -> Option<()> {
        match subtable {
            SubstitutionSubtable::Single(SingleSubstitution::Format1 { delta, .. }) => {
                self.replace(&[glyph], [GlyphId(glyph.0.wrapping_add_signed(*delta))]);
            }
            SubstitutionSubtable::Single(SingleSubstitution::Format2 { substitutes, .. }) => {
                self.replace(&[glyph], [substitutes.get(index)?]);
            }
            SubstitutionSubtable::ReverseChainSingle(table) => {
                self.replace(&[glyph], [table.substitutes.get(index)?]);
            }
            SubstitutionSubtable::Multiple(table) => {
                self.replace(&[glyph], table.sequences.get(index)?.substitutes);
            }
            SubstitutionSubtable::Alternate(table) => {
                for alternate in table.alternate_sets.get(index)?.alternates {
                    self.replace(&[glyph], [alternate]);
                }
            }
            SubstitutionSubtable::Ligature(table) => {
                for ligature in table.ligature_sets.get(index)? {
                    self.spend(1).then_some(())?;
                    let parts: Vec<_> = [glyph].into_iter().chain(ligature.components).collect();
                    self.replace(&parts, [ligature.glyph]);
                }
            }
            SubstitutionSubtable::Context(_) | SubstitutionSubtable::ChainContext(_) => {}
        }
        Some(())
    }
}
