//! Finds each paragraph's settings, and the room that they leave to its lines.

use super::numbering::Numbering;
use crate::length::Length;
use crate::paragraph::Measure;
use crate::shaped::Shaped;
use crate::shaped::spans::flatten;
use crate::shaped::unit::{Flags, Kind, ends_paragraph};
use crate::text::StyleId;
use crate::{Align, Paragraph, Text};

/// How far each level of a list is indented.
const LEVEL_EM: f64 = 1.75;

/// What holds for one paragraph, or for all of a text that sets nothing for any.
#[derive(Default)]
pub(super) struct Format {
    pub(super) first_unit: usize,
    pub(super) settings: Paragraph,
    /// It is empty if the paragraph has none.
    pub(super) marker: String,
    pub(super) marker_style: StyleId,
}

/// The part of the box's width that a line has.
#[derive(Clone, Copy, Default)]
pub(crate) struct Room {
    /// What is kept free at the side where the line starts.
    pub(crate) start_px: f64,
    pub(crate) end_px: f64,
    /// What lies between those. It is infinite in a box with no set width.
    pub(crate) width_px: f64,
    pub(crate) align: Align,
}

/// Where a line is.
#[derive(Clone, Copy)]
pub(super) struct Place {
    /// Whether it is the first of its paragraph.
    pub(super) is_first: bool,
    pub(super) is_rtl: bool,
    pub(super) box_px: f64,
}

impl Format {
    /// A length, which is 0 if it is not set.
    pub(super) fn px(&self, measure: Measure, box_px: f64) -> f64 {
        self.settings
            .get(measure)
            .map_or(0.0, |length| length.px(box_px))
    }

    pub(super) fn room(
        &self,
        text: &Text,
        Place {
            is_first,
            is_rtl,
            box_px,
        }: Place,
    ) -> Room {
        let px = |measure| self.px(measure, box_px);
        let (near, far) = if is_rtl {
            (Measure::MarginRight, Measure::MarginLeft)
        } else {
            (Measure::MarginLeft, Measure::MarginRight)
        };
        let levels = self
            .settings
            .list
            .as_ref()
            .map_or(0.0, |item| f64::from(item.level) + 1.0);
        let list_px =
            levels * LEVEL_EM * f64::from(text.styles[usize::from(self.marker_style)].size_px);
        let indent_px = px(if is_first {
            Measure::Indent
        } else {
            Measure::Hanging
        });
        let margin_px = px(Measure::MarginStart) + px(near);
        let has_own_inset = is_first && self.settings.get(Measure::FirstInset).is_some();
        let inset_px = px(if has_own_inset {
            Measure::FirstInset
        } else {
            Measure::Inset
        });
        let start_px = margin_px + inset_px + list_px + indent_px;
        let mut end_px = px(Measure::MarginEnd) + px(far);
        let mut width_px = box_px - start_px - end_px;
        let most = self.settings.get(Measure::Width);
        if let Some(most) = most.filter(|most| box_px.is_finite() || matches!(most, Length::Px(_)))
        {
            width_px = width_px.min(most.px(box_px) - (start_px - margin_px));
            if box_px.is_finite() {
                end_px = box_px - start_px - width_px;
            }
        }
        Room {
            start_px,
            end_px,
            width_px: width_px.max(0.0),
            align: self.settings.align.unwrap_or(text.align),
        }
    }
}

/// The formats of a text, in order. There is one at least.
pub(super) struct Formats(Vec<Format>);

impl Formats {
    pub(super) fn new(text: &Text, shaped: &Shaped) -> Self {
        if text.paragraph.is_none() && text.paragraphs.is_empty() {
            return Self(vec![Format::default()]);
        }
        let units = &shaped.units;
        let mut starts: Vec<_> = (0..units.len())
            .filter(|&at| units[at].has(Flags::STARTS_PARAGRAPH))
            .collect();
        if units
            .last()
            .is_none_or(|last| ends_paragraph(shaped.character(last)))
        {
            starts.push(units.len());
        }
        let byte_of = |at: usize| {
            units
                .get(at)
                .map_or(text.string.len(), |unit| shaped.origin(unit).start as usize)
        };
        let ranges: Vec<_> = (text.paragraphs.iter())
            .map(|(range, _)| (range.start..range.end.max(range.start + 1), ()))
            .collect();
        let stretches = flatten(&ranges);

        let mut numbering = Numbering::default();
        // A number is for the first item that it reaches. The last place is for the whole text's.
        let mut is_number_used = vec![false; ranges.len() + 1];
        let mut formats = Vec::with_capacity(starts.len());
        for (count, &first_unit) in starts.iter().enumerate() {
            let start = byte_of(first_unit);
            let end = starts
                .get(count + 1)
                .map_or(usize::MAX, |&next| byte_of(next));
            let settings = text.paragraph.as_deref().cloned().unwrap_or_default();
            let mut format = Format {
                first_unit,
                settings,
                ..Format::default()
            };
            let mut numbered_by = ranges.len();
            for stretch in &stretches[stretches.partition_point(|stretch| stretch.end <= start)..] {
                if let Some(top) = stretch.top {
                    let span = &text.paragraphs[top].1;
                    format.settings.overlay(&span.settings);
                    if span.settings.list.is_some() {
                        format.marker_style = span.marker_style;
                    }
                    if span.settings.number.is_some() {
                        numbered_by = top;
                    }
                }
                if stretch.end >= end {
                    break;
                }
            }
            let is_empty = units
                .get(first_unit)
                .is_none_or(|unit| unit.kind == Kind::LineEnd);
            match &format.settings.list {
                _ if is_empty => {}
                None => numbering.end(),
                Some(item) => {
                    let is_used = std::mem::replace(&mut is_number_used[numbered_by], true);
                    format.marker =
                        numbering.next(item, format.settings.number.filter(|_| !is_used));
                }
            }
            formats.push(format);
        }
        Self(formats)
    }

    /// The format of the paragraph that holds a unit.
    pub(super) fn at(&self, unit: usize) -> &Format {
        &self.0[self.0.partition_point(|format| format.first_unit <= unit) - 1]
    }
}
