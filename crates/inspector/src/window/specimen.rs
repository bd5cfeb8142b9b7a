//! One text in every open font, at many sizes, with the glyphs that shaping made of it.

use anyhow::Result;
use curvetext::glam::Vec2;
use curvetext::{Layout, Layouter, Text};
use eframe::egui::{self, Ui};

use super::canvas::color32;
use super::document::Document;
use super::sample::Sample;
use super::tools::Tools;
use crate::messages::printable;
use crate::pictures::picture::Picture;
use crate::pictures::sheet::{WATERFALL_PX, caption};

pub(super) struct Specimen {
    size_px: f32,
    has_waterfall: bool,
    /// It has no fallback, so that what a font lacks shows.
    layouter: Layouter,
    /// The last frame's texts, so that those that have not changed are not laid out again.
    laid_out: Vec<(Text, Layout)>,
    pub(super) shown: Option<Picture>,
}

impl Specimen {
    pub(super) fn new() -> Self {
        Self {
            size_px: 56.0,
            has_waterfall: true,
            layouter: Layouter::without_system_fonts(),
            laid_out: Vec::new(),
            shown: None,
        }
    }

    pub(super) fn controls(&mut self, ui: &mut Ui) {
        let size = egui::Slider::new(&mut self.size_px, 6.0..=600.0).logarithmic(true);
        ui.add(size.max_decimals(1).text("size"));
        ui.checkbox(&mut self.has_waterfall, "Waterfall");
    }

    fn lay_out(
        &mut self,
        before: &[(Text, Layout)],
        text: Text,
        width_px: f32,
        is_one_line: bool,
    ) -> Result<Layout> {
        let text = text.width(width_px.max(1.0));
        let text = if is_one_line {
            text.max_lines(1).ellipsis("")
        } else {
            text
        };
        let layout = match before.iter().find(|known| known.0 == text) {
            Some(known) => known.1.clone(),
            None => self.layouter.layout(&text)?,
        };
        self.laid_out.push((text, layout.clone()));
        Ok(layout)
    }

    pub(super) fn ui(
        &mut self,
        ui: &mut Ui,
        sample: &mut Sample,
        documents: &[Document],
        current: usize,
        tools: &mut Tools,
    ) -> Result<()> {
        const MARGIN: f32 = 16.0;
        const GUTTER: f32 = 30.0;
        self.shown = None;
        sample.field(ui);
        let (before, theme, width) = (
            std::mem::take(&mut self.laid_out),
            tools.theme,
            ui.available_width(),
        );
        let shaped = self.lay_out(
            &before,
            sample.text(&documents[current].font, self.size_px),
            width - 2.0 * MARGIN,
            false,
        )?;
        egui::Panel::bottom("shaped")
            .resizable(true)
            .default_size(150.0)
            .show(ui, |ui| {
                self.shaped_glyphs(ui, &sample.string, &shaped, &documents[current])
            });

        let (mut picture, mut y) = (
            Picture::new(documents[current].title(), Vec2::ZERO, theme),
            MARGIN,
        );
        let mut add = |picture: &mut Picture, layout: &Layout, x: f32, color| {
            picture.add_text(layout, Vec2::new(x, y), color);
            y += curvetext::glam::DVec2::new(0.0, layout.bounds().height())
                .as_vec2()
                .y
                + 4.0;
            y
        };
        let mut bottom = MARGIN;
        for document in documents {
            add(
                &mut picture,
                &caption(&mut tools.layouter, &document.font, &document.title(), 12.0)?,
                MARGIN,
                theme.faint,
            );
            bottom = add(
                &mut picture,
                &self.lay_out(
                    &before,
                    sample.text(&document.font, self.size_px),
                    width - 2.0 * MARGIN,
                    false,
                )?,
                MARGIN,
                theme.ink,
            );
        }
        for size in WATERFALL_PX
            .into_iter()
            .filter(|_| self.has_waterfall)
            .collect::<Vec<_>>()
        {
            let line = self.lay_out(
                &before,
                sample.text(&documents[current].font, size),
                width - 2.0 * MARGIN - GUTTER,
                true,
            )?;
            picture.add_text(
                &caption(
                    &mut tools.layouter,
                    &documents[current].font,
                    &size.to_string(),
                    10.0,
                )?,
                Vec2::new(MARGIN, bottom + line.lines()[0].baseline - 11.0),
                theme.faint,
            );
            bottom = add(&mut picture, &line, MARGIN + GUTTER, theme.ink);
        }
        (picture.size, picture.palette_index) = (
            Vec2::new(width, (bottom + MARGIN).max(ui.available_height() - 4.0)),
            documents[current].palette_index,
        );
        egui::ScrollArea::vertical()
            .auto_shrink(false)
            .show(ui, |ui| {
                let rect = ui.allocate_space(picture.size.to_array().into()).1;
                ui.painter().rect_filled(rect, 0.0, color32(theme.paper));
                tools
                    .canvas
                    .paint(ui, "specimen", rect.min, picture.clone());
            });
        self.shown = Some(picture);
        Ok(())
    }

    fn shaped_glyphs(&self, ui: &mut Ui, string: &str, layout: &Layout, document: &Document) {
        let (glyphs, units_per_px): (Vec<_>, _) = (
            layout.block().glyphs().collect(),
            f32::from(document.font.units_per_em()) / self.size_px,
        );
        ui.monospace(format!(
            "{:>7}  {:<22}{:>8}  {:<9}{:>9}",
            "glyph", "name", "cluster", "character", "advance"
        ));
        let row_height = ui.text_style_height(&egui::TextStyle::Monospace);
        egui::ScrollArea::vertical().auto_shrink(false).show_rows(
            ui,
            row_height,
            glyphs.len(),
            |ui, rows| {
                for glyph in &glyphs[rows] {
                    let name = document
                        .catalogue
                        .names
                        .get(glyph.id.0 as usize)
                        .map(|name| printable(name))
                        .unwrap_or_default();
                    let code = string
                        .get(glyph.cluster..)
                        .and_then(|rest| rest.chars().next())
                        .map_or(0, u32::from);
                    ui.monospace(format!(
                        "{:>7}  {name:<22}{:>8}  U+{:<7}{:>9.1}",
                        glyph.id.0,
                        glyph.cluster,
                        format!("{code:04X}"),
                        glyph.advance * units_per_px
                    ));
                }
            },
        );
    }
}
