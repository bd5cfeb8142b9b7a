//! The inspector, on a canvas. The page's script supplies files and takes downloads.
#![cfg(target_family = "wasm")]

use std::path::Path;
use std::rc::Rc;

use anyhow::{Context, Result};
use curvetext::{Font, wgpu};
use curvetext_inspector::decoding::decode;
use curvetext_inspector::strings::Strings;
use curvetext_inspector::window::host::{File, Host, Task, Wanted};
use curvetext_inspector::window::{App, Document};
use eframe::{egui, egui_wgpu};
use wasm_bindgen::prelude::*;

#[wasm_bindgen(typescript_custom_section)]
const PAGE: &str = "export interface Page {
  browse(wantsFonts: boolean): void;
  download(name: string, bytes: Uint8Array): void;
  announce(title: string, message: string): void;
}";

#[wasm_bindgen]
extern "C" {
    /// What the page's script does for the inspector.
    #[wasm_bindgen(typescript_type = "Page")]
    pub type Page;
    #[wasm_bindgen(method, js_name = browse)]
    fn show_picker(this: &Page, wants_fonts: bool);
    #[wasm_bindgen(method)]
    fn download(this: &Page, name: &str, bytes: &[u8]);
    #[wasm_bindgen(method, js_name = announce)]
    fn show_title(this: &Page, title: &str, message: &str);
}

impl Host for Page {
    fn has_files(&self) -> bool {
        false
    }

    fn browse(&self, wanted: Wanted) -> Vec<File> {
        self.show_picker(wanted == Wanted::Fonts);
        Vec::new()
    }

    fn read_font(&self, file: File) -> Result<Font> {
        Font::from_bytes(file.bytes).with_context(|| file.name.display().to_string())
    }

    fn read_strings(&self, file: File) -> Result<Vec<Strings>> {
        let decoded = decode(&file.bytes, None).with_context(|| file.name.display().to_string())?;
        let mut strings = Strings::read(&file.name, &decoded.text);
        strings.warning = strings.warning.or(decoded.doubt);
        Ok(vec![strings])
    }

    fn save(&self, name: &Path, bytes: &[u8]) -> Result<String> {
        self.download(&name.to_string_lossy(), bytes);
        Ok(format!("Downloaded {}", name.display()))
    }

    fn spawn(&self, task: Task) {
        wasm_bindgen_futures::spawn_local(task);
    }

    fn announce(&self, _: &egui::Context, title: &str, message: &str) {
        self.show_title(title, message);
    }
}

/// The running inspector.
#[wasm_bindgen]
pub struct Inspector {
    runner: eframe::WebRunner,
    context: egui::Context,
}

#[wasm_bindgen]
impl Inspector {
    /// Starts on WebGPU, or else on WebGL 2.
    ///
    /// # Errors
    /// The browser has neither.
    pub async fn start(canvas: web_sys::HtmlCanvasElement, page: Page) -> Result<Self, JsValue> {
        let mut setup = egui_wgpu::WgpuSetupCreateNew::without_display_handle();
        // Pictures are read back for exports, and WebGL cannot wait for that.
        (setup.instance_descriptor.backend_options.gl).fence_behavior =
            wgpu::GlFenceBehavior::AutoFinish;
        let mut options = eframe::WebOptions::default();
        options.wgpu_options.wgpu_setup = setup.into();
        let (runner, context) = (
            eframe::WebRunner::new(),
            Rc::new(std::cell::Cell::new(None)),
        );
        let seen = context.clone();
        let create: eframe::AppCreator<'static> = Box::new(move |creation| {
            seen.set(Some(creation.egui_ctx.clone()));
            let documents = vec![Document::new(None, curvetext::default_font())];
            Ok(Box::new(App::new(creation, Rc::new(page), documents)?))
        });
        runner.start(canvas, options, create).await?;
        let context = context.take().ok_or("the inspector did not start")?;
        Ok(Self { runner, context })
    }

    /// Opens a font, or on the Coverage and Compare tabs a file of strings.
    pub fn open(&self, name: &str, bytes: Vec<u8>) {
        if let Some(mut app) = self.runner.app_mut::<App>() {
            let name = name.into();
            app.open(File { name, bytes });
        }
        self.context.request_repaint();
    }
}
