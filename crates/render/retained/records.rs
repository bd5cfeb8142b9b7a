//! Finds room for records in their table.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::abi::record::{RECORD_TEXELS, Record};
use crate::gpu::table::Table;
use crate::math::convert::index;

/// Blocks are handed out in order within a slab, so that one frame's new records lie together and
/// go up in one piece. A slab is used again when all its blocks are free.
const SLAB_RECORDS: u32 = 64;
const SLAB_TEXELS: u32 = SLAB_RECORDS * RECORD_TEXELS;

pub(crate) struct Records {
    pub(crate) table: Table,
    capacity: u32,
    /// How many blocks each slab has. The open slab counts one more, so that it is not freed.
    users: Vec<u32>,
    free_slabs: BinaryHeap<Reverse<u32>>,
    /// The rest of the open slab.
    open: std::ops::Range<u32>,
    /// Whole slabs for records that last one frame. An unchanged frame finds them unchanged.
    transient_slabs: Vec<u32>,
    transient_count: u32,
}

impl Records {
    pub(crate) fn new(capacity: u32) -> Self {
        Self {
            table: Table::new("curvetext records"),
            capacity,
            users: Vec::new(),
            free_slabs: BinaryHeap::new(),
            open: 0..0,
            transient_slabs: Vec::new(),
            transient_count: 0,
        }
    }

    /// The address of `count` records in a row. `None` if the table is full.
    pub(crate) fn allocate(&mut self, count: u32) -> Option<u32> {
        let texels = count * RECORD_TEXELS;
        if self.open.start + texels > self.open.end {
            let slab = self.take_slab()?;
            let closed = std::mem::replace(&mut self.open, slab..slab + SLAB_TEXELS);
            if let Some(last) = closed.end.checked_sub(1) {
                self.free(last);
            }
        }
        self.users[(self.open.start / SLAB_TEXELS) as usize] += 1;
        self.open.start += texels;
        Some(self.open.start - texels)
    }

    fn take_slab(&mut self) -> Option<u32> {
        let next = Reverse(index(self.users.len()));
        let Reverse(slab) = self.free_slabs.pop().unwrap_or(next);
        if (slab + 1) * SLAB_TEXELS > self.capacity {
            return None;
        }
        self.users
            .resize(self.users.len().max(slab as usize + 1), 0);
        self.users[slab as usize] = 1;
        Some(slab * SLAB_TEXELS)
    }

    pub(crate) fn free(&mut self, address: u32) {
        let slab = address / SLAB_TEXELS;
        self.users[slab as usize] -= 1;
        if self.users[slab as usize] == 0 {
            self.free_slabs.push(Reverse(slab));
        }
    }

    pub(crate) fn write(&mut self, address: u32, record: &Record) {
        self.table.write(address, &record.texels());
    }

    /// Forgets the records that were added with [`push`](Self::push).
    pub(crate) fn begin_frame(&mut self) {
        let used = self.transient_count.div_ceil(SLAB_RECORDS) as usize;
        for slab in self.transient_slabs.split_off(used) {
            self.free(slab);
        }
        self.transient_count = 0;
    }

    /// Adds a record for this frame only.
    pub(crate) fn push(&mut self, record: &Record) -> Option<u32> {
        let slab = (self.transient_count / SLAB_RECORDS) as usize;
        if slab == self.transient_slabs.len() {
            let taken = self.take_slab()?;
            self.transient_slabs.push(taken);
        }
        let address =
            self.transient_slabs[slab] + self.transient_count % SLAB_RECORDS * RECORD_TEXELS;
        self.transient_count += 1;
        self.write(address, record);
        Some(address)
    }
}
