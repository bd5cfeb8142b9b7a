//! Glyphs that are drawn alike, on the text plane: in pixels, with y down.

use kurbo::Rect;

use crate::{Color, Font, GlyphId};

/// A glyph and its origin on the baseline.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Glyph {
    /// Which glyph of the run's font.
    pub id: GlyphId,
    /// Pixels to the right.
    pub x: f32,
    /// Pixels down.
    pub y: f32,
    /// How far the pen moves after it, in pixels: to the right, or down a column.
    pub advance: f32,
    /// The byte offset in the string of the first character that it stands for.
    pub cluster: usize,
}

impl Glyph {
    /// A glyph with no advance, in cluster 0.
    pub const fn new(id: GlyphId, x: f32, y: f32) -> Self {
        Self {
            id,
            x,
            y,
            advance: 0.0,
            cluster: 0,
        }
    }
}

/// Glyphs that share a font, size and colour.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct GlyphRun {
    /// The font, at the position where the glyphs were shaped.
    pub font: Font,
    /// Pixels per em.
    pub size_px: f32,
    /// The glyphs, in drawing order.
    pub glyphs: Vec<Glyph>,
    /// The run's own colour. With `None` it takes the colour that the text is drawn in.
    pub color: Option<Color>,
    /// Synthetic bold: how far each edge moves outwards, in ems.
    pub embolden_em: f32,
    /// Synthetic italic: how far a point moves right for each unit that it is above the baseline.
    pub slant: f32,
    /// How its glyphs stand.
    pub orientation: Orientation,
    /// The width and colour of its own outline. With `None` it takes any that the text is drawn with.
    pub outline: Option<(f32, Color)>,
    /// Its own shadow, likewise.
    pub shadow: Option<RunShadow>,
    /// What each of its glyphs is drawn as, in place of the font's.
    pub icon: Option<InlineIcon>,
    /// The animations that it is marked for, the outermost first.
    pub animations: Vec<Animation>,
    /// Fades it, with its outline and its shadow. At 1 it is opaque.
    pub opacity: f32,
    /// Whether the letters of each word touch, as in Arabic, so that an animation must not part
    /// them. Layout sets it only on runs that have animations.
    pub is_joined: bool,
}

impl GlyphRun {
    /// A run with no colour of its own and no synthetic style.
    pub fn new(font: Font, size_px: f32, glyphs: Vec<Glyph>) -> Self {
        Self {
            font,
            size_px,
            glyphs,
            color: None,
            embolden_em: 0.0,
            slant: 0.0,
            orientation: Orientation::Horizontal,
            outline: None,
            shadow: None,
            icon: None,
            animations: Vec::new(),
            opacity: 1.0,
            is_joined: false,
        }
    }
}

/// How glyphs stand, and which way the pen moves.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Orientation {
    /// Upright, in a line.
    #[default]
    Horizontal,
    /// Upright, in a column.
    Upright,
    /// Turned a quarter clockwise about their origins, in a column.
    Sideways,
}

/// A drop shadow that belongs to a run.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct RunShadow {
    /// How far to the right it falls.
    pub x: f32,
    /// How far down it falls.
    pub y: f32,
    /// Its blur radius, as in CSS.
    pub blur_px: f32,
    /// Its colour.
    pub color: Color,
}

impl RunShadow {
    /// A shadow at an offset.
    pub const fn new(x: f32, y: f32, blur_px: f32, color: Color) -> Self {
        Self {
            x,
            y,
            blur_px,
            color,
        }
    }
}

/// A picture that is set as a character. The renderer finds it by its name.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct InlineIcon {
    /// Its name, in lower case.
    pub name: String,
    /// Its width over its height.
    pub aspect: f32,
}

impl InlineIcon {
    /// An icon that is one em high and `aspect` ems wide.
    pub fn new(name: &str, aspect: f32) -> Self {
        Self {
            name: name.to_lowercase(),
            aspect,
        }
    }

    /// Its box, in ems with y up. It is centred on the capitals of a usual font.
    pub fn bounds_em(&self) -> Rect {
        Rect::new(0.0, -0.15, self.aspect.into(), 0.85)
    }
}

/// A mark on some glyphs, by which they are moved or recoloured as time goes by.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Animation {
    /// Which animation, in lower case, such as `wave`.
    pub name: String,
    /// How strong it is, where 1 is usual.
    pub strength: f32,
}

impl Animation {
    /// An animation by its name.
    pub fn new(name: &str, strength: f32) -> Self {
        Self {
            name: name.to_lowercase(),
            strength,
        }
    }
}
