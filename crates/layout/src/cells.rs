//! The grapheme clusters of a layout in the order that they are seen, for carets to move through.

use std::ops::Range;

use kurbo::Rect;

use crate::convert::{index, narrow};
use crate::lines::compose::Composed;
use crate::shaped::Shaped;
use crate::shaped::unit::{self, Flags, wide};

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
    bytes: Range<u32>,
    /// How far from the left of its line is the edge that the cells' direction meets first, and
    /// the other.
    edges: [f32; 2],
    /// Whether it runs against that direction.
    pub(crate) is_reversed: bool,
    pub(crate) kind: Kind,
    row: u32,
}

impl Cell {
    /// Its bytes in the caller's string.
    pub(crate) fn range(&self) -> Range<usize> {
        wide(&self.bytes)
    }

    pub(crate) fn row(&self) -> usize {
        self.row as usize
    }
}

/// A line with at least one cell.
pub(crate) struct Row {
    cells: Range<u32>,
    /// The index after its last byte.
    pub(crate) end: usize,
    pub(crate) is_rtl: bool,
    /// Its index among all lines.
    pub(crate) line: u32,
    pub(crate) left: f64,
    pub(crate) top: f64,
    pub(crate) bottom: f64,
}

impl Row {
    pub(crate) fn cells(&self) -> Range<usize> {
        wide(&self.cells)
    }
}

/// The cells, row by row, in the flow frame. There is at least one.
///
/// All rows are in the direction of the first, so that an arrow key which is held never turns back.
#[derive(Default)]
pub(crate) struct Cells {
    pub(crate) all: Vec<Cell>,
    pub(crate) rows: Vec<Row>,
    pub(crate) is_rtl: bool,
}

impl Cells {
    /// The x of each of a cell's edges.
    pub(crate) fn edges(&self, cell: &Cell) -> [f64; 2] {
        cell.edges
            .map(|x| self.rows[cell.row()].left + f64::from(x))
    }

    /// Adds the cells of the numbered line, which holds `bytes`. The ellipsis and boxes have none.
    pub(crate) fn add_line(
        &mut self,
        (number, bytes): (usize, Range<usize>),
        line: &Composed,
        (shaped, scale): (&Shaped, f64),
        is_last: bool,
    ) {
        let (first, row, mut x) = (self.all.len(), index(self.rows.len()), 0.0);
        if self.rows.is_empty() {
            self.is_rtl = line.is_rtl;
        }
        for unit in &line.units {
            let left = x;
            x += unit.width_px() * scale;
            let kind = match unit.kind {
                _ if unit.has(Flags::EXTRA) => continue,
                unit::Kind::Box => continue,
                unit::Kind::LineEnd => Kind::End,
                unit::Kind::Space | unit::Kind::NoBreakSpace | unit::Kind::Tab => Kind::Space,
                _ if unit.has(Flags::WORD_START) => Kind::WordStart,
                _ => Kind::WordRest,
            };
            self.all.push(Cell {
                bytes: shaped.origin(unit),
                edges: if self.is_rtl { [x, left] } else { [left, x] }.map(narrow),
                is_reversed: unit.is_rtl() != self.is_rtl,
                kind,
                row,
            });
        }
        if self.is_rtl {
            self.all[first..].reverse();
        }
        if is_last
            && self.all.len() == first
            && self.rows.last().is_none_or(|row| {
                self.all[row.cells()]
                    .iter()
                    .any(|cell| cell.kind == Kind::End)
            })
        {
            self.all.push(Cell {
                bytes: index(bytes.end)..index(bytes.end),
                edges: [if line.is_rtl { narrow(x) } else { 0.0 }; 2],
                is_reversed: line.is_rtl != self.is_rtl,
                kind: Kind::End,
                row,
            });
        }
        if self.all.len() > first {
            self.rows.push(Row {
                cells: index(first)..index(self.all.len()),
                end: bytes.end,
                is_rtl: line.is_rtl,
                line: index(number),
                left: 0.0,
                top: 0.0,
                bottom: 0.0,
            });
        }
    }

    /// Tells the rows where their lines have ended up.
    pub(crate) fn place(&mut self, bounds_of_line: impl Fn(usize) -> Rect) {
        for row in &mut self.rows {
            let bounds = bounds_of_line(row.line as usize);
            (row.left, row.top, row.bottom) = (bounds.x0, bounds.y0, bounds.y1);
        }
    }
}

/// Steps through the cells in the order of the string.
impl Cells {
    pub(crate) fn end(&self) -> usize {
        self.rows.last().map_or(0, |row| row.end)
    }

    /// The cells of some rows, each row in the order of the string.
    fn in_order<'a>(&'a self, rows: &'a [Row]) -> impl DoubleEndedIterator<Item = &'a Cell> {
        rows.iter().flat_map(|row| {
            let mut cells: Vec<_> = self.all[row.cells()].iter().collect();
            cells.sort_by_key(|cell| cell.bytes.start);
            cells
        })
    }

    /// The cells that start before an index, the nearest first.
    fn going_back(&self, index: usize) -> impl Iterator<Item = &Cell> {
        let count = self.rows.partition_point(|row| row.end < index) + 1;
        let cells = self
            .in_order(&self.rows[..count.min(self.rows.len())])
            .rev();
        cells.skip_while(move |cell| cell.range().start >= index)
    }

    /// The cells that end after an index, the nearest first.
    fn going_on(&self, index: usize) -> impl Iterator<Item = &Cell> {
        let cells = self.in_order(&self.rows[self.rows.partition_point(|row| row.end <= index)..]);
        cells.skip_while(move |cell| cell.range().end <= index)
    }

    pub(crate) fn before(&self, index: usize) -> Option<&Cell> {
        self.going_back(index).next()
    }

    pub(crate) fn after(&self, index: usize) -> Option<&Cell> {
        self.going_on(index).next()
    }

    /// The start of the last word that starts before an index.
    pub(crate) fn previous_word(&self, index: usize) -> usize {
        let first = self
            .going_back(index)
            .find(|cell| cell.kind == Kind::WordStart);
        first.map_or(0, |cell| cell.range().start)
    }

    /// The end of the first word that ends after an index.
    pub(crate) fn next_word(&self, index: usize) -> usize {
        let mut cells = self
            .going_on(index)
            .skip_while(|cell| matches!(cell.kind, Kind::Space | Kind::End));
        let first = cells.next();
        let last = cells
            .take_while(|cell| cell.kind == Kind::WordRest)
            .last()
            .or(first);
        last.map_or(self.end(), |cell| cell.range().end)
    }
}
