//! The tags that set paragraphs.

use std::sync::Arc;

use super::error::MarkupCause;
use super::opening::Opening;
use super::state::{Effect, State};
use super::values::length;
use crate::error::MAX_MARKER_BYTES;
use crate::length::Length;
use crate::paragraph::{ListItem, Measure, TabStop};
use crate::{Align, ListMarker, MAX_TAB_STOPS, TabAlign};

/// Changes a state as a tag asks. `None` if it is no tag for paragraphs.
pub(super) fn apply(tag: &Opening, state: &mut State) -> Result<Option<Effect>, MarkupCause> {
    let (value, size_px) = (tag.value.as_str(), state.style.size_px);
    let one_length = |value: &str| {
        length(value, size_px)
            .ok_or_else(|| tag.bad("a length such as 20, 2em or 10%, up to 4096 px"))
    };
    let paragraph = &mut state.paragraph;
    match tag.name.as_str() {
        "align" => {
            paragraph.align = Some(align(value).ok_or_else(|| {
                tag.bad("left, center, right, start, end, justify or justify-all")
            })?)
        }
        "indent" => {
            paragraph.set(Measure::Inset, one_length(value)?);
            return Ok(Some(Effect::Indent(one_length(value)?)));
        }
        "line-indent" => paragraph.set(Measure::Indent, one_length(value)?),
        "hanging-indent" => paragraph.set(Measure::Hanging, one_length(value)?),
        "margin-left" => paragraph.set(Measure::MarginLeft, one_length(value)?),
        "margin-right" => paragraph.set(Measure::MarginRight, one_length(value)?),
        "width" => paragraph.set(Measure::Width, one_length(value)?),
        "line-spacing" => paragraph.set(Measure::LineSpacing, one_length(value)?),
        name @ ("margin" | "paragraph-spacing") => {
            let measures = if name == "margin" {
                [Measure::MarginStart, Measure::MarginEnd]
            } else {
                [Measure::SpaceBefore, Measure::SpaceAfter]
            };
            let (first, second) = value.split_once(',').unwrap_or((value, value));
            paragraph.set(measures[0], one_length(first)?);
            paragraph.set(measures[1], one_length(second)?);
        }
        "balance" => paragraph.balances = Some(tag.expect_no_value().map(|()| true)?),
        "tabs" => {
            let stops: Option<Arc<[TabStop]>> = value
                .split(',')
                .map(|stop| tab_stop(stop, size_px))
                .collect();
            let stops =
                stops.ok_or_else(|| tag.bad("stops such as 80,50%:center,300:decimal,100%:end"))?;
            MarkupCause::check(stops.len(), MAX_TAB_STOPS, "tab stops")?;
            paragraph.tab_stops = Some(stops);
        }
        "ul" | "ol" => return start_list(tag, state).map(Some),
        "li" => {
            tag.expect_no_value()?;
            paragraph.list.get_or_insert(ListItem {
                marker: ListMarker::Bullet,
                level: 0,
            });
            state.is_in_item = true;
            return Ok(Some(Effect::Item));
        }
        _ => return Ok(None),
    }
    Ok(Some(Effect::Nothing))
}

fn align(value: &str) -> Option<Align> {
    Some(match value.to_lowercase().as_str() {
        "start" => Align::Start,
        "end" => Align::End,
        "left" => Align::Left,
        "center" | "centre" => Align::Center,
        "right" => Align::Right,
        "justify" | "justified" => Align::Justify,
        "justify-all" | "flush" => Align::JustifyAll,
        _ => return None,
    })
}

/// A place, and after a colon what stands there.
fn tab_stop(value: &str, size_px: f32) -> Option<TabStop> {
    let (at, align) = value.split_once(':').unwrap_or((value, "start"));
    let align = match align.trim().to_lowercase().as_str() {
        "start" | "left" => TabAlign::Start,
        "center" | "centre" => TabAlign::Center,
        "end" | "right" => TabAlign::End,
        "decimal" => TabAlign::Decimal('.'),
        "comma" => TabAlign::Decimal(','),
        _ => return None,
    };
    Some(TabStop {
        at: length(at, size_px).filter(|&at| Length::number(at) >= 0.0)?,
        align,
    })
}

fn start_list(tag: &Opening, state: &mut State) -> Result<Effect, MarkupCause> {
    let mut first = 1;
    let marker = match (tag.name.as_str(), tag.value.as_str()) {
        ("ul", "") => ListMarker::Bullet,
        ("ul", own) if own.len() <= MAX_MARKER_BYTES => ListMarker::Custom(own.to_owned()),
        ("ul", _) => return Err(tag.bad("a marker of up to 64 bytes")),
        (_, "") => ListMarker::Decimal,
        (_, "a") => ListMarker::LowerAlpha,
        (_, "A") => ListMarker::UpperAlpha,
        (_, "i") => ListMarker::LowerRoman,
        (_, "I") => ListMarker::UpperRoman,
        (_, number) => {
            first = number
                .parse()
                .map_err(|_| tag.bad("a, A, i, I or its first number"))?;
            ListMarker::Decimal
        }
    };
    let level = state
        .paragraph
        .list
        .as_ref()
        .map_or(0, |outer| outer.level.saturating_add(1));
    state.paragraph.list = Some(ListItem { marker, level });
    (state.marker_style, state.is_in_item) = (Some(state.style.clone()), false);
    Ok(Effect::List(first))
}
