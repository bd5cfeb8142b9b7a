//! Draws the page's scene natively, for the browser tests to compare with.

use curvetext::Offscreen;
use curvetext_web::{Result, Scene};

const USAGE: &str = "usage: web-tool draw PNG WIDTH HEIGHT TEXT FONT|- [EFFECT...]";

fn draw(png: &str, size: [u32; 2], text: &str, font: &str, effects: &[&str]) -> Result {
    let mut scene = Scene::new()?;
    scene.set_text(text)?;
    if font != "-" {
        scene.set_font(std::fs::read(font)?)?;
    }
    effects
        .iter()
        .try_for_each(|effect| scene.set_effect(effect, true))?;
    let view = scene.view(size[0], size[1]);
    Ok(Offscreen::new()?
        .render(&view, Scene::BACKGROUND, scene.draws())?
        .save_png(png)?)
}

fn main() -> Result {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    match &arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["draw", png, width, height, text, font, effects @ ..] => {
            draw(png, [width.parse()?, height.parse()?], text, font, effects)
        }
        _ => Err(USAGE.into()),
    }
}
