//! Textures for what must be drawn on its own before it joins the picture.

use etagere::{AtlasAllocator, size2};
use glam::UVec2;
use wgpu::TextureFormat;

use crate::gpu::device::{Gpu, Image, texture};
use crate::math::bounds::index;

/// The most that one renderer's layers may take in a frame, in bytes.
pub const MAX_LAYER_BYTES: usize = 1 << 30;

/// A layer of this format holds the coverage of moving paths, and has a stencil buffer.
pub(crate) const MASK_FORMAT: TextureFormat = TextureFormat::R8Unorm;
pub(crate) const STENCIL_FORMAT: TextureFormat = TextureFormat::Stencil8;

struct Page {
    image: Image,
    stencil: Option<wgpu::TextureView>,
    space: AtlasAllocator,
    /// How deeply this frame's layers in it are nested. A pass cannot read its own target, so a
    /// page holds one level.
    level: Option<u32>,
    idle_frames: u32,
}

#[derive(Default)]
pub(crate) struct Scratch {
    pages: Vec<Page>,
}

impl Scratch {
    /// Empties all pages, and frees those that have long been unused.
    pub(crate) fn begin_frame(&mut self) {
        const KEEP_FRAMES: u32 = 60;
        self.pages.retain_mut(|page| {
            page.space.clear();
            page.idle_frames = if page.level.take().is_some() {
                0
            } else {
                page.idle_frames + 1
            };
            page.idle_frames < KEEP_FRAMES
        });
    }

    /// A page and a corner in it. `None` if the frame has used up its memory.
    pub(crate) fn allocate(
        &mut self,
        gpu: &Gpu,
        size: UVec2,
        format: TextureFormat,
        level: u32,
    ) -> Option<(u32, UVec2)> {
        /// Pages grow in these steps, so that a layer that grows a little still fits.
        const GRAIN: u32 = 256;
        /// Small layers share pages of up to this side.
        const SHARED_SIDE: u32 = 2048;
        let take = |(number, page): (usize, &mut Page)| {
            let place = page
                .space
                .allocate(size2(size.x.cast_signed(), size.y.cast_signed()))?
                .rectangle
                .min;
            page.level = Some(level);
            Some((
                index(number),
                UVec2::new(place.x.cast_unsigned(), place.y.cast_unsigned()),
            ))
        };
        for wanted in [Some(level), None] {
            let suits = |(_, page): &(usize, &mut Page)| {
                page.level == wanted && page.image.texture.format() == format
            };
            if let Some(found) = self
                .pages
                .iter_mut()
                .enumerate()
                .filter(suits)
                .find_map(take)
            {
                return Some(found);
            }
        }
        let in_use = self.pages.iter().filter(|page| page.level.is_some());
        if in_use.clone().map(|page| page.image.bytes()).sum::<usize>() > MAX_LAYER_BYTES {
            return None;
        }
        let shared = (GRAIN
            << in_use
                .filter(|page| page.level == Some(level))
                .count()
                .min(3))
        .min(SHARED_SIDE);
        let side = size.map(|side| side.next_multiple_of(GRAIN).max(shared).min(gpu.max_side));
        let space = AtlasAllocator::new(size2(side.x.cast_signed(), side.y.cast_signed()));
        let stencil = || {
            texture(
                &gpu.device,
                "curvetext stencil",
                side,
                STENCIL_FORMAT,
                wgpu::TextureUsages::RENDER_ATTACHMENT,
            )
        };
        let page = Page {
            stencil: (format == MASK_FORMAT).then(|| stencil().create_view(&Default::default())),
            image: gpu.image("curvetext layers", side, format),
            space,
            level: None,
            idle_frames: 0,
        };
        // An idle page that was too small makes way.
        let number = self
            .pages
            .iter()
            .position(|page| page.level.is_none() && page.idle_frames > 0);
        match number {
            Some(number) => self.pages[number] = page,
            None => self.pages.push(page),
        }
        let number = number.unwrap_or(self.pages.len() - 1);
        take((number, &mut self.pages[number]))
    }

    pub(crate) fn stencil(&self, page: u32) -> Option<&wgpu::TextureView> {
        self.pages.get(page as usize)?.stencil.as_ref()
    }

    pub(crate) fn image(&self, page: u32) -> Option<&Image> {
        self.pages.get(page as usize).map(|page| &page.image)
    }
}
