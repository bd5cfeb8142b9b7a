//! Android's resources, XLIFF, Apple's property lists, .NET's resources, and any other XML.

use roxmltree::{Document, Node, ParsingOptions};

use super::escapes::unescape;
use super::{MAX_DEPTH, Parsed, Phrase, Unparsed, lines};

fn name<'a>(node: Node<'a, '_>) -> &'a str {
    node.tag_name().name()
}

fn child<'a, 'input>(node: Node<'a, 'input>, wanted: &str) -> Option<Node<'a, 'input>> {
    node.children().find(|child| name(*child) == wanted)
}

/// All the text in an element, without XLIFF's stand-ins for code.
fn phrase(element: Node<'_, '_>) -> Phrase {
    let is_shown = |node: &Node<'_, '_>| {
        node.is_text()
            && !node
                .parent()
                .is_some_and(|parent| matches!(name(parent), "ph" | "bpt" | "ept" | "it"))
    };
    let text: String = element
        .descendants()
        .filter(is_shown)
        .filter_map(|node| node.text())
        .collect();
    Phrase::new(text.trim_ascii(), element.range())
}

fn android(element: Node<'_, '_>) -> Option<Phrase> {
    let is_item = name(element) == "item"
        && element
            .parent()
            .is_some_and(|parent| matches!(name(parent), "string-array" | "plurals"));
    let mut phrase = (name(element) == "string" || is_item).then(|| phrase(element))?;
    // A string that starts so refers to another resource.
    if phrase.text.starts_with(['@', '?']) {
        return None;
    }
    let unquoted = phrase
        .text
        .strip_prefix('"')
        .and_then(|text| text.strip_suffix('"'));
    phrase.text = unescape(unquoted.unwrap_or(&phrase.text));
    Some(phrase)
}

/// A unit's translation, or its source if it has none yet.
fn xliff(element: Node<'_, '_>) -> Option<Phrase> {
    let part = |wanted| {
        child(element, wanted)
            .map(phrase)
            .filter(|phrase| !phrase.text.is_empty())
    };
    matches!(name(element), "trans-unit" | "segment")
        .then(|| part("target").or_else(|| part("source")))?
}

fn property_list(element: Node<'_, '_>) -> Option<Phrase> {
    let key = element.prev_sibling_element().and_then(|key| key.text());
    (name(element) == "string" && !key.is_some_and(|key| key.starts_with("NSString")))
        .then(|| phrase(element))
}

/// Refuses a file whose elements are nested too deeply to parse.
fn check_depth(source: &str) -> Result<(), Unparsed> {
    let mut depth = 0_usize;
    for (at, pair) in source.as_bytes().windows(2).enumerate() {
        match pair {
            b"</" | b"/>" => depth = depth.saturating_sub(1),
            [b'<', next] if !b"!?".contains(next) => depth += 1,
            _ => {}
        }
        // Markup inside character data is counted too, so there is room to spare.
        if depth > 10 * MAX_DEPTH {
            return Err(Unparsed::at(at, "it is nested too deeply"));
        }
    }
    Ok(())
}

pub(super) fn read(source: &str) -> Parsed {
    check_depth(source)?;
    let options = ParsingOptions {
        allow_dtd: true,
        ..ParsingOptions::default()
    };
    let document = Document::parse_with_options(source, options).map_err(|error| {
        let line = lines(source).nth(error.pos().row as usize - 1);
        Unparsed::at(line.map_or(0, |(_, range)| range.start), error)
    })?;
    let root = document.root_element();
    let elements = root.descendants().filter(Node::is_element);
    Ok(match name(root) {
        "resources" => elements.filter_map(android).collect(),
        "xliff" => elements.filter_map(xliff).collect(),
        "plist" => elements.filter_map(property_list).collect(),
        "root" if child(root, "resheader").is_some() => elements
            .filter(|element| name(*element) == "data")
            .filter_map(|data| child(data, "value"))
            .map(phrase)
            .collect(),
        // Nothing says where an unknown format keeps its strings.
        _ => {
            let texts = root.descendants().filter(Node::is_text).map(phrase);
            let attributes = elements.flat_map(|element| element.attributes());
            texts
                .chain(
                    attributes.map(|attribute| Phrase::new(attribute.value(), attribute.range())),
                )
                .collect()
        }
    })
}
