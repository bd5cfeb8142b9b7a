//! Finds a character's glyph, in Unicode, symbol and old Macintosh character maps.

use std::sync::LazyLock;

use skrifa::raw::FontData;
use skrifa::raw::tables::name::MacRomanMapping;
use ttf_parser::PlatformId;
use ttf_parser::cmap::{Subtable, Table};

use crate::GlyphId;

static MAC_ROMAN: LazyLock<Vec<char>> =
    LazyLock::new(|| (0..=255).map(|byte| MacRomanMapping.decode(byte)).collect());

/// Real fonts have up to eight or so. The bound keeps a lookup quick in any font.
const MAX_SUBTABLES: u16 = 64;

/// The subtables of `cmap` that can be read. A damaged one does not hide those after it.
pub(crate) struct Charmap<'a>(Vec<Subtable<'a>>);

impl<'a> Charmap<'a> {
    pub(crate) fn new(cmap: &'a [u8]) -> Self {
        let table = Table::parse(cmap);
        let subtables = (0..MAX_SUBTABLES)
            .filter(|&index| records_fit(FontData::new(cmap), index.into()) == Some(true))
            .filter_map(|index| table?.subtables.get(index));
        Self(subtables.collect())
    }

    pub(crate) fn glyph_for(&self, character: char) -> Option<GlyphId> {
        let code = u32::from(character);
        let legacy = |table: &Subtable<'_>| match (table.platform_id, table.encoding_id) {
            // Symbol fonts keep their characters in the private use area, from U+F000.
            (PlatformId::Windows, 0) => table
                .glyph_index(code)
                .or_else(|| table.glyph_index(0xF000 + code).filter(|_| code < 256)),
            (PlatformId::Macintosh, 0) => {
                table.glyph_index((0..).zip(&*MAC_ROMAN).find(|(_, c)| **c == character)?.0)
            }
            _ => None,
        };
        let mut unicode = self.0.iter().filter(|table| table.is_unicode());
        let glyph = unicode
            .find_map(|table| table.glyph_index(code))
            .or_else(|| self.0.iter().find_map(legacy))?;
        (glyph.0 != 0).then_some(GlyphId(glyph.0.into()))
    }
}

/// Whether a subtable with a 32-bit count has room for its records. In a debug build ttf-parser
/// panics at one that has not.
fn records_fit(cmap: FontData<'_>, index: usize) -> Option<bool> {
    let subtable = cmap.split_off(cmap.read_at::<u32>(8 + 8 * index).ok()? as usize)?;
    let (count_at, record_bytes) = match subtable.read_at::<u16>(0).ok()? {
        10 => (16, 2),
        12 | 13 => (12, 12),
        14 => (6, 11),
        _ => return Some(true),
    };
    Some(subtable.read_at::<u32>(count_at).ok()? as usize <= subtable.len() / record_bytes)
}
