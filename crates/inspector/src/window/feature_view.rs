//! The Features tab: what each feature changes, before and after.

use anyhow::Result;
use curvetext::Font;
use eframe::egui::{self, Ui};

use super::canvas::color32;
use super::document::Document;
use super::overlay::{Overlay, Set};
use super::tools::Tools;
use crate::findings::features::{self, Adjusted, Change, MAX_CHANGES};
use crate::messages::{counted, printable};

const CELL: egui::Vec2 = egui::vec2(220.0, 84.0);

#[derive(Default)]
pub(super) struct FeatureView {
    /// The face that the rest is for.
    font: Option<Font>,
    /// Each feature's tag, and its tag with its name.
    listed: Vec<(String, String)>,
    chosen: usize,
    changes: Option<Vec<Change>>,
}

impl FeatureView {
    pub(super) fn list(&mut self, ui: &mut Ui, document: &Document) {
        let font = &document.font;
        if !self
            .font
            .as_ref()
            .is_some_and(|known| known.same_face(font))
        {
            let entry = |tag: &String| {
                let name = features::name(font, tag).unwrap_or_default();
                (tag.clone(), printable(format!("{tag}  {name}").trim_end()))
            };
            *self = Self {
                font: Some(font.clone()),
                listed: document.overview.features.iter().map(entry).collect(),
                ..Self::default()
            };
        }
        egui::ScrollArea::vertical()
            .auto_shrink(false)
            .show(ui, |ui| {
                for (index, (_, title)) in self.listed.iter().enumerate() {
                    let button = egui::Button::selectable(index == self.chosen, title);
                    if ui.add(button.truncate()).clicked() {
                        (self.chosen, self.changes) = (index, None);
                    }
                }
            });
    }

    pub(super) fn ui(&mut self, ui: &mut Ui, document: &Document, tools: &Tools) -> Result<()> {
        let Some((tag, title)) = self.listed.get(self.chosen) else {
            ui.label("This font has no OpenType features.");
            return Ok(());
        };
        let changes = match &mut self.changes {
            Some(changes) => changes,
            none => none.insert(features::changes(&document.font, tag)?),
        };
        let first = if changes.len() == MAX_CHANGES {
            "the first "
        } else {
            ""
        };
        ui.heading(format!(
            "{title}: {first}{}",
            counted(changes.len(), "change")
        ));
        ui.weak("Of all scripts and languages. Positioning shows one example for each glyph.");
        let columns = (1..)
            .take_while(|&count| count == 1 || count as f32 * CELL.x <= ui.available_width() - 12.0)
            .count();
        let rows: Vec<_> = changes.chunks(columns).collect();
        let area = egui::ScrollArea::vertical().id_salt(tag).auto_shrink(false);
        area.show_rows(ui, CELL.y, rows.len(), |ui, shown| {
            let mut overlay = Overlay::new(ui, document, tools);
            for row in &rows[shown] {
                let corner = ui.allocate_space(egui::vec2(CELL.x, CELL.y)).1.min;
                for (column, change) in row.iter().enumerate() {
                    let corner = corner + egui::vec2(column as f32 * CELL.x, 0.0);
                    let rect = egui::Rect::from_min_size(corner, CELL).shrink(2.0);
                    cell(ui, rect, change, document, &mut overlay, tools);
                }
            }
            overlay.paint(ui, tools);
        });
        Ok(())
    }
}

/// A change in words, such as "f i → fi".
fn describe(change: &Change, document: &Document) -> String {
    let [before, after] = [&change.before, &change.after].map(|glyphs| {
        document
            .catalogue
            .labels(glyphs.iter().map(|glyph| glyph.id))
    });
    let adjustment = |glyph: &Adjusted| match (glyph.advance, glyph.offset) {
        (0, [0, 0]) => None,
        (advance, [0, 0]) => Some(format!("advance {advance:+}")),
        (0, [x, y]) => Some(format!("offset {x}, {y}")),
        (advance, [x, y]) => Some(format!("advance {advance:+}, offset {x}, {y}")),
    };
    let adjustments: Vec<_> = change.after.iter().filter_map(adjustment).collect();
    let context = if change.needs_context {
        ", in context"
    } else {
        ""
    };
    printable(&if adjustments.is_empty() {
        format!("{before} → {after}{context}")
    } else {
        format!("{before}: {}{context}", adjustments.join("; "))
    })
}

fn cell(
    ui: &mut Ui,
    rect: egui::Rect,
    change: &Change,
    document: &Document,
    overlay: &mut Overlay<'_>,
    tools: &Tools,
) {
    const SIZE_PX: f32 = 36.0;
    let (font, theme) = (&document.font, tools.theme);
    let (picture, words) = rect.split_top_bottom_at_y(rect.bottom() - 18.0);
    ui.painter().rect_filled(picture, 3.0, color32(theme.paper));
    let label = egui::RichText::new(describe(change, document)).size(11.0);
    ui.place(words, egui::Label::new(label).truncate());
    let (centre, arrow) = (
        egui::Align2::CENTER_CENTER,
        egui::FontId::proportional(14.0),
    );
    (ui.painter()).text(picture.center(), centre, "→", arrow, color32(theme.faint));

    let lines =
        [(&change.before, theme.ink), (&change.after, theme.accent)].map(|(glyphs, color)| {
            let set = |glyph: &Adjusted| Set {
                id: glyph.id,
                advance: font.advance_em(glyph.id).unwrap_or(0.0) * f32::from(font.units_per_em())
                    + glyph.advance as f32,
                offset: glyph.offset.map(|units| units as f32),
                color,
            };
            glyphs.iter().map(set).collect::<Vec<_>>()
        });
    let widths = lines.each_ref().map(|line| overlay.width_px(line, SIZE_PX));
    let shrink = (0.42 * picture.width() / widths[0].max(widths[1]).max(1.0)).min(1.0);
    for ((line, width), middle) in lines.iter().zip(widths).zip([0.24, 0.76]) {
        let start =
            picture.lerp_inside(egui::vec2(middle, 0.7)) - egui::vec2(shrink * width / 2.0, 0.0);
        overlay.line(start, shrink * SIZE_PX, line);
    }
}
