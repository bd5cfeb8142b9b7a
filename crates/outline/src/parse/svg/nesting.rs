//! Bounds what an XML parser will do with a text, before it runs.

use crate::error::Fault;
use crate::limits::{MAX_PAINT_DEPTH, MAX_SVG_DOCUMENT_BYTES};

/// Fails if the elements nest deeply enough to overflow a stack, or if entities could expand the
/// text beyond its limit. Malformed XML is left for the parser to report.
pub(super) fn check(text: &str) -> Result<(), Fault> {
    let (mut rest, mut depth, mut longest_entity) = (text, 0_usize, 0);
    while let Some((_, markup)) = rest.split_once('<') {
        let skipped = [("!--", "-->"), ("![CDATA[", "]]>"), ("?", "?>")]
            .into_iter()
            .find_map(|(start, end)| Some(markup.strip_prefix(start)?.split_once(end)));
        if let Some(skipped) = skipped {
            rest = skipped.map_or("", |(_, after)| after);
            continue;
        }
        let tag;
        (tag, rest) = markup.split_at(tag_length(markup));
        if tag.starts_with('!') {
            if tag.contains(['<', '&']) {
                return Err(Fault::Unsupported("an entity that holds markup"));
            }
            longest_entity = longest_entity.max(tag.len());
        } else if tag.starts_with('/') {
            depth = depth.saturating_sub(1);
        } else if !tag.ends_with('/') {
            depth += 1;
            Fault::check(depth, MAX_PAINT_DEPTH, "levels of SVG elements")?;
        }
    }
    let expanded = text.matches('&').count().saturating_mul(longest_entity);
    Fault::check(expanded, MAX_SVG_DOCUMENT_BYTES, "bytes of SVG entities")
}

/// How far a tag reaches: to its `>`, or to the `[` that opens a document type's declarations.
pub(super) fn tag_length(markup: &str) -> usize {
    let mut quote = None;
    let is_end = |byte: u8| {
        match quote {
            Some(open) if open == byte => quote = None,
            None if matches!(byte, b'"' | b'\'') => quote = Some(byte),
            _ => {}
        }
        quote.is_none() && matches!(byte, b'>' | b'[')
    };
    markup.bytes().position(is_end).unwrap_or(markup.len())
}
