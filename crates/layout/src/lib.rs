#![doc = include_str!("../README.md")]

mod caret;
mod cells;
mod clock;
mod convert;
mod editor;
mod error;
mod flow;
mod fonts;
mod ink;
mod layout;
mod layouter;
mod length;
mod line;
mod lines;
mod log;
#[cfg(feature = "markup")]
mod markup;
mod pages;
mod paragraph;
mod placement;
mod repeats;
mod shaped;
mod style;
mod tag;
mod text;
#[cfg(feature = "trace")]
mod trace;
mod wrapping;

pub use caret::{Caret, Motion};
pub use clock::{Pace, TypewriterClock};
pub use editor::Editor;
pub use editor::edit::Edit;
pub use editor::options::{EditorOptions, MAX_EDITOR_BYTES};
pub use error::{LayoutError, MAX_LENGTH_PX, MAX_STYLES, MAX_TAB_STOPS, MAX_TEXT_BYTES};
pub use flow::WritingMode;
pub use layout::Layout;
pub use layouter::Layouter;
pub use line::Line;
pub use log::{Log, LogPlace};
#[cfg(feature = "markup")]
pub use markup::error::{MarkupCause, MarkupError};
#[cfg(feature = "markup")]
pub use markup::{Dialect, MAX_MARKUP_DEPTH, MAX_MARKUP_PX, MAX_TAG_BYTES, Markup};
pub use paragraph::{Align, ListMarker, Paragraph, TabAlign};
pub use style::Style;
pub use tag::Tag;
pub use text::{Anchor, Direction, Text, VerticalAlign};
#[cfg(feature = "trace")]
pub use trace::{Lookup, MAX_TRACED_BYTES, ShapingStep, TracedGlyph};
pub use wrapping::{LineBreak, OverflowWrap, WordBreak};
