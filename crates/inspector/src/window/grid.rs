//! The searchable grid of glyphs. Only the rows in view exist, so its size does not matter.

use curvetext::glam::Vec2;
use curvetext::{Font, GlyphId};
use eframe::egui::{self, Key, Ui};

use super::canvas::{color32, vec2};
use super::document::Document;
use super::tools::Tools;
use crate::messages::printable;
use crate::pictures::picture::Picture;
use crate::pictures::sheet::cells;

const CELL: f32 = 64.0;

/// A cell, with the name beneath it.
const ROW: f32 = CELL + 18.0;

#[derive(Default)]
pub(super) struct Grid {
    query: String,
    pub(super) wants_focus: bool,
    /// The font and query that `matches` is for.
    searched: Option<(Font, String)>,
    matches: Vec<GlyphId>,
    /// The selection that was last brought into view.
    revealed: Option<GlyphId>,
}

/// The glyphs of a query's characters, then what it means as an id, a code or a name, then names that contain it.
fn search(document: &Document, query: &str) -> Vec<GlyphId> {
    let (font, catalogue, lower) = (&document.font, &document.catalogue, query.to_lowercase());
    let named = (0..)
        .zip(&catalogue.names)
        .filter(|(_, name)| name.to_lowercase().contains(&lower))
        .map(|found| GlyphId(found.0));
    let is_text = query.chars().count() == 1 || !query.is_ascii();
    let spelt = query
        .chars()
        .filter(|_| is_text)
        .filter_map(|character| font.glyph_for(character));
    let mut seen = std::collections::HashSet::new();
    spelt
        .chain(catalogue.find(font, query).ok())
        .chain(named)
        .filter(|&glyph| seen.insert(glyph))
        .collect()
}

impl Grid {
    pub(super) fn ui(&mut self, ui: &mut Ui, document: &mut Document, tools: &Tools) {
        ui.add_space(4.0);
        let field = ui.horizontal(|ui| {
            let label = ui.label("Search");
            ui.add(
                egui::TextEdit::singleline(&mut self.query)
                    .hint_text("character, U+ code, name or id")
                    .desired_width(f32::INFINITY),
            )
            .labelled_by(label.id)
        });
        if std::mem::take(&mut self.wants_focus) {
            field.inner.request_focus();
        }
        if !self
            .searched
            .as_ref()
            .is_some_and(|(font, query)| font.same_face(&document.font) && *query == self.query)
        {
            self.matches = search(document, self.query.trim());
            (self.searched, self.revealed) =
                (Some((document.font.clone(), self.query.clone())), None);
        }
        if field.inner.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter)) {
            document.selected = self.matches.first().copied().unwrap_or(document.selected);
        }
        ui.weak(format!(
            "{} of {} glyphs",
            self.matches.len(),
            document.font.glyph_count()
        ));

        let columns = (1..)
            .take_while(|&count| count == 1 || count as f32 * CELL <= ui.available_width() - 10.0)
            .count();
        self.keys(ui, document, columns);
        egui::ScrollArea::vertical()
            .auto_shrink(false)
            .show_viewport(ui, |ui, viewport| {
                self.rows(ui, viewport, columns, document, tools)
            });
    }

    fn keys(&self, ui: &Ui, document: &mut Document, columns: usize) {
        const PAGE_ROWS: isize = 8;
        let row = columns.cast_signed();
        let steps = [
            (Key::ArrowLeft, -1),
            (Key::ArrowRight, 1),
            (Key::ArrowUp, -row),
            (Key::ArrowDown, row),
            (Key::PageUp, -PAGE_ROWS * row),
            (Key::PageDown, PAGE_ROWS * row),
            (Key::Home, isize::MIN),
            (Key::End, isize::MAX),
        ];
        let is_free = ui.memory(|memory| memory.focused().is_none());
        for (_, step) in steps
            .into_iter()
            .filter(|&(key, _)| is_free && ui.input(|input| input.key_pressed(key)))
        {
            let at = self
                .matches
                .iter()
                .position(|&glyph| glyph == document.selected)
                .map_or(0, |at| at.saturating_add_signed(step));
            document.selected = self
                .matches
                .get(at)
                .or(self.matches.last())
                .copied()
                .unwrap_or(document.selected);
        }
    }

    fn rows(
        &mut self,
        ui: &mut Ui,
        viewport: egui::Rect,
        columns: usize,
        document: &mut Document,
        tools: &Tools,
    ) {
        let origin = ui.max_rect().min;
        ui.set_height(self.matches.len().div_ceil(columns) as f32 * ROW);
        let cell = |at: usize| {
            egui::Rect::from_min_size(
                origin + egui::vec2((at % columns) as f32 * CELL, (at / columns) as f32 * ROW),
                egui::vec2(CELL, ROW),
            )
        };
        if self.revealed.replace(document.selected) != Some(document.selected) {
            ui.scroll_to_rect(
                cell(
                    self.matches
                        .iter()
                        .position(|&glyph| glyph == document.selected)
                        .unwrap_or(0),
                ),
                None,
            );
        }
        let rows =
            (Vec2::new(viewport.top(), viewport.bottom() + ROW) / ROW).as_usizevec2() * columns;
        let shown = rows.x.min(self.matches.len())..rows.y.min(self.matches.len());
        for (at, &glyph) in shown.clone().zip(&self.matches[shown.clone()]) {
            let (rect, name) = (
                cell(at).shrink(1.0),
                &document.catalogue.names[glyph.0 as usize],
            );
            let name = if name.is_empty() {
                format!("#{glyph}")
            } else {
                printable(name)
            };
            let (picture_rect, name_rect) = rect.split_top_bottom_at_y(rect.top() + CELL - 2.0);
            ui.painter()
                .rect_filled(picture_rect, 3.0, color32(tools.theme.paper));
            let button = egui::Button::selectable(
                glyph == document.selected,
                egui::RichText::new(&name).size(10.0),
            )
            .small()
            .truncate();
            let response = ui
                .push_id(glyph.0, |ui| {
                    ui.place(name_rect, button)
                        | ui.interact(
                            picture_rect,
                            ui.scope_id().with("picture"),
                            egui::Sense::CLICK,
                        )
                })
                .inner;
            if response
                .on_hover_text(format!("{name}  #{glyph}"))
                .clicked()
            {
                document.selected = glyph;
            }
        }
        let corner = origin + viewport.min.to_vec2();
        let block = cells(
            &document.font,
            CELL,
            shown.map(|at| (self.matches[at], vec2(cell(at).min - corner))),
        );
        let mut picture = Picture {
            palette_index: document.palette_index,
            ..Picture::new(String::new(), vec2(viewport.size()), tools.theme)
        };
        picture.add_text(&block, Vec2::ZERO, tools.theme.ink);
        tools.canvas.paint(ui, "grid", corner, picture);
    }
}
