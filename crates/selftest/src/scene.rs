//! One thing to draw, and what it must look like.

use curvetext::{Draw, View, wgpu};

use crate::picture::{Error, Picture, SIZE};

/// For edges that a shader works out.
pub(crate) const EXACT: Error = Error {
    mean: 3.0,
    worst: 80.0,
};
/// For edges that are filtered from a tile's texels.
pub(crate) const FILTERED: Error = Error {
    mean: 7.0,
    worst: 100.0,
};
/// For edges that have only a few samples in a pixel.
pub(crate) const SAMPLED: Error = Error {
    mean: 20.0,
    worst: 160.0,
};

pub(crate) struct Scene<'a> {
    pub(crate) name: &'static str,
    /// The draws of each frame. The last one is tested, and any before it put the text in motion.
    pub(crate) frames: Vec<Vec<Draw<'a>>>,
    pub(crate) view: View,
    pub(crate) format: wgpu::TextureFormat,
    pub(crate) sample_count: u32,
    pub(crate) has_depth: bool,
    /// The WGSL of a material for all its draws.
    pub(crate) material: Option<&'static str>,
    pub(crate) expected: Picture,
    pub(crate) limit: Error,
}

impl<'a> Scene<'a> {
    pub(crate) fn new(name: &'static str, draw: Draw<'a>, expected: Picture, limit: Error) -> Self {
        Self {
            name,
            frames: vec![vec![draw]],
            view: View::new(SIZE[0], SIZE[1]),
            format: wgpu::TextureFormat::Rgba8Unorm,
            sample_count: 1,
            has_depth: false,
            material: None,
            expected,
            limit,
        }
    }

    /// A scene that changes. `draw_at` is told how many frames are still to come.
    pub(crate) fn moving(
        name: &'static str,
        draw_at: impl Fn(f32) -> Draw<'a>,
        expected: Picture,
        limit: Error,
    ) -> Self {
        Self {
            frames: [4.0, 3.0, 2.0, 1.0, 0.0]
                .map(|left| vec![draw_at(left)])
                .into(),
            ..Self::new(name, draw_at(0.0), expected, limit)
        }
    }

    pub(crate) fn multisampled(self) -> Self {
        Self {
            sample_count: 4,
            ..self
        }
    }
}
