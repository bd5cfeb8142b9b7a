//! Glyphs among egui's widgets. The engine draws all of a scrolled area's at once.

use curvetext::glam::Vec2;
use curvetext::{Color, Glyph, GlyphBlock, GlyphId, GlyphRun};
use eframe::egui::{self, Ui};

use super::canvas::vec2;
use super::document::Document;
use super::tools::Tools;
use crate::pictures::picture::Picture;

/// A glyph of a line. Lengths are in font units, with y up.
pub(super) struct Set {
    pub(super) id: GlyphId,
    pub(super) advance: f32,
    pub(super) offset: [f32; 2],
    pub(super) color: Color,
}

pub(super) struct Overlay<'a> {
    document: &'a Document,
    origin: egui::Pos2,
    picture: Picture,
}

impl<'a> Overlay<'a> {
    pub(super) fn new(ui: &Ui, document: &'a Document, tools: &Tools) -> Self {
        let visible = ui.clip_rect();
        Self {
            document,
            origin: visible.min,
            picture: Picture {
                palette_index: document.palette_index,
                ..Picture::new(String::new(), vec2(visible.size()), tools.theme)
            },
        }
    }

    pub(super) fn width_px(&self, glyphs: &[Set], size_px: f32) -> f32 {
        let units: f32 = glyphs.iter().map(|glyph| glyph.advance).sum();
        units * size_px / f32::from(self.document.font.units_per_em())
    }

    /// Sets glyphs from left to right, starting at a point of the baseline.
    pub(super) fn line(&mut self, start: egui::Pos2, size_px: f32, glyphs: &[Set]) {
        let font = &self.document.font;
        let (scale, mut pen) = (
            size_px / f32::from(font.units_per_em()),
            vec2(start - self.origin),
        );
        for same in glyphs.chunk_by(|a, b| a.color == b.color) {
            let place = |glyph: &Set| {
                let at = pen + Vec2::from(glyph.offset) * Vec2::new(scale, -scale);
                pen.x += glyph.advance * scale;
                Glyph::new(glyph.id, at.x, at.y)
            };
            let run = GlyphRun::new(font.clone(), size_px, same.iter().map(place).collect());
            let block = GlyphBlock::from_runs(vec![run]);
            self.picture.add_text(&block, Vec2::ZERO, same[0].color);
        }
    }

    pub(super) fn paint(self, ui: &Ui, tools: &Tools) {
        tools.canvas.paint(ui, "overlay", self.origin, self.picture);
    }
}
