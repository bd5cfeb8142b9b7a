//! Copies a face into a file that the shaper will take.
//!
//! The shaper tells a collection's faces apart by weight, width and style, in which they need not
//! differ. And it passes over a font with no readable `name` or `cmap`, as subsetting can leave it.

use curvetext_outline::Font;

/// A table's tag and bytes.
pub(crate) type Table<'a> = ([u8; 4], &'a [u8]);

/// A naming table with no names.
pub(crate) const NO_NAMES: Table<'_> = (*b"name", &[0, 0, 0, 0, 0, 6]);

/// A character map with one Unicode subtable of format 12, which has no groups.
pub(crate) const NO_CHARACTERS: Table<'_> = (
    *b"cmap",
    &[
        0, 0, 0, 1, 0, 3, 0, 10, 0, 0, 0, 12, 0, 12, 0, 0, 0, 0, 0, 16, 0, 0, 0, 0, 0, 0, 0, 0,
    ],
);

const HEADER_BYTES: usize = 12;
const RECORD_BYTES: usize = 16;

fn number_at(bytes: &[u8], at: usize) -> Option<usize> {
    Some(u32::from_be_bytes(*bytes.get(at..)?.first_chunk()?) as usize)
}

/// A plain font file of `font`'s face, with `stand_ins` in place of its tables of the same tags.
/// The old file follows a new directory whole, since tables may share their bytes.
pub(crate) fn repack(font: &Font, stand_ins: &[Table<'_>]) -> Option<Vec<u8>> {
    let file = font.data();
    let directory = match file.starts_with(b"ttcf") {
        true => file.get(number_at(file, HEADER_BYTES + 4 * font.face_index() as usize)?..)?,
        false => file,
    };
    let (old_records, _) = directory.get(HEADER_BYTES..)?.as_chunks::<RECORD_BYTES>();
    let mut records = Vec::new();
    for record in old_records.get(..number_at(directory, 4)? >> 16)? {
        let tag = *record.first_chunk()?;
        if stand_ins.iter().all(|table| table.0 != tag) {
            records.push((tag, number_at(record, 8)?, number_at(record, 12)?));
        }
    }
    let mut end = file.len();
    for &(tag, table) in stand_ins {
        records.push((tag, end, table.len()));
        end += table.len();
    }
    records.sort_unstable();

    let start = HEADER_BYTES + RECORD_BYTES * records.len();
    let mut packed = Vec::with_capacity(start + end);
    packed.extend(directory.get(..4)?);
    packed.extend(u16::try_from(records.len()).ok()?.to_be_bytes());
    packed.resize(HEADER_BYTES, 0);
    for (tag, offset, length) in records {
        packed.extend(tag);
        // The checksum is never read.
        for field in [0, start + offset, length] {
            packed.extend(u32::try_from(field).ok()?.to_be_bytes());
        }
    }
    packed.extend(file);
    packed.extend(stand_ins.iter().flat_map(|table| table.1));
    Some(packed)
}
