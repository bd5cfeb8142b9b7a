//! The text that the specimen and the trace show, and how it is shaped.

use std::collections::{BTreeMap, BTreeSet};

use curvetext::{Direction, Font, Style, Text};
use eframe::egui::{self, Ui};

use super::document::Document;
use crate::messages::printable;
use crate::pictures::sheet::sample_text;

#[derive(Default)]
pub(super) struct Sample {
    pub(super) string: String,
    /// Until the user types, the text follows the font.
    is_edited: bool,
    language: String,
    direction: Direction,
    /// The features that were switched on or off. The others are as the shaper likes.
    features: BTreeMap<String, bool>,
}

impl Sample {
    pub(super) fn follow(&mut self, font: &Font) {
        if !self.is_edited {
            self.string = sample_text(font);
        }
    }

    pub(super) fn text(&self, font: &Font, size_px: f32) -> Text {
        let style = (self.features.iter())
            .fold(Style::new(font, size_px), |style, (tag, &is_on)| {
                style.feature(tag, is_on.into())
            });
        let language = Some(self.language.trim()).filter(|tag| tag.len() > 1);
        let style = language.into_iter().fold(style, Style::language);
        Text::new(&self.string, &style).direction(self.direction)
    }

    pub(super) fn field(&mut self, ui: &mut Ui) {
        let label = ui.label("Text");
        let field = egui::TextEdit::multiline(&mut self.string)
            .desired_rows(2)
            .desired_width(f32::INFINITY);
        let area = egui::ScrollArea::vertical()
            .id_salt("sample")
            .max_height(120.0);
        self.is_edited |= area
            .show(ui, |ui| ui.add(field).labelled_by(label.id).changed())
            .inner;
    }

    pub(super) fn controls(&mut self, ui: &mut Ui, documents: &[Document]) {
        ui.horizontal(|ui| {
            let label = ui.label("Language");
            let field = egui::TextEdit::singleline(&mut self.language).hint_text("sr, zh-Hant");
            ui.add(field.desired_width(90.0)).labelled_by(label.id);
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
        ui.add_space(6.0);
        ui.weak("Each click turns a feature on, off, and back to its default.");
        let tags = documents
            .iter()
            .flat_map(|document| &document.overview.features);
        let tags: BTreeSet<_> = tags.filter(|tag| tag.len() == 4).collect();
        ui.horizontal_wrapped(|ui| tags.into_iter().for_each(|tag| self.switch(ui, tag)));
    }

    fn switch(&mut self, ui: &mut Ui, tag: &str) {
        let setting = self.features.get(tag).copied();
        let mut text = egui::RichText::new(printable(tag)).monospace();
        if setting == Some(false) {
            text = text.strikethrough();
        }
        if (ui.add(egui::Button::new(text).selected(setting == Some(true)))).clicked() {
            match setting {
                Some(false) => self.features.remove(tag),
                _ => self.features.insert(tag.to_owned(), setting.is_none()),
            };
        }
    }
}
