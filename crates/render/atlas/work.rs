//! Spreads work over the cores, and over frames.

use web_time::Instant;

use crate::PrepareOptions;

/// Maps a list, on all cores if the feature is on, there are threads, and the list is worth it.
pub(crate) fn map_all<T: Sync, U: Send>(
    items: &[T],
    work: impl Fn(&T) -> U + Sync + Send,
) -> Vec<U> {
    #[cfg(all(feature = "parallel", not(target_family = "wasm")))]
    if items.len() >= 8 {
        use rayon::prelude::*;
        return items.par_iter().map(work).collect();
    }
    items.iter().map(work).collect()
}

/// How much reading and building one frame may do. The default has no limit.
#[derive(Default)]
pub(crate) struct Allowance {
    builds: Option<usize>,
    deadline: Option<Instant>,
}

impl Allowance {
    /// The clock is read only if the options limit the time.
    pub(crate) fn new(options: &PrepareOptions) -> Self {
        let from_now = |time| Instant::now().checked_add(time);
        Self {
            builds: options.max_builds,
            deadline: options.max_build_time.and_then(from_now),
        }
    }

    pub(crate) fn is_limited(&self) -> bool {
        self.builds.is_some() || self.deadline.is_some()
    }

    /// The glyphs to read, some at a time. Even the least allowance reads enough for a few labels.
    pub(crate) fn reads<'a, T>(&self, items: &'a [T]) -> impl Iterator<Item = &'a [T]> {
        const LEAST: usize = 64;
        /// Reading a glyph takes about this much less time than building its tile.
        const PER_BUILD: usize = 4;
        let reads = |builds: usize| builds.saturating_mul(PER_BUILD).max(LEAST);
        self.portions(items, self.builds.map(reads), LEAST)
    }

    /// The tiles and meshes to build, some at a time.
    pub(crate) fn builds<'a, T>(&self, items: &'a [T]) -> impl Iterator<Item = &'a [T]> {
        self.portions(items, self.builds, 8)
    }

    /// Up to `most` items, `size` at a time until the deadline. The first portion is given however
    /// late it is, so that every frame gets on.
    fn portions<'a, T>(
        &self,
        items: &'a [T],
        most: Option<usize>,
        size: usize,
    ) -> impl Iterator<Item = &'a [T]> {
        let items = &items[..most.unwrap_or(usize::MAX).min(items.len())];
        let mut portions = items.chunks(self.deadline.map_or(usize::MAX, |_| size));
        let has_time = |_: &_| self.deadline.is_none_or(|end| Instant::now() < end);
        let first = portions.next();
        first.into_iter().chain(portions.take_while(has_time))
    }
}
