//! Turns the labels that are seen into draws.

use std::collections::hash_map::Entry;
use std::sync::Arc;

use glam::{Affine2, Mat4, Vec2, Vec3, Vec4};
use kurbo::{RoundedRect, Shape as _};
use rustc_hash::FxHashMap;

use super::camera::Sight;
use super::label::Label;
use super::sighting::{LaidOut, Sighting};
use super::style::Plate;
use crate::{Billboard, Draw, Shape, text_to_world};

/// One of a label's draws, in the order that they are drawn.
#[derive(Clone, Copy)]
pub(super) enum Piece {
    Plate,
    Icon,
    Text,
}

/// The plates of the labels that are seen, by their width, height and radius. Each is centred on its origin.
#[derive(Default)]
pub(super) struct Plates(FxHashMap<[u32; 3], Shape>);

impl Plates {
    pub(super) fn get(&mut self, text_size: Vec2, plate: Plate) -> Option<Shape> {
        // Whole pixels let many labels share one.
        let size = (text_size + 2.0 * plate.padding_px).floor();
        let key = [size.x, size.y, plate.radius_px].map(f32::to_bits);
        if let Entry::Vacant(entry) = self.0.entry(key) {
            let half = size.as_dvec2() / 2.0;
            let outline =
                RoundedRect::new(-half.x, -half.y, half.x, half.y, f64::from(plate.radius_px));
            entry.insert(Shape::fill(outline.to_path(0.01)).ok()?);
        }
        self.0.get(&key).cloned()
    }

    pub(super) fn drop_unused(&mut self) {
        self.0
            .retain(|_, shape| Arc::strong_count(&shape.layers) > 1);
    }
}

/// How the last update saw the world.
#[derive(Clone, Copy, Default)]
pub(super) struct Outlook {
    pub(super) sight: Sight,
    pub(super) zoom: f32,
}

impl Outlook {
    /// `None` if the label has lost that piece since the last update.
    #[inline]
    pub(super) fn draw<'a>(
        self,
        piece: Piece,
        sighting: &'a Sighting,
        label: &'a Label,
    ) -> Option<Draw<'a>> {
        let (style, text) = (
            &label.style.0,
            label.text_box(sighting.size, sighting.anchor),
        );
        let (draw, origin) = match piece {
            Piece::Plate => (
                Draw::shape(sighting.plate.as_ref()?).color(style.plate?.color),
                text.center(),
            ),
            Piece::Icon => {
                let marker = style.marker.as_ref()?;
                (
                    Draw::text(&marker.block)
                        .icons(&marker.icons)
                        .color(style.color),
                    Vec2::ZERO,
                )
            }
            Piece::Text => {
                let LaidOut { block, bounds } = sighting.text.as_ref()?;
                (
                    style.dress(Draw::text(block).color(style.color)),
                    text.min - bounds.min,
                )
            }
        };
        Some(self.place(
            draw.opacity(sighting.opacity),
            origin,
            sighting,
            style.units_per_px,
        ))
    }

    /// Puts a draw's origin so many of the label's pixels from its position.
    #[inline]
    fn place<'a>(
        self,
        draw: Draw<'a>,
        origin: Vec2,
        sighting: &Sighting,
        units_per_px: Option<f32>,
    ) -> Draw<'a> {
        let Sighting { spot, scale, .. } = *sighting;
        match (self.sight, units_per_px) {
            (Sight::Screen, _) => {
                let corner = Vec3::from((spot.point + origin * scale, 0.0));
                draw.matrix(Mat4::from_cols(
                    Vec4::X * scale,
                    Vec4::Y * scale,
                    Vec4::Z,
                    corner.extend(1.0),
                ))
            }
            (Sight::Perspective(_), Some(units)) => draw
                .matrix(text_to_world(spot.in_world, units * self.zoom))
                .billboard(Billboard::Facing)
                .in_plane(Affine2::from_translation(origin)),
            _ => draw
                .matrix(Mat4::from_translation(spot.in_world))
                .billboard(Billboard::ConstantSize)
                .in_plane(
                    Affine2::from_scale(Vec2::splat(scale)) * Affine2::from_translation(origin),
                ),
        }
    }
}
