//! gettext's `.po` files. The crates for them give no line numbers, and refuse files with no header.

use super::escapes::{quoted, unescape};
use super::{Parsed, Phrase, Unparsed, lines};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Part {
    Context,
    Original,
    Translation,
}

#[derive(Default)]
struct Message {
    parts: Vec<(Part, Phrase)>,
    is_fuzzy: bool,
}

impl Message {
    fn has(&self, wanted: Part) -> bool {
        self.parts
            .iter()
            .any(|(part, phrase)| *part == wanted && !phrase.text.is_empty())
    }

    /// The translation, or the original where gettext would fall back to it. The header has no original.
    fn shown(self) -> impl Iterator<Item = Phrase> {
        let shown = if self.has(Part::Translation) && !self.is_fuzzy {
            Part::Translation
        } else {
            Part::Original
        };
        let is_header = !self.has(Part::Original);
        self.parts
            .into_iter()
            .filter(move |(part, _)| *part == shown && !is_header)
            .map(|(_, phrase)| phrase)
    }
}

pub(super) fn read(source: &str) -> Parsed {
    let (mut phrases, mut message) = (Vec::new(), Message::default());
    for (line, range) in lines(source) {
        let line = line.trim();
        let (keyword, rest) = line.split_at(line.find('"').unwrap_or(line.len()));
        let part = match keyword.trim_end() {
            "msgctxt" => Some(Part::Context),
            "msgid" | "msgid_plural" => Some(Part::Original),
            other if other.starts_with("msgstr") => Some(Part::Translation),
            other if other.is_empty() || other.starts_with('#') => None,
            _ => {
                return Err(Unparsed::at(
                    range.start,
                    "expected msgid, msgstr or a comment",
                ));
            }
        };
        let is_complete = message
            .parts
            .last()
            .is_some_and(|(last, _)| *last == Part::Translation);
        if is_complete
            && (line.starts_with('#') || matches!(part, Some(Part::Context | Part::Original)))
        {
            phrases.extend(std::mem::take(&mut message).shown());
        }
        if line.is_empty() || line.starts_with('#') {
            // The flags before an obsolete message are its own.
            message.is_fuzzy = !line.starts_with("#~")
                && (message.is_fuzzy || (line.starts_with("#,") && line.contains("fuzzy")));
            continue;
        }
        let written = quoted(rest).filter(|inner| inner.len() + 2 == rest.len());
        let text =
            unescape(written.ok_or(Unparsed::at(range.start, "expected one string in quotes"))?);
        match (part, message.parts.last_mut()) {
            (Some(part), _) => message.parts.push((part, Phrase::new(text, range))),
            (None, Some((_, phrase))) => {
                phrase.text += &text;
                phrase.source.end = range.end;
            }
            (None, None) => {
                return Err(Unparsed::at(range.start, "the string belongs to no msgid"));
            }
        }
    }
    phrases.extend(message.shown());
    Ok(phrases)
}
