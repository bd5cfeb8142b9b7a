//! A string with its styles and its box: what layout is asked for.

use std::ops::Range;

use curvetext_outline::InlineIcon;
use rustc_hash::FxHashMap;

use crate::{LineBreak, OverflowWrap, Style, WordBreak, WritingMode};

/// The index of a style among those of one text.
pub(crate) type StyleId = u16;

/// Where lines sit in the width of the box.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Align {
    /// Left for left-to-right text, and right for right-to-left.
    #[default]
    Start,
    /// The opposite of `Start`.
    End,
    /// Left.
    Left,
    /// Centred.
    Center,
    /// Right.
    Right,
    /// Stretched to both sides, but for a paragraph's last line.
    Justify,
}

/// Where the lines sit in the height of the box.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum VerticalAlign {
    /// At the top.
    #[default]
    Top,
    /// Centred.
    Middle,
    /// At the bottom.
    Bottom,
}

/// The base direction of a text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Direction {
    /// For each paragraph, that of its first letter.
    #[default]
    Auto,
    /// Left to right.
    LeftToRight,
    /// Right to left.
    RightToLeft,
}

/// The point of a text's box that lies at the origin of the text plane.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Anchor {
    /// From 0 at the left to 1 at the right.
    pub x: f32,
    /// From 0 at the top to 1 at the bottom.
    pub y: f32,
}

#[expect(missing_docs, reason = "the names say it all")]
impl Anchor {
    pub const TOP_LEFT: Self = Self { x: 0.0, y: 0.0 };
    pub const TOP: Self = Self { x: 0.5, y: 0.0 };
    pub const TOP_RIGHT: Self = Self { x: 1.0, y: 0.0 };
    pub const LEFT: Self = Self { x: 0.0, y: 0.5 };
    pub const CENTER: Self = Self { x: 0.5, y: 0.5 };
    pub const RIGHT: Self = Self { x: 1.0, y: 0.5 };
    pub const BOTTOM_LEFT: Self = Self { x: 0.0, y: 1.0 };
    pub const BOTTOM: Self = Self { x: 0.5, y: 1.0 };
    pub const BOTTOM_RIGHT: Self = Self { x: 1.0, y: 1.0 };
}

/// A string to lay out, with its styles and its box.
///
/// It is set as CSS sets `white-space: pre-wrap`. LF, CRLF, CR, NEL and U+2029 end a paragraph, and
/// VT, FF and U+2028 a line. A tab advances to the next stop, and other control characters draw
/// nothing. Indices are byte offsets into the string.
#[derive(Clone, Debug, PartialEq)]
pub struct Text {
    pub(crate) string: String,
    /// The text's own style, and then those of its spans.
    pub(crate) styles: Vec<Style>,
    /// The spans' styles by their fingerprints, so that each is stored once.
    pub(crate) known_styles: FxHashMap<u64, StyleId>,
    pub(crate) spans: Vec<(Range<usize>, StyleId)>,
    /// Each inline box's index, width and height.
    pub(crate) boxes: Vec<(usize, [f32; 2])>,
    /// Each ruby's base, reading and style.
    pub(crate) rubies: Vec<(Range<usize>, String, StyleId)>,
    pub(crate) writing_mode: WritingMode,
    pub(crate) width_px: Option<f32>,
    pub(crate) height_px: Option<f32>,
    pub(crate) wrap: bool,
    pub(crate) word_break: WordBreak,
    pub(crate) line_break: LineBreak,
    pub(crate) overflow_wrap: OverflowWrap,
    pub(crate) align: Align,
    pub(crate) vertical_align: VerticalAlign,
    pub(crate) direction: Direction,
    pub(crate) anchor: Anchor,
    pub(crate) max_lines: Option<usize>,
    pub(crate) ellipsis: Option<String>,
    pub(crate) min_scale: f32,
    pub(crate) tab_spaces: f32,
}

impl Text {
    /// A text in one style, whose box fits its lines.
    pub fn new(string: impl Into<String>, style: &Style) -> Self {
        Self {
            string: string.into(),
            styles: vec![style.clone()],
            known_styles: FxHashMap::default(),
            spans: Vec::new(),
            boxes: Vec::new(),
            rubies: Vec::new(),
            writing_mode: WritingMode::Horizontal,
            width_px: None,
            height_px: None,
            wrap: true,
            word_break: WordBreak::default(),
            line_break: LineBreak::default(),
            overflow_wrap: OverflowWrap::default(),
            align: Align::Start,
            vertical_align: VerticalAlign::Top,
            direction: Direction::Auto,
            anchor: Anchor::TOP_LEFT,
            max_lines: None,
            ellipsis: None,
            min_scale: 1.0,
            tab_spaces: 4.0,
        }
    }

    /// The whole string.
    pub fn as_str(&self) -> &str {
        &self.string
    }

    /// A generous guess at the longer side of its box, for culling it before it is laid out.
    #[doc(hidden)]
    pub fn rough_size_px(&self) -> f32 {
        let guess = |string| {
            self.styles
                .iter()
                .map(|style| style.rough_size_px(string))
                .fold(0.0, f32::max)
        };
        let readings: f32 = self.rubies.iter().map(|ruby| guess(&ruby.1)).sum();
        let boxes: f32 = self
            .boxes
            .iter()
            .map(|(_, [width, height])| width.max(*height))
            .sum();
        let sides = [self.width_px, self.height_px].into_iter().flatten();
        sides.fold(guess(&self.string) + readings + boxes, f32::max)
    }

    /// Gives part of the string another style. Where spans overlap, the later one wins.
    #[must_use]
    pub fn span(mut self, range: Range<usize>, style: &Style) -> Self {
        self.add_span(range, style);
        self
    }

    pub(crate) fn add_span(&mut self, range: Range<usize>, style: &Style) {
        let id = self.id_of(style);
        self.spans.push((range, id));
    }

    fn id_of(&mut self, style: &Style) -> StyleId {
        let known = self.known_styles.get(&style.fingerprint()).copied();
        let mut candidates = known.into_iter().chain([0]);
        let found = candidates.find(|&id| self.styles[usize::from(id)] == *style);
        found.unwrap_or_else(|| {
            // A text with more styles than an id can tell apart is refused by layout.
            let id = StyleId::try_from(self.styles.len()).unwrap_or(0);
            self.known_styles.insert(style.fingerprint(), id);
            self.styles.push(style.clone());
            id
        })
    }

    /// Appends an icon that the renderer draws, as the character U+FFFC. It is one em high, and
    /// `aspect` ems wide. It takes the style's colour, effects and link, as a letter would.
    #[must_use]
    pub fn push_icon(mut self, name: &str, aspect: f32, style: &Style) -> Self {
        self.add_icon(name, aspect, style);
        self
    }

    pub(crate) fn add_icon(&mut self, name: &str, aspect: f32, style: &Style) {
        let (start, icon) = (self.string.len(), Some(InlineIcon::new(name, aspect)));
        self.string.push('\u{FFFC}');
        self.add_span(
            start..self.string.len(),
            &Style {
                icon,
                ..style.clone()
            },
        );
    }

    /// Sets a reading over part of the string, or on its right in a column. No line wraps inside that
    /// part. The reading's style usually has half the size.
    #[must_use]
    pub fn ruby(mut self, base: Range<usize>, reading: &str, style: &Style) -> Self {
        self.add_ruby(base, reading, style);
        self
    }

    pub(crate) fn add_ruby(&mut self, base: Range<usize>, reading: &str, style: &Style) {
        let id = self.id_of(style);
        self.rubies.push((base, reading.to_owned(), id));
    }

    /// Sets the text in columns, or in lines. In columns, lines wrap to the [`height`](Self::height),
    /// [`Align`] places them along it, and [`VerticalAlign`] counts from the first column's side.
    #[must_use]
    pub fn writing_mode(self, writing_mode: WritingMode) -> Self {
        Self {
            writing_mode,
            ..self
        }
    }

    /// The box's size along the lines, and across them.
    pub(crate) fn flow_size_px(&self) -> [Option<f64>; 2] {
        self.writing_mode
            .orient([self.width_px, self.height_px])
            .map(|side| side.map(f64::from))
    }

    /// An inline box's size along its line, and across it.
    pub(crate) fn box_size_px(&self, number: usize) -> [f32; 2] {
        self.writing_mode.orient(self.boxes[number].1)
    }

    /// Appends a span.
    #[must_use]
    pub fn push(mut self, string: &str, style: &Style) -> Self {
        let start = self.string.len();
        self.string.push_str(string);
        self.span(start..start + string.len(), style)
    }

    /// Leaves room for an icon before the character at `index`, standing on the baseline.
    /// [`Layout::inline_boxes`](crate::Layout::inline_boxes) says where it ended up.
    #[must_use]
    pub fn inline_box(mut self, index: usize, width_px: f32, height_px: f32) -> Self {
        self.boxes.push((index, [width_px, height_px]));
        self
    }

    /// Sets the box's width, to which lines wrap.
    #[must_use]
    pub fn width(self, width_px: f32) -> Self {
        Self {
            width_px: Some(width_px),
            ..self
        }
    }

    /// Sets the box's height, to which columns wrap.
    #[must_use]
    pub fn height(self, height_px: f32) -> Self {
        Self {
            height_px: Some(height_px),
            ..self
        }
    }

    /// With `false`, lines run past the box's width rather than wrap.
    #[must_use]
    pub fn wrap(self, wrap: bool) -> Self {
        Self { wrap, ..self }
    }

    /// Sets whether lines wrap between letters. Korean usually wants [`WordBreak::KeepAll`].
    #[must_use]
    pub fn word_break(self, word_break: WordBreak) -> Self {
        Self { word_break, ..self }
    }

    /// Sets how strict the rules for wrapping are, or lets lines wrap anywhere.
    #[must_use]
    pub fn line_break(self, line_break: LineBreak) -> Self {
        Self { line_break, ..self }
    }

    /// Sets whether a word that is too long for any line is split.
    #[must_use]
    pub fn overflow_wrap(self, overflow_wrap: OverflowWrap) -> Self {
        Self {
            overflow_wrap,
            ..self
        }
    }

    /// Aligns the lines across the box.
    #[must_use]
    pub fn align(self, align: Align) -> Self {
        Self { align, ..self }
    }

    /// Aligns the lines in the box's [`height`](Self::height).
    #[must_use]
    pub fn vertical_align(self, vertical_align: VerticalAlign) -> Self {
        Self {
            vertical_align,
            ..self
        }
    }

    /// Sets the base direction.
    #[must_use]
    pub fn direction(self, direction: Direction) -> Self {
        Self { direction, ..self }
    }

    /// Chooses the point of the box that lies at the origin. The default is the top left.
    #[must_use]
    pub fn anchor(self, anchor: Anchor) -> Self {
        Self { anchor, ..self }
    }

    /// Cuts the text after this many lines, at least one, and ends it with an ellipsis.
    #[must_use]
    pub fn max_lines(self, lines: usize) -> Self {
        Self {
            max_lines: Some(lines.max(1)),
            ..self
        }
    }

    /// Replaces the mark of a cut, which is "…", or three full stops if no font has that.
    #[must_use]
    pub fn ellipsis(self, ellipsis: &str) -> Self {
        Self {
            ellipsis: Some(ellipsis.to_owned()),
            ..self
        }
    }

    /// Shrinks the text, to no less than `min_scale` of its size, until it fits the width, height
    /// and line limit without breaking a word.
    #[must_use]
    pub fn shrink_to_fit(self, min_scale: f32) -> Self {
        Self { min_scale, ..self }
    }

    /// Sets the distance between tab stops, in spaces with their letter spacing. The default is 4.
    #[must_use]
    pub fn tab_size(self, spaces: f32) -> Self {
        Self {
            tab_spaces: spaces,
            ..self
        }
    }
}
