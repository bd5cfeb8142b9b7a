//! Decides which parts of a text need a layer, to blend as one.

use curvetext_outline::Color;

use crate::picture::placement::Stage;
use crate::retained::draw::RetainedDraw;
use crate::{Draw, Paint, Shadow};

/// How a text as a whole reaches the picture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Whole {
    Direct,
    /// Through a layer, so that it fades as one piece.
    Layered,
    /// Through a layer, in which a translucent fill first cuts the outline away from beneath itself.
    /// Its highlights stay outside.
    Hollow,
}

/// How one stage reaches the picture, or the text's layer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Way {
    Direct,
    /// Keeping the stronger wherever two pictures overlap. That needs a clear layer beneath.
    Strongest,
    /// Opaque in a layer of its own, which then takes the colour's alpha.
    AsOne,
}

pub(crate) struct Plan<'a> {
    draw: &'a Draw<'a>,
    retained: &'a RetainedDraw,
    fill: Color,
    outline: Color,
    pub(crate) opacity: f32,
    pub(crate) whole: Whole,
    /// The first stage in view that is no highlight.
    first_ink: Option<Stage>,
}

impl<'a> Plan<'a> {
    /// `stages` has the stage of each flat group in view, in order.
    #[inline]
    pub(crate) fn new(
        draw: &'a Draw<'a>,
        retained: &'a RetainedDraw,
        stages: impl Iterator<Item = Stage> + Clone,
    ) -> Self {
        let (effects, first) = (draw.effects(), stages.clone().next());
        let (width, mut outline) = effects.outline.unwrap_or((0.0, Color::TRANSPARENT));
        let (mut fill, mut opacity) = (draw.color, draw.opacity.min(1.0));
        // A fill and an outline of one alpha look the same as opaque ones with that opacity, which
        // takes one layer in place of three.
        let content = &retained.content;
        let is_plain =
            !(retained.has_own_colors || content.has_own_outlines || content.has_own_shadows);
        let has_one_alpha = fill.a == outline.a && fill.a > 0.0 && fill.a < 1.0;
        if has_one_alpha && is_plain && first == Some(Stage::Outline) {
            opacity *= fill.a;
            fill.a = 1.0;
            outline.a = 1.0;
        }
        let is_outlined = width > 0.0 || content.has_own_outlines;
        let shows_through = || {
            fill.a < 1.0
                || retained.has_translucent_fills
                || effects.paint.is_some_and(Paint::is_translucent)
        };
        let whole = if is_outlined && shows_through() {
            Whole::Hollow
        } else if opacity < 1.0
            && (first.is_some_and(|first| first != Stage::Fill) || retained.overlaps(Stage::Fill))
        {
            Whole::Layered
        } else {
            Whole::Direct
        };
        let first_ink = { stages }.find(|&stage| stage != Stage::Highlight);
        Self {
            draw,
            retained,
            fill,
            outline,
            opacity,
            whole,
            first_ink,
        }
    }

    /// The colour of a stage's pictures, unless they have their own.
    #[inline]
    pub(crate) fn color(&self, stage: Stage) -> Color {
        let shadow = match stage {
            Stage::Highlight | Stage::Fill => return self.fill,
            Stage::Outline => return self.outline,
            Stage::Shadow => self.draw.effects().shadow,
            Stage::Glow => self.draw.effects().glow,
        };
        shadow.map_or(Color::TRANSPARENT, |shadow| shadow.color)
    }

    /// Whether any run has a colour of its own for an outline or a shadow of this stage.
    pub(crate) fn has_own_effects(&self, stage: Stage) -> bool {
        let content = &self.retained.content;
        (stage == Stage::Outline && content.has_own_outlines)
            || (stage == Stage::Shadow && content.has_own_shadows)
    }

    /// Whether the outlines or shadows of a stage may fade glyph by glyph.
    pub(crate) fn is_faded(&self, stage: Stage) -> bool {
        stage != Stage::Fill && self.retained.has_translucent_fills
    }

    #[inline]
    pub(crate) fn way(&self, stage: Stage) -> Way {
        // Translucent pictures that overlap need a layer to look like one. Soft shadows do not, since
        // they add up as one blur would; nor do fills with colours of their own.
        let is_soft = |shadow: Option<Shadow>| shadow.is_none_or(|shadow| shadow.blur_px > 0.0);
        let blends_singly = match stage {
            Stage::Highlight => true,
            Stage::Shadow => is_soft(self.draw.effects().shadow),
            Stage::Glow => is_soft(self.draw.effects().glow),
            Stage::Outline => false,
            Stage::Fill => self.retained.has_own_colors,
        };
        let (alpha, is_faded) = (self.color(stage).a, self.is_faded(stage));
        let is_translucent = alpha > 0.0 && (alpha < 1.0 || is_faded);
        let is_on_clear_layer = self.whole == Whole::Hollow && self.first_ink == Some(stage);
        if !is_translucent || blends_singly || !self.retained.overlaps(stage) {
            Way::Direct
        } else if is_faded && is_on_clear_layer && !self.has_own_effects(stage) {
            Way::Strongest
        } else {
            Way::AsOne
        }
    }
}
