//! Collects one frame's passes, headers and instances.

use curvetext_mesh::Texel;
use curvetext_outline::{Color, CompositeMode};
use glam::{Affine2, Vec2, Vec4};
use wgpu::TextureFormat;

use super::batch::{Batcher, Images, Place, State};
use crate::abi::brush;
use crate::abi::header::Header;
use crate::abi::instance::{Instance, QUADS_PER_INSTANCE, TRIANGLES_PER_INSTANCE};
use crate::abi::record::Record;
use crate::abi::variant::{Blend, Features};
use crate::error::Problems;
use crate::gpu::device::Gpu;
use crate::gpu::layers::{LayerTextures, MASK_FORMAT, layer_format};
use crate::gpu::table::Table;
use crate::math::bounds::Bounds;
use crate::math::color::{is_linear, premultiplied};
use crate::math::convert::index;
use crate::math::grid::quad_cells;
use crate::math::projection::Projection;
use crate::retained::records::Records;
use crate::{Draw, FrameStats, Problem, View};

/// What a pass draws in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Attachment {
    /// That of the caller's pass.
    Caller,
    /// The numbered texture of layers.
    Layers(u16),
    /// The numbered page of colour tiles, which has this side.
    ColorPage(u32, u32),
}

pub(crate) struct Pass {
    pub(crate) attachment: Attachment,
    pub(crate) format: TextureFormat,
    /// Passes run from the highest level to the lowest.
    pub(crate) level: u32,
    pub(super) batcher: Batcher,
}

/// Where instances go: the caller's pass, a layer or a tile.
#[derive(Clone, Copy)]
pub(crate) struct Dest {
    pass: u32,
    /// Its region of the pass. The caller's pass has none.
    region: Option<u32>,
    format: TextureFormat,
    /// From the view's pixels to the attachment's.
    offset: Vec2,
    /// The pixels of the view that it holds.
    pub(crate) visible: Bounds,
    /// Whether what is drawn may reach past `visible`, into a neighbour.
    must_clip: bool,
}

impl Dest {
    /// The format of a layer that blends as this does.
    pub(crate) fn layer_format(&self) -> TextureFormat {
        layer_format(self.format)
    }
}

/// What is cut from a text, pixel by pixel.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Clips {
    pub(crate) screen: Option<Bounds>,
    pub(crate) plane: Option<Bounds>,
    /// The size of a pixel on the plane at which the text has faded away.
    pub(crate) fade: Option<f32>,
    /// 1 to keep only what faces the eye, -1 for the opposite, and 0 for both.
    pub(crate) facing: f32,
}

impl Clips {
    /// Those that a draw asks for. `em_px` gives the size of its largest em.
    #[inline]
    pub(crate) fn of(draw: &Draw<'_>, view: &View, em_px: impl FnOnce() -> f32) -> Self {
        let Some(effects) = &draw.effects else {
            return Self::default();
        };
        let [screen, plane] = view.clips(draw);
        Self {
            screen,
            plane,
            fade: effects
                .horizon_fade_px
                .filter(|&px| px > 0.0)
                .map(|px| em_px() / px),
            facing: f32::from(effects.culls_back),
        }
    }

    /// Those within a layer. The rest are applied when the layer joins the picture.
    pub(crate) fn facing(facing: f32) -> Self {
        Self {
            facing,
            ..Self::default()
        }
    }
}

/// A text plane, ready to be drawn from.
#[derive(Clone, Copy)]
pub(crate) struct Plane<'a> {
    pub(crate) projection: Projection<'a>,
    /// Where the grid's nodes are in the frame table.
    pub(crate) grid_address: u32,
}

/// A text plane with its header for one destination.
#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub(crate) plane: Plane<'a>,
    pub(crate) dest: Dest,
    pub(crate) header: u32,
    pub(crate) facing: f32,
    /// Those that all of its instances have.
    features: Features,
}

/// How some instances are coloured and blended.
#[derive(Clone, Copy, Default)]
pub(crate) struct Ink {
    /// Premultiplied, in the destination's colour space.
    pub(crate) color: Vec4,
    pub(crate) blend: Blend,
    /// The kind of brush, which is empty for a plain colour, and the textures that it reads.
    pub(crate) brush: Features,
    pub(super) images: Images,
}

/// A header that waits for the size of its attachment.
struct Deferred {
    address: u32,
    header: Header,
    is_whole: bool,
    dest: Dest,
}

/// What a renderer keeps between frames for collecting them.
pub(crate) struct FrameStore {
    pub(crate) table: Table,
    pub(crate) layers: LayerTextures,
    /// Empty lists, kept for their memory: a fresh one costs a page fault for every 128 instances.
    pub(crate) spare_lists: Vec<Vec<Instance>>,
    deferred: Vec<Deferred>,
}

impl Default for FrameStore {
    fn default() -> Self {
        Self {
            table: Table::new("curvetext frame"),
            layers: LayerTextures::default(),
            spare_lists: Vec::new(),
            deferred: Vec::new(),
        }
    }
}

pub(crate) struct Frame<'a> {
    gpu: &'a Gpu,
    store: &'a mut FrameStore,
    records: &'a mut Records,
    pub(crate) problems: &'a mut Problems,
    pub(crate) stats: &'a mut FrameStats,
    passes: Vec<Pass>,
    paint_textures: Vec<wgpu::TextureView>,
    /// How much of the table this frame has filled.
    used: u32,
    /// The last two colours that were converted to linear light, which takes three powers. A text
    /// with an outline takes turns between two.
    linear_colors: [(Color, Vec4); 2],
}

impl<'a> Frame<'a> {
    pub(crate) fn new(
        gpu: &'a Gpu,
        store: &'a mut FrameStore,
        records: &'a mut Records,
        problems: &'a mut Problems,
        stats: &'a mut FrameStats,
    ) -> Self {
        store.layers.begin_frame();
        Self {
            gpu,
            store,
            records,
            problems,
            stats,
            passes: Vec::new(),
            paint_textures: Vec::new(),
            used: 0,
            linear_colors: [(Color::BLACK, Vec4::W); 2],
        }
    }

    /// Makes the layers' textures, and writes the headers that waited for their sizes. Returns the
    /// passes, and the caller's textures that they read.
    pub(crate) fn finish(self) -> (Vec<Pass>, Vec<wgpu::TextureView>) {
        let FrameStore {
            table,
            layers,
            deferred,
            ..
        } = self.store;
        layers.create(self.gpu);
        for mut waiting in deferred.drain(..) {
            let size = match self.passes[waiting.dest.pass as usize].attachment {
                Attachment::Layers(number) => {
                    layers.target(number).map(|target| target.size.as_vec2())
                }
                Attachment::ColorPage(_, side) => Some(Vec2::splat(side as f32)),
                Attachment::Caller => None,
            };
            size.into_iter()
                .for_each(|size| waiting.header.retarget(size, waiting.dest.offset));
            table.write(waiting.address, waiting.header.texels(waiting.is_whole));
        }
        (self.passes, self.paint_textures)
    }

    /// A destination for `visible` of the view, at `offset` in an attachment.
    pub(crate) fn dest(
        &mut self,
        attachment: Attachment,
        level: u32,
        format: TextureFormat,
        offset: Vec2,
        visible: Bounds,
    ) -> Dest {
        let pass = self
            .passes
            .iter()
            .position(|pass| pass.attachment == attachment)
            .unwrap_or_else(|| {
                self.passes.push(Pass {
                    attachment,
                    format,
                    level,
                    batcher: Batcher::new(visible.size()),
                });
                self.passes.len() - 1
            });
        let region =
            (attachment != Attachment::Caller).then(|| self.passes[pass].batcher.add_region());
        Dest {
            pass: index(pass),
            region,
            format,
            offset,
            visible,
            must_clip: false,
        }
    }

    /// A clear layer for `bounds` of the view, to be drawn before `parent`. `is_cut` says that what
    /// is drawn in it may be larger.
    pub(crate) fn open_layer(
        &mut self,
        parent: &Dest,
        bounds: Bounds,
        format: TextureFormat,
        is_cut: bool,
    ) -> Option<Dest> {
        let visible = bounds.rounded_out().intersect(parent.visible);
        if visible.is_empty() {
            return None;
        }
        let level = self.passes[parent.pass as usize].level + 1;
        let Some((texture, corner)) =
            self.store
                .layers
                .place(visible.size().as_uvec2(), format, level, self.gpu.max_side)
        else {
            self.problems.add(&Problem::Capacity("layers"));
            return None;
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
        Some(Dest {
            must_clip: is_cut || is_at_edge,
            ..dest
        })
    }

    /// The address that the next header will have. A later draw's headers have higher ones.
    pub(crate) fn next_address(&self) -> u32 {
        self.used
    }

    /// Takes room in the frame table, and returns its address.
    #[inline]
    fn reserve(&mut self, texels: usize) -> Option<u32> {
        if self.used as usize + texels > Table::capacity(self.gpu) as usize {
            self.problems.add(&Problem::Capacity("texts"));
            return None;
        }
        self.used += index(texels);
        Some(self.used - index(texels))
    }

    /// Adds texels to the frame table, and returns their address.
    #[inline]
    pub(crate) fn push(&mut self, texels: &[Texel]) -> Option<u32> {
        let address = self.reserve(texels.len())?;
        self.store.table.write(address, texels);
        Some(address)
    }

    /// Writes the header that takes a plane to a destination, with `paint` after it.
    #[inline]
    pub(crate) fn header<'p>(
        &mut self,
        plane: Plane<'p>,
        dest: Dest,
        clips: &Clips,
        paint: &[Texel],
    ) -> Option<Context<'p>> {
        let Projection {
            matrix, size, grid, ..
        } = plane.projection;
        let mut features = Features::empty();
        features.set(
            Features::CLIPPED,
            dest.must_clip || *clips != Clips::default(),
        );
        features.set(Features::CURVED, grid.is_some());
        let mut header = Header {
            matrix_x: matrix.x_axis,
            matrix_y: matrix.y_axis,
            matrix_w: matrix.w_axis,
            view: Vec4::new(
                size.x / 2.0,
                size.y / 2.0,
                clips.fade.unwrap_or(Bounds::EVERYWHERE.max.x),
                clips.facing,
            ),
            ..Header::default()
        };
        let is_whole = !features.is_empty() || !paint.is_empty();
        if is_whole {
            let kept = if dest.must_clip {
                dest.visible
            } else {
                Bounds::EVERYWHERE
            };
            header.matrix_z = matrix.z_axis;
            header.screen_clip = clips
                .screen
                .map_or(kept, |screen| screen.intersect(kept))
                .shifted(dest.offset)
                .to_array();
            header.plane_clip = clips.plane.unwrap_or(Bounds::EVERYWHERE).to_array();
        }
        if let Some(grid) = grid {
            header.grid_frame = [grid.bounds.min, grid.cells_per_px()];
            header.grid_cells = [grid.cells.x, grid.cells.y, plane.grid_address, 0];
        }
        let address = self.reserve(header.texels(is_whole).len())?;
        match dest.region {
            None => self.store.table.write(address, header.texels(is_whole)),
            Some(_) => self.store.deferred.push(Deferred {
                address,
                header,
                is_whole,
                dest,
            }),
        }
        if !paint.is_empty() {
            self.push(paint)?;
        }
        Some(Context {
            plane,
            dest,
            header: address,
            facing: clips.facing,
            features,
        })
    }

    /// The textures for a brush that reads one of the caller's.
    pub(super) fn paint_images(&mut self, view: &wgpu::TextureView) -> Images {
        let number = self
            .paint_textures
            .iter()
            .position(|known| known == view)
            .unwrap_or_else(|| {
                self.paint_textures.push(view.clone());
                self.paint_textures.len() - 1
            });
        Images {
            paint: Some(index(number)),
            ..Images::default()
        }
    }

    /// A colour as a destination wants it.
    #[inline]
    pub(crate) fn premultiplied(&mut self, color: Color, dest: &Dest) -> Vec4 {
        if !is_linear(dest.format) {
            return premultiplied(color, false);
        }
        let opaque = color.with_alpha(1.0);
        if self.linear_colors[0].0 != opaque {
            self.linear_colors.swap(0, 1);
        }
        if self.linear_colors[0].0 != opaque {
            self.linear_colors[0] = (opaque, premultiplied(opaque, true));
        }
        self.linear_colors[0].1 * color.a.clamp(0.0, 1.0)
    }

    /// Makes what follows blend over what came before.
    #[inline]
    pub(crate) fn barrier(&mut self, dest: &Dest) {
        self.passes[dest.pass as usize].batcher.barrier(dest.region);
    }

    /// Keeps what is drawn next in a layer out of the draw calls of all other layers.
    pub(crate) fn isolate(&mut self, layer: &Dest) {
        if let Some(region) = layer.region {
            self.passes[layer.pass as usize].batcher.isolate(region);
        }
    }

    /// Adds the instances for some triangles, quads or cells that lie in `bounds` of the view.
    #[inline]
    pub(crate) fn put(
        &mut self,
        context: &Context<'_>,
        (features, [mut first, end]): (Features, [u32; 2]),
        ink: &Ink,
        record: u32,
        bounds: Bounds,
    ) {
        let (step, count) = if features.has_triangles() {
            (TRIANGLES_PER_INSTANCE, &mut self.stats.triangles)
        } else {
            (QUADS_PER_INSTANCE, &mut self.stats.quads)
        };
        *count += (end - first) as usize;
        let features = features | context.features | ink.brush;
        let place = context
            .dest
            .region
            .map_or(Place::Within(bounds), Place::Region);
        let batcher = &mut self.passes[context.dest.pass as usize].batcher;
        let instances = batcher.instances(
            State::new(features, ink.blend, ink.images),
            place,
            &mut self.store.spare_lists,
        );
        while first < end {
            instances.push(Instance::new(
                context.header,
                record,
                [first, step.min(end - first)],
                features,
                ink.color,
            ));
            first += step;
        }
    }

    /// Adds a record for this frame only.
    pub(crate) fn record(&mut self, record: &Record) -> Option<u32> {
        let address = self.records.push(record);
        if address.is_none() {
            self.problems.add(&Problem::Capacity("glyphs"));
        }
        address
    }

    /// Writes the brush that reads a layer, and sets `ink` to use it. Returns its distance from the
    /// header.
    pub(crate) fn layer_brush(
        &mut self,
        context: &Context<'_>,
        source: LayerSource<'_>,
        ink: &mut Ink,
    ) -> Option<u32> {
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
                paint: None,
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
        Some(self.push(&texels)? - context.header)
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
    ) -> Option<()> {
        let mut ink = Ink {
            color: tint,
            blend,
            ..Ink::default()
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
            (Features::empty(), [0, cells.element_product()]),
            &ink,
            record,
            source.layer().visible,
        );
        self.barrier(&context.dest);
        Some(())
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
