#![doc = include_str!("../README.md")]

mod caret;
mod cells;
mod error;
mod fonts;
mod layout;
mod layouter;
mod line;
mod lines;
mod matching;
mod repack;
mod source;
mod style;
mod tabs;
mod text;

pub use caret::{Caret, Motion};
pub use error::{LayoutError, MAX_LENGTH_PX, MAX_STYLES, MAX_TEXT_BYTES};
pub use layout::Layout;
pub use layouter::Layouter;
pub use line::Line;
pub use style::Style;
pub use text::{Align, Anchor, Direction, Text, VerticalAlign};
