//! The grapheme clusters of a layout in the order that they are seen, for carets to move through.

use std::ops::Range;

use icu_properties::props::{GeneralCategory, TerminalPunctuation};
use icu_properties::{CodePointMapData, CodePointSetData};
use kurbo::Rect;

use crate::Line;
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

/// What a cell means to one who reads aloud.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Beat {
    Plain,
    /// It ends a clause or a sentence.
    Stop,
    /// A closing bracket or quotation mark.
    Closer,
}

impl Beat {
    /// That of a sign which stands alone.
    fn of(character: char) -> Self {
        match character {
            '.' | ',' | '!' | '?' | ':' | ';' | '…' | '—' => Self::Stop,
            '"' | '\'' | ')' | ']' | '}' => Self::Closer,
            _ if character.is_ascii() => Self::Plain,
            _ => match CodePointMapData::<GeneralCategory>::new().get(character) {
                GeneralCategory::ClosePunctuation | GeneralCategory::FinalPunctuation => {
                    Self::Closer
                }
                GeneralCategory::OtherPunctuation
                    if CodePointSetData::new::<TerminalPunctuation>().contains(character) =>
                {
                    Self::Stop
                }
                _ => Self::Plain,
            },
        }
    }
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
    pub(crate) beat: Beat,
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

    /// Adds the cells of the last of some lines. The ellipsis and boxes have none.
    pub(crate) fn add_line(
        &mut self,
        lines: &[Line],
        line: &Composed,
        shaped: &Shaped,
        scale: f64,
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
                beat: if kind == Kind::WordStart {
                    Beat::of(shaped.character(unit))
                } else {
                    Beat::Plain
                },
                row,
            });
        }
        if self.is_rtl {
            self.all[first..].reverse();
        }
        self.add_row(first, lines, line.is_rtl);
    }

    /// Makes the cells from `first` on the row of the last of some lines, if there are any.
    fn add_row(&mut self, first: usize, lines: &[Line], is_rtl: bool) {
        if self.all.len() > first {
            self.rows.push(Row {
                cells: index(first)..index(self.all.len()),
                end: lines[lines.len() - 1].range.end,
                is_rtl,
                line: index(lines.len() - 1),
                left: 0.0,
                top: 0.0,
                bottom: 0.0,
            });
        }
    }

    /// Gives an empty last line a cell, if a caret has no other way to the text's end.
    pub(crate) fn close(&mut self, lines: &[Line], is_rtl: bool) {
        let is_needed = self.rows.last().is_none_or(|row| {
            row.line as usize + 1 < lines.len()
                && self.all[row.cells()]
                    .iter()
                    .any(|cell| cell.kind == Kind::End)
        });
        if let Some(last) = lines.last().filter(|_| is_needed) {
            self.all.push(Cell {
                bytes: index(last.range.end)..index(last.range.end),
                edges: [if is_rtl {
                    narrow(last.bounds.width())
                } else {
                    0.0
                }; 2],
                is_reversed: is_rtl != self.is_rtl,
                kind: Kind::End,
                beat: Beat::Plain,
                row: index(self.rows.len()),
            });
            self.add_row(self.all.len() - 1, lines, is_rtl);
        }
    }

    /// Adds the cells of a text that follows this one's bytes and lines.
    pub(crate) fn append(&mut self, other: &Self, bytes: usize, lines: usize) {
        if self.rows.is_empty() {
            self.is_rtl = other.is_rtl;
        }
        let (first_cell, first_row) = (index(self.all.len()), index(self.rows.len()));
        let moved = |range: &Range<u32>, by: u32| range.start + by..range.end + by;
        let by = index(bytes);
        self.all.extend(other.all.iter().map(|cell| Cell {
            bytes: moved(&cell.bytes, by),
            row: cell.row + first_row,
            ..*cell
        }));
        for row in &other.rows {
            let row = Row {
                cells: moved(&row.cells, first_cell),
                end: row.end + bytes,
                line: row.line + index(lines),
                ..*row
            };
            if other.is_rtl != self.is_rtl {
                let cells = &mut self.all[row.cells()];
                cells.reverse();
                for cell in cells {
                    cell.edges.reverse();
                    cell.is_reversed = !cell.is_reversed;
                }
            }
            self.rows.push(row);
        }
    }

    /// Tells the rows where their lines have ended up.
    pub(crate) fn place(&mut self, bounds_of_line: impl Fn(usize) -> Rect) {
        for row in &mut self.rows {
            let bounds = bounds_of_line(row.line as usize);
            row.left = bounds.x0;
            row.top = bounds.y0;
            row.bottom = bounds.y1;
        }
    }
}

/// Steps through the cells in the order of the string.
impl Cells {
    pub(crate) fn end(&self) -> usize {
        self.rows.last().map_or(0, |row| row.end)
    }

    /// The cells of some rows, each row in the order of the string.
    pub(crate) fn in_order<'a>(
        &'a self,
        rows: &'a [Row],
    ) -> impl DoubleEndedIterator<Item = &'a Cell> {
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
