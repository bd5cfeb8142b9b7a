//! Which characters of some strings a font lacks.

use std::collections::{BTreeMap, HashSet};
use std::rc::Rc;

use anyhow::Result;
use curvetext::{Font, Layouter, Style, Text};
use serde::Serialize;

use crate::job::Progress;
use crate::messages::{code, counted, printable};
use crate::strings::Strings;

#[derive(Serialize)]
pub struct Coverage {
    /// How many different characters the strings have, leaving out controls.
    pub characters: usize,
    /// In the order of their codes.
    pub missing: Vec<Missing>,
}

#[derive(Serialize)]
pub struct Missing {
    pub character: char,
    pub code: String,
    pub block: &'static str,
    pub count: usize,
    /// Where it first occurs.
    #[serde(flatten)]
    pub first: Place,
    /// Where it first occurs in each file that has it.
    pub places: Vec<Place>,
}

#[derive(Clone, Serialize)]
pub struct Place {
    pub file: Option<String>,
    /// From 1.
    pub line: usize,
}

impl std::fmt::Display for Place {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "line {}", self.line)?;
        self.file
            .iter()
            .try_for_each(|file| write!(f, " of {}", printable(file)))
    }
}

impl Coverage {
    /// A character is missing if layout would draw a box for it. So a joiner is not, and nor is an
    /// accented letter that the fonts can build from parts.
    pub async fn new(
        fonts: Vec<Font>,
        files: Vec<Rc<Strings>>,
        progress: Progress,
    ) -> Result<Self> {
        let style = fonts[1..]
            .iter()
            .fold(Style::new(&fonts[0], 16.0), Style::fallback);
        let mut layouter = Layouter::without_system_fonts();
        let (mut mapped, mut tried, mut boxed) = (HashSet::new(), HashSet::new(), HashSet::new());
        let mut unmapped = BTreeMap::<char, Missing>::new();
        let total = files.iter().map(|file| file.phrases.len()).sum();
        let phrases = files
            .iter()
            .flat_map(|file| file.phrases.iter().map(move |phrase| (file, phrase)));
        for (done, (file, phrase)) in phrases.enumerate() {
            progress.report("Reading the strings", done, total).await;
            let characters: Vec<_> = phrase.text.chars().filter(|c| !c.is_control()).collect();
            for (at, &character) in characters.iter().enumerate() {
                if mapped.contains(&character)
                    || fonts.iter().any(|font| font.glyph_for(character).is_some())
                {
                    mapped.insert(character);
                    continue;
                }
                let place = || Place {
                    file: file.file.clone(),
                    line: file.line_with(phrase, character),
                };
                let missing = unmapped.entry(character).or_insert_with(|| Missing {
                    character,
                    code: code(character),
                    block: unicode_blocks::find_unicode_block(character)
                        .map_or("", |block| block.name()),
                    count: 0,
                    first: place(),
                    places: Vec::new(),
                });
                missing.count += 1;
                if missing
                    .places
                    .last()
                    .is_none_or(|last| last.file != file.file)
                {
                    missing.places.push(place());
                }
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
            missing: unmapped
                .into_values()
                .filter(|missing| boxed.contains(&missing.character))
                .collect(),
        })
    }

    pub fn summary(&self) -> String {
        let all = counted(self.characters, "character");
        match self.missing.len() {
            0 => format!("none of {all} is missing"),
            1 => format!("1 of {all} is missing"),
            count => format!("{count} of {all} are missing"),
        }
    }
}

impl Missing {
    pub fn occurrences(&self) -> String {
        let others = match self.places.len() {
            1 => String::new(),
            count => format!(", and in {}", counted(count - 1, "other file")),
        };
        format!(
            "{}, first on {}{others}",
            counted(self.count, "time"),
            self.first
        )
    }
}
