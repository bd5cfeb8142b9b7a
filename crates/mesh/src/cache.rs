//! A least-recently-used cache under a byte budget, whose entries can be leased.

use std::hash::Hash;
use std::sync::Arc;

use lru::LruCache;
use rustc_hash::FxBuildHasher;

/// What a cache holds, and what has happened to it since it was made.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct CacheStats {
    /// Lookups that found their entry.
    pub hits: u64,
    /// Entries that had to be built.
    pub misses: u64,
    /// Entries dropped to keep the budget.
    pub evictions: u64,
    /// Entries held now.
    pub entries: usize,
    /// Their size. It exceeds the budget only while the entries in use do.
    pub bytes: usize,
    /// The budget.
    pub budget_bytes: usize,
}

/// An LRU cache that hands out its values as [`Arc`]s. A value is in use, and is never evicted,
/// for as long as anyone holds one.
pub struct LeaseCache<K, V> {
    entries: LruCache<K, (Arc<V>, usize), FxBuildHasher>,
    stats: CacheStats,
}

impl<K: Hash + Eq, V> LeaseCache<K, V> {
    /// An empty cache.
    pub fn new(budget_bytes: usize) -> Self {
        let stats = CacheStats {
            budget_bytes,
            ..CacheStats::default()
        };
        Self {
            entries: LruCache::unbounded_with_hasher(FxBuildHasher),
            stats,
        }
    }

    /// Leases a value and marks it as the most recently used.
    pub fn get(&mut self, key: &K) -> Option<Arc<V>> {
        let value = self.entries.get(key)?.0.clone();
        self.stats.hits += 1;
        Some(value)
    }

    /// Adds a value that takes `bytes`, and leases it. This evicts nothing: call
    /// [`make_room`](Self::make_room) first.
    pub fn insert(&mut self, key: K, value: V, bytes: usize) -> Arc<V> {
        let value = Arc::new(value);
        let replaced = self.entries.put(key, (value.clone(), bytes));
        self.stats.bytes = self.stats.bytes + bytes - replaced.map_or(0, |entry| entry.1);
        self.stats.misses += 1;
        value
    }

    /// Evicts unleased values, oldest first, until `bytes` more fit the budget or none is left.
    /// `release` receives each.
    pub fn make_room(&mut self, bytes: usize, mut release: impl FnMut(V)) {
        while self.stats.bytes.saturating_add(bytes) > self.stats.budget_bytes
            && let Some(value) = self.evict()
        {
            release(value);
        }
    }

    /// Evicts the least recently used value that is not leased, if there is one.
    pub fn evict(&mut self) -> Option<V> {
        for _ in 0..self.entries.len() {
            let (key, (value, size)) = self.entries.pop_lru()?;
            match Arc::try_unwrap(value) {
                Ok(value) => {
                    self.stats.bytes -= size;
                    self.stats.evictions += 1;
                    return Some(value);
                }
                Err(leased) => drop(self.entries.put(key, (leased, size))),
            }
        }
        None
    }

    /// Evicts every value, leased or not.
    pub fn clear(&mut self) {
        self.stats.evictions += self.entries.len() as u64;
        self.stats.bytes = 0;
        self.entries.clear();
    }

    /// The counters.
    pub fn stats(&self) -> CacheStats {
        CacheStats {
            entries: self.entries.len(),
            ..self.stats
        }
    }
}
