//! Keeps bind groups for as long as every frame uses them.

use std::hash::Hash;

use rustc_hash::FxHashMap;

pub(crate) struct BindGroups<K, V = wgpu::BindGroup> {
    current: FxHashMap<K, V>,
    last: FxHashMap<K, V>,
}

impl<K, V> Default for BindGroups<K, V> {
    fn default() -> Self {
        Self {
            current: FxHashMap::default(),
            last: FxHashMap::default(),
        }
    }
}

impl<K: Hash + Eq, V: Clone> BindGroups<K, V> {
    /// The group for what `key` binds. `bind` makes one that the last frame did not have.
    pub(crate) fn get(&mut self, key: K, bind: impl FnOnce(&K) -> V) -> V {
        let group = (self.current.entry(key))
            .or_insert_with_key(|key| self.last.remove(key).unwrap_or_else(|| bind(key)));
        group.clone()
    }

    pub(crate) fn end_frame(&mut self) {
        self.last.clear();
        std::mem::swap(&mut self.current, &mut self.last);
    }
}
