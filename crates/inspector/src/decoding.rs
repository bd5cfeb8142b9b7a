//! Tells which encoding a text file is in, and decodes it.

use anyhow::{Context, Result, bail};
use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{BIG5, EUC_KR, Encoding, GBK, ISO_2022_JP, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE};

pub fn by_label(label: &str) -> Result<&'static Encoding, String> {
    let plain = label.to_lowercase().replace(['-', '_', ' '], "");
    let code_page = ["cp", "ms", "windows"]
        .iter()
        .find_map(|prefix| plain.strip_prefix(prefix));
    let standard = match code_page.unwrap_or(&plain) {
        "932" | "shiftjis" => "shift_jis",
        "936" | "euccn" => "gbk",
        "949" | "uhc" | "euckr" => "euc-kr",
        "950" => "big5",
        "874" => "windows-874",
        "1200" => "utf-16le",
        "1201" => "utf-16be",
        "65001" | "utf8sig" | "utf8bom" => "utf-8",
        "eucjp" => "euc-jp",
        "iso2022jp" | "jis" => "iso-2022-jp",
        "macroman" => "macintosh",
        _ => label,
    };
    // The standard spells some labels with a hyphen that people leave out, and some the other way.
    let spellings = [
        standard.to_owned(),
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

pub struct Decoded {
    pub text: String,
    /// Why it may have been misread.
    pub doubt: Option<String>,
}

pub fn decode(bytes: &[u8], given: Option<&'static Encoding>) -> Result<Decoded> {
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
                .map(|text| Decoded { text, doubt: None })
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
        Some(text) => Ok(Decoded {
            text: text.into_owned(),
            doubt: is_guess.then(|| doubt(bytes, encoding)).flatten(),
        }),
        None if is_guess => {
            let at = Encoding::utf8_valid_up_to(bytes);
            let choices: Vec<_> = likely_encodings(bytes)
                .iter()
                .map(|each| label(each))
                .collect();
            bail!(
                "it is not valid UTF-8 (at byte {at}); name its encoding, which may be --encoding {}",
                choices.join(", or ")
            )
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
    } else if let Some(indic) = [UTF_16LE, UTF_16BE]
        .into_iter()
        .find(|&order| is_indic(bytes, order))
    {
        indic
    } else if is_iso_2022_jp(bytes) {
        ISO_2022_JP
    } else {
        UTF_8
    }
}

fn label(encoding: &'static Encoding) -> String {
    encoding.name().to_lowercase()
}

fn decoded(bytes: &[u8], encoding: &'static Encoding) -> Option<String> {
    let text = encoding.decode_without_bom_handling_and_without_replacement(bytes);
    text.map(String::from)
}

/// In UTF-16, the high bytes of Devanagari, Bengali, Gurmukhi, Gujarati, Malayalam and Sinhala are
/// those of a tab, LF and CR. Such a text is told from a list of single characters by starting with
/// a letter, having vowel signs, and not being all letters and digits when it is read as ASCII.
fn is_indic(bytes: &[u8], order: &'static Encoding) -> bool {
    let Some(text) = decoded(bytes, order) else {
        return false;
    };
    let split = |character: char| u16::try_from(character).ok().map(u16::to_be_bytes);
    let indic = || {
        text.chars()
            .filter_map(split)
            .filter(|unit| b"\t\n\r".contains(&unit[0]))
    };
    let is_vowel_sign = |[_, low]: [u8; 2]| (0x3E..=0x4D).contains(&(low & 0x7F));
    let count = indic().count();
    count + text.chars().filter(char::is_ascii).count() == text.chars().count()
        && indic().next().is_some_and(|first| !is_vowel_sign(first))
        && indic().any(is_vowel_sign)
        && indic().any(|[_, low]| !low.is_ascii_alphanumeric())
}

/// ISO-2022-JP is all ASCII bytes, and turns to kanji by an escape that terminals do not use.
fn is_iso_2022_jp(bytes: &[u8]) -> bool {
    let turns = |escape: &[u8]| matches!(escape, b"\x1B$B" | b"\x1B$@" | b"\x1B(I");
    bytes.windows(3).any(turns) && decoded(bytes, ISO_2022_JP).is_some()
}

/// Why a guess may be wrong.
fn doubt(bytes: &[u8], guessed: &'static Encoding) -> Option<String> {
    let is_stray = |byte: &u8| *byte < 0x20 && !b"\x07\x08\t\n\x0B\x0C\r\x1A\x1B".contains(byte);
    let has_strays = bytes.iter().any(is_stray);
    if guessed == UTF_8 {
        let is_shifted = bytes.windows(2).any(|pair| pair == b"\x1B$");
        (has_strays || is_shifted).then(|| {
            "it has control characters, so it may not be UTF-8; if so, name its encoding, as in --encoding utf-16le".to_owned()
        })
    } else {
        (guessed != ISO_2022_JP && !has_strays && std::str::from_utf8(bytes).is_ok()).then(|| {
            format!(
                "it is read as {}, but could be UTF-8; name its encoding with --encoding",
                guessed.name()
            )
        })
    }
}

/// The encodings that bytes may be in, the likeliest first.
fn likely_encodings(bytes: &[u8]) -> Vec<&'static Encoding> {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, true);
    let mut likely = vec![detector.guess(None, Utf8Detection::Deny)];
    // A short text gives the detector little to go by. These fit if it reads as East Asian in them.
    let is_east_asian = |character: char| matches!(character, '\u{3000}'..='\u{30FF}' | '\u{4E00}'..='\u{9FFF}' | '\u{AC00}'..='\u{D7A3}' | '\u{FF01}'..='\u{FF5E}');
    let fits = |encoding| {
        decoded(bytes, encoding).is_some_and(|text| {
            text.chars()
                .all(|each| each.is_ascii() || is_east_asian(each))
                && 4 * text.chars().filter(|&each| is_east_asian(each)).count()
                    > text.chars().count()
        })
    };
    let first = likely[0];
    let others = [SHIFT_JIS, GBK, BIG5, EUC_KR, UTF_16LE, UTF_16BE].into_iter();
    likely.extend(others.filter(|&other| other != first && fits(other)));
    likely
}
