//! A style in the form that font selection and the shaper need.

use curvetext_outline::Font;
use harfrust::{Feature, Tag};

use super::face::{Face, FaceInfo, Instance};
use super::matching::{Attributes, Matcher};
use crate::{LayoutError, Style};

/// The lean of synthetic italics, and the most that a `slnt` axis is moved, in degrees.
const SLANT_DEGREES: f32 = 12.0;

/// The ligatures that letter spacing turns off, unless the style names them itself.
const OPTIONAL_LIGATURES: [&[u8; 4]; 2] = [b"liga", b"clig"];

/// What all styles that differ only in their look have in common.
pub(crate) struct Computed<'a> {
    pub(crate) style: &'a Style,
    /// The fonts in the order that they are tried.
    pub(crate) fonts: Vec<&'a Font>,
    pub(crate) language: Option<fontique::Language>,
    pub(crate) shaper_language: Option<harfrust::Language>,
    /// The optional ligatures turned off, and then the style's own features.
    features: Vec<Feature>,
    variations: Vec<(String, f32)>,
}

impl<'a> Computed<'a> {
    pub(crate) fn new(style: &'a Style, matcher: &mut Matcher) -> Result<Self, LayoutError> {
        let mut fonts = match &style.fonts[..] {
            [first, _, ..] if style.weight.is_some() || style.italic.is_some() => {
                let weight = style.weight.unwrap_or_else(|| first.weight());
                let is_italic = style.italic.unwrap_or_else(|| first.is_italic());
                matcher.rank(
                    &style.fonts,
                    Attributes::new(first.width(), weight, is_italic),
                )
            }
            fonts => fonts.iter().collect(),
        };
        fonts.extend(&style.last_resorts);

        let off = OPTIONAL_LIGATURES.map(|tag| Ok(Feature::new(Tag::new(tag), 0, ..)));
        let unkerned = style
            .pitch_px
            .map(|_| Ok(Feature::new(Tag::new(b"kern"), 0, ..)));
        let own =
            style
                .features
                .iter()
                .map(|(name, value)| match Tag::new_checked(name.as_bytes()) {
                    Ok(tag) if name.len() == 4 => Ok(Feature::new(tag, (*value).into(), ..)),
                    _ => Err(LayoutError::BadFeature(name.clone())),
                });
        let language = (style.language.as_ref())
            .map(|tag| {
                fontique::Language::parse(tag).map_err(|_| LayoutError::BadLanguage(tag.clone()))
            })
            .transpose()?;
        Ok(Self {
            style,
            language,
            shaper_language: language.and_then(|language| language.as_str().parse().ok()),
            features: off
                .into_iter()
                .chain(unkerned)
                .chain(own)
                .collect::<Result<_, _>>()?,
            variations: variations(style, &fonts),
            fonts,
        })
    }

    /// Letter spacing does not part the letters of a cursive script, so their ligatures stay.
    pub(crate) fn features(&self, is_cursive: bool) -> &[Feature] {
        let is_spaced = self.style.letter_spacing_px != 0.0 || self.style.pitch_px.is_some();
        if is_spaced && !is_cursive {
            &self.features
        } else {
            &self.features[OPTIONAL_LIGATURES.len()..]
        }
    }

    /// What a system font is matched to.
    pub(crate) fn attributes(&self) -> Attributes {
        let weight = self.style.weight.unwrap_or(400.0);
        Attributes::new(100.0, weight, self.style.italic == Some(true))
    }

    /// A font with its axes moved for this style, and with what it still lacks imitated. `number`
    /// is this style's index.
    pub(crate) fn face(&self, font: &Font, number: usize) -> Face {
        /// A face this much too light is thickened.
        const WEIGHT_GAP: f32 = 150.0;
        /// From regular to bold, a typical stem gains 0.04 em: half of that on each side.
        const EM_PER_WEIGHT: f32 = 0.02 / 300.0;
        let (info, style) = (FaceInfo::of(font), self.style);
        let position: Vec<_> = (info.axes.iter())
            .map(|axis| {
                let shared = self.variations.iter().find(|known| known.0 == axis.tag);
                let usual = if axis.tag == "wght" {
                    400.0
                } else {
                    axis.default
                };
                let value =
                    shared.map_or_else(|| moved(style, info, &axis.tag, usual), |known| known.1);
                value.max(axis.min).min(axis.max)
            })
            .collect();
        let settings = (info.axes.iter().map(|axis| &axis.tag)).zip(position.iter().copied());
        let font = if position.is_empty() {
            font.clone()
        } else {
            font.with_variations(settings)
                .unwrap_or_else(|_| font.clone())
        };
        let strike = font.with_strike(style.size_px);
        let (has_strike, font) = (strike.is_some(), strike.unwrap_or(font));
        let lacking = (style.weight.filter(|&weight| weight >= 600.0))
            .map(|weight| weight - font.weight())
            .filter(|&lacking| lacking >= WEIGHT_GAP && !info.is_color);
        let must_slant = style.italic == Some(true) && !font.is_italic();
        Face {
            instance: Instance::of(&font, &position),
            font,
            has_strike,
            computed: number,
            size_px: style.size_px,
            embolden_em: lacking.unwrap_or(0.0) * EM_PER_WEIGHT,
            slant: if must_slant {
                SLANT_DEGREES.to_radians().tan()
            } else {
                0.0
            },
        }
    }
}

/// One value for each axis, from the first font that has it.
fn variations(style: &Style, fonts: &[&Font]) -> Vec<(String, f32)> {
    let mut values: Vec<(String, f32)> = Vec::new();
    for font in fonts {
        let info = FaceInfo::of(font);
        if info.axes.is_empty() {
            continue;
        }
        for axis in font.axes() {
            if !values.iter().any(|known| known.0 == axis.tag) {
                let value = moved(style, info, &axis.tag, axis.value);
                values.push((axis.tag, value));
            }
        }
    }
    values
}

/// Where the style's weight and slope take an axis that stands at `value`.
fn moved(style: &Style, info: &FaceInfo, tag: &str, value: f32) -> f32 {
    let is_italic = style.italic == Some(true);
    match tag {
        "wght" => style.weight.unwrap_or(value),
        "opsz"
            if style.sizes_optically
                && info.axis(tag).is_some_and(|axis| axis.default == value) =>
        {
            style.size_px
        }
        "ital" if is_italic => 1.0,
        "slnt" if is_italic && value == 0.0 && info.axis("ital").is_none() => -SLANT_DEGREES,
        _ => value,
    }
}
