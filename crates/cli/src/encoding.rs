//! Reads text files in the encodings that people have them in.

use std::io::Read;
use std::path::Path;

use anyhow::{Context, Result, anyhow, bail};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

/// What to call a file in a message.
pub(crate) fn name_of(path: &Path) -> String {
    if path == Path::new("-") {
        "standard input".to_owned()
    } else {
        path.display().to_string()
    }
}

/// Reads a file of up to `limit` bytes as text. `-` is standard input.
pub(crate) fn read(
    path: &Path,
    encoding: Option<&'static Encoding>,
    limit: usize,
) -> Result<String> {
    let read = || {
        let source: Box<dyn Read> = if path == Path::new("-") {
            Box::new(std::io::stdin())
        } else {
            Box::new(std::fs::File::open(path)?)
        };
        let mut bytes = Vec::new();
        source.take(limit as u64 + 1).read_to_end(&mut bytes)?;
        if bytes.len() > limit {
            bail!("the file is over the limit of {limit} bytes");
        }
        decode(&bytes, encoding)
    };
    read().with_context(|| name_of(path))
}

pub(crate) fn by_label(label: &str) -> Result<&'static Encoding, String> {
    // The standard spells some labels with a hyphen that people leave out, and some the other way.
    let spellings = [
        label.to_owned(),
        label.replace(['-', '_'], ""),
        label.to_lowercase().replace("utf16", "utf-16"),
    ];
    let found = spellings
        .iter()
        .find_map(|spelling| Encoding::for_label_no_replacement(spelling.as_bytes()));
    found.ok_or_else(|| {
        "not a known encoding; try utf-8, utf-16le, utf-16be, windows-1252, shift_jis or gbk"
            .to_owned()
    })
}

fn decode(bytes: &[u8], given: Option<&'static Encoding>) -> Result<String> {
    for (mark, convert) in [
        ([0xFF, 0xFE, 0, 0], u32::from_le_bytes as fn([u8; 4]) -> u32),
        ([0, 0, 0xFE, 0xFF], u32::from_be_bytes),
    ] {
        if let Some((units, rest)) = bytes.strip_prefix(&mark).map(<[u8]>::as_chunks) {
            let text: Option<String> = units
                .iter()
                .map(|&unit| char::from_u32(convert(unit)))
                .collect();
            return text
                .filter(|_| rest.is_empty())
                .context("it starts as UTF-32, but is not valid UTF-32");
        }
    }
    let (encoding, mark) = Encoding::for_bom(bytes)
        .or(given.map(|given| (given, 0)))
        .unwrap_or_else(|| (guess(bytes), 0));
    let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..]);
    let is_guess = given.is_none() && mark == 0;
    match text {
        Some(text)
            if is_guess
                && text.chars().filter(|&c| c == '\0').count() > text.chars().count() / 3 =>
        {
            bail!(
                "it is full of zero bytes, so its encoding cannot be told; name it with --encoding"
            )
        }
        Some(text) => Ok(text.into_owned()),
        None if is_guess => {
            let at = Encoding::utf8_valid_up_to(bytes);
            Err(anyhow!(
                "it is not valid UTF-8 (at byte {at}) and its encoding cannot be told; name it with --encoding, as in --encoding windows-1252"
            ))
        }
        None => bail!(
            "it is not valid {}; check --encoding, or the file's byte-order mark",
            encoding.name()
        ),
    }
}

/// UTF-16 of an alphabet has a control code in every other byte, which UTF-8 text never has.
fn guess(bytes: &[u8]) -> &'static Encoding {
    let (pairs, rest) = bytes.as_chunks::<2>();
    let controls = |side: usize| {
        pairs
            .iter()
            .filter(|pair| pair[side] < 0x20 && !b"\t\n\r".contains(&pair[side]))
            .count()
    };
    let zeros = |side: usize| pairs.iter().filter(|pair| pair[side] == 0).count();
    let is_high = |side: usize| {
        let is_marked = 3 * controls(side) > 2 * pairs.len()
            || (zeros(side) > 0
                && std::str::from_utf8(bytes).is_err()
                && 8 * zeros(side) > pairs.len());
        rest.is_empty() && is_marked && controls(side) > controls(1 - side)
    };
    if is_high(1) {
        UTF_16LE
    } else if is_high(0) {
        UTF_16BE
    } else {
        UTF_8
    }
}
