//! Turns an entity's components, ours and Bevy's, into curvetext's style.

use bevy::ecs::query::QueryData;
use bevy::prelude::*;
use bevy::text::{
    FontSource, FontStyle, LetterSpacing, LineHeight, Strikethrough, TextBackgroundColor, Underline,
};
use curvetext::{Direction, Style};

use crate::convert;
use crate::dependencies::{Dependencies, Watch};
use crate::fonts::FontLibrary;
use crate::layouter::SharedLayouter;
use crate::text::{CurveFont, CurveTypography};

/// Bevy's own components for a text or a span.
#[derive(QueryData)]
pub(crate) struct BevyStyle {
    font: Option<Ref<'static, TextFont>>,
    line_height: Option<Ref<'static, LineHeight>>,
    letter_spacing: Option<Ref<'static, LetterSpacing>>,
    underline: Option<Ref<'static, Underline>>,
    strikethrough: Option<Ref<'static, Strikethrough>>,
    background: Option<Ref<'static, TextBackgroundColor>>,
}

/// All that a text's own style depends on.
#[derive(QueryData)]
pub(crate) struct Styling {
    font: Ref<'static, CurveFont>,
    pub(crate) typography: Option<Ref<'static, CurveTypography>>,
    bevy: BevyStyle,
}

/// What making a style needs.
pub(crate) struct Stylist<'a, 'w> {
    pub(crate) library: &'a mut FontLibrary<'w>,
    pub(crate) layouter: &'a SharedLayouter,
    pub(crate) dependencies: &'a mut Dependencies,
    /// In logical pixels.
    pub(crate) viewport: Vec2,
}

impl BevyStyleItem<'_, '_> {
    pub(crate) fn watch(&self) -> Watch {
        Watch::default()
            .and(&self.font)
            .and(&self.line_height)
            .and(&self.letter_spacing)
            .and(&self.underline)
            .and(&self.strikethrough)
            .and(&self.background)
    }
}

/// The axes that a `TextFont` sets.
pub(crate) fn axes_of(font: &TextFont) -> Vec<(String, f32)> {
    match parley::style::FontVariations::from(&font.font_variations) {
        parley::style::FontVariations::List(list) => list
            .iter()
            .map(|axis| (axis.tag.to_string(), axis.value))
            .collect(),
        parley::style::FontVariations::Source(_) => Vec::new(),
    }
}

/// A font at those of some positions that it has axes for.
pub(crate) fn moved(font: curvetext::Font, axes: &[(String, f32)]) -> curvetext::Font {
    axes.iter().fold(font, |font, (tag, value)| {
        font.with_variations([(tag, *value)]).unwrap_or(font)
    })
}

impl Stylist<'_, '_> {
    pub(crate) fn open(&mut self, fonts: &[Handle<Font>]) -> Option<Vec<curvetext::Font>> {
        self.dependencies.fonts.extend(fonts.iter().map(Handle::id));
        self.library.open(fonts.iter().map(Handle::id))
    }

    fn open_source(&mut self, source: &FontSource) -> Option<Vec<curvetext::Font>> {
        match source {
            FontSource::Handle(handle) if handle.id() == AssetId::default() => {
                let usual = self.library.settings.font.id();
                self.library.open([usual])
            }
            FontSource::Handle(handle) => self.open(std::slice::from_ref(handle)),
            FontSource::List(sources) => Some(
                sources
                    .iter()
                    .map(|source| self.open_source(source))
                    .collect::<Option<Vec<_>>>()?
                    .concat(),
            ),
            FontSource::Family(names) | FontSource::Families(names) => {
                let mut faces = Vec::new();
                for name in names
                    .split(',')
                    .map(|name| name.trim().trim_matches(['"', '\'']))
                {
                    match self.library.settings.named_fonts.get(name).cloned() {
                        Some(handles) => faces.extend(self.open(&handles)?),
                        None => faces.extend(self.layouter.lock().system_family(name)),
                    }
                }
                if faces.is_empty() {
                    bevy::log::warn_once!(
                        "the font family {names} is neither installed nor among the named fonts of CurveTextSettings"
                    );
                }
                Some(faces)
            }
            FontSource::Generic(family) => {
                // CSS spells `SansSerif` as `sans-serif`.
                let words: String = format!("{family:?}")
                    .chars()
                    .flat_map(|letter| [letter.is_uppercase().then_some('-'), Some(letter)])
                    .flatten()
                    .collect();
                Some(
                    self.layouter
                        .lock()
                        .system_family(words.trim_start_matches('-')),
                )
            }
        }
    }

    /// The style of a text, or with its own `bevy` that of one of its spans. `None` while a font is loading.
    fn style(
        &mut self,
        text: &StylingItem<'_, '_>,
        bevy: &BevyStyleItem<'_, '_>,
        bevy_font: Option<&TextFont>,
    ) -> Option<Style> {
        let (own, typography) = (&*text.font, text.typography.as_deref());
        let mut fonts = self.open_source(
            &bevy_font.map_or(FontSource::Handle(own.font.clone()), |font| {
                font.font.clone()
            }),
        )?;
        fonts.extend(self.open(&[&own.fallbacks[..], &self.library.settings.fallbacks].concat())?);
        let axes = [
            typography.map_or(Vec::new(), |own| own.axes.clone()),
            bevy_font.map_or(Vec::new(), axes_of),
        ]
        .concat();
        let mut fonts = fonts.into_iter().map(|font| moved(font, &axes));
        let (bundled, rem_size) = (curvetext::default_font(), *self.library.rem_size);
        let size = bevy_font.map_or(own.size, |font| {
            font.font_size.eval(self.viewport, rem_size)
        });
        self.dependencies.is_relative |=
            bevy_font.is_some_and(|font| !matches!(font.font_size, FontSize::Px(_)));

        let mut style =
            Style::new(&fonts.next().unwrap_or(bundled.clone()), size).last_resort(&bundled);
        for font in fonts {
            style = style.fallback(&font);
        }
        let bevy_weight = bevy_font
            .map(|font| font.weight)
            .filter(|weight| *weight != FontWeight::NORMAL);
        if let Some(weight) = bevy_weight
            .map(|weight| f32::from(weight.0))
            .or(own.weight.filter(|_| bevy_font.is_none()))
        {
            style = style.weight(weight);
        }
        if bevy_font.map_or(own.italic, |font| font.style != FontStyle::Normal) {
            style = style.italic(true);
        }
        let bevy_height = bevy.line_height.as_deref().map(|height| match *height {
            LineHeight::Px(px) => px / size,
            LineHeight::RelativeToFont(multiple) => multiple,
        });
        if let Some(multiple) = own.line_height.or(bevy_height) {
            style = style.line_height(multiple);
        }
        style = style.letter_spacing(match bevy.letter_spacing.as_deref() {
            Some(LetterSpacing::Px(px)) if own.letter_spacing == 0.0 => *px,
            Some(LetterSpacing::Rem(rems)) if own.letter_spacing == 0.0 => rems * rem_size.0,
            _ => own.letter_spacing,
        });
        for (tag, value) in typography.iter().flat_map(|own| &own.features) {
            style = style.feature(tag, *value);
        }
        if let Some(parley::style::FontFeatures::List(list)) =
            bevy_font.map(|font| (&font.font_features).into())
        {
            for feature in list.iter() {
                style = style.feature(&feature.tag.to_string(), feature.value);
            }
        }
        if let Some(language) = typography.and_then(|own| own.language.as_ref()).or(self
            .library
            .settings
            .language
            .as_ref())
        {
            style = style.language(language);
        }
        if let Some(background) = &bevy.background {
            style = style.highlight(convert::color(background.0));
        }
        Some(
            style
                .underline(bevy.underline.is_some())
                .strikethrough(bevy.strikethrough.is_some()),
        )
    }

    /// `usual_size` is the size that the text has if nothing is said.
    pub(crate) fn own_style(
        &mut self,
        text: &StylingItem<'_, '_>,
        usual_size: f32,
    ) -> Option<Style> {
        let is_default = CurveFont {
            fallbacks: Vec::new(),
            ..(*text.font).clone()
        } == CurveFont::sized(usual_size);
        if text.bevy.font.is_some() && !is_default {
            bevy::log::warn_once!(
                "a TextFont has no effect on an entity whose CurveFont has been set"
            );
        }
        self.style(
            text,
            &text.bevy,
            text.bevy.font.as_deref().filter(|_| is_default),
        )
    }

    pub(crate) fn span_style(
        &mut self,
        text: &StylingItem<'_, '_>,
        span: &BevyStyleItem<'_, '_>,
    ) -> Option<Style> {
        self.style(text, span, span.font.as_deref())
    }
}

impl StylingItem<'_, '_> {
    pub(crate) fn watch(&self) -> Watch {
        let watch = self.bevy.watch().and(&self.typography);
        Watch {
            has_changed: watch.has_changed || self.font.is_changed(),
            ..watch
        }
    }

    /// Whether something that is not on its entity has changed its style.
    pub(crate) fn is_outdated(
        &self,
        dependencies: &Dependencies,
        library: &FontLibrary<'_>,
    ) -> bool {
        library.fonts.have_defaults_changed
            || (library.fonts.has_language_changed
                && self
                    .typography
                    .as_ref()
                    .is_none_or(|own| own.language.is_none()))
            || (dependencies.is_relative && library.rem_size.is_changed())
            || library.has_changed(&dependencies.fonts)
    }

    pub(crate) fn direction(&self) -> Direction {
        match self
            .typography
            .as_ref()
            .and_then(|own| own.is_right_to_left)
        {
            Some(true) => Direction::RightToLeft,
            Some(false) => Direction::LeftToRight,
            None => Direction::Auto,
        }
    }
}
