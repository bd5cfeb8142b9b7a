//! A frame's draw calls, ready to record.

use std::ops::Range;
use std::sync::OnceLock;

use wgpu::TextureView;

use super::frame::{Attachment, Borrowed, FrameStore, Pass};
use crate::abi::instance::Instance;
use crate::error::Problems;
use crate::gpu::bind_groups::BindGroups;
use crate::gpu::compiler::PipelineKey;
use crate::gpu::device::{Gpu, begin_pass, buffer};
use crate::gpu::page_array::PageArray;
use crate::gpu::recorder::{Loss, Recorder};
use crate::math::convert::index;
use crate::{Atlas, FrameStats};

#[derive(PartialEq)]
struct Command {
    pipeline: wgpu::RenderPipeline,
    images: wgpu::BindGroup,
    material: Option<wgpu::BindGroup>,
    instances: Range<u32>,
    /// As many as its largest instance needs.
    vertex_count: u32,
    is_indexed: bool,
}

/// The draw calls of one pass.
#[derive(PartialEq)]
struct PassCommands {
    pages: wgpu::BindGroup,
    commands: Vec<Command>,
}

/// A pass that draws layers, or paints colour tiles.
#[derive(PartialEq)]
struct OffscreenPass {
    color: TextureView,
    stencil: Option<TextureView>,
    load: wgpu::LoadOp<wgpu::Color>,
    listed: PassCommands,
}

/// What all of a frame's draw calls use.
struct Shared {
    tables: wgpu::BindGroup,
    instances: wgpu::Buffer,
    quad_indices: wgpu::Buffer,
}

/// Neighbouring instances of one command of the caller's pass, which have one header.
#[derive(Clone)]
struct Run {
    header: u32,
    command: usize,
    instances: Range<u32>,
}

#[derive(Default)]
pub(crate) struct Commands {
    /// Those of the caller's pass.
    main: Option<PassCommands>,
    /// Its runs in the order of their headers, once some of it has been drawn on its own.
    runs: OnceLock<Vec<Run>>,
    /// The passes that drew what the layers now hold, unless `layer_loss` has happened.
    offscreen: Vec<OffscreenPass>,
    layer_loss: Loss,
    shared: Option<Shared>,
    tables: BindGroups<[TextureView; 3]>,
    pages: BindGroups<[Option<TextureView>; 2]>,
    images: BindGroups<[Option<TextureView>; 3]>,
    /// A copy of the instance buffer.
    uploaded: Vec<Instance>,
    /// The instances of the frame that is being finished.
    pending: Vec<Instance>,
}

/// What a frame's instances refer to beyond the atlas, and where its outcome goes.
pub(crate) struct Resources<'a> {
    pub(crate) tables: [TextureView; 3],
    pub(crate) store: &'a mut FrameStore,
    pub(crate) borrowed: &'a Borrowed,
    pub(crate) problems: &'a mut Problems,
    pub(crate) stats: &'a mut FrameStats,
}

impl Commands {
    /// Uploads the instances, records the passes that draw layers and tiles, and keeps the caller's.
    pub(crate) fn finish(
        &mut self,
        mut passes: Vec<Pass>,
        atlas: &Atlas,
        mut resources: Resources<'_>,
        recorder: &mut Recorder<'_>,
    ) {
        let mut offscreen = Vec::new();
        // Nothing tells when the caller draws in a texture of its own.
        let mut has_paint_in_layers = false;
        passes.sort_by_key(|pass| std::cmp::Reverse(pass.level));
        for pass in &passes {
            let listed = self.list(pass, atlas, &mut resources);
            if pass.attachment == Attachment::Caller {
                resources.stats.draw_calls += listed.commands.len();
                self.main = Some(listed);
            } else {
                has_paint_in_layers |= pass.batcher.has_paint();
                offscreen.extend(offscreen_pass(pass, listed, atlas, resources.store));
            }
        }
        let (tables, store, stats) = (resources.tables, resources.store, resources.stats);
        // The next frame takes the lists from the end, and so most likely each for the same batch.
        store.spare_lists.clear();
        for pass in passes {
            for mut batch in pass.batcher.batches.into_iter().rev() {
                batch.instances.clear();
                store.spare_lists.push(batch.instances);
            }
        }

        let gpu = &atlas.gpu;
        self.runs = OnceLock::new();
        self.shared = Some(Shared {
            instances: self.upload(gpu, stats),
            tables: self.tables.get(tables, |tables| gpu.bind_tables(tables)),
            quad_indices: gpu.quad_indices.clone(),
        });
        self.tables.end_frame();
        self.pages.end_frame();
        self.images.end_frame();
        store.paints.end_frame();

        let is_unchanged = stats.uploaded_bytes == 0
            && offscreen == self.offscreen
            && !has_paint_in_layers
            && !self.layer_loss.has_happened();
        self.offscreen = offscreen;
        if !is_unchanged && !self.offscreen.is_empty() {
            self.record_offscreen(gpu, recorder, stats);
        }
    }

    fn record_offscreen(&mut self, gpu: &Gpu, recorder: &mut Recorder<'_>, stats: &mut FrameStats) {
        self.layer_loss = Loss::default();
        recorder.watch(gpu, &self.layer_loss);
        recorder.record(gpu, |encoder| {
            for each in &self.offscreen {
                let mut pass = begin_pass(encoder, &each.color, each.load, each.stencil.as_ref());
                self.record_all(&each.listed, &mut pass);
                stats.offscreen_passes += 1;
                stats.draw_calls += each.listed.commands.len();
            }
        });
    }

    /// Makes the draw calls of a pass, and adds its instances to the pending ones. A call whose
    /// pipeline cannot be built is left out.
    fn list(&mut self, pass: &Pass, atlas: &Atlas, resources: &mut Resources<'_>) -> PassCommands {
        let (gpu, borrowed) = (&atlas.gpu, resources.borrowed);
        let (mut depths, mut colors) = (Vec::new(), Vec::new());
        for (state, batches) in pass.batcher.draw_calls() {
            let first = self.pending.len();
            for batch in &pass.batcher.batches[batches] {
                self.pending.extend_from_slice(&batch.instances);
            }
            let vertex_counts = self.pending[first..].iter().map(Instance::vertex_count);
            let vertex_count = vertex_counts.max().unwrap_or(0);
            let layer = |number| Some(resources.store.layers.target(number)?.color.clone());
            let used = state.images;
            let paint = used.paint.map(|at| borrowed.textures[at as usize].clone());
            let [text, glyph] = [used.text_layers, used.glyph_layers].map(|at| at.and_then(layer));
            let images = self
                .images
                .get([text, glyph, paint], |views| gpu.bind_images(views));
            let material = used.material.map(|at| &borrowed.materials[at as usize]);
            for is_depth_only in pass.target.passes() {
                let key = PipelineKey {
                    variant: state.variant,
                    target: pass.target,
                    is_depth_only,
                };
                let created = &mut resources.stats.built_pipelines;
                let built = match atlas.pipelines.get(key, material, created) {
                    Ok(built) => built,
                    Err(problem) => {
                        resources.problems.add(&problem);
                        break;
                    }
                };
                let command = Command {
                    pipeline: built.pipeline,
                    images: images.clone(),
                    material: material.and_then(|material| material.bind_group.clone()),
                    instances: index(first)..index(self.pending.len()),
                    vertex_count,
                    is_indexed: built.variant.is_indexed(),
                };
                if is_depth_only {
                    depths.push(command);
                } else {
                    colors.push(command);
                }
            }
        }
        depths.append(&mut colors);
        // A pass that paints tiles must not have them bound too.
        let pages = match pass.attachment {
            Attachment::ColorPage(..) => [None, None],
            _ => atlas.tiles.arrays().map(PageArray::view),
        };
        PassCommands {
            pages: self.pages.get(pages, |pages| gpu.bind_pages(pages)),
            commands: depths,
        }
    }

    /// Sends those of the pending instances that differ from the last frame's, and returns the buffer.
    fn upload(&mut self, gpu: &Gpu, stats: &mut FrameStats) -> wgpu::Buffer {
        let (instances, size) = (&self.pending, size_of_val(&self.pending[..]));
        let old = self.shared.take().map(|old| old.instances);
        let buffer = match old {
            Some(old) if old.size() >= size as u64 => old,
            _ => {
                self.uploaded.clear();
                let size = size.next_power_of_two().max(size_of::<Instance>());
                let usage = wgpu::BufferUsages::VERTEX | wgpu::BufferUsages::COPY_DST;
                buffer(&gpu.device, "curvetext instances", size, usage)
            }
        };
        let differs = |&at: &usize| self.uploaded.get(at) != Some(&instances[at]);
        if let Some(first) = (0..instances.len()).find(differs)
            && let Some(last) = (0..instances.len()).rfind(differs)
        {
            let changed: &[u8] = bytemuck::cast_slice(&instances[first..=last]);
            gpu.queue
                .write_buffer(&buffer, (first * size_of::<Instance>()) as u64, changed);
            stats.uploaded_bytes += changed.len();
        }
        std::mem::swap(&mut self.uploaded, &mut self.pending);
        self.pending.clear();
        buffer
    }

    /// Records the caller's pass: all of it, or the instances whose headers are in a range.
    pub(crate) fn draw(&self, headers: Option<Range<u32>>, pass: &mut wgpu::RenderPass<'_>) {
        let Some(main) = &self.main else { return };
        let Some(headers) = headers else {
            return self.record_all(main, pass);
        };
        let runs = self.runs.get_or_init(|| self.list_runs(main));
        let first = runs.partition_point(|run| run.header < headers.start);
        let end = runs.partition_point(|run| run.header < headers.end);
        let mut chosen = runs[first..end.max(first)].to_vec();
        chosen.sort_unstable_by_key(|run| (run.command, run.instances.start));
        let joined =
            chosen.chunk_by(|a, b| a.command == b.command && a.instances.end == b.instances.start);
        let calls = joined.map(|runs| {
            let instances = runs[0].instances.start..runs[runs.len() - 1].instances.end;
            (&main.commands[runs[0].command], instances)
        });
        self.record(main, calls, pass);
    }

    fn list_runs(&self, main: &PassCommands) -> Vec<Run> {
        let mut runs = Vec::new();
        for (command, Command { instances, .. }) in main.commands.iter().enumerate() {
            let mut start = instances.start;
            let all = &self.uploaded[instances.start as usize..instances.end as usize];
            for alike in all.chunk_by(|a, b| a.header() == b.header()) {
                let end = start + index(alike.len());
                runs.push(Run {
                    header: alike[0].header(),
                    command,
                    instances: start..end,
                });
                start = end;
            }
        }
        runs.sort_by_key(|run| run.header);
        runs
    }

    pub(crate) fn is_empty(&self) -> bool {
        let main = self.main.as_ref();
        main.is_none_or(|main| main.commands.is_empty())
    }

    fn record_all(&self, listed: &PassCommands, pass: &mut wgpu::RenderPass<'_>) {
        let commands = listed.commands.iter();
        let calls = commands.map(|command| (command, command.instances.clone()));
        self.record(listed, calls, pass);
    }

    /// Records some commands of a pass, each with some of its instances.
    fn record<'a>(
        &self,
        listed: &PassCommands,
        calls: impl Iterator<Item = (&'a Command, Range<u32>)>,
        pass: &mut wgpu::RenderPass<'_>,
    ) {
        let Some(shared) = self.shared.as_ref().filter(|_| !listed.commands.is_empty()) else {
            return;
        };
        pass.set_bind_group(0, &shared.tables, &[]);
        pass.set_bind_group(1, &listed.pages, &[]);
        pass.set_vertex_buffer(0, shared.instances.slice(..));
        pass.set_index_buffer(shared.quad_indices.slice(..), wgpu::IndexFormat::Uint32);
        for (command, instances) in calls {
            pass.set_pipeline(&command.pipeline);
            pass.set_bind_group(2, &command.images, &[]);
            if let Some(group) = &command.material {
                pass.set_bind_group(3, group, &[]);
            }
            if command.is_indexed {
                pass.draw_indexed(0..command.vertex_count, 0, instances);
            } else {
                pass.draw(0..command.vertex_count, instances);
            }
        }
    }
}

/// Finds the attachments of a pass that is not the caller's.
fn offscreen_pass(
    pass: &Pass,
    listed: PassCommands,
    atlas: &Atlas,
    store: &FrameStore,
) -> Option<OffscreenPass> {
    match pass.attachment {
        Attachment::Caller => None,
        Attachment::Layers(number) => store.layers.target(number).map(|target| OffscreenPass {
            color: target.color.clone(),
            stencil: target.stencil.clone(),
            load: wgpu::LoadOp::Clear(wgpu::Color::TRANSPARENT),
            listed,
        }),
        Attachment::ColorPage(page, _) => Some(OffscreenPass {
            color: atlas.tiles.arrays()[1].attachment(page)?,
            stencil: None,
            load: wgpu::LoadOp::Load,
            listed,
        }),
    }
}
