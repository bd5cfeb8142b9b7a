//! The settings that a [`Draw`](crate::Draw) can carry.

use curvetext_outline::{Color, Font};
use glam::{Vec2, Vec3};

/// How glyphs are drawn.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Mode {
    /// Each glyph by its size on screen: large ones as meshes, and small ones from cached tiles.
    #[default]
    Auto,
    /// Every outline from its mesh. Small text is slower so, and no tiles are made for it.
    Mesh,
}

/// Whether small glyphs are fitted to the rows of pixels.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Hinting {
    /// Glyphs keep their exact shapes.
    #[default]
    None,
    /// Stems and heights are fitted vertically, as by FreeType's light mode. Advances stay as they are.
    Light,
}

/// A way for a text to face the camera. It replaces the rotation in the text's matrix; to roll it,
/// use [`Draw::in_plane`](crate::Draw::in_plane).
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Billboard {
    /// Parallel to the screen, and upright on it.
    Facing,
    /// Upright along this direction of the world, and turning about it.
    Axis(Vec3),
    /// Parallel to the screen, with one logical pixel for each pixel of the layout at any distance.
    ConstantSize,
}

/// A copy of a text's silhouette beneath it. Lengths are pixels of the text plane.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Shadow {
    pub(crate) color: Color,
    pub(crate) offset: Vec2,
    pub(crate) blur_px: f32,
    pub(crate) spread_px: f32,
}

impl Shadow {
    /// A hard shadow, `x` to the right and `y` down.
    pub const fn new(x: f32, y: f32, color: Color) -> Self {
        Self {
            color,
            offset: Vec2::new(x, y),
            blur_px: 0.0,
            spread_px: 0.0,
        }
    }

    /// Softens the shadow. As in CSS, the radius is two standard deviations of a Gaussian.
    #[must_use]
    pub const fn blur(self, blur_px: f32) -> Self {
        Self { blur_px, ..self }
    }

    /// Grows the silhouette before it is blurred.
    #[must_use]
    pub const fn spread(self, spread_px: f32) -> Self {
        Self { spread_px, ..self }
    }
}

/// Which colours a colour font's glyphs take.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Palette {
    index: usize,
    overrides: Vec<(u16, Color)>,
}

impl Palette {
    /// One of a font's palettes. A font that has no such palette uses its first.
    pub const fn new(index: usize) -> Self {
        Self {
            index,
            overrides: Vec::new(),
        }
    }

    /// Replaces one entry.
    #[must_use]
    pub fn entry(mut self, entry: u16, color: Color) -> Self {
        self.overrides.push((entry, color));
        self
    }

    pub(crate) fn colors(&self, font: &Font) -> Vec<Color> {
        let mut colors = font
            .palette(self.index)
            .or_else(|| font.palette(0))
            .unwrap_or_default();
        for &(entry, color) in &self.overrides {
            if let Some(slot) = colors.get_mut(usize::from(entry)) {
                *slot = color;
            }
        }
        colors
    }

    /// A hash of this palette, for the key of a tile.
    pub(crate) fn fingerprint(&self) -> u64 {
        use std::hash::{DefaultHasher, Hash, Hasher};
        let mut hasher = DefaultHasher::new();
        self.index.hash(&mut hasher);
        self.overrides.iter().for_each(|(entry, color)| {
            (entry, color.to_array().map(f32::to_bits)).hash(&mut hasher)
        });
        hasher.finish()
    }
}
