//! Prepares a list of draws, and records them into the caller's pass.

use glam::Vec2;

use crate::encode::commands::{Commands, Resources};
use crate::encode::frame::{Attachment, Frame, FrameStore};
use crate::encode::{color_glyph, moving_path, text};
use crate::error::Problems;
use crate::gpu::table::Table;
use crate::math::bounds::Bounds;
use crate::retained::cache::DrawCache;
use crate::scene::draw::Content;
use crate::{Atlas, Draw, FrameStats, PrepareError, PrepareOptions, Problem, Target, View};

/// Draws one list of texts and shapes into one kind of pass.
///
/// It remembers the last frame's list, so that an unchanged text costs no upload and a moved one
/// only its matrix. Keep a renderer for each view or pass of a frame. They can all share one
/// [`Atlas`], which keeps whatever any of them has prepared.
pub struct Renderer {
    target: Target,
    atlas_id: u64,
    cache: DrawCache,
    store: FrameStore,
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
            cache: DrawCache::new(Table::capacity(&atlas.gpu)),
            store: FrameStore::default(),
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
        self.prepare_with(atlas, view, draws, &PrepareOptions::default())
    }

    /// As [`prepare`](Self::prepare), with settings such as a limit on building.
    ///
    /// # Errors
    /// As for `prepare`. What a limit puts off is no error.
    pub fn prepare_with<'a>(
        &mut self,
        atlas: &mut Atlas,
        view: &View,
        draws: impl IntoIterator<Item = Draw<'a>>,
        options: &PrepareOptions,
    ) -> Result<(), PrepareError> {
        if atlas.id != self.atlas_id {
            *self = Self::new(atlas, self.target);
        }
        let mut list: Vec<Draw<'a>> = std::mem::take(&mut self.draws);
        list.extend(draws);
        let result = self.prepare_list(atlas, view, &list, options);
        // Collecting in place keeps the memory, and gives the empty list a new lifetime.
        list.clear();
        self.draws = list.into_iter().map_while(|_| None).collect();
        result
    }

    fn prepare_list(
        &mut self,
        atlas: &mut Atlas,
        view: &View,
        draws: &[Draw<'_>],
        options: &PrepareOptions,
    ) -> Result<(), PrepareError> {
        let mut problems = Problems::default();
        if !view.is_finite() {
            problems.add(&Problem::NotFinite("view"));
        }
        let before = atlas.stats();
        let built = self
            .cache
            .update(draws, view, self.target, options, atlas, &mut problems);
        let after = atlas.stats();
        let count = |misses: u64| usize::try_from(misses).unwrap_or(usize::MAX);
        self.stats = FrameStats {
            uploaded_bytes: built.tile_bytes,
            built_tiles: count(after.tiles.misses - before.tiles.misses),
            built_meshes: count(after.meshes.misses - before.meshes.misses),
            pending_builds: built.pending() + self.cache.list.unread,
            ..FrameStats::default()
        };

        let DrawCache { list, records } = &mut self.cache;
        let mut frame = Frame::new(
            &atlas.gpu,
            &mut self.store,
            records,
            &mut problems,
            &mut self.stats,
        );
        let main = frame.dest(
            Attachment::Caller,
            0,
            self.target.format,
            Vec2::ZERO,
            Bounds::sized(view.size),
        );
        for (draw, retained) in draws.iter().zip(&list.entries) {
            match (draw.content, retained) {
                (Content::Moving(path, rule), _) if draw.not_finite().is_none() => {
                    moving_path::emit(&mut frame, draw, (path, rule), view, main)
                }
                (_, Some(retained)) if !retained.visible.is_empty() => {
                    text::emit(&mut frame, draw, retained, view, main)
                }
                _ => None,
            };
        }
        let (page_side, _) = atlas.tiles.arrays()[1].shape();
        for blank in &built.blank_tiles {
            color_glyph::paint_tile(&mut frame, blank, page_side);
        }
        let (passes, paint_textures) = frame.finish();

        let tables = [
            &mut atlas.mesh_table,
            &mut records.table,
            &mut self.store.table,
        ];
        let tables = tables.map(|table| table.flush(&atlas.gpu, &mut self.stats.uploaded_bytes));
        let resources = Resources {
            target: self.target,
            tables,
            store: &mut self.store,
            paint_textures: &paint_textures,
        };
        self.commands
            .finish(passes, atlas, resources, &mut self.stats);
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
