//! Keeps tiles in the pages of two texture arrays, under a byte budget.

use std::sync::Arc;

use curvetext_mesh::{CacheStats, LeaseCache};
use etagere::{AllocId, AtlasAllocator, size2};
use glam::UVec2;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use wgpu::TextureFormat;

use crate::abi::PAGE_SIDE;
use crate::abi::record::MAX_PAGES;
use crate::gpu::device::{Gpu, texel_bytes};
use crate::gpu::page_array::PageArray;
use crate::gpu::recorder::{Loss, Recorder};
use crate::gpu::staging::{Patch, Upload, upload};
use crate::math::bounds::Bounds;
use crate::math::convert::index;
use crate::picture::PictureKey;
use crate::raster::spec::{TileImage, TileSpec};

/// Those of coverage tiles, and of colour tiles.
const FORMATS: [TextureFormat; 2] = [TextureFormat::R8Unorm, TextureFormat::Rgba8Unorm];

/// A tile's place. It stays there while anyone holds this.
pub(crate) struct Tile {
    pub(crate) spec: TileSpec,
    pub(crate) page: u32,
    pub(crate) origin: UVec2,
    pub(crate) size: UVec2,
    /// From the centre of the first texel to that of the last, in ems.
    pub(crate) span: Bounds,
    picture: PictureKey,
    id: AllocId,
}

/// The pages of one format, with the free space in each.
struct Pages {
    array: PageArray,
    spaces: Vec<AtlasAllocator>,
    side: u32,
    /// The pages from this one on hold only tiles of the current batch.
    first_new: usize,
}

impl Pages {
    fn new(format: TextureFormat) -> Self {
        Self {
            array: PageArray::new(format),
            spaces: Vec::new(),
            side: PAGE_SIDE,
            first_new: 0,
        }
    }

    fn page_bytes(&self) -> usize {
        (self.side as usize).pow(2) * texel_bytes(self.array.format)
    }

    /// Finds room in the first of some pages that has any.
    fn allocate(
        &mut self,
        size: UVec2,
        pages: std::ops::Range<usize>,
    ) -> Option<(usize, etagere::Allocation)> {
        let size = size2(size.x.cast_signed(), size.y.cast_signed());
        let end = pages.end.min(self.spaces.len());
        (pages.start..end).find_map(|page| Some((page, self.spaces[page].allocate(size)?)))
    }

    /// Adds an empty page with room for `size`, and finds that room.
    fn allocate_in_new_page(&mut self, size: UVec2) -> Option<(usize, etagere::Allocation)> {
        let page = self.spaces.len();
        if index(page) >= MAX_PAGES {
            return None;
        }
        let side = self.side.cast_signed();
        self.spaces.push(AtlasAllocator::new(size2(side, side)));
        self.allocate(size, page..page + 1)
    }
}

pub(crate) struct TilePages {
    cache: LeaseCache<(PictureKey, TileSpec), Tile>,
    /// The tiles that each picture has.
    specs: FxHashMap<PictureKey, SmallVec<[TileSpec; 2]>>,
    /// For coverage, and for colour.
    pages: [Pages; 2],
    /// Set once every tile has proved to be leased, until the next batch of them.
    is_all_leased: bool,
    /// Happens if commands that fill the pages are dropped.
    pub(crate) loss: Loss,
}

impl TilePages {
    pub(crate) fn new(budget_bytes: usize) -> Self {
        Self {
            cache: LeaseCache::new(budget_bytes),
            specs: FxHashMap::default(),
            pages: FORMATS.map(Pages::new),
            is_all_leased: false,
            loss: Loss::default(),
        }
    }

    /// Forgets every tile, leased or not.
    pub(crate) fn clear(&mut self) {
        self.cache.clear();
        self.specs.clear();
        self.pages = FORMATS.map(Pages::new);
        self.loss = Loss::default();
    }

    pub(crate) fn get(&mut self, picture: &PictureKey, spec: TileSpec) -> Option<Arc<Tile>> {
        self.cache.get(&(picture.clone(), spec))
    }

    /// The tiles that a picture has.
    pub(crate) fn specs(&self, picture: &PictureKey) -> &[TileSpec] {
        self.specs.get(picture).map_or(&[], |specs| specs)
    }

    /// Evicts the least recently used tile that is not leased. Returns its kind of page, and which.
    fn evict(&mut self) -> Option<(usize, usize)> {
        if self.is_all_leased {
            return None;
        }
        let tile = self.cache.evict();
        self.is_all_leased = tile.is_none();
        let tile = tile?;
        let (kind, page) = (usize::from(tile.spec.is_color()), tile.page as usize);
        self.pages[kind].spaces[page].deallocate(tile.id);
        let specs = self.specs.get_mut(&tile.picture)?;
        specs.retain(|spec| *spec != tile.spec);
        if specs.is_empty() {
            self.specs.remove(&tile.picture);
        }
        Some((kind, page))
    }

    /// Starts a batch of tiles, by evicting others until `bytes` more fit the budget or none is left.
    pub(crate) fn make_room(&mut self, bytes: usize) {
        self.is_all_leased = false;
        for pages in &mut self.pages {
            pages.first_new = pages.spaces.len();
        }
        while self.stats().bytes.saturating_add(bytes) > self.stats().budget_bytes
            && self.evict().is_some()
        {}
    }

    /// How many pages of a kind the budget allows. The two kinds share it, but each may have a
    /// quarter whatever the other has taken.
    fn allowed_pages(&self, kind: usize) -> usize {
        let budget = self.stats().budget_bytes;
        let taken = self.pages[1 - kind].array.bytes();
        let share = budget.saturating_sub(taken).max(budget / 4);
        (share / self.pages[kind].page_bytes()).clamp(1, MAX_PAGES as usize)
    }

    /// Finds room within the budget, by evicting if need be. Only leased tiles can make it go beyond.
    fn allocate(&mut self, kind: usize, size: UVec2) -> Option<(usize, etagere::Allocation)> {
        let allowed = self.allowed_pages(kind);
        let pages = &mut self.pages[kind];
        if let Some(found) = pages.allocate(size, 0..allowed) {
            return Some(found);
        }
        if pages.spaces.len() < allowed {
            return pages.allocate_in_new_page(size);
        }
        while let Some((freed_kind, page)) = self.evict() {
            if freed_kind == kind
                && page < allowed
                && let Some(found) = self.pages[kind].allocate(size, page..page + 1)
            {
                return Some(found);
            }
        }
        let pages = &mut self.pages[kind];
        let beyond = pages.allocate(size, allowed..usize::MAX);
        beyond.or_else(|| pages.allocate_in_new_page(size))
    }

    /// Places a tile and leases it. `None` if leased tiles fill all the pages that there can be.
    pub(crate) fn insert(
        &mut self,
        picture: &PictureKey,
        spec: TileSpec,
        image: &TileImage,
    ) -> Option<Arc<Tile>> {
        /// Sizes are rounded up to this, so that freed space suits other tiles.
        const GRAIN: u32 = 4;
        let kind = usize::from(spec.is_color());
        let size = image.size.map(|side| side.next_multiple_of(GRAIN));
        if size.max_element() > self.pages[kind].side {
            // Only a bitmap's tile can be larger than a page.
            if !spec.is_color() || size.max_element() > 2 * PAGE_SIDE {
                return None;
            }
            self.pages[kind].side = 2 * PAGE_SIDE;
        }
        let (page, place) = self.allocate(kind, size)?;
        let corner = place.rectangle.min.to_array();
        let tile = Tile {
            spec,
            page: index(page),
            origin: UVec2::from(corner.map(i32::cast_unsigned)),
            size: image.size,
            span: image.span,
            picture: picture.clone(),
            id: place.id,
        };
        self.specs.entry(picture.clone()).or_default().push(spec);
        let key = (picture.clone(), spec);
        Some(self.cache.insert(key, tile, image.bytes.len()))
    }

    /// Ends a batch of tiles, by fitting the textures to the pages in use.
    pub(crate) fn fit_textures(&mut self, gpu: &Gpu, recorder: &mut Recorder<'_>) {
        for kind in 0..self.pages.len() {
            let allowed = index(self.allowed_pages(kind));
            let pages = &mut self.pages[kind];
            while pages.spaces.pop_if(|space| space.is_empty()).is_some() {}
            let (count, (side, slices)) = (index(pages.spaces.len()), pages.array.shape());
            if count == 0 {
                pages.side = PAGE_SIDE;
            }
            let is_too_large = count <= slices / 3 || slices > allowed.max(count);
            if slices > 0 && is_too_large || count > slices || count > 0 && side != pages.side {
                recorder.watch(gpu, &self.loss);
                // Growing copies every page, so it leaves room for more.
                let room = (count + count / 2).min(allowed).max(count);
                let kept = count.min(slices);
                pages.array.resize(gpu, recorder, pages.side, room, kept);
            }
        }
    }

    /// Uploads the tiles of a batch that has ended, each with its texels. Returns the bytes sent.
    pub(crate) fn upload(
        &self,
        gpu: &Gpu,
        recorder: &mut Recorder<'_>,
        mut tiles: Vec<(&Tile, &[u8])>,
    ) -> usize {
        /// One more copy takes about as long as copying this many more bytes would.
        const UPLOAD_BYTES: usize = 16 << 10;
        let page_of = |tile: &Tile| (usize::from(tile.spec.is_color()), tile.page);
        tiles.sort_by_key(|tile| page_of(tile.0));
        let mut uploads = Vec::new();
        for tiles in tiles.chunk_by(|a, b| page_of(a.0) == page_of(b.0)) {
            let (kind, page) = page_of(tiles[0].0);
            let pages = &self.pages[kind];
            let Some(texture) = pages.array.texture() else {
                continue;
            };
            let patches = tiles.iter().map(|&(tile, bytes)| Patch {
                origin: tile.origin,
                size: tile.size,
                bytes,
            });
            if page as usize >= pages.first_new && tiles.len() * UPLOAD_BYTES >= pages.page_bytes()
            {
                // A new page of many tiles goes up in one piece.
                uploads.push(Upload {
                    texture,
                    origin: UVec2::ZERO.extend(page),
                    size: UVec2::splat(pages.side),
                    patches: patches.collect(),
                });
            } else {
                uploads.extend(patches.map(|patch| Upload {
                    texture,
                    origin: patch.origin.extend(page),
                    size: patch.size,
                    patches: vec![Patch {
                        origin: UVec2::ZERO,
                        ..patch
                    }],
                }));
            }
        }
        if !uploads.is_empty() {
            recorder.watch(gpu, &self.loss);
        }
        upload(gpu, recorder, &uploads);
        uploads.iter().map(Upload::bytes).sum()
    }

    /// The pages of coverage tiles, and those of colour tiles.
    pub(crate) fn arrays(&self) -> [&PageArray; 2] {
        self.pages.each_ref().map(|pages| &pages.array)
    }

    /// A copy of each page that is in use.
    pub(crate) fn copies(&self, gpu: &Gpu) -> Vec<wgpu::Texture> {
        let of_kind = |pages: &Pages| -> Vec<_> {
            let count = index(pages.spaces.len()).min(pages.array.shape().1);
            let copy = |page| pages.array.copy(gpu, page);
            (0..count).filter_map(copy).collect()
        };
        self.pages.iter().flat_map(of_kind).collect()
    }

    pub(crate) fn stats(&self) -> CacheStats {
        self.cache.stats()
    }
}
