//! What the window needs from a desktop or a browser.

use std::cell::Cell;
use std::path::{Path, PathBuf};
use std::pin::Pin;
use std::rc::Rc;

use anyhow::Result;
use curvetext::Font;
use eframe::egui;

use crate::strings::Strings;

pub const FONT_EXTENSIONS: [&str; 7] = ["ttf", "otf", "ttc", "otc", "otb", "woff", "woff2"];

/// A file that the user chose.
pub struct File {
    pub name: PathBuf,
    /// A browser has no paths, and hands over the bytes. Elsewhere it is empty.
    pub bytes: Vec<u8>,
}

impl File {
    pub fn named(name: impl AsRef<Path>) -> Self {
        Self {
            name: name.as_ref().to_owned(),
            bytes: Vec::new(),
        }
    }

    pub fn is_named_as_font(&self) -> bool {
        let extension = self.name.extension().unwrap_or_default();
        (FONT_EXTENSIONS.iter()).any(|known| extension.eq_ignore_ascii_case(known))
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Wanted {
    Fonts,
    Strings,
}

pub type Task = Pin<Box<dyn Future<Output = ()>>>;

pub trait Host {
    /// Whether files can be opened by name, and watched for changes.
    fn has_files(&self) -> bool;

    /// Lets the user choose files. A host that cannot wait returns none, and passes them to
    /// `App::open` later.
    fn browse(&self, wanted: Wanted) -> Vec<File>;

    fn read_font(&self, file: File) -> Result<Font>;

    /// The strings of a file, or of each file in a folder.
    fn read_strings(&self, file: File) -> Result<Vec<Strings>>;

    /// Keeps an export, and says where it went.
    fn save(&self, name: &Path, bytes: &[u8]) -> Result<String>;

    /// Runs a task to its end, now or later.
    fn spawn(&self, task: Task);

    /// Says what the window shows, and how the last action ended.
    fn announce(&self, context: &egui::Context, title: &str, message: &str);
}

/// The result of a task, once it is there. Reading from the GPU takes a browser several frames.
pub(super) struct Pending<T>(Rc<Cell<Option<T>>>);

impl<T: 'static> Pending<T> {
    pub(super) fn new(
        host: &dyn Host,
        context: &egui::Context,
        task: impl Future<Output = T> + 'static,
    ) -> Self {
        let (slot, context) = (Rc::new(Cell::new(None)), context.clone());
        let pending = Self(slot.clone());
        host.spawn(Box::pin(async move {
            slot.set(Some(task.await));
            context.request_repaint();
        }));
        pending
    }

    /// Takes the result if the task has ended, and then forgets the task.
    pub(super) fn finish(pending: &mut Option<Self>) -> Option<T> {
        let result = pending.as_ref()?.0.take()?;
        *pending = None;
        Some(result)
    }
}
