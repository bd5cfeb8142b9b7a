//! The work that every renderer is given.

use anyhow::Result;
use curvetext::glam::{Mat4, Vec2, Vec3, camera};
use curvetext::kurbo::Affine;
use curvetext::{Font, Layouter, Style, Text};

pub const WIDTH: u32 = 1920;
pub const HEIGHT: u32 = 1080;

/// The distance between baselines, in ems.
pub const LINE_HEIGHT: f32 = 1.25;

const LATIN: &[u8] = include_bytes!("../../../fonts/NotoSans.ttf");
const CHINESE: &[u8] = include_bytes!("../fonts/NotoSansSC-3000.otf");
const EMOJI: &[u8] = include_bytes!("../../../tests/fonts/NotoEmojiBitmap.ttf");

const PROSE: &str = "The harbour woke before the town did. By five, Quentin had coiled every rope on the \
    Jackdaw, checked the fuel twice, and fixed a buzzing lamp with wax and wire. Gulls argued over \
    yesterday's catch; a van backed down to the quay with 48 crates of ice. \"Fog by noon,\" said \
    Maxine, who was seldom wrong, so they left early and kept close to the cliffs. ";

#[derive(Clone, Copy, PartialEq)]
pub enum Motion {
    Still,
    /// Nothing moves, and the glyph caches are emptied before each frame.
    Cold,
    Crawl,
    Zoom,
    Labels,
    /// Outlined names, whose sizes follow a moving camera.
    Nameplates,
    /// Outlined numbers that grow and fade.
    Numbers,
    /// A camera sees a few of so many labels, of which some change.
    World(usize),
    /// It sees all of so many, which keep apart.
    Declutter(usize),
    /// A path that changes.
    Morph,
}

/// The width of an outline, in pixels of the text's own size.
pub const OUTLINE_PX: f32 = 2.0;

pub struct Scene {
    pub name: String,
    pub font: &'static [u8],
    pub size_px: f32,
    /// Each is already broken into lines, so that all renderers draw the same.
    pub texts: Vec<String>,
    pub motion: Motion,
}

/// Where a text is in one frame.
#[derive(Clone, Copy)]
pub struct Place {
    pub position: Vec2,
    pub scale: f32,
    pub opacity: f32,
}

impl Place {
    fn new(position: Vec2, scale: f32) -> Self {
        Self {
            position,
            scale,
            opacity: 1.0,
        }
    }

    /// The places and grey levels of the copies that stand for a text in a renderer with no
    /// outlines: four black ones on the diagonals if it is outlined, and then the white one.
    pub fn copies(self, is_outlined: bool) -> impl Iterator<Item = (Self, u8)> {
        let corners = [
            Vec2::ONE,
            Vec2::new(1.0, -1.0),
            Vec2::NEG_ONE,
            Vec2::new(-1.0, 1.0),
        ];
        let copy = move |corner: Vec2| {
            (
                Self {
                    position: self.position + corner.normalize() * OUTLINE_PX * self.scale,
                    ..self
                },
                0,
            )
        };
        corners
            .into_iter()
            .filter(move |_| is_outlined)
            .map(copy)
            .chain([(self, u8::MAX)])
    }

    pub fn affine(self) -> Affine {
        Affine::scale(self.scale.into())
            .then_translate((self.position.x.into(), self.position.y.into()).into())
    }

    pub fn matrix(self) -> Mat4 {
        Mat4::from_translation(self.position.extend(0.0))
            * Mat4::from_scale(Vec3::new(self.scale, self.scale, 1.0))
    }
}

/// The first `lines` lines of a text that is wrapped to `width_px`.
fn wrapped(
    font: &'static [u8],
    size_px: f32,
    text: &str,
    width_px: f32,
    lines: usize,
) -> Result<String> {
    let style = Style::new(&Font::from_bytes(font)?, size_px);
    let layout =
        Layouter::without_system_fonts().layout(&Text::new(text, &style).width(width_px))?;
    Ok(layout
        .lines()
        .iter()
        .take(lines)
        .map(|line| text[line.range.clone()].trim_end())
        .collect::<Vec<_>>()
        .join("\n"))
}

pub fn label(index: usize, version: usize) -> String {
    const WORDS: [&str; 8] = ["Orc", "Gold", "Hit", "Mage", "XP", "Wolf", "Key", "Crit"];
    format!(
        "{} {}",
        WORDS[(index + version) % WORDS.len()],
        (index * 37 + version * 101) % 1000
    )
}

pub fn all() -> Result<Vec<Scene>> {
    let prose = PROSE.repeat(120);
    let page = |name: String, font, size_px: f32, text: &str, motion| -> Result<Scene> {
        let lines = (HEIGHT as f32 / (size_px * LINE_HEIGHT)).ceil() as usize;
        Ok(Scene {
            name,
            font,
            size_px,
            texts: vec![wrapped(font, size_px, text, WIDTH as f32, lines)?],
            motion,
        })
    };
    let characters = |font| -> Result<String> {
        Ok(Font::from_bytes(font)?
            .characters()
            .into_iter()
            .map(|entry| entry.0)
            .filter(|&c| c > '\u{2FFF}')
            .collect())
    };
    let latin = |name: &str, size_px, texts, motion| Scene {
        name: name.to_owned(),
        font: LATIN,
        size_px,
        texts,
        motion,
    };
    let mut scenes = Vec::new();
    for size in [12_u16, 16, 32, 64, 128, 192, 256, 600] {
        // Words at the larger sizes would leave half of each line empty, so lines break anywhere.
        let text = if size >= 192 {
            prose.replace(' ', "\u{A0}")
        } else {
            prose.clone()
        };
        scenes.push(page(
            format!("page-{size}"),
            LATIN,
            size.into(),
            &text,
            Motion::Still,
        )?);
    }
    scenes.push(latin(
        "crawl",
        40.0,
        vec![wrapped(LATIN, 40.0, &prose, 1500.0, 300)?],
        Motion::Crawl,
    ));
    scenes.push(latin(
        "zoom",
        20.0,
        vec![wrapped(LATIN, 20.0, PROSE, 420.0, usize::MAX)?],
        Motion::Zoom,
    ));
    scenes.push(latin(
        "labels",
        14.0,
        (0..5_000).map(|index| label(index, 0)).collect(),
        Motion::Labels,
    ));
    for count in [1_000, 100_000] {
        scenes.push(latin(
            &format!("world-{count}"),
            14.0,
            Vec::new(),
            Motion::World(count),
        ));
    }
    scenes.push(latin(
        "declutter",
        14.0,
        Vec::new(),
        Motion::Declutter(10_000),
    ));
    let name = |index: usize| format!("{}Player_{index}", char::from(b'A' + (index % 26) as u8));
    scenes.push(latin(
        "nameplates",
        32.0,
        (0..200).map(name).collect(),
        Motion::Nameplates,
    ));
    let number = |index: usize| (index * 7_919 % 10_000).to_string();
    scenes.push(latin(
        "numbers",
        20.0,
        (0..1_000).map(number).collect(),
        Motion::Numbers,
    ));
    scenes.push(page(
        "cold-latin".to_owned(),
        LATIN,
        32.0,
        &prose,
        Motion::Cold,
    )?);
    let chinese: Vec<_> = characters(CHINESE)?.chars().collect();
    let lines: Vec<String> = chinese
        .chunks(80)
        .map(|line| line.iter().collect())
        .collect();
    scenes.push(Scene {
        name: "cold-cjk".to_owned(),
        font: CHINESE,
        size_px: 24.0,
        texts: lines,
        motion: Motion::Cold,
    });
    scenes.push(page(
        "emoji-32".to_owned(),
        EMOJI,
        32.0,
        &characters(EMOJI)?.repeat(80),
        Motion::Still,
    )?);
    Ok(scenes)
}

impl Scene {
    pub fn is_outlined(&self) -> bool {
        matches!(self.motion, Motion::Nameplates | Motion::Numbers)
    }

    /// The texts that change before a frame.
    pub fn changes(&self, frame: usize) -> Vec<(usize, String)> {
        let changing = (frame % 20..self.texts.len())
            .step_by(20)
            .filter(|_| self.motion == Motion::Labels);
        changing
            .map(|index| (index, label(index, frame + 1)))
            .collect()
    }

    /// Where each text is in a frame.
    pub fn places(&self, frame: usize) -> Vec<Place> {
        /// Steps by the golden ratio never repeat, and spread evenly.
        const GOLDEN: f64 = 0.618_033_988_749_895;
        let time = frame as f32;
        let screen = Vec2::new(WIDTH as f32, HEIGHT as f32);
        let place = |index: usize| {
            let spread = Vec2::new(
                (index as f64 * GOLDEN).fract() as f32,
                index as f32 / self.texts.len() as f32,
            );
            match self.motion {
                // Several texts are lines, spread over the screen's height.
                Motion::Still
                | Motion::Cold
                | Motion::Morph
                | Motion::World(_)
                | Motion::Declutter(_) => Place::new(
                    Vec2::Y * (index * (HEIGHT as usize - 8) / self.texts.len()) as f32,
                    1.0,
                ),
                Motion::Crawl => Place::new(Vec2::new(-750.0, -6_000.0 - 7.3 * time), 1.0),
                Motion::Zoom => Place::new(
                    Vec2::ZERO,
                    1.0 + 19.0 * (frame as f64 * GOLDEN).fract() as f32,
                ),
                Motion::Labels => {
                    let drift = 10.0 * Vec2::from_angle(index as f32 + 0.3 * time);
                    Place::new(
                        10.0 + spread * (screen - Vec2::new(90.0, 40.0)) + drift,
                        1.0,
                    )
                }
                // The names stand 6 to 40 units from the camera, the farthest first. It runs 4 units
                // towards them and back, and sees them at 13 to 90 pixels per em.
                Motion::Nameplates => {
                    let distance = 40.0 - 30.0 * spread.y - 2.0 * (1.0 - (0.05 * time).cos());
                    let in_world = Vec2::new(
                        30.0 * spread.x - 16.5,
                        8.0 * (index as f32 * 0.754_877_7).fract() - 3.0,
                    );
                    Place::new(
                        screen / 2.0 + in_world * 1_120.0 / distance,
                        16.8 / distance,
                    )
                }
                Motion::Numbers => {
                    let age = 0.02 + 0.96 * (index as f32 * 0.754_877_7 + time / 60.0).fract();
                    let position =
                        spread * (screen - Vec2::new(90.0, 80.0)) + Vec2::Y * 40.0 * (1.0 - age);
                    Place {
                        opacity: 1.0 - age,
                        ..Place::new(position, 0.5 + 1.5 * age)
                    }
                }
            }
        };
        (0..self.texts.len()).map(place).collect()
    }

    /// The view and projection of a scene in perspective, for a world that is the text plane.
    pub fn camera(&self) -> Option<(Mat4, Mat4)> {
        let lean = Mat4::from_rotation_x(-60_f32.to_radians())
            * Mat4::from_scale(Vec3::new(1.0, -1.0, 1.0));
        let projection = camera::rh::proj::directx::perspective(
            45_f32.to_radians(),
            WIDTH as f32 / HEIGHT as f32,
            10.0,
            100_000.0,
        );
        (self.motion == Motion::Crawl).then(|| {
            (
                Mat4::from_translation(Vec3::new(0.0, 0.0, -1_300.0)) * lean,
                projection,
            )
        })
    }
}
