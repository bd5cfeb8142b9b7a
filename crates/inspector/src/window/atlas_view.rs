//! The Atlas tab: what the engine has cached for this window.

use anyhow::Result;
use curvetext::{CacheStats, Image};
use eframe::egui::{self, Ui};

use super::canvas::color32;
use super::facts::readable;
use super::host::Pending;
use super::tools::Tools;
use crate::messages::counted;

/// The tile pages' pictures, each with whether it has colours.
type Pages = Vec<(Image, bool)>;

#[derive(Default)]
pub(super) struct AtlasView {
    /// The tiles' misses and evictions when the pages were last asked for.
    asked_at: Option<[u64; 2]>,
    pending: Option<Pending<Result<Pages>>>,
    /// Each with whether it has colours.
    pages: Vec<(egui::TextureHandle, bool)>,
    is_full_size: bool,
}

fn budget(ui: &mut Ui, name: &str, cache: CacheStats) {
    ui.label(name);
    let share = cache.bytes as f32 / cache.budget_bytes.max(1) as f32;
    ui.add(
        egui::ProgressBar::new(share)
            .desired_width(220.0)
            .desired_height(10.0),
    );
    ui.label(format!(
        "{} of {}",
        readable(cache.bytes),
        readable(cache.budget_bytes)
    ));
    ui.weak(format!(
        "{} held, {} hits, {} misses, {} evictions",
        cache.entries, cache.hits, cache.misses, cache.evictions
    ));
    ui.end_row();
}

impl AtlasView {
    fn refresh(&mut self, ui: &Ui, tiles: CacheStats, tools: &Tools) -> Result<()> {
        let now = Some([tiles.misses, tiles.evictions]);
        if self.pending.is_none() && self.asked_at != now {
            let pages = tools.canvas.tile_pages();
            (self.asked_at, self.pending) =
                (now, Some(Pending::new(&*tools.host, ui.ctx(), pages)));
        }
        if let Some(pages) = Pending::finish(&mut self.pending) {
            let upload = |(page, has_color): (Image, bool)| {
                let size = [page.width, page.height].map(|side| side as usize);
                // A page has y up, as a glyph has.
                let rows: Vec<_> = page.pixels.chunks(size[0]).rev().collect();
                let image =
                    egui::ColorImage::from_rgba_unmultiplied(size, rows.concat().as_flattened());
                (
                    ui.ctx()
                        .load_texture("tile page", image, Default::default()),
                    has_color,
                )
            };
            self.pages = pages?.into_iter().map(upload).collect();
        }
        Ok(())
    }

    pub(super) fn ui(&mut self, ui: &mut Ui, tools: &Tools) -> Result<()> {
        let stats = tools.canvas.stats();
        ui.label("What the engine has cached for this window. Browse glyphs or move an axis, and come back.");
        ui.add_space(8.0);
        egui::Grid::new("budgets")
            .spacing([16.0, 8.0])
            .show(ui, |ui| {
                budget(ui, "Meshes", stats.meshes);
                budget(ui, "Tiles", stats.tiles);
                budget(ui, "Outlines", stats.outlines);
            });
        self.refresh(ui, stats.tiles, tools)?;
        ui.add_space(8.0);
        ui.horizontal(|ui| {
            let pages = counted(self.pages.len(), "tile page");
            ui.heading(format!("{pages} in {}", readable(stats.tile_texture_bytes)));
            ui.checkbox(&mut self.is_full_size, "Full size");
        });
        let fitted = (ui.available_size() - egui::vec2(16.0, 30.0))
            .min_elem()
            .max(100.0);
        egui::ScrollArea::both().auto_shrink(false).show(ui, |ui| {
            for (number, (page, has_color)) in (1..).zip(&self.pages) {
                let (kind, tint) = match has_color {
                    true => ("colour", egui::Color32::WHITE),
                    false => ("coverage", color32(tools.theme.ink)),
                };
                let [width, height] = page.size();
                ui.weak(format!("Page {number}: {kind}, {width} × {height}"));
                let full = width as f32 / ui.pixels_per_point();
                let side = if self.is_full_size {
                    full
                } else {
                    fitted.min(full)
                };
                let image = egui::Image::new((page.id(), egui::Vec2::splat(side))).tint(tint);
                ui.add(
                    image
                        .bg_fill(color32(tools.theme.paper))
                        .alt_text("tile page"),
                );
            }
        });
        Ok(())
    }
}
