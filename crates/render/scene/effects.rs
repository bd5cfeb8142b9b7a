//! The settings that a [`Draw`](crate::Draw) can carry.

use curvetext_outline::{Color, Font, GlyphBlock};
use glam::{Vec2, Vec3};
use kurbo::{BezPath, ParamCurve, ParamCurveArclen};

use crate::math::bounds::narrow;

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

/// A way for a text to face the camera. It replaces the rotation in the text's matrix.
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

/// A change to one glyph, with its outline and shadow. It needs no new layout or mesh.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct GlyphStyle {
    /// Moves it, in pixels of the text plane.
    pub offset: Vec2,
    /// Turns it clockwise about the middle of its baseline, in radians.
    pub rotation: f32,
    /// Scales it about the same point.
    pub scale: f32,
    /// Replaces its fill colour.
    pub color: Option<Color>,
    /// Fades it. At 0 it is not drawn.
    pub opacity: f32,
}

impl Default for GlyphStyle {
    fn default() -> Self {
        Self {
            offset: Vec2::ZERO,
            rotation: 0.0,
            scale: 1.0,
            color: None,
            opacity: 1.0,
        }
    }
}

impl GlyphStyle {
    /// Sets the offset.
    #[must_use]
    pub const fn offset(self, x: f32, y: f32) -> Self {
        Self {
            offset: Vec2::new(x, y),
            ..self
        }
    }

    /// Sets the rotation.
    #[must_use]
    pub const fn rotation(self, rotation: f32) -> Self {
        Self { rotation, ..self }
    }

    /// Sets the scale.
    #[must_use]
    pub const fn scale(self, scale: f32) -> Self {
        Self { scale, ..self }
    }

    /// Sets the colour.
    #[must_use]
    pub const fn color(self, color: Color) -> Self {
        Self {
            color: Some(color),
            ..self
        }
    }

    /// Sets the opacity.
    #[must_use]
    pub const fn opacity(self, opacity: f32) -> Self {
        Self { opacity, ..self }
    }

    /// Styles that stand a text's first baseline on `path`, with the left of its box `start_px`
    /// along it. Glyphs beyond either end of the path are hidden.
    pub fn along_path(text: &impl AsRef<GlyphBlock>, path: &BezPath, start_px: f32) -> Vec<Self> {
        const ACCURACY_PX: f64 = 1e-4;
        const TANGENT_STEP: f64 = 1e-5;
        let block = text.as_ref();
        let mut length = 0.0;
        let stretches: Vec<_> = (path.segments())
            .filter_map(|segment| {
                let start = length;
                length += segment.arclen(ACCURACY_PX);
                (length > start).then_some((start..length, segment))
            })
            .collect();
        let baseline = block.glyphs().next().map_or(0.0, |glyph| glyph.y);
        let place = |glyph: &curvetext_outline::Glyph| {
            let pivot = Vec2::new(glyph.x + glyph.advance / 2.0, glyph.y);
            let distance = f64::from(pivot.x + start_px) - block.bounds().x0;
            let found =
                stretches.get(stretches.partition_point(|stretch| stretch.0.end < distance));
            let Some((range, segment)) = found.filter(|_| distance >= 0.0) else {
                return Self::default().opacity(0.0);
            };
            let t = segment.inv_arclen(distance - range.start, ACCURACY_PX);
            let tangent = (segment.eval((t + TANGENT_STEP).min(1.0))
                - segment.eval((t - TANGENT_STEP).max(0.0)))
            .normalize();
            let point = segment.eval(t) + tangent.turn_90() * f64::from(glyph.y - baseline);
            Self::default()
                .offset(narrow(point.x) - pivot.x, narrow(point.y) - pivot.y)
                .rotation(narrow(tangent.atan2()))
        };
        block.glyphs().map(place).collect()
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

    /// Stands for this palette in the key of a tile.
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
