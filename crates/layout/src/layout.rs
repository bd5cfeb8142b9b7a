//! A text that has been laid out.

use std::sync::{Arc, OnceLock};

use curvetext_outline::GlyphBlock;
use kurbo::{Point, Rect};

use crate::cells::Cells;
use crate::{Line, Tag, WritingMode};

pub(crate) struct Details {
    pub(crate) lines: Vec<Line>,
    pub(crate) cells: Cells,
    /// Each inline box that is shown, with its number in the text.
    pub(crate) shown_boxes: Vec<(usize, Rect)>,
    pub(crate) box_count: usize,
    /// Made when it is asked for, or else each page would pay for the boxes of all.
    pub(crate) all_boxes: OnceLock<Vec<Option<Rect>>>,
    pub(crate) tags: Vec<Tag>,
    pub(crate) links: Vec<(String, Rect)>,
    pub(crate) writing_mode: WritingMode,
    pub(crate) missing: Vec<char>,
    pub(crate) is_truncated: bool,
    pub(crate) scale: f32,
}

/// Positioned glyphs, with the measurements of their text. Cloning is cheap.
///
/// Positions are pixels on the text plane, y down, from the text's [`Anchor`](crate::Anchor).
/// Keep a layout for as long as its text stays the same: the renderer then has nothing to redo.
///
/// ```
/// use curvetext_layout::{Layouter, Style, Text};
/// # let font = curvetext_outline::Font::from_file(concat!(env!("CARGO_MANIFEST_DIR"), "/../../fonts/NotoSans.ttf"))?;
///
/// let layout = Layouter::without_system_fonts().layout(&Text::new("Go", &Style::new(&font, 20.0)))?;
/// assert_eq!(layout.lines()[0].range, 0..2);
/// assert!(layout.bounds().width() > 20.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Layout {
    pub(crate) block: GlyphBlock,
    pub(crate) details: Arc<Details>,
}

impl Layout {
    pub(crate) fn new(block: GlyphBlock, details: Details) -> Self {
        Self {
            block,
            details: Arc::new(details),
        }
    }

    /// The glyphs and rules, ready to draw.
    pub fn block(&self) -> &GlyphBlock {
        &self.block
    }

    /// The text's box: the width and height that were asked for, or else those of the lines.
    pub fn bounds(&self) -> Rect {
        self.block.bounds()
    }

    /// The lines, from the top. An empty text has one.
    pub fn lines(&self) -> &[Line] {
        &self.details.lines
    }

    /// Where each inline box is, in the order they were added. `None` for one that was cut off.
    pub fn inline_boxes(&self) -> &[Option<Rect>] {
        self.details.all_boxes.get_or_init(|| {
            let mut all = vec![None; self.details.box_count];
            for &(number, rect) in &self.details.shown_boxes {
                all[number] = Some(rect);
            }
            all
        })
    }

    /// The text's tags, or those that reach this page of it. [`selection_rects`](Self::selection_rects)
    /// gives the boxes of a tag's range.
    pub fn tags(&self) -> &[Tag] {
        &self.details.tags
    }

    /// The id of the link at a point of the text plane.
    pub fn link_at(&self, point: Point) -> Option<&str> {
        self.links()
            .find(|link| link.1.contains(point))
            .map(|link| link.0)
    }

    /// Each link's id and box. One that wraps has a box on each line.
    pub fn links(&self) -> impl Iterator<Item = (&str, Rect)> {
        self.details
            .links
            .iter()
            .map(|(id, rect)| (id.as_str(), *rect))
    }

    /// The characters that no font had, which show the missing-glyph box. Sorted, each once.
    pub fn missing_characters(&self) -> &[char] {
        &self.details.missing
    }

    /// Whether the line limit cut the text.
    pub fn is_truncated(&self) -> bool {
        self.details.is_truncated
    }

    /// How far the text was shrunk to fit: 1 if it was not.
    pub fn scale(&self) -> f32 {
        self.details.scale
    }
}

impl AsRef<GlyphBlock> for Layout {
    fn as_ref(&self) -> &GlyphBlock {
        &self.block
    }
}

impl std::fmt::Debug for Layout {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Layout")
            .field("block", &self.block)
            .field("lines", &self.lines())
            .finish_non_exhaustive()
    }
}
