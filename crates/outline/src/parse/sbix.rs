//! Finds a glyph's image in the `sbix` table.

use skrifa::raw::TableProvider;
use skrifa::raw::tables::sbix::Strike;
use skrifa::{FontRef, GlyphId};

use crate::bitmap::Image;

/// Puts the smallest strike that is large enough first, and then the largest of the others.
pub(crate) fn rank(strike: u16, wanted: u16) -> (bool, u16) {
    (strike < wanted, strike.abs_diff(wanted))
}

pub(crate) fn image<'a>(
    font: &FontRef<'a>,
    glyph: GlyphId,
    pixels_per_em: u16,
) -> Option<Image<'a>> {
    let strikes = font.sbix().ok()?.strikes();
    let images = strikes
        .iter()
        .filter_map(|strike| in_strike(&strike.ok()?, glyph));
    let mut image = images.min_by_key(|image| rank(image.pixels_per_em, pixels_per_em))?;
    // The offsets count from the lower left of the glyph's contours, if it has any.
    let contours = || {
        font.loca(None)
            .ok()?
            .get_glyf(glyph, &font.glyf().ok()?)
            .ok()?
    };
    if let Some(contours) = contours().filter(|glyph| glyph.number_of_contours() != 0) {
        let per_unit = f64::from(image.pixels_per_em) / f64::from(font.head().ok()?.units_per_em());
        image.corner[0] += f64::from(contours.x_min()) * per_unit;
        image.corner[1] += f64::from(contours.y_min()) * per_unit;
    }
    Some(image)
}

fn in_strike<'a>(strike: &Strike<'a>, mut glyph: GlyphId) -> Option<Image<'a>> {
    /// A glyph may name another whose image it shares or mirrors. A longer chain than this is a loop.
    const MAX_LINKS: usize = 10;
    let mut is_mirrored = false;
    for _ in 0..MAX_LINKS {
        let record = strike.glyph_data(glyph).ok()??;
        let (data, format) = (record.data(), record.graphic_type().to_be_bytes());
        is_mirrored ^= format == *b"flip";
        if format != *b"dupe" && format != *b"flip" {
            return Some(Image {
                data,
                format,
                is_mirrored,
                corner: [record.origin_offset_x(), record.origin_offset_y()].map(f64::from),
                pixels_per_em: strike.ppem(),
            });
        }
        glyph = u16::from_be_bytes(*data.first_chunk()?).into();
    }
    None
}
