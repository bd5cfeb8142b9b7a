//! Lays out the texts that have changed.

use std::sync::{Arc, Mutex, PoisonError};

use bevy::ecs::query::QueryData;
use bevy::prelude::*;
use curvetext::{Align, Anchor, Layout, Layouter, Markup, Style};

use crate::computed::{ComputedCurveText, Space};
use crate::fonts::FontLibrary;
use crate::text::{CurveFont, CurveLayout, CurveMarkup, CurveText2d, CurveText3d, PIXELS_PER_UNIT};

/// The one layouter, which Bevy's UI layout borrows too.
#[derive(Resource, Clone)]
pub(crate) struct SharedLayouter(Arc<Mutex<Layouter>>);

impl Default for SharedLayouter {
    fn default() -> Self {
        Self(Arc::new(Mutex::new(Layouter::new())))
    }
}

impl SharedLayouter {
    /// Logs any error.
    pub(crate) fn layout(&self, text: &curvetext::Text) -> Option<Arc<Layout>> {
        let layout = self
            .0
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .layout(text);
        layout
            .inspect_err(|error| error!("a text cannot be laid out: {error}"))
            .ok()
            .map(Arc::new)
    }
}

/// A component with a text's string.
pub(crate) trait Source: Component + std::ops::Deref<Target = String> {
    const SPACE: Space;
    const PIXELS_PER_UNIT: f32 = 1.0;
}

impl Source for CurveText3d {
    const SPACE: Space = Space::World3d;
    const PIXELS_PER_UNIT: f32 = PIXELS_PER_UNIT;
}

impl Source for CurveText2d {
    const SPACE: Space = Space::World2d;
}

/// All that a layout depends on.
#[derive(QueryData)]
pub(crate) struct Inputs<S: Source> {
    string: Ref<'static, S>,
    font: Ref<'static, CurveFont>,
    layout: Ref<'static, CurveLayout>,
    markup: Option<Ref<'static, CurveMarkup>>,
}

impl<S: Source> InputsItem<'_, '_, S> {
    pub(crate) fn have_changed(
        &self,
        computed: &ComputedCurveText,
        library: &FontLibrary<'_>,
    ) -> bool {
        self.string.is_changed()
            || self.font.is_changed()
            || self.layout.is_changed()
            || self.markup.as_ref().map_or(computed.has_markup, |markup| {
                markup.is_changed() || library.fonts.have_icons_changed
            })
            || library.has_changed(&self.font)
    }

    /// The text, with no width or anchor yet. `None` while a font is loading.
    pub(crate) fn text(
        &self,
        computed: &mut ComputedCurveText,
        library: &mut FontLibrary<'_>,
    ) -> Option<curvetext::Text> {
        (
            computed.space,
            computed.pixels_per_unit,
            computed.has_markup,
        ) = (S::SPACE, S::PIXELS_PER_UNIT, self.markup.is_some());
        let (fonts, bundled, font) = (
            library.open(&self.font)?,
            curvetext::default_font(),
            &*self.font,
        );
        let mut style = Style::new(fonts.first().unwrap_or(&bundled), font.size)
            .letter_spacing(font.letter_spacing);
        style = fonts
            .iter()
            .skip(1)
            .fold(style, Style::fallback)
            .last_resort(&bundled);
        style = font.weight.into_iter().fold(style, Style::weight);
        style = font.line_height.into_iter().fold(style, Style::line_height);
        style = font
            .italic
            .then_some(true)
            .into_iter()
            .fold(style, Style::italic);

        let string = self.string.as_str();
        let marked = self.markup.as_ref().and_then(|markup| {
            let rules = Markup::new(&style).icons(
                library
                    .fonts
                    .aspects
                    .iter()
                    .map(|(name, aspect)| (&name[..], *aspect)),
            );
            let values: Vec<_> = markup
                .values
                .iter()
                .map(|(name, value)| (&name[..], &value[..]))
                .collect();
            let text = if values.is_empty() {
                rules.parse(string)
            } else {
                rules.format(string, &values)
            };
            text.inspect_err(|error| error!("a text's markup cannot be read: {error}"))
                .ok()
        });
        let text = marked
            .unwrap_or_else(|| curvetext::Text::new(string, &style))
            .align(match self.layout.justify {
                Justify::Left => Align::Left,
                Justify::Center => Align::Center,
                Justify::Right => Align::Right,
                Justify::Justified => Align::Justify,
                Justify::Start => Align::Start,
                Justify::End => Align::End,
            });
        Some(
            self.layout
                .max_lines
                .into_iter()
                .fold(text, curvetext::Text::max_lines),
        )
    }
}

pub(crate) fn in_world<S: Source>(
    mut texts: Query<(Inputs<S>, &mut ComputedCurveText)>,
    mut library: FontLibrary<'_>,
    layouter: Res<SharedLayouter>,
) {
    for (inputs, mut computed) in &mut texts {
        if inputs.have_changed(&computed, &library) {
            let CurveLayout { width, anchor, .. } = *inputs.layout;
            let text = inputs.text(&mut computed, &mut library).map(|text| {
                width
                    .into_iter()
                    .fold(text, curvetext::Text::width)
                    .anchor(Anchor {
                        x: 0.5 + anchor.x,
                        y: 0.5 - anchor.y,
                    })
            });
            computed.set(text.and_then(|text| layouter.layout(&text)));
        }
    }
}
