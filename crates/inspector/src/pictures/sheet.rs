//! Specimens: a text at many sizes, and rows of glyphs.

use anyhow::Result;
use curvetext::glam::Vec2;
use curvetext::{Font, Glyph, GlyphBlock, GlyphId, GlyphRun, Layout, Layouter, Style, Text};

use super::picture::{Picture, Theme};
use crate::findings::glyph::Catalogue;
use crate::findings::overview::Overview;
use crate::messages::printable;

pub const WATERFALL_PX: [f32; 9] = [8.0, 10.0, 12.0, 16.0, 20.0, 28.0, 40.0, 56.0, 80.0];

/// A line of the inspector's own words. `font` supplies characters that no other font has.
pub fn caption(layouter: &mut Layouter, font: &Font, text: &str, size_px: f32) -> Result<Layout> {
    let style = Style::new(&curvetext::default_font(), size_px).last_resort(font);
    Ok(layouter.layout(&Text::new(printable(text), &style))?)
}

/// A pangram if the font has its letters, and otherwise some of what it has.
pub fn sample_text(font: &Font) -> String {
    /// Latin, and then scripts whose letters a shaper joins or moves.
    const SAMPLES: [&str; 3] = [
        "Sphinx of black quartz, judge my vow",
        "سلام عليكم",
        "हिन्दी की प्रार्थना",
    ];
    let is_covered = |sample: &&str| {
        let mut letters = sample.chars().filter(|c| !matches!(c, ' ' | ','));
        letters.all(|letter| font.glyph_for(letter).is_some())
    };
    if let Some(sample) = SAMPLES.into_iter().find(is_covered) {
        return sample.to_owned();
    }
    let all: Vec<_> = font
        .characters()
        .into_iter()
        .filter(|entry| font.advance_em(entry.1).is_some_and(|em| em > 0.0))
        .map(|entry| entry.0)
        .filter(|c| !c.is_control() && !c.is_whitespace())
        .collect();
    let letters: Vec<_> = all
        .iter()
        .copied()
        .filter(|c| c.is_alphabetic() || !c.is_ascii())
        .collect();
    if letters.is_empty() { all } else { letters }
        .into_iter()
        .take(20)
        .collect()
}

/// Glyphs, each centred in a square cell with the given top left corner.
pub fn cells(
    font: &Font,
    cell_px: f32,
    places: impl Iterator<Item = (GlyphId, Vec2)>,
) -> GlyphBlock {
    let size_px = 0.6 * cell_px;
    let centred = |(id, corner): (GlyphId, Vec2)| {
        let advance = font.advance_em(id).unwrap_or(0.0) * size_px;
        // A mark with no advance usually hangs to the left of its origin.
        Glyph::new(
            id,
            corner.x
                + if advance > 0.0 {
                    (cell_px - advance) / 2.0
                } else {
                    0.7 * cell_px
                },
            corner.y + 0.72 * cell_px,
        )
    };
    GlyphBlock::from_runs(vec![GlyphRun::new(
        font.clone(),
        size_px,
        places.map(centred).collect(),
    )])
}

pub fn specimen_sheet(
    font: &Font,
    catalogue: &Catalogue,
    layouter: &mut Layouter,
) -> Result<Picture> {
    const MARGIN: f32 = 48.0;
    const CELL: f32 = 56.0;
    const COLUMNS: u16 = 24;
    const MAX_GLYPHS: u16 = 12 * COLUMNS;
    let (theme, overview) = (Theme::LIGHT, Overview::new(font));
    let title: String = overview
        .names
        .get("full_name")
        .unwrap_or(&overview.family)
        .chars()
        .take(80)
        .collect();
    let (mut picture, mut y) = (Picture::new(title.clone(), Vec2::ZERO, theme), MARGIN);
    picture.add_text(
        &caption(layouter, font, &title, 36.0)?,
        Vec2::new(MARGIN, y),
        theme.ink,
    );
    let facts = format!(
        "{} · {} glyphs · {} characters · {} units per em",
        overview.format, overview.glyph_count, overview.character_count, overview.units_per_em
    );
    picture.add_text(
        &caption(layouter, font, &facts, 15.0)?,
        Vec2::new(MARGIN, y + 54.0),
        theme.faint,
    );
    y += 104.0;
    let (mut own_only, width) = (Layouter::without_system_fonts(), f32::from(COLUMNS) * CELL);
    for size in WATERFALL_PX {
        let text = Text::new(sample_text(font), &Style::new(font, size).line_height(1.4))
            .width(width - 40.0)
            .max_lines(1)
            .ellipsis("");
        picture.add_text(
            &caption(layouter, font, &size.to_string(), 10.0)?,
            Vec2::new(MARGIN, y + 0.7 * size - 7.0),
            theme.faint,
        );
        picture.add_text(
            &own_only.layout(&text.align(curvetext::Align::Left))?,
            Vec2::new(MARGIN + 40.0, y),
            theme.ink,
        );
        y += 1.4 * size + 6.0;
    }
    // Glyphs that have a character come first, since the others are often parts.
    let mut glyphs: Vec<_> = (0..font.glyph_count()).collect();
    glyphs.sort_by_key(|&id| catalogue.characters[id as usize].is_empty());
    let corner = |i: u16| Vec2::new((i % COLUMNS).into(), (i / COLUMNS).into()) * CELL;
    let block = cells(
        font,
        CELL,
        glyphs
            .iter()
            .zip(0..MAX_GLYPHS)
            .map(|(&id, i)| (GlyphId(id), corner(i))),
    );
    picture.add_text(&block, Vec2::new(MARGIN, y + 24.0), theme.ink);
    let rows = block.glyphs().count().div_ceil(COLUMNS.into()) as f32;
    picture.size = Vec2::new(
        width + 2.0 * MARGIN,
        (y + 24.0 + rows * CELL + MARGIN).ceil(),
    );
    Ok(picture)
}
