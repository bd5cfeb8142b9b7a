//! The Coverage tab: which characters of some strings the font lacks.

use anyhow::Result;
use curvetext::Font;
use eframe::egui::{self, Ui};

use super::document::Document;
use super::host::{File, Host, Wanted};
use crate::inspector::coverage::Coverage;
use crate::messages::printable;

#[derive(Default)]
pub(super) struct CoverageView {
    pasted: String,
    /// A file's name and strings, which stand in for the pasted ones.
    file: Option<(String, String)>,
    file_name: String,
    found: Option<(Font, Coverage)>,
}

impl CoverageView {
    pub(super) fn set_file(&mut self, name: String, strings: String) {
        (self.file, self.found) = (Some((name, strings)), None);
    }

    /// Shows where the strings come from. Returns the files that the user asks for.
    pub(super) fn source(&mut self, ui: &mut Ui, host: &dyn Host) -> Vec<File> {
        let mut asked = Vec::new();
        ui.horizontal(|ui| {
            let button = ui.button("Open strings…");
            if button.on_hover_text("Or drop a file on this tab").clicked() {
                asked = host.browse(Wanted::Strings);
            }
            if host.has_files() {
                asked.extend(super::toolbar::name_field(
                    ui,
                    "or name a file",
                    &mut self.file_name,
                ));
            }
            if let Some((name, _)) = &self.file {
                ui.label(format!("Checking {}", printable(name)));
                if ui.button("Close the file").clicked() {
                    (self.file, self.found) = (None, None);
                }
            }
        });
        if self.file.is_none() {
            let label = ui.label("Strings");
            let field = egui::TextEdit::multiline(&mut self.pasted)
                .hint_text("Paste your game's strings here")
                .desired_rows(6)
                .desired_width(f32::INFINITY);
            let area = egui::ScrollArea::vertical()
                .id_salt("strings")
                .max_height(200.0);
            if area
                .show(ui, |ui| ui.add(field).labelled_by(label.id).changed())
                .inner
            {
                self.found = None;
            }
        }
        asked
    }

    pub(super) fn ui(&mut self, ui: &mut Ui, document: &Document) -> Result<()> {
        let (font, strings) = (
            &document.font,
            self.file.as_ref().map_or(&self.pasted, |f| &f.1),
        );
        if strings.is_empty() && self.file.is_none() {
            return Ok(());
        }
        let coverage = match self.found.take().filter(|known| known.0.same_face(font)) {
            Some((_, coverage)) => coverage,
            None => Coverage::new(std::slice::from_ref(font), strings)?,
        };
        let coverage = &self.found.insert((font.clone(), coverage)).1;
        ui.separator();
        ui.horizontal(|ui| {
            ui.heading(format!("{}: {}", document.title(), coverage.summary()));
            if !coverage.missing.is_empty() && ui.button("Copy them").clicked() {
                ui.ctx()
                    .copy_text(coverage.missing.iter().map(|m| m.character).collect());
            }
        });
        const ROW_PX: f32 = 28.0;
        let area = egui::ScrollArea::vertical().auto_shrink(false);
        area.show_rows(ui, ROW_PX, coverage.missing.len(), |ui, shown| {
            for missing in &coverage.missing[shown] {
                ui.horizontal(|ui| {
                    let character = egui::RichText::new(printable(&missing.character.to_string()));
                    ui.add_sized([44.0, ROW_PX], egui::Label::new(character.size(20.0)));
                    ui.monospace(format!("{:<9}", missing.code));
                    ui.label(missing.occurrences());
                    ui.weak(missing.block);
                });
            }
        });
        Ok(())
    }
}
