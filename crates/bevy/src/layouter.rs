//! The one layouter, which Bevy's UI layout borrows too.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use bevy::prelude::*;
use curvetext::{Layout, Layouter};

#[derive(Resource, Clone, Default)]
pub(crate) struct SharedLayouter(Arc<Mutex<Layouter>>);

impl SharedLayouter {
    pub(crate) fn lock(&self) -> MutexGuard<'_, Layouter> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// A text's pages, or the whole of it as one. After an error, which is logged, there is none.
    pub(crate) fn pages(&self, text: &curvetext::Text, is_paged: bool) -> Vec<Layout> {
        let pages = if is_paged {
            self.lock().pages(text)
        } else {
            self.lock().layout(text).map(|layout| vec![layout])
        };
        pages
            .inspect_err(|error| {
                error!(
                    "the text \"{}\" cannot be laid out: {error}",
                    excerpt(text.as_str(), 0)
                )
            })
            .unwrap_or_default()
    }
}

/// A few words of a string, from a little before a byte.
pub(crate) fn excerpt(string: &str, byte: usize) -> String {
    string[string.floor_char_boundary(byte.saturating_sub(12))..]
        .chars()
        .take(48)
        .flat_map(char::escape_debug)
        .collect()
}
