//! Changed glyphs, old and new side by side and one over the other.

use anyhow::Result;
use curvetext::glam::{Mat4, Vec2, Vec3};
use curvetext::kurbo::{Affine, BezPath, Line, Shape};
use curvetext::{Color, Font, Glyph, GlyphBlock, GlyphId, GlyphRun, Layouter};

use super::picture::{Artwork, Item, Mark, Picture, Theme, moved};
use super::sheet::caption;
use crate::findings::compare::{Entry, GlyphChange};

const OLD: Color = Color::hex(0xe5484d);
const NEW: Color = Color::hex(0x2f81f7);

/// The fonts, and how their glyphs are drawn.
pub struct Contrast<'a> {
    pub fonts: [&'a Font; 2],
    pub theme: Theme,
    pub scale_factor: f32,
    /// The side of each of a row's three squares.
    pub cell_px: f32,
}

impl Contrast<'_> {
    const HEADING_PX: f32 = 44.0;

    /// A picture with a row for each entry that is a changed glyph.
    pub fn picture<'e>(
        &self,
        entries: impl IntoIterator<Item = &'e Entry>,
        layouter: &mut Layouter,
    ) -> Result<Picture> {
        let mut picture = Picture::new(
            "Changed glyphs".to_owned(),
            Vec2::new(3.0 * self.cell_px, 0.0),
            self.theme,
        );
        for (entry, change) in entries
            .into_iter()
            .filter_map(|entry| Some((entry, entry.glyph.as_ref()?)))
        {
            let top = picture.size.y;
            picture.add_text(
                &caption(layouter, self.fonts[1], &entry.message, 13.0)?,
                Vec2::new(8.0, top + 4.0),
                self.theme.ink,
            );
            for (column, name) in [(0.0, "old"), (1.0, "new"), (2.0, "old in red, new in blue")] {
                picture.add_text(
                    &caption(layouter, self.fonts[1], name, 11.0)?,
                    Vec2::new(8.0 + column * self.cell_px, top + 24.0),
                    self.theme.faint,
                );
            }
            self.add_row(&mut picture, change, top + Self::HEADING_PX)?;
            picture.size.y += Self::HEADING_PX + self.cell_px;
        }
        picture.size.y = picture.size.y.max(1.0);
        Ok(picture)
    }

    fn add_row(&self, picture: &mut Picture, change: &GlyphChange, top: f32) -> Result<()> {
        const EM_PX: f32 = 1000.0;
        let to_plane = Affine::scale_non_uniform(EM_PX.into(), (-EM_PX).into());
        let (mut marks, mut blocks, mut bounds) = (
            Vec::new(),
            Vec::new(),
            curvetext::kurbo::Rect::new(0.0, -900.0, 200.0, 250.0),
        );
        for (font, glyph, color) in [
            (self.fonts[0], change.old_glyph, OLD),
            (self.fonts[1], change.new_glyph, NEW),
        ] {
            let (font, glyph) = (
                font.with_variations(change.position.iter().map(|(tag, value)| (tag, *value)))?,
                GlyphId(glyph),
            );
            let path = to_plane * font.outline(glyph)?.to_path_em();
            let advance = f64::from(font.advance_em(glyph).unwrap_or(0.0) * EM_PX);
            let end: BezPath = Line::new((advance, -900.0), (advance, 250.0)).to_path(0.0);
            bounds = bounds.union(path.control_box()).union(end.control_box());
            marks.push(Mark {
                path: path.clone(),
                color: color.with_alpha(0.3),
                widths: Vec::new(),
            });
            marks.extend([path, end].map(|path| Mark {
                path,
                color,
                widths: vec![1.2],
            }));
            blocks.push(GlyphBlock::from_runs(vec![GlyphRun::new(
                font,
                EM_PX,
                vec![Glyph::new(glyph, 0.0, 0.0)],
            )]));
        }
        marks.retain(|mark| !mark.path.is_empty());
        let [middle, extent] = [bounds.center().to_vec2(), bounds.size().to_vec2()]
            .map(|v| curvetext::glam::DVec2::new(v.x, v.y).as_vec2());
        let fitted = Mat4::from_scale(Vec3::splat(0.9 * self.cell_px / extent.max_element()))
            * moved(-middle);
        let in_cell = |column: u8| {
            moved(Vec2::new(
                (f32::from(column) + 0.5) * self.cell_px,
                top + 0.5 * self.cell_px,
            )) * fitted
        };
        for (column, block) in (0..).zip(blocks) {
            picture
                .items
                .push((Item::Glyphs(block, self.theme.ink), in_cell(column)));
        }
        picture.items.push((
            Item::Artwork(Artwork::new(marks, self.scale_factor)?),
            in_cell(2),
        ));
        Ok(())
    }
}
