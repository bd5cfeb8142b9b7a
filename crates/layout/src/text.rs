//! A string with its styles and its box: what layout is asked for.

use std::ops::Range;

use curvetext_outline::InlineIcon;
use rustc_hash::FxHashMap;

use crate::{Align, LineBreak, OverflowWrap, Paragraph, Style, Tag, WordBreak, WritingMode};

/// The index of a style among those of one text.
pub(crate) type StyleId = u16;

/// What some paragraphs are given.
#[derive(Clone, Debug, PartialEq, Hash)]
pub(crate) struct ParagraphSpan {
    pub(crate) settings: Paragraph,
    /// The style of their list markers.
    pub(crate) marker_style: StyleId,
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
///
/// ```
/// use curvetext_layout::{Align, Layouter, Style, Text};
/// # let font = curvetext_outline::Font::from_file(concat!(env!("CARGO_MANIFEST_DIR"), "/../../fonts/NotoSans.ttf"))?;
///
/// let body = Style::new(&font, 20.0);
/// let text = Text::new("You found ", &body).push("the key", &body.clone().weight(700.0));
/// let layout = Layouter::new().layout(&text.width(120.0).align(Align::Center))?;
/// assert_eq!(layout.lines().len(), 2);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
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
    /// What all paragraphs have, unless they have their own.
    pub(crate) paragraph: Option<Box<Paragraph>>,
    pub(crate) paragraphs: Vec<(Range<usize>, ParagraphSpan)>,
    pub(crate) tags: Vec<Tag>,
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
            paragraph: None,
            paragraphs: Vec::new(),
            tags: Vec::new(),
        }
    }

    /// The whole string.
    pub fn as_str(&self) -> &str {
        &self.string
    }

    /// A generous guess at the longer side of its box, for culling it before it is laid out.
    #[doc(hidden)]
    pub fn rough_size_px(&self) -> f32 {
        let guess = |string: &str| {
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
        let own = self.paragraphs.iter().map(|(_, span)| &span.settings);
        let indents: f32 = own
            .chain(self.paragraph.as_deref())
            .map(|settings| {
                let stops = settings
                    .tab_stops
                    .iter()
                    .flat_map(|stops| stops.iter().map(|stop| stop.at));
                let lengths = settings
                    .lengths
                    .iter()
                    .map(|&(_, length)| length)
                    .chain(stops);
                let levels = settings
                    .list
                    .as_ref()
                    .map_or(0.0, |item| f32::from(item.level) + 1.0);
                lengths.map(|length| length.number().abs()).sum::<f32>() + levels * guess(" ")
            })
            .sum();
        sides.fold(guess(&self.string) + readings + boxes + indents, f32::max)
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

    pub(crate) fn id_of(&mut self, style: &Style) -> StyleId {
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
        let (start, icon) = (self.string.len(), Some(InlineIcon::new(name, aspect)));
        self.string.push('\u{FFFC}');
        self.add_span(
            start..self.string.len(),
            &Style {
                icon,
                ..style.clone()
            },
        );
        self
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

    /// Sets the indents, spacing and so on of every paragraph.
    #[must_use]
    pub fn paragraphs(mut self, settings: &Paragraph) -> Self {
        self.paragraph = Some(Box::new(settings.clone()));
        self
    }

    /// Gives each paragraph that holds a byte of the range settings of its own. An empty range stands
    /// for the paragraph that it is in. Where ranges overlap, the later one wins.
    #[must_use]
    pub fn paragraph(mut self, range: Range<usize>, settings: &Paragraph) -> Self {
        let span = ParagraphSpan {
            settings: settings.clone(),
            marker_style: 0,
        };
        self.paragraphs.push((range, span));
        self
    }

    /// Marks part of the string with a [`Tag`], or a place in it if the range is empty.
    #[must_use]
    pub fn tag(mut self, range: Range<usize>, name: &str, value: &str) -> Self {
        self.tags.push(Tag {
            name: name.to_lowercase(),
            value: value.to_owned(),
            range,
        });
        self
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
