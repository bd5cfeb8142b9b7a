//! How a stretch of text looks.

use curvetext_outline::{Color, Font};

/// The font, size and decoration of a text or of one span in it.
#[derive(Clone, Debug, PartialEq)]
pub struct Style {
    pub(crate) fonts: Vec<Font>,
    pub(crate) size_px: f32,
    pub(crate) weight: Option<f32>,
    pub(crate) italic: bool,
    pub(crate) color: Option<Color>,
    pub(crate) features: Vec<(String, u16)>,
    pub(crate) language: Option<String>,
    pub(crate) letter_spacing_px: f32,
    pub(crate) line_height: Option<f32>,
    pub(crate) underline: bool,
    pub(crate) strikethrough: bool,
    pub(crate) highlight: Option<Color>,
}

impl Style {
    /// Plain text in `font`, at `size_px` pixels per em.
    pub fn new(font: &Font, size_px: f32) -> Self {
        Self {
            fonts: vec![font.clone()],
            size_px,
            weight: None,
            italic: false,
            color: None,
            features: Vec::new(),
            language: None,
            letter_spacing_px: 0.0,
            line_height: None,
            underline: false,
            strikethrough: false,
            highlight: None,
        }
    }

    /// Adds a font for characters that the earlier ones lack, or another face of one of their
    /// families for [`weight`](Self::weight) and [`italic`](Self::italic) to choose.
    ///
    /// As in CSS, an axis has one value in all fonts of a style: that of the first to have it.
    #[must_use]
    pub fn fallback(mut self, font: &Font) -> Self {
        self.fonts.push(font.clone());
        self
    }

    /// Puts another font first, and keeps the others as fallbacks.
    #[must_use]
    pub fn font(mut self, font: &Font) -> Self {
        self.fonts.insert(0, font.clone());
        self
    }

    /// Sets the pixels per em.
    #[must_use]
    pub fn size(self, size_px: f32) -> Self {
        Self { size_px, ..self }
    }

    /// Asks for a weight on the CSS scale, where 400 is regular and 700 bold. It moves a `wght`
    /// axis or picks the family's nearest face, and thickens the outlines if that is too light.
    #[must_use]
    pub fn weight(self, weight: f32) -> Self {
        Self {
            weight: Some(weight),
            ..self
        }
    }

    /// Asks for italics. It moves an axis or picks an italic face, or else slants the outlines.
    #[must_use]
    pub fn italic(self, italic: bool) -> Self {
        Self { italic, ..self }
    }

    /// Gives the text a colour of its own, in place of the one that it is drawn in.
    #[must_use]
    pub fn color(self, color: Color) -> Self {
        Self {
            color: Some(color),
            ..self
        }
    }

    /// Sets an OpenType feature, as in `("liga", 0)` or `("tnum", 1)`.
    #[must_use]
    pub fn feature(mut self, tag: &str, value: u16) -> Self {
        self.features.push((tag.to_owned(), value));
        self
    }

    /// Sets the language, as a BCP 47 tag such as `sr` or `zh-Hant`. It selects local letter forms
    /// and fallback fonts.
    #[must_use]
    pub fn language(self, tag: &str) -> Self {
        Self {
            language: Some(tag.to_owned()),
            ..self
        }
    }

    /// Adds space after each character. Any but zero turns optional ligatures off.
    #[must_use]
    pub fn letter_spacing(self, letter_spacing_px: f32) -> Self {
        Self {
            letter_spacing_px,
            ..self
        }
    }

    /// Sets the distance between baselines as a multiple of the size. The default is the font's.
    #[must_use]
    pub fn line_height(self, multiple: f32) -> Self {
        Self {
            line_height: Some(multiple),
            ..self
        }
    }

    /// Underlines the text, where the font says.
    #[must_use]
    pub fn underline(self, underline: bool) -> Self {
        Self { underline, ..self }
    }

    /// Strikes the text through, where the font says.
    #[must_use]
    pub fn strikethrough(self, strikethrough: bool) -> Self {
        Self {
            strikethrough,
            ..self
        }
    }

    /// Fills the line behind the text.
    #[must_use]
    pub fn highlight(self, color: Color) -> Self {
        Self {
            highlight: Some(color),
            ..self
        }
    }
}
