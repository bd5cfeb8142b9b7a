//! A frame's draw calls, ready to record.

use std::ops::Range;

use smallvec::SmallVec;
use wgpu::TextureView;

use super::batch::Batch;
use super::frame::{Attachment, Borrowed, FrameStore, Pass};
use crate::abi::instance::{Instance, QUADS_PER_INSTANCE, TRIANGLES_PER_INSTANCE};
use crate::gpu::device::{Gpu, begin_pass, buffer};
use crate::gpu::page_array::PageArray;
use crate::gpu::recorder::Recorder;
use crate::math::convert::index;
use crate::{Atlas, FrameStats, Target};

struct Command {
    pipeline: wgpu::RenderPipeline,
    images: wgpu::BindGroup,
    material: Option<wgpu::BindGroup>,
    /// Its batches, which lie end to end. Within each, instances are in the order of their draws.
    batches: SmallVec<[Range<u32>; 1]>,
    is_indexed: bool,
}

/// The draw calls of one pass.
struct PassCommands {
    pages: wgpu::BindGroup,
    commands: Vec<Command>,
}

/// What all of a frame's draw calls use.
struct Shared {
    tables: wgpu::BindGroup,
    instances: wgpu::Buffer,
    quad_indices: wgpu::Buffer,
}

/// Bind groups by what they bind. Each lasts while every frame uses it.
struct BindGroups<K> {
    current: Vec<(K, wgpu::BindGroup)>,
    last: Vec<(K, wgpu::BindGroup)>,
}

impl<K> Default for BindGroups<K> {
    fn default() -> Self {
        Self {
            current: Vec::new(),
            last: Vec::new(),
        }
    }
}

impl<K: PartialEq> BindGroups<K> {
    fn get(&mut self, key: K, bind: impl FnOnce(&K) -> wgpu::BindGroup) -> wgpu::BindGroup {
        let find = |groups: &[(K, wgpu::BindGroup)]| {
            Some(groups.iter().find(|group| group.0 == key)?.1.clone())
        };
        if let Some(group) = find(&self.current) {
            return group;
        }
        let group = find(&self.last).unwrap_or_else(|| bind(&key));
        self.current.push((key, group.clone()));
        group
    }

    fn end_frame(&mut self) {
        self.last = std::mem::take(&mut self.current);
    }
}

#[derive(Default)]
pub(crate) struct Commands {
    /// Those of the caller's pass.
    main: Option<PassCommands>,
    shared: Option<Shared>,
    tables: BindGroups<[TextureView; 3]>,
    pages: BindGroups<[Option<TextureView>; 2]>,
    images: BindGroups<[Option<TextureView>; 3]>,
    /// A copy of the instance buffer.
    uploaded: Vec<Instance>,
    /// The instances of the frame that is being finished.
    pending: Vec<Instance>,
}

/// What a frame's instances refer to, beyond the atlas.
pub(crate) struct Resources<'a> {
    pub(crate) target: Target,
    pub(crate) tables: [TextureView; 3],
    pub(crate) store: &'a mut FrameStore,
    pub(crate) borrowed: &'a Borrowed,
}

impl Commands {
    /// Uploads the instances, records the passes that draw layers and tiles, and keeps the caller's.
    pub(crate) fn finish(
        &mut self,
        mut passes: Vec<Pass>,
        atlas: &mut Atlas,
        resources: Resources<'_>,
        recorder: &mut Recorder<'_>,
        stats: &mut FrameStats,
    ) {
        let mut offscreen = Vec::new();
        for pass in &passes {
            let commands = self.list(pass, atlas, &resources);
            stats.draw_calls += commands.commands.len();
            match pass.attachment {
                Attachment::Caller => self.main = Some(commands),
                _ => offscreen.push((pass.level, pass.attachment, commands)),
            }
        }
        let Resources { tables, store, .. } = resources;
        // The next frame takes the lists from the end, and so most likely each for the same batch.
        let batches = passes
            .iter_mut()
            .flat_map(|pass| &mut pass.batcher.batches)
            .rev();
        store.spare_lists = batches
            .map(|batch| std::mem::take(&mut batch.instances))
            .collect();
        store.spare_lists.iter_mut().for_each(Vec::clear);

        let gpu = &atlas.gpu;
        self.shared = Some(Shared {
            instances: self.upload(gpu, stats),
            tables: self.tables.get(tables, |tables| gpu.bind_tables(tables)),
            quad_indices: gpu.quad_indices.clone(),
        });
        self.tables.end_frame();
        self.pages.end_frame();
        self.images.end_frame();

        stats.offscreen_passes = offscreen.len();
        if offscreen.is_empty() {
            return;
        }
        offscreen.sort_by_key(|pass| std::cmp::Reverse(pass.0));
        recorder.record(gpu, |encoder| {
            for (_, attachment, commands) in &offscreen {
                if let Attachment::Layers(number) = *attachment
                    && let Some(target) = store.layers.target(number)
                {
                    let clear = wgpu::LoadOp::Clear(wgpu::Color::TRANSPARENT);
                    self.record(
                        commands,
                        None,
                        &mut begin_pass(encoder, &target.color, clear, target.stencil.as_ref()),
                    );
                } else if let Attachment::ColorPage(page, _) = *attachment
                    && let Some(view) = atlas.tiles.arrays()[1].attachment(page)
                {
                    self.record(
                        commands,
                        None,
                        &mut begin_pass(encoder, &view, wgpu::LoadOp::Load, None),
                    );
                }
            }
        });
    }

    /// Makes the draw calls of a pass, and adds its instances to the pending ones.
    fn list(&mut self, pass: &Pass, atlas: &mut Atlas, resources: &Resources<'_>) -> PassCommands {
        let Atlas {
            gpu,
            pipelines,
            tiles,
            ..
        } = atlas;
        let target = match pass.attachment {
            Attachment::Caller => resources.target,
            _ => Target::new(pass.format).edge_weight(resources.target.edge_weight),
        };
        let layers =
            |number: Option<u16>| Some(resources.store.layers.target(number?)?.color.clone());
        let (mut depths, mut colors) = (Vec::new(), Vec::new());
        for (state, batches) in pass.batcher.draw_calls() {
            let add = |batch: &Batch| {
                let first = index(self.pending.len());
                self.pending.extend_from_slice(&batch.instances);
                first..index(self.pending.len())
            };
            let batches: SmallVec<_> = pass.batcher.batches[batches].iter().map(add).collect();
            let paint = state
                .images
                .paint
                .map(|number| resources.borrowed.textures[number as usize].clone());
            let views = [
                layers(state.images.text_layers),
                layers(state.images.glyph_layers),
                paint,
            ];
            let images = self.images.get(views, |views| gpu.bind_images(views));
            let material = state
                .images
                .material
                .map(|number| &resources.borrowed.materials[number as usize]);
            for is_depth_only in target.passes() {
                let key = (state.variant, target, is_depth_only);
                let (pipeline, variant) = match material {
                    Some(material) => (pipelines.get_with(gpu, key, material), state.variant),
                    None => pipelines.get(gpu, key),
                };
                if is_depth_only {
                    &mut depths
                } else {
                    &mut colors
                }
                .push(Command {
                    pipeline,
                    images: images.clone(),
                    material: material.and_then(|material| material.bind_group.clone()),
                    batches: batches.clone(),
                    is_indexed: variant.is_indexed(),
                });
            }
        }
        depths.append(&mut colors);
        // A pass that paints tiles must not have them bound too.
        let pages = match pass.attachment {
            Attachment::ColorPage(..) => [None, None],
            _ => tiles.arrays().map(PageArray::view),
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
        let buffer = old
            .filter(|buffer| buffer.size() >= size as u64)
            .unwrap_or_else(|| {
                self.uploaded.clear();
                buffer(
                    &gpu.device,
                    "curvetext instances",
                    size.next_power_of_two().max(size_of::<Instance>()),
                    wgpu::BufferUsages::VERTEX | wgpu::BufferUsages::COPY_DST,
                )
            });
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
        if let Some(main) = &self.main {
            self.record(main, headers, pass);
        }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.main
            .as_ref()
            .is_none_or(|main| main.commands.is_empty())
    }

    /// The runs of a command's instances whose headers are in a range.
    fn select(&self, command: &Command, headers: Option<&Range<u32>>) -> SmallVec<[Range<u32>; 4]> {
        let mut runs = SmallVec::<[Range<u32>; 4]>::new();
        for batch in &command.batches {
            let instances = &self.uploaded[batch.start as usize..batch.end as usize];
            let place = |header| {
                batch.start
                    + index(instances.partition_point(|instance| instance.header() < header))
            };
            let run = headers.map_or(batch.clone(), |headers| {
                place(headers.start)..place(headers.end)
            });
            match runs.last_mut() {
                _ if run.is_empty() => {}
                Some(last) if last.end == run.start => last.end = run.end,
                _ => runs.push(run),
            }
        }
        runs
    }

    fn record(
        &self,
        listed: &PassCommands,
        headers: Option<Range<u32>>,
        pass: &mut wgpu::RenderPass<'_>,
    ) {
        let Some(shared) = self.shared.as_ref().filter(|_| !listed.commands.is_empty()) else {
            return;
        };
        pass.set_bind_group(0, &shared.tables, &[]);
        pass.set_bind_group(1, &listed.pages, &[]);
        pass.set_vertex_buffer(0, shared.instances.slice(..));
        pass.set_index_buffer(shared.quad_indices.slice(..), wgpu::IndexFormat::Uint32);
        for command in &listed.commands {
            let runs = self.select(command, headers.as_ref());
            if !runs.is_empty() {
                pass.set_pipeline(&command.pipeline);
                pass.set_bind_group(2, &command.images, &[]);
                if let Some(group) = &command.material {
                    pass.set_bind_group(3, group, &[]);
                }
            }
            for run in runs {
                if command.is_indexed {
                    pass.draw_indexed(0..6 * QUADS_PER_INSTANCE, 0, run);
                } else {
                    pass.draw(0..3 * TRIANGLES_PER_INSTANCE, run);
                }
            }
        }
    }
}
