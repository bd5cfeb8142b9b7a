//! Remembers the layouts of short texts, so that one that comes again costs little.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use curvetext_outline::{WeakBlock, WeakFont};
use lru::LruCache;
use rustc_hash::FxBuildHasher;

use crate::layout::Details;
use crate::{Layout, Style, Text};

/// A longer string, or one with more spans, seldom comes again.
const MAX_STRING_BYTES: usize = 256;
const MAX_SPANS: usize = 16;

const BUDGET_BYTES: usize = 4 << 20;

/// All that a layout depends on, with no font kept alive.
#[derive(PartialEq, Eq, Hash)]
pub(crate) struct Key {
    bytes: Vec<u8>,
    fonts: Vec<WeakFont>,
}

/// A key takes down each byte that would go into a hash, so two keys are equal only if their texts are.
impl Hasher for Key {
    fn write(&mut self, bytes: &[u8]) {
        self.bytes.extend_from_slice(bytes);
    }

    fn finish(&self) -> u64 {
        std::hash::BuildHasher::hash_one(&FxBuildHasher, self)
    }
}

impl Key {
    /// `None` for a text that is not worth remembering. The struct is taken apart whole, so that a
    /// new field cannot be forgotten.
    pub(crate) fn of(text: &Text) -> Option<Self> {
        let Text {
            string,
            styles,
            known_styles: _,
            spans,
            boxes,
            rubies,
            writing_mode,
            width_px,
            height_px,
            wrap,
            word_break,
            line_break,
            overflow_wrap,
            align,
            vertical_align,
            direction,
            anchor,
            max_lines,
            ellipsis,
            min_scale,
            tab_spaces,
            paragraph,
            paragraphs,
            tags,
        } = text;
        let parts = spans.len() + boxes.len() + rubies.len() + paragraphs.len() + tags.len();
        if string.len() > MAX_STRING_BYTES || parts > MAX_SPANS {
            return None;
        }
        let mut key = Self {
            bytes: Vec::with_capacity(string.len() + 256),
            fonts: Vec::new(),
        };
        (
            string,
            spans,
            rubies,
            ellipsis,
            max_lines,
            boxes.len(),
            styles.len(),
        )
            .hash(&mut key);
        (
            writing_mode,
            wrap,
            word_break,
            line_break,
            overflow_wrap,
            align,
            vertical_align,
            direction,
        )
            .hash(&mut key);
        [width_px, height_px]
            .map(|side| side.map(f32::to_bits))
            .hash(&mut key);
        [anchor.x, anchor.y, *min_scale, *tab_spaces]
            .map(f32::to_bits)
            .hash(&mut key);
        (paragraph, paragraphs, tags).hash(&mut key);
        for (index, size) in boxes {
            (index, size.map(f32::to_bits)).hash(&mut key);
        }
        for style in styles {
            key.add_style(style);
        }
        Some(key)
    }

    fn add_style(&mut self, style: &Style) {
        let fonts = style.fonts.iter().chain(&style.last_resorts);
        self.fonts.extend(fonts.map(|font| font.downgrade()));
        style.hash_settings(self);
    }
}

struct Entry {
    block: WeakBlock,
    details: Arc<Details>,
    bytes: usize,
}

pub(crate) struct Repeats {
    entries: LruCache<Key, Entry, FxBuildHasher>,
    bytes: usize,
}

impl Default for Repeats {
    fn default() -> Self {
        Self {
            entries: LruCache::unbounded_with_hasher(FxBuildHasher),
            bytes: 0,
        }
    }
}

impl Repeats {
    pub(crate) fn get(&mut self, key: &Key) -> Option<Layout> {
        let entry = self.entries.get_mut(key)?;
        Some(Layout {
            block: entry.block.upgrade()?,
            details: entry.details.clone(),
        })
    }

    pub(crate) fn insert(&mut self, key: Key, layout: &Layout) {
        /// About what an entry takes, and what each of its runs, lines and glyphs adds.
        const ENTRY_BYTES: usize = 800;
        const PART_BYTES: usize = 200;
        const GLYPH_BYTES: usize = 64;
        let parts = layout.block().runs().len() + layout.lines().len();
        let bytes = ENTRY_BYTES
            + key.bytes.capacity()
            + PART_BYTES * parts
            + GLYPH_BYTES * layout.block().glyphs().count();
        let entry = Entry {
            block: layout.block().downgrade(),
            details: layout.details.clone(),
            bytes,
        };
        self.bytes += bytes;
        self.bytes -= self.entries.put(key, entry).map_or(0, |old| old.bytes);
        while self.bytes > BUDGET_BYTES
            && let Some((_, oldest)) = self.entries.pop_lru()
        {
            self.bytes -= oldest.bytes;
        }
    }
}
