//! Knows whether commands that a renderer has recorded are still to be submitted.
//!
//! The queue's writes run before all commands that are submitted later. So until then, nothing that
//! those commands read may be written again: neither the renderer's tables nor the atlas's room.

use std::sync::{Arc, Mutex, PoisonError, Weak};

use crate::atlas::lease::Lease;
use crate::gpu::submission::Watcher;

/// Leases that last until some commands are submitted, or dropped.
type Kept = Mutex<Vec<Lease>>;

pub(crate) struct Unsubmitted {
    watcher: Watcher,
    /// Each pass or encoder that waits has a share of this.
    kept: Mutex<Weak<Kept>>,
}

impl Unsubmitted {
    pub(crate) fn new(watcher: &Watcher) -> Self {
        Self {
            watcher: watcher.clone(),
            kept: Mutex::default(),
        }
    }

    fn share(&self) -> Arc<Kept> {
        let mut kept = self.kept.lock().unwrap_or_else(PoisonError::into_inner);
        let share = kept.upgrade().unwrap_or_default();
        *kept = Arc::downgrade(&share);
        share
    }

    pub(crate) fn add_pass(&self, pass: &wgpu::RenderPass<'_>) {
        let share = self.share();
        self.watcher.watch_pass(pass, move |_| drop(share));
    }

    pub(crate) fn add_encoder(&self, encoder: &wgpu::CommandEncoder) {
        let share = self.share();
        self.watcher.watch_encoder(encoder, move |_| drop(share));
    }

    /// Keeps leases until the commands that wait are submitted. Returns whether any do.
    pub(crate) fn hold(&mut self, leases: impl Iterator<Item = Lease>) -> bool {
        let kept = self.kept.get_mut().unwrap_or_else(PoisonError::into_inner);
        let Some(kept) = kept.upgrade() else {
            return false;
        };
        let mut kept = kept.lock().unwrap_or_else(PoisonError::into_inner);
        kept.extend(leases);
        true
    }

    /// Stops watching the commands that wait. What they hold stays held.
    pub(crate) fn forget(&mut self) {
        self.kept = Mutex::default();
    }
}
