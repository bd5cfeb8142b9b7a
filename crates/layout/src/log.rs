//! A long list of texts, of which only a few are seen at a time.

use std::collections::VecDeque;
use std::ops::Range;

use crate::convert::narrow;
use crate::error::within;
use crate::{Layout, LayoutError, Layouter, MAX_LENGTH_PX, Text};

#[derive(Clone, Debug)]
struct Entry {
    text: Text,
    /// Measured from the top of the first entry that the log ever had.
    bottom: f64,
    height: f64,
    /// Kept only while the entry is in view.
    layout: Option<Layout>,
}

/// A place in a [`Log`]. It stays with its entry when older ones are dropped or all are wrapped anew.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LogPlace {
    /// Counted from the first entry that the log ever had.
    entry: usize,
    /// How far down that entry it is, from 0 to 1.
    share: f64,
}

impl LogPlace {
    /// The bottom of the log, however many entries follow.
    pub const END: Self = Self {
        entry: usize::MAX,
        share: 0.0,
    };
}

/// Texts that stand one under another, as in a chat or a console.
///
/// Appending lays out that entry alone, and a frame touches only those in view. The others are kept
/// as texts and not as glyphs, so a long log stays small.
///
/// ```
/// use curvetext_layout::{Layouter, Log, LogPlace, Style, Text};
/// # let font = curvetext_outline::Font::from_file(concat!(env!("CARGO_MANIFEST_DIR"), "/../../fonts/NotoSans.ttf"))?;
///
/// let (mut layouter, mut log) = (Layouter::without_system_fonts(), Log::new());
/// for turn in 0..100 {
///     log.push(&mut layouter, Text::new(format!("Turn {turn}"), &Style::new(&font, 16.0)))?;
/// }
/// assert!(log.visible_at(&mut layouter, LogPlace::END, 100.0)?.count() < 10);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Log {
    entries: VecDeque<Entry>,
    /// Those that have layouts.
    in_view: Range<usize>,
    /// How many entries have been dropped.
    dropped: usize,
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
    ///
    /// # Errors
    /// As for [`Layouter::layout`].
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
        self.dropped += dropped;
        self.in_view =
            self.in_view.start.saturating_sub(dropped)..self.in_view.end.saturating_sub(dropped);
    }

    /// Wraps every entry to a new width. Each is laid out again to find its height, which
    /// [`rewrap`](Self::rewrap) puts off.
    ///
    /// # Errors
    /// The width is out of range.
    pub fn set_width(&mut self, layouter: &mut Layouter, width_px: f32) -> Result<(), LayoutError> {
        let mut wrapped = Self {
            dropped: self.dropped,
            ..Self::new()
        };
        for entry in &self.entries {
            wrapped.push(layouter, entry.text.clone().width(width_px))?;
        }
        *self = wrapped;
        Ok(())
    }

    /// Wraps every entry to a new width, but lays none out until it comes into view. Until then it
    /// counts with its old height, so keep the reader's place as a [`LogPlace`].
    ///
    /// # Errors
    /// The width is out of range.
    pub fn rewrap(&mut self, width_px: f32) -> Result<(), LayoutError> {
        within("width", width_px, 0.0, MAX_LENGTH_PX)?;
        for entry in &mut self.entries {
            (entry.text.width_px, entry.layout) = (Some(width_px), None);
        }
        Ok(())
    }

    /// The place that is so many pixels from the top of the log. Past its end, that is [`LogPlace::END`].
    pub fn place_at(&self, y: f64) -> LogPlace {
        let y = y.max(0.0) + self.top();
        let number = self.entries.partition_point(|entry| entry.bottom <= y);
        self.entries
            .get(number)
            .map_or(LogPlace::END, |entry| LogPlace {
                entry: self.dropped + number,
                share: (1.0 - (entry.bottom - y) / entry.height).max(0.0),
            })
    }

    /// How many pixels from the top of the log a place now is. It is 0 if its entry has been dropped.
    pub fn y_of(&self, place: LogPlace) -> f64 {
        let Some(number) = place.entry.checked_sub(self.dropped) else {
            return 0.0;
        };
        self.entries.get(number).map_or(self.height(), |entry| {
            entry.bottom - (1.0 - place.share) * entry.height - self.top()
        })
    }

    /// As [`visible`](Self::visible), for a window whose top is at a place. The window goes no
    /// farther down than the log's last entry.
    ///
    /// # Errors
    /// As for [`Layouter::layout`].
    pub fn visible_at(
        &mut self,
        layouter: &mut Layouter,
        place: LogPlace,
        height_px: f64,
    ) -> Result<impl Iterator<Item = (f32, &Layout)> + use<'_>, LayoutError> {
        let window = |log: &Self| {
            let top = log.y_of(place).min(log.height() - height_px).max(0.0);
            top..top + height_px
        };
        while self.show(layouter, window(self))? {}
        Ok(self.shown(window(self).start))
    }

    /// The entries that show in a window, which is given in pixels from the top of the log. Each
    /// comes with the y to draw it at, from the top of the window. An entry keeps its layout for as
    /// long as it stays in view.
    ///
    /// # Errors
    /// As for [`Layouter::layout`].
    pub fn visible(
        &mut self,
        layouter: &mut Layouter,
        window: Range<f64>,
    ) -> Result<impl Iterator<Item = (f32, &Layout)> + use<'_>, LayoutError> {
        while self.show(layouter, window.clone())? {}
        Ok(self.shown(window.start))
    }

    /// Lays out the entries in a window, and lets go of the others. Returns whether a height has
    /// changed, after which other entries may be in the window.
    fn show(&mut self, layouter: &mut Layouter, window: Range<f64>) -> Result<bool, LayoutError> {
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
        let height_of = |entry: &Entry| {
            entry
                .layout
                .as_ref()
                .map_or(entry.height, |layout| layout.bounds().height())
        };
        let has_changed = self
            .entries
            .range(self.in_view.clone())
            .any(|entry| height_of(entry) != entry.height);
        if has_changed {
            let mut grown = 0.0;
            for entry in self.entries.range_mut(first..) {
                let height = height_of(entry);
                grown += height - entry.height;
                (entry.height, entry.bottom) = (height, entry.bottom + grown);
            }
        }
        Ok(has_changed)
    }

    fn shown(&self, window_top: f64) -> impl Iterator<Item = (f32, &Layout)> + use<'_> {
        let top = window_top + self.top();
        self.entries
            .range(self.in_view.clone())
            .filter_map(move |entry| {
                let layout = entry.layout.as_ref()?;
                Some((narrow(entry.bottom - top - layout.bounds().y1), layout))
            })
    }
}
