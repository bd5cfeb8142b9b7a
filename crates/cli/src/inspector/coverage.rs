//! Which characters of some strings a font lacks.

use std::collections::{BTreeMap, HashSet};
use std::path::Path;

use anyhow::Result;
use curvetext::{Font, Layouter, Style, Text};
use serde::Serialize;

use crate::messages::{code, counted};

#[derive(Serialize)]
pub(crate) struct Coverage {
    /// How many different characters the strings have, leaving out controls.
    pub(crate) characters: usize,
    /// In the order of their codes.
    pub(crate) missing: Vec<Missing>,
}

#[derive(Serialize)]
pub(crate) struct Missing {
    pub(crate) character: char,
    pub(crate) code: String,
    pub(crate) block: &'static str,
    pub(crate) count: usize,
    /// Where it first occurs, from 1.
    pub(crate) line: usize,
}

impl Coverage {
    /// A character is missing if layout would draw a box for it. So a joiner is not, and nor is an
    /// accented letter that the fonts can build from parts.
    pub(crate) fn new(fonts: &[Font], strings: &str) -> Result<Self> {
        let style = (fonts[1..].iter()).fold(Style::new(&fonts[0], 16.0), Style::fallback);
        let mut layouter = Layouter::without_system_fonts();
        let (mut mapped, mut tried) = (HashSet::new(), HashSet::new());
        let mut unmapped = BTreeMap::<char, Missing>::new();
        let mut boxed = HashSet::new();
        for (index, line) in strings.split('\n').enumerate() {
            let characters: Vec<_> = line.chars().filter(|c| !c.is_control()).collect();
            for (at, &character) in characters.iter().enumerate() {
                if mapped.contains(&character)
                    || fonts.iter().any(|font| font.glyph_for(character).is_some())
                {
                    mapped.insert(character);
                    continue;
                }
                let first = || Missing {
                    character,
                    code: code(character),
                    block: unicode_blocks::find_unicode_block(character).map_or("", |b| b.name()),
                    count: 0,
                    line: index + 1,
                };
                unmapped.entry(character).or_insert_with(first).count += 1;
                // It may compose with a neighbour into a character that a font has.
                let near = &characters[at.saturating_sub(2)..characters.len().min(at + 3)];
                if !boxed.contains(&character) && tried.insert((character, near.to_vec())) {
                    let layout = layouter.layout(&Text::new(String::from_iter(near), &style))?;
                    if layout.missing_characters().contains(&character) {
                        boxed.insert(character);
                    }
                }
            }
        }
        Ok(Self {
            characters: mapped.len() + unmapped.len(),
            missing: (unmapped.into_values())
                .filter(|missing| boxed.contains(&missing.character))
                .collect(),
        })
    }

    pub(crate) fn summary(&self) -> String {
        let all = counted(self.characters, "character");
        match self.missing.len() {
            0 => format!("none of {all} is missing"),
            1 => format!("1 of {all} is missing"),
            count => format!("{count} of {all} are missing"),
        }
    }
}

impl Missing {
    pub(crate) fn occurrences(&self) -> String {
        let times = counted(self.count, "time");
        format!("{times}, first on line {}", self.line)
    }
}

/// The strings in a file. In the formats that write `é` as `\u00e9`, such escapes are read.
pub(crate) fn strings_in(name: &Path, text: String) -> String {
    let extension = name.extension().unwrap_or_default().to_ascii_lowercase();
    if !["json", "arb", "properties"]
        .map(Into::into)
        .contains(&extension)
    {
        return text;
    }
    let (mut units, mut rest) = (Vec::new(), text.as_str());
    while let Some((plain, escaped)) = rest.split_once('\\') {
        units.extend(plain.encode_utf16());
        let digits = escaped.strip_prefix('u').and_then(|digits| digits.get(..4));
        rest = match digits.and_then(|digits| u16::from_str_radix(digits, 16).ok()) {
            // An escaped line break must not count as a line of the file.
            Some(unit) => {
                units.extend((unit >= 0x20).then_some(unit));
                &escaped[5..]
            }
            None => match escaped.strip_prefix('\\') {
                Some(after) => {
                    units.push(b'\\'.into());
                    after
                }
                None => (escaped.strip_prefix(['n', 'r', 't', 'b', 'f'])).unwrap_or(escaped),
            },
        };
    }
    units.extend(rest.encode_utf16());
    String::from_utf16_lossy(&units)
}
