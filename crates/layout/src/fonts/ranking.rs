//! Says how well an installed font would stand in for a cluster that it has.

use curvetext_outline::Font;
use fontique::{Language, Script};

use super::coverage::lacks_variant;
use super::face::FaceInfo;

/// Where a font's ideographs and wide punctuation have the right forms.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Region {
    Japan,
    Korea,
    China,
    Taiwan,
    HongKong,
}

impl Region {
    fn of_text(language: Option<Language>, script: Script) -> Option<Self> {
        let parts = language
            .as_ref()
            .map(|tag| (tag.language(), tag.script(), tag.region()));
        match parts {
            Some(("ja", ..)) => Some(Self::Japan),
            Some(("ko", ..)) => Some(Self::Korea),
            Some(("zh" | "yue", Some("Hans"), _)) => Some(Self::China),
            Some(("zh", _, Some("HK" | "MO")) | ("yue", ..)) => Some(Self::HongKong),
            Some(("zh", Some("Hant"), _) | ("zh", _, Some("TW"))) => Some(Self::Taiwan),
            Some(("zh", ..)) => Some(Self::China),
            _ => match &script.to_bytes() {
                b"Hira" | b"Kana" => Some(Self::Japan),
                b"Hang" => Some(Self::Korea),
                b"Bopo" => Some(Self::Taiwan),
                _ => None,
            },
        }
    }

    /// From the family's name, or else from the one East Asian code page that the font lists.
    fn of_font(font: &Font, name: &str) -> Option<Self> {
        let named = name.split(' ').find_map(|word| match word {
            "JP" => Some(Self::Japan),
            "KR" => Some(Self::Korea),
            "SC" | "CN" => Some(Self::China),
            "TC" | "TW" => Some(Self::Taiwan),
            "HK" | "HC" => Some(Self::HongKong),
            _ => None,
        });
        named.or_else(|| {
            let code_pages = u32::from_be_bytes(read(font, "OS/2", 78)?);
            // From bit 17: Japanese, Simplified Chinese, Wansung, Traditional Chinese and Johab.
            match code_pages >> 17 & 0b11111 {
                0b00001 => Some(Self::Japan),
                0b00010 => Some(Self::China),
                0b00100 | 0b10000 | 0b10100 => Some(Self::Korea),
                0b01000 => Some(Self::Taiwan),
                _ => None,
            }
        })
    }
}

/// Some bytes of one of a font's tables.
fn read<const N: usize>(font: &Font, table: &str, offset: usize) -> Option<[u8; N]> {
    let (_, range) = font.tables().into_iter().find(|(tag, _)| tag == table)?;
    font.data()
        .get(range)?
        .get(offset..offset + N)?
        .try_into()
        .ok()
}

/// What is known of an installed font, whatever it is wanted for.
#[derive(Clone, Copy)]
pub(super) struct Traits {
    /// Whether its glyphs only stand for ranges of characters.
    is_last_resort: bool,
    region: Option<Region>,
    is_nastaliq: bool,
    /// Whether it is made for one use, or to have every character at any cost.
    is_special: bool,
    is_serif_or_mono: bool,
}

impl Traits {
    pub(super) fn of(font: &Font) -> Self {
        const LAST_RESORT_FLAG: u16 = 1 << 14;
        let name = &FaceInfo::of(font).family;
        let has = |words: &[&str]| words.iter().any(|word| name.contains(word));
        let flags = read(font, "head", 16).map_or(0, u16::from_be_bytes);
        Self {
            is_last_resort: flags & LAST_RESORT_FLAG != 0
                || has(&["LastResort", "Last Resort", "Adobe Blank", "Adobe NotDef"]),
            region: Region::of_font(font, name),
            is_nastaliq: has(&["Nastaliq", "Nastaleeq"]),
            is_special: has(&["Rashi", "Kufi", "Unifont", "Display", "Unjoined", "Slanted"]),
            is_serif_or_mono: has(&["Serif", "Mono", "Mincho"]) && !has(&["Sans Serif"]),
        }
    }
}

/// What a fallback font is wanted for.
#[derive(Clone, Copy)]
pub(crate) struct Purpose<'a> {
    pub(crate) cluster: &'a [char],
    pub(crate) script: Script,
    pub(crate) language: Option<Language>,
}

impl Purpose<'_> {
    /// The script to ask the system about. Wide punctuation belongs with ideographs, whatever
    /// letters stand before it.
    pub(super) fn asked_script(&self) -> Script {
        let is_east_asian = Region::of_text(None, self.script).is_some();
        if self.is_wide() && !is_east_asian {
            Script::from_bytes(*b"Hani")
        } else {
            self.script
        }
    }

    fn is_wide(&self) -> bool {
        matches!(self.cluster[0], '\u{3000}'..='\u{303F}' | '\u{FE10}'..='\u{FE4F}' | '\u{FF00}'..='\u{FFEF}')
    }
}

/// What is wrong with a font, the worst first. So the least of these is the best font.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Faults {
    is_last_resort: bool,
    lacks_variant: bool,
    cannot_shape: bool,
    is_special: bool,
    is_foreign: bool,
    is_serif_or_mono: bool,
}

impl Faults {
    pub(super) fn of(font: &Font, traits: Traits, purpose: Purpose<'_>) -> Self {
        let is_urdu = purpose.language.is_some_and(|tag| tag.language() == "ur");
        let regions = traits
            .region
            .zip(Region::of_text(purpose.language, purpose.script));
        Self {
            is_last_resort: traits.is_last_resort,
            lacks_variant: lacks_variant(font, purpose.cluster),
            cannot_shape: !font.shapes_script(purpose.script.as_str()),
            is_special: traits.is_special || (traits.is_nastaliq && !is_urdu),
            is_foreign: regions.is_some_and(|(own, wanted)| own != wanted),
            is_serif_or_mono: traits.is_serif_or_mono,
        }
    }

    pub(super) fn is_last_resort(self) -> bool {
        self.is_last_resort
    }
}
