//! An array of texels in a texture, of which only what changes is uploaded.

use std::ops::Range;

use curvetext_mesh::Texel;
use glam::UVec2;

use crate::abi::{ADDRESS_BITS, TABLE_WIDTH as WIDTH};
use crate::gpu::device::{Gpu, texture};
use crate::math::convert::index;

pub(crate) struct Table {
    label: &'static str,
    /// A copy of the texture, in whole rows.
    texels: Vec<Texel>,
    /// The texels of each row that differ from the texture's.
    changed: Vec<Range<usize>>,
    texture: Option<(wgpu::Texture, wgpu::TextureView)>,
}

impl Table {
    pub(crate) fn new(label: &'static str) -> Self {
        Self {
            label,
            texels: Vec::new(),
            changed: Vec::new(),
            texture: None,
        }
    }

    /// How many texels a table can hold on this device.
    pub(crate) fn capacity(gpu: &Gpu) -> u32 {
        (gpu.max_side.saturating_mul(index(WIDTH))).min(1 << ADDRESS_BITS)
    }

    #[inline(always)]
    pub(crate) fn write(&mut self, address: u32, texels: &[Texel]) {
        let range = address as usize..address as usize + texels.len();
        if range.end > self.texels.len() {
            self.changed.resize(range.end.div_ceil(WIDTH), 0..0);
            self.texels.resize(self.changed.len() * WIDTH, [0; 4]);
        }
        // Most writes are a few texels, for which this is quicker than calls to compare and to copy.
        let mut differs = false;
        for (old, &new) in self.texels[range.clone()].iter_mut().zip(texels) {
            differs |= std::mem::replace(old, new) != new;
        }
        if !differs {
            return;
        }
        for row in range.start / WIDTH..range.end.div_ceil(WIDTH) {
            let (start, end) = (
                range.start.max(row * WIDTH),
                range.end.min((row + 1) * WIDTH),
            );
            let before = &self.changed[row];
            self.changed[row] = if before.is_empty() {
                start..end
            } else {
                before.start.min(start)..before.end.max(end)
            };
        }
    }

    /// Leaves its texture as it is, for passes that were recorded with it, and goes on in a new one.
    pub(crate) fn detach(&mut self) {
        self.texture = None;
        self.changed = (0..self.changed.len())
            .map(|row| row * WIDTH..(row + 1) * WIDTH)
            .collect();
    }

    /// Uploads the changes, adding their size to `uploaded_bytes`, and returns the texture.
    ///
    /// A table that has outgrown its texture gets a new one. Passes that were recorded with the old
    /// one still find their data in it.
    pub(crate) fn flush(&mut self, gpu: &Gpu, uploaded_bytes: &mut usize) -> wgpu::TextureView {
        let rows = index(self.changed.len());
        if self
            .texture
            .as_ref()
            .is_some_and(|(texture, _)| texture.height() < rows)
        {
            self.detach();
        }
        let (texture, view) = self.texture.get_or_insert_with(|| {
            let size = UVec2::new(index(WIDTH), rows.next_power_of_two().min(gpu.max_side));
            let usage = wgpu::TextureUsages::TEXTURE_BINDING | wgpu::TextureUsages::COPY_DST;
            let texture = texture(
                &gpu.device,
                self.label,
                size.extend(1),
                wgpu::TextureFormat::Rgba32Uint,
                usage,
            );
            let view = texture.create_view(&Default::default());
            (texture, view)
        });
        // Each upload has a fixed cost, so neighbouring rows go as one.
        for rows in self
            .changed
            .chunk_by(|a, b| !a.is_empty() && !b.is_empty())
            .filter(|rows| !rows[0].is_empty())
        {
            let first = rows[0].start / WIDTH;
            let range = if rows.len() == 1 {
                rows[0].clone()
            } else {
                first * WIDTH..(first + rows.len()) * WIDTH
            };
            let (origin, size) = (
                [range.start % WIDTH, first],
                [range.len() / rows.len(), rows.len()],
            );
            let bytes = bytemuck::cast_slice(&self.texels[range]);
            gpu.write(
                texture,
                UVec2::from(origin.map(index)).extend(0),
                size.map(index).into(),
                bytes,
            );
            *uploaded_bytes += bytes.len();
        }
        self.changed.fill(0..0);
        view.clone()
    }
}
