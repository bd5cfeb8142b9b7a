//! How a stretch of text looks.

use std::hash::{Hash, Hasher};

use curvetext_outline::{Animation, Color, Font, InlineIcon, RunShadow};

use crate::length::Length;

/// The font, size and decoration of a text or of one span in it.
///
/// ```
/// # use curvetext_layout::Style;
/// # let font = curvetext_outline::Font::from_file(concat!(env!("CARGO_MANIFEST_DIR"), "/../../fonts/NotoSans.ttf"))?;
/// let body = Style::new(&font, 16.0).line_height(1.4);
/// let heading = body.clone().size(28.0).weight(700.0);
/// assert_eq!(heading.size_px(), 28.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Style {
    pub(crate) fonts: Vec<Font>,
    pub(crate) last_resorts: Vec<Font>,
    pub(crate) size_px: f32,
    pub(crate) weight: Option<f32>,
    pub(crate) italic: Option<bool>,
    pub(crate) features: Vec<(String, u16)>,
    pub(crate) language: Option<String>,
    pub(crate) letter_spacing_px: f32,
    pub(crate) line_height: Option<f32>,
    pub(crate) raise_px: f32,
    /// No line wraps between two characters that have the same number here.
    pub(crate) unbroken: Option<u8>,
    pub(crate) hyphenates: bool,
    pub(crate) sizes_optically: bool,
    pub(crate) trims_punctuation: bool,
    /// The advance of every character, in place of its own.
    pub(crate) pitch_px: Option<f32>,
    /// Where a tab goes, in place of the paragraph's next stop.
    pub(crate) tab_stop: Option<Length>,
    /// What each character is drawn as, in place of a glyph.
    pub(crate) icon: Option<InlineIcon>,
    pub(crate) look: Decoration,
}

/// The part of a style that moves no glyph.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Decoration {
    pub(crate) color: Option<Color>,
    pub(crate) opacity: Option<f32>,
    pub(crate) underline: bool,
    pub(crate) strikethrough: bool,
    pub(crate) highlight: Option<Color>,
    pub(crate) outline: Option<(f32, Color)>,
    pub(crate) shadow: Option<RunShadow>,
    pub(crate) link: Option<String>,
    pub(crate) animations: Vec<Animation>,
}

impl Decoration {
    pub(crate) fn has_rules(&self) -> bool {
        self.underline || self.strikethrough || self.highlight.is_some() || self.link.is_some()
    }
}

/// A style, compared only by what the shaper is given. Text is shaped across spans that agree in it.
pub(crate) struct Shaping<'a>(pub(crate) &'a Style);

impl Shaping<'_> {
    fn key(&self) -> impl Hash + Eq {
        let style = self.0;
        (
            (&style.fonts, &style.last_resorts, style.raise_px.to_bits()),
            style
                .icon
                .as_ref()
                .map(|icon| (&icon.name, icon.aspect.to_bits())),
            (
                style.size_px.to_bits(),
                style.weight.map(f32::to_bits),
                style.italic,
            ),
            (
                &style.features,
                &style.language,
                style.letter_spacing_px == 0.0,
                style.sizes_optically,
                style.pitch_px.map(f32::to_bits),
            ),
        )
    }
}

impl PartialEq for Shaping<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.key() == other.key()
    }
}

impl Eq for Shaping<'_> {}

impl Hash for Shaping<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.key().hash(state);
    }
}

impl Style {
    /// Plain text in `font`, at `size_px` pixels per em.
    pub fn new(font: &Font, size_px: f32) -> Self {
        Self {
            fonts: vec![font.clone()],
            last_resorts: Vec::new(),
            size_px,
            weight: None,
            italic: None,
            features: Vec::new(),
            language: None,
            letter_spacing_px: 0.0,
            line_height: None,
            raise_px: 0.0,
            unbroken: None,
            hyphenates: false,
            sizes_optically: false,
            trims_punctuation: false,
            pitch_px: None,
            tab_stop: None,
            icon: None,
            look: Decoration::default(),
        }
    }

    /// A number that equal styles share, and others almost never.
    pub(crate) fn fingerprint(&self) -> u64 {
        let mut hasher = std::hash::DefaultHasher::new();
        (&self.fonts, &self.last_resorts).hash(&mut hasher);
        self.hash_settings(&mut hasher);
        hasher.finish()
    }

    /// Hashes all but which its fonts are. Each struct is taken apart whole, so that a new field
    /// cannot be forgotten.
    pub(crate) fn hash_settings(&self, hasher: &mut impl Hasher) {
        let Self {
            fonts,
            last_resorts,
            size_px,
            weight,
            italic,
            features,
            language,
            letter_spacing_px,
            line_height,
            raise_px,
            unbroken,
            hyphenates,
            sizes_optically,
            trims_punctuation,
            pitch_px,
            tab_stop,
            icon,
            look,
        } = self;
        (fonts.len(), last_resorts.len(), italic, features, language).hash(hasher);
        (
            unbroken,
            hyphenates,
            sizes_optically,
            trims_punctuation,
            tab_stop,
        )
            .hash(hasher);
        [*size_px, *letter_spacing_px, *raise_px]
            .map(f32::to_bits)
            .hash(hasher);
        icon.as_ref()
            .map(|icon| (&icon.name, icon.aspect.to_bits()))
            .hash(hasher);

        let Decoration {
            color,
            opacity,
            underline,
            strikethrough,
            highlight,
            outline,
            shadow,
            link,
            animations,
        } = look;
        let bits = |color: Color| color.to_array().map(f32::to_bits);
        for number in [weight, line_height, pitch_px, opacity] {
            number.map(f32::to_bits).hash(hasher);
        }
        (underline, strikethrough, link, animations.len()).hash(hasher);
        (color.map(bits), highlight.map(bits)).hash(hasher);
        outline
            .map(|(width, color)| (width.to_bits(), bits(color)))
            .hash(hasher);
        shadow
            .map(|own| {
                (
                    [own.x, own.y, own.blur_px].map(f32::to_bits),
                    bits(own.color),
                )
            })
            .hash(hasher);
        for animation in animations {
            (&animation.name, animation.strength.to_bits()).hash(hasher);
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

    /// Adds a font that is tried after all the others, and only for characters that they lack. It
    /// never stands in for a face of their family, whatever the weight.
    #[must_use]
    pub fn last_resort(mut self, font: &Font) -> Self {
        self.last_resorts.push(font.clone());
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
        Self {
            italic: Some(italic),
            ..self
        }
    }

    /// Gives the text a colour of its own, in place of the one that it is drawn in.
    #[must_use]
    pub fn color(mut self, color: Color) -> Self {
        self.look.color = Some(color);
        self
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

    /// Adds space between characters, but not between letters that join, as in Arabic. Any but zero
    /// turns optional ligatures off.
    #[must_use]
    pub fn letter_spacing(self, letter_spacing_px: f32) -> Self {
        Self {
            letter_spacing_px,
            ..self
        }
    }

    /// Sets the distance between baselines as a multiple of the size. The default is that of the
    /// fonts on the line. Fallback fonts do not change one that is set.
    #[must_use]
    pub fn line_height(self, multiple: f32) -> Self {
        Self {
            line_height: Some(multiple),
            ..self
        }
    }

    /// Underlines the text, where the font says.
    #[must_use]
    pub fn underline(mut self, underline: bool) -> Self {
        self.look.underline = underline;
        self
    }

    /// Strikes the text through, where the font says.
    #[must_use]
    pub fn strikethrough(mut self, strikethrough: bool) -> Self {
        self.look.strikethrough = strikethrough;
        self
    }

    /// Fills the line behind the text.
    #[must_use]
    pub fn highlight(mut self, color: Color) -> Self {
        self.look.highlight = Some(color);
        self
    }

    /// Gives the text an outline of its own, in place of any that it is drawn with.
    #[must_use]
    pub fn outline(mut self, width_px: f32, color: Color) -> Self {
        self.look.outline = Some((width_px, color));
        self
    }

    /// Gives the text a drop shadow of its own, in place of any that it is drawn with.
    #[must_use]
    pub fn shadow(mut self, x: f32, y: f32, blur_px: f32, color: Color) -> Self {
        self.look.shadow = Some(RunShadow::new(x, y, blur_px, color));
        self
    }

    /// Lifts the text off its line's baseline, or lowers it if the length is negative.
    #[must_use]
    pub fn raise(self, raise_px: f32) -> Self {
        Self { raise_px, ..self }
    }

    /// With `false`, no line wraps inside the text.
    #[must_use]
    pub fn wrap(self, wraps: bool) -> Self {
        Self {
            unbroken: if wraps { None } else { Some(0) },
            ..self
        }
    }

    /// Lets a line end inside a word, with a hyphen, by the patterns of its
    /// [`language`](Self::language), or of English if it has none. A word that has a soft hyphen is
    /// left as it is, and so is one in a language that has no patterns.
    #[cfg(feature = "hyphenation")]
    #[must_use]
    pub fn hyphenate(self, hyphenates: bool) -> Self {
        Self { hyphenates, ..self }
    }

    /// Moves a font's `opsz` axis to the size, unless the font has been moved along that axis: CSS's
    /// `font-optical-sizing: auto`.
    #[must_use]
    pub fn optical_sizing(self, sizes_optically: bool) -> Self {
        Self {
            sizes_optically,
            ..self
        }
    }

    /// Takes out half an em where two wide Chinese or Japanese punctuation marks meet: CSS's
    /// `text-spacing-trim: normal`.
    #[must_use]
    pub fn trim_punctuation(self, trims_punctuation: bool) -> Self {
        Self {
            trims_punctuation,
            ..self
        }
    }

    /// Fades the text with its rules and effects, whatever colour it is drawn in. 1 is opaque.
    #[must_use]
    pub fn opacity(mut self, opacity: f32) -> Self {
        self.look.opacity = Some(opacity);
        self
    }

    /// Makes the text a link, which [`Layout::link_at`](crate::Layout::link_at) finds. It looks the same.
    #[must_use]
    pub fn link(mut self, id: &str) -> Self {
        self.look.link = Some(id.to_owned());
        self
    }

    /// Marks the text for an animation such as `wave`, where a strength of 1 is the usual one.
    #[must_use]
    pub fn animation(mut self, name: &str, strength: f32) -> Self {
        self.look.animations.push(Animation::new(name, strength));
        self
    }

    /// The pixels per em.
    pub fn size_px(&self) -> f32 {
        self.size_px
    }

    /// The font that is tried first.
    #[doc(hidden)]
    pub fn first_font(&self) -> &Font {
        &self.fonts[0]
    }

    /// As [`Text::rough_size_px`](crate::Text::rough_size_px), for a string in this style.
    #[doc(hidden)]
    pub fn rough_size_px(&self, string: &str) -> f32 {
        /// Few glyphs are wider than an emoji.
        const WIDE_EM: f32 = 1.25;
        let icon_em = self.icon.as_ref().map(|icon| icon.aspect);
        let step_em = [self.line_height, icon_em]
            .into_iter()
            .flatten()
            .fold(WIDE_EM, f32::max);
        (string.chars().count() + 1) as f32
            * (step_em * self.size_px
                + self.letter_spacing_px.abs()
                + self.pitch_px.unwrap_or(0.0).abs())
    }
}
