//! The Coverage tab: which characters of some strings the font lacks, or else which languages it has.

use curvetext::Font;
use eframe::egui::{self, Ui};

use super::background::{Background, rows};
use super::document::Document;
use super::strings_source::StringsSource;
use crate::findings::coverage::Coverage;
use crate::findings::languages::Languages;
use crate::job::Job;
use crate::messages::printable;

#[derive(Default)]
pub(super) struct CoverageView {
    pub(super) shows_languages: bool,
    coverage: Background<(Font, u64), Coverage>,
    languages: Background<Font, Languages>,
    filter: String,
}

impl CoverageView {
    pub(super) fn choice(&mut self, ui: &mut Ui) {
        ui.horizontal(|ui| {
            ui.selectable_value(&mut self.shows_languages, false, "Your strings");
            ui.selectable_value(&mut self.shows_languages, true, "Languages");
        });
    }

    pub(super) fn ui(&mut self, ui: &mut Ui, document: &Document, source: &StringsSource) {
        ui.separator();
        if self.shows_languages {
            self.languages(ui, document);
        } else if !source.is_empty() {
            self.missing(ui, document, source);
        }
    }

    fn languages(&mut self, ui: &mut Ui, document: &Document) {
        let start = || Job::new(|progress| Languages::new(vec![document.opened.clone()], progress));
        let Some(languages) = self.languages.ui(ui, document.opened.clone(), start) else {
            return;
        };
        ui.heading(format!("{}: {}", document.title(), languages.summary()));
        ui.horizontal(|ui| {
            let label = ui.label("Find a language");
            ui.text_edit_singleline(&mut self.filter)
                .labelled_by(label.id);
        });
        let filter = self.filter.trim().to_lowercase();
        let lines: Vec<_> = languages
            .lines()
            .filter(|line| line.to_lowercase().contains(&filter))
            .collect();
        rows(ui, "languages", lines.len(), |ui, index| {
            _ = ui.label(&lines[index])
        });
    }

    fn missing(&mut self, ui: &mut Ui, document: &Document, source: &StringsSource) {
        let start = || {
            Job::new(|progress| {
                Coverage::new(vec![document.opened.clone()], source.strings(), progress)
            })
        };
        let Some(coverage) = self
            .coverage
            .ui(ui, (document.opened.clone(), source.version), start)
        else {
            return;
        };
        ui.horizontal_wrapped(|ui| {
            ui.heading(format!("{}: {}", document.title(), coverage.summary()));
            if !coverage.missing.is_empty() && ui.button("Copy them").clicked() {
                ui.ctx().copy_text(
                    coverage
                        .missing
                        .iter()
                        .map(|missing| missing.character)
                        .collect(),
                );
            }
        });
        const ROW_PX: f32 = 28.0;
        ui.spacing_mut().interact_size.y = ROW_PX;
        rows(ui, "missing", coverage.missing.len(), |ui, index| {
            let missing = &coverage.missing[index];
            let character = egui::RichText::new(printable(&missing.character.to_string()));
            ui.add_sized([44.0, ROW_PX], egui::Label::new(character.size(20.0)));
            ui.monospace(format!("{:<9}", missing.code));
            ui.label(missing.occurrences());
            ui.weak(missing.block);
        });
    }
}
