//! The tabs that are tables: the overview and the atlas.

use curvetext::AtlasStats;
use eframe::egui::{self, Ui};

use crate::inspect::overview::Overview;
use crate::output::printable;

/// A heading over rows of a name and a value. It is left out if there are none.
fn section(ui: &mut Ui, heading: &str, rows: impl IntoIterator<Item = (String, String)>) {
    let mut rows = rows.into_iter().peekable();
    if rows.peek().is_none() {
        return;
    }
    ui.heading(heading);
    egui::Grid::new(heading)
        .striped(true)
        .num_columns(2)
        .min_col_width(130.0)
        .show(ui, |ui| {
            for (name, value) in rows {
                ui.weak(printable(&name.replace('_', " ")));
                ui.add(
                    egui::Label::new(value.lines().map(printable).collect::<Vec<_>>().join("\n"))
                        .wrap(),
                );
                ui.end_row();
            }
        });
    ui.add_space(14.0);
}

pub(super) fn overview(ui: &mut Ui, overview: &Overview) {
    egui::ScrollArea::vertical()
        .auto_shrink(false)
        .show(ui, |ui| {
            ui.columns_const(|[left, right]| {
                section(
                    left,
                    "Names",
                    overview
                        .names
                        .iter()
                        .map(|(name, value)| (name.to_string(), value.clone())),
                );
                let general = [
                    ("format", overview.format.clone()),
                    (
                        "face",
                        format!("{} of {}", overview.face + 1, overview.face_count),
                    ),
                    ("glyphs", overview.glyph_count.to_string()),
                    ("characters", overview.character_count.to_string()),
                    ("units per em", overview.units_per_em.to_string()),
                ];
                let metrics = overview
                    .metrics
                    .iter()
                    .map(|(&name, value)| (name, value.to_string()));
                section(
                    left,
                    "Format and metrics",
                    general
                        .into_iter()
                        .chain(metrics)
                        .map(|(name, value)| (name.to_owned(), value)),
                );
                section(
                    left,
                    "Axes",
                    overview.axes.iter().map(|axis| {
                        (
                            format!("{} ({})", axis.name, axis.tag),
                            format!("{} to {}, default {}", axis.min, axis.max, axis.default),
                        )
                    }),
                );
                let position = |values: &std::collections::BTreeMap<String, f32>| {
                    values
                        .iter()
                        .map(|(tag, value)| format!("{tag}={value}"))
                        .collect::<Vec<_>>()
                        .join(", ")
                };
                section(
                    left,
                    "Named instances",
                    overview
                        .instances
                        .iter()
                        .map(|instance| (instance.name.clone(), position(&instance.values))),
                );
                section(
                    right,
                    "OpenType features",
                    (!overview.features.is_empty()).then(|| {
                        (
                            format!("{} features", overview.features.len()),
                            overview.features.join(" "),
                        )
                    }),
                );
                section(
                    right,
                    "Coverage",
                    overview.coverage.iter().map(|block| {
                        (
                            block.block.to_owned(),
                            format!("{} of {}", block.characters, block.size),
                        )
                    }),
                );
                section(
                    right,
                    "Tables",
                    overview
                        .tables
                        .iter()
                        .map(|table| (table.tag.clone(), format!("{} bytes", table.bytes))),
                );
            });
        });
}

pub(super) fn atlas(ui: &mut Ui, stats: &AtlasStats) {
    ui.label(
        "What the engine has cached for this window. Browse glyphs or move an axis, and come back.",
    );
    ui.add_space(8.0);
    for (heading, cache) in [
        ("Meshes", stats.meshes),
        ("Tiles", stats.tiles),
        ("Outlines", stats.outlines),
    ] {
        let rows = [
            ("entries", cache.entries.to_string()),
            (
                "bytes",
                format!("{} of {}", cache.bytes, cache.budget_bytes),
            ),
            ("hits", cache.hits.to_string()),
            ("misses", cache.misses.to_string()),
            ("evictions", cache.evictions.to_string()),
        ];
        section(
            ui,
            heading,
            rows.map(|(name, value)| (name.to_owned(), value)),
        );
    }
    ui.weak(format!(
        "The tiles' textures take {} bytes.",
        stats.tile_texture_bytes
    ));
}
