//! Finds room for packed meshes in one store, and evicts the least recently used.

use std::hash::Hash;
use std::ops::Range;
use std::sync::Arc;

use curvetext_outline::{Font, GlyphId};
use range_alloc::RangeAllocator;

use crate::geometry::index;
use crate::{CacheStats, LeaseCache, MeshInfo, PackedMesh, Texel};

/// A mesh's place in a [`MeshAtlas`]. The mesh stays there while anyone holds this.
#[derive(Debug)]
#[non_exhaustive]
pub struct ResidentMesh {
    /// Which texels of the store it takes.
    pub texels: Range<u32>,
    /// How to draw it.
    pub info: MeshInfo,
}

/// Keeps meshes under a byte budget, and gives each a range of texels in the caller's store.
///
/// The default key is a font (its file, face and variation position) and a glyph. Size is no part
/// of it. If the meshes in use exceed the budget they are all kept, and the excess is evicted once
/// they are released.
pub struct MeshAtlas<K = (Font, GlyphId)> {
    cache: LeaseCache<K, ResidentMesh>,
    space: RangeAllocator<u32>,
}

impl<K: Hash + Eq> MeshAtlas<K> {
    /// An empty atlas, for a store that can grow to `capacity_texels`.
    pub fn new(budget_bytes: usize, capacity_texels: u32) -> Self {
        Self {
            cache: LeaseCache::new(budget_bytes),
            space: RangeAllocator::new(0..capacity_texels),
        }
    }

    /// Leases a mesh that the atlas holds.
    pub fn get(&mut self, key: &K) -> Option<Arc<ResidentMesh>> {
        self.cache.get(key)
    }

    /// Evicts meshes that are not in use until `bytes` more fit the budget, or none is left.
    pub fn make_room(&mut self, bytes: usize) {
        self.cache
            .make_room(bytes, |mesh| self.space.free_range(mesh.texels));
    }

    /// Places a mesh and leases it; the caller copies its texels to that place. Call
    /// [`make_room`](Self::make_room) before a batch of these. `None` if the meshes in use fill
    /// the store's whole capacity.
    pub fn insert(&mut self, key: K, mesh: &PackedMesh) -> Option<Arc<ResidentMesh>> {
        if let Some(resident) = self.cache.get(&key) {
            return Some(resident);
        }
        let length = index(mesh.texels.len().max(1));
        let texels = self.space.allocate_range(length).or_else(|_| {
            self.make_room(usize::MAX);
            self.space.allocate_range(length)
        });
        let resident = ResidentMesh {
            texels: texels.ok()?,
            info: mesh.info.clone(),
        };
        Some(
            self.cache
                .insert(key, resident, length as usize * size_of::<Texel>()),
        )
    }

    /// The counters.
    pub fn stats(&self) -> CacheStats {
        self.cache.stats()
    }
}
