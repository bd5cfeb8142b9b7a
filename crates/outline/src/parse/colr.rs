//! Reads the `COLR` and `CPAL` tables.
//!
//! The parsers at hand walk a paint graph with no bound on the work, so the walk is done here.

use std::f64::consts::PI;

use kurbo::{Affine, Point, Rect, Vec2};
use skrifa::instance::NormalizedCoord;
use skrifa::raw::tables::colr::Colr;
use skrifa::raw::tables::variations::DeltaSetIndex;
use skrifa::raw::types::Uint24;
use skrifa::raw::{FontData, ReadError, TableProvider};

use crate::error::Fault;
use crate::limits::{MAX_PAINT_DEPTH, MAX_PAINTS};
use crate::{
    Color, ColorPaint, CompositeMode, Extend, Font, GlyphError, GlyphFormat, GlyphId,
    GradientShape, PaletteColor,
};

/// One in the 2.14 format of alphas, scales and angles.
const ONE: f64 = 16_384.0;

impl From<ReadError> for Fault {
    fn from(error: ReadError) -> Self {
        Self::Damaged(format!("its colour data cannot be read: {error}"))
    }
}

fn no_layer() -> Fault {
    Fault::damaged("one of its colour layers is missing")
}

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

    /// A glyph's `COLR` paint at this position, if it has one.
    pub fn color_paint(&self, glyph: GlyphId) -> Result<Option<ColorPaint>, GlyphError> {
        let Ok(colr) = self.reader().tables.colr() else {
            return Ok(None);
        };
        let em = f64::from(self.units_per_em());
        let mut walk = Walk {
            colr,
            coords: self.coords(),
            em,
            work: 0,
            path: Vec::new(),
        };
        walk.root(glyph).map_err(|fault| fault.in_glyph(glyph))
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
}

struct Walk<'a> {
    colr: Colr<'a>,
    coords: &'a [NormalizedCoord],
    /// Font units per em.
    em: f64,
    /// Paints and stops read so far.
    work: usize,
    /// The address of each paint from the root to here.
    path: Vec<*const u8>,
}

impl<'a> Walk<'a> {
    fn root(&mut self, glyph: GlyphId) -> Result<Option<ColorPaint>, Fault> {
        if self.colr.v1_base_glyph(glyph.0.into()).is_some() {
            return self.base_glyph(glyph, Affine::IDENTITY).map(Some);
        }
        let Some(range) = self.colr.v0_base_glyph(glyph.0.into()) else {
            return Ok(None);
        };
        self.spend(2 * range.len())?;
        let layer = |index| {
            let (id, entry) = self.colr.v0_layer(index).ok_or_else(no_layer)?;
            let fill = ColorPaint::Solid(color(entry, ONE));
            Ok(ColorPaint::Glyph(
                GlyphId(id.to_u32()),
                Affine::IDENTITY,
                Box::new(fill),
            ))
        };
        Ok(Some(ColorPaint::Layers(
            range.map(layer).collect::<Result<_, Fault>>()?,
        )))
    }

    fn spend(&mut self, work: usize) -> Result<(), Fault> {
        self.work += work;
        Fault::check(self.work, MAX_PAINTS, "paints and colour stops")
    }

    fn base_glyph(&mut self, glyph: GlyphId, transform: Affine) -> Result<ColorPaint, Fault> {
        let Some((paint, _)) = self.colr.v1_base_glyph(glyph.0.into()) else {
            return Err(Fault::damaged(format!(
                "it refers to glyph {glyph}, which has no colour paint"
            )));
        };
        let paint = self.paint(paint.offset_data(), transform)?;
        let Some(clip) = self.colr.v1_clip_box(glyph.0.into()) else {
            return Ok(paint);
        };
        let [x0, y0, x1, y1] = self
            .fields(clip.offset_data(), 1, clip.format() == 2)?
            .map(|units| units / self.em);
        Ok(ColorPaint::ClipBox(
            Rect::new(x0, y0, x1, y1),
            transform,
            Box::new(paint),
        ))
    }

    /// What variation adds to the `field`th value of a table whose first delta is `base`.
    fn delta(&self, base: u32, field: usize) -> f64 {
        let lookup = || {
            let index = base
                .checked_add(u32::try_from(field).ok()?)
                .filter(|_| base != u32::MAX)?;
            let index = match self.colr.var_index_map() {
                Some(map) => map.ok()?.get(index).ok()?,
                None => DeltaSetIndex {
                    outer: u16::try_from(index >> 16).ok()?,
                    inner: u16::try_from(index & 0xFFFF).ok()?,
                },
            };
            self.colr
                .item_variation_store()?
                .ok()?
                .compute_delta(index, self.coords)
        };
        if self.coords.is_empty() {
            0.0
        } else {
            lookup().map_or(0.0, |delta| delta.to_f64())
        }
    }

    /// `N` signed 16-bit values from `at`, which the index of their deltas follows if they vary.
    fn fields<const N: usize>(
        &self,
        data: FontData<'_>,
        at: usize,
        varies: bool,
    ) -> Result<[f64; N], Fault> {
        let base = if varies {
            data.read_at(at + 2 * N)?
        } else {
            u32::MAX
        };
        let mut values = [0.0; N];
        for (i, value) in values.iter_mut().enumerate() {
            *value = f64::from(data.read_at::<i16>(at + 2 * i)?) + self.delta(base, i);
        }
        Ok(values)
    }

    fn paint(&mut self, data: FontData<'a>, transform: Affine) -> Result<ColorPaint, Fault> {
        if self.path.contains(&data.as_bytes().as_ptr()) {
            return Err(Fault::damaged("its colour paints form a cycle"));
        }
        self.spend(1)?;
        self.path.push(data.as_bytes().as_ptr());
        Fault::check(self.path.len(), MAX_PAINT_DEPTH, "nested paints")?;
        let paint = self.by_format(data, transform);
        self.path.pop();
        paint
    }

    /// An odd format from 3 to 31, but for 11, is the variable form of the one before it.
    fn by_format(&mut self, data: FontData<'a>, transform: Affine) -> Result<ColorPaint, Fault> {
        let format: u8 = data.read_at(0)?;
        Ok(match format {
            1 => {
                let first = data.read_at::<u32>(2)? as usize;
                let layers = (first..first + usize::from(data.read_at::<u8>(1)?)).map(|index| {
                    self.paint(
                        self.colr
                            .v1_layer(index)
                            .ok_or_else(no_layer)?
                            .0
                            .offset_data(),
                        transform,
                    )
                });
                ColorPaint::Layers(layers.collect::<Result<_, _>>()?)
            }
            2 | 3 => ColorPaint::Solid(color(
                data.read_at(1)?,
                self.fields::<1>(data, 3, format == 3)?[0],
            )),
            4..=9 => self.gradient(data, format, transform)?,
            10 => {
                let glyph = GlyphId(data.read_at::<u16>(4)?.into());
                ColorPaint::Glyph(
                    glyph,
                    transform,
                    Box::new(self.paint(child(data, 1)?, transform)?),
                )
            }
            11 => self.base_glyph(GlyphId(data.read_at::<u16>(1)?.into()), transform)?,
            12..=31 => self.paint(child(data, 1)?, transform * self.transform(data, format)?)?,
            32 => {
                let pair = [
                    self.paint(child(data, 1)?, transform)?,
                    self.paint(child(data, 5)?, transform)?,
                ];
                ColorPaint::Composite(CompositeMode::from_number(data.read_at(4)?), Box::new(pair))
            }
            _ => {
                return Err(Fault::damaged(format!(
                    "it has a colour paint of the unknown format {format}"
                )));
            }
        })
    }

    fn transform(&self, data: FontData<'_>, format: u8) -> Result<Affine, Fault> {
        /// One in the 16.16 format of matrices.
        const FIXED_ONE: f64 = 65_536.0;
        let varies = format % 2 == 1;
        let about = |linear: Affine, x: f64, y: f64| {
            let centre = Vec2::new(x, y) / self.em;
            linear.pre_translate(-centre).then_translate(centre)
        };
        let scale = |x: f64, y: f64| Affine::scale_non_uniform(x / ONE, y / ONE);
        let rotate = |angle: f64| Affine::rotate(angle / ONE * PI);
        let skew = |x: f64, y: f64| Affine::skew(-(x / ONE * PI).tan(), (y / ONE * PI).tan());
        match format & !1 {
            12 => {
                let matrix = child(data, 4)?;
                let base = if varies {
                    matrix.read_at(24)?
                } else {
                    u32::MAX
                };
                let mut values = [0.0; 6];
                for (i, value) in values.iter_mut().enumerate() {
                    let unit = if i < 4 {
                        FIXED_ONE
                    } else {
                        FIXED_ONE * self.em
                    };
                    *value =
                        (f64::from(matrix.read_at::<i32>(4 * i)?) + self.delta(base, i)) / unit;
                }
                Ok(Affine::new(values))
            }
            14 => self
                .fields(data, 4, varies)
                .map(|[x, y]| Affine::translate((x / self.em, y / self.em))),
            16 => self.fields(data, 4, varies).map(|[x, y]| scale(x, y)),
            18 => self
                .fields(data, 4, varies)
                .map(|[x, y, cx, cy]| about(scale(x, y), cx, cy)),
            20 => self.fields(data, 4, varies).map(|[s]| scale(s, s)),
            22 => self
                .fields(data, 4, varies)
                .map(|[s, cx, cy]| about(scale(s, s), cx, cy)),
            24 => self.fields(data, 4, varies).map(|[angle]| rotate(angle)),
            26 => self
                .fields(data, 4, varies)
                .map(|[angle, cx, cy]| about(rotate(angle), cx, cy)),
            28 => self.fields(data, 4, varies).map(|[x, y]| skew(x, y)),
            _ => self
                .fields(data, 4, varies)
                .map(|[x, y, cx, cy]| about(skew(x, y), cx, cy)),
        }
    }

    #[expect(
        clippy::cast_possible_truncation,
        reason = "a stop's position has 16 bits"
    )]
    fn gradient(
        &mut self,
        data: FontData<'_>,
        format: u8,
        transform: Affine,
    ) -> Result<ColorPaint, Fault> {
        let (varies, line) = (format % 2 == 1, child(data, 1)?);
        let count = usize::from(line.read_at::<u16>(1)?);
        self.spend(count)?;
        let stop = |i: usize| {
            let at = 3 + i * if varies { 10 } else { 6 };
            let base = if varies {
                line.read_at(at + 6)?
            } else {
                u32::MAX
            };
            let value = |offset, field| {
                line.read_at::<i16>(at + offset)
                    .map(|v| f64::from(v) + self.delta(base, field))
            };
            Ok((
                (value(0, 0)? / ONE) as f32,
                color(line.read_at(at + 2)?, value(4, 1)?),
            ))
        };
        let mut stops: Vec<_> = (0..count).map(stop).collect::<Result<_, Fault>>()?;
        stops.sort_by(|a, b| a.0.total_cmp(&b.0));
        let point = |x: f64, y: f64| Point::new(x / self.em, y / self.em);
        let shape = match format & !1 {
            4 => {
                let [x0, y0, x1, y1, x2, y2] = self.fields(data, 4, varies)?;
                // The colour is constant along p₀p₂, so the gradient runs square to that.
                let (start, across) = (point(x0, y0), (point(x2, y2) - point(x0, y0)).turn_90());
                let share = (point(x1, y1) - start).dot(across) / across.hypot2();
                if !share.is_normal() {
                    return Ok(ColorPaint::Layers(Vec::new()));
                }
                GradientShape::Linear(start, start + share * across)
            }
            6 => {
                let [x0, y0, r0, x1, y1, r1] = self.fields(data, 4, varies)?;
                // Radii are stored unsigned.
                let radius = |value: f64, at| {
                    data.read_at::<i16>(at)
                        .map(|raw| value + if raw < 0 { 65_536.0 } else { 0.0 })
                };
                let (r0, r1) = (radius(r0, 8)? / self.em, radius(r1, 14)? / self.em);
                GradientShape::Radial((point(x0, y0), r0), (point(x1, y1), r1))
            }
            _ => {
                let [x, y, from, to] = self.fields(data, 4, varies)?;
                GradientShape::Sweep(point(x, y), (from / ONE + 1.0) * PI, (to / ONE + 1.0) * PI)
            }
        };
        let extend = match line.read_at::<u8>(0)? {
            1 => Extend::Repeat,
            2 => Extend::Reflect,
            _ => Extend::Pad,
        };
        Ok(ColorPaint::Gradient {
            shape,
            stops,
            extend,
            transform,
        })
    }
}

/// The table that the 24-bit offset at `at` points to.
fn child(data: FontData<'_>, at: usize) -> Result<FontData<'_>, ReadError> {
    data.split_off(data.read_at::<Uint24>(at)?.to_u32() as usize)
        .ok_or(ReadError::OutOfBounds)
}

#[expect(clippy::cast_possible_truncation, reason = "an alpha has 16 bits")]
fn color(entry: u16, alpha: f64) -> PaletteColor {
    const FOREGROUND: u16 = 0xFFFF;
    PaletteColor {
        entry: (entry != FOREGROUND).then_some(entry),
        alpha: (alpha / ONE).clamp(0.0, 1.0) as f32,
    }
}
