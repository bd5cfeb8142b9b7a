//! Chooses the parser for each glyph. Only this module and `charmap` call ttf-parser.
//!
//! ttf-parser reads nearly every glyph. skrifa reads those that ttf-parser refuses, and those that
//! it is known to get wrong without saying so, which `truetype` and `cff` detect beforehand.

use std::sync::OnceLock;

use skrifa::instance::{NormalizedCoord, Size};
use skrifa::outline::pen::PathStyle;
use skrifa::outline::{
    DrawSettings, Engine, HintingInstance, HintingOptions, OutlineGlyphCollection,
    OutlineGlyphFormat, Target,
};
use skrifa::raw::TableProvider;
use skrifa::raw::ps::charstring::NullSink;
use skrifa::{FontRef, Tag};
use ttf_parser::{CFFError, Face, NormalizedCoordinate, RawFaceTables};

use crate::bitmap::Image;
use crate::error::Fault;
use crate::parse::cff::Charstrings;
use crate::parse::charmap::Charmap;
use crate::parse::ebdt::Strikes;
use crate::parse::pen::Pen;
use crate::parse::truetype::{self, Structure};
use crate::parse::{container, gvar, sbix};
use crate::{Contour, FontError, GlyphId, Outline};

/// ttf-parser insists on these two tables, and does not know the upper-case ones that replace them in
/// a font with cubic outlines. skrifa reads all of such a font.
const BLANK_HHEA: [u8; 36] = [0; 36];
const BLANK_MAXP: [u8; 6] = [0, 0, 0x50, 0, 0, 1];

pub(crate) struct Reader<'a> {
    glyph_count: u32,
    pub(crate) tables: FontRef<'a>,
    face: Face<'a>,
    /// `None` for a font of bitmaps alone.
    format: Option<OutlineGlyphFormat>,
    charstrings: Option<Result<Charstrings<'a>, String>>,
    /// The glyphs of a font that has monochrome bitmaps and no outlines.
    pub(crate) strikes: Option<Strikes<'a>>,
    pub(crate) charmap: Charmap<'a>,
    /// Runs the instructions of a font whose strokes only they put in place, such as MingLiU.
    assembler: OnceLock<Option<Result<HintingInstance, String>>>,
}

impl<'a> Reader<'a> {
    pub(crate) fn new(bytes: &'a [u8], index: u32) -> Result<Self, FontError> {
        let tables = container::directory(bytes, index)?;
        let table = |tag| tables.table_data(Tag::new(tag)).map(|data| data.as_bytes());
        // ttf-parser gets only the tables that it is used for, so that damage in others is harmless.
        let raw = RawFaceTables {
            head: table(b"head").unwrap_or_default(),
            hhea: table(b"hhea")
                .or(table(b"HHEA").map(|_| &BLANK_HHEA[..]))
                .unwrap_or_default(),
            maxp: table(b"maxp")
                .or(table(b"MAXP").map(|_| &BLANK_MAXP[..]))
                .unwrap_or_default(),
            hmtx: table(b"hmtx"),
            glyf: table(b"glyf"),
            loca: table(b"loca"),
            cff: table(b"CFF "),
            cff2: table(b"CFF2"),
            fvar: table(b"fvar"),
            gvar: table(b"gvar"),
            cbdt: table(b"CBDT"),
            cblc: table(b"CBLC"),
            ..RawFaceTables::default()
        };
        let face = guarded(|| Face::from_raw_tables(raw))
            .ok_or_else(|| FontError::Damaged("a table's offsets overflow".into()))?;
        let face = face.map_err(|error| FontError::Damaged(error.to_string()))?;
        let has = |tag| tables.table_data(Tag::new(tag)).is_some();
        let postscript = if has(b"CFF2") {
            Some(OutlineGlyphFormat::Cff2)
        } else {
            has(b"CFF ").then_some(OutlineGlyphFormat::Cff)
        };
        let truetype = (has(b"glyf") || has(b"GLYF")).then_some(OutlineGlyphFormat::Glyf);
        // A font with both kinds of outline says in its signature which it means.
        let format = match &tables.table_directory().sfnt_version().to_be_bytes() {
            b"OTTO" => postscript.or(truetype),
            _ => truetype.or(postscript),
        };
        // A bitmap font may have a `glyf` table of next to nothing, for systems that demand one.
        let glyf_bytes = table(b"GLYF").or(table(b"glyf")).map_or(0, <[u8]>::len);
        let strikes = Strikes::new(&tables)
            .filter(|_| postscript.is_none() && glyf_bytes < face.number_of_glyphs().into());
        if format.is_none() && strikes.is_none() && !has(b"CBDT") && !has(b"sbix") {
            return Err(FontError::Damaged(
                "it has neither outlines nor bitmaps".into(),
            ));
        }
        let charstrings =
            (format.is_some() && format == postscript).then(|| Charstrings::new(&tables));
        let charmap = Charmap::new(table(b"cmap").unwrap_or_default());
        let extended_count = tables
            .maxp_extended()
            .map(|maxp| maxp.num_glyphs().to_u32());
        Ok(Self {
            glyph_count: extended_count.map_or(face.number_of_glyphs().into(), |count| {
                count.min(u16::MAX.into())
            }),
            tables,
            face,
            format,
            charstrings,
            strikes,
            charmap,
            assembler: OnceLock::new(),
        })
    }

    pub(crate) fn glyph_count(&self) -> u32 {
        self.glyph_count
    }

    pub(crate) fn units_per_em(&self) -> u16 {
        self.face.units_per_em()
    }

    /// The image of the smallest strike of at least `pixels_per_em` that has the glyph, or else of
    /// the largest.
    pub(crate) fn image(&self, glyph: GlyphId, pixels_per_em: u16) -> Option<Image<'_>> {
        let id = ttf_parser::GlyphId(glyph.0.try_into().ok()?);
        let cbdt = || {
            let image = self.face.tables().cbdt?.get(id, pixels_per_em)?;
            (image.format == ttf_parser::RasterImageFormat::PNG).then(|| Image {
                data: image.data,
                format: *b"png ",
                is_mirrored: false,
                corner: [image.x, image.y].map(f64::from),
                pixels_per_em: image.pixels_per_em,
            })
        };
        guarded(|| sbix::image(&self.tables, glyph.0.into(), pixels_per_em).or_else(cbdt))?
    }

    /// `strike_px` chooses among a bitmap font's strikes.
    pub(crate) fn outline(
        &self,
        glyph: u16,
        coords: &[NormalizedCoord],
        strike_px: Option<f32>,
    ) -> Result<Outline, Fault> {
        let mut outline = Outline {
            contours: Vec::new(),
            components: Vec::new(),
            units_per_em: self.units_per_em(),
        };
        let is_variable_composite = || self.tables.varc().ok()?.coverage().ok()?.get(glyph);
        if let Some(strikes) = &self.strikes {
            outline.contours = strikes.contours(glyph.into(), strike_px, self.units_per_em())?;
        } else if is_variable_composite().is_some() {
            let pen = self.with_skrifa(Some(OutlineGlyphFormat::Varc), glyph, coords)?;
            outline.contours = pen.finish()?;
        } else if let Some(charstrings) = &self.charstrings {
            let charstrings = charstrings.as_ref().map_err(Fault::damaged)?;
            outline.contours = self.postscript(charstrings, glyph, coords)?.finish()?;
            if let Some(matrix) = charstrings.matrix(glyph, self.units_per_em()) {
                for point in outline
                    .contours
                    .iter_mut()
                    .flat_map(|contour| &mut contour.points)
                {
                    point.position = matrix * point.position;
                }
            }
        } else if self.tables.table_data(Tag::new(b"GLYF")).is_some() {
            outline.contours = self.cubic(glyph, coords)?;
        } else if self.format.is_some() {
            let structure = Structure::read(&self.tables, glyph)?;
            // Older fonts sometimes set the flag of a cubic point by mistake, and then make no cubic.
            let cubic = (structure.has_cubics && !structure.has_padded_blank)
                .then(|| self.cubic(glyph, coords));
            if let Some(Ok(contours)) = cubic {
                outline.contours = contours;
            } else if let Some(assembler) = self.assembler() {
                outline.contours = self.assembled(assembler, glyph)?;
            } else if !structure.is_blank() {
                let first = self.truetype(&structure, glyph, coords);
                outline.contours = match first.and_then(|pen| structure.label(pen)) {
                    Some(contours) => contours,
                    None if structure.has_padded_blank => {
                        return Err(Fault::damaged("a component has data but no points"));
                    }
                    None => {
                        if !coords.is_empty() {
                            gvar::check(&self.tables, structure.glyphs())?;
                        }
                        structure
                            .label(self.with_skrifa(self.format, glyph, coords)?)
                            .ok_or_else(|| Fault::damaged("its points do not match its contours"))?
                    }
                };
            }
            outline.components = structure.components;
        }
        let mut points = outline.contours.iter().flat_map(|contour| &contour.points);
        if points.any(|point| !point.position.is_finite()) {
            return Err(Fault::damaged("a coordinate is not finite"));
        }
        Ok(outline)
    }

    /// `None` for a font whose glyphs are whole without its instructions, as nearly all are.
    pub(crate) fn assembler(&self) -> Option<&Result<HintingInstance, String>> {
        let prepare = || {
            let outlines = OutlineGlyphCollection::new(&self.tables);
            if !outlines.require_interpreter() {
                return None;
            }
            // With one pixel for each font unit, rounding to pixels loses nothing.
            let size = Size::new(self.units_per_em().into());
            let options = HintingOptions {
                engine: Engine::Interpreter,
                target: Target::Mono,
            };
            let instance = HintingInstance::new(&outlines, size, &[][..], options);
            Some(instance.map_err(|error| format!("the font's instructions fail ({error})")))
        };
        self.assembler.get_or_init(prepare).as_ref()
    }

    fn assembled(
        &self,
        assembler: &Result<HintingInstance, String>,
        glyph: u16,
    ) -> Result<Vec<Contour>, Fault> {
        let assembler = assembler.as_ref().map_err(Fault::damaged)?;
        let outline = OutlineGlyphCollection::new(&self.tables)
            .get(glyph.into())
            .ok_or_else(|| Fault::damaged("its outline cannot be found"))?;
        let mut pen = Pen::default();
        outline
            .draw(DrawSettings::hinted(assembler, false), &mut pen)
            .map_err(Fault::damaged)?;
        let mut contours = pen.finish()?;
        contours.iter_mut().for_each(truetype::mark_implied);
        Ok(contours)
    }

    fn cubic(&self, glyph: u16, coords: &[NormalizedCoord]) -> Result<Vec<Contour>, Fault> {
        let mut contours = self.with_skrifa(self.format, glyph, coords)?.finish()?;
        contours.iter_mut().for_each(truetype::mark_implied);
        Ok(contours)
    }

    fn truetype(
        &self,
        structure: &Structure,
        glyph: u16,
        coords: &[NormalizedCoord],
    ) -> Option<Pen> {
        if structure.needs_skrifa(!coords.is_empty()) {
            return None;
        }
        let (tables, id) = (self.face.tables(), ttf_parser::GlyphId(glyph));
        let mut pen = Pen::default();
        // The left phantom point is the glyph's origin, and ttf-parser leaves it where it is.
        let metrics = ttf_parser::GlyphId(structure.metrics_glyph);
        let bearing = tables.hmtx.and_then(|hmtx| hmtx.side_bearing(metrics));
        let mut origin_x = bearing.map_or(0.0, |lsb| f64::from(structure.x_min) - f64::from(lsb));
        if coords.is_empty() || self.tables.table_data(gvar::TAG).is_none() {
            tables.glyf?.outline(id, &mut pen)?;
        } else {
            tables
                .gvar?
                .outline(tables.glyf?, &convert(coords), id, &mut pen)?;
            let (glyf, loca) = (self.tables.glyf().ok()?, self.tables.loca(None).ok()?);
            let deltas =
                self.tables
                    .gvar()
                    .ok()?
                    .phantom_point_deltas(&glyf, &loca, coords, glyph.into());
            origin_x += deltas.map_or(0.0, |deltas| deltas[0].x.to_f64());
        }
        for point in pen
            .contours
            .iter_mut()
            .flat_map(|contour| &mut contour.points)
        {
            point.position.x -= origin_x;
        }
        Some(pen)
    }

    fn postscript(
        &self,
        font: &Charstrings<'_>,
        glyph: u16,
        coords: &[NormalizedCoord],
    ) -> Result<Pen, Fault> {
        let needs_skrifa = font.run(glyph, coords, &mut NullSink)?;
        let (tables, id) = (self.face.tables(), ttf_parser::GlyphId(glyph));
        let mut pen = Pen::default();
        let drawn = match self.format {
            _ if needs_skrifa => None,
            Some(OutlineGlyphFormat::Cff2) => {
                let mut coords = convert(coords);
                coords.resize(
                    self.face.variation_axes().len().into(),
                    NormalizedCoordinate::default(),
                );
                tables
                    .cff2
                    .map(|table| table.outline(&coords, id, &mut pen))
            }
            _ => tables.cff.map(|table| table.outline(id, &mut pen)),
        };
        if !matches!(drawn, Some(Ok(_) | Err(CFFError::ZeroBBox))) {
            pen = Pen::default();
            font.run(glyph, coords, &mut pen)?;
        }
        Ok(pen)
    }

    fn with_skrifa(
        &self,
        format: Option<OutlineGlyphFormat>,
        glyph: u16,
        coords: &[NormalizedCoord],
    ) -> Result<Pen, Fault> {
        let outlines =
            format.and_then(|format| OutlineGlyphCollection::with_format(&self.tables, format));
        let outline = outlines.and_then(|outlines| outlines.get(glyph.into()));
        let outline = outline.ok_or_else(|| Fault::damaged("its outline cannot be found"))?;
        let mut pen = Pen::default();
        // This style starts contours where ttf-parser does, and keeps fractions of a unit.
        let settings =
            DrawSettings::unhinted(Size::unscaled(), coords).with_path_style(PathStyle::HarfBuzz);
        outline.draw(settings, &mut pen).map_err(Fault::damaged)?;
        Ok(pen)
    }
}

/// Runs a parser. With overflow checks on, as in a debug build, they panic at some damaged data.
pub(crate) fn guarded<T>(parse: impl FnOnce() -> T) -> Option<T> {
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(parse)).ok()
}

fn convert(coords: &[NormalizedCoord]) -> Vec<NormalizedCoordinate> {
    coords.iter().map(|coord| coord.to_bits().into()).collect()
}
