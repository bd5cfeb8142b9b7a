//! Collects one frame's passes, headers and instances.

use curvetext_mesh::Texel;
use curvetext_outline::Color;
use glam::{Vec2, Vec4};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use wgpu::TextureFormat;

use super::batch::{Batcher, Place, State};
use super::context::{Brush, Clips, Coloring, Context, Dest, Plane, Skipped};
use crate::abi::header::Header;
use crate::abi::instance::{Instance, QUADS_PER_INSTANCE, TRIANGLES_PER_INSTANCE};
use crate::abi::record::Record;
use crate::abi::variant::Features;
use crate::error::Problems;
use crate::gpu::bind_groups::BindGroups;
use crate::gpu::device::Gpu;
use crate::gpu::layers::LayerTextures;
use crate::gpu::pipelines::Pipelines;
use crate::gpu::table::Table;
use crate::math::bounds::Bounds;
use crate::math::color::{is_linear, premultiplied};
use crate::math::convert::index;
use crate::retained::records::Records;
use crate::scene::paint::PaintKind;
use crate::{Atlas, FrameStats, Material, Paint, Problem, Target};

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
    pub(crate) target: Target,
    /// Passes run from the highest level to the lowest.
    pub(crate) level: u32,
    pub(super) batcher: Batcher,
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
    /// Each of the caller's textures, bound alone.
    pub(super) paints: BindGroups<wgpu::TextureView, Result<wgpu::BindGroup, Problem>>,
}

impl Default for FrameStore {
    fn default() -> Self {
        Self {
            table: Table::new("curvetext frame"),
            layers: LayerTextures::default(),
            spare_lists: Vec::new(),
            deferred: Vec::new(),
            paints: BindGroups::default(),
        }
    }
}

/// The caller's objects that a frame uses. Its instances know them by their numbers here.
#[derive(Default)]
pub(crate) struct Borrowed {
    pub(super) textures: IndexSet<wgpu::TextureView, FxBuildHasher>,
    pub(super) materials: IndexSet<Material, FxBuildHasher>,
}

pub(crate) struct Frame<'a> {
    /// That of the caller's pass.
    pub(super) target: Target,
    pub(super) gpu: &'a Gpu,
    pipelines: &'a Pipelines,
    pub(super) store: &'a mut FrameStore,
    records: &'a mut Records,
    pub(crate) problems: &'a mut Problems,
    pub(crate) stats: &'a mut FrameStats,
    pub(super) passes: Vec<Pass>,
    pub(super) borrowed: Borrowed,
    /// How much of the table this frame has filled.
    used: u32,
    /// The last two colours that were converted to linear light, which takes three powers. A text
    /// with an outline takes turns between two.
    linear_colors: [(Color, Vec4); 2],
}

impl<'a> Frame<'a> {
    pub(crate) fn new(
        atlas: &'a Atlas,
        target: Target,
        store: &'a mut FrameStore,
        records: &'a mut Records,
        problems: &'a mut Problems,
        stats: &'a mut FrameStats,
    ) -> Self {
        store.layers.begin_frame();
        Self {
            target,
            gpu: &atlas.gpu,
            pipelines: &atlas.pipelines,
            store,
            records,
            problems,
            stats,
            passes: Vec::new(),
            borrowed: Borrowed::default(),
            used: 0,
            linear_colors: [(Color::BLACK, Vec4::W); 2],
        }
    }

    /// Makes the layers' textures, and writes the headers that waited for their sizes. Returns the
    /// passes, and the caller's objects that they use.
    pub(crate) fn finish(self) -> (Vec<Pass>, Borrowed) {
        let store = self.store;
        store.layers.create(self.gpu);
        for mut waiting in store.deferred.drain(..) {
            let size = match self.passes[waiting.dest.pass as usize].attachment {
                Attachment::Layers(number) => {
                    store.layers.target(number).map(|it| it.size.as_vec2())
                }
                Attachment::ColorPage(_, side) => Some(Vec2::splat(side as f32)),
                Attachment::Caller => None,
            };
            if let Some(size) = size {
                waiting.header.retarget(size, waiting.dest.offset);
            }
            let texels = waiting.header.texels(waiting.is_whole);
            store.table.write(waiting.address, texels);
        }
        (self.passes, self.borrowed)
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
        let is_its = |pass: &Pass| pass.attachment == attachment;
        let pass = self.passes.iter().position(is_its).unwrap_or_else(|| {
            let target = match attachment {
                Attachment::Caller => self.target,
                _ => self.target.for_layers(format),
            };
            self.passes.push(Pass {
                attachment,
                target,
                level,
                batcher: Batcher::new(visible.size(), self.pipelines.general(target)),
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

    /// The address that the next header will have. A later draw's headers have higher ones.
    pub(crate) fn next_address(&self) -> u32 {
        self.used
    }

    /// Takes room in the frame table, and returns its address.
    #[inline]
    fn reserve(&mut self, texels: usize) -> Result<u32, Skipped> {
        if self.used as usize + texels > Table::capacity(self.gpu) as usize {
            return Err(Problem::Capacity("texts").into());
        }
        self.used += index(texels);
        Ok(self.used - index(texels))
    }

    /// Adds texels to the frame table, and returns their address.
    #[inline]
    pub(crate) fn push(&mut self, texels: &[Texel]) -> Result<u32, Skipped> {
        let address = self.reserve(texels.len())?;
        self.store.table.write(address, texels);
        Ok(address)
    }

    /// Writes the header that takes a plane to a destination, with `paint` after it.
    #[inline(always)]
    pub(crate) fn header<'p>(
        &mut self,
        plane: Plane<'p>,
        dest: Dest,
        clips: &Clips,
        paint: &[Texel],
    ) -> Result<Context<'p>, Skipped> {
        let (matrix, grid) = (plane.projection.matrix, plane.projection.grid);
        let half_size = plane.projection.size / 2.0;
        let fade = clips.fade.unwrap_or(Bounds::EVERYWHERE.max.x);
        let is_clipped = dest.must_clip || *clips != Clips::default();
        let mut features = Features::empty();
        features.set(Features::CLIPPED, is_clipped);
        features.set(Features::CURVED, grid.is_some());
        let mut header = Header {
            matrix_x: matrix.x_axis,
            matrix_y: matrix.y_axis,
            matrix_w: matrix.w_axis,
            view: Vec4::new(half_size.x, half_size.y, fade, clips.facing),
            ..Header::default()
        };
        let is_whole = !features.is_empty() || !paint.is_empty() || plane.projection.depth_px > 0.0;
        if is_whole {
            let mut kept = clips.screen.unwrap_or(Bounds::EVERYWHERE);
            if dest.must_clip {
                kept = kept.intersect(dest.visible);
            }
            header.matrix_z = matrix.z_axis;
            header.screen_clip = kept.shifted(dest.offset).to_array();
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
        Ok(Context {
            plane,
            dest,
            header: address,
            facing: clips.facing,
            features,
            material: None,
        })
    }

    /// The brush that fills with a paint.
    pub(super) fn paint_brush(&mut self, paint: &Paint) -> Result<Brush, Skipped> {
        let PaintKind::Texture(view) = &paint.kind else {
            return Ok(Brush::gradient());
        };
        let bind = |view: &_| self.gpu.bind_paint(view);
        self.store.paints.get(view.clone(), bind)?;
        let (number, _) = self.borrowed.textures.insert_full(view.clone());
        Ok(Brush::texture(index(number)))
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

    /// Adds the instances for some triangles, quads or cells that lie in `bounds` of the view.
    #[inline(always)]
    pub(crate) fn put(
        &mut self,
        context: &Context<'_>,
        features: Features,
        [mut first, end]: [u32; 2],
        ink: &Coloring,
        record: u32,
        bounds: Bounds,
    ) {
        let (step, count) = if features.has_triangles() {
            (TRIANGLES_PER_INSTANCE, &mut self.stats.triangles)
        } else {
            (QUADS_PER_INSTANCE, &mut self.stats.quads)
        };
        *count += (end - first) as usize;
        let features = features | context.features | ink.brush.features;
        let mut images = ink.brush.images;
        images.material = context.material;
        let state = State::new(features, ink.blend, images);
        let Dest { pass, region, .. } = context.dest;
        let place = region.map_or(Place::Within(bounds), Place::Region);
        let batcher = &mut self.passes[pass as usize].batcher;
        let instances = batcher.instances(state, place, &mut self.store.spare_lists);
        while first < end {
            let part = [first, step.min(end - first)];
            let instance = Instance::new(context.header, record, part, features, ink.color);
            instances.push(instance);
            first += step;
        }
    }

    /// Adds a record for this frame only.
    pub(crate) fn record(&mut self, record: &Record) -> Result<u32, Skipped> {
        let address = self.records.push(record);
        address.ok_or_else(|| Problem::Capacity("glyphs").into())
    }

    /// Notes why something could not be encoded, if it was to be seen.
    #[inline]
    pub(crate) fn report(&mut self, outcome: Result<(), Skipped>) {
        if let Err(Skipped::Failed(problem)) = outcome {
            self.problems.add(&problem);
        }
    }
}
