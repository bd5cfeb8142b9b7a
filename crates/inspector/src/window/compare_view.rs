//! The Compare tab: what has changed from one open font to another.

use anyhow::Result;
use curvetext::Font;
use eframe::egui::{self, Ui};

use super::background::{Background, rows};
use super::canvas::color32;
use super::document::Document;
use super::strings_source::StringsSource;
use super::tools::Tools;
use crate::findings::compare::{Comparison, Entry, Request, USUAL_WIDTH_EM};
use crate::job::Job;
use crate::pictures::contrast::Contrast;
use crate::pictures::picture::{Picture, Theme};

#[derive(Clone, Copy, PartialEq)]
enum List {
    Changed,
    Added,
    Removed,
    Strings,
}

#[derive(PartialEq)]
struct Question {
    fonts: [Font; 2],
    strings_version: u64,
    width_em: f32,
}

/// What a picture was made for.
#[derive(PartialEq)]
struct PictureKey {
    row: usize,
    theme: Theme,
    cell_px: f32,
}

pub(super) struct CompareView {
    /// The index of the old font. The new one is the current.
    old: usize,
    width_em: f32,
    comparison: Background<Question, Comparison>,
    list: List,
    chosen: Option<usize>,
    look: Option<PictureKey>,
    pub(super) shown: Option<Picture>,
}

impl CompareView {
    pub(super) fn new() -> Self {
        Self {
            old: 0,
            width_em: USUAL_WIDTH_EM,
            comparison: Background::default(),
            list: List::Changed,
            chosen: None,
            look: None,
            shown: None,
        }
    }

    pub(super) fn summary(&self) -> Option<String> {
        self.comparison.answer().map(Comparison::summary)
    }

    pub(super) fn wants_strings(&self) -> bool {
        self.list == List::Strings
    }

    pub(super) fn ui(
        &mut self,
        ui: &mut Ui,
        documents: &[Document],
        current: usize,
        source: &StringsSource,
        tools: &mut Tools,
    ) -> Result<()> {
        if documents.len() < 2 {
            ui.label("Open two fonts, the old one first.");
            return Ok(());
        }
        if self.old == current || self.old >= documents.len() {
            self.old = usize::from(current == 0);
        }
        ui.horizontal_wrapped(|ui| {
            ui.label("From");
            egui::ComboBox::from_id_salt("old font")
                .selected_text(documents[self.old].label())
                .truncate()
                .show_ui(ui, |ui| {
                    for (index, document) in documents
                        .iter()
                        .enumerate()
                        .filter(|(index, _)| *index != current)
                    {
                        ui.selectable_value(&mut self.old, index, document.label());
                    }
                });
            ui.label(format!("to {}", documents[current].label()));
            if self.list == List::Strings {
                ui.add(
                    egui::DragValue::new(&mut self.width_em)
                        .range(1.0..=200.0)
                        .prefix("wrapped to ")
                        .suffix(" em"),
                );
            }
        });
        let fonts = [self.old, current].map(|index| documents[index].opened.clone());
        let question = Question {
            fonts: fonts.clone(),
            strings_version: source.version,
            width_em: self.width_em,
        };
        let start = || {
            (self.chosen, self.look, self.shown) = (None, None, None);
            let [old, new] = fonts.clone();
            let request = Request {
                old,
                new,
                strings: source.strings(),
                width_em: self.width_em,
            };
            Job::new(|progress| Comparison::new(request, progress))
        };
        let Some(all) = self.comparison.ui(ui, question, start) else {
            return Ok(());
        };
        ui.heading(all.summary());
        if let Some(warning) = all.warnings.first() {
            ui.colored_label(ui.visuals().warn_fg_color, warning);
        }
        ui.horizontal_wrapped(|ui| {
            for (list, name) in [
                (List::Changed, "Changed"),
                (List::Added, "Added"),
                (List::Removed, "Removed"),
                (List::Strings, "Your strings"),
            ] {
                ui.selectable_value(&mut self.list, list, name);
            }
        });
        ui.separator();
        let plain = |ui: &mut Ui, entries: &[Entry]| {
            rows(ui, "entries", entries.len(), |ui, index| {
                _ = ui.label(&entries[index].message)
            })
        };
        match self.list {
            List::Added => plain(ui, &all.added),
            List::Removed => plain(ui, &all.removed),
            List::Strings => rows(ui, "strings", all.strings.len(), |ui, index| {
                _ = ui.label(all.strings[index].to_string())
            }),
            List::Changed => {
                if let Some(row) = self
                    .chosen
                    .or_else(|| all.changed.iter().position(|entry| entry.glyph.is_some()))
                {
                    let look = PictureKey {
                        row,
                        theme: tools.theme,
                        cell_px: (ui.available_width() / 3.0)
                            .min(0.45 * ui.available_height())
                            .max(40.0)
                            .floor(),
                    };
                    if self.look.as_ref() != Some(&look) {
                        let contrast = Contrast {
                            fonts: [&fonts[0], &fonts[1]],
                            theme: look.theme,
                            scale_factor: ui.pixels_per_point(),
                            cell_px: look.cell_px,
                        };
                        self.shown =
                            Some(contrast.picture([&all.changed[row]], &mut tools.layouter)?);
                    }
                    (self.chosen, self.look) = (Some(row), Some(look));
                }
                if let Some(mut picture) = self.shown.clone() {
                    picture.size.x = ui.available_width();
                    let rect = ui.allocate_space(picture.size.to_array().into()).1;
                    ui.painter().rect_filled(rect, 0.0, color32(picture.paper));
                    tools.canvas.paint(ui, "contrast", rect.min, picture);
                }
                rows(ui, "changed", all.changed.len(), |ui, index| {
                    let entry = &all.changed[index];
                    if entry.glyph.is_none() {
                        ui.label(&entry.message);
                    } else if ui
                        .selectable_label(self.chosen == Some(index), &entry.message)
                        .clicked()
                    {
                        self.chosen = Some(index);
                    }
                });
            }
        }
        Ok(())
    }
}
