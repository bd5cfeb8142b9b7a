//! Text as a UI node, which Bevy's layout measures and wraps.

use bevy::prelude::*;
use bevy::ui::{AvailableSpace, ContentSize, Measure, MeasureArgs, NodeMeasure};
use curvetext::OverflowWrap;

use crate::computed::{ComputedCurveText, forget};
use crate::convert;
use crate::layout::{Inputs, Source, Typesetter};
use crate::layouter::SharedLayouter;
use crate::text::{CurveFont, CurveLayout};

/// The size of a node's text, if nothing is said.
pub(super) const USUAL_SIZE: f32 = 20.0;

/// Text as a UI node, in logical pixels. Bevy's `TextColor` colours it.
#[derive(Component, Clone, Debug, Default, Deref, DerefMut, PartialEq, Reflect)]
#[reflect(Component, Default, Debug, Clone, PartialEq)]
#[require(Node, CurveFont = CurveFont::sized(USUAL_SIZE), CurveLayout, TextColor, ComputedCurveText, Unwrapped)]
#[component(on_remove = forget)]
pub struct CurveTextNode(pub String);

impl CurveTextNode {
    /// A text with this string.
    pub fn new(text: impl Into<String>) -> Self {
        Self(text.into())
    }
}

impl Source for CurveTextNode {
    const USUAL_SIZE: f32 = USUAL_SIZE;
}

/// A node's text, before it has a width.
#[derive(Component, Default)]
pub(super) struct Unwrapped {
    text: Option<curvetext::Text>,
    scale_factor: f32,
    is_paged: bool,
    /// Whether it shrinks to the height of its box.
    shrinks: bool,
    /// The box of the layout that it has, in logical pixels.
    wrapped_to: Option<Vec2>,
}

struct TextMeasure {
    text: curvetext::Text,
    layouter: SharedLayouter,
    is_paged: bool,
    scale_factor: f32,
    /// Its size with no wrapping, in physical pixels.
    natural: Vec2,
    /// The last few widths that were asked for, with their sizes.
    known: Vec<(f32, Vec2)>,
}

impl TextMeasure {
    fn size_of(&self, text: &curvetext::Text) -> Vec2 {
        let pages = self.layouter.pages(text, self.is_paged);
        let widest = pages
            .iter()
            .flat_map(|page| page.lines())
            .map(|line| convert::rect(line.bounds).width())
            .fold(0.0, f32::max);
        let highest = pages
            .iter()
            .map(|page| convert::rect(page.bounds()).height())
            .fold(0.0, f32::max);
        (Vec2::new(widest, highest) * self.scale_factor).ceil()
    }

    fn size_within(&mut self, width: f32) -> Vec2 {
        const REMEMBERED: usize = 8;
        if width >= self.natural.x {
            return self.natural;
        }
        if let Some(known) = self.known.iter().find(|known| known.0 == width) {
            return known.1;
        }
        let mut text = self.text.clone().width(width / self.scale_factor);
        if width <= 0.0 {
            // With no room at all, the answer is the longest word.
            text = text.overflow_wrap(OverflowWrap::Normal);
        }
        let size = self.size_of(&text);
        self.known.truncate(REMEMBERED - 1);
        self.known.insert(0, (width, size));
        size
    }
}

impl Measure for TextMeasure {
    fn measure(&mut self, args: MeasureArgs<'_>) -> Vec2 {
        let width = args
            .known_width
            .unwrap_or_else(|| match args.available_width {
                AvailableSpace::Definite(room) => {
                    room.max(self.size_within(0.0).x).min(self.natural.x)
                }
                AvailableSpace::MinContent => self.size_within(0.0).x,
                AvailableSpace::MaxContent => self.natural.x,
            });
        // A known width has the node's padding and border in it, and the available one has not.
        let inner = args
            .available_width
            .into_option()
            .filter(|_| args.known_width.is_some())
            .map_or(width, |room| room.min(width));
        Vec2::new(
            width,
            args.known_height
                .unwrap_or_else(|| self.size_within(inner.max(0.0)).y),
        )
    }
}

pub(super) fn measure(
    mut nodes: Query<(
        Inputs<CurveTextNode>,
        &ComputedUiRenderTargetInfo,
        &mut ComputedCurveText,
        &mut Unwrapped,
        &mut ContentSize,
    )>,
    mut typesetter: Typesetter<'_, '_>,
) {
    for (inputs, target, mut computed, mut unwrapped, mut content_size) in &mut nodes {
        let (scale_factor, is_paged) = (target.scale_factor(), inputs.is_paged);
        if !inputs.have_changed(&computed, &typesetter) && unwrapped.scale_factor == scale_factor {
            continue;
        }
        unwrapped.scale_factor = scale_factor;
        // While a font is loading, the old text stays.
        let Some(text) = inputs.text(computed.bypass_change_detection(), &mut typesetter) else {
            continue;
        };
        *unwrapped = Unwrapped {
            text: Some(text.clone()),
            scale_factor,
            is_paged,
            shrinks: inputs.least_scale().is_some(),
            wrapped_to: None,
        };
        let mut measure = TextMeasure {
            text,
            layouter: typesetter.layouter.clone(),
            is_paged,
            scale_factor,
            natural: Vec2::ZERO,
            known: Vec::new(),
        };
        measure.natural = measure.size_of(&measure.text);
        content_size.set(NodeMeasure::Custom(Box::new(measure)));
    }
}

/// The size of a node's content, in logical pixels. The rounded size changes as a node moves, and may be
/// a pixel less than was measured.
pub(super) fn content_size(node: &ComputedNode) -> Vec2 {
    let inset = node.size - node.content_box().size();
    (node.unrounded_size - inset).max(Vec2::ZERO) * node.inverse_scale_factor
}

pub(super) fn wrap(
    mut nodes: Query<(&ComputedNode, &mut Unwrapped, &mut ComputedCurveText), With<CurveTextNode>>,
    layouter: Res<SharedLayouter>,
) {
    for (node, mut unwrapped, mut computed) in &mut nodes {
        let size = content_size(node) * Vec2::new(1.0, unwrapped.shrinks.into());
        if unwrapped
            .wrapped_to
            .is_some_and(|old| old.abs_diff_eq(size, 1e-3))
        {
            continue;
        }
        let Some(mut text) = unwrapped.text.clone() else {
            continue;
        };
        if unwrapped.shrinks {
            text = text.height(size.y + 1e-3);
        }
        unwrapped.wrapped_to = Some(size);
        computed.set_pages(layouter.pages(&text.width(size.x + 1e-3), unwrapped.is_paged));
    }
}
