//! A path that changes every frame: by stencil, by meshing it anew, and by Vello.

use anyhow::Result;
use curvetext::curves::{FillRule, Path};
use curvetext::kurbo::{Affine, BezPath, PathEl, Point, Vec2};
use curvetext::{
    Atlas, Color, Draw, Font, GlyphBlock, Layouter, Renderer, Shape, Style, Target, Text, View,
};

use crate::Peers;
use crate::gpu::{FORMAT, Gpu, Peer};
use crate::scenes::{HEIGHT, Motion, Place, Scene, WIDTH};
use crate::vector::Engine;

pub fn scenes() -> Vec<Scene> {
    let scene = |name: &str, size_px, text: &str| Scene {
        name: name.to_owned(),
        font: include_bytes!("../../../fonts/Inter.ttf"),
        size_px,
        texts: vec![text.to_owned()],
        motion: Motion::Morph,
    };
    // With no text, the size is the figure's radius.
    vec![
        scene("morph-128", 64.0, ""),
        scene("morph-600", 300.0, ""),
        scene("axis", 120.0, "Variable weight"),
    ]
}

/// A weight goes to both ends and back in this many frames.
const SWING_FRAMES: u16 = 315;

/// What is drawn in each frame.
struct Source {
    font: Font,
    layouter: Layouter,
    size_px: f32,
    text: String,
    frame: u16,
    /// The frame whose weight it keeps, if it is at rest.
    rests_at: Option<u16>,
}

impl Source {
    /// A ring of a hundred cubics that ripples.
    fn figure(&self) -> BezPath {
        let at = |step: u16| {
            let angle = f64::from(step % 300) * std::f64::consts::TAU / 300.0;
            let ripple = 0.1 * (9.0 * angle + 0.3 * f64::from(self.frame)).sin()
                + 0.03 * (41.0 * angle).cos();
            Point::new(400.0, 400.0)
                + Vec2::from_angle(angle) * f64::from(self.size_px) * (0.87 + ripple)
        };
        [PathEl::MoveTo(at(0))]
            .into_iter()
            .chain((0..100).map(|i| PathEl::CurveTo(at(3 * i + 1), at(3 * i + 2), at(3 * i + 3))))
            .collect()
    }

    /// The text, laid out at a weight that swings from 200 to 900 and never comes again.
    fn block(&mut self) -> Result<GlyphBlock> {
        let swing = (0.02 * f32::from(self.rests_at.unwrap_or(self.frame))).sin();
        let style = Style::new(&self.font, self.size_px).weight(550.0 + 350.0 * swing);
        Ok(self
            .layouter
            .layout(&Text::new(&self.text, &style))?
            .block()
            .clone())
    }

    fn path(&mut self) -> Result<BezPath> {
        if self.text.is_empty() {
            return Ok(self.figure());
        }
        let mut path = BezPath::new();
        for run in self.block()?.runs() {
            for glyph in &run.glyphs {
                let to_plane = Affine::new(
                    [run.size_px, 0.0, 0.0, -run.size_px, glyph.x, glyph.y].map(f64::from),
                );
                path.extend(to_plane * run.font.outline(glyph.id)?.to_path_em());
            }
        }
        Ok(path)
    }
}

enum Way {
    Stencil(Atlas, Renderer),
    Meshing(Atlas, Renderer),
    Vello(Engine, vello::Scene),
}

struct Mover(Source, Way);

pub fn peers(gpu: &Gpu, scene: &Scene, frames: u16, engine: Option<&Engine>) -> Result<Peers> {
    let ours = |way: fn(Atlas, Renderer) -> Way| {
        let atlas = Atlas::new(&gpu.device, &gpu.queue);
        let renderer = Renderer::new(&atlas, Target::new(FORMAT));
        way(atlas, renderer)
    };
    let vello = engine.map(|engine| ("vello", Way::Vello(engine.clone(), vello::Scene::new())));
    let font = Font::from_bytes(scene.font)?;
    let source = || Source {
        font: font.clone(),
        layouter: Layouter::without_system_fonts(),
        size_px: scene.size_px,
        text: scene.texts[0].clone(),
        frame: 0,
        rests_at: None,
    };
    let ways = [
        ("stencil", ours(Way::Stencil)),
        ("meshing", ours(Way::Meshing)),
    ]
    .into_iter()
    .chain(vello);
    let mut movers: Vec<_> = ways
        .map(|(name, way)| (name, Mover(source(), way)))
        .collect();
    if !scene.texts[0].is_empty() {
        // The first swing builds the steps, and "meshing" times that. This one has been through it.
        let mut swept = Mover(source(), ours(Way::Meshing));
        for _ in 0..SWING_FRAMES {
            swept.advance();
            swept.prepare(gpu, &[])?;
            swept.draw(gpu)?;
        }
        let still = Source {
            // It has the weight that the others end on, so that its ink compares with theirs.
            rests_at: Some(frames),
            ..source()
        };
        movers.extend([
            ("swept", swept),
            ("at-rest", Mover(still, ours(Way::Meshing))),
        ]);
    }
    let boxed = |(name, mover)| (name, Box::new(mover) as Box<dyn Peer>);
    Ok(movers.into_iter().map(boxed).collect())
}

impl Peer for Mover {
    fn set_text(&mut self, _: usize, text: &str) -> Result<()> {
        text.clone_into(&mut self.0.text);
        Ok(())
    }

    fn advance(&mut self) {
        self.0.frame += 1;
    }

    fn chill(&mut self, _: &Gpu) -> Result<()> {
        anyhow::bail!("no frame of a moving path finds anything cached")
    }

    fn prepare(&mut self, _: &Gpu, _: &[Place]) -> Result<()> {
        let (Self(source, way), view) = (self, View::new(WIDTH, HEIGHT));

        match way {
            Way::Stencil(atlas, renderer) => {
                renderer.prepare(
                    atlas,
                    &view,
                    [Draw::moving(&Path::from(source.path()?), FillRule::NonZero)
                        .color(Color::WHITE)],
                )?
            }
            Way::Meshing(atlas, renderer) if source.text.is_empty() => {
                renderer.prepare(
                    atlas,
                    &view,
                    [Draw::shape(&Shape::fill(source.path()?)?)
                        .color(Color::WHITE)
                        .mode(curvetext::Mode::Mesh)],
                )?;
            }
            Way::Meshing(atlas, renderer) => renderer.prepare(
                atlas,
                &view,
                [Draw::text(&source.block()?).color(Color::WHITE)],
            )?,
            Way::Vello(_, scene) => {
                scene.reset();
                scene.fill(
                    vello::peniko::Fill::NonZero,
                    Affine::IDENTITY,
                    vello::peniko::Color::WHITE,
                    None,
                    &source.path()?,
                );
            }
        }
        Ok(())
    }

    fn draw(&mut self, gpu: &Gpu) -> Result<()> {
        match &self.1 {
            Way::Stencil(_, renderer) | Way::Meshing(_, renderer) => gpu.pass(|pass| {
                renderer.draw(pass);
                Ok(())
            }),
            Way::Vello(engine, scene) => engine.draw(gpu, scene),
        }
    }
}
