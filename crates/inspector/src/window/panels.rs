//! Shares the window among the controls, a tab's list and its view.

use anyhow::Result;
use eframe::egui::{self, Ui};

use super::toolbar::{Pane, Tab};
use super::{App, facts};
use crate::messages::printable;

/// A narrower window, such as a phone's, shows one pane at a time. So no panel is ever squeezed, and
/// each has its width again when the window widens.
const NARROW_PX: f32 = 860.0;

fn show_error(ui: &mut Ui, outcome: Result<()>) {
    if let Err(error) = outcome {
        ui.colored_label(
            ui.visuals().error_fg_color,
            printable(&format!("{error:#}")),
        );
    }
}

impl App {
    pub(super) fn panels(&mut self, ui: &mut Ui) {
        egui::Panel::bottom("status").show(ui, |ui| ui.horizontal_wrapped(|ui| self.status(ui)));
        let tab = self.toolbar.tab;
        let list_name = match tab {
            Tab::Glyphs | Tab::Variations => Some("All glyphs"),
            Tab::Features => Some("All features"),
            _ => None,
        };
        let scrolled = egui::ScrollArea::vertical().auto_shrink(false);
        if ui.available_width() < NARROW_PX {
            if self.pane == Pane::List && list_name.is_none() {
                self.pane = Pane::View;
            }
            egui::Panel::top("panes").show(ui, |ui| {
                ui.horizontal(|ui| {
                    for (pane, name) in [
                        (Pane::View, Some("View")),
                        (Pane::List, list_name),
                        (Pane::Controls, Some("Fonts and settings")),
                    ] {
                        if let Some(name) = name {
                            ui.selectable_value(&mut self.pane, pane, name);
                        }
                    }
                });
            });
            if self.pane != Pane::View {
                egui::CentralPanel::default().show(ui, |ui| {
                    if self.pane == Pane::List {
                        self.list(ui);
                    } else {
                        scrolled.show(ui, |ui| self.controls(ui));
                    }
                });
                return;
            }
        } else {
            egui::Panel::left("fonts")
                .default_size(220.0)
                .show(ui, |ui| scrolled.show(ui, |ui| self.controls(ui)));
            if tab == Tab::Features {
                egui::Panel::left("features")
                    .default_size(250.0)
                    .show(ui, |ui| self.list(ui));
            } else if list_name.is_some() {
                egui::Panel::right("grid")
                    .default_size(350.0)
                    .min_size(150.0)
                    .show(ui, |ui| self.list(ui));
            }
        }
        self.lower_panel(ui);
        egui::CentralPanel::default().show(ui, |ui| {
            let outcome = self.view(ui);
            show_error(ui, outcome);
        });
    }

    fn fonts(&mut self, ui: &mut Ui) {
        ui.heading("Fonts");
        let mut closed = None;
        for (index, document) in self.documents.iter().enumerate() {
            ui.horizontal(|ui| {
                if self.documents.len() > 1 && ui.small_button("×").on_hover_text("Close").clicked()
                {
                    closed = Some(index);
                }
                let button = egui::Button::selectable(self.current == index, document.title());
                if ui.add(button.truncate()).clicked() {
                    self.current = index;
                }
            });
            if self.documents.len() > 1 {
                ui.add(
                    egui::Label::new(egui::RichText::new(document.label()).weak().small()).wrap(),
                );
            }
        }
        if let Some(index) = closed {
            self.documents.remove(index);
            self.current = self
                .current
                .saturating_sub(usize::from(index <= self.current));
        }
        ui.separator();
        if let Err(error) = self.documents[self.current].controls(ui) {
            self.report(Err(error));
        }
    }

    /// The left panel: the fonts, and the tab's own controls.
    fn controls(&mut self, ui: &mut Ui) {
        self.fonts(ui);
        let document = &mut self.documents[self.current];
        match self.toolbar.tab {
            Tab::Glyphs => self.glyph_view.controls(ui, document),
            Tab::Variations => self.moving_glyph.controls(ui, document),
            Tab::Specimen => {
                self.specimen.controls(ui);
                self.sample.controls(ui, &self.documents);
            }
            Tab::Shaping => self.sample.controls(ui, &self.documents),
            Tab::Faults => self.faulty_glyph.controls(ui, document),
            Tab::Overview | Tab::Atlas | Tab::Features | Tab::Coverage | Tab::Compare => {}
        }
    }

    /// What a tab chooses its glyph or feature from.
    fn list(&mut self, ui: &mut Ui) {
        let document = &mut self.documents[self.current];
        if self.toolbar.tab == Tab::Features {
            self.features.list(ui, document);
        } else {
            self.grid.ui(ui, document, &self.tools);
        }
    }

    fn lower_panel(&mut self, ui: &mut Ui) {
        let document = &mut self.documents[self.current];
        let panel = |name: &'static str| {
            egui::Panel::bottom(name)
                .resizable(true)
                .default_size(200.0)
        };
        if self.toolbar.tab == Tab::Variations {
            panel("delta sets").show(ui, |ui| {
                let outcome = self.variations.ui(ui, document, self.tools.theme);
                show_error(ui, outcome);
            });
        } else if self.toolbar.tab == Tab::Faults {
            panel("faults")
                .min_size(160.0)
                .show(ui, |ui| self.faults.ui(ui, document));
        }
    }

    fn view(&mut self, ui: &mut Ui) -> Result<()> {
        let tab = self.toolbar.tab;
        if tab == Tab::Coverage {
            self.coverage.choice(ui);
        }
        if (tab == Tab::Coverage && !self.coverage.shows_languages)
            || (tab == Tab::Compare && self.compare.wants_strings())
        {
            for file in self.strings.ui(
                ui,
                &*self.tools.host,
                if tab == Tab::Coverage { 6 } else { 3 },
            ) {
                self.open_strings(file);
            }
        }
        let (document, tools) = (&self.documents[self.current], &mut self.tools);
        match tab {
            Tab::Overview => facts::overview(ui, &document.overview),
            Tab::Glyphs => self.glyph_view.ui(ui, document, tools)?,
            Tab::Specimen => {
                self.specimen
                    .ui(ui, &mut self.sample, &self.documents, self.current, tools)?
            }
            Tab::Atlas => self.atlas.ui(ui, tools)?,
            Tab::Shaping => self.trace.ui(ui, &mut self.sample, document, tools)?,
            Tab::Variations => self.moving_glyph.ui(ui, document, tools)?,
            Tab::Features => self.features.ui(ui, document, tools)?,
            Tab::Coverage => self.coverage.ui(ui, document, &self.strings),
            Tab::Compare => {
                self.compare
                    .ui(ui, &self.documents, self.current, &self.strings, tools)?
            }
            Tab::Faults => self.faulty_glyph.ui(ui, document, tools)?,
        }
        Ok(())
    }

    fn status(&self, ui: &mut Ui) {
        let stats = self.tools.canvas.stats();
        let (meshes, tiles) = (stats.meshes, stats.tiles);
        let size = facts::readable(meshes.bytes + tiles.bytes);
        ui.weak(format!(
            "{} meshes, {} tiles, {size}",
            meshes.entries, tiles.entries
        ));
        match &self.message {
            Some(Ok(message)) => _ = ui.label(message),
            Some(Err(error)) => _ = ui.colored_label(ui.visuals().error_fg_color, error),
            None if self.tools.host.has_files() => {}
            None => _ = ui.label("Drop a font here. It never leaves this page."),
        }
        if let Some(problem) = self.tools.canvas.problem() {
            ui.colored_label(ui.visuals().warn_fg_color, problem);
        }
    }
}
