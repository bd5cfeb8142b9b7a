//! What a font says about itself, for tools that inspect it.

use std::collections::BTreeSet;
use std::ops::Range;

use skrifa::MetadataProvider;
use skrifa::instance::Size;
use skrifa::metrics::Decoration;
use skrifa::raw::TableProvider;
use skrifa::string::StringId;

use crate::{Font, GlyphId};

/// How thick a rule is where the font does not say.
const RULE_THICKNESS_EM: f32 = 1.0 / 18.0;

/// A font's vertical measurements, in ems above the baseline.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Metrics {
    /// The top of a line.
    pub ascent_em: f32,
    /// The bottom of a line, which is usually negative.
    pub descent_em: f32,
    /// The space between lines.
    pub line_gap_em: f32,
    /// The top of flat capitals, if the font gives it.
    pub cap_height_em: Option<f32>,
    /// The top of flat small letters, if the font gives it.
    pub x_height_em: Option<f32>,
    /// The top of an underline, and its thickness.
    pub underline_em: [f32; 2],
    /// The top of a strikethrough, and its thickness.
    pub strikethrough_em: [f32; 2],
}

impl Font {
    /// An entry of the naming table by its OpenType id, such as 13 for the licence, in English if
    /// there is a choice. It may hold any character, controls too.
    pub fn name(&self, id: u16) -> Option<String> {
        crate::font::name(&self.reader().tables, StringId::new(id))
    }

    /// The vertical measurements at this position.
    pub fn metrics(&self) -> Metrics {
        let metrics = self
            .reader()
            .tables
            .metrics(Size::unscaled(), self.coords());
        let em = |units: f32| units / f32::from(self.units_per_em());
        let rule = |given: Option<Decoration>, usual_top_em| {
            let thickness = given
                .map(|rule| rule.thickness)
                .filter(|&units| units > 0.0);
            [
                given.map_or(usual_top_em, |rule| em(rule.offset)),
                thickness.map_or(RULE_THICKNESS_EM, em),
            ]
        };
        Metrics {
            underline_em: rule(metrics.underline, -RULE_THICKNESS_EM),
            strikethrough_em: rule(metrics.strikeout, em(metrics.ascent) / 2.0),
            ascent_em: em(metrics.ascent),
            descent_em: em(metrics.descent),
            line_gap_em: em(metrics.leading),
            cap_height_em: metrics.cap_height.filter(|&units| units > 0.0).map(em),
            x_height_em: metrics.x_height.filter(|&units| units > 0.0).map(em),
        }
    }

    /// Each table's tag, and which bytes of [`data`](Self::data) it takes.
    pub fn tables(&self) -> Vec<(String, Range<usize>)> {
        let records = self
            .reader()
            .tables
            .table_directory()
            .table_records()
            .iter();
        records
            .map(|table| {
                (
                    table.tag().to_string(),
                    table.offset() as usize..table.offset() as usize + table.length() as usize,
                )
            })
            .collect()
    }

    /// The tags of the OpenType features that substitute or position glyphs, sorted.
    pub fn features(&self) -> Vec<String> {
        let tables = &self.reader().tables;
        let lists = [
            tables.gsub().and_then(|table| table.feature_list()),
            tables.gpos().and_then(|table| table.feature_list()),
        ];
        let records = lists
            .iter()
            .flatten()
            .flat_map(|list| list.feature_records());
        records
            .map(|record| record.feature_tag().to_string())
            .collect::<BTreeSet<_>>()
            .into_iter()
            .collect()
    }

    /// Every character in the character map with its glyph, in order.
    pub fn characters(&self) -> Vec<(char, GlyphId)> {
        let mappings = self
            .reader()
            .tables
            .charmap()
            .mappings()
            .take(char::MAX as usize);
        let mut found: Vec<_> = mappings
            .filter_map(|(code, glyph)| Some((char::from_u32(code)?, GlyphId(glyph.to_u32()))))
            .collect();
        if found.is_empty() {
            // An old Macintosh map has at most 256 entries, all below this.
            found.extend(
                ('\0'..'\u{FB03}')
                    .filter_map(|character| Some((character, self.glyph_for(character)?))),
            );
        }
        found.retain(|(_, glyph)| glyph.0 != 0 && glyph.0 < self.glyph_count());
        found.sort_unstable();
        found
    }

    /// Each glyph's name, by id. A glyph that the font does not name has an empty one.
    pub fn glyph_names(&self) -> Vec<String> {
        let mut names = vec![String::new(); self.glyph_count() as usize];
        for (glyph, name) in self
            .reader()
            .tables
            .glyph_names()
            .iter()
            .filter(|(_, name)| !name.is_synthesized())
        {
            if let Some(slot) = names.get_mut(glyph.to_u32() as usize) {
                name.as_str().clone_into(slot);
            }
        }
        names
    }
}
