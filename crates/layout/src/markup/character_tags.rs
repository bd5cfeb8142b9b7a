//! The tags that style characters, or stand for one.

use curvetext_outline::{Color, InlineIcon};

use super::error::MarkupCause;
use super::opening::Opening;
use super::state::{Case, Effect, State};
use super::values::{bounded_pixels, color, length, lengths_and_color, opacity, pixels};
use super::{MAX_MARKUP_PX, Markup};
use crate::Style;

const A_LENGTH: &str = "a length such as 4 or -0.2em, up to 4096 px";

/// A style for a subscript or a superscript.
pub(super) fn script(style: Style, scale: f32, rise_em: f32) -> Style {
    let (size_px, raise_px) = (style.size_px, style.raise_px);
    style
        .size((scale * size_px).max(0.01))
        .raise(raise_px + rise_em * size_px)
}

/// The size that a tag asks for, where its relative sizes count from `from_px`.
pub(super) fn size_px(markup: &Markup, tag: &Opening, from_px: f32) -> Result<f32, MarkupCause> {
    let added_to = if tag.value.starts_with(['+', '-']) {
        from_px
    } else {
        0.0
    };
    let allowed = 0.01..=MAX_MARKUP_PX.max(markup.base.size_px);
    let size_px = pixels(&tag.value, from_px)
        .map(|px| added_to + px)
        .filter(|px| allowed.contains(px));
    size_px.ok_or_else(|| tag.bad("a size such as 24, +4 or 150%, from 0.01 to 4096 px"))
}

pub(super) fn px(tag: &Opening, style: &Style) -> Result<f32, MarkupCause> {
    bounded_pixels(&tag.value, style.size_px).ok_or_else(|| tag.bad(A_LENGTH))
}

/// A style whose lines are so many ems high.
pub(super) fn with_line_height(
    style: Style,
    tag: &Opening,
    ems: Option<f32>,
) -> Result<Style, MarkupCause> {
    let ems = ems
        .filter(|&ems| (0.0..=1000.0).contains(&ems) && ems * style.size_px <= 2.0 * MAX_MARKUP_PX);
    Ok(style.line_height(ems.ok_or_else(|| tag.bad("a height such as 150%, 1.5em or 30px"))?))
}

pub(super) fn apply(
    markup: &Markup,
    tag: &Opening,
    state: &mut State,
) -> Result<Effect, MarkupCause> {
    let style = &mut state.style;
    let character = match tag.name.as_str() {
        "br" => tag.expect_no_value().map(|()| '\n')?,
        "page" => tag.expect_no_value().map(|()| '\u{C}')?,
        "tab" => tag.expect_no_value().map(|()| '\t')?,
        "space" => {
            style.pitch_px = Some(px(tag, style)?);
            '\u{A0}'
        }
        "pos" => {
            let at = length(&tag.value, style.size_px).filter(|at| at.number() >= 0.0);
            style.tab_stop =
                Some(at.ok_or_else(|| tag.bad("a place such as 120 or 75%, up to 4096 px"))?);
            '\t'
        }
        "icon" => {
            let name = tag.expect_value("a name")?.to_lowercase();
            let aspect = *markup.icons.get(&name).ok_or_else(|| tag.unknown("icon"))?;
            style.icon = Some(InlineIcon::new(&name, aspect));
            '\u{FFFC}'
        }
        name @ ("uppercase" | "allcaps" | "lowercase" | "smallcaps") => {
            tag.expect_no_value()?;
            state.case = match name {
                "lowercase" => Case::Lower,
                "smallcaps"
                    if style
                        .first_font()
                        .features()
                        .iter()
                        .any(|tag| tag == "smcp") =>
                {
                    *style = style.clone().feature("smcp", 1);
                    Case::AsWritten
                }
                "smallcaps" => Case::SmallCaps,
                _ => Case::Upper,
            };
            return Ok(Effect::Nothing);
        }
        _ => {
            *style = restyle(markup, tag, style.clone())?;
            return Ok(Effect::Nothing);
        }
    };
    Ok(Effect::Character(character))
}

/// What a tag that takes no value makes of a style. `None` for any other tag.
fn switch(tag: &Opening, style: &Style) -> Option<Style> {
    const SCRIPT_SCALE: f32 = 0.65;
    let own = || style.clone();
    Some(match tag.name.as_str() {
        "b" => own().weight(
            style
                .weight
                .unwrap_or_else(|| style.first_font().weight())
                .max(700.0),
        ),
        "i" => own().italic(true),
        "u" => own().underline(true),
        "s" => own().strikethrough(true),
        "sub" => script(own(), SCRIPT_SCALE, -0.15),
        "sup" => script(own(), SCRIPT_SCALE, 0.36),
        "nobr" => Style {
            unbroken: style.unbroken.or(Some(tag.serial)),
            ..own()
        },
        "noparse" => own(),
        #[cfg(feature = "hyphenation")]
        "hyphens" => own().hyphenate(true),
        "optical-sizing" => own().optical_sizing(true),
        "text-spacing-trim" => own().trim_punctuation(true),
        _ => return None,
    })
}

fn restyle(markup: &Markup, tag: &Opening, style: Style) -> Result<Style, MarkupCause> {
    if let Some(style) = switch(tag, &style) {
        return tag.expect_no_value().map(|()| style);
    }
    let (value, own_px) = (tag.value.as_str(), style.size_px);
    Ok(match tag.name.as_str() {
        "link" => style.link(tag.expect_value("a name")?),
        "color" => {
            style.color(color(value).ok_or_else(|| tag.bad("a colour such as red or #ff8800"))?)
        }
        "alpha" => style
            .opacity(opacity(value).ok_or_else(|| tag.bad("an opacity such as #80, 50% or 0.5"))?),
        "mark" if value.is_empty() => style.highlight(Color::hex(0xffff00)),
        "mark" => style.highlight(
            color(value).ok_or_else(|| tag.bad("a colour such as yellow or #ffff0080"))?,
        ),
        "size" => style.size(size_px(markup, tag, own_px)?),
        "weight" | "font-weight" => {
            let weight = value
                .parse()
                .ok()
                .filter(|weight| (1.0..=1000.0).contains(weight));
            style.weight(
                weight.ok_or_else(|| tag.bad("a weight from 1 to 1000, where 700 is bold"))?,
            )
        }
        "voffset" => Style {
            raise_px: style.raise_px + px(tag, &style)?,
            ..style
        },
        "cspace" | "letter-spacing" => Style {
            letter_spacing_px: px(tag, &style)?,
            ..style
        },
        "mspace" => Style {
            pitch_px: Some(px(tag, &style)?),
            ..style
        },
        "line-height" => {
            // As in CSS, a plain number is in ems.
            let ems = value
                .parse()
                .ok()
                .or_else(|| Some(pixels(value, own_px)? / own_px));
            with_line_height(style, tag, ems)?
        }
        "lang" if fontique::Language::parse(value).is_ok() => style.language(value),
        "lang" => return Err(tag.bad("a language such as ja or zh-Hant")),
        "outline" => match lengths_and_color(value, own_px, Color::BLACK) {
            Some((lengths, color)) if lengths.len() == 1 && lengths[0] >= 0.0 => {
                style.outline(lengths[0], color)
            }
            _ => return Err(tag.bad("a width up to 4096 px and a colour, as in 3:red")),
        },
        "shadow" => {
            let parsed = lengths_and_color(value, own_px, Color::rgba8(0, 0, 0, 0x88));
            match parsed
                .as_ref()
                .map(|(lengths, color)| (&lengths[..], *color))
            {
                Some((&[x, y], color)) => style.shadow(x, y, 0.0, color),
                Some((&[x, y, blur], color)) if blur >= 0.0 => style.shadow(x, y, blur, color),
                _ => return Err(tag.bad("x, y, any blur and a colour, as in 2,2,4:black")),
            }
        }
        "font" => {
            let faces = markup
                .fonts
                .get(&tag.expect_value("a name")?.to_lowercase());
            faces
                .ok_or_else(|| tag.unknown("font"))?
                .iter()
                .rev()
                .fold(style, Style::font)
        }
        "style" => {
            let change = markup
                .styles
                .get(&tag.expect_value("a name")?.to_lowercase());
            change.ok_or_else(|| tag.unknown("style"))?(style)
        }
        name => return Err(MarkupCause::UnknownTag(name.to_owned())),
    })
}
