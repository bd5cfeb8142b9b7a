//! One text in every open font, at many sizes, with the glyphs that shaping made of it.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::Result;
use curvetext::glam::Vec2;
use curvetext::{Direction, Font, Layout, Layouter, Style, Text};
use eframe::egui::{self, Ui};

use super::Tools;
use super::canvas::color32;
use super::document::Document;
use crate::inspect::picture::Picture;
use crate::inspect::sheet::{WATERFALL_PX, caption, sample_text};
use crate::output::printable;

pub(super) struct Specimen {
    text: String,
    size_px: f32,
    has_waterfall: bool,
    language: String,
    direction: Direction,
    /// The features that were switched on or off. The others are as the shaper likes.
    features: BTreeMap<String, bool>,
    /// It has no fallback, so that what a font lacks shows.
    layouter: Layouter,
    /// The last frame's texts, so that those that have not changed are not laid out again.
    laid_out: Vec<(Text, Layout)>,
    pub(super) shown: Option<Picture>,
}

impl Specimen {
    pub(super) fn new(font: &Font) -> Self {
        Self {
            text: sample_text(font),
            size_px: 56.0,
            has_waterfall: true,
            language: String::new(),
            direction: Direction::Auto,
            features: BTreeMap::new(),
            layouter: Layouter::without_system_fonts(),
            laid_out: Vec::new(),
            shown: None,
        }
    }

    pub(super) fn controls(&mut self, ui: &mut Ui, documents: &[Document]) {
        ui.heading("Shaping");
        ui.add(
            egui::Slider::new(&mut self.size_px, 6.0..=600.0)
                .logarithmic(true)
                .max_decimals(1)
                .text("size"),
        );
        ui.checkbox(&mut self.has_waterfall, "Waterfall");
        ui.horizontal(|ui| {
            let label = ui.label("Language");
            ui.add(
                egui::TextEdit::singleline(&mut self.language)
                    .hint_text("sr, zh-Hant")
                    .desired_width(90.0),
            )
            .labelled_by(label.id);
        });
        ui.horizontal(|ui| {
            for (direction, name) in [
                (Direction::Auto, "Auto"),
                (Direction::LeftToRight, "LTR"),
                (Direction::RightToLeft, "RTL"),
            ] {
                ui.selectable_value(&mut self.direction, direction, name);
            }
        });
        ui.heading("Features");
        ui.weak("Each click goes on, off, and back to the default.");
        let tags: BTreeSet<_> = documents
            .iter()
            .flat_map(|document| &document.overview.features)
            .filter(|tag| tag.len() == 4)
            .collect();
        ui.horizontal_wrapped(|ui| {
            for tag in tags {
                let setting = self.features.get(tag).copied();
                let text = egui::RichText::new(printable(tag)).monospace();
                if ui
                    .add(
                        egui::Button::new(if setting == Some(false) {
                            text.strikethrough()
                        } else {
                            text
                        })
                        .selected(setting == Some(true)),
                    )
                    .clicked()
                {
                    match setting {
                        Some(false) => self.features.remove(tag),
                        _ => self.features.insert(tag.clone(), setting.is_none()),
                    };
                }
            }
        });
    }

    fn lay_out(
        &mut self,
        before: &[(Text, Layout)],
        font: &Font,
        size_px: f32,
        width_px: f32,
        is_one_line: bool,
    ) -> Result<Layout> {
        let style = self
            .features
            .iter()
            .fold(Style::new(font, size_px), |style, (tag, &is_on)| {
                style.feature(tag, is_on.into())
            });
        let style = Some(self.language.trim())
            .filter(|tag| tag.len() > 1)
            .into_iter()
            .fold(style, Style::language);
        let text = Text::new(&self.text, &style)
            .direction(self.direction)
            .width(width_px.max(1.0));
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
        documents: &[Document],
        current: usize,
        tools: &mut Tools,
    ) -> Result<()> {
        const MARGIN: f32 = 16.0;
        const GUTTER: f32 = 30.0;
        self.shown = None;
        let label = ui.label("Text");
        ui.add(
            egui::TextEdit::multiline(&mut self.text)
                .desired_rows(2)
                .desired_width(f32::INFINITY),
        )
        .labelled_by(label.id);
        let (before, theme, width) = (
            std::mem::take(&mut self.laid_out),
            tools.theme,
            ui.available_width(),
        );
        let shaped = self.lay_out(
            &before,
            &documents[current].font,
            self.size_px,
            width - 2.0 * MARGIN,
            false,
        )?;
        egui::Panel::bottom("shaped")
            .resizable(true)
            .default_size(150.0)
            .show(ui, |ui| {
                self.shaped_glyphs(ui, &shaped, &documents[current])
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
                &caption(&mut tools.layouter, &document.title(), 12.0)?,
                MARGIN,
                theme.faint,
            );
            bottom = add(
                &mut picture,
                &self.lay_out(
                    &before,
                    &document.font,
                    self.size_px,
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
                &documents[current].font,
                size,
                width - 2.0 * MARGIN - GUTTER,
                true,
            )?;
            picture.add_text(
                &caption(&mut tools.layouter, &size.to_string(), 10.0)?,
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

    fn shaped_glyphs(&self, ui: &mut Ui, layout: &Layout, document: &Document) {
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
                    let code = self
                        .text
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
