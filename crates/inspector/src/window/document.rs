//! One open font, and the controls for its face, position and palette.

use std::path::{Path, PathBuf};
use std::time::SystemTime;

use anyhow::{Context, Result};
use curvetext::{Font, GlyphId};
use eframe::egui::{self, Ui};

use super::canvas::color32;
use crate::findings::glyph::Catalogue;
use crate::findings::overview::Overview;
use crate::messages::printable;

pub struct Document {
    /// The file or family. `None` for the bundled font.
    pub(super) source: Option<PathBuf>,
    /// The file's time and length when it was last read.
    stamp: Option<(SystemTime, u64)>,
    pub font: Font,
    /// The font as it was opened. Labels may take characters from it for as long as it is kept.
    pub(super) opened: Font,
    pub(super) is_offered: bool,
    /// How many of the open fonts had its file's name when it was opened.
    pub(super) namesakes: usize,
    pub catalogue: Catalogue,
    pub(super) overview: Overview,
    pub selected: GlyphId,
    pub(super) palette_index: usize,
}

fn stamp(path: Option<&Path>) -> Option<(SystemTime, u64)> {
    let metadata = path?.metadata().ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}

fn full_name(font: &Font) -> String {
    const FULL_NAME: u16 = 4;
    let name = font.name(FULL_NAME).unwrap_or_else(|| font.family_name());
    if name.trim().is_empty() {
        "Unnamed font".to_owned()
    } else {
        printable(&name)
    }
}

impl Document {
    pub fn new(source: Option<&Path>, font: Font) -> Self {
        let first = crate::pictures::sheet::sample_text(&font).chars().next();
        Self {
            source: source.map(Path::to_owned),
            stamp: stamp(source),
            catalogue: Catalogue::new(&font),
            overview: Overview::new(&font),
            selected: ['g']
                .into_iter()
                .chain(first)
                .find_map(|character| font.glyph_for(character))
                .unwrap_or_default(),
            palette_index: 0,
            opened: font.clone(),
            is_offered: false,
            namesakes: 0,
            font,
        }
    }

    pub(super) fn title(&self) -> String {
        full_name(&self.font)
    }

    /// What tells it from another release of the same font: its file, its version, and a number if
    /// another file has its name.
    pub(super) fn label(&self) -> String {
        let number = if self.namesakes > 0 {
            format!(" ({})", self.namesakes + 1)
        } else {
            String::new()
        };
        let file = self.source.as_ref().map_or("bundled".to_owned(), |source| {
            let parts: Vec<_> = source.iter().map(|part| part.to_string_lossy()).collect();
            parts[parts.len().saturating_sub(2)..].join("/")
        });
        let version = self
            .overview
            .names
            .get("version")
            .and_then(|version| version.split(';').next());
        printable(&format!(
            "{file}{number}{}",
            version.map_or(String::new(), |version| format!(", {version}"))
        ))
    }

    /// Changes to another face or version, keeping the selection and position as far as it can.
    fn replace(&mut self, font: Font) {
        let font = self.font.axes().iter().fold(font, |font, axis| {
            font.with_variations([(&axis.tag, axis.value)])
                .unwrap_or(font)
        });
        // Another face has the same character at another id.
        let character = self
            .catalogue
            .characters
            .get(self.selected.0 as usize)
            .and_then(|codes| codes.first());
        let same_id = Some(self.selected).filter(|glyph| glyph.0 < font.glyph_count());
        *self = Self {
            selected: character
                .and_then(|&character| font.glyph_for(character))
                .or(same_id)
                .unwrap_or_default(),
            namesakes: self.namesakes,
            stamp: self.stamp,
            ..Self::new(self.source.as_deref(), font)
        };
    }

    /// Reads the file again if it has changed. If that fails, the font stays as it was.
    pub(super) fn reload_if_changed(&mut self) -> Option<Result<String>> {
        // A file that is being replaced may be missing for a moment.
        let now = stamp(self.source.as_deref()).filter(|&now| Some(now) != self.stamp)?;
        let path = self.source.clone()?;
        self.stamp = Some(now);
        let font = Font::from_file(&path).and_then(|font| font.with_face(self.font.face_index()));
        Some(
            font.map(|font| self.replace(font))
                .map(|()| format!("Reloaded {}", path.display()))
                .with_context(|| path.display().to_string()),
        )
    }

    pub(super) fn controls(&mut self, ui: &mut Ui) -> Result<()> {
        const MAX_FACES: u32 = 256;
        let mut face = self.font.face_index();
        if self.font.face_count() > 1 {
            egui::ComboBox::from_label("Face")
                .selected_text(self.title())
                .truncate()
                .show_ui(ui, |ui| {
                    for index in 0..self.font.face_count().min(MAX_FACES) {
                        let name = self
                            .font
                            .with_face(index)
                            .map_or_else(|_| "damaged".to_owned(), |font| full_name(&font));
                        ui.selectable_value(&mut face, index, format!("{index}: {name}"));
                    }
                });
        }
        if face != self.font.face_index() {
            self.replace(self.font.with_face(face)?);
        }
        self.position(ui)?;
        self.palette(ui);
        Ok(())
    }

    fn position(&mut self, ui: &mut Ui) -> Result<()> {
        let (axes, instances) = (self.font.axes(), self.font.named_instances());
        let before: Vec<_> = axes.iter().map(|axis| axis.value).collect();
        let mut values = before.clone();
        if !instances.is_empty() {
            let current = instances
                .iter()
                .find(|instance| instance.values == values)
                .map_or("Custom", |instance| &instance.name);
            egui::ComboBox::from_label("Instance")
                .selected_text(printable(current))
                .show_ui(ui, |ui| {
                    instances.iter().for_each(|instance| {
                        _ = ui.selectable_value(
                            &mut values,
                            instance.values.clone(),
                            printable(&instance.name),
                        )
                    });
                });
        }
        for (axis, value) in axes.iter().zip(&mut values) {
            let slider =
                egui::Slider::new(value, axis.min..=axis.max).clamping(egui::SliderClamping::Edits);
            ui.add(slider.text(printable(&axis.tag)))
                .on_hover_text(printable(&axis.name));
        }
        if values != before {
            self.font = self
                .font
                .with_variations(axes.iter().map(|axis| &axis.tag).zip(values))?;
        }
        Ok(())
    }

    fn palette(&mut self, ui: &mut Ui) {
        const MAX_SWATCHES: usize = 96;
        if self.font.palette_count() > 1 {
            ui.add(
                egui::Slider::new(&mut self.palette_index, 0..=self.font.palette_count() - 1)
                    .text("palette"),
            );
        }
        let Some(colors) = self.font.palette(self.palette_index) else {
            return;
        };
        ui.collapsing(format!("{} colours", colors.len()), |ui| {
            ui.horizontal_wrapped(|ui| {
                for (entry, &color) in colors.iter().enumerate().take(MAX_SWATCHES) {
                    egui::color_picker::show_color(ui, color32(color), egui::Vec2::splat(14.0))
                        .on_hover_text(format!("{entry}: {}", crate::messages::hex(color)));
                }
            });
        });
    }
}
