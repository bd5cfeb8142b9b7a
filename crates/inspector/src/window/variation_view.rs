//! The Variations tab's list of a glyph's delta sets.

use anyhow::Result;
use curvetext::{Font, GlyphId};
use eframe::egui::{self, Ui};

use super::canvas::color32;
use super::document::Document;
use crate::findings::delta_sets::{DeltaSet, DeltaSets};
use crate::messages::{counted, printable};
use crate::pictures::picture::Theme;

const ROW_PX: f32 = 26.0;

#[derive(Default)]
pub(super) struct VariationView {
    read: Option<((Font, GlyphId), DeltaSets)>,
}

/// A normalised coordinate, with no more digits than it needs.
fn rounded(value: f32) -> f32 {
    (value * 1000.0).round() / 1000.0 + 0.0
}

impl VariationView {
    pub(super) fn ui(&mut self, ui: &mut Ui, document: &Document, theme: Theme) -> Result<()> {
        if document.overview.axes.is_empty() {
            ui.label("This font has no axes.");
            return Ok(());
        }
        let key = (document.font.clone(), document.selected);
        let all = match self.read.take().filter(|known| known.0 == key) {
            Some((_, all)) => all,
            None => DeltaSets::new(&key.0, key.1)?,
        };
        let all = &self.read.insert((key, all)).1;
        let position = (all.position.iter()).map(|(tag, at)| format!("{tag} {}", rounded(*at)));
        ui.label(printable(&format!(
            "{} at {}",
            counted(all.sets.len(), "delta set"),
            position.collect::<Vec<_>>().join(", ")
        )));
        ui.weak(
            "Each axis runs from -1 through its default at 0 to 1. Move one in the left panel.",
        );
        let area = egui::ScrollArea::both().auto_shrink(false);
        area.show_rows(ui, ROW_PX, all.sets.len(), |ui, shown| {
            for set in &all.sets[shown] {
                ui.horizontal(|ui| row(ui, set, &all.position, theme));
            }
        });
        Ok(())
    }
}

fn row(ui: &mut Ui, set: &DeltaSet, position: &[(String, f32)], theme: Theme) {
    ui.set_min_height(ROW_PX);
    ui.monospace(format!("weight {:.3}", set.weight));
    ui.add(
        egui::ProgressBar::new(set.weight)
            .desired_width(70.0)
            .desired_height(8.0),
    );
    for (&span, (tag, at)) in set
        .region
        .iter()
        .zip(position)
        .filter(|axis| axis.0[1] != 0.0)
    {
        tent(ui, span, *at, theme);
        let [start, peak, end] = span.map(rounded);
        ui.label(printable(&format!("{tag} {start} to {end}, peak {peak}")));
    }
    if let Some((count, longest)) = set.moves {
        ui.weak(format!(
            "{}, up to {longest:.0} units",
            counted(count, "delta")
        ));
    }
}

/// A graph of a region's weight along one axis, with a line at the position.
fn tent(ui: &mut Ui, [start, peak, end]: [f32; 3], position: f32, theme: Theme) {
    let rect = ui.allocate_space(egui::vec2(72.0, ROW_PX - 6.0)).1;
    let point = |at: f32, weight: f32| {
        rect.lerp_inside(egui::vec2(0.5 + 0.5 * at.clamp(-1.0, 1.0), 1.0 - weight))
    };
    let graph = [
        (-1.0, 0.0),
        (start, 0.0),
        (peak, 1.0),
        (end, 0.0),
        (1.0, 0.0),
    ];
    let stroke = |color| egui::Stroke::new(1.2, color32(color));
    for pair in graph.map(|(at, weight)| point(at, weight)).windows(2) {
        ui.painter()
            .line_segment([pair[0], pair[1]], stroke(theme.faint));
    }
    let here = [point(position, 0.0), point(position, 1.0)];
    ui.painter().line_segment(here, stroke(theme.accent));
}
