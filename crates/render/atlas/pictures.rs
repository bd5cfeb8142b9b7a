//! Keeps the pictures that tiles and meshes are made from.

use std::sync::Arc;

use curvetext_mesh::{CacheStats, LeaseCache};
use rustc_hash::{FxHashMap, FxHashSet};

use super::work::{Allowance, map_all};
use crate::picture::{Picture, PictureKey};

pub(crate) struct PictureCache(LeaseCache<PictureKey, Picture>);

impl PictureCache {
    pub(crate) fn new(budget_bytes: usize) -> Self {
        Self(LeaseCache::new(budget_bytes))
    }

    /// The picture for each key. Those that are missing are read in order, as far as `allowance`
    /// goes, and the rest are `None`.
    pub(crate) fn get(
        &mut self,
        keys: &[PictureKey],
        allowance: &Allowance,
    ) -> Vec<Option<Arc<Picture>>> {
        let mut found: Vec<_> = keys.iter().map(|key| self.0.get(key)).collect();
        let mut seen = FxHashSet::default();
        let lacking = keys.iter().zip(&found).filter(|entry| entry.1.is_none());
        let mut missing: Vec<_> = lacking.map(|entry| entry.0).collect();
        missing.retain(|&key| seen.insert(key));
        if missing.is_empty() {
            return found;
        }
        let read = |keys| map_all(keys, |key: &&PictureKey| Picture::load((*key).clone()));
        let loaded: Vec<_> = allowance.reads(&missing).flat_map(read).collect();
        self.make_room(loaded.iter().map(Picture::bytes).sum());
        let mut added = FxHashMap::default();
        for (&key, picture) in missing.iter().zip(loaded) {
            let bytes = picture.bytes();
            added.insert(key, self.0.insert(key.clone(), picture, bytes));
        }
        for (key, picture) in keys.iter().zip(&mut found) {
            if picture.is_none() {
                *picture = added.get(key).cloned();
            }
        }
        found
    }

    /// Evicts pictures that are not in use until `bytes` more fit the budget, or none is left.
    pub(crate) fn make_room(&mut self, bytes: usize) {
        self.0.make_room(bytes, drop);
    }

    pub(crate) fn stats(&self) -> CacheStats {
        self.0.stats()
    }
}
