//! Reads a glyph's paint from the `COLR` table.
//!
//! skrifa decodes each record. Its own walk of the paint graph has no bound on the work, so the
//! walk is done here.

use std::f64::consts::PI;

use kurbo::{Affine, Point, Rect, Vec2};
use skrifa::instance::NormalizedCoord;
use skrifa::raw::ReadError;
use skrifa::raw::tables::colr::{self, ClipBox, ColorLine, Colr, Paint, VarColorLine};
use skrifa::raw::tables::variations::DeltaSetIndex;
use skrifa::raw::types::{F2Dot14, FWord, Fixed, UfWord};

use crate::error::Fault;
use crate::limits::{MAX_PAINT_DEPTH, MAX_PAINTS};
use crate::{ColorPaint, CompositeMode, Extend, GlyphId, GradientShape, PaletteColor};

/// One in the 16.16 format of matrices.
const FIXED_ONE: f64 = 65_536.0;

/// The first delta's index in a record that does not vary.
const NO_DELTAS: u32 = u32::MAX;

/// One in the 2.14 format of alphas, scales and angles.
const ONE: f64 = 16_384.0;

impl From<ReadError> for Fault {
    fn from(error: ReadError) -> Self {
        Self::Damaged(match error {
            ReadError::InvalidFormat(format) => {
                format!("it has a colour paint of the unknown format {format}")
            }
            _ => format!("its colour data cannot be read: {error}"),
        })
    }
}

fn no_layer() -> Fault {
    Fault::damaged("one of its colour layers is missing")
}

/// A glyph's paint at a variation position, if it has one.
pub(crate) fn read_paint(
    colr: Colr<'_>,
    coords: &[NormalizedCoord],
    units_per_em: u16,
    glyph: GlyphId,
) -> Result<Option<ColorPaint>, Fault> {
    Walk {
        colr,
        coords,
        em: units_per_em.into(),
        work: 0,
        path: Vec::new(),
    }
    .root(glyph)
}

/// The named fields of a record, in their stored units. With `var`, the record is a variable one,
/// and each field gets its delta; the fields must then be named in the order of their deltas.
macro_rules! fields {
    ($walk:ident, var $record:ident: $($field:ident),+) => {
        $walk.varied([$(stored($record.$field())),+], $record.var_index_base())
    };
    ($walk:ident, $record:ident: $($field:ident),+) => {
        [$(stored($record.$field())),+]
    };
}

/// A number as the table stores it: an integer, or the integer bits of a fixed-point value.
trait Stored {
    fn to_integer(self) -> i32;
}

impl Stored for FWord {
    fn to_integer(self) -> i32 {
        self.to_i16().into()
    }
}

impl Stored for UfWord {
    fn to_integer(self) -> i32 {
        self.to_u16().into()
    }
}

impl Stored for F2Dot14 {
    fn to_integer(self) -> i32 {
        self.to_bits().into()
    }
}

impl Stored for Fixed {
    fn to_integer(self) -> i32 {
        self.to_bits()
    }
}

fn stored(value: impl Stored) -> f64 {
    value.to_integer().into()
}

/// A gradient's stops in order, and what lies beyond them.
type Ramp = (Vec<(f32, PaletteColor)>, Extend);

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
        let paint = self.paint(paint, transform)?;
        let Some(clip) = self.colr.v1_clip_box(glyph.0.into()) else {
            return Ok(paint);
        };
        let sides = match clip {
            ClipBox::Format1(clip) => fields!(self, clip: x_min, y_min, x_max, y_max),
            ClipBox::Format2(clip) => fields!(self, var clip: x_min, y_min, x_max, y_max),
        };
        let [x0, y0, x1, y1] = sides.map(|units| units / self.em);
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
                .filter(|_| base != NO_DELTAS)?;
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

    /// Adds to each value its delta, from the one at `base` on.
    fn varied<const N: usize>(&self, values: [f64; N], base: u32) -> [f64; N] {
        std::array::from_fn(|field| values[field] + self.delta(base, field))
    }

    fn paint(&mut self, paint: Paint<'a>, transform: Affine) -> Result<ColorPaint, Fault> {
        let address = paint.offset_data().as_bytes().as_ptr();
        if self.path.contains(&address) {
            return Err(Fault::damaged("its colour paints form a cycle"));
        }
        self.spend(1)?;
        self.path.push(address);
        Fault::check(self.path.len(), MAX_PAINT_DEPTH, "nested paints")?;
        let paint = self.convert(paint, transform);
        self.path.pop();
        paint
    }

    fn convert(&mut self, paint: Paint<'a>, transform: Affine) -> Result<ColorPaint, Fault> {
        let em = self.em;
        let solid = |entry, [alpha]: [f64; 1]| ColorPaint::Solid(color(entry, alpha));
        let gradient = |(stops, extend): Ramp, shape: Option<GradientShape>| match shape {
            Some(shape) => ColorPaint::Gradient {
                shape,
                stops,
                extend,
                transform,
            },
            None => ColorPaint::Layers(Vec::new()),
        };
        Ok(match paint {
            Paint::ColrLayers(p) => {
                let first = p.first_layer_index() as usize;
                let layers = (first..first + usize::from(p.num_layers())).map(|index| {
                    self.paint(self.colr.v1_layer(index).ok_or_else(no_layer)?.0, transform)
                });
                ColorPaint::Layers(layers.collect::<Result<_, _>>()?)
            }
            Paint::Solid(p) => solid(p.palette_index(), fields!(self, p: alpha)),
            Paint::VarSolid(p) => solid(p.palette_index(), fields!(self, var p: alpha)),
            Paint::LinearGradient(p) => gradient(
                self.ramp(&p.color_line()?)?,
                linear(fields!(self, p: x0, y0, x1, y1, x2, y2), em),
            ),
            Paint::VarLinearGradient(p) => gradient(
                self.var_ramp(&p.color_line()?)?,
                linear(fields!(self, var p: x0, y0, x1, y1, x2, y2), em),
            ),
            Paint::RadialGradient(p) => gradient(
                self.ramp(&p.color_line()?)?,
                Some(radial(
                    fields!(self, p: x0, y0, radius0, x1, y1, radius1),
                    em,
                )),
            ),
            Paint::VarRadialGradient(p) => gradient(
                self.var_ramp(&p.color_line()?)?,
                Some(radial(
                    fields!(self, var p: x0, y0, radius0, x1, y1, radius1),
                    em,
                )),
            ),
            Paint::SweepGradient(p) => gradient(
                self.ramp(&p.color_line()?)?,
                Some(sweep(
                    fields!(self, p: center_x, center_y, start_angle, end_angle),
                    em,
                )),
            ),
            Paint::VarSweepGradient(p) => gradient(
                self.var_ramp(&p.color_line()?)?,
                Some(sweep(
                    fields!(self, var p: center_x, center_y, start_angle, end_angle),
                    em,
                )),
            ),

            Paint::Glyph(p) => self.clipped(p.glyph_id().to_u32(), p.paint()?, transform)?,
            Paint::Glyph2(p) => self.clipped(p.glyph_id().to_u32(), p.paint()?, transform)?,
            Paint::ColrGlyph(p) => self.base_glyph(GlyphId(p.glyph_id().to_u32()), transform)?,
            Paint::Composite(p) => {
                let pair = [
                    self.paint(p.source_paint()?, transform)?,
                    self.paint(p.backdrop_paint()?, transform)?,
                ];
                ColorPaint::Composite(
                    CompositeMode::from_number(p.composite_mode() as u8),
                    Box::new(pair),
                )
            }
            other => {
                let (inner, own) = self.transform(&other)?;
                self.paint(inner, transform * own)?
            }
        })
    }

    /// A paint that shows only inside a glyph's outline.
    fn clipped(
        &mut self,
        glyph: u32,
        paint: Paint<'a>,
        transform: Affine,
    ) -> Result<ColorPaint, Fault> {
        Ok(ColorPaint::Glyph(
            GlyphId(glyph),
            transform,
            Box::new(self.paint(paint, transform)?),
        ))
    }

    /// The paint that a transform record holds, and the transform in ems.
    #[rustfmt::skip]
    fn transform(&self, paint: &Paint<'a>) -> Result<(Paint<'a>, Affine), Fault> {
        let matrix = |values: [f64; 6]| {
            let [xx, yx, xy, yy, dx, dy] = values.map(|value| value / FIXED_ONE);
            Affine::new([xx, yx, xy, yy, dx / self.em, dy / self.em])
        };
        let shift = |[x, y]: [f64; 2]| Affine::translate((x / self.em, y / self.em));
        let scale = |[x, y]: [f64; 2]| Affine::scale_non_uniform(x / ONE, y / ONE);
        let zoom = |[factor]: [f64; 1]| scale([factor; 2]);
        let rotate = |[angle]: [f64; 1]| Affine::rotate(angle / ONE * PI);
        let skew = |[x, y]: [f64; 2]| Affine::skew(-(x / ONE * PI).tan(), (y / ONE * PI).tan());
        let about = |linear: Affine, x: f64, y: f64| {
            let centre = Vec2::new(x, y) / self.em;
            linear.pre_translate(-centre).then_translate(centre)
        };
        let scale_about = |[x, y, cx, cy]: [f64; 4]| about(scale([x, y]), cx, cy);
        let zoom_about = |[factor, cx, cy]: [f64; 3]| about(zoom([factor]), cx, cy);
        let rotate_about = |[angle, cx, cy]: [f64; 3]| about(rotate([angle]), cx, cy);
        let skew_about = |[x, y, cx, cy]: [f64; 4]| about(skew([x, y]), cx, cy);
        Ok(match paint {
            Paint::Transform(p) => {
                let record = p.transform()?;
                (p.paint()?, matrix(fields!(self, record: xx, yx, xy, yy, dx, dy)))
            }
            Paint::VarTransform(p) => {
                let record = p.transform()?;
                (p.paint()?, matrix(fields!(self, var record: xx, yx, xy, yy, dx, dy)))
            }
            Paint::Translate(p) => (p.paint()?, shift(fields!(self, p: dx, dy))),
            Paint::VarTranslate(p) => (p.paint()?, shift(fields!(self, var p: dx, dy))),
            Paint::Scale(p) => (p.paint()?, scale(fields!(self, p: scale_x, scale_y))),
            Paint::VarScale(p) => (p.paint()?, scale(fields!(self, var p: scale_x, scale_y))),
            Paint::ScaleAroundCenter(p) =>
                (p.paint()?, scale_about(fields!(self, p: scale_x, scale_y, center_x, center_y))),
            Paint::VarScaleAroundCenter(p) =>
                (p.paint()?, scale_about(fields!(self, var p: scale_x, scale_y, center_x, center_y))),
            Paint::ScaleUniform(p) => (p.paint()?, zoom(fields!(self, p: scale))),
            Paint::VarScaleUniform(p) => (p.paint()?, zoom(fields!(self, var p: scale))),
            Paint::ScaleUniformAroundCenter(p) =>
                (p.paint()?, zoom_about(fields!(self, p: scale, center_x, center_y))),
            Paint::VarScaleUniformAroundCenter(p) =>
                (p.paint()?, zoom_about(fields!(self, var p: scale, center_x, center_y))),
            Paint::Rotate(p) => (p.paint()?, rotate(fields!(self, p: angle))),
            Paint::VarRotate(p) => (p.paint()?, rotate(fields!(self, var p: angle))),
            Paint::RotateAroundCenter(p) =>
                (p.paint()?, rotate_about(fields!(self, p: angle, center_x, center_y))),
            Paint::VarRotateAroundCenter(p) =>
                (p.paint()?, rotate_about(fields!(self, var p: angle, center_x, center_y))),
            Paint::Skew(p) => (p.paint()?, skew(fields!(self, p: x_skew_angle, y_skew_angle))),
            Paint::VarSkew(p) =>
                (p.paint()?, skew(fields!(self, var p: x_skew_angle, y_skew_angle))),
            Paint::SkewAroundCenter(p) =>
                (p.paint()?, skew_about(fields!(self, p: x_skew_angle, y_skew_angle, center_x, center_y))),
            Paint::VarSkewAroundCenter(p) =>
                (p.paint()?, skew_about(fields!(self, var p: x_skew_angle, y_skew_angle, center_x, center_y))),
            _ => return Err(ReadError::InvalidFormat(paint.format().into()).into()),
        })
    }

    fn ramp(&mut self, line: &ColorLine<'_>) -> Result<Ramp, Fault> {
        self.spend(line.num_stops().into())?;
        let stops = line.color_stops().iter().map(|stop| {
            (
                stop.palette_index(),
                fields!(self, stop: stop_offset, alpha),
            )
        });
        sorted_ramp(stops, line.num_stops(), line.extend())
    }

    fn var_ramp(&mut self, line: &VarColorLine<'_>) -> Result<Ramp, Fault> {
        self.spend(line.num_stops().into())?;
        let stops = line.color_stops().iter().map(|stop| {
            (
                stop.palette_index(),
                fields!(self, var stop: stop_offset, alpha),
            )
        });
        sorted_ramp(stops, line.num_stops(), line.extend())
    }
}

/// Each stop is a palette entry with its position and alpha. `count` is how many the record announces.
#[expect(
    clippy::cast_possible_truncation,
    reason = "a stop's position has 16 bits"
)]
fn sorted_ramp(
    stops: impl Iterator<Item = (u16, [f64; 2])>,
    count: u16,
    extend: colr::Extend,
) -> Result<Ramp, Fault> {
    let mut stops: Vec<_> = stops
        .map(|(entry, [at, alpha])| ((at / ONE) as f32, color(entry, alpha)))
        .collect();
    // skrifa gives an empty list for stops that run past the end of the table.
    if stops.len() != usize::from(count) {
        return Err(ReadError::OutOfBounds.into());
    }
    stops.sort_by(|a, b| a.0.total_cmp(&b.0));
    let extend = match extend {
        colr::Extend::Repeat => Extend::Repeat,
        colr::Extend::Reflect => Extend::Reflect,
        _ => Extend::Pad,
    };
    Ok((stops, extend))
}

/// `None` if the three points give the gradient no direction.
fn linear(values: [f64; 6], em: f64) -> Option<GradientShape> {
    let [x0, y0, x1, y1, x2, y2] = values.map(|units| units / em);
    // The colour is constant along p₀p₂, so the gradient runs square to that.
    let start = Point::new(x0, y0);
    let across = (Point::new(x2, y2) - start).turn_90();
    let share = (Point::new(x1, y1) - start).dot(across) / across.hypot2();
    share
        .is_normal()
        .then(|| GradientShape::Linear(start, start + share * across))
}

fn radial(values: [f64; 6], em: f64) -> GradientShape {
    let [x0, y0, r0, x1, y1, r1] = values.map(|units| units / em);
    GradientShape::Radial((Point::new(x0, y0), r0), (Point::new(x1, y1), r1))
}

fn sweep([x, y, from, to]: [f64; 4], em: f64) -> GradientShape {
    let radians = |angle: f64| (angle / ONE + 1.0) * PI;
    GradientShape::Sweep(Point::new(x / em, y / em), radians(from), radians(to))
}

#[expect(clippy::cast_possible_truncation, reason = "an alpha has 16 bits")]
fn color(entry: u16, alpha: f64) -> PaletteColor {
    const FOREGROUND: u16 = 0xFFFF;
    PaletteColor {
        entry: (entry != FOREGROUND).then_some(entry),
        alpha: (alpha / ONE).clamp(0.0, 1.0) as f32,
        fallback: None,
    }
}
