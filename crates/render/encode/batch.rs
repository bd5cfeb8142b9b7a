//! Sorts a pass's instances into few draw calls, without changing how they blend.

use bytemuck::{Pod, Zeroable};
use glam::Vec2;

use crate::gpu::pipelines::Variant;
use crate::math::bounds::Bounds;

/// One instance: a few quads, or a few triangles of one mesh. Twin: `Instance` in `common.wgsl`.
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Instance {
    pub(crate) record: u32,
    /// The first triangle, or the first cell of a curved quad.
    pub(crate) first: u32,
    pub(crate) count: u32,
    pub(crate) header: u32,
    pub(crate) color: [f32; 4],
}

impl Instance {
    pub(crate) const LAYOUT: wgpu::VertexBufferLayout<'static> = wgpu::VertexBufferLayout {
        array_stride: size_of::<Self>() as u64,
        step_mode: wgpu::VertexStepMode::Instance,
        attributes: &wgpu::vertex_attr_array![0 => Uint32x4, 1 => Float32x4],
    };
}

/// A texture, by its index in the list that keeps it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ImageRef {
    None,
    Tiles(u32),
    Scratch(u32),
    Caller(u32),
}

/// What must be the same throughout a draw call.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct State {
    pub(crate) variant: Variant,
    pub(crate) page: ImageRef,
    pub(crate) brush_image: ImageRef,
}

const GRID: usize = 64;

pub(crate) struct Batch {
    pub(crate) state: State,
    pub(crate) instances: Vec<Instance>,
    /// A bit for each cell of a coarse grid over the target that the batch touches.
    cells: [u64; GRID],
}

/// A chunk joins the last batch of its state, unless a later batch has drawn where it will.
pub(crate) struct Batcher {
    pub(crate) batches: Vec<Batch>,
    memory: Vec<Instance>,
    cells_per_px: Vec2,
    /// The batches and boxes of the chunks since the last barrier.
    unordered: Vec<(usize, Bounds)>,
}

impl Batcher {
    /// `memory` is an empty list for the first batch to use.
    pub(crate) fn new(target_size: Vec2, memory: Vec<Instance>) -> Self {
        Self {
            memory,
            batches: Vec::new(),
            cells_per_px: GRID as f32 / target_size,
            unordered: Vec::new(),
        }
    }

    /// Makes later chunks blend over earlier ones. Between two barriers the order is free, which
    /// suits chunks of one colour.
    #[inline]
    pub(crate) fn barrier(&mut self) {
        while let Some((batch, bounds)) = self.unordered.pop() {
            let (rows, columns) = self.cells(bounds);
            self.batches[batch].cells[rows]
                .iter_mut()
                .for_each(|row| *row |= columns);
        }
    }

    fn cells(&self, bounds: Bounds) -> (std::ops::RangeInclusive<usize>, u64) {
        let [min, max] = [bounds.min, bounds.max].map(|p| {
            (p * self.cells_per_px)
                .as_usizevec2()
                .min([GRID - 1; 2].into())
        });
        (
            min.y..=max.y.max(min.y),
            (u64::MAX << min.x) & (u64::MAX >> (GRID - 1 - max.x)),
        )
    }

    /// The list to which to add chunks that lie within `bounds` of the target.
    #[inline]
    pub(crate) fn instances(&mut self, state: State, bounds: Bounds) -> &mut Vec<Instance> {
        let batch = match self.batches.last() {
            Some(last) if last.state == state => self.batches.len() - 1,
            _ => self.find(state, bounds),
        };
        // Nothing can move in front of the first batch, so its cells do not matter.
        if batch > 0 && self.unordered.last() != Some(&(batch, bounds)) {
            self.unordered.push((batch, bounds));
        }
        &mut self.batches[batch].instances
    }

    fn find(&mut self, state: State, bounds: Bounds) -> usize {
        /// Bounds the time that one chunk takes.
        const LOOK_BACK: usize = 64;
        let (rows, columns) = self.cells(bounds);
        for (index, batch) in self.batches.iter().enumerate().rev().take(LOOK_BACK) {
            if batch.state == state {
                return index;
            }
            if batch.cells[rows.clone()]
                .iter()
                .any(|row| row & columns != 0)
            {
                break;
            }
        }
        self.batches.push(Batch {
            state,
            instances: std::mem::take(&mut self.memory),
            cells: [0; GRID],
        });
        self.batches.len() - 1
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn chunk_matches_its_vertex_layout() {
        let offsets: Vec<_> = Instance::LAYOUT
            .attributes
            .iter()
            .map(|attribute| attribute.offset)
            .collect();
        assert_eq!(offsets, [0, std::mem::offset_of!(Instance, color) as u64]);
        assert_eq!(Instance::LAYOUT.array_stride, 32);
    }
}
