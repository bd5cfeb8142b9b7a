//! The Overview tab.

use eframe::egui::{self, Ui};

use crate::findings::overview::Overview;
use crate::messages::printable;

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
                        .map(|table| (table.tag.clone(), readable(table.bytes))),
                );
            });
        });
}

/// A size in the largest unit that leaves it at 1 or more.
pub(super) fn readable(bytes: usize) -> String {
    match bytes {
        ..1_024 => format!("{bytes} B"),
        1_024..1_048_576 => format!("{:.1} KiB", bytes as f64 / 1_024.0),
        _ => format!("{:.1} MiB", bytes as f64 / 1_048_576.0),
    }
}
