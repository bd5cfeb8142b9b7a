//! Recognises a font file by its content, unpacks web fonts and notices truncation.

use skrifa::FontRef;

use crate::FontError;
use crate::limits::MAX_DECOMPRESSED_BYTES;

fn be_u32(bytes: &[u8], at: usize) -> Option<u32> {
    Some(u32::from_be_bytes(*bytes.get(at..)?.first_chunk()?))
}

fn short_header() -> FontError {
    FontError::Truncated("it ends inside its header".into())
}

/// How much of a file's start tells what it is.
pub(crate) const SIGNATURE_BYTES: u64 = 16;

/// Fails if a file does not start as a font that can be read.
pub(crate) fn recognize(bytes: &[u8]) -> Result<(), FontError> {
    const CONVERT: &str = "convert it to TrueType or OpenType";
    const UNPACK: &str = "unpack it, and use a font from inside";
    let (format, remedy) = match bytes {
        [] => return Err(FontError::Empty),
        [0, 1, 0, 0, ..] => return Ok(()),
        _ if [b"OTTO", b"true", b"ttcf", b"wOFF", b"wOF2"]
            .iter()
            .any(|tag| bytes.starts_with(*tag)) =>
        {
            return Ok(());
        }
        [b'P', b'K', 3, 4, ..] => ("a zip archive", "unzip it, and use a font from inside"),
        [0x1F, 0x8B, ..] => ("a gzip archive", UNPACK),
        [0x80, 1, _, _, _, _, b'%', b'!', ..] => ("a Type 1 font", CONVERT),
        _ if bytes.starts_with(b"%!PS-AdobeFont") || bytes.starts_with(b"%!FontType1") => {
            ("a Type 1 font", CONVERT)
        }
        // The data of a resource fork starts at byte 256, and its map follows that.
        [0, 0, 1, 0, ..]
            if be_u32(bytes, 8)
                .and_then(|length| length.checked_add(256))
                .is_some_and(|end| be_u32(bytes, 4) == Some(end)) =>
        {
            ("a Macintosh font suitcase (dfont)", CONVERT)
        }
        [1, b'f', b'c', b'p', ..] => ("a PCF bitmap font", CONVERT),
        _ if bytes.starts_with(b"STARTFONT") => ("a BDF bitmap font", CONVERT),
        _ => return Err(FontError::NotAFont),
    };
    Err(FontError::Unsupported { format, remedy })
}

/// Returns the plain font inside a WOFF or WOFF2 file, or `None` if `bytes` already is one.
pub(crate) fn unpack(bytes: &[u8]) -> Result<Option<Vec<u8>>, FontError> {
    recognize(bytes)?;
    let decompress = match bytes.first_chunk() {
        Some(b"wOFF") => wuff::decompress_woff1,
        Some(b"wOF2") => wuff::decompress_woff2,
        _ => return Ok(None),
    };
    let length = be_u32(bytes, 8).ok_or_else(short_header)?;
    if length as usize > bytes.len() {
        let cause = format!("it has {} of its {length} bytes", bytes.len());
        return Err(FontError::Truncated(cause));
    }
    let unpacked = announced_size(bytes).ok_or_else(short_header)?;
    if unpacked > MAX_DECOMPRESSED_BYTES as u64 {
        return Err(FontError::TooLarge {
            bytes: unpacked,
            limit: MAX_DECOMPRESSED_BYTES,
        });
    }
    match decompress(&bytes[..length as usize]) {
        Ok(plain) => Ok(Some(plain)),
        Err(_) => Err(FontError::Damaged(
            "its compressed data cannot be unpacked".into(),
        )),
    }
}

/// The unpacked size of a web font. WOFF inflates each table to the length in its directory, so
/// those count too; the WOFF2 decoder stops by itself at the same limit.
fn announced_size(bytes: &[u8]) -> Option<u64> {
    const HEADER: usize = 44;
    const ENTRY: usize = 20;
    let total = u64::from(be_u32(bytes, 16)?);
    if bytes.starts_with(b"wOF2") {
        return Some(total);
    }
    let tables = be_u32(bytes, 12)? as usize >> 16;
    let lengths = (0..tables).map(|i| be_u32(bytes, HEADER + i * ENTRY + 12).map(u64::from));
    Some(total.max(lengths.sum::<Option<u64>>()?))
}

/// How many faces a plain font file holds.
pub(crate) fn face_count(bytes: &[u8]) -> Result<u32, FontError> {
    if !bytes.starts_with(b"ttcf") {
        return Ok(1);
    }
    let count = be_u32(bytes, 8).ok_or_else(short_header)?;
    if bytes.len() as u64 >= 12 + 4 * u64::from(count) {
        Ok(count)
    } else {
        Err(short_header())
    }
}

/// Opens a face's table directory and checks that every table lies inside the file.
pub(crate) fn directory(bytes: &[u8], index: u32) -> Result<FontRef<'_>, FontError> {
    let font = FontRef::from_index(bytes, index).map_err(|error| match error {
        skrifa::raw::ReadError::OutOfBounds => short_header(),
        other => FontError::Damaged(other.to_string()),
    })?;
    let directory = font.table_directory();
    if directory.table_records().len() < usize::from(directory.num_tables()) {
        return Err(short_header());
    }
    for record in directory.table_records() {
        let end = u64::from(record.offset()) + u64::from(record.length());
        if end > bytes.len() as u64 {
            let (tag, size) = (record.tag(), bytes.len());
            let cause = format!("table '{tag}' ends at byte {end}, and the file at {size}");
            return Err(FontError::Truncated(cause));
        }
    }
    Ok(font)
}
