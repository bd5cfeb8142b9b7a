//! A long list of texts, of which only a few are seen at a time.

use std::collections::VecDeque;
use std::ops::Range;

use crate::convert::narrow;
use crate::{Layout, LayoutError, Layouter, Text};

#[derive(Clone, Debug)]
struct Entry {
    text: Text,
    /// Measured from the top of the first entry that the log ever had.
    bottom: f64,
    height: f64,
    /// Kept only while the entry is in view.
    layout: Option<Layout>,
}

/// Texts that stand one under another, as in a chat or a console.
///
/// Appending lays out that entry alone, and a frame touches only those in view. The others are kept
/// as texts and not as glyphs, so a long log stays small.
#[derive(Clone, Debug, Default)]
pub struct Log {
    entries: VecDeque<Entry>,
    /// Those that have layouts.
    in_view: Range<usize>,
}

impl Log {
    /// An empty log.
    pub fn new() -> Self {
        Self::default()
    }

    /// How many entries it has.
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Whether it has none.
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    fn top(&self) -> f64 {
        self.entries
            .front()
            .map_or(0.0, |first| first.bottom - first.height)
    }

    /// The height of all entries together, in pixels.
    pub fn height(&self) -> f64 {
        self.entries
            .back()
            .map_or(0.0, |last| last.bottom - self.top())
    }

    /// Adds an entry at the bottom.
    pub fn push(&mut self, layouter: &mut Layouter, text: Text) -> Result<(), LayoutError> {
        let height = layouter.layout(&text)?.bounds().height();
        let bottom = self.entries.back().map_or(0.0, |last| last.bottom) + height;
        self.entries.push_back(Entry {
            text,
            bottom,
            height,
            layout: None,
        });
        Ok(())
    }

    /// Drops the oldest entries, until no more than `count` are left.
    pub fn keep_last(&mut self, count: usize) {
        let dropped = self.len().saturating_sub(count);
        self.entries.drain(..dropped);
        self.in_view =
            self.in_view.start.saturating_sub(dropped)..self.in_view.end.saturating_sub(dropped);
    }

    /// Wraps every entry to a new width. Each is laid out again to find its height.
    pub fn set_width(&mut self, layouter: &mut Layouter, width_px: f32) -> Result<(), LayoutError> {
        let mut wrapped = Self::new();
        for entry in &self.entries {
            wrapped.push(layouter, entry.text.clone().width(width_px))?;
        }
        *self = wrapped;
        Ok(())
    }

    /// The entries that show in a window, which is given in pixels from the top of the log. Each
    /// comes with the y to draw it at, from the top of the window. An entry keeps its layout for as
    /// long as it stays in view.
    pub fn visible(
        &mut self,
        layouter: &mut Layouter,
        window: Range<f64>,
    ) -> Result<impl Iterator<Item = (f32, &Layout)> + use<'_>, LayoutError> {
        let [top, bottom] = [window.start, window.end].map(|y| y + self.top());
        let first = self.entries.partition_point(|entry| entry.bottom <= top);
        let end = (self.entries).partition_point(|entry| entry.bottom - entry.height < bottom);
        let before = std::mem::replace(&mut self.in_view, first..end.max(first));
        for number in before.filter(|number| !self.in_view.contains(number)) {
            self.entries[number].layout = None;
        }
        for entry in self
            .entries
            .range_mut(self.in_view.clone())
            .filter(|entry| entry.layout.is_none())
        {
            entry.layout = Some(layouter.layout(&entry.text)?);
        }
        Ok(self
            .entries
            .range(self.in_view.clone())
            .filter_map(move |entry| {
                let layout = entry.layout.as_ref()?;
                Some((narrow(entry.bottom - top - layout.bounds().y1), layout))
            }))
    }
}
