//! Light hinting, which fits a glyph's stems and heights to rows of pixels.

use kurbo::BezPath;
use skrifa::MetadataProvider;
use skrifa::instance::Size;
use skrifa::outline::DrawSettings;

use crate::parse::pen::Pen;
use crate::parse::reader::guarded;
use crate::{Font, GlyphError, GlyphId, Outline};

impl Font {
    /// A glyph's outline in ems, with y up, fitted to whole rows of pixels at `size_px` pixels per em.
    /// Nothing moves sideways. A glyph that cannot be hinted comes back as it is.
    ///
    /// # Errors
    /// As for [`outline`](Self::outline).
    pub fn hinted_path_em(&self, glyph: GlyphId, size_px: f32) -> Result<BezPath, GlyphError> {
        // Reading it plainly first holds the glyph to the limits on work.
        let plain = self.outline(glyph)?;
        let hint = || {
            let outlines = self.reader().tables.outline_glyphs();
            let gsub = self.reader().tables.table_data(skrifa::Tag::new(b"GSUB"));
            let hinter = self.0.face.hinters.get(
                &outlines,
                gsub.map_or(&[], |table| table.as_bytes()),
                Size::new(size_px),
                self.coords(),
            )?;
            let mut pen = Pen::default();
            outlines
                .get(glyph.0.into())?
                .draw(DrawSettings::hinted(&hinter, false), &mut pen)
                .ok()?;
            let in_pixels = Outline {
                contours: pen.finish().ok()?,
                components: Vec::new(),
                units_per_em: 1,
            };
            Some(kurbo::Affine::scale(f64::from(size_px).recip()) * in_pixels.to_path_em())
        };
        let reader = self.reader();
        let may_hint = (1.0..=1000.0).contains(&size_px)
            && reader.strikes.is_none()
            && reader.assembler().is_none();
        let hinted = may_hint.then(|| guarded(hint)).flatten().flatten();
        Ok(hinted
            .filter(BezPath::is_finite)
            .unwrap_or_else(|| plain.to_path_em()))
    }
}
