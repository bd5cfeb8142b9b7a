//! What the open tags add up to, and what one more can do.

use crate::length::Length;
use crate::{Paragraph, Style};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Case {
    AsWritten,
    Upper,
    Lower,
    /// Small letters become smaller capitals.
    SmallCaps,
}

/// All that tags say about a character.
#[derive(Clone)]
pub(super) struct State {
    pub(super) style: Style,
    pub(super) case: Case,
    pub(super) paragraph: Paragraph,
    /// The style around the innermost list, which its markers have.
    pub(super) marker_style: Option<Style>,
    /// Whether it is in an `<li>`, of which only the first paragraph has a marker.
    pub(super) is_in_item: bool,
}

impl State {
    pub(super) fn new(style: &Style) -> Self {
        Self {
            style: style.clone(),
            case: Case::AsWritten,
            paragraph: Paragraph::new(),
            marker_style: None,
            is_in_item: false,
        }
    }
}

/// What a tag does besides changing the state within it.
pub(super) enum Effect {
    Nothing,
    /// It marks its text as the base of a reading.
    Ruby,
    /// It marks its text with a tag for the layout.
    Tag,
    /// It starts a list, whose first item has this number.
    List(u32),
    Item,
    /// It indents, from the very place where it stands.
    Indent(Length),
    /// It has no closing tag, and is this character in the state that it has made.
    Character(char),
    /// It has no closing tag, and marks a place with a tag of this value.
    Mark(String),
}

impl Effect {
    pub(super) fn stands_alone(&self) -> bool {
        matches!(self, Self::Character(_) | Self::Mark(_))
    }
}
