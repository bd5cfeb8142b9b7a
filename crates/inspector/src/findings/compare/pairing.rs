//! Finds which glyph of the new font stands for each of the old: by its character, or by the
//! substitution that makes it. Ids and names mean nothing from one release to the next.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use curvetext::{Font, GlyphId};

use super::{Comparison, Entry, Kind};
use crate::findings::features::{self, Adjusted};
use crate::findings::glyph::Catalogue;
use crate::job::Progress;
use crate::messages::{counted, printable};

/// How many substitutions may follow one another.
const ROUNDS: usize = 8;

type Glyphs = Vec<GlyphId>;

/// What a feature makes of each sequence of glyphs. Alternates and languages give several answers.
type Rules = BTreeMap<Glyphs, Vec<Glyphs>>;

pub(super) struct Pair {
    pub(super) old: GlyphId,
    pub(super) new: GlyphId,
    pub(super) character: Option<char>,
}

#[derive(Default)]
pub(super) struct Pairing {
    pub(super) pairs: Vec<Pair>,
    known: BTreeSet<[GlyphId; 2]>,
    to_new: HashMap<GlyphId, GlyphId>,
    to_old: HashMap<GlyphId, GlyphId>,
}

/// The substitutions of one feature that only one font has, as "a b → c".
#[derive(Default)]
struct Unmatched {
    removed: Vec<String>,
    added: Vec<String>,
}

struct Feature {
    tag: String,
    old: Rules,
    new: Rules,
    unmatched: Unmatched,
}

fn rules(side: &Side, tag: &str) -> Rules {
    let ids = |glyphs: &[Adjusted]| glyphs.iter().map(|glyph| glyph.id).collect::<Glyphs>();
    let mut rules = Rules::new();
    for change in features::substitutions(&side.font, tag) {
        let answers = rules.entry(ids(&change.before)).or_default();
        if !answers.contains(&ids(&change.after)) {
            answers.push(ids(&change.after));
        }
    }
    rules
}

fn describe(side: &Side, before: &[GlyphId], after: &[GlyphId]) -> String {
    let [before, after] =
        [before, after].map(|glyphs| side.catalogue.labels(glyphs.iter().copied()));
    printable(&format!("{before} → {after}"))
}

impl Pairing {
    pub(super) fn are_paired(&self, old: GlyphId, new: GlyphId) -> bool {
        self.known.contains(&[old, new])
    }

    fn add(&mut self, old: GlyphId, new: GlyphId, character: Option<char>) {
        if self.known.insert([old, new]) {
            self.pairs.push(Pair {
                old,
                new,
                character,
            });
            self.to_new.entry(old).or_insert(new);
            self.to_old.entry(new).or_insert(old);
        }
    }

    /// It also reports the substitutions that differ.
    pub(super) async fn new(
        old: &Side,
        new: &Side,
        all: &mut Comparison,
        progress: &Progress,
    ) -> Self {
        let mut pairing = Self::default();
        for (glyph, characters) in (0..).map(GlyphId).zip(&old.catalogue.characters) {
            for &character in characters {
                if let Some(other) = new.font.glyph_for(character) {
                    pairing.add(glyph, other, Some(character));
                }
            }
        }
        let new_tags = new.font.features();
        let tags: Vec<_> = old
            .font
            .features()
            .into_iter()
            .filter(|tag| new_tags.contains(tag))
            .collect();
        let mut features = Vec::new();
        for (done, tag) in tags.iter().enumerate() {
            progress
                .report("Reading the features", done, tags.len())
                .await;
            features.push(Feature {
                tag: tag.clone(),
                old: rules(old, tag),
                new: rules(new, tag),
                unmatched: Unmatched::default(),
            });
        }
        // `aalt` gathers the glyphs of all other features in no sure order, so it goes last.
        features.sort_by_key(|feature| feature.tag == "aalt");
        for round in 0..ROUNDS {
            let count = pairing.pairs.len();
            for feature in &mut features {
                progress.report("Matching the glyphs", round, ROUNDS).await;
                pairing.follow(feature, [old, new]);
            }
            if pairing.pairs.len() == count {
                break;
            }
        }
        for mut feature in features {
            for (before, answers) in feature.new.iter().filter(|(before, _)| {
                before
                    .iter()
                    .all(|glyph| pairing.to_old.contains_key(glyph))
            }) {
                feature
                    .unmatched
                    .added
                    .extend(answers.iter().map(|after| describe(new, before, after)));
            }
            for (list, rules) in [
                (&mut all.removed, feature.unmatched.removed),
                (&mut all.added, feature.unmatched.added),
            ] {
                if let Some(first) = rules.first() {
                    let message = format!(
                        "{} of {}, such as {first}",
                        counted(rules.len(), "substitution"),
                        printable(&feature.tag)
                    );
                    list.push(Entry::new(Kind::Feature, message));
                }
            }
        }
        pairing
    }

    /// Takes out of a feature each rule whose glyphs are in both fonts, and pairs what it makes of them.
    fn follow(&mut self, feature: &mut Feature, [old, new]: [&Side; 2]) {
        for (before, answers) in std::mem::take(&mut feature.old) {
            let Some(new_before) = before
                .iter()
                .map(|glyph| self.to_new.get(glyph).copied())
                .collect::<Option<Glyphs>>()
            else {
                feature.old.insert(before, answers);
                continue;
            };
            let mut others = feature.new.remove(&new_before).unwrap_or_default();
            let mut left = answers;
            // The surest kind of match goes first.
            for sureness in [Sureness::Paired, Sureness::Alike, Sureness::Free] {
                left.retain(|after| {
                    let belongs = |other: &Glyphs| {
                        other.len() == after.len()
                            && after
                                .iter()
                                .zip(other)
                                .all(|(&a, &b)| self.may_pair([a, b], [old, new], sureness))
                    };
                    let Some(at) = others.iter().position(belongs) else {
                        return true;
                    };
                    for (&a, b) in after.iter().zip(others.remove(at)) {
                        self.add(a, b, None);
                    }
                    false
                });
            }
            feature
                .unmatched
                .removed
                .extend(left.iter().map(|after| describe(old, &before, after)));
            feature
                .unmatched
                .added
                .extend(others.iter().map(|after| describe(new, &new_before, after)));
        }
    }

    fn may_pair(&self, [a, b]: [GlyphId; 2], [old, new]: [&Side; 2], sureness: Sureness) -> bool {
        let is_alike = || {
            old.font.advance_em(a) == new.font.advance_em(b)
                && has_same_points([&old.font, &new.font], [a, b])
        };
        self.are_paired(a, b)
            || match sureness {
                Sureness::Paired => false,
                Sureness::Alike => is_alike(),
                Sureness::Free => !self.to_new.contains_key(&a) && !self.to_old.contains_key(&b),
            }
    }
}

/// Why two glyphs may be paired.
#[derive(Clone, Copy)]
enum Sureness {
    /// They are already.
    Paired,
    /// They look the same.
    Alike,
    /// Neither has a partner yet.
    Free,
}

pub(super) fn has_same_points([old, new]: [&Font; 2], [a, b]: [GlyphId; 2]) -> bool {
    matches!((old.outline(a), new.outline(b)), (Ok(a), Ok(b)) if a.to_path_em() == b.to_path_em())
}

/// One of the two fonts.
pub(super) struct Side {
    pub(super) font: Font,
    pub(super) catalogue: Catalogue,
}
