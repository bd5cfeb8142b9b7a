//! Compares where each combining mark lands on a few letters of its script.

use anyhow::Result;
use curvetext::{Layouter, Style, Text};
use icu_properties::CodePointMapData;
use icu_properties::props::{GeneralCategory, Script};

use super::{Comparison, Entry, Fonts, Kind};
use crate::job::Progress;
use crate::messages::spelt;

const LETTERS: usize = 3;

pub(super) async fn compare(
    fonts: &Fonts,
    all: &mut Comparison,
    progress: &Progress,
) -> Result<()> {
    // The loss of the whole feature has been reported already.
    if [&fonts.old, &fonts.new].iter().any(|side| {
        !side
            .font
            .features()
            .iter()
            .any(|tag| ["mark", "abvm"].contains(&tag.as_str()))
    }) {
        return Ok(());
    }
    let (category, script) = (
        CodePointMapData::<GeneralCategory>::new(),
        CodePointMapData::<Script>::new(),
    );
    let mut shared: Vec<char> = fonts
        .pairing
        .pairs
        .iter()
        .filter_map(|pair| pair.character)
        .collect();
    shared.sort_unstable();
    let marks: Vec<_> = shared
        .iter()
        .copied()
        .filter(|&each| category.get(each) == GeneralCategory::NonspacingMark)
        .collect();
    let mut layouter = Layouter::without_system_fonts();
    for (done, &mark) in marks.iter().enumerate() {
        progress
            .report("Comparing the marks", done, marks.len())
            .await;
        let own = if script.get(mark) == Script::Inherited {
            Script::Latin
        } else {
            script.get(mark)
        };
        let is_letter = |&&each: &&char| {
            script.get(each) == own
                && matches!(
                    category.get(each),
                    GeneralCategory::LowercaseLetter | GeneralCategory::OtherLetter
                )
        };
        for letter in shared.iter().filter(is_letter).take(LETTERS) {
            let [old, new] = [&fonts.old, &fonts.new].map(|side| {
                layouter.layout(&Text::new(
                    format!("{letter}{mark}"),
                    &Style::new(&side.font, 1000.0),
                ))
            });
            let (old, new) = (old?, new?);
            let [old, new] = [&old, &new].map(|layout| layout.block().glyphs().collect::<Vec<_>>());
            let ([a, b], [c, d]) = match (&old[..], &new[..]) {
                (&[a, b], &[c, d])
                    if fonts.pairing.are_paired(a.id, c.id)
                        && fonts.pairing.are_paired(b.id, d.id) =>
                {
                    ([a, b], [c, d])
                }
                _ => continue,
            };
            // A mark that only follows its letter's new advance has not moved by itself.
            let moved = ((d.x - c.x) - (b.x - a.x)).hypot((d.y - c.y) - (b.y - a.y));
            if moved > 0.5 && (a.advance - c.advance).abs() < 0.2 {
                let message = format!(
                    "{} on {}: it has moved by {:.3} em",
                    spelt(mark),
                    spelt(*letter),
                    moved / 1000.0
                );
                all.changed.push(Entry::new(Kind::Mark, message));
                break;
            }
        }
    }
    Ok(())
}
