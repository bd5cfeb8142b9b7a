//! Where each visible glyph is on its text plane, and which tile or mesh shows it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use curvetext_mesh::Texel;
use glam::{Affine2, UVec2};

use crate::gpu::table::Table;
use crate::math::bounds::index;

/// Twin: `RECORD_TEXELS` in `common.wgsl`.
pub(crate) const RECORD_TEXELS: u32 = 4;

/// Blocks are handed out in order within a page, so that one frame's new records lie together and
/// go up in one piece. A page is used again when all its blocks are free.
const PAGE_RECORDS: u32 = 64;
const PAGE_TEXELS: u32 = PAGE_RECORDS * RECORD_TEXELS;

/// Twin: two `Map`s in `common.wgsl`.
#[derive(Clone, Copy)]
pub(crate) struct Record {
    /// From ems for a mesh, or from the unit square for a quad.
    pub(crate) to_plane: Affine2,
    /// A mesh's address, or a tile's first and last texel.
    pub(crate) source: [u32; 2],
    pub(crate) to_brush: Affine2,
    /// The brush's distance from the text's header.
    pub(crate) brush: u32,
    /// How many cells a quad is cut into, each way.
    pub(crate) cells: UVec2,
}

/// Two numbers below 65,536 as one word.
pub(crate) fn pack_pair(pair: UVec2) -> u32 {
    pair.x | pair.y << 16
}

impl Record {
    fn texels(&self) -> [Texel; RECORD_TEXELS as usize] {
        let map = |map: &Affine2, [first, second]: [u32; 2]| {
            let [a, b, c, d, x, y] = map.to_cols_array().map(f32::to_bits);
            [[x, y, a, b], [c, d, first, second]]
        };
        bytemuck::cast([
            map(&self.to_plane, self.source),
            map(&self.to_brush, [self.brush, pack_pair(self.cells)]),
        ])
    }
}

pub(crate) struct Records {
    pub(crate) table: Table,
    capacity: u32,
    /// The blocks in each page. The open page counts one more.
    users: Vec<u32>,
    free_pages: BinaryHeap<Reverse<u32>>,
    /// The rest of the open page.
    open: std::ops::Range<u32>,
    /// Whole pages for records that last one frame. An unchanged frame finds them unchanged.
    passing_pages: Vec<u32>,
    passing_count: u32,
}

impl Records {
    pub(crate) fn new(capacity: u32) -> Self {
        Self {
            table: Table::new("curvetext records"),
            capacity,
            users: Vec::new(),
            free_pages: BinaryHeap::new(),
            open: 0..0,
            passing_pages: Vec::new(),
            passing_count: 0,
        }
    }

    /// The address of `count` records in a row. `None` if the table is full.
    pub(crate) fn allocate(&mut self, count: u32) -> Option<u32> {
        let texels = count * RECORD_TEXELS;
        if self.open.start + texels > self.open.end {
            let page = self.take_page()?;
            let closed = std::mem::replace(&mut self.open, page..page + PAGE_TEXELS);
            if let Some(last) = closed.end.checked_sub(1) {
                self.free(last);
            }
        }
        self.users[(self.open.start / PAGE_TEXELS) as usize] += 1;
        self.open.start += texels;
        Some(self.open.start - texels)
    }

    fn take_page(&mut self) -> Option<u32> {
        let page = self
            .free_pages
            .pop()
            .map_or(index(self.users.len()), |page| page.0);
        if (page + 1) * PAGE_TEXELS > self.capacity {
            return None;
        }
        self.users
            .resize(self.users.len().max(page as usize + 1), 0);
        self.users[page as usize] = 1;
        Some(page * PAGE_TEXELS)
    }

    pub(crate) fn free(&mut self, address: u32) {
        let page = address / PAGE_TEXELS;
        self.users[page as usize] -= 1;
        if self.users[page as usize] == 0 {
            self.free_pages.push(Reverse(page));
        }
    }

    pub(crate) fn write(&mut self, address: u32, record: &Record) {
        self.table.write(address, &record.texels());
    }

    /// Forgets the records that were added with [`push`](Self::push).
    pub(crate) fn begin_frame(&mut self) {
        for page in self
            .passing_pages
            .split_off(self.passing_count.div_ceil(PAGE_RECORDS) as usize)
        {
            self.free(page);
        }
        self.passing_count = 0;
    }

    /// Adds a record for this frame only.
    pub(crate) fn push(&mut self, record: &Record) -> Option<u32> {
        let page = (self.passing_count / PAGE_RECORDS) as usize;
        if page == self.passing_pages.len() {
            let taken = self.take_page()?;
            self.passing_pages.push(taken);
        }
        let address = self.passing_pages[page] + self.passing_count % PAGE_RECORDS * RECORD_TEXELS;
        self.passing_count += 1;
        self.write(address, record);
        Some(address)
    }
}
