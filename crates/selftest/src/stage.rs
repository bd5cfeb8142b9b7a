//! Draws scenes on a device.

use curvetext::{
    Atlas, AtlasOptions, Depth, Image, Material, OffscreenError, Renderer, Target, wgpu,
};
use web_time::Instant;

use crate::picture::{Picture, SIZE};
use crate::report::Outcome;
use crate::scene::Scene;
use crate::timer::Timer;

const DEPTH_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Depth24Plus;

/// A device with the least limits that curvetext needs, and timestamps if there are any.
pub(crate) async fn open(
    adapter: &wgpu::Adapter,
) -> Result<(wgpu::Device, wgpu::Queue), OffscreenError> {
    let descriptor = wgpu::DeviceDescriptor {
        required_features: adapter.features() & wgpu::Features::TIMESTAMP_QUERY,
        required_limits: wgpu::Limits::downlevel_webgl2_defaults(),
        ..Default::default()
    };
    let opened = adapter.request_device(&descriptor).await;
    opened.map_err(|error| OffscreenError::Device(error.to_string()))
}

pub(crate) fn describe(
    [width, height]: [u32; 2],
    format: wgpu::TextureFormat,
    sample_count: u32,
    usage: wgpu::TextureUsages,
) -> wgpu::TextureDescriptor<'static> {
    wgpu::TextureDescriptor {
        label: Some("curvetext self-test"),
        size: wgpu::Extent3d {
            width,
            height,
            ..Default::default()
        },
        format,
        usage,
        sample_count,
        mip_level_count: 1,
        dimension: wgpu::TextureDimension::D2,
        view_formats: &[],
    }
}

pub(crate) struct Stage<'a> {
    device: &'a wgpu::Device,
    queue: &'a wgpu::Queue,
    atlas: Atlas,
    timer: Option<Timer>,
}

impl<'a> Stage<'a> {
    pub(crate) fn new(
        device: &'a wgpu::Device,
        queue: &'a wgpu::Queue,
        options: &AtlasOptions,
    ) -> Self {
        Self {
            device,
            queue,
            atlas: Atlas::with_options(device, queue, options),
            timer: Timer::new(device),
        }
    }

    pub(crate) async fn test(&mut self, scene: &Scene<'_>) -> Result<Outcome, OffscreenError> {
        let (start, mut problems) = (Instant::now(), Vec::new());
        let mut material = None;
        if let Some(wgsl) = scene.material {
            match self.atlas.material_async(wgsl, None).await {
                Ok(compiled) => material = Some(compiled),
                Err(error) => problems.push(error.to_string()),
            }
        }
        let renderer = self.prepare(scene, material.as_ref(), &mut problems);
        self.draw(scene, &renderer).await?;
        let first_ms = 1e3 * start.elapsed().as_secs_f64();
        // Some drivers compile at the first draw, so only a second one shows the cost of a frame.
        let start = Instant::now();
        let drawn = self.draw(scene, &renderer).await?;
        let frame_ms = 1e3 * start.elapsed().as_secs_f64();
        let mut gpu_ms = None;
        if let Some(timer) = &self.timer {
            gpu_ms = timer.milliseconds(self.device, self.queue).await;
        }
        let error = scene.expected.error_of(&Picture::of_image(&drawn));
        Ok(Outcome {
            name: scene.name,
            passed: problems.is_empty()
                && error.mean <= scene.limit.mean
                && error.worst <= scene.limit.worst,
            mean_error: error.mean,
            max_mean_error: scene.limit.mean,
            worst_error: error.worst,
            max_worst_error: scene.limit.worst,
            first_ms,
            frame_ms,
            gpu_ms,
            problems,
            comparison: beside(drawn, &scene.expected),
        })
    }

    fn prepare(
        &mut self,
        scene: &Scene<'_>,
        material: Option<&Material>,
        problems: &mut Vec<String>,
    ) -> Renderer {
        let mut target = Target::new(scene.format).sample_count(scene.sample_count);
        if scene.has_depth {
            target = target.depth(Depth::new(DEPTH_FORMAT).write(true));
        }
        let mut renderer = Renderer::new(&self.atlas, target);
        for frame in &scene.frames {
            let draws = frame.iter().cloned().map(|draw| match material {
                Some(material) => draw.material(material),
                None => draw,
            });
            if let Err(error) = renderer.prepare(&mut self.atlas, &scene.view, draws) {
                problems.push(error.to_string());
            }
        }
        renderer
    }

    async fn draw(&self, scene: &Scene<'_>, renderer: &Renderer) -> Result<Image, OffscreenError> {
        let usage = wgpu::TextureUsages::RENDER_ATTACHMENT;
        let attachment = |format| {
            let texture =
                self.device
                    .create_texture(&describe(SIZE, format, scene.sample_count, usage));
            texture.create_view(&Default::default())
        };
        let result = self.device.create_texture(&describe(
            SIZE,
            scene.format,
            1,
            usage | wgpu::TextureUsages::COPY_SRC,
        ));
        let resolved = result.create_view(&Default::default());
        let samples = (scene.sample_count > 1).then(|| attachment(scene.format));
        let depth = scene.has_depth.then(|| attachment(DEPTH_FORMAT));
        let mut encoder = self.device.create_command_encoder(&Default::default());
        renderer.draw(&mut encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view: samples.as_ref().unwrap_or(&resolved),
                resolve_target: samples.as_ref().and(Some(&resolved)),
                depth_slice: None,
                ops: wgpu::Operations::default(),
            })],
            depth_stencil_attachment: depth.as_ref().map(|view| {
                wgpu::RenderPassDepthStencilAttachment {
                    view,
                    depth_ops: Some(wgpu::Operations {
                        load: wgpu::LoadOp::Clear(1.0),
                        store: wgpu::StoreOp::Discard,
                    }),
                    stencil_ops: None,
                }
            }),
            timestamp_writes: self.timer.as_ref().map(Timer::writes),
            ..Default::default()
        }));
        self.queue.submit([encoder.finish()]);
        Image::from_texture_async(self.device, self.queue, &result).await
    }
}

/// What was drawn on the left, and what was expected on the right.
fn beside(mut drawn: Image, expected: &Picture) -> Image {
    let left = Picture::of_image(&drawn);
    let rows = left.rows().zip(expected.rows());
    drawn.pixels = rows
        .flat_map(|(left, right)| [left, right].concat())
        .collect();
    drawn.width *= 2;
    drawn
}
