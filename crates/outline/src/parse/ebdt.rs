//! Reads the glyphs of a monochrome bitmap font as outlines around their pixels.
//!
//! They then take colours, outlines and any matrix as other glyphs do, and stay square when large.

use std::collections::BTreeSet;

use kurbo::Point;
use skrifa::bitmap::{BitmapData, BitmapFormat, BitmapGlyph, BitmapStrikes};
use skrifa::{FontRef, GlyphId};

use crate::error::Fault;
use crate::limits::MAX_SEGMENTS;
use crate::{Contour, OutlinePoint, PointKind};

pub(crate) struct Strikes<'a>(BitmapStrikes<'a>);

impl<'a> Strikes<'a> {
    pub(crate) fn new(font: &FontRef<'a>) -> Option<Self> {
        BitmapStrikes::with_format(font, BitmapFormat::Ebdt).map(Self)
    }

    /// The strikes' indices, the best for a size first: one whose pixels fit it a whole number of
    /// times, and then the nearest.
    fn ranked(&self, size_px: f32) -> Vec<usize> {
        /// No real font has as many.
        const MAX_STRIKES: usize = 256;
        let mut order: Vec<_> = (0..self.0.len().min(MAX_STRIKES)).collect();
        order.sort_by_cached_key(|&index| {
            let own = self.0.get(index).map_or(0.0, |strike| strike.ppem());
            (size_px % own != 0.0, (size_px - own).abs().to_bits())
        });
        order
    }

    /// The size of the strike that suits a size best.
    pub(crate) fn size_for(&self, size_px: f32) -> Option<f32> {
        Some(self.0.get(*self.ranked(size_px).first()?)?.ppem())
    }

    /// A glyph from the best strike that has it. With no size, that is the largest.
    fn glyph(&self, glyph: GlyphId, size_px: Option<f32>) -> Option<BitmapGlyph<'a>> {
        let mut order = self.ranked(size_px.unwrap_or(1000.5)).into_iter();
        order.find_map(|index| {
            self.0
                .get(index)?
                .get(glyph)
                .filter(|found| found.ppem_x * found.ppem_y > 0.0)
        })
    }

    pub(crate) fn advance_em(&self, glyph: GlyphId, size_px: Option<f32>) -> Option<f32> {
        let found = self.glyph(glyph, size_px)?;
        Some(found.advance? / found.ppem_x)
    }

    /// A glyph's contours in font units. In a grey strike, they hold the pixels that are half inked.
    pub(crate) fn contours(
        &self,
        glyph: GlyphId,
        size_px: Option<f32>,
        units_per_em: u16,
    ) -> Result<Vec<Contour>, Fault> {
        let Some(found) = self.glyph(glyph, size_px) else {
            return Ok(Vec::new());
        };
        let BitmapData::Mask(mask) = &found.data else {
            return Err(Fault::damaged("its bitmap is not monochrome"));
        };
        let pixels = mask.decode(found.width, found.height);
        let pixels = pixels.map_err(|_| Fault::damaged("its bitmap is cut short"))?;
        let [unit_x, unit_y] =
            [found.ppem_x, found.ppem_y].map(|size| f64::from(units_per_em) / f64::from(size));
        let point = |[x, y]: Corner| OutlinePoint {
            position: Point::new(
                (f64::from(found.inner_bearing_x) + f64::from(x)) * unit_x,
                (f64::from(found.inner_bearing_y) - f64::from(y)) * unit_y,
            ),
            kind: PointKind::OnCurve,
        };
        let loops = trace(&pixels, found.width);
        Fault::check(loops.iter().map(Vec::len).sum(), MAX_SEGMENTS, "segments")?;
        let contour = |corners: Vec<Corner>| Contour {
            points: corners.into_iter().map(point).collect(),
        };
        Ok(loops.into_iter().map(contour).collect())
    }
}

/// A corner of a pixel, with y down.
type Corner = [u32; 2];

/// The corners of each loop around the inked pixels.
fn trace(pixels: &[u8], width: u32) -> Vec<Vec<Corner>> {
    // Each pixel is a clockwise square. A side that two share runs both ways, and cancels.
    let mut sides = BTreeSet::new();
    for (at, _) in (0..).zip(pixels).filter(|pixel| *pixel.1 >= 128) {
        let (x, y) = (at % width, at / width);
        let corners = [[x, y], [x + 1, y], [x + 1, y + 1], [x, y + 1], [x, y]];
        for side in corners.windows(2) {
            if !sides.remove(&(side[1], side[0])) {
                sides.insert((side[0], side[1]));
            }
        }
    }
    let mut loops = Vec::new();
    // The least corner that is left is one at which its loop turns.
    while let Some((start, mut at)) = sides.pop_first() {
        let (mut corners, mut before) = (vec![start], start);
        while at != start
            && let Some(&(_, next)) = sides.range((at, [0; 2])..).next()
        {
            sides.remove(&(at, next));
            if before[0] != next[0] && before[1] != next[1] {
                corners.push(at);
            }
            (before, at) = (at, next);
        }
        loops.push(corners);
    }
    loops
}
