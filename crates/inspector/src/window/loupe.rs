//! The pixels around the pointer, enlarged.

use anyhow::Result;
use curvetext::glam::Vec2;
use curvetext::{Image, Offscreen, View};
use eframe::egui::{self, Ui};

use super::canvas::vec2;
use super::host::Pending;
use super::tools::Tools;
use crate::pictures::diagram::Lens;
use crate::pictures::picture::Picture;

/// How many pixels it shows across.
const SIDE: u16 = 17;

#[derive(Default)]
pub(super) struct Loupe {
    offscreen: Option<Offscreen>,
    pending: Option<Pending<(Offscreen, Result<Image>)>>,
    /// The corner, lens and palette that it last drew for.
    drawn_for: Option<(Vec2, Lens, usize)>,
    image: Option<Image>,
}

impl Loupe {
    /// The picture has changed.
    pub(super) fn forget(&mut self) {
        self.drawn_for = None;
    }

    /// `pointer` is in the picture, which fills `rect`.
    pub(super) fn ui(
        &mut self,
        ui: &Ui,
        (rect, pointer): (egui::Rect, Vec2),
        (picture, lens): (&Picture, Lens),
        tools: &Tools,
    ) -> Result<()> {
        let (scale, origin) = (ui.pixels_per_point(), vec2(rect.min.to_vec2()));
        let corner = (((origin + pointer) * scale).floor() - f32::from(SIDE / 2)) / scale - origin;
        let wanted = Some((corner, lens, picture.palette_index));
        if self.pending.is_none() && self.drawn_for != wanted {
            let mut offscreen = (self.offscreen.take()).unwrap_or_else(|| tools.canvas.offscreen());
            let (view, picture) = (
                View::new(SIDE.into(), SIDE.into()).scale_factor(scale),
                picture.clone(),
            );
            let draw = async move {
                let image = picture.render(&mut offscreen, &view, -corner).await;
                (offscreen, image)
            };
            (self.drawn_for, self.pending) =
                (wanted, Some(Pending::new(&*tools.host, ui.ctx(), draw)));
        }
        if let Some((offscreen, image)) = Pending::finish(&mut self.pending) {
            (self.offscreen, self.image) = (Some(offscreen), Some(image?));
            // The pointer may have moved meanwhile.
            ui.ctx().request_repaint();
        }
        self.image.iter().for_each(|image| show(ui, rect, image));
        Ok(())
    }
}

fn show(ui: &Ui, rect: egui::Rect, image: &Image) {
    const CELL: f32 = 11.0;
    let frame = egui::Rect::from_min_size(
        rect.right_bottom() - egui::Vec2::splat(f32::from(SIDE) * CELL + 12.0),
        egui::Vec2::splat(f32::from(SIDE) * CELL),
    );
    ui.painter().rect_filled(
        frame.expand(2.0).with_min_y(frame.top() - 20.0),
        2.0,
        egui::Color32::GRAY,
    );
    for (i, &[r, g, b, _]) in (0..SIDE * SIDE).zip(&image.pixels) {
        let cell = egui::Rect::from_min_size(
            frame.min + egui::vec2((i % SIDE).into(), (i / SIDE).into()) * CELL,
            egui::Vec2::splat(CELL),
        );
        let is_middle = i == SIDE * SIDE / 2;
        ui.painter().rect_filled(
            cell.shrink(if is_middle { 2.0 } else { 0.0 }),
            0.0,
            egui::Color32::from_rgb(r, g, b),
        );
        if is_middle {
            ui.painter().text(
                frame.left_top(),
                egui::Align2::LEFT_BOTTOM,
                format!("{r} {g} {b}"),
                egui::FontId::monospace(13.0),
                egui::Color32::BLACK,
            );
        }
    }
}
