//! What has changed between two releases of a font.

mod glyphs;
mod kerning;
mod marks;
mod pairing;
mod report;
mod request;
mod settings;
mod strings;

use anyhow::Result;
use pairing::{Pairing, Side};
pub use report::{ChangedString, Comparison, Entry, GlyphChange, Kind};
use request::Fonts;
pub use request::{Request, USUAL_WIDTH_EM};

use super::glyph::Catalogue;
use crate::job::Progress;
use crate::messages::{counted, spelt};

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
