//! What can be wrong with a text.

use crate::paragraph::ListItem;
use crate::{ListMarker, Paragraph, Style, Text};

/// The longest string that can be laid out at once, in bytes.
pub const MAX_TEXT_BYTES: usize = 4 << 20;

/// The most different styles in one text.
pub const MAX_STYLES: usize = 16_384;

/// The most tab stops that a paragraph can be given.
pub const MAX_TAB_STOPS: usize = 64;

/// The largest size, spacing or box dimension, in pixels.
pub const MAX_LENGTH_PX: f32 = 1e9;

/// Why a text could not be laid out.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum LayoutError {
    /// The text exceeds [`MAX_TEXT_BYTES`], [`MAX_STYLES`] or [`MAX_TAB_STOPS`].
    #[error("the text is over the limit of {limit} {what}")]
    #[non_exhaustive]
    OverLimit {
        /// What it has too much of.
        what: &'static str,
        /// The limit.
        limit: usize,
    },
    /// A number is NaN, infinite or out of its range.
    #[error("the {what} is {value}, but must be from {min} to {max}")]
    #[non_exhaustive]
    OutOfRange {
        /// Which number.
        what: &'static str,
        /// Its value.
        value: f32,
        /// The least that it may be.
        min: f32,
        /// The most that it may be.
        max: f32,
    },
    /// A span, tag or inline box lies outside the string or inside a character.
    #[error("byte {0} is not a character boundary of the text")]
    BadIndex(usize),
    /// A ruby's base is empty, or overlaps another's.
    #[error("the base of the ruby at byte {0} is empty, or overlaps another")]
    BadRuby(usize),
    /// An OpenType feature's tag is not four ASCII characters.
    #[error("'{0}' is not an OpenType feature tag, which has four characters, as in 'liga'")]
    BadFeature(String),
    /// A language is not a BCP 47 tag.
    #[error("'{0}' is not a language tag, such as 'en' or 'zh-Hant'")]
    BadLanguage(String),
}

pub(crate) fn within(
    what: &'static str,
    value: f32,
    min: f32,
    max: f32,
) -> Result<(), LayoutError> {
    if (min..=max).contains(&value) {
        Ok(())
    } else {
        Err(LayoutError::OutOfRange {
            what,
            value,
            min,
            max,
        })
    }
}

/// The longest marker that a list can be given.
pub(crate) const MAX_MARKER_BYTES: usize = 64;

fn at_most(amount: usize, limit: usize, what: &'static str) -> Result<(), LayoutError> {
    if amount > limit {
        return Err(LayoutError::OverLimit { what, limit });
    }
    Ok(())
}

fn validate_style(style: &Style) -> Result<(), LayoutError> {
    const MIN_SIZE_PX: f32 = 1e-6;
    let (look, most) = (&style.look, MAX_LENGTH_PX);
    within("size", style.size_px, MIN_SIZE_PX, most)?;
    within("weight", style.weight.unwrap_or(400.0), 1.0, 1000.0)?;
    within("letter spacing", style.letter_spacing_px, -most, most)?;
    within("raise", style.raise_px, -most, most)?;
    within("opacity", look.opacity.unwrap_or(1.0), 0.0, 1.0)?;
    if let Some((width_px, _)) = look.outline {
        within("outline", width_px, 0.0, most)?;
    }
    for length in look
        .shadow
        .iter()
        .flat_map(|shadow| [shadow.x, shadow.y, shadow.blur_px])
    {
        within("shadow", length, -most, most)?;
    }
    if let Some(icon) = &style.icon {
        within("aspect of an icon", icon.aspect, 0.0, 1000.0)?;
    }
    for animation in &look.animations {
        within(
            "strength of an animation",
            animation.strength,
            -1000.0,
            1000.0,
        )?;
    }
    within("line height", style.line_height.unwrap_or(1.0), 0.0, 1000.0)
}

fn validate_paragraph(paragraph: &Paragraph) -> Result<(), LayoutError> {
    for (measure, length) in &paragraph.lengths {
        within(
            measure.name(),
            length.number(),
            -MAX_LENGTH_PX,
            MAX_LENGTH_PX,
        )?;
    }
    let stops = paragraph.tab_stops.as_deref().unwrap_or_default();
    at_most(stops.len(), MAX_TAB_STOPS, "tab stops")?;
    for stop in stops {
        within("tab stop", stop.at.number(), 0.0, MAX_LENGTH_PX)?;
    }
    if let Some(ListItem {
        marker: ListMarker::Custom(marker),
        ..
    }) = &paragraph.list
    {
        at_most(marker.len(), MAX_MARKER_BYTES, "bytes in a list's marker")?;
    }
    Ok(())
}

/// Checks the limits, numbers and indices of a text.
pub(crate) fn validate(text: &Text) -> Result<(), LayoutError> {
    let readings: usize = text.rubies.iter().map(|ruby| ruby.1.len()).sum();
    at_most(text.string.len() + readings, MAX_TEXT_BYTES, "bytes")?;
    at_most(text.styles.len(), MAX_STYLES, "styles")?;
    text.styles.iter().try_for_each(validate_style)?;
    let own = text.paragraphs.iter().map(|(_, span)| &span.settings);
    own.chain(text.paragraph.as_deref())
        .try_for_each(validate_paragraph)?;
    within("width", text.width_px.unwrap_or(0.0), 0.0, MAX_LENGTH_PX)?;
    within("height", text.height_px.unwrap_or(0.0), 0.0, MAX_LENGTH_PX)?;
    within("least scale", text.min_scale, 0.001, 1.0)?;
    within("tab size", text.tab_spaces, 0.0, 1000.0)?;
    for part in [text.anchor.x, text.anchor.y] {
        within("anchor", part, -1000.0, 1000.0)?;
    }
    for length in text.boxes.iter().flat_map(|inline| inline.1) {
        within("size of an inline box", length, 0.0, MAX_LENGTH_PX)?;
    }
    let mut bases: Vec<_> = text.rubies.iter().map(|ruby| &ruby.0).collect();
    bases.sort_by_key(|base| base.start);
    let mut free = 0;
    for base in &bases {
        if base.is_empty() || base.start < free {
            return Err(LayoutError::BadRuby(base.start));
        }
        free = base.end;
    }
    let ranges = (text.spans.iter().map(|span| &span.0))
        .chain(text.paragraphs.iter().map(|span| &span.0))
        .chain(text.tags.iter().map(|tag| &tag.range))
        .chain(bases);
    let ends = ranges.flat_map(|range| [range.start, range.end]);
    let mut indices = ends.chain(text.boxes.iter().map(|inline| inline.0));
    match indices.find(|&index| !text.string.is_char_boundary(index)) {
        Some(bad) => Err(LayoutError::BadIndex(bad)),
        None => Ok(()),
    }
}
