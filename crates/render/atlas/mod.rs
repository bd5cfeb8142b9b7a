//! Everything that renderers share: outlines, meshes, tiles and pipelines.

pub(crate) mod pages;

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use curvetext_mesh::{
    BakeError, BakedMeshes, CacheStats, LeaseCache, MeshAtlas, PackedMesh, ResidentMesh, Texel,
};
use curvetext_outline::{Font, GlyphFormat, GlyphId};
use kurbo::Rect;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::atlas::pages::{Tile, TileKey, TilePages};
use crate::error::Problems;
use crate::gpu::device::Gpu;
use crate::gpu::pipelines::Pipelines;
use crate::gpu::table::Table;
use crate::math::bounds::Bounds;
use crate::picture::content::DrawContent;
use crate::picture::{Body, Picture, PictureKey, Source};
use crate::raster::tile::{self, TileSpec};
use crate::retained::draw::PlacedPicture;
use crate::{Draw, PrepareError, Problem};

/// How much an [`Atlas`] may keep of what is not in use.
///
/// What the renderers' current frames show is always kept, even beyond a budget.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Budget {
    /// For meshes, on the GPU. Outlines get as much again in main memory. The default is 16 MiB.
    pub mesh_bytes: usize,
    /// For tiles, on the GPU. The default is 48 MiB.
    pub tile_bytes: usize,
}

impl Default for Budget {
    fn default() -> Self {
        Self::new(16 << 20, 48 << 20)
    }
}

impl Budget {
    /// A budget for meshes and one for tiles.
    pub const fn new(mesh_bytes: usize, tile_bytes: usize) -> Self {
        Self {
            mesh_bytes,
            tile_bytes,
        }
    }
}

/// What an [`Atlas`] holds, and what has happened to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct AtlasStats {
    /// The outlines that meshes and tiles are made from.
    pub outlines: CacheStats,
    /// The meshes.
    pub meshes: CacheStats,
    /// The tiles.
    pub tiles: CacheStats,
    /// The size of the textures that hold the tiles.
    pub tile_texture_bytes: usize,
}

/// An outline, and the bits of the longest edge in ems if its mesh is diced, or else 0.
pub(crate) type MeshKey = (PictureKey, u32);

/// Meshes and tiles that a frame needs and the atlas lacks, each once.
#[derive(Default)]
pub(crate) struct Wanted {
    meshes: Vec<(Arc<Picture>, u32)>,
    tiles: Vec<(Arc<Picture>, TileSpec)>,
    mesh_keys: FxHashSet<MeshKey>,
    tile_keys: FxHashSet<TileKey>,
}

/// Caches the meshes and tiles of glyphs on one device, for any number of
/// [`Renderer`](crate::Renderer)s. The least recently used go first, and it is never full.
pub struct Atlas {
    pub(crate) id: u64,
    pub(crate) gpu: Gpu,
    pub(crate) pipelines: Pipelines,
    pictures: LeaseCache<PictureKey, Picture>,
    meshes: MeshAtlas<MeshKey>,
    pub(crate) mesh_table: Table,
    pub(crate) tiles: TilePages,
}

/// Maps a list, on all cores if the feature is on and the list is worth it.
fn map_all<T: Sync, U: Send>(items: &[T], work: impl Fn(&T) -> U + Sync + Send) -> Vec<U> {
    #[cfg(feature = "parallel")]
    if items.len() >= 8 {
        use rayon::prelude::*;
        return items.par_iter().map(work).collect();
    }
    items.iter().map(work).collect()
}

impl Atlas {
    /// An empty atlas with the default budget. The device needs no optional feature, and no limit
    /// above [`wgpu::Limits::downlevel_webgl2_defaults`].
    pub fn new(device: &wgpu::Device, queue: &wgpu::Queue) -> Self {
        Self::with_budget(device, queue, Budget::default())
    }

    /// An empty atlas.
    pub fn with_budget(device: &wgpu::Device, queue: &wgpu::Queue, budget: Budget) -> Self {
        static NEXT_ID: AtomicU64 = AtomicU64::new(0);
        let gpu = Gpu::new(device, queue);
        Self {
            id: NEXT_ID.fetch_add(1, Ordering::Relaxed),
            pipelines: Pipelines::new(&gpu),
            pictures: LeaseCache::new(budget.mesh_bytes),
            meshes: MeshAtlas::new(budget.mesh_bytes, Table::capacity(&gpu)),
            mesh_table: Table::new("curvetext meshes"),
            tiles: TilePages::new(budget.tile_bytes),
            gpu,
        }
    }

    /// Reads and meshes glyphs ahead of time, as on a loading screen. They stay for as long as the
    /// budget allows. Tiles depend on the size: to make those too, prepare a text at that size.
    pub fn preload(
        &mut self,
        font: &Font,
        glyphs: impl IntoIterator<Item = GlyphId>,
    ) -> Result<(), PrepareError> {
        let keys: Vec<_> = glyphs
            .into_iter()
            .map(|glyph| PictureKey::plain(Source::Glyph(font.clone(), glyph)))
            .collect();
        let (pictures, mut wanted, mut problems) =
            (self.pictures(&keys), Wanted::default(), Problems::default());
        let outlines = pictures.iter().flat_map(|picture| match &picture.body {
            Body::ColorGlyph(layers) => &layers.parts[..],
            Body::Path(_) if !picture.bounds.is_empty() => std::slice::from_ref(picture),
            _ => &[],
        });
        let lease: Vec<_> = outlines
            .map(|picture| self.mesh(picture, 0, &mut wanted))
            .collect();
        self.build(wanted, &mut problems);
        drop(lease);
        pictures
            .iter()
            .flat_map(|picture| picture.failures())
            .for_each(|problem| problems.add(problem));
        problems.into_result()
    }

    /// Adds meshes that were baked from `font`, with no meshing. They stay for as long as the budget
    /// allows; one that was evicted is built again from the font. They serve
    /// [`Mode::Auto`](crate::Mode::Auto).
    pub fn load_baked(&mut self, font: &Font, baked: &BakedMeshes) -> Result<(), BakeError> {
        for (glyph, mesh) in baked
            .meshes_for(font)?
            .iter()
            .filter(|(_, mesh)| !mesh.triangles().is_empty())
        {
            let is_layer =
                font.has_color_glyphs() && font.glyph_format(*glyph) == GlyphFormat::Outline;
            let sources = [
                Some(Source::Glyph(font.clone(), *glyph)),
                is_layer.then(|| Source::Outline(font.clone(), *glyph)),
            ];
            let packed = mesh.pack();
            for source in sources.into_iter().flatten() {
                self.make_mesh_room([packed.texels.len()].into_iter());
                self.insert_mesh((PictureKey::plain(source), 0), &packed);
            }
        }
        Ok(())
    }

    /// The box on the text plane around all of a draw's ink, with its outline and shadows. `None`
    /// if it has none, and for a moving path.
    pub fn ink_bounds(&mut self, draw: &Draw<'_>) -> Option<Rect> {
        let (mut keys, mut placements) = (Vec::new(), Vec::new());
        DrawContent::new(draw)?.list(|key, placement| {
            keys.push(key);
            placements.push(placement);
        });
        let pictures = self
            .pictures(&keys)
            .into_iter()
            .zip(placements)
            .map(|(picture, placement)| PlacedPicture { picture, placement });
        let bounds = pictures
            .filter(|placed| !placed.picture.bounds.is_empty())
            .map(|placed| placed.bounds())
            .reduce(Bounds::union)?;
        let [x0, y0, x1, y1] = bounds.to_array().map(f64::from);
        Some(Rect::new(x0, y0, x1, y1))
    }

    /// Evicts everything that no renderer's current frame shows.
    pub fn clear_unused(&mut self) {
        self.meshes.make_room(usize::MAX);
        self.tiles.make_room(usize::MAX);
        self.tiles.drop_empty();
        self.pictures.make_room(usize::MAX, drop);
    }

    /// The counters of each cache.
    pub fn stats(&self) -> AtlasStats {
        AtlasStats {
            outlines: self.pictures.stats(),
            meshes: self.meshes.stats(),
            tiles: self.tiles.stats(),
            tile_texture_bytes: self.tiles.texture_bytes(),
        }
    }

    /// The art for each key, reading what is missing.
    pub(crate) fn pictures(&mut self, keys: &[PictureKey]) -> Vec<Arc<Picture>> {
        let found: Vec<_> = keys.iter().map(|key| self.pictures.get(key)).collect();
        let mut seen = FxHashSet::default();
        let missing = keys
            .iter()
            .zip(&found)
            .filter(|(key, picture)| picture.is_none() && seen.insert(*key));
        let loaded = map_all(&missing.map(|entry| entry.0).collect::<Vec<_>>(), |&key| {
            Picture::load(key.clone())
        });
        if !loaded.is_empty() {
            self.pictures
                .make_room(loaded.iter().map(Picture::bytes).sum(), drop);
        }
        let insert = |picture: Picture| {
            let (key, bytes) = (picture.key.clone(), picture.bytes());
            (key.clone(), self.pictures.insert(key, picture, bytes))
        };
        let loaded: FxHashMap<_, _> = loaded.into_iter().map(insert).collect();
        keys.iter()
            .zip(found)
            .map(|(key, picture)| picture.unwrap_or_else(|| loaded[key].clone()))
            .collect()
    }

    /// Leases a mesh, or notes that it is wanted.
    pub(crate) fn mesh(
        &mut self,
        picture: &Arc<Picture>,
        dice: u32,
        wanted: &mut Wanted,
    ) -> Option<Arc<ResidentMesh>> {
        let key = (picture.key.clone(), dice);
        let found = self.meshes.get(&key);
        if found.is_none() && picture.failure.get().is_none() && wanted.mesh_keys.insert(key) {
            wanted.meshes.push((picture.clone(), dice));
        }
        found
    }

    /// Leases a tile, or notes that it is wanted.
    pub(crate) fn tile(
        &mut self,
        picture: &Arc<Picture>,
        spec: TileSpec,
        wanted: &mut Wanted,
    ) -> Option<Arc<Tile>> {
        let key = (picture.key.clone(), spec);
        let found = self.tiles.get(&key);
        if found.is_none() && picture.failure.get().is_none() && wanted.tile_keys.insert(key) {
            wanted.tiles.push((picture.clone(), spec));
        }
        found
    }

    fn insert_mesh(&mut self, key: MeshKey, mesh: &PackedMesh) -> Option<Arc<ResidentMesh>> {
        let resident = self.meshes.insert(key, mesh)?;
        self.mesh_table.write(resident.texels.start, &mesh.texels);
        Some(resident)
    }

    fn make_mesh_room(&mut self, meshes: impl Iterator<Item = usize>) {
        self.meshes
            .make_room(meshes.sum::<usize>() * size_of::<Texel>());
    }

    /// Builds what is wanted, and leases it.
    pub(crate) fn build(&mut self, wanted: Wanted, problems: &mut Problems) -> Built {
        let mut built = Built::default();
        let meshes = map_all(&wanted.meshes, |(picture, dice)| {
            picture
                .pack(*dice)
                .map_err(|cause| picture.failure.get_or_init(|| picture.key.problem(cause)))
                .ok()
        });
        self.make_mesh_room(meshes.iter().flatten().map(|mesh| mesh.texels.len()));
        for ((picture, dice), mesh) in wanted.meshes.iter().zip(meshes) {
            match mesh.map(|mesh| self.insert_mesh((picture.key.clone(), *dice), &mesh)) {
                Some(None) => problems.add(&Problem::Capacity("meshes")),
                resident => built.meshes.extend(
                    resident
                        .flatten()
                        .map(|mesh| ((picture.key.clone(), *dice), mesh)),
                ),
            }
        }
        let images = map_all(&wanted.tiles, |(picture, spec)| {
            tile::render(picture, *spec)
                .map_err(|problem| picture.failure.get_or_init(|| problem))
                .ok()
        });
        self.tiles
            .make_room(images.iter().flatten().map(|image| image.bytes.len()).sum());
        for ((picture, spec), image) in wanted.tiles.into_iter().zip(images) {
            let Some(image) = image else { continue };
            built.tile_bytes += image.bytes.len();
            let key = (picture.key.clone(), spec);
            built.tiles.extend(
                self.tiles
                    .insert(&self.gpu, key.clone(), &image)
                    .map(|tile| (key, tile)),
            );
        }
        self.tiles.drop_empty();
        self.pictures.make_room(0, drop);
        built
    }
}

/// Leases on what was just built.
#[derive(Default)]
pub(crate) struct Built {
    pub(crate) meshes: FxHashMap<MeshKey, Arc<ResidentMesh>>,
    pub(crate) tiles: FxHashMap<TileKey, Arc<Tile>>,
    pub(crate) tile_bytes: usize,
}

impl std::fmt::Debug for Atlas {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Atlas")
            .field("stats", &self.stats())
            .finish_non_exhaustive()
    }
}
