//! curvetext's set of labels: in the `labels` scene, and in worlds that no peer can hold.

use anyhow::Result;
use curvetext::glam::{DVec3, Vec3, camera};
use curvetext::labels::{Declutter, Label, LabelCamera, LabelId, LabelSet, LabelStyle};
use curvetext::{
    Anchor, Atlas, Color, Font, FrameStats, Layouter, Renderer, Style, Target, Text, View,
};

use crate::gpu::{FORMAT, Gpu, Peer};
use crate::scenes::{HEIGHT, LINE_HEIGHT, Motion, OUTLINE_PX, Place, Scene, WIDTH, label};

/// The labels of a world stand one unit apart, and the camera sees about this many.
const IN_VIEW: f32 = 256.0;

/// So many of a world's labels change in each frame.
const CHANGES: usize = 10;

pub struct World {
    labels: LabelSet,
    handles: Vec<LabelId>,
    layouter: Layouter,
    style: Style,
    motion: Motion,
    frame: u16,
    atlas: Atlas,
    renderer: Renderer,
    encoder: Option<curvetext::wgpu::CommandEncoder>,
}

/// A square of `count` labels around the origin, in rows that are not quite straight.
fn position(index: usize, count: usize) -> DVec3 {
    let side = count.isqrt() + 1;
    let cell = DVec3::new((index % side) as f64, (index / side) as f64, 0.0);
    let stray = DVec3::new(
        (index as f64 * 0.618_034).fract(),
        (index as f64 * 0.754_878).fract(),
        0.0,
    );
    cell + 0.6 * stray - DVec3::new(0.5, 0.5, 0.0) * side as f64
}

impl World {
    pub fn new(gpu: &Gpu, scene: &Scene) -> Result<Self> {
        let style =
            Style::new(&Font::from_bytes(scene.font)?, scene.size_px).line_height(LINE_HEIGHT);
        let plain = LabelStyle::new(&style).color(Color::WHITE);
        let outlined = plain.clone().outline(OUTLINE_PX, Color::BLACK);
        let (mut labels, mut layouter) = (LabelSet::new(), Layouter::without_system_fonts());
        let mut handles = Vec::new();
        match scene.motion {
            Motion::World(count) | Motion::Declutter(count) => {
                for index in 0..count {
                    let label = Label::new(label(index, 0), position(index, count), &outlined);
                    handles.push(labels.insert(label.priority((index * 7_919 % 1_000) as i32))?);
                }
            }
            // The peers shape untimed, and so these labels are given their layouts.
            _ => {
                for text in &scene.texts {
                    let layout = layouter.layout(&Text::new(text, &style))?;
                    handles.push(labels.insert(
                        Label::new(&layout, DVec3::ZERO, &plain).anchor(Anchor::TOP_LEFT),
                    )?);
                }
            }
        }
        labels.keep_apart(matches!(scene.motion, Motion::Declutter(_)).then(Declutter::default));
        let atlas = Atlas::new(&gpu.device, &gpu.queue);
        Ok(Self {
            labels,
            handles,
            layouter,
            style,
            motion: scene.motion,
            frame: 0,
            renderer: Renderer::new(&atlas, Target::new(FORMAT)),
            atlas,
            encoder: None,
        })
    }

    /// Looks down on a square of the world that has so many labels, and circles over it.
    fn view(&self, in_view: f32, radius: f32) -> View {
        let (aspect, time) = (WIDTH as f32 / HEIGHT as f32, 0.01 * f32::from(self.frame));
        // The field of view is as high as the camera is.
        let height = (in_view / aspect).sqrt() * (1.0 + 0.05 * (3.0 * time).sin());
        let target = Vec3::new(time.cos(), time.sin(), 0.0) * radius;
        let to_eye = camera::rh::view::look_at_mat4(
            target + Vec3::new(0.0, -0.2, 1.0) * height,
            target,
            Vec3::Y,
        );
        let projection =
            camera::rh::proj::directx::perspective(2.0 * 0.5_f32.atan(), aspect, 0.1, 1_000.0);
        View::new(WIDTH, HEIGHT).camera(to_eye, projection)
    }

    /// Gives some labels near the world's middle new strings, and moves them a little.
    fn change(&mut self) -> Result<()> {
        let (count, frame) = (self.handles.len(), usize::from(self.frame));
        let side = count.isqrt() + 1;
        for number in frame * CHANGES..(frame + 1) * CHANGES {
            let index = (side / 2 - 6 + number % 12) * side + side / 2 - 8 + number / 12 % 16;
            self.labels
                .set_text(self.handles[index], label(number, 1))?;
            let moved = position(index, count) + DVec3::X * 0.1 * (frame as f64).sin();
            self.labels.set_position(self.handles[index], moved)?;
        }
        Ok(())
    }
}

impl Peer for World {
    fn set_text(&mut self, index: usize, text: &str) -> Result<()> {
        let layout = self.layouter.layout(&Text::new(text, &self.style))?;
        Ok(self.labels.set_text(self.handles[index], &layout)?)
    }

    fn advance(&mut self) {
        self.frame += 1;
    }

    fn chill(&mut self, _: &Gpu) -> Result<()> {
        anyhow::bail!("no scene of labels is cold")
    }

    fn prepare(&mut self, gpu: &Gpu, places: &[Place]) -> Result<()> {
        let view = match self.motion {
            Motion::World(_) => {
                self.change()?;
                self.view(0.9 * IN_VIEW, 3.0)
            }
            // The whole world is in view.
            Motion::Declutter(count) => self.view(2.4 * count as f32, 3.0),
            _ => {
                for (&handle, place) in self.handles.iter().zip(places) {
                    self.labels
                        .set_position(handle, place.position.as_dvec2().extend(0.0))?;
                }
                View::new(WIDTH, HEIGHT)
            }
        };
        self.labels
            .update(&mut self.layouter, &LabelCamera::new(&view), 1.0 / 60.0)?;
        let (encoder, options) = (self.encoder.insert(gpu.begin_frame()), Default::default());
        Ok(self.renderer.prepare_into(
            encoder,
            &mut self.atlas,
            &view,
            self.labels.draws(),
            &options,
        )?)
    }

    fn stats(&self) -> Option<FrameStats> {
        Some(self.renderer.stats())
    }

    fn draw(&mut self, gpu: &Gpu) -> Result<()> {
        let encoder = self.encoder.take().unwrap_or_else(|| gpu.begin_frame());
        gpu.end_with_pass(encoder, |pass| {
            self.renderer.draw(pass);
            Ok(())
        })
    }
}
