//! Compares the kerning of every pair of glyphs that both fonts have.

use std::collections::{BTreeSet, HashMap, HashSet};

use curvetext::Font;
use skrifa::raw::tables::gpos::{PairPos, PositionSubtables};
use skrifa::raw::{ReadError, TableProvider};

use super::pairing::Pair;
use super::{Comparison, Entry, Fonts, Kind};
use crate::job::Progress;
use crate::messages::counted;

/// The most records that are read from a font. A damaged table can claim billions.
const MAX_RECORDS: usize = 20_000_000;

/// What a subtable says about the pairs that start with one glyph.
enum Row {
    Pairs(HashMap<u32, i32>),
    /// A value for each class of the class table that has this index.
    Classes(usize, std::rc::Rc<[i32]>),
}

/// The advances that `kern` adds, at the font's default position.
#[derive(Default)]
struct Kerning {
    /// For each first glyph, its rows in order, each with its lookup.
    rows: HashMap<u32, Vec<(u16, Row)>>,
    /// The classes of second glyphs.
    classes: Vec<HashMap<u32, u32>>,
    records: usize,
    units_per_em: f64,
}

impl Kerning {
    fn new(font: &Font) -> Self {
        let mut kerning = Self {
            units_per_em: font.units_per_em().into(),
            ..Self::default()
        };
        // What could be read before any damage still counts, as it does for a shaper.
        let _ = kerning.read_gpos(font);
        if kerning.rows.is_empty() {
            kerning.read_kern(font);
        }
        kerning
    }

    fn spend(&mut self, records: usize) -> Result<(), ReadError> {
        self.records += records + 1;
        if self.records > MAX_RECORDS {
            Err(ReadError::OutOfBounds)
        } else {
            Ok(())
        }
    }

    fn read_gpos(&mut self, font: &Font) -> Result<(), ReadError> {
        let gpos = skrifa::FontRef::from_index(font.data(), font.face_index())?.gpos()?;
        let (features, lookups) = (gpos.feature_list()?, gpos.lookup_list()?.lookups());
        let mut indices = BTreeSet::new();
        for record in features
            .feature_records()
            .iter()
            .filter(|record| record.feature_tag() == "kern")
        {
            let own = record
                .feature(features.offset_data())?
                .lookup_list_indices();
            self.spend(own.len())?;
            indices.extend(own.iter().map(|index| index.get()));
        }
        for index in indices {
            if let PositionSubtables::Pair(subtables) = lookups.get(index.into())?.subtables()? {
                for subtable in subtables.iter() {
                    self.read_subtable(index, subtable?)?;
                }
            }
        }
        Ok(())
    }

    fn read_subtable(&mut self, lookup: u16, subtable: PairPos<'_>) -> Result<(), ReadError> {
        match subtable {
            PairPos::Format1(table) => {
                for (first, set) in table.coverage()?.iter().zip(table.pair_sets().iter()) {
                    let set = set?;
                    self.spend(set.pair_value_count().into())?;
                    let records = set.pair_value_records();
                    let pairs = records.iter().flatten().map(|record| {
                        (
                            record.second_glyph().to_u32(),
                            record.value_record1().x_advance().unwrap_or(0).into(),
                        )
                    });
                    self.rows
                        .entry(first.to_u32())
                        .or_default()
                        .push((lookup, Row::Pairs(pairs.collect())));
                }
            }
            PairPos::Format2(table) => {
                self.spend(usize::from(table.class1_count()) * usize::from(table.class2_count()))?;
                let value = |record: skrifa::raw::tables::gpos::Class2Record| {
                    i32::from(record.value_record1().x_advance().unwrap_or(0))
                };
                let by_class: Vec<std::rc::Rc<[i32]>> = table
                    .class1_records()
                    .iter()
                    .flatten()
                    .map(|record| {
                        record
                            .class2_records()
                            .iter()
                            .flatten()
                            .map(value)
                            .collect()
                    })
                    .collect();
                let seconds: HashMap<_, _> = table
                    .class_def2()?
                    .iter()
                    .take(1 << 16)
                    .map(|(glyph, class)| (glyph.to_u32(), class))
                    .collect();
                self.spend(seconds.len())?;
                let firsts = table.class_def1()?;
                for first in table.coverage()?.iter() {
                    self.spend(0)?;
                    if let Some(values) = by_class.get(firsts.get(first) as usize) {
                        self.rows
                            .entry(first.to_u32())
                            .or_default()
                            .push((lookup, Row::Classes(self.classes.len(), values.clone())));
                    }
                }
                self.classes.push(seconds);
            }
            // The other formats are for fonts of more glyphs than can be opened here.
            _ => {}
        }
        Ok(())
    }

    /// Reads the older `kern` table.
    fn read_kern(&mut self, font: &Font) {
        let table = ttf_parser::Face::parse(font.data(), font.face_index())
            .ok()
            .and_then(|face| face.tables().kern);
        let subtables = table
            .into_iter()
            .flat_map(|table| table.subtables)
            .filter(|subtable| subtable.horizontal && !subtable.has_cross_stream);
        for (lookup, subtable) in (0..64).zip(subtables) {
            let ttf_parser::kern::Format::Format0(list) = subtable.format else {
                continue;
            };
            let mut by_first = HashMap::<u32, HashMap<u32, i32>>::new();
            for pair in list.pairs {
                by_first
                    .entry(pair.left().0.into())
                    .or_default()
                    .insert(pair.right().0.into(), pair.value.into());
            }
            for (first, pairs) in by_first {
                self.rows
                    .entry(first)
                    .or_default()
                    .push((lookup, Row::Pairs(pairs)));
            }
        }
    }

    fn rows_of(&self, first: u32) -> &[(u16, Row)] {
        self.rows.get(&first).map_or(&[], Vec::as_slice)
    }

    fn class_of(&self, table: usize, glyph: u32) -> u32 {
        self.classes[table].get(&glyph).copied().unwrap_or(0)
    }

    /// In each lookup, the first subtable that knows the pair decides.
    fn em(&self, rows: &[(u16, Row)], second: u32) -> f64 {
        let value = |(_, row): &(u16, Row)| match row {
            Row::Pairs(pairs) => pairs.get(&second).copied(),
            Row::Classes(table, values) => {
                values.get(self.class_of(*table, second) as usize).copied()
            }
        };
        let units: i32 = rows
            .chunk_by(|a, b| a.0 == b.0)
            .filter_map(|lookup| lookup.iter().find_map(value))
            .sum();
        f64::from(units) / self.units_per_em
    }

    /// The second glyphs that some rows name one by one.
    fn named(rows: &[(u16, Row)]) -> impl Iterator<Item = u32> {
        rows.iter()
            .filter_map(|(_, row)| {
                if let Row::Pairs(pairs) = row {
                    Some(pairs.keys().copied())
                } else {
                    None
                }
            })
            .flatten()
    }
}

pub(super) async fn compare(fonts: &Fonts, all: &mut Comparison, progress: &Progress) {
    /// More class tables than this are taken to part no further glyphs.
    const MAX_TABLES: usize = 256;
    let [old, new] = [&fonts.old.font, &fonts.new.font].map(Kerning::new);
    if old.rows.is_empty() && new.rows.is_empty() {
        return;
    }
    let pairs = &fonts.pairing.pairs;
    // Second glyphs that are in the same classes of both fonts kern alike, so one can stand for all.
    let mut groups = HashMap::<Vec<u32>, Vec<usize>>::new();
    let (mut by_old, mut by_new) = (HashMap::new(), HashMap::new());
    for (at, pair) in pairs.iter().enumerate() {
        progress
            .report("Reading the kerning", at, pairs.len())
            .await;
        let classes = |kerning: &Kerning, glyph| {
            (0..kerning.classes.len().min(MAX_TABLES))
                .map(|table| kerning.class_of(table, glyph))
                .collect::<Vec<_>>()
        };
        groups
            .entry([classes(&old, pair.old.0), classes(&new, pair.new.0)].concat())
            .or_default()
            .push(at);
        by_old.entry(pair.old.0).or_insert(at);
        by_new.entry(pair.new.0).or_insert(at);
    }
    let mut entries = Vec::new();
    for (done, first) in pairs.iter().enumerate() {
        progress
            .report("Comparing the kerning", done, pairs.len())
            .await;
        let (old_rows, new_rows) = (old.rows_of(first.old.0), new.rows_of(first.new.0));
        if old_rows.is_empty() && new_rows.is_empty() {
            continue;
        }
        let named: HashSet<usize> = (Kerning::named(old_rows)
            .filter_map(|glyph| by_old.get(&glyph)))
        .chain(Kerning::named(new_rows).filter_map(|glyph| by_new.get(&glyph)))
        .copied()
        .collect();
        let stand_ins = groups
            .values()
            .filter_map(|group| group.iter().find(|at| !named.contains(at)));
        let values = |second: &Pair| {
            [
                old.em(old_rows, second.old.0),
                new.em(new_rows, second.new.0),
            ]
        };
        let change = |at: usize| {
            let [before, now] = values(&pairs[at]);
            (now - before).abs()
        };
        let changed = named
            .iter()
            .chain(stand_ins)
            .copied()
            .filter(|&at| change(at) > 2e-4);
        if let Some(at) = changed.max_by(|&a, &b| change(a).total_cmp(&change(b)).then(b.cmp(&a))) {
            let ([before, now], second) = (values(&pairs[at]), fonts.label(pairs[at].old));
            let message = format!(
                "kerning after {}, most of all before {second}: it was {before:.3} em, and is {now:.3}",
                fonts.label(first.old)
            );
            entries.push((change(at), Entry::new(Kind::Kerning, message)));
        }
    }
    let whole = |entries: &[_]| {
        Entry::new(
            Kind::Kerning,
            format!("all kerning, of {}", counted(entries.len(), "glyph")),
        )
    };
    if entries.is_empty() {
        return;
    }
    if new.rows.is_empty() {
        all.removed.push(whole(&entries));
    } else if old.rows.is_empty() {
        all.added.push(whole(&entries));
    } else {
        entries.sort_by(|a, b| b.0.total_cmp(&a.0));
        all.changed
            .extend(entries.into_iter().map(|(_, entry)| entry));
    }
}
