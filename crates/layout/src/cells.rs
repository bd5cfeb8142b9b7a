//! The grapheme clusters of a layout in the order that they are seen, for carets to move through.

use std::ops::Range;

use crate::Line;
use crate::lines::{Shaped, ShapedLine};
use crate::source::Offsets;
use crate::tabs;

/// What a cell holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Space,
    /// The first cluster of a word, or a sign that stands alone.
    WordStart,
    WordRest,
    /// A line end, or the nothing on an empty last line. A caret can stand only before it.
    End,
}

/// A grapheme cluster.
pub(crate) struct Cell {
    /// Its bytes in the caller's string.
    pub(crate) range: Range<usize>,
    /// The x of the edge that the paragraph's direction meets first, and of the other.
    pub(crate) edges: [f64; 2],
    /// Whether it runs against the paragraph's direction.
    pub(crate) is_reversed: bool,
    pub(crate) kind: Kind,
    pub(crate) row: usize,
}

/// A line with at least one cell.
pub(crate) struct Row {
    pub(crate) cells: Range<usize>,
    /// The index after its last byte.
    pub(crate) end: usize,
    pub(crate) top: f64,
    pub(crate) bottom: f64,
}

/// The cells, row by row, each row in the paragraph's direction. There is at least one.
#[derive(Default)]
pub(crate) struct Cells {
    pub(crate) all: Vec<Cell>,
    pub(crate) rows: Vec<Row>,
    pub(crate) is_rtl: bool,
}

impl Cells {
    pub(crate) fn new(shaped: &Shaped, offsets: &Offsets, lines: &[Line]) -> Self {
        let mut cells = Self {
            is_rtl: shaped.is_rtl(),
            ..Self::default()
        };
        let (count, tabs) = (lines.len(), tabs::places(shaped));
        let is_tab_box = |index| tabs.contains_key(&index);
        for (number, (shaped, line)) in (1..).zip(shaped.lines().zip(lines)) {
            let (bounds, row) = (line.bounds, cells.rows.len());
            let mut found = from_left(&shaped, offsets, is_tab_box, bounds.x0, row);
            if cells.is_rtl {
                found.reverse();
                for cell in &mut found {
                    cell.edges.reverse();
                    cell.is_reversed = !cell.is_reversed;
                }
            }
            let sides = if cells.is_rtl {
                [bounds.x1, bounds.x0]
            } else {
                [bounds.x0, bounds.x1]
            };
            let end = |range, x| Cell {
                range,
                edges: [x; 2],
                is_reversed: false,
                kind: Kind::End,
                row,
            };
            let is_paragraph_start = cells.all.last().is_none_or(|cell| cell.kind == Kind::End);
            if let Some(index) = found.iter().position(|cell| cell.kind == Kind::End) {
                let range = found.remove(index).range;
                found.push(end(range, sides[1]));
            } else if found.is_empty() && number == count && is_paragraph_start {
                found.push(end(line.range.end..line.range.end, sides[0]));
            }
            if !found.is_empty() {
                cells.rows.push(Row {
                    cells: cells.all.len()..cells.all.len() + found.len(),
                    end: line.range.end,
                    top: bounds.y0,
                    bottom: bounds.y1,
                });
                cells.all.append(&mut found);
            }
        }
        cells
    }
}

/// A line's cells as if its paragraph ran left to right. The ellipsis and boxes have none.
fn from_left(
    line: &ShapedLine<'_>,
    offsets: &Offsets,
    is_tab_box: impl Fn(usize) -> bool,
    left: f64,
    row: usize,
) -> Vec<Cell> {
    let (mut cells, mut x) = (Vec::<Cell>::new(), left);
    // The box that widens a tab follows it, which in right-to-left text is on its left.
    let mut widened_from = None;
    for run in line.runs() {
        for cluster in run.visual_clusters() {
            let (start, range) = (widened_from.take().unwrap_or(x), cluster.text_range());
            x += f64::from(cluster.advance());
            if is_tab_box(range.start) {
                match cells.last_mut() {
                    Some(tab) if tab.kind == Kind::Space && !cluster.is_rtl() => tab.edges[1] = x,
                    _ => widened_from = Some(start),
                }
                continue;
            }
            let range = offsets.to_original(range.start)..offsets.to_original(range.end);
            let kind = if cluster.is_hard_line_break() {
                Kind::End
            } else if cluster.is_space_or_nbsp() {
                Kind::Space
            } else if cluster.is_word_boundary() {
                Kind::WordStart
            } else {
                Kind::WordRest
            };
            if !range.is_empty() {
                cells.push(Cell {
                    range,
                    edges: [start, x],
                    is_reversed: cluster.is_rtl(),
                    kind,
                    row,
                });
            }
        }
    }
    cells
}
