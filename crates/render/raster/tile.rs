//! Makes one tile of a picture.

use std::cell::RefCell;

use curvetext_mesh::{Dilation, MeshError, Rasterizer};
use kurbo::{Affine, BezPath};

use super::spec::{
    DISTANCE_MARGIN, Filter, Fit, TEXELS_PER_PIXEL, TileImage, TileSpec, band_reach,
};
use super::{bitmap, filter};
use crate::Problem;
use crate::abi::DISTANCE_RANGE;
use crate::math::convert::{byte, index, whole};
use crate::picture::{Body, Picture};

thread_local! {
    static RASTERIZER: RefCell<Rasterizer> = RefCell::default();
}

/// Makes a tile. That of a colour glyph comes back clear, for the GPU to paint.
pub(crate) fn render(picture: &Picture, spec: TileSpec) -> Result<TileImage, Problem> {
    let size_px = spec.density().y / TEXELS_PER_PIXEL as f32;
    let hinted = (spec.fit == Fit::Hinted)
        .then(|| picture.hinted_path(size_px))
        .flatten();
    let bounds = match &hinted {
        Some(path) => Dilation::bounds(&picture.dilations(spec.growth), path).into(),
        None => picture.grown_bounds(spec.growth),
    };
    let mut tile = spec.blank(bounds);
    let image = match (&picture.body, picture.key.glyph()) {
        (Body::Path(path), _) => {
            let path = hinted.as_ref().unwrap_or(path);
            RASTERIZER
                .with_borrow_mut(|rasterizer| rasterize(rasterizer, picture, path, spec, &mut tile))
                .map_err(|cause| picture.key.problem(cause))?;
            return Ok(tile);
        }
        (Body::Bitmap | Body::Mask, Some((font, glyph))) => {
            let strike = whole(spec.density().max_element().ceil());
            font.bitmap(glyph, u16::try_from(strike).unwrap_or(u16::MAX))?
        }
        _ => None,
    };
    match image {
        Some(image) if spec.is_color() => return Ok(bitmap::color_tile(&image, spec.density())),
        Some(image) => {
            let mut alphas: Vec<_> = bitmap::resample(&image, &tile)
                .iter()
                .map(|color| color.w)
                .collect();
            filter::grow(
                &mut alphas,
                tile.size.x as usize,
                spec.growth.distance_em() * spec.density(),
            );
            finish(&mut tile, spec, &mut alphas);
        }
        None => {
            tile.bytes =
                vec![0; tile.size.element_product() as usize * if spec.is_color() { 4 } else { 1 }]
        }
    }
    Ok(tile)
}

fn rasterize(
    rasterizer: &mut Rasterizer,
    picture: &Picture,
    path: &BezPath,
    spec: TileSpec,
    tile: &mut TileImage,
) -> Result<(), MeshError> {
    let size = tile.size.to_array().map(|side| side as usize);
    let (density, corner) = (spec.density().as_dvec2(), tile.span.min.as_dvec2());
    let to_texels = Affine::translate((-corner.x, -corner.y))
        .then_scale_non_uniform(density.x, density.y)
        .then_translate((0.5, 0.5).into());
    let steps = picture.dilations(spec.growth);
    if let Filter::Distance(band) = spec.filter {
        let reach = band_reach(band);
        let distances = rasterizer.distances(
            path,
            &steps,
            to_texels,
            size,
            [DISTANCE_MARGIN, reach].map(f64::from),
        )?;
        tile.bytes = distances
            .iter()
            .map(|distance| byte((reach - distance) / DISTANCE_RANGE))
            .collect();
    } else {
        finish(
            tile,
            spec,
            rasterizer.fill_dilated(path, &steps, to_texels, size)?,
        );
    }
    Ok(())
}

/// Filters the coverage of each texel's own area into a tile's bytes.
fn finish(tile: &mut TileImage, spec: TileSpec, coverage: &mut [f32]) {
    match spec.filter {
        Filter::Pixel => return sum_boxes::<TEXELS_PER_PIXEL>(tile, spec, coverage),
        Filter::Scalable => return sum_boxes::<2>(tile, spec, coverage),
        Filter::Blur(bits) => {
            let sigma = f32::from_bits(bits) * spec.density();
            filter::blur(coverage, 1, sigma.x);
            filter::blur(coverage, tile.size.x as usize, sigma.y);
        }
        Filter::Area | Filter::Distance(_) | Filter::Color(_) => {}
    }
    tile.bytes = coverage.iter().map(|&share| byte(share)).collect();
}

/// Gives each texel the mean of an `N` by `N` square. The tile grows to hold all that touch it.
fn sum_boxes<const N: usize>(tile: &mut TileImage, spec: TileSpec, coverage: &[f32]) {
    tile.bytes = filter::box_means::<N>(coverage, tile.size.x as usize);
    let spread = spec.density().recip() * (N - 1) as f32 / 2.0;
    tile.size += index(N - 1);
    tile.span.min -= spread;
    tile.span.max += spread;
}
