//! Keeps tiles in textures, under a byte budget.

use std::sync::Arc;

use curvetext_mesh::{CacheStats, LeaseCache};
use etagere::{AllocId, AtlasAllocator, size2};
use glam::UVec2;
use wgpu::TextureFormat;

use crate::gpu::device::{Gpu, Image};
use crate::math::bounds::{Bounds, index};
use crate::picture::PictureKey;
use crate::raster::tile::{Filter, TileImage, TileSpec};

/// The side of a page: the most that WebGL 2 promises. Twin: `PAGE_SIDE` in `quad.wgsl`.
pub(crate) const PAGE_SIDE: u32 = 2048;

pub(crate) type TileKey = (PictureKey, TileSpec);

/// A tile's place. It stays there while anyone holds this.
pub(crate) struct Tile {
    pub(crate) page: u32,
    pub(crate) origin: UVec2,
    pub(crate) size: UVec2,
    /// From the centre of the first texel to that of the last, in ems.
    pub(crate) span: Bounds,
    id: AllocId,
}

struct Page {
    image: Image,
    space: AtlasAllocator,
}

pub(crate) struct TilePages {
    cache: LeaseCache<TileKey, Tile>,
    pages: Vec<Option<Page>>,
}

impl TilePages {
    pub(crate) fn new(budget_bytes: usize) -> Self {
        Self {
            cache: LeaseCache::new(budget_bytes),
            pages: Vec::new(),
        }
    }

    pub(crate) fn get(&mut self, key: &TileKey) -> Option<Arc<Tile>> {
        self.cache.get(key)
    }

    /// Evicts tiles that are not in use until `bytes` more fit the budget, or none is left.
    pub(crate) fn make_room(&mut self, bytes: usize) {
        self.cache.make_room(bytes, |tile| {
            if let Some(page) = &mut self.pages[tile.page as usize] {
                page.space.deallocate(tile.id);
            }
        });
    }

    /// Frees the textures of empty pages.
    pub(crate) fn drop_empty(&mut self) {
        self.pages
            .iter_mut()
            .for_each(|page| drop(page.take_if(|page| page.space.is_empty())));
    }

    /// Uploads a tile and leases it. There is always room: pages are added as needed.
    pub(crate) fn insert(
        &mut self,
        gpu: &Gpu,
        key: TileKey,
        tile: &TileImage,
    ) -> Option<Arc<Tile>> {
        /// Sizes are rounded up to this, so that freed space suits other tiles.
        const GRAIN: u32 = 4;
        let format = if matches!(key.1.filter, Filter::Color(_)) {
            TextureFormat::Rgba8Unorm
        } else {
            TextureFormat::R8Unorm
        };
        let [width, height] = tile
            .size
            .to_array()
            .map(|side| side.next_multiple_of(GRAIN).cast_signed());
        let allocate = |(number, page): (usize, &mut Option<Page>)| {
            let page = page
                .as_mut()
                .filter(|page| page.image.texture.format() == format)?;
            Some((number, page.space.allocate(size2(width, height))?))
        };
        // The newest page is the likeliest to have room, and keeps a text's tiles together.
        let (number, place) = self
            .pages
            .iter_mut()
            .enumerate()
            .rev()
            .find_map(allocate)
            .or_else(|| {
                let number = self
                    .pages
                    .iter()
                    .position(Option::is_none)
                    .unwrap_or(self.pages.len());
                self.pages
                    .resize_with(self.pages.len().max(number + 1), || None);
                let space =
                    AtlasAllocator::new(size2(PAGE_SIDE.cast_signed(), PAGE_SIDE.cast_signed()));
                self.pages[number] = Some(Page {
                    image: gpu.image("curvetext tiles", UVec2::splat(PAGE_SIDE), format),
                    space,
                });
                allocate((number, &mut self.pages[number]))
            })?;
        let origin = UVec2::new(
            place.rectangle.min.x.cast_unsigned(),
            place.rectangle.min.y.cast_unsigned(),
        );
        gpu.write(
            &self.pages[number].as_ref()?.image.texture,
            origin,
            tile.size,
            &tile.bytes,
        );
        let placed = Tile {
            page: index(number),
            origin,
            size: tile.size,
            span: tile.span,
            id: place.id,
        };
        Some(self.cache.insert(key, placed, tile.bytes.len()))
    }

    pub(crate) fn image(&self, page: u32) -> Option<&Image> {
        self.pages
            .get(page as usize)?
            .as_ref()
            .map(|page| &page.image)
    }

    pub(crate) fn stats(&self) -> CacheStats {
        self.cache.stats()
    }

    /// The size of all pages' textures.
    pub(crate) fn texture_bytes(&self) -> usize {
        self.pages
            .iter()
            .flatten()
            .map(|page| page.image.bytes())
            .sum()
    }
}
