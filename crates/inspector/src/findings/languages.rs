//! Which languages a font can set, by the letters that CLDR lists for each.

use std::collections::{BTreeSet, HashMap};

use anyhow::Result;
use curvetext::{Font, Layouter, Style, Text};
use icu_locale::exemplar_chars::ExemplarCharacters;
use icu_locale::{LanguageIdentifier, LocaleExpander};
use serde::Serialize;

use crate::job::Progress;

/// The scripts in which some languages are written besides their usual one.
const OTHER_SCRIPTS: [&str; 9] = [
    "Adlm", "Arab", "Beng", "Cyrl", "Deva", "Hans", "Hant", "Latn", "Tfng",
];

#[derive(Serialize)]
pub struct Languages {
    /// Those that it supports, and then those that it nearly does, the nearest first.
    pub languages: Vec<Language>,
    /// Those whose letters it has, but without the rules that join or stack them.
    pub unshaped: Vec<Language>,
}

#[derive(Serialize)]
pub struct Language {
    pub tag: String,
    pub name: &'static str,
    pub script: String,
    pub missing: Vec<char>,
}

/// A language's letters in both cases. A letter may be several characters.
fn letters_of(id: &LanguageIdentifier) -> BTreeSet<String> {
    let Ok(set) = ExemplarCharacters::try_new_main(&id.into()) else {
        return BTreeSet::new();
    };
    let singles = set.code_points().iter_chars().map(String::from);
    let mut letters: BTreeSet<String> = singles
        .chain(set.strings().iter().map(str::to_owned))
        .collect();
    // Georgian's capitals are only for titles, and its running text has none.
    let has_capital =
        |letter: &&String| !letter.starts_with(|first| matches!(first, '\u{10D0}'..='\u{10FF}'));
    let capitals: Vec<_> = letters
        .iter()
        .filter(has_capital)
        .map(|letter| letter.to_uppercase())
        .collect();
    letters.extend(capitals);
    if letters.contains("ı") {
        letters.insert("İ".to_owned());
    }
    letters
}

/// Every code of two or three letters. ICU4X cannot list the languages that it has.
fn codes() -> Vec<String> {
    let longer = |starts: &[String]| -> Vec<String> {
        starts
            .iter()
            .flat_map(|start| ('a'..='z').map(move |letter| format!("{start}{letter}")))
            .collect()
    };
    let pairs = longer(&longer(&[String::new()]));
    let triples = longer(&pairs);
    [pairs, triples].concat()
}

/// Finds what some fonts lack of a letter, and remembers it.
struct Checker {
    fonts: Vec<Font>,
    style: Style,
    layouter: Layouter,
    known: HashMap<String, Vec<char>>,
}

impl Checker {
    fn is_mapped(&self, letter: &str) -> bool {
        letter.chars().all(|character| {
            self.fonts
                .iter()
                .any(|font| font.glyph_for(character).is_some())
        })
    }

    /// `None` if so much is missing that the language is not nearly supported.
    fn missing(&mut self, letters: &BTreeSet<String>) -> Result<Option<Vec<char>>> {
        let unmapped: Vec<_> = letters
            .iter()
            .filter(|letter| !self.is_mapped(letter))
            .collect();
        // Building from parts saves only accented letters.
        if 4 * unmapped.len() > 3 * letters.len() || unmapped.len() > 1_000 {
            return Ok(None);
        }
        let mut missing = BTreeSet::new();
        for letter in unmapped {
            if !self.known.contains_key(letter) {
                let layout = self.layouter.layout(&Text::new(letter, &self.style))?;
                self.known
                    .insert(letter.clone(), layout.missing_characters().to_vec());
            }
            missing.extend(&self.known[letter]);
        }
        Ok((missing.len() <= (letters.len() / 10).clamp(8, 200))
            .then(|| missing.into_iter().collect()))
    }
}

impl Languages {
    /// The fonts after the first are its fallbacks.
    pub async fn new(fonts: Vec<Font>, progress: Progress) -> Result<Self> {
        let style = fonts[1..]
            .iter()
            .fold(Style::new(&fonts[0], 16.0), Style::fallback);
        let mut checker = Checker {
            fonts,
            style,
            layouter: Layouter::without_system_fonts(),
            known: HashMap::new(),
        };
        let (codes, expander) = (codes(), LocaleExpander::new_common());
        let mut all = Self {
            languages: Vec::new(),
            unshaped: Vec::new(),
        };
        for (done, code) in codes.iter().enumerate() {
            progress
                .report("Trying the languages", done, codes.len())
                .await;
            let name = isolang::Language::from_639_1(code)
                .or(isolang::Language::from_639_3(code))
                .map(|known| known.to_name());
            let (Some(name), Ok(plain)) = (name, code.parse::<LanguageIdentifier>()) else {
                continue;
            };
            let usual = letters_of(&plain);
            if usual.is_empty() {
                continue;
            }
            let others = OTHER_SCRIPTS
                .iter()
                .filter_map(|script| format!("{code}-{script}").parse().ok());
            for mut id in [plain.clone()].into_iter().chain(others) {
                let (tag, letters) = (id.to_string(), letters_of(&id));
                if letters.is_empty() || (id != plain && letters == usual) {
                    continue;
                }
                let Some(missing) = checker.missing(&letters)? else {
                    continue;
                };
                expander.maximize(&mut id);
                let script = id.script.map_or(String::new(), |script| script.to_string());
                // The font that has the letters is the one that must shape them.
                let sample = letters
                    .iter()
                    .filter_map(|letter| letter.chars().next())
                    .filter(|first| first.is_alphabetic());
                let font = sample.rev().find_map(|letter| {
                    checker
                        .fonts
                        .iter()
                        .find(|font| font.glyph_for(letter).is_some())
                });
                let list = if font.is_some_and(|font| font.shapes_script(&script)) {
                    &mut all.languages
                } else {
                    &mut all.unshaped
                };
                list.push(Language {
                    tag,
                    name,
                    script,
                    missing,
                });
            }
        }
        all.languages
            .sort_by_key(|language| (language.missing.len(), language.name));
        Ok(all)
    }

    pub fn summary(&self) -> String {
        let supported = self
            .languages
            .partition_point(|language| language.missing.is_empty());
        format!(
            "{} supported, and {} nearly",
            crate::messages::counted(supported, "language"),
            self.languages.len() - supported
        )
    }

    /// A line for each language.
    pub fn lines(&self) -> impl Iterator<Item = String> {
        let shaped = self.languages.iter().map(|language| {
            let missing: Vec<_> = language.missing.iter().map(char::to_string).collect();
            let lacks = if missing.is_empty() {
                String::new()
            } else {
                format!(" lacks {}", missing.join(" "))
            };
            format!("{} ({}){lacks}", language.name, language.tag)
        });
        let unshaped = self.unshaped.iter().map(|language| {
            format!(
                "{} ({}) has letters, but the font has no rules to shape {}",
                language.name, language.tag, language.script
            )
        });
        shaped.chain(unshaped)
    }
}
