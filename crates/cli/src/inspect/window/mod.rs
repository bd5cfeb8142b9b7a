//! The inspector's window.

mod canvas;
mod document;
mod facts;
mod glyph_view;
mod grid;
mod specimen;
#[cfg(test)]
mod tests;

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, anyhow, bail};
use curvetext::Layouter;
use eframe::egui::{self, Key, Modifiers, Ui};

use super::picture::Theme;
use super::{Args, WITHOUT_A_WINDOW};
use crate::output::printable;
use canvas::Canvas;
use document::Document;

/// How often open files are looked at for changes.
const RELOAD_EVERY: Duration = Duration::from_millis(500);

#[derive(Clone, Copy, Debug, PartialEq)]
enum Tab {
    Overview,
    Glyphs,
    Specimen,
    Atlas,
}

/// What every view may use.
struct Tools {
    canvas: Canvas,
    layouter: Layouter,
    theme: Theme,
}

struct App {
    /// Never empty.
    documents: Vec<Document>,
    current: usize,
    tab: Tab,
    tools: Tools,
    grid: grid::Grid,
    glyph_view: glyph_view::GlyphView,
    specimen: specimen::Specimen,
    open_name: String,
    export_name: String,
    /// The outcome of the last action.
    message: Option<Result<String, String>>,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    if cfg!(all(unix, not(target_os = "macos")))
        && !["DISPLAY", "WAYLAND_DISPLAY", "WAYLAND_SOCKET"]
            .into_iter()
            .any(is_set)
    {
        bail!("there is no display to open a window on; {WITHOUT_A_WINDOW}");
    }
    let names = args
        .fonts
        .iter()
        .map(|name| Some(name.as_path()))
        .chain(args.fonts.is_empty().then_some(None));
    let mut documents: Vec<_> = names
        .map(|name| Ok(Document::new(name, super::open(name, &args.face)?)))
        .collect::<Result<_>>()?;
    if let Some(query) = &args.glyph {
        documents[0].selected = documents[0]
            .catalogue
            .find(&documents[0].font, query)
            .context("--glyph")?;
    }
    let viewport = egui::ViewportBuilder::default()
        .with_inner_size([1360.0, 860.0])
        .with_min_inner_size([760.0, 480.0]);
    let options = eframe::NativeOptions {
        viewport,
        ..Default::default()
    };
    eframe::run_native(
        "curvetext inspector",
        options,
        Box::new(|context| Ok(Box::new(App::new(context, documents)?))),
    )
    .map_err(|error| anyhow!("the window could not be opened ({error}); {WITHOUT_A_WINDOW}"))
}

impl App {
    fn new(context: &eframe::CreationContext<'_>, documents: Vec<Document>) -> Result<Self> {
        let canvas = Canvas::new(
            context
                .wgpu_render_state
                .as_ref()
                .context("the window has no wgpu device")?,
        );
        Ok(Self {
            specimen: specimen::Specimen::new(&documents[0].font),
            documents,
            current: 0,
            tab: Tab::Glyphs,
            tools: Tools {
                canvas,
                layouter: Layouter::new(),
                theme: Theme::DARK,
            },
            grid: grid::Grid::default(),
            glyph_view: glyph_view::GlyphView::default(),
            open_name: String::new(),
            export_name: "view.png".to_owned(),
            message: None,
        })
    }

    fn report(&mut self, outcome: Result<String>) {
        self.message = Some(outcome.map_err(|error| printable(&format!("{error:#}"))));
    }

    /// Opens a font beside the others. If that fails, all stays as it was.
    fn open(&mut self, name: &Path) {
        let opened = super::open(Some(name), &Default::default()).map(|font| {
            // The bundled font only stands in until there is another.
            self.documents.retain(|document| {
                document
                    .source
                    .as_deref()
                    .is_some_and(|source| source != name)
            });
            self.documents.push(Document::new(Some(name), font));
            self.current = self.documents.len() - 1;
            format!("Opened {}", name.display())
        });
        self.report(opened);
    }

    fn browse(&mut self) {
        let dialog = rfd::FileDialog::new()
            .add_filter("Fonts", &["ttf", "otf", "ttc", "otc", "woff", "woff2"])
            .add_filter("All files", &["*"]);
        dialog
            .pick_files()
            .unwrap_or_default()
            .iter()
            .for_each(|path| self.open(path));
    }

    fn export(&mut self, scale_factor: f32) {
        let (path, document) = (
            PathBuf::from(self.export_name.trim()),
            &self.documents[self.current],
        );
        let picture = match self.tab {
            Tab::Glyphs => self
                .glyph_view
                .shown
                .clone()
                .context("there is no glyph to export"),
            Tab::Specimen => self
                .specimen
                .shown
                .clone()
                .context("there is no specimen to export"),
            Tab::Overview | Tab::Atlas => super::sheet::specimen_sheet(
                &document.font,
                &document.catalogue,
                &mut self.tools.layouter,
            ),
        };
        let saved = picture.and_then(|picture| {
            picture.save(&path, scale_factor, || Ok(self.tools.canvas.offscreen()))
        });
        self.report(saved.map(|()| {
            format!(
                "Saved {}",
                std::path::absolute(&path).unwrap_or(path).display()
            )
        }));
    }

    fn toolbar(&mut self, ui: &mut Ui) {
        let shortcut =
            |ui: &Ui, key| ui.input_mut(|input| input.consume_key(Modifiers::COMMAND, key));
        if ui
            .button("Open…")
            .on_hover_text("Ctrl+O, or drop a file on the window")
            .clicked()
            || shortcut(ui, Key::O)
        {
            self.browse();
        }
        let label = ui.label("or by name");
        let field = ui
            .add(
                egui::TextEdit::singleline(&mut self.open_name)
                    .hint_text("file or family")
                    .desired_width(160.0),
            )
            .labelled_by(label.id);
        if field.lost_focus()
            && ui.input(|input| input.key_pressed(Key::Enter))
            && !self.open_name.trim().is_empty()
        {
            let name = std::mem::take(&mut self.open_name);
            self.open(Path::new(name.trim()));
        }
        ui.separator();
        for (tab, key) in [
            (Tab::Overview, Key::Num1),
            (Tab::Glyphs, Key::Num2),
            (Tab::Specimen, Key::Num3),
            (Tab::Atlas, Key::Num4),
        ] {
            if ui
                .selectable_label(self.tab == tab, format!("{tab:?}"))
                .on_hover_text(format!("Ctrl+{}", key.name()))
                .clicked()
                || shortcut(ui, key)
            {
                self.tab = tab;
            }
        }
        if shortcut(ui, Key::F) {
            (self.tab, self.grid.wants_focus) = (Tab::Glyphs, true);
        }
        ui.separator();
        let label = ui.label("Export to");
        ui.add(egui::TextEdit::singleline(&mut self.export_name).desired_width(130.0))
            .labelled_by(label.id);
        if ui
            .button("Export")
            .on_hover_text("Ctrl+E: saves this view as .png or .svg")
            .clicked()
            || shortcut(ui, Key::E)
        {
            self.export(ui.pixels_per_point());
        }
        ui.separator();
        let is_dark = ui.visuals().dark_mode;
        if ui
            .button(if is_dark { "Light theme" } else { "Dark theme" })
            .clicked()
        {
            ui.ctx().set_theme(if is_dark {
                egui::Theme::Light
            } else {
                egui::Theme::Dark
            });
        }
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
                if ui
                    .add(
                        egui::Button::selectable(self.current == index, document.title())
                            .truncate(),
                    )
                    .clicked()
                {
                    self.current = index;
                }
            });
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

    fn status(&self, ui: &mut Ui) {
        let stats = self.tools.canvas.stats();
        ui.weak(format!(
            "{} meshes, {} tiles, {} KB",
            stats.meshes.entries,
            stats.tiles.entries,
            (stats.meshes.bytes + stats.tiles.bytes) / 1024
        ));
        match &self.message {
            Some(Ok(message)) => _ = ui.label(printable(message)),
            Some(Err(error)) => _ = ui.colored_label(ui.visuals().error_fg_color, error),
            None => {}
        }
        if let Some(problem) = self.tools.canvas.problem() {
            ui.colored_label(ui.visuals().warn_fg_color, problem);
        }
    }
}

impl eframe::App for App {
    fn ui(&mut self, ui: &mut Ui, _: &mut eframe::Frame) {
        self.tools.theme = if ui.visuals().dark_mode {
            Theme::DARK
        } else {
            Theme::LIGHT
        };
        let dropped: Vec<_> = ui.input(|input| {
            input
                .raw
                .dropped_files
                .iter()
                .map(|file| file.path().to_owned())
                .collect()
        });
        dropped.iter().for_each(|path| self.open(path));
        if let Some(outcome) = self
            .documents
            .iter_mut()
            .filter_map(Document::reload_if_changed)
            .last()
        {
            self.report(outcome);
        }
        ui.ctx().request_repaint_after(RELOAD_EVERY);

        egui::Panel::top("toolbar").show(ui, |ui| ui.horizontal_wrapped(|ui| self.toolbar(ui)));
        egui::Panel::bottom("status").show(ui, |ui| ui.horizontal_wrapped(|ui| self.status(ui)));
        egui::Panel::left("fonts")
            .default_size(220.0)
            .show(ui, |ui| {
                egui::ScrollArea::vertical()
                    .auto_shrink(false)
                    .show(ui, |ui| {
                        self.fonts(ui);
                        match self.tab {
                            Tab::Glyphs => self
                                .glyph_view
                                .controls(ui, &mut self.documents[self.current]),
                            Tab::Specimen => self.specimen.controls(ui, &self.documents),
                            Tab::Overview | Tab::Atlas => {}
                        }
                    });
            });
        if self.tab == Tab::Glyphs {
            egui::Panel::right("grid")
                .default_size(350.0)
                .min_size(150.0)
                .show(ui, |ui| {
                    self.grid
                        .ui(ui, &mut self.documents[self.current], &self.tools)
                });
        }
        egui::CentralPanel::default().show(ui, |ui| {
            let document = &self.documents[self.current];
            let shown = match self.tab {
                Tab::Overview => return facts::overview(ui, &document.overview),
                Tab::Atlas => return facts::atlas(ui, &self.tools.canvas.stats()),
                Tab::Glyphs => self.glyph_view.ui(ui, document, &mut self.tools),
                Tab::Specimen => {
                    self.specimen
                        .ui(ui, &self.documents, self.current, &mut self.tools)
                }
            };
            if let Err(error) = shown {
                ui.colored_label(
                    ui.visuals().error_fg_color,
                    printable(&format!("{error:#}")),
                );
            }
        });
    }
}
