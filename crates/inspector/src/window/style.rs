//! The colours and fonts of the window's own text.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use curvetext::Font;
use eframe::egui::{self, Color32, Visuals};

use super::canvas::color32;
use crate::pictures::picture::Theme;

pub(super) fn theme_of(visuals: &Visuals) -> Theme {
    if visuals.dark_mode {
        Theme::DARK
    } else {
        Theme::LIGHT
    }
}

/// egui's colours, with all text at WCAG's AA contrast of 4.5 to 1 or more.
fn legible(mut visuals: Visuals) -> Visuals {
    let (theme, is_dark) = (theme_of(&visuals), visuals.dark_mode);
    let pick = |dark: u32, light: u32| {
        let [_, r, g, b] = if is_dark { dark } else { light }.to_be_bytes();
        Color32::from_rgb(r, g, b)
    };
    let widgets = &mut visuals.widgets;
    for widget in [
        &mut widgets.noninteractive,
        &mut widgets.inactive,
        &mut widgets.hovered,
        &mut widgets.active,
        &mut widgets.open,
    ] {
        widget.fg_stroke.color = color32(theme.ink);
    }
    visuals.weak_text_color = Some(color32(theme.faint));
    visuals.selection.stroke.color = color32(theme.ink);
    visuals.hyperlink_color = pick(0x7dbbff, 0x0a58b8);
    visuals.warn_fg_color = color32(theme.accent);
    visuals.error_fg_color = pick(0xff9088, 0xb81d1d);
    visuals
}

pub(super) fn install(context: &egui::Context) {
    context.set_visuals_of(egui::Theme::Dark, legible(Visuals::dark()));
    context.set_visuals_of(egui::Theme::Light, legible(Visuals::light()));
    offer_font(context, &curvetext::default_font());
}

struct FontBytes(Font);

impl AsRef<[u8]> for FontBytes {
    fn as_ref(&self) -> &[u8] {
        self.0.data()
    }
}

/// Lets labels take from a font the characters that egui's and the system's lack.
pub(super) fn offer_font(context: &egui::Context, font: &Font) {
    static COUNT: AtomicU64 = AtomicU64::new(0);
    let name = format!("open font {}", COUNT.fetch_add(1, Ordering::Relaxed));
    let font = font.downgrade();
    context.add_font_provider(Arc::new(move |request: &egui::FallbackRequest<'_>| {
        let font = font.upgrade()?;
        let glyph = font.glyph_for(request.cluster.chars().next()?)?;
        // egui would draw a colour glyph's outline, which is often blank. Its own emoji stand in.
        if font.is_color_glyph(glyph) {
            return None;
        }
        let index = font.face_index();
        let data = egui::FontData::from_blob(Arc::new(FontBytes(font)), index);
        Some(egui::FontInsert::new(&name, data, Vec::new()))
    }));
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The ratio of WCAG 2.
    fn contrast(a: Color32, b: Color32) -> f32 {
        let [a, b] = [a, b]
            .map(egui::Rgba::from)
            .map(|c| 0.2126 * c.r() + 0.7152 * c.g() + 0.0722 * c.b());
        (a.max(b) + 0.05) / (a.min(b) + 0.05)
    }

    #[test]
    fn all_text_has_aa_contrast_in_both_themes() {
        for visuals in [Visuals::dark(), Visuals::light()].map(legible) {
            let (theme, all) = (theme_of(&visuals), &visuals.widgets);
            let grounds = [
                visuals.panel_fill,
                visuals.panel_fill.blend(visuals.faint_bg_color),
                visuals.window_fill,
                visuals.text_edit_bg_color(),
                color32(theme.paper),
            ];
            let inks = [
                visuals.text_color(),
                visuals.strong_text_color(),
                visuals.weak_text_color(),
                visuals.hyperlink_color,
                visuals.warn_fg_color,
                visuals.error_fg_color,
            ];
            let inks = inks
                .into_iter()
                .chain([theme.ink, theme.faint, theme.accent].map(color32));
            let buttons = [all.inactive, all.hovered, all.active, all.open]
                .map(|widget| (widget.text_color(), widget.weak_bg_fill));
            let pairs = (inks.flat_map(|ink| grounds.map(|ground| (ink, ground))))
                .chain(buttons)
                .chain([(visuals.selection.stroke.color, visuals.selection.bg_fill)]);
            for (ink, ground) in pairs {
                assert!(contrast(ink, ground) >= 4.5, "{ink:?} on {ground:?}");
            }
        }
    }
}
