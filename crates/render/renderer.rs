//! Prepares a list of draws, and records them into the caller's pass.

use curvetext_outline::Color;
use glam::{Vec2, Vec4};

use crate::encode::batch::ImageRef;
use crate::encode::color_glyph;
use crate::encode::commands::{Commands, Resources};
use crate::encode::frame::Frame;
use crate::encode::moving_path;
use crate::encode::text;
use crate::error::Problems;
use crate::gpu::scratch::Scratch;
use crate::gpu::table::Table;
use crate::math::bounds::Bounds;
use crate::retained::cache::DrawCache;
use crate::retained::records::Records;
use crate::scene::draw::Content;
use crate::{Atlas, Draw, PrepareError, Problem, Target, View};

/// The work of a renderer's last frame.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct FrameStats {
    /// Draw calls, with those of offscreen passes.
    pub draw_calls: usize,
    /// Passes that `prepare` submitted, for colour glyphs and for texts that blend as a whole.
    pub offscreen_passes: usize,
    /// Triangles of meshes.
    pub triangles: usize,
    /// Quads: mostly one for each glyph that is drawn from a tile.
    pub quads: usize,
    /// Bytes that were sent to the GPU.
    pub uploaded_bytes: usize,
}

/// Draws one list of texts and shapes into one kind of pass.
///
/// It remembers the last frame's list, so that an unchanged text costs no upload and a moved one
/// only its matrix. Keep a renderer for each view or pass of a frame. They can all share one
/// [`Atlas`], which keeps whatever any of them has prepared.
pub struct Renderer {
    target: Target,
    atlas_id: u64,
    cache: DrawCache,
    records: Records,
    table: Table,
    scratch: Scratch,
    commands: Commands,
    stats: FrameStats,
    /// Always empty between frames, and kept for its memory.
    draws: Vec<Draw<'static>>,
}

impl Renderer {
    /// A renderer with nothing to draw yet.
    pub fn new(atlas: &Atlas, target: Target) -> Self {
        Self {
            target,
            atlas_id: atlas.id,
            cache: DrawCache::default(),
            records: Records::new(Table::capacity(&atlas.gpu)),
            table: Table::new("curvetext frame"),
            scratch: Scratch::default(),
            commands: Commands::default(),
            stats: FrameStats::default(),
            draws: Vec::new(),
        }
    }

    /// Replaces this renderer's list, building and uploading whatever is missing. Draws blend in
    /// the order given. Submit the pass that drew the old list first.
    ///
    /// # Errors
    /// The error lists what was left out, such as a damaged glyph. All the rest is still prepared.
    pub fn prepare<'a>(
        &mut self,
        atlas: &mut Atlas,
        view: &View,
        draws: impl IntoIterator<Item = Draw<'a>>,
    ) -> Result<(), PrepareError> {
        if atlas.id != self.atlas_id {
            *self = Self::new(atlas, self.target);
        }
        let (mut list, mut problems): (Vec<Draw<'a>>, _) =
            (std::mem::take(&mut self.draws), Problems::default());
        list.extend(draws);
        let mut draws = list;
        if !view.is_finite() {
            problems.add(&Problem::NotFinite("view"));
        }
        self.records.begin_frame();
        self.scratch.begin_frame();
        let update = self.cache.update(
            &draws,
            view,
            self.target,
            atlas,
            &mut self.records,
            &mut problems,
        );

        let mut frame = Frame {
            gpu: &atlas.gpu,
            records: &mut self.records,
            scratch: &mut self.scratch,
            table: &mut self.table,
            problems: &mut problems,
            passes: Vec::new(),
            caller_images: Vec::new(),
            instance_memory: self.commands.take_memory(),
            used: 0,
            last_color: (Color::TRANSPARENT, Vec4::ZERO),
        };
        let main = frame.dest(
            ImageRef::None,
            0,
            self.target.format,
            view.size,
            Vec2::ZERO,
            Bounds::sized(view.size),
        );
        for (draw, retained) in draws.iter().zip(self.cache.visible()) {
            match (draw.content, retained) {
                (Content::Moving(path, rule), _) if draw.not_finite().is_none() => {
                    moving_path::emit(&mut frame, draw, (path, rule), view, main)
                }
                (_, Some(retained)) => text::emit(&mut frame, draw, retained, view, main),
                _ => None,
            };
        }
        for (key, job) in &update.tile_jobs {
            update
                .built
                .tiles
                .get(key)
                .and_then(|tile| color_glyph::paint_tile(&mut frame, job, tile));
        }
        let Frame {
            passes,
            caller_images,
            ..
        } = frame;

        self.stats = FrameStats {
            uploaded_bytes: update.built.tile_bytes,
            ..FrameStats::default()
        };
        let tables = [
            &mut atlas.mesh_table,
            &mut self.records.table,
            &mut self.table,
        ];
        let tables = tables.map(|table| table.flush(&atlas.gpu, &mut self.stats.uploaded_bytes));
        let resources = Resources {
            target: self.target,
            tables,
            scratch: &self.scratch,
            caller_images: &caller_images,
        };
        self.commands
            .finish(passes, atlas, resources, &mut self.stats);
        // Collecting in place keeps the memory, and gives the empty list a new lifetime.
        draws.clear();
        self.draws = draws.into_iter().map_while(|_| None).collect();
        problems.into_result()
    }

    /// Records the prepared list. The pass's viewport must have the size of the [`View`]. This
    /// changes the pass's pipeline, its first three bind groups, and its index and first vertex
    /// buffer.
    pub fn draw(&self, pass: &mut wgpu::RenderPass<'_>) {
        self.commands.draw(pass);
    }

    /// The work of the last [`prepare`](Self::prepare) and of drawing its list.
    pub fn stats(&self) -> FrameStats {
        self.stats
    }
}

impl std::fmt::Debug for Renderer {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Renderer")
            .field("target", &self.target)
            .field("stats", &self.stats)
            .finish_non_exhaustive()
    }
}
