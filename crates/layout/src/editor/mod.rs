//! A text field that knows no window system.
//!
//! In: keys, pointer presses and an input method's events, as [`Edit`]s. Out: a layout, a caret and a
//! selection to draw. It may use all of layout.

mod buffer;
pub(crate) mod edit;
mod graphemes;
pub(crate) mod options;
mod pieces;
mod shown;

use std::ops::Range;

use buffer::{Buffer, Selection};
use curvetext_outline::{Color, GlyphBlock, Rule};
use edit::Edit;
use kurbo::{Point, Rect, Vec2};
use options::EditorOptions;
use pieces::Pieces;
use shown::{Composition, Shown};

use crate::{Caret, Layout, LayoutError, Layouter, Motion};

/// The caret is this wide, and scrolling keeps all of it in view.
const CARET_PX: f64 = 1.5;

/// An editable text, with a caret, a selection and undo.
///
/// Turn each event into an [`Edit`], and [`apply`](Self::apply) it. Then draw [`marks`](Self::marks)
/// and [`layout`](Self::layout), both moved back by [`scroll`](Self::scroll) and clipped to the box.
///
/// ```
/// use curvetext_layout::{Edit, Editor, EditorOptions, Layouter, Motion, Style};
/// # let font = curvetext_outline::Font::from_file(concat!(env!("CARGO_MANIFEST_DIR"), "/../../fonts/NotoSans.ttf"))?;
///
/// let mut layouter = Layouter::without_system_fonts();
/// let mut editor = Editor::new(&mut layouter, EditorOptions::new(&Style::new(&font, 18.0)))?;
/// editor.apply(&mut layouter, Edit::Insert("Hello there"))?;
/// editor.apply(&mut layouter, Edit::Extend(Motion::WordLeft))?;
/// assert_eq!(editor.selected_text(), Some("there"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Editor {
    options: EditorOptions,
    buffer: Buffer,
    composition: Option<Composition>,
    shown: Shown,
    /// The bytes that the last press selected, and how many presses it was in a row.
    pressed: Option<(Range<usize>, u8)>,
    scroll: Vec2,
    was_cut: bool,
}

impl Editor {
    /// An empty editor.
    ///
    /// # Errors
    /// An option or a setting of its style is out of range.
    pub fn new(layouter: &mut Layouter, options: EditorOptions) -> Result<Self, LayoutError> {
        Ok(Self {
            shown: Shown::new(&Pieces::default(), layouter, &options, "", None)?,
            options,
            buffer: Buffer::default(),
            composition: None,
            pressed: None,
            scroll: Vec2::ZERO,
            was_cut: false,
        })
    }

    /// Changes its style, box or mask. The text stays as it is.
    ///
    /// # Errors
    /// As for [`new`](Self::new).
    pub fn set_options(
        &mut self,
        layouter: &mut Layouter,
        options: EditorOptions,
    ) -> Result<(), LayoutError> {
        self.shown = Shown::new(
            &Pieces::default(),
            layouter,
            &options,
            &self.buffer.string,
            self.composition.as_ref(),
        )?;
        self.options = options;
        self.scroll_to_caret();
        Ok(())
    }

    /// What has been typed, without what is still being composed.
    pub fn text(&self) -> &str {
        &self.buffer.string
    }

    /// The selected bytes. With none, it is empty and at the caret.
    pub fn selection(&self) -> Range<usize> {
        self.buffer.selection.range()
    }

    /// Whether the last edit brought more text than there was room for, by
    /// [`max_length`](EditorOptions::max_length) or [`MAX_EDITOR_BYTES`](crate::MAX_EDITOR_BYTES).
    pub fn was_cut(&self) -> bool {
        self.was_cut
    }

    /// What to put on the clipboard for a cut or a copy. `None` with no selection, and for a password.
    pub fn selected_text(&self) -> Option<&str> {
        Some(&self.text()[self.selection()])
            .filter(|text| !text.is_empty() && self.options.mask.is_none())
    }

    /// The text as it is shown. It stays the same layout until that changes.
    pub fn layout(&self) -> &Layout {
        &self.shown.layout
    }

    /// The point of the layout that is at the top left of the box.
    pub fn scroll(&self) -> Vec2 {
        self.scroll
    }

    /// Where the caret is in the box. Tell the input method, which puts its candidates beside it.
    pub fn caret_rect(&self) -> Rect {
        self.caret_in_layout() - self.scroll
    }

    /// The selection and the caret, to draw beneath the layout. Leave out the caret's colour while
    /// it blinks or the editor has no focus.
    pub fn marks(&self, selection: Color, caret: Option<Color>) -> GlyphBlock {
        let rects = self
            .layout()
            .selection_rects(self.shown_selection().range());
        let selected = rects
            .into_iter()
            .map(|rect| Rule::highlight(rect, selection));
        let caret = caret.map(|color| Rule::line(self.caret_in_layout(), Some(color)));
        GlyphBlock::new(
            Vec::new(),
            selected.chain(caret).collect(),
            self.layout().bounds(),
        )
    }

    /// Does what the user asked, and scrolls to the caret. Returns whether the text has changed.
    ///
    /// # Errors
    /// The edited text cannot be laid out, as when it is too long.
    pub fn apply(&mut self, layouter: &mut Layouter, edit: Edit<'_>) -> Result<bool, LayoutError> {
        let (before, composed) = (self.buffer.string.clone(), self.composition.take());
        let was_typing = std::mem::take(&mut self.buffer.is_typing);
        self.was_cut = false;
        // A drag goes on from its press only while nothing else has moved the selection.
        self.pressed
            .take_if(|_| !matches!(edit, Edit::Drag(_) | Edit::Scroll(_)));
        match edit {
            Edit::Scroll(by) => {
                (self.composition, self.buffer.is_typing) = (composed, was_typing);
                self.scroll_to(self.scroll + if by.is_finite() { by } else { Vec2::ZERO });
                return Ok(false);
            }
            // While it composes, the input method has the caret.
            Edit::Delete(_) | Edit::Move(_) | Edit::Extend(_) | Edit::Press(..) | Edit::Drag(_)
                if composed.is_some() =>
            {
                self.composition = composed;
                return Ok(false);
            }
            Edit::Insert(string) => {
                self.buffer.is_typing = was_typing;
                self.insert(string);
            }
            Edit::Delete(motion) => {
                self.buffer.is_typing = was_typing;
                self.delete(motion);
            }
            Edit::Move(motion) => self.buffer.selection = Selection::at(self.moved(motion, true)),
            Edit::Extend(motion) => self.buffer.selection.caret = self.moved(motion, false),
            Edit::Select(range) => self.select(range),
            Edit::Press(point, count) => self.press(point, count),
            Edit::Drag(point) => self.drag(point),
            Edit::Compose(string, cursor) => {
                self.composition =
                    Composition::new(self.selection(), string, cursor, self.options.max_bytes())
            }
            Edit::Undo => self.buffer.undo(),
            Edit::Redo => self.buffer.redo(),
            Edit::Reset(string) => {
                self.buffer = Buffer::default();
                self.insert(string);
                self.buffer.forget();
            }
        }
        let has_changed = self.buffer.string != before;
        if has_changed {
            self.leave_cluster();
        }
        if has_changed || composed != self.composition {
            self.shown = Shown::new(
                &self.shown.pieces,
                layouter,
                &self.options,
                &self.buffer.string,
                self.composition.as_ref(),
            )?;
        }
        self.scroll_to_caret();
        Ok(has_changed)
    }

    /// A change may join the clusters on both sides of the caret, which then goes after them.
    fn leave_cluster(&mut self) {
        let Selection { anchor, mut caret } = self.buffer.selection;
        if anchor == caret.index {
            caret.index = graphemes::next_boundary(self.text(), caret.index);
            self.buffer.selection = Selection::at(caret);
        }
    }

    /// Inserts as much as the limits leave room for, in whole clusters.
    fn insert(&mut self, given: &str) {
        let (selection, string) = (self.selection(), self.options.admit(given));
        let (before, after) = (
            &self.text()[..selection.start],
            &self.text()[selection.end..],
        );
        let room = self
            .options
            .max_bytes()
            .saturating_sub(before.len() + after.len());
        let ends: Vec<_> = graphemes::boundaries(&string)
            .take_while(|&end| end <= room)
            .collect();
        // A mark joins the letter before it, so it is the whole text that is counted.
        let fits = |&end: &usize| {
            let count = || graphemes::count(&[before, &string[..end], after].concat());
            end == 0 || self.options.max_length.is_none_or(|most| count() <= most)
        };
        let end = ends[ends.partition_point(fits) - 1];
        self.was_cut = end < string.len();
        // A key such as Escape brings only a control character, and must not cut the selection.
        if end > 0 || given.is_empty() {
            // A password's steps of undo must not give away where its words are.
            let starts_word = self.options.mask.is_none()
                && self.text()[..selection.start].ends_with(char::is_whitespace)
                && !string.trim().is_empty();
            self.buffer.is_typing &= !starts_word;
            self.buffer
                .replace(selection, &string[..end], ends.len() == 2);
        }
    }

    fn delete(&mut self, motion: Motion) {
        let selection = self.buffer.selection;
        let range = match motion {
            _ if !selection.range().is_empty() => {
                return self.buffer.replace(selection.range(), "", false);
            }
            Motion::Previous if self.options.mask.is_none() => {
                graphemes::last_typed(self.text(), selection.anchor)
            }
            _ => Selection {
                caret: self.moved(motion, false),
                ..selection
            }
            .range(),
        };
        self.buffer
            .replace(range, "", matches!(motion, Motion::Previous | Motion::Next));
    }

    /// Where a motion takes the caret. If it `collapses` a selection, a step only goes to that end.
    fn moved(&self, motion: Motion, collapses: bool) -> Caret {
        let (Selection { anchor, caret }, layout) = (self.shown_selection(), self.layout());
        // A password must not give away where its words are.
        let motion = match motion {
            Motion::WordLeft | Motion::PreviousWord if self.options.mask.is_some() => {
                Motion::TextStart
            }
            Motion::WordRight | Motion::NextWord if self.options.mask.is_some() => Motion::TextEnd,
            _ => motion,
        };
        let mut next = layout.move_caret(caret, motion);
        if collapses
            && anchor != caret.index
            && matches!(
                motion,
                Motion::Left | Motion::Right | Motion::Previous | Motion::Next
            )
        {
            let is_towards_anchor =
                next.index != caret.index && (next.index < caret.index) == (anchor < caret.index);
            next = if is_towards_anchor {
                Caret::new(anchor)
            } else {
                caret
            };
        }
        self.shown.to_text(next)
    }

    fn select(&mut self, range: Range<usize>) {
        let floor = |index: usize| {
            graphemes::boundaries(self.text())
                .take_while(|&at| at <= index)
                .last()
        };
        let [anchor, end] = [range.start, range.end].map(|index| floor(index).unwrap_or(0));
        self.buffer.selection = Selection {
            anchor,
            caret: Caret::new(end),
        };
    }

    /// The caret at a point, and the bytes that so many presses select there.
    fn under(&self, point: Point, count: u8) -> (Caret, Range<usize>) {
        let shown = self.layout().hit_test(point + self.scroll);
        let caret = self.shown.to_text(shown);
        let range = match count {
            0 | 1 => caret.index..caret.index,
            2 if self.options.mask.is_none() => self.layout().word_at(shown),
            _ => graphemes::paragraph(self.text(), caret.index),
        };
        (caret, range)
    }

    fn press(&mut self, point: Point, count: u8) {
        self.pressed = Some((self.under(point, count).1, count));
        self.drag(point);
    }

    fn drag(&mut self, point: Point) {
        let anchor = self.buffer.selection.anchor;
        let (first, count) = self.pressed.clone().unwrap_or((anchor..anchor, 1));
        let (mut caret, range) = self.under(point, count);
        let is_backward = range.start < first.start;
        if !range.is_empty() {
            caret = Caret::new(if is_backward { range.start } else { range.end });
            caret.is_trailing = !is_backward;
        }
        let anchor = if is_backward { first.end } else { first.start };
        self.buffer.selection = Selection { anchor, caret };
    }

    fn shown_selection(&self) -> Selection {
        self.shown
            .selection(self.buffer.selection, self.composition.as_ref())
    }

    fn caret_in_layout(&self) -> Rect {
        let line = self.layout().caret_rect(self.shown_selection().caret);
        line.inflate(CARET_PX / 2.0, 0.0)
    }

    fn scroll_to_caret(&mut self) {
        let (caret, size) = (self.caret_in_layout(), self.options.box_size());
        let x = self.scroll.x.max(caret.x1 - size.x).min(caret.x0);
        let y = self.scroll.y.max(caret.y1 - size.y).min(caret.y0);
        self.scroll_to(Vec2::new(x, y));
    }

    /// Scrolls no farther than the lines and the caret reach.
    fn scroll_to(&mut self, wanted: Vec2) {
        let lines = self.layout().lines().iter().map(|line| line.bounds);
        let (content, size) = (
            lines.fold(self.caret_in_layout(), |a, b| a.union(b)),
            self.options.box_size(),
        );
        // A caret at the very edge of the box hangs half out of it, and is no reason to scroll.
        let content = content.inflate(
            -CARET_PX / 2.0 * f64::from(content.width() <= size.x + CARET_PX),
            0.0,
        );
        self.scroll = Vec2::new(
            wanted
                .x
                .clamp(content.x0.min(0.0), (content.x1 - size.x).max(0.0)),
            wanted.y.clamp(0.0, (content.y1 - size.y).max(0.0)),
        );
    }
}
