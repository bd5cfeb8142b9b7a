//! A font's colour glyphs: their paints, palettes and images.

use skrifa::raw::TableProvider;
use skrifa::raw::tables::colr::Colr;

use crate::bitmap::decode;
use crate::parse::colr;
use crate::{Bitmap, Color, ColorPaint, Font, GlyphError, GlyphFormat, GlyphId};

impl Font {
    /// Where a glyph's picture is stored.
    pub fn glyph_format(&self, glyph: GlyphId) -> GlyphFormat {
        let (tables, id) = (&self.reader().tables, glyph.0.into());
        let has_layers =
            |colr: Colr<'_>| colr.v1_base_glyph(id).is_some() || colr.v0_base_glyph(id).is_some();
        if tables.colr().is_ok_and(has_layers) {
            GlyphFormat::Layers
        } else if self.reader().image(glyph, u16::MAX).is_some() {
            GlyphFormat::Bitmap
        } else if tables.svg().is_ok_and(|svg| svg.glyph_data(id).is_some()) {
            GlyphFormat::Svg
        } else {
            GlyphFormat::Outline
        }
    }

    /// A glyph's paint at this position, if it has one: from `COLR`, or with the feature `svg` from
    /// `SVG `.
    ///
    /// # Errors
    /// The paint is damaged or over a limit.
    pub fn color_paint(&self, glyph: GlyphId) -> Result<Option<ColorPaint>, GlyphError> {
        let (tables, units_per_em) = (&self.reader().tables, self.units_per_em());
        #[cfg(feature = "svg")]
        if let Some(document) = tables
            .svg()
            .ok()
            .and_then(|svg| svg.glyph_data(glyph.0.into()))
            && self.glyph_format(glyph) == GlyphFormat::Svg
        {
            let paint =
                crate::parse::svg::read_paint(document, &self.0.face.svg, units_per_em, glyph);
            return paint.map(Some).map_err(|fault| fault.in_glyph(glyph));
        }
        let Ok(colr) = tables.colr() else {
            return Ok(None);
        };
        colr::read_paint(colr, self.coords(), units_per_em, glyph)
            .map_err(|fault| fault.in_glyph(glyph))
    }

    /// Whether a glyph is drawn in colours of its own.
    pub fn is_color_glyph(&self, glyph: GlyphId) -> bool {
        self.has_color_glyphs()
            && match self.glyph_format(glyph) {
                GlyphFormat::Outline => false,
                GlyphFormat::Svg => cfg!(feature = "svg"),
                GlyphFormat::Layers | GlyphFormat::Bitmap => true,
            }
    }

    /// How many colour palettes the font has.
    pub fn palette_count(&self) -> usize {
        self.reader()
            .tables
            .cpal()
            .map_or(0, |cpal| cpal.color_record_indices().len())
    }

    /// The colours of a palette, or `None` if there is no such palette.
    pub fn palette(&self, index: usize) -> Option<Vec<Color>> {
        let cpal = self.reader().tables.cpal().ok()?;
        let first = usize::from(cpal.color_record_indices().get(index)?.get());
        let records = cpal
            .color_records_array()?
            .ok()?
            .iter()
            .skip(first)
            .take(cpal.num_palette_entries().into());
        Some(
            records
                .map(|color| Color::rgba8(color.red, color.green, color.blue, color.alpha))
                .collect(),
        )
    }

    /// Decodes a glyph's image from the smallest strike of at least `pixels_per_em`, or else from
    /// the largest. `None` if the glyph has no image.
    ///
    /// # Errors
    /// The image is damaged, too large or in a format that is not read.
    pub fn bitmap(&self, glyph: GlyphId, pixels_per_em: u16) -> Result<Option<Bitmap>, GlyphError> {
        let image = self.reader().image(glyph, pixels_per_em);
        image
            .map(|image| decode(&image).map_err(|fault| fault.in_glyph(glyph)))
            .transpose()
    }
}
