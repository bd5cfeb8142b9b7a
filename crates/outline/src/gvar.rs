//! Guards the `gvar` table. Where skrifa and the shaper cannot read it, they say nothing and use
//! the default position.

use skrifa::raw::TableProvider;
use skrifa::{FontRef, Tag};

use crate::container::face_count;
use crate::error::Fault;

pub(crate) const TAG: Tag = Tag::new(b"gvar");

/// A copy of a font file in which each empty list of shared tuples has an offset, or `None` if all
/// have one. Subsetting leaves that offset 0, as in fonts served for the web, and skrifa then
/// refuses the whole table.
pub(crate) fn with_tuple_offsets(bytes: &[u8]) -> Option<Vec<u8>> {
    /// The header's count of shared tuples, and then their 32-bit offset.
    const FIELDS: std::ops::Range<usize> = 6..12;
    /// Any offset inside the table will do for an empty list.
    const HEADER_BYTES: u8 = 20;
    /// Bounds the time that a damaged collection takes.
    const MAX_FACES: u32 = 1_024;

    let mut mended = None;
    let faces = (0..face_count(bytes).ok()?.min(MAX_FACES))
        .filter_map(|index| FontRef::from_index(bytes, index).ok());
    for face in faces {
        let records = face.table_directory().table_records();
        let Some(record) = records.iter().find(|record| record.tag() == TAG) else {
            continue;
        };
        let start = record.offset() as usize;
        if bytes.get(start..).and_then(|table| table.get(FIELDS)) == Some(&[0; 6]) {
            mended.get_or_insert_with(|| bytes.to_vec())[start + FIELDS.end - 1] = HEADER_BYTES;
        }
    }
    mended
}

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
