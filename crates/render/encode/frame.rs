//! Collects one frame's passes, headers and instances.

use curvetext_mesh::Texel;
use curvetext_outline::{Color, CompositeMode};
use glam::{Affine2, Mat4, Vec2, Vec4};
use wgpu::TextureFormat;

use crate::Problem;
use crate::abi::brush;
use crate::encode::batch::{Batcher, ImageRef, Instance, State};
use crate::error::Problems;
use crate::gpu::device::{Gpu, QUADS_PER_INSTANCE, TRIANGLES_PER_INSTANCE};
use crate::gpu::pipelines::{Blend, Brush, Method, Variant};
use crate::gpu::scratch::Scratch;
use crate::gpu::table::Table;
use crate::math::bounds::{Bounds, index};
use crate::math::projection::Projection;
use crate::retained::records::{Record, Records};
use crate::retained::resident::quad_cells;
use crate::scene::target::is_linear;

/// The length of a full header. A text's paint follows it. Twin: the constants in `common.wgsl`.
pub(crate) const HEADER_TEXELS: u32 = 9;

/// The length of the header of a text that is neither clipped nor curved.
const SHORT_HEADER_TEXELS: usize = 4;

pub(crate) struct Pass {
    /// `ImageRef::None` for the caller's pass.
    pub(crate) target: ImageRef,
    /// Passes run from the highest level to the lowest.
    pub(crate) level: u32,
    pub(crate) batcher: Batcher,
}

/// Where instances go: the caller's pass, a layer or a tile.
#[derive(Clone, Copy)]
pub(crate) struct Dest {
    pass: usize,
    pub(crate) image: ImageRef,
    level: u32,
    format: TextureFormat,
    /// The size of the pass's target.
    size: Vec2,
    /// From the view's pixels to the target's.
    offset: Vec2,
    /// The pixels of the view that it holds.
    pub(crate) visible: Bounds,
    /// Whether what is drawn may reach past `visible`, into a neighbour.
    must_clip: bool,
}

impl Dest {
    pub(crate) fn is_linear(&self) -> bool {
        is_linear(self.format)
    }

    /// The format of a layer that blends as this does.
    pub(crate) fn layer_format(&self) -> TextureFormat {
        match self.format {
            TextureFormat::Rgba16Float => self.format,
            _ if self.is_linear() => TextureFormat::Rgba8UnormSrgb,
            _ => TextureFormat::Rgba8Unorm,
        }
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

/// A text plane, ready to be drawn from.
#[derive(Clone, Copy)]
pub(crate) struct Space<'a> {
    pub(crate) projection: Projection<'a>,
    /// Where the grid's nodes are in the frame table.
    pub(crate) grid_address: u32,
}

/// A text plane with its header for one destination.
#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub(crate) space: Space<'a>,
    pub(crate) dest: Dest,
    pub(crate) header: u32,
    pub(crate) facing: f32,
    is_clipped: bool,
}

impl Context<'_> {
    /// The state for one colour, blended over what is there.
    pub(crate) fn state(&self, method: Method) -> State {
        let variant = Variant {
            method,
            brush: Brush::Solid,
            blend: Blend::Over,
            is_color_tile: false,
            is_clipped: self.is_clipped,
            is_curved: self.space.projection.grid.is_some(),
        };
        State {
            variant,
            page: ImageRef::None,
            brush_image: ImageRef::None,
        }
    }
}

pub(crate) struct Frame<'a> {
    pub(crate) gpu: &'a Gpu,
    pub(crate) records: &'a mut Records,
    pub(crate) scratch: &'a mut Scratch,
    pub(crate) table: &'a mut Table,
    pub(crate) problems: &'a mut Problems,
    pub(crate) passes: Vec<Pass>,
    pub(crate) caller_images: Vec<wgpu::TextureView>,
    /// An empty list, whose memory the first batch takes.
    pub(crate) instance_memory: Vec<Instance>,
    /// How much of the table this frame has filled.
    pub(crate) used: u32,
    /// The last colour that was converted to linear light, which takes three powers.
    pub(crate) last_color: (Color, Vec4),
}

impl Frame<'_> {
    /// A destination for `visible` of the view, at `offset` in a target.
    pub(crate) fn dest(
        &mut self,
        image: ImageRef,
        level: u32,
        format: TextureFormat,
        size: Vec2,
        offset: Vec2,
        visible: Bounds,
    ) -> Dest {
        let pass = self
            .passes
            .iter()
            .position(|pass| pass.target == image)
            .unwrap_or_else(|| {
                self.passes.push(Pass {
                    target: image,
                    level,
                    batcher: Batcher::new(size, std::mem::take(&mut self.instance_memory)),
                });
                self.passes.len() - 1
            });
        Dest {
            pass,
            image,
            level,
            format,
            size,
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
        let Some((page, corner)) = self.scratch.allocate(
            self.gpu,
            visible.size().as_uvec2(),
            format,
            parent.level + 1,
        ) else {
            self.problems.add(&Problem::Capacity("layers"));
            return None;
        };
        let size = self.scratch.image(page)?.size().as_vec2();
        let dest = self.dest(
            ImageRef::Scratch(page),
            parent.level + 1,
            format,
            size,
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

    /// Adds texels to the frame table, and returns their address.
    #[inline]
    pub(crate) fn push(&mut self, texels: &[Texel]) -> Option<u32> {
        let address = self.used;
        if address as usize + texels.len() > Table::capacity(self.gpu) as usize {
            self.problems.add(&Problem::Capacity("texts"));
            return None;
        }
        self.table.write(address, texels);
        self.used += index(texels.len());
        Some(address)
    }

    /// Writes the header that takes a plane to a destination, with `paint` after it.
    #[inline]
    pub(crate) fn header<'s>(
        &mut self,
        space: Space<'s>,
        dest: Dest,
        clips: &Clips,
        paint: &[Texel],
    ) -> Option<Context<'s>> {
        let Projection {
            mut matrix,
            size,
            grid,
            ..
        } = space.projection;
        if dest.image != ImageRef::None {
            let shift = ((size + 2.0 * dest.offset) / dest.size - 1.0) * Vec2::new(1.0, -1.0);
            matrix = Mat4::from_translation(shift.extend(0.0))
                * Mat4::from_scale((size / dest.size).extend(1.0))
                * matrix;
        }
        let is_clipped = dest.must_clip || *clips != Clips::default();
        let view = Vec4::new(
            dest.size.x / 2.0,
            dest.size.y / 2.0,
            clips.fade.unwrap_or(Bounds::EVERYWHERE.max.x),
            clips.facing,
        );
        let short: [Texel; SHORT_HEADER_TEXELS] =
            bytemuck::cast([matrix.x_axis, matrix.y_axis, matrix.w_axis, view]);
        let header = self.push(&short)?;
        if is_clipped || grid.is_some() || !paint.is_empty() {
            let kept = if dest.must_clip {
                dest.visible
            } else {
                Bounds::EVERYWHERE
            };
            let screen = clips
                .screen
                .map_or(kept, |screen| screen.intersect(kept))
                .shifted(dest.offset);
            let (grid_frame, cells) = grid.map_or_else(Default::default, |grid| {
                ([grid.bounds.min, grid.cells_per_px()], grid.cells)
            });
            let rest: [Texel; HEADER_TEXELS as usize - SHORT_HEADER_TEXELS] = [
                bytemuck::cast(matrix.z_axis),
                bytemuck::cast(screen.to_array()),
                bytemuck::cast(clips.plane.unwrap_or(Bounds::EVERYWHERE).to_array()),
                bytemuck::cast::<[Vec2; 2], _>(grid_frame),
                [cells.x, cells.y, space.grid_address, 0],
            ];
            self.push(&rest)?;
            self.push(paint)?;
        }
        Some(Context {
            space,
            dest,
            header,
            facing: clips.facing,
            is_clipped,
        })
    }

    #[inline]
    pub(crate) fn premultiplied(&mut self, color: Color, dest: &Dest) -> Vec4 {
        if !dest.is_linear() {
            return brush::premultiplied(color, false);
        }
        if self.last_color.0 != color {
            self.last_color = (color, brush::premultiplied(color, true));
        }
        self.last_color.1
    }

    /// Makes what follows blend over what came before.
    #[inline]
    pub(crate) fn barrier(&mut self, dest: &Dest) {
        self.passes[dest.pass].batcher.barrier();
    }

    /// Adds the instances for some triangles, quads or cells that lie in `bounds` of the view.
    #[inline]
    pub(crate) fn put(
        &mut self,
        context: &Context<'_>,
        state: State,
        bounds: Bounds,
        record: u32,
        [mut first, end]: [u32; 2],
        color: Vec4,
    ) {
        let step = if state.variant.method.draws_triangles() {
            TRIANGLES_PER_INSTANCE
        } else {
            QUADS_PER_INSTANCE
        };
        let instances = self.passes[context.dest.pass]
            .batcher
            .instances(state, bounds.shifted(context.dest.offset));
        while first < end {
            instances.push(Instance {
                record,
                first,
                count: step.min(end - first),
                header: context.header,
                color: color.to_array(),
            });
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

    /// Writes the brush that reads a layer, or combines it with a backdrop of the same extent.
    /// Sets `state` for it, and returns its distance from the header.
    pub(crate) fn layer_brush(
        &mut self,
        context: &Context<'_>,
        layer: &Dest,
        backdrop: Option<(&Dest, CompositeMode)>,
        state: &mut State,
    ) -> Option<u32> {
        let (other, mode) = backdrop.unwrap_or((layer, CompositeMode::Source));
        let offsets = [layer, other].map(|layer| layer.offset - context.dest.offset);
        let texels = brush::layer(
            layer.visible.shifted(context.dest.offset),
            offsets,
            mode,
            layer.format,
        );
        (state.variant.brush, state.brush_image) = (Brush::Layer, layer.image);
        if backdrop.is_some() {
            (state.variant.brush, state.page) = (Brush::Composite, other.image);
        }
        Some(self.push(&texels)? - context.header)
    }

    /// Draws a layer as a quad of the text plane, so that it has the text's depth. `unit_to_plane`
    /// must take in all its ink.
    pub(crate) fn composite(
        &mut self,
        context: &Context<'_>,
        unit_to_plane: Affine2,
        layer: &Dest,
        backdrop: Option<(&Dest, CompositeMode)>,
        tint: Vec4,
        blend: Blend,
    ) -> Option<()> {
        let mut state = context.state(Method::Filled);
        state.variant.blend = blend;
        let brush = self.layer_brush(context, layer, backdrop, &mut state)?;
        let cells = quad_cells(context.space.projection.grid, &unit_to_plane);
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
            state,
            layer.visible,
            record,
            [0, cells.element_product()],
            tint,
        );
        self.barrier(&context.dest);
        Some(())
    }
}
