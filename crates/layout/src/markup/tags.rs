//! What each tag does.

use curvetext_outline::Color;

use super::error::MarkupCause;
use super::{MAX_MARKUP_PX, Markup};
use crate::Style;

/// A subscript or superscript is this much of the size around it.
const SCRIPT_SCALE: f32 = 0.65;

pub(super) enum Effect {
    /// What follows, up to the closing tag, has this style.
    Style(Box<Style>),
    /// What follows is the base of this reading.
    Ruby(String),
    LineBreak,
    /// An icon's name, and its width over its height.
    Icon(String, f32),
}

/// A number with a unit. One with none is in `plain_px`.
fn length(value: &str, size_px: f32, plain_px: f32) -> Option<f32> {
    let value = value.trim().to_lowercase();
    let units = [
        ("px", 1.0),
        ("em", size_px),
        ("%", size_px / 100.0),
        ("", plain_px),
    ];
    let (number, unit) = units
        .into_iter()
        .find_map(|(name, unit)| Some((value.strip_suffix(name)?, unit)))?;
    let number: f32 = number.trim_end().parse().ok()?;
    // Dividing last keeps 150% of 24 at exactly 36.
    Some(if value.ends_with('%') {
        number * size_px / 100.0
    } else {
        number * unit
    })
    .filter(|px| px.is_finite())
}

fn color(value: &str) -> Option<Color> {
    let color = csscolorparser::parse(value).ok()?.clamp();
    let color = Color::new(color.r, color.g, color.b, color.a);
    color
        .to_array()
        .iter()
        .all(|part| part.is_finite())
        .then_some(color)
}

/// Lengths with commas between them, and then a colour after a colon, which may be left out.
fn lengths_and_color(value: &str, size_px: f32, usual: Color) -> Option<(Vec<f32>, Color)> {
    let (lengths, paint) = value
        .split_once(':')
        .map_or((value, Some(usual)), |(lengths, paint)| {
            (lengths, color(paint))
        });
    let within = |part| length(part, size_px, 1.0).filter(|px| px.abs() <= MAX_MARKUP_PX);
    Some((
        lengths.split(',').map(within).collect::<Option<_>>()?,
        paint?,
    ))
}

impl Markup {
    /// What a tag does where the style is `style`.
    pub(super) fn effect(
        &self,
        name: &str,
        value: &str,
        style: &Style,
    ) -> Result<Effect, MarkupCause> {
        if (self.allowed.as_ref()).is_some_and(|allowed| !allowed.iter().any(|tag| tag == name)) {
            return Err(MarkupCause::NotAllowed(name.to_owned()));
        }
        let bad = |expected| MarkupCause::BadValue {
            tag: name.to_owned(),
            value: value.to_owned(),
            expected,
        };
        let unknown = |kind| MarkupCause::UnknownName {
            kind,
            name: value.to_owned(),
        };
        let (key, size_px, style) = (value.to_lowercase(), style.size_px, style.clone());
        let raised = |style: Style, by_px: f32| {
            let raise_px = style.raise_px + by_px;
            style.raise(raise_px)
        };
        let script = |style: Style, rise_em: f32| {
            raised(
                style.size((SCRIPT_SCALE * size_px).max(0.01)),
                rise_em * size_px,
            )
        };
        let style = match name {
            "b" | "i" | "u" | "s" | "sub" | "sup" | "nobr" | "br" if !value.is_empty() => {
                return Err(bad("no value"));
            }
            "font" | "style" | "icon" | "link" if value.is_empty() => return Err(bad("a name")),
            "ruby" if value.is_empty() => return Err(bad("a reading")),
            "br" => return Ok(Effect::LineBreak),
            "ruby" => return Ok(Effect::Ruby(value.to_owned())),
            "icon" => {
                let aspect = *self.icons.get(&key).ok_or_else(|| unknown("icon"))?;
                return Ok(Effect::Icon(key, aspect));
            }
            "b" => {
                let weight = style.weight.unwrap_or_else(|| style.fonts[0].weight());
                style.weight(weight.max(700.0))
            }
            "i" => style.italic(true),
            "u" => style.underline(true),
            "s" => style.strikethrough(true),
            "sub" => script(style, -0.15),
            "sup" => script(style, 0.36),
            "nobr" => style.wrap(false),
            "link" => style.link(value),
            "color" => {
                style.color(color(value).ok_or_else(|| bad("a colour such as red or #ff8800"))?)
            }
            "mark" if value.is_empty() => style.highlight(Color::hex(0xffff00)),
            "mark" => style.highlight(
                color(value).ok_or_else(|| bad("a colour such as yellow or #ffff0080"))?,
            ),
            "size" => {
                let from = if value.starts_with(['+', '-']) {
                    size_px
                } else {
                    0.0
                };
                let allowed = 0.01..=MAX_MARKUP_PX.max(self.base.size_px);
                let size = length(value, size_px, 1.0)
                    .map(|px| from + px)
                    .filter(|px| allowed.contains(px));
                style.size(
                    size.ok_or_else(|| bad("a size such as 24, +4 or 150%, from 0.01 to 4096 px"))?,
                )
            }
            "voffset" => match lengths_and_color(value, size_px, Color::BLACK) {
                Some((lengths, _)) if lengths.len() == 1 && !value.contains(':') => {
                    raised(style, lengths[0])
                }
                _ => return Err(bad("a length such as 4 or -0.2em, up to 4096 px")),
            },
            "outline" => match lengths_and_color(value, size_px, Color::BLACK) {
                Some((lengths, color)) if lengths.len() == 1 && lengths[0] >= 0.0 => {
                    style.outline(lengths[0], color)
                }
                _ => return Err(bad("a width up to 4096 px and a colour, as in 3:red")),
            },
            "shadow" => {
                let parsed = lengths_and_color(value, size_px, Color::rgba8(0, 0, 0, 0x88));
                match parsed
                    .as_ref()
                    .map(|(lengths, color)| (&lengths[..], *color))
                {
                    Some((&[x, y], color)) => style.shadow(x, y, 0.0, color),
                    Some((&[x, y, blur], color)) if blur >= 0.0 => style.shadow(x, y, blur, color),
                    _ => return Err(bad("x, y, any blur and a colour, as in 2,2,4:black")),
                }
            }
            "font" => {
                let faces = self.fonts.get(&key).ok_or_else(|| unknown("font"))?;
                faces.iter().rev().fold(style, Style::font)
            }
            "style" => self.styles.get(&key).ok_or_else(|| unknown("style"))?(style),
            _ if self.animations.iter().any(|known| known == name) => {
                let strength = if value.is_empty() {
                    Some(1.0)
                } else {
                    length(value, 1.0, 1.0)
                };
                let strength = strength.filter(|strength| (0.0..=100.0).contains(strength));
                style.animation(
                    name,
                    strength.ok_or_else(|| bad("a strength from 0 to 100, where 1 is usual"))?,
                )
            }
            _ => return Err(MarkupCause::UnknownTag(name.to_owned())),
        };
        Ok(Effect::Style(Box::new(style)))
    }
}
