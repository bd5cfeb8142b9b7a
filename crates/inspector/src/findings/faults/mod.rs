//! What is wrong with a font's outlines.

mod contours;
mod examiner;
mod flaw;
mod masters;
mod points;

use curvetext::kurbo::{Point, Shape};
use curvetext::{Font, GlyphId};
use curvetext_outline::Outline;
pub use examiner::Examiner;
pub use flaw::{Flaw, Kind, Severity};
use serde::Serialize;

use super::glyph::Catalogue;
use crate::job::Progress;
use crate::messages::{counted, printable};

#[derive(Serialize)]
pub struct Fault {
    pub kind: Kind,
    pub severity: Severity,
    pub glyph: u32,
    pub name: String,
    pub character: Option<char>,
    pub x: f64,
    pub y: f64,
    pub message: String,
}

#[derive(Serialize)]
pub struct Faults {
    /// What a player would see first comes first.
    pub faults: Vec<Fault>,
}

impl Examiner {
    pub fn examine(&self, glyph: GlyphId) -> Vec<Flaw> {
        let damaged = |error| {
            vec![Flaw::new(
                Kind::Damaged,
                Severity::High,
                Point::ZERO,
                format!("It cannot be read: {error}."),
            )]
        };
        let outline = match self.font.outline(glyph) {
            Ok(outline) => outline,
            Err(error) => return damaged(error),
        };
        let mut flaws = Vec::from_iter(self.clipped(&outline));
        // A composite's parts are glyphs too, and are examined as such.
        if !outline.components().is_empty() {
            return flaws;
        }
        let mut masters = Vec::new();
        for (name, font) in &self.ends {
            match font.outline(glyph) {
                Ok(other) => masters.push(masters::Master {
                    name,
                    outline: other,
                }),
                Err(error) => return damaged(error),
            }
        }
        masters.retain(|master| master.matches(&outline));
        flaws.extend(contours::examine(self, &outline));
        flaws.extend(points::examine(self, &outline, &masters));
        flaws.extend(masters::examine(self, &outline, &masters));
        flaws
    }

    fn clipped(&self, outline: &Outline) -> Option<Flaw> {
        let inked = outline
            .contours()
            .iter()
            .filter(|contour| contour.points().len() > 2);
        let ink = inked
            .map(|contour| contour.to_path().bounding_box())
            .reduce(|a, b| a.union(b))?;
        let [under, over] = [self.bounds[0] - ink.y0, ink.y1 - self.bounds[1]];
        let (excess, y, side) = if over > under {
            (over, ink.y1, "over the ascent")
        } else {
            (under, ink.y0, "under the descent")
        };
        let message =
            format!("Its ink reaches {excess:.0} units {side}, where some programs cut it off.");
        (excess > 2.0 * self.unit).then(|| {
            Flaw::new(
                Kind::Clipped,
                Severity::Medium,
                Point::new(ink.center().x, y),
                message,
            )
        })
    }
}

impl Faults {
    pub async fn new(font: Font, progress: Progress) -> Self {
        let (examiner, catalogue, mut faults) =
            (Examiner::new(&font), Catalogue::new(&font), Vec::new());
        for id in 0..font.glyph_count() {
            progress
                .report(
                    "Examining the glyphs",
                    id as usize,
                    font.glyph_count() as usize,
                )
                .await;
            faults.extend(examiner.examine(GlyphId(id)).into_iter().map(|flaw| Fault {
                kind: flaw.kind,
                severity: flaw.severity,
                glyph: id,
                name: catalogue.label(GlyphId(id)),
                character: catalogue.characters[id as usize].first().copied(),
                x: (flaw.place.x * 100.0).round() / 100.0,
                y: (flaw.place.y * 100.0).round() / 100.0,
                message: flaw.message,
            }));
        }
        // The commoner a script is, the earlier it tends to be in Unicode.
        faults.sort_by_key(|fault| (fault.severity, fault.character.is_none(), fault.character));
        Self { faults }
    }

    pub fn summary(&self) -> String {
        let count = |severity| {
            self.faults
                .iter()
                .filter(|fault| fault.severity == severity)
                .count()
        };
        let [high, medium, low] = [Severity::High, Severity::Medium, Severity::Low].map(count);
        format!(
            "{}: {high} high, {medium} medium, {low} low",
            counted(self.faults.len(), "fault")
        )
    }
}

impl std::fmt::Display for Fault {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Self {
            severity,
            glyph,
            x,
            y,
            ..
        } = self;
        write!(
            f,
            "{severity:?}: {} (glyph {glyph}) at {x}, {y}: {}",
            printable(&self.name),
            printable(&self.message)
        )
    }
}
