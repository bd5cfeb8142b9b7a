//! What has changed between two releases of a font.

mod glyphs;
mod kerning;
mod marks;
mod pairing;
mod settings;
mod strings;

use std::rc::Rc;

use anyhow::Result;
use curvetext::{Font, GlyphId};
use serde::Serialize;

use super::glyph::Catalogue;
use crate::job::Progress;
use crate::messages::{counted, printable, spelt};
use crate::strings::Strings;
use pairing::Pairing;
pub use strings::ChangedString;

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

impl Entry {
    fn new(kind: Kind, message: String) -> Self {
        Self {
            kind,
            character: None,
            message,
            glyph: None,
        }
    }

    /// How much of a glyph has changed. A tenth of an em more advance counts as a thin stem does.
    fn amount(&self) -> f64 {
        self.glyph.as_ref().map_or(f64::INFINITY, |glyph| {
            glyph.area + 0.3 * glyph.advance.abs()
        })
    }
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

/// One of the two fonts.
struct Side {
    font: Font,
    catalogue: Catalogue,
}

/// What to compare.
pub struct Request {
    pub old: Font,
    pub new: Font,
    pub strings: Vec<Rc<Strings>>,
    /// The width that the strings wrap to.
    pub width_em: f32,
}

/// The width that strings wrap to if none is given.
pub const USUAL_WIDTH_EM: f32 = 20.0;

/// Two fonts, and which of their glyphs belong together.
struct Fonts {
    old: Side,
    new: Side,
    pairing: Pairing,
}

impl Fonts {
    fn label(&self, old: GlyphId) -> String {
        let catalogue = &self.old.catalogue;
        catalogue.characters[old.0 as usize].first().map_or_else(
            || printable(&catalogue.label(old)),
            |&character| spelt(character),
        )
    }
}

impl Comparison {
    pub async fn new(request: Request, progress: Progress) -> Result<Self> {
        let [old, new] = [&request.old, &request.new].map(|font| Side {
            font: font.clone(),
            catalogue: Catalogue::new(font),
        });
        let mut all = Self::default();
        for (list, has, lacks) in [(&mut all.removed, &old, &new), (&mut all.added, &new, &old)] {
            let alone = has
                .font
                .characters()
                .into_iter()
                .filter(|&(character, _)| lacks.font.glyph_for(character).is_none());
            list.extend(alone.map(|(character, _)| Entry {
                character: Some(character),
                ..Entry::new(Kind::Character, spelt(character))
            }));
        }
        settings::compare(&old.font, &new.font, &mut all);
        let pairing = Pairing::new(&old, &new, &mut all, &progress).await;
        let fonts = Fonts { old, new, pairing };
        glyphs::compare(&fonts, &mut all, &progress).await?;
        kerning::compare(&fonts, &mut all, &progress).await;
        marks::compare(&fonts, &mut all, &progress).await?;
        all.strings = strings::compare(&fonts, &request, &progress).await?;
        // Kerning is small beside a glyph's own change, and there can be much of it.
        all.changed.sort_by(|a, b| {
            (a.kind == Kind::Kerning)
                .cmp(&(b.kind == Kind::Kerning))
                .then(b.amount().total_cmp(&a.amount()))
        });
        Ok(all)
    }

    pub fn is_same(&self) -> bool {
        self.added.is_empty()
            && self.removed.is_empty()
            && self.changed.is_empty()
            && self.strings.is_empty()
    }

    pub fn summary(&self) -> String {
        if self.is_same() {
            return "The fonts are the same".to_owned();
        }
        let strings = match self.strings.len() {
            0 => String::new(),
            count => format!("; {} set differently", counted(count, "string")),
        };
        format!(
            "{} added, {} removed, {} changed{strings}",
            self.added.len(),
            self.removed.len(),
            self.changed.len()
        )
    }
}
