//! Turns a style into faces and axis values, and a shaped run back into a font.

use std::borrow::Cow;

use curvetext_outline::Font;
use parley::{
    FontFamily, FontFamilyName, FontFeature, FontFeatures, FontStyle, FontVariation,
    FontVariations, FontWeight, GenericFamily, Language, LineHeight, OverflowWrap, TextStyle,
};

use crate::fonts::Fonts;
use crate::source::Presentation;
use crate::{LayoutError, Style};

/// The lean of synthetic italics, and the most that a `slnt` axis is moved, in degrees.
const SLANT_DEGREES: f32 = 12.0;

/// A style with its faces chosen.
pub(crate) struct Matched<'a> {
    pub(crate) style: &'a Style,
    /// One face of each family, in order.
    pub(crate) faces: Vec<&'a Font>,
    variations: Vec<(String, f32)>,
}

impl<'a> Matched<'a> {
    pub(crate) fn new(style: &'a Style) -> Self {
        let mut faces: Vec<_> = style.fonts.iter().collect();
        if faces.len() > 1 && (style.weight.is_some() || style.italic) {
            let weight = style.weight.unwrap_or_else(|| faces[0].weight());
            let names: Vec<_> = faces.iter().map(|face| face.family_name()).collect();
            let mut ranked: Vec<_> = (faces.iter().zip(&names))
                .map(|(&face, name)| {
                    let axis = face.axes().into_iter().find(|axis| axis.tag == "wght");
                    let nearest =
                        axis.map_or(face.weight(), |axis| weight.max(axis.min).min(axis.max));
                    let family = names.iter().position(|other| other == name);
                    (
                        (family, face.is_italic() != style.italic),
                        (nearest - weight).abs(),
                        face,
                    )
                })
                .collect();
            ranked.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
            faces = ranked.into_iter().map(|entry| entry.2).collect();
        }
        let mut variations: Vec<(String, f32)> = Vec::new();
        for face in &faces {
            let axes = face.axes();
            let has_ital = axes.iter().any(|axis| axis.tag == "ital");
            for axis in axes {
                let value = match axis.tag.as_str() {
                    "wght" => style.weight.unwrap_or(axis.value),
                    "ital" if style.italic => 1.0,
                    "slnt" if style.italic && !has_ital && axis.value == 0.0 => -SLANT_DEGREES,
                    _ => axis.value,
                };
                if !variations.iter().any(|known| known.0 == axis.tag) {
                    variations.push((axis.tag, value));
                }
            }
        }
        Self {
            style,
            faces,
            variations,
        }
    }

    /// The shaper's form of this style. `brush` comes back with every run.
    pub(crate) fn for_shaper(
        &self,
        fonts: &mut Fonts,
        presentation: Presentation,
        overflow_wrap: OverflowWrap,
        brush: usize,
    ) -> Result<TextStyle<'static, 'static, usize>, LayoutError> {
        let style = self.style;
        let named = |name: String| FontFamilyName::Named(Cow::Owned(name));
        let is_wanted = |face: &&&Font| match presentation {
            Presentation::Any => true,
            Presentation::Emoji => face.has_color_glyphs(),
            Presentation::Text => !face.has_color_glyphs(),
        };
        let mut families: Vec<_> = self
            .faces
            .iter()
            .filter(is_wanted)
            .map(|face| named(fonts.lend(face)))
            .collect();
        if presentation == Presentation::Emoji {
            families.push(FontFamilyName::Generic(GenericFamily::Emoji));
        }
        families.extend(
            self.faces
                .iter()
                .filter(|face| !is_wanted(face))
                .map(|face| named(fonts.lend(face))),
        );
        families.extend(fonts.last_resorts.iter().cloned().map(named));

        let tag = |text: &str| parley::setting::Tag::parse(&format!("{text:<4}"));
        let feature = |(name, value): &(String, u16)| match tag(name).filter(|_| name.len() == 4) {
            Some(tag) => Ok(FontFeature::new(tag, *value)),
            None => Err(LayoutError::BadFeature(name.clone())),
        };
        let variation =
            |(name, value): &(String, f32)| Some(FontVariation::new(tag(name)?, *value));
        let language =
            |tag: &String| Language::parse(tag).map_err(|_| LayoutError::BadLanguage(tag.clone()));
        Ok(TextStyle {
            font_family: FontFamily::List(families.into()),
            font_size: style.size_px,
            font_style: if style.italic {
                FontStyle::Italic
            } else {
                FontStyle::Normal
            },
            font_weight: FontWeight::new(style.weight.unwrap_or(400.0)),
            font_variations: FontVariations::List(
                self.variations.iter().filter_map(variation).collect(),
            ),
            font_features: FontFeatures::List(
                style
                    .features
                    .iter()
                    .map(feature)
                    .collect::<Result<_, _>>()?,
            ),
            locale: style.language.as_ref().map(language).transpose()?,
            brush,
            line_height: style.line_height.map_or(
                LineHeight::MetricsRelative(1.0),
                LineHeight::FontSizeRelative,
            ),
            letter_spacing: style.letter_spacing_px,
            overflow_wrap,
            ..TextStyle::default()
        })
    }

    /// `face` at the position where the shaper put it: its defaults, then the shaper's own
    /// settings, then this style's.
    pub(crate) fn positioned(&self, face: Font, synthesis: &fontique::Synthesis) -> Font {
        let axes = face.axes();
        if axes.is_empty() {
            return face;
        }
        let settings = axes.iter().map(|axis| {
            let ours = self
                .variations
                .iter()
                .find(|known| known.0 == axis.tag)
                .map(|known| known.1);
            let theirs = synthesis
                .variation_settings()
                .iter()
                .find(|known| known.0.to_string() == axis.tag);
            (
                &axis.tag,
                ours.or(theirs.map(|known| known.1)).unwrap_or(axis.default),
            )
        });
        face.with_variations(settings).unwrap_or(face)
    }

    /// How far to thicken `font`, in ems, and how far to slant it, to make up for a missing face.
    pub(crate) fn synthetic(&self, font: &Font) -> (f32, f32) {
        /// A face this much too light is thickened.
        const WEIGHT_GAP: f32 = 150.0;
        /// From regular to bold, a typical stem gains 0.04 em: half of that on each side.
        const EM_PER_WEIGHT: f32 = 0.02 / 300.0;
        let lacking = self
            .style
            .weight
            .filter(|&weight| weight >= 600.0)
            .map_or(0.0, |weight| weight - font.weight());
        let embolden = if lacking >= WEIGHT_GAP && !font.has_color_glyphs() {
            lacking * EM_PER_WEIGHT
        } else {
            0.0
        };
        (
            embolden,
            if self.style.italic && !font.is_italic() {
                SLANT_DEGREES.to_radians().tan()
            } else {
                0.0
            },
        )
    }
}
