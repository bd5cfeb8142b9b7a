//! The game's strings, pasted or from files, which the Coverage and Compare tabs share.

use std::rc::Rc;

use eframe::egui::{self, Ui};

use super::host::{File, Host, Wanted};
use crate::messages::{counted, printable};
use crate::strings::Strings;

#[derive(Default)]
pub(super) struct StringsSource {
    pasted: String,
    /// They stand in for the pasted strings.
    files: Vec<Rc<Strings>>,
    file_name: String,
    /// It counts up whenever the strings change.
    pub(super) version: u64,
}

impl StringsSource {
    pub(super) fn add(&mut self, strings: Strings) {
        self.files.push(Rc::new(strings));
        self.version += 1;
    }

    /// Closes a file, so that it can be read anew.
    pub(super) fn remove(&mut self, file: Option<&str>) {
        self.files.retain(|open| open.file.as_deref() != file);
    }

    pub(super) fn is_empty(&self) -> bool {
        self.pasted.is_empty() && self.files.is_empty()
    }

    pub(super) fn strings(&self) -> Vec<Rc<Strings>> {
        if self.files.is_empty() {
            vec![Rc::new(Strings::plain(&self.pasted))]
        } else {
            self.files.clone()
        }
    }

    /// Shows where the strings come from. Returns the files that the user asks for.
    pub(super) fn ui(&mut self, ui: &mut Ui, host: &dyn Host, rows: usize) -> Vec<File> {
        let mut asked = Vec::new();
        ui.horizontal_wrapped(|ui| {
            if ui
                .button("Open strings…")
                .on_hover_text("Or drop files on this tab")
                .clicked()
            {
                asked = host.browse(Wanted::Strings);
            }
            if host.has_files() {
                asked.extend(super::toolbar::name_field(
                    ui,
                    "or name a file",
                    &mut self.file_name,
                ));
            }
            let (open, close) = match &self.files[..] {
                [] => return,
                [one] => (
                    printable(one.file.as_deref().unwrap_or("")),
                    "Close the file",
                ),
                many => (counted(many.len(), "file"), "Close the files"),
            };
            ui.label(format!("Checking {open}"));
            if ui.button(close).clicked() {
                self.files.clear();
                self.version += 1;
            }
        });
        for strings in self
            .files
            .iter()
            .filter(|strings| strings.warning.is_some())
            .take(5)
        {
            let [file, warning] =
                [&strings.file, &strings.warning].map(|words| words.as_deref().unwrap_or(""));
            ui.colored_label(
                ui.visuals().warn_fg_color,
                printable(&format!("{file}: {warning}")),
            );
        }
        if self.files.is_empty() {
            let label = ui.label("Strings");
            let field = egui::TextEdit::multiline(&mut self.pasted)
                .hint_text("Paste your game's strings here")
                .desired_rows(rows)
                .desired_width(f32::INFINITY);
            let area = egui::ScrollArea::vertical()
                .id_salt("strings")
                .max_height(32.0 * rows as f32);
            self.version += u64::from(
                area.show(ui, |ui| ui.add(field).labelled_by(label.id).changed())
                    .inner,
            );
        }
        asked
    }
}
