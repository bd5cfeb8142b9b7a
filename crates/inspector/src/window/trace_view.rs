//! The Shaping tab: a text after each lookup that changed it.

use anyhow::Result;
use curvetext::{GlyphId, Text};
use eframe::egui::{self, Ui};

use super::canvas::color32;
use super::document::Document;
use super::overlay::{Overlay, Set};
use super::sample::Sample;
use super::tools::Tools;
use crate::findings::trace::{Step, Trace};
use crate::messages::printable;

const SIZE_PX: f32 = 44.0;

#[derive(Default)]
pub(super) struct TraceView {
    traced: Option<(Text, Trace)>,
}

impl TraceView {
    pub(super) fn ui(
        &mut self,
        ui: &mut Ui,
        sample: &mut Sample,
        document: &Document,
        tools: &Tools,
    ) -> Result<()> {
        sample.field(ui);
        let text = sample.text(&document.font, SIZE_PX);
        let trace = match self.traced.take().filter(|known| known.0 == text) {
            Some((_, trace)) => trace,
            None => Trace::new(&text, &document.catalogue)?,
        };
        let (trace, width) = (
            &self.traced.insert((text, trace)).1,
            ui.available_width() - 16.0,
        );
        egui::ScrollArea::both().auto_shrink(false).show(ui, |ui| {
            let mut overlay = Overlay::new(ui, document, tools);
            for step in &trace.steps {
                ui.separator();
                ui.scope(|ui| {
                    ui.set_max_width(width);
                    words(ui, step, tools);
                });
                glyphs(ui, step, &mut overlay, tools);
            }
            overlay.paint(ui, tools);
        });
        Ok(())
    }
}

/// The cause, the changes, and the glyphs' names with the changed ones underlined.
fn words(ui: &mut Ui, step: &Step, tools: &Tools) {
    let (ink, accent) = (color32(tools.theme.faint), color32(tools.theme.accent));
    ui.label(egui::RichText::new(printable(&step.cause)).size(15.0));
    if !step.changes.is_empty() {
        ui.colored_label(accent, printable(&step.changes.join("; ")));
    }
    let mut names = egui::text::LayoutJob::default();
    for (name, &is_changed) in step.names.iter().zip(&step.changed) {
        let plain = egui::TextFormat::simple(egui::FontId::monospace(12.0), ink);
        let marked = egui::TextFormat {
            color: accent,
            underline: egui::Stroke::new(1.0, accent),
            ..plain.clone()
        };
        names.append(
            &printable(name),
            0.0,
            if is_changed { marked } else { plain.clone() },
        );
        names.append(" ", 0.0, plain);
    }
    ui.label(names);
}

fn glyphs(ui: &mut Ui, step: &Step, overlay: &mut Overlay<'_>, tools: &Tools) {
    let set = |&at: &usize| Set {
        id: GlyphId(step.glyphs[at]),
        advance: step.advances[at],
        offset: step.offsets[at],
        color: if step.changed[at] {
            tools.theme.accent
        } else {
            tools.theme.ink
        },
    };
    let line: Vec<_> = step.order.iter().map(set).collect();
    let size = egui::vec2(
        overlay.width_px(&line, SIZE_PX).max(0.0) + SIZE_PX,
        1.6 * SIZE_PX,
    );
    let rect = ui.allocate_space(size).1;
    if ui.is_rect_visible(rect) {
        overlay.line(rect.min + SIZE_PX * egui::vec2(0.3, 1.1), SIZE_PX, &line);
    }
}
