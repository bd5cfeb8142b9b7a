//! Opens layers, and draws what they hold into their parents.

use curvetext_outline::CompositeMode;
use glam::{Affine2, Vec2, Vec4};
use wgpu::TextureFormat;

use super::batch::Images;
use super::context::{Coloring, Context, Dest, Skipped};
use super::frame::{Attachment, Frame};
use crate::Problem;
use crate::abi::brush;
use crate::abi::record::Record;
use crate::abi::variant::{Blend, Features};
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
        let Some((texture, corner)) =
            self.store
                .layers
                .place(visible.size().as_uvec2(), format, level, self.gpu.max_side)
        else {
            if self.store.layers.is_over_limit() {
                return Err(Problem::TooManyLayers.into());
            }
            return Err(Problem::Capacity("layers").into());
        };
        let dest = self.dest(
            Attachment::Layers(texture),
            level,
            format,
            corner.as_vec2() - visible.min,
            visible,
        );
        let is_at_edge = visible.min.cmpeq(parent.visible.min).any()
            || visible.max.cmpeq(parent.visible.max).any();
        Ok(Dest {
            must_clip: is_cut || is_at_edge,
            ..dest
        })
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
        let (features, glyph, text, mode) = match source {
            LayerSource::Text(layer) => (
                Features::TEXT_LAYER,
                None,
                Some(layer),
                CompositeMode::Source,
            ),
            LayerSource::Glyph(layer) => (
                Features::GLYPH_LAYER,
                Some(layer),
                None,
                CompositeMode::Source,
            ),
            LayerSource::Composite(mode, source, backdrop) => (
                Features::GLYPH_LAYER | Features::COMPOSITE,
                Some(source),
                Some(backdrop),
                mode,
            ),
        };
        let [glyph_layers, text_layers] =
            [glyph, text].map(|layer| match self.passes[layer?.pass as usize].attachment {
                Attachment::Layers(number) => Some(number),
                Attachment::Caller | Attachment::ColorPage(..) => None,
            });
        (ink.brush, ink.images) = (
            features,
            Images {
                text_layers,
                glyph_layers,
                ..Images::default()
            },
        );
        let offsets = [glyph, text]
            .map(|layer| layer.map_or(Vec2::ZERO, |layer| layer.offset - context.dest.offset));
        let layer = source.layer();
        let texels = brush::layer(
            layer.visible.shifted(context.dest.offset),
            offsets,
            mode,
            layer.format == MASK_FORMAT,
        );
        Ok(self.push(&texels)? - context.header)
    }

    /// Draws a layer as a quad of the text plane, so that it has the text's depth. `unit_to_plane`
    /// must take in all its ink.
    pub(crate) fn composite(
        &mut self,
        context: &Context<'_>,
        unit_to_plane: Affine2,
        source: LayerSource<'_>,
        tint: Vec4,
        blend: Blend,
    ) -> Result<(), Skipped> {
        let mut ink = Coloring {
            color: tint,
            blend,
            ..Coloring::default()
        };
        let brush = self.layer_brush(context, source, &mut ink)?;
        let cells = quad_cells(context.plane.projection.grid, &unit_to_plane);
        let record = self.record(&Record {
            to_plane: unit_to_plane,
            source: [0; 2],
            to_brush: Affine2::IDENTITY,
            brush,
            cells,
        })?;
        self.barrier(&context.dest);
        self.put(
            context,
            Features::empty(),
            [0, cells.element_product()],
            &ink,
            record,
            source.layer().visible,
        );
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
