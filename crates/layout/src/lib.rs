#![doc = include_str!("../README.md")]

mod caret;
mod cells;
mod convert;
mod editor;
mod error;
mod flow;
mod fonts;
mod ink;
mod layout;
mod layouter;
mod line;
mod lines;
mod log;
#[cfg(feature = "markup")]
mod markup;
mod placement;
mod repeats;
mod shaped;
mod style;
mod text;
#[cfg(feature = "trace")]
mod trace;
mod wrapping;

pub use caret::{Caret, Motion};
pub use editor::Editor;
pub use editor::edit::Edit;
pub use editor::options::EditorOptions;
pub use error::{LayoutError, MAX_LENGTH_PX, MAX_STYLES, MAX_TEXT_BYTES};
pub use flow::WritingMode;
pub use layout::Layout;
pub use layouter::Layouter;
pub use line::Line;
pub use log::Log;
#[cfg(feature = "markup")]
pub use markup::error::{MarkupCause, MarkupError};
#[cfg(feature = "markup")]
pub use markup::{MAX_MARKUP_DEPTH, MAX_MARKUP_PX, MAX_TAG_BYTES, Markup};
pub use style::Style;
pub use text::{Align, Anchor, Direction, Text, VerticalAlign};
#[cfg(feature = "trace")]
pub use trace::{Lookup, MAX_TRACED_BYTES, ShapingStep, TracedGlyph};
pub use wrapping::{LineBreak, OverflowWrap, WordBreak};
