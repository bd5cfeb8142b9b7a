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
pub struct Overview {
    pub family: String,
    pub names: BTreeMap<&'static str, String>,
    pub format: String,
    pub face: u32,
    pub face_count: u32,
    pub glyph_count: u32,
    pub character_count: usize,
    pub units_per_em: u16,
    /// In font units.
    pub metrics: BTreeMap<&'static str, f32>,
    pub tables: Vec<Table>,
    pub axes: Vec<Axis>,
    pub instances: Vec<Instance>,
    pub features: Vec<String>,
    /// Each colour as `#rrggbbaa`.
    pub palettes: Vec<Vec<String>>,
    pub coverage: Vec<Block>,
}

#[derive(Serialize)]
pub struct Table {
    pub tag: String,
    pub bytes: usize,
}

#[derive(Serialize)]
pub struct Axis {
    pub tag: String,
    pub name: String,
    pub min: f32,
    pub default: f32,
    pub max: f32,
}

#[derive(Serialize)]
pub struct Instance {
    pub name: String,
    pub values: BTreeMap<String, f32>,
}

#[derive(Serialize)]
pub struct Block {
    pub block: &'static str,
    pub characters: usize,
    /// The block's code points, assigned or not.
    pub size: u32,
}

/// The font's vertical measurements in ems, each with its name.
pub fn metric_lines(font: &Font) -> impl Iterator<Item = (&'static str, f32)> {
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
    pub fn new(font: &Font) -> Self {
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
                .map(|colors| colors.into_iter().map(crate::messages::hex).collect())
                .collect(),
            coverage: blocks
                .chunk_by(|a, b| a.start() == b.start())
                .map(block)
                .collect(),
        }
    }
}
