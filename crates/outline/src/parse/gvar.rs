//! Notices damage in the `gvar` table, past which skrifa would draw the default shape and say nothing.

use skrifa::raw::TableProvider;
use skrifa::{FontRef, Tag};

use crate::error::Fault;

pub(crate) const TAG: Tag = Tag::new(b"gvar");

/// Fails if the font has variations for one of these glyphs that cannot all be found.
pub(crate) fn check(font: &FontRef<'_>, glyphs: impl Iterator<Item = u16>) -> Result<(), Fault> {
    const TUPLE_COUNT_MASK: u16 = 0x0FFF;
    if font.table_data(TAG).is_none() {
        return Ok(());
    }
    let damaged = || Fault::damaged("its variations are cut short or out of place");
    let table = font.gvar().map_err(|_| damaged())?;
    for glyph in glyphs.filter(|&glyph| glyph < table.glyph_count()) {
        let Some(data) = table.data_for_gid(glyph.into()).map_err(|_| damaged())? else {
            continue;
        };
        let announced = data.read_at::<u16>(0).map_err(|_| damaged())? & TUPLE_COUNT_MASK;
        let variations = table.glyph_variation_data(glyph.into());
        let found = variations.map_err(|_| damaged())?;
        if found.map_or(0, |found| found.tuples().count()) != usize::from(announced) {
            return Err(damaged());
        }
    }
    Ok(())
}
