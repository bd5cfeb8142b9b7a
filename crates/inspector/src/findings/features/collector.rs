//! Gathers what a feature's lookups change.

use std::collections::{BTreeSet, HashSet};

use curvetext::{Font, GlyphId};
use ttf_parser::opentype_layout::{
    ChainedContextLookup, ContextLookup, Coverage, LayoutTable, SequenceLookupRecord,
};

/// The most changes that are listed for a feature.
pub const MAX_CHANGES: usize = 5_000;

/// A glyph, with what is added to its advance and to its position, in font units.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Adjusted {
    pub id: GlyphId,
    pub advance: i32,
    pub offset: [i32; 2],
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Change {
    pub before: Vec<Adjusted>,
    pub after: Vec<Adjusted>,
    /// Whether it happens only beside certain other glyphs.
    pub needs_context: bool,
}

pub(super) fn unadjusted(glyph: ttf_parser::GlyphId) -> Adjusted {
    Adjusted {
        id: GlyphId(glyph.0.into()),
        advance: 0,
        offset: [0; 2],
    }
}

/// Gathers the changes of a feature's lookups, and of those that they call.
pub(super) struct Collector<'a> {
    pub(super) font: &'a Font,
    pub(super) changes: Vec<Change>,
    known: HashSet<Change>,
    /// Lookups still to read, each with whether a contextual lookup called it.
    pending: Vec<(u16, bool)>,
    pub(super) needs_context: bool,
    /// How many more records may be read. A damaged table can claim billions.
    work: usize,
    max_changes: usize,
}

impl Collector<'_> {
    pub(super) fn spend(&mut self, work: usize) -> bool {
        self.work = self.work.saturating_sub(work);
        self.work > 0 && self.changes.len() < self.max_changes
    }

    pub(super) fn add(&mut self, before: &[ttf_parser::GlyphId], after: Vec<Adjusted>) {
        const MAX_GLYPHS: usize = 32;
        let change = Change {
            before: before.iter().copied().map(unadjusted).collect(),
            after,
            needs_context: self.needs_context,
        };
        let glyphs = || change.before.iter().chain(&change.after);
        if self.spend(glyphs().count())
            && change.before != change.after
            && glyphs().count() <= MAX_GLYPHS
            && glyphs().all(|glyph| glyph.id.0 < self.font.glyph_count())
            && self.known.insert(change.clone())
        {
            self.changes.push(change);
        }
    }

    /// The glyphs of a coverage table, each with its index there.
    pub(super) fn covered(&mut self, coverage: Coverage<'_>) -> Vec<(u16, ttf_parser::GlyphId)> {
        let glyphs: Box<dyn Iterator<Item = _>> = match coverage {
            Coverage::Format1 { glyphs } => Box::new(glyphs.into_iter()),
            Coverage::Format2 { records } => Box::new(
                (records.into_iter())
                    .flat_map(|range| range.start.0..=range.end.0)
                    .map(ttf_parser::GlyphId),
            ),
        };
        let indexed = (0..=u16::MAX).zip(glyphs);
        indexed.take_while(|_| self.spend(1)).collect()
    }

    fn call(&mut self, records: impl IntoIterator<Item = SequenceLookupRecord>) {
        for record in records {
            if !self.spend(1) {
                return;
            }
            self.pending.push((record.lookup_list_index, true));
        }
    }

    pub(super) fn context(&mut self, lookup: ContextLookup<'_>) {
        match lookup {
            ContextLookup::Format1 { sets, .. } | ContextLookup::Format2 { sets, .. } => {
                for set in (0..sets.len()).filter_map(|index| sets.get(index)) {
                    if self.spend(set.len().into()) {
                        set.into_iter().for_each(|rule| self.call(rule.lookups));
                    }
                }
            }
            ContextLookup::Format3 { lookups, .. } => self.call(lookups),
        }
    }

    pub(super) fn chained_context(&mut self, lookup: ChainedContextLookup<'_>) {
        match lookup {
            ChainedContextLookup::Format1 { sets, .. }
            | ChainedContextLookup::Format2 { sets, .. } => {
                for set in (0..sets.len()).filter_map(|index| sets.get(index)) {
                    if self.spend(set.len().into()) {
                        set.into_iter().for_each(|rule| self.call(rule.lookups));
                    }
                }
            }
            ChainedContextLookup::Format3 { lookups, .. } => self.call(lookups),
        }
    }

    /// Reads a feature's lookups in one table, for every script and language.
    pub(super) fn read<'t>(
        &mut self,
        table: LayoutTable<'t>,
        tag: ttf_parser::Tag,
        subtable: impl Fn(&mut Self, ttf_parser::opentype_layout::LookupSubtables<'t>, u16),
    ) {
        let features = table.features.into_iter().filter(|f| f.tag == tag);
        let indices = features.flat_map(|feature| feature.lookup_indices);
        let own: BTreeSet<_> = indices.take(self.work).collect();
        self.pending = own.into_iter().rev().map(|index| (index, false)).collect();
        let mut seen = HashSet::new();
        while let Some(entry) = self.pending.pop() {
            let Some(lookup) = table.lookups.get(entry.0).filter(|_| seen.insert(entry)) else {
                continue;
            };
            self.needs_context = entry.1;
            for index in 0..lookup.subtables.len() {
                if !self.spend(1) {
                    return;
                }
                subtable(self, lookup.subtables, index);
            }
        }
    }
}

impl<'a> Collector<'a> {
    pub(super) fn with_substitutions(
        font: &'a Font,
        face: &ttf_parser::Face<'_>,
        tag: ttf_parser::Tag,
        max_changes: usize,
    ) -> Self {
        const MAX_WORK: usize = 4_000_000;
        let mut collector = Self {
            font,
            changes: Vec::new(),
            known: HashSet::new(),
            pending: Vec::new(),
            needs_context: false,
            work: MAX_WORK,
            max_changes,
        };
        if let Some(table) = face.tables().gsub {
            collector.read(table, tag, |collector, subtables, index| {
                if let Some(subtable) = subtables.get(index) {
                    collector.substitution(subtable);
                }
            });
        }
        collector
    }
}
