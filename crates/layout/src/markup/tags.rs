//! Finds what a tag means.

use super::error::MarkupCause;
use super::opening::Opening;
use super::state::{Effect, State};
use super::{Dialect, Markup, character_tags, paragraph_tags, values};
use crate::clock::{MAX_PAUSE, SPEEDS};

/// The tags that a caller's animation cannot take the place of.
const RESERVED: [&str; 19] = [
    "b", "i", "u", "s", "sub", "sup", "nobr", "br", "font", "style", "icon", "link", "ruby",
    "color", "mark", "size", "voffset", "outline", "shadow",
];

impl Markup {
    /// Whether a name is one of the caller's own tags or animations.
    pub(super) fn is_callers(&self, name: &str) -> bool {
        self.is_own_tag(name) || self.is_animation(name)
    }

    fn is_own_tag(&self, name: &str) -> bool {
        self.tags.iter().any(|own| own == name)
    }

    fn is_animation(&self, name: &str) -> bool {
        self.animations.iter().any(|known| known == name) && !RESERVED.contains(&name)
    }

    /// Takes apart what stands between a tag's brackets.
    pub(super) fn read(&self, inner: &str) -> Opening {
        let may_stand_alone = |name: &str| {
            self.is_own_tag(name) || matches!(name, "pause" | "event" | "space" | "pos")
        };
        match self.dialect {
            Dialect::Curvetext => Opening::plain(inner, may_stand_alone),
            Dialect::TextMeshPro => Opening::with_attributes(inner, may_stand_alone),
        }
    }

    /// Changes a state as a tag asks.
    pub(super) fn apply(&self, tag: &Opening, state: &mut State) -> Result<Effect, MarkupCause> {
        let name = tag.name.as_str();
        if self
            .allowed
            .as_ref()
            .is_some_and(|allowed| !allowed.iter().any(|own| own == name))
        {
            return Err(MarkupCause::NotAllowed(name.to_owned()));
        }
        if self.dialect == Dialect::TextMeshPro
            && let Some(effect) = self.apply_textmeshpro(tag, state)?
        {
            return Ok(effect);
        }
        if self.is_own_tag(name) {
            return Ok(if tag.is_self_closed {
                Effect::Mark(tag.value.clone())
            } else {
                Effect::Tag
            });
        }
        if self.is_animation(name) {
            let strength = if tag.value.is_empty() {
                Some(1.0)
            } else {
                values::pixels(&tag.value, 1.0)
            };
            let strength = strength.filter(|strength| (0.0..=100.0).contains(strength));
            let strength =
                strength.ok_or_else(|| tag.bad("a strength from 0 to 100, where 1 is usual"))?;
            state.style = state.style.clone().animation(name, strength);
            return Ok(Effect::Nothing);
        }
        self.apply_built_in(tag, state)
    }

    pub(super) fn apply_built_in(
        &self,
        tag: &Opening,
        state: &mut State,
    ) -> Result<Effect, MarkupCause> {
        match tag.name.as_str() {
            "pause" => {
                let seconds = values::seconds(&tag.value)
                    .filter(|seconds| (0.0..=MAX_PAUSE).contains(seconds));
                let seconds =
                    seconds.ok_or_else(|| tag.bad("a time such as 0.5 or 500ms, up to an hour"))?;
                Ok(Effect::Mark(seconds.to_string()))
            }
            "speed"
                if tag
                    .value
                    .parse()
                    .is_ok_and(|speed: f32| (SPEEDS[0]..=SPEEDS[1]).contains(&speed)) =>
            {
                Ok(Effect::Tag)
            }
            "speed" => Err(tag.bad("a multiple of the pace, such as 0.5 or 2")),
            "event" => Ok(Effect::Mark(tag.expect_value("a name")?.to_owned())),
            "ruby" => tag.expect_value("a reading").map(|_| Effect::Ruby),
            _ => match paragraph_tags::apply(tag, state)? {
                Some(effect) => Ok(effect),
                None => character_tags::apply(self, tag, state),
            },
        }
    }

    /// Whether a tag leaves nothing of an earlier one of its name, which then need not count as open.
    pub(super) fn overrides(&self, name: &str) -> bool {
        let is_always = matches!(
            name,
            "color"
                | "mark"
                | "alpha"
                | "weight"
                | "font-weight"
                | "align"
                | "indent"
                | "line-indent"
                | "cspace"
                | "letter-spacing"
                | "line-height"
                | "margin"
                | "margin-left"
                | "margin-right"
                | "width"
                | "mspace"
                | "lang"
        );
        let is_in_dialect =
            self.dialect == Dialect::TextMeshPro && matches!(name, "size" | "voffset" | "font");
        (is_always || is_in_dialect) && !self.is_callers(name)
    }
}
