//! Text in a window, with plain winit and wgpu.

use std::sync::Arc;

use curvetext::{
    Atlas, Color, Draw, Layout, Layouter, Renderer, Style, Target, Text, View, default_font, wgpu,
};
use winit::application::ApplicationHandler;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, EventLoop};
use winit::window::{Window, WindowId};

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

struct Screen {
    window: Arc<Window>,
    surface: wgpu::Surface<'static>,
    configuration: wgpu::SurfaceConfiguration,
    device: wgpu::Device,
    queue: wgpu::Queue,
    atlas: Atlas,
    renderer: Renderer,
    layout: Layout,
}

impl Screen {
    async fn open(events: &ActiveEventLoop) -> Result<Self> {
        let window =
            Arc::new(events.create_window(Window::default_attributes().with_title("curvetext"))?);
        let display = Box::new(events.owned_display_handle());
        let instance = wgpu::Instance::new(
            wgpu::InstanceDescriptor::new_with_display_handle_from_env(display),
        );
        let surface = instance.create_surface(window.clone())?;
        let options = wgpu::RequestAdapterOptions {
            compatible_surface: Some(&surface),
            ..Default::default()
        };
        let adapter = instance.request_adapter(&options).await?;
        let (device, queue) = adapter.request_device(&Default::default()).await?;
        let configuration = surface
            .get_default_config(&adapter, 0, 0)
            .ok_or("the adapter cannot draw to this window")?;

        let atlas = Atlas::new(&device, &queue);
        let renderer = Renderer::new(&atlas, Target::new(configuration.format));
        let layout = Layouter::new().layout(&Text::new(
            "Hello, window",
            &Style::new(&default_font(), 96.0),
        ))?;
        Ok(Self {
            window,
            surface,
            configuration,
            device,
            queue,
            atlas,
            renderer,
            layout,
        })
    }

    #[expect(
        clippy::cast_possible_truncation,
        reason = "a scale factor needs no more"
    )]
    fn draw(&mut self) -> Result {
        let [width, height]: [u32; 2] = self.window.inner_size().into();
        if width == 0 || height == 0 {
            return Ok(());
        }
        if [width, height] != [self.configuration.width, self.configuration.height] {
            (self.configuration.width, self.configuration.height) = (width, height);
            self.surface.configure(&self.device, &self.configuration);
        }
        let (wgpu::CurrentSurfaceTexture::Success(frame)
        | wgpu::CurrentSurfaceTexture::Suboptimal(frame)) = self.surface.get_current_texture()
        else {
            // It is configured again in the next frame.
            self.configuration.width = 0;
            self.window.request_redraw();
            return Ok(());
        };

        let view = View::new(width, height).scale_factor(self.window.scale_factor() as f32);
        self.renderer.prepare(
            &mut self.atlas,
            &view,
            [Draw::text(&self.layout).at(40.0, 40.0).color(Color::WHITE)],
        )?;
        let mut encoder = self.device.create_command_encoder(&Default::default());
        self.renderer
            .draw(&mut encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
                color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                    view: &frame.texture.create_view(&Default::default()),
                    depth_slice: None,
                    resolve_target: None,
                    ops: wgpu::Operations {
                        load: wgpu::LoadOp::Clear(wgpu::Color::BLACK),
                        store: wgpu::StoreOp::Store,
                    },
                })],
                ..Default::default()
            }));
        self.queue.submit([encoder.finish()]);
        self.queue.present(frame);
        if !self.renderer.stats().is_final {
            self.window.request_redraw();
        }
        Ok(())
    }
}

struct App {
    screen: Option<Screen>,
    outcome: Result,
}

impl ApplicationHandler for App {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        self.outcome =
            pollster::block_on(Screen::open(events)).map(|screen| self.screen = Some(screen));
    }

    fn window_event(&mut self, events: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        match (event, &mut self.screen) {
            (WindowEvent::RedrawRequested, Some(screen)) => self.outcome = screen.draw(),
            (WindowEvent::CloseRequested, _) => events.exit(),
            _ => {}
        }
    }

    fn about_to_wait(&mut self, events: &ActiveEventLoop) {
        if self.outcome.is_err() {
            events.exit();
        }
    }

    fn exiting(&mut self, _: &ActiveEventLoop) {
        // A surface must go before its display does.
        self.screen = None;
    }
}

fn main() -> Result {
    let mut app = App {
        screen: None,
        outcome: Ok(()),
    };
    EventLoop::new()?.run_app(&mut app)?;
    app.outcome
}
