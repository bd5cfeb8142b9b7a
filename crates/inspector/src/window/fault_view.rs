//! The list of the Faults tab.

use curvetext::{Font, GlyphId};
use eframe::egui::Ui;

use super::background::{Background, rows};
use super::document::Document;
use crate::findings::faults::Faults;
use crate::job::Job;

#[derive(Default)]
pub(super) struct FaultView {
    faults: Background<Font, Faults>,
    chosen: Option<usize>,
}

impl FaultView {
    pub(super) fn summary(&self) -> Option<String> {
        self.faults.answer().map(Faults::summary)
    }

    pub(super) fn ui(&mut self, ui: &mut Ui, document: &mut Document) {
        let font = document.font.clone();
        let start = || {
            self.chosen = None;
            Job::new(async |progress| Ok(Faults::new(font, progress).await))
        };
        let Some(all) = self.faults.ui(ui, document.font.clone(), start) else {
            return;
        };
        ui.heading(format!("{}: {}", document.title(), all.summary()));
        let mut clicked = (self.chosen.is_none() && !all.faults.is_empty()).then_some(0);
        rows(ui, "faults", all.faults.len(), |ui, index| {
            if ui
                .selectable_label(self.chosen == Some(index), all.faults[index].to_string())
                .clicked()
            {
                clicked = Some(index);
            }
        });
        if let Some(index) = clicked {
            (self.chosen, document.selected) = (clicked, GlyphId(all.faults[index].glyph));
        }
    }
}
