//! The work that every renderer is given.

use anyhow::Result;
use curvetext::glam::{Mat4, Vec2, Vec3, camera};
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
}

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
}

impl Place {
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

fn label(index: usize, version: usize) -> String {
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
    for size in [12_u16, 16, 32, 64, 128, 256, 600] {
        // Words at the larger sizes would leave half of each line empty, so lines break anywhere.
        let text = if size >= 256 {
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
        let place = |index: usize| match self.motion {
            // Several texts are lines, spread over the screen's height.
            Motion::Still | Motion::Cold => Place {
                position: Vec2::new(
                    0.0,
                    (index * (HEIGHT as usize - 8) / self.texts.len()) as f32,
                ),
                scale: 1.0,
            },
            Motion::Crawl => Place {
                position: Vec2::new(-750.0, -6_000.0 - 7.3 * time),
                scale: 1.0,
            },
            Motion::Zoom => Place {
                position: Vec2::ZERO,
                scale: 1.0 + 19.0 * (frame as f64 * GOLDEN).fract() as f32,
            },
            Motion::Labels => {
                let home = Vec2::new(
                    (index as f64 * GOLDEN).fract() as f32,
                    index as f32 / self.texts.len() as f32,
                );
                let drift = 10.0 * Vec2::from_angle(index as f32 + 0.3 * time);
                Place {
                    position: 10.0
                        + home * Vec2::new(WIDTH as f32 - 90.0, HEIGHT as f32 - 40.0)
                        + drift,
                    scale: 1.0,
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
