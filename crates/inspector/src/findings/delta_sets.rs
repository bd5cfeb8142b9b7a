//! The delta sets of a variable glyph, and how much each counts at the font's position.

use anyhow::Result;
use curvetext::{Font, GlyphId};
use skrifa::instance::NormalizedCoord;
use skrifa::raw::TableProvider;
use skrifa::raw::ps::cff::CffFontRef;
use skrifa::{FontRef, MetadataProvider, Tag};

pub struct DeltaSets {
    /// Each axis's tag, and the position on it from -1 to 1, after `avar`.
    pub position: Vec<(String, f32)>,
    pub sets: Vec<DeltaSet>,
}

pub struct DeltaSet {
    /// For each axis, where its effect starts, peaks and ends. A peak of 0 ignores the axis.
    pub region: Vec<[f32; 3]>,
    /// From 0 to 1.
    pub weight: f32,
    /// How many points it moves, and the longest move in font units. `CFF2` does not say.
    pub moves: Option<(usize, f64)>,
}

impl DeltaSets {
    pub fn new(font: &Font, glyph: GlyphId) -> Result<Self> {
        let (tables, axes) = (
            FontRef::from_index(font.data(), font.face_index())?,
            font.axes(),
        );
        let settings = (tables.axes().iter().zip(&axes))
            .map(|(stored, axis)| (stored.tag(), axis.value))
            .collect::<Vec<_>>();
        let location = tables.axes().location(settings);
        let (at, glyph) = (location.coords(), skrifa::GlyphId::new(glyph.0));
        let sets = match tables.table_data(Tag::new(b"CFF2")) {
            Some(table) => in_cff2(table.as_bytes(), glyph, at),
            None => in_gvar(&tables, glyph, at),
        };
        Ok(Self {
            position: (axes.into_iter().zip(at))
                .map(|(axis, at)| (axis.tag, at.to_f32()))
                .collect(),
            sets: sets.unwrap_or_default(),
        })
    }
}

/// `gvar` allows 4,095 sets for a glyph, and `CFF2` is held to the same.
const MAX_SETS: usize = 4_095;

fn in_gvar(
    tables: &FontRef<'_>,
    glyph: skrifa::GlyphId,
    at: &[NormalizedCoord],
) -> Option<Vec<DeltaSet>> {
    let data = tables.gvar().ok()?.glyph_variation_data(glyph).ok()??;
    let sets = data.tuples().map(|tuple| {
        let span = |axis: usize| {
            let peak = tuple.peak().get(axis).unwrap_or_default().to_f32();
            let [start, end] = [tuple.intermediate_start(), tuple.intermediate_end()]
                .map(|bounds| Some(bounds?.get(axis)?.to_f32()));
            [
                start.unwrap_or(peak.min(0.0)),
                peak,
                end.unwrap_or(peak.max(0.0)),
            ]
        };
        let lengths = (tuple.deltas())
            .map(|delta| f64::from(delta.x_delta).hypot(delta.y_delta.into()))
            .filter(|&length| length > 0.0);
        DeltaSet {
            region: (0..at.len()).map(span).collect(),
            weight: tuple.compute_scalar_f32(at).unwrap_or(0.0),
            moves: Some(lengths.fold((0, 0.0), |(count, most), length| {
                (count + 1, length.max(most))
            })),
        }
    });
    Some(sets.collect())
}

fn in_cff2(table: &[u8], glyph: skrifa::GlyphId, at: &[NormalizedCoord]) -> Option<Vec<DeltaSet>> {
    const VSINDEX: u8 = 15;
    let cff = CffFontRef::new_cff2(table, None).ok()?;
    // A charstring may begin by choosing other regions than those of its private dictionary.
    let index = match *cff.charstrings().get(glyph.to_u32() as usize)? {
        [number @ 139..=246, VSINDEX, ..] => usize::from(number - 139),
        [high @ 247..=250, low, VSINDEX, ..] => {
            usize::from(high - 247) * 256 + usize::from(low) + 108
        }
        _ => (cff.subfont(cff.subfont_index(glyph)?, &[]).ok()?)
            .vs_index()
            .into(),
    };
    let store = cff.var_store()?;
    let (regions, data) = (
        store.variation_region_list().ok()?.variation_regions(),
        store.item_variation_data().get(index)?.ok()?,
    );
    let chosen = data.region_indexes().iter().take(MAX_SETS);
    let sets = chosen.filter_map(|index| {
        let region = regions.get(index.get().into()).ok()?;
        let spans = (region.region_axes().iter())
            .map(|axis| [axis.start_coord(), axis.peak_coord(), axis.end_coord()]);
        Some(DeltaSet {
            region: spans.map(|span| span.map(|at| at.to_f32())).collect(),
            weight: region.compute_scalar(at).to_f32(),
            moves: None,
        })
    });
    Some(sets.collect())
}
