//! A frame's draw calls, ready to record.

use std::ops::Range;

use crate::atlas::Atlas;
use crate::atlas::pages::TilePages;
use crate::encode::batch::{ImageRef, Instance};
use crate::encode::frame::Pass;
use crate::gpu::device::{Gpu, Image, QUADS_PER_INSTANCE, TRIANGLES_PER_INSTANCE};
use crate::gpu::scratch::Scratch;
use crate::math::bounds::index;
use crate::{FrameStats, Target};

struct Command {
    pipeline: wgpu::RenderPipeline,
    page: wgpu::BindGroup,
    brush_image: wgpu::BindGroup,
    instances: Range<u32>,
    draws_triangles: bool,
}

/// What all of a frame's draw calls use.
struct Bindings {
    tables: ([wgpu::TextureView; 3], wgpu::BindGroup),
    instances: wgpu::Buffer,
    quad_indices: wgpu::Buffer,
}

#[derive(Default)]
pub(crate) struct Commands {
    /// Those of the caller's pass.
    main: Vec<Command>,
    bindings: Option<Bindings>,
    /// A copy of the instance buffer.
    uploaded: Vec<Instance>,
    /// Empty lists, kept for their memory: a fresh one costs a page fault for every 128 chunks.
    memory: [Vec<Instance>; 2],
}

fn image<'a>(image: ImageRef, tiles: &'a TilePages, scratch: &'a Scratch) -> Option<&'a Image> {
    match image {
        ImageRef::Tiles(page) => tiles.image(page),
        ImageRef::Scratch(page) => scratch.image(page),
        ImageRef::None | ImageRef::Caller(_) => None,
    }
}

/// What a frame's instances refer to.
pub(crate) struct Resources<'a> {
    pub(crate) target: Target,
    pub(crate) tables: [wgpu::TextureView; 3],
    pub(crate) scratch: &'a Scratch,
    pub(crate) caller_images: &'a [wgpu::TextureView],
}

impl Commands {
    /// Uploads the instances, submits the passes that draw layers and tiles, and keeps the caller's.
    pub(crate) fn finish(
        &mut self,
        mut passes: Vec<Pass>,
        atlas: &mut Atlas,
        resources: Resources<'_>,
        stats: &mut FrameStats,
    ) {
        let Atlas {
            gpu,
            pipelines,
            tiles,
            ..
        } = atlas;
        let callers: Vec<_> = resources
            .caller_images
            .iter()
            .map(|view| gpu.bind_image(view))
            .collect();
        let binding = |wanted: ImageRef| match wanted {
            ImageRef::Caller(number) => callers[number as usize].clone(),
            _ => image(wanted, tiles, resources.scratch)
                .map_or(&gpu.no_image, |image| &image.binding)
                .clone(),
        };
        passes.sort_by_key(|pass| std::cmp::Reverse(pass.level));
        let (mut all, mut offscreen) = (std::mem::take(&mut self.memory[0]), Vec::new());
        self.main.clear();
        for pass in &passes {
            let destination = image(pass.target, tiles, resources.scratch);
            let target = match destination {
                None => resources.target,
                Some(image) => {
                    Target::new(image.texture.format()).edge_weight(resources.target.edge_weight)
                }
            };
            let (mut depths, mut colors) = (Vec::new(), Vec::new());
            for batch in &pass.batcher.batches {
                let (variant, first) = (batch.state.variant, index(all.len()));
                all.extend_from_slice(&batch.instances);
                let draws_triangles = variant.method.draws_triangles();
                let drawn: usize = batch
                    .instances
                    .iter()
                    .map(|instance| instance.count as usize)
                    .sum();
                *(if draws_triangles {
                    &mut stats.triangles
                } else {
                    &mut stats.quads
                }) += drawn;
                let mut command = |is_depth_only| Command {
                    pipeline: pipelines.get(gpu, variant, target, is_depth_only),
                    page: binding(batch.state.page),
                    brush_image: binding(batch.state.brush_image),
                    instances: first..index(all.len()),
                    draws_triangles,
                };
                depths.extend(
                    target
                        .depth
                        .is_some_and(|depth| depth.writes)
                        .then(|| command(true)),
                );
                colors.push(command(false));
            }
            depths.append(&mut colors);
            stats.draw_calls += depths.len();
            match destination {
                None => self.main = depths,
                Some(image) => offscreen.push((image, pass.target, depths)),
            }
        }
        self.memory[1] = passes
            .last_mut()
            .and_then(|main| main.batcher.batches.first_mut())
            .map(|batch| std::mem::take(&mut batch.instances))
            .unwrap_or_default();
        self.upload(gpu, all, resources.tables, stats);

        stats.offscreen_passes = offscreen.len();
        if offscreen.is_empty() {
            return;
        }
        let mut encoder = gpu
            .device
            .create_command_encoder(&wgpu::CommandEncoderDescriptor {
                label: Some("curvetext layers"),
            });
        for (image, target, commands) in &offscreen {
            let (load, stencil) = match *target {
                ImageRef::Scratch(page) => (
                    wgpu::LoadOp::Clear(wgpu::Color::TRANSPARENT),
                    resources.scratch.stencil(page),
                ),
                _ => (wgpu::LoadOp::Load, None),
            };
            self.record(
                commands,
                &mut begin_pass(&mut encoder, &image.view, load, stencil),
            );
        }
        gpu.queue.submit([encoder.finish()]);
    }

    fn upload(
        &mut self,
        gpu: &Gpu,
        instances: Vec<Instance>,
        tables: [wgpu::TextureView; 3],
        stats: &mut FrameStats,
    ) {
        let bytes: &[u8] = bytemuck::cast_slice(&instances);
        let (old_tables, old_instances) = self
            .bindings
            .take()
            .map(|old| (old.tables, old.instances))
            .unzip();
        let buffer = old_instances
            .filter(|buffer| buffer.size() >= bytes.len() as u64)
            .unwrap_or_else(|| {
                self.uploaded.clear();
                gpu.device.create_buffer(&wgpu::BufferDescriptor {
                    label: Some("curvetext instances"),
                    size: bytes.len().next_power_of_two().max(size_of::<Instance>()) as u64,
                    usage: wgpu::BufferUsages::VERTEX | wgpu::BufferUsages::COPY_DST,
                    mapped_at_creation: false,
                })
            });
        let differs = |&at: &usize| self.uploaded.get(at) != Some(&instances[at]);
        if let Some((first, last)) = (0..instances.len())
            .find(differs)
            .zip((0..instances.len()).rfind(differs))
        {
            let changed: &[u8] = bytemuck::cast_slice(&instances[first..=last]);
            gpu.queue
                .write_buffer(&buffer, (first * size_of::<Instance>()) as u64, changed);
            stats.uploaded_bytes += changed.len();
        }
        self.memory[0] = std::mem::replace(&mut self.uploaded, instances);
        self.memory.iter_mut().for_each(Vec::clear);
        let tables = old_tables.filter(|old| old.0 == tables).unwrap_or_else(|| {
            let binding = gpu.bind_tables(&tables);
            (tables, binding)
        });
        self.bindings = Some(Bindings {
            tables,
            instances: buffer,
            quad_indices: gpu.quad_indices.clone(),
        });
    }

    pub(crate) fn take_memory(&mut self) -> Vec<Instance> {
        std::mem::take(&mut self.memory[1])
    }

    pub(crate) fn draw(&self, pass: &mut wgpu::RenderPass<'_>) {
        self.record(&self.main, pass);
    }

    fn record(&self, commands: &[Command], pass: &mut wgpu::RenderPass<'_>) {
        let Some(bindings) = self.bindings.as_ref().filter(|_| !commands.is_empty()) else {
            return;
        };
        pass.set_bind_group(0, &bindings.tables.1, &[]);
        pass.set_vertex_buffer(0, bindings.instances.slice(..));
        pass.set_index_buffer(bindings.quad_indices.slice(..), wgpu::IndexFormat::Uint32);
        for command in commands {
            pass.set_pipeline(&command.pipeline);
            pass.set_bind_group(1, &command.page, &[]);
            pass.set_bind_group(2, &command.brush_image, &[]);
            if command.draws_triangles {
                pass.draw(0..3 * TRIANGLES_PER_INSTANCE, command.instances.clone());
            } else {
                pass.draw_indexed(0..6 * QUADS_PER_INSTANCE, 0, command.instances.clone());
            }
        }
    }
}

/// A pass with one colour attachment, and perhaps a stencil buffer that starts clear.
pub(crate) fn begin_pass<'a>(
    encoder: &'a mut wgpu::CommandEncoder,
    view: &wgpu::TextureView,
    load: wgpu::LoadOp<wgpu::Color>,
    stencil: Option<&wgpu::TextureView>,
) -> wgpu::RenderPass<'a> {
    let ops = wgpu::Operations {
        load,
        store: wgpu::StoreOp::Store,
    };
    encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
        label: Some("curvetext"),
        color_attachments: &[Some(wgpu::RenderPassColorAttachment {
            view,
            depth_slice: None,
            resolve_target: None,
            ops,
        })],
        depth_stencil_attachment: stencil.map(|view| wgpu::RenderPassDepthStencilAttachment {
            view,
            depth_ops: None,
            stencil_ops: Some(wgpu::Operations {
                load: wgpu::LoadOp::Clear(0),
                store: wgpu::StoreOp::Discard,
            }),
        }),
        ..Default::default()
    })
}
