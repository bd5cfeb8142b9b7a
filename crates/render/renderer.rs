//! Prepares a list of draws, and records them into the caller's pass.

use std::ops::{Bound, RangeBounds};

use glam::Vec2;

use crate::atlas::lease::Lease;
use crate::encode::commands::{Commands, Resources};
use crate::encode::frame::{Attachment, Frame, FrameStore};
use crate::encode::unsubmitted::Unsubmitted;
use crate::encode::{color_glyph, moving_path, stages};
use crate::error::Problems;
use crate::gpu::recorder::Recorder;
use crate::gpu::table::Table;
use crate::math::bounds::Bounds;
use crate::retained::cache::DrawCache;
use crate::retained::viewing::Setting;
use crate::scene::draw::Content;
use crate::{Atlas, Draw, FrameStats, PrepareError, PrepareOptions, Problem, Target, View};

/// Draws one list of texts and shapes into one kind of pass.
///
/// It remembers the last frame's list, so that an unchanged text costs no upload and a moved one
/// only its matrix. Keep a renderer for each view or pass of a frame. They can all share one
/// [`Atlas`], which keeps whatever any of them has prepared.
///
/// ```
/// use curvetext::{Atlas, Draw, GlyphBlock, Renderer, View, wgpu};
///
/// fn frame(renderer: &mut Renderer, atlas: &mut Atlas, text: &GlyphBlock, pass: &mut wgpu::RenderPass<'_>) {
///     if let Err(left_out) = renderer.prepare(atlas, &View::new(1920, 1080), [Draw::text(text)]) {
///         eprintln!("{left_out}");
///     }
///     renderer.draw(pass);
/// }
/// ```
pub struct Renderer {
    target: Target,
    atlas_id: u64,
    cache: DrawCache,
    store: FrameStore,
    commands: Commands,
    /// For each draw, the address from which its headers start.
    first_headers: Vec<u32>,
    unsubmitted: Unsubmitted,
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
            first_headers: Vec::new(),
            unsubmitted: Unsubmitted::new(&atlas.gpu.watcher),
            stats: FrameStats::default(),
            draws: Vec::new(),
        }
    }

    /// Replaces this renderer's list, building and uploading whatever is missing. Draws blend in
    /// the order given. Submit the pass that drew the old list first: otherwise all is uploaded
    /// again.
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
        self.prepare_by(Recorder(None), atlas, view, draws, options)
    }

    /// As [`prepare_with`](Self::prepare_with), but it submits nothing. The passes that draw layers
    /// and the uploads of tiles go into `encoder`, after what that already holds.
    ///
    /// Submit the encoder, before or with the pass that draws. Until then, prepare with this atlas
    /// only into this encoder or one that will follow it. If it is dropped instead, the atlas builds
    /// its tiles again.
    ///
    /// # Errors
    /// As for `prepare`.
    pub fn prepare_into<'a>(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        atlas: &mut Atlas,
        view: &View,
        draws: impl IntoIterator<Item = Draw<'a>>,
        options: &PrepareOptions,
    ) -> Result<(), PrepareError> {
        self.prepare_by(Recorder(Some(encoder)), atlas, view, draws, options)
    }

    fn prepare_by<'a>(
        &mut self,
        mut recorder: Recorder<'_>,
        atlas: &mut Atlas,
        view: &View,
        draws: impl IntoIterator<Item = Draw<'a>>,
        options: &PrepareOptions,
    ) -> Result<(), PrepareError> {
        atlas.forget_lost_tiles();
        if atlas.id != self.atlas_id {
            *self = Self::new(atlas, self.target);
        }
        let mut list: Vec<Draw<'a>> = std::mem::take(&mut self.draws);
        // This lets the compiler make each draw in its place, which `extend` does not.
        draws.into_iter().for_each(|draw| list.push(draw));
        let result = atlas.with_device(self.target, |atlas| {
            self.prepare_list(&mut recorder, atlas, view, &list, options)
        });
        let result = result.unwrap_or_else(|problem| {
            *self = Self::new(atlas, self.target);
            // No later frame will do better.
            self.stats.is_final = true;
            Err(problem.into())
        });
        // Collecting in place keeps the memory, and gives the empty list a new lifetime.
        list.clear();
        self.draws = list.into_iter().map_while(|_| None).collect();
        result
    }

    /// Leaves the last frame's objects to commands that still wait to be submitted, if there are any.
    fn spare_unsubmitted(&mut self) {
        if self.unsubmitted.hold(self.cache.leases().cloned()) {
            self.unsubmitted.forget();
            self.cache.records.table.detach();
            (self.store, self.commands) = Default::default();
        }
    }

    fn prepare_list(
        &mut self,
        recorder: &mut Recorder<'_>,
        atlas: &mut Atlas,
        view: &View,
        draws: &[Draw<'_>],
        options: &PrepareOptions,
    ) -> Result<(), PrepareError> {
        let mut problems = Problems::default();
        if !view.is_finite() {
            problems.add(&Problem::NotFinite("view"));
        }
        self.spare_unsubmitted();
        let before = atlas.stats();
        let setting = Setting {
            view,
            target: self.target,
            options,
        };
        let built = self
            .cache
            .update(draws, setting, atlas, recorder, &mut problems);
        let after = atlas.stats();
        let count = |misses: u64| usize::try_from(misses).unwrap_or(usize::MAX);
        self.stats = FrameStats {
            uploaded_bytes: built.tile_bytes,
            built_tiles: count(after.tiles.misses - before.tiles.misses),
            built_meshes: count(after.meshes.misses - before.meshes.misses),
            pending_builds: built.pending,
            is_final: self.cache.is_final,
            ..FrameStats::default()
        };

        let DrawCache { list, records, .. } = &mut self.cache;
        let mut frame = Frame::new(
            atlas,
            self.target,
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
        self.first_headers.clear();
        for ((draw, retained), slide) in draws.iter().zip(&list.entries).zip(&list.slides) {
            frame.problems.draw = Some(self.first_headers.len());
            self.first_headers.push(frame.next_address());
            let outcome = match (draw.content, slide, retained) {
                (_, Some(slide), _) => stages::emit_slide(&mut frame, draw, slide, view, main),
                (Content::Moving(path, rule), ..) if draw.not_finite().is_none() => {
                    moving_path::emit(&mut frame, draw, path, rule, view, main)
                }
                (.., Some(retained)) if !retained.visible.is_empty() => {
                    stages::emit(&mut frame, draw, retained, view, main)
                }
                _ => continue,
            };
            frame.report(outcome);
        }
        frame.problems.draw = None;
        let (page_side, _) = atlas.tiles.arrays()[1].shape();
        for blank in &built.blank_tiles {
            let outcome = color_glyph::paint_tile(&mut frame, blank, page_side);
            frame.report(outcome);
        }
        let (passes, borrowed) = frame.finish();

        let tables = [
            &mut atlas.mesh_table,
            &mut records.table,
            &mut self.store.table,
        ];
        let tables = tables.map(|table| table.flush(&atlas.gpu, &mut self.stats.uploaded_bytes));
        let resources = Resources {
            tables,
            store: &mut self.store,
            borrowed: &borrowed,
            problems: &mut problems,
            stats: &mut self.stats,
        };
        self.commands.finish(passes, atlas, resources, recorder);
        if let Some(encoder) = &recorder.0
            && self.stats.offscreen_passes > 0
        {
            self.unsubmitted.add_encoder(encoder);
            self.unsubmitted.hold(
                built
                    .blank_tiles
                    .iter()
                    .map(|blank| Lease::Parts(blank.parts.clone())),
            );
        }
        problems.into_result()
    }

    /// Records the prepared list. The pass's viewport must have the size of the [`View`]. This
    /// changes the pass's pipeline, its first three bind groups, a fourth for a material, and its index
    /// and first vertex buffer.
    pub fn draw(&self, pass: &mut wgpu::RenderPass<'_>) {
        self.record(None, pass);
    }

    /// Records some of the prepared draws, by their places in the list, so that an engine can sort
    /// them among its own transparent things. Places beyond the list are ignored.
    pub fn draw_range(&self, pass: &mut wgpu::RenderPass<'_>, draws: impl RangeBounds<usize>) {
        let header = |draw: usize| self.first_headers.get(draw).copied().unwrap_or(u32::MAX);
        let start = match draws.start_bound() {
            Bound::Included(&first) => header(first),
            Bound::Excluded(&before) => header(before.saturating_add(1)),
            Bound::Unbounded => 0,
        };
        let end = match draws.end_bound() {
            Bound::Included(&last) => header(last.saturating_add(1)),
            Bound::Excluded(&end) => header(end),
            Bound::Unbounded => u32::MAX,
        };
        self.record(Some(start..end), pass);
    }

    fn record(&self, headers: Option<std::ops::Range<u32>>, pass: &mut wgpu::RenderPass<'_>) {
        if !self.commands.is_empty() {
            self.unsubmitted.add_pass(pass);
        }
        self.commands.draw(headers, pass);
    }

    /// The work of the last [`prepare`](Self::prepare) and of drawing its list.
    pub fn stats(&self) -> FrameStats {
        self.stats
    }
}

impl Drop for Renderer {
    fn drop(&mut self) {
        self.unsubmitted.hold(self.cache.leases().cloned());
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
