//! Turns strings into positioned glyphs for curvetext: shaping, bidi, wrapping, alignment, font
//! fallback and hit testing. None of it needs a GPU.
//!
//! ```
//! use curvetext_layout::{Layouter, Style, Text};
//! use curvetext_outline::Font;
//!
//! # let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../../fonts/NotoSans.ttf");
//! let style = Style::new(&Font::from_file(path)?, 20.0);
//! let layout = Layouter::new().layout(&Text::new("Wrapped to fit", &style).width(90.0))?;
//! assert_eq!(layout.lines().len(), 2);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod caret;
mod error;
mod fonts;
mod layout;
mod layouter;
mod matching;
mod source;
mod style;
mod text;

pub use caret::{Caret, Motion};
pub use error::{LayoutError, MAX_LENGTH_PX, MAX_STYLES, MAX_TEXT_BYTES};
pub use layout::{Layout, Line};
pub use layouter::Layouter;
pub use style::Style;
pub use text::{Align, Anchor, Direction, Text, VerticalAlign};
