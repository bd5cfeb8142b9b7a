//! The row of controls at the top.

use eframe::egui::{self, Key, Modifiers, Ui};

use super::host::{File, Host, Wanted};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Tab {
    Overview,
    Glyphs,
    Specimen,
    Atlas,
    Shaping,
    Variations,
    Features,
    Coverage,
    Compare,
    Faults,
}

/// The part of a tab that a narrow window shows.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Pane {
    View,
    List,
    Controls,
}

const TABS: [(Tab, Key); 10] = [
    (Tab::Overview, Key::Num1),
    (Tab::Glyphs, Key::Num2),
    (Tab::Specimen, Key::Num3),
    (Tab::Atlas, Key::Num4),
    (Tab::Shaping, Key::Num5),
    (Tab::Variations, Key::Num6),
    (Tab::Features, Key::Num7),
    (Tab::Coverage, Key::Num8),
    (Tab::Compare, Key::Num9),
    (Tab::Faults, Key::Num0),
];

pub(super) struct Toolbar {
    pub(super) tab: Tab,
    open_name: String,
    pub(super) export_name: String,
}

/// What the user asked for in one frame.
#[derive(Default)]
pub(super) struct Requests {
    pub(super) fonts: Vec<File>,
    pub(super) wants_search: bool,
    pub(super) wants_export: bool,
}

/// A field for a file's name, which gives the file when Enter is pressed.
pub(super) fn name_field(ui: &mut Ui, label: &str, name: &mut String) -> Option<File> {
    let label = ui.label(label);
    let field = ui.add(egui::TextEdit::singleline(name).desired_width(150.0));
    let is_entered = field.labelled_by(label.id).lost_focus()
        && ui.input(|input| input.key_pressed(Key::Enter))
        && !name.trim().is_empty();
    is_entered.then(|| File::named(std::mem::take(name).trim()))
}

impl Toolbar {
    pub(super) fn new() -> Self {
        Self {
            tab: Tab::Glyphs,
            open_name: String::new(),
            export_name: "view.png".to_owned(),
        }
    }

    pub(super) fn ui(&mut self, ui: &mut Ui, host: &dyn Host) -> Requests {
        let mut requests = Requests::default();
        // A browser keeps many Ctrl keys for itself, so Alt does as well. On a Mac, Alt with a key types
        // a character, which a field must get.
        let shortcut = |ui: &Ui, key| {
            let types = ui.ctx().text_edit_focused() && ui.ctx().os().is_mac();
            ui.input_mut(|input| {
                let is_pressed = input.consume_key(Modifiers::COMMAND, key)
                    || (!types && input.consume_key(Modifiers::ALT, key));
                if is_pressed {
                    input
                        .events
                        .retain(|event| !matches!(event, egui::Event::Text(_)));
                }
                is_pressed
            })
        };
        let open = ui
            .button("Open…")
            .on_hover_text("Ctrl+O, or drop a font here");
        if open.clicked() || shortcut(ui, Key::O) {
            requests.fonts = host.browse(Wanted::Fonts);
        }
        if host.has_files() {
            requests
                .fonts
                .extend(name_field(ui, "or by name", &mut self.open_name));
        }
        ui.separator();
        for (tab, key) in TABS {
            let button = ui.selectable_label(self.tab == tab, format!("{tab:?}"));
            if button
                .on_hover_text(format!("Alt+{}", key.name()))
                .clicked()
                || shortcut(ui, key)
            {
                self.tab = tab;
            }
        }
        requests.wants_search = shortcut(ui, Key::F);
        ui.separator();
        let label = ui.label("Export to");
        ui.add(egui::TextEdit::singleline(&mut self.export_name).desired_width(110.0))
            .labelled_by(label.id);
        let export = ui
            .button("Export")
            .on_hover_text("Ctrl+E: saves this view as .png or .svg");
        requests.wants_export = export.clicked() || shortcut(ui, Key::E);
        ui.separator();
        let (name, other) = if ui.visuals().dark_mode {
            ("Light theme", egui::Theme::Light)
        } else {
            ("Dark theme", egui::Theme::Dark)
        };
        if ui.button(name).clicked() {
            ui.ctx().set_theme(other);
        }
        requests
    }
}
