//! Text as a UI node, which Bevy's layout measures and wraps.

use bevy::prelude::*;
use bevy::ui::{AvailableSpace, ContentSize, Measure, MeasureArgs, NodeMeasure, UiSystems};
use curvetext::OverflowWrap;

use crate::CurveTextSystems;
use crate::computed::{ComputedCurveText, Space, forget};
use crate::fonts::FontLibrary;
use crate::layout::{Inputs, SharedLayouter, Source};
use crate::text::{CurveFont, CurveLayout};

/// Text as a UI node, in logical pixels. Bevy's `TextColor` colours it.
#[derive(Component, Clone, Debug, Default, Deref, DerefMut, PartialEq, Reflect)]
#[reflect(Component, Default, Debug, Clone, PartialEq)]
#[require(Node, CurveFont = CurveFont::sized(20.0), CurveLayout, TextColor, ComputedCurveText, Unwrapped)]
#[component(on_remove = forget)]
pub struct CurveTextNode(pub String);

impl CurveTextNode {
    /// A text with this string.
    pub fn new(text: impl Into<String>) -> Self {
        Self(text.into())
    }
}

impl Source for CurveTextNode {
    const SPACE: Space = Space::Node;
}

/// A node's text, before it has a width.
#[derive(Component, Default)]
struct Unwrapped {
    text: Option<curvetext::Text>,
    scale_factor: f32,
    /// The width of the layout that it has, in logical pixels.
    wrapped_to: Option<f32>,
}

pub(crate) fn plugin(app: &mut App) {
    app.add_systems(
        PostUpdate,
        (
            measure
                .in_set(CurveTextSystems::Layout)
                .after(crate::fonts::watch)
                .after(UiSystems::Propagate)
                .before(UiSystems::Layout),
            wrap.in_set(CurveTextSystems::WrapNodes)
                .after(UiSystems::Layout),
        ),
    );
}

struct TextMeasure {
    text: curvetext::Text,
    layouter: SharedLayouter,
    scale_factor: f32,
    /// Its size with no wrapping, in physical pixels.
    natural: Vec2,
    /// The last few widths that were asked for, with their sizes.
    known: Vec<(f32, Vec2)>,
}

impl TextMeasure {
    fn size_of(&self, text: &curvetext::Text) -> Vec2 {
        let Some(layout) = self.layouter.layout(text) else {
            return Vec2::ZERO;
        };
        let widest = layout
            .lines()
            .iter()
            .map(|line| crate::convert::rect(line.bounds).width())
            .fold(0.0, f32::max);
        (Vec2::new(widest, crate::convert::rect(layout.bounds()).height()) * self.scale_factor)
            .ceil()
    }

    fn size_within(&mut self, width: f32) -> Vec2 {
        const REMEMBERED: usize = 8;
        if width >= self.natural.x {
            return self.natural;
        }
        if let Some(known) = self.known.iter().find(|known| known.0 == width) {
            return known.1;
        }
        // With no room at all, the answer is the longest word.
        let overflow = if width > 0.0 {
            OverflowWrap::BreakWord
        } else {
            OverflowWrap::Normal
        };
        let size = self.size_of(
            &self
                .text
                .clone()
                .width(width / self.scale_factor)
                .overflow_wrap(overflow),
        );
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

fn measure(
    mut nodes: Query<(
        Inputs<CurveTextNode>,
        &ComputedUiRenderTargetInfo,
        &mut ComputedCurveText,
        &mut Unwrapped,
        &mut ContentSize,
    )>,
    mut library: FontLibrary<'_>,
    layouter: Res<SharedLayouter>,
) {
    for (inputs, target, mut computed, mut unwrapped, mut content_size) in &mut nodes {
        let scale_factor = target.scale_factor();
        if !inputs.have_changed(&computed, &library) && unwrapped.scale_factor == scale_factor {
            continue;
        }
        *unwrapped = Unwrapped {
            text: inputs.text(&mut computed, &mut library),
            scale_factor,
            wrapped_to: None,
        };
        computed.set(None);
        let Some(text) = unwrapped.text.clone() else {
            content_size.clear();
            continue;
        };
        let mut measure = TextMeasure {
            text,
            layouter: layouter.clone(),
            scale_factor,
            natural: Vec2::ZERO,
            known: Vec::new(),
        };
        measure.natural = measure.size_of(&measure.text);
        content_size.set(NodeMeasure::Custom(Box::new(measure)));
    }
}

fn wrap(
    mut nodes: Query<(&ComputedNode, &mut Unwrapped, &mut ComputedCurveText), With<CurveTextNode>>,
    layouter: Res<SharedLayouter>,
) {
    for (node, mut unwrapped, mut computed) in &mut nodes {
        // The rounded size changes as a node moves, and may be a pixel less than was measured.
        let inset = node.size.x - node.content_box().width();
        let width = (node.unrounded_size.x - inset).max(0.0) * node.inverse_scale_factor;
        if unwrapped
            .wrapped_to
            .is_none_or(|old| (old - width).abs() > 1e-3)
        {
            unwrapped.wrapped_to = Some(width);
            let text = unwrapped.text.clone().map(|text| {
                text.width(width + 1e-3)
                    .overflow_wrap(OverflowWrap::BreakWord)
            });
            computed.set(text.and_then(|text| layouter.layout(&text)));
        }
    }
}
