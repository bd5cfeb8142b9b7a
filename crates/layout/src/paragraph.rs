//! How a paragraph sits in its text's box.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use crate::length::Length;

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
    /// Stretched to both sides, the last line too.
    JustifyAll,
}

/// Which part of the text after a tab stands at its stop.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TabAlign {
    /// Its start, which is its left in left-to-right text.
    #[default]
    Start,
    /// Its middle.
    Center,
    /// Its end, which is its right in left-to-right text.
    End,
    /// This character, such as `'.'`, or the text's end if it has none.
    Decimal(char),
}

/// What stands before an item of a list.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ListMarker {
    /// A dot, or a dash at every second level.
    Bullet,
    /// 1., 2., 3.
    Decimal,
    /// a., b., c.
    LowerAlpha,
    /// A., B., C.
    UpperAlpha,
    /// i., ii., iii.
    LowerRoman,
    /// I., II., III.
    UpperRoman,
    /// A string of one's own. An empty one makes the paragraph go on with the item before it.
    Custom(String),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ListItem {
    pub(crate) marker: ListMarker,
    /// From 0.
    pub(crate) level: u8,
}

#[derive(Clone, Copy, Debug, PartialEq, Hash)]
pub(crate) struct TabStop {
    pub(crate) at: Length,
    pub(crate) align: TabAlign,
}

/// The lengths that a paragraph can set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Measure {
    /// How much later the first line starts.
    Indent,
    /// How much later the other lines start.
    Hanging,
    /// How much later all lines start, besides the margin.
    Inset,
    /// What the first line has in place of that.
    FirstInset,
    MarginStart,
    MarginEnd,
    MarginLeft,
    MarginRight,
    /// The most room that a line has.
    Width,
    SpaceBefore,
    SpaceAfter,
    /// The extra room under each line but the text's last.
    LineSpacing,
}

impl Measure {
    /// What an error calls it.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Indent | Self::Inset | Self::FirstInset => "text indent",
            Self::Hanging => "hanging indent",
            Self::MarginStart | Self::MarginEnd | Self::MarginLeft | Self::MarginRight => "margin",
            Self::Width => "width",
            Self::SpaceBefore | Self::SpaceAfter => "paragraph spacing",
            Self::LineSpacing => "line spacing",
        }
    }
}

/// The alignment, indents, spacing, list marker and tab stops of some paragraphs. Whatever is not
/// set comes from [`Text::paragraphs`](crate::Text::paragraphs). Lengths are in pixels, and a line's
/// start is its right in right-to-left text.
///
/// ```
/// use curvetext_layout::{Align, Layouter, ListMarker, Paragraph, Style, Text};
/// # let font = curvetext_outline::Font::from_file(concat!(env!("CARGO_MANIFEST_DIR"), "/../../fonts/NotoSans.ttf"))?;
///
/// let text = Text::new("Quests\nFind the key\nOpen the gate", &Style::new(&font, 20.0))
///     .paragraph(0..6, &Paragraph::new().align(Align::Center).spacing(0.0, 8.0))
///     .paragraph(7..33, &Paragraph::new().list(ListMarker::Decimal, 0));
/// let layout = Layouter::new().layout(&text.width(300.0))?;
/// assert_eq!(layout.lines()[1].bounds.x0, 35.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Paragraph {
    pub(crate) align: Option<Align>,
    /// Each measure at most once.
    pub(crate) lengths: Vec<(Measure, Length)>,
    pub(crate) balances: Option<bool>,
    pub(crate) list: Option<ListItem>,
    pub(crate) number: Option<u32>,
    /// In any order.
    pub(crate) tab_stops: Option<Arc<[TabStop]>>,
}

impl Paragraph {
    /// Sets nothing.
    pub fn new() -> Self {
        Self::default()
    }

    /// Aligns its lines between its margins.
    #[must_use]
    pub fn align(mut self, align: Align) -> Self {
        self.align = Some(align);
        self
    }

    /// Indents its first line.
    #[must_use]
    pub fn indent(self, px: f32) -> Self {
        self.with(Measure::Indent, Length::Px(px))
    }

    /// Indents every line but its first.
    #[must_use]
    pub fn hanging_indent(self, px: f32) -> Self {
        self.with(Measure::Hanging, Length::Px(px))
    }

    /// Leaves room at the start and at the end of its lines.
    #[must_use]
    pub fn margins(self, start_px: f32, end_px: f32) -> Self {
        self.with(Measure::MarginStart, Length::Px(start_px))
            .with(Measure::MarginEnd, Length::Px(end_px))
    }

    /// Leaves room over and under it. Two paragraphs are as far apart as the larger of theirs asks,
    /// and there is no such room at the top or the bottom of a text.
    #[must_use]
    pub fn spacing(self, before_px: f32, after_px: f32) -> Self {
        self.with(Measure::SpaceBefore, Length::Px(before_px))
            .with(Measure::SpaceAfter, Length::Px(after_px))
    }

    /// Adds room between each of its lines and the next.
    #[must_use]
    pub fn line_spacing(self, px: f32) -> Self {
        self.with(Measure::LineSpacing, Length::Px(px))
    }

    /// Makes its lines about equally long, with no more of them: CSS's `text-wrap: balance`.
    #[must_use]
    pub fn balance(mut self, balances: bool) -> Self {
        self.balances = Some(balances);
        self
    }

    /// Makes each paragraph an item of a list. The outermost level is 0, and each is indented by 1.75
    /// ems. Items in a row are numbered from 1, and an empty paragraph has no marker and no number.
    #[must_use]
    pub fn list(mut self, marker: ListMarker, level: u8) -> Self {
        self.list = Some(ListItem { marker, level });
        self
    }

    /// Gives the first of these items another number. Those after it count on from there.
    #[must_use]
    pub fn first_number(mut self, number: u32) -> Self {
        self.number = Some(number);
        self
    }

    /// Adds a tab stop, measured from the side of the box at which lines start. After the last stop
    /// come those of [`Text::tab_size`](crate::Text::tab_size).
    #[must_use]
    pub fn tab_stop(mut self, px: f32, align: TabAlign) -> Self {
        let before = self
            .tab_stops
            .as_deref()
            .unwrap_or_default()
            .iter()
            .copied();
        self.tab_stops = Some(
            before
                .chain([TabStop {
                    at: Length::Px(px),
                    align,
                }])
                .collect(),
        );
        self
    }

    pub(crate) fn with(mut self, measure: Measure, length: Length) -> Self {
        self.set(measure, length);
        self
    }

    pub(crate) fn set(&mut self, measure: Measure, length: Length) {
        self.lengths.retain(|(known, _)| *known != measure);
        self.lengths.push((measure, length));
    }

    pub(crate) fn get(&self, measure: Measure) -> Option<Length> {
        self.lengths
            .iter()
            .find(|(known, _)| *known == measure)
            .map(|&(_, length)| length)
    }

    /// Takes on whatever another has set.
    pub(crate) fn overlay(&mut self, other: &Self) {
        for &(measure, length) in &other.lengths {
            self.set(measure, length);
        }
        self.align = other.align.or(self.align);
        self.balances = other.balances.or(self.balances);
        self.number = other.number.or(self.number);
        self.list = other.list.clone().or(self.list.take());
        self.tab_stops = other.tab_stops.clone().or(self.tab_stops.take());
    }
}

impl Hash for Paragraph {
    fn hash<H: Hasher>(&self, state: &mut H) {
        let Self {
            align,
            lengths,
            balances,
            list,
            number,
            tab_stops,
        } = self;
        (align, balances, list, number, tab_stops, lengths.len()).hash(state);
        for &(measure, length) in lengths {
            (measure as u8, length).hash(state);
        }
    }
}
