//! Finds the strings that two fonts set differently.

use anyhow::Result;
use curvetext::{Layout, Layouter, Style, Text};

use super::report::ChangedString;
use super::{Fonts, Request};
use crate::findings::coverage::Place;
use crate::job::Progress;
use crate::messages::printable;

const SIZE_PX: f32 = 1000.0;

impl std::fmt::Display for ChangedString {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let ways = [
            (self.wraps, "wraps"),
            (self.shapes, "shapes"),
            (self.spacing, "is spaced"),
        ];
        let ways: Vec<_> = ways
            .into_iter()
            .filter(|way| way.0)
            .map(|way| way.1)
            .collect();
        let start: String = self.text.chars().take(60).collect();
        write!(
            f,
            "{} {} differently: {}",
            self.place,
            ways.join(" and "),
            printable(&start)
        )
    }
}

/// Those that wrap differently come first, since they can overflow their box.
pub(super) async fn compare(
    fonts: &Fonts,
    request: &Request,
    progress: &Progress,
) -> Result<Vec<ChangedString>> {
    let (mut layouter, mut changed) = (Layouter::without_system_fonts(), Vec::new());
    let total = request.strings.iter().map(|file| file.phrases.len()).sum();
    let phrases = request
        .strings
        .iter()
        .flat_map(|file| file.phrases.iter().map(move |phrase| (file, phrase)));
    for (done, (file, phrase)) in phrases.enumerate() {
        progress.report("Setting the strings", done, total).await;
        let [old, new] = [&fonts.old, &fonts.new].map(|side| {
            layouter.layout(
                &Text::new(&phrase.text, &Style::new(&side.font, SIZE_PX))
                    .width(request.width_em * SIZE_PX),
            )
        });
        let (old, new) = (old?, new?);
        let ends = |layout: &Layout| {
            layout
                .lines()
                .iter()
                .map(|line| line.range.end)
                .collect::<Vec<_>>()
        };
        let both = || old.block().glyphs().zip(new.block().glyphs());
        let shapes = old.block().glyphs().count() != new.block().glyphs().count()
            || both()
                .any(|(a, b)| !fonts.pairing.are_paired(a.id, b.id) && (a.id.0, b.id.0) != (0, 0));
        let spacing =
            !shapes && both().any(|(a, b)| a.id.0 != 0 && (a.advance - b.advance).abs() > 0.2);
        let wraps = ends(&old) != ends(&new);
        if shapes || spacing || wraps {
            let place = Place {
                file: file.file.clone(),
                line: file.line_of(phrase),
            };
            changed.push(ChangedString {
                place,
                text: phrase.text.clone(),
                shapes,
                spacing,
                wraps,
            });
        }
    }
    changed.sort_by_key(|string| (!string.wraps, !string.shapes));
    Ok(changed)
}
