//! Which way lines run, and how that turns the frame in which they are built.

use kurbo::{Affine, Rect};

/// Whether a text is set in lines or in columns: CSS's `writing-mode`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum WritingMode {
    /// Lines, from the top.
    #[default]
    Horizontal,
    /// Columns from the right, as in Japanese and Chinese.
    VerticalRl,
    /// Columns from the left, as in Mongolian.
    VerticalLr,
}

impl WritingMode {
    pub(crate) fn is_vertical(self) -> bool {
        self != Self::Horizontal
    }

    /// Turns a width and a height into a length along the lines and one across them, or back.
    pub(crate) fn orient<T>(self, [width, height]: [T; 2]) -> [T; 2] {
        if self.is_vertical() {
            [height, width]
        } else {
            [width, height]
        }
    }

    /// The map into `bounds` from the *flow frame*, in which every text is horizontal: x runs along
    /// the lines, and y from one line to the next.
    pub(crate) fn flow_to_plane(self, bounds: Rect) -> Affine {
        Affine::new(match self {
            Self::Horizontal => [1.0, 0.0, 0.0, 1.0, bounds.x0, bounds.y0],
            Self::VerticalRl => [0.0, 1.0, -1.0, 0.0, bounds.x1, bounds.y0],
            Self::VerticalLr => [0.0, 1.0, 1.0, 0.0, bounds.x0, bounds.y0],
        })
    }

    /// What to apply to the contents of a line before that map. A column's over side is its right in
    /// both vertical modes, so in one of them each line is first turned upside down.
    pub(crate) fn within_line(self, line: Rect) -> Affine {
        match self {
            Self::VerticalLr => Affine::new([1.0, 0.0, 0.0, -1.0, 0.0, line.y0 + line.y1]),
            Self::Horizontal | Self::VerticalRl => Affine::IDENTITY,
        }
    }
}
