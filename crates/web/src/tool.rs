//! The native steps of building and testing the page.

use curvetext::Offscreen;
use curvetext_web::{Result, Scene};

const USAGE: &str = "usage: web-tool bind WASM FOLDER
       web-tool draw PNG WIDTH HEIGHT TEXT FONT|- [EFFECT...]";

/// Writes the module and the script that loads it. This tool's wasm-bindgen comes from the lock
/// file, so it is always the one that the module was compiled with.
fn bind(wasm: &str, folder: &str) -> Result {
    let mut bindgen = wasm_bindgen_cli_support::Bindgen::new();
    bindgen
        .input_path(wasm)
        .web(true)?
        .typescript(true)
        .omit_default_module_path(false)
        .remove_name_section(true)
        .remove_producers_section(true);
    Ok(bindgen.generate(folder)?)
}

/// Draws the page's scene natively.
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
        ["bind", wasm, folder] => bind(wasm, folder),
        ["draw", png, width, height, text, font, effects @ ..] => {
            draw(png, [width.parse()?, height.parse()?], text, font, effects)
        }
        _ => Err(USAGE.into()),
    }
}
