//! The inspector's window: the open fonts, and a view for each tab.

mod atlas_view;
mod canvas;
mod coverage_view;
mod document;
mod facts;
mod feature_view;
mod glyph_view;
mod grid;
pub(crate) mod host;
mod loupe;
mod overlay;
mod sample;
mod specimen;
mod style;
mod toolbar;
mod trace_view;
mod variation_view;

use std::path::PathBuf;
use std::rc::Rc;
use std::time::Duration;

use anyhow::{Context, Result};
use curvetext::{Font, Layouter};
use eframe::egui::{self, Ui};

use super::layers::Layer;
use super::picture::{Picture, Theme};
use crate::messages::printable;
use canvas::Canvas;
pub(crate) use document::Document;
use glyph_view::GlyphView;
use host::{File, Host, Pending};
use toolbar::{Tab, Toolbar};

/// How often open files are looked at for changes.
const RELOAD_EVERY: Duration = Duration::from_millis(500);

/// What every view may use.
struct Tools {
    host: Rc<dyn Host>,
    canvas: Canvas,
    layouter: Layouter,
    theme: Theme,
}

pub(crate) struct App {
    /// Never empty.
    documents: Vec<Document>,
    current: usize,
    tools: Tools,
    toolbar: Toolbar,
    grid: grid::Grid,
    glyph_view: GlyphView,
    /// The glyph of the Variations tab, which has layers of its own.
    moving_glyph: GlyphView,
    variations: variation_view::VariationView,
    sample: sample::Sample,
    /// The font that the sample text was chosen for.
    sampled: Option<Font>,
    specimen: specimen::Specimen,
    trace: trace_view::TraceView,
    features: feature_view::FeatureView,
    coverage: coverage_view::CoverageView,
    atlas: atlas_view::AtlasView,
    export: Option<Pending<Result<String>>>,
    /// The outcome of the last action.
    message: Option<Result<String, String>>,
    /// The title and message that the host was last told.
    announced: (String, String),
}

fn show_error(ui: &mut Ui, outcome: Result<()>) {
    if let Err(error) = outcome {
        ui.colored_label(
            ui.visuals().error_fg_color,
            printable(&format!("{error:#}")),
        );
    }
}

impl App {
    pub(crate) fn new(
        context: &eframe::CreationContext<'_>,
        host: Rc<dyn Host>,
        documents: Vec<Document>,
    ) -> Result<Self> {
        let state = context.wgpu_render_state.as_ref();
        style::install(&context.egui_ctx);
        Ok(Self {
            documents,
            current: 0,
            tools: Tools {
                host,
                canvas: Canvas::new(state.context("the window has no wgpu device")?),
                layouter: Layouter::new(),
                theme: Theme::DARK,
            },
            toolbar: Toolbar::new(),
            grid: Default::default(),
            glyph_view: GlyphView::new(&Layer::DEFAULT),
            moving_glyph: GlyphView::new(&[Layer::Fill, Layer::Outline, Layer::Movement]),
            variations: Default::default(),
            sample: Default::default(),
            sampled: None,
            specimen: specimen::Specimen::new(),
            trace: Default::default(),
            features: Default::default(),
            coverage: Default::default(),
            atlas: Default::default(),
            export: None,
            message: None,
            announced: Default::default(),
        })
    }

    pub(crate) fn document(&self) -> &Document {
        &self.documents[self.current]
    }

    fn report(&mut self, outcome: Result<String>) {
        let line = |message: String| printable(&message);
        self.message = Some(
            outcome
                .map(line)
                .map_err(|error| line(format!("{error:#}"))),
        );
    }

    /// Opens a font, or on the Coverage tab a file of strings.
    pub(crate) fn open(&mut self, file: File) {
        if self.toolbar.tab == Tab::Coverage && !file.is_named_as_font() {
            self.open_strings(file);
        } else {
            self.open_font(file);
        }
    }

    /// Opens a font beside the others. If that fails, all stays as it was.
    fn open_font(&mut self, file: File) {
        let name = file.name.clone();
        let opened = self.tools.host.read_font(file).map(|font| {
            // The bundled font only stands in until there is another.
            (self.documents)
                .retain(|open| open.source.as_ref().is_some_and(|other| *other != name));
            self.documents.push(Document::new(Some(&name), font));
            self.current = self.documents.len() - 1;
            format!("Opened {}", name.display())
        });
        self.report(opened);
    }

    fn open_strings(&mut self, file: File) {
        let name = file.name.display().to_string();
        let opened = self.tools.host.read_strings(file).map(|strings| {
            self.coverage.set_file(name.clone(), strings);
            format!("Opened {name}")
        });
        self.report(opened);
    }

    fn shown_picture(&mut self) -> Result<Picture> {
        let document = &self.documents[self.current];
        let shown = match self.toolbar.tab {
            Tab::Glyphs => &self.glyph_view.shown,
            Tab::Variations => &self.moving_glyph.shown,
            Tab::Specimen => &self.specimen.shown,
            _ => {
                let layouter = &mut self.tools.layouter;
                return super::sheet::specimen_sheet(&document.font, &document.catalogue, layouter);
            }
        };
        shown.clone().context("there is nothing to export")
    }

    fn start_export(&mut self, ui: &Ui) {
        let (picture, name) = (
            self.shown_picture(),
            PathBuf::from(self.toolbar.export_name.trim()),
        );
        let (host, canvas) = (self.tools.host.clone(), self.tools.canvas.clone());
        let scale_factor = ui.pixels_per_point();
        let save = async move {
            let file = (picture?.encode(&name, scale_factor, || Ok(canvas.offscreen()))).await?;
            let saved = host.save(&name, &file.bytes)?;
            Ok((file.warnings.iter().take(1))
                .fold(saved, |saved, but| format!("{saved}, but {but}")))
        };
        self.export = Some(Pending::new(&*self.tools.host, ui.ctx(), save));
    }

    /// Takes in dropped files, changed files and finished exports.
    fn catch_up(&mut self, ui: &Ui) {
        self.tools.theme = style::theme_of(ui.visuals());
        if self.tools.host.has_files() {
            let dropped = ui.input(|input| input.raw.dropped_files.clone());
            dropped
                .iter()
                .for_each(|file| self.open(File::named(file.path())));
            let reloads = self
                .documents
                .iter_mut()
                .filter_map(Document::reload_if_changed);
            reloads
                .last()
                .into_iter()
                .for_each(|outcome| self.report(outcome));
            ui.ctx().request_repaint_after(RELOAD_EVERY);
        }
        (Pending::finish(&mut self.export).into_iter()).for_each(|outcome| self.report(outcome));
        for document in self
            .documents
            .iter_mut()
            .filter(|open| open.offered.is_none())
        {
            style::offer_font(ui.ctx(), document.offered.insert(document.font.clone()));
        }
        let font = &self.documents[self.current].font;
        if !self
            .sampled
            .as_ref()
            .is_some_and(|known| known.same_face(font))
        {
            self.sample.follow(self.sampled.insert(font.clone()));
        }
    }

    fn announce(&mut self, ui: &Ui) {
        let (document, tab) = (self.document(), self.toolbar.tab);
        let glyph = match tab {
            Tab::Glyphs | Tab::Variations => {
                format!(": {}", document.catalogue.label(document.selected))
            }
            _ => String::new(),
        };
        let title = format!(
            "{} · {tab:?}{glyph} · curvetext inspector",
            document.title()
        );
        let message = self
            .message
            .clone()
            .map(|outcome| outcome.unwrap_or_else(|error| error));
        let now = (printable(&title), message.unwrap_or_default());
        if now != self.announced {
            self.tools.host.announce(ui.ctx(), &now.0, &now.1);
            self.announced = now;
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
                let button = egui::Button::selectable(self.current == index, document.title());
                if ui.add(button.truncate()).clicked() {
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
            Tab::Overview | Tab::Atlas | Tab::Features | Tab::Coverage => {}
        }
    }

    /// The panels that some tabs have beside and below their view.
    fn side_panels(&mut self, ui: &mut Ui) {
        let (tab, document) = (self.toolbar.tab, &mut self.documents[self.current]);
        if matches!(tab, Tab::Glyphs | Tab::Variations) {
            let panel = egui::Panel::right("grid")
                .default_size(350.0)
                .min_size(150.0);
            panel.show(ui, |ui| self.grid.ui(ui, document, &self.tools));
        }
        if tab == Tab::Variations {
            let panel = egui::Panel::bottom("delta sets")
                .resizable(true)
                .default_size(200.0);
            panel.show(ui, |ui| {
                let outcome = self.variations.ui(ui, document, self.tools.theme);
                show_error(ui, outcome);
            });
        }
        if tab == Tab::Features {
            let panel = egui::Panel::left("features").default_size(250.0);
            panel.show(ui, |ui| self.features.list(ui, document));
        }
    }

    fn view(&mut self, ui: &mut Ui) -> Result<()> {
        if self.toolbar.tab == Tab::Coverage {
            let asked = self.coverage.source(ui, &*self.tools.host);
            asked.into_iter().for_each(|file| self.open_strings(file));
        }
        let (document, tools) = (&self.documents[self.current], &mut self.tools);
        match self.toolbar.tab {
            Tab::Overview => facts::overview(ui, &document.overview),
            Tab::Glyphs => self.glyph_view.ui(ui, document, tools)?,
            Tab::Specimen => {
                (self.specimen).ui(ui, &mut self.sample, &self.documents, self.current, tools)?;
            }
            Tab::Atlas => self.atlas.ui(ui, tools)?,
            Tab::Shaping => self.trace.ui(ui, &mut self.sample, document, tools)?,
            Tab::Variations => self.moving_glyph.ui(ui, document, tools)?,
            Tab::Features => self.features.ui(ui, document, tools)?,
            Tab::Coverage => self.coverage.ui(ui, document)?,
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

impl eframe::App for App {
    fn ui(&mut self, ui: &mut Ui, _: &mut eframe::Frame) {
        let toolbar = |ui: &mut Ui| self.toolbar.ui(ui, &*self.tools.host);
        let requests = egui::Panel::top("toolbar")
            .show(ui, |ui| ui.horizontal_wrapped(toolbar).inner)
            .inner;
        requests
            .fonts
            .into_iter()
            .for_each(|file| self.open_font(file));
        if requests.wants_search {
            if self.toolbar.tab != Tab::Variations {
                self.toolbar.tab = Tab::Glyphs;
            }
            self.grid.wants_focus = true;
        }
        if requests.wants_export {
            self.start_export(ui);
        }
        self.catch_up(ui);

        egui::Panel::bottom("status").show(ui, |ui| ui.horizontal_wrapped(|ui| self.status(ui)));
        egui::Panel::left("fonts")
            .default_size(220.0)
            .show(ui, |ui| {
                egui::ScrollArea::vertical()
                    .auto_shrink(false)
                    .show(ui, |ui| self.controls(ui));
            });
        self.side_panels(ui);
        egui::CentralPanel::default().show(ui, |ui| {
            let outcome = self.view(ui);
            show_error(ui, outcome);
        });
        self.announce(ui);
    }

    #[cfg(target_arch = "wasm32")]
    fn as_any_mut(&mut self) -> Option<&mut dyn std::any::Any> {
        Some(self)
    }
}
