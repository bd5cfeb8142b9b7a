//! What the tests share: a stage of 200 pixels square, and ways to look at it.

use std::sync::{Mutex, Once};

use bevy::camera::{ScalingMode, Viewport};
use bevy::log::tracing_subscriber::layer::SubscriberExt;
use bevy::log::tracing_subscriber::{self};
use bevy::prelude::*;
use bevy::render::view::Tonemapping;
use bevy_curvetext::prelude::*;

use crate::headless;

pub(crate) const SIDE: u32 = 200;
pub(crate) const RED: Color = Color::srgb(1.0, 0.0, 0.0);
pub(crate) const BLUE: Color = Color::srgb(0.0, 0.0, 1.0);

/// What all the tests' apps have logged as errors.
static ERRORS: Mutex<Vec<String>> = Mutex::new(Vec::new());

struct Recorder;

impl<S: bevy::log::tracing::Subscriber> tracing_subscriber::Layer<S> for Recorder {
    fn on_event(
        &self,
        event: &bevy::log::tracing::Event<'_>,
        _: tracing_subscriber::layer::Context<'_, S>,
    ) {
        if *event.metadata().level() == bevy::log::Level::ERROR {
            ERRORS.lock().unwrap().push(format!("{event:?}"));
        }
    }
}

pub(crate) fn errors_with(words: &str) -> Vec<String> {
    ERRORS
        .lock()
        .unwrap()
        .iter()
        .filter(|error| error.contains(words))
        .cloned()
        .collect()
}

pub(crate) struct Stage {
    pub(crate) app: App,
    pub(crate) image: Handle<Image>,
}

impl Stage {
    pub(crate) fn new() -> Self {
        static LOG: Once = Once::new();
        LOG.call_once(|| {
            bevy::log::tracing::subscriber::set_global_default(
                tracing_subscriber::registry().with(Recorder),
            )
            .unwrap()
        });
        let (app, image) = headless::start(
            concat!(env!("CARGO_MANIFEST_DIR"), "/../../fonts"),
            UVec2::splat(SIDE),
        );
        Self { app, image }
    }

    pub(crate) fn spawn(&mut self, bundle: impl Bundle) -> Entity {
        self.app.world_mut().spawn(bundle).id()
    }

    pub(crate) fn insert(&mut self, entity: Entity, bundle: impl Bundle) {
        self.app.world_mut().entity_mut(entity).insert(bundle);
    }

    pub(crate) fn add<A: Asset>(&mut self, asset: impl Into<A>) -> Handle<A> {
        self.app.world_mut().resource_mut::<Assets<A>>().add(asset)
    }

    /// Looks down -z, with a text's pixel on each of the stage's.
    pub(crate) fn camera_3d(&mut self) -> Entity {
        let scaling_mode = ScalingMode::FixedVertical {
            viewport_height: 2.0,
        };
        let projection = Projection::from(OrthographicProjection {
            scaling_mode,
            ..OrthographicProjection::default_3d()
        });
        let target = headless::target(&self.image);
        self.spawn((
            Camera3d::default(),
            projection,
            target,
            Tonemapping::None,
            Transform::from_xyz(0.0, 0.0, 5.0),
        ))
    }

    pub(crate) fn camera_2d(&mut self) -> Entity {
        let target = headless::target(&self.image);
        self.spawn((Camera2d, target, IsDefaultUiCamera))
    }

    pub(crate) fn run(&mut self, frames: usize) {
        (0..frames).for_each(|_| self.app.update());
    }

    /// The picture, once all has come to rest. Only a test of bad input may log an error.
    pub(crate) fn look(&mut self) -> Picture {
        self.run(8);
        let errors = errors_with("");
        assert!(
            errors.iter().all(|error| error.contains("README.md")
                || error.contains("markup")
                || error.contains("CurveMaterial")),
            "{errors:#?}"
        );
        Picture(headless::read(&self.app, &self.image))
    }

    pub(crate) fn get<C: Component<Mutability = bevy::ecs::component::Mutable>>(
        &mut self,
        entity: Entity,
    ) -> Mut<'_, C> {
        self.app.world_mut().get_mut(entity).unwrap()
    }

    pub(crate) fn computed(&self, entity: Entity) -> &ComputedCurveText {
        self.app.world().get(entity).unwrap()
    }

    pub(crate) fn stats(&self) -> &CurveTextStats {
        self.app.world().resource()
    }
}

pub(crate) fn half(order: u8) -> Camera {
    let viewport = Viewport {
        physical_position: UVec2::new(u32::from(order) * SIDE / 2, 0),
        physical_size: UVec2::new(SIDE / 2, SIDE),
        ..default()
    };
    Camera {
        order: order.into(),
        viewport: Some(viewport),
        ..default()
    }
}

/// An `I` whose stem covers the middle of the stage, from top to bottom.
pub(crate) fn stem() -> CurveFont {
    CurveFont::sized(500.0)
}

pub(crate) struct Picture(pub(crate) curvetext::Image);

impl Picture {
    pub(crate) fn at(&self, x: u32, y: u32) -> [u8; 3] {
        let [r, g, b, _] = self.0.pixels[(y * self.0.width + x) as usize];
        [r, g, b]
    }

    pub(crate) fn middle(&self) -> [u8; 3] {
        self.at(self.0.width / 2, self.0.height / 2)
    }

    /// The box around the pixels that pass a test.
    pub(crate) fn extent(&self, test: impl Fn([u8; 3]) -> bool) -> URect {
        let all = (0..self.0.height).flat_map(|y| (0..self.0.width).map(move |x| UVec2::new(x, y)));
        let found = all.filter(|at| test(self.at(at.x, at.y)));
        found
            .map(|at| URect::from_corners(at, at + 1))
            .reduce(|a, b| a.union(b))
            .unwrap_or_default()
    }

    pub(crate) fn ink(&self) -> URect {
        self.extent(|color| color.iter().any(|&channel| channel > 128))
    }

    pub(crate) fn count(&self, test: impl Fn([u8; 3]) -> bool) -> usize {
        self.0
            .pixels
            .iter()
            .filter(|&&[r, g, b, _]| test([r, g, b]))
            .count()
    }
}

#[track_caller]
pub(crate) fn assert_color(got: [u8; 3], wanted: [u8; 3], tolerance: u8) {
    assert!(
        got.iter()
            .zip(wanted)
            .all(|(a, b)| a.abs_diff(b) <= tolerance),
        "{got:?} is not {wanted:?}"
    );
}
