//! The layered picture of one glyph. Its plane has 1,000 pixels to the em, with y down.

use std::sync::Arc;

use anyhow::Result;
use curvetext::glam::{Mat4, Vec2, Vec3, Vec4};
use curvetext::kurbo::{Point, Rect, Shape};
use curvetext::{Color, Glyph, GlyphBlock, GlyphRun, Layout, Layouter};

use super::layers::{EM_PX, Layer, Layered, TO_PLANE};
use super::picture::{Artwork, Item, Mark, Picture, Theme, moved};
use super::sheet::caption;
use crate::findings::glyph::GlyphDetails;

/// How the glyph is looked at.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Lens {
    /// The point of the plane in the middle, from the middle of the glyph.
    pub pan: Vec2,
    /// Doublings of the size that fits.
    pub zoom: f32,
    /// Radians about the upright and the level axis.
    pub orbit: Vec2,
}

pub struct Diagram {
    title: String,
    theme: Theme,
    bounds: Rect,
    fill: Option<(GlyphBlock, Color)>,
    artwork: Arc<Artwork>,
    /// Words at points of the plane.
    labels: Vec<(Layout, Point, Color)>,
    /// The title, and then the meaning of each colour.
    legend: Vec<(Layout, Color)>,
    /// A unit square, which keeps the legend legible when the glyph is zoomed under it.
    backing: Arc<Artwork>,
}

/// The room for the longest name of a metric line.
const LABEL_PX: f32 = 64.0;

fn width_of(words: &Layout) -> f32 {
    curvetext::glam::DVec2::splat(words.bounds().width())
        .as_vec2()
        .x
}

impl Diagram {
    pub fn new(
        glyph: &GlyphDetails,
        layers: &[Layer],
        theme: Theme,
        scale_factor: f32,
        layouter: &mut Layouter,
    ) -> Result<Self> {
        let (metrics, advance) = (
            glyph.font.metrics(),
            glyph.font.advance_em(glyph.id).unwrap_or(0.0),
        );
        let line = Rect::new(
            0.0,
            metrics.descent_em.clamp(-0.3, 0.0).into(),
            advance.max(0.2).into(),
            metrics.ascent_em.clamp(0.5, 1.0).into(),
        );
        let bounds = line.union(glyph.path_em.control_box());
        let layered = Layered::new(glyph, layers, theme, bounds)?;
        // Under other layers the fill steps back, unless it has colours of its own.
        let ink = theme
            .ink
            .with_alpha(if layers.len() > 1 && !glyph.path_em.is_empty() {
                0.16
            } else {
                1.0
            });
        let block = GlyphBlock::from_runs(vec![GlyphRun::new(
            glyph.font.clone(),
            EM_PX,
            vec![Glyph::new(glyph.id, 0.0, 0.0)],
        )]);
        let title = format!("{}  {}", glyph.font.family_name(), glyph.title());
        let entries = layered
            .legend
            .iter()
            .map(|&(name, color)| (name, 12.0, color));
        let legend = [(title.as_str(), 15.0, Color::TRANSPARENT)]
            .into_iter()
            .chain(entries)
            .map(|(text, size, color)| Ok((caption(layouter, &glyph.font, text, size)?, color)));
        let legend: Vec<(Layout, Color)> = legend.collect::<Result<_>>()?;
        let backing = Mark {
            path: Rect::new(0.0, 0.0, 1.0, 1.0).to_path(0.1),
            color: theme.paper.with_alpha(0.88),
            widths: Vec::new(),
        };
        Ok(Self {
            legend,
            backing: Artwork::new(vec![backing], scale_factor)?,
            labels: layered
                .labels
                .iter()
                .map(|(text, at, color)| {
                    Ok((
                        caption(layouter, &glyph.font, text, 11.0)?,
                        TO_PLANE * *at,
                        *color,
                    ))
                })
                .collect::<Result<_>>()?,
            title,
            theme,
            bounds: TO_PLANE.transform_rect_bbox(bounds),
            fill: layers.contains(&Layer::Fill).then_some((block, ink)),
            artwork: Artwork::new(layered.marks, scale_factor)?,
        })
    }

    /// Where each entry of the legend starts, and how high it is in all. The title has a row of its
    /// own, and the rest follow each other in rows, so that the glyph has the room beneath.
    fn legend_places(&self, width_px: f32) -> (Vec<Vec2>, f32) {
        const ROW_PX: f32 = 18.0;
        let (mut places, mut at) = (vec![Vec2::new(12.0, 8.0)], Vec2::new(12.0, 32.0));
        for (words, _) in &self.legend[1..] {
            let own_px = width_of(words) + 30.0;
            if at.x > 12.0 && at.x + own_px > width_px {
                at = Vec2::new(12.0, at.y + ROW_PX);
            }
            places.push(at.round());
            at.x += own_px;
        }
        (places, at.y + ROW_PX + 4.0)
    }

    /// From the plane to a picture of `size`.
    pub fn matrix(&self, lens: &Lens, size: Vec2) -> Mat4 {
        let [middle, extent] = [self.bounds.center().to_vec2(), self.bounds.size().to_vec2()]
            .map(|v| curvetext::glam::DVec2::new(v.x, v.y).as_vec2());
        // The legend is over the glyph, and the names of the metric lines are on its right.
        let kept = Vec2::new(LABEL_PX, self.legend_places(size.x).1).min(size / 2.0);
        let scale = 0.88 * ((size - kept) / extent).min_element() * lens.zoom.exp2();
        let perspective = Mat4::from_cols(
            Vec4::X,
            Vec4::Y,
            Vec4::new(0.0, 0.0, 1.0, -1.0 / (1.5 * size.max_element())),
            Vec4::W,
        );
        let turn = Mat4::from_rotation_x(lens.orbit.y) * Mat4::from_rotation_y(lens.orbit.x);
        moved((size + kept * Vec2::new(-1.0, 1.0)) / 2.0)
            * perspective
            * turn
            * Mat4::from_scale(Vec3::splat(scale))
            * moved(-middle - lens.pan)
    }

    pub fn picture(&self, lens: &Lens, size: Vec2, palette_index: usize) -> Picture {
        let (matrix, mut picture) = (
            self.matrix(lens, size),
            Picture {
                palette_index,
                ..Picture::new(self.title.clone(), size, self.theme)
            },
        );
        picture.items.extend(
            self.fill
                .iter()
                .map(|(block, color)| (Item::Glyphs(block.clone(), *color), matrix)),
        );
        picture
            .items
            .push((Item::Artwork(self.artwork.clone()), matrix));
        // A label that would cover an earlier one waits until the zoom makes room.
        let mut taken = Vec::<Rect>::new();
        for (label, at, color) in &self.labels {
            let Some(position) = project(matrix, *at) else {
                continue;
            };
            let mut corner = position + Vec2::new(5.0, -8.0);
            if position.x < size.x {
                corner.x = corner.x.min(size.x - width_of(label) - 2.0);
            }
            let corner = corner.round();
            let room =
                label.bounds() + curvetext::kurbo::Vec2::new(corner.x.into(), corner.y.into());
            if !taken.iter().any(|other| other.overlaps(room)) {
                taken.push(room.inflate(14.0, 6.0));
                picture.add_text(label, corner, *color);
            }
        }
        let (places, height_px) = self.legend_places(size.x);
        let strip = Mat4::from_scale(Vec3::new(size.x, height_px, 1.0));
        picture
            .items
            .push((Item::Artwork(self.backing.clone()), strip));
        let bullet = curvetext::default_font();
        let bullet = GlyphBlock::from_runs(vec![GlyphRun::new(
            bullet.clone(),
            40.0,
            bullet
                .glyph_for('•')
                .map(|id| Glyph::new(id, 0.0, 23.0))
                .into_iter()
                .collect(),
        )]);
        for (row, ((words, color), corner)) in self.legend.iter().zip(places).enumerate() {
            picture.add_text(&bullet, corner, *color);
            picture.add_text(
                words,
                corner + Vec2::X * if row == 0 { 2.0 } else { 17.0 },
                self.theme.ink,
            );
        }
        picture
    }
}

/// Where a point of the plane is in the picture, unless it is behind the eye.
pub fn project(matrix: Mat4, point: Point) -> Option<Vec2> {
    let seen = matrix.as_dmat4() * curvetext::glam::DVec4::new(point.x, point.y, 0.0, 1.0);
    (seen.w > 0.0).then(|| (seen.truncate().truncate() / seen.w).as_vec2())
}
