//! Opens layers, and draws what they hold into their parents.

use curvetext_outline::CompositeMode;
use glam::{Affine2, Vec2};
use wgpu::TextureFormat;

use super::batch::Images;
use super::context::{Brush, Coloring, Context, Dest, Skipped};
use super::frame::{Attachment, Frame};
use crate::Problem;
use crate::abi::brush;
use crate::abi::record::Record;
use crate::abi::variant::Features;
use crate::gpu::layers::MASK_FORMAT;
use crate::math::bounds::Bounds;
use crate::math::grid::quad_cells;

impl Frame<'_> {
    /// A clear layer for `bounds` of the view, to be drawn before `parent`. `is_cut` says that what
    /// is drawn in it may be larger.
    pub(crate) fn open_layer(
        &mut self,
        parent: &Dest,
        bounds: Bounds,
        format: TextureFormat,
        is_cut: bool,
    ) -> Result<Dest, Skipped> {
        let visible = bounds.rounded_out().intersect(parent.visible);
        if visible.is_empty() {
            return Err(Skipped::Unseen);
        }
        let level = self.passes[parent.pass as usize].level + 1;
        let (layers, size) = (&mut self.store.layers, visible.size().as_uvec2());
        let Some((texture, corner)) = layers.place(size, format, level, self.gpu.max_side) else {
            if layers.is_over_limit() {
                return Err(Problem::TooManyLayers.into());
            }
            return Err(Problem::Capacity("layers").into());
        };
        let offset = corner.as_vec2() - visible.min;
        let mut dest = self.dest(Attachment::Layers(texture), level, format, offset, visible);
        let is_at_edge = visible.min.cmpeq(parent.visible.min).any()
            || visible.max.cmpeq(parent.visible.max).any();
        dest.must_clip = is_cut || is_at_edge;
        Ok(dest)
    }

    /// Keeps what is drawn next in a layer out of the draw calls of all other layers.
    pub(crate) fn isolate(&mut self, layer: &Dest) {
        if let Some(region) = layer.region {
            self.passes[layer.pass as usize].batcher.isolate(region);
        }
    }

    /// Writes the brush that reads a layer, and sets `ink` to use it. Returns its distance from the
    /// header.
    pub(crate) fn layer_brush(
        &mut self,
        context: &Context<'_>,
        source: LayerSource<'_>,
        ink: &mut Coloring,
    ) -> Result<u32, Skipped> {
        let mut mode = CompositeMode::Source;
        let (features, glyph, text) = match source {
            LayerSource::Text(layer) => (Features::TEXT_LAYER, None, Some(layer)),
            LayerSource::Glyph(layer) => (Features::GLYPH_LAYER, Some(layer), None),
            LayerSource::Composite(own_mode, source, backdrop) => {
                mode = own_mode;
                let features = Features::GLYPH_LAYER | Features::COMPOSITE;
                (features, Some(source), Some(backdrop))
            }
        };
        let texture = |layer: &Dest| match self.passes[layer.pass as usize].attachment {
            Attachment::Layers(number) => Some(number),
            Attachment::Caller | Attachment::ColorPage(..) => None,
        };
        let images = Images {
            text_layers: text.and_then(texture),
            glyph_layers: glyph.and_then(texture),
            ..Images::default()
        };
        ink.brush = Brush { features, images };
        let offsets = [glyph, text]
            .map(|layer| layer.map_or(Vec2::ZERO, |layer| layer.offset - context.dest.offset));
        let layer = source.layer();
        let bounds = layer.visible.shifted(context.dest.offset);
        let texels = brush::layer(bounds, offsets, mode, layer.format == MASK_FORMAT);
        Ok(self.push(&texels)? - context.header)
    }

    /// Draws a layer as a quad of the text plane, so that it has the text's depth. `unit_to_plane`
    /// must take in all its ink.
    pub(crate) fn composite(
        &mut self,
        context: &Context<'_>,
        unit_to_plane: Affine2,
        source: LayerSource<'_>,
        mut ink: Coloring,
    ) -> Result<(), Skipped> {
        let brush = self.layer_brush(context, source, &mut ink)?;
        let cells = quad_cells(context.plane.projection.grid, &unit_to_plane);
        let record = self.record(&Record {
            to_plane: unit_to_plane,
            source: [0; 2],
            to_brush: Affine2::IDENTITY,
            brush,
            cells,
        })?;
        let (quads, bounds) = ([0, cells.element_product()], source.layer().visible);
        self.barrier(&context.dest);
        self.put(context, Features::empty(), quads, &ink, record, bounds);
        self.barrier(&context.dest);
        Ok(())
    }
}

/// Layers that have been drawn, as a source of colour.
#[derive(Clone, Copy)]
pub(crate) enum LayerSource<'a> {
    /// One that blends as its parent does.
    Text(&'a Dest),
    /// One that holds sRGB-encoded colours, or a mask.
    Glyph(&'a Dest),
    /// A source and a backdrop of the same extent, combined.
    Composite(CompositeMode, &'a Dest, &'a Dest),
}

impl LayerSource<'_> {
    fn layer(&self) -> &Dest {
        let (Self::Text(layer) | Self::Glyph(layer) | Self::Composite(_, layer, _)) = self;
        layer
    }
}
