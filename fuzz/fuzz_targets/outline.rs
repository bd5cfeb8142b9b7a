//! Any bytes, as a font. Every glyph must be an error, or an outline within the limits.
#![no_main]

use curvetext_outline::limits::MAX_SEGMENTS;
use curvetext_outline::{Font, GlyphId, PointKind};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(font) = Font::from_bytes(bytes.to_vec()) else {
        return;
    };
    let moved = font.with_variations(
        font.axes()
            .into_iter()
            .take(8)
            .map(|axis| (axis.tag, axis.max * 0.7)),
    );
    for font in [Ok(font), moved].into_iter().flatten() {
        let _ = (
            font.family_name(),
            font.metrics(),
            font.glyph_for('A'),
            font.palette(0),
        );
        for glyph in (0..font.glyph_count().min(12)).map(GlyphId) {
            let _ = (
                font.advance_em(glyph),
                font.glyph_format(glyph),
                font.color_paint(glyph),
                font.bitmap(glyph, 20),
            );
            let Ok(outline) = font.outline(glyph) else {
                continue;
            };
            let points = outline
                .contours()
                .iter()
                .flat_map(|contour| contour.points());
            assert!(
                points
                    .filter(|point| point.kind == PointKind::OnCurve)
                    .count()
                    <= 2 * MAX_SEGMENTS + 1
            );
            assert!(
                outline
                    .components()
                    .iter()
                    .all(|part| part.contours.end <= outline.contours().len())
            );
            assert!(outline.to_path_em().is_finite());
        }
    }
});
