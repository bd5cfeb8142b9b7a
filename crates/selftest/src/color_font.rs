//! A font with one colour glyph, which is made from the bundled font so that no file is needed.

use curvetext::{Color, Font, GlyphId};

/// The character whose glyph is in colour.
pub(crate) const CHARACTER: char = '#';

/// The glyph's two parts. It shows each where the other is not.
pub(crate) const PARTS: [(char, Color); 2] =
    [('X', Color::hex(0x2060f0)), ('O', Color::hex(0xf04020))];

fn words(values: &[u16]) -> Vec<u8> {
    values
        .iter()
        .flat_map(|value| value.to_be_bytes())
        .collect()
}

/// Version 1 of the `COLR` table.
fn paints(font: &Font) -> Vec<u8> {
    const PAINT_SOLID: u8 = 2;
    const PAINT_GLYPH: u8 = 10;
    const PAINT_COMPOSITE: u8 = 32;
    const EXCLUSIVE_OR: u8 = 11;
    const OPAQUE: u16 = 1 << 14;
    let id = |character| {
        let GlyphId(id) = font.glyph_for(character).unwrap_or_default();
        u16::try_from(id).unwrap_or_default()
    };
    // The header has only a list of base glyphs, and that has one glyph, with its paint after it.
    let mut table = words(&[1, 0, 0, 0, 0, 0, 0, 0, 34, 0, 0, 0, 0, 0, 0, 0, 0]);
    table.extend(words(&[0, 1, id(CHARACTER), 0, 10]));
    table.extend([PAINT_COMPOSITE, 0, 0, 8, EXCLUSIVE_OR, 0, 0, 19]);
    for (entry, (character, _)) in (0..).zip(PARTS) {
        table.extend([PAINT_GLYPH, 0, 0, 6]);
        table.extend(words(&[id(character)]));
        table.push(PAINT_SOLID);
        table.extend(words(&[entry, OPAQUE]));
    }
    table
}

/// The `CPAL` table, with the colours of the parts.
fn palette() -> Vec<u8> {
    let mut table = words(&[0, 2, 1, 2, 0, 14, 0]);
    for (_, color) in PARTS {
        table.extend([color.b, color.g, color.r, color.a].map(crate::picture::byte));
    }
    table
}

pub(crate) fn color_font(plain: &Font) -> Font {
    const HEADER_BYTES: usize = 12;
    const RECORD_BYTES: usize = 16;
    let long = |value: usize| u32::try_from(value).unwrap_or_default().to_be_bytes();
    let (data, added) = (
        plain.data(),
        [(b"COLR", paints(plain)), (b"CPAL", palette())],
    );
    let count = u16::from_be_bytes([data[4], data[5]]);
    let (directory, tables) = data[HEADER_BYTES..].split_at(usize::from(count) * RECORD_BYTES);
    let (shift, mut tables) = (added.len() * RECORD_BYTES, tables.to_vec());
    let mut records: Vec<_> = directory.chunks(RECORD_BYTES).map(<[u8]>::to_vec).collect();
    for record in &mut records {
        let offset = u32::from_be_bytes([record[8], record[9], record[10], record[11]]);
        record[8..12].copy_from_slice(&long(offset as usize + shift));
    }
    for (tag, table) in added {
        tables.resize(tables.len().next_multiple_of(4), 0);
        let offset = HEADER_BYTES + directory.len() + shift + tables.len();
        records.push([*tag, long(0), long(offset), long(table.len())].concat());
        tables.extend(table);
    }
    records.sort();
    let header = [&data[..4], &words(&[count + 2, 0, 0, 0])].concat();
    Font::from_bytes([header, records.concat(), tables].concat()).expect("the tables are valid")
}
