//! Runs an example in a window, or with `--screenshot FILE` draws one frame with no display.
//! F3, or `--stats` before any other option, shows what each frame cost.

pub(crate) mod input;
mod overlay;

use std::sync::Arc;
use std::time::Instant;

use curvetext::glam::{DVec2, Vec2};
use curvetext::kurbo::Rect;
use curvetext::{Atlas, Color, Depth, EdgeWeight, Image, Renderer, Target, View, wgpu};
use input::Input;
use overlay::Overlay;
use winit::application::ApplicationHandler;
use winit::dpi::{LogicalPosition, LogicalSize};
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, EventLoop};
use winit::keyboard::NamedKey;
use winit::window::{Window, WindowId};

pub(crate) type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

/// Every pass has a depth attachment of this format, in which nearer is greater.
pub(crate) const DEPTH_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Depth32Float;

const SIZE: [u32; 2] = [1280, 720];

pub(crate) struct Context {
    pub(crate) device: wgpu::Device,
    pub(crate) queue: wgpu::Queue,
    pub(crate) format: wgpu::TextureFormat,
    pub(crate) atlas: Atlas,
    pub(crate) input: Input,
    pub(crate) seconds: f32,
    /// Where the caret is in logical pixels, in an example that takes text.
    pub(crate) caret: Option<Rect>,
    size: [u32; 2],
    scale_factor: f32,
    samples: u32,
}

impl Context {
    /// The window's view, with its logical pixels enlarged by `scale`.
    pub(crate) fn view(&self, scale: f32) -> View {
        View::new(self.size[0], self.size[1]).scale_factor(self.scale_factor * scale)
    }

    /// In logical pixels.
    pub(crate) fn size(&self) -> Vec2 {
        Vec2::from(self.size.map(|side| side as f32)) / self.scale_factor
    }

    /// The pass's attachments, for text that depth hides or does not.
    pub(crate) fn target(&self, tests_depth: bool) -> Target {
        let depth = Depth::new(DEPTH_FORMAT).reversed(true).test(tests_depth);
        Target::new(self.format)
            .sample_count(self.samples)
            .depth(depth)
            .edge_weight(EdgeWeight::Perceptual)
    }

    fn texture(
        &self,
        format: wgpu::TextureFormat,
        sample_count: u32,
        usage: wgpu::TextureUsages,
    ) -> wgpu::Texture {
        self.device.create_texture(&wgpu::TextureDescriptor {
            label: Some("example attachment"),
            size: wgpu::Extent3d {
                width: self.size[0],
                height: self.size[1],
                depth_or_array_layers: 1,
            },
            mip_level_count: 1,
            sample_count,
            dimension: wgpu::TextureDimension::D2,
            format,
            usage: wgpu::TextureUsages::RENDER_ATTACHMENT | usage,
            view_formats: &[],
        })
    }
}

pub(crate) trait Example: Sized {
    const TITLE: &str;
    const BACKGROUND: Color;
    const SAMPLES: u32 = 1;
    /// The moment that a screenshot shows.
    const SCREENSHOT_SECONDS: f32 = 0.0;

    fn new(context: &mut Context) -> Result<Self>;
    fn prepare(&mut self, context: &mut Context) -> Result;
    /// The renderer that holds its text.
    fn renderer(&self) -> &Renderer;

    fn draw(&self, pass: &mut wgpu::RenderPass<'_>) {
        self.renderer().draw(pass);
    }
}

struct Running<E> {
    context: Context,
    example: E,
    overlay: Option<Overlay>,
    /// The multisampled colour and the depth attachment.
    attachments: Option<[wgpu::TextureView; 2]>,
}

impl<E: Example> Running<E> {
    fn new(adapter: &wgpu::Adapter, format: wgpu::TextureFormat) -> Result<Self> {
        let required_limits =
            wgpu::Limits::downlevel_webgl2_defaults().using_resolution(adapter.limits());
        let (device, queue) =
            pollster::block_on(adapter.request_device(&wgpu::DeviceDescriptor {
                required_limits,
                ..Default::default()
            }))?;
        let atlas = Atlas::new(&device, &queue);
        let mut context = Context {
            device,
            queue,
            format,
            atlas,
            input: Input::default(),
            seconds: 0.0,
            caret: None,
            size: SIZE,
            scale_factor: 1.0,
            samples: E::SAMPLES,
        };
        Ok(Self {
            example: E::new(&mut context)?,
            overlay: (std::env::args().nth(1).as_deref() == Some("--stats"))
                .then(|| Overlay::new(&context)),
            context,
            attachments: None,
        })
    }

    fn frame(&mut self, texture: &wgpu::Texture) -> Result {
        self.example.prepare(&mut self.context)?;
        let context = &mut self.context;
        if context.input.has_key(NamedKey::F3) && self.overlay.take().is_none() {
            self.overlay = Some(Overlay::new(context));
        }
        if let Some(overlay) = &mut self.overlay {
            overlay.prepare(context, self.example.renderer().stats())?;
        }
        context.input.end_frame();
        let attachment = |format| {
            context
                .texture(format, E::SAMPLES, wgpu::TextureUsages::empty())
                .create_view(&Default::default())
        };
        let [multisampled, depth] = &*self
            .attachments
            .get_or_insert_with(|| [context.format, DEPTH_FORMAT].map(attachment));
        let view = texture.create_view(&Default::default());
        let [r, g, b, a] = if context.format.is_srgb() {
            E::BACKGROUND.to_linear()
        } else {
            E::BACKGROUND.to_array()
        }
        .map(f64::from);
        let mut encoder = context.device.create_command_encoder(&Default::default());
        let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            label: Some(E::TITLE),
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view: if E::SAMPLES > 1 { multisampled } else { &view },
                depth_slice: None,
                resolve_target: (E::SAMPLES > 1).then_some(&view),
                ops: wgpu::Operations {
                    load: wgpu::LoadOp::Clear(wgpu::Color { r, g, b, a }),
                    store: wgpu::StoreOp::Store,
                },
            })],
            depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
                view: depth,
                depth_ops: Some(wgpu::Operations {
                    load: wgpu::LoadOp::Clear(0.0),
                    store: wgpu::StoreOp::Discard,
                }),
                stencil_ops: None,
            }),
            ..Default::default()
        });
        self.example.draw(&mut pass);
        self.overlay
            .iter()
            .for_each(|overlay| overlay.draw(&mut pass));
        drop(pass);
        context.queue.submit([encoder.finish()]);
        Ok(())
    }
}

struct Windowed<E> {
    instance: wgpu::Instance,
    open: Option<(
        Arc<Window>,
        wgpu::Surface<'static>,
        wgpu::SurfaceConfiguration,
        Running<E>,
    )>,
    start: Instant,
    outcome: Result,
}

impl<E: Example> Windowed<E> {
    fn open(&mut self, event_loop: &ActiveEventLoop) -> Result {
        let attributes = Window::default_attributes()
            .with_title(E::TITLE)
            .with_inner_size(LogicalSize::<u32>::from(SIZE));
        let window = Arc::new(event_loop.create_window(attributes)?);
        let surface = self.instance.create_surface(window.clone())?;
        let adapter =
            pollster::block_on(self.instance.request_adapter(&wgpu::RequestAdapterOptions {
                compatible_surface: Some(&surface),
                ..Default::default()
            }))?;
        let mut configuration = surface
            .get_default_config(&adapter, 0, 0)
            .ok_or("the adapter cannot draw to this window")?;
        configuration.present_mode = wgpu::PresentMode::AutoVsync;
        let running = Running::new(&adapter, configuration.format)?;
        self.open = Some((window, surface, configuration, running));
        Ok(())
    }

    fn redraw(&mut self) -> Result {
        let Some((window, surface, configuration, running)) = &mut self.open else {
            return Ok(());
        };
        let size: [u32; 2] = window.inner_size().into();
        window.request_redraw();
        if size.contains(&0) {
            return Ok(());
        }
        if size != [configuration.width, configuration.height] {
            (
                [configuration.width, configuration.height],
                running.context.size,
                running.attachments,
            ) = (size, size, None);
            surface.configure(&running.context.device, configuration);
        }
        running.context.scale_factor = DVec2::splat(window.scale_factor()).as_vec2().x;
        running.context.seconds = self.start.elapsed().as_secs_f32();
        match surface.get_current_texture() {
            wgpu::CurrentSurfaceTexture::Success(frame)
            | wgpu::CurrentSurfaceTexture::Suboptimal(frame) => {
                let before = running.context.caret;
                running.frame(&frame.texture)?;
                if let Some(caret) = running.context.caret.filter(|&caret| before != Some(caret)) {
                    window.set_ime_allowed(true);
                    window.set_ime_cursor_area(
                        LogicalPosition::new(caret.x0, caret.y0),
                        LogicalSize::new(caret.width(), caret.height()),
                    );
                }
                running.context.queue.present(frame);
            }
            // It is configured again in the next frame.
            _ => configuration.width = 0,
        }
        Ok(())
    }

    fn stop_on(&mut self, event_loop: &ActiveEventLoop, outcome: Result) {
        if outcome.is_err() {
            self.outcome = outcome;
            event_loop.exit();
        }
    }
}

impl<E: Example> ApplicationHandler for Windowed<E> {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        let outcome = if self.open.is_none() {
            self.open(event_loop)
        } else {
            Ok(())
        };
        self.stop_on(event_loop, outcome);
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let Some((
            window,
            _,
            _,
            Running {
                context: Context { input, .. },
                ..
            },
        )) = &mut self.open
        else {
            return;
        };
        match event {
            WindowEvent::CloseRequested => event_loop.exit(),
            WindowEvent::KeyboardInput { event, .. } if event.logical_key == NamedKey::Escape => {
                event_loop.exit()
            }
            WindowEvent::RedrawRequested => {
                let outcome = self.redraw();
                self.stop_on(event_loop, outcome);
            }
            event => input.take(event, window.scale_factor()),
        }
    }

    fn exiting(&mut self, _: &ActiveEventLoop) {
        // A surface must go before its display does.
        self.open = None;
    }
}

fn screenshot<E: Example>(path: &str) -> Result {
    let instance =
        wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
    let adapter = pollster::block_on(instance.request_adapter(&Default::default()))
        .map_err(|_| curvetext::OffscreenError::NoAdapter)?;
    let mut running = Running::<E>::new(&adapter, wgpu::TextureFormat::Rgba8UnormSrgb)?;
    running.context.seconds = E::SCREENSHOT_SECONDS;
    let texture = running
        .context
        .texture(running.context.format, 1, wgpu::TextureUsages::COPY_SRC);
    running.frame(&texture)?;
    Ok(
        Image::from_texture(&running.context.device, &running.context.queue, &texture)?
            .save_png(path)
            .map_err(|error| format!("{path}: {error}"))?,
    )
}

fn window<E: Example>() -> Result {
    let event_loop = EventLoop::new().map_err(|_| "there is no display; use --screenshot FILE")?;
    let display = Box::new(event_loop.owned_display_handle());
    let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_with_display_handle_from_env(
        display,
    ));
    let mut windowed = Windowed::<E> {
        instance,
        open: None,
        start: Instant::now(),
        outcome: Ok(()),
    };
    event_loop.run_app(&mut windowed)?;
    windowed.outcome
}

pub(crate) fn run<E: Example>() -> std::process::ExitCode {
    let outcome = match &std::env::args()
        .skip(1)
        .skip_while(|argument| argument == "--stats")
        .collect::<Vec<_>>()[..]
    {
        [] => window::<E>(),
        [flag, path] if flag == "--screenshot" => screenshot::<E>(path),
        _ => Err("the options are --stats and --screenshot FILE, in that order".into()),
    };
    outcome
        .inspect_err(|error| eprintln!("{error}"))
        .map_or(std::process::ExitCode::FAILURE, |()| {
            std::process::ExitCode::SUCCESS
        })
}
