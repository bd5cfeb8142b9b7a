//! Draws a colour glyph's layers.
//!
//! They always go to an 8-bit image of their own first, so that they blend as sRGB-encoded values
//! whatever the target is, and fade as a whole.

use std::sync::Arc;

use curvetext_outline::{Color, ColorPaint, PaletteColor};
use glam::{Affine2, Mat4, Vec2, Vec3, Vec4};
use wgpu::TextureFormat;

use crate::Palette;
use crate::abi::brush;
use crate::atlas::pages::{PAGE_SIDE, Tile};
use crate::encode::batch::ImageRef;
use crate::encode::frame::{Clips, Context, Dest, Frame, Space};
use crate::gpu::pipelines::{Blend, Brush, Method};
use crate::math::bounds::{Bounds, affine};
use crate::math::projection::Projection;
use crate::picture::color_glyph::{ColorGlyph, Node, Placed};
use crate::picture::{Body, Picture};
use crate::retained::choice::Scale;
use crate::retained::records::Record;
use crate::retained::resident::{PartMeshes, mesh_parts, quad_cells};

const FORMAT: TextureFormat = TextureFormat::Rgba8Unorm;

/// Tiles are painted before any layer of the frame, since those may show them.
const TILE_LEVEL: u32 = 1_000;

/// The colours of one colour glyph.
pub(crate) struct Colors {
    palette: Vec<Color>,
    foreground: Color,
}

impl Colors {
    pub(crate) fn new(picture: &Picture, palette: Option<&Palette>, foreground: Color) -> Self {
        let colors = picture
            .key
            .glyph()
            .map(|(font, _)| palette.unwrap_or(&Palette::default()).colors(font));
        Self {
            palette: colors.unwrap_or_default(),
            foreground: foreground.with_alpha(1.0),
        }
    }

    /// An entry that the palette lacks takes the text's colour.
    fn get(&self, color: PaletteColor) -> Color {
        let entry = color
            .entry
            .and_then(|entry| self.palette.get(usize::from(entry)))
            .unwrap_or(&self.foreground);
        entry.with_alpha(entry.a * color.alpha)
    }
}

/// A colour tile that has been allotted and is still clear.
pub(crate) struct TileJob {
    pub(crate) picture: Arc<Picture>,
    pub(crate) meshes: PartMeshes,
    pub(crate) colors: Colors,
}

struct Painter<'a> {
    layers: &'a ColorGlyph,
    meshes: &'a PartMeshes,
    colors: &'a Colors,
    to_plane: Affine2,
}

/// Paints a glyph's tile.
pub(crate) fn paint_tile(frame: &mut Frame<'_>, job: &TileJob, tile: &Tile) -> Option<()> {
    let Body::ColorGlyph(layers) = &job.picture.body else {
        return None;
    };
    let size = tile.size.as_vec2();
    // The tile's rows run upwards in ems, and downwards in clip space.
    let scale = Vec2::new(2.0, -2.0) * (size - 1.0) / (size * tile.span.size());
    let matrix = Mat4::from_translation((-tile.span.center() * scale).extend(0.5))
        * Mat4::from_scale(Vec3::from((scale, 1.0)));
    let space = Space {
        projection: Projection::new(matrix, size),
        grid_address: 0,
    };
    let page_size = Vec2::splat(PAGE_SIDE as f32);
    let dest = frame.dest(
        ImageRef::Tiles(tile.page),
        TILE_LEVEL,
        FORMAT,
        page_size,
        tile.origin.as_vec2(),
        Bounds::sized(size),
    );
    let context = frame.header(space, dest, &Clips::default(), &[])?;
    Painter {
        layers,
        meshes: &job.meshes,
        colors: &job.colors,
        to_plane: Affine2::IDENTITY,
    }
    .nodes(frame, &context, &layers.nodes);
    Some(())
}

/// Paints a glyph at its size on screen, and adds it to `context` with an alpha and a blend.
pub(crate) fn paint_glyph(
    frame: &mut Frame<'_>,
    context: &Context<'_>,
    picture: &Picture,
    to_plane: Affine2,
    meshes: &PartMeshes,
    colors: &Colors,
    (alpha, blend): (f32, Blend),
) -> Option<()> {
    let Body::ColorGlyph(layers) = &picture.body else {
        return None;
    };
    let painter = Painter {
        layers,
        meshes,
        colors,
        to_plane,
    };
    let layer = painter.layer(frame, context, &layers.nodes, layers.bounds, false)?;
    frame.composite(
        context,
        to_plane * layers.bounds.unit_map(),
        &layer,
        None,
        Vec4::splat(alpha),
        blend,
    )
}

impl Painter<'_> {
    fn screen_bounds(&self, context: &Context<'_>, bounds_em: Bounds) -> Option<Bounds> {
        context
            .space
            .projection
            .screen_bounds(bounds_em.transformed(&self.to_plane), context.dest.visible)
    }

    /// Draws nodes into a new layer that spans `bounds_em`.
    fn layer(
        &self,
        frame: &mut Frame<'_>,
        parent: &Context<'_>,
        nodes: &[Node],
        bounds_em: Bounds,
        is_cut: bool,
    ) -> Option<Dest> {
        let dest = frame.open_layer(
            &parent.dest,
            self.screen_bounds(parent, bounds_em)?,
            FORMAT,
            is_cut,
        )?;
        let context = frame.header(
            parent.space,
            dest,
            &Clips {
                facing: parent.facing,
                ..Clips::default()
            },
            &[],
        )?;
        self.nodes(frame, &context, nodes);
        Some(dest)
    }

    fn nodes(&self, frame: &mut Frame<'_>, context: &Context<'_>, nodes: &[Node]) {
        for node in nodes {
            // A node that is out of view, or for which there is no room, is skipped.
            let _ = match node {
                Node::Fill(placed, paint) => self.fill(frame, context, *placed, Ok(paint)),
                Node::Mask(placed, inner) => {
                    let bounds = self.layers.parts[placed.part]
                        .bounds
                        .transformed(&affine(placed.transform));
                    let layer = self.layer(frame, context, inner, bounds, true);
                    layer.and_then(|layer| self.fill(frame, context, *placed, Err(&layer)))
                }
                Node::Composite(mode, sides, bounds) => {
                    let [source, backdrop] = sides
                        .each_ref()
                        .map(|side| self.layer(frame, context, side, *bounds, true));
                    source.zip(backdrop).and_then(|(source, backdrop)| {
                        frame.composite(
                            context,
                            self.to_plane * bounds.unit_map(),
                            &source,
                            Some((&backdrop, *mode)),
                            Vec4::ONE,
                            Blend::Over,
                        )
                    })
                }
            };
        }
    }

    /// Draws a part in a paint, or else in what a layer holds.
    fn fill(
        &self,
        frame: &mut Frame<'_>,
        context: &Context<'_>,
        placed: Placed,
        paint: Result<&ColorPaint, &Dest>,
    ) -> Option<()> {
        let (picture, mesh) = (
            &self.layers.parts[placed.part],
            self.meshes[placed.part].as_ref()?,
        );
        let (projection, to_glyph) = (&context.space.projection, affine(placed.transform));
        let (to_plane, bounds) = (
            self.to_plane * to_glyph,
            self.screen_bounds(context, picture.bounds.transformed(&to_glyph))?,
        );
        let cells = quad_cells(projection.grid, &(to_plane * picture.bounds.unit_map()));
        let mut record = Record {
            to_plane,
            source: [mesh.texels.start, 0],
            to_brush: Affine2::IDENTITY,
            brush: 0,
            cells,
        };
        let (mut state, mut color) = (context.state(Method::Mesh), Vec4::ONE);
        match paint {
            Ok(ColorPaint::Solid(solid)) => {
                color = brush::premultiplied(self.colors.get(*solid), false)
            }
            Ok(ColorPaint::Gradient {
                shape,
                stops,
                extend,
                transform,
                ..
            }) => {
                let stops: Vec<_> = stops
                    .iter()
                    .map(|&(at, stop)| (at, self.colors.get(stop)))
                    .collect();
                record.to_brush = Some(affine(transform.inverse() * placed.transform))
                    .filter(Affine2::is_finite)?;
                record.brush =
                    frame.push(&brush::gradient(*shape, &stops, *extend))? - context.header;
                state.variant.brush = Brush::Gradient;
            }
            Ok(_) => return None,
            Err(layer) => record.brush = frame.layer_brush(context, layer, None, &mut state)?,
        }
        let reach_em = Scale::over(picture.bounds, &to_plane, projection)?.reach_em();
        let record = frame.record(&record)?;
        frame.barrier(&context.dest);
        for (method, range) in mesh_parts(&mesh.info, reach_em, cells) {
            state.variant.method = method;
            frame.put(context, state, bounds, record, range, color);
        }
        Some(())
    }
}
