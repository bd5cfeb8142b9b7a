//! Hit testing, carets and selections.

use std::ops::Range;

use kurbo::{Point, Rect};
use parley::{Affinity, BoundingBox, Cursor, Selection};

use crate::Layout;

/// A place between two grapheme clusters.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Caret {
    /// The byte offset in the string.
    pub index: usize,
    /// At a wrap or a change of direction one index has two places. This chooses the one beside
    /// the character before it.
    pub is_trailing: bool,
}

impl Caret {
    /// The caret beside the character that starts at `index`.
    pub const fn new(index: usize) -> Self {
        Self {
            index,
            is_trailing: false,
        }
    }
}

/// A way to move a caret, as it looks on screen.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Motion {
    /// One grapheme cluster left.
    Left,
    /// One grapheme cluster right.
    Right,
    /// One word left.
    WordLeft,
    /// One word right.
    WordRight,
    /// One line up.
    Up,
    /// One line down.
    Down,
    /// To the start of the line.
    LineStart,
    /// To the end of the line.
    LineEnd,
}

impl Layout {
    /// The caret nearest to a point of the text plane.
    #[expect(
        clippy::cast_possible_truncation,
        reason = "the shaper's positions are f32"
    )]
    pub fn hit_test(&self, point: Point) -> Caret {
        let point = point - self.details.origin;
        self.caret(Cursor::from_point(
            &self.details.shaped,
            point.x as f32,
            point.y as f32,
        ))
    }

    /// Where to draw a caret: a rectangle as high as its line, with no width.
    pub fn caret_rect(&self, caret: Caret) -> Rect {
        self.rect(self.cursor(caret).geometry(&self.details.shaped, 0.0))
    }

    /// The caret after a key press.
    pub fn move_caret(&self, caret: Caret, motion: Motion) -> Caret {
        let step = match motion {
            Motion::Left => Selection::previous_visual,
            Motion::Right => Selection::next_visual,
            Motion::WordLeft => Selection::previous_visual_word,
            Motion::WordRight => Selection::next_visual_word,
            Motion::Up => Selection::previous_line,
            Motion::Down => Selection::next_line,
            Motion::LineStart => Selection::line_start,
            Motion::LineEnd => Selection::line_end,
        };
        self.caret(step(&self.cursor(caret).into(), &self.details.shaped, false).focus())
    }

    /// The rectangles that cover a range of the string: one for each line, and more where the
    /// direction changes.
    pub fn selection_rects(&self, range: Range<usize>) -> Vec<Rect> {
        let ends = [
            Caret::new(range.start),
            Caret {
                index: range.end,
                is_trailing: true,
            },
        ];
        let selection = Selection::new(self.cursor(ends[0]), self.cursor(ends[1]));
        selection
            .geometry(&self.details.shaped)
            .into_iter()
            .map(|(bounds, _)| self.rect(bounds))
            .collect()
    }

    fn cursor(&self, caret: Caret) -> Cursor {
        let affinity = if caret.is_trailing {
            Affinity::Upstream
        } else {
            Affinity::Downstream
        };
        Cursor::from_byte_index(
            &self.details.shaped,
            self.details.offsets.to_cleaned(caret.index),
            affinity,
        )
    }

    fn caret(&self, cursor: Cursor) -> Caret {
        let index = self.details.offsets.to_original(cursor.index());
        Caret {
            index,
            is_trailing: cursor.affinity() == Affinity::Upstream,
        }
    }

    fn rect(&self, bounds: BoundingBox) -> Rect {
        Rect::new(bounds.x0, bounds.y0, bounds.x1, bounds.y1) + self.details.origin
    }
}
