#![doc = include_str!("../README.md")]

mod caret;
mod cells;
mod convert;
mod error;
mod fonts;
mod ink;
mod layout;
mod layouter;
mod line;
mod lines;
mod placement;
mod shaped;
mod style;
mod text;
mod wrapping;

pub use caret::{Caret, Motion};
pub use error::{LayoutError, MAX_LENGTH_PX, MAX_STYLES, MAX_TEXT_BYTES};
pub use layout::Layout;
pub use layouter::Layouter;
pub use line::Line;
pub use style::Style;
pub use text::{Align, Anchor, Direction, Text, VerticalAlign};
pub use wrapping::{LineBreak, OverflowWrap, WordBreak};
