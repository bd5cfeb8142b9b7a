//! Bounds the work of walking a `GSUB` table.
//!
//! The automatic hinter visits every rule of the table, with no limit of its own. Offsets may share
//! their targets, so a small damaged table can hold billions of rules.

/// Several times what the most elaborate real fonts need.
const MAX_STEPS: usize = 1 << 21;

/// The steps that are left.
struct Budget(usize);

/// The 16-bit number at a byte offset, or 0 past the end.
fn number(data: &[u8], at: usize) -> usize {
    data.get(at..at + 2).map_or(0, |bytes| {
        usize::from(bytes[0]) << 8 | usize::from(bytes[1])
    })
}

fn from(data: &[u8], offset: usize) -> &[u8] {
    data.get(offset..).unwrap_or_default()
}

/// What the offset at a byte offset points to.
fn target(data: &[u8], at: usize) -> &[u8] {
    from(data, number(data, at))
}

impl Budget {
    fn spend(&mut self, steps: usize) -> Option<()> {
        self.0 = self.0.checked_sub(steps)?;
        Some(())
    }

    /// Pays for a list that has its count at `at`, and returns the targets of its records. Each record
    /// has `stride` bytes, and ends with an offset.
    fn list<'a>(
        &mut self,
        data: &'a [u8],
        at: usize,
        stride: usize,
    ) -> Option<impl Iterator<Item = &'a [u8]> + use<'a>> {
        let count = number(data, at);
        self.spend(count)?;
        Some((1..=count).map(move |record| target(data, at + stride * record)))
    }

    fn table(&mut self, gsub: &[u8]) -> Option<()> {
        let features = target(gsub, 6);
        for script in self.list(target(gsub, 4), 0, 6)? {
            for language in self.list(script, 2, 6)?.chain([target(script, 0)]) {
                for count in 0..number(language, 4) {
                    let feature = target(features, 6 * (number(language, 6 + 2 * count) + 1));
                    self.spend(1 + number(feature, 2))?;
                }
            }
        }
        for lookup in self.list(target(gsub, 8), 0, 2)? {
            for subtable in self.list(lookup, 4, 2)? {
                const EXTENSION: usize = 7;
                match number(lookup, 0) {
                    EXTENSION => self.subtable(
                        number(subtable, 2),
                        from(subtable, number(subtable, 4) << 16 | number(subtable, 6)),
                    )?,
                    kind => self.subtable(kind, subtable)?,
                }
            }
        }
        Some(())
    }

    fn subtable(&mut self, kind: usize, data: &[u8]) -> Option<()> {
        /// The offset after a list of 16-bit numbers that has its count at `at`.
        fn after(data: &[u8], at: usize) -> usize {
            at + 2 + 2 * number(data, at)
        }
        match (kind, number(data, 0)) {
            (1, 1) => self.coverage(target(data, 2)),
            (1, _) | (5, 3) => self.spend(number(data, 4)),
            (2..=4, _) => self
                .list(data, 4, 2)?
                .try_for_each(|set| self.spend(number(set, 0))),
            (6, 3) => self.spend(number(data, after(data, after(data, after(data, 2))))),
            (5 | 6, format) => {
                let sets_at = match (kind, format) {
                    (_, 1) => 4,
                    (5, _) => 6,
                    _ => 10,
                };
                for set in self.list(data, sets_at, 2)? {
                    for rule in self.list(set, 0, 2)? {
                        // A rule's input does not list its first glyph.
                        let input = after(rule, 0);
                        let lookahead = (after(rule, input) - 2).max(input + 2);
                        self.spend(number(
                            rule,
                            if kind == 5 { 2 } else { after(rule, lookahead) },
                        ))?;
                    }
                }
                Some(())
            }
            _ => self.spend(number(data, after(data, after(data, 4)))),
        }
    }

    fn coverage(&mut self, data: &[u8]) -> Option<()> {
        let count = number(data, 2);
        self.spend(count)?;
        if number(data, 0) == 2 {
            for range in 0..count {
                self.spend(
                    number(data, 6 + 6 * range).saturating_sub(number(data, 4 + 6 * range)),
                )?;
            }
        }
        Some(())
    }
}

/// Whether all of a table can be visited in a moment.
pub(crate) fn is_bounded(gsub: &[u8]) -> bool {
    Budget(MAX_STEPS).table(gsub).is_some()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn bytes(words: &[u16]) -> Vec<u8> {
        words.iter().flat_map(|word| word.to_be_bytes()).collect()
    }

    /// A table whose lookups, subtables and sets each point `count` times to the same next thing.
    fn shared(count: u16) -> Vec<u8> {
        let list = |head: &[u16]| {
            let end = 2 * (u16::try_from(head.len()).unwrap() + 1 + count);
            bytes(&[head, &[count], &vec![end; count.into()]].concat())
        };
        [
            bytes(&[1, 0, 10, 10, 12, 0]),
            list(&[]),
            list(&[4, 0]),
            list(&[1, 0]),
            list(&[]),
        ]
        .concat()
    }

    #[test]
    fn a_table_that_multiplies_its_rules_is_not_bounded() {
        assert!(is_bounded(&shared(10)) && is_bounded(&[]));
        assert!(!is_bounded(&shared(100)));
    }
}
