//! Hit testing, carets and selections.

use std::hash::{Hash, Hasher};
use std::ops::Range;

use kurbo::{Affine, Point, Rect};

use crate::cells::{Cell, Cells, Kind};
use crate::convert::narrow;
use crate::{Layout, WritingMode};

/// A place between two grapheme clusters.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Caret {
    /// The byte offset in the string.
    pub index: usize,
    /// At a wrap or a change of direction one index has two places. This chooses the one beside
    /// the character before it.
    pub is_trailing: bool,
    /// Where along the line it set out from, while it moves from line to line. It is no part of the
    /// place, and is not compared.
    goal_px: Option<f32>,
}

impl Caret {
    /// The caret beside the character that starts at `index`.
    pub const fn new(index: usize) -> Self {
        Self {
            index,
            is_trailing: false,
            goal_px: None,
        }
    }
}

impl PartialEq for Caret {
    fn eq(&self, other: &Self) -> bool {
        (self.index, self.is_trailing) == (other.index, other.is_trailing)
    }
}

impl Eq for Caret {}

impl Hash for Caret {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.index, self.is_trailing).hash(state);
    }
}

/// A way to move a caret. Left, right, up and down are as they look on screen, in columns too.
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
    /// Back over one grapheme cluster of the string, whichever way that is on screen.
    Previous,
    /// On over one grapheme cluster of the string.
    Next,
    /// Back to the start of a word.
    PreviousWord,
    /// On to the end of a word.
    NextWord,
    /// To the start of the text.
    TextStart,
    /// To the end of the text.
    TextEnd,
}

impl Motion {
    /// The same in the flow frame, where every text is horizontal.
    fn in_flow(self, mode: WritingMode) -> Self {
        match (self, mode) {
            (_, WritingMode::Horizontal) => self,
            (Self::Up, _) => Self::Left,
            (Self::Down, _) => Self::Right,
            (Self::Left, WritingMode::VerticalRl) | (Self::Right, WritingMode::VerticalLr) => {
                Self::Down
            }
            (Self::Left | Self::Right, _) => Self::Up,
            _ => self,
        }
    }
}

impl Layout {
    /// The caret nearest to a point of the text plane.
    pub fn hit_test(&self, point: Point) -> Caret {
        let (cells, point) = (self.cells(), self.flow_to_plane().inverse() * point);
        let row = cells.rows.partition_point(|row| row.bottom <= point.y);
        cells.caret(cells.nearest(row.min(cells.rows.len() - 1), point.x))
    }

    /// Where to draw a caret: a rectangle as high as its line, with no width. In a column it lies
    /// across.
    pub fn caret_rect(&self, caret: Caret) -> Rect {
        let cells = self.cells();
        let edge = cells.edge(caret);
        let (x, row) = (cells.x(edge), &cells.rows[cells.cell(edge).row()]);
        self.flow_to_plane()
            .transform_rect_bbox(Rect::new(x, row.top, x, row.bottom))
    }

    /// The caret after a key press. It stays where it is at the ends of the text. From line to line
    /// it keeps to the place that it set out from, also past a short line.
    pub fn move_caret(&self, caret: Caret, motion: Motion) -> Caret {
        let (cells, motion) = (self.cells(), motion.in_flow(self.details.writing_mode));
        let edge = cells.edge(caret);
        let row = cells.cell(edge).row();
        let is_forward = matches!(motion, Motion::Right | Motion::WordRight) != cells.is_rtl;
        let goal = caret.goal_px.map_or(cells.x(edge), f64::from);
        let is_contrary = cells.rows[row].is_rtl != cells.is_rtl;
        let end_of_row = |is_start: bool| {
            if is_start == is_contrary {
                cells.edges_in(row).next_back()
            } else {
                cells.edges_in(row).next()
            }
        };
        let moved = match motion {
            Motion::Left | Motion::Right => cells.step(edge, is_forward),
            Motion::WordLeft | Motion::WordRight => cells.word_edge(edge, is_forward),
            Motion::Up if row > 0 => Some(cells.nearest(row - 1, goal)),
            Motion::Down if row + 1 < cells.rows.len() => Some(cells.nearest(row + 1, goal)),
            Motion::Up | Motion::LineStart => end_of_row(true),
            Motion::Down | Motion::LineEnd => end_of_row(false),
            Motion::Previous => {
                return Caret::new(
                    cells
                        .before(caret.index)
                        .map_or(0, |cell| cell.range().start),
                );
            }
            Motion::Next => {
                return Caret::new(
                    cells
                        .after(caret.index)
                        .map_or(cells.end(), |cell| cell.range().end),
                );
            }
            Motion::PreviousWord => return Caret::new(cells.previous_word(caret.index)),
            Motion::NextWord => return Caret::new(cells.next_word(caret.index)),
            Motion::TextStart => return Caret::new(0),
            Motion::TextEnd => return Caret::new(cells.end()),
        };
        Caret {
            goal_px: matches!(motion, Motion::Up | Motion::Down).then(|| narrow(goal)),
            ..cells.caret(moved.unwrap_or(edge))
        }
    }

    /// The bytes of the word beside a caret, which a double click selects. If there is none, those of
    /// the space or sign there.
    pub fn word_at(&self, caret: Caret) -> Range<usize> {
        let cells = self.cells();
        let cell = cells.cell(cells.edge(caret));
        match cell.kind {
            Kind::End => cell.range().start..cell.range().start,
            Kind::Space => cell.range(),
            _ => cells.previous_word(cell.range().end)..cells.next_word(cell.range().start),
        }
    }

    /// The rectangles that cover a range of the string: one for each line, and more where the
    /// direction changes.
    pub fn selection_rects(&self, range: Range<usize>) -> Vec<Rect> {
        /// How wide a selected line end shows, in line heights.
        const LINE_END_WIDTH: f64 = 0.25;
        let cells = self.cells();
        let (start, end) = (range.start.min(range.end), range.start.max(range.end));
        let is_selected = |cell: &Cell| cell.range().start.max(start) < cell.range().end.min(end);
        let mut rects = Vec::new();
        for row in &cells.rows[cells.rows.partition_point(|row| row.end <= start)..] {
            let rect_of = |cell: &Cell| {
                let [near, far] = cells.edges(cell);
                let extra = match cell.kind {
                    Kind::End if row.is_rtl => -LINE_END_WIDTH,
                    Kind::End => LINE_END_WIDTH,
                    _ => 0.0,
                };
                Rect::new(
                    near,
                    row.top,
                    far + extra * (row.bottom - row.top),
                    row.bottom,
                )
                .abs()
            };
            for selected in cells.all[row.cells()].split(|cell| !is_selected(cell)) {
                let around = selected.iter().map(rect_of).reduce(|a, b| a.union(b));
                rects.extend(around.map(|rect| self.flow_to_plane().transform_rect_bbox(rect)));
            }
            if row.end >= end {
                break;
            }
        }
        rects
    }

    fn cells(&self) -> &Cells {
        &self.details.cells
    }

    fn flow_to_plane(&self) -> Affine {
        self.details.writing_mode.flow_to_plane(self.bounds())
    }
}

/// A side of a cell: twice its index for the first, and one more for the second. Edges count up in
/// the cells' direction, which is "forward".
type Edge = usize;

impl Cells {
    fn cell(&self, edge: Edge) -> &Cell {
        &self.all[edge / 2]
    }

    fn x(&self, edge: Edge) -> f64 {
        self.edges(self.cell(edge))[edge % 2]
    }

    fn holds_caret(&self, edge: Edge) -> bool {
        let cell = self.cell(edge);
        cell.kind != Kind::End || edge.is_multiple_of(2) != cell.is_reversed
    }

    fn edges_in(&self, row: usize) -> impl DoubleEndedIterator<Item = Edge> {
        let cells = self.rows[row].cells();
        (2 * cells.start..2 * cells.end).filter(|&edge| self.holds_caret(edge))
    }

    /// The edges after or before one, nearest first.
    fn edges_from(&self, edge: Edge, is_forward: bool) -> impl Iterator<Item = Edge> {
        let count = 2 * self.all.len();
        let next = move |edge: &Edge| {
            edge.checked_add_signed(if is_forward { 1 } else { -1 })
                .filter(|&next| next < count)
        };
        std::iter::successors(next(&edge), next).filter(|&edge| self.holds_caret(edge))
    }

    fn caret(&self, edge: Edge) -> Caret {
        let cell = self.cell(edge);
        let is_trailing = edge.is_multiple_of(2) == cell.is_reversed;
        let index = if is_trailing {
            cell.range().end
        } else {
            cell.range().start
        };
        Caret {
            is_trailing,
            ..Caret::new(index)
        }
    }

    /// Where a caret stands. One inside a cluster or beyond the text goes to an edge nearby.
    fn edge(&self, caret: Caret) -> Edge {
        // The cell that holds a byte, or else the last.
        let holding = |index: usize| {
            let row = self.rows.partition_point(|row| row.end <= index);
            let cells = self.rows[row.min(self.rows.len() - 1)].cells();
            let distance = |&cell: &usize| {
                let end = self.all[cell].range().end;
                (end <= index, end.abs_diff(index))
            };
            cells.min_by_key(distance).unwrap_or(0)
        };
        let is_trailing = caret.is_trailing
            && caret.index > 0
            && self.all[holding(caret.index - 1)].kind != Kind::End;
        let index = holding(caret.index - usize::from(is_trailing));
        let cell = &self.all[index];
        let is_after = cell.kind != Kind::End && (is_trailing || cell.range().end <= caret.index);
        2 * index + usize::from(is_after != cell.is_reversed)
    }

    /// The nearer edge of the nearest cell in a row.
    fn nearest(&self, row: usize, x: f64) -> Edge {
        let distances = |edge: Edge| {
            let [a, b] = self.edges(self.cell(edge));
            (
                (a.min(b) - x).max(x - a.max(b)).max(0.0),
                (self.x(edge) - x).abs(),
            )
        };
        self.edges_in(row)
            .reduce(|best, edge| {
                if distances(edge) < distances(best) {
                    edge
                } else {
                    best
                }
            })
            .unwrap_or(0)
    }

    /// Whether two edges are one stop for the arrow keys: they touch, or a line wraps between them.
    fn is_same_stop(&self, a: Edge, b: Edge) -> bool {
        a.div_ceil(2) == b.div_ceil(2)
            && (self.cell(a).row() == self.cell(b).row()
                || self.caret(a).index == self.caret(b).index)
    }

    fn step(&self, edge: Edge, is_forward: bool) -> Option<Edge> {
        let mut edges = self.edges_from(edge, is_forward);
        let found = edges.find(|&next| !self.is_same_stop(edge, next))?;
        // At a wrap the caret shows at the start of the later line.
        let wrapped = edges.next().filter(|&next| {
            self.is_same_stop(found, next) && self.cell(next).row() > self.cell(found).row()
        });
        wrapped.or(Some(found))
    }

    /// The far edge of the next word, or the last edge if there is none.
    fn word_edge(&self, edge: Edge, is_forward: bool) -> Option<Edge> {
        let is_word = |cell: &Cell| matches!(cell.kind, Kind::WordStart | Kind::WordRest);
        let ends_word = |edge: Edge| {
            let cell = self.cell(edge);
            let next = self
                .edges_from(edge, is_forward)
                .next()
                .map(|next| self.cell(next));
            let continues = next.is_some_and(|next| {
                let later = if next.range().start > cell.range().start {
                    next
                } else {
                    cell
                };
                is_word(next)
                    && next.is_reversed == cell.is_reversed
                    && later.kind == Kind::WordRest
            });
            edge.is_multiple_of(2) != is_forward && is_word(cell) && !continues
        };
        self.edges_from(edge, is_forward)
            .find(|&edge| ends_word(edge))
            .or_else(|| self.edges_from(edge, is_forward).last())
    }
}
