//! How an editor looks, and what it takes.

use kurbo::Vec2;

use crate::{Align, Direction, MAX_TEXT_BYTES, Style};

/// The most bytes that an editor holds. What it shows may be longer: a mask's character takes up to
/// four bytes, and a composition needs room too.
pub const MAX_EDITOR_BYTES: usize = MAX_TEXT_BYTES / 8;

/// How many bytes each character of a limited editor may have on average. The longest emoji has 35.
const BYTES_PER_CHARACTER: usize = 64;

/// The style, the box and the rules of an [`Editor`](crate::Editor).
#[derive(Clone, Debug, PartialEq)]
pub struct EditorOptions {
    pub(super) style: Style,
    pub(super) width_px: Option<f32>,
    height_px: Option<f32>,
    pub(super) align: Align,
    pub(super) direction: Direction,
    pub(super) is_multiline: bool,
    pub(super) mask: Option<char>,
    pub(super) max_length: Option<usize>,
}

impl EditorOptions {
    /// One line in a style, in a box that grows with it.
    pub fn new(style: &Style) -> Self {
        Self {
            style: style.clone(),
            width_px: None,
            height_px: None,
            align: Align::Start,
            direction: Direction::Auto,
            is_multiline: false,
            mask: None,
            max_length: None,
        }
    }

    /// Sets the box's width. One line scrolls in it, and many wrap.
    #[must_use]
    pub fn width(self, width_px: f32) -> Self {
        Self {
            width_px: Some(width_px),
            ..self
        }
    }

    /// Sets the box's height, in which the lines scroll.
    #[must_use]
    pub fn height(self, height_px: f32) -> Self {
        Self {
            height_px: Some(height_px),
            ..self
        }
    }

    /// Aligns the lines across the box.
    #[must_use]
    pub fn align(self, align: Align) -> Self {
        Self { align, ..self }
    }

    /// Sets the base direction, which also says at which side the caret of an empty field is.
    #[must_use]
    pub fn direction(self, direction: Direction) -> Self {
        Self { direction, ..self }
    }

    /// Allows many lines. Without it, a line end that is typed or pasted becomes a space.
    #[must_use]
    pub fn multiline(self, is_multiline: bool) -> Self {
        Self {
            is_multiline,
            ..self
        }
    }

    /// Shows this in place of each character, and lets nothing be copied, as for a password.
    #[must_use]
    pub fn mask(self, mask: char) -> Self {
        Self {
            mask: Some(mask),
            ..self
        }
    }

    /// Takes no more than this many characters, counted as grapheme clusters, and no more than
    /// 64 bytes for each of them in all.
    #[must_use]
    pub fn max_length(self, characters: usize) -> Self {
        Self {
            max_length: Some(characters),
            ..self
        }
    }

    pub(super) fn max_bytes(&self) -> usize {
        let own = self
            .max_length
            .map_or(usize::MAX, |most| most.saturating_mul(BYTES_PER_CHARACTER));
        own.min(MAX_EDITOR_BYTES)
    }

    pub(super) fn box_size(&self) -> Vec2 {
        let [width, height] = [self.width_px, self.height_px]
            .map(|side| side.map_or(f64::INFINITY, f64::from).max(0.0));
        Vec2::new(width, height)
    }

    /// A string with one kind of line end, or with none, and with no other control character but tabs.
    pub(super) fn admit(&self, string: &str) -> String {
        let admit = |character: char| match character {
            '\n' | '\r' | '\u{B}' | '\u{C}' | '\u{85}' | '\u{2028}' | '\u{2029}' => {
                Some(if self.is_multiline { '\n' } else { ' ' })
            }
            _ => Some(character).filter(|&each| each == '\t' || !each.is_control()),
        };
        string
            .replace("\r\n", "\n")
            .chars()
            .filter_map(admit)
            .collect()
    }
}
