//! The inspector in a window of its own, with the computer's files.

#[cfg(test)]
mod tests;

use std::path::Path;
use std::rc::Rc;

use anyhow::{Context, Result, anyhow, bail};
use curvetext::Font;
use curvetext_inspector::strings::Strings;
use curvetext_inspector::window::host::{FONT_EXTENSIONS, File, Host, Task, Wanted};
use curvetext_inspector::window::{App, Document};
use eframe::egui;

use super::args::{Args, WITHOUT_A_WINDOW};
use crate::fonts::FaceArgs;
use crate::output;

struct Desktop;

impl Host for Desktop {
    fn has_files(&self) -> bool {
        true
    }

    fn browse(&self, wanted: Wanted) -> Vec<File> {
        let dialog = match wanted {
            Wanted::Fonts => rfd::FileDialog::new()
                .add_filter("Fonts", &FONT_EXTENSIONS)
                .add_filter("All files", &["*"]),
            Wanted::Strings => rfd::FileDialog::new(),
        };
        let paths = dialog.pick_files().unwrap_or_default();
        paths.iter().map(File::named).collect()
    }

    fn read_font(&self, file: File) -> Result<Font> {
        FaceArgs::default().open(Some(&file.name))
    }

    fn read_strings(&self, file: File) -> Result<Vec<Strings>> {
        // The command's name for standard input would leave the window waiting.
        let name = if file.name == Path::new("-") {
            "./-".into()
        } else {
            file.name
        };
        crate::strings::read(&[name], None)
    }

    fn save(&self, name: &Path, bytes: &[u8]) -> Result<String> {
        output::write_file(name, bytes)?;
        let place = std::path::absolute(name).unwrap_or_else(|_| name.to_owned());
        Ok(format!("Saved {}", place.display()))
    }

    fn spawn(&self, task: Task) {
        pollster::block_on(task);
    }

    fn announce(&self, context: &egui::Context, title: &str, _: &str) {
        context.send_viewport_cmd(egui::ViewportCommand::Title(title.to_owned()));
    }
}

pub(super) fn run(args: &Args) -> Result<()> {
    let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    if cfg!(all(unix, not(target_os = "macos")))
        && !["DISPLAY", "WAYLAND_DISPLAY", "WAYLAND_SOCKET"]
            .into_iter()
            .any(is_set)
    {
        bail!("there is no display to open a window on; {WITHOUT_A_WINDOW}");
    }
    let names = (args.fonts.iter())
        .map(|name| Some(name.as_path()))
        .chain(args.fonts.is_empty().then_some(None));
    let mut documents: Vec<_> = names
        .map(|name| Ok(Document::new(name, args.face.open(name)?)))
        .collect::<Result<_>>()?;
    if let (Some(query), first) = (&args.glyph, &mut documents[0]) {
        first.selected = (first.catalogue.find(&first.font, query)).context("--glyph")?;
    }
    let viewport = egui::ViewportBuilder::default()
        .with_inner_size([1360.0, 860.0])
        .with_min_inner_size([380.0, 480.0]);
    let options = eframe::NativeOptions {
        viewport,
        ..Default::default()
    };
    eframe::run_native(
        "curvetext inspector",
        options,
        Box::new(|context| Ok(Box::new(App::new(context, Rc::new(Desktop), documents)?))),
    )
    .map_err(|error| anyhow!("the window could not be opened ({error}); {WITHOUT_A_WINDOW}"))
}
