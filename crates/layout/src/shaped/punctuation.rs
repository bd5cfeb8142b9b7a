//! Finds which side of a wide punctuation mark is blank, for CSS's `text-spacing-trim`.

use curvetext_outline::GlyphId;
use icu_properties::CodePointMapData;
use icu_properties::props::GeneralCategory;
use kurbo::Shape as _;

use super::unit::{Character, Flags, ShapedGlyph, Unit, wide};
use crate::fonts::selector::Selector;

/// Marks the shaped units that are wide punctuation, in the styles that ask for trimming.
pub(super) fn mark(
    units: &mut [Unit],
    characters: &[Character],
    glyphs: &[ShapedGlyph],
    selector: &Selector<'_>,
) {
    for unit in units {
        let style = selector.style(unit.style);
        let character = characters[unit.characters.start as usize].value;
        let is_wide = (unit.advance_px - style.size_px).abs() < 0.1 * style.size_px;
        if !style.trims_punctuation || character.is_ascii() || !is_wide {
            continue;
        }
        let middle = Flags::BLANK_BEFORE | Flags::BLANK_AFTER;
        unit.flags |= match CodePointMapData::<GeneralCategory>::new().get(character) {
            GeneralCategory::OpenPunctuation | GeneralCategory::InitialPunctuation => {
                Flags::BLANK_BEFORE
            }
            GeneralCategory::ClosePunctuation | GeneralCategory::FinalPunctuation => {
                Flags::BLANK_AFTER
            }
            _ if matches!(character, '、' | '。' | '，' | '．' | '：' | '；') => {
                if ends_early(unit, glyphs, selector) {
                    Flags::BLANK_AFTER
                } else {
                    middle
                }
            }
            _ if matches!(character, '・' | '\u{3000}') => middle,
            _ => Flags::empty(),
        };
    }
}

/// Whether a unit's ink is all in its first half. Stops and colons are there in some regions, and in
/// the middle in others.
fn ends_early(unit: &Unit, glyphs: &[ShapedGlyph], selector: &Selector<'_>) -> bool {
    let face = selector.face(unit.face);
    let [glyph] = &glyphs[wide(&unit.glyphs)] else {
        return false;
    };
    let Ok(outline) = face.font.outline(GlyphId(glyph.id)) else {
        return false;
    };
    let ink = outline.to_path_em().bounding_box();
    let end_em = if unit.has(Flags::UPRIGHT) {
        -ink.y0
    } else {
        ink.x1
    };
    f64::from(glyph.offset[0] / face.size_px) + end_em <= 0.5
}
