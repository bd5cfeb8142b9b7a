//! What a user can do to an editor.

use std::ops::Range;

use kurbo::{Point, Vec2};

use crate::Motion;

/// One thing that a key, the pointer or an input method does to an [`Editor`](crate::Editor).
///
/// Points are in pixels from the top left of the editor's box.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Edit<'a> {
    /// Types, pastes or commits text in place of the selection. An empty one cuts the selection.
    Insert(&'a str),
    /// Deletes the selection, or if there is none as far as a motion goes. Backspace is
    /// [`Motion::Previous`], which takes only the last letter or mark, and Delete is [`Motion::Next`].
    Delete(Motion),
    /// Moves the caret.
    Move(Motion),
    /// Moves the caret, and selects what it passes.
    Extend(Motion),
    /// Selects some bytes, and puts the caret at their end. Use `0..usize::MAX` for all.
    Select(Range<usize>),
    /// Presses the pointer for the given time in a row: once places the caret, twice selects a word,
    /// and three times a paragraph.
    Press(Point, u8),
    /// Extends the selection to the pointer, as a drag or a press with Shift does.
    Drag(Point),
    /// Shows what an input method is composing, with the bytes of it that its cursor covers. An
    /// empty string ends that. The text changes only by the `Insert` that follows.
    Compose(&'a str, Option<Range<usize>>),
    /// Takes back the last change.
    Undo,
    /// Makes it again.
    Redo,
    /// Replaces the whole text, and forgets what could be undone.
    Reset(&'a str),
    /// Scrolls by some pixels, without moving the caret.
    Scroll(Vec2),
}
