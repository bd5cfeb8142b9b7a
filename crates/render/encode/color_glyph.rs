//! Draws a colour glyph from the meshes of its parts.
//!
//! They always go to an 8-bit layer or tile first, so that they blend as sRGB-encoded values
//! whatever the target is, and fade as a whole.

use std::sync::Arc;

use curvetext_mesh::ResidentMesh;
use curvetext_outline::ColorPaint;
use glam::{Affine2, Mat4, Vec2, Vec3, Vec4};
use wgpu::TextureFormat;

use super::context::{Brush, Clips, Coloring, Context, Dest, Plane, Skipped};
use super::frame::{Attachment, Frame};
use super::layer::LayerSource;
use crate::abi::brush;
use crate::abi::record::{Record, mesh_source};
use crate::abi::variant::Blend;
use crate::atlas::build::BlankTile;
use crate::math::bounds::Bounds;
use crate::math::color::premultiplied;
use crate::math::convert::affine;
use crate::math::grid::quad_cells;
use crate::math::projection::Projection;
use crate::picture::color_glyph::Colors;
use crate::picture::{Body, ColorGlyph, Node, Picture, Placed};
use crate::retained::scale::Scale;
use crate::retained::span::mesh_spans;

const FORMAT: TextureFormat = TextureFormat::Rgba8Unorm;

/// Tiles are painted before any layer of the frame, since those may show them.
const TILE_LEVEL: u32 = 1_000;

pub(crate) struct Painter<'a> {
    glyph: &'a ColorGlyph,
    meshes: &'a [Arc<ResidentMesh>],
    colors: &'a Colors,
    to_plane: Affine2,
}

/// What shows through a part.
enum Filling<'a> {
    Paint(&'a ColorPaint),
    Layer(&'a Dest),
}

/// Paints a glyph's tile, in a page of `page_side`.
pub(crate) fn paint_tile(
    frame: &mut Frame<'_>,
    blank: &BlankTile,
    page_side: u32,
) -> Result<(), Skipped> {
    let (tile, size) = (&blank.tile, blank.tile.size.as_vec2());
    let (picture, colors) = (&blank.picture, &blank.colors);
    let painter = Painter::new(picture, &blank.parts, colors, Affine2::IDENTITY)?;
    // The tile's rows run upwards in ems, and downwards in clip space.
    let scale = Vec2::new(2.0, -2.0) * (size - 1.0) / (size * tile.span.size());
    let matrix = Mat4::from_translation((-tile.span.center() * scale).extend(0.5))
        * Mat4::from_scale(Vec3::from((scale, 1.0)));
    let plane = Plane::from(Projection::new(matrix, size));
    let page = Attachment::ColorPage(tile.page, page_side);
    let origin = tile.origin.as_vec2();
    let dest = frame.dest(page, TILE_LEVEL, FORMAT, origin, Bounds::sized(size));
    let context = frame.header(plane, dest, &Clips::default(), &[])?;
    painter.nodes(frame, &context, &painter.glyph.nodes);
    Ok(())
}

impl<'a> Painter<'a> {
    /// Nothing is seen of a picture that is no colour glyph.
    pub(crate) fn new(
        picture: &'a Picture,
        meshes: &'a [Arc<ResidentMesh>],
        colors: &'a Colors,
        to_plane: Affine2,
    ) -> Result<Self, Skipped> {
        let Body::ColorGlyph(glyph) = &picture.body else {
            return Err(Skipped::Unseen);
        };
        Ok(Self {
            glyph,
            meshes,
            colors,
            to_plane,
        })
    }

    /// Paints the glyph at its size on screen, and adds it to `context` with the ink's alpha.
    pub(crate) fn paint(
        &self,
        frame: &mut Frame<'_>,
        context: &Context<'_>,
        ink: Coloring,
    ) -> Result<(), Skipped> {
        let layer = self.layer(frame, context, &self.glyph.nodes, self.glyph.bounds, false)?;
        let quad = self.to_plane * self.glyph.bounds.unit_map();
        let ink = Coloring::plain(Vec4::splat(ink.color.w), ink.blend);
        frame.composite(context, quad, LayerSource::Glyph(&layer), ink)
    }

    fn screen_bounds(&self, context: &Context<'_>, bounds_em: Bounds) -> Result<Bounds, Skipped> {
        let (projection, bounds) = (
            context.plane.projection,
            bounds_em.transformed(&self.to_plane),
        );
        let seen = projection.screen_bounds(bounds, context.dest.visible);
        seen.ok_or(Skipped::Unseen)
    }

    /// Draws nodes into a new layer that spans `bounds_em`.
    fn layer(
        &self,
        frame: &mut Frame<'_>,
        parent: &Context<'_>,
        nodes: &[Node],
        bounds_em: Bounds,
        is_cut: bool,
    ) -> Result<Dest, Skipped> {
        let bounds = self.screen_bounds(parent, bounds_em)?;
        let dest = frame.open_layer(&parent.dest, bounds, FORMAT, is_cut)?;
        let context = frame.header(parent.plane, dest, &Clips::facing(parent.facing), &[])?;
        self.nodes(frame, &context, nodes);
        Ok(dest)
    }

    fn nodes(&self, frame: &mut Frame<'_>, context: &Context<'_>, nodes: &[Node]) {
        for node in nodes {
            let outcome = self.node(frame, context, node);
            frame.report(outcome);
        }
    }

    fn node(
        &self,
        frame: &mut Frame<'_>,
        context: &Context<'_>,
        node: &Node,
    ) -> Result<(), Skipped> {
        match node {
            Node::Fill(placed, paint) => self.fill(frame, context, *placed, Filling::Paint(paint)),
            Node::Mask(placed, inner) => {
                let part = &self.glyph.parts[placed.part];
                let bounds = part.bounds.transformed(&affine(placed.transform));
                let layer = self.layer(frame, context, inner, bounds, true)?;
                self.fill(frame, context, *placed, Filling::Layer(&layer))
            }
            Node::Composite(mode, [source, backdrop], bounds) => {
                let source = self.layer(frame, context, source, *bounds, true)?;
                let backdrop = self.layer(frame, context, backdrop, *bounds, true)?;
                let both = LayerSource::Composite(*mode, &source, &backdrop);
                let ink = Coloring::plain(Vec4::ONE, Blend::Over);
                frame.composite(context, self.to_plane * bounds.unit_map(), both, ink)
            }
        }
    }

    fn fill(
        &self,
        frame: &mut Frame<'_>,
        context: &Context<'_>,
        placed: Placed,
        filling: Filling<'_>,
    ) -> Result<(), Skipped> {
        let (part, mesh) = (&self.glyph.parts[placed.part], &self.meshes[placed.part]);
        let (projection, to_glyph) = (&context.plane.projection, affine(placed.transform));
        let to_plane = self.to_plane * to_glyph;
        let bounds = self.screen_bounds(context, part.bounds.transformed(&to_glyph))?;
        let cells = quad_cells(projection.grid, &(to_plane * part.bounds.unit_map()));
        let mut record = Record {
            to_plane,
            source: mesh_source(mesh),
            to_brush: Affine2::IDENTITY,
            brush: 0,
            cells,
        };
        let mut ink = Coloring::plain(Vec4::ONE, Blend::Over);
        match filling {
            Filling::Paint(ColorPaint::Solid(solid)) => {
                ink.color = premultiplied(self.colors.get(*solid), false)
            }
            Filling::Paint(ColorPaint::Gradient {
                shape,
                stops,
                extend,
                transform,
                ..
            }) => {
                let colored = stops.iter().map(|&(at, stop)| (at, self.colors.get(stop)));
                let stops: Vec<_> = colored.collect();
                record.to_brush = affine(transform.inverse() * placed.transform);
                if !record.to_brush.is_finite() {
                    return Err(Skipped::Unseen);
                }
                record.brush =
                    frame.push(&brush::gradient(*shape, &stops, *extend))? - context.header;
                ink.brush = Brush::gradient();
            }
            Filling::Paint(_) => return Err(Skipped::Unseen),
            Filling::Layer(layer) => {
                record.brush = frame.layer_brush(context, LayerSource::Glyph(layer), &mut ink)?
            }
        }
        let scale = Scale::over(part.bounds, &to_plane, projection).ok_or(Skipped::Unseen)?;
        let record = frame.record(&record)?;
        frame.barrier(&context.dest);
        for (features, range) in mesh_spans(&mesh.info, scale.reach_em, cells) {
            frame.put(context, features, range, &ink, record, bounds);
        }
        Ok(())
    }
}
