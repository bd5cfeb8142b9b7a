//! A real app with no window, which draws into an image.

use bevy::camera::RenderTarget;
use bevy::log::LogPlugin;
use bevy::prelude::*;
use bevy::render::pipelined_rendering::PipelinedRenderingPlugin;
use bevy::render::render_asset::RenderAssets;
use bevy::render::render_resource::{TextureFormat, TextureUsages};
use bevy::render::renderer::{RenderDevice, RenderQueue};
use bevy::render::settings::{WgpuLimits, WgpuSettings};
use bevy::render::texture::GpuImage;
use bevy::render::{RenderApp, RenderPlugin};
use bevy::window::ExitCondition;
use bevy::winit::WinitPlugin;
use bevy_curvetext::CurveTextPlugin;

/// An app whose assets are in a folder, and the image for its cameras.
pub(crate) fn start(assets: &str, size: UVec2) -> (App, Handle<Image>) {
    // A browser allows no more textures than this.
    let limits = WgpuLimits {
        max_sampled_textures_per_shader_stage: 16,
        ..WgpuLimits::unlimited()
    };
    let settings = WgpuSettings {
        constrained_limits: Some(limits),
        ..default()
    };
    let plugins = DefaultPlugins
        .set(WindowPlugin {
            primary_window: None,
            exit_condition: ExitCondition::DontExit,
            ..default()
        })
        .set(RenderPlugin {
            synchronous_pipeline_compilation: true,
            render_creation: settings.into(),
            ..default()
        })
        .set(AssetPlugin {
            file_path: assets.to_owned(),
            ..default()
        })
        .disable::<WinitPlugin>()
        .disable::<PipelinedRenderingPlugin>()
        .disable::<LogPlugin>();
    let mut app = App::new();
    app.add_plugins((plugins, CurveTextPlugin))
        .insert_resource(ClearColor(Color::BLACK));
    while app.plugins_state() == bevy::app::PluginsState::Adding {
        bevy::tasks::tick_global_task_pools_on_main_thread();
    }
    app.finish();
    app.cleanup();
    let image = app
        .world_mut()
        .resource_mut::<Assets<Image>>()
        .add(blank(size));
    (app, image)
}

pub(crate) fn blank(size: UVec2) -> Image {
    let mut image = Image::new_target_texture(size.x, size.y, TextureFormat::Rgba8UnormSrgb, None);
    image.texture_descriptor.usage |= TextureUsages::COPY_SRC;
    image
}

pub(crate) fn target(image: &Handle<Image>) -> RenderTarget {
    RenderTarget::Image(image.clone().into())
}

pub(crate) fn read(app: &App, image: &Handle<Image>) -> curvetext::Image {
    let world = app.sub_app(RenderApp).world();
    let texture = &world
        .resource::<RenderAssets<GpuImage>>()
        .get(image)
        .expect("it has been uploaded")
        .texture;
    let (device, queue) = (
        world.resource::<RenderDevice>(),
        world.resource::<RenderQueue>(),
    );
    curvetext::Image::from_texture(device.wgpu_device(), queue, texture).expect("it can be read")
}
