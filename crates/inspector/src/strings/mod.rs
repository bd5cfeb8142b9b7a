//! Finds the text that a player would see in a game's files of strings.

mod escapes;
mod fluent;
mod gettext;
mod pairs;
mod phrase;
mod table;
mod trees;
mod xml;

use std::path::Path;

pub use phrase::Phrase;
use phrase::{MAX_DEPTH, Parsed, Unparsed, lines};

/// The extensions of the files that are looked at in a folder.
pub const EXTENSIONS: [&str; 22] = [
    "arb",
    "csv",
    "ftl",
    "json",
    "json5",
    "jsonc",
    "po",
    "pot",
    "properties",
    "resw",
    "resx",
    "strings",
    "stringsdict",
    "toml",
    "tsv",
    "txt",
    "xcstrings",
    "xlf",
    "xliff",
    "xml",
    "yaml",
    "yml",
];

/// The strings of one file.
pub struct Strings {
    /// `None` for strings that were typed or pasted.
    pub file: Option<String>,
    pub phrases: Vec<Phrase>,
    /// Why it is read as plain text, though its name says otherwise.
    pub warning: Option<String>,
    source: String,
    line_starts: Vec<usize>,
}

impl Strings {
    /// Each line is a string.
    pub fn plain(text: &str) -> Self {
        let source = text.replace("\r\n", "\n").replace('\r', "\n");
        Self {
            file: None,
            phrases: lines(&source)
                .map(|(line, range)| Phrase::new(line, range))
                .collect(),
            warning: None,
            line_starts: lines(&source).map(|(_, range)| range.start).collect(),
            source,
        }
    }

    /// Reads a file in the format that its name says.
    pub fn read(name: &Path, text: &str) -> Self {
        let mut strings = Self {
            file: Some(name.display().to_string()),
            ..Self::plain(text)
        };
        let extension = name
            .extension()
            .unwrap_or_default()
            .to_string_lossy()
            .to_lowercase();
        let source = strings.source.as_str();
        let (format, parsed) = match extension.as_str() {
            "ftl" => ("Fluent", fluent::read(source)),
            "po" | "pot" => ("gettext", gettext::read(source)),
            "properties" => ("Java's properties", Ok(pairs::properties(source))),
            "strings" if !source.trim_start().starts_with("<?xml") => {
                ("Apple's strings", pairs::apple(source))
            }
            "xml" | "xlf" | "xliff" | "strings" | "stringsdict" | "resx" | "resw" => {
                ("XML", xml::read(source))
            }
            "csv" | "tsv" => ("CSV", table::read(source)),
            "json" | "jsonc" | "json5" | "arb" | "xcstrings" => {
                ("JSON", trees::json(source, &extension))
            }
            "yaml" | "yml" => ("YAML", trees::yaml(source, &strings.line_starts)),
            "toml" => ("TOML", trees::toml(source)),
            _ => return strings,
        };
        match parsed {
            Ok(phrases) => {
                strings.phrases = phrases;
                for phrase in &mut strings.phrases {
                    phrase.text = escapes::without_placeholders(&phrase.text);
                }
            }
            Err(Unparsed { byte, cause }) => {
                let line = strings.line_at(byte);
                strings.warning = Some(format!(
                    "line {line} is not valid {format} ({cause}), so the file is read as plain text"
                ));
                if format == "JSON" {
                    for phrase in &mut strings.phrases {
                        phrase.text = escapes::unescape(&phrase.text);
                    }
                }
            }
        }
        strings
    }

    fn line_at(&self, byte: usize) -> usize {
        self.line_starts.partition_point(|&start| start <= byte)
    }

    /// The line on which a phrase starts, from 1.
    pub fn line_of(&self, phrase: &Phrase) -> usize {
        self.line_at(phrase.source.start)
    }

    /// The line of a phrase's first use of a character. If that is an escape, it is the phrase's first line.
    pub fn line_with(&self, phrase: &Phrase, character: char) -> usize {
        let written = self
            .source
            .get(phrase.source.clone())
            .and_then(|source| source.find(character));
        self.line_at(phrase.source.start + written.unwrap_or(0))
    }
}

#[cfg(test)]
mod tests;
