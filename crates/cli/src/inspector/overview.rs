//! What a font says about itself.

use std::collections::BTreeMap;

use curvetext::Font;
use serde::Serialize;

/// The entries of the naming table that are shown, by id.
const NAMES: [(u16, &str); 14] = [
    (0, "copyright"),
    (1, "family"),
    (2, "style"),
    (4, "full_name"),
    (5, "version"),
    (6, "postscript_name"),
    (7, "trademark"),
    (8, "manufacturer"),
    (9, "designer"),
    (10, "description"),
    (13, "license"),
    (14, "license_url"),
    (16, "typographic_family"),
    (17, "typographic_style"),
];

#[derive(Serialize)]
pub(crate) struct Overview {
    pub(crate) family: String,
    pub(crate) names: BTreeMap<&'static str, String>,
    pub(crate) format: String,
    pub(crate) face: u32,
    pub(crate) face_count: u32,
    pub(crate) glyph_count: u32,
    pub(crate) character_count: usize,
    pub(crate) units_per_em: u16,
    /// In font units.
    pub(crate) metrics: BTreeMap<&'static str, f32>,
    pub(crate) tables: Vec<Table>,
    pub(crate) axes: Vec<Axis>,
    pub(crate) instances: Vec<Instance>,
    pub(crate) features: Vec<String>,
    /// Each colour as `#rrggbbaa`.
    pub(crate) palettes: Vec<Vec<String>>,
    pub(crate) coverage: Vec<Block>,
}

#[derive(Serialize)]
pub(crate) struct Table {
    pub(crate) tag: String,
    pub(crate) bytes: usize,
}

#[derive(Serialize)]
pub(crate) struct Axis {
    pub(crate) tag: String,
    pub(crate) name: String,
    pub(crate) min: f32,
    pub(crate) default: f32,
    pub(crate) max: f32,
}

#[derive(Serialize)]
pub(crate) struct Instance {
    pub(crate) name: String,
    pub(crate) values: BTreeMap<String, f32>,
}

#[derive(Serialize)]
pub(crate) struct Block {
    pub(crate) block: &'static str,
    pub(crate) characters: usize,
    /// The block's code points, assigned or not.
    pub(crate) size: u32,
}

/// The font's vertical measurements in ems, each with its name.
pub(crate) fn metric_lines(font: &Font) -> impl Iterator<Item = (&'static str, f32)> {
    let metrics = font.metrics();
    let optional = [
        ("cap_height", metrics.cap_height_em),
        ("x_height", metrics.x_height_em),
    ];
    [
        ("ascent", metrics.ascent_em),
        ("descent", metrics.descent_em),
    ]
    .into_iter()
    .chain(
        optional
            .into_iter()
            .filter_map(|(name, em)| Some((name, em?))),
    )
}

impl Overview {
    pub(crate) fn new(font: &Font) -> Self {
        /// A damaged table can claim billions of palette entries.
        const MAX_PALETTES: usize = 64;
        let (tables, axes, characters) = (font.tables(), font.axes(), font.characters());
        let kinds = [
            ("glyf", "TrueType"),
            ("CFF ", "CFF"),
            ("CFF2", "CFF2"),
            ("fvar", "variable"),
            ("COLR", "COLR"),
            ("CBDT", "CBDT"),
            ("sbix", "sbix"),
            ("SVG ", "SVG"),
        ];
        let format: Vec<_> = kinds
            .iter()
            .filter(|kind| tables.iter().any(|table| table.0 == kind.0))
            .map(|kind| kind.1)
            .collect();
        let blocks: Vec<_> = characters
            .iter()
            .filter_map(|entry| unicode_blocks::find_unicode_block(entry.0))
            .collect();
        let block = |same: &[unicode_blocks::UnicodeBlock]| Block {
            block: same[0].name(),
            characters: same.len(),
            size: same[0].end() - same[0].start() + 1,
        };
        let in_units = |(name, em): (_, f32)| {
            (
                name,
                (em * f32::from(font.units_per_em()) * 100.0).round() / 100.0,
            )
        };
        let instance = |named: curvetext::NamedInstance| Instance {
            name: named.name,
            values: axes
                .iter()
                .map(|axis| axis.tag.clone())
                .zip(named.values)
                .collect(),
        };
        Self {
            family: font.family_name(),
            names: NAMES
                .iter()
                .filter_map(|&(id, key)| Some((key, font.name(id)?)))
                .collect(),
            format: format.join(", "),
            face: font.face_index(),
            face_count: font.face_count(),
            glyph_count: font.glyph_count(),
            character_count: characters.len(),
            units_per_em: font.units_per_em(),
            metrics: metric_lines(font)
                .chain([("line_gap", font.metrics().line_gap_em)])
                .map(in_units)
                .collect(),
            tables: tables
                .into_iter()
                .map(|(tag, range)| Table {
                    tag,
                    bytes: range.len(),
                })
                .collect(),
            instances: font.named_instances().into_iter().map(instance).collect(),
            axes: axes
                .into_iter()
                .map(|axis| Axis {
                    tag: axis.tag,
                    name: axis.name,
                    min: axis.min,
                    default: axis.default,
                    max: axis.max,
                })
                .collect(),
            features: font.features(),
            palettes: (0..MAX_PALETTES)
                .map_while(|index| font.palette(index))
                .map(|colors| colors.into_iter().map(super::svg::hex).collect())
                .collect(),
            coverage: blocks
                .chunk_by(|a, b| a.start() == b.start())
                .map(block)
                .collect(),
        }
    }
}
