//! Times whole frames with this plugin and with Bevy's `Text2d`, in one run and with one font.
//!
//! `cargo bench` prints a table. With `-- --pictures` it saves each scene's last frame too.

#[path = "../tests/apps/headless.rs"]
mod headless;

use std::time::Instant;

use bevy::prelude::*;
use bevy::render::renderer::RenderDevice;
use bevy::text::TextBounds;
use bevy_curvetext::prelude::*;

const SIZE: UVec2 = UVec2::new(1280, 720);
const LABELS: u16 = 5_000;
const CHAT_LINES: u16 = 10_000;
const WARM_UP: u16 = 40;
const ROUNDS: u16 = 6;
const FRAMES_PER_ROUND: u16 = 10;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Scene {
    Labels,
    ZoomingPage,
    /// A log that scrolls, grows by a line in each frame, and changes its width in every tenth.
    Chat,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Engine {
    Curvetext,
    Text2d,
    /// `Text2d` is only sharp if its font size follows the zoom.
    Text2dResized,
}

struct Run {
    app: App,
    image: Handle<Image>,
    scene: Scene,
    engine: Engine,
    font: Handle<Font>,
    texts: Vec<Entity>,
    frame: u16,
    milliseconds: Vec<f64>,
}

const PAGE_PX: f32 = 16.0;
const PAGE_WIDTH: f32 = 1200.0;

impl Run {
    fn new(scene: Scene, engine: Engine) -> Self {
        let (mut app, image) = headless::start(".", SIZE);
        let world = app.world_mut();
        // Neither needs MSAA for smooth text.
        world.spawn((
            Camera2d,
            IsDefaultUiCamera,
            Msaa::Off,
            headless::target(&image),
        ));
        let font = Font::from_bytes(include_bytes!("../../../fonts/NotoSans.ttf").to_vec());
        let font = world.resource_mut::<Assets<Font>>().add(font);
        let (count, string, size, width) = match scene {
            Scene::Labels => (LABELS, "HP 100".to_owned(), 12.0, None),
            Scene::ZoomingPage => (
                1,
                "Sphinx of black quartz, judge my vow. ".repeat(130),
                PAGE_PX,
                Some(PAGE_WIDTH),
            ),
            Scene::Chat => (0, String::new(), PAGE_PX, None),
        };
        let spawn = |_| match engine {
            Engine::Curvetext => {
                let font = CurveFont {
                    line_height: Some(1.2),
                    ..CurveFont::new(font.clone(), size)
                };
                world
                    .spawn((
                        CurveText2d::new(&string),
                        font,
                        CurveLayout { width, ..default() },
                    ))
                    .id()
            }
            _ => {
                let font = TextFont::from(font.clone()).with_font_size(size);
                world
                    .spawn((
                        Text2d::new(&string),
                        font,
                        TextBounds {
                            width,
                            height: None,
                        },
                    ))
                    .id()
            }
        };
        let texts = (0..count).map(spawn).collect();
        let mut run = Self {
            app,
            image,
            scene,
            engine,
            font,
            texts,
            frame: 0,
            milliseconds: Vec::new(),
        };
        if scene == Scene::Chat {
            let window = Node {
                width: px(500),
                height: px(600),
                flex_direction: FlexDirection::Column,
                overflow: Overflow::scroll_y(),
                ..default()
            };
            let mut chat = run.app.world_mut().spawn(window);
            if engine == Engine::Curvetext {
                let font = CurveFont {
                    line_height: Some(1.2),
                    ..CurveFont::new(run.font.clone(), PAGE_PX)
                };
                chat.insert((CurveLog::new(usize::MAX), font));
            }
            run.texts.push(chat.id());
            (0..CHAT_LINES).for_each(|number| run.say(number));
        }
        run
    }

    /// Adds a line to the chat. Bevy has a node for each, so that it lays out no other again.
    fn say(&mut self, number: u16) {
        let (world, chat) = (self.app.world_mut(), self.texts[0]);
        let line = format!("Player {number}: meet me at the old mill, and bring some rope");
        if let Some(mut log) = world.get_mut::<CurveLog>(chat) {
            log.push(line);
        } else {
            let font = TextFont::from(self.font.clone()).with_font_size(PAGE_PX);
            world.spawn((Text::new(line), font, ChildOf(chat)));
        }
    }

    fn change_chat(&mut self) {
        const SCROLL_PX: f32 = 7.0;
        self.say(CHAT_LINES + self.frame);
        let mut chat = self.app.world_mut().entity_mut(self.texts[0]);
        if let Some(mut log) = chat.get_mut::<CurveLog>() {
            log.scroll_by(-SCROLL_PX);
        } else {
            chat.insert(ScrollPosition(Vec2::Y * SCROLL_PX * f32::from(self.frame)));
        }
        if self.frame.is_multiple_of(10) {
            chat.get_mut::<Node>().expect("it is a node").width = px(400 + self.frame);
        }
    }

    fn change(&mut self) {
        if self.scene == Scene::Chat {
            return self.change_chat();
        }
        let (time, world) = (f32::from(self.frame) / 60.0, self.app.world_mut());
        for (number, &text) in (0_u16..).zip(&self.texts) {
            let (mut text, seed) = (world.entity_mut(text), f32::from(number));
            let transform = if self.scene == Scene::Labels {
                Transform::from_xyz(
                    600.0 * (1.3 * seed + 0.3 * time).sin(),
                    340.0 * (2.9 * seed + 0.2 * time).cos(),
                    0.0,
                )
            } else if self.engine == Engine::Text2dResized {
                text.insert(TextBounds::new_horizontal(PAGE_WIDTH * zoom(time)));
                text.get_mut::<TextFont>().expect("it is a text").font_size =
                    (PAGE_PX * zoom(time)).into();
                continue;
            } else {
                Transform::from_scale(Vec3::splat(zoom(time)))
            };
            *text.get_mut().expect("it has a transform") = transform;
            if self.scene == Scene::Labels && (number + self.frame).is_multiple_of(20) {
                let string = format!("HP {}", 100 + (number + 7 * self.frame) % 900);
                match self.engine {
                    Engine::Curvetext => {
                        text.get_mut::<CurveText2d>().expect("it is a text").0 = string
                    }
                    _ => text.get_mut::<Text2d>().expect("it is a text").0 = string,
                }
            }
        }
    }

    /// One frame, until the device has drawn it.
    fn step(&mut self) {
        self.change();
        let start = Instant::now();
        self.app.update();
        let device = self.app.world().resource::<RenderDevice>();
        device
            .poll(curvetext::wgpu::PollType::wait_indefinitely())
            .expect("the device works");
        self.frame += 1;
        if self.frame > WARM_UP {
            self.milliseconds.push(1e3 * start.elapsed().as_secs_f64());
        }
    }
}

/// From 1 up to 8 and back, each second.
fn zoom(time: f32) -> f32 {
    (1.5 - 1.5 * (std::f32::consts::TAU * time).cos()).exp2()
}

fn main() {
    println!(
        "| Scene | Engine | Mean frame, ms | Ours / this | Our draw calls |\n|---|---|---|---|---|"
    );
    for (scene, engines) in [
        (Scene::Labels, &[Engine::Curvetext, Engine::Text2d][..]),
        (Scene::Chat, &[Engine::Curvetext, Engine::Text2d]),
        (
            Scene::ZoomingPage,
            &[Engine::Curvetext, Engine::Text2d, Engine::Text2dResized],
        ),
    ] {
        let mut runs: Vec<_> = engines
            .iter()
            .map(|&engine| Run::new(scene, engine))
            .collect();
        // The engines take turns, so that a slow spell of the machine falls on all.
        for frames in [WARM_UP]
            .into_iter()
            .chain((0..ROUNDS).map(|_| FRAMES_PER_ROUND))
        {
            runs.iter_mut()
                .for_each(|run| (0..frames).for_each(|_| run.step()));
        }
        let mean = |run: &Run| run.milliseconds.iter().sum::<f64>() / run.milliseconds.len() as f64;
        let calls = runs[0]
            .app
            .world()
            .resource::<CurveTextStats>()
            .draw_calls();
        for run in &runs {
            println!(
                "| {scene:?} | {:?} | {:.1} | {:.2} | {calls} |",
                run.engine,
                mean(run),
                mean(&runs[0]) / mean(run)
            );
            if std::env::args().any(|argument| argument == "--pictures") {
                let path = format!(
                    "{}/{scene:?}-{:?}.png",
                    env!("CARGO_TARGET_TMPDIR"),
                    run.engine
                );
                headless::read(&run.app, &run.image)
                    .save_png(path)
                    .expect("the folder can be written");
            }
        }
    }
}
