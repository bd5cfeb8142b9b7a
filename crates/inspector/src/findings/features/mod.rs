//! What each OpenType feature does: the glyphs that it changes, before and after.

mod collector;
mod names;
mod positioning;
mod substitution;

use anyhow::{Context, Result};
pub use collector::{Adjusted, Change, MAX_CHANGES};
use collector::{Collector, unadjusted};
use curvetext::Font;
pub use names::name;

/// All of a feature's substitutions. A font whose tables cannot be read has none.
pub fn substitutions(font: &Font, tag: &str) -> Vec<Change> {
    let (face, tag) = (
        ttf_parser::Face::parse(font.data(), font.face_index()),
        ttf_parser::Tag::from_bytes_lossy(tag.as_bytes()),
    );
    face.map_or(Vec::new(), |face| {
        Collector::with_substitutions(font, &face, tag, usize::MAX).changes
    })
}

/// A feature's substitutions, and an example of how it positions each glyph.
pub fn changes(font: &Font, tag: &str) -> Result<Vec<Change>> {
    let face = ttf_parser::Face::parse(font.data(), font.face_index())
        .context("the font's layout tables cannot be read")?;
    let (tables, tag) = (
        face.tables(),
        ttf_parser::Tag::from_bytes_lossy(tag.as_bytes()),
    );
    let mut collector = Collector::with_substitutions(font, &face, tag, MAX_CHANGES);
    if let Some(table) = tables.gpos {
        let partners = positioning::partners(font);
        collector.read(table, tag, |collector, subtables, index| {
            (subtables.get(index).into_iter())
                .for_each(|one| collector.positioning(one, &partners));
        });
    }
    Ok(collector.changes)
}
