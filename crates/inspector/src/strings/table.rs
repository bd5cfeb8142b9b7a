//! Tables of strings, with a column for each language.

use super::{Parsed, Phrase, Unparsed};

/// A header is looked for in this many rows, since a title may stand over it.
const HEADER_ROWS: usize = 8;

fn is_key(heading: &str) -> bool {
    let heading = heading.trim().to_lowercase().replace([' ', '_', '-'], "");
    matches!(
        heading.as_str(),
        "key" | "keys" | "id" | "ids" | "identifier" | "stringid" | "term" | "msgid"
    )
}

fn is_note(heading: &str) -> bool {
    let heading = heading.trim().to_lowercase();
    // Godot leaves out a column whose heading starts with an underscore.
    heading.starts_with('_')
        || ["comment", "comments", "note", "notes", "context"]
            .contains(&heading.rsplit(' ').next().unwrap_or(""))
}

/// Whether a heading is like `en`, `pt_BR` or `French(fr)`.
fn is_language(heading: &str) -> bool {
    let tag = heading
        .trim()
        .trim_end_matches(')')
        .rsplit('(')
        .next()
        .unwrap_or("");
    let code = tag.split(['-', '_']).next().unwrap_or("");
    tag.len() <= 10 && isolang::Language::from_639_1(&code.to_lowercase()).is_some()
}

/// The separator that parts the first rows into the most cells.
fn separator(source: &str) -> u8 {
    let cells = |separator: &u8| {
        let rows = reader(source, *separator)
            .into_records()
            .take(HEADER_ROWS)
            .flatten();
        let mut lengths: Vec<_> = rows.map(|row| row.len()).collect();
        lengths.sort_unstable();
        lengths.get(lengths.len() / 2).copied()
    };
    // Of equals, the last wins.
    b"|,;\t".iter().copied().max_by_key(cells).unwrap_or(b',')
}

fn reader(source: &str, separator: u8) -> csv::Reader<&[u8]> {
    csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(separator)
        .from_reader(source.as_bytes())
}

/// With no header that it knows, every cell counts.
pub(super) fn read(source: &str) -> Parsed {
    let byte_of = |position: Option<&csv::Position>| {
        position
            .and_then(|at| usize::try_from(at.byte()).ok())
            .unwrap_or(0)
    };
    let rows: Result<Vec<_>, _> = reader(source, separator(source)).into_records().collect();
    let rows = rows.map_err(|error| Unparsed::at(byte_of(error.position()), &error))?;
    let is_header = |row: &csv::StringRecord| {
        let mut others = row
            .iter()
            .skip(1)
            .filter(|cell| !cell.trim().is_empty() && !is_note(cell))
            .peekable();
        others.peek().is_some() && (row.iter().take(2).any(is_key) || others.all(is_language))
    };
    let header = rows.iter().take(HEADER_ROWS).position(is_header);
    let is_shown = |column: usize| {
        let Some(heading) = header.and_then(|header| rows[header].get(column)) else {
            return true;
        };
        // In the first column `id` is a key, and elsewhere it may be Indonesian.
        let is_first_key = column == 0 && (is_key(heading) || !is_language(heading));
        !(is_first_key || is_note(heading) || (is_key(heading) && heading.trim() != "id"))
    };
    let mut phrases = Vec::new();
    for (number, row) in rows
        .iter()
        .enumerate()
        .skip(header.map_or(0, |header| header + 1))
    {
        let end = rows
            .get(number + 1)
            .map_or(source.len(), |next| byte_of(next.position()));
        let start = end
            - source[byte_of(row.position())..end]
                .trim_start_matches('\n')
                .len();
        let shown = row
            .iter()
            .enumerate()
            .filter(|(column, _)| is_shown(*column));
        phrases.extend(shown.map(|(_, cell)| Phrase::new(cell.trim_ascii(), start..end)));
    }
    Ok(phrases)
}
