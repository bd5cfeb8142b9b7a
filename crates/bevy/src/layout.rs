//! Lays out the texts that have changed.

use bevy::ecs::query::QueryData;
use bevy::ecs::system::SystemParam;
use bevy::prelude::*;
use bevy::text::TextBounds;
use bevy::window::PrimaryWindow;
use curvetext::{Align, Anchor, OverflowWrap};

use crate::computed::ComputedCurveText;
use crate::dependencies::{Dependencies, Watch};
use crate::dialogue::CurveDialogue;
use crate::fonts::FontLibrary;
use crate::layouter::SharedLayouter;
use crate::styling::{BevyStyle, Styling, Stylist};
use crate::text::{CurveLayout, CurveMarkup, CurveText2d, CurveText3d, PIXELS_PER_UNIT};
use crate::{convert, markup};

/// A component with a text's string.
pub(crate) trait Source: Component + std::ops::Deref<Target = String> {
    const PIXELS_PER_UNIT: f32 = 1.0;
    const USUAL_SIZE: f32 = 32.0;
}

impl Source for CurveText3d {
    const PIXELS_PER_UNIT: f32 = PIXELS_PER_UNIT;
}

impl Source for CurveText2d {}

#[cfg(feature = "sprite")]
type BevyAnchor = bevy::sprite::Anchor;

/// Without Bevy's sprites, no entity has an anchor of theirs.
#[cfg(not(feature = "sprite"))]
#[derive(Component)]
pub(crate) struct BevyAnchor(Vec2);

/// All that a layout depends on.
#[derive(QueryData)]
pub(crate) struct Inputs<S: Source> {
    entity: Entity,
    string: Ref<'static, S>,
    styling: Styling,
    layout: Ref<'static, CurveLayout>,
    markup: Option<Ref<'static, CurveMarkup>>,
    bevy_layout: Option<Ref<'static, TextLayout>>,
    bounds: Option<Ref<'static, TextBounds>>,
    anchor: Option<Ref<'static, BevyAnchor>>,
    children: Option<&'static Children>,
    pub(crate) is_paged: Has<CurveDialogue>,
}

#[derive(QueryData)]
struct Span {
    entity: Entity,
    string: Ref<'static, TextSpan>,
    color: Option<Ref<'static, TextColor>>,
    style: BevyStyle,
    children: Option<&'static Children>,
}

/// What laying out any text needs.
#[derive(SystemParam)]
pub(crate) struct Typesetter<'w, 's> {
    pub(crate) library: FontLibrary<'w>,
    pub(crate) layouter: Res<'w, SharedLayouter>,
    spans: Query<'w, 's, Span>,
    window: Option<Single<'w, 's, Ref<'static, Window>, With<PrimaryWindow>>>,
}

/// A text's spans, in the order that they are read.
fn spans_under<'a, 's>(
    spans: &'a Query<'_, 's, Span>,
    children: Option<&'a Children>,
) -> Vec<SpanItem<'a, 's>> {
    let Some(children) = children else {
        return Vec::new();
    };
    let (mut found, mut pending) = (Vec::new(), Vec::from_iter(children.iter().rev()));
    while let Some(entity) = pending.pop() {
        if let Ok(span) = spans.get(entity) {
            pending.extend(
                span.children
                    .into_iter()
                    .flat_map(|children| children.iter().rev()),
            );
            found.push(span);
        }
    }
    found
}

impl SpanItem<'_, '_> {
    fn watch(&self) -> Watch {
        let watch = self.style.watch().and(&self.color);
        Watch {
            has_changed: watch.has_changed || self.string.is_changed(),
            ..watch
        }
    }
}

pub(crate) fn align(justify: Justify) -> Align {
    match justify {
        Justify::Left => Align::Left,
        Justify::Center => Align::Center,
        Justify::Right => Align::Right,
        Justify::Justified => Align::Justify,
        Justify::Start => Align::Start,
        Justify::End => Align::End,
    }
}

impl<'w> Typesetter<'w, '_> {
    fn viewport(&self) -> Vec2 {
        // Bevy's own texts fall back to the same.
        self.window
            .as_ref()
            .map_or(Vec2::splat(1000.0), |window| window.size())
    }

    #[cfg(feature = "ui")]
    pub(crate) fn stylist<'a>(&'a mut self, dependencies: &'a mut Dependencies) -> Stylist<'a, 'w> {
        Stylist {
            viewport: self.viewport(),
            library: &mut self.library,
            layouter: &self.layouter,
            dependencies,
        }
    }
}

impl<S: Source> InputsItem<'_, '_, S> {
    fn watch(&self) -> Watch {
        let watch = self
            .styling
            .watch()
            .and(&self.markup)
            .and(&self.bevy_layout)
            .and(&self.bounds)
            .and(&self.anchor);
        Watch {
            has_changed: watch.has_changed || self.string.is_changed() || self.layout.is_changed(),
            present: watch.present << 1 | u32::from(self.is_paged),
        }
    }

    pub(crate) fn have_changed(
        &self,
        computed: &ComputedCurveText,
        typesetter: &Typesetter<'_, '_>,
    ) -> bool {
        let (watch, known, library) = (self.watch(), &computed.dependencies, &typesetter.library);
        let spans = spans_under(&typesetter.spans, self.children);
        watch.has_changed
            || watch.present != known.present
            || self.styling.is_outdated(known, library)
            || (known.is_relative
                && typesetter
                    .window
                    .as_ref()
                    .is_some_and(|window| window.is_changed()))
            || (self.markup.is_some() && markup::is_outdated(&self.string, library))
            || spans.iter().any(|span| span.watch().has_changed)
            || !spans
                .iter()
                .map(|span| (span.entity, span.watch().present))
                .eq(known.spans.iter().copied())
    }

    /// The text, with no box yet. `None` while a font is loading.
    pub(crate) fn text(
        &self,
        computed: &mut ComputedCurveText,
        typesetter: &mut Typesetter<'_, '_>,
    ) -> Option<curvetext::Text> {
        let viewport = typesetter.viewport();
        let Typesetter {
            library,
            layouter,
            spans,
            ..
        } = typesetter;
        let spans = spans_under(spans, self.children);
        computed.pixels_per_unit = S::PIXELS_PER_UNIT;
        computed.dependencies = Dependencies {
            present: self.watch().present,
            spans: spans
                .iter()
                .map(|span| (span.entity, span.watch().present))
                .collect(),
            ..default()
        };
        let mut stylist = Stylist {
            library,
            layouter,
            dependencies: &mut computed.dependencies,
            viewport,
        };
        let style = stylist.own_style(&self.styling, S::USUAL_SIZE)?;
        let marked = self.markup.as_ref().and_then(|own| {
            markup::read(
                &markup::rules(&style, stylist.library),
                &self.string,
                &own.values,
                self.entity,
            )
        });
        let mut text = marked.unwrap_or_else(|| curvetext::Text::new(self.string.as_str(), &style));
        for span in &spans {
            let color = span.color.as_ref().map_or(Color::WHITE, |color| color.0);
            text = text.push(
                &span.string,
                &stylist
                    .span_style(&self.styling, &span.style)?
                    .color(convert::color(color)),
            );
        }
        let bevy_justify = self
            .bevy_layout
            .as_ref()
            .filter(|_| self.layout.justify == Justify::Start);
        text = text
            .align(align(
                bevy_justify.map_or(self.layout.justify, |layout| layout.justify),
            ))
            .direction(self.styling.direction());
        text = match self.bevy_layout.as_ref().map(|layout| layout.linebreak) {
            Some(LineBreak::NoWrap) => text.wrap(false),
            Some(LineBreak::AnyCharacter) => text.line_break(curvetext::LineBreak::Anywhere),
            Some(LineBreak::WordBoundary) => text.overflow_wrap(OverflowWrap::Normal),
            Some(LineBreak::WordOrCharacter) | None => text,
        };
        if let Some(lines) = self.layout.max_lines {
            text = text.max_lines(lines);
        }
        if let Some(scale) = self.least_scale() {
            text = text.shrink_to_fit(scale);
        }
        computed.set_string(text.as_str(), self.string.is_changed());
        Some(text)
    }

    pub(crate) fn least_scale(&self) -> Option<f32> {
        self.styling.typography.as_ref()?.least_scale
    }
}

pub(crate) fn in_world<S: Source>(
    mut texts: Query<(Inputs<S>, &mut ComputedCurveText)>,
    mut typesetter: Typesetter<'_, '_>,
) {
    for (inputs, mut computed) in &mut texts {
        if !inputs.have_changed(&computed, &typesetter) {
            continue;
        }
        let Some(mut text) = inputs.text(computed.bypass_change_detection(), &mut typesetter)
        else {
            continue;
        };
        let bounds = inputs
            .bounds
            .as_deref()
            .copied()
            .unwrap_or(TextBounds::UNBOUNDED);
        if let Some(width) = inputs.layout.width.or(bounds.width) {
            text = text.width(width);
        }
        if let Some(height) = bounds.height {
            text = text.height(height);
        }
        let bevy_anchor = inputs
            .anchor
            .as_ref()
            .filter(|_| inputs.layout.anchor == Vec2::ZERO);
        let anchor = bevy_anchor.map_or(inputs.layout.anchor, |anchor| anchor.0);
        let text = text.anchor(Anchor {
            x: 0.5 + anchor.x,
            y: 0.5 - anchor.y,
        });
        computed.set_pages(typesetter.layouter.pages(&text, inputs.is_paged));
    }
}
