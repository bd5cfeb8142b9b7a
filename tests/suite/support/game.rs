//! A renderer that is run frame by frame.

use curvetext::{
    Atlas, Budget, Draw, FrameStats, Image, PrepareOptions, Renderer, Target, View, wgpu,
};

use super::{Canvas, gpu};

/// Prepares the same draws until the frame is final, and returns how many frames that took.
pub(crate) fn settle(
    renderer: &mut Renderer,
    atlas: &mut Atlas,
    view: &View,
    draws: &[Draw<'_>],
) -> usize {
    let is_final = |_: &usize| {
        renderer
            .prepare(atlas, view, draws.iter().cloned())
            .unwrap();
        renderer.stats().is_final
    };
    (1..100).find(is_final).expect("no frame was final")
}

pub(crate) struct Game {
    pub(crate) atlas: Atlas,
    pub(crate) renderer: Renderer,
    pub(crate) view: View,
    pub(crate) options: PrepareOptions,
    size: [u32; 2],
}

impl Game {
    pub(crate) fn new(width: u32, height: u32) -> Self {
        Self::with_budget(width, height, Budget::default())
    }

    pub(crate) fn with_budget(width: u32, height: u32, budget: Budget) -> Self {
        let atlas = Atlas::with_budget(gpu().0, gpu().1, budget);
        Self {
            renderer: Renderer::new(&atlas, Target::new(wgpu::TextureFormat::Rgba8Unorm)),
            atlas,
            view: View::new(width, height),
            options: PrepareOptions::default(),
            size: [width, height],
        }
    }

    pub(crate) fn frame<'a>(&mut self, draws: impl IntoIterator<Item = Draw<'a>>) -> FrameStats {
        self.renderer
            .prepare_with(&mut self.atlas, &self.view, draws, &self.options)
            .unwrap();
        gpu().1.submit([]);
        self.renderer.stats()
    }

    /// Shows the same draws until they have come to rest.
    pub(crate) fn rest(&mut self, draws: &[Draw<'_>]) -> Image {
        settle(&mut self.renderer, &mut self.atlas, &self.view, draws);
        self.picture()
    }

    pub(crate) fn picture(&self) -> Image {
        Canvas::new(self.size[0], self.size[1]).draw(&[&self.renderer])
    }
}

pub(crate) fn builds(stats: FrameStats) -> usize {
    stats.built_tiles + stats.built_meshes
}

/// The mean difference of alpha, from 0 to 255, over the pixels at the edge of either picture.
pub(crate) fn edge_error(a: &Image, b: &Image) -> f64 {
    let alphas = a.pixels.iter().zip(&b.pixels).map(|(a, b)| (a[3], b[3]));
    let edges: Vec<_> = alphas
        .filter(|&(a, b)| a.max(b) > 0 && a.min(b) < 255)
        .collect();
    assert!(edges.len() > 50, "nothing was drawn");
    edges
        .iter()
        .map(|&(a, b)| f64::from(a.abs_diff(b)))
        .sum::<f64>()
        / edges.len() as f64
}
