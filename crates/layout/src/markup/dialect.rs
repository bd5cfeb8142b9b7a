//! Where TextMeshPro's tags differ from ours.

use curvetext_outline::Color;

use super::character_tags::{px, script, size_px, with_line_height};
use super::error::MarkupCause;
use super::opening::Opening;
use super::state::{Case, Effect, State};
use super::{Markup, values};
use crate::Style;
use crate::paragraph::Measure;

const UNSUPPORTED: [&str; 7] = [
    "gradient", "rotate", "scale", "material", "action", "class", "cr",
];

/// The attributes of a tag that can be honoured.
fn attributes_of(name: &str) -> &'static [&'static str] {
    match name {
        "a" => &["href"],
        "margin" => &["left", "right"],
        "mark" => &["color"],
        "sprite" => &["name", "index", "color", "tint"],
        _ => &[],
    }
}

/// The tags that a closing tag ends all of. TextMeshPro keeps one value for these, and no stack.
pub(super) fn reset_by(closing: &str) -> &'static [&'static str] {
    match closing {
        "alpha" | "color" => &["alpha"],
        "cspace" => &["cspace"],
        "line-height" => &["line-height"],
        "line-indent" => &["line-indent"],
        "margin" => &["margin", "margin-left", "margin-right"],
        "mspace" => &["mspace"],
        "nobr" => &["nobr"],
        "voffset" => &["voffset"],
        "width" => &["width"],
        _ => &[],
    }
}

fn color(tag: &Opening, value: &str) -> Result<Color, MarkupCause> {
    Ok(Color::hex(match value.to_lowercase().as_str() {
        "black" => 0x000000,
        "blue" => 0x0000ff,
        "green" => 0x00ff00,
        "grey" => 0x808080,
        "lightblue" => 0xadd8e6,
        "orange" => 0xff8000,
        "purple" => 0xa020f0,
        "red" => 0xff0000,
        "white" => 0xffffff,
        "yellow" => 0xffeb04,
        hex => {
            let color = values::color(hex).filter(|_| hex.starts_with('#'));
            return color
                .ok_or_else(|| tag.bad("a colour such as #ff8800, or one that TextMeshPro names"));
        }
    }))
}

impl Markup {
    /// Changes a state as TextMeshPro would. `None` if the tag means what ours of its name does.
    pub(super) fn apply_textmeshpro(
        &self,
        tag: &Opening,
        state: &mut State,
    ) -> Result<Option<Effect>, MarkupCause> {
        let (name, value) = (tag.name.as_str(), tag.value.as_str());
        let is_callers = self.is_callers(name);
        if UNSUPPORTED.contains(&name) && !is_callers {
            return Err(MarkupCause::Unsupported(format!("the tag <{name}>")));
        }
        if let Some((attribute, _)) = tag
            .attributes
            .iter()
            .find(|(own, _)| is_callers || !attributes_of(name).contains(&own.as_str()))
        {
            return Err(MarkupCause::Unsupported(format!(
                "the attribute '{attribute}' in <{name}>"
            )));
        }
        if is_callers {
            return Ok(None);
        }
        let as_ours = |name: &str, value: &str, state: &mut State| {
            self.apply_built_in(
                &Opening {
                    name: name.to_owned(),
                    value: value.to_owned(),
                    ..Opening::default()
                },
                state,
            )
            .map(Some)
        };
        let character = |character| {
            tag.expect_no_value()
                .map(|()| Some(Effect::Character(character)))
        };
        match name {
            "nbsp" => character('\u{A0}'),
            "zwsp" => character('\u{200B}'),
            "zwj" => character('\u{200D}'),
            "shy" => character('\u{AD}'),
            "underline" => as_ours("u", value, state),
            "strikethrough" => as_ours("s", value, state),
            "a" => as_ours("link", tag.attribute("href").unwrap_or(value), state),
            "sprite" => {
                if let Some(own) = tag.attribute("color") {
                    state.style.look.color = Some(color(tag, own)?);
                }
                as_ours(
                    "icon",
                    tag.attribute("name")
                        .or(tag.attribute("index"))
                        .unwrap_or(value),
                    state,
                )
            }
            "smallcaps" => {
                state.case = Case::SmallCaps;
                tag.expect_no_value().map(|()| Some(Effect::Nothing))
            }
            "margin" => {
                for (side, measure) in [
                    ("left", Measure::MarginLeft),
                    ("right", Measure::MarginRight),
                ] {
                    if let Some(own) = tag
                        .attribute(side)
                        .or(tag.attributes.is_empty().then_some(value))
                    {
                        let length = values::length(own, state.style.size_px);
                        state.paragraph.set(
                            measure,
                            length.ok_or_else(|| tag.bad("a length such as 20, 2em or 10%"))?,
                        );
                    }
                }
                Ok(Some(Effect::Nothing))
            }
            _ => Ok(self
                .textmeshpro_style(tag, state.style.clone())?
                .map(|style| {
                    state.style = style;
                    Effect::Nothing
                })),
        }
    }

    fn textmeshpro_style(
        &self,
        tag: &Opening,
        mut style: Style,
    ) -> Result<Option<Style>, MarkupCause> {
        let (value, metrics) = (tag.value.as_str(), style.first_font().metrics());
        Ok(Some(match tag.name.as_str() {
            "size" => style.size(size_px(self, tag, self.base.size_px)?),
            // A font asset puts these at half the size, and by half its ascender or descender.
            "sub" if value.is_empty() => script(style, 0.5, -0.5 * metrics.descent_em.abs()),
            "sup" if value.is_empty() => script(style, 0.5, 0.5 * metrics.ascent_em),
            "voffset" => Style {
                raise_px: px(tag, &style)?,
                ..style
            },
            // A colour and an alpha each take the place of the other's opacity.
            "color" => {
                style.look.opacity = self.base.look.opacity;
                style.color(color(tag, value)?)
            }
            "alpha" => {
                style.look.color = style.look.color.map(|color| color.with_alpha(1.0));
                style.opacity(
                    values::opacity(value).ok_or_else(|| tag.bad("an opacity such as #80"))?,
                )
            }
            "mark" => match tag.attribute("color").unwrap_or(value) {
                "" => style.highlight(Color::rgba8(0xff, 0xff, 0, 0x40)),
                own => style.highlight(color(tag, own)?),
            },
            "font" if value.eq_ignore_ascii_case("default") => Style {
                fonts: self.base.fonts.clone(),
                ..style
            },
            "line-height" => {
                let own_em = metrics.ascent_em + metrics.descent_em.abs() + metrics.line_gap_em;
                let whole_px = style.size_px * if value.ends_with('%') { own_em } else { 1.0 };
                let ems = values::pixels(value, whole_px).map(|px| px / style.size_px);
                with_line_height(style, tag, ems)?
            }
            _ => return Ok(None),
        }))
    }
}
