//! Whether a font has the rules that a script's letters need.

use skrifa::raw::TableProvider;
use skrifa::{MetadataProvider, Tag};

use crate::Font;
use crate::parse::reader::guarded;

/// The scripts that cannot be read unless their letters are joined, stacked or reordered, by their
/// ISO 15924 codes.
const COMPLEX_SCRIPTS: [&str; 40] = [
    "Adlm", "Arab", "Bali", "Batk", "Beng", "Brah", "Bugi", "Cakm", "Cham", "Deva", "Gran", "Gujr",
    "Guru", "Java", "Khmr", "Knda", "Kthi", "Lana", "Lepc", "Mand", "Mlym", "Modi", "Mong", "Mtei",
    "Mymr", "Newa", "Nkoo", "Orya", "Phag", "Rohg", "Saur", "Shrd", "Sidd", "Sinh", "Sund", "Syrc",
    "Taml", "Telu", "Tibt", "Tirh",
];

/// The OpenType tags of the scripts that have more than their code in small letters.
fn newer_tags(script: &str) -> &'static [&'static [u8; 4]] {
    match script {
        "Beng" => &[b"bng2", b"bng3"],
        "Deva" => &[b"dev2", b"dev3"],
        "Gujr" => &[b"gjr2", b"gjr3"],
        "Guru" => &[b"gur2", b"gur3"],
        "Knda" => &[b"knd2", b"knd3"],
        "Mlym" => &[b"mlm2", b"mlm3"],
        "Mymr" => &[b"mym2"],
        "Nkoo" => &[b"nko "],
        "Orya" => &[b"ory2", b"ory3"],
        "Taml" => &[b"tml2", b"tml3"],
        "Telu" => &[b"tel2", b"tel3"],
        _ => &[],
    }
}

impl Font {
    /// Whether it has the rules that join, stack or reorder the letters of a script, which is given
    /// by its ISO 15924 code, such as `Arab`. It is true for a script that needs none, such as `Latn`.
    pub fn shapes_script(&self, script: &str) -> bool {
        let tables = &self.reader().tables;
        if !COMPLEX_SCRIPTS.contains(&script) || tables.table_data(Tag::new(b"morx")).is_some() {
            return true;
        }
        let Ok(list) = tables.gsub().and_then(|table| table.script_list()) else {
            return false;
        };
        list.script_records().iter().any(|record| {
            let tag = record.script_tag().to_be_bytes();
            tag.eq_ignore_ascii_case(script.as_bytes()) || newer_tags(script).contains(&&tag)
        })
    }

    /// Whether the character map has a form of `base` for a variation selector, such as U+E0100.
    pub fn has_variation_sequence(&self, base: char, selector: char) -> bool {
        let find = || self.reader().tables.charmap().map_variant(base, selector);
        guarded(find).flatten().is_some()
    }
}
