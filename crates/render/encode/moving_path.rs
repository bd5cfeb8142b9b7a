//! Draws a path that has no mesh, by the stencil method. `shaders/draw/fan.wgsl` explains that.

use curvetext_mesh::curves::{FillRule, Path};
use curvetext_mesh::{Fan, Texel};
use glam::{Vec2, Vec4};

use super::context::{Clips, Coloring, Dest, Plane, Skipped};
use super::frame::Frame;
use super::layer::LayerSource;
use crate::abi::FAN_TEXELS;
use crate::abi::variant::{Blend, Features};
use crate::gpu::layers::MASK_FORMAT;
use crate::math::bounds::Bounds;
use crate::math::convert::index;
use crate::math::projection::Projection;
use crate::{Draw, Problem, View};

/// How many points of each pixel are tested.
const SAMPLES: u8 = 16;

/// Each sample has a row and a column of its own, and this step between rows spreads them evenly.
const ROW_STEP: u8 = 5;

fn triangle(corners: [[f32; 2]; 3], form: [f32; 2], klmw: [[f32; 4]; 3]) -> [Texel; FAN_TEXELS] {
    let [a, b, c] = corners;
    bytemuck::cast([
        [a[0], a[1], b[0], b[1]],
        [c[0], c[1], form[0], form[1]],
        klmw[0],
        klmw[1],
        klmw[2],
    ])
}

/// Adds a path to the caller's pass.
pub(crate) fn emit(
    frame: &mut Frame<'_>,
    draw: &Draw<'_>,
    path: &Path,
    rule: FillRule,
    view: &View,
    dest: Dest,
) -> Result<(), Skipped> {
    /// The cover is this much larger than the fan, so that rounding leaves no count behind.
    const COVER_MARGIN: f32 = 0.01;
    if let Some(setting) = draw.needs_meshes() {
        frame.problems.add(&Problem::Unsupported(setting));
    }
    let fan = Fan::new(path).map_err(|cause| Problem::Outline { glyph: None, cause })?;
    let projection = Projection::new(view.clip_matrix(draw), view.size);
    let plane = Plane::from(projection);
    let bounds = Bounds::from(fan.bounds);
    let clips = Clips::of(draw, view, || bounds.size().max_element());
    let on_screen = projection
        .screen_bounds(bounds, dest.visible)
        .filter(|_| projection.matrix.is_finite())
        .ok_or(Skipped::Unseen)?;
    let mask = frame.open_layer(&dest, on_screen, MASK_FORMAT, true)?;
    let inner = frame.header(plane, mask, &Clips::default(), &[])?;

    let covered = bounds.inflate(COVER_MARGIN * bounds.size().max_element());
    let [a, b, c, d] = covered.corners().map(|corner| corner.to_array());
    let cover = [[a, b, c], [c, b, d]].map(|corners| triangle(corners, [0.0; 2], [[0.0; 4]; 3]));
    let mut texels = cover.concat();
    for each in &fan.triangles {
        texels.extend(triangle(each.corners, [each.cube, each.sign], each.klmw));
    }
    let address = frame.push(&texels)?;
    let cover = if rule == FillRule::EvenOdd {
        Features::COVER_ODD
    } else {
        Features::COVER_NON_ZERO
    };
    // The fan of a path that is partly out of view counts in its neighbours' stencil too.
    let spills = on_screen.inflate(1.0).intersect(dest.visible) != on_screen.inflate(1.0);
    if spills {
        frame.isolate(&mask);
    }
    for sample in 0..SAMPLES {
        let cell = Vec2::from([sample, sample * ROW_STEP % SAMPLES].map(f32::from));
        let offset = (cell + 0.5) / f32::from(SAMPLES) - 0.5;
        let share = f32::from(SAMPLES).recip();
        let ink = Coloring::plain(Vec4::new(offset.x, offset.y, share, 0.0), Blend::Add);
        let fanned = [2, 2 + index(fan.triangles.len())];
        for (features, range) in [(Features::FAN, fanned), (cover, [0, 2])] {
            frame.barrier(&mask);
            frame.put(&inner, features, range, &ink, address, mask.visible);
        }
    }
    if spills {
        frame.isolate(&mask);
    }
    let shading = frame.shading(draw, view, || bounds)?;
    let context = frame.header(plane, dest, &clips, &[])?.shaded(shading);
    let color = frame.premultiplied(draw.color, &dest) * draw.opacity.clamp(0.0, 1.0);
    let ink = Coloring::plain(color, Blend::Over);
    frame.composite(&context, bounds.unit_map(), LayerSource::Glyph(&mask), ink)
}
