//! The inspector's window: the open fonts, and a view for each tab.

mod atlas_view;
mod background;
mod canvas;
mod compare_view;
mod coverage_view;
mod document;
mod facts;
mod fault_view;
mod feature_view;
mod glyph_view;
mod grid;
pub mod host;
mod loupe;
mod overlay;
mod panels;
mod sample;
mod specimen;
mod strings_source;
mod style;
mod toolbar;
mod tools;
mod trace_view;
mod variation_view;

use std::path::PathBuf;
use std::rc::Rc;
use std::time::Duration;

use anyhow::{Context, Result};
use canvas::Canvas;
use curvetext::{Font, Layouter};
pub use document::Document;
use eframe::egui::{self, Ui};
use glyph_view::GlyphView;
use host::{File, Host, Pending};
use toolbar::{Pane, Tab, Toolbar};
use tools::Tools;

use crate::messages::printable;
use crate::pictures::layers::Layer;
use crate::pictures::picture::{Picture, Theme};

/// How often open files are looked at for changes.
const RELOAD_EVERY: Duration = Duration::from_millis(500);

pub struct App {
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
    strings: strings_source::StringsSource,
    compare: compare_view::CompareView,
    faults: fault_view::FaultView,
    /// The glyph of the Faults tab.
    faulty_glyph: GlyphView,
    /// What a narrow window shows.
    pane: Pane,
    atlas: atlas_view::AtlasView,
    export: Option<Pending<Result<String>>>,
    /// The outcome of the last action.
    message: Option<Result<String, String>>,
    /// The title and message that the host was last told.
    announced: (String, String),
}

impl App {
    pub fn new(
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
            strings: Default::default(),
            compare: compare_view::CompareView::new(),
            faults: Default::default(),
            faulty_glyph: GlyphView::new(&[
                Layer::Fill,
                Layer::Outline,
                Layer::Direction,
                Layer::Points,
                Layer::Faults,
            ]),
            pane: Pane::View,
            atlas: Default::default(),
            export: None,
            message: None,
            announced: Default::default(),
        })
    }

    pub fn document(&self) -> &Document {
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

    /// Opens a font, or on the Coverage and Compare tabs a file of strings.
    pub fn open(&mut self, file: File) {
        if matches!(self.toolbar.tab, Tab::Coverage | Tab::Compare) && !file.is_named_as_font() {
            self.open_strings(file);
        } else {
            self.open_font(file);
        }
    }

    /// Opens a font beside the others. If that fails, all stays as it was.
    fn open_font(&mut self, file: File) {
        let name = file.name.clone();
        let opened = self.tools.host.read_font(file).map(|font| {
            // The bundled font only stands in until there is another. A browser gives two files in
            // different folders the same name, so there a name does not tell that it is the same file.
            let has_paths = self.tools.host.has_files();
            self.documents.retain(|open| match &open.source {
                Some(source) => *source != name || (!has_paths && open.font.data() != font.data()),
                None => false,
            });
            let namesakes = self
                .documents
                .iter()
                .filter(|open| open.source.as_ref() == Some(&name));
            let mut document = Document::new(Some(&name), font);
            document.namesakes = namesakes.map(|open| open.namesakes + 1).max().unwrap_or(0);
            self.documents.push(document);
            self.current = self.documents.len() - 1;
            format!("Opened {}", name.display())
        });
        self.report(opened);
    }

    fn open_strings(&mut self, file: File) {
        let name = file.name.display().to_string();
        let opened = self.tools.host.read_strings(file).map(|files| {
            for strings in files {
                // A browser gives the files of all languages the same name.
                if self.tools.host.has_files() {
                    self.strings.remove(strings.file.as_deref());
                }
                self.strings.add(strings);
            }
            self.coverage.shows_languages = false;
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
            Tab::Compare => &self.compare.shown,
            Tab::Faults => &self.faulty_glyph.shown,
            _ => {
                let layouter = &mut self.tools.layouter;
                return crate::pictures::sheet::specimen_sheet(
                    &document.font,
                    &document.catalogue,
                    layouter,
                );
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
            let file = crate::pictures::export::encode(&picture?, &name, scale_factor, || {
                Ok(canvas.offscreen())
            })
            .await?;
            let saved = host.save(&name, &file.bytes)?;
            Ok(file
                .warnings
                .first()
                .map_or(saved.clone(), |but| format!("{saved}, but {but}")))
        };
        self.export = Some(Pending::new(&*self.tools.host, ui.ctx(), save));
    }

    /// Takes in dropped files, changed files and finished exports.
    fn catch_up(&mut self, ui: &Ui) {
        self.tools.theme = style::theme_of(ui.visuals());
        if self.tools.host.has_files() {
            let dropped = ui.input(|input| input.raw.dropped_files.clone());
            for file in dropped {
                self.open(File::named(file.path()));
            }
            if let Some(outcome) = self
                .documents
                .iter_mut()
                .filter_map(Document::reload_if_changed)
                .last()
            {
                self.report(outcome);
            }
            ui.ctx().request_repaint_after(RELOAD_EVERY);
        }
        if let Some(outcome) = Pending::finish(&mut self.export) {
            self.report(outcome);
        }
        for document in self.documents.iter_mut().filter(|open| !open.is_offered) {
            style::offer_font(ui.ctx(), &document.opened);
            document.is_offered = true;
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
            Tab::Glyphs | Tab::Variations | Tab::Faults => {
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
        let found = match tab {
            Tab::Compare => self.compare.summary(),
            Tab::Faults => self.faults.summary(),
            _ => None,
        };
        let now = (
            printable(&title),
            Vec::from_iter(message.into_iter().chain(found)).join(". "),
        );
        if now != self.announced {
            self.tools.host.announce(ui.ctx(), &now.0, &now.1);
            self.announced = now;
        }
    }
}

impl eframe::App for App {
    fn ui(&mut self, ui: &mut Ui, _: &mut eframe::Frame) {
        let toolbar = |ui: &mut Ui| self.toolbar.ui(ui, &*self.tools.host);
        let requests = egui::Panel::top("toolbar")
            .show(ui, |ui| ui.horizontal_wrapped(toolbar).inner)
            .inner;
        for file in requests.fonts {
            self.open_font(file);
        }
        if requests.wants_search {
            if self.toolbar.tab != Tab::Variations {
                self.toolbar.tab = Tab::Glyphs;
            }
            (self.grid.wants_focus, self.pane) = (true, Pane::List);
        }
        if requests.wants_export {
            self.start_export(ui);
        }
        self.catch_up(ui);

        self.panels(ui);
        self.announce(ui);
    }

    #[cfg(target_arch = "wasm32")]
    fn as_any_mut(&mut self) -> Option<&mut dyn std::any::Any> {
        Some(self)
    }
}
