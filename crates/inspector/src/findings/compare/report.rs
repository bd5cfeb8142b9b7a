//! What a comparison has found.

use serde::Serialize;

use crate::findings::coverage::Place;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Kind {
    Character,
    Glyph,
    /// A glyph that cannot be read in one of the fonts, or in both.
    Damaged,
    Metric,
    Name,
    Axis,
    Instance,
    Feature,
    Kerning,
    Mark,
}

/// One thing that was added, removed or changed.
#[derive(Serialize)]
pub struct Entry {
    pub kind: Kind,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub character: Option<char>,
    pub message: String,
    #[serde(flatten)]
    pub glyph: Option<GlyphChange>,
}

impl Entry {
    pub(super) fn new(kind: Kind, message: String) -> Self {
        Self {
            kind,
            character: None,
            message,
            glyph: None,
        }
    }

    /// How much of a glyph has changed. A tenth of an em more advance counts as a thin stem does.
    pub(super) fn amount(&self) -> f64 {
        self.glyph.as_ref().map_or(f64::INFINITY, |glyph| {
            glyph.area + 0.3 * glyph.advance.abs()
        })
    }
}

/// A glyph of both fonts, at the position where they differ most.
#[derive(Clone, Serialize)]
pub struct GlyphChange {
    pub old_glyph: u32,
    pub new_glyph: u32,
    /// The ink that only one of them has, in square ems.
    pub area: f64,
    /// How much its advance has grown, in ems.
    pub advance: f64,
    /// The axes' values. It is empty at the default.
    pub position: Vec<(String, f32)>,
}

#[derive(Default, Serialize)]
pub struct Comparison {
    pub added: Vec<Entry>,
    pub removed: Vec<Entry>,
    /// The font's own settings, and then its glyphs, the most changed first.
    pub changed: Vec<Entry>,
    pub strings: Vec<ChangedString>,
    /// Glyphs that neither font can draw, which is no difference.
    pub warnings: Vec<String>,
}

#[derive(Serialize)]
pub struct ChangedString {
    #[serde(flatten)]
    pub place: Place,
    pub text: String,
    /// Whether it has other glyphs, or misses other characters.
    pub shapes: bool,
    /// Whether its glyphs are spaced otherwise.
    pub spacing: bool,
    /// Whether its lines break elsewhere.
    pub wraps: bool,
}
