//! Makes the texels of tiles.
//!
//! Every tile has an empty texel on each side. Its rows run upwards, as y does in ems.

use std::cell::RefCell;

use curvetext_mesh::Rasterizer;
use curvetext_outline::Bitmap;
use glam::{UVec2, Vec2, Vec4};
use kurbo::Affine;

use crate::Problem;
use crate::math::bounds::{Bounds, byte, whole};
use crate::picture::{Body, Picture};

/// The texels along each pixel of a [`Filter::Pixel`] tile.
pub(crate) const TEXELS_PER_PIXEL: usize = 4;

/// A blur is cut off at this many standard deviations.
pub(crate) const BLUR_REACH: f32 = 3.0;

/// What a texel holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Filter {
    /// The coverage of a whole pixel centred on it, so that one tap gives any position.
    Pixel,
    /// The coverage of its own area.
    Area,
    /// Coverage under a Gaussian, with the bits of its standard deviation in ems.
    Blur(u32),
    /// The colour of its own area. The number tells palettes and text colours apart.
    Color(u64),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct TileSpec {
    /// The bits of the texels per em along x and y.
    density: [u32; 2],
    pub(crate) filter: Filter,
}

impl TileSpec {
    pub(crate) fn new(density: Vec2, filter: Filter) -> Self {
        Self {
            density: density.to_array().map(f32::to_bits),
            filter,
        }
    }

    pub(crate) fn density(self) -> Vec2 {
        self.density.map(f32::from_bits).into()
    }

    /// The empty texels on each side that the filter needs to spread into.
    fn margin(self) -> UVec2 {
        match self.filter {
            Filter::Blur(bits) => {
                (BLUR_REACH * f32::from_bits(bits) * self.density())
                    .ceil()
                    .as_uvec2()
                    + 1
            }
            _ => UVec2::ONE,
        }
    }

    /// A tile of `bounds` with no texels yet.
    pub(crate) fn blank(self, bounds: Bounds) -> TileImage {
        let (texel, margin) = (self.density().recip(), self.margin());
        let size = (bounds.size() * self.density())
            .ceil()
            .as_uvec2()
            .max(UVec2::ONE)
            + 2 * margin;
        let min = bounds.min - (margin.as_vec2() - 0.5) * texel;
        TileImage {
            size,
            span: Bounds {
                min,
                max: min + (size - 1).as_vec2() * texel,
            },
            bytes: Vec::new(),
        }
    }
}

pub(crate) struct TileImage {
    pub(crate) size: UVec2,
    /// From the centre of the first texel to that of the last, in ems.
    pub(crate) span: Bounds,
    /// One byte of coverage or four of premultiplied sRGB for each texel.
    pub(crate) bytes: Vec<u8>,
}

thread_local! {
    static RASTERIZER: RefCell<Rasterizer> = RefCell::default();
}

/// Makes a tile. That of a glyph with layers comes back clear, for the GPU to paint.
pub(crate) fn render(picture: &Picture, spec: TileSpec) -> Result<TileImage, Problem> {
    let mut tile = spec.blank(picture.bounds);
    let [width, height] = tile.size.to_array().map(|side| side as usize);
    match &picture.body {
        Body::ColorGlyph(_) | Body::ScreenStroke => tile.bytes = vec![0; 4 * width * height],
        Body::Path(path) => RASTERIZER.with_borrow_mut(|rasterizer| {
            let (density, corner) = (spec.density().as_dvec2(), tile.span.min.as_dvec2());
            let to_texels = Affine::translate((-corner.x, -corner.y))
                .then_scale_non_uniform(density.x, density.y)
                .then_translate((0.5, 0.5).into());
            let coverage = rasterizer
                .fill(path, to_texels, [width, height])
                .map_err(|cause| picture.key.problem(cause))?;
            finish(&mut tile, spec, coverage);
            Ok::<_, Problem>(())
        })?,
        Body::Bitmap | Body::Mask => {
            let wanted =
                u16::try_from(whole(spec.density().max_element().ceil())).unwrap_or(u16::MAX);
            let bitmap = picture
                .key
                .glyph()
                .map(|(font, glyph)| font.bitmap(glyph, wanted))
                .transpose()?
                .flatten();
            let Some(bitmap) = bitmap else {
                return Ok(TileImage {
                    bytes: vec![0; 4 * width * height],
                    ..tile
                });
            };
            if matches!(picture.body, Body::Bitmap) {
                // More texels than the strike has pixels would only blur it twice.
                let bounds = Bounds::from(bitmap.bounds_em);
                let size = (bounds.size() * spec.density())
                    .ceil()
                    .min(UVec2::new(bitmap.width, bitmap.height).as_vec2());
                let size = size.min(Vec2::splat(crate::retained::choice::MAX_BITMAP_TILE));
                let texel = bounds.size() / size;
                let span = Bounds {
                    min: bounds.min - texel / 2.0,
                    max: bounds.max + texel / 2.0,
                };
                tile = TileImage {
                    size: size.as_uvec2() + 2,
                    span,
                    bytes: Vec::new(),
                };
                tile.bytes = resample(&bitmap, &tile)
                    .iter()
                    .flat_map(|color| color.to_array().map(byte))
                    .collect();
            } else {
                let mut coverage: Vec<_> = resample(&bitmap, &tile)
                    .iter()
                    .map(|color| color.w)
                    .collect();
                grow(
                    &mut coverage,
                    width,
                    f32::from_bits(picture.key.grow) * spec.density(),
                );
                finish(&mut tile, spec, &mut coverage);
            }
        }
    }
    Ok(tile)
}

/// Filters the coverage of each texel's own area into a tile's bytes.
fn finish(tile: &mut TileImage, spec: TileSpec, coverage: &mut [f32]) {
    let width = tile.size.x as usize;
    if spec.filter == Filter::Pixel {
        return sum_pixels(tile, spec, coverage);
    }
    if let Filter::Blur(bits) = spec.filter {
        let sigma = f32::from_bits(bits) * spec.density();
        blur(coverage, 1, sigma.x);
        blur(coverage, width, sigma.y);
    }
    tile.bytes = coverage.iter().map(|&share| byte(share)).collect();
}

/// Sums each square of texels that makes a pixel. The tile grows to hold all that touch the ink.
fn sum_pixels(tile: &mut TileImage, spec: TileSpec, coverage: &[f32]) {
    const N: usize = TEXELS_PER_PIXEL;
    const GROWTH: u32 = 3;
    const _: () = assert!(GROWTH as usize == N - 1);
    let (width, height) = (tile.size.x as usize, tile.size.y as usize);
    let spread = spec.density().recip() * GROWTH as f32 / 2.0;
    tile.size += GROWTH;
    tile.span = Bounds {
        min: tile.span.min - spread,
        max: tile.span.max + spread,
    };
    tile.bytes = vec![0; tile.size.element_product() as usize];
    let mut columns = vec![0.0; width + 2 * (N - 1)];
    let blank = vec![0.0; width];
    for (y, out) in tile.bytes.chunks_exact_mut(width + N - 1).enumerate() {
        let row = |back: usize| {
            y.checked_sub(back)
                .filter(|&y| y < height)
                .map_or(&blank[..], |y| &coverage[y * width..][..width])
        };
        let [a, b, c, d] = [0, 1, 2, 3].map(row);
        for (x, sum) in columns[N - 1..][..width].iter_mut().enumerate() {
            *sum = (a[x] + b[x]) + (c[x] + d[x]);
        }
        let [a, b, c, d] = [0, 1, 2, 3].map(|shift| &columns[shift..][..out.len()]);
        for (x, texel) in out.iter_mut().enumerate() {
            *texel = byte(((a[x] + b[x]) + (c[x] + d[x])) / (N * N) as f32);
        }
    }
}

/// Blurs along the axis whose neighbours are `stride` apart. The margins must hold the spread.
fn blur(values: &mut [f32], stride: usize, sigma: f32) {
    // A texel's own area and the bilinear tap already blur by a variance of 1/4.
    let variance = sigma * sigma - 0.25;
    let radius = whole((BLUR_REACH * sigma).ceil()) as usize;
    if variance <= 0.01 {
        return;
    }
    let weight = |offset: usize| (-0.5 * (offset as f32).powi(2) / variance).exp();
    let total = 1.0 + 2.0 * (1..=radius).map(weight).sum::<f32>();
    let source = values.to_vec();
    values.iter_mut().for_each(|value| *value /= total);
    for offset in 1..=radius {
        let (share, shift) = (weight(offset) / total, offset * stride);
        values[shift..]
            .iter_mut()
            .zip(&source)
            .for_each(|(value, other)| *value += share * other);
        values
            .iter_mut()
            .zip(&source[shift..])
            .for_each(|(value, other)| *value += share * other);
    }
}

/// Spreads coverage by an ellipse with these radii in texels, for which the margins have room.
fn grow(values: &mut [f32], width: usize, radius: Vec2) {
    /// Copies on rings, which is enough for a picture's silhouette.
    const RINGS: [f32; 3] = [1.0, 0.66, 0.33];
    const SPOKES: u16 = 32;
    if radius.max_element() < 0.5 {
        return;
    }
    let source = values.to_vec();
    for (ring, spoke) in RINGS
        .into_iter()
        .flat_map(|ring| (0..SPOKES).map(move |spoke| (ring, spoke)))
    {
        let direction =
            Vec2::from_angle(std::f32::consts::TAU * f32::from(spoke) / f32::from(SPOKES));
        let step = (direction * radius * ring).round().as_ivec2();
        let shift = step.y as isize * width.cast_signed() + step.x as isize;
        let pairs = values
            .iter_mut()
            .skip(shift.max(0).unsigned_abs())
            .zip(source.iter().skip(shift.min(0).unsigned_abs()));
        pairs.for_each(|(value, other)| *value = value.max(*other));
    }
}

/// The premultiplied mean of a bitmap over each texel of a tile.
fn resample(bitmap: &Bitmap, tile: &TileImage) -> Vec<Vec4> {
    let (bounds, pixels) = (
        Bounds::from(bitmap.bounds_em),
        UVec2::new(bitmap.width, bitmap.height),
    );
    let per_em = pixels.as_vec2() / bounds.size();
    let (first, step) = (
        (tile.span.min - bounds.min) * per_em,
        tile.span.size() * per_em / (tile.size - 1).as_vec2(),
    );
    // For each texel along an axis, the pixels under it and their shares. A box no narrower than a
    // pixel makes this a linear interpolation where texels are the smaller.
    let [columns, rows] = [0, 1].map(|axis| {
        let width = step[axis].max(1.0);
        let shares = |texel: u32| {
            let from = first[axis] + texel as f32 * step[axis] - width / 2.0;
            let share = move |pixel: u32| {
                ((pixel as f32 + 1.0).min(from + width) - (pixel as f32).max(from)) / width
            };
            let is_border = texel == 0 || texel + 1 == tile.size[axis];
            let under = whole(from)..if is_border {
                0
            } else {
                whole((from + width).ceil()).min(pixels[axis])
            };
            under.map(|pixel| (pixel, share(pixel))).collect::<Vec<_>>()
        };
        (0..tile.size[axis]).map(shares).collect::<Vec<_>>()
    });
    let pixel = |x: u32, y: u32| {
        let color =
            Vec4::from(bitmap.pixels[((pixels.y - 1 - y) * pixels.x + x) as usize].map(f32::from))
                / 255.0;
        color.with_w(1.0) * color.w
    };
    let mean = |row: &[(u32, f32)], column: &[(u32, f32)]| {
        row.iter()
            .flat_map(|&(y, down)| {
                column
                    .iter()
                    .map(move |&(x, across)| pixel(x, y) * (down * across))
            })
            .sum()
    };
    rows.iter()
        .flat_map(|row| columns.iter().map(|column| mean(row, column)))
        .collect()
}
