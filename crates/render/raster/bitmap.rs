//! Makes tiles from the images of bitmap glyphs.

use curvetext_outline::Bitmap;
use glam::{UVec2, Vec2, Vec4};

use super::spec::{MAX_BITMAP_TILE, TileImage};
use crate::math::bounds::Bounds;
use crate::math::convert::{byte, whole};

/// A colour tile of up to `density` texels per em.
pub(crate) fn color_tile(bitmap: &Bitmap, density: Vec2) -> TileImage {
    // More texels than the strike has pixels would only blur it twice.
    let bounds = Bounds::from(bitmap.bounds_em);
    let size = (bounds.size() * density)
        .ceil()
        .min(UVec2::new(bitmap.width, bitmap.height).as_vec2())
        .min(Vec2::splat(MAX_BITMAP_TILE));
    let texel = bounds.size() / size;
    let span = Bounds {
        min: bounds.min - texel / 2.0,
        max: bounds.max + texel / 2.0,
    };
    let mut tile = TileImage {
        size: size.as_uvec2() + 2,
        span,
        bytes: Vec::new(),
    };
    tile.bytes = resample(bitmap, &tile)
        .iter()
        .flat_map(|color| color.to_array().map(byte))
        .collect();
    tile
}

/// The premultiplied mean of a bitmap over each texel of a tile.
pub(crate) fn resample(bitmap: &Bitmap, tile: &TileImage) -> Vec<Vec4> {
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
